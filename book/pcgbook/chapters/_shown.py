"""Which real recordings the book's pages show."""

import tomllib

from pcgbook.chapters import real_data
from pcglib.signals.datasets import CATALOGUE


def menus() -> dict[str, dict[str, list[str]]]:
    """The recordings that widgets offer, by page and data set."""
    return tomllib.loads((CATALOGUE / "menus.toml").read_text("utf-8"))


def shown_recordings() -> list[tuple[str, str]]:
    """Each one's data set and name. A stored picture names the recordings that it is drawn from."""
    shown = {
        (name, recording)
        for picture in real_data._PICTURES.glob("*.png")
        for name, recording, *_ in real_data._about(picture)["recordings"]
    }
    for menu in menus().values():
        shown |= {(name, recording) for name, offered in menu.items() for recording in offered}
    return sorted(shown)
