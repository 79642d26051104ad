import os
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions, requires
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from pcgbook.commands import main

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, encoding="utf-8")


def modules_outside(extra):
    """The installed modules that neither this extra nor anything that it needs would bring."""
    seen, waiting = set(), [f"pcglib[{extra}]"]
    while waiting:
        need = Requirement(waiting.pop())
        name = canonicalize_name(need.name)
        for part in {"", *need.extras} - {part for other, part in seen if other == name}:
            seen.add((name, part))
            if name == "pcglib":
                lines = PROJECT["optional-dependencies"].get(part, PROJECT["dependencies"])
            else:
                lines = requires(name) or []
            for line in lines:
                marker = Requirement(line).marker
                if marker is None or marker.evaluate({"extra": part}):
                    waiting.append(line)
    return [
        module
        for module, owners in packages_distributions().items()
        if not any((canonicalize_name(owner), "") in seen for owner in owners)
    ]


def test_the_library_imports_with_no_extra():
    result = python(
        "import sys\n"
        "for name in 'IPython ipywidgets nbformat nbclient jupyterlab av'.split():\n"
        "    sys.modules[name] = None\n"
        "from pcglib import *\n"
        "import pcglib.display, pcgbook.commands\n"
    )
    assert result.returncode == 0, result.stderr


def test_the_pages_and_a_readers_commands_need_only_the_lab_extra():
    absent = modules_outside("lab")
    assert {"sphinx", "playwright", "pytest", "nbgrader"} <= set(absent)
    loaded = python(
        "import sys; from pcgbook.commands import _analyze, _fetch, _lab, _new, _verify\n"
        "print(*sys.modules)"
    ).stdout.split()
    assert "pcgbook.publishing._copies" in loaded
    # The source is searched, so that imports inside functions count too.
    statement = re.compile(rf'^[ "]*(?:import|from) ({"|".join(map(re.escape, absent))})\b', re.M)
    for pattern in ("pcglib/**/*.py", "book/**/*.py", "book/**/*.ipynb"):
        for path in ROOT.glob(pattern):
            if path.parent.name != "publishing" or f"pcgbook.publishing.{path.stem}" in loaded:
                assert statement.findall(path.read_text("utf-8")) == [], path


@pytest.mark.parametrize(
    ("command", "module", "extra"),
    [
        ("lab", "jupyterlab", "lab"),
        ("build", "jupyter_book", "book"),
        ("refresh", "nbclient", "book"),
    ],
)
def test_a_missing_extra_is_named_before_any_work(monkeypatch, capsys, command, module, extra):
    monkeypatch.setitem(sys.modules, module, None)
    assert main([command, "no-such-thing"]) == 1
    said = capsys.readouterr().err
    assert said.startswith(f"pcg {command}: {module} is missing")
    assert re.findall(r"pip install (\S+)", said) == [f'".[{extra}]"']


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
@pytest.mark.parametrize(("uv", "installer"), [("", "python -m pip"), ("uv", "uv pip")])
@pytest.mark.parametrize("target", ["lab", "book", "test", "lint"])
def test_a_make_target_installs_only_its_own_extra(target, uv, installer):
    plan = subprocess.run(
        ["make", "--dry-run", "--always-make", target, f"UV={uv}"],
        cwd=ROOT,
        env={"PATH": os.environ["PATH"]},  # with no flags from a make that runs these tests
        capture_output=True,
        encoding="utf-8",
    )
    installs = re.findall(r'(python -m pip|uv pip) install .*"\.\[(.*)\]"', plan.stdout)
    assert installs == [(installer, target)] and target in PROJECT["optional-dependencies"]


def test_help_loads_no_scientific_library():
    result = python(
        "import sys, pcgbook.commands as pcg; pcg.main([]); print('numpy' in sys.modules)"
    )
    assert "verify" in result.stdout and result.stdout.endswith("False\n")


def test_conda_takes_its_dependencies_from_pyproject():
    needs = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    assert needs == ["python=3.13", "pip", {"pip": [".[book]"]}]
    assert "book" in PROJECT["optional-dependencies"]
