"""A paper's study: a folder that holds `claims.toml` and `experiment.py`."""

import inspect
import sys
import traceback
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from pcglib.errors import PCGError
from pcglib.evaluation._claims_file import read_claims
from pcglib.evaluation._papers import Paper
from pcglib.signals.datasets import all_datasets

CLAIMS_FILE, EXPERIMENT_FILE = "claims.toml", "experiment.py"
_INSTALLED = {"site-packages", "pcglib", "pcgbook"}
_PACKAGE = "_study"  # the folder's name while it runs, so that `from .measure import ...` works


class StudyFault(PCGError):
    """A mistake in a study's code. Any other `PCGError` from a study objects to its data."""


@dataclass(frozen=True)
class FolderPaper(Paper):
    """A paper whose study is the `experiment.py` of a folder. Using `study` runs that file."""

    folder: Path = Path()

    @property
    def installed_as(self) -> str:
        """The name by which `import` finds the file, if the folder is part of a package."""
        return ""

    @cached_property
    def study(self) -> ModuleType:
        module = import_module(self.installed_as) if self.installed_as else self._run_file()
        self._check(module)
        return module

    @cached_property
    def _neighbours(self) -> dict[str, ModuleType]:
        """The folder's other modules. Pickle must find these very ones to hash their classes."""
        return {}

    def _in_study(self) -> AbstractContextManager[None]:
        return nullcontext() if self.installed_as else self._running(self.study)

    def __getstate__(self) -> dict[str, Any]:
        return {k: value for k, value in vars(self).items() if k not in ("study", "_neighbours")}

    def _run_file(self) -> ModuleType:
        """Not imported, so that an edit shows at once in a notebook that is already running."""
        path, module = self.folder / EXPERIMENT_FILE, ModuleType("experiment")
        module.__file__, module.__package__ = str(path), _PACKAGE
        with self._running(module):
            exec(compile(path.read_bytes(), path, "exec"), vars(module))
        return module

    @contextmanager
    def _running(self, module: ModuleType) -> Iterator[None]:
        """Let the code import its neighbours, and name the line of the folder at which it fails."""
        before, hidden = set(sys.modules), sys.modules.get(module.__name__)
        sys.path.insert(0, str(self.folder))
        sys.modules[module.__name__] = module
        sys.modules[_PACKAGE] = ModuleType(_PACKAGE)
        sys.modules[_PACKAGE].__path__ = [str(self.folder)]
        sys.modules.update({k: each for k, each in self._neighbours.items() if k not in before})
        try:
            yield
        except Exception as error:
            kind = PCGError if isinstance(error, PCGError) else StudyFault
            raise kind(self._placed(error)) from error
        finally:
            sys.path.remove(str(self.folder))
            sys.modules.pop(_PACKAGE, None)
            # Another folder may have a neighbour of the same name.
            for name in {module.__name__, *set(sys.modules) - before}:
                if self._owns(getattr(sys.modules.get(name), "__file__", None) or ""):
                    self._neighbours[name] = sys.modules.pop(name)
            self._neighbours.pop(module.__name__, None)
            if hidden:
                sys.modules[module.__name__] = hidden

    def _owns(self, file: str) -> bool:
        """Whether a file is the reader's. An environment or a clone may lie in the folder too."""
        path = Path(file)
        return path.is_relative_to(self.folder) and not _INSTALLED & set(
            path.relative_to(self.folder).parts
        )

    def _placed(self, error: Exception) -> str:
        if isinstance(error, SyntaxError) and self._owns(error.filename or ""):
            return f"{error.filename}, line {error.lineno}: {error.msg}"
        cause = str(error) if isinstance(error, PCGError) else f"{type(error).__name__}: {error}"
        own = [at for at in traceback.extract_tb(error.__traceback__) if self._owns(at.filename)]
        place = (
            f"{own[-1].filename}, line {own[-1].lineno}" if own else self.folder / EXPERIMENT_FILE
        )
        return f"{place}: {cause}"

    def _check(self, module: ModuleType) -> None:
        experiments = getattr(module, "EXPERIMENTS", None)
        if not isinstance(experiments, dict):
            raise PCGError(
                f"{module.__file__} needs EXPERIMENTS, a dict of a function for each claim"
            )
        kept_from = {
            k for each in getattr(module, "TABLES", ()) if each.folder for k in each.datasets
        }
        for claim in (claim for claim in self.claims if not claim.cannot_test):
            about = f"claim {claim.id!r} of {CLAIMS_FILE}"
            if not callable(experiments.get(claim.id)):
                raise PCGError(f"{module.__file__}: EXPERIMENTS has no function for {about}")
            if kept_from and claim.data in all_datasets().keys() - kept_from:
                raise PCGError(f"{about} names {claim.data} as its `data`, but no table is from it")
            given = [
                "method",
                *claim.choices,
                *(["tables"] if getattr(module, "TABLES", ()) else []),
            ]
            try:
                inspect.signature(experiments[claim.id]).bind(**dict.fromkeys(given))
            except TypeError as error:
                raise PCGError(
                    f"{module.__file__}: the function for {about} must take just "
                    f"{', '.join(given)} ({error})"
                ) from None


def read_folder(folder: Path) -> FolderPaper:
    """The paper in a folder. Its claims are read and checked, but none of its code is run yet."""
    for name in (CLAIMS_FILE, EXPERIMENT_FILE):
        if not (folder / name).is_file():
            raise PCGError(f"{folder} has no {name}. To start a study: pcg new DIR --paper")
    whole = folder.resolve()
    return FolderPaper(whole.name, **read_claims(folder / CLAIMS_FILE, whole.name), folder=whole)
