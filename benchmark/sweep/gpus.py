"""Which of this machine's GPUs torch can use, and what to install for the others."""

import os
import subprocess
import warnings
from contextlib import suppress
from functools import cache
from typing import NamedTuple

TORCH = "2.13.0"
# Its builds for CUDA, the preferred first: the oldest driver, and the compute capabilities served.
BUILDS = {"cu130": (580, 7.5, 12.9), "cu126": (525, 5.0, 9.0), "cu129": (525, 7.5, 12.9)}


class Card(NamedTuple):
    """A GPU as NVIDIA's driver sees it, whatever torch makes of it."""

    name: str
    driver: str
    capability: float | None  # an old driver does not tell


class Gpus(NamedTuple):
    """What torch can use here."""

    names: dict[str, str]  # each usable GPU's model, by its name in CUDA_VISIBLE_DEVICES
    problem: str | None = None  # why some GPU is of no use, and the cure


@cache
def usable_gpus() -> Gpus:
    """Asks without running a kernel, which would leave this process holding a part of each GPU."""
    import torch

    visible = _visible()
    if visible in ("", "-1"):
        return Gpus({})
    count = torch.cuda.device_count()  # from the driver's inventory: CUDA itself may not start
    if not count:
        lacks_cuda = torch.version.cuda is None and cards()
        return Gpus({}, _problem("it is a build without CUDA") if lacks_cuda else None)
    try:
        with warnings.catch_warnings(action="ignore"):  # we say it more briefly
            torch.cuda.get_device_name(0)  # this starts CUDA, which sees fewer devices under MIG
            count = torch.cuda.device_count()
            models = [torch.cuda.get_device_name(index) for index in range(count)]
    except RuntimeError as error:
        return Gpus({}, _problem(str(error).strip().split(". ")[0]))
    labels = visible.split(",") if visible else [str(index) for index in range(count)]
    usable = {labels[index]: model for index, model in enumerate(models) if _has_kernels(index)}
    refused = sorted(set(models) - set(usable.values()))
    return Gpus(
        usable, _problem(f"it has no kernels for {', '.join(refused)}") if refused else None
    )


def visibility_variables() -> list[str]:
    """The environment variables that give a process its GPUs. Under ROCm, the first one wins."""
    import torch

    return [*(["HIP_VISIBLE_DEVICES"] if torch.version.hip else []), "CUDA_VISIBLE_DEVICES"]


def _visible() -> str | None:
    """The GPUs that this process was given. HIP numbers those of ROCR_VISIBLE_DEVICES from 0."""
    given = (os.environ[name] for name in visibility_variables() if name in os.environ)
    return next(given, None)


def too_few_gpus(needed: int) -> str:
    """What to tell the user whose run needs more than there are."""
    names, problem = usable_gpus()
    advice = problem or "Lower --devices, or give --accelerator cpu."
    return f"A run needs {needed} GPU(s), and torch sees {len(names)}. {advice}"


@cache
def cards() -> list[Card]:
    """What `nvidia-smi` lists."""
    found = [Card(name, driver, None) for name, driver in _query("name,driver_version")]
    with suppress(ValueError):
        told = zip(found, _query("compute_cap"), strict=True)
        found = [card._replace(capability=float(capability)) for card, (capability,) in told]
    return found


def _query(fields: str) -> list[list[str]]:
    command = ["nvidia-smi", f"--query-gpu={fields}", "--format=csv,noheader"]
    try:
        ended = subprocess.run(command, capture_output=True, text=True, timeout=30, check=True)
    except (OSError, subprocess.SubprocessError):
        return []
    return [line.rsplit(", ", fields.count(",")) for line in ended.stdout.strip().splitlines()]


def _has_kernels(index: int) -> bool:
    """Machine code serves later GPUs of its own generation, and PTX all later ones."""
    import torch

    if torch.version.cuda is None:  # ROCm
        return True
    major, minor = torch.cuda.get_device_capability(index)
    for architecture in torch.cuda.get_arch_list():  # such as sm_86, sm_90a or compute_120
        kind, _, number = architecture.partition("_")
        built = divmod(int(number.rstrip("af")), 10)
        if built <= (major, minor) and (kind == "compute" or built[0] == major):
            return True
    return False


def _problem(reason: str) -> str:
    import torch

    return f"torch {torch.__version__} cannot use a GPU of this machine: {reason}. {_cure()}"


def _cure() -> str:
    if not cards():
        return "See whether `nvidia-smi` works, and choose a build at https://pytorch.org."
    driver = int(cards()[0].driver.partition(".")[0])
    capabilities = [card.capability for card in cards() if card.capability]
    for build, (oldest_driver, lowest, highest) in BUILDS.items():
        if driver >= oldest_driver and all(lowest <= each <= highest for each in capabilities):
            return (
                f"Install: pip install torch=={TORCH}+{build} --index-url INDEX, with the address "
                f"that https://pytorch.org gives for {build} as INDEX."
            )
    return (
        f"No build of torch {TORCH} serves these GPUs with driver {cards()[0].driver}. "
        "They need driver 525 or later, and a compute capability of 5.0 or more."
    )
