"""Sound on the site: which may go there, its player, and the notice that its licence asks for."""

import json
from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

from pcglib.display._player import describe_sounds
from pcglib.signals.datasets import Dataset, all_datasets, dataset
from pcglib.signals.recording import Recording

_LICENCE = '<a href="https://opendatacommons.org/licenses/by/1-0/">ODC Attribution License</a>'


def may_go_on_site(source: str) -> bool:
    """Whether every data set that a recording's or a figure's `source` names is under ODC-By."""
    sets = [all_datasets().get(name.strip()) for name in source.split("+")]
    return all(each.licence.startswith("ODC-By") for each in sets if each)


def site_sounds(sounds: Mapping[str, Recording], *, marks: bool = True) -> list[dict[str, Any]]:
    """`describe_sounds`, less any that a site may not pass on."""
    allowed = {n: s for n, s in sounds.items() if may_go_on_site(getattr(s, "source", ""))}
    return describe_sounds(allowed, marks=marks)


def json_script(content: Any) -> str:
    """Data for the site's script, in an element that no text inside it can close."""
    text = json.dumps(content, separators=(",", ":")).replace("<", "\\u003c")
    return f'<script type="application/json">{text}</script>'


def player_html(sounds: Mapping[str, Recording], *, marks: bool = True) -> str:
    """A player for the site."""
    return f'<div class="pcg-listen">{json_script(site_sounds(sounds, marks=marks))}</div>'


def notice_html(names: Iterable[str]) -> str:
    """Where these ODC-By data sets are from, and under what licence, each as a link."""
    sets = " and ".join(_linked(dataset(name)) for name in dict.fromkeys(names))
    return f'<p class="pcg-note"><small>Sound from {sets}, under the {_LICENCE}.</small></p>'


def _linked(source: Dataset) -> str:
    file = next(iter(source.files.values()))
    home = file.addresses[-1].removesuffix(file.path)  # the last address is the publisher's own
    authors = source.citation.split(",")[0]
    return f'<a href="{escape(home)}">{escape(source.title)}</a> ({escape(authors)})'
