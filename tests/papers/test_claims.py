import json
import re
import shutil
from dataclasses import replace

import numpy as np
import pytest

import pcglib
from pcgbook._paths import BOOK
from pcgbook.chapters.scoreboard._verdicts import HEADLINES
from pcgbook.papers import paper, paper_ids
from pcgbook.papers._headline import headline
from pcglib import PCGError
from pcglib.display._figures import describe_source
from pcglib.evaluation import Claim, Estimate, Finding
from pcglib.evaluation._verify import find_paper


def claim(**fields):
    usual = {"data": "circor", "unit": "percent", "published": 0.8}
    return Claim("paper", "id", "title", "statement", "place", **usual | fields)


@pytest.mark.parametrize(
    ("low", "high", "verdict"),
    [
        (0.7, 0.9, "replicated"),
        (0.69, 0.8, "inconclusive"),
        (0.8, 0.91, "inconclusive"),
        (0.5, 1.0, "inconclusive"),
        (0.5, 0.69, "not replicated"),
        (0.91, 0.95, "not replicated"),
    ],
)
def test_the_whole_interval_decides(low, high, verdict):
    assert claim(at_least=0.7, at_most=0.9).judge(Estimate(low, low, high)) == verdict


def test_only_a_stated_reason_excuses_a_claim_from_testing():
    assert claim(cannot_test="It is only in a figure.").judge(None) == "cannot be tested"
    with pytest.raises(PCGError, match="no estimate"):
        claim(at_least=0.7).judge(None)
    with pytest.raises(PCGError, match="needs either"):
        claim()


def test_no_verdict_rests_on_simulation_alone():
    with pytest.raises(PCGError, match="real data"):
        claim(at_least=0.7, data="simulated")


def test_a_finding_in_words():
    finding = Finding(claim(at_least=0.02, unit="points"), Estimate(-0.05, -0.09, 0.011))
    assert finding.ours == "-5.0 points (-9.0 to +1.1)"


@pytest.mark.parametrize("name", paper_ids())
def test_each_claims_file_is_complete(name):
    subject = paper(name)
    assert (BOOK / f"{subject.chapter}.ipynb").is_file() and subject.study.TABLES
    assert len({claim.id for claim in subject.claims}) == len(subject.claims)
    for claim in subject.claims:
        assert claim.cannot_test or (claim.protocol and describe_source(claim.data))


@pytest.mark.parametrize("name", paper_ids())
def test_the_stored_readings_are_those_of_the_claims_file(name):
    subject = paper(name)
    stored, tables = subject.stored_readings(), subject.read_tables()
    assert set(stored["claim"]) == {claim.id for claim in subject.claims if claim.choices}
    for claim in (claim for claim in subject.claims if claim.choices):
        kept = [json.loads(text) for text in stored.loc[stored["claim"] == claim.id, "choices"]]
        every = subject.readings(claim)[1:]
        assert kept == [choices for choices in every if choices in kept]
        assert all(subject.run(claim, tables, c) is None for c in every if c not in kept)


@pytest.mark.usefixtures("shared_results")
@pytest.mark.parametrize("name", paper_ids())
def test_every_rule_tells_the_controls_apart_and_the_main_claim_has_a_curve(name):
    findings = {finding.claim.id: finding for finding in pcglib.verify(name)}
    for finding in findings.values():
        if finding.claim.kind != "audit" and not finding.claim.cannot_test:
            assert finding.trivial != "replicated", finding.claim.id
            assert finding.answer != "cannot be tested", finding.claim.id
            # A stress test on a few clips can refute what it could never confirm.
            assert finding.perfect == "replicated" or finding.claim.kind == "stress test"
    assert findings[HEADLINES[name]].claim.kind == "claim"
    assert len(findings[HEADLINES[name]].readings) >= 8


@pytest.mark.parametrize("name", paper_ids())
def test_each_claim_with_several_readings_has_a_best_shot(name):
    stored = paper(name).stored_readings()
    assert set(stored.dropna(subset="best_value")["claim"]) == set(stored["claim"])


@pytest.mark.slow
@pytest.mark.usefixtures("shared_results")
@pytest.mark.parametrize("name", paper_ids())
def test_the_stored_best_shot_of_the_main_claim_is_todays_and_is_explained(name):
    subject, about = paper(name), headline(name)
    main = [subject.claim(about.claim)]
    fresh = replace(subject, claims=tuple(main)).findings(subject.read_tables())[0]
    (stored,) = subject.stored_findings(main)
    assert stored.best.estimate == pytest.approx(fresh.best.estimate, abs=0.02)
    assert stored.answer == fresh.answer == about.answer and about.why


def test_tables_of_your_own_change_every_reading():
    scores = pcglib.measured("littmann-denoising")
    usual, better = (
        pcglib.verify("nn-denoising", tables={"littmann-denoising": rows})[0]
        for rows in (
            scores,
            scores.assign(gain=scores["gain"] + 10 * (scores["method"] == "network")),
        )
    )
    assert (usual.verdict, better.verdict) == ("not replicated", "replicated")
    shift = np.subtract(*([r.estimate for r in each.readings] for each in (better, usual)))
    assert shift == pytest.approx(np.full((24, 3), 10), abs=1e-4)


def test_the_controls_go_through_the_real_protocol():
    wcc, lpc = paper("wcc-pnn"), paper("lpc-mlp")

    def control(subject, claim, method):
        return subject.run(subject.claim(claim), subject.read_tables(), method=method).value

    assert control(wcc, "accuracy", "trivial") == pytest.approx(220 / 370)
    assert control(wcc, "accuracy", "perfect") == 1
    assert control(wcc, "abnormal", "trivial") < 0.1  # while it clears 91% of the normal cases
    assert control(wcc, "beats-svm", "perfect") == pytest.approx(1 - control(wcc, "svm", "paper"))
    assert control(lpc, "overall", "perfect") == 1
    assert control(lpc, "overall", "trivial") == pytest.approx(1 / 12)
    assert abs(control(lpc, "order-fits", "perfect")) < 0.3 < control(lpc, "order-fits", "trivial")


@pytest.mark.parametrize("name", paper_ids())
def test_each_folder_has_the_same_form_and_leaves_its_controls_to_the_library(name):
    files = {path.name: path for path in paper(name).folder.glob("*.*")}
    public = {file for file in files if not file.startswith("_")}
    assert public == {"claims.toml", "measure.py", "experiment.py", "beyond.py"}
    for path in files.values():
        assert not re.search(r'method [!=]= |"(perfect|trivial)":', path.read_text("utf-8")), path


@pytest.mark.parametrize("name", paper_ids())
def test_a_copy_of_a_folder_is_a_readers_study_and_runs_its_own_code(name, tmp_path):
    ours = paper(name)
    copy = shutil.copytree(ours.folder, tmp_path / "mine")
    mine, claim = find_paper(copy), ours.claim(HEADLINES[name])
    assert mine.run(claim, mine.read_tables()) == ours.run(claim, ours.read_tables())
    (copy / "measure.py").write_bytes(b"1 / 0")
    with pytest.raises(PCGError, match=r"mine.measure\.py, line 1: ZeroDivisionError"):
        pcglib.verify(copy)


def test_a_table_that_verify_was_released_as_taking_is_still_taken():
    given = paper("wcc-pnn").read_tables({"wcc-features": pcglib.measured("wcc-features")})
    assert "wcc-cepstra" in given
    with pytest.raises(PCGError, match="unknown table"):
        paper("wcc-pnn").read_tables({"lpc-circor": pcglib.measured("lpc-circor")})


def test_a_table_that_would_not_be_used_is_an_error(tmp_path):
    mine = pcglib.measured("wcc-features")[:40]
    with pytest.raises(PCGError, match="no claim of wcc-pnn reads the table wcc-features"):
        pcglib.verify("wcc-pnn", tables={"wcc-features": mine})
    with pytest.raises(PCGError, match="`tables` would not be used"):
        pcglib.verify("wcc-pnn", tables={"wcc-cepstra": mine}, data=tmp_path)


@pytest.mark.parametrize("column", ["person", "label", "mean_8192_d3_0"])
def test_a_missing_column_is_named(column):
    mine = pcglib.measured("wcc-cepstra").drop(columns=[column, "s1_4096_d1_0"])
    with pytest.raises(PCGError, match=f"wcc-cepstra has no column '{column}'$"):
        pcglib.verify("wcc-pnn", tables={"wcc-cepstra": mine})
