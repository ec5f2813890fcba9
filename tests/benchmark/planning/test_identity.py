"""A run's id covers all that decides its score, and nothing else."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import pytest

import imtsbench as api
from benchmark.planning.build_cell import build_cell
from benchmark.store.cell import Settings
from benchmark.store.options import Options
from datamodules.synthetic import Synthetic
from tests.benchmark.command import QUICK, imtsbench, rows, succeed
from tests.support import ROOT

# It predicts one number everywhere, so its score tells which code ran.
MODEL = """
import torch
from imtsbench import Estimator, Prediction
{imports}

class Net(Estimator):
    tasks, seeded = ("forecast",), True

    def __init__(self, info, *, shift: float = 0.0):
        super().__init__(info)
        self.shift = shift

    def prepare(self, train, val):
        {prepare}

    def predict(self, series, query):
        {late}
        return Prediction(torch.full((*query.times.shape, 4), self.shift + {level}))
"""


def model(level="LEVEL", imports="from layers import LEVEL", late="", prepare="pass"):
    return MODEL.format(level=level, imports=imports, late=late, prepare=prepare)


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def levels(*folders):
    """What each run predicted: a constant far from the data has about that error."""
    return sorted(round(row["mae"], -1) for row in rows(*folders or ["out"]))


def run(models="model.py:Net", *more):
    return succeed(f"{QUICK} --models {models} --out out", *more)


@pytest.fixture(autouse=True)
def _project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write({"model.py": model(), "layers.py": "LEVEL = 10"})


PROJECTS = {
    "sibling": ("model.py:Net", model(), "layers.py", "LEVEL = {}"),
    "constant of its package": (
        "pkg.net:Net",
        model(imports="from pkg import LEVEL"),
        "pkg/__init__.py",
        "LEVEL = {}",
    ),
    "relative import": (
        "pkg/net.py:Net",
        model(imports="from .parts.sizes import LEVEL"),
        "pkg/parts/sizes.py",
        "LEVEL = {}",
    ),
    "a folder with a name of ours": (
        "lit_models/net.py:Net",
        model(imports="from .base import LEVEL"),
        "lit_models/base.py",
        "LEVEL = {}",
    ),
    "import in a method": (
        "model.py:Net",
        model(imports="", late="from deep.er.sizes import LEVEL"),
        "deep/er/sizes.py",
        "LEVEL = {}",
    ),
    "import by name": (
        "model.py:Net",
        model(imports="import importlib\nLEVEL = importlib.import_module('layers').LEVEL"),
        "layers.py",
        "LEVEL = {}",
    ),
    "configuration file": (
        "model.py:Net",
        model(imports="LEVEL = int(open('level.txt').read())"),
        "level.txt",
        "{}",
    ),
}


@pytest.mark.parametrize(("name", "code", "other", "text"), PROJECTS.values(), ids=PROJECTS)
def test_an_edit_to_any_file_that_the_model_loads_makes_a_new_run(name, code, other, text):
    file = name.partition(":")[0].removesuffix(".py").replace(".", "/") + ".py"
    write({file: code, other: text.format(10)})
    run(name)
    write({other: text.format(20)})
    assert "1 runs to do" in run(name).err
    assert levels() == [10, 20]


@pytest.mark.parametrize(
    ("late", "file", "text"),
    [
        ("LEVEL = int(open('level.txt').read())", "level.txt", "{}"),
        ("LEVEL = __import__('lay' + 'ers').LEVEL", "layers.py", "LEVEL = {}"),
    ],
)
def test_a_file_that_is_first_loaded_in_training_is_checked_before_reuse(late, file, text):
    write({"model.py": model(imports="", late=late), file: text.format(10)})
    run()
    assert "0 runs to do" in run().err
    write({file: text.format(20)})
    run()
    assert levels() == [20]


@pytest.mark.parametrize(
    ("reading", "file"),
    [
        ("int(open('.cache/mine/level').read())", ".cache/mine/level"),
        ("int(bytes(numpy.memmap('level')))", "level"),
    ],
)
def test_a_file_counts_wherever_and_however_it_is_read(tmp_path, monkeypatch, reading, file):
    monkeypatch.setenv("HOME", str(tmp_path))
    write({"model.py": model(imports=f"import numpy\nLEVEL = {reading}"), file: "10"})
    run()
    write({file: "20"})
    assert "1 runs to do" in run().err


def test_swapping_two_modules_of_one_file_name_makes_a_new_run():
    imports = "import a.sizes, b.sizes\nLEVEL = a.sizes.LEVEL"
    write(
        {"model.py": model(imports=imports), "a/sizes.py": "LEVEL = 10", "b/sizes.py": "LEVEL = 20"}
    )
    run()
    write({"a/sizes.py": "LEVEL = 20", "b/sizes.py": "LEVEL = 10"})
    assert "1 runs to do" in run().err


def test_an_option_that_names_another_file_is_no_edit():
    code = model(level="0", imports="").replace("shift: float = 0.0", "config: str = 'a'")
    write({"model.py": code.replace("= shift", "= int(open(config).read())"), "a": "10", "b": "20"})
    for config in "ab":
        run("model.py:Net", "--set", f"model.config={config}")
    assert [row["current"] for row in rows("out")] == [True, True]


def test_a_models_own_callback_may_need_a_logger():
    own = """
        from lightning.pytorch.callbacks import LearningRateMonitor
        from lit_models.recurrent.plain import GRU

        class Net(GRU):
            def configure_callbacks(self):
                return [LearningRateMonitor()]
    """
    write({"model.py": dedent(own)})
    run()
    assert [row["status"] for row in rows("out")] == ["done"]


def test_comments_layout_and_the_spelling_of_a_path_make_no_new_run(tmp_path):
    write(
        {"data/t.csv": "time,a,b,c,d\n" + "".join(f"{t},{t % 7},1,{t % 3},2\n" for t in range(200))}
    )
    line = "run --wandb disabled --set data.context=8 --set data.horizon=2 --out out"
    succeed(line, "--data", "data/t.csv", "--models", "model.py:Net")
    write({"layers.py": '"""Sizes."""\n\nLEVEL = (\n    10  # of the output\n)\n'})
    shutil.copytree(tmp_path, tmp_path / "moved", ignore=shutil.ignore_patterns("out", "moved"))
    for data, name in [
        ("./data/../data/t.csv", f"{tmp_path}/model.py:Net"),
        ("moved/data/t.csv", "moved/model.py:Net"),
        ("data/t.csv", "model:Net"),
    ]:
        assert "0 runs to do" in succeed(line, "--data", data, "--models", name).err
    succeed(line, "--data", "./data/t.csv", "--models", "./model.py:Net", "--seeds", "1")
    (only,) = (line for line in succeed("results out").out.splitlines() if ":Net  " in line)
    assert " 2 " in only  # seeds


@pytest.mark.parametrize("place", ["", "--devices 2 --strategies ddp_spawn --seeds 0"])
def test_an_edit_during_a_sweep_does_not_reach_it(place):
    edit = "open('layers.py', 'w').write('LEVEL = 20')"
    trained = f"""
        from lit_models.recurrent.plain import GRU
        from layers import LEVEL

        class Net(GRU):
            def on_train_start(self):
                {edit}

            def predict(self, series, query):
                found = super().predict(series, query)
                return found._replace(mean=found.mean + LEVEL)
    """
    write({"model.py": dedent(trained)})
    run("model.py:Net", "--seeds", "0,1,2", *place.split())
    assert set(levels()) == {10} and Path("layers.py").read_text() == "LEVEL = 20"


def test_a_configuration_that_changes_during_a_sweep_fails_the_later_runs():
    edit = "open('level.txt', 'w').write('20')"
    code = model(imports="LEVEL = int(open('level.txt').read())", prepare=edit)
    write({"model.py": code, "level.txt": "10"})
    assert imtsbench(f"{QUICK} --models model.py:Net --seeds 0,1 --out out").status == 1
    first, second = rows("out")
    assert round(first["mae"]) == 10 and "level.txt has changed" in second["error"]


@pytest.mark.parametrize("files", [("a.py", "b.py"), ("model.py", "model.py")])
def test_two_models_never_share_a_module_by_its_name(files):
    one, other = f"old/{files[0]}", f"new/{files[1]}"
    write({one: model(), "old/layers.py": "LEVEL = 30"})
    write({other: model(), "new/layers.py": "LEVEL = 40"})
    run(f"{one}:Net,{other}:Net")
    assert levels() == [30, 40]


def test_a_notebook_sees_an_edited_default(tmp_path, monkeypatch):
    write({"notebooks_model.py": model(imports="", level="0").replace("= 0.0", "= 10.0")})
    monkeypatch.syspath_prepend(tmp_path)
    from notebooks_model import Net

    def error():
        return round(api.run(data="synthetic", models=Net, wandb="disabled")["mae"][0])

    before = error()
    write({"notebooks_model.py": model(imports="", level="0").replace("= 0.0", "= 20.0")})
    assert (before, error()) == (10, 20)
    assert sys.modules.pop("notebooks_model").Net is Net


def test_our_own_code_counts_and_only_where_it_decides_the_score(tmp_path):
    for package in ("benchmark", "datamodules", "imtsbench", "lit_models"):
        shutil.copytree(ROOT / package, tmp_path / "ours" / package)
    script = """
        import importlib, json, pathlib, sys
        from benchmark.planning import planner
        from benchmark.planning.code import ours
        from benchmark.planning.experiment import Experiment, Selection
        from datamodules.errors import InputError
        from datamodules.finding import Locator

        def keys():
            flags = Selection(data=["synthetic"], models=["gru-d", "mean"], set=options)
            cells = planner.Planner(Experiment(), flags, Locator(None, True)).cells()
            return [cell.key for cell in cells]

        options, changed = {"data.series": 20}, {}
        first = keys()
        for name, addition in json.loads(sys.argv[1]).items():
            path = pathlib.Path("ours", name)
            text = path.read_text()
            path.write_text(text + addition)
            try:
                refused = not keys()
            except InputError:
                refused = True
            importlib.reload(ours)  # as a new process would
            changed[name] = [refused, *(a != b for a, b in zip(first, keys()))]
            path.write_text(text)
            importlib.reload(ours)
        print(json.dumps(changed))
    """
    edit, all_runs = "\nEDITED = 1\n", [True, True, True]
    cases = {
        "lit_models/metrics/errors.py": (edit, all_runs),
        "datamodules/scaling.py": (edit, all_runs),
        "datamodules/loader.py": (edit, all_runs),
        "datamodules/synthetic.py": (edit, all_runs),
        "benchmark/run/checkpointing.py": (edit, all_runs),
        "lit_models/layers/decay.py": (edit, [True, True, False]),
        "lit_models/base.py": ("\n# a comment\n", [False, False, False]),
        "lit_models/registry.py": (edit, [False, False, False]),
        "benchmark/analysis/tables.py": (edit, [False, False, False]),
    }
    edits = json.dumps({name: addition for name, (addition, _) in cases.items()})
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "ours")}
    printed = subprocess.check_output(
        [sys.executable, "-c", dedent(script), edits], env=environment
    )
    assert json.loads(printed) == {name: expected for name, (_, expected) in cases.items()}


def test_a_metric_family_counts_for_the_data_that_asks_for_it():
    class Panel(Synthetic):
        def load(self):
            loaded = super().load()
            asking = loaded.info.model_copy(update={"extra_metrics": ("probabilistic",)})
            return loaded._replace(info=asking)

    place = {"seed": 0, "accelerator": "cpu", "devices": 1, "strategy": "single", "trainer": {}}
    settings = Settings(data="synthetic", model="mean", data_options={}, model_options={}, **place)
    plain, panel = (build_cell(settings, Options(), data) for data in (Synthetic(), Panel()))
    assert "lit_models.metrics.probabilistic" in panel.snapshot.own.keys() - plain.snapshot.own
    assert panel.harness != plain.harness


def test_tables_show_the_current_code_and_count_the_rest():
    run("model.py:Net,mean")
    write({"layers.py": "LEVEL = 20"})
    shown = [run().out, *(succeed("results out --format", f).out for f in ("table", "latex"))]
    succeed("report out --wandb disabled")
    for text in (*shown, Path("out/report.html").read_text()):
        assert "1 older run" in text and "source=" not in text
    assert succeed("results out --older").out.count("source=") >= 2

    write({"layers.py": "LEVEL = 10"})  # undone, and then another model is run
    assert "0 runs to do" in run().err
    run("last-value")
    current = {round(row["mae"]): row["current"] for row in rows("out") if row["mae"] > 5}
    assert current == {10: True, 20: False}


def test_force_runs_again_and_two_scores_of_one_id_are_reported():
    write({"model.py": model(imports="import os", level="os.path.getsize('layers.py')")})
    run()
    shutil.copytree("out", "earlier")
    assert "One id has two" not in succeed("results earlier out").err
    write({"layers.py": "#" * 30})
    assert "1 runs to do" in run("model.py:Net", "--force").err
    for folders in (["earlier", "out"], ["out", "earlier"]):
        merged = succeed("results", *folders)
        assert "One id has two scores" in merged.err and "One id has two scores" in merged.out
        assert levels(*folders) == [30]


def test_a_folder_with_a_name_of_ours_is_told_what_to_do():
    code = model(imports="from lit_models.sizes import LEVEL")
    write({"lit_models/net.py": code, "lit_models/sizes.py": "", "lit_models/__init__.py": ""})
    for name in ("lit_models.net:Net", "lit_models/net.py:Net"):
        status, _, err = imtsbench(f"{QUICK} --models {name}")
        assert status == 2 and "Rename that folder, say to my_lit_models" in err
    as_a_notebook = "import sys; sys.path.insert(0, ''); import imtsbench"
    ended = subprocess.run([sys.executable, "-c", as_a_notebook], capture_output=True)
    assert b"hides imtsbench's own package `lit_models`" in ended.stderr
