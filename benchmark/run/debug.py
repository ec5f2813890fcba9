"""A few batches of one cell in the calling process, where a debugger can reach them."""

import logging
import tempfile
import warnings
from pathlib import Path

from benchmark.planning.catalog import build_data, find_model
from benchmark.run import training
from benchmark.store.cell import SINGLE, Cell
from benchmark.store.results import RunFolder
from datamodules.finding import Locator

log = logging.getLogger(__name__)

BATCHES = 3


def debug(cells: list[Cell], locator: Locator) -> None:
    """Train, validate, reload and test briefly. No score is shown, and nothing is stored."""
    cell = min(cells, key=lambda each: (each.lineage is None, not each.settings.trainer))
    data = build_data(cell.settings.data, cell.settings.data_options, locator)
    brief = {"max_epochs": 1, "limit_train_batches": BATCHES, "num_nodes": 1}
    # A few batches of labels may hold one class only, for which AUROC is undefined.
    brief |= {} if data.info.has_labels else {"limit_val_batches": BATCHES}
    alone = {"devices": 1, "strategy": SINGLE, "trainer": cell.settings.trainer | brief}
    settings = cell.settings.model_copy(update=alone)
    log.info("Debugging %s in this process.", cell.label)
    logging.getLogger("lightning.pytorch").setLevel(logging.WARNING)
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The number of training batches")
        folder, cls = RunFolder(Path(scratch)), find_model(settings.model).cls
        training.fit(training.new_model(cell, data), settings, data, folder)
        training.test(cls, settings, data, folder, [], limit_test_batches=1)
    log.info("It trained, validated, reloaded and tested without an error. Nothing was stored.")
