"""The player on the site's front page."""

from pathlib import Path

from pcglib.display._player import player_html
from pcglib.signals.simulator import simulate

_FRONT_PLAYER = "<!-- On the site, a player goes here. -->"


def add_front_player(page: Path) -> None:
    text = page.read_text("utf-8") if page.is_file() else ""
    if _FRONT_PLAYER in text:
        hearts = {"Healthy": "normal", "Leaking valve": "MR"}
        player = player_html({name: simulate(kind, duration=6) for name, kind in hearts.items()})
        page.write_text(text.replace(_FRONT_PLAYER, f"```{{raw}} html\n{player}\n```"), "utf-8")
