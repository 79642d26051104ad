"""Figures of real recordings: a stored picture, or live and audible once the data are fetched."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from PIL import Image
from PIL.PngImagePlugin import PngInfo

from pcgbook.display._fingerprint import fingerprint
from pcgbook.display._narrow import render_for_site
from pcgbook.display._sounds import may_go_on_site, notice_html, player_html
from pcgbook.display._stand_ins import show_picture
from pcgbook.fetching._recordings import Files, files_of, still_to_fetch
from pcglib._files import write_whole
from pcglib._paths import DATA
from pcglib.display._figures import png, show
from pcglib.display._output import mode, publish
from pcglib.display._player import listen
from pcglib.display._view import View
from pcglib.signals.datasets import dataset
from pcglib.signals.recording import Recording

_PICTURES = DATA / "pictures"
_RUN_IT = "run the whole page in Jupyter"


@dataclass(frozen=True)
class Real:
    """A recording by its data set and its name in `labels`, from `start` to `end` in seconds.

    With `ecg=True` it is the ECG that was taken with that sound.
    """

    dataset: str
    recording: str
    start: float = 0
    end: float = 600
    ecg: bool = field(default=False, kw_only=True)

    def load(self) -> Recording:
        """Read it from disk, with any marks that came with it."""
        source = dataset(self.dataset)
        read = source.load_ecg if self.ecg else source.load
        return read(self.recording).crop(self.start, self.end)


def show_real(name: str, draw: Callable[..., View], caption: str, /, **recordings: Real) -> None:
    """Show `draw(**recordings)` with its sounds, or with no data, the stored picture `name`.

    Each keyword names an argument of `draw`, which gets that `Recording` and returns a `View`.
    The caption gains the recordings' names, credit and licence. In Jupyter, a button offers to
    fetch any that are missing. The site plays those that are on disk, if all are under ODC-By.
    """
    figure = _RealFigure(_PICTURES / f"{name}.png", draw, caption, recordings)
    if mode() == "live":
        figure.show_live()
        return
    if mode() == "store" and not _missing(recordings.values()):
        _store(figure.place, figure.view(), figure.drawn_from)
    figure.show_stored(figure.sounds_for_site() if mode() == "site" else {})


def real_recordings(name: str, names: Mapping[str, str], *, seconds: float) -> dict[str, Recording]:
    """Real recordings to add to a `Choice`: those that are on disk, if the widget is live.

    `names` maps each menu entry to a recording. Each is cut to `seconds`, from its first
    labelled sound. The widgets of the site and of the committed notebooks get none.
    """
    source, clips = dataset(name), {}
    for entry, recording in names.items():
        if mode() == "live" and not _missing([Real(name, recording)]):
            whole = source.load(recording)
            start = max(whole.events[0].start - 0.1, 0) if whole.events else 0
            start = max(min(start, whole.duration - seconds), 0)
            clips[f"{source.title}: {entry}"] = whole.crop(start, start + seconds)
    return clips


@dataclass(frozen=True)
class _RealFigure:
    """One call of `show_real`. `place` is where its stored picture is, if it has one."""

    place: Path
    draw: Callable[..., View]
    caption: str
    recordings: Mapping[str, Real]

    @property
    def drawn_from(self) -> list[list[Any]]:
        return [_entry(real) for real in self.recordings.values()]

    @property
    def sets(self) -> list[str]:
        return [real.dataset for real in self.recordings.values()]

    @property
    def is_stored(self) -> bool:
        """Whether there is a picture of these very recordings. A reader may have chosen others."""
        return self.place.is_file() and _about(self.place)["recordings"] == self.drawn_from

    def view(self) -> View:
        return self.draw(**{key: real.load() for key, real in self.recordings.items()})

    def show_live(self) -> None:
        caption = f"{self.caption} {_credit(self.drawn_from)}"
        if missing := _missing(self.recordings.values()):
            self._offer_to_fetch(missing, caption)
            return
        view = self.view()
        show(view.figure, caption, source=view.source)
        if view.sounds:
            listen(view.sounds)

    def show_stored(self, sounds: Mapping[str, Recording]) -> None:
        if not self.place.is_file():
            publish({"text/plain": f"To see this figure, {_RUN_IT}."})
            return
        about, caption = _about(self.place), self._stored_caption()
        if not sounds:
            caption += f" To {'hear it' if self.is_stored else 'see yours'}, {_RUN_IT}."
        picture = self.place.read_bytes()
        show_picture(picture, caption, width=about["width"], summary=about["fingerprint"])
        if sounds:
            publish({"text/html": player_html(sounds) + notice_html(self.sets)})

    def sounds_for_site(self) -> Mapping[str, Recording]:
        """All or none: `draw` may have mixed one recording into another's sound."""
        if not self.is_stored or _missing(self.recordings.values()):
            return {}
        view = self.view()
        sources = [*self.sets, view.source, *(sound.source for sound in view.sounds.values())]
        return view.sounds if all(map(may_go_on_site, sources)) else {}

    def _offer_to_fetch(self, missing: Files, live_caption: str) -> None:
        from pcgbook.chapters._fetch_button import FetchButton  # needs ipywidgets

        picture, caption = b"", ""
        if self.place.is_file():
            picture, caption = self.place.read_bytes(), self._stored_caption()
        button = FetchButton(
            missing, self.view, picture=picture, caption=caption, live_caption=live_caption
        )
        publish(button.box)

    def _stored_caption(self) -> str:
        caption = f"{self.caption} {_credit(_about(self.place)['recordings'])}"
        return caption if self.is_stored else f"{caption} This is the book's choice of recordings."


def _missing(recordings: Iterable[Real]) -> Files:
    return still_to_fetch(files_of((real.dataset, real.recording) for real in recordings))


def _entry(real: Real) -> list[Any]:
    """How a stored picture names one of its recordings."""
    return [real.dataset, real.recording, real.start, real.end, *(["ECG"] if real.ecg else [])]


def _credit(recordings: list[list[Any]]) -> str:
    credits = []
    for source in (dataset(name) for name in dict.fromkeys(real[0] for real in recordings)):
        names = ", ".join(dict.fromkeys(real[1] for real in recordings if real[0] == source.name))
        authors, licence = source.citation.split(",")[0], source.licence.split(" (")[0]
        credits.append(f"{source.title} {names} ({authors}; {licence})")
    return f"From {' and '.join(credits)}."


def _about(place: Path) -> dict[str, Any]:
    with Image.open(place) as picture:
        return json.loads(picture.info["pcg"])


def _store(place: Path, view: View, drawn_from: list[list[Any]]) -> None:
    """The picture carries a fingerprint of its data, by which the tests know if it is stale."""
    summary = fingerprint(view.figure)
    picture, width = render_for_site(view.figure, view.source)
    notes = PngInfo()
    notes.add_text(
        "pcg", json.dumps({"recordings": drawn_from, "width": width, "fingerprint": summary})
    )
    write_whole(place, png(picture, pnginfo=notes))
