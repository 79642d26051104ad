"""Run a copy of the notebooks, then turn the copy into the HTML site."""

import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat
import yaml

from pcgbook._paths import BOOK, WEB
from pcgbook.exercises._feedback import UNANSWERED
from pcgbook.publishing._anchors import PAGE_TYPES, with_site_anchors
from pcgbook.publishing._downloads import Home, add_downloads
from pcgbook.publishing._edition import NOT_PAGES, book_files, reader_files
from pcgbook.publishing._front_player import add_front_player
from pcgbook.publishing._kept_runs import KeptRuns, code_of, folder_digest, surroundings
from pcgbook.publishing._notebooks import (
    COLLECT_SELDOM,
    find_chapters,
    read_notebook,
    run_notebook,
    side_by_side,
)
from pcgbook.publishing._reader_copy import JUPYTER_ONLY, SOLUTIONS, reader_notebook
from pcgbook.publishing._route import START
from pcgbook.publishing._setup_cell import DOWNLOADS
from pcglib._files import write_whole
from pcglib.display._scripts import PLAYER_PARTS, joined
from pcglib.errors import PCGError

_MARKER = ".pcg-build"
_SOLUTION = {"code_prompt_show": "Show the solution", "code_prompt_hide": "Hide the solution"}


def build_site(book: Path, chapters: Sequence[str], output: Path, home: Home) -> Path:
    """Bring the site in `output` up to date, and return its folder. Named chapters always run."""
    wanted = [path.relative_to(book).as_posix() for path in find_chapters(book, chapters)]
    is_the_source = book == BOOK  # a copy may be a hand-out, or hold private files
    if home.address and not is_the_source:
        raise PCGError("a site that is built from a copy offers no wheel, so it takes no --address")
    _claim(output, book)
    pages, site, record = output / "pages", output / "html", output / _MARKER
    runs = KeptRuns(output / "runs", surroundings())
    _copy(book, pages, home)
    if is_the_source:
        add_downloads(pages, output, home)
    made_from = runs.surroundings + folder_digest(pages)
    _add_outputs(pages, wanted, runs, again=bool(chapters))
    made_from += folder_digest(pages)
    if record.read_bytes() != (made_from + folder_digest(site)).encode():
        _make_site(book, pages, site, home)
        write_whole(record, (made_from + folder_digest(site)).encode())
    return site


def site_files() -> dict[str, str]:
    """What the site's `_static` folder needs. A module would not load from a file, so none is."""
    script = joined(*PLAYER_PARTS, WEB / "frames.js", WEB / "pole_zero.js", WEB / "quiz.js")
    return {
        "pcg.js": f"{{\n{script}}}\n",
        "pcg-player.css": joined("player.css", WEB / "quiz.css"),
        "pcg-icon.svg": Path(__file__).with_name("icon.svg").read_text("utf-8"),
    }


def _copy(book: Path, pages: Path, home: Home) -> None:
    def skipped(folder: str, names: list[str]) -> list[str]:
        built = [n for n in names if n.startswith(".") or Path(folder, n, _MARKER).exists()]
        return built + ([*NOT_PAGES, START] if Path(folder) == book else [])

    shutil.rmtree(pages, ignore_errors=True)
    shutil.copytree(book, pages, ignore=skipped, copy_function=shutil.copyfile)
    _undo_readers_links(pages)
    for name, content in site_files().items():
        write_whole(pages / "_static" / name, content.encode())
    add_front_player(pages / "intro.md")
    # Jupyter Book names a fault in the file itself.
    with suppress(OSError, yaml.YAMLError, AttributeError, TypeError):
        _add_missing_settings(pages / "_config.yml", home)


def _undo_readers_links(pages: Path) -> None:
    """A reader's copy has links that are made for Jupyter. The site has its own."""
    paths = {name: path for name, path in book_files(pages).items() if name.endswith(PAGE_TYPES)}
    files = with_site_anchors({name: path.read_bytes() for name, path in paths.items()})
    for name, content in files.items():
        if name.endswith(".ipynb"):  # Jupyter Book leaves out a cell with its own tag
            content = content.replace(f'"{JUPYTER_ONLY}"'.encode(), b'"remove-cell"')
        paths[name].write_bytes(content)


def _add_missing_settings(config: Path, home: Home) -> None:
    """An upgrade keeps a reader's edited `_config.yml`, but its new pages may need more."""
    settings = yaml.safe_load(config.read_bytes())
    ours = yaml.safe_load((BOOK / "_config.yml").read_bytes())["sphinx"]
    theirs = settings.get("sphinx") or {}
    extensions = [*ours["extra_extensions"], *(theirs.get("extra_extensions") or ())]
    settings["sphinx"] = theirs | {
        "extra_extensions": list(dict.fromkeys(extensions)),
        "config": ours["config"] | (theirs.get("config") or {}),
    }
    if buttons := home.theme_options():
        settings["sphinx"]["config"]["html_theme_options"] |= buttons
    config.write_text(yaml.safe_dump(settings), "utf-8")


def _add_outputs(pages: Path, names: list[str], runs: KeptRuns, *, again: bool) -> None:
    """Give each page the outputs of its last run, after running it if those may be stale."""
    notebooks = {name: read_notebook(pages / name) for name in names}
    # A reader's own code may read any file, or patch `pcglib`, so only ours is spared any work.
    spared = {name for name in names if _is_our_code(name, notebooks[name])}

    def bring_up_to_date(path: Path, shared: str) -> None:
        name = path.relative_to(pages).as_posix()
        notebook = notebooks[name]
        if again or name not in spared or not runs.restore(name, notebook):
            runs.keep(name, run_notebook(path, "site", shared=shared if name in spared else None))
            runs.restore(name, notebook)
        _fold_solutions(notebook)
        _drop_unanswered(notebook)
        path.write_text(nbformat.writes(notebook), "utf-8")

    side_by_side(bring_up_to_date, [pages / name for name in names])


def _is_our_code(name: str, notebook: Any) -> bool:
    """Whether a page's code is as the source has it, or as a reader gets it."""

    def same_as(content: bytes) -> bool:
        return code_of(nbformat.reads(content.decode(), 4)) == code_of(notebook)

    try:
        return same_as(source := (BOOK / name).read_bytes()) or same_as(reader_notebook(source))
    except (OSError, ValueError):  # a page of the reader's own, or a damaged one in the source
        return False


def _make_site(book: Path, pages: Path, site: Path, home: Home) -> None:
    # jupyter-book has no `python -m` form, and its script may not be on PATH.
    start = f"{COLLECT_SELDOM}; from jupyter_book.cli.main import main; main()"
    command = [sys.executable, "-c", start, "build", str(pages), "-W", "-n", "--keep-going", "-q"]
    environment = os.environ | {"PYTHONUTF8": "1"}
    result = subprocess.run(command, capture_output=True, encoding="utf-8", env=environment)
    if (pages / "_build" / "html").is_dir():
        shutil.rmtree(site, ignore_errors=True)
        (pages / "_build" / "html").rename(site)
        _offer_readers_copies(book, site / "_sources", home)
        if (pages / DOWNLOADS).is_dir() and book == BOOK:
            (pages / DOWNLOADS).rename(site / DOWNLOADS)
    if result.returncode:
        report = result.stderr.split("Traceback (most recent call last)")[0].strip()
        raise PCGError(f"the site has warnings or errors:\n{report or result.stderr}")


def _claim(output: Path, book: Path) -> None:
    """A build empties parts of its folder, so it takes only a folder that is new or its own."""
    in_use = output.exists() and any(output.iterdir()) and not (output / _MARKER).exists()
    if in_use or book.is_relative_to(output):
        raise PCGError(f"{output} holds other files; name an empty folder with --output")
    output.mkdir(parents=True, exist_ok=True)
    (output / _MARKER).touch()


def _offer_readers_copies(book: Path, downloads: Path, home: Home) -> None:
    """Sphinx offers each page as it was built. A reader should get what `pcg new` gives."""
    solutions = book == BOOK or (book / SOLUTIONS).is_dir()
    for name, content in reader_files(book, solutions=solutions, site=home.address).items():
        if (downloads / name).is_file():
            write_whole(downloads / name, content)


def _fold_solutions(notebook: Any) -> None:
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        if cell.cell_type != "code":
            continue
        # The tags decide what the site folds; Jupyter's own folding would override them.
        cell.metadata.pop("jupyter", None)
        if "solution" in tags:
            cell.metadata.update(tags=[*tags, "hide-cell"], mystnb=_SOLUTION)


def _drop_unanswered(notebook: Any) -> None:
    """Nobody can answer on the site or on paper, so there a stub's check has nothing to say."""
    for cell in notebook.cells:
        said = [output.get("data", {}).get("text/plain") for output in cell.get("outputs", [])]
        if said == [UNANSWERED]:
            cell.outputs = []
