"""What every model must do: the checks of `imtsbench audit`. A model joins by being registered."""

import pytest
import torch

from benchmark.audit import checks
from benchmark.audit.subject import subjects
from benchmark.planning.catalog import find_model
from datamodules.batch import Query, Series
from lit_models.base import Model
from lit_models.registry import MODELS
from tests.support import SELF_CONTAINED

SUBJECTS = {name: subjects(name) for name in SELF_CONTAINED}
CASES = [case for served in SUBJECTS.values() for case in checks.checks_for(served)]
# The audit trains on a model's first task. One encoder shows that the other shared heads learn too.
CASES += [(subject, checks.learning) for subject in SUBJECTS["gru"][1:]]


@pytest.mark.parametrize(
    ("subject", "check"), CASES, ids=[f"{s.name}-{s.problem}-{c.__name__}" for s, c in CASES]
)
def test_contract(subject, check):
    if subject.name in ("majority", "climatology") and check is checks.learning:
        with pytest.raises(checks.Fault):  # they read no observation
            check(subject)
    elif note := check(subject):
        assert "declares an estimator" in note
    assert torch.get_num_threads() == 1  # a model leaves the threads as it found them


@pytest.mark.parametrize("name", SELF_CONTAINED)
def test_a_model_declares_all_that_it_reads_and_a_trained_forecaster_reads_both(name):
    for subject in SUBJECTS[name]:
        assert checks.covariates(subject) is None  # not even a note
        if subject.problem == "forecast" and subject.cls.trains:
            assert set(subject.with_covariates.fitted[0].reads_covariates) == {"calendar", "static"}


def test_every_model_serves_some_problem():
    assert all(SUBJECTS.values())


def test_a_prediction_call_is_never_given_targets():
    assert set(Series._fields) == {"times", "values", "mask", "lengths", "static", "calendar"}
    assert set(Query._fields) == {"times", "lengths", "seeds", "calendar", "asked"}
    for cls in (find_model(name).cls for name in MODELS):  # the shared steps are the only callers
        assert (cls.forward, cls.test_step) == (Model.forward, Model.test_step)
