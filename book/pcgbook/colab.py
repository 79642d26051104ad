"""Getting a Colab runtime ready for the book. It imports nothing that Colab may lack."""

import importlib
import subprocess
import sys
from collections.abc import Iterable
from importlib import metadata

from packaging.requirements import Requirement

_FOR_NOTEBOOKS = ("anywidget", "av")  # what the extra `lab` adds, less Jupyter itself


def prepare() -> None:
    """Install what the book needs and Colab lacks.

    Every package that is already there keeps its version, since Colab's runtime breaks if some
    of them change. A published notebook's first cell calls this.
    """
    missing = _missing([*_needs("pcglib"), *_FOR_NOTEBOOKS])
    if missing:
        print(f"Installing {', '.join(each.name for each in missing)}…")
    while missing:
        # One level at a time, so that pip never gets to ask for a newer version of anything.
        command = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", *map(str, missing)]
        pip = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
        if pip.returncode:
            raise ImportError(f"pip could not install what the book needs:\n{pip.stderr}")
        importlib.invalidate_caches()
        missing = _missing(line for each in missing for line in _needs(each.name))


def _needs(package: str) -> list[str]:
    return metadata.requires(package) or []


def _missing(lines: Iterable[str]) -> list[Requirement]:
    needed = (Requirement(line) for line in dict.fromkeys(lines))
    here = (each for each in needed if not each.marker or each.marker.evaluate({"extra": ""}))
    return [each for each in here if not any(metadata.distributions(name=each.name))]
