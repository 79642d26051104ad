"""The finding with which a paper's check page opens."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pcgbook.chapters._markdown import as_markdown
from pcgbook.papers import paper
from pcgbook.papers._headline import headline
from pcglib.display import COLOURS, figure, say, show
from pcglib.display._answers import source_of
from pcglib.display._figures import BLUE, GREY
from pcglib.display._readings import RULE_COLOUR, axis_scale
from pcglib.evaluation import Claim, Estimate, Finding
from pcglib.evaluation._findings import after_answer

__all__ = ["show_headline"]


def show_headline(name: str) -> None:
    """Show the answer to a paper's main claim, in a sentence and a picture."""
    subject, about = paper(name), headline(name)
    (finding,) = subject.stored_findings([subject.claim(about.claim)])
    claim, condition = finding.claim, after_answer(finding.condition)
    say(
        f"> **The paper says:** {as_markdown(about.says)}.\n>\n"
        f"> **Does it hold? {finding.answer.capitalize()}**{as_markdown(condition)}. "
        f"{as_markdown(about.explain(finding.answer))}"
    )
    late = ". Some or all of that rule was set after scoring" if claim.after_scoring else ""
    show(
        _estimates_figure(finding),
        "“As written” is the most literal reading of the paper. The “best shot” chooses a reading "
        "on some of the data and scores it on the rest. Bars are 95% intervals, and the blue band "
        f"meets our rule: {claim.rule}{late}. This picture and the answer above it use the book's "
        "own settings, and do not follow your edits.",
        source=source_of(claim.data),
    )


def _estimates_figure(finding: Finding) -> Figure:
    claim = finding.claim
    drawing, axes = figure(height=1.9)
    draw_estimates(axes, claim, finding.estimate, finding.best and finding.best.estimate)
    names = {
        "Published": claim.text(claim.published),
        "As written": claim.text(finding.estimate.value) if finding.estimate else "",
        "Best shot": claim.text(finding.best.estimate.value) if finding.best else "",  # type: ignore[union-attr]
    }
    labels = [f"{label}: {text}" for label, text in names.items()]
    axes.set_yticks(range(3), labels, parse_math=False)  # a reader's "$" is no mathematics
    unit = axis_scale(claim)[1]
    axes.set_xlabel(f"{claim.title} ({unit})" if unit else claim.title, parse_math=False)
    return drawing


def draw_estimates(
    axes: Axes, claim: Claim, as_written: Estimate | None, best: Estimate | None
) -> None:
    """The published value and our two estimates, at heights 0, 1 and 2, over the rule's band."""
    scale = axis_scale(claim)[0]
    if not isinstance(claim.published, str):
        axes.plot(scale * claim.published, 0, "D", color=COLOURS["paper"], label="Published")
    styles = ((as_written, GREY, "s", "As written"), (best, BLUE, "o", "Best shot"))
    for height, (estimate, colour, marker, label) in enumerate(styles, 1):
        if estimate:
            value, *ends = (scale * number for number in estimate)
            axes.plot(ends, [height, height], color=colour, lw=2)
            axes.plot(value, height, marker, color=colour, label=label)
    bounds = (scale * claim.at_least, scale * claim.at_most)
    seen = [*axes.get_xlim(), *filter(math.isfinite, bounds)]
    room = 0.15 * (max(seen) - min(seen))
    left, right = min(seen) - room, max(seen) + room
    if claim.unit == "percent":
        left, right = max(left, -1), min(right, 101)
    band = max(bounds[0], left), min(bounds[1], right)
    axes.axvspan(*band, color=RULE_COLOUR, lw=0, zorder=0, label="Meets our rule")
    axes.set(xlim=(left, right), ylim=(2.6, -0.6))
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
