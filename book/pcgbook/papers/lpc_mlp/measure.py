"""Audio to rows: the all-pole model of each labelled sound, and of the cutter's piece of it.

A table stores ``arctanh`` of each reflection coefficient, in whole thousandths. Unlike rounded
`a` coefficients, these always give a stable model, and the first p give the model of order p.
"""

import re
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from pcgbook.methods import event_cutter
from pcglib.errors import Floats, PCGError, require_choice
from pcglib.evaluation import Table
from pcglib.methods.linear_prediction import from_reflection, lpc, lpc_model
from pcglib.signals.recording import Event, Recording

from . import _sounds
from ._sounds import NORMAL, PATHOLOGICAL, RATE, RATES, TWELVE, boundaries
from ._timing import event_timings
from ._unmarked import PAUSE, found_events

__all__ = [
    "CIRCOR",
    "LITTMANN",
    "NORMAL",
    "ORDER",
    "PATHOLOGICAL",
    "RATE",
    "REPEATS",
    "TABLES",
    "TWELVE",
    "coefficients",
    "column",
    "frame",
    "misfit",
    "piece_coefficients",
]

ORDER = 24
"""The paper's order of linear prediction."""
_HIGHEST_ORDER = 40  # stored for labelled boundaries, so that higher orders can be tried
_MISFIT_ORDERS = (0, 10, ORDER)  # a flat line, the order used for speech, and the paper's
_VISIBLE_DB = 40
_MODEL = rf"(?!misfit).*_{ORDER}"  # the name of a column that ends a stored model


def frame(recording: Recording, start: float, end: float) -> Floats:
    """The samples from `start` to `end` in seconds."""
    return recording.samples[round(start * recording.fs) : round(end * recording.fs)]


def misfit(samples: Floats, order: int) -> float:
    """The root mean square gap in dB between a frame's spectrum and its model's.

    Only frequencies where the frame is within 40 dB of its peak count. Order 0 is a flat line.
    """
    size = max(1024, len(samples))
    power = np.abs(np.fft.rfft(samples, size)) ** 2 / len(samples)
    model = np.full(len(power), np.mean(samples**2))
    if order:
        fitted = lpc_model(samples, order)
        model = (fitted.gain / np.abs(np.fft.rfft(fitted.coefficients, size))) ** 2
    visible = power > power.max() / 10 ** (_VISIBLE_DB / 10)
    return float(np.sqrt(np.mean((10 * np.log10(power[visible] / model[visible])) ** 2)))


def piece_coefficients(recording: Recording) -> tuple[Floats, Floats]:
    """The cutter's pieces (n, 2), in seconds, and their ``a1`` to ``a24`` at 2 kHz (n, 24)."""
    sound = recording.resample(RATE)
    sound = sound.with_samples(sound.samples - sound.samples.mean())  # an offset is no sound
    pieces = event_cutter.cut_events(sound.samples, RATE)
    models = [lpc(frame(sound, *piece), ORDER)[1:] for piece in pieces]
    return pieces, np.reshape(models, (-1, ORDER))


def column(spans: str, rate_hz: int = RATE, window: str = "none") -> str:
    """The name of a reading's models in the table. `spans` is "labelled" or "cut"."""
    return spans + f"_{rate_hz}Hz" * (rate_hz != RATE) + "_hamming" * (window != "none")


def coefficients(table: pd.DataFrame, order: int = ORDER, reading: str = "labelled") -> Floats:
    """``a1`` to ``a_order`` of each sound: shape (sounds, order). NaN for a missed sound."""
    held = [name.removesuffix(f"_{ORDER}") for name in table if re.fullmatch(_MODEL, name)]
    require_choice(reading, held, "reading")
    if f"{reading}_{order}" not in table:
        raise PCGError(f"the table holds no model of order {order} for the reading {reading!r}")
    stored = table[[f"{reading}_{m}" for m in range(1, order + 1)]].to_numpy(dtype=float)
    return from_reflection(np.tanh(stored / 1000))[:, 1:]


def _stored_model(reading: str, samples: Floats, order: int = ORDER) -> dict[str, float]:
    """A frame's model as columns of a table, which `coefficients` reads."""
    values = np.round(1000 * np.arctanh(lpc_model(samples, order).reflection)).astype(int)
    return {f"{reading}_{m}": value for m, value in enumerate(values, start=1)}


def _event_models(recording: Recording) -> list[dict[str, Any]]:
    """For each event, its model, and that of the cutter's piece if there is one."""
    sound, rows = recording.resample(RATE), []
    for spans, overlap in boundaries(sound):
        row: dict[str, Any] = {"overlap_percent": round(100 * overlap)}
        for reading, span in spans.items():
            order = _HIGHEST_ORDER if reading == "labelled" else ORDER
            row |= _stored_model(reading, frame(sound, *span), order)
        rows.append(row)
    return rows


def _models_under_each_reading(
    versions: dict[int, Recording], events: tuple[Event, ...]
) -> list[dict[str, Any]]:
    """For each event, its timing, and its models and misfits at each rate and on each span."""
    sound = replace(versions[RATE], events=events)
    rows = event_timings(sound)
    for row, (spans, overlap) in zip(rows, boundaries(sound), strict=True):
        row["overlap_percent"] = round(100 * overlap)
        for (name, span), rate in product(spans.items(), versions):
            samples = frame(versions[rate], *span)
            row |= _stored_model(column(name, rate), samples)
            row |= _stored_model(column(name, rate, "Hamming"), samples * np.hamming(len(samples)))
            for order in _MISFIT_ORDERS:
                row[f"misfit_{column(name, rate)}_{order}"] = round(100 * misfit(samples, order))
    return rows


def _own_sounds(recording: Recording) -> list[dict[str, Any]]:
    """The same for a reader's recording: the sounds that they `marked`, and some that we find.

    The claims about the order read the part `main`, which is all but the pauses.
    """
    centred = recording.with_samples(recording.samples - recording.samples.mean())
    versions = {rate: _dithered(centred.resample(rate)) for rate in _sounds.LITTMANN_RATES}
    names = {name.casefold(): name for name in TWELVE}
    marked = [
        replace(event, label=names[event.label.casefold()])
        for event in recording.events
        if event.label.casefold() in names
    ]
    events = (*marked, *found_events(versions[RATE]))
    if not events:
        raise PCGError("no whole heartbeat was found in it")
    rows = _models_under_each_reading(versions, events)
    for number, (event, row) in enumerate(zip(events, rows, strict=True)):
        part = "other" if event.label == PAUSE else "main"
        row |= {"sound": event.label, "marked": number < len(marked), "part": part}
    return rows


def _dithered(sound: Recording) -> Recording:
    """With the faint noise of a 16-bit file, since digital silence has no all-pole model."""
    noise = np.random.default_rng(0).uniform(-0.5, 0.5, len(sound.samples))
    return sound.with_samples(sound.samples + noise * np.abs(sound.samples).max() / 2**15)


# Whole numbers can round the other way, and a cut between two equally quiet moments can move.
_table = partial(Table, digits=5, atol=2, stray_share=0.02)
_PARAMETERS = {
    "rate": RATE,
    "stored": "1000 arctanh(reflection coefficient)",
    "cutter_threshold": event_cutter.THRESHOLD,
}

_STORED = "1000 arctanh(reflection coefficient), and misfits in hundredths of a dB"

LITTMANN = _table(
    "lpc-littmann",
    ("littmann",),
    partial(_sounds.littmann_sounds, _models_under_each_reading),
    {
        "rates": _sounds.LITTMANN_RATES,
        "stored": _STORED,
        "cutter_threshold": event_cutter.THRESHOLD,
    },
    each_recording=_own_sounds,
)
"""Six repetitions of each of the twelve sounds, in what are very probably the paper's clips."""
REPEATS = _table(
    "lpc-repeats",
    ("michigan",),
    partial(_sounds.repeated_sounds, _models_under_each_reading),
    {
        "rates": RATES,
        "databases": _sounds.DATABASES,
        "stored": _STORED,
        "cutter_threshold": event_cutter.THRESHOLD,
    },
)
"""The Michigan clips, as six databases, each with six repetitions of every sound."""
CIRCOR = _table(
    "lpc-circor",
    ("circor",),
    partial(_sounds.circor_sounds, _event_models),
    _PARAMETERS | {"beats": _sounds.BEATS},
)
"""S1, systole and S2 in two beats of each child's recording."""
_SIMULATED = _table(
    "lpc-simulated",
    (),
    partial(_sounds.simulated_sounds, _event_models),
    _PARAMETERS | _sounds.SIMULATION | {"people": len(_sounds.SIMULATED_PEOPLE)},
)
TABLES = (_SIMULATED,)
"""The tables that a page shows and no claim reads."""
