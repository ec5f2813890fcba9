import csv
import io
import json
import re
import shutil
import subprocess

import numpy as np
import pytest

from benchmark.analysis.differences import Difference
from benchmark.analysis.formats import TextTable, as_csv, as_latex, as_markdown, as_text
from benchmark.analysis.gate.baseline import Baseline
from benchmark.analysis.leaderboard import Standing, leaderboards
from benchmark.planning.experiment import load_experiment, shipped
from benchmark.store.collection import collect
from benchmark.store.files import read_yaml
from lit_models.recurrent.plain import GRU
from tests.benchmark.command import QUICK, STORED, edited, imtsbench, rows, succeed


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    succeed(f"{QUICK} --models linear,last-value,gru --seeds 0,1 --out {folder}")
    return folder


def elsewhere(finished, folder, name, speed, **settings):
    """The GRU's runs, as another machine would have stored them."""
    for source in finished.glob("*gru*"):
        path = shutil.copytree(source, folder / f"{source.name}-{speed}") / "result.json"
        result = json.loads(path.read_text())
        result["cell"]["settings"] |= settings
        result |= {"run": path.parent.name, "device_name": name, "samples_per_second": speed}
        path.write_text(json.dumps(result))


def test_the_table_has_means_over_seeds_and_says_when_a_floor_wins(finished):
    one, other = (row["mse"] for row in rows(finished) if row["model"] == "gru")
    table = succeed("results", finished).out
    assert f"{(one + other) / 2:.4f} ± {abs(one - other) / 2**0.5:.4f}" in table
    assert "* linear (floor)" in table and "A floor wins: no model beats linear." in table
    assert "  gru " in table and "= gru" not in table


def test_a_later_sweep_shows_the_floors_that_the_folder_has(finished, tmp_path):
    out = shutil.copytree(finished, tmp_path / "copy")
    assert "linear (floor)" in succeed(f"{QUICK} --models gru --out {out}").out
    shutil.copytree(next(finished.glob("*gru*")), tmp_path / "bare" / "run")
    assert "no floor was run" in succeed("results", tmp_path / "bare").out


def test_machines_merge_into_a_hardware_table(finished, tmp_path):
    elsewhere(finished, tmp_path / "a", "A100", 1000)
    elsewhere(finished, tmp_path / "b", "A100", 3000, devices=4, strategy="ddp")
    elsewhere(finished, tmp_path / "b", "T4", 500)
    scores, costs = succeed("results --format markdown", *tmp_path.iterdir()).out.split("cost by")
    assert "| gru | T4 | 500 | 1.00 | 100% |" in costs
    assert "| gru | 4 × A100, ddp | 3,000 | 6.00 | 75% |" in costs
    assert "gru 4×ddp" in scores


def test_rows_on_different_data_are_never_averaged(finished, tmp_path):
    copy = shutil.copytree(finished, tmp_path / "copy")
    path = next(copy.glob("*gru-s1*/result.json"))
    path.write_text(path.read_text().replace(rows(finished)[0]["data_fingerprint"], "other"))
    _, out, err = succeed("results", copy)
    assert "different data fingerprints" in err and "fingerprint other" in out
    assert all("±" not in line for line in out.splitlines() if " gru " in line)


def on_data(finished, folder, key, scores):
    """A run for each value of a data option, model and score."""
    for value, name, mse in scores:
        source = next(finished.glob(f"*{name}-s0*"))
        path = shutil.copytree(source, folder / f"{name}{value}") / "result.json"
        result = json.loads(path.read_text())
        result["cell"] |= {"chosen": {key: value}, "data_fingerprint": str(value)}
        result["cell"]["settings"]["data_options"][key.removeprefix("data.")] = value
        metrics = {"mse": mse, "mae": 10 * mse, "val_mse": result["metrics"]["val_mse"]}
        path.write_text(json.dumps(result | {"run": path.parent.name, "metrics": metrics}))


RANKED = [(0, "linear", 1.0), (1, "linear", 3.0), (2, "linear", 2.0), (0, "gru", 0.5)]
RANKED += [(0, "last-value", 2.0), (1, "last-value", 4.0), (2, "last-value", 2.0)]


def test_split_seeds_get_a_table_each_and_one_over_all(finished, tmp_path):
    on_data(finished, tmp_path, "data.split_seed", RANKED)
    each, over_all = succeed("results --format markdown --digits 1", tmp_path).out.split(
        ": 3 splits"
    )
    assert "split_seed=0" in each and "split_seed=1" in each and "Summary" not in over_all
    assert "| linear (floor) | 1.17 | **2.0 ± 1.0** | 1.0 | **3.0** |" in over_all
    assert "| gru | - | - | **0.5** | - | - |" in over_all


def test_a_model_that_lacks_a_data_set_is_ranked_with_the_floors_score(finished, tmp_path):
    on_data(finished, tmp_path, "data.context", RANKED)
    line = "results --summary --format latex --digits 2 --paper-names --name last-value=Mine_&"
    summary = succeed(line, tmp_path).out
    assert summary.count(r"\begin{table}") == 1 and "context=1, MSE" in summary
    assert r"Linear (floor) & 1.67 & 1.00 & \textbf{3.00} & \textbf{2.00}" in summary
    assert r"Mine\_\& (floor) & 2.50 & 2.00 & 4.00 & \textbf{2.00}" in summary  # a tie
    assert r"GRU & 1.83 & \textbf{0.50} & 4.00$\dagger$ & 2.00$\dagger$" in summary


def test_the_summary_is_of_the_chosen_metrics(finished, tmp_path):
    on_data(finished, tmp_path, "data.context", RANKED)
    summary = succeed("results --summary --format markdown --metrics mae --digits 1", tmp_path).out
    assert "context=1, mae" in summary and "mse" not in summary
    assert "| linear (floor) | 1.67 | 10.0 | **30.0** | **20.0** |" in summary


def test_swept_tables_come_in_the_order_of_their_values(finished, tmp_path):
    on_data(finished, tmp_path, "data.context", [(value, "linear", 1.0) for value in (10, 2, 100)])
    titles = re.findall(r"^synthetic data.context=(\d+)", succeed("results", tmp_path).out, re.M)
    assert titles == ["2", "10", "100"]


def test_a_given_name_is_in_the_title_and_the_verdict(finished):
    table = succeed("results --format latex --name linear=Ridge --name synthetic=Toy", finished).out
    assert r"\caption{Toy " in table and "no model beats Ridge." in table and "linear" not in table


def test_chosen_metrics_with_the_best_in_bold(finished):
    mae = next(row["mae"] for row in rows(finished) if row["model"] == "linear")
    table = succeed("results --format markdown --metrics mae,parameters --digits 2", finished).out
    assert "| model | seeds | mae | parameters |" in table and f"| 1 | **{mae:.2f}** | 0 |" in table
    assert table.count("| **") == 1
    status, _, err = imtsbench("results --metrics mea", finished)
    assert status == 2 and "Did you mean" in err


def test_a_point_prediction_has_no_crps(finished, tmp_path):
    assert "crps" not in succeed("results", finished).out
    out = edited(
        finished, tmp_path / "a", "gru", lambda r: r["metrics"].update(crps=0.1, crps_raw=0)
    )
    table = succeed("results --format markdown --metrics crps --digits 1", out).out
    assert "linear (floor) | 1 | - |" in table and "gru | 2 | **0.1 ± 0.0** |" in table
    out = edited(finished, tmp_path / "b", "", lambda r: r["cell"].update(headline="crps"))
    assert re.search(r"linear \(floor\) +1 +\(0\.\d+\)", succeed("results", out).out)


def test_the_terminals_table_fits_80_columns_and_loses_nothing(finished, tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    name = "a/long/path/to/my/own/models/file.py:AModelOfMine"
    out = edited(
        finished, tmp_path / "a", "gru", lambda r: r["cell"]["settings"].update(model=name)
    )
    flags = "--metrics mse,mae,rmse,mse_raw,mae_raw,parameters"
    table = succeed(f"results {flags}", out).out
    assert max(map(len, table.splitlines())) <= 80 and name in table
    whole = succeed(f"results --format markdown {flags}", out).out
    assert sorted(re.findall(r"\d\.\d{4}", table)) == sorted(re.findall(r"\d\.\d{4}", whole))


def test_every_seed_counts_in_a_verdict(finished, tmp_path):
    def finding(folder):
        (board,) = leaderboards(collect([folder]))
        return next(each.finding for each in board.standings if each.name == "gru")

    def scoring(*scores):
        return lambda result: result["metrics"].update(
            mse=scores[result["cell"]["settings"]["seed"]]
        )

    assert finding(edited(finished, tmp_path / "steady", "gru", scoring(3, 3.01))) == "worse"
    assert finding(edited(finished, tmp_path / "erratic", "gru", scoring(3, 0.5))) == "undecided"


def test_a_higher_score_is_ahead_where_higher_is_better(finished, tmp_path):
    def as_accuracy(result):
        result["cell"]["headline"], result["metrics"]["accuracy"] = (
            "accuracy",
            result["metrics"]["mse"],
        )

    out = edited(finished, tmp_path / "copy", "", as_accuracy)
    shutil.rmtree(next(out.glob("*last-value*")))
    for path in out.glob("*/scores.npz"):
        scores = dict(np.load(path))
        np.savez(path, unit=scores["unit"], **{"terms/accuracy": scores["terms/mse"]})
    best, other = leaderboards(collect([out]))[0].standings
    gap = best.spread("mse").mean - other.spread("mse").mean
    assert best.name == "gru" and other.difference.behind == pytest.approx(gap)


@pytest.mark.parametrize(
    ("edit", "sentence"),
    [
        (lambda scores: scores | {"unit": scores["unit"] % 5}, "has 5 independent unit(s)"),
        (lambda scores: {"unit": scores["unit"]}, "No interval can be given"),
    ],
)
def test_without_enough_evidence_no_row_is_judged(finished, tmp_path, edit, sentence):
    for path in shutil.copytree(finished, tmp_path / "copy").glob("*/scores.npz"):
        np.savez(path, **edit(dict(np.load(path))))
    table = succeed("results --format markdown", tmp_path).out
    assert sentence in table and "behind" not in table and not re.search(r"\| [=?] ", table)
    assert ("| **" in table) == ("| \\* " in table) == ("unit(s)" not in sentence)


def test_a_run_that_is_listed_twice_counts_once(finished):
    flat = list(
        csv.DictReader(io.StringIO(succeed("results --format csv", finished, finished).out))
    )
    assert [row["run"] for row in flat] == [row["run"] for row in rows(finished)]
    assert len(flat) == 4


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda text: text[:200], "not valid JSON"),
        (lambda text: text.replace('"version": 3', '"version": 4'), "Upgrade"),
    ],
)
def test_a_result_that_cannot_be_read_is_named(finished, tmp_path, edit, message):
    path = shutil.copytree(next(finished.glob("*gru*")), tmp_path / "run") / "result.json"
    path.write_text(edit(path.read_text()))
    status, _, err = imtsbench("results", tmp_path)
    assert status == 2 and str(path) in err and message in err


def test_a_users_text_stays_text():
    table = TextTable("t", ["name"], [["a_b|<i>&\\input{x}%\n\x1b[2J"]])
    assert r"| a_b\|&lt;i>&amp;\\input{x}%  \[2J |" in as_markdown(table)
    assert r"a\_b\textbar{}\textless{}i\textgreater{}\&\textbackslash{}input\{x\}\%" in as_latex(
        table
    )
    assert "\x1b" not in as_text(table)
    assert as_csv([{"name": "=1+1", "value": -1.5}]) == "name,value\n'=1+1,-1.5"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("packages", ["booktabs", "booktabs,graphicx"])
def test_the_latex_compiles_and_with_graphicx_fits(finished, tmp_path, packages):
    published = (each for name in shipped() for each in load_experiment(name).published)
    words = [[f"{each.source} {each.protocol} {each.reason}"] for each in published]
    odd = TextTable("γ Ñ √2 — “é”", ["a"], [["[x] *_\\input{x} ^~#"], *words], bold={(0, 0)})
    body = succeed("results --format latex --paper-names", finished).out + as_latex(odd)
    (tmp_path / "paper.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{{packages}}}\sloppy"
        rf"\begin{{document}}{body}\end{{document}}"
    )
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "paper.tex"]
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, stdin=subprocess.DEVNULL)
    assert ended.returncode == 0, ended.stdout.decode(errors="replace")[-999:]
    assert (b"Overfull \\hbox" in ended.stdout) == ("graphicx" not in packages)


@pytest.mark.parametrize(
    ("intervals", "verdict"),
    [
        ([(2, 3), (2, 3)], "The best is a; it beats every floor."),
        ([(-1, 0.5), (2, 3)], "The best is a; it beats every floor. As good: b."),
        (
            [(-1, 3), (-1, 3)],
            "it does not clearly beat the floors. Too little evidence on: b and c.",
        ),
        (
            [None, None],
            "The best is a; it is ahead of the floors, but the gap could not be tested.",
        ),
    ],
)
def test_the_verdict_names_the_best_its_equals_and_the_floors(finished, intervals, verdict):
    (board,) = leaderboards(collect([finished]))
    runs = {each.floor: each.runs for each in board.standings}
    board.standings = [Standing(name, runs[name == "c"]) for name in "abc"]
    for standing, ends in zip(board.standings[1:], intervals, strict=True):
        standing.difference = ends and Difference(sum(ends) / 2, *ends, 0.5)
        standing.finding = ends and standing.difference.finding(margin=1)
    assert board.verdict.endswith(verdict)


@pytest.mark.parametrize("folder", sorted(STORED.iterdir()), ids=lambda path: path.name)
def test_what_each_format_version_stored_still_opens(folder, tmp_path):
    assert load_experiment(str(folder / "experiment.yaml")).models
    assert read_yaml(folder / "baseline.yaml", Baseline).entries
    succeed("check", folder, "--baseline", folder / "baseline.yaml")
    assert "A floor wins" in succeed("results", folder).out
    succeed("report --wandb disabled", folder, "--out", tmp_path / "report.html")
    run = next(run for run in collect([folder]).runs if run.result.parameters and run.result.epochs)
    model = GRU.load_from_checkpoint(run.folder.best_checkpoint)
    assert sum(p.numel() for p in model.parameters()) == run.result.parameters
    assert len(run.folder.curve()) == run.result.epochs
