"""In Jupyter, a stored picture with a button that fetches its recordings and draws it live."""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlsplit

import ipywidgets as widgets

from pcgbook.fetching._download import addresses, download
from pcgbook.fetching._recordings import Files, size_of, still_to_fetch
from pcgbook.fetching._servers import Servers
from pcglib.display._figures import png, render
from pcglib.display._output import Still
from pcglib.display._player import live_player, load_sounds
from pcglib.display._view import View
from pcglib.display._widget import _text
from pcglib.errors import PCGError


class FetchButton:
    """`box` shows `picture` until `files` are fetched, and then the figure and player of `draw`."""

    def __init__(
        self,
        files: Files,
        draw: Callable[[], View],
        *,
        picture: bytes,
        caption: str,
        live_caption: str,
    ) -> None:
        self._files, self._draw, self._live_caption = files, draw, live_caption
        unstretched = {"max_width": "min(100%, 760px)", "align_self": "flex-start"}
        self._image = widgets.Image(value=picture, format="png", layout=unstretched)
        self._caption = widgets.HTML(f"<em>{_text(caption)}</em>")
        self._button = widgets.Button(
            description="Fetch and listen", icon="download", layout={"width": "max-content"}
        )
        self._button.on_click(self._on_click)
        self._status = widgets.HTML()
        offer = [self._button, widgets.HTML(_text(_terms(files))), self._status]
        self.box = widgets.VBox([self._image, self._caption, *offer] if picture else offer)
        self.box.still = Still(caption, picture)

    def _on_click(self, _: Any) -> None:
        self._button.disabled = True
        failure = "The download failed"
        try:
            self._fetch()
            failure = "The recordings are here, but the figure cannot be drawn"
            self._go_live()
        except KeyboardInterrupt:
            self._say("Stopped. Press the button again to carry on.")
        except Exception as error:  # Jupyter would hide it in the log console
            self._say(f"{failure}: {error}")
        finally:
            self._button.disabled = False

    def _fetch(self) -> None:
        self._say("Fetching…")
        servers = Servers(tell=self._say)
        # Another figure's button may have fetched some of them since this one was shown.
        for source, missing in still_to_fetch(self._files).items():
            download(source, missing, servers=servers, retry="press the button")

    def _go_live(self) -> None:
        view, player = self._draw(), live_player()
        load_sounds(player, view.sounds)
        self._image.value = png(render(view.figure, view.source))
        self._caption.value = f"<em>{_text(self._live_caption)}</em>"
        self.box.children = [self._image, self._caption, player]

    def _say(self, words: str) -> None:
        self._status.value = f'<strong role="status">{_text(words)}</strong>'


def _terms(files: Files) -> str:
    """How much the button fetches, under which licence, and from where."""
    parts = [f"{size_of(own)} of {source.title}" for source, own in files.items()]
    licences = " ".join(f"{s.title}'s licence: {s.licence.partition(' (')[0]}." for s in files)
    try:
        hosts = dict.fromkeys(
            str(urlsplit(address).hostname)
            for source, own in files.items()
            for address in addresses(source, own[0])
        )
    except PCGError as error:
        return f"{error}."
    return (
        f"This downloads {' and '.join(parts)} from {' or '.join(hosts)}. {licences} "
        "For every page's recordings at once, run “pcg fetch book” in a terminal."
    )
