"""The player, on a page of its own, with tones whose pitch and timing are known."""

import numpy as np
import pytest
from playwright.sync_api import expect

from pcgbook._paths import WEB
from pcgbook.display._sounds import player_html
from pcgbook.publishing._site import site_files
from pcglib import Event, Recording
from pcglib.display._player import pack
from pcglib.display._scripts import PLAYER_PARTS, joined

FS, SECONDS = 1000, 20  # a rate that no browser plays as it is


def tone(hertz, events=()):
    return Recording(np.sin(2 * np.pi * hertz * np.arange(SECONDS * FS) / FS), FS, events)


@pytest.fixture
def page(open_page, tmp_path):
    first = {"Low": tone(60, (Event("S1", 0, 5),)), "<b>High": tone(200)}
    script, style = site_files()["pcg.js"], site_files()["pcg-player.css"]
    players = player_html(first) + player_html({"Other": tone(330)})
    path = tmp_path / "page.html"
    path.write_text(
        f"<meta charset=utf-8><style>{style}</style><script>{script}</script>{players}", "utf-8"
    )
    page = open_page(path.as_uri(), tmp_path.as_uri())
    page.set_default_timeout(20_000)
    page.get_by_role("button", name="<b>High").wait_for()
    page.track = page.get_by_role("slider").first
    return page


def hear(page, hertz):
    page.wait_for_function(f"heard().peak > 0.7 && Math.abs(heard().hertz - {hertz}) < 3")


def place(page):
    """Where the cursor is drawn, in seconds."""
    return SECONDS * page.locator(".pcg-cursor").first.evaluate(
        "c => c.offsetLeft / c.parentElement.clientWidth"
    )


def point(page, seconds):
    box = page.track.bounding_box()
    return box["x"] + box["width"] * seconds / SECONDS, box["y"] + 30


def test_it_seeks_plays_switches_in_place_and_yields_to_another(page):
    page.mouse.click(*point(page, 8))
    assert place(page) == pytest.approx(8, abs=0.1) and page.evaluate("heard().peak") == 0
    page.get_by_role("button", name="Play").first.click()
    hear(page, 60)
    page.wait_for_function("t => t.ariaValueNow > 8.5", arg=page.track.element_handle())
    page.get_by_role("button", name="<b>High").click()
    hear(page, 200)
    assert 8.4 < place(page) < 19
    page.get_by_role("button", name="Play").click()
    hear(page, 330)
    assert page.get_by_role("button", name="Pause").count() == 1
    page.get_by_role("button", name="Pause").click()
    page.wait_for_function("heard().peak === 0")


@pytest.mark.parametrize(("before", "after"), [("auto", "playback"), ("play-and-record",) * 2])
def test_it_asks_an_iphone_to_play_on_silent_unless_the_microphone_is_open(page, before, after):
    page.evaluate("type => (navigator.audioSession = { type })", before)  # only Safari has one
    page.track.press("Space")
    assert page.evaluate("navigator.audioSession.type") == after


def test_the_microphone_borrows_an_iphones_audio_session_and_gives_it_back(open_page):
    home = "http://127.0.0.1/"
    page = open_page("about:blank", home, permissions=["microphone"])
    page.route(home, lambda route: route.fulfill(content_type="text/html", body="<p>"))
    page.goto(home)
    recorder = joined(WEB / "recorder.js").replace("export default", "const widget =")
    types = page.evaluate(
        f"""async () => {{ {recorder}
            const session = (navigator.audioSession = {{ type: "playback" }}), types = [];
            const close = await openMicrophone(() => {{}});
            types.push(session.type);
            close();
            types.push(session.type);
            navigator.mediaDevices.getUserMedia = async () => {{
                types.push(session.type);
                throw new Error("refused");
            }};
            await openMicrophone(() => {{}}).catch(() => types.push(session.type));
            return types;
        }}"""
    )
    assert types == ["play-and-record", "playback"] * 2


def test_a_dragged_loop_holds(page):
    page.mouse.move(*point(page, 19.9))
    page.mouse.down()
    page.mouse.move(*point(page, 19.5), steps=4)
    page.mouse.up()
    places = []
    for _ in range(20):
        page.wait_for_timeout(90)
        places.append(place(page))
    assert 19.4 < min(places) < max(places) < 20 and np.sum(np.diff(places) < 0) >= 2
    hear(page, 60)  # long after the sound would have ended
    page.get_by_role("button", name="Loop", pressed=True).click()
    expect(page.get_by_role("button", name="Pause")).to_have_count(0)


def test_slowing_keeps_the_pitch_and_the_pitch_can_be_raised(page):
    page.get_by_label("Speed").first.select_option("Half speed")
    page.track.press("Space")
    hear(page, 60)
    now = "t => [+t.ariaValueNow, pcgSound.context.currentTime]"
    before = page.track.evaluate(now)
    page.get_by_label("Pitch").first.select_option("2 octaves up")
    hear(page, 240)
    middle = page.track.evaluate(now)
    page.wait_for_timeout(1500)
    moved, waited = np.subtract(page.track.evaluate(now), middle)
    assert middle[0] > before[0] and moved / waited == pytest.approx(0.5, abs=0.15)


def test_a_long_sound_is_made_ready_in_pieces_and_can_be_called_off(page):
    asked = page.evaluate(
        f"""async () => {{ {joined(*PLAYER_PARTS)}
            let asked = 0;
            const goOn = () => ++asked < 2;
            const ready = await playable(new Float32Array(2.4e6), 4000, 0.5, 4, goOn);
            return [asked, ready];
        }}"""
    )
    assert asked == [2, None]


def test_the_keyboard_does_all_that_the_mouse_does(page):
    for key in ("ArrowRight", "ArrowRight", "[", "ArrowRight", "]", "ArrowDown", "Space"):
        page.track.press(key)
    hear(page, 200)
    page.wait_for_timeout(700)
    assert 0.95 < place(page) < 1.55
    for key in ("Space", "Escape", "Home"):
        page.track.press(key)
    assert place(page) == 0 and page.get_by_role("button", name="Loop", pressed=True).count() == 0


def test_the_picture_shows_the_marks_and_the_pitch(page):
    column = """(canvas, x) => {
        const { data } = canvas.getContext("2d").getImageData(x * canvas.width, 0, 1, 114);
        return [...data];
    }"""
    marked, bare = (
        np.reshape(page.locator("canvas").first.evaluate(column, x), (-1, 4)) for x in (0.2, 0.6)
    )
    assert marked[1, 2] > marked[1, 0] + 100 and bare[1, 3] == 0  # S1's blue, then nothing
    assert (56 - bare[58:, 0].argmax() - 0.5) * 800 / 56 == pytest.approx(60, abs=15)


@pytest.mark.parametrize(("speed", "pitch"), [(1, 1), (0.25, 1), (1, 4), (0.5, 2)])
def test_a_swelling_tone_is_played_as_its_formula_says(page, speed, pitch):
    def swell(t, turns=1):
        return np.sin(np.pi * t / 5) ** 2 * np.cos(2 * np.pi * 90 * turns * t)

    played = page.evaluate(
        f"""async ([text, speed, pitch]) => {{ {joined(*PLAYER_PARTS)}
            const {{ samples, rate }} = await playable(await unpack(text), {FS}, speed, pitch);
            return [[...samples.filter((_, n) => n % 37 === 0)], rate];
        }}""",
        [pack(swell(np.arange(5 * FS) / FS)), speed, pitch],
    )
    moments = 37 * np.arange(len(played[0])) / played[1] * speed
    assert moments[-1] == pytest.approx(5, abs=0.01) and played[1] >= 8000
    np.testing.assert_allclose(played[0], 0.85 * swell(moments, pitch / speed), atol=0.005)
