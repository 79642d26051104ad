"""The report page."""

import re
from dataclasses import replace
from html import escape
from html.parser import HTMLParser

import numpy as np
import pytest

from pcgbook.chapters import _report as report
from pcgbook.chapters import _report_sections as sections
from pcgbook.chapters import recording_figures
from pcgbook.chapters.analysis import analyse, in_percent
from pcgbook.papers.gmm_posteriors import experiment as gmm
from pcgbook.papers.gmm_posteriors.measure import three_classes
from pcgbook.papers.wcc_pnn import experiment as wcc_pnn
from pcglib import Recording, measured, simulate

NAME = '<img src=x onerror="alert(1)"> $x$ & ü.wav'
HEART = replace(simulate("MR", duration=6, heart_rate=80, noise="pink"), name=NAME)


@pytest.fixture(scope="module")
def found():
    return analyse(HEART)


@pytest.fixture(scope="module")
def page(found):
    return report.report_page(found)


def test_the_page_is_self_contained_and_the_name_stays_text(page):
    tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(page)
    names = [tag for tag, _ in tags]
    assert (names.count("img"), names.count("audio")) == (5, 4)
    assert not {"script", "link", "a", "iframe"} & set(names)
    assert all(given["src"].startswith("data:") for _, given in tags if "src" in given)
    assert all(given["alt"] for tag, given in tags if tag == "img")
    assert page.count(escape(NAME)) == 2 and "not a diagnosis" in page


def test_each_paper_stands_beside_its_own_record(found, page):
    parts = page.split("<h3>Chapter")[1:]
    headlines = measured("scoreboard-verdicts").query("headline").head(5)
    for part, row in zip(parts, headlines.itertuples(), strict=True):
        assert escape(f"{row.title}: we measured {row.ours_text}") in part
        assert "could not be run" not in part
    assert f"abnormal: {in_percent(wcc_pnn.apply(found.sound))}" in parts[2]
    assert page.count("we measured") > len(parts) and "excerpt" not in page


def test_morphology_gives_masks_but_no_opinion_on_a_murmur(found):
    section = sections.papers(sections.Excerpt(found))["spectrogram-morphology"]
    assert section.result == "" and len(section.figures) == 1
    assert "no better than a coin" in section.note


def test_the_methods_that_the_page_likens_to_guessing_are_at_chance():
    row = measured("scoreboard-verdicts").set_index("claim").loc["detection"]
    assert row["low"] <= 0.5 and row["high"] < 0.55
    clips, patients = (three_classes(measured(f"gmm-{name}")) for name in ("yaseen", "bmd-hs"))
    rate = gmm._recognition(gmm.per_patient(gmm.reading_posteriors(clips, patients)))
    assert rate.low <= 1 / 3 and rate.value < 0.36


def test_a_method_that_fails_costs_only_its_own_section(found, monkeypatch):
    monkeypatch.setattr(wcc_pnn, "apply", lambda sound: 1 / 0)
    results = sections.papers(sections.Excerpt(found))
    assert [name for name, s in results.items() if "could not be run" in s.result] == ["wcc-pnn"]


def test_no_classifier_speaks_without_a_heartbeat():
    noise = Recording(np.random.default_rng(0).normal(size=1000), 1000)
    page = report.report_page(analyse(noise))
    assert page.count("Not run") == 4 and "could not be run" not in page
    assert not re.search("Probability of|Posteriors|urmur probability", page)


def test_a_long_recording_is_shown_by_its_clearest_part_on_its_own_clock():
    heart = simulate(duration=70, noise="white")
    part = sections.Excerpt(analyse(heart.with_samples(heart.samples * (heart.times > 38))))
    assert part.sound.duration == pytest.approx(30) and "excerpt" in part.words
    assert 37 < part.span[0] <= part.close_up[0] < part.close_up[1] <= part.span[1]
    drawing = recording_figures.before_and_after({"": part.sound}, part.close_up, zero=part.span[0])
    times, values = drawing.axes[0].lines[0].get_data()
    assert values == pytest.approx(part.found.sound.samples[np.round(4000 * times).astype(int)])


def test_only_our_own_page_is_ever_replaced(found, tmp_path, monkeypatch):
    monkeypatch.setattr(report, "report_body", lambda found: "")
    first = report.write_report(found, tmp_path / f"{'é' * 120}.wav", tmp_path)
    assert report.write_report(found, tmp_path / f"{'é' * 120}.wav", tmp_path) == first
    first.write_bytes(b"<!doctype html>my notes")
    second = report.write_report(found, tmp_path / f"{'é' * 120}.wav", tmp_path)
    assert (
        first.read_bytes() == b"<!doctype html>my notes" and b"pcg analyze" in second.read_bytes()
    )
