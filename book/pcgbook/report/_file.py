"""Writing a report whole, and only where it replaces nothing of the reader's."""

import mimetypes
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pcgbook._page import is_free, whole_page
from pcgbook.report._run import Run
from pcgbook.report._sections import report_body, title
from pcglib._files import write_whole
from pcglib.errors import PCGError

_COMMAND = "pcg verify"
_USUAL_BYTES = 500_000  # about the size of one paper's report


def check_place(file: str | os.PathLike[str]) -> Path:
    """The report's path. This raises if it cannot be written, so call it before a long run."""
    place = Path(file).expanduser()
    with _explained(place):
        _require_free(place)
        trial = place.with_name(f".{place.name}.{os.getpid()}")
        write_whole(trial, bytes(_USUAL_BYTES))
        trial.unlink()
    return place


def save(run: Run, place: Path) -> None:
    page = whole_page(_COMMAND, title(run), report_body(run, place.name))
    with _explained(place):
        _require_free(place)  # again, since the run may have taken many minutes
        write_whole(place, page.encode("utf-8", "replace"))


def _require_free(place: Path) -> None:
    if place.is_dir():
        raise PCGError(f"{place} is a folder. Name a file, such as {place / 'report.html'}")
    if not place.parent.is_dir():
        raise PCGError(f"the report cannot be written: there is no folder {place.parent}")
    if not is_free(place, _COMMAND):
        raise PCGError(f"{place} exists and is not a report of `pcg verify`. Choose another name")
    if mimetypes.guess_type(place.name)[0] not in (None, "text/html"):
        raise PCGError(f"a report is a web page, so end its name with .html, not {place.suffix}")


@contextmanager
def _explained(place: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise PCGError(f"the report cannot be written to {place} ({error.strerror})") from None
