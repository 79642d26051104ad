"""Plain audio elements, for a page that may hold no script."""

import html
import io
from collections.abc import Mapping

import numpy as np
import soundfile

from pcglib.display._figures import data_address
from pcglib.display._player import PLAYBACK_RATE
from pcglib.signals.recording import Recording

_MP3 = {"format": "MP3", "bitrate_mode": "CONSTANT", "compression_level": 0.6}


def sound_addresses(sounds: Mapping[str, Recording], *, small: bool = True) -> dict[str, str]:
    """Each recording in a data address: a small MP3, or else a WAV, which is quick to make.

    They share one gain, so they can be compared.
    """
    media_type, options = ("audio/mpeg", _MP3) if small else ("audio/wav", {"format": "WAV"})
    resampled = {name: sound.resample(PLAYBACK_RATE).samples for name, sound in sounds.items()}
    peak = max((np.abs(samples).max() for samples in resampled.values()), default=0) or 1
    addresses = {}
    for name, samples in resampled.items():
        file = io.BytesIO()
        soundfile.write(file, 0.85 * samples / peak, PLAYBACK_RATE, **options)
        addresses[name] = data_address(file.getvalue(), media_type)
    return addresses


def players(addresses: Mapping[str, str]) -> str:
    """HTML for a row of named players."""
    boxes = "".join(
        f'<div style="max-width:100%"><div>{html.escape(name)}</div><audio controls '
        f'style="width:230px;max-width:100%;height:36px" aria-label="{html.escape(name)}" '
        f'src="{address}"></audio></div>'
        for name, address in addresses.items()
    )
    style = "display:flex;flex-wrap:wrap;gap:0.3em 1em"
    return f'<div class="pcg-sounds tex2jax_ignore" style="{style}">{boxes}</div>'
