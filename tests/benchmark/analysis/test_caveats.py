"""A table says what differs between its rows."""

import shutil

import pytest

from benchmark.analysis.leaderboard import leaderboards
from benchmark.store.collection import collect
from tests.benchmark.command import QUICK, edited, rows, succeed


@pytest.fixture(scope="module")
def alike(tmp_path_factory):
    folder = tmp_path_factory.mktemp("alike")
    succeed(f"{QUICK} --models mean,gru,lstm --seeds 0,1,2 --out {folder}")
    return folder


def said(folder):
    return " ".join(succeed("results", folder).out.split())


def test_rows_that_were_treated_alike_get_no_caveat(alike):
    assert "differ:" not in said(alike) and "not used by" not in said(alike)
    assert "[seen]" not in said(alike)


@pytest.mark.parametrize(
    ("edit", "sentence"),
    [
        (lambda r: r["cell"]["settings"]["trainer"].update(max_epochs=8), "max_epochs=8 for gru"),
        (lambda r: r["cell"]["settings"]["trainer"].update(precision="bf16"), "bf16-mixed for gru"),
        (lambda r: r["libraries"].update(torch="1.0"), "1.0 for gru"),
        (lambda r: r["libraries"].update(imtsbench="0.0.1"), "0.0.1+"),
        (lambda r: r["cell"].update(harness="abcdef"), "+abcdef for gru"),
        (
            lambda r: r["cell"].update(unread=["calendar"]),
            "calendar covariates are not used by gru;",
        ),
        (lambda r: r.update(shared_device=True), "costs of gru were measured on a shared GPU"),
        (lambda r: r["cell"]["settings"]["trainer"].update(tf32=True), "with TF32 for gru"),
    ],
    ids=["budget", "precision", "torch", "version", "code", "covariates", "shared", "tf32"],
)
def test_a_difference_is_named(alike, tmp_path, edit, sentence):
    assert sentence in said(edited(alike, tmp_path / "copy", "gru", edit))


def test_seeds_on_different_devices_are_pooled_for_scores_and_apart_for_cost(alike, tmp_path):
    def moved(result):
        result.update(device_name="A100", run=f"{result['run']}-a100", samples_per_second=12345)

    folder = edited(alike, tmp_path / "copy", "gru-s[12]", moved)
    shutil.copytree(next(alike.glob("*gru-s1*")), folder / "seed-1-on-both")
    (board,) = leaderboards(collect([folder]))
    (gru,) = (each for each in board.standings if each.name == "gru")
    scores = [row["mse"] for row in rows(alike) if row["model"] == "gru"]
    assert len(gru.runs) == 3 and gru.spread("mse").mean == pytest.approx(sum(scores) / 3)
    assert gru.spread("train_seconds") is None
    assert [len(each.runs) for each in gru.by_machine()] == [2, 2]
    assert "gru A100 12,345" in said(folder)
