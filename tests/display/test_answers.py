import json
import re

import pytest

from pcgbook.commands import main
from pcglib import PCGError
from pcglib.display import _answers, _widget, explore_readings, show_claims, show_verdicts

CLAIMS = """
title = "<i>A paper</i>"
[choices]
gain = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]
taper = [0, 1, 2, 3, 4, 5, 6]
[conditions]
gain.9 = "the <u>gain</u> is high"
[[claim]]
id = "loud"
title = "Gain"
statement = "It is <b>loud"
place = "page 1"
published = 9
data = "ours"
choices = ["gain", "taper"]
at_least = 8.5
after_scoring = "We had seen <em>some</em>."
[[claim]]
id = "figure"
title = "Figure"
statement = "A figure shows it"
place = "figure 1"
published = "a curve"
cannot_test = "We lack the figure."
"""
EXPERIMENT = """
import numpy as np
from pcglib.evaluation import UNBOUNDED, control_output, scored_mean

def loud(method, gain, taper):
    level = control_output(method, gain + taper / 100, truth=20, do_nothing=0)
    return scored_mean(level + np.linspace(-0.1, 0.1, 6), list("abcdef"), bounds=UNBOUNDED)

EXPERIMENTS = {"loud": loud}
"""


@pytest.fixture
def study(tmp_path):
    (tmp_path / "claims.toml").write_text(CLAIMS, "utf-8")
    (tmp_path / "experiment.py").write_text(EXPERIMENT, "utf-8")
    return tmp_path


@pytest.fixture
def shown(monkeypatch):
    pages = []
    for module in (_answers, _widget):
        monkeypatch.setattr(module, "publish", lambda bundle: pages.append(bundle["text/html"]))
    return pages


def test_a_table_names_the_paper_shows_the_rule_and_keeps_text_as_text(study, shown):
    show_verdicts(study)
    show_claims(study, claims=["loud"], folded=True)
    answers, rules = shown
    assert (
        "&lt;i&gt;A paper" in answers and "at least 8.50 (set or changed after scoring)" in answers
    )
    assert "<b>Yes</b>, if the &lt;u&gt;gain&lt;/u&gt; is high." in answers
    assert "0.00 (" in answers and "9.06 (" in answers and "Cannot be tested" in answers
    assert rules.startswith("<details>") and "&lt;em&gt;some" in rules and "figure" not in rules
    with pytest.raises(PCGError, match="unknown claim 'quiet'"):
        show_verdicts(study, claims=["quiet"])


def test_only_a_table_of_the_books_says_that_it_ignores_edits(study, shown):
    show_verdicts("wcc-pnn", kind="audit")
    show_verdicts(study, claims=["figure"])
    assert ["does not follow your edits" in page for page in shown] == [True, False]


def test_the_json_has_the_answer_its_condition_and_the_best_shot(study, capsys):
    assert main(["verify", str(study), "--json"]) == 0
    loud, figure = json.loads(capsys.readouterr().out)
    assert (loud["answer"], loud["verdict"]) == ("yes", "replicated")
    assert loud["condition"] == "if the <u>gain</u> is high"
    assert (loud["measured"], loud["best"]["measured"]) == pytest.approx((0, 9.06), abs=1e-9)
    assert loud["best"]["choices"] == {"gain": 9, "taper": 6}
    assert figure["best"] == {"measured": None, "low": None, "high": None, "choices": {}}


def test_the_site_offers_every_reading_over_one_picture(study, shown, monkeypatch):
    monkeypatch.setenv("PCG_DISPLAY", "site")
    explore_readings(study, "loud")
    store = json.loads(re.search(r"<script.*?>(.*)</script>", shown[0], re.S)[1])
    assert (len(store["frames"]), len(store["files"])) == (70, 1)
    assert shown[0].index("pcg-note") < shown[0].index("<img")
    lines = [store["frames"][f"{gain},{taper}"]["pointer"] for gain in (0, 9) for taper in (0, 6)]
    across = [float(line["left"].removesuffix("%")) for line in lines]
    assert 0 < across[0] < across[1] < across[2] < across[3] < 100


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ('gian.9 = "x"', "'gian' is not listed"),
        ('gain.10 = "x"', "'10' is no option of `gain`"),
        ('gain = "x"', 'write each as gain."its option"'),
    ],
)
def test_a_wrong_condition_is_named_with_its_line(study, line, fault):
    (study / "claims.toml").write_text(re.sub(r"gain\.9 = .*", line, CLAIMS), "utf-8")
    with pytest.raises(PCGError, match=f"line 7, in .conditions.: .*{fault}"):
        show_claims(study)
