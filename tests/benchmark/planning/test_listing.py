"""`list` reads stored entries. If they are out of date, `make docs` writes them again."""

import inspect
import json
import subprocess
import sys

import pytest

from benchmark.cli import listing
from benchmark.planning.catalog import data_names, find_data, find_model, model_names, refresh
from tests.benchmark.command import succeed


@pytest.mark.parametrize(
    ("kind", "names", "find"),
    [("models", model_names, find_model), ("data", data_names, find_data)],
)
def test_the_list_is_true_to_the_classes(kind, names, find):
    refresh()  # or it would remember another test's plug-in
    listed = json.loads(succeed(f"list {kind} --json").out)
    assert [item["name"] for item in listed] == names()
    assert listed == [listing.describe(kind, name) for name in names()]
    for item in listed:
        real = find(item["name"])
        assert list(item["options"].items()) == [
            (k, real.resolve({})[k]) for k in real.open_options
        ]
        summary = inspect.getdoc(real.cls).split("\n\n")[0].replace("\n", " ")
        assert item["description"].startswith(summary)
        if kind == "models":
            assert (tuple(item["tasks"]), item["floor"]) == (real.cls.tasks, real.cls.floor)


def test_listing_imports_no_torch():
    script = "import sys; sys.modules['torch'] = None; from benchmark.cli import app\n"
    script += (
        "for kind in 'models', 'data', 'experiments': app(['list', kind], standalone_mode=False)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, stdout=subprocess.DEVNULL)


def test_a_name_that_has_just_been_registered_is_listed(monkeypatch):
    monkeypatch.setitem(listing.MODELS, "new", ("lit_models.recurrent.plain:GRU", {"layers": 2}))
    (new,) = (item for item in listing.listing("models") if item["name"] == "new")
    assert "hidden" in new["options"] and new["description"].endswith("With layers=2.")
