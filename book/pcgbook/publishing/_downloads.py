"""From the site to running code: the wheel, the zip, and the buttons for Colab and Binder."""

import re
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pcgbook.publishing._copies import DEFAULT_COPY, Copy
from pcgbook.publishing._route import START
from pcgbook.publishing._setup_cell import DOWNLOADS, wheel_address, wheel_name
from pcgbook.publishing._wheel import wheel, zipped
from pcglib._files import write_whole
from pcglib.errors import PCGError

BRANCH = "readers-copy"  # also the name of its folder in the build
_ZIP = f"{DEFAULT_COPY}.zip"
_BINDER, _COLAB = "https://mybinder.org", "https://colab.research.google.com"
_SECTION = re.compile(r"<!-- install -->.*?<!-- /install -->", re.DOTALL)
_TEXTS = Path(__file__).parent
_ENVIRONMENT = """\
name: pcg
channels:
  - conda-forge
dependencies:
  - python=3.13
  - pip
  - pip:
      - "pcglib[lab] @ {wheel}"
"""


@dataclass(frozen=True)
class Home:
    """Where a site will be: its address, and its repository on GitHub as OWNER/NAME, if known."""

    address: str = ""
    repository: str = ""

    @classmethod
    def from_options(cls, address: str | None, repository: str | None) -> "Home":
        site = (address or "").rstrip("/")
        name = (repository or "").removeprefix("https://github.com/").rstrip("/")
        if address is not None and not re.fullmatch(r"https?://[\w.:-]+(/[\w.~%/+-]*)?", site):
            raise PCGError(f"--address must be like https://example.org/book, not {address!r}")
        if repository is not None and not re.fullmatch(r"[\w-]+/[\w.-]+", name):
            raise PCGError(f"--repository must be OWNER/NAME on GitHub, not {repository!r}")
        if name and not site:
            raise PCGError("--repository needs --address too: Colab gets the wheel from the site")
        return cls(site, name.removesuffix(".git"))

    def theme_options(self) -> dict[str, Any]:
        """What gives each notebook's page its buttons."""
        services = {"binderhub_url": _BINDER, "colab_url": _COLAB}
        options = {
            "repository_url": f"https://github.com/{self.repository}",
            "repository_branch": BRANCH,
            "launch_buttons": services | {"notebook_interface": "jupyterlab"},
        }
        return options if self.repository else {}


def add_downloads(pages: Path, output: Path, home: Home) -> None:
    """Put the wheel and the zip among the site's pages, and say on the front page what to run."""
    content, copy = wheel(), output / BRANCH
    shutil.rmtree(copy, ignore_errors=True)
    if content is None:
        if home.address:
            raise PCGError('the site\'s wheel needs hatchling. Run: pip install "hatchling>=1.27"')
        print("The site offers no wheel, since hatchling is not installed.", file=sys.stderr)
        return
    list(Copy(copy, site=home.address).upgrade())
    files = sorted(path for path in copy.rglob("*") if path.is_file())
    archive = zipped(
        {(DEFAULT_COPY / f.relative_to(copy)).as_posix(): f.read_bytes() for f in files}
    )
    write_whole(pages / DOWNLOADS / wheel_name(), content)
    write_whole(pages / DOWNLOADS / _ZIP, archive)
    if home.repository:  # for Binder
        environment = _ENVIRONMENT.format(wheel=wheel_address(home.address))
        write_whole(copy / "environment.yml", environment.encode())
    else:
        shutil.rmtree(copy)
    front, steps = pages / "intro.md", _steps(home, len(content), len(archive))
    front.write_text(_SECTION.sub(lambda _: steps, front.read_text("utf-8")), "utf-8")


def _steps(home: Home, wheel_bytes: int, zip_bytes: int) -> str:
    def link(name: str, size: int) -> str:
        return f'<a href="{DOWNLOADS}/{name}" download>{name}</a> ({size / 1e6:.0f} MB)'

    requirement = f"./{wheel_name()}[lab]"
    first = f"Download the book's package, {link(wheel_name(), wheel_bytes)}, into a new folder"
    if home.address:
        requirement = f"pcglib[lab] @ {wheel_address(home.address)}"
        first = f"The book's package is {link(wheel_name(), wheel_bytes)}, which pip will fetch. "
        first += "Make a new folder"
    words = {
        "first": first,
        "requirement": requirement,
        "zip": link(_ZIP, zip_bytes),
        "colab": f"{_COLAB}/github/{home.repository}/blob/{BRANCH}/01-heart-sounds.ipynb",
        "binder": f"{_BINDER}/v2/gh/{home.repository}/{BRANCH}?urlpath=lab/tree/{START}",
    }
    parts = ["install.md", "online.md"] if home.repository else ["install.md"]
    return "\n".join((_TEXTS / part).read_text("utf-8") for part in parts).format_map(words)
