"""On each system, every package that an install would pick has a wheel, so nothing is compiled."""

import subprocess
import sys
import tomllib
from functools import cache
from importlib.metadata import distributions
from pathlib import Path
from urllib.parse import unquote

import pytest
from packaging.markers import Marker
from packaging.requirements import Requirement
from packaging.tags import compatible_tags, cpython_tags, mac_platforms
from packaging.utils import parse_wheel_filename

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
MARKERS = ("sys_platform", "platform_machine", "platform_release")
MANYLINUX = [f"manylinux{name}_x86_64" for name in (1, 2010, 2014)]
MANYLINUX += [f"manylinux_2_{glibc}_x86_64" for glibc in range(5, 29)]
# The platform tags of the wheels that a system accepts, then its values of MARKERS.
SYSTEMS = {
    "macOS 13, Intel": ([*mac_platforms((13, 0), "x86_64")], "darwin", "x86_64", "22.6.0"),
    "macOS 15, Intel": ([*mac_platforms((15, 0), "x86_64")], "darwin", "x86_64", "24.6.0"),
    "macOS 13, Apple silicon": ([*mac_platforms((13, 0), "arm64")], "darwin", "arm64", "22.6.0"),
    "macOS 14, Apple silicon": ([*mac_platforms((14, 0), "arm64")], "darwin", "arm64", "23.6.0"),
    "Windows": (["win_amd64"], "win32", "AMD64", "11"),
    "Linux": (MANYLINUX, "linux", "x86_64", "6.8.0-45-generic"),
}


def needs():
    extras = [lines for name, lines in PROJECT["optional-dependencies"].items() if name != "bench"]
    lines = PROJECT["dependencies"] + [line for lines in extras for line in lines]
    return [line for line in lines if Requirement(line).name != "pcglib"]


def pins():
    lines = (ROOT / "constraints.txt").read_text("utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def markers(system):
    values = dict(zip(MARKERS, SYSTEMS[system][1:], strict=True))
    return values | {"os_name": "nt" if system == "Windows" else "posix"}


def that_apply(lines, system):
    return tuple(
        f"{need.name}{need.specifier}"
        for need in map(Requirement, lines)
        if need.marker is None or need.marker.evaluate(markers(system))
    )


@cache
def resolve(lines):
    """The newest packages that fit, for each Python, with all their files, wheels or not."""
    command = [sys.executable, "-m", "uv", "pip", "compile", "-", "--quiet", "--universal"]
    command += ["--python-version", "3.11", "--format", "pylock.toml"]
    lock = subprocess.check_output(command, input="\n".join(lines), encoding="utf-8")
    return tomllib.loads(lock)["packages"]


def without_a_wheel(lines, system, minor):
    python, platforms = (3, minor), SYSTEMS[system][0]
    accepted = {*cpython_tags(python, [f"cp3{minor}"], platforms)}
    accepted |= {*compatible_tags(python, f"cp3{minor}", platforms)}
    values = markers(system) | {"python_full_version": f"3.{minor}.9"}
    missing = []
    for package in resolve(that_apply(lines, system)):
        if "marker" in package and not Marker(package["marker"]).evaluate(values):
            continue
        files = [unquote(wheel["url"]).rpartition("/")[2] for wheel in package.get("wheels", [])]
        if not any(parse_wheel_filename(file)[3] & accepted for file in files):
            missing.append(f"{package['name']}=={package['version']}")
    return missing


@pytest.mark.parametrize("minor", [11, 12, 13])
@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("pinned", [True, False], ids=["pinned", "newest"])
def test_every_package_has_a_wheel(pinned, system, minor):
    assert without_a_wheel(needs() + (pins() if pinned else []), system, minor) == []


@pytest.mark.parametrize(
    ("pin", "system"),
    [("numba==0.68.1", "macOS 15, Intel"), ("av==18.1.1", "macOS 13, Apple silicon")],
)
def test_a_version_with_no_wheel_would_be_found(pin, system):
    assert pin in without_a_wheel([pin], system, 11)


@pytest.mark.parametrize("system", SYSTEMS)
def test_each_pinned_package_has_one_pin(system):
    names = [Requirement(pin).name for pin in that_apply(pins(), system)]
    assert sorted(names) == sorted({Requirement(pin).name for pin in pins()})


def test_no_extra_asks_an_index_for_pcglib(wheel):
    """That name on PyPI is not ours, so an extra that includes another must be spelled out."""
    (built,) = distributions(path=[str(wheel)])
    required = [Requirement(line) for line in built.requires]
    assert "pcglib" not in {need.name for need in required}
    for extra in ("lab", "book", "course", "pdf", "test"):
        given = {n.name for n in required if n.marker and n.marker.evaluate({"extra": extra})}
        assert {"jupyterlab", "av"} <= given and ("jupyter-book" in given) == (extra != "lab")
