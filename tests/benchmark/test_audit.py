import re
from pathlib import Path

import pytest

from tests.benchmark.command import imtsbench, succeed

PLANTED = Path(__file__).with_name("planted_models.py")


@pytest.mark.parametrize("model", ["Sound", "ComputesInSinglePrecision"])
def test_a_model_without_a_fault_passes(model):
    out = succeed(f"audit {PLANTED}:{model}").out
    assert out.endswith("passed every check.\n") and "Not checked" not in out


def test_a_declared_estimator_is_only_noted():
    assert "an estimator: a surrogate slope" in succeed(f"audit {PLANTED}:DeclaresAnEstimator").out


@pytest.mark.parametrize(
    ("model", "check", "sentence"),
    [
        ("ReadsUnderTheMask", "masking", "changed its prediction"),
        ("TrainsUnderTheMask", "masking", "changed its loss"),
        ("MixesTheBatch", "batch independence", "other series in its batch"),
        ("LooksAhead", "look ahead", "later inputs"),
        ("FixesADevice", "device", "default device"),
        ("IdlesAParameter", "gradients", "idle gets no gradient"),
        ("HasAWrongBackwardPass", "finite differences", "of layer.weight, layer.bias is not"),
        ("IsSlightlyOff", "finite differences", "of layer.weight, layer.bias is not"),
        ("DividesByACount", "empty inputs", "no rows"),
        ("ForgetsItsState", "checkpoint", "after loading"),
        ("IgnoresTheInput", "learning", "did not learn"),
        ("ClaimsTheCalendar", "covariates", "has calendar, but"),
        ("ClaimsItInTheConstructor", "covariates", "has calendar, but"),
    ],
)
def test_each_planted_fault_is_found_and_nothing_else(model, check, sentence):
    status, out, _ = imtsbench(f"audit {PLANTED}:{model}")
    assert status == 1 and sentence in out
    assert re.findall(r"FAIL .*?: ([a-z ]+)\.", out) == [check]


@pytest.mark.parametrize(
    ("model", "text"),
    [
        ("RaisesOnEveryTask", "series.valeus"),
        ("FixesADevice", "torch.zeros(16)"),
        ("TooNarrow", "class TooNarrow"),  # it is the shared head that raises
    ],
)
def test_a_cause_is_reported_once_at_its_line_in_the_users_file(model, text):
    status, out, _ = imtsbench(f"audit {PLANTED}:{model}")
    (line,) = re.findall(r"FAIL .* at \S*planted_models.py:(\d+)", out)
    assert status == 1 and out.count("FAIL") == 1
    assert text in PLANTED.read_text().splitlines()[int(line) - 1]


@pytest.mark.parametrize(
    ("model", "note"),
    [
        ("ReadsTheCalendarUnsaid", "reads_covariates = ('calendar', 'static')"),
        ("CannotTakeCovariates", "raised AssertionError"),
    ],
)
def test_a_model_that_declares_no_covariates_is_only_told(model, note):
    out = succeed(f"audit {PLANTED}:{model}").out
    assert note in out and out.endswith("passed every check.\n")
