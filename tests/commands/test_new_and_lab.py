import json
import re
import shutil
from pathlib import Path

import pytest

from pcgbook._paths import BOOK
from pcgbook.commands import _lab as lab
from pcgbook.commands import main
from pcgbook.publishing import _copies as copies
from pcgbook.publishing import _stamp as stamp
from pcgbook.publishing._edition import reader_files
from pcglib import PCGError

CHAPTER = "06-wcc-pnn.ipynb"


def test_a_changed_file_is_kept_and_a_lost_one_comes_back(tmp_path, capsys):
    assert main(["new", str(tmp_path)]) == 0
    (tmp_path / CHAPTER).write_bytes(b"my notes")
    (tmp_path / "intro.md").unlink()
    for options in ([], ["--no-solutions"]):
        assert main(["new", str(tmp_path), *options]) == 0
        assert f"Kept your {tmp_path / CHAPTER}" in capsys.readouterr().out
    assert (tmp_path / CHAPTER).read_bytes() == b"my notes"
    assert (tmp_path / "intro.md").read_bytes() == reader_files()["intro.md"]


def test_a_hand_out_is_the_same_copy_with_no_folder_of_solutions(tmp_path):
    assert main(["new", str(tmp_path / "whole")]) == 0
    assert main(["new", str(tmp_path / "handed"), "--no-solutions"]) == 0
    assert not (tmp_path / "handed" / "solutions").exists()
    for name in (path.name for path in BOOK.glob("*.ipynb")):
        handed = (tmp_path / "handed" / name).read_bytes()
        whole = (tmp_path / "whole" / name).read_bytes()
        assert handed == re.sub(r" · \[Solutions\]\(.*?\)".encode(), b"", whole) != whole
        assert b"<summary>Solution" not in handed and b"# Solution" not in handed
        assert b"# Solution" in (tmp_path / "whole" / "solutions" / name).read_bytes()


def test_a_copy_that_becomes_a_hand_out_keeps_only_edited_solutions(tmp_path, capsys):
    main(["new", str(tmp_path)])
    (tmp_path / "solutions" / CHAPTER).write_bytes(b"my notes")
    assert main(["new", str(tmp_path), "--no-solutions"]) == 0
    assert [path.read_bytes() for path in (tmp_path / "solutions").iterdir()] == [b"my notes"]
    assert "may still hold solutions" in capsys.readouterr().out


def test_a_copy_that_loses_its_record_keeps_its_solutions(tmp_path):
    main(["new", str(tmp_path)])
    for lost in (tmp_path / copies.RECORD, tmp_path / "solutions" / CHAPTER):
        lost.unlink()
    main(["new", str(tmp_path)])
    assert (tmp_path / "solutions" / CHAPTER).is_file()


def test_new_refuses_a_file_and_the_book_itself(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["new", str(tmp_path / "file")]) == main(["new", str(BOOK / "copy")]) == 1
    assert "is a file" in capsys.readouterr().err and not (BOOK / "copy").exists()


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    book = shutil.copytree(BOOK, tmp_path.resolve() / "checkout" / "book")
    for module in (lab, copies, stamp):
        monkeypatch.setattr(module, "BOOK", book)
    return book.parent


def test_lab_works_on_a_copy_and_leaves_it_alone_after(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    copy = lab.chapters_folder(None)
    (copy / CHAPTER).write_bytes(b"my notes")
    assert (lab.chapters_folder(None) / CHAPTER).read_bytes() == b"my notes"
    monkeypatch.chdir(copy)
    assert lab.chapters_folder(None) == Path()
    with pytest.raises(PCGError, match="pcg new"):
        lab.chapters_folder(Path("nowhere"))


@pytest.mark.parametrize("folder", [".", "book", "book/appendix"])
def test_in_a_checkout_lab_opens_the_source_only_by_name(checkout, folder, monkeypatch):
    monkeypatch.chdir(checkout / folder)
    assert lab.chapters_folder(None) == checkout / "pcg-book"
    assert b"remove-cell" not in (checkout / "pcg-book" / CHAPTER).read_bytes()
    assert lab.chapters_folder(checkout / "book") == checkout / "book"


def test_edits_in_the_source_are_named_and_never_lost(checkout, capsys):
    page, copy = checkout / "book" / CHAPTER, checkout / "mine"
    original = page.read_bytes()
    page.write_text(json.dumps(json.loads(original) | {"nbformat_minor": 4}), "utf-8")
    assert stamp.source_notice() == ""  # only saved
    page.write_bytes(original.replace(b"import pcglib", b"import pcglib  # my note", 1))
    (checkout / "book" / "Untitled.ipynb").write_bytes(b"{")
    assert main(["new", str(copy)]) == 0
    said = capsys.readouterr().out
    assert str(page) in said and "Untitled.ipynb" in said and "01-heart" not in said
    page.write_bytes(original)
    assert main(["new", str(copy)]) == 0 and b"# my note" in (copy / CHAPTER).read_bytes()
