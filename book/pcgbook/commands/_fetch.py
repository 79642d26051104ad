"""`pcg fetch`: download data sets, or the book's few recordings, after saying what they are."""

import sys
from collections.abc import Sequence
from functools import partial

from tqdm import tqdm

from pcgbook.fetching._download import download, missing_files
from pcgbook.fetching._recordings import Files, files_of, size_of
from pcgbook.fetching._servers import Servers
from pcglib.errors import PCGError, require_choice
from pcglib.signals.datasets import DataFile, Dataset, all_datasets

_BOOK = "book"


def run(datasets: Sequence[str]) -> int:
    status, servers = 0, Servers(tell=partial(tqdm.write, file=sys.stderr))
    for source, files in _wanted(datasets or list(all_datasets())).items():
        missing = missing_files(source, files)
        print(_describe(source, files, missing), flush=True)
        if not missing:
            continue
        total = sum(file.size for file in missing)
        retry = f"run `pcg fetch {source.name if _is_whole(source, files) else _BOOK}`"
        try:
            with tqdm(total=total, unit="B", unit_scale=True, desc=source.name) as bar:
                download(source, missing, bar.update, servers=servers, retry=retry)
        except PCGError as error:
            print(f"pcg fetch: {source.name}: {error}", file=sys.stderr)
            status = 1
    return status


def _wanted(names: Sequence[str]) -> Files:
    """A data set that is named is fetched whole, even beside `book`."""
    wanted: Files = {}
    for name in names:
        require_choice(name, [*all_datasets(), _BOOK], "data set")
        if name == _BOOK:
            from pcgbook.chapters._shown import shown_recordings  # slow, as it loads Matplotlib

            wanted = files_of(shown_recordings()) | wanted
        else:
            source = all_datasets()[name]
            wanted[source] = list(source.files.values())
    return wanted


def _is_whole(source: Dataset, files: Sequence[DataFile]) -> bool:
    return len(files) == len(source.files)


def _describe(source: Dataset, files: Sequence[DataFile], missing: Sequence[DataFile]) -> str:
    size = size_of(source.files.values())
    if not _is_whole(source, files):
        size = f"{size_of(files)} for the book's pages, out of {size}"
    count = f"{len(missing)} file{'s' * (len(missing) != 1)}"
    state = f"{count} ({size_of(missing)}) to fetch into" if missing else "Complete in"
    return (
        f"{source.name}: {source.content}\n"
        f"  Size: {size}. Licence: {source.licence}.\n"
        f"  Cite: {source.citation}.\n"
        f"  {state} {source.folder}"
    )
