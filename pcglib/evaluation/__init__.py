"""How any claim is tested: intervals, folds, `evaluate`, rules, readings and measured tables."""

from pcglib.evaluation._best_shot import ScoredRows, best_shot, scored_mean
from pcglib.evaluation._claims import ANSWERS, KINDS, VERDICTS, Claim
from pcglib.evaluation._controls import control_classifier, control_output, evaluate_method
from pcglib.evaluation._estimate import Estimate
from pcglib.evaluation._findings import Finding, Reading
from pcglib.evaluation._folds import Folds, out_of_fold, person_folds
from pcglib.evaluation._intervals import (
    UNBOUNDED,
    by_person,
    by_weights,
    lead_by_person,
    mean_by_person,
    wilson,
)
from pcglib.evaluation._measuring import measure_recordings
from pcglib.evaluation._memo import remember
from pcglib.evaluation._operating_point import (
    sensitivity_at_specificity,
    specificity_at_sensitivity,
)
from pcglib.evaluation._papers import Tables
from pcglib.evaluation._people import Rows
from pcglib.evaluation._protocol import evaluate, tune
from pcglib.evaluation._results import Comparison, Evaluation
from pcglib.evaluation._scores import auroc, auroc_by_person, balanced_accuracy, balanced_by_person
from pcglib.evaluation._tables import Table, for_each_recording, measured

__all__ = [
    "ANSWERS",
    "KINDS",
    "UNBOUNDED",
    "VERDICTS",
    "Claim",
    "Comparison",
    "Estimate",
    "Evaluation",
    "Finding",
    "Folds",
    "Reading",
    "Rows",
    "ScoredRows",
    "Table",
    "Tables",
    "auroc",
    "auroc_by_person",
    "balanced_accuracy",
    "balanced_by_person",
    "best_shot",
    "by_person",
    "by_weights",
    "control_classifier",
    "control_output",
    "evaluate",
    "evaluate_method",
    "for_each_recording",
    "lead_by_person",
    "mean_by_person",
    "measure_recordings",
    "measured",
    "out_of_fold",
    "person_folds",
    "remember",
    "scored_mean",
    "sensitivity_at_specificity",
    "specificity_at_sensitivity",
    "tune",
    "wilson",
]
