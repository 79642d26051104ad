"""The README's commands, and each file format and model, with the newest libraries."""

import json
import os
import re
import shutil
import threading
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import av
import numpy as np
import pandas as pd
import pytest
import scipy.io
import soundfile

import pcglib
from pcgbook.publishing._edition import reader_files
from pcglib._paths import recordings_folder

ROOT = Path(__file__).parents[2]
SOUND_FILES = ("wav", "flac", "ogg", "aiff", "mp3", "caf", "au")
MEMOS = {
    "m4a": ("ipod", "aac"),
    "mp4": ("mp4", "aac"),
    "aac": ("adts", "aac"),
    "webm": ("webm", "libopus"),
    "bare.mp3": ("mp3", "libmp3lame"),
}


def write_memo(path, recording, container, codec):
    samples = recording.resample(48_000).samples
    options = {"write_xing": "0"} if container == "mp3" else {}  # so that it states no length
    with av.open(str(path), "w", format=container, options=options) as output:
        track = output.add_stream(codec, rate=48_000, layout="mono")
        quieter = (0.5 * samples / np.abs(samples).max()).astype(np.float32)
        frame = av.AudioFrame.from_ndarray(quieter[None], format="fltp", layout="mono")
        frame.sample_rate, frame.pts = 48_000, 0
        output.mux(track.encode(frame) + track.encode(None))


def test_these_tests_cover_the_readmes_commands():
    listed = re.findall(r"^pcg (\w+)", (ROOT / "README.md").read_text("utf-8"), re.MULTILINE)
    assert listed and all(any(n.startswith(f"test_{c}_") for n in globals()) for c in listed)


def test_the_wheel_carries_the_book_and_its_tables_but_no_audio(wheel):
    names = zipfile.ZipFile(wheel).namelist()
    assert {
        "pcgbook/_book/06-wcc-pnn.ipynb",
        "pcgbook/papers/wcc_pnn/claims.toml",
        "pcglib/_data/measured/wcc-cepstra.csv",
    } <= set(names)
    assert not [name for name in names if name.startswith("pcgbook/_book/pcgbook")]
    assert not [name for name in names if name.endswith((".wav", ".mp3", ".nbi", ".pyc"))]


@pytest.mark.parametrize("kind", ["DeprecationWarning", "FutureWarning"])
def test_a_deprecation_would_fail_these_tests(installed, kind):
    code = f"import warnings; __name__ = 'pcglib.old'; warnings.warn('going', {kind}); print('on')"
    with pytest.raises(AssertionError, match="^Traceback"):
        installed("python", "-c", code)


def test_verify_gives_the_stored_results_with_no_audio(installed):
    found = pd.DataFrame(json.loads(installed("pcg", "verify", "--json")))
    stored = pcglib.measured("scoreboard-verdicts").rename(columns={"value": "measured"})
    for column in ("paper", "claim", "verdict"):
        assert found[column].tolist() == stored[column].tolist()
    numbers = ["measured", "low", "high"]
    np.testing.assert_allclose(found[numbers], stored[numbers], rtol=2e-3, atol=1e-3)


def test_analyze_reads_each_format(installed, tmp_path):
    heart = pcglib.simulate(duration=10, heart_rate=80, fs=8000, noise="pink")
    samples, folder = heart.samples / 2, tmp_path / "cœur"
    folder.mkdir()
    for suffix in SOUND_FILES:
        soundfile.write(folder / f"heart.{suffix}", samples, 8000)
    for suffix, how in MEMOS.items():
        write_memo(folder / f"heart.{suffix}", heart, *how)
    scipy.io.savemat(folder / "heart.mat", {"pcg": samples, "fs": 8000})
    np.save(folder / "heart.npy", np.column_stack([heart.times, samples]))
    pd.DataFrame({"time": heart.times, "pcg": samples}).to_csv(folder / "heart.csv", index=False)
    records = list(map(json.loads, installed("pcg", "analyze", "cœur", "--json").splitlines()))
    assert len(records) == len(list(folder.iterdir()))
    assert [r["heart_rate_bpm"] for r in records] == pytest.approx([80] * len(records), abs=3)


@pytest.mark.audio("circor")
def test_analyze_reports_on_a_real_memo_with_every_model(installed, tmp_path):
    child = pcglib.dataset("circor").load("9979_TV")
    write_memo(tmp_path / "heart.m4a", child, *MEMOS["m4a"])
    record = json.loads(installed("pcg", "analyze", "heart.m4a", "--json", "--report", "pages"))
    labelled = 60 / np.median(np.diff(child.intervals("S1")[:, 0]))
    assert record["heart_rate_bpm"] == pytest.approx(labelled, rel=0.05)
    assert record["murmur_probability"] > 0.5 and Path(record["report"]).is_file()


@pytest.mark.audio("circor")
def test_the_segmenter_learns_its_stored_weights(installed):
    code = "from pcgbook._tables import all_tables\n"
    code += "t = all_tables()['segmenter-weights']; print(t.differences(t.from_audio()))"
    assert installed("python", "-c", code, PCG_DATA=str(recordings_folder())) == "[]\n"


def test_build_runs_every_chapter_with_no_warning(installed, tmp_path):
    """With `PCG_BUILD` set, the site stays there, so that the browser tests need not build it."""
    output = Path(os.environ.get("PCG_BUILD", tmp_path / "_build")).resolve()
    said = installed("pcg", "build", "--output", output, PCG_DATA=str(recordings_folder()))
    assert (output / "html" / "index.html").as_uri() in said
    assert 'type="range"' in (output / "html" / "06-wcc-pnn.html").read_text("utf-8")
    pages = {path.name: path.read_text("utf-8") for path in output.glob("pages/**/*.ipynb")}
    assert pages and [name for name, text in pages.items() if '"name": "stderr"' in text] == []


@pytest.mark.audio("circor")
def test_fetch_completes_a_data_set_from_a_mirror(installed, tmp_path):
    source, mine = pcglib.dataset("circor"), tmp_path / "data"
    shutil.copytree(source.folder, mine / "circor", copy_function=shutil.copyfile)
    for folder in (mine / "circor", mine / "circor" / "training_data"):
        folder.chmod(0o755)
    for path in list(source.files)[:12]:
        (mine / "circor" / path).unlink()
    handler = partial(SimpleHTTPRequestHandler, directory=recordings_folder())
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        mirror = f"http://127.0.0.1:{server.server_port}"
        fetch = partial(installed, PCG_DATA=str(mine), PCG_MIRROR=mirror, no_proxy="*")
        said = [fetch("pcg", "fetch", "circor") for _ in range(2)]
        server.shutdown()
    assert "12 files" in said[0] and "Complete" in said[1]


def test_new_makes_a_copy_and_knows_it_again(installed, tmp_path):
    installed("pcg", "new", "mine")
    made = (path for path in (tmp_path / "mine").rglob("[!.]*") if path.is_file())
    assert {path.relative_to(tmp_path / "mine").as_posix() for path in made} == set(reader_files())
    assert "nothing was changed" in installed("pcg", "new", "mine")


def test_new_writes_a_study_that_verify_judges(installed):
    installed("pcg", "new", "my-paper", "--paper")
    records = json.loads(installed("pcg", "verify", "my-paper", "--json"))
    assert [len(record["readings"]) for record in records] == [4, 4]


def test_lab_makes_a_copy_and_says_when_it_is_old(installed, tmp_path):
    lab = partial(installed, "pcg", "lab", "--expose-app-in-browser", "--show-config")
    said = lab()
    assert "expose_app_in_browser" in said and "is old" not in said
    (tmp_path / "pcg-book" / ".pcg-copy.json").unlink()
    (tmp_path / "pcg-book" / "intro.md").write_bytes(b"An earlier introduction")
    assert "is old" in lab()
