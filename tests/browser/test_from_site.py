"""A student who has only the built site: from its front page to a running chapter."""

import os
import shlex
import subprocess
import zipfile
from pathlib import Path

from lab_server import IDLE, serving
from playwright.sync_api import expect

from pcgbook._paths import BOOK

SITE = Path(os.environ.get("PCG_SITE", BOOK.parent / "_build" / "html")).resolve()


def test_the_front_pages_commands_lead_to_a_chapter_that_runs_and_whose_links_land(
    open_page, tmp_path, monkeypatch
):
    monkeypatch.delenv("PYTHONPATH", raising=False)  # nothing of the checkout may help
    front = open_page((SITE / "intro.html").as_uri(), SITE.as_uri())
    steps = front.locator("#how-to-run-it")
    for link in steps.locator("a[download]").all():
        with front.expect_download() as started:
            link.click()
        started.value.save_as(tmp_path / started.value.suggested_filename)
    *install, start = map(shlex.split, steps.locator("pre").first.inner_text().splitlines())
    for command in install:
        subprocess.run(command, cwd=tmp_path, check=True)

    no_audio = {"PCG_DATA": str(tmp_path / "no audio")}
    with serving(start, tmp_path, draw_every_cell=False, **no_audio) as (home, token):
        page = open_page(f"{home}?token={token}", home)
        page.get_by_role("link", name="the first chapter").click()
        page.get_by_role("heading", name="1. Heart sounds").wait_for()
        page.wait_for_function(IDLE)
        page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")
        cells = page.evaluate("window.jupyterapp.shell.currentWidget.model.toJSON().cells")
        code = [cell for cell in cells if cell["cell_type"] == "code" and cell["source"]]
        kinds = {output["output_type"] for cell in code for output in cell["outputs"]}
        assert code[-1]["execution_count"] == len(code) and "error" not in kinds
        page.evaluate("window.jupyterapp.shell.currentWidget.content.scrollToItem(0)")
        page.get_by_role("slider", name="Position").first.press("Space")
        page.wait_for_function("heard().peak > 0.3")

        page.get_by_role("link", name="Contents").filter(visible=True).first.click()
        page.get_by_role("link", name="9. The scoreboard").click()
        page.locator("a[href$='#The-best-shot']").filter(visible=True).first.click()
        heading = page.get_by_role("heading", name="The best shot")
        expect(heading).to_be_in_viewport(timeout=60_000)

    with zipfile.ZipFile(tmp_path / "pcg-book.zip") as offered:
        assert offered.read(name := "pcg-book/06-wcc-pnn.ipynb") == (tmp_path / name).read_bytes()
