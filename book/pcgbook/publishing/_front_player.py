"""The player on the site's front page: real hearts if they are on disk, or else simulated ones."""

from pathlib import Path

import numpy as np

from pcgbook.chapters.real_data import Real, _missing
from pcgbook.display._sounds import may_go_on_site, notice_html, player_html
from pcglib.signals.simulator import simulate

_FRONT_PLAYER = "<!-- On the site, a player goes here. -->"
# Chapter 1 shows the same two, so `pcg fetch book` gets them.
_CHILDREN = {
    "Healthy child": Real("circor", "50687_TV", 5.25, 10.25),
    "Child with a murmur": Real("circor", "49821_MV", 0.5, 5.5),
}


def add_front_player(page: Path) -> None:
    text = page.read_text("utf-8") if page.is_file() else ""
    if _FRONT_PLAYER in text:
        player = _real_player() or _simulated_player()
        page.write_text(text.replace(_FRONT_PLAYER, f"```{{raw}} html\n{player}\n```"), "utf-8")


def _real_player() -> str:
    sets = [real.dataset for real in _CHILDREN.values()]
    if _missing(_CHILDREN.values()) or not all(map(may_go_on_site, sets)):
        return ""
    clips = {name: real.load() for name, real in _CHILDREN.items()}
    # A player's sounds share one gain, but these two were recorded at different levels.
    level = {name: c.with_samples(c.samples / np.abs(c.samples).max()) for name, c in clips.items()}
    return player_html(level) + notice_html(sets)


def _simulated_player() -> str:
    hearts = {"Healthy": "normal", "Leaking valve": "MR"}
    player = player_html({name: simulate(kind, duration=6) for name, kind in hearts.items()})
    return f'{player}<p class="pcg-note"><small>These two hearts are simulated.</small></p>'
