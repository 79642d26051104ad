"""`pcg lab` and plain `jupyter lab` on a hand-out, as a student would use them."""

import json
import sys

import numpy as np
import pytest
import soundfile
from lab_server import IDLE, serving

from pcgbook.commands import main
from pcglib import simulate

PYTHON = [sys.executable, "-m"]
PANEL = "window.jupyterapp.shell.currentWidget"
# These only keep a plain server from asking other hosts for news and updates.
OFFLINE = [
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab") / "book"
    main(["new", str(folder), "--no-solutions"])
    return folder


@pytest.fixture(scope="module")
def lab(book, tmp_path_factory):
    with serving(
        [*PYTHON, "pcglib", "lab", str(book)], tmp_path_factory.mktemp("server")
    ) as server:
        yield server


@pytest.fixture(scope="module")
def plain_lab(book, tmp_path_factory):
    with serving(
        [*PYTHON, "jupyterlab", str(book), *OFFLINE], tmp_path_factory.mktemp("server")
    ) as server:
        yield server


@pytest.fixture
def run_chapter(lab, open_page):
    def run(name, server=lab):
        home, token = server
        page = open_page(f"{home}lab/workspaces/{name}/tree/{name}.ipynb?token={token}", home)
        page.wait_for_function(IDLE)
        page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")
        assert (
            page.locator("[data-mime-type='application/vnd.jupyter.stderr']").all_inner_texts()
            == []
        )
        return page

    return run


def check_second_sitting(page, notebook):
    """Save, stop the kernel and reopen; then open a copy that Jupyter does not trust."""
    advice = page.get_by_text("To get the controls back").filter(visible=True)
    pictures = page.locator(".jp-OutputArea img[src^='data:image/png']").filter(visible=True)
    assert advice.count() == 0 and page.locator(".pcg-still:visible").count() == 0
    page.evaluate(f"{PANEL}.context.save()")
    page.evaluate(f"{PANEL}.sessionContext.shutdown()")
    text = notebook.read_text("utf-8")
    saved = json.loads(text)
    assert "widgets" not in saved["metadata"] and "data:audio" not in text and len(text) < 1.5e6
    outputs = [out.get("data", {}) for cell in saved["cells"] for out in cell.get("outputs", [])]
    widgets = sum("application/vnd.jupyter.widget-view+json" in data for data in outputs)
    figures = sum("image/png" in data for data in outputs)

    page.reload()
    page.wait_for_function(IDLE)
    errors = page.get_by_text("model not found")
    errors.nth(widgets - 1).wait_for(state="attached")
    assert errors.filter(visible=True).count() == 0
    assert advice.count() == widgets and pictures.count() == figures
    assert page.locator(".pcg-still img:visible").count() >= 4

    saved["cells"][0]["source"] = "# Edited elsewhere"
    notebook.with_name("untrusted.ipynb").write_text(json.dumps(saved), "utf-8")
    options = {"path": "untrusted.ipynb", "kernelPreference": {"shouldStart": False}}
    page.evaluate("o => { window.jupyterapp.commands.execute('docmanager:open', o) }", options)
    page.get_by_role("heading", name="Edited elsewhere").wait_for()
    advice.nth(widgets - 1).wait_for()
    assert advice.count() == widgets and pictures.count() == figures


def test_the_player_sounds_a_picture_follows_a_drag_and_a_saved_page_is_whole(run_chapter, book):
    page = run_chapter("01-heart-sounds")
    slider = page.locator(".widget-vbox", has_text="Beats a minute").locator(".noUi-handle")
    slider.wait_for()
    page.wait_for_function(IDLE)

    track = page.get_by_role("slider", name="Position").first
    track.press("Space")
    page.wait_for_function("heard().peak > 0.3")
    track.press("ArrowDown")  # JupyterLab would move to the next cell
    page.get_by_role("button", name="Leaking valve", pressed=True).wait_for()

    picture = page.locator(".widget-vbox", has_text="Beats a minute").locator("img")
    before = picture.get_attribute("src")
    slider.evaluate("handle => handle.scrollIntoView({block: 'center'})")
    slider.hover()
    box = slider.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 400, box["y"], steps=10)
    page.get_by_text("Systole lasts 180 ms").wait_for()  # at 180 a minute, with the button held
    assert picture.get_attribute("src") != before
    for shift in (-200, 400, -200, 400, -200):
        page.mouse.move(box["x"] + shift, box["y"], steps=12)
    page.mouse.up()
    page.get_by_text("Systole lasts 390 ms").wait_for()  # at 45
    page.wait_for_timeout(1000)
    page.wait_for_function(IDLE)
    assert page.get_by_text("Systole lasts 390 ms").count() == 1
    assert [address for address in page.problems if "127.0.0.1" not in address] == []
    check_second_sitting(page, book / "01-heart-sounds.ipynb")


def test_a_take_and_an_upload_are_analysed_and_kept(run_chapter, plain_lab, book, tmp_path):
    page = run_chapter("10-your-recording", plain_lab)
    report = page.locator(".pcg-report")

    page.context.grant_permissions([])
    page.get_by_role("button", name="Record", exact=True).click()
    page.get_by_role("alert").filter(has_text="not allowed to use the microphone").wait_for()
    page.context.clear_permissions()
    page.context.grant_permissions(["microphone"])
    page.get_by_role("button", name="Record", exact=True).click()
    page.get_by_text("Recording: 8 s").wait_for()
    page.get_by_role("button", name="Stop", exact=True).click()
    report.locator("h1", has_text="Microphone").wait_for()
    assert abs(int(report.locator("dd").all_inner_texts()[1].split()[0]) - 90) <= 5
    assert [address for address in page.problems if "127.0.0.1" not in address] == []

    def give(name, content):
        with page.expect_file_chooser() as chooser:
            page.get_by_role("button", name="Choose a file").click()
        chooser.value.set_files({"name": name, "mimeType": "audio/wav", "buffer": content})

    give("<b>lost.wav", b"<html>Not found</html>")
    page.get_by_role("alert").filter(has_text="<b>lost.wav: it is a web page").wait_for()
    assert report.count() == 0
    page.get_by_label("Channel").fill("3")
    page.get_by_label("Channel").press("Enter")

    heart = simulate("MR", duration=12, fs=44_100, heart_rate=100, variability=0, noise="pink")
    five_channels = np.tile(heart.samples[:, None] / 2, 5)
    soundfile.write(tmp_path / "heart.wav", five_channels, 44_100, "DOUBLE")
    assert (tmp_path / "heart.wav").stat().st_size > 20e6  # past Jupyter's usual limit
    give("<i>cœur $1$.wav", (tmp_path / "heart.wav").read_bytes())
    assert report.locator("h1").inner_text() == "<i>cœur $1$.wav"
    assert page.get_by_label("Channel").input_value() == ""
    length, rate = report.locator("dd").all_inner_texts()[:2]
    assert length == "12.0 s at 44100 Hz" and abs(int(rate.split()[0]) - 100) <= 2
    page.wait_for_function("document.querySelector('.pcg-report audio').duration > 11")
    assert (
        report.locator("img").evaluate_all("all => all.map(i => i.naturalWidth > 0)") == [True] * 5
    )

    # The next widget follows the upload: 55% of the way through 12 s, less the 3 s shown.
    page.locator(".noUi-handle").first.press("ArrowRight")
    page.get_by_text("to 8.0 s. Quality of the whole").wait_for()

    (kept,) = (book / "my-recordings").glob("*cœur*.wav")
    assert kept.read_bytes() == (tmp_path / "heart.wav").read_bytes()
    assert len(list(kept.parent.glob("*Microphone.wav"))) == 1
    page.get_by_text(f"It is kept as {kept}").wait_for()
    page.get_by_text("mine = upload(example)").click()
    page.keyboard.press("Shift+Enter")
    report.locator("h1", has_text=kept.name).wait_for()
    page.wait_for_function(IDLE)
    check_second_sitting(page, book / "10-your-recording.ipynb")
