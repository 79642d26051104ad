"""Shared test set-up: audio that may be absent, and what nbval alone does not check."""

import gc
import os
import tempfile

import pytest
from hypothesis import settings
from nbval.plugin import IPyNbCell

# Kernels inherit these. Tests already run side by side, so each keeps to one thread.
os.environ["PCG_DISPLAY"] = "still"
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    """Kernels share their experiments' results. Tests, which may patch the code, do not."""
    from pcgbook.publishing._notebooks import GARBAGE_THRESHOLD
    from pcglib.evaluation import _memo as memo

    gc.set_threshold(GARBAGE_THRESHOLD)
    memo.SHARED_FOLDER = None
    if "PCG_SHARED_RESULTS" not in os.environ:
        folder = tempfile.TemporaryDirectory(prefix="pcg-results-")
        config.add_cleanup(folder.cleanup)
        os.environ["PCG_SHARED_RESULTS"] = folder.name
    cache = tempfile.TemporaryDirectory(prefix="pcg-cache-")  # so that no test touches the user's
    config.add_cleanup(cache.cleanup)
    os.environ["PCG_CACHE"] = cache.name


@pytest.fixture
def shared_results(monkeypatch):
    """For a test that patches nothing, and would only repeat the pages' experiments."""
    monkeypatch.setattr("pcglib.evaluation._memo.SHARED_FOLDER", os.environ["PCG_SHARED_RESULTS"])


def pytest_runtest_setup(item):
    from pcglib import dataset

    for name in (name for marker in item.iter_markers("audio") for name in marker.args):
        if not dataset(name).on_disk:
            pytest.skip(f"needs the {name} recordings: run `pcg fetch {name}`")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("PCG_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"PCG_NO_SKIPS is set, and this test skipped: {report.longrepr}"
    return report


def _compare_text_and_figures(cell, test, ref, skip_compare=None):
    from pcglib.display._fingerprint import same_figure

    if not _compare_text(cell, test, ref, skip_compare):
        return False
    drawn, stored = (
        [
            out["metadata"]["fingerprint"]
            for out in outputs
            if "fingerprint" in out.get("metadata", {})
        ]
        for outputs in (test, ref)
    )
    if len(drawn) == len(stored) and all(map(same_figure, stored, drawn)):
        return True
    cell.comparison_traceback.append("A figure's data changed. If that is right: `pcg refresh`.")
    return False


_compare_text = IPyNbCell.compare_outputs
IPyNbCell.compare_outputs = _compare_text_and_figures
