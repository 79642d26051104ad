"""A paper's claims joined to its experiments: run each reading and both controls, then judge."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from itertools import product
from types import ModuleType
from typing import Any, NamedTuple

import joblib
import numpy as np
import pandas as pd

from pcglib.errors import PCGError, require_choice
from pcglib.evaluation._best_shot import ScoredRows, choose_rows
from pcglib.evaluation._claims import UNTESTABLE, Claim, verdict_of
from pcglib.evaluation._estimate import Estimate
from pcglib.evaluation._findings import Finding, Reading

Tables = Mapping[str, pd.DataFrame]
"""The type of the `tables` that an experiment is given, which maps names to DataFrames."""
Choices = Mapping[str, Any]
READING_COLUMNS = ["claim", "choices", "value", "low", "high"]
BEST_COLUMNS = ["best_choices", "best_value", "best_low", "best_high"]


class _Result(NamedTuple):
    """One claim under one reading. It holds none of the study's code, so a worker can send it."""

    claim: str
    choices: str
    estimate: Estimate
    rows: pd.DataFrame | None


@dataclass(frozen=True)
class Paper:
    """A paper, its `claims`, and the options for each of the `choices` that it leaves open."""

    id: str
    title: str
    citation: str
    chapter: str
    claims: tuple[Claim, ...]
    choices: Mapping[str, tuple[Any, ...]] = field(default_factory=dict, hash=False)
    conditions: Mapping[str, Mapping[str, str]] = field(
        default_factory=dict, hash=False, kw_only=True
    )
    own_data: Mapping[str, Any] = field(default_factory=dict, hash=False, kw_only=True, repr=False)

    @property
    def study(self) -> ModuleType:
        """The module that has `EXPERIMENTS`, a function for each claim's id, and any `TABLES`."""
        raise NotImplementedError

    def claim(self, name: str) -> Claim:
        """The claim with this id."""
        claims = {claim.id: claim for claim in self.claims}
        require_choice(name, claims, "claim")
        return claims[name]

    def readings(self, claim: Claim) -> list[Choices]:
        """Every way to make the choices that a claim turns on. The first is the primary reading."""
        options = product(*(self.choices[name] for name in claim.choices))
        return [dict(zip(claim.choices, picked, strict=True)) for picked in options]

    def read_tables(self, own: Tables | None = None) -> Tables:
        """The study's stored tables by name, with any of your `own` in their place."""
        stored = {table.name: table.read() for table in getattr(self.study, "TABLES", ())}
        for name, rows in (own or {}).items():
            if not stored:
                raise PCGError(f"{self.id} lists no TABLES, so it would not use the table {name}")
            require_choice(name, stored, "table")
            if not isinstance(rows, pd.DataFrame):
                raise PCGError(f"the table {name} must be a DataFrame, not {type(rows).__name__}")
        return stored | dict(own or {})

    def run(
        self, claim: Claim, tables: Tables, choices: Choices | None = None, method: str = "paper"
    ) -> Estimate | None:
        """One claim's estimate under one reading, or None if the study cannot make that reading."""
        primary, experiment = self.readings(claim)[0], self._experiment(claim)
        arguments = {**primary, **(choices or {})} | ({"tables": tables} if tables else {})
        with self._in_study():
            estimate = experiment(method=method, **arguments)
            if estimate is None and choices not in (None, primary):
                return None
            if not _is_estimate(estimate):
                raise PCGError(
                    f"the experiment for claim {claim.id!r} must return an "
                    f"Estimate(value, low, high), but for method {method!r} it gave {estimate!r}"
                )
        return estimate if isinstance(estimate, ScoredRows) else _plain(estimate)

    def stored_readings(self) -> pd.DataFrame | None:
        """The result of `other_readings` on the stored tables, if that was kept too."""
        return None

    def other_readings(self, tables: Tables) -> pd.DataFrame:
        """A row for each reading of each claim but the primary one. They run through joblib.

        A claim's first row also has its best shot, in the columns ``best_``.
        """
        return self._run_readings(self.claims, tables)

    def _run_readings(self, claims: tuple[Claim, ...], tables: Tables) -> pd.DataFrame:
        sharing = defaultdict(list)  # claims that share a reading share its training
        for claim in claims:
            for choices in () if claim.cannot_test else self.readings(claim)[1:]:
                sharing[json.dumps(choices)].append(claim)
        jobs = (joblib.delayed(self._results)(*each, tables) for each in sharing.items())
        found = [result for results in self._work_through(jobs) for result in results]
        lines = []
        for claim in claims:
            own = [result for result in found if result.claim == claim.id]
            best = self._best_shot(claim, tables, own) if own else ()
            for result in own:
                line = (result.claim, result.choices, *result.estimate, *best)
                lines.append(dict(zip(READING_COLUMNS + BEST_COLUMNS, line, strict=False)))
                best = ()
        return pd.DataFrame(lines, columns=READING_COLUMNS + BEST_COLUMNS)

    def findings(self, tables: Tables, others: pd.DataFrame | None = None) -> list[Finding]:
        """Judge each claim. `others` is the result of `other_readings`, if it is at hand."""
        others = self.other_readings(tables) if others is None else others
        return [self.finding(claim, tables, others) for claim in self.claims]

    def stored_findings(self, claims: Iterable[Claim]) -> list[Finding]:
        """Judge some claims on the study's own tables, with its stored readings if it has any."""
        tables, some = self.read_tables(), tuple(claims)
        others = self.stored_readings()
        others = self._run_readings(some, tables) if others is None else others
        return [self.finding(claim, tables, others) for claim in some]

    def finding(self, claim: Claim, tables: Tables, others: pd.DataFrame) -> Finding:
        """Judge one claim. Its primary reading and its controls are always run afresh."""
        if claim.cannot_test:
            return Finding(claim, None, perfect=UNTESTABLE, trivial=UNTESTABLE)
        result, rows = self.run(claim, tables), others[others["claim"] == claim.id]
        primary = Reading(self.readings(claim)[0], _plain(result))
        best = _as_readings(rows.reindex(columns=BEST_COLUMNS).dropna())
        perfect, trivial = (
            None if claim.kind == "audit" else claim.answer(self.run(claim, tables, method=control))
            for control in ("perfect", "trivial")
        )
        return Finding(
            claim,
            primary.estimate,
            (primary, *_as_readings(rows[READING_COLUMNS[1:]])),
            perfect and verdict_of(perfect),
            trivial and verdict_of(trivial),
            best=best[0] if best else None,
            perfect_answer=perfect if isinstance(result, ScoredRows) else None,
            conditions=self.conditions,
        )

    def _experiment(self, claim: Claim) -> Any:
        return self.study.EXPERIMENTS[claim.id]

    def _work_through(self, jobs: Iterable[Any]) -> Iterable[Any]:
        return joblib.Parallel()(jobs)

    def _in_study(self) -> AbstractContextManager[None]:
        """Whatever the study's code needs while it runs."""
        return nullcontext()

    def _results(self, choices: str, claims: Iterable[Claim], tables: Tables) -> list[_Result]:
        found = {claim.id: self.run(claim, tables, json.loads(choices)) for claim in claims}
        return [
            _Result(name, choices, _plain(result), getattr(result, "rows", None))
            for name, result in found.items()
            if result
        ]

    def _best_shot(self, claim: Claim, tables: Tables, others: list[_Result]) -> tuple[Any, ...]:
        """The values of `BEST_COLUMNS`, or none if a reading has no rows to choose by."""
        rows = {other.choices: other.rows for other in others if other.rows is not None}
        primary = self.run(claim, tables) if len(rows) == len(others) else None
        if not isinstance(primary, ScoredRows):
            return ()
        rows = {json.dumps(self.readings(claim)[0]): primary.rows} | rows
        with self._in_study():
            shot = choose_rows(primary, rows, claim._merit)
        taken = [fold["reading"] for fold in shot.chosen]
        return (max(rows, key=taken.count), *shot)


def _as_readings(rows: pd.DataFrame) -> list[Reading]:
    return [Reading(json.loads(choices), _plain(numbers)) for choices, *numbers in rows.to_numpy()]


def _plain(numbers: Any) -> Estimate:
    return Estimate(*map(float, numbers))


def _is_estimate(estimate: Any) -> bool:
    try:
        value, low, high = map(float, estimate)
    except (TypeError, ValueError):
        return False
    return low <= value <= high and bool(np.isfinite([low, high]).all())
