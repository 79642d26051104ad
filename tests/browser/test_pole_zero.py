"""The poles and zeros, on a page of their own, against SciPy."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy import signal

from pcgbook._paths import WEB
from pcgbook.chapters import pole_zero
from pcgbook.chapters.pole_zero import explore_poles
from pcgbook.publishing._site import site_files
from pcglib import Recording
from pcglib.display._scripts import PLAYER_PARTS, joined

FS = 1000
TONES = Recording(np.sin(2 * np.pi * np.outer(np.arange(8 * FS) / FS, [60, 200])) @ [1, 0.25], FS)


@pytest.fixture
def open_poles(open_page, tmp_path, monkeypatch):
    def opened(poles=((0.85, 60),), zeros=((1, 400),), **options):
        shown = []
        monkeypatch.setenv("PCG_DISPLAY", "site")
        monkeypatch.setattr(pole_zero, "publish", shown.append)
        explore_poles(TONES, "<b>Two tones", poles=poles, zeros=zeros)
        script, style = site_files()["pcg.js"], site_files()["pcg-player.css"]
        path = tmp_path / "page.html"
        head = f"<meta charset=utf-8><style>{style}</style><script>{script}</script>"
        path.write_text(head + shown[0]["text/html"], "utf-8")
        page = open_page(path.as_uri(), tmp_path.as_uri(), **options)
        page.get_by_role("button", name="Filtered").wait_for()
        page.pole, page.zero = (page.get_by_role("slider", name=n) for n in ("Pole", "Zero"))
        return page

    return opened


def root(radius, hertz):
    return radius * np.exp(2j * np.pi * hertz / FS)


def coefficients(*pairs):
    return np.poly([root(radius, side * hertz) for radius, hertz in pairs for side in (1, -1)]).real


def point(page, radius, hertz):
    """Measured from the circle as it is drawn."""
    box = page.locator(".pcg-disc").evaluate("disc => disc.getBoundingClientRect().toJSON()")
    z = (root(radius, hertz).conjugate() + 1 + 1j) * box["width"] / 2
    return box["x"] + z.real, box["y"] + z.imag


def drag(page, start, end):
    page.mouse.move(*point(page, *start))
    page.mouse.down()
    page.mouse.move(*point(page, *end), steps=4)
    page.mouse.up()


def place(handle):
    return tuple(map(float, re.findall(r"[\d.]+", handle.get_attribute("aria-valuetext"))))


def heights(page, curve):
    return np.array(page.locator(curve).evaluate("line => [...line.points].map((p) => p.y)"))


def test_the_curves_are_scipys_after_a_pole_and_a_zeros_mirror_image_are_dragged(open_poles):
    page = open_poles()
    drag(page, (0.85, 60), (0.95, 200))
    drag(page, (1, -400), (0.6, -310))
    assert place(page.pole) == (0.95, 200) and place(page.zero) == (0.6, 310)
    b, a = coefficients((0.6, 310)), coefficients((0.95, 200))
    gain = np.abs(signal.freqz(b, a, np.arange(501), fs=FS)[1])
    assert 80 - heights(page, ".pcg-gain") == pytest.approx(20 * np.log10(gain), abs=1e-3)
    ring = signal.lfilter(b, a, signal.unit_impulse(101))
    assert (226 - heights(page, ".pcg-ring")) / 30 == pytest.approx(ring / max(abs(ring)), abs=1e-4)
    assert page.get_by_role("img", name="highest at 200 Hz").is_visible()
    page.get_by_role("button", name="Reset").click()
    assert place(page.pole) == (0.85, 60) and page.problems == []
    assert page.locator("figcaption").inner_text() == "<b>Two tones"


def test_the_samples_for_the_player_are_scipys(open_poles):
    x = np.random.default_rng(0).normal(size=500) / 100
    roots = [("Pole", 0.9, 60), ("Pole", 0.7, 300), ("Zero", 1.2, 0), ("Zero", 1, 130)]
    y = open_poles().evaluate(
        f"""async ([roots, x]) => {{ {joined(*PLAYER_PARTS, WEB / "pole_zero.js")}
            roots = roots.map(([kind, radius, hertz]) => ({{ kind, radius, hertz }}));
            return [...(await unpack(await repack(filterBy(roots, x, {FS}))))];
        }}""",
        [roots, x.tolist()],
    )
    b, a = coefficients((1.2, 0), (1, 130)), coefficients((0.9, 60), (0.7, 300))
    assert y == pytest.approx(signal.lfilter(b, a, x), abs=1 / 4000)


def test_the_sound_follows_the_pole_is_never_louder_and_is_muted_when_unstable(open_poles):
    page = open_poles()
    status = page.get_by_role("status")
    page.get_by_role("button", name="Loop").click()
    page.get_by_role("button", name="Play").click()
    page.wait_for_function("heard().peak > 0.5 && Math.abs(heard().hertz - 60) < 3")
    assert page.evaluate("heard().peak") < 0.9
    drag(page, (0.85, 60), (0.99, 200))
    page.wait_for_function("heard().peak > 0.5 && Math.abs(heard().hertz - 200) < 3")
    assert page.evaluate("heard().peak") < 0.9
    top = abs(signal.freqz(coefficients((1, 400)), coefficients((0.99, 200)), [200], fs=FS)[1][0])
    expect(status).to_contain_text(f"turned down by {20 * np.log10(top / 4):.0f} dB")
    page.pole.press("Shift+ArrowUp")  # exactly on the circle
    page.wait_for_function("heard().peak === 0")
    expect(status).to_contain_text("muted")
    assert page.locator(".pcg-gain").count() == 0
    page.pole.press("ArrowDown")
    page.wait_for_function("heard().peak > 0.3")


@pytest.mark.parametrize(("zero", "end"), [((1, 400), (1.02, 404)), ((1.125, 300.5), (1.1, 297))])
def test_a_pole_dropped_on_a_zero_cancels_it(open_poles, zero, end):
    page = open_poles(zeros=[zero])
    drag(page, (0.85, 60), end)
    assert place(page.pole) == zero
    expect(page.get_by_role("status")).to_have_text("Pole and Zero cancel. Stable.")
    assert set(heights(page, ".pcg-gain")) == {80}  # 0 dB
    assert page.get_by_role("img", name="The gain, which is flat").is_visible()
    page.get_by_role("button", name="Play").click()
    page.wait_for_function("heard().peak > 0.5")


def test_a_near_miss_is_unstable_and_says_why_and_a_notch_is_left_alone(open_poles):
    page = open_poles(zeros=[(1, 400.4)])
    status = page.get_by_role("status")
    drag(page, (0.85, 60), (0.98, 400))
    assert place(page.pole) == (0.98, 400)
    for _ in range(2):
        page.pole.press("Shift+ArrowUp")
    expect(status).to_have_text("Pole and Zero cancel. Stable.")
    page.pole.press("Shift+ArrowUp")
    expect(status).to_have_text(re.compile("^Unstable.*muted.*only just misses"))


def test_a_zero_cancels_only_one_of_two_poles(open_poles):
    page = open_poles(poles=[(1.1, 200), (1.1, 200)], zeros=[(1, 400)])
    status = page.get_by_role("status")
    drag(page, (1, 400), (1.08, 203))
    expect(status).to_have_text(re.compile(r"^Pole 1 and Zero cancel\. Unstable.*ears\.$"))
    for _ in range(4):
        page.get_by_role("slider", name="Pole 2").press("ArrowDown")
    expect(status).to_contain_text("Pole 1 and Zero cancel. Stable.")
    gain = np.abs(signal.freqz(1, coefficients((0.9, 200)), np.arange(501), fs=FS)[1])
    assert 80 - heights(page, ".pcg-gain") == pytest.approx(20 * np.log10(gain), abs=1e-3)


def test_the_keys_move_a_root_and_stop_at_the_ends(open_poles):
    page = open_poles()
    for key in ("Tab", "ArrowRight", "Shift+ArrowLeft", "ArrowDown", "Shift+ArrowUp", "Tab"):
        page.keyboard.press(key)
    for key in ["ArrowUp"] * 6 + ["ArrowRight"] * 12:
        page.keyboard.press(key)
    assert place(page.pole) == (0.81, 69) and place(page.zero) == (1.2, 500)


def test_a_finger_drags_on_a_phone_and_paper_gets_the_picture_alone(open_poles):
    page = open_poles(viewport={"width": 375, "height": 500}, has_touch=True)
    screen = page.context.new_cdp_session(page)
    path = np.linspace(point(page, 0.85, 60), point(page, 0.9, 230), 6)
    for kind, (x, y) in zip(["touchStart"] + 5 * ["touchMove"], path, strict=True):
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.wait_for_function("p => p.ariaValueNow == 230", arg=page.pole.element_handle())
    assert page.evaluate("[scrollY, document.documentElement.scrollWidth]") == [0, 375]
    page.emulate_media(media="print")
    assert page.locator("svg:visible").count() == 2 and page.locator("button:visible").count() == 0
