"""Finding the folder of chapter 11's study, wherever its page is run."""

from pathlib import Path

from pcgbook._paths import BOOK
from pcglib._files import write_whole
from pcglib.errors import PCGError


def find_study(name: str) -> Path:
    """The study's folder: beside the notebook or, for a page in `solutions`, one folder up.

    A notebook that was downloaded alone has neither, so the book's is copied to lie beside it.
    """
    for folder in (Path(name), Path("..", name)):
        if folder.is_dir():
            return folder
    if not (BOOK / name / "claims.toml").is_file():
        raise PCGError(f"there is no folder {name}. To start a study: pcg new {name} --paper")
    for file in filter(Path.is_file, (BOOK / name).iterdir()):
        write_whole(Path(name, file.name), file.read_bytes())
    return Path(name)
