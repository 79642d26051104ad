from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from pcgbook.methods.event_cutter import loudness
from pcgbook.papers import paper
from pcgbook.papers.lpc_mlp import _runs, _sounds, _timing, _training, beyond, experiment, measure
from pcglib import Event, PCGError, Recording, dataset, lpc, measured, simulate
from pcglib._paths import DATA

SOUNDS = measured("lpc-repeats")
LITTMANN = measured("lpc-littmann")
HEART = simulate("MR", fs=2000, duration=2, noise="white", snr_db=30)


def test_the_marks_hold_six_separate_repetitions_of_each_sound():
    marks = pd.read_csv(DATA / "labels" / "michigan-events.csv")
    assert set(marks["label"][marks["part"] == "main"]) == set(measure.TWELVE)
    for _, own in marks.groupby(["part", "label"]):
        assert len(own) == 6 and np.all(np.diff(own[["start", "end"]].to_numpy().ravel()) > 0)
    main, other = (set(SOUNDS["person"][SOUNDS["part"] == part]) for part in ("main", "other"))
    assert not main & other


@pytest.mark.parametrize("order", [4, 24, 40])
def test_a_stored_row_gives_back_the_coefficients(order):
    direct = [lpc(measure.frame(HEART, e.start, e.end), order)[1:] for e in HEART.events]
    stored = measure.coefficients(pd.DataFrame(measure._event_models(HEART)), order)
    assert stored == pytest.approx(np.array(direct), abs=0.01)


def test_an_order_that_was_not_stored_is_refused():
    with pytest.raises(PCGError, match="order 40"):
        measure.coefficients(SOUNDS, 40, "cut")


def test_misfit_is_zero_only_once_the_order_is_high_enough():
    ring = 0.9 ** np.arange(300) * np.sin(0.5 * np.arange(300))
    assert measure.misfit(ring, 2) < 1e-6 and measure.misfit(ring, 1) > 1


def test_the_halves_share_no_repetition():
    train, held_out = experiment.database_halves(SOUNDS, 0, 2)
    database = (SOUNDS["part"] == "main") & (SOUNDS["database"] == 0)
    assert sorted([*train, *held_out]) == list(np.flatnonzero(database))
    assert set(SOUNDS["label"][train].value_counts()) == {3}
    assert not np.array_equal(train, experiment.database_halves(SOUNDS, 0, 4)[0])


def test_marks_are_followed_through_an_uneven_rhythm():
    heart = simulate(add="S3", fs=2000, duration=12, noise="white", snr_db=25)
    truth = heart.intervals("S3")[:12]
    assert np.ptp(np.diff(truth[:, 0])) > 0.02
    found = _sounds.follow(loudness(heart.samples, 2000), truth[:3], 12)
    assert found[:, 0] == pytest.approx(truth[:, 0], abs=0.01)


def test_an_excerpt_is_six_beats_in_a_row():
    excerpts = SOUNDS.groupby("excerpt")
    assert set(excerpts.size()) == {6}
    assert (excerpts[["person", "label", "database"]].nunique() == 1).all(axis=None)
    beats = SOUNDS.groupby(["part", "label"])["start_ms"].diff().dropna()
    assert beats.between(650, 1050).all()


def test_two_runs_test_each_repetition_once_and_train_inside_its_database():
    train, test = experiment.database_halves(SOUNDS, 4, 0)
    assert set(SOUNDS["database"][np.r_[train, test]]) == {4} and not set(train) & set(test)
    answers = experiment.replicate(SOUNDS, replace(experiment.PRIMARY, classifier="constant"))
    assert sorted(answers.index) == list(np.flatnonzero(SOUNDS["part"] == "main"))
    assert experiment.rate(answers).value == pytest.approx(1 / 12)
    fixed = experiment.replicate(
        SOUNDS, replace(experiment.PRIMARY, classifier="constant"), redraw=False
    )
    assert set(fixed.index.value_counts()) == {2}


def test_the_best_run_is_picked_for_each_database_and_never_on_the_new_clips():
    rows = [(d, r, p) for d in (0, 1) for r in (0, 1) for p in ("main", "other", "other")]
    answers = pd.DataFrame(rows, columns=["database", "run", "part"])
    answers["right"] = (answers["database"] == answers["run"]) == (answers["part"] == "main")
    best = experiment.best_runs(answers)
    assert len(best) == 6 and best["run"].equals(best["database"])


def test_the_pieces_coefficients_ignore_gain_and_offset():
    pieces, models = measure.piece_coefficients(HEART.with_samples(5 * HEART.samples + 1))
    centred = HEART.with_samples(HEART.samples - HEART.samples.mean())
    direct = [lpc(measure.frame(centred, *piece), 24)[1:] for piece in pieces]
    assert len(pieces) > 4 and models == pytest.approx(np.array(direct), abs=1e-6)


def test_a_transfer_answers_only_on_the_names_that_it_learned():
    table = measured("lpc-simulated")[:96]
    X, known = pd.get_dummies(table["label"]).to_numpy(dtype=float), table["label"] != "S4"
    answers = beyond.transfer(table[known], X[known], table, X)
    assert len(answers) == known.sum() and answers["right"].all()


def test_no_tested_person_trains_or_stops_their_model(monkeypatch):
    table, fit, used = measured("lpc-circor"), experiment.fit, []

    def watched_fit(design, X, y, train, validation, seed):
        used.append([set(table["person"][rows]) for rows in (train, validation)])
        return fit(design, X, y, train, validation, seed)

    monkeypatch.setattr(_training, "fit", watched_fit)
    person = pd.factorize(table["person"])[0]
    X = 10.0 * person[:, None] + pd.factorize(table["label"])[0][:, None]
    answers = experiment.cross_validate(table, X, experiment.Design("nearest neighbour"))
    assert answers["right"].mean() < 0.5  # it would be perfect on anyone it had met
    assert len(used) == 5 and not any(train & validation for train, validation in used)


def test_telling_features_are_learned_and_a_missed_sound_counts_as_wrong():
    table = measured("lpc-simulated")[:120]
    X = pd.get_dummies(table["label"]).to_numpy(dtype=float, copy=True)
    X[7] = np.nan
    answers = experiment.cross_validate(table, X, experiment.Design())
    for column in ("right", "screened", "named"):
        assert np.flatnonzero(~answers[column]).tolist() == [7]


def test_place_sees_the_neighbours_and_not_the_label():
    envelope = np.zeros(4000)
    envelope[2400:2500] = 0.99  # 200 to 250 ms after the centre
    assert beyond.place(envelope, 1.0) == pytest.approx([-40] * 12 + [0] + [-40] * 3)
    second = HEART.events[1]
    alone = replace(HEART, events=(Event("S4", second.start, second.end),))
    assert _timing.event_timings(alone) == [_timing.event_timings(HEART)[1]]


def test_timings_and_models_describe_the_same_sounds():
    models, timing = measured("lpc-circor"), measured("lpc-circor-timing")
    assert models[["person", "label"]].equals(timing[["person", "label"]])
    assert models["cut_1"].isna().equals(timing["cut_ms"].isna())


def test_apply_is_the_same_at_any_gain_and_offset_and_cuts_alike_at_any_rate():
    heart = simulate(add="S3", fs=44100, duration=2)
    events = experiment.apply(heart)
    assert [e.start for e in events] == pytest.approx([e.start for e in heart.events], abs=0.02)
    assert {e.label for e in events} <= set(measure.TWELVE)
    assert experiment.apply(heart.with_samples(0.01 * heart.samples + 3)) == events
    slow = experiment.apply(heart.resample(1000))
    assert [e.end for e in slow] == pytest.approx([e.end for e in events], abs=0.002)


@pytest.mark.parametrize("samples", [np.zeros(8000), np.full(8000, 0.3), [0.0, 1.0]])
def test_apply_finds_nothing_in_silence_or_a_scrap(samples):
    assert experiment.apply(Recording(samples, 4000)) == ()


@pytest.mark.audio("michigan")
@pytest.mark.parametrize("label", ["S1", *measure.PATHOLOGICAL])
def test_which_repetitions_are_near_copies_as_the_chapter_says(label):
    marks = pd.read_csv(DATA / "labels" / "michigan-events.csv")
    own = marks[(marks["part"] == "main") & (marks["label"] == label)]
    clip = dataset("michigan").load(own["recording"].iloc[0]).crop(0, 8).resample(2000)
    frames = [measure.frame(clip, *span) for span in own[["start", "end"]].to_numpy()]
    frames = [frame / np.linalg.norm(frame) for frame in frames]
    likeness = np.median([np.correlate(a, b, "full").max() for a, b in combinations(frames, 2)])
    assert likeness > 0.95 if label in ("S1", "early systolic murmur") else likeness < 0.7


def test_the_littmann_marks_hold_six_successive_beats_of_each_sound():
    marks = pd.read_csv(DATA / "labels" / "littmann-events.csv")
    assert marks["label"].value_counts().to_dict() == dict.fromkeys(measure.TWELVE, 6)
    assert marks.groupby("label")["start"].diff().dropna().between(0.79, 0.82).all()
    assert list(marks["label"]) == list(LITTMANN["label"]) and LITTMANN["person"].nunique() == 10


def test_each_run_tests_its_own_half_with_three_of_every_sound():
    answers = experiment.repeat(LITTMANN, method="trivial")
    assert set(answers.groupby(["run", "label"]).size()) == {3}
    assert len({tuple(rows.index) for _, rows in answers.groupby("run")}) == 30
    assert answers["right"].mean() == pytest.approx(1 / 12)


@pytest.mark.parametrize("choice", [{"boundaries": "cut"}, {"window": "Hann"}, {"rate_hz": 8000}])
def test_a_reading_that_was_not_measured_is_refused(choice):
    with pytest.raises(PCGError, match="unknown"):
        experiment.repeat(LITTMANN, **choice)


def test_the_expected_best_is_the_mean_over_every_subset():
    scores = np.random.default_rng(0).integers(20, 30, 13) / 36
    for tries in (1, 3, 10):
        every = [max(some) for some in combinations(scores, tries)]
        assert _runs.expected_best(scores, tries) == pytest.approx(np.mean(every))
    assert _runs.best_run(pd.Series(scores)).value == pytest.approx(np.mean(every))


def test_the_interval_for_the_best_of_ten_mostly_covers_the_truth():
    draws = np.random.default_rng(0).binomial(36, 0.73, (20_000, 30)) / 36
    truth = draws[:, :10].max(axis=1).mean()
    found = [_runs.best_run(pd.Series(scores)) for scores in draws[:200]]
    assert np.mean([each.low <= truth <= each.high for each in found]) > 0.85


def test_an_interval_over_runs_stays_a_share():
    assert _runs.mean_run(pd.Series([1.0] * 29 + [0.9])).high == 1


@pytest.mark.parametrize(("claim", "clips"), [("new-clips", 5), ("other-library", 10)])
def test_a_question_about_clips_counts_clips(claim, clips):
    subject = paper("lpc-mlp")
    result = subject.run(subject.claim(claim), subject.read_tables(), method="trivial")
    assert result.rows["person"].nunique() == clips


@pytest.mark.parametrize("claim", ["screen", "overall", "new-clips"])
def test_options_that_are_no_longer_readings_are_still_taken(claim):
    subject = paper("lpc-mlp")
    old = {"reported_run": "the best of ten", "S3_and_S4": "pathological", "rate_hz": 4000}
    assert subject.run(subject.claim(claim), subject.read_tables(), old, "perfect").value == 1


@pytest.mark.audio("littmann")
def test_the_littmann_sounds_are_as_the_chapter_says():
    marks, copies = pd.read_csv(DATA / "labels" / "littmann-events.csv"), set()
    for (name, label), own in marks.groupby(["recording", "label"]):
        clip = dataset("littmann").load(name)
        power = np.abs(np.fft.rfft(clip.samples)) ** 2
        assert power[round(1000 * clip.duration) :].sum() < 1e-4 * power.sum()
        frames = [measure.frame(clip, *span) for span in own[["start", "end"]].to_numpy()]
        frames = [frame / np.linalg.norm(frame) for frame in frames]
        if min(np.correlate(a, b, "full").max() for a, b in combinations(frames, 2)) > 0.99:
            copies.add(label)
    assert copies == {"S1", "S2", "S3", "split S2"}


@pytest.mark.audio("littmann")
@pytest.mark.parametrize(
    ("start_ms", "end_ms", "low", "high"), [(10, -10, 0.40, 0.46), (-5, 5, 0.70, 0.75)]
)
def test_moved_marks_span_the_scores_that_the_chapter_gives(start_ms, end_ms, low, high):
    """The worst and the best of the nine ways in which the marks were moved."""
    marks = pd.read_csv(DATA / "labels" / "littmann-events.csv")
    clips = {name: dataset("littmann").load(name).resample(4000) for name in set(marks.recording)}
    spans = np.maximum(marks[["start", "end"]].to_numpy() + np.array([start_ms, end_ms]) / 1000, 0)
    frames = [measure.frame(clips[n], *at) for n, at in zip(marks.recording, spans, strict=True)]
    X = np.array([lpc(frame, measure.ORDER)[1:] for frame in frames])
    answers = experiment._thirty_runs(LITTMANN, X, replace(experiment.PRIMARY, scaling="none"))
    assert low < answers["right"].mean() < high
