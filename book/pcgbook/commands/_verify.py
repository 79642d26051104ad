"""`pcg verify`: each paper's claims beside our results."""

import json
import os
import re
import shutil
import sys
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout
from itertools import zip_longest
from pathlib import Path
from typing import Any

import joblib

from pcgbook._notes import reading_notes
from pcgbook.papers._catalogue import paper_ids
from pcglib.errors import PCGError
from pcglib.evaluation import Estimate, Finding, Reading
from pcglib.evaluation._findings import after_answer
from pcglib.evaluation._papers import Paper, Tables
from pcglib.evaluation._verify import find_paper, verify

_HEADINGS = ("Published", "Rule", "As written", "Best shot", "Does it hold?")
_GAP = "  "  # before each column
_WORD = re.compile(r"\([^()]{,20}\)|\S+")  # an interval is one word, and stays on one line


def run(
    papers: Sequence[str],
    from_audio: bool,
    as_json: bool,
    data: Path | None = None,
    report: Path | None = None,
    fs: float | None = None,
    channel: int | str | None = None,
) -> int:
    subjects = {name: find_paper(name) for name in papers or paper_ids()}
    _check_options(subjects, from_audio, data, report)
    if not data and (fs, channel) != (None, None):
        raise PCGError("--fs and --channel say how to read your own files, so they need --data")
    if report:
        from pcgbook.report import _file, _run  # not at the top, since Matplotlib is slow to load

        report = _file.check_place(report)

    with _printing_to_stderr(), reading_notes(print) as notes:
        fresh, differences = _measure_again(subjects) if from_audio else ({}, [])
        results = _on_folder(subjects, data, fs, channel) if data else _on_tables(subjects, fresh)
    judged = list(zip(subjects.values(), results, strict=True))
    if as_json:
        print(json.dumps([_record(f) for findings in results for f in findings], indent=2))
    else:
        print("\n\n".join(_table(subject, findings) for subject, findings in judged))

    if differences:
        print(
            "The stored tables disagree with the audio:", *differences, sep="\n  ", file=sys.stderr
        )
    elif from_audio:
        print("The stored tables agree with the audio.", file=sys.stderr)
    if report:
        with _printing_to_stderr():
            _file.save(_run.Run(judged, data, fs, channel, notes, from_audio, differences), report)
        names = " It holds no audio, but it lists your recordings' file names." if data else ""
        print(f"Wrote {report}.{names}", file=sys.stderr)
    return 1 if differences else 0


def _check_options(
    subjects: Mapping[str, Paper], from_audio: bool, data: Path | None, report: Path | None
) -> None:
    if from_audio and data:
        raise PCGError(
            "--from-audio measures a study's own recordings again, and --data measures yours. "
            "Give only one of them"
        )
    for name, subject in subjects.items():
        if from_audio and not getattr(subject.study, "TABLES", ()):
            raise PCGError(f"--from-audio measures a study's TABLES again, but {name} lists none")
    if data and not data.expanduser().is_dir():
        raise PCGError(
            f"--data needs a folder of recordings with a labels.csv; {data} is no folder"
        )
    if report and str(report) in paper_ids():
        raise PCGError(f"--report needs a file's name: pcg verify {report} --report {report}.html")


@contextmanager
def _printing_to_stderr() -> Iterator[None]:
    """An experiment that prints must not spoil the JSON, even from a process that it starts."""
    sys.stdout.flush()
    kept = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)


def _measure_again(subjects: Mapping[str, Paper]) -> tuple[dict[str, Any], list[str]]:
    """Each paper's tables from the audio, and how they differ from the stored ones."""
    fresh: dict[str, dict[str, Any]] = {name: {} for name in subjects}
    differences = []
    for name, subject in subjects.items():
        for table in subject.study.TABLES:
            print(f"Measuring {table.name} from {', '.join(table.datasets) or 'the simulator'}")
            fresh[name][table.name] = table.from_audio()
            differences += table.differences(fresh[name][table.name])
    return fresh, differences


def _on_tables(names: Iterable[str], fresh: Mapping[str, Tables]) -> list[list[Finding]]:
    jobs = [joblib.delayed(verify)(name, tables=fresh.get(name)) for name in names]
    return joblib.Parallel(n_jobs=min(len(jobs), joblib.cpu_count()))(jobs)


def _on_folder(
    names: Iterable[str], data: Path, fs: float | None, channel: int | str | None
) -> list[list[Finding]]:
    results = []
    for name in names:  # in turn, since each uses every core
        print(f"Checking {name} on {data}")
        results.append(verify(name, data=data, fs=fs, channel=channel))
    return results


def _numbers(estimate: Estimate | None) -> dict[str, float | None]:
    return dict(zip(("measured", "low", "high"), estimate or (None, None, None), strict=True))


def _record(finding: Finding) -> dict[str, Any]:
    claim, best = finding.claim, finding.best or Reading({}, None)
    return {
        "paper": claim.paper,
        "claim": claim.id,
        "kind": claim.kind,
        "statement": claim.statement,
        "published": claim.published,
        **_numbers(finding.estimate),
        "unit": claim.unit,
        "data": claim.data,
        "rule": claim.rule,
        "verdict": finding.verdict,
        "answer": finding.answer,
        "condition": finding.condition,
        "best": {**_numbers(best.estimate), "choices": best.choices},
        "after_scoring": claim.after_scoring,
        "reason": finding.reason,
        "perfect": finding.perfect,
        "trivial": finding.trivial,
        "readings": [
            {"choices": choices, **_numbers(estimate), "verdict": claim.judge(estimate)}
            for choices, estimate in finding.readings
        ],
    }


def _table(subject: Paper, findings: list[Finding]) -> str:
    """A claim's name has a line to itself, which leaves its figures room on a narrow screen."""
    room = shutil.get_terminal_size((130, 24)).columns
    rows = [_cells(finding) for finding in findings]
    widths = _widths([_HEADINGS, *rows], room)
    lines = [*textwrap.wrap(f"{subject.id}: {subject.title}", room), ""]
    lines += [*_columns(_HEADINGS, widths), *_columns(["-" * width for width in widths], widths)]
    for finding, row in zip(findings, rows, strict=True):
        claim = finding.claim
        source = "" if claim.data == "none" else f" (data: {claim.data})"
        lines += textwrap.wrap(claim.heading + " *" * bool(claim.after_scoring) + source, room)
        lines += _columns(row, widths)
        lines += textwrap.wrap(_note(finding), room, initial_indent=_GAP, subsequent_indent=_GAP)
        lines += [""]
    if any(finding.claim.after_scoring for finding in findings):
        lines += textwrap.wrap("* This rule, or part of it, was set after scoring.", room)
    return "\n".join([*lines, "Brackets hold 95% intervals."])


def _cells(finding: Finding) -> tuple[str, ...]:
    claim = finding.claim
    published = claim.text(claim.published)
    if claim.cannot_test:
        return published, "", "", "", finding.answer
    return published, claim.rule, finding.ours, finding.best_in_words, finding.answer


def _widths(rows: Sequence[Sequence[str]], room: int) -> list[int]:
    """Narrow the widest columns until the table fits, but none below its longest word."""
    columns = list(zip(*rows, strict=True))
    widths = [max(map(len, column)) for column in columns]
    least = [max(map(len, _WORD.findall(" ".join(column)))) for column in columns]
    for _ in range(sum(widths) + len(_GAP) * len(widths) - room):
        if spare := [place for place, width in enumerate(widths) if width > least[place]]:
            widths[max(spare, key=widths.__getitem__)] -= 1
    return widths


def _columns(cells: Sequence[str], widths: Sequence[int]) -> list[str]:
    wrapped = list(map(_wrap, cells, widths))
    lines = zip_longest(*wrapped, fillvalue="")
    return [(_GAP + _GAP.join(map(str.ljust, parts, widths))).rstrip() for parts in lines]


def _wrap(cell: str, width: int) -> list[str]:
    unbroken = _WORD.sub(lambda word: word[0].replace(" ", "\N{NO-BREAK SPACE}"), cell)
    return [line.replace("\N{NO-BREAK SPACE}", " ") for line in textwrap.wrap(unbroken, width)]


def _note(finding: Finding) -> str:
    if finding.condition:
        return f"{finding.answer.capitalize()}{after_answer(finding.condition)}."
    return finding._remark
