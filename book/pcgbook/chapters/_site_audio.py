"""Real sound on the site, with the notice that its licence asks for."""

from collections.abc import Iterable
from html import escape

from pcglib.signals.datasets import Dataset, dataset

_LICENCE = '<a href="https://opendatacommons.org/licenses/by/1-0/">ODC Attribution License</a>'


def notice_html(names: Iterable[str]) -> str:
    """Where these ODC-By data sets are from, and under what licence, each as a link."""
    sets = " and ".join(_linked(dataset(name)) for name in dict.fromkeys(names))
    return f'<p class="pcg-note"><small>Sound from {sets}, under the {_LICENCE}.</small></p>'


def _linked(source: Dataset) -> str:
    file = next(iter(source.files.values()))
    home = file.addresses[-1].removesuffix(file.path)  # the last address is the publisher's own
    authors = source.citation.split(",")[0]
    return f'<a href="{escape(home)}">{escape(source.title)}</a> ({escape(authors)})'
