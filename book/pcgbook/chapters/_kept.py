"""The folder beside a notebook where a reader's own sounds are kept."""

import itertools
import json
import re
from datetime import date
from pathlib import Path
from typing import NamedTuple

from pcglib._files import write_whole

FOLDER = "my-recordings"
_LATEST = ".latest.json"


class Choice(NamedTuple):
    """A file, with what the reader typed in the Rate and Channel boxes."""

    file: str
    rate: str
    channel: str


def keep(folder: Path, name: str, content: bytes) -> Path:
    """The file in `folder` that holds `content`: one that is there already, or else a new one."""
    _make(folder)
    for path in sorted(folder.glob("[!.]*")):
        if path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content:
            return path
    # The date comes first, so no name is hidden, or is one that Windows reserves.
    stem = f"{date.today()}-{_safe(Path(name).stem)[:40] or 'recording'}"
    ending = f".{_safe(Path(name).suffix)[:10]}".rstrip(".")
    for count in itertools.count(1):
        path = folder / f"{stem}{f'-{count}' * (count > 1)}{ending}"
        try:
            path.touch(exist_ok=False)  # claims the name, even against another kernel
        except FileExistsError:
            continue
        break
    try:
        write_whole(path, content)
    except OSError:
        path.unlink()
        raise
    return path


def remember(folder: Path, path: Path, rate: str, channel: str) -> None:
    """Note the latest choice. A kept file goes by its name alone, so the folder can be moved."""
    _make(folder)
    file = path.name if path.parent == folder else str(path.absolute())
    write_whole(folder / _LATEST, json.dumps(Choice(file, rate, channel)).encode())


def recall(folder: Path) -> Choice | None:
    """The latest choice, with its file's full path, unless that file has gone."""
    try:
        file, rate, channel = map(str, json.loads((folder / _LATEST).read_bytes()))
        return Choice(str(folder / file), rate, channel) if (folder / file).is_file() else None
    except (OSError, TypeError, ValueError):
        return None


def _make(folder: Path) -> None:
    """A heart's sound is private: other users of the machine and git are both kept out."""
    folder.mkdir(mode=0o700, exist_ok=True)
    if not (folder / ".gitignore").exists():
        write_whole(folder / ".gitignore", b"*\n")


def _safe(words: str) -> str:
    return re.sub(r"[^\w-]+", "_", words).strip("_-")
