"""What a reader must know before comparing a table's rows."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from benchmark.analysis.leaderboard import Leaderboard
from benchmark.store.cell import precision_name
from benchmark.store.options import format_options
from benchmark.store.results import Result

_BUDGET: tuple[str, ...] = (
    "max_epochs",
    "max_steps",
    "max_time",
    "min_epochs",
    "patience",
    "limit_train_batches",
)
_BUDGET += ("val_check_interval",)


def caveats(board: Leaderboard) -> Iterator[str]:
    """A sentence for each way in which the rows were not treated alike, or went wrong."""
    named = [(each.name, result) for each in board.standings for result in each.results]
    trained = [(name, result) for name, result in named if result.cell.settings.trainer]
    yield from _differing("Budgets differ", trained, _budgets(result for _, result in trained))
    yield from _differing(
        "Precisions differ", trained, lambda r: precision_name(r.cell.settings.trainer)
    )
    own = [(name, result) for name, result in named if result.origin == "run"]
    yield from _differing("Versions of imtsbench differ", own, _release)
    yield from _differing("Versions of torch differ", own, lambda r: r.libraries.get("torch", "?"))
    for key in dict.fromkeys(key for _, result in named for key in result.cell.own_metrics):
        scored = [(name, result) for name, result in named if key in result.cell.own_metrics]
        if len(alike := _names_by(scored, partial(_definition, key))) > 1:
            groups = "; ".join(", ".join(names) for names in alike.values())
            yield f"WARNING: {key} cannot be compared, as its code or arguments differ: {groups}."
    yield from _origins([result for _, result in named])
    known = [(name, result) for name, result in named if result.origin in ("run", "reference")]
    if len(unread := _names_by(known, lambda result: " or ".join(result.cell.unread))) > 1:
        for kinds in filter(None, unread):
            names = ", ".join(unread[kinds])
            yield f"The {kinds} covariates are not used by {names}; the other models use them."
    yield from pretraining_caveats([board])
    for name, warning in dict.fromkeys(
        (n, each) for n, result in named for each in result.warnings
    ):
        yield f"WARNING, {name}: {warning}"
    if shared := dict.fromkeys(name for name, result in own if result.shared_device):
        yield f"The costs of {', '.join(shared)} were measured on a shared GPU."
    if busy := dict.fromkeys(name for name, result in own if result.busy_host):
        yield f"The times of {', '.join(busy)} were taken on a busy host, and are too long."
    if board.folds:
        yield from _on_folds(board)
    if board.older:
        yield (
            f"Left out: {board.older} older run(s), whose code or sources have changed. "
            "--older shows them."
        )


def _definition(key: str, result: Result) -> str:
    return result.cell.metric_definitions.get(key, key)


def pretraining_caveats(boards: Iterable[Leaderboard]) -> Iterator[str]:
    """A sentence for each model that had the data of some of these tables in its pretraining."""
    seen = defaultdict(set)
    for board in boards:
        for standing in (each for each in board.standings if each.seen_mark):
            seen[standing.name].add(board.cell.source)
    for name, sources in seen.items():
        data = ", ".join(sorted(sources))
        yield f"[seen]: {name} was pretrained on {data}, so it may have seen the test split."


def _on_folds(board: Leaderboard) -> Iterator[str]:
    yield "A seed is one pass over all the folds, and a cost is that of one fold."
    pooled = {result.run for each in board.standings for result in each.results}
    rows = (each for fold in board.folds for each in fold.standings)
    lacking = (
        f"{each.name} seed {result.cell.settings.seed}" if result.cell.seeded else each.name
        for each in rows
        for result in each.results
        if result.run not in pooled
    )
    if names := list(dict.fromkeys(lacking)):
        yield f"Left out for lack of some folds: {', '.join(names)}."


def _origins(results: list[Result]) -> Iterator[str]:
    if shipped := [result for result in results if result.origin == "reference"]:
        versions = dict.fromkeys(each.libraries.get("imtsbench", "?") for each in shipped)
        trainers = (each.cell.settings.trainer for each in shipped if each.cell.settings.trainer)
        budgets = dict.fromkeys(
            format_options({key: trainer[key] for key in _BUDGET[:3] if trainer.get(key)})
            for trainer in trainers
        )
        budget = f", with {' or '.join(budgets)}" if budgets else ""
        yield f"[ref]: the shipped reference, run by imtsbench {' and '.join(versions)}{budget}."
    if any(result.origin == "external" for result in results):
        yield "[external]: predicted elsewhere, so what it was given and its budget are unknown."
    if any(result.origin == "ensemble" for result in results):
        yield "[ensemble]: a mean of runs, weighted on validation. Its cost is theirs together."
    if any(result.origin == "evaluation" for result in results):
        yield "[evaluated]: a finished run's model, which was not trained again for this table."


def _differing(
    opening: str, named: list[tuple[str, Result]], fact: Callable[[Result], str]
) -> Iterator[str]:
    if len(names := _names_by(named, fact)) > 1:
        parts = (f"{value} for {', '.join(models)}" for value, models in names.items())
        yield f"{opening}: {'; '.join(parts)}."


def _names_by(
    named: list[tuple[str, Result]], fact: Callable[[Result], str]
) -> dict[str, list[str]]:
    names = defaultdict(list)
    for value, name in dict.fromkeys((fact(result), name) for name, result in named):
        names[value].append(name)
    return names


def _budgets(results: Iterable[Result]) -> Callable[[Result], str]:
    """Formats the options of the budget in which these results differ."""

    def budget(result: Result) -> dict[str, Any]:
        settings = result.cell.settings
        own = {key: settings.trainer.get(key) for key in _BUDGET}
        return own | {"batch_size": settings.data_options.get("batch_size")}

    budgets = list(map(budget, results))
    apart = {key for each in budgets for key in each if each[key] != budgets[0][key]}
    return lambda result: format_options({k: v for k, v in budget(result).items() if k in apart})


def _release(result: Result) -> str:
    """With a digest, since a checkout's code changes while its version does not."""
    version, harness = result.libraries.get("imtsbench", "?"), result.cell.harness
    return f"{version}+{harness[:6]}" if harness else version
