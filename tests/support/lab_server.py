"""A JupyterLab server on loopback, which keeps all its settings in one folder."""

import contextlib
import os
import secrets
import socket
import subprocess
import time

IDLE = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"


@contextlib.contextmanager
def serving(command, folder, *, draw_every_cell=True, **variables):
    """Run the command that starts JupyterLab, in `folder`. Yield its address and token."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port, token = probe.getsockname()[1], secrets.token_hex()
    if draw_every_cell:  # or those off the screen would not be drawn at all
        settings = folder / "settings" / "@jupyterlab" / "notebook-extension"
        settings.mkdir(parents=True)
        (settings / "tracker.jupyterlab-settings").write_bytes(b'{"windowingMode": "none"}')
    environment = (
        os.environ
        | variables
        | {
            "PCG_DISPLAY": "live",
            "JUPYTER_TOKEN": token,
            "JUPYTER_DATA_DIR": str(folder / "data"),  # which notebooks are trusted
            "JUPYTER_RUNTIME_DIR": str(folder / "runtime"),
            "JUPYTERLAB_SETTINGS_DIR": str(folder / "settings"),
            "JUPYTERLAB_WORKSPACES_DIR": str(folder / "workspaces"),
        }
    )
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}"]
    options += ["--expose-app-in-browser", "--ServerApp.port_retries=0"]
    with subprocess.Popen([*command, *options], cwd=folder, env=environment) as server:
        try:
            for _ in range(600):
                if any((folder / "runtime").glob("jpserver-*.json")) or server.poll() is not None:
                    break
                time.sleep(0.2)
            yield f"http://127.0.0.1:{port}/", token
        finally:
            server.terminate()
