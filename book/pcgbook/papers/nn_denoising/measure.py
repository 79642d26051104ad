"""Audio to rows: how the filter scores on teaching clips, with noise added.

The paper's claims read the three tables of the Littmann clips. The stress test reads
`denoising-readings`, of the Michigan clips. The pages also show `denoising-scores`, through
`per_clip`: it has rival filters and other kinds of noise.
"""

from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from pcglib.errors import PCGError, require_choice
from pcglib.evaluation import Table
from pcglib.signals.noise import add_noise
from pcglib.signals.recording import Recording

from ._clips import SECONDS, START, clip_seeds, clips, for_each_clip, scores_table
from ._filters import (
    BOTH,
    INPUTS,
    LAYERS,
    RATE,
    RATE_RULES,
    SETTLING,
    Plan,
    run_filters,
    trials,
    without_bass,
)
from ._readings import (
    BLOCK,
    DEFAULTS,
    LEARNING_RATES,
    OPTIONS,
    PAPER_LEVEL,
    SHAPES,
    control_outputs,
    filtered,
    hiss,
    scores,
)

__all__ = [
    "BLOCK",
    "BOTH",
    "FEW_INPUTS",
    "INPUTS",
    "LAYERS",
    "LEARNING_RATES",
    "NORMAL_CLIPS",
    "PAPER_LEVEL",
    "RATE",
    "READING_SCORES",
    "SETTLING",
    "SHAPE_LEVELS",
    "TABLES",
    "clips",
    "per_clip",
    "run_filters",
    "trials",
    "under_reading",
    "without_bass",
]

NORMAL_CLIPS = ("clip-01", "clip-03", "clip-05", "clip-14")
"""The Michigan clips that the paper would call normal. They hold nothing but S1, S2, S3 and S4."""
SHAPE_LEVELS = (0, 6, 8, PAPER_LEVEL)
"""The SNRs, in decibels, at which networks of different shapes filter those clips."""
FEW_INPUTS = ("25 inputs", "50 inputs")
"""The networks whose inputs the paper finds too few."""


# Filtering is costly, so each level of the Michigan table gets only the first few choices.
_CHOICES_AT = {0: 4, 5: 1, PAPER_LEVEL: 3}


def under_reading(
    rows: pd.DataFrame, measure: str = "fit", *, fit_formula: str = "power", **choices: Any
) -> pd.DataFrame:
    """One reading's scores from `littmann-denoising` or `denoising-readings`, with the controls.

    There is a row for each level and run or clip, and a column for each filter. `choices` are named
    as in the claims file, and any left out are the defaults of `pcglib.neural_denoise`. Only
    `denoising-readings` has the `fit_formula` "correlation", or a `prediction_delay` of 3.
    """
    for choice, option in choices.items():
        require_choice(choice, OPTIONS, "choice")
        require_choice(option, OPTIONS[choice], choice)
    require_choice(fit_formula, ("power", "amplitude", "correlation"), "fit_formula")
    settings = rows[list(DEFAULTS)]
    rows = rows[
        settings.eq(pd.Series(DEFAULTS | choices)).all(axis=1) | settings.isna().all(axis=1)
    ]
    if fit_formula == "amplitude":
        rows = rows.assign(fit=1 - np.sqrt(1 - rows["fit"]))
    elif fit_formula == "correlation":
        rows = rows.assign(fit=rows["correlation"] ** 2)
    return rows.groupby(["level", "person", "method"])[measure].mean().unstack()


def per_clip(
    scores: pd.DataFrame, measure: str = "gain", *, noise: str = "white", level: int | None = None
) -> pd.DataFrame:
    """A row a clip and a column a filter: the mean over seeds, and over levels if none is set."""
    rows = scores[scores["noise"] == noise]
    rows = rows if level is None else rows[rows["level"] == level]
    if rows.empty:
        raise PCGError(f"the table has no trials of {noise} noise at level {level}")
    return rows.groupby(["person", "method"])[measure].mean().unstack()


def _runs(level: int, normal: bool) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each network to try at this level, and the reading to try it under."""
    compared = normal and level in SHAPE_LEVELS
    free = list(OPTIONS)[: _CHOICES_AT.get(level, 1)]
    for picked in product(*(OPTIONS[choice] for choice in free)):
        reading = DEFAULTS | dict(zip(free, picked, strict=True))
        names: tuple[str, ...] = ("network",)
        if compared and reading == DEFAULTS | {"learning_rates": picked[0]}:
            names = SHAPES
        elif compared and level == 0:
            names += FEW_INPUTS
        yield from ((name, reading) for name in names)


def _score_readings(clip: Recording) -> pd.DataFrame:
    sound, rows = clip.crop(START, START + SECONDS).resample(RATE), []
    clean, normal = sound.samples, f"clip-{clip.name[:2]}" in NORMAL_CLIPS
    for level in sorted({*_CHOICES_AT, *(SHAPE_LEVELS if normal else ())}):
        seed = clip_seeds(clip)[0] + level  # each level has new noise and new starting weights
        noisy = add_noise(sound, "white", snr_db=level, seed=seed).samples
        outputs = [
            *(
                (name, each, filtered(noisy, name, each, seed))
                for name, each in _runs(level, normal)
            ),
            *((name, {}, output) for name, output in control_outputs(clean, noisy).items()),
        ]
        for name, reading, output in outputs:
            found = scores(clean, noisy, output)
            found |= hiss(clean, noisy, output) if level == PAPER_LEVEL else {}
            rows.append({"level": level, "method": name} | reading | found)
    return pd.DataFrame(rows)


READING_SCORES = Table(
    "denoising-readings",
    ("michigan",),
    partial(for_each_clip, _score_readings),
    parameters={"start_seconds": START, "seconds": SECONDS, "learning_rates": LEARNING_RATES},
    atol=0.011,
    stray_share=0.1,  # unbounded rates amplify rounding: on other instructions about 7% differ
)
"""The network's scores on the Michigan clips under each reading, with the controls' beside them."""

_BASELINES = ("nothing", "NLMS", "causal low-pass", "low-pass", "wavelet", BOTH)
_PLAN: Plan = {
    ("white", 0): (*SHAPES, *_BASELINES),
    ("white", 5): (*SHAPES, *_BASELINES),
    ("white", PAPER_LEVEL): (*SHAPES, *_BASELINES, *RATE_RULES),
    **{(noise, 5): ("network", "NLMS", "low-pass") for noise in ("pink", "mains", "breathing")},
}
_SCORES = scores_table("denoising-scores", _PLAN)
TABLES = (_SCORES,)
"""The tables that a page shows and no claim reads."""
