"""Finding the GPUs that torch can use, and sharing them out."""

import os
import re
from argparse import Namespace
from collections import Counter
from pathlib import Path

import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

from benchmark.planning.experiment import Selection
from benchmark.run.compiler import Compiler
from benchmark.store.cell import Cell, Settings
from benchmark.store.collection import collect
from benchmark.sweep import gpus
from benchmark.sweep.executors import ray, slurm_cluster, slurm_options
from benchmark.sweep.hardware import Pool, Slot, cores_to_request, cpu_name, host_facts
from benchmark.sweep.job import Job
from benchmark.sweep.request import Request
from lit_models.recurrent.plain import GRU
from tests.benchmark.command import QUICK, imtsbench, rows, succeed

CUDA_13 = ["sm_75", "sm_80", "sm_86", "sm_90", "sm_100", "sm_120", "compute_120"]
CAPABILITIES = {"K80": 3.7, "V100": 7.0, "A100": 8.0, "L40": 8.9, "B200": 10.0, "Next": 13.0}


def needing(accelerator, devices=1):
    return Settings.model_construct(devices=devices, accelerator=accelerator)


def filled(pool, settings):
    return list(iter(lambda: pool.take(settings), None))


def test_filling_a_machine_puts_cpu_cells_beside_the_gpus_runs():
    pool = Pool(Slot(tuple(range(32)), ("0",)), jobs=0)
    assert [slot.gpus for slot in filled(pool, needing("gpu"))] == [("0",)]
    assert len(filled(pool, needing("cpu"))) == 30


def test_jobs_beyond_the_gpus_share_them_evenly():
    pool = Pool(Slot(tuple(range(32)), ("a", "b")), jobs=6)
    assert "".join(slot.gpus[0] for slot in filled(pool, needing("gpu"))) == "ababab"


@pytest.mark.parametrize("cards", ["", "abcd"])
@given(cores=st.integers(1, 12), jobs=st.integers(0, 12), data=st.data())
def test_no_core_is_shared_and_a_gpu_only_by_single_runs_when_asked(cards, cores, jobs, data):
    pool = Pool(Slot(tuple(range(cores)), tuple(cards)), jobs)
    accelerators = st.sampled_from(["gpu", "cpu"] if cards else ["cpu"])
    for accelerator, devices in data.draw(st.lists(st.tuples(accelerators, st.integers(1, 4)))):
        while (slot := pool.take(needing(accelerator, devices))) is None:
            pool.give_back(pool.taken[0])
        assert len(set(slot.gpus)) == len(slot.gpus) == (devices if accelerator == "gpu" else 0)
        assert len(slot.cores) >= min(devices, cores)
        held = [core for each in pool.taken for core in each.cores]
        assert len(held) == len(set(held)) and len(pool.taken) <= (jobs or cores)
        runs = Counter(gpu for each in pool.taken for gpu in each.gpus)
        for each in pool.taken:
            may_share = len(each.gpus) == 1 and jobs > len(cards)
            assert may_share or all(runs[gpu] == 1 for gpu in each.gpus)


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Gives this process GPUs of these models, a driver, and a torch for CUDA 13 or for none."""

    def forget():
        gpus.usable_gpus.cache_clear()
        gpus.cards.cache_clear()

    def make(models, driver, cuda="13.0"):
        names = "".join(f"{model}, {driver}.10\n" for model in models)
        capabilities = "".join(f"{CAPABILITIES[model]}\n" for model in models)
        program = tmp_path / "nvidia-smi"
        program.write_text(
            f"#!/bin/sh\ncase $1 in *name*) printf '{names}';; *) printf '{capabilities}';; esac"
        )
        program.chmod(0o755)

        def name(index):
            if driver < 580:
                raise RuntimeError("The NVIDIA driver on your system is too old. Please update")
            return models[index]

        def capability(index):
            return divmod(round(10 * CAPABILITIES[models[index]]), 10)

        monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
        monkeypatch.delenv("CUDA_VISIBLE_DEVICES", raising=False)
        monkeypatch.setattr(torch.version, "cuda", cuda)
        monkeypatch.setattr(torch.cuda, "device_count", lambda: len(models) if cuda else 0)
        monkeypatch.setattr(torch.cuda, "get_device_name", name)
        monkeypatch.setattr(torch.cuda, "get_device_capability", capability)
        monkeypatch.setattr(torch.cuda, "get_arch_list", lambda: CUDA_13)
        forget()

    yield make
    forget()


@pytest.mark.parametrize(
    ("models", "driver", "cuda", "usable", "problem"),
    [
        (["A100", "L40", "Next"], 580, "13.0", {"0": "A100", "1": "L40", "2": "Next"}, None),
        (["A100"], 535, "13.0", {}, "too old. Install: pip install torch==.*cu126"),
        (["B200"], 570, "13.0", {}, "too old.*cu129"),
        (["V100", "A100"], 580, "13.0", {"1": "A100"}, "no kernels for V100.*cu126"),
        (["A100"], 580, None, {}, "without CUDA.*cu130"),
        (["K80"], 470, "13.0", {}, "No build .* driver 470"),
        ([], 580, None, {}, None),
    ],
)
def test_a_gpu_that_torch_cannot_use_is_left_out_with_the_cure(
    machine, models, driver, cuda, usable, problem
):
    machine(models, driver, cuda)
    found = gpus.usable_gpus()
    assert found.names == usable
    assert re.search(problem, found.problem) if problem else found.problem is None


def test_the_builds_on_offer_are_those_that_torch_lists():
    if not torch.__version__.startswith(gpus.TORCH):
        pytest.skip(f"needs torch {gpus.TORCH}")
    for build, (_, lowest, highest) in gpus.BUILDS.items():
        listed = torch.cuda.PYTORCH_RELEASES_CODE_CC[f"{build[2:4]}.{build[4]}"]["x86_64"]
        assert (10 * lowest, int(highest)) == (min(listed), max(listed) // 10)


def test_auto_falls_back_to_the_cpu_and_gpu_refuses(machine, tmp_path):
    machine(["A100"], 535)
    line = f"{QUICK} --models gru --out {tmp_path}/out"
    err = succeed(f"{line} --accelerator auto").err
    assert "pip install" in err and "Going on with the CPU" in err
    (row,) = rows(tmp_path / "out")
    assert row["device_name"] == row["host_cpu"] == cpu_name() and row["gpu_driver"] is None
    status, _, err = imtsbench(f"{line} --accelerator gpu")
    assert status == 2 and "pip install" in err


def test_a_run_on_a_gpu_records_the_driver_and_cuda(machine):
    machine(["A100"], 580)
    facts = host_facts(needing("gpu"))
    assert facts == {"host_cpu": cpu_name(), "gpu_driver": "580.10", "cuda": "13.0"}


def test_the_scaling_experiment_never_shares(tmp_path):
    request = Request("scaling", Selection(), "cpu", tmp_path, jobs=4, dry_run=True)
    assert request.job.jobs == 1


class NotesArithmetic(GRU):
    def loss(self, batch):
        flags = torch.backends.cuda.matmul.allow_tf32, torch.backends.cudnn.allow_tf32
        self.log("tf32", float(sum(flags)))
        return super().loss(batch)

    def predict(self, series, query):
        assert torch.backends.cudnn.allow_tf32 == torch.backends.cuda.matmul.allow_tf32
        return super().predict(series, query)


def test_tf32_is_on_for_all_layers_or_for_none(tmp_path):
    succeed(
        f"{QUICK} --models {__file__}:NotesArithmetic --sweep trainer.tf32=false,true --out",
        tmp_path,
    )
    runs = collect([tmp_path]).runs
    noted = {run.result.cell.chosen["trainer.tf32"]: run.folder.curve()[0] for run in runs}
    assert {asked: epoch["tf32"] for asked, epoch in noted.items()} == {False: 0, True: 2}


@pytest.mark.parametrize(
    ("option", "mode"), [("true", "default"), ("reduce-overhead", "reduce-overhead")]
)
def test_a_compile_mode_reaches_torch(monkeypatch, option, mode):
    asked = []
    monkeypatch.setattr(torch, "compile", lambda loss, mode: asked.append(mode) or loss)
    succeed(f"{QUICK} --models gru --debug --set trainer.compile={option}")
    assert asked == [mode]


def test_under_mig_only_the_devices_that_cuda_itself_sees_are_used(machine, monkeypatch):
    machine(["A100", "A100"], 580)
    started = []

    def name(index):
        started.append(True)
        assert index == 0, "Invalid device id"
        return "A100 MIG 1g.5gb"

    monkeypatch.setattr(torch.cuda, "get_device_name", name)
    monkeypatch.setattr(torch.cuda, "device_count", lambda: 1 if started else 2)
    assert gpus.usable_gpus().names == {"0": "A100 MIG 1g.5gb"}


@pytest.mark.parametrize(
    ("variable", "labels"), [("HIP_VISIBLE_DEVICES", "23"), ("ROCR_VISIBLE_DEVICES", "01")]
)
def test_under_rocm_a_run_gets_its_gpu_by_the_variable_that_wins(
    machine, monkeypatch, variable, labels
):
    machine(["Next", "Next"], 580)
    monkeypatch.setattr(torch.version, "hip", "7.0")
    monkeypatch.setenv(variable, "2,3")
    assert "".join(gpus.usable_gpus().names) == labels
    for name in gpus.visibility_variables():
        monkeypatch.setenv(name, labels[1])
    assert torch.cuda._parse_visible_devices() == [int(labels[1])]


def on_gpus(devices):
    return Settings.model_construct(devices=devices, accelerator="gpu", trainer={})


@pytest.mark.parametrize(
    ("node", "given", "memory"),
    [(64000, {}, "16000M"), (8000, {}, "4000M"), (1, {}, None), (64000, {"mem_gb": 3}, None)],
)
def test_slurm_is_asked_for_cores_and_memory_beside_the_gpus(monkeypatch, node, given, memory):
    monkeypatch.setattr(slurm_cluster, "_ask", lambda *_: f"small|1\nmain*|{node}+")
    job = Job(Path(), None, "slurm", given)
    asked = slurm_options.parameters(on_gpus(2), job, cores_to_request(on_gpus(2), None), 1)
    assert (asked["cpus_per_task"], asked.get("slurm_mem")) == (4, memory)


@pytest.mark.parametrize(
    ("has", "expected"), [((16, 2**40), (2, 8000 * 2**20)), ((1, 2**30), (1, 2**30))]
)
def test_ray_is_asked_for_them_as_far_as_a_node_has_them(has, expected):
    node = {"Alive": True, "Resources": {"GPU": 1, "CPU": has[0], "memory": has[1]}}
    cell = Cell.model_construct(settings=on_gpus(1))
    needs = ray._needs(cell, Job(Path(), None, "ray"), [node])
    assert (needs["num_cpus"], needs["memory"]) == expected


def test_accumulated_gradients_do_not_live_in_a_cuda_graphs_memory():
    model = torch.nn.Linear(2, 1)
    model(torch.ones(2)).backward()
    of_the_graph = model.weight.grad
    Compiler("reduce-overhead").on_after_backward(Namespace(accumulate_grad_batches=2), model)
    of_the_graph.zero_()  # as the graph's next replay would
    assert model.weight.grad.tolist() == [[1, 1]]
