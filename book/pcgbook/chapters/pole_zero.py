"""A filter whose poles and zeros the reader drags. `web/pole_zero.js` draws it and plays it."""

import html
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import signal

from pcgbook.display._sounds import json_script, may_go_on_site
from pcglib.display._figures import COLOURS, PALETTE, figure, png, render, show
from pcglib.display._output import RUN_ALL, Still, mode, publish
from pcglib.display._player import describe_sounds, has_anywidget
from pcglib.errors import PCGError
from pcglib.signals.recording import Recording

_Pairs = Sequence[tuple[float, float]]
_REACH = 1.2  # the largest radius that the plane shows
_MOST_SECONDS = 10  # the browser filters the whole sound again at each move


def explore_poles(
    sound: Recording, caption: str, *, poles: _Pairs = (), zeros: _Pairs = ()
) -> None:
    """Show poles and zeros to drag, with their filter's response and `sound` played through it.

    Each is `(radius, hertz)` and stands for a conjugate pair. Radii run from 0 to 1.2. The
    widget takes the first ten seconds of `sound`, at up to 8 kHz. An unstable filter is silent.
    """
    if isinstance(sound, Recording):
        sound = sound.crop(0, _MOST_SECONDS)
    (heard,) = describe_sounds({"Original": sound})
    fs = heard["fs"]
    poles, zeros = _checked(poles, "poles", fs), _checked(zeros, "zeros", fs)
    if not poles and not zeros:
        raise PCGError("there is nothing to drag: give poles or zeros, as in poles=[(0.9, 60)]")
    setup = {"sound": heard, "poles": poles, "zeros": zeros, "reach": _REACH}
    if mode() == "site" and may_go_on_site(sound.source):
        page = (
            f'<figure class="pcg-figure pcg-poles-host"><div>{json_script(setup)}</div>'
            f"<figcaption>{html.escape(caption)}</figcaption></figure>"
        )
        publish({"text/html": page})
    elif mode() == "live" and has_anywidget():
        from pcgbook.chapters._live import PoleZero

        widget = PoleZero(setup=setup, caption=caption)
        widget.still = Still(caption, png(render(_still(poles, zeros, fs), "example")))
        publish(widget)
    else:
        show(_still(poles, zeros, fs), caption, source="example")
        missing = "Install anywidget first. " if mode() == "live" else ""
        publish({"text/plain": f"{missing}To drag the poles and zeros, {RUN_ALL}."})


def _checked(pairs: _Pairs, name: str, fs: float) -> _Pairs:
    try:
        places = [(float(radius), float(hertz)) for radius, hertz in pairs]
    except (TypeError, ValueError):
        raise PCGError(f"{name} must be a list of (radius, hertz), such as [(0.9, 60)]") from None
    for radius, hertz in places:
        if not (0 <= radius <= _REACH and 0 <= hertz <= fs / 2):
            raise PCGError(
                f"{name} need a radius from 0 to {_REACH} and a frequency from 0 to "
                f"{fs / 2:g} Hz, not ({radius:g}, {hertz:g})"
            )
    return places


def _points(pairs: _Pairs, fs: float) -> Any:
    return np.array([r * np.exp(side * 2j * np.pi * f / fs) for r, f in pairs for side in (1, -1)])


def _uncancelled(pairs: _Pairs, others: _Pairs) -> _Pairs:
    """A zero cancels one pole that is in the very same place."""
    return list((Counter(pairs) - Counter(others)).elements())


def _still(poles: _Pairs, zeros: _Pairs, fs: float) -> Figure:
    p, z = _points(poles, fs), _points(zeros, fs)
    drawing, (plane, gain) = figure(1, 2, height=2.9, width_ratios=(1, 1.5))
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 200))
    plane.plot(circle.real, circle.imag, color=COLOURS["noise"])
    plane.plot(p.real, p.imag, "x", color=PALETTE[1], ms=8, mew=2, label="poles")
    plane.plot(z.real, z.imag, "o", color=PALETTE[0], ms=8, mew=2, mfc="none", label="zeros")
    plane.set(xlabel="Real part", ylabel="Imaginary part", aspect="equal")
    drawing.legend(loc="outside upper left", ncols=2)
    gain.set(xlabel="Frequency (Hz)", ylabel="Gain (dB)", xlim=(0, fs / 2), ylim=(-60, 60))
    poles, zeros = _uncancelled(poles, zeros), _uncancelled(zeros, poles)
    if all(radius < 1 for radius, _ in poles):
        p, z = _points(poles, fs), _points(zeros, fs)
        hertz, response = signal.freqz_zpk(z, p, 1, np.linspace(0, fs / 2, 501), fs=fs)
        gain.plot(hertz, 20 * np.log10(np.maximum(np.abs(response), 1e-3)), color=COLOURS["signal"])
    else:
        gain.set_title("Unstable: there is no steady response")
    return drawing
