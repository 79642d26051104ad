"""What `show`, `listen` and `explore` do for the site and for the committed notebooks."""

import html
from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure

from pcgbook.display._audio import players, sound_addresses
from pcgbook.display._fingerprint import fingerprint
from pcgbook.display._frames import frames_html
from pcgbook.display._narrow import image_html, render_for_site
from pcgbook.display._sounds import player_html
from pcglib.display._controls import Control
from pcglib.display._figures import WIDTH_INCHES, data_address, png, publish_picture, render
from pcglib.display._output import RUN_ALL, mode, publish
from pcglib.display._player import describe_sounds
from pcglib.display._view import Draw
from pcglib.signals.recording import Recording


def show(drawing: Figure, caption: str, source: str) -> None:
    if mode() == "site":
        picture, width = render_for_site(drawing, source)
        show_picture(png(picture), caption, width=width)
    else:
        show_picture(png(render(drawing, source)), caption, summary=fingerprint(drawing))


def show_picture(
    picture: bytes, caption: str, *, width: float = WIDTH_INCHES, summary: Sequence[str] = ()
) -> None:
    """Show a PNG file over its caption. `summary` is the fingerprint of its data."""
    if mode() == "site":
        image = image_html(data_address(picture, "image/png"), caption, width)
        words = f"<figcaption>{html.escape(caption)}</figcaption>"
        publish({"text/html": f'<figure class="pcg-figure">{image}{words}</figure>'})
    else:
        publish_picture(picture, caption, fingerprint=list(summary))


def listen(sounds: Mapping[str, Recording], words: str, *, marks: bool) -> None:
    if mode() == "site":
        publish({"text/html": player_html(sounds, marks=marks)})
    else:
        describe_sounds(sounds)  # refuses what a player would
        publish({"text/plain": f"{words} To listen, {RUN_ALL}."})


def plain_players(sounds: Mapping[str, Recording]) -> str:
    """For Jupyter with no anywidget, as in an environment that was made for release 0.1.0."""
    return players(sound_addresses(sounds, small=False))


def explore(draw: Draw, caption: str, controls: Mapping[str, Control]) -> None:
    if mode() == "site":
        publish({"text/html": frames_html(draw, caption, controls)})
    else:
        view = draw(**{name: c.values[c.start] for name, c in controls.items()})
        show(view.figure, caption, view.source)
        publish({"text/plain": f"{view.note}\nTo get the controls, {RUN_ALL}.".strip()})
