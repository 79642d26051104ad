"""GitHub's workflows, as far as they can be checked with no GitHub."""

import os
import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import yaml

from pcgbook.commands import parser
from pcgbook.publishing._downloads import BRANCH

ROOT = Path(__file__).parents[1]
WORKFLOWS = sorted(ROOT.glob(".github/workflows/*.yml"))


def commands(program):
    jobs = [job for path in WORKFLOWS for job in yaml.safe_load(path.read_bytes())["jobs"].values()]
    lines = [shlex.split(step["run"]) for job in jobs for step in job["steps"] if "run" in step]
    return [words[1:] for words in lines if words[0] == program]


def test_the_workflows_fit_githubs_schema_and_a_misspelt_one_does_not(tmp_path):
    assert [path.name for path in WORKFLOWS] == ["pages.yml", "test.yml"]
    misspelt = tmp_path / "misspelt.yml"
    misspelt.write_bytes(WORKFLOWS[0].read_bytes().replace(b"needs:", b"need:"))
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema"]
    command += ["vendor.github-workflows", *WORKFLOWS, misspelt]
    said = subprocess.run(command, capture_output=True, encoding="utf-8").stdout
    assert set(re.findall(r"(\w+\.yml)::", said)) == {"misspelt.yml"}, said


def test_they_run_what_ci_runs():
    in_ci = re.findall(r"\bmake ([\w-]+)", (ROOT / ".ci" / "run").read_text("utf-8"))
    assert sorted(words[0] for words in commands("make")) == sorted(in_ci) != []


def test_the_publishing_commands_exist():
    (fetch, build), (install,) = commands("pcg"), commands("pip")
    options = parser().parse_args(build)
    assert parser().parse_args(fetch).datasets == ["book"]
    assert options.address and options.repository
    assert options.pdf and commands("cp") == [
        [f"{options.output}/book.pdf", f"{options.output}/html/"]
    ]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert set(re.findall(r"\w+", install[-1])) <= set(project["optional-dependencies"])


def publishing_steps(job):
    return yaml.safe_load(WORKFLOWS[0].read_bytes())["jobs"][job]["steps"]


def test_the_site_is_published_even_if_no_recording_can_be_fetched():
    (fetch,) = (step for step in publishing_steps("build") if "fetch" in step.get("run", ""))
    assert fetch["continue-on-error"] and fetch["timeout-minutes"] < 20


def test_each_run_replaces_the_branch_that_the_buttons_open(tmp_path):
    def git(*words):
        command = ["git", "-C", tmp_path / "remote", *words]
        return subprocess.run(command, check=True, capture_output=True, text=True).stdout

    (tmp_path / "remote").mkdir()
    git("init", "--bare")
    environment = os.environ | {"REMOTE": str(tmp_path / "remote"), "GITHUB_SHA": "abc"}
    for name in ("first", "second"):
        (tmp_path / name).mkdir()
        (tmp_path / name / f"{name}.ipynb").touch()
        script = ["bash", "-ec", publishing_steps(BRANCH)[-1]["run"]]
        subprocess.run(script, cwd=tmp_path / name, env=environment, check=True)
    assert git("ls-tree", "--name-only", BRANCH) == "second.ipynb\n"
    assert publishing_steps("build")[-1]["with"]["path"] == f"_build/{BRANCH}"
