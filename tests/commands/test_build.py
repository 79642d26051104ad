import os
import shutil

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from pcgbook._paths import BOOK
from pcgbook.commands import _build as command
from pcgbook.commands import main
from pcgbook.publishing import _kept_runs as kept_runs
from pcgbook.publishing import _site
from pcglib.errors import PCGError


@pytest.fixture
def build(tmp_path):
    source = tmp_path / "my book"
    shutil.copytree(BOOK / "_static", source / "_static")
    shutil.copy(BOOK / "_config.yml", source)
    (source / "_toc.yml").write_bytes(b"format: jb-book\nroot: 01-one\n")

    def run(prose, code, output=tmp_path / "site"):
        cells = [new_markdown_cell(f"# One\n\n{prose}"), new_code_cell(code)]
        nbformat.write(new_notebook(cells=cells), source / "01-one.ipynb")
        before = (source / "01-one.ipynb").read_bytes()
        status = main(["build", "--source", str(source), "--output", str(output)])
        assert (source / "01-one.ipynb").read_bytes() == before
        return status

    return run


def test_a_page_is_offered_for_download_as_a_readers_copy(build, tmp_path):
    assert build("", "kept = 1\nassert kept") == 0
    site = tmp_path / "site" / "html"
    assert 'href="_sources/01-one.ipynb"' in (site / "01-one.html").read_text("utf-8")
    assert nbformat.read(site / "_sources" / "01-one.ipynb", 4).cells[1].source == "kept = 1"


def test_a_readers_old_settings_are_kept_and_still_build_an_api_page(build, tmp_path):
    mine = b'title: My course\nexecute: {execute_notebooks: "off"}\nsphinx: {config: {}}\n'
    (tmp_path / "my book" / "_config.yml").write_bytes(mine)
    assert build("```{eval-rst}\n.. automodule:: pcglib.errors\n```", "pass") == 0
    page = (tmp_path / "site" / "html" / "01-one.html").read_text("utf-8")
    assert "My course" in page and "require_positive" in page
    assert (tmp_path / "my book" / "_config.yml").read_bytes() == mine


def test_a_failing_cell_fails_the_build(build, capsys):
    assert build("", "1 / 0") == 1
    assert "ZeroDivisionError" in capsys.readouterr().err


def test_a_warning_fails_the_build(build, capsys):
    assert build("[gone](02-two.ipynb)", "pass") == 1
    assert "02-two" in capsys.readouterr().err


def test_a_folder_with_other_files_is_left_alone(build, tmp_path, capsys):
    (tmp_path / "mine" / "html").mkdir(parents=True)
    assert build("", "pass", tmp_path / "mine") == 1
    assert "holds other files" in capsys.readouterr().err and (tmp_path / "mine" / "html").is_dir()


@pytest.fixture
def ours(tmp_path, monkeypatch):
    """A book of one page that passes for the installed one, with a package and tables of its own.

    Each build returns the notebooks that it ran, and whether it made the site.
    """
    book, done = tmp_path / "book", []
    for name in ("book", "package", "library", "data"):
        (tmp_path / name).mkdir()
    (book / "_toc.yml").touch()
    (tmp_path / "package" / "method.py").write_bytes(b"order = 4")
    (tmp_path / "data" / "table.csv").write_bytes(b"1")
    monkeypatch.setattr(command, "BOOK", book)
    monkeypatch.setattr(_site, "BOOK", book)
    monkeypatch.setattr(kept_runs, "PACKAGE", tmp_path / "package")
    monkeypatch.setattr(kept_runs, "LIBRARY", tmp_path / "library")
    monkeypatch.setattr(kept_runs, "DATA", tmp_path / "data")

    def run_notebook(path, mode, shared):
        notebook = nbformat.read(path, 4)
        notebook.metadata["language_info"] = {"name": "python"}
        table = (tmp_path / "data" / "table.csv").read_text("utf-8")
        notebook.cells[1].outputs = [new_output("stream", text=table)]
        done.append("ran")
        return notebook

    def make_site(book, pages, site, home):
        if "broken" in (pages / "01-one.ipynb").read_text("utf-8"):
            raise PCGError("a warning")
        shutil.copytree(pages, site, dirs_exist_ok=True)
        done.append("made")

    monkeypatch.setattr(_site, "run_notebook", run_notebook)
    monkeypatch.setattr(_site, "_make_site", make_site)
    monkeypatch.setattr(_site, "add_downloads", lambda *_: None)

    def run(*options, prose="", code="pass", folder=book):
        cells = [new_markdown_cell(prose, id="a"), new_code_cell(code, id="b")]
        nbformat.write(new_notebook(cells=cells), folder / "01-one.ipynb")
        done.clear()
        status = main(["build", *options, "--output", str(tmp_path / "site")])
        return done + ["failed"] * status

    assert run() == ["ran", "made"]
    return run


def shown(tmp_path):
    prose, code = nbformat.read(tmp_path / "site" / "html" / "01-one.ipynb", 4).cells
    return prose.source, code.outputs[0].text


def test_only_what_changed_is_done_again(ours, tmp_path):
    assert ours() == []
    assert ours(prose="New words") == ["made"] and shown(tmp_path) == ("New words", "1")
    assert ours(prose="New words", code="x = 1") == ["ran", "made"]
    assert ours("01", prose="New words", code="x = 1") == ["ran"]


@pytest.mark.parametrize("name", ["package/method.py", "library/web.js", "data/table.csv"])
def test_a_change_to_the_package_or_a_table_leaves_no_stale_page(ours, tmp_path, name):
    before = (tmp_path / "data" / "table.csv").stat()
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_bytes(b"2")
    os.utime(tmp_path / name, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert ours() == ["ran", "made"]
    assert shown(tmp_path)[1] == ("2" if name.endswith("csv") else "1")


def test_a_damaged_site_or_kept_run_is_made_again(ours, tmp_path):
    (tmp_path / "site" / "html" / "01-one.ipynb").unlink()
    assert ours() == ["made"]
    next((tmp_path / "site" / "runs").iterdir()).write_bytes(b'{"from')
    assert ours() == ["ran"]


def test_a_build_that_failed_fails_again(ours):
    assert ours(prose="broken") == ours(prose="broken") == ["failed"]


def test_a_readers_own_code_is_always_run(ours, tmp_path):
    mine = shutil.copytree(tmp_path / "book", tmp_path / "mine")
    assert "ran" not in ours("--source", str(mine), prose="My words", folder=mine)
    for _ in range(2):
        assert "ran" in ours("--source", str(mine), code="open('my file')", folder=mine)


def test_assignments_and_their_answers_stay_off_the_site(ours, tmp_path):
    (tmp_path / "book" / "assignments").mkdir()
    (tmp_path / "book" / "assignments" / "answers.md").touch()
    ours()
    assert list((tmp_path / "site").rglob("answers*")) == []
