"""A coding exercise: its right answer, its likely mistakes, and inputs that tell them apart."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pcgbook.exercises._feedback import UNANSWERED, Case, Feedback, find_fault, is_stub

Function = Callable[..., Any]
Arguments = tuple[Any, ...]


@dataclass(frozen=True)
class Exercise:
    answer: Function  # its name is the stub's, and its docstring is the advice of last resort
    seeded: Callable[[np.random.Generator], Arguments]
    mistakes: Mapping[str, Function]  # advice, and a wrong answer that needs it
    by_hand: Sequence[Arguments] = ()  # small or awkward inputs, which are tried first
    tolerance: float = 1e-6
    part: slice | None = None
    draws: int = 8

    def check(self, attempt: Function) -> Feedback:
        drawn = (self.seeded(np.random.default_rng(seed)) for seed in range(self.draws))
        inputs = [*self.by_hand, *drawn]
        if is_stub(attempt, inputs):
            return Feedback(False, UNANSWERED)
        for arguments in inputs:
            right, advice = self.answer(*arguments), self.answer.__doc__ or ""
            case = Case(arguments, right, advice, tolerance=self.tolerance, part=self.part)
            if fault := find_fault(attempt, case):
                wrong = {words: mistake(*arguments) for words, mistake in self.mistakes.items()}
                # An answer that draws random numbers might be right the second time.
                return Feedback(False, find_fault(attempt, replace(case, mistakes=wrong)) or fault)
        return Feedback(True, "Correct.")


# Readers' notebooks ask for these by name, so a released name is never changed or reused.
EXERCISES: dict[str, Exercise] = {}


def exercise(**about: Any) -> Callable[[Function], Function]:
    """Decorate an exercise's right answer. `about` holds the other fields of `Exercise`."""

    def register(answer: Function) -> Function:
        if answer.__name__ in EXERCISES:
            raise ValueError(f"two exercises are called {answer.__name__}")
        EXERCISES[answer.__name__] = Exercise(answer, **about)
        return answer

    return register
