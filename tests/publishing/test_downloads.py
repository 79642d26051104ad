"""What a site offers to a reader who has no checkout. The browser's tests use it for real."""

import json
import shutil
import subprocess
import sys
import zipfile

import nbformat
import pytest
import yaml
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from pcgbook._paths import BOOK
from pcgbook.commands import _build, main
from pcgbook.commands._lab import upgrade_notice
from pcgbook.publishing import _copies, _site
from pcgbook.publishing._setup_cell import wheel_name

ADDRESS = "https://owner.example/hearts"
WHEEL = f"{ADDRESS}/downloads/{wheel_name()}"
CHAPTER = "01-heart-sounds.ipynb"


@pytest.fixture
def small_book(tmp_path, monkeypatch):
    """One page, which passes for the book's own source."""
    book = tmp_path.resolve() / "book"
    shutil.copytree(BOOK / "_static", book / "_static")
    shutil.copy(BOOK / "_config.yml", book)
    toc = {"format": "jb-book", "root": "intro", "parts": [{"chapters": [{"file": CHAPTER[:-6]}]}]}
    (book / "_toc.yml").write_text(yaml.safe_dump(toc), "utf-8")
    intro = f"# Front\n\n[Go]({CHAPTER}#is-it-so)\n\n<!-- install -->\nClone it.\n<!-- /install -->"
    (book / "intro.md").write_text(intro, "utf-8")
    first = next(c for c in nbformat.read(BOOK / CHAPTER, 4).cells if c.cell_type == "code")
    cells = [new_markdown_cell("# One\n\n## Is it so?"), new_code_cell(first.source)]
    nbformat.write(new_notebook(cells=cells), book / CHAPTER)
    for module in (_build, _site, _copies):
        monkeypatch.setattr(module, "BOOK", book)
    return book


def page(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


@pytest.mark.slow
def test_a_site_that_knows_its_home_has_the_wheel_the_copy_and_the_buttons(small_book, tmp_path):
    output, home = tmp_path / "out", ["--address", f"{ADDRESS}/", "--repository", "owner/hearts"]
    assert main(["build", "--output", str(output), *home]) == 0
    site, front = output / "html", page(output / "html" / "intro.html").article
    assert f'pip install "pcglib[lab] @ {WHEEL}"' in front.text and "Clone it" not in front.text
    wheel, copy = (zipfile.ZipFile(site / link["href"]) for link in front.select("a[download]"))
    assert {"pcglib/__init__.py", "pcgbook/colab.py"} <= set(wheel.namelist())
    assert {link["href"] for link in page(site / "01-heart-sounds.html").select("a[href]")} >= {
        f"https://colab.research.google.com/github/owner/hearts/blob/readers-copy/{CHAPTER}",
        f"https://mybinder.org/v2/gh/owner/hearts/readers-copy?urlpath=lab/tree/{CHAPTER}",
    }
    branch = output / "readers-copy"
    environment = yaml.safe_load((branch / "environment.yml").read_bytes())
    assert environment["dependencies"][-1] == {"pip": [f"pcglib[lab] @ {WHEEL}"]}

    copy.extractall(tmp_path)
    notebook = (tmp_path / "pcg-book" / CHAPTER).read_bytes()
    assert notebook == (branch / CHAPTER).read_bytes()
    assert WHEEL in (site / "_sources" / CHAPTER).read_text("utf-8")
    assert upgrade_notice(tmp_path / "pcg-book") == ""
    code = "".join(json.loads(notebook)["cells"][2]["source"])
    said = subprocess.run([sys.executable, "-I", "-S", "-c", code], capture_output=True, text=True)
    assert said.stderr.splitlines()[-1].endswith(f'pip install "pcglib[lab] @ {WHEEL}"')


@pytest.mark.slow
def test_a_readers_copy_builds_a_site_with_none_of_its_jupyter_links(small_book, tmp_path, capsys):
    assert main(["new", str(tmp_path / "mine")]) == 0
    build = ["build", "--source", str(tmp_path / "mine"), "--output", str(tmp_path / "out")]
    assert main(build) == 0
    site = tmp_path / "out" / "html"
    assert page(site / "intro.html").select("article a[href='01-heart-sounds.html#is-it-so']")
    assert "Run All" not in page(site / "01-heart-sounds.html").article.text
    assert not (site / "downloads").exists()
    assert main([*build, "--address", ADDRESS]) == 1 and "no wheel" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--address", "example.org"], "--address must be"),
        (["--address", 'https://example.org/"a'], "--address must be"),
        (["--address", ADDRESS, "--repository", "https://elsewhere.example/a/b"], "on GitHub"),
        (["--repository", "owner/hearts"], "needs --address"),
    ],
)
def test_a_wrong_address_is_refused_before_any_work(options, cause, tmp_path, capsys):
    assert main(["build", "--output", str(tmp_path / "out"), *options]) == 1
    assert cause in capsys.readouterr().err and not (tmp_path / "out").exists()
