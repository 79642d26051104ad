"""The book's one figure style."""

import base64
import html
import io
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.rcsetup import cycler
from PIL import Image

from pcglib._moved import stand_ins
from pcglib.display._output import mode, publish
from pcglib.display._painter import Painter
from pcglib.errors import require_choice
from pcglib.signals.datasets import all_datasets
from pcglib.signals.recording import Event, Recording

PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#333333", "#999999")
"""Okabe and Ito's colours, which stay apart under the common kinds of colour blindness."""
BLUE, VERMILION, GREEN, PINK, ORANGE, SKY, INK, GREY = PALETTE
COLOURS = {
    "S1": BLUE,
    "S2": GREEN,
    "murmur": VERMILION,
    "extra": PINK,  # S3, S4, clicks and snaps
    "signal": INK,
    "noise": GREY,
    "normal": SKY,
    "abnormal": VERMILION,
    "paper": ORANGE,
    "ours": BLUE,
}
"""The fixed colour of each thing that the book draws, such as "S1", "murmur" or "paper"."""
WIDTH_INCHES = 7.6
_STYLE: dict[Any, Any] = {
    "figure.dpi": 100,
    "figure.facecolor": "white",
    "font.size": 10,
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=PALETTE),
    "lines.linewidth": 1.4,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "image.cmap": "cividis",
}
_STAMP_INCHES = 0.18
_SOURCES = {
    "simulated": "Simulated data",
    "diagram": "",
    "example": "Made-up example",
    "paper": "The paper's figures",
    "yours": "Your recording",
}


def figure(
    rows: int = 1, columns: int = 1, *, height: float = 2.8, **options: Any
) -> tuple[Figure, Any]:
    """A figure of the book's width and its axes. `options` are those of `Figure.subplots`."""
    matplotlib.rcParams.update(_STYLE)
    drawing = Figure(figsize=(WIDTH_INCHES, height + _STAMP_INCHES))
    strip = _STAMP_INCHES / (height + _STAMP_INCHES)
    drawing.set_layout_engine("constrained", rect=(0, strip, 1, 1 - strip))
    return drawing, drawing.subplots(rows, columns, **options)


def waveform(axes: Axes, recording: Recording, *, events: bool = False, **style: Any) -> None:
    """Plot a recording against time and label the axes. `events=True` shades its sounds."""
    usual: dict[str, Any] = {"color": COLOURS["signal"], "linewidth": 0.7}
    axes.plot(recording.times, recording.samples, **(usual | normalize_kwargs(style, Line2D)))
    axes.set(xlabel="Time (s)", ylabel="Amplitude", xlim=(0, recording.duration))
    if events:
        shade(axes, recording.events)


def shade(axes: Axes, events: Iterable[Event], *, legend: bool = True) -> None:
    """Shade each sound in its fixed colour, with a key above the axes."""
    keys = {}
    for event in events:
        if event.label not in ("systole", "diastole"):
            colour = COLOURS.get(event.family, COLOURS["extra"])
            keys[event.label] = axes.axvspan(event.start, event.end, color=colour, alpha=0.22, lw=0)
    if legend and keys:
        place: dict[str, Any] = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0}
        axes.legend(keys.values(), keys, ncols=4, handlelength=1, columnspacing=1, **place)


def pipeline(steps: Sequence[tuple[str, str]]) -> Figure:
    """A column of boxes and arrows, from the name and a few words on each step."""
    drawing, axes = figure(height=0.5 * len(steps))
    axes.set(xlim=(0, 1), ylim=(len(steps) - 0.6, -0.4))
    axes.set_axis_off()
    box = {"boxstyle": "round,pad=0.35", "fc": "#E5F1F8", "ec": BLUE}
    for row, (name, words) in enumerate(steps):
        axes.text(0.13, row, name, ha="center", va="center", weight="bold", bbox=box)
        axes.text(0.29, row, textwrap.fill(words, 46), va="center")
        if row:
            arrow = {"arrowstyle": "->", "shrinkA": 10, "shrinkB": 10}
            axes.annotate("", (0.13, row), (0.13, row - 1), arrowprops=arrow)
    return drawing


def describe_source(source: str) -> str:
    """Words for `source`: simulated, example, diagram, paper, yours or data sets, joined by +."""
    names = [name.strip() for name in source.split("+")]
    for name in names:
        require_choice(name, [*_SOURCES, *all_datasets()], "source")
    real = [all_datasets()[name].title for name in names if name not in _SOURCES]
    parts = [f"Real data: {', '.join(real)}"] if real else []
    return " · ".join(parts + [_SOURCES[name] for name in names if _SOURCES.get(name)])


def render(drawing: Figure, source: str, painter: Painter | None = None) -> Image.Image:
    """The figure as a picture, with the source of its data stamped in a corner."""
    return (painter or Painter()).paint(drawing, describe_source(source))


def png(picture: Image.Image, *, small: bool = True, **options: Any) -> bytes:
    """A PNG file: small (256 colours) for storing, or else quick to make. Pillow gets `options`."""
    file = io.BytesIO()
    if small:
        picture = picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    picture.save(file, "PNG", compress_level=6 if small else 1, **options)
    return file.getvalue()


def data_address(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def show(drawing: Figure, caption: str, *, source: str) -> None:
    """Show a figure. The caption is plain text, and is also its alt text.

    `source` says what the data are: ``"simulated"``, a data set's name, ``"example"``,
    ``"diagram"``, ``"paper"``, ``"yours"``, or several joined by ``+``.
    """
    if mode() == "live":
        publish_picture(png(render(drawing, source)), caption)
    else:
        stand_ins().show(drawing, caption, source)


def publish_picture(picture: bytes, caption: str, **metadata: Any) -> None:
    """Show a PNG file over its caption."""
    publish(
        {"image/png": base64.b64encode(picture).decode(), "text/plain": f"Figure: {caption}"},
        {"image/png": {"alt": caption}, **metadata},
    )
    publish({"text/html": f'<p class="pcg-caption"><em>{html.escape(caption)}</em></p>'})
