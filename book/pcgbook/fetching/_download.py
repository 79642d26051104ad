"""Downloading a data set. A file takes its final name only once its checksum is right."""

import os
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from urllib.parse import quote, urlsplit

from pcgbook.fetching._servers import Servers, Unavailable
from pcglib._files import make_writable_folder, write_whole
from pcglib.errors import PCGError
from pcglib.signals.datasets import DataFile, Dataset

WORKERS = 4
_MOST_INITIAL_FAILURES = 20  # when this many files fail before one arrives, the set is not there


def missing_files(dataset: Dataset, among: Iterable[DataFile] | None = None) -> list[DataFile]:
    """The files that are absent, cut short or damaged: of the whole set, or `among` these."""

    def whole(file: DataFile) -> bool:
        try:
            return file.matches((dataset.folder / file.path).read_bytes())
        except OSError:
            return False

    files = dataset.files.values() if among is None else among
    return [file for file in files if not whole(file)]


def addresses(dataset: Dataset, file: DataFile) -> tuple[str, ...]:
    """Where to look for a file. A mirror replaces the publishers, so a classroom stays local."""
    mirror = os.environ.get("PCG_MIRROR")
    if not mirror:
        return file.addresses
    try:
        parts = urlsplit(mirror)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable:
        raise PCGError(
            f"PCG_MIRROR must start with http:// or https:// and name a host, but it is {mirror!r}"
        )
    return (f"{mirror.rstrip('/')}/{dataset.name}/{quote(file.path)}",)


def download(
    dataset: Dataset,
    files: Sequence[DataFile],
    on_bytes: Callable[[int], object] = int,
    *,
    servers: Servers | None = None,
    retry: str = "run the command",
) -> None:
    """Fetch these files into the data set's folder, calling `on_bytes` as each one is saved.

    Give several calls the same `servers`, and a host that has refused us is not asked again.
    An error tells the reader to `retry`.
    """
    carry_on = f"What has arrived is kept: {retry} again to carry on."
    try:
        make_writable_folder(dataset.folder)
    except OSError as error:
        raise PCGError(
            f"cannot write to {dataset.folder}: {error.strerror}. Set PCG_DATA to another folder."
        ) from None
    stop, pool = threading.Event(), ThreadPoolExecutor(WORKERS)
    outcomes = pool.map(partial(_fetch, dataset, servers or Servers(), stop, carry_on), files)
    failures = []
    try:
        for tried, (file, failure) in enumerate(zip(files, outcomes, strict=True), start=1):
            if failure:
                failures.append(failure)
            else:
                on_bytes(file.size)
            if len(failures) == tried == _MOST_INITIAL_FAILURES:
                raise PCGError(
                    f"none of the first {tried} files could be fetched, so we stopped asking. "
                    f"The first: {failures[0]}. {carry_on}"
                )
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
    if failures:
        raise PCGError(
            f"{len(failures)} of {len(files)} files could not be fetched. The first: "
            f"{failures[0]}. {carry_on}"
        )


def _fetch(
    dataset: Dataset, servers: Servers, stop: threading.Event, carry_on: str, file: DataFile
) -> str:
    """Save one file and return nothing, or return why it could not be had."""
    options, faults = addresses(dataset, file), []
    for address in options:
        try:
            content = servers.get(address, file.size, stop)
        except Unavailable as fault:
            faults.append(str(fault))
            continue
        if file.matches(content):
            write_whole(dataset.folder / file.path, content)
            return ""
        faults.append(f"what {urlsplit(address).hostname} sent has the wrong checksum")
    if all(reasons := [servers.given_up(address) for address in options]):
        raise PCGError(f"{'. '.join(reasons)}. {carry_on}")
    return f"{file.path} ({'; '.join(faults)})"
