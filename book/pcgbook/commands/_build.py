"""`pcg build`: the HTML site, and the PDF."""

from collections.abc import Sequence
from pathlib import Path

from pcgbook._paths import BOOK
from pcgbook.publishing._downloads import Home
from pcgbook.publishing._site import build_site
from pcglib.errors import PCGError


def run(
    chapters: Sequence[str],
    source: Path | None,
    output: Path,
    pdf: bool = False,
    address: str | None = None,
    repository: str | None = None,
) -> int:
    home = Home.from_options(address, repository)
    book, output = (source or BOOK).resolve(), output.resolve()
    if not (book / "_toc.yml").is_file():
        raise PCGError(f"{book} is not a copy of the book: it has no _toc.yml")
    if pdf:
        from pcgbook.publishing._pdf import find_browser, write_pdf

        find_browser()  # before the long wait
    site = build_site(book, chapters, output, home)
    print(f"The book is built. Open {(site / 'index.html').as_uri()}")
    if pdf:
        write_pdf(site, output / "book.pdf")
        print(f"The PDF is {output / 'book.pdf'}")
    return 0
