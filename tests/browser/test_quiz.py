"""The listening quiz, on a page of its own."""

from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from pcgbook.chapters import quiz
from pcgbook.publishing import _pdf
from pcgbook.publishing._site import site_files

ANSWERS = ["AR", "Normal", "MR", "S3", "PDA", "AS"]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    shown, files = [], site_files()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PCG_DISPLAY", "site")
        patch.setattr(quiz, "publish", shown.append)
        quiz.listening_quiz()
    path = tmp_path_factory.mktemp("quiz") / "page.html"
    head = f"<style>{files['pcg-player.css']}</style><script>{files['pcg.js']}</script>"
    body = f"<article>{shown[0]['text/html']}<p>The rest of the chapter.</p></article>"
    path.write_text(f"<meta charset=utf-8>{head}{body}", "utf-8")
    return path


@pytest.fixture
def page(open_page, path):
    page = open_page(path.as_uri(), path.parent.as_uri(), viewport={"width": 390, "height": 750})
    page.button = lambda name: page.get_by_role("button", name=name, exact=True)
    page.button("Heart F").wait_for()
    return page


def test_a_wrong_choice_gets_a_hint_and_only_the_right_one_shades_the_heart(page):
    status, key = page.get_by_role("status"), page.locator(".pcg-key span")
    page.button("Heart C").click()
    page.button("Play").click()
    page.wait_for_function("heard().peak > 0.1")
    assert status.inner_text() == "" and key.count() == 0
    page.button("AR").click()
    expect(status).to_contain_text("Not AR.")
    assert "between S1 and S2" in status.inner_text() and "MR" not in status.inner_text()
    assert key.count() == 0
    page.button("MR").click()
    expect(status).to_contain_text("Right: MR.")
    expect(key).to_contain_text(["S1", "murmur"])
    page.button("AS").click(force=True)  # too late to count
    assert "Right" in status.inner_text() and page.button("AR ✗").is_visible()
    assert Axe().run(page, context=".pcg-quiz").violations_count == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 390

    page.button("Heart D").click()
    assert status.inner_text() == "" and key.count() == 0 and page.button("AR").is_visible()
    assert page.get_by_text("1 of 6 named, 0 at the first try.").is_visible()


def test_the_keyboard_takes_the_whole_quiz_and_starts_it_again(page):
    def press(name):
        """Tab round the page to this button."""
        for _ in range(30):
            if page.evaluate("document.activeElement.textContent") == name:
                return page.keyboard.press("Enter")
            page.keyboard.press("Tab")
        pytest.fail(f"Tab never reaches {name}")

    press("PDA")
    for letter, answer in zip("ABCDEF", ANSWERS, strict=True):
        press(answer)
        page.button(f"Heart {letter} ✓").wait_for()
        if letter != "F":
            press("Next heart")
    assert page.get_by_text("6 of 6 named, 5 at the first try.").is_visible()
    press("Start again")
    page.get_by_text("Heart A: what do you hear?").wait_for()
    assert "✓" not in page.inner_text("body") and page.locator(".pcg-key span").count() == 0


def test_on_paper_each_heart_is_pictured_and_the_answers_end_the_chapter(page):
    page.evaluate(Path(_pdf.__file__).with_name("pdf.js").read_text("utf-8"))
    assert len(set(page.locator("figure img").evaluate_all("all => all.map(i => i.src)"))) == 6
    before, after = page.inner_text("body").split("The rest of the chapter.")
    for letter, answer in zip("ABCDEF", ANSWERS, strict=True):
        assert f"Heart {letter}" in before and answer not in before
        assert f"Heart {letter}: {answer}." in after
