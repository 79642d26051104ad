import numpy as np
import pytest

from pcgbook.methods.gates import half_beats, keep_spans
from pcglib import PCGError


def test_a_span_is_kept_whole_but_for_an_eighth_at_each_end():
    kept = keep_spans(np.full(3000, 2.0), 1000, [[1.0, 1.8]])
    assert not kept[:1001].any() and not kept[1799:].any() and (kept[1100:1700] == 2).all()
    assert kept[[1050, 1749]] == pytest.approx(1, abs=0.01)


def test_spans_may_overhang_the_recording_or_be_missing():
    kept = keep_spans(np.ones(100), 100, [[-1, 0.3], [0.7, 9], [20, 21]])
    assert kept[[15, 50, 85]].tolist() == [1, 0, 1]
    assert not keep_spans(np.ones(100), 100, []).any()
    with pytest.raises(PCGError, match="fs"):
        keep_spans(np.ones(100), 0, [[0, 1]])


def test_half_beats_meet_midway_even_where_a_sound_was_missed():
    s1, s2 = np.array([[4.0, 5], [9, 10]]), np.array([[0.0, 2]])
    first, second = half_beats(s1, s2)
    assert first.tolist() == [[3, 7], [7, 10]] and second.tolist() == [[0, 3]]
    assert s1.tolist() == [[4, 5], [9, 10]]
    assert [half.shape for half in half_beats([], [])] == [(0, 2), (0, 2)]
