"""A claim beside its readings, its best shot and its controls, and the answer that they give."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any, NamedTuple

from pcglib.evaluation._claims import (
    ANSWERS,
    INCONCLUSIVE,
    NO,
    PROBABLY_NOT,
    REPLICATED,
    TOO_CLOSE,
    UNTESTABLE,
    YES,
    Claim,
    choice_in_words,
    outcome,
    verdict_of,
)
from pcglib.evaluation._estimate import Estimate

_rank = ANSWERS.index  # lower is better for the claim


class Reading(NamedTuple):
    """One answer to each of the `choices` that a paper leaves open, and the `estimate` it gives."""

    choices: Mapping[str, Any]
    estimate: Estimate | None


@dataclass(frozen=True)
class Finding:
    """A claim beside our estimates.

    Attributes
    ----------
    claim : Claim
    estimate : Estimate or None
        As written: under the primary reading, which is the most literal.
    readings : tuple of Reading
        Every reading, the primary one first.
    perfect, trivial : str or None
        The verdicts that a perfect method and a do-nothing one get under the same rule. An audit
        runs no method, and has None.
    best : Reading or None
        The best shot's estimate, with the choices that most folds made. It is None if there are
        several readings and the experiment gives no `ScoredRows` to choose by.
    perfect_answer : str or None
        The perfect method's answer, if the experiment gives `ScoredRows`.
    conditions : dict
        The claims file's words for each option, by the name of its choice.
    """

    claim: Claim
    estimate: Estimate | None
    readings: tuple[Reading, ...] = ()
    perfect: str | None = None
    trivial: str | None = None
    best: Reading | None = None
    perfect_answer: str | None = None
    conditions: Mapping[str, Mapping[str, str]] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        if not self.readings:
            object.__setattr__(self, "readings", (Reading({}, self.estimate),))
        if self.estimate and len(self.readings) == 1:
            object.__setattr__(self, "best", self.readings[0])

    def __hash__(self) -> int:
        return hash((self.claim, self.estimate))

    @property
    def answer(self) -> str:
        """Does the claim hold? One of `ANSWERS`, from the best shot and both controls."""
        ours = self.claim.answer(self.best.estimate) if self.best else self._without_best_shot
        if self.perfect_answer:
            out_of_reach = _rank(self.perfect_answer) >= _rank(ours)
        else:
            out_of_reach = self.perfect == verdict_of(ours)
        return UNTESTABLE if self.trivial == REPLICATED or (out_of_reach and ours != YES) else ours

    @property
    def condition(self) -> str:
        """What the answer assumes, as "if ...", where the reading as written earns a worse one."""
        if not self.best or _rank(self.answer) >= _rank(self.claim.answer(self.estimate)):
            return ""
        clauses = [
            self.conditions.get(name, {}).get(str(option))
            or f"the choice of {choice_in_words(name)} is “{option}”"
            for name, option in self._needed(self.best.choices).items()
        ]
        opening = "even if" if self.answer == PROBABLY_NOT else "if"
        return f"{opening} {_listed(clauses) or 'another reading is meant'}"

    @property
    def verdict(self) -> str:
        """The answer as one of the four `VERDICTS`."""
        return verdict_of(self.answer)

    @property
    def outcome(self) -> str:
        """The verdict as a page should word it, since only a claim can fail to replicate."""
        return outcome(self.claim.kind, self.verdict)

    @property
    def reason(self) -> str:
        """Why the claim is inconclusive or cannot be tested. Otherwise empty."""
        if self.claim.cannot_test:
            return self.claim.cannot_test
        if self.trivial == REPLICATED:
            return "A method that does nothing meets the rule."
        if self.verdict == UNTESTABLE:
            return "A perfect method would fall short in the same way."
        if self.verdict != INCONCLUSIVE:
            return ""
        if self.best or self.claim.judge(self.estimate) == INCONCLUSIVE:
            return "The interval crosses the rule's edge: the sample is too small to say."
        choices = _listed([choice_in_words(name) for name in self._decisive])
        if any(self.claim.judge(estimate) == REPLICATED for _, estimate in self.readings):
            return f"It turns on the choice of {choices}."
        return f"The interval misses the rule, but reaches it with another choice of {choices}."

    @property
    def ours(self) -> str:
        """The primary estimate and its interval, in words."""
        return self.claim.words(self.estimate)

    @property
    def best_in_words(self) -> str:
        """The best shot and its interval, or why there is none."""
        if len(self.readings) == 1:
            return "one reading only" if self.estimate else "no estimate"
        return self.claim.words(self.best.estimate) if self.best else "not measured"

    @property
    def span(self) -> str:
        """From the lowest estimate of any reading to the highest, in words. Empty for just one."""
        values = [reading.estimate.value for reading in self.readings if reading.estimate]
        if len(values) < 2:
            return ""
        return " to ".join(dict.fromkeys(map(self.claim.text, (min(values), max(values)))))

    @property
    def turns_on(self) -> str:
        """The choice that moves the estimate most, on average, with all the others held still."""
        moves = {}
        for name in self.readings[0].choices:
            alike = defaultdict(list)
            for choices, estimate in self.readings:
                if estimate:
                    alike[frozenset({**choices, name: None}.items())].append(estimate.value)
            moves[name] = [max(values) - min(values) for values in alike.values() if values[1:]]
        sizes = {name: fmean(each) for name, each in moves.items() if any(each)}
        return choice_in_words(max(sizes, key=sizes.__getitem__, default=""))

    @property
    def _remark(self) -> str:
        """The `reason`, where the best shot's interval is not enough to explain the answer."""
        return self.reason if self.answer == UNTESTABLE or not self.best else ""

    @property
    def _without_best_shot(self) -> str:
        """The primary reading decides, but any reading that is not refuted prevents a "no"."""
        answers = [self.claim.answer(reading.estimate) for reading in self.readings]
        if answers[0] != NO:
            return answers[0]
        kindest = min(answers, key=_rank)
        return kindest if kindest in (NO, PROBABLY_NOT) else TOO_CLOSE

    def _needed(self, chosen: Mapping[str, Any]) -> dict[str, Any]:
        """The options that differ from the primary ones, less any that the answer can spare."""
        primary, needed = self.readings[0].choices, dict(chosen)
        enough = [
            reading.choices
            for reading in self.readings
            if _rank(self.claim.answer(reading.estimate)) <= _rank(self.answer)
        ]
        for name in reversed(list(primary)):
            if needed | {name: primary[name]} in enough:
                needed[name] = primary[name]
        return {name: option for name, option in needed.items() if option != primary[name]}

    @property
    def _decisive(self) -> list[str]:
        """The choices that the nearest readings which are not refuted make otherwise."""
        primary = self.readings[0].choices
        changes = [
            [name for name, option in reading.choices.items() if option != primary.get(name)]
            for reading in self.readings
            if self.claim.answer(reading.estimate) != NO
        ]
        fewest = min(map(len, changes))
        return list(dict.fromkeys(name for each in changes if len(each) == fewest for name in each))


def after_answer(condition: Any) -> str:
    """A condition as it follows its answer: ", if ...". A stored table has NaN for none."""
    return f", {condition}" if isinstance(condition, str) and condition else ""


def _listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
