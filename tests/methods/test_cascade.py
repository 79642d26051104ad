import numpy as np
import pytest
from sklearn.dummy import DummyClassifier

from pcgbook.methods.cascade import Cascade
from pcglib import PCGError, TraingdaClassifier

y = np.repeat(["S1", "S2", "click", "rumble"], 5)
X = np.repeat(np.eye(4), 5, axis=0)


def networks(count):
    return [TraingdaClassifier(3, epochs=150, random_state=0) for _ in range(count)]


def test_each_network_learns_and_is_validated_on_its_own_side():
    cascade = Cascade(*networks(3), ("S1", "S2")).fit(X, y, X_val=X, y_val=y)
    assert cascade.predict(X).tolist() == y.tolist()
    assert cascade.pathological.classes_.tolist() == ["click", "rumble"]
    for network in (cascade.screen, cascade.pathological, cascade.normal):
        assert network.validation_errors_ == pytest.approx(network.errors_)


def test_the_screens_mistake_cannot_be_put_right():
    all_normal = DummyClassifier(strategy="constant", constant=True)
    assert set(Cascade(all_normal, *networks(2), ("S1", "S2")).fit(X, y).predict(X)) == {"S1", "S2"}


def test_both_sides_are_needed():
    with pytest.raises(PCGError, match="both normal and pathological"):
        Cascade(*networks(3), ()).fit(X, y)
