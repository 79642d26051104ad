"""Audio to rows: each recording's wavelet cepstrum coefficients, under every reading.

The table `wcc-cepstra` holds 9 bands by 14 orders for each pooling and frame length.
`stored_inputs` reads one reading back, and `primary_inputs` measures a new recording.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import product

import numpy as np
import pandas as pd
import pywt
from scipy.fft import dct, irfft, rfft

from pcglib.errors import Floats, PCGError, require_choice
from pcglib.evaluation import Table, for_each_recording
from pcglib.methods.cepstrum import ENERGY_FLOOR, frame_cepstra, normalised_frames
from pcglib.methods.wavelet_denoising import wavelet_denoise
from pcglib.signals.datasets import dataset
from pcglib.signals.recording import Recording

RATE = 5000
"""The sampling rate of the paper's recordings, in hertz."""
COEFFICIENTS = 14
"""The orders that the paper keeps in each band (section 3), and its inputs (section 4)."""
_LEVELS = np.array([1, 2, 3, 4, 5, 6, 7, 8, 8])  # of each band; the last is the approximation

# The options in claims.toml, then our extensions. That file says why those are not readings.
_INPUTS = ("lowest orders", "one band", "mean of the bands", "all 126", "best 14")
_POOLINGS = {"mean": "mean", "mean size": "size", "mean from each S1": "s1"}  # and their columns
_FRAME_LENGTHS = (8192, 4096)


# One recording


def primary_inputs(recording: Recording) -> Floats:
    """The PNN's 14 inputs for one recording, by the paper as written.

    `stored_inputs` gives the same for the CirCor cohort, to the nearest tenth.

    Examples
    --------
    >>> import pcglib
    >>> primary_inputs(pcglib.simulate()).shape
    (14,)
    """
    return as_inputs(pooled_cepstra(recording))


def pooled_cepstra(
    recording: Recording, *, pooling: str = "mean", frame_length: int = 8192
) -> Floats:
    """Denoise, take `frame_cepstra` and pool the frames: shape (9 bands, 14 orders).

    The options are those of the claims file. As an extension, the pooling "mean from each S1"
    starts the frames at the recording's own marks.
    """
    return _pool(_denoised(recording), pooling, frame_length)


def as_inputs(cepstra: Floats, inputs: str = "lowest orders") -> Floats:
    """From (..., 9 bands, 14 orders) to (..., features). `inputs` is as for `stored_inputs`."""
    require_choice(inputs, _INPUTS, "inputs")
    if inputs == "lowest orders":  # order 0 of every band, then order 1 of the first five
        return np.concatenate([cepstra[..., 0], cepstra[..., :5, 1]], axis=-1)
    if inputs == "mean of the bands":  # the one reading in which equation 7's factor matters
        return np.mean(cepstra / np.sqrt(2.0**_LEVELS)[:, None], axis=-2)
    return cepstra.reshape(*cepstra.shape[:-2], -1)


def _denoised(recording: Recording) -> Recording:
    resampled = recording.resample(RATE)
    return resampled.with_samples(wavelet_denoise(resampled.samples))


def _pool(sound: Recording, pooling: str, length: int) -> Floats:
    require_choice(pooling, _POOLINGS, "pooling")
    pieces = [sound.samples]
    if pooling == "mean from each S1":
        starts = np.round(RATE * sound.intervals("S1")[:, 0]).astype(int)
        pieces = [sound.samples[i : i + length] for i in starts if i + length <= len(sound.samples)]
        if not pieces:
            raise PCGError("the recording has no marked S1 with a whole frame after it")
    cepstra = np.concatenate([frame_cepstra(piece, frame=length) for piece in pieces])
    return np.mean(np.abs(cepstra) if pooling == "mean size" else cepstra, axis=0)


# The table that the claims read

_STEPS = 10  # it holds whole tenths, which keeps it small


def _columns(pooling: str, length: int) -> list[str]:
    require_choice(pooling, _POOLINGS, "pooling")
    require_choice(length, _FRAME_LENGTHS, "frame length")
    places = np.ndindex(len(_LEVELS), COEFFICIENTS)
    return [f"{_POOLINGS[pooling]}_{length}_d{band + 1}_{order}" for band, order in places]


def _cepstra_row(recording: Recording, poolings: Iterable[str] = _POOLINGS) -> dict[str, int]:
    """One recording's coefficients under every reading, as `wcc-cepstra` holds them."""
    sound, row = _denoised(recording), dict[str, int]()
    for reading in product(poolings, _FRAME_LENGTHS):
        steps = np.round(_STEPS * _pool(sound, *reading)).astype(int)
        row |= zip(_columns(*reading), steps.ravel().tolist(), strict=True)
    return row


def _measure_cohort(row: Callable[[Recording], Mapping[str, float]]) -> pd.DataFrame:
    rows = pd.DataFrame(for_each_recording("circor", row))
    return dataset("circor").labels[["recording", "person", "label"]].join(rows)


CEPSTRA = Table(
    "wcc-cepstra",
    ("circor",),
    partial(_measure_cohort, _cepstra_row),
    parameters={
        "rate": RATE,
        "denoising": "coif5, 5 levels, soft universal threshold",
        "bands": "coif5, 8 levels; d1 is the highest",
        "columns": "pooling, frame length, band, order",
        "unit": 1 / _STEPS,
    },
    rtol=0,
    atol=1,
    each_recording=partial(_cepstra_row, poolings=("mean", "mean size")),  # these need no marks
)
"""The coefficients of each recording of the CirCor cohort. Read them with `stored_inputs`."""


def stored_inputs(
    table: pd.DataFrame,
    inputs: str = "lowest orders",
    *,
    pooling: str = "mean",
    frame_length: int = 8192,
) -> Floats:
    """The features under one reading, with a row for each row of the table `wcc-cepstra`.

    The options are those of the claims file, and three extensions of ours: the inputs "all 126"
    and "best 14", and the pooling "mean from each S1". "all 126" gives the 14 orders of each band
    in turn, the highest band first. So do "one band" and "best 14", where the training folds
    choose.

    Examples
    --------
    >>> import pcglib
    >>> stored_inputs(pcglib.measured("wcc-cepstra")).shape
    (370, 14)
    """
    values = table[_columns(pooling, frame_length)].to_numpy() / _STEPS
    return as_inputs(values.reshape(len(table), len(_LEVELS), COEFFICIENTS), inputs)


# A table that only the check page shows: the paper as written, with one smaller choice changed

_FRAME = _FRAME_LENGTHS[0]


def _printed_cepstra(frames: Floats) -> Floats:
    """Orders 0 and 1 by equation 7 as printed, which squares each product before it adds them."""
    power, orders = rfft(frames**2), []
    for band, level in enumerate(_LEVELS):
        unit = np.eye(1, _FRAME >> level)[0]
        halves = (unit, None) if band == 8 else (None, unit)  # the last band is the approximation
        wavelet = pywt.idwt(*halves, "coif5", "periodization")
        for _ in range(level - 1):
            wavelet = pywt.idwt(wavelet, None, "coif5", "periodization")
        energies = irfft(power * rfft(wavelet**2).conj())[:, :: 2**level]
        orders.append(dct(np.log(energies + ENERGY_FLOOR), norm="ortho")[:, :2])
    return np.stack(orders, axis=1)


def _variants_row(recording: Recording) -> dict[str, float]:
    """One recording's inputs under each variant, as `wcc-variants` holds them."""
    raw = recording.resample(RATE).samples
    sound = wavelet_denoise(raw)
    frames, by_rms = normalised_frames(sound, _FRAME), frame_cepstra(sound)
    # Dividing a frame by its RMS takes one number from every log energy, so only order 0 moves.
    by_rms[..., 0] -= np.outer(np.log(np.mean(frames**2, axis=1)), np.sqrt(_FRAME >> _LEVELS))
    variants = {
        "threshold": frame_cepstra(wavelet_denoise(raw, strength=4)),
        "rms": by_rms,
        "db4": frame_cepstra(sound, wavelet="db4"),
        "printed": _printed_cepstra(frames),
    }
    return {
        f"{name}_{i}": value
        for name, cepstra in variants.items()
        for i, value in enumerate(as_inputs(cepstra.mean(axis=0)).round(1))
    }


_VARIANTS = Table(
    "wcc-variants",
    ("circor",),
    partial(_measure_cohort, _variants_row),
    parameters={
        "threshold": "four times the universal threshold",
        "rms": "each frame scaled by its RMS",
        "db4": "the bands made with db4",
        "printed": "equation 7 as printed",
    },
    atol=0.11,  # the values are rounded to a tenth
)
TABLES = (_VARIANTS,)
"""The tables that a page shows and no claim reads."""
