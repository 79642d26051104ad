"""Choose one channel, by its name and then by its content, and decode it."""

from collections.abc import Sequence
from tempfile import TemporaryFile

import numpy as np

from pcglib.errors import Floats, PCGError
from pcglib.signals.reading import _limits as limits
from pcglib.signals.reading._content import is_plainly_sound, looks_like_ecg, sound_score
from pcglib.signals.reading._names import called, is_ecg, is_other_signal, likeliest
from pcglib.signals.reading._sound import Sound

Channel = int | str | None

_LONG_TABLE = 10_000_000
_EXCERPT_SECONDS, _EXCERPT_RATE = 30, 1000
_AS_GOOD_DB = 5


def candidates(names: Sequence[str], channel: Channel) -> list[int]:
    """The channel that was asked for; or with None, those whose names are likeliest."""
    if channel is None:
        return likeliest(list(names))
    if isinstance(channel, int | np.integer) and 0 <= channel < len(names):
        return [int(channel)]
    found = called(channel, list(names)) if isinstance(channel, str) else []
    if len(found) == 1:
        return found
    listed = f" ({', '.join(name or 'no name' for name in names)})" * any(names)
    problem = "more than one" if found else "no"
    raise PCGError(
        f"there is {problem} channel {channel!r}; it has {len(names)}{listed}, "
        "and they count from 0"
    )


def one_channel(sound: Sound, channel: Channel) -> tuple[Floats, int, str]:
    """One channel's samples, number and name.

    A first pass only measures, so memory holds one channel and never a refused file.
    """
    limits.check_channels(sound.channels)
    names = sound.names or [""] * sound.channels
    places = candidates(names, channel)
    length, loudness, excerpt, rate = _survey(sound)
    if length < limits.MIN_SECONDS * sound.fs - 1:
        noted = "".join(f" ({note})" for note in sound.notes)
        raise PCGError(
            f"it is too short to analyse: {length / sound.fs:.3g} s, where "
            f"{limits.MIN_SECONDS} s is the least; record ten seconds or more{noted}"
        )
    if len(places) > 1:
        scores = {place: sound_score(excerpt[place], rate) for place in places}
        places = [p for p in places if scores[p] >= max(scores.values()) - _AS_GOOD_DB]
    # Not simply the loudest: between near twins, a codec's rounding would decide.
    used = next(place for place in places if loudness[place] >= loudness[places].max() / 2)
    name = names[used]
    if channel is None and sound.channels > 1:
        sound.note(
            f"channel {used}{f' ({name})' * bool(name)} was used, of channels 0 to "
            f"{sound.channels - 1}; set channel (--channel on the command line) to choose another"
        )
    if (doubt := not_a_sound(name)) and not is_plainly_sound(excerpt[used], rate):
        cause = doubt.rpartition(";")[0]  # its remedy is for a file with no better channel
        chosen = f"{cause}; unless it is misnamed, the findings mean nothing"
        sound.note(doubt if channel is None else chosen)
    elif looks_like_ecg(excerpt[used], rate):
        sound.note("it looks like an ECG, not a sound; if so, the findings mean nothing")
    return _decode(sound, used, length), used, name


def not_a_sound(name: str) -> str:
    """What to tell the user of a channel whose name says that it is no sound; else nothing."""
    if is_ecg(name):
        return f"the channel {name!r} is an ECG, not a sound; save the microphone's channel too"
    if is_other_signal(name):
        return f"by its name, the channel {name!r} is not a heart sound; check what it holds"
    return ""


def _survey(sound: Sound) -> tuple[int, Floats, Floats, float]:
    """The length, each channel's loudness without its offset, and a thinned start with its rate."""
    length, energy = 0, np.zeros(sound.channels)
    stride, excerpt = max(1, int(sound.fs // _EXCERPT_RATE)), [np.empty((sound.channels, 0))]
    for block in sound.blocks():
        early = length < _EXCERPT_SECONDS * sound.fs
        if block.size and (early or sound.channels > 1):
            finite = np.ascontiguousarray(np.where(np.abs(block) < 1e50, block, 0))
            energy += finite.var(axis=1) * block.shape[1]
            excerpt += [finite[:, -length % stride :: stride].copy()] * early
        length += block.shape[1]
        limits.check_length(length, sound.fs)
    return length, np.sqrt(energy), np.hstack(excerpt), sound.fs / stride


def _decode(sound: Sound, channel: int, length: int) -> Floats:
    if sound.stored_as is not None and sound.channels > 1 and length > _LONG_TABLE:
        return _by_way_of_disk(sound, channel)
    samples, filled = np.empty(length), 0
    for block in sound.blocks():
        part = block[channel, : length - filled]  # a recorder may still be writing
        samples[filled : filled + len(part)] = part
        filled += len(part)
    return samples[:filled]


def _by_way_of_disk(sound: Sound, channel: int) -> Floats:
    """Let go of a long table of arrays before its one channel takes up memory too."""
    with TemporaryFile() as file:
        for block in sound.blocks():
            file.write(block[channel].tobytes())
        sound.blocks = lambda: iter(())
        samples = np.empty(file.tell() // 8)
        file.seek(0)
        file.readinto(samples.data)
    return samples
