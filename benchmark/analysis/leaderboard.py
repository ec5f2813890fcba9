"""From runs to leaderboards: which runs may be averaged, and how the models then stand."""

import json
import logging
import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from benchmark.analysis.folds import FOLD, fold_families, folding_of
from benchmark.analysis.standing import COSTS, Standing
from benchmark.analysis.statistics import Spread, grouped
from benchmark.analysis.style import Style
from benchmark.analysis.verdicts import (
    Comparison,
    Judgement,
    compare_with_best,
    compare_with_named,
    verdict,
)
from benchmark.store.cell import Cell, digest
from benchmark.store.collection import Collection
from benchmark.store.machine import Machine, short_names
from benchmark.store.options import Options, format_options
from benchmark.store.published import Published
from benchmark.store.results import Result, Run
from datamodules.errors import InputError, unknown
from datamodules.info import Folding
from lit_models.metrics.definitions import Directions, Metric, metric_of

log = logging.getLogger(__name__)

Key = TypeVar("Key")
DIFFERENCE_KEYS = ("behind", "behind_low", "behind_high", "p_value")
PLAIN = Style()
TAGS = {
    "external": " [external]",
    "ensemble": " [ensemble]",
    "evaluation": " [evaluated]",
    "reference": " [ref]",
}


@dataclass
class Leaderboard:
    """All that was run on one data fingerprint, or on the folds of one problem, best first."""

    name: str  # of the data, as it is shown
    options: Options  # those that were set and bear on the whole table
    cell: Cell  # any of them, for the facts about the data
    standings: list[Standing]
    failed: list[Result]
    published: list[Published]
    comparison: Comparison
    style: Style = PLAIN
    judgement: Judgement | None = None  # on the model of `--against`, if that has a row
    folds: Sequence["Leaderboard"] = ()  # that it pools
    folding: Folding | None = None
    older: int = 0  # runs on this data that are left out, since their code has been edited
    ambiguous: bool = False  # other data goes by the same name and options

    @property
    def title(self) -> str:
        """The data, and all that tells this table from the others."""
        title = " ".join(filter(None, [self.name, format_options(self.options)]))
        if self.cell.simulated:
            title += " (simulated)"
        if self.folding:
            of_all = f" of {self.folding.count}" if len(self.folds) < self.folding.count else ""
            title += f", {len(self.folds)}{of_all} folds pooled"
        if self.ambiguous:
            title += f", fingerprint {self.cell.data_fingerprint}"
        return self.style.names.get(title, title)

    @property
    def tables(self) -> set[tuple[str | None, str]]:
        """The `Cell.table` of each of its runs."""
        return {board.cell.table for board in self.folds or [self]}

    @property
    def own_metrics(self) -> Directions:
        """Those of `score.metrics` that any of its rows has."""
        cells = (each.first.cell for each in self.standings)
        return {k: up for cell in (*cells, self.cell) for k, up in cell.own_metrics.items()}

    @property
    def machines(self) -> dict[Machine, str]:
        """A short name for each machine of its own runs."""
        runs = (run for each in self.standings for run in (*each.runs, *each.repeats))
        return short_names(run.result.machine for run in runs if run.result.origin == "run")

    def metric(self, key: str) -> Metric:
        """The metric of one of its rows' keys."""
        return metric_of(key, self.own_metrics)

    def best_of(self, key: str, scores: dict[Key, Spread]) -> list[Key]:
        """Those with the best mean: several if they tie, and none if the metric ranks nothing."""
        metric = self.metric(key)
        if metric.higher_is_better is None:
            return []
        bad = {name: metric.as_loss(found.mean) for name, found in scores.items()}
        return [name for name in bad if bad[name] == min(bad.values())]

    @property
    def verdict(self) -> str:
        """What the table shows, in a few sentences."""
        said = verdict(self.standings, self.comparison)
        if self.judgement:
            return f"{self.judgement.sentence} {said}"
        return f"{self.style.against} has no row here. {said}" if self.style.against else said


def leaderboards(collection: Collection, style: Style = PLAIN) -> list[Leaderboard]:
    """One for each data fingerprint, with folds pooled. Unlike data is never averaged."""
    boards = []
    scored = [run for run in collection.runs if not run.result.cell.timing]
    for family in fold_families(grouped(scored, lambda run: run.result.cell.table)):
        folds = [_leaderboard([runs], collection.published, style) for runs in family]
        if (
            len(folds) > 1
            and (whole := _leaderboard(family, collection.published, style)).standings
        ):
            whole.folds, folds = folds, [whole]
        boards += folds
    clashes = {title for title, count in Counter(b.title for b in boards).items() if count > 1}
    for title in clashes:
        log.warning(
            "Runs on %s have different data fingerprints or metrics, so they are kept apart.", title
        )
    older = Counter(run.result.cell.table for run in collection.older)
    for board in boards:
        board.older, board.ambiguous = sum(older[t] for t in board.tables), board.title in clashes
    timed = short_names(run.result.machine for run in collection.runs if run.result.cell.timing)
    names_a_machine = timed and (not scored or style.against in timed.values())
    if style.against and not names_a_machine and not any(board.judgement for board in boards):
        names = {each.name for board in boards for each in board.standings}
        raise unknown("model in --against:", style.against, names)
    return [each for alike in grouped(boards, lambda b: b.name) for each in _in_order(alike)]


def in_order_of_values(value: Any) -> tuple[float, str]:
    """A key that sorts an option's values: numbers by size, and then any others."""
    return (value, "") if isinstance(value, int | float) else (math.inf, json.dumps(value))


def summary_rows(boards: list[Leaderboard]) -> list[dict[str, Any]]:
    """One flat row for each standing."""
    rows = []
    for board in boards:
        for standing in board.standings:
            result, settings = standing.first, standing.first.cell.settings
            row = {"data": board.title, "simulated": board.cell.simulated, "model": standing.name}
            row |= {"devices": settings.devices, "strategy": settings.strategy}
            row |= {"device_name": standing.device_names, "seeds": len(standing.runs)}
            row |= {"origin": result.origin, "finding": standing.finding}
            row |= zip(DIFFERENCE_KEYS, standing.difference or [None] * 4, strict=True)
            for key in (*result.metrics, *COSTS):
                if found := standing.spread(key):
                    row |= {key: found.mean, f"{key}_deviation": found.deviation}
            rows.append(row)
    return rows


def _in_order(boards: list[Leaderboard]) -> list[Leaderboard]:
    keys = dict.fromkeys(key for board in boards for key in board.options)

    def values(board: Leaderboard) -> list[tuple[float, str]]:
        options = board.cell.settings.options
        return [in_order_of_values(options.get(key)) for key in keys]

    return sorted(boards, key=values)


def _leaderboard(folds: list[list[Run]], published: list[Published], style: Style) -> Leaderboard:
    runs = [run for fold in folds for run in fold]
    cell, folding = runs[0].result.cell, folding_of(folds) if len(folds) > 1 else None
    untold = ("data.batch_size", "data.simulated", *([FOLD, "data.folds"] if folding else []))
    options = cell.chosen.only("data", "score.headline").without(*untold)
    done = [run for run in runs if run.result.status == "done"]
    tables = [fold[0].result.cell.table for fold in folds]
    standings = [
        standing
        for of_model in grouped(grouped(done, _variant), lambda runs: _model(runs[0]))
        for name, variant in _named(of_model)
        for alike in grouped(variant, _spread_over)
        if (standing := _standing(style.name(name), alike, tables)).runs
    ]
    standings.sort(key=lambda standing: _rank(standing, cell))
    named = _row_of(style.against, standings, style) if style.against else None
    return Leaderboard(
        style.name(cell.shown_data),
        options,
        cell,
        standings,
        [run.result for run in runs if run.result.status != "done"],
        _beside(runs, published),
        compare_with_best(standings, cell.headline, style.margin, folding),
        style,
        compare_with_named(named, standings, cell.headline, folding) if named else None,
        folding=folding,
    )


def _row_of(name: str, standings: list[Standing], style: Style) -> Standing | None:
    """By the row's name, or by its model's. Among variants, that means the one not varied."""
    rows = [each for each in standings if each.name in (name, style.name(name))]
    rows = rows or [each for each in standings if each.first.cell.settings.model == name]
    if len({each.name for each in rows}) > 1:
        chosen = [each.first.cell.chosen.keys() for each in rows]
        plain = [
            row for row, own in zip(rows, chosen, strict=True) if all(own <= c for c in chosen)
        ]
        if len({each.name for each in plain}) != 1:
            listed = ", ".join(sorted({repr(each.name) for each in rows}))
            raise InputError(f"--against {name} could mean several rows. Give one of {listed}.")
        rows = plain
    return min(rows, key=lambda each: (each.processes, each.strategy), default=None)


def _beside(runs: list[Run], published: list[Published]) -> list[Published]:
    """The figures for one table, each with its verdict there, and once if several plans have it."""
    cells = [run.result.cell for run in runs]
    if cells[0].settings.data_options.get("simulated"):
        return []  # figures measured on real data say nothing about data that stands in for it
    judged = (each.judged(cells) for each in published if each.applies_to(cells[0]))
    shown = {"source", "protocol", "verdict", "reason", "figures"}
    return list({each.model_dump_json(include=shown): each for each in judged}.values())


def _model(run: Run) -> tuple[str, str]:
    """Its name, and the tag of a run that was not made here."""
    return run.result.cell.settings.model, TAGS.get(run.result.origin, "")


def _facts(run: Run) -> dict[str, Any]:
    """What makes a variant of a model. An option that an older release lacked reads as None."""
    cell = run.result.cell
    facts = cell.identifying_options | {"source": cell.code}
    return {
        k: v for k, v in facts.items() if v is not None and k not in ("trainer.num_nodes", FOLD)
    }


def _variant(run: Run) -> str:
    return digest(run.result.cell.without_paths(list(_model(run))), _facts(run))


def _named(variants: list[list[Run]]) -> list[tuple[str, list[Run]]]:
    """The variants of one model, each named for what sets it apart."""
    described = [_facts(variant[0]) for variant in variants]
    folders = [variant[0].folder.path.parent.name for variant in variants]
    sources = [facts["source"] for facts in described]
    pairs = set(zip(folders, sources, strict=True))
    if 1 < len(pairs) == len(set(folders)) == len(set(sources)):  # a folder is a plainer name
        for facts, folder in zip(described, folders, strict=True):
            facts["source"] = folder
    keys = dict.fromkeys(key for facts in described for key in facts)
    apart = [
        key for key in keys if any(each.get(key) != described[0].get(key) for each in described)
    ]
    names = (Options({key: facts.get(key) for key in apart}).bare("model") for facts in described)
    model, tag = _model(variants[0][0])
    return [
        (f"{model} {format_options(name)}".strip() + tag, variant)
        for name, variant in zip(names, variants, strict=True)
    ]


def _spread_over(run: Run) -> Hashable:
    settings = run.result.cell.settings
    return settings.nodes, settings.devices, settings.strategy


def _standing(name: str, runs: list[Run], folds: list[tuple[str | None, str]]) -> Standing:
    """Of the seeds that ran on every fold.

    A seed that ran on several machines counts once, on the first by name.
    """
    found: dict[tuple[Any, int], list[Run]] = defaultdict(list)
    for run in sorted(runs, key=lambda run: str(run.result.machine)):
        found[run.result.cell.table, run.result.cell.settings.seed].append(run)
    seeds = sorted({seed for _, seed in found if all((fold, seed) in found for fold in folds)})
    first, *later = ([found[fold, seed][0] for seed in seeds] for fold in folds)
    repeats = [run for seed in seeds for run in found[folds[0], seed][1:]]
    return Standing(name, first, repeats=repeats, later_folds=later)


def _rank(standing: Standing, cell: Cell) -> float:
    found = standing.spread(cell.headline)
    return cell.metric().as_loss(found.mean) if found and math.isfinite(found.mean) else math.inf
