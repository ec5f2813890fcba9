import inspect
from abc import ABC, abstractmethod

import pytest
import torch

from benchmark.store.collection import collect
from datamodules.options import defaults_of
from lit_models.construction import count_parameters
from lit_models.floors.naive import Mean
from lit_models.recurrent.plain import GRU
from tests.benchmark.command import QUICK, succeed
from tests.support import synthetic


def test_a_users_models_can_share_an_abstract_base():
    class Family(Mean, ABC):
        @abstractmethod
        def shift(self): ...

    class Member(Family):
        def shift(self):
            return 1

    info = synthetic().info
    assert Member(info).options == Mean(info).options
    with pytest.raises(TypeError, match="abstract"):
        Family(info)


class WithOwnDefault(GRU):
    def __init__(self, info, **shared):
        shared.setdefault("hidden", 9)
        super().__init__(info, **shared)


class WithFixedWidth(GRU):
    def __init__(self, info, **shared):
        super().__init__(info, hidden=9, **shared)


USUAL = defaults_of(GRU)["hidden"]
CASES = [
    (WithOwnDefault, {}, 9),
    (WithOwnDefault, {"hidden": USUAL}, USUAL),
    (WithFixedWidth, {}, 9),
]


def size_at(hidden):
    return count_parameters(GRU(synthetic().info, hidden=hidden))


def saved(model, path):
    stored = {"state_dict": model.state_dict()}
    model.on_save_checkpoint(stored)
    torch.save(stored, path)
    return path


@pytest.mark.parametrize(("cls", "given", "hidden"), CASES)
def test_a_subclass_records_the_width_that_it_builds_and_reloads(cls, given, hidden, tmp_path):
    model = cls(synthetic().info, **given)
    for each in (model, cls.load_from_checkpoint(saved(model, tmp_path / "best.ckpt"))):
        assert (each.options["hidden"], count_parameters(each)) == (hidden, size_at(hidden))


@pytest.mark.parametrize(("cls", "given", "hidden"), CASES)
def test_so_does_its_run(cls, given, hidden, tmp_path):
    (tmp_path / "own.py").write_text(
        f"from lit_models.recurrent.plain import GRU\n{inspect.getsource(cls)}"
    )
    flags = "".join(f" --set model.{key}={value}" for key, value in given.items())
    succeed(f"{QUICK} --models {tmp_path}/own.py:{cls.__name__}{flags} --out {tmp_path}/out")
    ((result, _),) = collect([tmp_path / "out"]).runs
    assert result.cell.settings.model_options["hidden"] == hidden
    info = synthetic(**result.cell.chosen.of("data")).info
    assert result.parameters == count_parameters(GRU(info, hidden=hidden))


def test_a_width_that_the_class_fixes_cannot_be_asked_for():
    with pytest.raises(TypeError, match="hidden"):
        WithFixedWidth(synthetic().info, hidden=USUAL)


@pytest.mark.parametrize("cls", [WithOwnDefault, WithFixedWidth])
def test_a_checkpoint_of_format_1_loads_though_it_has_the_bases_default(cls, tmp_path):
    stored = {"state_dict": cls(synthetic().info).state_dict()}
    own = {"version": 1, "info": synthetic().info.model_dump(), "options": defaults_of(GRU)}
    torch.save(stored | {"imtsbench": own}, tmp_path / "best.ckpt")
    assert count_parameters(cls.load_from_checkpoint(tmp_path / "best.ckpt")) == size_at(9)
