"""Keeps each released name importable from its old place. `_moved.toml` says where it went.

This is the only way from `pcglib` to `pcgbook`, and nothing is loaded until it is asked for.
"""

import sys
import tomllib
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

_HERE = Path(__file__).parent
_NAMES = tomllib.loads((_HERE / "_moved.toml").read_text("utf-8"))
_MODULES: dict[str, str] = _NAMES.pop("modules")
_LISTED = {*_MODULES, *_NAMES}
_PACKAGES = {name.rpartition(".")[0] for name in _LISTED}
_REPLACED: dict[tuple[ModuleType, str], Any] = {}


def book_papers() -> Any:
    """`pcgbook.papers`, because `verify` was released as taking the id of one of them."""
    return import_module("pcgbook.papers")


def stand_ins() -> Any:
    """The book's code for the other released values of `PCG_DISPLAY`, and for plain players."""
    return import_module("pcgbook.display._stand_ins")


def _moved_names(module: str) -> dict[str, tuple[str, str]]:
    """Each name that has left a module, with its new module and its new name."""
    return {
        entry.split(" as ")[-1]: (home, entry.split(" as ")[0])
        for home, entries in _NAMES.get(module, {}).items()
        for entry in entries
    }


def _offered(module: ModuleType) -> list[str]:
    """What `import *` takes from a module, forwarding aside."""
    return vars(module).get("__all__") or [name for name in vars(module) if name[0] != "_"]


class _Forwarding(ModuleType):
    """A module that finds the names which it once had."""

    def _home(self, name: str) -> tuple[ModuleType, str] | None:
        home, today = _moved_names(self.__name__).get(name, (_MODULES.get(self.__name__), name))
        return (import_module(home), today) if home and not name.startswith("__") else None

    def _is_submodule(self, name: str) -> bool:
        return f"{self.__name__}.{name}" in _LISTED

    def __getattr__(self, name: str) -> Any:
        if self._is_submodule(name) and name not in _moved_names(self.__name__):
            return import_module(f"{self.__name__}.{name}")
        home = self._home(name)
        return getattr(*home) if home else super().__getattribute__(name)

    def __setattr__(self, name: str, value: Any) -> None:
        # Importing a submodule sets it on its parent, where it could hide a function.
        if self._is_submodule(name) and isinstance(value, ModuleType):
            return
        home = self._home(name)
        if home and hasattr(*home):
            _REPLACED.setdefault(home, getattr(*home))
            setattr(*home, value)
        else:
            super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        """This is how `unittest.mock` and pytest undo a patch of a name that is not in `vars`."""
        home = self._home(name)
        if home and home in _REPLACED:
            setattr(*home, _REPLACED.pop(home))
        else:
            super().__delattr__(name)

    def __reduce__(self) -> tuple[Any, ...]:
        return import_module, (self.__name__,)  # for a function that is sent to a worker

    @property
    def __all__(self) -> list[str]:
        whole = _MODULES.get(self.__name__)
        return [*_offered(import_module(whole) if whole else self), *_moved_names(self.__name__)]


class _StillHere(SourceFileLoader):
    """Loads a module that has lost some of its names."""

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _Forwarding(spec.name)


class _Gone(Loader):
    """Stands in for a module that has no file any more."""

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _Forwarding(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        if name not in _NAMES and name not in _PACKAGES:  # it moved whole, so give the very module
            sys.modules[name] = import_module(_MODULES[name])


class _Finder:
    @staticmethod
    def find_spec(name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        if name not in _LISTED and name not in _PACKAGES:
            return None
        found = PathFinder.find_spec(name, path)
        if found and found.origin:
            found.loader = _StillHere(name, found.origin)
            return found
        spec = ModuleSpec(name, _Gone())
        if name in _PACKAGES:  # a reader may have put a study of their own in the old folder
            spec.submodule_search_locations = [str(_HERE.joinpath(*name.split(".")[1:]))]
        return spec


def install() -> None:
    """Let `import` find the old places."""
    sys.meta_path.insert(0, _Finder)
    book = _HERE.parent / "book"
    if (book / "pcgbook").is_dir() and str(book) not in sys.path:
        sys.path.append(str(book))  # a checkout that was installed before there was a pcgbook
