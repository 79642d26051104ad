"""`pcg new DIR --paper`: a small working study, for a reader to make their own."""

from pathlib import Path

from pcglib._files import write_whole
from pcglib._paths import DATA
from pcglib.errors import PCGError

TEMPLATE = DATA / "paper-template"
FILES = ("claims.toml", "measure.py", "experiment.py", "features.csv", "study.ipynb")


def write_study(folder: Path) -> int:
    """Write whichever of the study's files the folder lacks. None is ever replaced."""
    if folder.exists() and not folder.is_dir():
        raise PCGError(f"{folder} is a file; name a folder")
    for name in FILES:
        if (folder / name).exists() or (folder / name).is_symlink():
            print(f"Kept your {name}")
        elif name == "features.csv" and not _is_ours(folder / "measure.py"):
            continue  # our table would pass for what the reader's code measures
        else:
            write_whole(folder / name, (TEMPLATE / name).read_bytes())
            print(f"Wrote {name}")
    # With no "./", a folder that shares a name with one of the book's papers would lose to it.
    path = f"./{folder}" if len(folder.parts) == 1 and not folder.anchor else folder
    print(f'Judge its claims with: pcg verify "{path}"\nOpen it with: pcg lab "{path}"')
    return 0


def _is_ours(path: Path) -> bool:
    return path.is_file() and path.read_bytes() == (TEMPLATE / path.name).read_bytes()
