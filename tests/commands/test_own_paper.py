import json
import runpy
import sys
import tarfile
from pathlib import Path

import joblib
import pytest
import soundfile

import pcglib
from pcgbook.commands import main
from pcgbook.commands._lab import upgrade_notice
from pcgbook.publishing._notebooks import run_notebook
from pcglib._paths import DATA
from pcglib.display import _readings as readings
from pcglib.display import _widget as widget


@pytest.fixture
def study(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PCG_DATA", str(tmp_path / "no audio"))
    assert main(["new", str(tmp_path / "mój papier"), "--paper"]) == 0
    capsys.readouterr()
    return tmp_path / "mój papier"


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), "utf-8")
    return text[: text.index(old)].count("\n") + 1


def test_the_new_study_is_judged_with_its_readings_and_controls(study, capsys):
    edit(study / "experiment.py", "COLUMNS =", 'print("hello")\nCOLUMNS =')
    assert main(["verify", str(study), "--json"]) == 0
    for record in json.loads(capsys.readouterr().out):
        assert (record["paper"], record["kind"]) == ("mój papier", "claim")
        assert (record["perfect"], record["trivial"]) == ("replicated", "not replicated")
        first = record["readings"][0]
        assert first["choices"] == {
            "pooling": "mean and deviation",
            "classifier": "linear discriminant",
        }
        assert all(first[key] == record[key] for key in ("measured", "low", "high"))
        assert len({reading["measured"] for reading in record["readings"]}) > 1
    assert upgrade_notice(study) == ""


def test_its_notebook_runs_with_its_claims_and_features_renamed(study):
    edit(study / "claims.toml", 'id = "accuracy"', 'id = "mine"')
    edit(study / "experiment.py", '{"accuracy":', '{"mine":')
    for file in ("measure.py", "features.csv"):
        (study / file).write_text((study / file).read_text("utf-8").replace("sd_", "sd_c"), "utf-8")
    cells = run_notebook(study / "study.ipynb", "still").cells
    table, own = (cells[place].outputs[0].data for place in (-4, -2))
    assert "It clearly beats the nearest neighbour" in table["text/html"]
    assert "Best shot" in table["text/html"] and own["text/plain"] == "'too close to call'"


def test_our_table_is_not_put_beside_a_readers_features(study):
    edit(study / "measure.py", "RATE = 5000", "RATE = 2000")
    (study / "features.csv").unlink()
    assert main(["new", str(study), "--paper"]) == 0
    with pytest.raises(pcglib.PCGError, match=r"there is no .*features\.csv; make it"):
        pcglib.verify(study)


def test_a_second_run_keeps_every_edit(study):
    (study / "claims.toml").write_bytes(b"mine")
    (study / "study.ipynb").unlink()
    assert main(["new", str(study), "--paper"]) == 0
    assert (study / "claims.toml").read_bytes() == b"mine" and (study / "study.ipynb").is_file()


def test_a_study_made_by_0_2_0_is_judged_as_it_was_and_keeps_its_files(tmp_path):
    with tarfile.open(Path(__file__).parents[1] / "release/0.2.0/copies.tar.xz") as archive:
        files = [file for file in archive if file.name.startswith("study/")]
        archive.extractall(tmp_path, files, filter="data")
    study = tmp_path / "study"
    before = {path: path.read_bytes() for path in study.iterdir()}
    assert main(["new", str(study), "--paper"]) == 0
    assert len(before) == 3 and all(path.read_bytes() == old for path, old in before.items())
    found = [(f.ours, f.verdict, len(f.readings)) for f in pcglib.verify(study)]
    assert found == [
        ("77.3% (72.7% to 81.4%)", "inconclusive", 4),
        ("+16.8 points (+10.5 to +22.7)", "replicated", 4),
    ]


@pytest.mark.audio("circor")
def test_its_features_are_those_of_the_stored_table():
    measure = runpy.run_path(DATA / "paper-template" / "measure.py")
    for name, row in measure["FEATURES"].read().set_index("recording")[::123].iterrows():
        fresh = measure["features"](pcglib.dataset("circor").load(name))
        assert len(fresh) == 14 and fresh == pytest.approx(row[list(fresh)].to_dict(), rel=2e-3)


def test_a_folder_gives_the_same_answers_as_data_and_as_the_stored_table(study, tmp_path):
    rows, clinic = ["file,label,person"], tmp_path / "clinic"
    clinic.mkdir()
    for person, label in enumerate(["normal", "abnormal"] * 8):
        condition = "normal" if label == "normal" else "VSD"
        heart = pcglib.simulate(condition, person=person, duration=2, noise="pink", snr_db=30)
        soundfile.write(clinic / f"{person}.wav", heart.samples / 2, heart.fs)
        rows.append(f"{person}.wav,{label},{person}")
    (clinic / "labels.csv").write_text("\n".join(rows), "utf-8")
    edit(study / "measure.py", '("circor",)', repr((str(clinic),)))
    claims = (study / "claims.toml").read_text("utf-8")
    (study / "claims.toml").write_text(claims.replace('"circor"', '"my clinic"'), "utf-8")
    with joblib.parallel_config("sequential"):  # workers take longer to start than to finish
        as_data = pcglib.verify(study, data=clinic)[0].estimate.value
        table = runpy.run_path(study / "measure.py")["FEATURES"]
        table.write(table.from_audio())
    assert pcglib.verify(study)[0].estimate.value == as_data > 0.7
    assert 16 * as_data == pytest.approx(round(16 * as_data))


def test_edits_to_the_rule_the_code_and_a_neighbour_show_at_once(study):
    edit(study / "claims.toml", "at_least = 0.75", "at_least = 0.5")
    assert pcglib.verify(study)[0].verdict == "cannot be tested"
    code = "from mine import LOW\nEXPERIMENTS['accuracy'] = lambda **_: (LOW, LOW, 1)\n"
    edit(study / "experiment.py", "lead_over_neighbour}\n", f"lead_over_neighbour}}\n{code}")
    for low in (0.1, 0.25):
        (study / "mine.py").write_text(f"LOW = {low}", "utf-8")
        assert pcglib.verify(study)[0].estimate.low == low
    assert str(study) not in sys.path and not {"mine", "experiment"} & set(sys.modules)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_claims_file_saved_on_windows(study, encoding):
    path = study / "claims.toml"
    path.write_bytes(path.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    assert len(pcglib.verify(study)) == 2


@pytest.mark.parametrize(
    ("file", "old", "new", "fault"),
    [
        ("claims.toml", "at_least = 0.02", "at_leest = 0.02", "did you mean `at_least`"),
        ("claims.toml", "at_least = 0.75", 'at_least = "75%"', "must be a number"),
        ("claims.toml", "at_least = 0.75", "at_least = nan", "must be a number"),
        ("claims.toml", "at_least = 0.75", "at_least = 75", "write 0.75"),
        ("claims.toml", "at_least = 0.75", "at_least = 0.75\nat_most = 0.7", "is above"),
        ("claims.toml", 'unit = "points"', 'unit = "pts"', "unknown unit 'pts'"),
        ("claims.toml", 'unit = "points"', 'kind = "test"', "unknown kind 'test'"),
        ("claims.toml", 'data = "circor"', 'data = "simulated"', "needs real data"),
        ("claims.toml", 'id = "beats-neighbour"', 'id = "accuracy"', "the same `id`"),
        ("claims.toml", '[[claim]]\nid = "beats-neighbour"', "[[claim]]", "`id` is missing"),
        ("claims.toml", '[[claim]]\nid = "beats', '[[claims]]\nid = "beats', "mean `claim`"),
        ("claims.toml", 'choices = ["pooling",', 'choices = ["frame",', "'frame' is not listed"),
        ("claims.toml", '["mean and deviation", "mean"]', '"mean"', "must list"),
        ("claims.toml", 'place = "abstract"', "place = abstract", "not valid TOML"),
        ("experiment.py", "COLUMNS = {", "COLUMNS = = {", "invalid syntax"),
        ("experiment.py", "COLUMNS[pooling]", "COLUMNS['x']", "KeyError: 'x'"),
        ("experiment.py", 'rows["person"]', "[1]", "people has 1"),
        ("measure.py", "RATE = 5000", "RATE = FS", "name 'FS' is not defined"),
    ],
)
def test_a_mistake_is_named_with_its_line(study, capsys, file, old, new, fault):
    line = edit(study / file, old, new)
    assert main(["verify", str(study), "--json"]) == 1
    out, said = capsys.readouterr()
    assert not out and file in said and f"line {line}" in said and fault in said


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ('{"accuracy":', '{"acuracy":', "no function for claim 'accuracy'"),
        ("accuracy(tables: Tables, ", "accuracy(", "must take just method, pooling"),
        ("fold=result.fold)", "fold=result.fold).value", "must return an Estimate"),
        ("EXPERIMENTS =", "TESTS =", "needs EXPERIMENTS"),
    ],
)
def test_an_experiment_that_does_not_fit_its_claims_is_named(study, old, new, fault):
    edit(study / "experiment.py", old, new)
    with pytest.raises(pcglib.PCGError, match=f"experiment.py.*{fault}"):
        pcglib.verify(study)


def test_picking_a_choice_in_the_widget_moves_the_estimate(study, monkeypatch):
    shown = []
    monkeypatch.setenv("PCG_DISPLAY", "live")
    monkeypatch.setattr(
        readings, "explore", lambda d, c, **k: shown.append(widget.live_widget(d, c, k))
    )
    readings.explore_readings(study, "accuracy")
    menus, note, *_ = shown[0].children
    finding = pcglib.verify(study)[0]
    assert finding.ours in note.value
    menus.children[0].value = "mean"
    assert finding.ours not in note.value
    assert finding.claim.words(finding.readings[2].estimate) in note.value
