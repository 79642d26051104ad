"""Chapter 10's upload, from Python. `tests/browser/test_lab.py` presses its buttons."""

import errno
import io
import os
import re
import subprocess
from datetime import UTC, date, datetime
from html import escape
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile
from scipy.io import savemat

from pcgbook.chapters import _kept
from pcgbook.chapters import upload as module
from pcgbook.chapters.upload import Upload, upload
from pcglib import simulate

EXAMPLE, HEART = simulate(duration=3), simulate(duration=4, noise="pink")
ECG = np.exp(-(((HEART.times % 0.8 - 0.4) / 0.015) ** 2))
NAME = '<img src=x onerror="alert(1)"> $x$ & ü.wav'


def saved(write, *arguments, **options):
    file = io.BytesIO()
    write(file, *arguments, **options)
    return file.getvalue()


WAV = saved(soundfile.write, HEART.samples / 2, 4000, format="WAV")
NO_RATE = saved(np.save, np.column_stack([HEART.samples, ECG]))
NAMED = saved(savemat, {"lead": ECG, "mic": HEART.samples, "fs": 4000})


@pytest.fixture(autouse=True)
def folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(module, "report_body", lambda found: f"{found.summary()} {found.warnings}")
    monkeypatch.setattr(module, "render", lambda *_: None)
    monkeypatch.setattr(module, "png", lambda _: b"")
    return tmp_path / "my-recordings"


def run_cell():
    mine = Upload(EXAMPLE)
    mine.widget()
    return mine


def give(mine, name, content, starts=None):
    """As `web/chooser.js` does, but in smaller pieces."""
    for start in starts or range(0, len(content) or 1, 10_000):
        piece = {"name": name, "size": len(content), "start": start}
        mine.button._handle_custom_msg(piece, [memoryview(content[start : start + 10_000])])


def kept(folder):
    return {path.name: path.read_bytes() for path in folder.glob("[!.]*")}


def test_a_file_without_a_rate_is_read_once_that_is_typed_and_comes_back_with_it(folder):
    mine = run_cell()
    assert not folder.exists()
    give(mine, NAME, NO_RATE)
    assert escape(NAME) in mine.status.value and "hertz in the Rate box" in mine.status.value
    assert mine.page.value == "" and mine.recording is EXAMPLE
    for nonsense in ("fast", "0", "nan"):
        mine.fs.value = nonsense
        assert "The Rate box needs a number of hertz" in mine.status.value
    mine.fs.value = "2000"
    assert "8.0 s at 2000 Hz" in mine.page.value and str(folder) in mine.status.value

    next_day = run_cell()
    assert next_day.fs.value == "2000" and "8.0 s at 2000 Hz" in next_day.page.value
    np.testing.assert_array_equal(next_day.recording.samples, HEART.samples)


def test_the_boxes_clear_for_a_new_file_but_not_for_the_first():
    mine = run_cell()
    mine.fs.value, mine.channel.value = "4000", "1"
    give(mine, "first.npy", NO_RATE)
    assert mine.recording.channel == 1 and "Take care: it looks like an ECG" in mine.status.value
    give(mine, "second.mat", NAMED)
    assert mine.fs.value == mine.channel.value == "" and mine.recording.channel_name == "mic"
    assert "Take care" not in mine.status.value
    mine.channel.value = "Lead"
    assert mine.recording.channel_name == "lead" and "an ECG" in mine.status.value
    Path("third.wav").write_bytes(WAV)
    mine.path.value = '"third.wav"'
    assert mine.channel.value == "" and mine.recording.name == "third.wav"


def test_messages_name_the_boxes():
    mine = run_cell()
    give(mine, "two.mat", NAMED)
    mine.fs.value = "8000"
    assert "use the Channel box" in mine.page.value and "8000 in the Rate box" in mine.page.value
    readers = Path(module.load.__code__.co_filename).parent.glob("*.py")
    code = "".join(path.read_text("utf-8") for path in readers)
    flags = re.compile(r"--(fs|channel)|of fs=")
    assert flags.search(code) and not flags.search(module._in_boxes(code))


def test_nothing_is_overwritten_or_kept_twice(folder):
    mine, today = run_cell(), date.today()
    for name, content in (("a.wav", WAV), ("a.wav", NAMED), ("copy.wav", WAV)):
        give(mine, name, content)
    assert kept(folder) == {f"{today}-a.wav": WAV, f"{today}-a-2.wav": NAMED}
    give(mine, "empty.wav", b"")
    assert "the file is empty" in mine.status.value
    assert run_cell().recording.name == f"{today}-a.wav"  # the last that could be read


@pytest.mark.parametrize(
    "name", [NAME, "../up.wav", "..\\up.wav", ".gitignore", "é" * 300, "", "."]
)
def test_any_name_becomes_a_plain_one_inside_the_folder(folder, name):
    path = _kept.keep(folder, name, b"sound")
    assert path.parent == folder and re.fullmatch(r"\d[\w-]{11,60}(\.\w+)?", path.name)


def test_kept_sounds_are_private(folder):
    _kept.keep(folder, "a.wav", WAV)
    subprocess.run(["git", "init", "-q"], check=True)
    assert subprocess.check_output(["git", "status", "--porcelain"]) == b""
    assert os.name == "nt" or folder.stat().st_mode & 0o077 == 0


def test_a_take_comes_back_after_the_folder_is_moved_and_not_once_it_is_deleted(
    folder, monkeypatch
):
    samples = np.round(HEART.samples * 9000).astype("<i2")
    run_cell().recorder._handle_custom_msg({"fs": 4000}, [memoryview(samples.tobytes())])
    Path("elsewhere").mkdir()
    (take,) = folder.rename("elsewhere/my-recordings").resolve().glob("*-Microphone.wav")
    monkeypatch.chdir("elsewhere")
    np.testing.assert_array_equal(run_cell().recording.samples * 32768, samples)
    take.unlink()
    assert run_cell().recording is EXAMPLE


def test_a_typed_path_comes_back_but_is_not_copied(folder):
    Path("here.wav").write_bytes(WAV)
    run_cell().path.value = "here.wav"
    assert run_cell().recording.name == "here.wav" and kept(folder) == {}
    (folder / ".latest.json").write_bytes(b"[damaged")
    assert run_cell().recording is EXAMPLE


def test_a_sound_that_cannot_be_kept_is_still_analysed(folder, monkeypatch):
    def full_disk(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    _kept.keep(folder, "old.wav", b"old")
    monkeypatch.setattr(_kept, "write_whole", full_disk)
    mine = run_cell()
    give(mine, "a.wav", WAV)
    assert "Nothing can be kept" in mine.status.value and "No space" in mine.status.value
    assert "4.0 s at 4000 Hz" in mine.page.value and [*kept(folder).values()] == [b"old"]


def test_a_file_that_lost_a_piece_does_not_spoil_the_next():
    mine = run_cell()
    give(mine, "broken.wav", WAV, starts=[0, 20_000, 30_000])
    assert mine.recording is EXAMPLE
    give(mine, "whole.wav", WAV)
    assert mine.recording.name == "whole.wav"


def test_with_no_anywidget_the_plain_button_of_either_ipywidgets_serves(monkeypatch):
    monkeypatch.setattr(module, "has_anywidget", lambda: False)
    mine = run_cell()
    about = {"type": "", "size": len(WAV), "last_modified": datetime.now(UTC)}
    mine.button.value = ({"name": "eight.wav", "content": memoryview(WAV)} | about,)
    assert mine.recording.name == "eight.wav"
    mine.button = SimpleNamespace(value={"seven.wav": {"metadata": about, "content": WAV}})
    mine._on_plain_upload(None)
    assert mine.recording.name == "seven.wav"


@pytest.mark.parametrize("mode", ["site", "still"])
def test_a_built_page_shows_the_example_and_never_a_kept_sound(mode, monkeypatch):
    give(run_cell(), "private.wav", WAV)
    shown = []
    monkeypatch.setenv("PCG_DISPLAY", mode)
    monkeypatch.setattr("IPython.display.display", lambda bundle, **_: shown.append(bundle))
    assert upload(EXAMPLE).recording is EXAMPLE
    assert all(isinstance(bundle, dict) for bundle in shown) and "image/png" in str(shown)
    assert "in Jupyter" in shown[-1]["text/plain"]
