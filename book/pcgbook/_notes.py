"""Gathering what was said about a reader's files, such as which were left out."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from pcglib.signals.reading import ReadingWarning


@contextmanager
def reading_notes(tell: Callable[[str], object]) -> Iterator[list[str]]:
    """A list of each `ReadingWarning`'s words. They also go to `tell` at once, and only once."""
    notes: list[str] = []
    with warnings.catch_warnings(action="always", category=ReadingWarning):
        usual = warnings.showwarning

        def show(message: Any, category: type[Warning], *place: Any) -> None:
            if not issubclass(category, ReadingWarning):
                usual(message, category, *place)
            elif str(message) not in notes:
                notes.append(str(message))
                tell(str(message))

        warnings.showwarning = show  # type: ignore[assignment]
        yield notes
