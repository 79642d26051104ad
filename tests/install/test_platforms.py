"""On each system, every package that an install would pick has a wheel, so nothing is compiled."""

import os
import subprocess
import sys
import tomllib
from importlib.metadata import distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
MARKERS = ("sys_platform", "platform_machine", "platform_release")
# uv's name for the system, the version of macOS, and the values of MARKERS.
SYSTEMS = {
    "macOS 13, Intel": ("x86_64-apple-darwin", "13.0", "darwin", "x86_64", "22.6.0"),
    "macOS 15, Intel": ("x86_64-apple-darwin", "15.0", "darwin", "x86_64", "24.6.0"),
    "macOS 13, Apple silicon": ("aarch64-apple-darwin", "13.0", "darwin", "arm64", "22.6.0"),
    "macOS 14, Apple silicon": ("aarch64-apple-darwin", "14.0", "darwin", "arm64", "23.6.0"),
    "Windows": ("x86_64-pc-windows-msvc", "", "win32", "AMD64", "11"),
    "Linux": ("x86_64-manylinux_2_28", "", "linux", "x86_64", "6.8.0-45-generic"),
}


def needs():
    extras = [lines for name, lines in PROJECT["optional-dependencies"].items() if name != "bench"]
    lines = PROJECT["dependencies"] + [line for lines in extras for line in lines]
    return [line for line in lines if Requirement(line).name != "pcglib"]


def pins():
    lines = (ROOT / "constraints.txt").read_text("utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def that_apply(lines, system):
    """We evaluate our own markers, since uv gives another system no `platform_release`."""
    values = dict(zip(MARKERS, SYSTEMS[system][2:], strict=True))
    return [
        f"{need.name}{need.specifier}"
        for need in map(Requirement, lines)
        if need.marker is None or need.marker.evaluate(values)
    ]


def resolve(lines, system, python, *options):
    target, macos = SYSTEMS[system][:2]
    command = [sys.executable, "-m", "uv", "pip", "compile", "-", "--no-header", "--no-annotate"]
    command += ["--python-platform", target, "--python-version", python, *options]
    # Most systems need the same facts, and asking the index again for each would take minutes.
    for where in (["--offline"], []):
        result = subprocess.run(
            command + where,
            input="\n".join(lines),
            env=os.environ | ({"MACOSX_DEPLOYMENT_TARGET": macos} if macos else {}),
            capture_output=True,
            encoding="utf-8",
        )
        if result.returncode == 0:
            break
    assert result.returncode == 0, result.stderr
    return result.stdout.split()


def require_wheels(lines, system, python):
    picked = resolve(that_apply(lines, system), system, python)
    assert resolve(picked, system, python, "--only-binary", ":all:") == picked != []


@pytest.fixture(scope="module", params=["3.11", "3.12", "3.13"])
def python(request):
    """A version of Python, for which uv's cache has just been brought up to date."""
    command = [sys.executable, "-m", "uv", "pip", "compile", "-", "-q", "--python-version"]
    subprocess.run([*command, request.param], input="\n".join(needs()), text=True, check=True)
    return request.param


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("pinned", [True, False], ids=["pinned", "newest"])
def test_every_package_has_a_wheel(pinned, system, python):
    require_wheels(needs() + (pins() if pinned else []), system, python)


@pytest.mark.parametrize(
    ("pin", "system"),
    [("numba==0.68.1", "macOS 15, Intel"), ("av==18.1.1", "macOS 13, Apple silicon")],
)
def test_a_version_with_no_wheel_would_be_found(pin, system):
    with pytest.raises(AssertionError, match="no usable wheels"):
        require_wheels([pin], system, "3.11")


@pytest.mark.parametrize("system", SYSTEMS)
def test_each_pinned_package_has_one_pin(system):
    names = [Requirement(pin).name for pin in that_apply(pins(), system)]
    assert sorted(names) == sorted({Requirement(pin).name for pin in pins()})


def test_colab_keeps_its_own_versions():
    colab = ["anywidget==0.9.21", "ipykernel==6.17.1", "ipywidgets==7.7.1"]
    colab += ["numba==0.61.2", "numpy==2.1.3", "pandas==2.2.2"]
    require_wheels([*PROJECT["dependencies"], "av", *colab], "Linux", "3.12")


def test_no_extra_asks_an_index_for_pcglib(wheel):
    """That name on PyPI is not ours, so an extra that includes another must be spelled out."""
    (built,) = distributions(path=[str(wheel)])
    required = [Requirement(line) for line in built.requires]
    assert "pcglib" not in {need.name for need in required}
    for extra in ("lab", "book", "course", "pdf", "test"):
        given = {n.name for n in required if n.marker and n.marker.evaluate({"extra": extra})}
        assert {"jupyterlab", "av"} <= given and ("jupyter-book" in given) == (extra != "lab")
