"""Each paper's main claim, as a small table and a small picture."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from pcgbook.chapters._markdown import as_markdown
from pcgbook.chapters.headline import draw_estimates
from pcgbook.chapters.scoreboard._picture import with_todays_columns
from pcgbook.papers import paper
from pcgbook.papers._headline import headline
from pcglib.display import figure, say, show
from pcglib.display._answers import source_of
from pcglib.display._readings import axis_scale
from pcglib.evaluation import Estimate
from pcglib.evaluation._findings import after_answer

CAPTION = (
    "Each paper's main claim, with 95% intervals. The answer depends on where the best shot's "
    "interval lies against the blue band."
)
_LATE = "\N{DOUBLE DAGGER}"


def main_rows(verdicts: pd.DataFrame) -> pd.DataFrame:
    return with_todays_columns(verdicts[verdicts["headline"]])


def data_of(verdicts: pd.DataFrame) -> str:
    return source_of("+".join(main_rows(verdicts)["data"]))


def summary_table(verdicts: pd.DataFrame, folder: str = "") -> str:
    """Markdown, from the rows of `scoreboard-verdicts`. `folder` leads to the book's pages."""
    rows = main_rows(verdicts)
    lines = ["| The paper says | Published | As written | Best shot | Does it hold, and why? |"]
    lines += ["|:--|:--|:--|:--|:--|", *(_line(row, folder) for row in rows.itertuples())]
    table = '<div class="pcg-findings">\n\n' + "\n".join(lines) + "\n\n</div>"
    footnote = f"\n\n{_LATE} We set this rule, or part of it, after we had seen scores."
    return table + footnote if rows["after_scoring"].any() else table


def _line(row: Any, folder: str) -> str:
    subject, about = paper(row.paper), headline(row.paper)
    claim, condition = subject.claim(row.claim), after_answer(row.condition)
    link = f"[Chapter {subject.chapter_number}]({folder}{subject.check_page}.ipynb)"
    rule = f"Our rule: {claim.rule}" + f" {_LATE}" * row.after_scoring
    cells = (
        f"{link}: **{as_markdown(about.says)}.** *{as_markdown(rule)}*",
        *map(as_markdown, (row.published_text, claim.text(row.value), row.best_text)),
        f"**{row.answer.capitalize()}**" + as_markdown(f"{condition}. {about.explain(row.answer)}"),
    )
    return f"| {' | '.join(cells)} |"


def summary_figure(verdicts: pd.DataFrame) -> Figure:
    """A strip for each paper: published, as written and best shot."""
    rows = main_rows(verdicts)
    drawing, strips = figure(len(rows), height=0.5 + 0.95 * len(rows), squeeze=False)
    keys: dict[str, Any] = {}
    for axes, row in zip(strips[:, 0], rows.itertuples(), strict=True):
        subject = paper(str(row.paper))
        claim = subject.claim(str(row.claim))
        draw_estimates(axes, claim, _estimate(row, ""), _estimate(row, "best_"))
        unit = f" ({axis_scale(claim)[1]})".replace(" ()", "")
        title = f"{subject.chapter_number}. {claim.title}{unit}: {row.answer}"
        axes.set_title(title, loc="left", size=10, pad=3, parse_math=False)
        axes.set_yticks([])
        marks, names = axes.get_legend_handles_labels()
        keys |= dict(zip(names, marks, strict=True))
    drawing.legend(keys.values(), keys, loc="outside upper right", ncols=4, columnspacing=1)
    return drawing


def _estimate(row: Any, prefix: str) -> Estimate | None:
    estimate = Estimate(*(getattr(row, prefix + name) for name in Estimate._fields))
    return None if pd.isna(estimate.value) else estimate


def show_summary(verdicts: pd.DataFrame) -> None:
    """Show what became of each paper's main claim, from the table `scoreboard-verdicts`."""
    say(summary_table(verdicts))
    show(summary_figure(verdicts), CAPTION, source=data_of(verdicts))
