"""Predictions that no training here has made, scored and stored as a run like any other."""

import hashlib
import logging
import re
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Literal

from benchmark.planning.build_cell import component_fields, data_fields
from benchmark.planning.catalog import find_data
from benchmark.planning.code import ours
from benchmark.planning.components import components_of
from benchmark.planning.validation import resolve_options
from benchmark.predictions.rescoring import new_scorer
from benchmark.predictions.targets import Entries, FlatPrediction
from benchmark.run.evaluation import score_parts, with_test_scores, write_scores
from benchmark.store.cell import SINGLE, Cell, ScoreOptions, Settings
from benchmark.store.collection import submitted_as
from benchmark.store.files import writing_to
from benchmark.store.options import Options
from benchmark.store.results import Measured, Origin, Result, Run, RunFolder
from datamodules.base import DataModule
from datamodules.errors import InputError
from lit_models.metrics.scorer import Scorer

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Submission:
    """What such predictions go by in a table, and where they are kept."""

    name: str
    seed: int
    origin: Literal["external", "ensemble"]
    out: Path

    def __post_init__(self) -> None:
        if not self.name.strip() or not self.name.isprintable():
            raise InputError(f"--name {self.name!r}: expected some printable text.")
        if self.seed < 0:
            raise InputError(f"--seed {self.seed}: expected 0 or more.")

    def cell(self, data_name: str, data: DataModule, chosen: Options) -> Cell:
        """Its cell, given the `data.` and `score.` options that were set."""
        score = resolve_options(
            ScoreOptions, "score", chosen.limited_to("data", "score").of("score")
        )
        settings = Settings(
            data=data_name,
            data_options=find_data(data_name).resolve(chosen.of("data")),
            model=self.name,
            model_options={},
            trainer={},
            score={key: value for key, value in score.items() if value},
            seed=self.seed,
            accelerator="cpu",
            devices=1,
            strategy=SINGLE,
        )
        of_metrics = component_fields(settings)[0]
        return Cell(
            settings=settings,
            chosen=settings.options.only(*chosen),
            model_source=self.origin,
            harness=ours.shared_digest(),
            extensions=of_metrics["extensions"],
            spellings=of_metrics["spellings"] | {data_name: Path(data_name).name},
            floor=False,
            seeded=True,
            **data_fields(data, settings),
        )

    def store(self, cell: Cell, test: Entries, answers: FlatPrediction, known: Measured) -> Run:
        """Score the test split, and write the run's folder. `known` is what else is known."""
        given = b"".join(part.tobytes() for part in answers if part is not None)
        given += "".join(member.run for member in cell.members).encode()
        folder = RunFolder(self.out / cell.run_id(hashlib.sha256(given).hexdigest()))
        try:
            run = store_scored(
                folder, cell, self.origin, scored(cell, test, answers), test.data, known
            )
        except FloatingPointError as error:
            raise InputError(f"A prediction is far too large: {error}.") from error
        with writing_to(self.out):
            self._supersede_all_but(run.result)
        return run

    def _supersede_all_but(self, latest: Result) -> None:
        """Earlier predictions under this name and seed stay on disk, and leave the tables."""
        for folder in (RunFolder(path.parent) for path in self.out.glob("*/result.json")):
            if folder.path.name == latest.run:
                folder.superseded.unlink(missing_ok=True)
            elif (earlier := folder.result()) and submitted_as(earlier) == submitted_as(latest):
                folder.superseded.touch()


def score_options(run: Run, given: Options) -> Options:
    """The run's `score.` options, less any user's metric that `given` does not name."""
    cell, named = run.result.cell, given.only("score")
    own = cell.settings.options.only("score")
    paths = [each.given.class_path for each in components_of(own, "score.metrics")]
    if named.get("score.metrics") or all(
        re.fullmatch(r"\w+|torchmetrics[.:][\w.:]+", p) for p in paths
    ):
        return own | named
    if cell.headline not in cell.own_metrics or "score.headline" in named:
        return own.without("score.metrics") | named
    log.warning(
        "%s is ranked by %s, and code that a run names is never loaded unasked. The new row gets a "
        "table of its own, unless you name that metric with --set score.metrics=...",
        run.folder.path,
        cell.headline,
    )
    return Options()


def store_scored(
    folder: RunFolder, cell: Cell, origin: Origin, scorer: Scorer, data: DataModule, known: Measured
) -> Run:
    """Write the folder of a test pass that no run's own process has made."""
    measured = with_test_scores(known, scorer.compute() | data.info.references)
    result = Result(
        **measured.model_dump(),
        run=folder.path.name,
        status="done",
        cell=cell,
        device_name=origin,
        origin=origin,
        libraries={"imtsbench": version("imtsbench")},
    )
    with writing_to(folder.path.parent):
        folder.metric_edited.unlink(missing_ok=True)
        write_scores(folder, score_parts(scorer, data))
        folder.write_result(result)
    return Run(result, folder)


def scored(cell: Cell, targets: Entries, answers: FlatPrediction) -> Scorer:
    """That scorer, after it has seen these answers."""
    scorer = new_scorer(cell.settings.options, targets.data, targets.samples)
    for prediction, batch in targets.replayed(answers):
        try:
            scorer.update(prediction, batch, {})
        except (FloatingPointError, ValueError) as error:
            raise InputError(f"The predictions cannot be scored: {error}.") from error
    return scorer
