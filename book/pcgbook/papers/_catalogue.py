"""Finding the book's papers by their ids, and their stored readings."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType

import joblib
import pandas as pd

from pcgbook._paths import BOOK
from pcglib.errors import PCGError, require_choice
from pcglib.evaluation import Table, measured
from pcglib.evaluation._claims_file import read_claims
from pcglib.evaluation._folder import CLAIMS_FILE, FolderPaper
from pcglib.evaluation._papers import Tables

FOLDERS = {
    path.parent.name.replace("_", "-"): path.parent
    for path in Path(__file__).parent.glob(f"*/{CLAIMS_FILE}")
}


@dataclass(frozen=True)
class BookPaper(FolderPaper):
    """A paper that has a chapter in the book."""

    @property
    def chapter_number(self) -> int:
        return int(self.chapter.partition("-")[0])

    @property
    def check_page(self) -> str:
        """The name of the page that tests the claims. A chapter of one page does that itself."""
        name = f"{self.chapter}-check"
        return name if (BOOK / f"{name}.ipynb").is_file() else self.chapter

    @property
    def installed_as(self) -> str:
        return f"pcgbook.papers.{self.id.replace('-', '_')}.experiment"

    def read_tables(self, own: Tables | None = None) -> Tables:
        """A released program may pass a table that no claim reads now, if it is unchanged."""
        own = dict(own or {})
        for name in own.keys() & _legacy().superseded_tables(self.id) if own else ():
            if not measured(name).equals(own.pop(name)):
                raise PCGError(
                    f"no claim of {self.id} reads the table {name}; they read "
                    f"{', '.join(table.name for table in self.study.TABLES)}. To test your own "
                    "recordings, pass their folder as `data`"
                )
        return super().read_tables(own)

    def stored_readings(self) -> pd.DataFrame | None:
        table = readings_table(self.id)
        return table.read() if table.path.is_file() else None


def paper_ids() -> list[str]:
    """The papers, in the order of their chapters."""
    return sorted(_ids(), key=lambda name: paper(name).chapter)


def paper(name: str) -> BookPaper:
    """One of the book's papers, with its claims."""
    require_choice(name, _ids(), "paper")
    if name not in FOLDERS:
        return _legacy().paper(name)
    return BookPaper(name, **read_claims(FOLDERS[name] / CLAIMS_FILE, name), folder=FOLDERS[name])


def _ids() -> list[str]:
    return sorted({*FOLDERS, *_legacy().added_ids()})


def _legacy() -> ModuleType:
    return import_module("pcgbook.legacy._papers")  # not at the top, since it imports this module


def readings_table(name: str) -> Table:
    """The table that stores a paper's `other_readings`."""

    def measure() -> pd.DataFrame:
        subject = paper(name)
        with joblib.parallel_config(n_jobs=-1):
            return subject.other_readings(subject.read_tables())

    # On another processor, a network may train its way to a few other answers.
    return Table(f"readings-{name}", (), measure, digits=6, atol=0.01, stray_share=0.02)
