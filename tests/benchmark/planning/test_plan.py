import sys
from pathlib import Path

import pytest

from benchmark.planning.experiment import (
    FORMER_NAMES,
    Experiment,
    Selection,
    load_experiment,
    shipped,
)
from benchmark.planning.planner import Planner
from benchmark.store.files import parse_yaml
from benchmark.sweep.request import Request
from datamodules.errors import InputError
from datamodules.finding import Locator
from tests.benchmark.command import QUICK, succeed

NOWHERE = Locator(None, offline=True)


def plan(text, **flags):
    return Planner(Experiment(**parse_yaml(text, "test")), Selection(**flags), NOWHERE).cells()


def test_cells_that_make_no_difference_collapse():
    cells = plan("""
        data: synthetic
        models: [mean, gru]
        seeds: [0, 1]
        devices: [1, 2]
        strategies: [ddp, fsdp]
        sweep: {trainer.precision: [32-true, bf16-mixed], model.hidden: [4, 8],
                data.horizon: [2, 3]}
    """)
    by_model = {m: [c.settings for c in cells if c.settings.model == m] for m in ("mean", "gru")}
    assert len(by_model["mean"]) == 2
    assert len(by_model["gru"]) == 2 * 3 * 8
    places = {(settings.devices, settings.strategy) for settings in by_model["gru"]}
    assert places == {(1, "single"), (2, "ddp"), (2, "fsdp")}


def test_the_nearer_setting_wins_and_flags_win_over_all():
    text = """
        data: {name: synthetic, set: {model.layers: 2, model.hidden: 2}}
        models: [lstm, {name: gru, set: {model.hidden: 3}}, dgm2-l]
        set: {model.hidden: 1, model.clusters: 4, model.learning_rate: 1e-4}
    """
    lstm, gru, _ = (cell.settings.model_options for cell in plan(text))
    assert (lstm["hidden"], gru["hidden"], gru["layers"], gru["learning_rate"]) == (2, 3, 2, 1e-4)
    (only,) = plan(text, models=["gru"], set={"model.layers": 1})
    assert (only.chosen["model.hidden"], only.chosen["model.layers"]) == (3, 1)


def test_a_width_wins_over_a_parameter_budget_that_is_set_further_off():
    text = """
        data: synthetic
        models: [lstm, {name: gru, set: {model.hidden: 3}}]
        set: {model.parameter_budget: 900}
    """

    def budgets(**flags):
        return [cell.settings.model_options["parameter_budget"] for cell in plan(text, **flags)]

    assert budgets() == [900, None]
    assert budgets(set={"model.hidden": 5}) == [None, None]
    assert budgets(set={"model.parameter_budget": 50}) == [50, 50]


def test_a_shared_parameter_budget_passes_over_a_model_without_a_width(tmp_path):
    (tmp_path / "fixed.py").write_text(
        "from lit_models.recurrent.plain import GRU\n"
        "class Fixed(GRU):\n"
        "    def __init__(self, info, *, parameter_budget=None):\n"
        "        super().__init__(info, parameter_budget=parameter_budget)\n"
    )
    text = "{data: synthetic, models: gru, set: {model.parameter_budget: 900}}"
    (cell,) = plan(text, models=[f"{tmp_path}/fixed.py:Fixed"])
    assert "model.parameter_budget" not in cell.chosen


def test_a_runs_id_follows_settings_data_source_and_device():
    def cell(**flags):
        return plan("{data: synthetic, models: gru}", **flags)[0]

    same = [cell(), cell(set={"model.hidden": "32"})]
    others = [cell(seeds=[1]), cell(set={"model.hidden": 5}), cell(set={"trainer.patience": 1})]
    others += [cell().model_copy(update={k: "x"}) for k in ("model_source", "data_fingerprint")]
    assert len({each.run_id("A100") for each in same}) == 1
    assert len({cell().run_id("H100"), *(each.run_id("A100") for each in same + others)}) == 7


def test_dry_run_lists_what_is_done_and_writes_nothing(tmp_path):
    succeed(f"{QUICK} --models mean --out {tmp_path}")
    files = sorted(tmp_path.rglob("*"))
    lines = succeed(f"{QUICK} --models mean,gru --out {tmp_path} --dry-run").out.splitlines()
    assert lines[0] == "1 to run, 1 done"
    assert lines[3].startswith("done    synthetic mean") and lines[4].startswith("to run")
    assert sorted(tmp_path.rglob("*")) == files


@pytest.mark.parametrize("name", shipped())
def test_a_shipped_experiment_plans_without_data_and_has_floors(name):
    experiment = load_experiment(name)
    cells = Planner(experiment, Selection(), NOWHERE, when_missing="list").cells()
    assert experiment.description
    with_floor = {cell.settings.data for cell in cells if cell.floor}
    assert with_floor == {cell.settings.data for cell in cells} or name == "speed"  # no scores
    assert not experiment.published or with_floor & {each.data for each in experiment.published}


def test_a_former_name_runs_the_experiment_in_the_folder_that_it_had():
    for former, name in FORMER_NAMES.items():
        assert former not in shipped() and load_experiment(former) == load_experiment(name)
    request = Request("pendigits", Selection(), accelerator="cpu", dry_run=True)
    assert request.job.out == Path("results/pendigits").resolve()
    assert "latent-size" not in succeed("list experiments").out


BOMB = "a: &a [1,1,1,1,1,1,1,1,1,1]\n" + "".join(
    f"{new}: &{new} [{','.join(['*' + old] * 10)}]\n"
    for old, new in zip("abcdefgh", "bcdefghi", strict=True)
)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "line 1: expected keys"),
        (b"data: a\nmodels: [b\n", "line 3"),
        (b"data: a\nseeds: 1\ndata: b", "line 3.*'data' is given twice"),
        (b"modles: [gru]", "Did you mean models"),
        (b"models: [{name: gru, sets: {}}]", "models.0.sets.*Did you mean set"),
        (b"seeds: [x]", "seeds.0"),
        (b"published: [dgm2-table9]", "published: Unknown table.*Did you mean dgm2-table"),
        (b"published: [dgm2-table1, {data: a}]", "published.1.source"),
        (b"version: 3", "format 3.*Upgrade"),
        (b"data: a\n# caf\xe9\n", "line 2: not UTF-8"),
        (b"data: !!python/object/apply:os.getcwd []", "line 1: not valid YAML"),
        (b"seeds: !!int x", "not valid YAML"),
        (b"data: &a [*a]", "alias holds itself"),
        (BOMB.encode(), "aliases"),
        (b"#" * 3_000_000, "limit"),
    ],
    ids=range(15),
)
def test_a_bad_experiment_file_is_named(tmp_path, content, message):
    (tmp_path / "mine.yaml").write_bytes(content)
    with pytest.raises(InputError, match=f"mine.yaml.*{message}"):
        load_experiment(str(tmp_path / "mine.yaml"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_scalars_are_read_as_people_mean_them(tmp_path, encoding):
    text = (
        "set:\r\n  a: 1e-3\r\n  b: NO\r\n  c: 007\r\n  d: 00:01:30:00\r\n  e: true\r\n  f: -2\r\n"
    )
    (tmp_path / "mine.yaml").write_bytes(text.encode(encoding))
    read = load_experiment(str(tmp_path / "mine.yaml")).set
    assert list(read.values()) == [0.001, "NO", "007", "00:01:30:00", True, -2]


def test_a_huge_sweep_is_refused_before_it_is_expanded():
    axes = {key: list(range(1, 999)) for key in ("model.hidden", "model.layers", "data.series")}
    with pytest.raises(InputError, match="limit is 20000"):
        plan("{data: synthetic, models: gru}", sweep=axes)


@pytest.mark.parametrize(
    ("task", "floors"),
    [
        ("forecast", {"mean", "last-value", "linear", "xgboost"}),
        ("classify", {"majority", "logistic", "xgboost"}),
    ],
)
def test_without_models_the_tasks_floors_and_twoview_run(task, floors):
    cells = plan("{}", data="synthetic", set={"data.task": task})
    assert [cell.settings.model for cell in cells if not cell.floor] == ["twoview"]
    assert floors <= {cell.settings.model for cell in cells}


def test_a_default_floor_is_left_out_without_its_library_but_a_named_one_is_refused(
    monkeypatch, caplog
):
    monkeypatch.setitem(sys.modules, "xgboost", None)
    models = {cell.settings.model for cell in plan("{}", data="synthetic")}
    assert "linear" in models and "xgboost" not in models and "pip install" in caplog.text
    with pytest.raises(InputError, match="pip install"):
        plan("{}", data="synthetic", models="xgboost")
