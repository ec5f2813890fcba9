import glob
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from docs.generate import models, results
from lit_models.registry import MODELS
from tests.benchmark.command import succeed

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text()
COMMANDS = [
    shlex.split(line, comments=True)
    for block in re.findall(r"```sh\n(.*?)```", README, re.S)
    for line in block.replace("\\\n", "").splitlines()
]


def test_the_readmes_imtsbench_commands_run(tmp_path, monkeypatch):
    (code,) = re.findall(r"```python\n(.*?)```", README, re.S)
    assert (ROOT / "examples" / "my_model.py").read_text().endswith(code)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "my_model.py").write_text(code)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WANDB_MODE", "disabled")
    # Another test may have imported the example of the same name.
    monkeypatch.setattr(sys, "path", [each for each in sys.path if not each.endswith("examples")])
    monkeypatch.delitem(sys.modules, "my_model", raising=False)
    for program, *words in COMMANDS:
        assert program in ("make", "imtsbench")
        if program == "imtsbench":
            words = [path for word in words for path in glob.glob(word) or [word]]
            succeed("", *words, *["--set", "trainer.max_epochs=1"] * (words[0] == "run"))
    assert pd.read_csv("forecast.csv")["prediction"].notna().all()
    assert (tmp_path / "results" / "visits" / "report.html").exists()
    del sys.modules["my_model"]


def test_the_readmes_make_commands_run(tmp_path):
    def make(*words):  # in this environment, and without installing anything
        own = [f"VENV={sys.prefix}", *(f"-o{sys.prefix}/.has-{x}" for x in ("models", "dev"))]
        environment = {k: v for k, v in os.environ.items() if not k.startswith(("MAKE", "ARGS"))}
        return subprocess.check_output(["make", "-s", *own, *words], cwd=ROOT, env=environment)

    bench, test = (words for program, *words in COMMANDS if program == "make")
    small = f"--set data.windows=100 --set trainer.max_epochs=1 --wandb disabled --out {tmp_path}"
    printed = make(*bench, "MODELS=linear,lstm", "SEEDS=0", f"ARGS={small}").decode()
    assert "(simulated)" in printed and Path(printed.splitlines()[-1]).read_text()
    assert b"1 passed" in make(*test, "ARGS=-n 0 --noconftest tests/test_links.py")


@pytest.mark.parametrize("source", [models, results], ids=["models", "results"])
def test_a_generated_page_is_current(source):
    assert source.PAGE.read_text() == source.page(), "run `make docs`"


def test_the_leaderboards_hold_every_model_with_three_seeds_and_a_floor():
    paths = list(results.ROWS.glob("*.csv"))
    assert all(f"<!-- scores: {path.stem} " in results.PAGE.read_text() for path in paths)
    rows = pd.concat(map(pd.read_csv, paths))
    assert set(rows["model"].str.split().str[0]) == set(MODELS)
    assert (rows.dropna(subset="seed").groupby(["table", "model"])["seed"].nunique() >= 3).all()
    assert rows.groupby("table")["floor"].any().all()


def test_a_table_whose_budgets_differ_says_which_model_had_which():
    rows = pd.DataFrame({"table": "t", "model": ["a", "b", "c"], "budget": ["1", "2", "1"]})
    assert results._budgets(rows) == "`1` for a, c; `2` for b"
