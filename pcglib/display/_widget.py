"""The book's one widget: live in Jupyter, and still moving on the static site."""

import html
from collections.abc import Mapping
from functools import partial
from typing import Any

from PIL.Image import Image

from pcglib._moved import stand_ins
from pcglib.display._controls import Choice, Control, Slider, only_menus
from pcglib.display._figures import png, render
from pcglib.display._output import Still, mode, publish
from pcglib.display._painter import Painter
from pcglib.display._player import live_player, load_sounds
from pcglib.display._view import Draw
from pcglib.errors import PCGError


def explore(draw: Draw, caption: str, /, **controls: Control) -> None:
    """Show `draw(**values)` under its controls, and draw it again whenever one moves.

    `draw` returns a `View`. Each keyword names one of its arguments and gives a `Slider` or a
    `Choice`. The caption is plain text, and is also the picture's alt text.
    """
    # A menu of recordings has one entry when there is no audio, and is then not worth showing.
    draw = partial(
        draw, **{name: c.values[0] for name, c in controls.items() if len(c.values) == 1}
    )
    controls = {name: c for name, c in controls.items() if len(c.values) > 1}
    if mode() == "live":
        publish(live_widget(draw, caption, controls))
    else:
        stand_ins().explore(draw, caption, controls)


def live_widget(draw: Draw, caption: str, controls: Mapping[str, Control]) -> Any:
    """Plain controls and an image. `interact` and `Output` would swallow errors in a build."""
    import ipywidgets as widgets

    inputs = {name: _input(control) for name, control in controls.items()}
    image = widgets.Image(format="png", layout={"max_width": "760px"}).add_class("pcg-frame")
    note, sounds, painter = widgets.HTML(), live_player(), Painter()

    def refresh() -> Image:
        view = draw(**{name: controls[name].values[box.index] for name, box in inputs.items()})
        picture = render(view.figure, view.source, painter)
        image.value = png(picture, small=False)
        note.value = _text(view.note)
        load_sounds(sounds, view.sounds)
        return picture

    def on_change(_: object) -> None:
        try:
            refresh()
        except Exception as error:  # Jupyter would hide it in the log console
            note.value = _text(f"This setting cannot be drawn: {error}")

    still = Still(caption, png(refresh()))
    for box in inputs.values():
        box.observe(on_change, "index")
    row = widgets.Box(list(inputs.values()), layout={"flex_flow": "row wrap", "max_width": "780px"})
    result = [note, image] if only_menus(controls.values()) else [image, note]
    whole = widgets.VBox([row, *result, sounds, widgets.HTML(f"<em>{_text(caption)}</em>")])
    whole.still = still
    return whole


def _text(words: str) -> str:
    style = "line-height:1.4;max-width:760px"
    return f'<div class="tex2jax_ignore" style="{style}">{html.escape(words)}</div>'


def _input(control: Control) -> Any:
    import ipywidgets as widgets

    common = {
        "options": control.names,
        "index": control.start,
        "description": control.label,
        "style": {"description_width": "initial"},
        "layout": {"width": "370px"},
    }
    if isinstance(control, Slider):
        # While Python is busy, the browser holds back all but the newest position.
        return widgets.SelectionSlider(continuous_update=True, **common)
    if isinstance(control, Choice):
        return widgets.Dropdown(**common)
    raise PCGError(f"a control must be a Slider or a Choice, not {type(control).__name__}")
