"""Rows to estimates: what the filter's scores say about each claim in `claims.toml`.

Nothing is trained here, since the filter learns as it runs. The tables hold the controls' scores
too: "truth" is the clean sound, "nothing" the noisy one, and "silence" an output of zeros.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from pcglib.evaluation import (
    UNBOUNDED,
    Estimate,
    ScoredRows,
    Table,
    Tables,
    by_person,
    control_output,
    mean_by_person,
    scored_mean,
)
from pcglib.methods.neural_filter import neural_denoise
from pcglib.signals.recording import Recording

from ._littmann import (
    ABNORMAL_SCORES,
    HEAVY_LEVEL,
    RANKING_LEVELS,
    S3_CURVES,
    S3_SCORES,
    SWING_LEVELS,
)
from .measure import (
    BLOCK,
    FEW_INPUTS,
    INPUTS,
    LAYERS,
    PAPER_LEVEL,
    RATE,
    READING_SCORES,
    under_reading,
)

_PAPER_SIZES = (100, 25, 10, 1)  # the paper's network, from inputs to output
_MULTIPLICATIONS_A_WEIGHT = 6  # forward, backward, gradient, its sign, the rate and the step


def average(values: pd.Series) -> Estimate:
    """The mean of one value a clip or run, with an interval that counts those."""
    known = values.dropna()
    return mean_by_person(known.to_numpy(), known.index, bounds=UNBOUNDED)


def lead_over_best(by_clip: pd.DataFrame, methods: Iterable[str]) -> Estimate:
    """The network's mean minus the best rival's. The best is picked anew in each resample."""
    rivals = by_clip[[name for name in methods if name != "network"]]
    return by_person(
        lambda ours, theirs: ours.mean() - theirs.mean(axis=0).max(),
        by_clip.index,
        by_clip["network"],
        rivals,
    )


def samples_to_adapt(curves: pd.DataFrame, *, within_db: float = 1.0) -> pd.Series:
    """For each clip or run, when the next second's error first nears a practised network's.

    A network that never does is given the first start that the curve is too short to test.
    """
    second, times = np.ones(RATE // BLOCK), {}
    for person, curve in curves.groupby("person"):
        new, practised = (np.convolve(curve[key], second, "valid") for key in ("new", "practised"))
        near = new <= practised * 10 ** (within_db / 10)
        times[person] = BLOCK * int(np.argmax([*near, True]))
    return pd.Series(times)


def _multiplications_a_second(sizes: Sequence[int]) -> int:
    """An upper count for a network with these layers, from inputs to output, at 2 kHz."""
    weights = sum((n + 1) * m for n, m in pairwise(sizes))
    return _MULTIPLICATIONS_A_WEIGHT * weights * RATE


def _mean(values: pd.Series) -> ScoredRows:
    """The mean of one value a run, or a clip."""
    return scored_mean(values, values.index, bounds=UNBOUNDED)


def _on_s3(tables: Tables, measure: str, **choices: Any) -> pd.DataFrame:
    return under_reading(tables[S3_SCORES.name], measure, **choices)


def _network(scores: pd.DataFrame, method: str) -> pd.Series:
    """The network's column of `scores`, or a control's in its place."""
    return control_output(
        method, scores["network"], truth=scores["truth"], do_nothing=scores["nothing"]
    )


def _within(low: float, high: float, estimate: Estimate) -> Estimate:
    return Estimate(*np.clip(estimate, low, high))


def _snr_gain(table: Table, level: int, tables: Tables, method: str, **choices: Any) -> ScoredRows:
    return _mean(_network(under_reading(tables[table.name], "gain", **choices).loc[level], method))


def _lead(ours: pd.Series, rivals: pd.DataFrame) -> ScoredRows:
    names = list(rivals)
    return ScoredRows(
        rivals.assign(network=ours).reset_index(),
        lambda rows: lead_over_best(rows.set_index("person"), names),
        lambda rows: rows["network"].mean() - rows[names].mean().max(),
    )


def _is_best(shapes: Iterable[str], tables: Tables, method: str, **choices: Any) -> ScoredRows:
    """The unfiltered sound is a rival too, so that the least harmful network cannot win.

    Its equal does not beat a method, so the trivial control is silence, which plainly loses.
    """
    gains = _on_s3(tables, "gain", **choices).loc[list(RANKING_LEVELS)].groupby("person").mean()
    ours = control_output(
        method, gains["network"], truth=gains["truth"], do_nothing=gains["silence"]
    )
    return _lead(ours, gains[[name for name in (*shapes, "nothing") if name != "network"]])


def _lead_over_fewer_inputs(tables: Tables, method: str, **choices: Any) -> ScoredRows:
    """In the trivial case, 100 inputs equal the better of the two smaller networks."""
    gains = _on_s3(tables, "gain", **choices).loc[HEAVY_LEVEL]
    rivals = gains[list(FEW_INPUTS)]
    equal = rivals[rivals.mean().idxmax()]
    ours = control_output(method, gains["network"], truth=gains["truth"], do_nothing=equal)
    return _lead(ours, rivals)


def _extra_swings(fits: pd.DataFrame, method: str) -> pd.Series:
    """A perfect case is flawless at 8 dB and silent at 6. The trivial one equals 100 inputs."""
    at_6, at_8 = (fits.loc[level] for level in SWING_LEVELS)
    usual = at_8["network"] - at_6["network"]
    swing = control_output(
        method,
        at_8["200 inputs"] - at_6["200 inputs"],
        truth=at_8["truth"] - at_6["silence"],
        do_nothing=usual,
    )
    return swing.abs() - usual.abs()


def _extra_swing(tables: Tables, method: str, **choices: Any) -> ScoredRows:
    return _mean(_extra_swings(_on_s3(tables, "fit", **choices), method))


def _one_layer_loss(tables: Tables, method: str, **choices: Any) -> ScoredRows:
    """A perfect case sets silence against the truth. In the trivial one, one layer equals two."""
    fits = _on_s3(tables, "fit", **choices).loc[HEAVY_LEVEL]
    one, two = control_output(
        method,
        (fits[["30 units", "60 units"]].min(axis=1), fits["network"]),
        truth=(fits["silence"], fits["truth"]),
        do_nothing=(fits["network"], fits["network"]),
    )
    # Negative where one layer is ahead, and zero where both have failed.
    loss = _mean(((two - one) / np.maximum(one, two)).fillna(0))
    return ScoredRows(loss.rows, lambda rows: _within(-1, 1, loss.score(rows)), loss.choose_by)


def _time_to_adapt(tables: Tables, method: str, learning_rates: str) -> ScoredRows:
    curves = tables[S3_CURVES.name]
    curves = curves[curves["learning_rates"] == learning_rates]
    curves = curves.groupby(["person", "sample"], as_index=False).mean(numeric_only=True)
    errors = control_output(method, curves["new"], truth=0.0, do_nothing=curves["nothing"])
    return _mean(samples_to_adapt(curves.assign(new=errors)))


def _least_abnormal_gain(tables: Tables, method: str, **choices: Any) -> ScoredRows:
    gains = [
        _network(under_reading(rows, "gain", **choices).loc[HEAVY_LEVEL], method)
        for _, rows in tables[ABNORMAL_SCORES.name].groupby("recording")
    ]
    return _mean(pd.concat(gains, axis=1).min(axis=1))


def _hiss_removed(tables: Tables, method: str, low_pass: str, **choices: Any) -> ScoredRows:
    """The controls stand in for the low-pass: one gives the truth, and one changes nothing."""
    before, after = (
        _on_s3(tables, measure, **choices).loc[PAPER_LEVEL]
        for measure in ("hiss", f"hiss after {low_pass}")
    )
    left = control_output(
        method, after["network"], truth=before["truth"], do_nothing=before["network"]
    )
    return _mean(before["network"] - left)


def _cost(tables: Tables, method: str) -> Estimate:
    """Millions of multiplications a second. An audit has no controls."""
    return Estimate.exact(_multiplications_a_second(_PAPER_SIZES) / 1e6)


TABLES = (S3_SCORES, S3_CURVES, ABNORMAL_SCORES, READING_SCORES)
"""The tables that the claims read."""
EXPERIMENTS: dict[str, Callable[..., Estimate]] = {
    "effective": partial(_snr_gain, S3_SCORES, PAPER_LEVEL),
    "heavy-noise": partial(_snr_gain, S3_SCORES, HEAVY_LEVEL),
    "inputs": partial(_is_best, tuple(INPUTS.values())),
    "unstable": _extra_swing,
    "layers": partial(_is_best, tuple(LAYERS.values())),
    "one-layer": _one_layer_loss,
    "adaptation": _time_to_adapt,
    "low-pass": _hiss_removed,
    "cheap": _cost,
    "few-inputs": _lead_over_fewer_inputs,
    "abnormal-sounds": _least_abnormal_gain,
    "other-clips": partial(_snr_gain, READING_SCORES, HEAVY_LEVEL),
}
"""The function behind each claim, by its id."""
OWN_DATA_EXPERIMENTS = {"abnormal-sounds": EXPERIMENTS["heavy-noise"]}
"""The functions that take the place of those on a reader's folder."""


def apply(recording: Recording) -> Recording:
    """The paper's filter on one recording of any rate and gain.

    The filter runs at 2 kHz, so nothing above 1 kHz is left. The result has the rate, length
    and events of the recording. Noise that does not fill that band, as in a recording made at
    a lower rate, can be predicted, and less of it is removed.

    Examples
    --------
    >>> import pcglib
    >>> from pcgbook.papers.nn_denoising import experiment
    >>> cleaned = experiment.apply(pcglib.simulate(fs=8000, duration=2, noise="white"))
    >>> cleaned.fs, cleaned.duration
    (8000, 2.0)
    """
    offset = recording.samples.mean()  # it would use up the network's range
    slow = recording.with_samples(recording.samples - offset).resample(RATE)
    output = slow.with_samples(neural_denoise(slow.samples)).resample(recording.fs).samples
    missing = max(len(recording.samples) - len(output), 0)
    return recording.with_samples(np.pad(output, (0, missing))[: len(recording.samples)] + offset)
