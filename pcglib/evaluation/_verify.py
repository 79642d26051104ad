"""Judging a paper's claims."""

import os
import re
import warnings
from pathlib import Path

from pcglib._moved import book_papers
from pcglib.errors import PCGError
from pcglib.evaluation._findings import Finding
from pcglib.evaluation._folder import read_folder
from pcglib.evaluation._papers import Paper, Tables


def find_paper(name: str | os.PathLike[str]) -> Paper:
    """One of the book's papers by its id, or else the paper in a folder."""
    could_be_id = isinstance(name, str) and re.fullmatch(r"\w[\w.-]*", name)
    if could_be_id and name in book_papers().paper_ids():
        return book_papers().paper(name)
    folder = os.path.expanduser(name)  # noqa: PTH111 (pathlib's can raise)
    if os.path.isdir(folder):  # noqa: PTH112 (so can this)
        return read_folder(Path(folder))
    raise PCGError(
        f"unknown paper {os.fspath(name)!r}; choose from {', '.join(book_papers().paper_ids())}, "
        "or name a folder made by `pcg new DIR --paper`"
    )


def verify(
    name: str | os.PathLike[str],
    *,
    tables: Tables | None = None,
    data: str | os.PathLike[str] | None = None,
    fs: float | None = None,
    channel: int | str | None = None,
) -> list[Finding]:
    """Run a paper's experiments and judge each of its claims.

    Parameters
    ----------
    name : str or path
        A folder made by ``pcg new DIR --paper``, or the id of one of the book's papers.
        **The folder's code is run**, so name only a folder that you trust.
    tables : dict of DataFrame, optional
        Tables of your own, by name, in place of the stored ones. Every reading is then run again.
    data : str or path, optional
        A folder of your recordings, listed in its ``labels.csv``. The claims are judged on those
        alone, and any that they cannot test say why. Results are kept in your cache.
    fs, channel : optional
        For the files of `data`, as for `pcglib.load`.

    Returns
    -------
    list of Finding
        Each has a `claim`, an `estimate`, its `readings`, its `best` shot, the `perfect` and
        `trivial` controls' verdicts, and its own `answer` with any `condition`.

    Examples
    --------
    >>> import pcglib
    >>> finding = pcglib.verify("nn-denoising")[1]
    >>> finding.claim.id, finding.answer, finding.perfect, finding.trivial
    ('heavy-noise', 'yes', 'replicated', 'not replicated')
    """
    subject = find_paper(name)
    if data is not None:
        if tables:
            raise PCGError("with `data`, every table is measured, so `tables` would not be used")
        return book_papers()._findings_on(subject, data, fs=fs, channel=channel)
    given, stored = subject.read_tables(tables), subject.read_tables()
    changed = not all(given[k].equals(rows) for k, rows in stored.items())
    lacking = [
        (k, column) for k, rows in stored.items() for column in rows if column not in given[k]
    ]
    try:
        findings = subject.findings(given, None if changed else subject.stored_readings())
    except Exception as error:
        if not lacking:
            raise
        named = [each for each in lacking if repr(each[1]) in str(error)]
        raise PCGError(_no_column(named or lacking)) from error
    if lacking:  # no error, since no claim may have needed them
        warnings.warn(_no_column(lacking), stacklevel=2)
    return findings


def _no_column(lacking: list[tuple[str, str]]) -> str:
    table = lacking[0][0]
    columns = [repr(column) for name, column in lacking if name == table]
    listed = ", ".join(columns[:10]) + ", ..." * (len(columns) > 10)
    return f"your table {table} has no column {listed}"
