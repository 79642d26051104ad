"""A paper's answers as one web page, to send to a supervisor or an author."""

import os
import sys
from pathlib import Path

from pcgbook._notes import reading_notes
from pcgbook.report._file import check_place, save
from pcgbook.report._run import Run
from pcglib.evaluation._verify import find_paper, verify

__all__ = ["write_report"]


def write_report(
    name: str | os.PathLike[str],
    file: str | os.PathLike[str],
    *,
    data: str | os.PathLike[str] | None = None,
    fs: float | None = None,
    channel: int | str | None = None,
) -> Path:
    """Judge a paper's claims and write the page, as ``pcg verify PAPER --report FILE`` does.

    The page has the claims and rules, the answers, the curves of readings, the controls, the
    checksums, and the versions and seeds. It needs no other file, and holds no audio.

    Parameters
    ----------
    name : str or path
        As for `pcglib.verify`: a paper's id, or a study's folder, **whose code is run**.
    file : str or path
        Where to write, in a folder that exists. Only an earlier report is ever replaced.
    data : str or path, optional
        A folder of your own recordings, as for `pcglib.verify`. The page lists their file names.
    fs, channel : optional
        For the files of `data`, as for `pcglib.load`.

    Returns
    -------
    Path
        The file that was written.
    """
    subject, place = find_paper(name), check_place(file)
    with reading_notes(lambda note: print(note, file=sys.stderr)) as notes:
        findings = verify(name, data=data, fs=fs, channel=channel)
    folder = None if data is None else Path(data)
    save(Run([(subject, findings)], folder, fs, channel, notes), place)
    return place
