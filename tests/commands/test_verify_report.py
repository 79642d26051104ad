"""`pcg verify --report`, on a small study whose answers are known."""

import errno
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from html.parser import HTMLParser

import joblib
import numpy as np
import pytest

from pcgbook.commands import main
from pcgbook.papers import paper
from pcgbook.report import write_report
from pcgbook.report._file import save
from pcgbook.report._run import Run
from pcglib import PCGError
from pcglib._paths import DATA
from pcglib.evaluation import Estimate, Finding

CLAIMS = """
title = "<script>A paper"
citation = "<img src=x> et al."
[choices]
gain = [0, 9]
[conditions]
gain.9 = "the <u>gain</u> is high"
[[claim]]
id = "figure"
title = "Figure"
statement = "A figure shows it"
place = "figure 1"
published = "a curve"
cannot_test = "We lack the figure."
[[claim]]
id = "loud"
title = "<u>Gain</u> in $_$"
statement = "It is <u>loud"
place = "page 1"
published = 9
data = 'HOME/clinic'
choices = ["gain"]
at_least = 8.5
why = "Less is <u>quiet."
after_scoring = "We had peeked."
"""
EXPERIMENT = """
import numpy as np
import pcglib
from pcglib.evaluation import UNBOUNDED, control_output, scored_mean

LUCKY = 4711
TABLE = pcglib.measured("gmm-sizes")
print("it ran")

def loud(method, gain):
    level = control_output(method, gain, truth=20, do_nothing=0)
    wobble = np.random.default_rng(LUCKY).permutation(np.linspace(-0.1, 0.1, 6))
    return scored_mean(level + wobble, list("abcdef"), bounds=UNBOUNDED)

EXPERIMENTS = {"loud": loud}
"""
ON_A_FOLDER = """
from pcglib.evaluation import Table

TABLES = [Table("levels", (), each_recording=lambda sound: {"rms": sound.samples.std()})]
EXPERIMENTS = {"loud": lambda tables, method, gain: loud(method, gain)}
"""


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.addresses, self.text = [], [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, text):
        self.text += text


def sha256(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


def make_study(home):
    folder = home / "my study"
    (folder / "env").mkdir(parents=True)
    (folder / "claims.toml").write_text(CLAIMS.replace("HOME", str(home)), "utf-8")
    (folder / "experiment.py").write_text(EXPERIMENT, "utf-8")
    (folder / "env/pyvenv.cfg").touch()
    (folder / "env/installed.py").write_text("seed = 99", "utf-8")
    return folder


@pytest.fixture
def study(tmp_path):
    return make_study(tmp_path)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("home")


@pytest.fixture(scope="module")
def page(home):
    with pytest.MonkeyPatch.context() as patch:
        for name in ("HOME", "USERPROFILE"):
            patch.setenv(name, str(home))
        return Page(write_report(make_study(home), "~/report.html"))


def test_it_opens_with_the_first_claim_that_could_be_tested(page):
    finding = "It is <u>loud.Does it hold? Yes, if the <u>gain</u> is high."
    assert page.text.index(finding) < page.text.index("How to read") < page.text.index("We lack")


def test_it_has_the_rule_its_reason_the_controls_and_the_curve(page):
    assert "at least 8.50 (set or changed after scoring). Less is <u>quiet. We had" in page.text
    assert "a perfect method passes, and a method that does nothing fails" in page.text
    assert "The 2 readings give 0.00 to 9.00" in page.text and page.tags.count("img") == 2


def test_it_needs_no_other_file_and_keeps_text_as_text(page):
    assert not {"script", "u", "audio", "link"} & set(page.tags)
    assert all(address.startswith("data:image/png;") for address in page.addresses)
    assert "<script>A paper" in page.text and "<img src=x> et al." in page.text


def test_it_does_not_say_where_the_readers_files_are(page, home):
    assert str(home) not in page.text and "~/clinic" in page.text


def test_it_has_the_checksums_seeds_and_versions(page, home):
    files = [home / "my study" / name for name in ("claims.toml", "experiment.py")]
    for file in [*files, DATA / "measured/gmm-sizes.csv"]:
        assert f"{file.name} {sha256(file)}" in page.text
    assert "experiment.py, line 12 np.random.default_rng(LUCKY), where LUCKY = 4711" in page.text
    assert "person_folds(seed=0)" in page.text and "installed.py" not in page.text
    assert f"numpy{np.__version__}" in page.text


def test_its_command_repeats_it_and_replaces_it(page, home, monkeypatch, capsys):
    monkeypatch.chdir(home)
    command = shlex.split(re.search(r"pcg verify .*?\.html", page.text)[0])
    assert main([*command[1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out)[1]["answer"] == "yes"
    assert re.findall(r"\w{64}", Page(home / "report.html").text) == re.findall(
        r"\w{64}", page.text
    )
    assert sorted(path.name for path in home.iterdir()) == ["my study", "report.html"]


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ("my study", "is a folder"),
        ("missing/report.html", "there is no folder"),
        ("my study/claims.toml", "exists and is not a report"),
        ("report.pdf", "end its name with .html"),
        ("x" * 300, "cannot be written"),
        ("wcc-pnn", "--report needs a file's name"),
    ],
    ids=lambda words: words[:20],
)
def test_a_bad_place_is_refused_before_the_run(file, cause, study, monkeypatch, capsys):
    monkeypatch.chdir(study.parent)
    before = {path: path.is_file() and path.read_bytes() for path in study.parent.rglob("*")}
    assert main(["verify", str(study), "--report", file]) == 1
    message = capsys.readouterr().err
    assert cause in message and "it ran" not in message
    assert {
        path: path.is_file() and path.read_bytes() for path in study.parent.rglob("*")
    } == before


@pytest.mark.parametrize("writes_that_fit", [0, 1])
def test_a_full_disk_leaves_the_earlier_report(writes_that_fit, page, home, monkeypatch, capsys):
    room = iter(range(writes_that_fit))

    def fsync(_):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    before = (home / "report.html").read_bytes()
    with pytest.raises(PCGError, match="No space left"):
        write_report(home / "my study", home / "report.html")
    assert ("it ran" in capsys.readouterr().out) == bool(writes_that_fit)
    assert (home / "report.html").read_bytes() == before and len(list(home.iterdir())) == 2


def test_a_file_that_appears_during_the_run_is_kept(study):
    file = study / "report.html"
    with (study / "experiment.py").open("a") as code:
        code.write(f"import pathlib; pathlib.Path({str(file)!r}).write_text('mine')")
    with pytest.raises(PCGError, match="is not a report"):
        write_report(study, file)
    assert file.read_text() == "mine"


def test_one_page_holds_several_of_our_papers_and_the_data_behind_them(tmp_path):
    subjects = [paper("nn-denoising"), paper("wcc-pnn")]
    judged = [(each, [Finding(each.claims[0], Estimate(0.9, 0.88, 0.92))]) for each in subjects]
    save(Run(judged, from_audio=True, differences=["a row differs"]), tmp_path / "report.html")
    text = Page(tmp_path / "report.html").text
    assert text.count("The paper says:") == 2 and "a row differs" in text
    assert "pcg verify nn-denoising wcc-pnn --from-audio --report" in text
    for name in ("measured/wcc-cepstra", "measured/readings-wcc-pnn", "datasets/circor.files"):
        assert sha256(DATA / f"{name}.csv") in text


def test_a_report_on_a_folder_describes_it_and_leaves_it_alone(
    study, tmp_path, monkeypatch, capsys
):
    monkeypatch.setenv("PCG_CACHE", str(tmp_path / "cache"))
    with (study / "experiment.py").open("a") as code:
        code.write(ON_A_FOLDER)
    folder = tmp_path / "ward & clinic"
    folder.mkdir()
    rows = ["file,label,person", "lost.npy,normal,nobody"]
    for number in range(6):
        np.save(folder / f"{number}.npy", np.random.default_rng(number).normal(0, 0.1, 6000))
        rows.append(f"{number}.npy,<u>ill,{number}")
    (folder / "labels.csv").write_text("\n".join(rows), "utf-8")
    before = {path.name: sha256(path) for path in folder.iterdir()}

    options = ["--data", str(folder), "--fs", "2000", "--report", str(tmp_path / "report.html")]
    with joblib.parallel_config("sequential"):  # starting workers would take most of the time
        assert main(["verify", str(study), "--json", *options]) == 0
    printed, page = capsys.readouterr(), Page(tmp_path / "report.html")
    assert json.loads(printed.out)[1]["data"] == str(folder)
    assert "lost.npy: there is no such file" in printed.err and "Warning" not in printed.err
    assert "lists 7 recordings of 7 people" in page.text and "lost.npy: there is no" in page.text
    assert "--data './ward & clinic' --fs=2000.0" in page.text
    assert str(tmp_path) not in page.text and "u" not in page.tags
    assert all(f"{name} {digest}" in page.text for name, digest in before.items())
    assert {path.name: sha256(path) for path in folder.iterdir()} == before


def test_a_process_that_the_study_starts_does_not_spoil_the_json(study, capfd):
    with (study / "experiment.py").open("a") as code:
        code.write("import os; os.system('echo from a child')")
    assert main(["verify", str(study), "--json"]) == 0
    printed = capfd.readouterr()
    assert len(json.loads(printed.out)) == 2 and "from a child" in printed.err


@pytest.mark.slow
def test_the_command_loads_no_plotting_unless_it_writes_a_report():
    code = "import sys, pcgbook.commands._verify; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
