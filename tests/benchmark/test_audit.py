import re
from pathlib import Path

import pytest

from tests.benchmark.command import imtsbench, succeed

PLANTED = Path(__file__).with_name("planted_models.py")


def test_the_model_without_a_fault_passes():
    assert succeed(f"audit {PLANTED}:Sound").out.endswith("passed every check.\n")


@pytest.mark.parametrize(
    ("model", "check", "sentence"),
    [
        ("ReadsUnderTheMask", "masking", "changed its prediction"),
        ("TrainsUnderTheMask", "masking", "changed its loss"),
        ("MixesTheBatch", "batch independence", "other series in its batch"),
        ("LooksAhead", "look ahead", "later inputs"),
        ("FixesADevice", "device", "default device"),
        ("IdlesAParameter", "gradients", "idle gets no gradient"),
        ("DividesByACount", "empty inputs", "no rows"),
        ("ForgetsItsState", "checkpoint", "after loading"),
        ("IgnoresTheInput", "learning", "did not learn"),
    ],
)
def test_each_planted_fault_is_found_and_nothing_else(model, check, sentence):
    status, out, _ = imtsbench(f"audit {PLANTED}:{model}")
    assert status == 1 and sentence in out
    assert re.findall(r"FAIL .*?: ([a-z ]+)\.", out) == [check]


def test_an_exception_is_placed_in_the_users_file():
    status, out, _ = imtsbench(f"audit {PLANTED}:Raises")
    assert status == 1 and re.search(r"AttributeError at .*planted_models.py:\d+: .*valeus", out)
