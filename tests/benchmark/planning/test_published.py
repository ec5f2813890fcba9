import json

import pytest

from benchmark.analysis.leaderboard import leaderboards
from benchmark.planning.catalog import find_data, find_model
from benchmark.planning.experiment import Experiment, Selection, load_experiment, shipped
from benchmark.planning.planner import Planner
from benchmark.planning.protocols import with_required_options
from benchmark.store.collection import collect
from benchmark.store.files import write_yaml
from datamodules.errors import InputError
from datamodules.finding import Locator
from lit_models.registry import MODELS
from tests.benchmark.command import succeed

ENTRY = {"data": "synthetic", "source": "Mine", "protocol": "", "reason": "", "figures": {}}
ENTRY |= {"verdict": "comparable"}


@pytest.mark.parametrize("name", shipped("published"))
def test_a_shipped_table_names_real_options(name):
    for published in Experiment(published=[name]).published:
        options = {f"data.{option}" for option in find_data(published.data).open_options}
        assert published.reason and set(published.where) <= {*options, "checksum"}
        needs = with_required_options(published, Experiment()).needs
        for option in (key.removeprefix("model.") for key in needs if key.startswith("model.")):
            models = published.figures.keys() & MODELS
            assert any(option in find_model(model).open_options for model in models)


def test_a_table_is_cited_by_name_beside_entries_and_stored_in_full(tmp_path):
    experiment = Experiment(published=["mr-hdmm-table5", ENTRY])
    assert [each.data for each in experiment.published] == [
        "mimic3-multirate",
        "ushcn-multirate",
        "synthetic",
    ]
    write_yaml(tmp_path / "tuned.yaml", experiment)
    assert "33.62" in (tmp_path / "tuned.yaml").read_text()
    assert load_experiment(str(tmp_path / "tuned.yaml")) == experiment


def verdicts(experiment, model, **flags):
    """Of the entries that hold this model, beside the table of its planned cells."""
    flags = Selection(models=model, seeds=0, **flags)
    planner = Planner(experiment, flags, Locator(None, offline=True), when_missing="list")
    cells = planner.cells()
    beside = (each.judged(cells) for each in planner.published() if each.applies_to(cells[0]))
    return [f"{each.verdict}: {each.reason}" for each in beside if model in each.figures]


HALF = {"data.missing_rate": 0.5}
PAPERS = HALF | {"data.scaling": "zscore"}
ASINH = "different protocol: The figures are for data.scaling=zscore, and our runs have "
ASINH += "data.scaling=asinh."


@pytest.mark.parametrize("in_the_file", [False, True])
@pytest.mark.parametrize(
    ("name", "model", "options", "expected"),
    [
        ("lsst-missing", "gru-d", {}, ASINH),
        ("lsst-missing", "gru-d", {"data.scaling": "asinh"}, ASINH),
        ("lsst-missing", "gru-d", PAPERS, "comparable"),
        ("lsst-missing", "gru-d", PAPERS | {"data.batch_size": 7}, "comparable"),
        ("lsst-missing", "gru-d", PAPERS | {"data.split_seed": 3}, "comparable"),
        ("lsst-missing", "gru-d", PAPERS | {"data.interpolate": 0}, "comparable"),
        ("lsst-missing", "gru-d", PAPERS | {"data.name": "Libras"}, "have data.name=Libras"),
        ("cogruode-ablations", "cogruode-hm", {}, ASINH),
        ("cogruode-ablations", "cogruode-hm", PAPERS, "comparable"),
        ("uea-pendigits", "ed-1nn", {"data.scaling": "none"}, "comparable"),
        ("uea-pendigits", "ed-1nn", HALF, "have data.missing_rate=0.5"),
        ("uea-pendigits", "ed-1nn", {"model.normalise": True}, "have model.normalise=true"),
        ("uea-pendigits", "tapnet", {}, "different protocol: mGRN's released code"),
    ],
)
def test_a_verdict_follows_the_options_that_matter(name, model, options, expected, in_the_file):
    experiment = load_experiment(name)
    if in_the_file:
        experiment.set |= options
    (verdict,) = verdicts(experiment, model, set={} if in_the_file else options)
    assert expected in verdict
    assert verdict.startswith("comparable") == (expected == "comparable")


def test_a_mean_over_folds_holds_for_each_fold():
    entry = with_required_options(Experiment(published="grafiti-ushcn").published[0], Experiment())
    assert "data.fold" not in entry.needs and entry.needs["data.split_seed"] == 0


def test_beside_both_variants_of_a_model_the_reason_says_which_is_meant():
    both = {"model.normalise": [True, False]}
    (verdict,) = verdicts(load_experiment("uea-pendigits"), "ed-1nn", sweep=both)
    assert verdict.startswith("comparable") and "model.normalise=false only" in verdict


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ({}, "comparable"),
        ({"data.horizon": 3, "data.split_seed": 0, "data.series": 70}, "comparable"),
        ({"data.horizon": 4}, "different protocol: The figures are for data.horizon=3"),
        ({"data.missing_rate": 0.1}, "different protocol"),
    ],
)
def test_an_entry_without_needs_is_for_the_options_of_its_file(flags, expected):
    experiment = Experiment(
        data={"name": "synthetic", "set": {"data.horizon": "3"}},
        sweep={"data.series": [60, 70]},
        published=[ENTRY | {"figures": {"mean": {"mse": 1}}}],
    )
    (verdict,) = verdicts(experiment, "mean", set=flags)
    assert verdict.startswith(expected)


@pytest.mark.parametrize("key", [{"needs": {"data.scale": 1}}, {"regardless_of": ["data.scale"]}])
def test_a_misspelt_option_is_refused(key):
    with pytest.raises(InputError, match=r"Mine: 'data.scale'. Did you mean data.scaling"):
        verdicts(Experiment(data="synthetic", published=[ENTRY | key]), "mean")


def test_each_table_of_a_stored_plan_has_its_own_verdict(tmp_path):
    entry = ENTRY | {"needs": {"data.horizon": 3, "data.series": 60}}
    experiment = {"data": "synthetic", "models": "mean", "published": [entry]}
    (tmp_path / "mine.yaml").write_text(json.dumps(experiment))
    flags = "--set data.series=60 --sweep data.horizon=3,4 --wandb disabled"
    succeed(f"run {tmp_path}/mine.yaml {flags} --out {tmp_path}")

    def stored():
        boards = sorted(leaderboards(collect([tmp_path])), key=lambda board: board.title)
        return [[each.verdict for each in board.published] for board in boards]

    plan = tmp_path / "sweep-mine.json"
    assert stored() == [["comparable"], ["different protocol"]]
    # The first release stored a verdict, and no options.
    plan.write_text(json.dumps({"version": 1, "cells": {}, "published": [ENTRY]}))
    assert stored() == [["comparable"], ["comparable"]]
    other = {"cells": {}, "published": [ENTRY | {"needs": {"data.series": 60}}]}
    (tmp_path / "sweep-other.json").write_text(json.dumps(other))
    assert stored() == [["comparable"], ["comparable"]]
