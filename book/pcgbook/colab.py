"""Getting a Colab runtime ready for the book. It imports nothing that Colab may lack."""

import importlib
import subprocess
import sys
import tempfile
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from packaging.requirements import InvalidRequirement, Requirement

_FOR_NOTEBOOKS = ("anywidget", "av")  # what the extra `lab` adds, less Jupyter itself


def prepare() -> None:
    """Install what the book needs and Colab lacks. A published notebook's first cell calls this.

    Every package that is already there keeps its version, since Colab's runtime breaks if some
    of them change.
    """
    missing = _missing()
    if not missing:
        return
    print(f"Installing {', '.join(each.name for each in missing)}…")
    with tempfile.TemporaryDirectory() as folder:
        pins = Path(folder, "constraints.txt")
        pins.write_text("\n".join(_installed_versions()), "utf-8")
        command = [sys.executable, "-m", "pip", "install", "-q", "-c", str(pins)]
        command += map(str, missing)
        pip = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    if pip.returncode:
        raise ImportError(f"pip could not install what the book needs:\n{pip.stderr}")
    importlib.invalidate_caches()


def _missing() -> list[Requirement]:
    needed = map(Requirement, [*(metadata.requires("pcglib") or ()), *_FOR_NOTEBOOKS])
    here = (each for each in needed if not each.marker or each.marker.evaluate({"extra": ""}))
    return [each for each in here if not any(metadata.distributions(name=each.name))]


def _installed_versions() -> list[str]:
    """Where a package is installed twice, the version that `import` would find."""
    pins = []
    for name in {each.metadata["Name"] for each in metadata.distributions()} - {None}:
        with suppress(InvalidRequirement, metadata.PackageNotFoundError):  # a system's own oddities
            pins.append(str(Requirement(f"{name}=={metadata.version(name)}")))
    return pins
