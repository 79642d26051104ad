"""A widget for the static site: frames drawn in advance, which `frames.js` swaps."""

import html
import io
import itertools
import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

from pcgbook.display._narrow import SITE_WIDTHS, image_html, render_narrow
from pcgbook.display._sounds import json_script, site_sounds
from pcglib.display._controls import Control, Slider, only_menus
from pcglib.display._figures import data_address
from pcglib.display._painter import Painter
from pcglib.display._view import Draw, PointedView, View

# Each frame costs about 0.1 s of the build and, with its sounds, up to 60 KB of the page.
MOST_FRAMES = 36
MOST_STOPS = 12
Setting = tuple[int, ...]


def _by_merit(control: Control) -> list[int]:
    """A control's positions, in the order that the site takes them."""
    every = range(len(control.values))
    if not isinstance(control, Slider):
        return sorted(every, key=lambda at: at not in control.kept)
    order = list(dict.fromkeys([*sorted(control.kept), every[0], every[-1]]))
    while len(order) < min(len(every), MOST_STOPS):
        order.append(max(every, key=lambda at: min(abs(at - taken) for taken in order)))
    return order


def plan(controls: Sequence[Control]) -> tuple[list[list[int]], list[Setting]]:
    """The positions that each control keeps, and the settings to draw: every combination.

    Each control has at least two positions and those that it asks to keep. Then the one with
    the fewest gains another, for as long as the settings stay within `MOST_FRAMES`.
    """
    orders = [_by_merit(control) for control in controls]
    counts = [min(max(len(c.kept), 2), len(c.values)) for c in controls]
    while growing := [
        i
        for i, count in enumerate(counts)
        if count < len(orders[i]) and math.prod(counts) // count * (count + 1) <= MOST_FRAMES
    ]:
        counts[min(growing, key=lambda i: (counts[i], len(orders[i])))] += 1
    stops = [sorted(order[:count]) for order, count in zip(orders, counts, strict=True)]
    return stops, list(itertools.product(*stops))


def _frames(
    draw: Draw, controls: Mapping[str, Control], stops: list[list[int]], width: float
) -> dict[str, Any] | None:
    """Every frame at this width, or nothing if one of them needs more room."""
    painter, frames = Painter(), {}
    files: dict[str, int] = {}  # frames often share a sound, so each file is stored once
    # A menu is likelier than a slider to change the layout, which the painter must then redo.
    menus = [not isinstance(control, Slider) for control in controls.values()]
    settings = itertools.product(*map(enumerate, stops))
    drawn = None
    for setting in sorted(settings, key=lambda each: list(itertools.compress(each, menus))):
        chosen = zip(controls.items(), setting, strict=True)
        view = draw(**{name: control.values[at] for (name, control), (_, at) in chosen})
        if not (isinstance(view, PointedView) and view.figure is drawn):
            picture, file = render_narrow(view.figure, view.source, width, painter), io.BytesIO()
            if picture is None:
                return None
            picture.save(file, "WEBP", quality=75, method=2)
            drawn = view.figure
        frames[",".join(str(stop) for stop, _ in setting)] = {
            "image": files.setdefault(data_address(file.getvalue(), "image/webp"), len(files)),
            "sounds": [
                sound | {"samples": files.setdefault(sound["samples"], len(files))}
                for sound in site_sounds(view.sounds)
            ],
            "note": view.note,
            "pointer": _pointer(view),
        }
    return {"frames": frames, "files": list(files)}


def _pointer(view: View) -> dict[str, str] | None:
    """Where the line goes, as CSS: from the top of the first axes to the foot of the last."""
    if not isinstance(view, PointedView):
        return None
    axes = view.figure.axes
    left = axes[0].transData.transform((view.pointer, 0))[0] / view.figure.bbox.width
    top, bottom = 1 - axes[0].get_position().y1, axes[-1].get_position().y0
    return {"left": f"{left:.2%}", "top": f"{top:.2%}", "bottom": f"{bottom:.2%}"}


def frames_html(draw: Draw, caption: str, controls: Mapping[str, Control]) -> str:
    stops, _ = plan(list(controls.values()))
    tries = ((_frames(draw, controls, stops, width), width) for width in SITE_WIDTHS)
    store, width = next((store, width) for store, width in tries if store)
    knobs = list(zip(controls.values(), stops, strict=True))
    first = store["frames"][",".join(str(kept.index(knob.start)) for knob, kept in knobs)]
    fewer = any(len(kept) < len(knob.values) for knob, kept in knobs)
    picture = image_html(store["files"][first["image"]], caption, width)
    note = f'<p class="pcg-note" aria-live="polite">{html.escape(first["note"])}</p>'
    return (
        '<figure class="pcg-widget tex2jax_ignore mathjax_ignore"><div class="pcg-controls">'
        + "".join(_input(knob, kept) for knob, kept in knobs)
        + f"</div>{note + picture if only_menus(controls.values()) else picture + note}"
        + '<div class="pcg-sounds"></div>'
        + f"<figcaption>{html.escape(caption)}{' Jupyter offers more settings.' * fewer}"
        + f"</figcaption>{json_script(store)}</figure>"
    )


def _input(control: Control, kept: list[int]) -> str:
    names, start = [control.names[at] for at in kept], kept.index(control.start)
    if isinstance(control, Slider):
        box = (
            f'<input type="range" min="0" max="{len(kept) - 1}" value="{start}" autocomplete="off" '
            f'data-names="{html.escape(json.dumps(names))}">'
            f"<output>{html.escape(names[start])}</output>"
        )
    else:
        options = "".join(
            f'<option value="{i}"{" selected" * (i == start)}>{html.escape(name)}</option>'
            for i, name in enumerate(names)
        )
        box = f'<select autocomplete="off">{options}</select>'
    return f"<label><span>{html.escape(control.label)}</span>{box}</label>"
