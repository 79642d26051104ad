"""Rows to estimates: the experiment behind each claim in `claims.toml`, for any reading."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.decomposition import PCA
from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from pcglib.errors import Floats, PCGError, require_choice
from pcglib.evaluation import (
    Estimate,
    Folds,
    Rows,
    ScoredRows,
    Tables,
    auroc,
    auroc_by_person,
    balanced_accuracy,
    balanced_by_person,
    control_output,
    out_of_fold,
    person_folds,
    remember,
    scored_mean,
    wilson,
)
from pcglib.methods.mixture import MixtureClassifier
from pcglib.signals.recording import Recording

from ._per_class import MixturePerClass
from ._sizes import DRAWS, MEANINGS, SIZES, sizes_in_draws
from .measure import (
    CLIPS,
    DISEASES,
    EVERY_LINE,
    PATIENTS,
    has_disease,
    paper_sample,
    sound_features,
    three_classes,
)

_FoldOf = dict[str, int] | None
TABLE_2 = (({1: 68, 2: 32}, 1), ({2: 25, 3: 75}, 2), ({2: 83, 3: 17}, 2), ({1: 8, 2: 92}, 2))
"""The paper's table 2, as each row's percentages by model, and the model that it names."""
_PREFIXES = {
    "S1 and S2": ("S1_", "S2_"),
    "half beats": ("half1_", "half2_"),
    "whole recording": ("",),
}
_LINES = {
    "one, at -20 dB": ("centre_20", "width_20"),
    "one, at -10 dB": ("centre_10", "width_10"),
    "six, reduced to three": EVERY_LINE,
}
_NAMING = {"one a diagnosis": "matched", "named by majority": "majority"}
_ONE_EACH = ("one Gaussian a class", "fitted class by class")  # the second is its released name
_THREE_EACH = "three Gaussians a class"
_DRAWS = 20  # of the paper's sample, for a quick look; the claim has `DRAWS`
_CONTROL_DRAWS = 10  # enough, since a control's draws all agree
# Random starts of EM. Five times as many hardly raise the likelihood of three or four components.
_STARTS = 20


# Training


class MixtureReading(NamedTuple):
    """One way to read the paper. The defaults take it as written; chapter 8 has the rest.

    Examples
    --------
    >>> MixtureReading().columns
    ['S1_centre_20', 'S1_width_20', 'S2_centre_20', 'S2_width_20']
    """

    sounds: str = "S1 and S2"
    threshold_lines: str = "one, at -20 dB"
    scale: str = "hertz"
    components: str = "one a diagnosis"

    @property
    def columns(self) -> list[str]:
        """The columns of `sound_features` that it uses."""
        require_choice(self.sounds, _PREFIXES, "sounds")
        require_choice(self.threshold_lines, _LINES, "threshold_lines")
        return [p + name for p in _PREFIXES[self.sounds] for name in _LINES[self.threshold_lines]]

    def model(self) -> Pipeline:
        """A scikit-learn pipeline for those columns, not yet fitted."""
        require_choice(self.scale, ("hertz", "octaves"), "scale")
        require_choice(self.components, (*_NAMING, _THREE_EACH, *_ONE_EACH), "components")
        steps = [FunctionTransformer(np.log2)] if self.scale == "octaves" else []
        steps += [StandardScaler()]
        steps += [PCA(3, svd_solver="full")] if self.threshold_lines.startswith("six") else []
        if self.components == _THREE_EACH:
            return make_pipeline(*steps, MixturePerClass(3, guesses=_STARTS))
        if self.components in _ONE_EACH:
            return make_pipeline(*steps, QuadraticDiscriminantAnalysis(reg_param=1e-3))
        mixture = MixtureClassifier(naming=_NAMING[self.components], guesses=_STARTS)
        return make_pipeline(*steps, mixture)

    def points(self, table: pd.DataFrame) -> Floats:
        """Those columns of a table, in hertz: shape (recordings, columns)."""
        return table[self.columns].to_numpy()


_PRIMARY_READING = MixtureReading()


@remember
def fit_reading(table: pd.DataFrame, reading: MixtureReading = _PRIMARY_READING) -> Any:
    """A reading's model, fitted to the rows that have a single diagnosis."""
    single = table[~table["label"].str.contains("+", regex=False)]
    try:
        return reading.model().fit(reading.points(single), single["label"].to_numpy())
    except np.linalg.LinAlgError:
        raise PCGError("a diagnosis has too few different cases to fit a Gaussian") from None


def reading_posteriors(
    seen: pd.DataFrame, unseen: pd.DataFrame, reading: MixtureReading = _PRIMARY_READING
) -> pd.DataFrame:
    """Fit to one table and answer another: a column a diagnosis, indexed by person and label."""
    model, rows = fit_reading(seen, reading), pd.MultiIndex.from_frame(unseen[["person", "label"]])
    return pd.DataFrame(model.predict_proba(reading.points(unseen)), rows, model.classes_)


def folds(table: pd.DataFrame, unit: str = "person", *, count: int = 5) -> Folds:
    """Folds by `unit`. Patients with several diseases are dealt out as one class."""
    labels = table["label"].mask(table["label"].str.contains("+", regex=False), "several")
    return person_folds(labels.to_numpy(), table[unit].to_numpy(), folds=count)


@remember
def unseen_posteriors(
    table: pd.DataFrame, reading: MixtureReading = _PRIMARY_READING
) -> pd.DataFrame:
    """Each recording's `reading_posteriors`, over five folds by person."""

    def answer(seen: Rows, unseen: Rows) -> pd.DataFrame:
        return reading_posteriors(table.iloc[seen], table.iloc[unseen], reading)

    return out_of_fold(answer, folds(table)).fillna(0.0)


def sizes_by_draw(clips: pd.DataFrame, reading: MixtureReading = _PRIMARY_READING) -> pd.DataFrame:
    """The number of components that accuracy and BIC each select, in 20 of the paper's samples."""
    table = clips[["label", *reading.columns]]
    models = [fit_reading(paper_sample(table, seed), reading)[-1] for seed in range(_DRAWS)]
    return pd.DataFrame(
        {"accuracy": model.n_components_, "BIC": min(model.bic_, key=model.bic_.get)}
        for model in models
    )


# Scoring


def per_patient(posterior: pd.DataFrame) -> pd.DataFrame:
    """The mean posterior over each patient's recordings."""
    return posterior.groupby(level=["person", "label"]).mean()


def _fold_of(table: pd.DataFrame) -> dict[str, int]:
    """The fold in which `unseen_posteriors` tests each person."""
    people = table["person"].to_numpy()
    return {person: k for k, (_, test) in enumerate(folds(table)) for person in people[test]}


def _rows(posterior: pd.DataFrame, fold_of: _FoldOf, **columns: Any) -> pd.DataFrame:
    """Each posterior's person and label, its fold if it was held out, and these columns."""
    rows = posterior.index.to_frame(index=False).assign(**columns)
    return rows.assign(fold=rows["person"].map(fold_of)) if fold_of else rows


def _rate(rows: pd.DataFrame) -> ScoredRows:
    """How often there is a ``hit``, with one row for each person or draw."""
    return ScoredRows(rows, lambda some: wilson(int(some["hit"].sum()), len(some)))


def _recognition(posterior: pd.DataFrame, *, fold_of: _FoldOf = None) -> ScoredRows:
    """The balanced accuracy of the most probable diagnosis."""
    return ScoredRows(
        _rows(posterior, fold_of, answer=posterior.idxmax(axis=1).to_numpy()),
        lambda rows: balanced_by_person(rows["label"], rows["answer"], rows["person"]),
        lambda rows: balanced_accuracy(rows["label"].to_numpy(), rows["answer"].to_numpy()),
    )


def _recognition_by_group(posterior: pd.DataFrame, *, fold_of: _FoldOf = None) -> ScoredRows:
    """Balanced accuracy in which each group of near copies counts once, by its first clip."""
    return _recognition(posterior[~posterior.index.duplicated()], fold_of=fold_of)


_ONCE = "each group once"
_COUNTING = {_ONCE: _recognition_by_group, "every clip": _recognition}


def own_diseases_lead(has: NDArray[np.bool_], probabilities: NDArray[Any]) -> NDArray[np.bool_]:
    """Whether each of a patient's diseases is more probable than every disease they lack."""
    weakest_own = np.where(has, probabilities, np.inf).min(axis=-1)
    return weakest_own > np.where(has, -np.inf, probabilities).max(axis=-1)


def _names_all(posterior: pd.DataFrame, diseases: int, *, fold_of: _FoldOf = None) -> ScoredRows:
    """How often `own_diseases_lead`, among the patients who have this many diseases."""
    has = has_disease(posterior.index.get_level_values("label"))
    rows = _rows(posterior, fold_of, hit=own_diseases_lead(has, posterior[DISEASES].to_numpy()))
    return _rate(rows[has.sum(axis=1) == diseases])


def _split_marks_two(posterior: pd.DataFrame, *, fold_of: _FoldOf = None) -> ScoredRows:
    """The AUROC of the second-highest disease posterior, for two diseases against one."""
    count = has_disease(posterior.index.get_level_values("label")).sum(axis=1)
    runner_up = np.sort(posterior[DISEASES], axis=1)[:, -2]
    rows = _rows(posterior, fold_of, two=count == 2, score=runner_up)[np.isin(count, (1, 2))]
    if fold_of:  # a best shot mixes readings, whose posteriors share no scale
        within = rows.groupby("fold")["score"]
        rows = rows.assign(score=(within.rank() - 0.5) / within.transform("size"))
    return ScoredRows(
        rows,
        lambda some: auroc_by_person(some["two"], some["score"], some["person"]),
        lambda some: auroc(some["two"].to_numpy(), some["score"].to_numpy()),
    )


# The controls


def _cases(table: pd.DataFrame, method: str, reading: MixtureReading) -> pd.DataFrame:
    """A control keeps the mixture and swaps its features: a cluster a diagnosis, or one for all."""
    cases = three_classes(table)[["person", "label", *reading.columns]]
    points = reading.points(cases)
    alike = np.full(points.shape, 100.0)
    centres = alike * (1 + pd.factorize(cases["label"])[0][:, None])  # 100 Hz apart
    clusters = centres + np.random.default_rng(0).normal(0, 10, points.shape)
    points = control_output(method, points, truth=clusters, do_nothing=alike)
    return cases.assign(**dict(zip(reading.columns, points.T, strict=True)))


def _true_posteriors(table: pd.DataFrame) -> pd.DataFrame:
    has = table.set_index(["person", "label"], drop=False)["label"].str.get_dummies("+")
    return has.div(has.sum(axis=1), axis=0)  # even the truth must add up to one


def _constant_posteriors(table: pd.DataFrame) -> pd.DataFrame:
    truth = _true_posteriors(table)
    # Rounded, so that the last bit of a patient's mean cannot break a tie.
    return 0 * truth + (1024 * truth.mean()).round() / 1024


def _every_patient(tables: Tables, method: str, reading: MixtureReading) -> pd.DataFrame:
    """Each patient's posterior, however many diseases they have."""
    patients = tables[PATIENTS.name]
    if patients.loc[has_disease(patients["label"]).sum(axis=1) == 2, "person"].nunique() < 5:
        raise PCGError("it needs 5 people with two diseases, labelled as in AS+MR")
    mixture = partial(unseen_posteriors, reading=reading)
    answer = control_output(
        method, mixture, truth=_true_posteriors, do_nothing=_constant_posteriors
    )
    return per_patient(answer(patients[["person", "label", *reading.columns]]))


# The claims


def _selects_three(
    tables: Tables, method: str, meaning_of_accuracy: str, *, afresh: bool = False, **choices: str
) -> ScoredRows:
    require_choice(meaning_of_accuracy, MEANINGS, "meaning_of_accuracy")
    reading = MixtureReading(**choices)
    clips = _cases(tables[CLIPS.name], method, reading)
    # The stored draws are of the book's own clips, in hertz.
    if (
        afresh
        or reading.scale != "hertz"
        or not clips.equals(_cases(CLIPS.read(), "paper", reading))
    ):
        draws = control_output(method, DRAWS, truth=_CONTROL_DRAWS, do_nothing=_CONTROL_DRAWS)
        sizes = sizes_in_draws(clips, reading, range(draws))
    else:
        stored = SIZES.read().groupby(["sounds", "threshold_lines"])
        sizes = stored.get_group((reading.sounds, reading.threshold_lines))
    return _rate(pd.DataFrame({"person": sizes["draw"], "hit": sizes[meaning_of_accuracy] == 3}))


def _accuracy_on_new_clips(
    tables: Tables, method: str, how_to_count_copies: str = _ONCE, **choices: str
) -> ScoredRows:
    reading = MixtureReading(**choices)
    clips = _cases(tables[CLIPS.name], method, reading)
    posterior = unseen_posteriors(clips, reading)
    return _COUNTING[how_to_count_copies](posterior, fold_of=_fold_of(clips))


def _accuracy_on_fitted_clips(
    tables: Tables, method: str, how_to_count_copies: str = _ONCE, **choices: str
) -> ScoredRows:
    reading = MixtureReading(**choices)
    clips = _cases(tables[CLIPS.name], method, reading)
    if how_to_count_copies == _ONCE:  # the paper has one set of cases, so fit just those scored
        clips = clips.drop_duplicates("person")
    return _COUNTING[how_to_count_copies](reading_posteriors(clips, clips, reading))


def _accuracy_on_patients(tables: Tables, method: str, **choices: str) -> ScoredRows:
    reading = MixtureReading(**choices)
    patients = _cases(tables[PATIENTS.name], method, reading)
    posterior = per_patient(unseen_posteriors(patients, reading))
    rows = _rows(posterior, _fold_of(patients), answer=posterior.idxmax(axis=1).to_numpy())
    return scored_mean(rows["answer"] == rows["label"], rows["person"], fold=rows["fold"])


def _both_diseases_named(tables: Tables, method: str, **choices: str) -> ScoredRows:
    posterior = _every_patient(tables, method, MixtureReading(**choices))
    return _names_all(posterior, diseases=2, fold_of=_fold_of(tables[PATIENTS.name]))


def _auroc_of_split(tables: Tables, method: str, **choices: str) -> ScoredRows:
    posterior = _every_patient(tables, method, MixtureReading(**choices))
    return _split_marks_two(posterior, fold_of=_fold_of(tables[PATIENTS.name]))


def _consistent_rows_of_table_2(tables: Tables, method: str) -> Estimate:
    return Estimate.exact(sum(shares[named] == max(shares.values()) for shares, named in TABLE_2))


TABLES = (CLIPS, PATIENTS)
"""The tables that the claims read."""
EXPERIMENTS = {
    "three-components": _selects_three,
    "accurate-clips": _accuracy_on_new_clips,
    "fitted-clips": _accuracy_on_fitted_clips,
    "accurate-patients": _accuracy_on_patients,
    "names-both": _both_diseases_named,
    "splits": _auroc_of_split,
    "table-2": _consistent_rows_of_table_2,
}
"""The function for each claim's id."""
OWN_DATA_EXPERIMENTS = {"three-components": partial(_selects_three, afresh=True)}
"""The functions that take the place of those on a reader's folder."""


def apply(recording: Recording) -> dict[str, float]:
    """The paper's posteriors for AS, MR and normal, for one recording of any rate.

    This is the method as written, trained on the `yaseen` clips. It knows no other diagnosis, and
    chapter 8 shows that it does not carry over to another clinic: this is no diagnosis.

    Parameters
    ----------
    recording : Recording
        At least half a second of sound.

    Returns
    -------
    dict
        A probability for each of the three names. They add up to one.

    Examples
    --------
    >>> import pcglib
    >>> posterior = apply(pcglib.simulate("MR"))
    >>> list(posterior), round(sum(posterior.values()), 6)
    (['AS', 'MR', 'normal'], 1.0)
    """
    point = MixtureReading().points(pd.DataFrame([sound_features(recording)]))
    model = fit_reading(three_classes(CLIPS.read()))
    return dict(zip(model.classes_.tolist(), model.predict_proba(point)[0].tolist(), strict=True))
