"""The first cell of a reader's notebook. If it was published, it knows where the wheel is."""

from importlib.metadata import version

DOWNLOADS = "downloads"
FIRST_LINE = "# Is pcglib installed?"
_UNPUBLISHED = f"""\
{FIRST_LINE}
from importlib.util import find_spec

if find_spec("pcglib") is None:
    raise ImportError(
        "This notebook needs pcglib. The book's front page has the command, under 'How to run it'. "
        "In a clone of the project, it is: pip install '.[lab]'"
    )"""
_PUBLISHED = """\
{first_line} On Colab, this cell installs it.
import subprocess
import sys
from importlib.util import find_spec

wheel = "{wheel}"
on_colab = "google.colab" in sys.modules
if find_spec("pcglib") is None:
    if not on_colab:
        raise ImportError(f'This notebook needs pcglib. Run: pip install "pcglib[lab] @ {{wheel}}"')
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-deps", wheel], check=True)
if on_colab:
    from pcgbook.colab import prepare

    prepare()"""


def wheel_name() -> str:
    return f"pcglib-{version('pcglib')}-py3-none-any.whl"


def wheel_address(site: str) -> str:
    return f"{site}/{DOWNLOADS}/{wheel_name()}"


def setup_code(site: str) -> str:
    """The cell for the site at this address. It names the wheel: PyPI's `pcglib` is not ours."""
    if not site:
        return _UNPUBLISHED
    return _PUBLISHED.format(first_line=FIRST_LINE, wheel=wheel_address(site))
