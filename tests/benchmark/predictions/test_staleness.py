"""A row that is derived from runs is current only while they, its metric and its data are."""

import json
import os
import shutil
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from scipy.signal import lfilter

import imtsbench as api
from benchmark.analysis.leaderboard import leaderboards
from benchmark.predictions import frames
from benchmark.store.collection import collect
from tests.benchmark.command import QUICK, imtsbench, rows, succeed
from tests.benchmark.planning.test_identity import model, write

DATA = "--data synthetic --set data.series=103"
METRIC = """
import torch, torchmetrics

class Scaled(torchmetrics.MeanMetric):
    higher_is_better = False

    def __init__(self, scale: float = 1.0):
        super().__init__()
        self.scale = scale

    def update(self, preds, target):
        super().update((preds - target).abs() * self.scale * {factor})
"""


def own_headline(scale=1):
    metric = [{"class_path": "metric.py:Scaled", "init_args": {"scale": scale}}]
    return f"--set 'score.metrics={json.dumps(metric)}' --set score.headline=scaled"


def train(more="", out="out", models="model.py:Net,mean"):
    return succeed(f"{QUICK} --models {models} --out {out} {more}")


def folder(pattern, out="out"):
    (found,) = Path(out).glob(pattern)
    return found


def derived(*folders):
    return [row for row in rows(*folders or ["out"]) if row["origin"] != "run"]


@pytest.fixture(autouse=True)
def _project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write({"model.py": model(), "layers.py": "LEVEL = 0.1", "metric.py": METRIC.format(factor=1)})


@pytest.mark.parametrize(
    "command",
    [
        "predictions {net}",
        "ensemble out --out derived",
        "evaluate {net} --set data.missing_rate=0.5 --out derived",
    ],
)
def test_an_edited_model_is_refused_unless_the_user_insists(command):
    train()
    line = command.format(net=folder("*-net-*")) + " --model model.py:Net"
    write({"layers.py": "LEVEL = 20"})
    refused = imtsbench(line)
    assert refused.status == 2 and "layers.py has changed since" in refused.err
    assert not list(Path("derived").glob("*/result.json"))
    assert "has changed since" in succeed(line, "--allow-edited").err
    write({"layers.py": "LEVEL = 0.1  # as it was"})
    assert "has changed" not in succeed(line).err


def test_a_checkpoint_with_a_flipped_bit_is_refused():
    train(models="linear")
    checkpoint = next(Path("out").rglob("best.ckpt"))
    content = bytearray(checkpoint.read_bytes())
    content[content.index(b"state_dict")] ^= 1
    checkpoint.write_bytes(content)
    assert "is missing or damaged" in imtsbench("predictions out").err


def test_an_ensemble_leaves_the_table_with_its_members_code_whichever_seed_is_rerun():
    train("--seeds 0,1")
    members = folder("*-net-s1-*"), folder("*mean*")
    succeed("ensemble --model model.py:Net --seed 1 --out out", *members)
    write({"layers.py": "LEVEL = 20"})
    train("--seeds 0")
    assert [row["current"] for row in derived()] == [False]
    write({"layers.py": "LEVEL = 0.1"})
    train("--seeds 0")
    assert [row["current"] for row in derived()] == [True]


def test_rows_share_a_table_only_if_one_metric_ranks_them():
    train(own_headline(1), models="mean")
    train(own_headline(1), "same", "last-value")
    train(own_headline(9), "other", "last-value")
    counts = [len(leaderboards(collect([Path("out"), Path(each)]))) for each in ("same", "other")]
    assert counts == [1, 2]


def test_a_scored_file_leaves_the_table_when_its_metric_is_edited():
    train(own_headline(), models="mean")
    succeed("predictions out --out p.csv")
    succeed(f"score p.csv {DATA} {own_headline()} --name theirs --out out")
    assert [row["current"] for row in derived()] == [True]
    write({"metric.py": METRIC.format(factor=2)})
    train(own_headline(), models="mean")
    assert [row["current"] for row in derived()] == [False]


def test_an_ensemble_of_runs_with_their_own_headline_joins_their_table():
    train(own_headline(), models="mean,last-value")
    succeed(f"ensemble out {own_headline()} --out out")
    assert len(leaderboards(collect([Path("out")]))) == 1
    assert derived()[0]["scaled"] == pytest.approx(derived()[0]["mae_raw"])


def test_one_name_in_two_folders_is_a_conflict_whatever_their_order():
    train(models="mean")
    table = api.predictions("out")
    for out, error in {"b": 1, "a": 2}.items():
        wrong = table.assign(prediction=table["truth"] + error)
        api.score(wrong, data="synthetic", options={"data.series": 103}, name="theirs", out=out)
    for order in ("a b", "b a"):
        assert [row["mae_raw"] for row in rows(*order.split()) if row["current"]] == [
            pytest.approx(2)
        ]
        assert "has two scores" in succeed(f"results {order}").err


def test_score_refuses_a_truth_in_other_units_and_a_table_of_other_inputs():
    train(models="mean")
    table = api.predictions("out")
    table.assign(truth=table["truth"] * 1.8 + 32).to_csv("units.csv", index=False)
    refused = imtsbench(f"score units.csv {DATA} --name theirs --out out")
    assert refused.status == 2 and "line 2" in refused.err and "other units" in refused.err
    table.to_parquet("whole.parquet")
    line = f"score whole.parquet {DATA} --name theirs --out out"
    assert "fingerprint" in imtsbench(line, "--set", "data.missing_rate=0.8").err
    succeed(line)


def test_an_export_is_whole_or_the_earlier_one_stands(monkeypatch):
    def contents():
        return {path.name: path.read_bytes() for path in Path("tables").iterdir()}

    def failing(table, path, write=frames.write_table):
        if path.name.startswith("test"):
            raise KeyboardInterrupt
        write(table, path)

    api.export("synthetic", out="tables", format="csv")
    before = contents()
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        patch.setattr(frames, "write_table", failing)
        api.export("synthetic", out="tables", format="csv", options={"data.series": 50})
    assert contents() == before
    written = api.export("synthetic", out="tables", options={"data.series": 50})
    assert contents().keys() == {path.name for path in written}


def test_an_export_holds_the_inputs_that_are_known_in_advance():
    times = range(200)
    frame = pd.DataFrame(
        {"time": times, "y": [t % 7 for t in times], "price": [t % 5 for t in times]}
    )
    frame.to_csv("shop.csv", index=False)
    options = {"data.known": "price", "data.context": 8, "data.horizon": 4}
    api.export("shop.csv", out="tables", options=options)
    known = pd.read_parquet("tables/test_known.parquet")
    assert set(known["part"]) == {"input", "query"}
    assert known["known_price"].tolist() == pytest.approx(known["time"].astype(float) % 5, abs=1e-5)


def test_an_ensemble_predicts_the_weighted_mean_of_its_members():
    reverting = lfilter([1], [1, -0.9], np.random.default_rng(0).normal(size=2000))
    pd.DataFrame({"time": range(2000), "y": reverting}).to_csv("y.csv", index=False)
    runs = api.run(data="y.csv", models=["mean", "last-value"], out="out", wandb="disabled")
    made = api.ensemble("out", out="together")["folder"][0]
    weights = json.loads(Path(made, "result.json").read_text())["details"]
    assert all(weights[f"weight/{run}"] > 0.01 for run in runs["run"])
    expected = sum(
        weights[f"weight/{run.run}"] * api.predict(run.folder, "y.csv")["prediction"]
        for run in runs.itertuples()
    )
    assert api.predict(made, "y.csv")["prediction"].tolist() == pytest.approx(expected, rel=1e-5)
    shutil.rmtree(runs["folder"][0])
    assert "Make the ensemble again" in imtsbench("predict", made, "y.csv").err


class Project(RuleBasedStateMachine):
    """A user at work. The model predicts one number, so a run's error tells which code it ran."""

    def __init__(self):
        super().__init__()
        self.home = Path.cwd()
        os.chdir(tempfile.mkdtemp(dir=self.home))
        self.levels = [10]  # the edits so far, of which the last is in the file
        self.level_of = {}  # by run
        self.last_run = {}  # by result folder, the level of its latest `run`
        self.members_of = {}  # by derived row
        self.scored = {}  # by seed, the error of the latest scored file
        write({"model.py": model()})
        self.save()

    def teardown(self):
        os.chdir(self.home)

    def save(self):
        write({"layers.py": f"LEVEL = {self.levels[-1]}"})

    def nets(self):
        return sorted(path.parent for path in Path().glob("[ab]/*-net-*/result.json"))

    @initialize()
    def begin(self):
        self.run("a", 0)
        self.table = api.predictions(folder("*mean*", "a"))
        self.ensemble(0, "a", 0)

    @rule(out=st.sampled_from("aab"), seed=st.integers(0, 1))
    def run(self, out, seed):
        train(f"--seeds {seed}", out)
        self.last_run[out] = self.levels[-1]
        for path in self.nets():
            self.level_of.setdefault(path.name, self.levels[-1])

    @rule(then_run=st.booleans())
    def edit(self, then_run):
        self.levels.append(self.levels[-1] + 10)
        self.save()
        if then_run:
            self.run("a", 1)

    @precondition(lambda self: len(self.levels) > 1)
    @rule()
    def undo(self):
        self.levels.pop()
        self.save()

    @precondition(lambda self: self.nets())
    @rule(which=st.integers(0, 9), out=st.sampled_from("ab"), seed=st.integers(0, 1))
    def ensemble(self, which, out, seed):
        members = [self.nets()[which % len(self.nets())], folder("*mean*", "a")]
        made = imtsbench(f"ensemble --model model.py:Net --seed {seed} --out {out}", *members)
        assert (made.status == 0) == (self.level_of[members[0].name] == self.levels[-1]), made.err
        if made.status == 0:
            self.members_of[Path(made.out.strip()).name] = {each.name for each in members}

    @rule(out=st.sampled_from("ab"), seed=st.integers(0, 1), error=st.integers(1, 3))
    def score(self, out, seed, error):
        table = self.table.assign(prediction=self.table["truth"] + error)
        options = {"data.series": 103}
        api.score(table, data="synthetic", options=options, name="theirs", seed=seed, out=out)
        self.scored[seed] = error

    @precondition(lambda self: self.nets())
    @rule(which=st.integers(0, 9))
    def delete(self, which):
        shutil.rmtree(self.nets()[which % len(self.nets())])

    @invariant()
    def no_row_outlives_its_sources(self):
        """In each folder alone, and in both merged, in either order."""
        folders = [each for each in "ab" if Path(each).exists()]
        stands = {
            path.name
            for path in self.nets()
            if self.level_of[path.name] == self.last_run[path.parent.name]
        }
        for merged in [*([each] for each in folders), folders, folders[::-1]]:
            shown = [row for row in rows(*merged) if row["current"]]
            for row in shown:
                nets = {
                    run for run in self.members_of.get(row["run"], [row["run"]]) if "-net-" in run
                }
                assert nets <= stands, (merged, row["run"])
            if len(merged) == len(folders):
                theirs = [(r["seed"], round(r["mae_raw"])) for r in shown if r["model"] == "theirs"]
                assert sorted(theirs) == sorted(self.scored.items())


TestProject = Project.TestCase
TestProject.settings = settings(max_examples=6, stateful_step_count=14, phases=[Phase.generate])
