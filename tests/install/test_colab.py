"""A published notebook among Colab's versions of the libraries. Colab itself is not tried."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

VERSIONS = Path(__file__).with_name("colab.txt")
AS_ON_COLAB = """
import sys, types
colab = sys.modules["google.colab"] = types.ModuleType("google.colab")
colab.output = sys.modules["google.colab.output"] = types.ModuleType("google.colab.output")
colab.output.enable_custom_widget_manager = lambda: None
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
