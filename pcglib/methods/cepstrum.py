"""Wavelet cepstrum coefficients (WCC), and mel-frequency cepstral coefficients (MFCC).

The wavelet cepstrum is from Xiong et al. (2019), doi:10.12677/hjbm.2019.91002.
"""

import numpy as np
import pywt
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike
from scipy.fft import dct, rfft, rfftfreq

from pcglib.errors import Floats, PCGError, as_signal, require_choice, require_positive
from pcglib.methods.wavelet_denoising import check_wavelet

READINGS = ("across bands", "within bands")
ENERGY_FLOOR = 1e-10  # of a frame whose peak is one; a denoised band can be exactly empty
_LEVELS, _WAVELET, _COEFFICIENTS = 8, "coif5", 14  # from Xiong et al.
_MEL_BREAK_HZ = 700  # the usual mel scale is proportional to log(1 + f / 700)


def normalised_frames(samples: ArrayLike, length: int) -> Floats:
    """Half-overlapping frames, each with zero mean and a peak of one. Flat ones are dropped."""
    if not isinstance(length, int | np.integer) or length < 2:
        raise PCGError(f"a frame must be a whole number of samples, two or more, not {length!r}")
    frames = sliding_window_view(as_signal(samples, at_least=length), length)[:: length // 2]
    frames = frames[np.ptp(frames, axis=1) > 0]
    if not len(frames):
        raise PCGError("samples is silent, so it has no cepstrum")
    frames = frames - frames.mean(axis=1, keepdims=True)
    return frames / np.abs(frames).max(axis=1, keepdims=True)


def _bands(samples: ArrayLike, frame: int, wavelet: str, levels: int) -> list[Floats]:
    """Each band's wavelet coefficients, with a row for each frame. The lowest band is first."""
    check_wavelet(wavelet, levels)
    approximation, details = normalised_frames(samples, frame), []
    if frame % 2**levels:
        raise PCGError(f"{levels} levels need a frame that is a multiple of {2**levels} samples")
    for _ in range(levels):
        approximation, detail = pywt.dwt(approximation, wavelet, mode="periodization")
        details.append(detail)
    return [approximation, *details[::-1]]


def frame_cepstra(
    samples: ArrayLike, *, frame: int = 8192, wavelet: str = "coif5", coefficients: int = 14
) -> Floats:
    """The wavelet cepstrum coefficients of each frame, by equation 8 of Xiong et al. (2019).

    Each normalised frame is split into nine bands. The DCT then runs along time, over the log
    energies of one band's wavelet coefficients. It is orthonormal, and equation 7's constant
    factor for each band is left out.

    Parameters
    ----------
    samples : array of shape (n,)
        Xiong et al. sample at 5 kHz. A sound shorter than a frame is repeated to fill one.
    frame : int
        Samples in a frame: a multiple of 256. Frames overlap by half.
    coefficients : int
        How many to keep in each band: at most ``frame / 256``, the length of the lowest.

    Returns
    -------
    array of shape (frames, 9, coefficients)
        The highest band is first, as in Xiong et al.

    Examples
    --------
    >>> import pcglib
    >>> frame_cepstra(pcglib.simulate(fs=5000, duration=5).samples).shape
    (5, 9, 14)
    """
    require_positive(frame, "frame")
    signal = as_signal(samples)
    bands = _bands(np.resize(signal, max(len(signal), int(frame))), frame, wavelet, _LEVELS)[::-1]
    most = frame // 2**_LEVELS
    if not isinstance(coefficients, int | np.integer) or not 0 < coefficients <= most:
        raise PCGError(f"this frame gives 1 to {most} coefficients, not {coefficients!r}")
    cepstra = [dct(np.log(band**2 + ENERGY_FLOOR), norm="ortho") for band in bands]
    return np.stack([each[:, :coefficients] for each in cepstra], axis=1)


def wavelet_cepstrum(
    samples: ArrayLike,
    *,
    reading: str = "across bands",
    frame: int = 1024,
    wavelet: str = "coif5",
    levels: int = 8,
    coefficients: int = 14,
) -> Floats:
    """One feature vector for a recording: the cepstrum of its wavelet bands' energies.

    Each frame is normalised and split into ``levels + 1`` bands, and each band is reduced to one
    energy. Xiong et al. (2019) do not reduce it: for their features, see `frame_cepstra`.

    Parameters
    ----------
    samples : array of shape (n,)
        Xiong et al. sample at 5 kHz.
    reading : {"across bands", "within bands"}
        The axis along which the DCT runs.
        Across: the DCT of a frame's log band energies. The result is each coefficient's mean
        over the frames, then each one's standard deviation, cut to `coefficients` values.
        Within: the DCT of each band's log energies over the frames. The result is the zeroth
        coefficient of every band, then the magnitude of the first, and so on, cut likewise.
    frame : int
        Samples in a frame: a multiple of ``2**levels``.

    Returns
    -------
    array of shape (coefficients,)

    Examples
    --------
    >>> import pcglib
    >>> pcglib.wavelet_cepstrum(pcglib.simulate(fs=5000).samples).shape
    (14,)
    """
    require_choice(reading, READINGS, "reading")
    require_positive(coefficients, "coefficients")
    energies = [np.sum(band**2, axis=1) for band in _bands(samples, frame, wavelet, levels)]
    logs = np.log(np.column_stack(energies) + ENERGY_FLOOR)  # frames by bands

    if reading == "across bands":
        cepstra = dct(logs, axis=1, norm="ortho")
        values = np.concatenate([cepstra.mean(axis=0), cepstra.std(axis=0)])
    else:
        # Scaled so that length does not matter. Later signs depend on when the recording began.
        cepstra = dct(logs, axis=0, norm="ortho") / np.sqrt(len(logs))
        values = np.concatenate([cepstra[0], np.abs(cepstra[1:]).ravel()])
    if coefficients > len(values):
        raise PCGError(f"this reading gives {len(values)} coefficients, not {coefficients}")
    return values[:coefficients]


def mel_cepstrum(
    samples: ArrayLike, fs: float, *, frame: int = 1024, filters: int = 26, top: float = 2000
) -> Floats:
    """The MFCCs of each normalised frame: shape (frames, filters), up to `top` hertz."""
    require_positive(fs, "fs")
    frames = normalised_frames(samples, frame)
    power = np.abs(rfft(frames * np.hamming(frame))) ** 2
    mels = np.linspace(0, np.log1p(min(top, fs / 2) / _MEL_BREAK_HZ), filters + 2)
    edges, hertz = _MEL_BREAK_HZ * np.expm1(mels), rfftfreq(frame, 1 / fs)
    bank = np.array([np.interp(hertz, edges[i : i + 3], (0, 1, 0)) for i in range(filters)])
    return dct(np.log(power @ bank.T + ENERGY_FLOOR), norm="ortho")
