import csv
import io
import json
import shutil
import subprocess
from pathlib import Path

import pytest

from benchmark.analysis.formats import TextTable, as_csv, as_latex, as_markdown, as_text
from benchmark.analysis.gate import Baseline
from benchmark.analysis.leaderboard import Standing, leaderboards
from benchmark.planning.experiment import load_experiment, shipped
from benchmark.store.collection import collect
from benchmark.store.files import read_yaml
from lit_models.recurrent.plain import GRU
from tests.benchmark.command import QUICK, imtsbench, rows, succeed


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
    assert scores.count("| = gru") == 1  # by strategy, and equal scores cannot be told apart


def test_rows_on_different_data_are_never_averaged(finished, tmp_path):
    copy = shutil.copytree(finished, tmp_path / "copy")
    path = next(copy.glob("*gru-s1*/result.json"))
    path.write_text(path.read_text().replace(rows(finished)[0]["data_fingerprint"], "other"))
    _, out, err = succeed("results", copy)
    assert "different data fingerprints" in err and "fingerprint other" in out
    assert all("±" not in line for line in out.splitlines() if " gru " in line)


def test_folds_get_a_table_each_and_one_over_all(finished, tmp_path):
    for fold, name, mse in [(0, "linear", 1.0), (1, "linear", 3.0), (0, "gru", 0.5)]:
        source = next(finished.glob(f"*{name}-s0*"))
        path = shutil.copytree(source, tmp_path / f"{name}{fold}") / "result.json"
        result = json.loads(path.read_text())
        result["cell"] |= {"chosen": {"data.fold": fold}, "data_fingerprint": str(fold)}
        path.write_text(json.dumps(result | {"run": path.parent.name, "metrics": {"mse": mse}}))
    each, over_all = succeed("results --format markdown", tmp_path).out.split(": 2 folds")
    assert "data.fold=0" in each and "data.fold=1" in each
    assert "| linear (floor) | 2 | 2.0000 ± 1.4142 |\n| gru | 1 | - |" in over_all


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
        (lambda text: text.replace('"version": 2', '"version": 3'), "Upgrade"),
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
    odd = TextTable("γ Ñ √2 — “é”", ["a"], [["[x] *_\\input{x} ^~#"], *words])
    body = succeed("results --format latex", finished).out + as_latex(odd)
    (tmp_path / "paper.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{{packages}}}\sloppy"
        rf"\begin{{document}}{body}\end{{document}}"
    )
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "paper.tex"]
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, stdin=subprocess.DEVNULL)
    assert ended.returncode == 0, ended.stdout.decode(errors="replace")[-999:]
    assert (b"Overfull \\hbox" in ended.stdout) == ("graphicx" not in packages)


@pytest.mark.parametrize(
    ("p_values", "verdict"),
    [
        ((0.01, 0.01), "The best is a; it beats every floor."),
        ((0.5, 0.01), "The best is a, which cannot be told from b; it beats every floor."),
        ((0.5, 0.5), "The best is a, which cannot be told from b or c (floor); it does not"),
        ((None, None), "The best is a; it is ahead of the floors, but the gap could not be"),
    ],
)
def test_the_verdict_names_the_best_its_equals_and_the_floors(finished, p_values, verdict):
    (board,) = leaderboards(collect([finished]))
    runs = {each.floor: each.runs for each in board.standings}
    board.standings = [
        Standing(name, runs[name == "c"], p)
        for name, p in zip("abc", (None, *p_values), strict=True)
    ]
    assert board.verdict.startswith(verdict)


STORED = sorted(Path(__file__).with_name("stored").iterdir())


@pytest.mark.parametrize("folder", STORED, ids=lambda path: path.name)
def test_what_each_format_version_stored_still_opens(folder, tmp_path):
    assert load_experiment(str(folder / "experiment.yaml")).models
    assert read_yaml(folder / "baseline.yaml", Baseline).entries
    assert succeed("check", folder, "--baseline", folder / "baseline.yaml")
    assert "A floor wins" in succeed("results", folder).out
    assert succeed("report --wandb disabled", folder, "--out", tmp_path / "report.html")
    run = next(run for run in collect([folder]).runs if run.result.cell.settings.model == "gru")
    model = GRU.load_from_checkpoint(run.folder.best_checkpoint)
    assert sum(p.numel() for p in model.parameters()) == run.result.parameters
    assert len(run.folder.curve()) == run.result.epochs
