"""A reader with no recordings, whose only source is a server of the test's own on loopback."""

import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from pcglib._paths import recordings_folder


class _Handler(SimpleHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path.removeprefix("/"))
        if self.path.startswith(self.server.withheld):
            self.send_error(404)
        else:
            super().do_GET()

    def log_message(self, *args):
        pass


@contextmanager
def serving_recordings(empty_folder):
    """The server has the reader's `variables`, the paths `asked` for, and prefixes `withheld`."""
    handler = partial(_Handler, directory=recordings_folder())
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        server.asked, server.withheld = [], ()
        server.variables = {
            "PCG_DATA": str(empty_folder),
            "PCG_MIRROR": f"http://127.0.0.1:{server.server_port}",
            "no_proxy": "*",
        }
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
