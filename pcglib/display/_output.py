"""Where a notebook's output is going, and the one call that sends it there.

`PCG_DISPLAY` is set by `pcg`; a reader never needs it.

live    Jupyter: real widgets and sound.
site    the built book: frames drawn in advance, and sound.
still   the committed notebooks: one picture a widget, no sound.
store   as still, but the stored pictures of real recordings are drawn again.
"""

import base64
import html
import os
from typing import Any, NamedTuple

from pcglib.display._scripts import joined
from pcglib.errors import PCGError, require_choice

# One cell alone would fail on a new kernel, which knows none of the names above it.
RUN_ALL = "run the notebook from the top (Run > Run All Cells)"
_WIDGET = "application/vnd.jupyter.widget-view+json"


class Still(NamedTuple):
    """What stands in for a widget once its kernel has gone. Set it as the widget's `still`."""

    words: str = ""
    picture: bytes = b""  # a PNG file


def mode() -> str:
    chosen = os.environ.get("PCG_DISPLAY", "live")
    require_choice(chosen, ("live", "site", "still", "store"), "PCG_DISPLAY")
    return chosen


def publish(bundle: Any, metadata: dict[str, Any] | None = None) -> None:
    """Show one output: a live widget, or a dictionary with each of its media types."""
    try:
        from IPython.display import display
    except ImportError:
        raise PCGError("showing output needs Jupyter: install pcglib's extra `book`") from None
    if not hasattr(bundle, "model_id"):
        return display(bundle, metadata=metadata, raw=isinstance(bundle, dict))
    words, picture = getattr(bundle, "still", Still())
    words = f"{words} To get the controls back, {RUN_ALL}.".strip()
    encoded = base64.b64encode(picture).decode()
    # A viewer that runs no widgets, such as a code host, picks one of the other media types.
    view = {"version_major": 2, "version_minor": 0, "model_id": bundle.model_id}
    shown = {_WIDGET: view, "text/plain": words} | ({"image/png": encoded} if picture else {})
    own: Any = getattr(bundle, "_repr_mimebundle_", dict)()  # anywidget's has metadata for Colab
    display(shown, metadata=own[1] if isinstance(own, tuple) else {}, raw=True)
    display({"text/html": _still_html(words, encoded)}, raw=True)


def _still_html(words: str, encoded: str) -> str:
    """For a dead widget in JupyterLab. Whatever other viewers show in its place starts hidden."""
    hidden, text = 'style="display:none"', html.escape(words)
    image = f'<img {hidden} alt="" src="data:image/png;base64,{encoded}">' if encoded else ""
    box = f'<div class="pcg-still tex2jax_ignore mathjax_ignore" {"" if encoded else hidden}>'
    return f"<style>{joined('still.css')}</style>{box}{image}<p><em>{text}</em></p></div>"
