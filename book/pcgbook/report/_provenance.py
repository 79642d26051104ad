"""What a result came from: files and their checksums, seeds, versions and the command."""

import ast
import hashlib
import inspect
import os
import platform
import re
import shlex
import sys
from collections.abc import Iterable, Iterator
from importlib.metadata import version
from pathlib import Path

import pcglib.evaluation
from pcgbook.papers._catalogue import BookPaper, readings_table
from pcgbook.report._run import Run
from pcglib.evaluation import Finding
from pcglib.evaluation._folder import FolderPaper
from pcglib.evaluation._papers import Paper
from pcglib.evaluation._tables import MEASURED
from pcglib.signals.datasets import CATALOGUE, all_datasets
from pcglib.signals.reading import read_labels

_LIBRARIES = ("numpy", "scipy", "pandas", "scikit-learn", "PyWavelets", "numba", "soundfile")
_CODE_AND_TABLES = {".py", ".toml", ".csv", ".tsv", ".json", ".npy", ".npz", ".parquet", ".xlsx"}
_INSTALLED = ("pyvenv.cfg", "conda-meta", "pcglib")  # a folder that holds one is not the study's
_SEED = re.compile(r"(^|_)(seeds?|random_state)(_|$)", re.IGNORECASE)
_GENERATORS = {"default_rng", "RandomState", "Random", "seed", "manual_seed", "set_seed"}


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def recording_checksums(folder: Path) -> dict[str, str]:
    names = ["labels.csv", *read_labels(folder / "labels.csv")["file"]]
    return {name: _sha256(folder / name) for name in names}


def study_checksums(subject: Paper) -> dict[str, str]:
    """The study's own claims, code and tables, by their paths inside its folder."""
    return {name: _sha256(path) for name, path in _study_files(subject).items()}


def table_checksums(subject: Paper, findings: list[Finding], run: Run) -> dict[str, str]:
    """The book's tables that the study read, and the lists of the recordings behind them."""
    if run.data:
        return {}
    tables = list(getattr(subject.study, "TABLES", ()))
    if isinstance(subject, BookPaper):
        tables.append(readings_table(subject.id))
    paths = [table.path for table in tables]
    paths += [MEASURED / f"{name}.csv" for name in _read_by_name(subject)]
    sources = [name.strip() for finding in findings for name in finding.claim.data.split("+")]
    sources += [name for table in tables for name in table.datasets]
    for name in filter(all_datasets().__contains__, sources):
        paths += [CATALOGUE / f"{name}.files.csv", CATALOGUE / f"{name}.labels.csv"]
    return {path.name: _sha256(path) for path in paths if path.is_file()}


def _study_files(subject: Paper) -> dict[str, Path]:
    if not isinstance(subject, FolderPaper) or not subject.folder.is_absolute():
        return {}  # a paper that was added to a checkout in release 0.1.0's way has no folder
    paths = sorted(_walk(subject.folder))
    if isinstance(subject, BookPaper):  # its improvement has no part in any answer
        paths = [path for path in paths if path.name not in ("beyond.py", "__init__.py")]
    return {path.relative_to(subject.folder).as_posix(): path for path in paths}


def _walk(folder: Path) -> Iterator[Path]:
    for path in folder.iterdir():
        if path.name.startswith(".") or not os.access(path, os.R_OK):
            continue
        if path.is_file() and path.suffix in _CODE_AND_TABLES:
            yield path
        elif path.is_dir() and not path.is_symlink():
            yield from () if any((path / name).exists() for name in _INSTALLED) else _walk(path)


def _code(subject: Paper) -> Iterator[tuple[str, ast.AST]]:
    """Each piece of the study's code, with the name of its file."""
    for name, path in _study_files(subject).items():
        try:
            tree = ast.parse(path.read_bytes()) if path.suffix == ".py" else None
        except (SyntaxError, ValueError):  # a draft, which the study cannot have run
            continue
        yield from ((name, node) for node in (ast.walk(tree) if tree else ()))


def _last_name(node: ast.AST) -> str:
    return getattr(node, "attr", None) or getattr(node, "id", "")


def _read_by_name(subject: Paper) -> list[str]:
    calls = (node for _, node in _code(subject) if isinstance(node, ast.Call))
    given = (each for call in calls if _last_name(call.func) == "measured" for each in call.args)
    return [str(each.value) for each in given if isinstance(each, ast.Constant)]


def seeds_in_study(subject: Paper) -> dict[str, str]:
    """The code that sets each of the study's seeds, by its file and line.

    A seed is often worked out, from a run's number or a clip's, so the code is its exact record.
    """
    found: dict[tuple[str, int], str] = {}
    for file, node in _code(subject):
        for line, code in _seeds_set_by(node):
            found.setdefault((file, line), code)
    return {f"{file}, line {line}": code for (file, line), code in sorted(found.items())}


def _seeds_set_by(node: ast.AST) -> Iterator[tuple[int, str]]:
    match node:
        case ast.Call(func=function) if _last_name(function) in _GENERATORS:
            yield node.lineno, ast.unparse(node)
        case ast.keyword(arg=str(name), value=value) if _SEED.search(name):
            if _last_name(value) != name:  # `seed=seed` only passes one on
                yield node.lineno, ast.unparse(node)
        case ast.Assign(targets=[target, *_]) | ast.AnnAssign(target=target) if _is_seed(target):
            yield node.lineno, ast.unparse(node)
        case ast.For(target=target) | ast.comprehension(target=target) if _is_seed(target):
            yield target.lineno, f"for {ast.unparse(target)} in {ast.unparse(node.iter)}"
        case ast.FunctionDef(name=name, body=[*_, last]) if _SEED.search(name):
            yield last.lineno, f"{name}: {ast.unparse(last)}"
        case ast.FunctionDef(name=name, args=arguments):
            positional = zip(arguments.args[::-1], arguments.defaults[::-1], strict=False)
            named = zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True)
            for argument, default in (*positional, *named):
                if default and _SEED.search(argument.arg):
                    yield argument.lineno, f"{name}({argument.arg}={ast.unparse(default)})"


def _is_seed(target: ast.AST) -> bool:
    return any(_SEED.search(_last_name(part)) for part in ast.walk(target))


def default_seeds(subjects: Iterable[Paper]) -> list[str]:
    """The defaults of pcglib's folds and intervals, and of the methods that the studies import."""
    offered = dict(vars(pcglib.evaluation))
    for subject in subjects:
        for _, node in _code(subject):
            if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("pcglib"):
                module = sys.modules.get(node.module or "")
                offered |= {each.name: getattr(module, each.name, None) for each in node.names}
            elif isinstance(node, ast.Attribute) and _last_name(node.value) == "pcglib":
                offered[node.attr] = getattr(pcglib, node.attr, None)
    return [
        f"{name}({parameter.name}={parameter.default})"
        for name, function in sorted(offered.items())
        for parameter in _parameters(function)
        if _SEED.search(parameter.name) and isinstance(parameter.default, int)
    ]


def _parameters(function: object) -> Iterable[inspect.Parameter]:
    try:
        return inspect.signature(function).parameters.values()  # type: ignore[arg-type]
    except (TypeError, ValueError):  # a constant, or a class that is written in C
        return ()


def versions() -> dict[str, str]:
    return {
        "pcglib": version("pcglib"),
        "Python": f"{platform.python_version()}, on {platform.system()} ({platform.machine()})",
        **{name: version(name) for name in _LIBRARIES},
    }


def command(run: Run, file_name: str) -> str:
    """The command that repeats the run. It names folders, but not where they lie."""
    words = ["pcg", "verify"]
    words += [s.id if isinstance(s, BookPaper) else f"./{s.id}" for s, _ in run.papers]
    words += ["--data", f"./{run.data.resolve().name}"] if run.data else []
    words += ["--from-audio"] * run.from_audio
    return shlex.join([*words, "--report", f"./{file_name}"])
