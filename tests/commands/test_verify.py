import json
import re
from dataclasses import replace

import pytest

from pcgbook.commands import main
from pcgbook.papers.nn_denoising import experiment
from pcglib import measured
from pcglib.evaluation import VERDICTS

KEYS = {"paper", "claim", "published", "measured", "low", "high", "data", "verdict"}
KEYS |= {"answer", "condition", "best"}


def test_json_has_the_promised_keys_with_no_audio(capsys, monkeypatch, tmp_path):
    monkeypatch.setenv("PCG_DATA", str(tmp_path))
    assert main(["verify", "wcc-pnn", "--json"]) == 0
    records = json.loads(capsys.readouterr().out)
    assert len(records) == 9
    for record in records:
        assert set(record) >= KEYS and record["verdict"] in VERDICTS
        assert record["low"] <= record["measured"] <= record["high"]
        assert record["readings"][0]["measured"] == record["measured"]
        assert (record["perfect"] is None) == (record["kind"] == "audit")
    assert len({json.dumps(reading["choices"]) for reading in records[0]["readings"]}) == 24


@pytest.mark.parametrize("columns", [80, 130])
def test_the_table_has_the_rules_and_fits_the_terminal(columns, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(columns))
    assert main(["verify", "wcc-pnn"]) == 0
    text = capsys.readouterr().out
    assert (
        re.search(r"89.2% +at least .* probably\n", text)
        and "84.2%" in text
        and "Probably, if" in text
    )
    assert all(line.count("(") == line.count(")") for line in text.splitlines())
    assert max(map(len, text.splitlines())) <= columns


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--data", ".", "--from-audio"], "only one of them"),
        (["--channel", "0"], "they need --data"),
        (["--data", "nowhere"], "nowhere is no folder"),
    ],
)
def test_options_that_make_no_sense_are_refused_before_any_work(options, cause, capsys):
    assert main(["verify", "wcc-pnn", *options]) == 1
    (message,) = capsys.readouterr().err.splitlines()
    assert cause in message


@pytest.mark.parametrize(("shift", "status"), [(0, 0), (0.5, 1)])
def test_from_audio_fails_only_where_the_stored_table_disagrees(shift, status, monkeypatch, capsys):
    fresh = measured("littmann-adapting")
    fresh["new"] += shift
    stand_ins = [
        replace(table, measure=lambda t=table: fresh if t.name == "littmann-adapting" else t.read())
        for table in experiment.TABLES
    ]
    monkeypatch.setattr(experiment, "TABLES", stand_ins)
    monkeypatch.setattr("pcglib.signals.datasets.Dataset.on_disk", True)
    assert main(["verify", "nn-denoising", "--from-audio"]) == status
    assert ("new differs in 1140 of 1140" in capsys.readouterr().err) == bool(status)


def test_from_audio_with_no_audio_says_how_to_get_it(capsys, monkeypatch, tmp_path):
    monkeypatch.setenv("PCG_DATA", str(tmp_path))
    assert main(["verify", "wcc-pnn", "--from-audio"]) == 1
    assert "pcg fetch circor" in capsys.readouterr().err and list(tmp_path.iterdir()) == []


def test_an_unknown_paper_is_refused_with_the_known_ones(capsys):
    assert main(["verify", "wcc"]) == 1
    assert "wcc-pnn" in capsys.readouterr().err
