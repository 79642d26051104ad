"""Runs a page's cells in a process of their own, for tests that need no stored outputs.

That is much quicker than a kernel: where the system can fork, the libraries are loaded only once.
"""

import contextlib
import gc
import multiprocessing
import os
import sys
import traceback
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from PIL import Image

from pcgbook.chapters import real_data
from pcgbook.display._fingerprint import fingerprint, same_figure
from pcgbook.publishing._notebooks import GARBAGE_THRESHOLD
from pcglib.display import _painter, _readings, _widget
from pcglib.display._figures import render
from pcglib.display._player import describe_sounds
from pcglib.evaluation import _memo

if "forkserver" in multiprocessing.get_all_start_methods():
    PROCESSES = multiprocessing.get_context("forkserver")
    PROCESSES.set_forkserver_preload(
        ["pcgbook.chapters.real_data", "pcgbook.publishing._notebooks", "ipywidgets", "numba"]
    )
else:
    PROCESSES = multiprocessing.get_context("spawn")


def run_cells(cells, folder, variables, *, prepare):
    """The error of each cell that fails, by its index. That process calls `prepare` first."""
    with ProcessPoolExecutor(1, PROCESSES) as process:
        return process.submit(_run, cells, folder, os.environ | variables, prepare).result()


def _run(cells, folder, environment, prepare):
    os.environ.update(environment)
    os.chdir(folder)
    sys.path.insert(0, str(folder))
    _memo.SHARED_FOLDER = environment["PCG_SHARED_RESULTS"]
    gc.set_threshold(GARBAGE_THRESHOLD)
    prepare()
    names, errors = {"__name__": "__main__"}, {}
    with Path(os.devnull).open("w", encoding="utf-8") as nowhere:
        for index, code in enumerate(cells):
            try:
                with contextlib.redirect_stdout(nowhere):
                    exec(compile(code, f"cell {index}", "exec"), names)
            except Exception as error:
                errors[index] = f"{type(error).__name__}: {error}\n{traceback.format_exc()}\n{code}"
    return errors


def forbid_warnings():
    warnings.simplefilter("error", RuntimeWarning)  # such as a mean of nothing


def draw_nothing():
    """Each figure is still made, but is not turned into pixels."""
    _painter.Painter.paint = lambda *_, **__: Image.new("RGB", (1, 1))


def check_widgets_and_pictures():
    """In place of showing them, try each widget's controls and check each stored picture."""
    import pcglib.display

    _widget.live_widget = lambda draw, caption, controls: try_the_ends(draw, controls)
    _readings.mode = lambda: "still"  # the tests of the tables train the stored readings
    real_data.show_real = require_current_picture
    pcglib.display.show = pcglib.display.listen = lambda *_, **__: None  # nbval covers these


def try_the_ends(draw, controls):
    """Draw each control at both ends, then all at once. A control that changes nothing fails."""
    starts = {name: control.values[control.start] for name, control in controls.items()}
    at_start = draw(**starts)
    for name, control in controls.items():
        ends = {0, len(control.values) - 1} - {control.start}
        views = [draw(**starts | {name: control.values[end]}) for end in ends]
        changed = any(_differ(view, at_start) for view in views)
        assert changed, f"the control {control.label!r} changes nothing"
    for end in (0, -1) if len(controls) > 1 else ():
        draw(**{name: control.values[end] for name, control in controls.items()})


def _differ(first, second):
    """Pixels are costly, so they come last. The site's build paints both ends of each control."""
    looks = (
        lambda view: (view.note, fingerprint(view.figure)),
        lambda view: describe_sounds(view.sounds),
        lambda view: render(view.figure, view.source).tobytes(),
    )
    return any(look(first) != look(second) for look in looks)


def require_current_picture(name, draw, caption, /, **recordings):
    if not real_data._missing(recordings.values()):
        view = draw(**{key: real.load() for key, real in recordings.items()})
        stored = real_data._about(real_data._PICTURES / f"{name}.png")["fingerprint"]
        assert same_figure(stored, fingerprint(view.figure)), f"{name} is stale: `pcg refresh`"
