import json
import re
import shutil

import pandas as pd
import pytest

from benchmark.analysis import reference
from benchmark.analysis.leaderboard import leaderboards
from benchmark.store.collection import collect
from docs.generate import claims, recording
from docs.generate import leaderboards as shipping
from docs.generate import results as docs
from tests.benchmark.command import QUICK, rows, succeed

SMALL_FILE = "data: synthetic\nset: {data.series: 103, trainer.max_epochs: 1}"


@pytest.fixture(scope="module")
def ours(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ours") / "board"
    succeed(f"{QUICK} --models linear,mean,gru --seeds 0,1 --out {folder}")
    return folder


@pytest.fixture
def recorded(ours, tmp_path, monkeypatch):
    monkeypatch.setattr(reference, "FOLDER", tmp_path / "reference")
    monkeypatch.setattr(recording, "DOUBLED", tmp_path / "doubled.csv")
    recording.record("board", collect([ours]).runs)


def only(ours, model, to):
    for run in ours.glob(f"*-{model}-*"):
        shutil.copytree(run, to / "board" / run.name)
    return to / "board"


def test_one_run_gets_the_whole_table(recorded, tmp_path):
    _, out, err = succeed(f"{QUICK} --models last-value --reference --report --out {tmp_path}/new")
    assert "1 runs to do" in err
    assert all(name in out for name in ("* linear [ref] (floor)", "gru [ref]", "last-value"))
    assert re.search(r"run by imtsbench \d\S*, with\s+max_epochs=2", out)
    page = (tmp_path / "new" / "report.html").read_text()
    assert "gru [ref]" in page and "Not drawn" not in page
    assert sorted(row["origin"] for row in rows(tmp_path / "new", "--reference")) == [
        *["reference"] * 4,
        "run",
    ]


def test_the_intervals_are_those_of_running_everything(ours, recorded, tmp_path):
    (whole,) = leaderboards(collect([ours]))
    (mixed,) = leaderboards(reference.with_reference(collect([only(ours, "gru", tmp_path)])))
    assert sorted(each.name for each in mixed.standings) == ["gru", "linear [ref]", "mean [ref]"]
    for expected, found in zip(whole.standings[1:], mixed.standings[1:], strict=True):
        assert found.difference[:3] == pytest.approx(expected.difference[:3], rel=1e-3)


@pytest.mark.parametrize(
    ("edit", "reason"),
    [
        (lambda cell: cell["settings"]["data_options"].update(series=9), "has data.series=103"),
        (lambda cell: cell.update(checksum="other"), "Your files hold other records"),
        (lambda cell: cell["settings"].update(data="mine"), "the shipped ones are on synthetic"),
        (lambda cell: None, "another release of the data"),
    ],
)
def test_another_fingerprint_gets_no_rows_and_a_reason(ours, recorded, tmp_path, edit, reason):
    (shipped,) = reference.FOLDER.glob("*/*.json")
    shipped.write_text(shipped.read_text().replace('"checksum":null', '"checksum":"ours"'))
    (path,) = only(ours, "mean", tmp_path).glob("*/result.json")
    result = json.loads(path.read_text())
    result["cell"]["data_fingerprint"] = "other"
    edit(result["cell"])
    path.write_text(json.dumps(result))
    _, out, err = succeed("results --reference", path.parent)
    assert "[ref]" not in out and reason in err


def test_blocks_that_could_give_a_target_away_are_not_shipped(ours, recorded):
    (run,) = (run for run in collect([ours]).runs if run.result.cell.settings.model == "mean")
    for scored, kept in ((21 * 5, 21), (21 * 5 - 1, 0)):
        run.result.scored = scored
        table = json.loads(reference.record("few", [run]).read_text())
        (row,) = table["rows"]
        assert set(row) == {"result", "units", "labelled", "shifts"} and len(row["shifts"]) == kept
        assert table["shared"]["train_seconds"] is None


def test_a_shipped_row_is_the_runs_own_but_for_its_times(ours, recorded):
    (path,) = reference.FOLDER.glob("*/*.json")
    own = {run.result.run: run.result for run in collect([ours]).runs}
    kept = {"cell", "metrics", "counts", "parameters", "libraries"}
    for result, _ in reference.read_runs(path):
        assert result.model_dump_json(include=kept) == own.pop(result.run).model_dump_json(
            include=kept
        )
        assert result.counts and result.train_seconds is None
    assert not own


def test_of_two_leaderboards_on_one_table_the_experiments_own_is_shown(ours, recorded, tmp_path):
    runs = collect([ours]).runs
    recording.record("small", [run for run in runs if run.result.cell.settings.model == "linear"])
    path = tmp_path / "small.yaml"
    path.write_text("models: last-value")
    flags = QUICK.removeprefix("run ")
    _, out, _ = succeed(f"run {path} {flags} --reference --out {tmp_path}/new")
    assert "linear [ref]" in out and "gru [ref]" not in out
    assert {row["model"] for row in rows(tmp_path / "new", "--reference")} == {
        "last-value",
        "linear",
    }
    (tmp_path / "new" / "sweep-small.json").unlink()
    assert "gru" in {row["model"] for row in rows(tmp_path / "new", "--reference")}


def test_the_page_has_the_runs_scores_and_intervals_from_any_model(ours, recorded):
    mse = pd.DataFrame(rows(ours)).groupby("model")["mse"]
    text, means = docs.scores("board", also="crps"), mse.mean()
    assert f"| `linear` (floor) |  | **{means['linear']:.3f}** |  |  |" in text
    assert f"{means['gru']:.3f} ± {mse.std()['gru']:.3f} | " in text
    (board,) = leaderboards(collect([ours]))
    behind, low, high, _ = next(s.difference for s in board.standings if s.name == "gru")
    assert behind == pytest.approx(means["gru"] - means["linear"])
    assert f"{behind:.3f} [{low:.3f}, {high:.3f}]" in text
    assert f"{-behind:.3f} [{-high:.3f}, {-low:.3f}]" in docs.scores("board", against="gru")


def test_a_failed_run_is_not_recorded(ours, recorded):
    run, *_ = collect([ours]).runs
    run.result.status = "failed"
    with pytest.raises(SystemExit, match="failed"):
        recording.record("board", [run])
    assert len(recording.recorded("board")[0].standings) == 3


def test_the_gain_from_twice_the_epochs_is_that_of_a_longer_run(recorded, tmp_path):
    path = tmp_path / "tuned.yaml"
    path.write_text("models: [mean, {name: gru, search: {model.hidden: [8]}}]\n" + SMALL_FILE)
    shipping.main([str(path)], tmp_path / "out", jobs=1)
    succeed(f"run {path} --wandb disabled --set trainer.max_epochs=2 --out {tmp_path}/longer")
    short, long = (
        next(row["val_mse"] for row in rows(folder) if row["model"] == "gru")
        for folder in (tmp_path / "out", tmp_path / "longer")
    )
    assert long < short
    assert f"twice the epochs: `gru` +{100 * (1 - long / short):.1f} %." in docs.scores("tuned")


def contest(model, *rivals, experiment="board"):
    return claims.Contest(task="", experiment=experiment, metric="mse", model=model, rivals=rivals)


def test_a_claim_gets_the_answer_of_against(ours, recorded):
    for model in ("linear", "gru"):
        (answer,) = {row["against_is_best"] for row in rows(ours, "--against", model)}
        rivals = {"linear", "mean", "gru"} - {model}
        assert answer == {"linear": "yes", "gru": "no"}[model]
        assert claims.tested(contest(model, *rivals)).answer == answer


@pytest.mark.parametrize(("gain", "answer"), [(None, "undecided"), (1.1, "undecided"), (0.9, "no")])
def test_a_model_loses_only_if_more_training_would_not_help(recorded, gain, answer):
    run = recording.row_of(recording.board_of("board"), "gru").first_seed.result
    if gain:
        longer = {"val_mse": run.metrics["val_mse"] * (1 - gain / 100)}
        recording.record_doubled("board", [(run, run.model_copy(update={"metrics": longer}))])
    won, lost = contest("linear", "mean"), contest("gru", "linear")
    assert claims.verdict(claims.Statement(says="", contests=[won, lost])) == answer


def test_a_claim_holds_only_if_every_contest_was_run_and_won(recorded):
    won, absent = contest("linear", "mean"), contest("linear", "mean", experiment="absent")
    assert claims.verdict(claims.Statement(says="", contests=[won])) == "yes"
    with pytest.raises(SystemExit, match="LEADERBOARDS=absent"):
        claims.verdict(claims.Statement(says="", contests=[won, absent]))


def test_the_shipped_reference_opens_and_is_small():
    assert (reference.FOLDER.parent / "ushcn.yaml").is_file()
    paths = list(reference.FOLDER.glob("*/*.json"))
    assert sum(path.stat().st_size for path in paths) <= 5_000_000
    assert paths and all(reference.read_runs(path) for path in paths)


def test_an_option_that_the_shipped_release_lacked_does_not_keep_its_row(recorded, ours):
    (path,) = reference.FOLDER.glob("*/*.json")
    assert '"tie_break":"loss",' in path.read_text()
    path.write_text(path.read_text().replace('"tie_break":"loss",', ""))
    assert {row["origin"] for row in rows(ours, "--reference")} == {"run"}
