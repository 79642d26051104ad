"""A published notebook among Colab's versions of the libraries. Colab itself is not tried."""

import os
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import nbformat
import pytest
import soundfile
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpec
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell

from pcgbook.publishing._edition import page_notebooks, reader_files
from pcglib import simulate

VERSIONS = Path(__file__).with_name("colab.txt")
AS_ON_COLAB = """
import sys, types
colab = sys.modules["google.colab"] = types.ModuleType("google.colab")
colab.output = sys.modules["google.colab.output"] = types.ModuleType("google.colab.output")
colab.output.enable_custom_widget_manager = lambda: None
colab.output._widgets = types.SimpleNamespace(_installed_url=None)
"""
# PCG_EVERY_PAGE=1 runs them all.
PAGES = ("01-heart-sounds.ipynb", "10-your-recording.ipynb")


@pytest.fixture
def site(wheel, tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / "downloads").symlink_to(wheel.parent)
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "site")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture
def python(tmp_path):
    """An environment that has what Colab has, and no pcglib."""
    uv, folder = [sys.executable, "-m", "uv", "--quiet"], tmp_path / "colab"
    base = os.environ.get("PCG_PYTHON", sys.executable)
    subprocess.run([*uv, "venv", "--python", base, folder], check=True)
    subprocess.run([*uv, "pip", "install", "--python", folder, "pip", "-r", VERSIONS], check=True)
    return folder / ("Scripts" if os.name == "nt" else "bin") / "python"


def installed_in(python):
    command = [python, "-I", "-m", "pip", "list", "--format", "freeze"]
    return set(subprocess.check_output(command, encoding="utf-8").split())


def run_alone(notebook, python, folder, last=""):
    """Run a notebook in an empty folder, in a kernel that passes for Colab's."""

    class Colab(AsyncKernelManager):
        kernel_spec = KernelSpec(argv=[str(python), "-m", "ipykernel", "-f", "{connection_file}"])

    page = nbformat.reads(notebook.decode(), 4)
    page.cells = [new_code_cell(AS_ON_COLAB), *page.cells, new_code_cell(last)]
    environment = os.environ | {"PCG_DISPLAY": "live", "PCG_DATA": str(folder), "PYTHONPATH": ""}
    environment.pop("PCG_SHARED_RESULTS")
    folder.mkdir(parents=True)
    client = NotebookClient(page, kernel_manager_class=Colab, timeout=900)
    client.execute(cwd=str(folder), env=environment)


def test_the_first_cell_installs_what_is_missing_and_the_pages_run(site, python, tmp_path):
    before, files = installed_in(python), reader_files(site=site)
    soundfile.write(tmp_path / "heart.wav", simulate(duration=8).samples / 2, 4000)
    upload = f"""
content = open({str(tmp_path / "heart.wav")!r}, "rb").read()
mine.button._handle_custom_msg({{"name": "a.wav", "size": len(content), "start": 0}}, [content])
assert mine.recording.name == "a.wav", mine.status.value
"""
    for name in page_notebooks() if os.environ.get("PCG_EVERY_PAGE") else PAGES:
        run_alone(files[name], python, tmp_path / "run" / name, upload * name.startswith("10"))
    after = installed_in(python)
    assert before < after and {"pcglib", "wfdb", "av"} <= {line.split("=")[0] for line in after}
