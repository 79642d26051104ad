"""The book's player: a waveform and a spectrogram to seek in, loop, slow down and switch."""

import base64
import zlib
from collections.abc import Mapping
from importlib.util import find_spec
from typing import Any

import numpy as np

from pcglib._moved import stand_ins
from pcglib.display._figures import COLOURS, describe_source, figure, png, waveform
from pcglib.display._output import Still, mode, publish
from pcglib.display._painter import Painter
from pcglib.errors import Floats, PCGError
from pcglib.signals.recording import Recording

PLAYBACK_RATE = 8000  # browsers refuse lower rates, and say nothing
_PEAK = 0.85 * 2048  # twelve bits, with a little room


def pack(samples: Floats) -> str:
    """Samples from -1 to 1 as short text. Unlike an MP3, it keeps the marks in step."""
    steps: Any = np.diff(np.round(samples * _PEAK), prepend=0).astype(np.int16)
    folded = ((steps << 1) ^ (steps >> 15)).astype("<u2")  # 0, -1, 1, -2... as 0, 1, 2, 3...
    low_bytes_first = folded.view(np.uint8).reshape(-1, 2).T.tobytes()
    packer = zlib.compressobj(strategy=zlib.Z_RLE)
    return base64.b64encode(packer.compress(low_bytes_first) + packer.flush()).decode()


def describe_sounds(sounds: Mapping[str, Recording], *, marks: bool = True) -> list[dict[str, Any]]:
    """What the player's JavaScript takes. The sounds share one gain, so they can be compared."""
    for name, sound in sounds.items():
        if not isinstance(sound, Recording):
            raise PCGError(
                f"the sound {name!r} must be a Recording, not {type(sound).__name__}; "
                "make one with pcglib.Recording(samples, fs)"
            )
    slower = [s.resample(PLAYBACK_RATE) if s.fs > PLAYBACK_RATE else s for s in sounds.values()]
    centred = [sound.samples - sound.samples.mean() for sound in slower]
    peak = max((np.abs(samples).max() for samples in centred), default=0) or 1
    return [
        {
            "name": str(name),
            "fs": float(sound.fs),
            "samples": pack(samples / peak),
            "marks": _marks(sound) if marks else [],
            "source": _source(sound),
        }
        for name, sound, samples in zip(sounds, slower, centred, strict=True)
    ]


def _marks(sound: Recording) -> list[list[Any]]:
    return [
        [e.family, round(e.start, 3), round(e.end, 3), COLOURS.get(e.family, COLOURS["extra"])]
        for e in sound.events
        if e.label not in ("systole", "diastole")
    ]


def _source(sound: Recording) -> str:
    try:
        return describe_source(sound.source)
    except PCGError:  # a reader may call a source anything
        return sound.source


def has_anywidget() -> bool:
    """An environment that was made for release 0.1.0 lacks it, and gets plain players."""
    return find_spec("anywidget") is not None


def live_player() -> Any:
    """An empty player for Jupyter, which `load_sounds` fills."""
    if not has_anywidget():
        import ipywidgets

        return ipywidgets.HTML()
    from pcglib.display._live import Player

    return Player()


def load_sounds(player: Any, sounds: Mapping[str, Recording], *, marks: bool = True) -> None:
    """Give a live player these sounds in place of those that it had."""
    if player.has_trait("sounds"):
        player.sounds = describe_sounds(sounds, marks=marks)
    else:
        player.value = stand_ins().plain_players(sounds)


def listen(sounds: Recording | Mapping[str, Recording], *, marks: bool = True) -> None:
    """Show a player for a recording, or for several by name, which it switches between.

    Click its picture to seek, and drag across it to loop. The known sounds are shaded, unless
    `marks` is false. Use headphones, or raise the pitch.
    """
    named = (
        sounds if isinstance(sounds, Mapping) else {getattr(sounds, "name", "") or "Sound": sounds}
    )
    words = f"A player for: {', '.join(map(str, named))}."
    if mode() != "live":
        return stand_ins().listen(named, words, marks=marks)
    player = live_player()
    load_sounds(player, named, marks=marks)
    player.still = Still(words, _thumbnail([*named.values()][0], marks) if named else b"")
    publish(player)


def _thumbnail(sound: Recording, marks: bool) -> bytes:
    drawing, axes = figure(height=1.3)
    waveform(axes, sound.crop(0, 10), events=marks)
    return png(Painter().paint(drawing, _source(sound)))
