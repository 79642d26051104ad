"""Making and upgrading a reader's copy of the book, without ever losing an edit."""

import hashlib
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from importlib.metadata import version
from itertools import count
from pathlib import Path
from typing import Literal, NamedTuple

from pcgbook._paths import BOOK
from pcgbook.publishing._edition import has_solutions, reader_files, released_digests
from pcgbook.publishing._edits import digest
from pcgbook.publishing._reader_copy import SOLUTIONS
from pcgbook.publishing._stamp import edited_notebooks
from pcglib._files import remove_partial_files, write_whole
from pcglib.errors import PCGError

DEFAULT_COPY = Path("pcg-book")
RECORD = ".pcg-copy.json"
_BESIDE = re.compile(r"\.new(-\d+)?$")


class Given(NamedTuple):
    """The version of one file that a copy was last given."""

    sha256: str  # of all of it, since new stored figures are an upgrade too
    digest: str


class Change(NamedTuple):
    action: Literal["added", "replaced", "kept", "removed"]
    path: Path
    beside: Path | None = None  # where the book's version went, if a kept file has a newer one


def is_beside(path: Path) -> bool:
    """Whether this is the book's version of a file that the reader has edited."""
    return bool(_BESIDE.search(path.stem))


class Copy:
    """A folder, beside what this release would put in it. A hand-out stays a hand-out.

    A copy that came from a published `site` remembers that address, which its first cells hold.
    """

    def __init__(self, folder: Path, *, solutions: bool = True, site: str = "") -> None:
        if folder.exists() and not folder.is_dir():
            raise PCGError(f"{folder} is a file; name a folder")
        if folder.resolve().is_relative_to(BOOK):
            raise PCGError(f"{folder} is inside the book itself; name another folder")
        self.folder = folder
        self._released = [released_digests(solutions=True)]
        self.made_by, had_solutions, self._given, had_site = self._read_record()
        self.site = site or had_site
        self.solutions = solutions and had_solutions
        if not self.solutions:  # elsewhere, taking the solutions out of a chapter is an edit
            self._released.append(released_digests(solutions=False))
        self._files = reader_files(BOOK, solutions=self.solutions, site=self.site)

    @property
    def is_newer(self) -> bool:
        """Whether a later release than this one made the copy."""
        return _numbers(self.made_by) > _numbers(version("pcglib"))

    @property
    def is_old(self) -> bool:
        """Whether this is a copy of the book, and the book has something newer for it."""
        chapters = (self.folder / name for name in self._files if name.endswith(".ipynb"))
        if self.is_newer or not any(path.exists() for path in chapters):
            return False
        return any(
            not self._was_given(name) and _read(self.folder / name) != content
            for name, content in self._files.items()
        )

    def upgrade(self) -> Iterator[Change]:
        """Bring each file up to date in turn. It is safe to stop anywhere, and to start again."""
        if self.is_newer:
            raise PCGError(
                f"{self.folder} was made by pcglib {self.made_by}, and this is "
                f"{version('pcglib')}; upgrade pcglib, or name another folder"
            )
        for folder in {(self.folder / name).parent for name in self._files}:
            remove_partial_files(folder)
        self._write_record()  # so that half a hand-out is known for a hand-out
        edited = edited_notebooks(BOOK)
        for name, content in self._files.items():
            change = self._upgrade_file(name, content)
            # Edits that a reader made in the source are theirs in the copy too, and stay.
            known = "" if BOOK / name in edited else digest(name, content)
            self._given[name] = Given(hashlib.sha256(content).hexdigest(), known)
            self._write_record()
            if change:
                yield change
        yield from self._remove_retired()

    def _remove_retired(self) -> Iterator[Change]:
        """Remove unedited files that this copy no longer gets, such as a hand-out's solutions."""
        for name in sorted({*self._given, *self._released[0]} - set(self._files)):
            place = self.folder / name
            if not place.resolve().is_relative_to(self.folder.resolve()):
                continue
            if self._is_unedited(name, place):
                place.unlink()
                if not any(place.parent.iterdir()):
                    place.parent.rmdir()
                yield Change("removed", place)
            elif _is_taken(place):
                yield Change("kept", place)

    def _upgrade_file(self, name: str, content: bytes) -> Change | None:
        place = self.folder / name
        if not _is_taken(place):
            write_whole(place, content)
            return Change("added", place)
        if _read(place) == content:
            return None
        if self._was_given(name) and self._is_unedited(name, place, today_only=True):
            return None  # run and saved, with nothing newer: its outputs may stay
        if self._is_unedited(name, place):
            write_whole(place, content)
            return Change("replaced", place)
        if self._was_given(name):
            return Change("kept", place)
        marks = (".new" if number == 1 else f".new-{number}" for number in count(1))
        places = (place.with_stem(place.stem + mark) for mark in marks)
        beside = next(p for p in places if not _is_taken(p) or self._is_unedited(name, p))
        write_whole(beside, content)
        return Change("kept", place, beside)

    def _was_given(self, name: str) -> bool:
        today = hashlib.sha256(self._files[name]).hexdigest()
        return name in self._given and self._given[name].sha256 == today

    def _is_unedited(self, name: str, place: Path, *, today_only: bool = False) -> bool:
        """Whether `place` holds some version of the book's file, at most run and saved."""
        content = _read(place)
        if content is None or place.is_symlink():
            return False
        ours = {digest(name, self._files[name])} if name in self._files else set()
        if not today_only:
            ours = ours.union(*(released.get(name, ()) for released in self._released))
            ours |= {self._given[name].digest} if name in self._given else set()
        return digest(name, content) in ours

    def _read_record(self) -> tuple[str, bool, dict[str, Given], str]:
        """The copy's release, whether it has solutions, what it was given, and its site."""
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
            record = json.loads((self.folder / RECORD).read_bytes())
            if _numbers(record["version"]) > _numbers(version("pcglib")):
                return record["version"], True, {}, ""  # the rest may be in a form new to us
            given = {name: Given(**entry) for name, entry in record["files"].items()}
            return record["version"], bool(record["solutions"]), given, str(record.get("site", ""))
        # Release 0.1.0 kept no record, and a record can be lost. The chapters then speak.
        solved = []
        for name in (name for name in self._released[0] if name.endswith(".ipynb")):
            with suppress(ValueError):
                solved.append(has_solutions(_read(self.folder / name) or b""))
        return "", any(solved) or not solved or (self.folder / SOLUTIONS).is_dir(), {}, ""

    def _write_record(self) -> None:
        files = {name: given._asdict() for name, given in sorted(self._given.items())}
        record = {"version": version("pcglib"), "solutions": self.solutions, "files": files}
        record |= {"site": self.site} if self.site else {}
        content = (json.dumps(record, indent=1) + "\n").encode()
        if _read(self.folder / RECORD) != content:
            write_whole(self.folder / RECORD, content)


def copy_book(folder: Path, *, solutions: bool = True) -> tuple[list[Path], list[Path]]:
    """Make or upgrade a copy. Return the files that were written, and the edited ones kept."""
    changes = list(Copy(folder, solutions=solutions).upgrade())
    kept = [change.path for change in changes if change.action == "kept"]
    return [change.path for change in changes if change.action in ("added", "replaced")], kept


def _numbers(release: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", release)[:3]]


def _is_taken(place: Path) -> bool:
    return place.exists() or place.is_symlink()


def _read(place: Path) -> bytes | None:
    try:
        return place.read_bytes() if place.is_file() else None
    except OSError:
        return None
