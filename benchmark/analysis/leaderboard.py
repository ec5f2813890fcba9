"""From runs to leaderboards: which runs may be averaged, and how the models then stand."""

import logging
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from benchmark.analysis.statistics import LEVEL, Spread, holm, p_value, resample, spread
from benchmark.store.cell import SINGLE, Cell, digest, spelled
from benchmark.store.collection import Collection
from benchmark.store.published import Published
from benchmark.store.results import Result, Run
from lit_models.metrics.direction import badness

log = logging.getLogger(__name__)

Item = TypeVar("Item")
_DEVICE_COSTS = ("train_seconds", "samples_per_second", "peak_memory_mb")
COSTS = ("parameters", *_DEVICE_COSTS)


@dataclass
class Standing:
    """The finished runs that differ only in their seed."""

    name: str  # the model, and whatever tells this variant of it from the others
    runs: list[Run]  # one for each seed
    p_value: float | None = None  # against the best, corrected; None for the best or if unknown
    repeats: Sequence[Run] = ()  # of those seeds on other devices; they count for cost alone

    @property
    def first(self) -> Result:
        return self.runs[0].result

    @property
    def first_seed(self) -> Run:
        """The run that figures show, which no score has a part in choosing."""
        return min(self.runs, key=lambda run: run.result.cell.settings.seed)

    @property
    def floor(self) -> bool:
        return self.first.cell.floor

    @property
    def trained(self) -> bool:
        """Whether by gradient descent, so that epochs and devices mean something."""
        return bool(self.first.cell.settings.trainer)

    @property
    def label(self) -> str:
        return self.name + " (floor)" * self.floor

    @property
    def processes(self) -> int:
        return self.first.cell.settings.devices * self.first.cell.settings.nodes

    @property
    def device_names(self) -> str:
        return " and ".join(sorted({run.result.device_name for run in self.runs}))

    @property
    def hardware(self) -> str:
        names, strategy = self.device_names, self.first.cell.settings.strategy
        return names if strategy == SINGLE else f"{self.processes} × {names}, {strategy}"

    def by_device(self) -> list["Standing"]:
        """Its runs on each kind of device, whose costs must not be averaged."""
        alike = grouped([*self.runs, *self.repeats], lambda run: run.result.device_name)
        return [Standing(self.name, runs) for runs in alike]

    @property
    def tied(self) -> bool:
        """Whether the test split cannot tell it from the best."""
        return self.p_value is not None and self.p_value >= LEVEL

    def spread(self, key: str) -> Spread | None:
        """A metric or a cost over the seeds, if every run has it."""
        if key in _DEVICE_COSTS and len({run.result.device_name for run in self.runs}) > 1:
            return None
        values = [run.result.row().get(key) for run in self.runs]
        return None if None in values else spread([float(v or 0) for v in values])


@dataclass
class Leaderboard:
    """All that was run on one data fingerprint, best first."""

    title: str
    cell: Cell  # any of them, for the facts about the data
    standings: list[Standing]
    failed: list[Result]
    published: list[Published]
    older: int = 0  # runs on this data that are left out, since their code has been edited

    @property
    def verdict(self) -> str:
        """Who is best, who cannot be told from it, and how that compares with the floors."""
        if not self.standings:
            return "No run finished."
        best, *others = self.standings
        others = [each for each in others if each.name != best.name]  # on other hardware
        floors = [each for each in others if each.floor]
        tied = _in_words([each.label for each in others if each.tied])
        which = f", which cannot be told from {tied}" if tied else ""
        if best.floor:
            if len(floors) == len(others):
                return f"Only floors were run; the best is {best.name}{which}."
            return f"A floor wins: no model beats {best.name}{which}."
        if not floors:
            against_floors = "no floor was run, so add one to --models"
        elif any(each.tied for each in floors):
            against_floors = "it does not clearly beat the floors"
        elif any(each.p_value is None for each in floors):
            against_floors = "it is ahead of the floors, but the gap could not be tested"
        else:
            against_floors = "it beats every floor"
        return f"The best is {best.name}{which}; {against_floors}."


def leaderboards(collection: Collection) -> list[Leaderboard]:
    """One leaderboard for each data fingerprint. Rows on unlike data are never averaged."""
    by_data = grouped(collection.runs, lambda run: run.result.cell.table)
    boards = [_leaderboard(runs, collection.published) for runs in by_data]
    clashes = {title for title, count in Counter(b.title for b in boards).items() if count > 1}
    for title in clashes:
        log.warning("Runs on %s have different data fingerprints: not averaging them.", title)
    older = Counter(run.result.cell.table for run in collection.older)
    for board in boards:
        board.older = older[board.cell.table]
        if board.title in clashes:
            board.title += f", fingerprint {board.cell.data_fingerprint}"
    return boards


def summary_rows(boards: list[Leaderboard]) -> list[dict[str, Any]]:
    """One flat row for each standing."""
    rows = []
    for board in boards:
        for standing in board.standings:
            result, settings = standing.first, standing.first.cell.settings
            row = {"data": board.title, "simulated": board.cell.simulated, "model": standing.name}
            row |= {"devices": settings.devices, "strategy": settings.strategy}
            row |= {"device_name": standing.device_names, "seeds": len(standing.runs)}
            row["p_value"] = standing.p_value
            for key in (*result.metrics, *COSTS):
                if found := standing.spread(key):
                    row |= {key: found.mean, f"{key}_deviation": found.deviation}
            rows.append(row)
    return rows


def grouped(items: Iterable[Item], key: Callable[[Item], Hashable]) -> list[list[Item]]:
    """The items that share a key, in order of first appearance."""
    groups: dict[Hashable, list[Item]] = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return list(groups.values())


def _in_words(names: list[str]) -> str:
    *first, last = list(dict.fromkeys(names)) or [""]
    return f"{', '.join(first)} or {last}" if first else last


def _leaderboard(runs: list[Run], published: list[Published]) -> Leaderboard:
    cell = runs[0].result.cell
    options = {k: v for k, v in cell.chosen.items() if k.startswith(("data.", "score.head"))}
    options = {k: v for k, v in options.items() if k not in ("data.batch_size", "data.simulated")}
    title = " ".join(filter(None, [cell.settings.data, spelled(options)]))
    done = [run for run in runs if run.result.status == "done"]
    standings = [
        _pooled(name, alike)
        for of_model in grouped(grouped(done, _variant), lambda runs: _model(runs[0]))
        for name, variant in _named(of_model)
        for alike in grouped(variant, _spread_over)
    ]
    standings.sort(key=lambda standing: _rank(standing, cell.headline))
    _compare_with_best(standings, cell.headline)
    facts = cell.settings.options | {"checksum": cell.checksum}
    applies = [
        each
        for each in published
        if each.data == cell.settings.data
        and all(facts.get(key) == value for key, value in each.where.items())
    ]
    failed = [run.result for run in runs if run.result.status != "done"]
    # Figures measured on real data say nothing about data that stands in for it.
    stands_in = cell.settings.data_options.get("simulated")
    title += " (simulated)" * cell.simulated
    return Leaderboard(title, cell, standings, failed, [] if stands_in else applies)


def _model(run: Run) -> str:
    return run.result.cell.settings.model


def _facts(run: Run) -> dict[str, Any]:
    """What makes a variant of a model. An option that an older release lacked reads as None."""
    cell = run.result.cell
    facts = cell.deciding | {"source": cell.code}
    return {k: v for k, v in facts.items() if v is not None and k != "trainer.num_nodes"}


def _variant(run: Run) -> str:
    return digest(run.result.cell.respelled(_model(run)), _facts(run))


def _named(variants: list[list[Run]]) -> list[tuple[str, list[Run]]]:
    """The variants of one model, each named for what sets it apart."""
    described = [_facts(variant[0]) for variant in variants]
    keys = dict.fromkeys(key for facts in described for key in facts)
    apart = [
        key for key in keys if any(each.get(key) != described[0].get(key) for each in described)
    ]
    names = (spelled({key: facts.get(key) for key in apart}) for facts in described)
    model = _model(variants[0][0])
    return [
        (f"{model} {name}".strip().replace(" model.", " "), variant)
        for name, variant in zip(names, variants, strict=True)
    ]


def _spread_over(run: Run) -> Hashable:
    settings = run.result.cell.settings
    return settings.nodes, settings.devices, settings.strategy


def _pooled(name: str, runs: list[Run]) -> Standing:
    """A seed that ran on several kinds of device counts once, on the first by name."""
    in_order = sorted(runs, key=lambda run: (run.result.cell.settings.seed, run.result.device_name))
    by_seed = grouped(in_order, lambda run: run.result.cell.settings.seed)
    repeats = [run for _, *others in by_seed for run in others]
    return Standing(name, [first for first, *_ in by_seed], repeats=repeats)


def _rank(standing: Standing, headline: str) -> float:
    found = standing.spread(headline)
    return badness(headline, found.mean) if found and math.isfinite(found.mean) else math.inf


def _compare_with_best(standings: list[Standing], headline: str) -> None:
    if len(standings) < 2:
        return
    best, *others = (resample([run.folder.scores for run in s.runs], headline) for s in standings)
    if best is None:
        return
    tested = [pair for pair in zip(standings[1:], others, strict=True) if pair[1] is not None]
    raw = [p_value(resampled, best) for _, resampled in tested if resampled is not None]
    for (standing, _), corrected in zip(tested, holm(raw), strict=True):
        standing.p_value = corrected
