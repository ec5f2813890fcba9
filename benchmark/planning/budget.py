"""A run's `trainer.` options: the user's, then the model's own, then the common defaults."""

import math
from typing import Any

from benchmark.planning.validation import resolve_options
from benchmark.store.cell import TrainerOptions

_IN_STEPS = ("max_steps", "val_check_interval")


def trainer_options(of_model: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """Every option's value. A budget that the user gives in epochs replaces one in steps."""
    if "max_epochs" in given:
        of_model = {key: value for key, value in of_model.items() if key not in _IN_STEPS}
    stated = of_model | given
    options = resolve_options(TrainerOptions, "trainer", stated)
    steps, interval = (options[key] for key in _IN_STEPS)
    if steps and interval and "max_epochs" not in stated:
        batches = steps * options["accumulate_grad_batches"]
        options["max_epochs"] = math.ceil(batches / interval)
    return options
