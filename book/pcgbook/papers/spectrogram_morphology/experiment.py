"""Rows to estimates: the experiment behind each claim in `claims.toml`, for any reading."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.tree import DecisionTreeClassifier

from pcglib.errors import PCGError
from pcglib.evaluation import (
    UNBOUNDED,
    Estimate,
    ScoredRows,
    Tables,
    auroc,
    auroc_by_person,
    balanced_by_person,
    control_output,
    evaluate,
    mean_by_person,
    scored_mean,
)
from pcglib.evaluation._reweighting import RATE, bounded_mean

from .measure import (
    EXTENTS,
    EXTRA_SOUNDS,
    SHORT_WINDOWS,
    SOUNDS,
    TEACHING,
    TEACHING_CLIPS,
    WINDOWS,
    label_scores,
    metronome_scores,
    reading_column,
    with_labels,
    with_murmurs,
)

_FEWEST_MARKED = 5  # people in a reader's folder

# Training and scoring


def _extents(
    table: pd.DataFrame, method: str, names: tuple[str, ...], **reading: Any
) -> pd.DataFrame:
    """Labelled clips with their `extent`. The do-nothing method sees a murmur in every one.

    A reader's table brings its own labels. Ours takes those of the data sets in `names`.
    """
    column = reading_column(**reading)
    if "label" in table:
        murmur = table["label"] != "normal"
        rows = table[["recording", "person", "label", column]]
        rows = rows.assign(murmur=murmur, diseased=murmur)
    else:
        rows = with_murmurs(table[["recording", column]], *names)
    extent = control_output(method, rows[column], truth=rows["murmur"].astype(int), do_nothing=1)
    return rows.assign(extent=extent)


def _decisions(
    tables: Tables,
    method: str,
    names: tuple[str, ...],
    smallest_murmur: str = "one pixel",
    **reading: Any,
) -> pd.DataFrame:
    """The same with `called`, the answer to "murmur or none?", and whether that is `right`.

    A `smallest_murmur` that is "learned" is our extension, and no reading of the paper.
    """
    rows = _extents(tables[EXTENTS.name], method, names, **reading)
    called = rows["extent"].to_numpy() > 0
    if smallest_murmur == "learned":
        stump = DecisionTreeClassifier(max_depth=1, class_weight="balanced")
        called = evaluate(stump, rows[["extent"]], rows["murmur"], rows["person"]).predictions
    return rows.assign(called=called, right=called == rows["murmur"])


def _sound_scores(tables: Tables, method: str, window: int = 128, **reading: Any) -> pd.DataFrame:
    """Each Michigan clip's row of `SOUNDS`. The do-nothing method is a metronome."""
    reading |= {"window": window}
    table = tables[SOUNDS.name]

    def method_scores() -> pd.DataFrame:
        return table[(table[list(reading)] == pd.Series(reading)).all(axis=1)]

    if "label" in getattr(table, "columns", ()):  # a reader's, with its controls' scores too
        if table["person"].nunique() < _FEWEST_MARKED:
            raise PCGError(
                f"it needs a file marks.csv that marks each S1 and S2 for two seconds in "
                f"{_FEWEST_MARKED} people. The folder has {table['person'].nunique()}"
            )
        truth, ticks = (table[table["control"] == name] for name in ("labels", "metronome"))
        return control_output(method, method_scores(), truth=truth, do_nothing=ticks)
    scores = control_output(method, method_scores, truth=label_scores, do_nothing=metronome_scores)
    return with_labels(scores(), "michigan")


def share_by_source(right: pd.Series, sources: pd.Series) -> Estimate:
    """The share of clips that are right, where all the clips of one source count as one."""
    shares = right.groupby(sources).mean()
    return mean_by_person(shares, shares.index, bounds=RATE)


def balanced_by_source(right: pd.Series, yes: pd.Series, sources: pd.Series) -> Estimate:
    """The mean of `share_by_source` over the clips that are `yes` and over the others.

    If there are clips of only one kind, the other kind scores nothing.
    """
    shares = right.groupby([yes, sources]).mean()
    kinds, people = (shares.index.get_level_values(level).to_numpy() for level in (0, 1))
    mean = bounded_mean(shares.to_numpy(), people, kinds, RATE)
    return Estimate(*(number * yes.nunique() / 2 for number in mean))


def balanced(rows: pd.DataFrame, called: ArrayLike) -> Estimate:
    """The mean of sensitivity and specificity, for one murmur decision a row."""
    return balanced_by_person(rows["diseased"], called, rows["person"])


def _by_source(right: pd.Series, group: pd.Series, sources: pd.Series) -> pd.DataFrame:
    """A row for each source, as a `person`, in each `group`. Its `value` is the share right."""
    shares = right.groupby([sources.rename("person"), group.rename("group")], sort=False).mean()
    return shares.rename("value").reset_index()


def _group_means(rows: pd.DataFrame) -> pd.Series:
    return rows.groupby("group")["value"].mean()


def _mean_of_two_groups(rows: pd.DataFrame) -> ScoredRows:
    """A group that is missing scores nothing."""
    return ScoredRows(
        rows,
        lambda some: balanced_by_source(some["value"], some["group"], some["person"]),
        lambda some: _group_means(some).sum() / 2,
    )


def _least_of_groups(rows: pd.DataFrame) -> ScoredRows:
    """It meets a lower bound if every group's rate does, and misses it if any group's does."""

    def least(some: pd.DataFrame) -> Estimate:
        groups = (group for _, group in some.groupby("group"))
        rates = [mean_by_person(group["value"], group["person"], bounds=RATE) for group in groups]
        return Estimate(*np.min(rates, axis=0).tolist())

    return ScoredRows(rows, least, lambda some: _group_means(some).min())


def _auroc_by_source(clips: pd.DataFrame) -> ScoredRows:
    """A best shot mixes readings whose extents differ in scale, so each gives its ranks."""
    sources = clips.groupby("person")[["murmur", "extent"]].mean()
    rows = pd.DataFrame({"murmur": sources["murmur"] > 0, "rank": sources["extent"].rank()})
    return ScoredRows(
        rows.reset_index(),
        lambda some: auroc_by_person(some["murmur"], some["rank"], some["person"]),
        lambda some: auroc(some["murmur"].to_numpy(), some["rank"].to_numpy()),
    )


def _f1(tables: Tables, method: str, **reading: Any) -> pd.DataFrame:
    """Each Michigan clip's F1 for S1 and S2, as its `value`."""
    rows = _sound_scores(tables, method, timing_image="heart sounds", **reading)
    f1 = 2 * rows["found"] / (2 * rows["found"] + rows["missed"] + rows["false"])
    return rows[["person"]].assign(value=f1)


# The claims


def _accuracy_on_teaching_clips(tables: Tables, method: str, **choices: Any) -> ScoredRows:
    rows = _decisions(tables, method, TEACHING, **choices)
    return _mean_of_two_groups(_by_source(rows["right"], rows["murmur"], rows["person"]))


def _five_cases_right(tables: Tables, method: str, **choices: Any) -> Estimate:
    """The count on our five stand-ins. It decides no claim, since they are not the paper's."""
    clips = _decisions(tables, method, TEACHING, **choices)
    five = clips[clips["recording"].isin(TEACHING_CLIPS.values())]
    return Estimate.exact(five["right"].sum())


def _no_murmur_if_normal(tables: Tables, method: str, **choices: Any) -> ScoredRows:
    """Specificity, or sensitivity if that is less, so that finding nothing cannot pass."""
    rows = _decisions(tables, method, TEACHING, **choices)
    rows = rows[~rows["label"].isin(EXTRA_SOUNDS)]
    return _least_of_groups(_by_source(rows["right"], rows["murmur"], rows["person"]))


def _auroc_of_disease(label: str, tables: Tables, method: str, **reading: Any) -> ScoredRows:
    rows = _extents(tables[EXTENTS.name], method, TEACHING, **reading)
    return _auroc_by_source(rows[(rows["label"] == label) | ~rows["murmur"]])


def _f1_of_sounds(tables: Tables, method: str, **reading: Any) -> ScoredRows:
    rows = _f1(tables, method, **reading)
    return scored_mean(rows["value"], rows["person"], bounds=RATE)


def _ms_per_found_sound(
    total: str, tables: Tables, method: str, **reading: Any
) -> ScoredRows | None:
    """The mean over the clips of a `total`, which is a formula of the table's columns."""
    rows = _sound_scores(tables, method, **reading).query("found > 0")
    if rows["person"].nunique() < 2:
        return None
    return scored_mean(rows.eval(total) / rows["found"], rows["person"], bounds=UNBOUNDED)


def _windows_agree(
    tables: Tables, method: str, fft_length: int, fft_of_short_windows: str, **reading: Any
) -> ScoredRows:
    table, answers = tables[EXTENTS.name].merge(tables[SHORT_WINDOWS.name]), {}
    for window in WINDOWS:
        length = fft_length if fft_of_short_windows == "unchanged" else fft_length * window // 128
        rows = _extents(table, method, TEACHING, fft_length=length, window=window, **reading)
        answers[window] = rows["extent"] > 0
    same = pd.DataFrame(answers).sum(axis=1).isin([0, len(WINDOWS)])
    return _mean_of_two_groups(_by_source(same, answers[128], rows["person"]))


def _accuracy_in_children(tables: Tables, method: str, **choices: Any) -> ScoredRows:
    rows = _decisions(tables, method, ("circor",), **choices)
    return ScoredRows(
        rows[["person", "diseased", "called", "right"]],
        lambda some: balanced(some, some["called"]),
        lambda some: some.groupby("diseased")["right"].mean().mean(),
    )


def _auroc_in_patients_with_ar(tables: Tables, method: str, **reading: Any) -> ScoredRows:
    rows = _extents(tables[EXTENTS.name], method, ("bmd-hs",), **reading)
    return _auroc_by_source(rows[(rows["AR"] == 1) | ~rows["murmur"]])


def _f1_at_short_windows(tables: Tables, method: str, **reading: Any) -> ScoredRows:
    each = [_f1(tables, method, window=n, **reading).assign(group=n) for n in list(WINDOWS)[1:]]
    return _least_of_groups(pd.concat(each, ignore_index=True))


TABLES = (EXTENTS, SHORT_WINDOWS, SOUNDS)
"""The tables that the claims read."""
EXPERIMENTS = {
    "teaching-clips": _accuracy_on_teaching_clips,
    "five-cases": _five_cases_right,
    "normal": _no_murmur_if_normal,
    "aortic-stenosis": partial(_auroc_of_disease, "AS"),
    "mitral-stenosis": partial(_auroc_of_disease, "MS"),
    "mitral-regurgitation": partial(_auroc_of_disease, "MR"),
    "sounds": _f1_of_sounds,
    "fine-timing": partial(_ms_per_found_sound, "edge_ms", timing_image="fine timing"),
    "durations": partial(_ms_per_found_sound, "guess_ms - duration_ms"),
    "windows-murmur": _windows_agree,
    "detection": _accuracy_in_children,
    "aortic-regurgitation": _auroc_in_patients_with_ar,
    "windows-sounds": _f1_at_short_windows,
}
"""The function for each claim's id."""
OWN_DATA_EXPERIMENTS = {"aortic-regurgitation": partial(_auroc_of_disease, "AR")}
"""The functions that take the place of those on a reader's folder."""
