"""Each check refuses wrong answers, with the right advice. The chapters try their solutions."""

import numpy as np
import pytest
from scipy import signal

from pcgbook.exercises import EXERCISES, check


def notches(x, fs, quality=30, hum=(50, 100, 150), run=signal.filtfilt):
    for f in hum:
        x = run(*signal.iirnotch(f, quality, fs), x)
    return x


def zeroed_bins(x, fs):
    hertz = np.fft.rfftfreq(len(x), 1 / fs)
    return np.fft.irfft(np.fft.rfft(x) * (np.abs(hertz[:, None] - [50, 100, 150]).min(1) > 1))


@pytest.mark.parametrize("name", EXERCISES)
def test_each_likely_mistake_gets_its_own_advice(name):
    exercise = EXERCISES[name]
    assert check(exercise.answer) and len(exercise.mistakes) >= 2
    for advice, mistake in exercise.mistakes.items():
        feedback = check(mistake, name)
        assert not feedback and feedback.message.endswith(advice)


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("alias", lambda f, fs: abs(f - 400 * round(f / 400))),
        ("alias", lambda f, fs: f if f < fs / 2 else fs - f if f < fs else f % fs),
        ("alias", lambda f, fs: int(min(f % fs, -f % fs))),
        ("mix", lambda c, n, db: c + n * c[0] / n[0] / 10 ** (db / 20)),
        ("mix", lambda c, n, db: c + n * np.ptp(c) / np.ptp(n) / 10 ** (db / 20)),
        ("dehum", lambda x, fs: notches(x, fs, quality=25)),
        ("dehum", lambda x, fs: notches(x, fs, hum=(50, 100, 150, 200))),
        ("dehum", lambda x, fs: notches(x, fs)[:-1]),
        ("dehum", zeroed_bins),
        ("detail_band", lambda j, fs: (fs // 2 ** (j + 1), fs // 2**j)),
        ("balanced", lambda t, p: np.mean([np.mean(p[t == c] == c) for c in np.unique(t)[:2]])),
        ("share_clipped", lambda x: np.mean(np.abs(x) > 0.999)),
        ("lucky", lambda n: "many"),
        ("systoles", lambda s1, s2: [[1], [1, 2]]),
    ],
)
def test_an_answer_that_is_right_only_sometimes_is_refused(name, answer):
    assert check(answer, name).message.startswith("Not yet")


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("alias", lambda f, fs: abs((f + fs / 2) % fs - fs / 2)),
        ("dehum", notches),
        (
            "dehum",
            lambda x, fs: notches(notches(x, fs, run=signal.lfilter)[::-1], fs, run=signal.lfilter)[
                ::-1
            ],
        ),
        ("detail_band", lambda j, fs: [fs / 2 / 2**j, fs / 2**j]),
    ],
)
def test_another_right_answer_passes(name, answer):
    assert check(answer, name)


def test_a_tiny_answer_is_not_taken_for_a_mistake_that_is_tiny_too():
    assert "not seconds" not in check(lambda b, a, f, fs: 0, "group_delay_at").message
    assert "not seconds" in check(lambda b, a, f, fs: 0.5001 / fs, "group_delay_at").message


def test_a_number_for_an_array_is_explained_in_one_line():
    message = check(lambda s1, s2: 1, "systoles").message
    assert "has a single value, not shape (2, 2)" in message and "\n" not in message


def test_no_answer_and_an_unknown_name_are_explained():
    def alias(f, fs):
        raise NotImplementedError

    assert check(alias).message.startswith("Not answered yet")
    assert "No exercise is called '<lambda>'" in check(lambda: 0).message
    assert "Pass the function" in check(50).message


@pytest.mark.parametrize("name", EXERCISES)
def test_only_an_untouched_stub_is_called_unanswered(name):
    def stub(*arguments):
        """What to write."""
        return None

    def printer(*arguments):
        print(EXERCISES[name].answer(*arguments))

    def forgetful(*arguments):
        EXERCISES[name].answer(*arguments)

    assert check(stub, name).message == "Not answered yet: the function returns nothing."
    printed, forgot = check(printer, name).message, check(forgetful, name).message
    assert printed.startswith("Not yet: printer(") and "print is not return" in printed
    assert ") returned nothing." in forgot and "print" not in forgot


@pytest.mark.parametrize("missed", [0, 1, -1])
def test_a_missed_branch_is_named_by_its_input_even_if_that_comes_first(missed):
    exercise = EXERCISES["alias"]
    answer, gap = exercise.answer, exercise.by_hand[missed]

    def alias(f, fs):
        if (f, fs) != gap:
            return answer(f, fs)

    assert check(alias).message.startswith(f"Not yet: alias{gap} returned nothing.")


@pytest.mark.parametrize("noise", ["a line\n" * 5000, "x" * 50_000], ids=["lines", "one line"])
def test_printing_floods_nothing_and_what_the_failing_input_printed_is_shown(noise, capsys):
    def alias(f, fs, slip=0):
        print("f is", f)
        print(noise)
        return min(f % fs, -f % fs) + slip

    assert check(alias).message == "Correct."
    message = check(lambda f, fs: alias(f, fs, slip=7), "alias").message
    assert f"It printed:\nf is {EXERCISES['alias'].by_hand[0][0]}\n" in message
    assert message.endswith("... and more") and len(message) < 1100 and message.count("\n") < 13
    assert capsys.readouterr().out == ""
