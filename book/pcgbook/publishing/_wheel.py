"""The wheel of the running release, for the site to offer."""

import csv
import io
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Mapping
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

from pcgbook._paths import BOOK
from pcglib._paths import IN_CHECKOUT
from pcglib.errors import PCGError

_ADDED_BY_INSTALLING = {"INSTALLER", "REQUESTED", "direct_url.json", "uv_cache.json", "RECORD"}


def wheel() -> bytes | None:
    """Built from a checkout, or else packed again from its installed files.

    It is None for a checkout whose environment is older than the need for hatchling.
    """
    if not IN_CHECKOUT:
        return _packed_again(metadata.distribution("pcglib"))
    return _built(BOOK.parent) if find_spec("hatchling") else None


def zipped(files: Mapping[str, bytes]) -> bytes:
    """A zip file that holds no date, so that the same files give the same bytes."""
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16  # a plain file that anyone may read
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def _built(project: Path) -> bytes:
    with tempfile.TemporaryDirectory(prefix="pcg-wheel-") as folder:
        command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
        result = subprocess.run(command, cwd=project, capture_output=True, encoding="utf-8")
        if result.returncode:
            raise PCGError(f"the wheel for the site could not be built:\n{result.stderr}")
        return next(Path(folder).glob("*.whl")).read_bytes()


def _packed_again(installed: metadata.Distribution) -> bytes:
    own = [
        file
        for file in installed.files or ()
        if file.hash and file.parts[0] != ".." and file.name not in _ADDED_BY_INSTALLING
    ]
    record = next(file for file in own if file.name == "METADATA").with_name("RECORD").as_posix()
    rows = [(f.as_posix(), f"{f.hash.mode}={f.hash.value}", f.size) for f in own if f.hash]
    csv.writer(listing := io.StringIO(), lineterminator="\n").writerows([*rows, (record, "", "")])
    files = {file.as_posix(): file.read_binary() for file in own}
    return zipped(files | {record: listing.getvalue().encode()})
