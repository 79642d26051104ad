"""The paper's own protocol, on the Littmann clips that it very probably used.

A row's `person` is its run: one draw of the noise and of the starting weights. In a
reader's folder, each recording gets one run, and people are counted.
"""

import zlib
from collections.abc import Callable, Iterable
from functools import partial
from itertools import product
from typing import Any

import joblib
import numpy as np
import pandas as pd

from pcglib.errors import PCGError
from pcglib.evaluation import Table
from pcglib.signals.datasets import dataset
from pcglib.signals.noise import add_noise
from pcglib.signals.recording import Recording

from ._clips import SECONDS
from ._filters import RATE, SETTLING
from ._readings import (
    DEFAULTS,
    LEARNING_RATES,
    OPTIONS,
    PAPER_LEVEL,
    SHAPES,
    control_outputs,
    filtered,
    hiss,
    learning_curves,
    scores,
)

RUNS = range(10)
S3_CLIP = "Heart-S3"
ABNORMAL_CLIPS = ("Heart-DiastolicRumble", "Heart-NormalSplitS1", "Heart-EjectionClick")
HEAVY_LEVEL = 0  # our "heavy noise", as an SNR in decibels
RANKING_LEVELS = (HEAVY_LEVEL, PAPER_LEVEL)
SWING_LEVELS = (6, 8)  # where the paper saw the fit of 200 inputs leap
LIGHTER_LEVELS = (5, 10, 15, 20)  # for the abnormal clips, whose level the paper does not give
HEARINGS = 2  # how often a practised network has heard the clip

Reading = dict[str, Any]


def _readings(*choices: str) -> list[Reading]:
    picks = product(*(OPTIONS[choice] for choice in choices))
    return [DEFAULTS | dict(zip(choices, picked, strict=True)) for picked in picks]


def _clip(name: str) -> Recording:
    return dataset("littmann").load(name).resample(RATE)


def seed_of(run: int, level: int) -> int:
    """Each level has new noise and new starting weights, which all the readings share."""
    return 100 * run + level


def _scored(
    sound: Recording, run: int, level: int, networks: Iterable[str], readings: list[Reading]
) -> list[dict[str, Any]]:
    """A row for each network under each reading, and one for each control."""
    clean, seed = sound.samples, seed_of(run, level)
    noisy = add_noise(sound, "white", snr_db=level, seed=seed).samples
    outputs = [(n, each, filtered(noisy, n, each, seed)) for each in readings for n in networks]
    outputs += [(name, {}, output) for name, output in control_outputs(clean, noisy).items()]
    rows = []
    for name, reading, output in outputs:
        found = scores(clean, noisy, output)
        if level == PAPER_LEVEL and name in ("network", "truth"):
            found |= hiss(clean, noisy, output)
        rows.append({"level": level, "method": name} | reading | found)
    return rows


def _s3_scores(run: int) -> pd.DataFrame:
    return _shape_scores(_clip(S3_CLIP), run)


def _shape_scores(sound: Recording, run: int) -> pd.DataFrame:
    readings = _readings("learning_rates", "output_unit", "scaling")
    networks = dict.fromkeys(RANKING_LEVELS, SHAPES)
    networks |= dict.fromkeys(SWING_LEVELS, ("network", "200 inputs"))
    rows = [row for each in networks.items() for row in _scored(sound, run, *each, readings)]
    return pd.DataFrame(rows).drop(columns="correlation")


def _abnormal_scores(run: int) -> pd.DataFrame:
    readings = {HEAVY_LEVEL: _readings("learning_rates")} | dict.fromkeys(
        LIGHTER_LEVELS, _readings()
    )
    rows = [
        {"recording": sound.name} | row
        for sound in map(_clip, ABNORMAL_CLIPS)
        for level, some in readings.items()
        for row in _scored(sound, run, level, ["network"], some)
    ]
    return pd.DataFrame(rows).filter(regex="^(?!hiss)")


def _s3_curves(run: int) -> pd.DataFrame:
    return _curves(_clip(S3_CLIP), run)


def _curves(sound: Recording, run: int) -> pd.DataFrame:
    """The practised network always has the default rates, so that the readings share a goal."""
    looped = Recording(np.tile(sound.samples, HEARINGS + 1), RATE)
    curves = partial(
        learning_curves,
        looped,
        [seed_of(run, HEAVY_LEVEL)],
        practice=HEARINGS * sound.duration,
        level=HEAVY_LEVEL,
    )
    parts = {name: curves(**rates) for name, rates in LEARNING_RATES.items()}
    return pd.concat(parts, names=["learning_rates"]).reset_index("learning_rates")


def _for_each_run(function: Callable[[int], pd.DataFrame]) -> pd.DataFrame:
    parts = joblib.Parallel(n_jobs=-1)(joblib.delayed(function)(run) for run in RUNS)
    rows = pd.concat(parts, keys=[f"run-{run}" for run in RUNS], names=["person"])
    return rows.reset_index("person").reset_index(drop=True)


def _one_run(function: Callable[[Recording, int], pd.DataFrame], recording: Recording) -> Any:
    """A reader's recording stands for the clean clip: its middle, or itself repeated if short."""
    samples, length = recording.resample(RATE).samples, SECONDS * RATE
    excerpt = np.resize(samples[max(len(samples) - length, 0) // 2 :], length)
    if np.ptp(excerpt[SETTLING:]) <= 1e-9 * np.ptp(samples):
        raise PCGError("its middle is silent")
    run = zlib.crc32(recording.samples.tobytes()) % 10**6  # so that no two share their noise
    return function(Recording(excerpt - excerpt.mean(), RATE), run)


def _table(
    name: str,
    function: Callable[[int], pd.DataFrame],
    strays: float,
    on_any_sound: Callable[[Recording, int], pd.DataFrame] | None = None,
    **parameters: Any,
) -> Table:
    shared = {"rate": RATE, "runs": len(RUNS), "learning_rates": LEARNING_RATES}
    return Table(
        name,
        ("littmann",),
        partial(_for_each_run, function),
        parameters=shared | parameters,
        atol=0.011,  # one step of the gain's last digit
        stray_share=strays,
        each_recording=on_any_sound and partial(_one_run, on_any_sound),
    )


# Unbounded rates amplify rounding: on other instructions, 4% to 9% of a table's rows differ.
S3_SCORES = _table(
    "littmann-denoising",
    _s3_scores,
    strays=0.1,
    on_any_sound=_shape_scores,
    clip=S3_CLIP,
    levels=RANKING_LEVELS + SWING_LEVELS,
)
S3_CURVES = _table(
    "littmann-adapting",
    _s3_curves,
    strays=0.2,
    on_any_sound=_curves,
    clip=S3_CLIP,
    hearings=HEARINGS,
)
ABNORMAL_SCORES = _table(
    "littmann-abnormal",
    _abnormal_scores,
    strays=0.1,
    clips=ABNORMAL_CLIPS,
    levels=(HEAVY_LEVEL, *LIGHTER_LEVELS),
)
