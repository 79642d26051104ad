"""What a report is about."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from pcglib.evaluation import Finding
from pcglib.evaluation._papers import Paper


class Run(NamedTuple):
    """One use of `pcg verify`: each paper with its findings, and the options that it was given."""

    papers: Sequence[tuple[Paper, list[Finding]]]
    data: Path | None = None
    fs: float | None = None
    channel: int | str | None = None
    notes: Sequence[str] = ()  # on the files of `data`
    from_audio: bool = False
    differences: Sequence[str] = ()  # between the stored tables and the audio

    @property
    def folder_name(self) -> str:
        """The name of `data`, without the path that leads to it."""
        return self.data.expanduser().resolve().name if self.data else ""
