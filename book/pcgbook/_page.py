"""What every report shares: one web page with its style and pictures inside it."""

import os
from html import escape
from pathlib import Path

from matplotlib.figure import Figure

from pcglib.display._figures import data_address, png
from pcglib.display._painter import Painter

_POLICY = "default-src 'none'; img-src data:; media-src data:; style-src 'unsafe-inline'"
_STYLE = """<style>
.pcg-report {max-width: 44rem; line-height: 1.5; overflow-wrap: anywhere}
.pcg-report h1 {font-size: 1.5em; line-height: 1.25}
.pcg-report h2 {font-size: 1.15em; margin: 1.6em 0 .5em; padding-top: .6em;
  border-top: 1px solid #8886}
.pcg-report h3 {font-size: 1.05em; margin: 1.8em 0 .5em}
.pcg-report figure {margin: 1em 0}
.pcg-report img {width: 100%; max-width: 40rem; height: auto}
.pcg-report figcaption, .pcg-report table {font-size: .9em}
.pcg-report figcaption {font-style: italic}
.pcg-report dl {display: grid; grid-template-columns: fit-content(40%) 1fr; gap: .3em 1em}
.pcg-report dt {font-weight: bold; overflow-wrap: normal}
.pcg-report dl dt, .pcg-report dl dd {width: auto; margin: 0}
.pcg-report table {border-collapse: collapse; overflow-wrap: normal}
.pcg-report td, .pcg-report th {padding: .3em; border-bottom: 1px solid #8886; vertical-align: top}
.pcg-report summary {cursor: pointer; padding: .3em 0}
.pcg-notice, .pcg-record {margin: 1em 0; padding: .4em .8em; border-left: 4px solid #D55E00;
  background: #8881}
.pcg-record {border-color: #0072B2}
.pcg-record p {margin: .3em 0}
@media (max-width: 30rem) {.pcg-report table {font-size: .75em}}
</style>"""
_WIDTH_INCHES, _DOTS_AN_INCH = 5.2, 160  # narrow, so that the labels can be read on a phone


def paragraph(words: str) -> str:
    return f"<p>{escape(words)}</p>" if words else ""


def picture(drawing: Figure, caption: str, stamp: str) -> str:
    """A figure over its caption. `stamp` says in a corner what the data are."""
    drawing.set_figwidth(_WIDTH_INCHES)
    drawing.set_dpi(_DOTS_AN_INCH)
    address = data_address(png(Painter().paint(drawing, stamp)), "image/png")
    words = escape(caption)
    return f'<figure><img alt="{words}" src="{address}"><figcaption>{words}</figcaption></figure>'


def styled(body: str) -> str:
    """A report as a piece of HTML, for a page or a widget."""
    return f'{_STYLE}<div class="pcg-report tex2jax_ignore mathjax_ignore">{body}</div>'


def whole_page(command: str, title: str, body: str) -> str:
    """The page that `command` writes. It has no script, and its policy forbids any request."""
    return (
        f'{_start(command)}<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title></head>\n"
        '<body style="font-family:system-ui,sans-serif;max-width:44rem;margin:auto;padding:1rem">'
        f"<main>{body}</main></body></html>\n"
    )


def is_free(page: Path, command: str) -> bool:
    """Whether nothing is there, or only an earlier page from the same command."""
    if page.is_symlink() or not page.is_file():
        return not os.path.lexists(page)
    start = _start(command).encode()
    with page.open("rb") as file:
        return file.read(len(start)) == start


def _start(command: str) -> str:
    """A page starts with exactly this, which is how we know that it is ours to replace."""
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">\n'
        f'<meta name="generator" content="{command}">\n'
    )
