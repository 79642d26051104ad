"""Buttons that take the reader's file or record their microphone, and show its report."""

import html
import io
import re
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from pcgbook.chapters import _kept
from pcgbook.chapters._report import report_body
from pcgbook.chapters._report_sections import Excerpt
from pcgbook.chapters.analysis import Analysis, analyse
from pcgbook.chapters.recording_figures import close_up
from pcglib.display._figures import png, render, show
from pcglib.display._output import RUN_ALL, Still, mode, publish
from pcglib.display._player import has_anywidget, live_player, load_sounds
from pcglib.errors import PCGError
from pcglib.signals.reading import ReadingWarning, load
from pcglib.signals.reading._source import Source, name_of, path_of
from pcglib.signals.recording import Recording

_EXAMPLE = "The example that stands in until you give a recording, with the S1 and S2 found in it."
# `load` speaks of its arguments and of the command's flags. Here the reader has boxes.
_BOXES = {
    r"as fs \(--fs[^)]*\)": "in the Rate box",
    r"instead of fs=(\S+)": r"instead of the \1 in the Rate box",
    r"as channel \(--channel\)": "in the Channel box",
    r"set channel \(--channel[^)]*\)": "use the Channel box",
}


class Upload:
    """What `upload` returns. `recording` is the last file that could be read, or the example."""

    def __init__(self, example: Recording) -> None:
        self.recording = example
        self._folder = Path.cwd() / _kept.FOLDER  # a kernel starts in its notebook's folder
        self._source: Source | None = None
        self._place: Path | None = None  # of the source on disk
        self._about_place = ""
        self._found: Analysis | None = None

    def widget(self) -> Any:
        """The controls over the report. An `Output` would swallow errors in a build."""
        import ipywidgets as widgets

        def box(label: str, hint: str, width: str) -> Any:
            look = {"style": {"description_width": "initial"}, "layout": {"width": width}}
            return widgets.Text(
                description=label, placeholder=hint, continuous_update=False, **look
            )

        self.path = box("or its path", "~/Music/heart.m4a", "420px")
        self.fs = box("Rate (Hz)", "if the file has none", "250px")
        self.channel = box("Channel", "number or name", "220px")
        self.status, self.player, self.page = widgets.HTML(), live_player(), widgets.HTML()
        if has_anywidget():
            from pcgbook.chapters._live import Chooser, Recorder

            self.recorder, self.button = Recorder(self._take), Chooser(self._take)
            rows = [[self.recorder]]
        else:
            self.button = widgets.FileUpload(description="Choose a file", layout={"width": "170px"})
            self.button.observe(self._on_plain_upload, "value")
            rows = []
        rows += [[self.button, self.path], [self.fs, self.channel]]
        self._start()
        self.path.observe(self._on_path, "value")
        for setting in (self.fs, self.channel):
            setting.observe(self._refresh, "value")
        layout = {"flex_flow": "row wrap", "align_items": "center"}
        controls = [widgets.Box(row, layout=layout) for row in rows]
        whole = widgets.VBox([*controls, self.status, self.player, self.page])
        whole.still = self._still()
        return whole

    def _start(self) -> None:
        """Show the reader's latest sound, or the example if they have given none."""
        if latest := _kept.recall(self._folder):
            self.fs.value, self.channel.value = latest.rate, latest.channel
            self._source = self._place = Path(latest.file)
            self._about_place = f"This is the last sound that you gave, from {latest.file}."
            self._refresh()
        else:
            self.status.value = _text("This is an example. Record, or choose a file.")
            self._show(self.recording)

    def _still(self) -> Still:
        words = f"Any sounds that you gave are in the folder {_kept.FOLDER}."
        if self._found is None:
            return Still(words)
        caption = f"{self.recording.name}, with the S1 and S2 found in it."
        picture = png(render(_close_up(self._found), self.recording.source))
        return Still(f"{caption if self._source else _EXAMPLE} {words}", picture)

    def _show(self, recording: Recording) -> None:
        found = analyse(recording)
        self.page.value = report_body(found)
        load_sounds(self.player, {recording.name or "Your recording": Excerpt(found).sound})
        self._found = found

    def _take(self, file: io.BytesIO) -> None:
        self.path.value = ""
        try:
            place = _kept.keep(self._folder, name_of(file), file.getvalue())
        except OSError as error:
            self._open(file, None, self._unwritable(error))
        else:
            self._open(file, place, f"It is kept as {place}.")

    def _unwritable(self, error: OSError) -> str:
        return (
            f"Nothing can be kept in {self._folder} ({error.strerror}), "
            "so this sound will not come back when the cell is run again."
        )

    def _on_plain_upload(self, _: object) -> None:
        if not (given := self.button.value):
            return
        if isinstance(given, dict):  # ipywidgets 7
            name, chosen = [*given.items()][-1]
        else:
            name, chosen = given[-1]["name"], given[-1]
            self.button.value = ()  # so that choosing the same file again is a change
        file = io.BytesIO(chosen["content"])
        file.name = name
        self._take(file)

    def _on_path(self, _: object) -> None:
        if typed := self.path.value.strip().strip("\"'"):  # Windows copies a path with quotes
            self._open(typed, path_of(typed), "")

    def _open(self, source: Source, place: Path | None, about_place: str) -> None:
        if self._source is not None:  # the boxes were filled in for that file, not for this one
            self._source = None
            self.fs.value = self.channel.value = ""
        self._source, self._place, self._about_place = source, place, about_place
        self._refresh()

    def _refresh(self, _: object = None) -> None:
        if self._source is None:
            return
        name = name_of(self._source)
        self.status.value, self.page.value = _text(f"Reading {name}…"), ""
        load_sounds(self.player, {})
        try:
            recording = _read(self._source, self.fs.value.strip(), self.channel.value.strip())
            self._show(recording)
        except Exception as error:  # Jupyter would hide it in the log console
            cause = _in_boxes(str(error)) if isinstance(error, PCGError) else f"{name}: {error!r}"
            alert = _text(f"That did not work. {cause}", role="alert")
            self.status.value = alert + _text(self._about_place)
            return
        self.recording = recording
        # Among the report's warnings, this one would come after the findings that it undoes.
        doubts = [note for note in recording.warnings if re.search("not a (heart )?sound", note)]
        alerts = "".join(_text(f"Take care: {doubt}.", role="alert") for doubt in doubts)
        self.status.value = _text(f"Showing {name}. {self._remember()}") + alerts

    def _remember(self) -> str:
        """Note this sound for the next run, and say where it is."""
        try:
            if self._place:
                _kept.remember(self._folder, self._place, self.fs.value, self.channel.value)
        except OSError as error:
            return self._unwritable(error)
        return self._about_place


def _read(source: Source, rate: str, channel: str) -> Recording:
    """Read a file with what was typed in the Rate and Channel boxes."""
    if rate and not (re.fullmatch(r"\d+(\.\d*)?(e\d)?", rate) and float(rate) > 0):
        raise PCGError(f"The Rate box needs a number of hertz, such as 4000, not {rate!r}.")
    with warnings.catch_warnings(action="ignore", category=ReadingWarning):
        recording = load(
            source,
            fs=float(rate) if rate else None,
            channel=int(channel) if channel.isdecimal() else channel or None,
        )
    return replace(recording, warnings=tuple(map(_in_boxes, recording.warnings)))


def _in_boxes(message: str) -> str:
    for pattern, words in _BOXES.items():
        message = re.sub(pattern, words, message)
    return message


def _close_up(found: Analysis) -> Figure:
    return close_up(found, Excerpt(found).close_up)


def _text(words: str, *, role: str = "status") -> str:
    style = "line-height:1.4;max-width:44rem;margin:.4em 0;overflow-wrap:anywhere"
    style += ";font-weight:bold;color:#D55E00" * (role == "alert")
    return f'<div class="tex2jax_ignore" role="{role}" style="{style}">{html.escape(words)}</div>'


def upload(example: Recording) -> Upload:
    """Show buttons to record or to give a file, over the report on `example` until then.

    Each sound is kept in the folder ``my-recordings`` beside the notebook, and the latest comes
    back when this is run again. Where no kernel is running, as on the book's site, a picture of
    the example stands in.

    Returns
    -------
    Upload
        Its `recording` is the reader's as soon as a file has been read.
    """
    chosen = Upload(example)
    if mode() == "live":
        publish(chosen.widget())
        return chosen
    show(_close_up(analyse(example)), _EXAMPLE, source=example.source)
    publish({"text/plain": f"To record yourself or give a file in Jupyter, {RUN_ALL}."})
    return chosen
