"""`pcg lab`: open the chapters in JupyterLab."""

import os
import sysconfig
from collections.abc import Sequence
from pathlib import Path

from pcgbook._paths import BOOK
from pcgbook.publishing._copies import DEFAULT_COPY, Copy, copy_book
from pcgbook.publishing._stamp import source_notice
from pcglib._paths import IN_CHECKOUT
from pcglib.errors import PCGError

# Without anywidget an upload is one message, and past 10 MiB a server would drop it in silence.
UPLOAD_BYTES = 256 * 2**20


def chapters_folder(folder: Path | None) -> Path:
    """The folder to open. That is a reader's copy, unless the book's source is named."""
    if folder is not None:
        if not folder.is_dir():
            raise PCGError(f'there is no folder {folder}; make a copy with: pcg new "{folder}"')
        return folder
    here, copy = Path.cwd().resolve(), DEFAULT_COPY
    if here != BOOK and Path("_toc.yml").is_file() and any(Path().glob("[0-9][0-9]-*.ipynb")):
        return Path()
    if IN_CHECKOUT and here.is_relative_to(BOOK.parent):
        copy = BOOK.parent / DEFAULT_COPY
    if not any(copy.glob("*.ipynb")):
        copy_book(copy)
        print(f"Copied the chapters to {copy.resolve()} for you to edit.")
    return copy


def upgrade_notice(folder: Path) -> str:
    """What to tell a reader whose copy is not this release's, or nothing."""
    only_a_study = (folder / "claims.toml").is_file() and not (folder / "_toc.yml").is_file()
    if only_a_study or folder.resolve().is_relative_to(BOOK):
        return ""
    copy = Copy(folder)
    if copy.is_newer:
        return f"This copy was made by pcglib {copy.made_by}. Upgrade pcglib, or it may not run."
    if copy.is_old:
        return (
            f'This copy of the book is old. To upgrade it, close it and run: pcg new "{folder}"\n'
            "Any file that you have edited is kept, with the new one beside it."
        )
    return ""


def run(folder: Path | None, jupyter_options: Sequence[str]) -> int:
    from jupyterlab.labapp import LabApp

    root = chapters_folder(folder).resolve()
    for notice in filter(None, (upgrade_notice(root), folder is None and source_notice())):
        print(notice, end="\n\n", flush=True)
    first = min((path.name for path in root.glob("[0-9][0-9]-*.ipynb")), default="")
    # This environment's kernel, even if the reader has another named python3.
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")
    # So that `pcg` works in JupyterLab's terminal, even if the environment was never activated.
    os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    os.chdir(root)
    LabApp.launch_instance(
        argv=[
            f"--LabApp.default_url=/lab/tree/{first}",
            "--LabApp.news_url=None",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
            "--LabApp.extension_manager=readonly",
            f"--ServerApp.tornado_settings={{'websocket_max_message_size': {UPLOAD_BYTES}}}",
            *jupyter_options,
        ]
    )
    return 0
