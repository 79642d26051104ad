"""The words and pictures of a report, for someone who has not read the book."""

import re
import warnings
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from html import escape
from pathlib import Path

from pcgbook._page import paragraph, picture, styled
from pcgbook.chapters.headline import _estimates_figure
from pcgbook.papers._catalogue import BookPaper
from pcgbook.papers._headline import headline
from pcgbook.papers._own_data import checksums
from pcgbook.report import _provenance as provenance
from pcgbook.report._run import Run
from pcgbook.report._seeds import default_seeds, seeds_in_study
from pcglib.display._answers import answer_rows, source_of
from pcglib.display._figures import describe_source
from pcglib.display._readings import specification_curve
from pcglib.evaluation import ANSWERS, VERDICTS, Claim, Finding
from pcglib.evaluation._findings import after_answer
from pcglib.evaluation._papers import Paper
from pcglib.evaluation._recordings import LABELS_FILE
from pcglib.signals.datasets import all_datasets
from pcglib.signals.reading import ReadingWarning, read_labels

_STYLE = """<style>
.pcg-report table {width: 100%; table-layout: fixed; font-size: .9em; overflow-wrap: anywhere}
.pcg-report code {font-family: ui-monospace, monospace; font-size: .9em}
.pcg-report li {margin: .3em 0}
.pcg-report ul {padding-left: 1.2em}
.pcg-report .pcg-files {list-style: none; padding: 0; font-size: .9em}
.pcg-notes p {margin: .4em 0; font-size: .9em}
.pcg-files code {display: block; color: #444}
.pcg-report :is(figure, tr, li, .pcg-record) {break-inside: avoid}
.pcg-report :is(h2, h3) {break-after: avoid}
@media (max-width: 30rem) {
  .pcg-report .pcg-key {display: block}
  .pcg-report .pcg-key dd {margin-bottom: .5em}
}
@media print {.pcg-report {font-size: 10pt} .pcg-report img {max-width: 11cm}}
</style>"""
_TERMS = {
    "Rule": "The values that would bear a claim out. Each rule is given with its reason.",
    "Reading": "A paper seldom gives every detail of its method. A reading is one way to fill the "
    "gaps that its words allow.",
    "As written": "The result under the most literal reading.",
    "Best shot": "The result when the reading is chosen on some of the data and scored on the "
    "rest. The authors get the benefit of the doubt, but not the luck of the best of many tries.",
    "Controls": "Two stand-ins go through the same test: a perfect method, which is given the "
    "truth, and one that does nothing, such as always giving the same answer. A useful test "
    "passes the first and fails the second.",
    "Stress test": "A test that goes further than the paper claimed.",
    "Audit": "A check that the paper's own figures agree. It needs no recordings.",
}
_HOW_ANSWERED = (
    "The answer depends on where the best shot's 95% interval lies. The interval's inner half runs "
    "halfway from the estimate to each end. An answer with “if” needs a reading other than the "
    "literal one."
)
_MEANINGS = (
    "The whole interval meets the rule.",
    "The inner half meets it.",
    "The rule's edge lies in the inner half.",
    "None of the inner half meets it.",
    "None of the interval meets it. This is a result on the data named here. It does not prove "
    "that the authors' own result was wrong.",
    "The data or the claim allow no test, or the controls show that the test tells nothing.",
)
_CONTROL_RESULTS = dict(
    zip(VERDICTS[:3], ("passes", "fails", "neither clearly passes nor clearly fails"), strict=True)
)
_REBUILT = (
    "The method was rebuilt from the paper's words in pcglib, the code of a book on heart sounds. "
    "It is not the authors' code."
)
_OTHER_DATA = " The rules were set for the book's data, before this folder was scored."
_NO_PEOPLE = (
    "and names no people, so each counts as one. If anyone gave several, the scores may be too high"
)
_LATE = "* This rule, or part of it, was set after scores had been seen."


def title(run: Run) -> str:
    (subject, _), *others = run.papers
    return f"A check of {len(run.papers)} papers" if others else f"A check of “{subject.title}”"


def report_body(run: Run, file_name: str) -> str:
    """The findings first, then the key to them, each claim in full, and how to repeat it all."""
    run = run._replace(papers=[(s, [_renamed(f, run) for f in found]) for s, found in run.papers])
    several = len(run.papers) > 1
    pieces = [f"<h1>{escape(title(run))}</h1>"]
    for subject, findings in run.papers:
        pieces += [_heading(2, subject.title) * several, _finding(subject, findings, run)]
    pieces += [_recordings(run.data, run) if run.data else ""]
    pieces += [_heading(2, "How to read this page"), _terms(_TERMS), paragraph(_HOW_ANSWERED)]
    pieces += [_terms(dict(zip(map(str.capitalize, ANSWERS), _MEANINGS, strict=True)))]
    for subject, findings in run.papers:
        pieces += [_heading(2, "The claims, one by one" + f": {subject.title}" * several)]
        pieces += map(_claim, findings)
    pieces += [_notes(run.data, run) if run.data and run.notes else ""]
    pieces += [_repeating(run, file_name), _seeds(run), _checksums(run)]
    return styled(_STYLE + _without_home("\n".join(pieces)))


def _renamed(finding: Finding, run: Run) -> Finding:
    """A finding names a reader's folder by its path, which is no business of the page's."""
    if not run.data or finding.claim.data == "paper":
        return finding
    return replace(finding, claim=replace(finding.claim, data=f"the folder “{run.folder_name}”"))


def _without_home(text: str) -> str:
    """A claims file may name data by their path. The look-behind spares the pictures' base64."""
    home = Path.home()
    if home == home.parent:
        return text
    return re.sub(rf"(?<![\w+/]){re.escape(escape(str(home)))}(?!\w)", "~", text)


def _heading(level: int, words: str) -> str:
    return f"<h{level}>{escape(words)}</h{level}>"


def _terms(meanings: Mapping[str, str], style: str = "pcg-key") -> str:
    rows = (f"<dt>{escape(term)}</dt><dd>{escape(words)}</dd>" for term, words in meanings.items())
    return f'<dl class="{style}">{"".join(rows)}</dl>'


def _listing(codes: Mapping[str, str]) -> str:
    rows = (f"<li>{escape(name)} <code>{escape(code)}</code></li>" for name, code in codes.items())
    return f'<ul class="pcg-files">{"".join(rows)}</ul>'


def _data(claim: Claim) -> str:
    """What a claim was measured on. A name that the book does not know is the reader's own."""
    words = {name: f"{each.title} (real recordings)" for name, each in all_datasets().items()}
    words |= {"paper": "the paper's own figures", "simulated": "simulated sounds"}
    names = [name.strip() for name in claim.data.split("+")]
    return (
        ", ".join(words.get(name, name) for name in names) if words.keys() & names else claim.data
    )


def _stamp(claim: Claim) -> str:
    """The words in a picture's corner. The text beside it names any data of the reader's."""
    source = source_of(claim.data)
    return "" if "yours" in source else describe_source(source)


def _main_finding(subject: Paper, findings: list[Finding]) -> Finding:
    """The paper's main claim, unless these data can only test another."""
    chief = headline(subject.id).claim if isinstance(subject, BookPaper) else ""
    return min(
        findings,
        key=lambda f: (not f.estimate or f.claim.kind == "audit", f.claim.id != chief),
    )


def _finding(subject: Paper, findings: list[Finding], run: Run) -> str:
    main = _main_finding(subject, findings)
    claim, why = main.claim, main._remark
    if isinstance(subject, BookPaper) and not run.data:  # the sentence is about our own data
        why = why or headline(subject.id).explain(main.answer)
    answer = f"{after_answer(main.condition)}. {why}".rstrip()
    opening = "The paper says" if claim.kind == "claim" else claim.kind.capitalize()
    pieces = [
        f'<div class="pcg-record"><p><b>{opening}:</b> {escape(claim.statement)}.</p>'
        f"<p><b>Does it hold? {main.answer.capitalize()}</b>{escape(answer)}</p>",
        paragraph(_figures(main) if main.estimate else ""),
        "</div>",
    ]
    if main.estimate:
        caption = "Bars are 95% intervals. Values in the blue band meet the rule."
        pieces += [picture(_estimates_figure(main), caption, _stamp(claim))]
    pieces += [paragraph(subject.citation and f"The paper: {subject.citation}")]
    if isinstance(subject, BookPaper):
        pieces += [paragraph(_REBUILT + (_OTHER_DATA if run.data else ""))]
    return "".join([*pieces, _overview(findings)])


def _figures(finding: Finding) -> str:
    claim = finding.claim
    best = f", and its best shot {finding.best_in_words}" if finding.span and finding.best else ""
    late = " Some or all of that rule was set after scoring." if claim.after_scoring else ""
    return (
        f"Read literally, it gives {finding.ours}{best}. The rule asks for {claim.rule}.{late} "
        f"Data: {_data(claim)}."
    )


def _overview(findings: list[Finding]) -> str:
    items = "".join(
        f"<li>{escape(f.claim.heading)}{'*' * bool(f.claim.after_scoring)}: "
        f"<b>{f.answer}</b>{escape(after_answer(f.condition))}.</li>"
        for f in findings
    )
    late = any(finding.claim.after_scoring for finding in findings)
    return f"{_heading(3, 'Does each claim hold?')}<ul>{items}</ul>{paragraph(_LATE * late)}"


def _recordings(folder: Path, run: Run) -> str:
    with warnings.catch_warnings(action="ignore", category=ReadingWarning):  # already in the notes
        listed = read_labels(folder.expanduser() / LABELS_FILE)
    counts = ", ".join(f"{label} ({n})" for label, n in listed["label"].value_counts().items())
    named = (listed["person"] != listed["file"]).any()
    whose = f"of {listed['person'].nunique()} people" if named else _NO_PEOPLE
    words = (
        f"The folder “{run.folder_name}” lists {len(listed)} recordings {whose}. "
        f"Their labels: {counts}."
    )
    pointer = " Notes on them follow the claims."
    if any("left out" in note for note in run.notes):
        pointer = " Some could not be used: the notes after the claims say which."
    return _heading(2, "The recordings") + paragraph(words + pointer * bool(run.notes))


def _notes(folder: Path, run: Run) -> str:
    text = "\n".join(run.notes).replace(str(folder.expanduser().resolve()), run.folder_name)
    lines = (paragraph(line.strip()) for line in text.splitlines())
    return f'{_heading(2, "Notes on the recordings")}<div class="pcg-notes">{"".join(lines)}</div>'


def _claim(finding: Finding) -> str:
    claim = finding.claim
    pieces = [
        _heading(3, claim.heading),
        f"<table>{answer_rows(finding, reasons=True)}</table>",
    ]
    if finding.estimate:
        pieces += [paragraph(f"Data: {_data(claim)}. {_controls(finding)}")]
    if finding.span:
        moved = f" The choice that matters most: {finding.turns_on}." if finding.turns_on else ""
        caption = (
            f"The {len(finding.readings)} readings give {finding.span}. Bars are 95% intervals, "
            f"and the dots under each show the choices behind it.{moved}"
        )
        pieces += [picture(specification_curve(finding), caption, _stamp(claim))]
    return "".join(pieces)


def _controls(finding: Finding) -> str:
    if not (finding.perfect and finding.trivial):
        return "No controls were run, since no method is tested here."
    return (
        f"Controls: under this rule, a perfect method {_CONTROL_RESULTS[finding.perfect]}, "
        f"and a method that does nothing {_CONTROL_RESULTS[finding.trivial]}."
    )


def _repeating(run: Run, file_name: str) -> str:
    folders = run.data or not all(isinstance(subject, BookPaper) for subject, _ in run.papers)
    needs = " Give each folder's own path in place of its name." if folders else ""
    return (
        _heading(2, "Repeating this check")
        + paragraph(
            f"It was run on {date.today().isoformat()}, and this command repeats it.{needs}"
        )
        + f"<p><code>{escape(provenance.command(run, file_name))}</code></p>"
        + _heading(3, "Versions")
        + _terms(provenance.versions(), "pcg-versions")
    )


def _seeds(run: Run) -> str:
    subjects = [subject for subject, _ in run.papers]
    pieces = [
        _heading(3, "Seeds"),
        paragraph(
            "A seed fixes a random draw, such as the split into folds. These are read from the "
            "code. Unless a study gives another, pcglib uses:"
        ),
        f"<p><code>{escape(', '.join(default_seeds(subjects)))}</code></p>",
    ]
    for subject in subjects:
        if seeds := seeds_in_study(subject):
            pieces += [paragraph(f"The study {subject.id} sets seeds here:"), _listing(seeds)]
        else:
            pieces += [paragraph(f"No other seed was found in the code of the study {subject.id}.")]
    return "".join(pieces)


def _checksums(run: Run) -> str:
    pieces = [
        _heading(2, "Checksums"),
        paragraph("Each is a SHA-256. A file that has the same one has the same content."),
    ]
    for subject, findings in run.papers:
        if files := provenance.study_checksums(subject):
            pieces += [_heading(3, f"The files of the study {subject.id}"), _listing(files)]
        if tables := provenance.table_checksums(subject, findings, run):
            pieces += [_heading(3, f"The data of {subject.id}"), paragraph(_about_tables(run))]
            pieces += [_listing(tables)]
    if run.differences:
        pieces += [_heading(3, "Where the audio disagreed"), *map(paragraph, run.differences)]
    if run.data:
        pieces += [_heading(3, f"The folder “{run.folder_name}”")]
        pieces += [_listing(checksums(run.data))]
    return "".join(pieces)


def _about_tables(run: Run) -> str:
    words = (
        "The tables were measured from recordings. A file that ends in .files.csv has the checksum "
        "of each recording of a public data set."
    )
    if not run.from_audio:
        return words
    outcome = "differ from these as listed below" if run.differences else "agree with these"
    return f"{words} This run measured the tables again and used the new ones, which {outcome}."
