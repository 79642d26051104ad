"""Chapter 11's study, which is a reader's folder and no part of either package."""

import re
import runpy
from itertools import pairwise
from pathlib import Path

import joblib
import nbformat
import numpy as np
import pandas as pd
import pytest
import soundfile

import pcglib
from pcgbook._paths import BOOK
from pcgbook.chapters.study_folder import find_study

STUDY = BOOK / "potes-2016"
measure = runpy.run_path(STUDY / "measure.py")
AdaBoost = runpy.run_path(STUDY / "adaboost.py")["AbstainingAdaBoost"]


def test_the_lines_that_the_page_quotes_are_those_of_the_study():
    prose = "\n".join(c.source for c in nbformat.read(BOOK / "11-check-a-paper.ipynb", 4).cells)
    quoted = "".join(re.findall(r"```(?:toml|python(?=\ndef))\n(.*?)```", prose, re.DOTALL))
    files = "".join((STUDY / name).read_text("utf-8") for name in ("claims.toml", "experiment.py"))
    assert "def sensitivity" in quoted and set(quoted.splitlines()) <= set(files.splitlines())


def test_the_study_is_found_from_the_solutions_and_copied_only_if_it_is_missing(
    tmp_path, monkeypatch
):
    (tmp_path / "book" / "solutions").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "book")
    claims = find_study("potes-2016") / "claims.toml"
    assert claims.read_bytes() == (STUDY / "claims.toml").read_bytes()
    claims.write_bytes(b"mine")
    for folder in (".", "solutions"):
        monkeypatch.chdir(folder)
        assert (find_study("potes-2016") / "claims.toml").read_bytes() == b"mine"
    assert not any(Path().iterdir())
    with pytest.raises(pcglib.PCGError, match="no folder mine"):
        find_study("mine")


def test_each_stump_is_the_best_that_a_plain_search_finds():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(40, 3)).round(1)  # with ties
    y = np.where(X[:, 0] - X[:, 1] + rng.normal(size=40) > 0.5, 1, -1)
    X[rng.random(X.shape) < 0.2] = np.nan
    model = AdaBoost(rounds=6).fit(X, y)
    total = np.full(40, np.log(np.mean(y > 0) / np.mean(y < 0)) / 2)
    for feature, threshold, alpha in model.stumps_:
        weighted = y * np.exp(-y * total)
        leads = [
            abs(np.nansum(weighted * np.sign(column - (low + high) / 2)))
            for column in X.T
            for low, high in pairwise(np.unique(column[np.isfinite(column)]))
        ]
        votes = np.nan_to_num(np.sign(X[:, feature] - threshold))
        assert abs(weighted @ votes) == pytest.approx(max(leads))
        total += alpha * votes
        # The best alpha leaves the exponential loss with no slope.
        assert (y * np.exp(-y * total)) @ votes == pytest.approx(0, abs=1e-3)
    assert np.array_equal(model.predict(X), np.sign(total))


def test_the_features_time_a_known_heart_and_equalising_undoes_a_gain():
    heart = pcglib.simulate("MR", heart_rate=75, duration=5, noise="pink", snr_db=30)
    rows = pd.DataFrame(measure["features"](heart.with_samples(g * heart.samples)) for g in (1, 10))
    assert rows["mean_length_beat"][0] == pytest.approx(60 / 75, abs=0.03)
    assert rows["power_150_systole"].diff()[1] == pytest.approx(20)
    quiet, loud = measure["inputs"](rows, "equalised").to_numpy()
    assert len(quiet) == 124 and quiet == pytest.approx(loud)


def test_a_spike_is_removed_and_the_heart_is_kept():
    heart = pcglib.simulate(fs=1000, duration=5, noise="pink", snr_db=30)
    knocked = heart.with_samples(heart.samples + 20 * (heart.times == 2.5))
    clean, mended = (measure["preprocess"](each).samples for each in (heart, knocked))
    assert np.abs(mended).max() < 3 * np.abs(clean).max()
    assert mended[:2000] == pytest.approx(clean[:2000], abs=1e-6)


@pytest.mark.audio("physionet2016")
def test_a_sample_of_the_stored_table_is_measured_again():
    table = measure["FEATURES"]
    stored, public = table.read(), pcglib.dataset("physionet2016")
    columns = ["recording", "label", "source"]
    assert stored[columns].to_numpy().tolist() == public.labels[columns].to_numpy().tolist()
    sample = stored.index % 45 == 0
    fresh = pd.DataFrame(measure["features"](public.load(k)) for k in stored["recording"][sample])
    assert (
        table.differences(stored[sample].iloc[:, :4].reset_index(drop=True).join(fresh), sample)
        == []
    )


@pytest.mark.slow
def test_a_folder_is_judged_even_with_a_recording_too_short_for_two_beats(tmp_path):
    lines = ["file,label,person"]
    for person, condition in enumerate(["normal", "MR"] * 8):
        heart = pcglib.simulate(
            condition, person=person, duration=4 if person else 1.2, noise="pink", snr_db=30
        )
        soundfile.write(tmp_path / f"{person}.wav", heart.samples / 2, heart.fs)
        lines.append(f"{person}.wav,{'abnormal' if person % 2 else 'normal'},{person}")
    (tmp_path / "labels.csv").write_text("\n".join(lines), "utf-8")
    with joblib.parallel_config("sequential"):  # workers take longer to start than to finish
        found = {each.claim.id: each for each in pcglib.verify(STUDY, data=tmp_path)}
    assert found["score"].estimate.value > 0.85 and found["score"].claim.data == str(tmp_path)
    assert "source" in found["new-source"].claim.cannot_test
