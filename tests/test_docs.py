import glob
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pandas as pd
import pytest

from benchmark.analysis import reference
from benchmark.planning.experiment import Selection, load_experiment
from benchmark.planning.planner import Planner
from datamodules.finding import Locator
from datamodules.registry import DATA
from docs.generate import claims, findings, leaderboards, models, pages, recording
from tests.benchmark.command import succeed
from tests.support import SELF_CONTAINED

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text()


def commands(page):
    blocks = re.findall(r"```sh\n(.*?)```", page, re.S)
    lines = (line for block in blocks for line in block.replace("\\\n", "").splitlines())
    return [shlex.split(line, comments=True) for line in lines]


@pytest.fixture
def follow(tmp_path, monkeypatch):
    """Runs a page's imtsbench commands for one epoch, beside the README's model."""
    (code,) = re.findall(r"```python\n(.*?)```", README, re.S)
    assert (ROOT / "examples" / "my_model.py").read_text().endswith(code)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "my_model.py").write_text(code)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WANDB_MODE", "disabled")
    # Another test may have imported the example of the same name.
    monkeypatch.setattr(sys, "path", [each for each in sys.path if not each.endswith("examples")])
    monkeypatch.delitem(sys.modules, "my_model", raising=False)

    def run(page):
        for program, *words in commands(page):
            assert program in ("make", "imtsbench")
            if program == "imtsbench":
                words = [path for word in words for path in glob.glob(word) or [word]]
                short = ["--set", "trainer.max_epochs=1"] * (words[0] in ("run", "tune"))
                succeed("", *words, *short)

    yield run
    del sys.modules["my_model"]


def test_the_readmes_imtsbench_commands_run(follow, tmp_path):
    follow(README)
    assert pd.read_csv("forecast.csv")["prediction"].notna().all()
    assert (tmp_path / "results" / "visits" / "report.html").exists()


def test_the_tutorial_ends_in_a_papers_table(follow, tmp_path):
    page = (ROOT / "docs" / "tutorial.md").read_text()
    follow(page.replace("--trials 10", "--trials 1").replace("0,1,2,3,4", "0"))
    assert "Is Ours the best?" in (tmp_path / "results/mine/report/tables.tex").read_text()


def make(*words):
    """In this environment, and without installing anything."""
    own = [f"VENV={sys.prefix}", *(f"-o{sys.prefix}/.has-{x}" for x in ("models", "dev"))]
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("MAKE", "ARGS"))}
    return subprocess.check_output(["make", "-s", *own, *words], cwd=ROOT, env=environment)


def test_bench_suite_skips_a_refused_suite_and_fails_if_none_ran(tmp_path):
    small = "ARGS=--data synthetic --sweep data.series=40,50 --wandb disabled"
    printed = make("bench-suite", "SUITES=absent forecast", "MODELS=mean", f"OUT={tmp_path}", small)
    assert b"Skipped suite-absent" in printed
    assert "Summary of 2 tables" in (tmp_path / "suite-forecast" / "summary.tex").read_text()
    with pytest.raises(subprocess.CalledProcessError):
        make("bench-suite", "SUITES=absent")


def test_the_readmes_make_commands_run(tmp_path):
    bench, test = (words for program, *words in commands(README) if program == "make")
    small = f"--set data.windows=100 --set trainer.max_epochs=1 --wandb disabled --out {tmp_path}"
    printed = make(*bench, "MODELS=linear,lstm", "SEEDS=0", f"ARGS={small}").decode()
    assert "(simulated)" in printed and Path(printed.splitlines()[-1]).read_text()
    assert b"1 passed" in make(*test, "ARGS=-n 0 --noconftest tests/test_links.py")


def test_the_page_of_models_is_current():
    assert models.PAGE.read_text() == models.page(), "run `make docs`"


@pytest.mark.parametrize("path", pages.PAGES, ids=lambda path: path.stem)
def test_a_page_of_results_follows_from_the_shipped_rows(path):
    assert path.read_text() == pages.filled(path), "run `make docs`"


LEADERBOARDS = sorted(path.name for path in reference.FOLDER.iterdir())
# The real files of the first five have not been at hand. The last three have had trial runs only.
ON_NO_LEADERBOARD = {"solar", "electricity", "traffic", "taxi", "wiki", "synthetic"}
ON_NO_LEADERBOARD |= {"mimic3-sporadic", "mimic4-sporadic", "physionet2019"}


def recorded_cells(name):
    standings = (each for board in recording.recorded(name) for each in board.standings)
    return [result.cell for each in standings for result in each.results]


def test_the_leaderboards_hold_every_model_and_data_set():
    cells = [cell for name in LEADERBOARDS for cell in recorded_cells(name)]
    assert {cell.settings.model for cell in cells} == {*SELF_CONTAINED, "ensemble"}
    assert {cell.settings.data for cell in cells} == set(DATA) - ON_NO_LEADERBOARD


@pytest.mark.parametrize("name", LEADERBOARDS)
def test_a_leaderboard_is_shown_and_has_floors_and_three_runs_of_each_model(name):
    shown = "".join(path.read_text() for path in pages.PAGES)
    assert re.search(rf"<!-- (scores|summary): {name} ", shown)
    assert all(any(each.floor for each in board.standings) for board in recording.recorded(name))
    runs = Counter(cell.settings.model for cell in recorded_cells(name) if cell.seeded)
    assert min(runs.values()) >= 3


@pytest.mark.parametrize("name", LEADERBOARDS)
def test_a_model_that_loses_a_contest_has_been_given_twice_the_epochs(name):
    assert None not in map(recording.doubling_gain, claims.found_behind(name))


@pytest.mark.parametrize(
    ("experiment", "table", "model", "gain"),
    [("lsst", "zscore", "mgrn", 50), ("ushcn", "", "dgm2-l", -12.5)],
)
def test_the_gain_from_more_epochs_is_a_share_of_the_error(
    experiment, table, model, gain, tmp_path, monkeypatch
):
    row = recording.row_of(recording.board_of(experiment, table), model)
    monkeypatch.setattr(recording, "DOUBLED", tmp_path / "doubled.csv")
    recording.DOUBLED.write_text(f"run,validation,doubled\n{row.first_seed.result.run},0.8,0.9")
    assert recording.doubling_gain(row) == pytest.approx(gain)


@pytest.mark.parametrize("paper", findings.PAPERS)
def test_a_papers_experiment_has_been_run_or_its_page_names_it_for_its_lacking_data(paper):
    names = {path.stem for path in ROOT.glob(f"experiments/{paper}-*.yaml")}
    runnable = {name for name in names if leaderboards.at_hand(load_experiment(name)).data}
    assert runnable and runnable <= set(LEADERBOARDS)
    page = (ROOT / "docs" / "results" / f"{paper}.md").read_text()
    assert all(f"`{name}`" in page for name in names - runnable)


@pytest.mark.parametrize("name", LEADERBOARDS)
def test_a_leaderboard_has_the_runs_of_todays_file(name):
    def asked(cells):
        own = ((c.settings.data, c.settings.model, c.settings.seed, c.chosen) for c in cells)
        return {json.dumps(each, sort_keys=True) for each in own if each[1] != "ensemble"}

    experiment = leaderboards.at_hand(load_experiment(name))
    planner = Planner(experiment, Selection(), Locator(None, True), when_missing="list")
    assert asked(recorded_cells(name)) == asked(planner.cells()), "run `make leaderboards`"
