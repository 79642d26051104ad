"""Tables of a paper's claims and of their answers. They are narrow, so that a phone shows them."""

import os
from collections.abc import Collection, Iterable
from html import escape

from pcglib.display._figures import describe_source
from pcglib.display._output import publish
from pcglib.errors import require_choice
from pcglib.evaluation import Claim, Finding
from pcglib.evaluation._findings import after_answer
from pcglib.evaluation._papers import Paper
from pcglib.evaluation._verify import find_paper
from pcglib.signals.datasets import all_datasets

_QUESTIONS = {
    "claim": "Does it hold?",
    "stress test": "Does it carry over?",
    "audit": "Do the figures agree?",
}
_CELL = "text-align:left;vertical-align:top;width:33%"


def show_claims(
    name: str | os.PathLike[str],
    *,
    kind: str | None = None,
    claims: Collection[str] | None = None,
    folded: bool = False,
) -> None:
    """Show what a paper claims, and the rule that will decide each claim.

    The options are those of `show_verdicts`.
    """
    subject = find_paper(name)
    chosen = _chosen(subject, kind, claims)
    _publish(subject, [_about(claim, reasons=True) for claim in chosen], "", folded, "rules")


def show_verdicts(
    name: str | os.PathLike[str],
    *,
    kind: str | None = None,
    claims: Collection[str] | None = None,
    folded: bool = False,
) -> None:
    """Run a paper's experiments, and show each claim with its rule, estimates and answer.

    Parameters
    ----------
    name : str or path
        As for `pcglib.verify`.
    kind : {"claim", "stress test", "audit"}, optional
        Show only that kind.
    claims : list of str, optional
        Show only those with these ids.
    folded : bool
        Hide the table until it is clicked.
    """
    subject = find_paper(name)
    findings = subject.stored_findings(_chosen(subject, kind, claims))
    caption = f"{sources_of(findings)}. Brackets hold 95% intervals."
    if getattr(subject, "installed_as", ""):  # a reader's own study runs afresh
        caption += " The table uses the book's own settings, and does not follow your edits."
    _publish(subject, list(map(answer_rows, findings)), caption, folded, "answers")


def _chosen(subject: Paper, kind: str | None, ids: Collection[str] | None) -> list[Claim]:
    if kind:
        require_choice(kind, dict.fromkeys(claim.kind for claim in subject.claims), "kind")
    ids = [ids] if isinstance(ids, str) else ids
    claims = subject.claims if ids is None else map(subject.claim, ids)
    return [claim for claim in claims if kind in (None, claim.kind)]


def _row(*cells: str) -> str:
    span = 3 // len(cells)
    return (
        "<tr>" + "".join(f'<td colspan="{span}" style="{_CELL}">{c}</td>' for c in cells) + "</tr>"
    )


def _about(claim: Claim, reasons: bool) -> str:
    kind = "" if claim.kind == "claim" else f"{claim.kind.capitalize()}: "
    lines = [f"<b>{escape(kind + claim.statement)}</b> ({escape(claim.place)})."]
    if claim.cannot_test:
        return _row("<br>".join([*lines, escape(claim.cannot_test)]))
    lines += [f"<i>We measure:</i> {escape(claim.protocol or claim.title)}."]
    mark = " (set or changed after scoring)" if claim.after_scoring else ""
    why = f" {claim.why} {claim.after_scoring}".rstrip() if reasons else ""
    return _row("<br>".join([*lines, f"<i>Rule:</i> {escape(f'{claim.rule}{mark}.{why}')}"]))


def answer_rows(finding: Finding, reasons: bool = False) -> str:
    claim, rows = finding.claim, _about(finding.claim, reasons)
    if not claim.cannot_test:
        figures = {"Published": claim.text(claim.published), "As written": finding.ours}
        figures["Best shot"] = finding.best_in_words
        rows += _row(*(f"<i>{name}</i><br>{escape(text)}" for name, text in figures.items()))
    words = f"{after_answer(finding.condition)}. {'' if claim.cannot_test else finding._remark}"
    answer = f"<b>{finding.answer.capitalize()}</b>{escape(words.rstrip())}"
    return rows + _row(f"<i>{_QUESTIONS[claim.kind]}</i> {answer}")


def _publish(subject: Paper, bodies: list[str], caption: str, folded: bool, what: str) -> None:
    title = f'<th colspan="3" style="text-align:left">The paper: {escape(subject.title)}</th>'
    page = (
        '<div class="pcg-table pcg-answers tex2jax_ignore mathjax_ignore">'
        '<table style="max-width:48em;table-layout:fixed">\n'
        f'<caption style="caption-side:bottom">{escape(caption)}</caption>\n'
        f"<thead><tr>{title}</tr></thead>\n"
        + "".join(f'<tbody style="border-bottom:2px solid #999">{b}</tbody>\n' for b in bodies)
        + "</table></div>"
    )
    if folded:
        page = f"<details><summary>Show the {what} ({len(bodies)})</summary>{page}</details>"
    publish({"text/html": page})


def sources_of(findings: Iterable[Finding]) -> str:
    """Words for all the data that these findings rest on."""
    return describe_source(source_of("+".join(finding.claim.data for finding in findings)))


def source_of(data: str) -> str:
    """Claims' `data` as `show` wants it named. Any that the book lacks are the reader's."""
    known = [*all_datasets(), "paper", "simulated"]
    names = (name.strip() for name in data.split("+") if name != "none")
    return (
        "+".join(dict.fromkeys(name if name in known else "yours" for name in names)) or "diagram"
    )
