"""The tables of `imtsbench speed`: models by machines."""

from collections.abc import Iterator
from typing import NamedTuple

from benchmark.analysis.formats import TextTable, Unwrapped
from benchmark.analysis.statistics import grouped
from benchmark.analysis.style import UNKNOWN, Style
from benchmark.store.cell import SINGLE, precision_name
from benchmark.store.collection import Collection
from benchmark.store.machine import Machine, short_names
from benchmark.store.options import Options, format_options
from benchmark.store.results import Result
from datamodules.errors import unknown

TIMES = {"step_ms": "a training step", "predict_ms": "a prediction"}
BATCH, FULL_PRECISION, BUSY = "data.batch_size", "32-true", "!"


class Case(NamedTuple):
    """What was timed, on whichever machine."""

    model: str  # with what tells this variant of it from the others
    batch_size: int
    precision: str
    processes: int
    strategy: str

    def __str__(self) -> str:
        precision = "" if self.precision == FULL_PRECISION else f" {self.precision}"
        place = "" if self.strategy == SINGLE else f" {self.processes}×{self.strategy}"
        return f"{self.model}{precision}{place}, batch {self.batch_size}"


class SpeedBoard(NamedTuple):
    """The timings on one data set."""

    title: str
    results: dict[tuple[Case, Machine], Result]
    machines: dict[Machine, str]  # by their names, from the one that speed-ups count from
    repeats: int  # earlier timings of a case on the same machine, which are not shown

    @property
    def cases(self) -> list[Case]:
        return sorted({case for case, _ in self.results})

    def value(self, case: Case, machine: Machine, key: str) -> float | None:
        """One of a row's figures, if it was measured."""
        return getattr(self.results.get((case, machine)), key, None)

    def speed_up(self, case: Case, machine: Machine, key: str) -> float | None:
        """How many times as fast as the first machine."""
        first = next(iter(self.machines))
        return _ratio(self.value(case, first, key), self.value(case, machine, key))


def speed_boards(collection: Collection, style: Style) -> list[SpeedBoard]:
    """One for each data set. `style.against` names the machine that speed-ups count from."""
    timed = [run.result for run in collection.runs if run.result.cell.timing]
    names = short_names(result.machine for result in timed)
    if style.against and len(timed) == len(collection.runs) and style.against not in names.values():
        raise unknown("machine in --against:", style.against, names.values())
    order = sorted(names, key=lambda machine: names[machine] != style.against)
    boards = []
    timed.sort(key=lambda result: result.finished)
    for alike in grouped(timed, lambda result: result.cell.data_fingerprint):
        cell, results = alike[0].cell, {}
        for variants in grouped(alike, lambda result: result.cell.settings.model):
            for result, name in zip(variants, _variant_names(variants, style), strict=True):
                results[_case(result, name), result.machine] = result
        title = f"{style.name(cell.shown_data)} {cell.chosen.only('data').without(BATCH)}".strip()
        used = {machine for _, machine in results}
        machines = {machine: names[machine] for machine in order if machine in used}
        boards.append(
            SpeedBoard(
                title + (" (simulated)" if cell.simulated else ""),
                results,
                machines,
                len(alike) - len(results),
            )
        )
    return boards


def speed_tables(board: SpeedBoard) -> Iterator[TextTable]:
    """The times by machine, and then the throughput and memory of each row."""
    for key, what in TIMES.items():
        if cases := [case for case in board.cases if _has(board, case, key)]:
            yield _times(board, cases, key, what)
    yield _throughput(board)


def _variant_names(results: list[Result], style: Style) -> list[str]:
    """No two rows of one machine may share a name, so the code and the seed count too."""
    facts = [
        result.cell.identifying_options.without("data", "trainer.precision", "trainer.tf32")
        | {"source": result.cell.model_source, "seed": result.cell.settings.seed}
        for result in results
    ]
    apart = {key for own in facts for key in own if any(f.get(key) != own[key] for f in facts)}
    on_one_machine = grouped(results, lambda result: (_case(result, ""), result.machine))
    codes = [{each.cell.code for each in alike} for alike in on_one_machine]
    if any(len(each) > 1 for each in codes):
        facts = [own | {"source": r.cell.code} for own, r in zip(facts, results, strict=True)]
        apart.add("source")
    name = style.name(results[0].cell.settings.model)
    shown = (Options({k: v for k, v in own.items() if k in apart}).bare("model") for own in facts)
    return [f"{name} {format_options(own)}".strip() for own in shown]


def _case(result: Result, name: str) -> Case:
    settings = result.cell.settings
    precision = precision_name(settings.trainer) if settings.trainer else FULL_PRECISION
    processes = settings.devices * settings.nodes
    return Case(name, settings.options[BATCH], precision, processes, settings.strategy)


def _has(board: SpeedBoard, case: Case, key: str) -> bool:
    """Whether the case belongs in the table of this time. A floor takes no training step."""
    results = [result for (own, _), result in board.results.items() if own == case]
    return key != "step_ms" or any(result.cell.settings.trainer for result in results)


def _times(board: SpeedBoard, cases: list[Case], key: str, what: str) -> TextTable:
    first, *others = board.machines
    names = board.machines
    columns, rows = ["model"], [[str(case)] for case in cases]
    for machine, name in names.items():
        columns += [name] if machine == first else [name, "speed-up"]
        for row, case in zip(rows, cases, strict=True):
            row.append(_time(board.results.get((case, machine)), key))
            if machine != first:
                row.append(_formatted(board.speed_up(case, machine, key), "{:.2f}×"))
    notes = ["The median ± the distance from it within which nine rounds in ten lie."]
    if others:
        notes.append(f"Speed-ups are against {names[first]}; --against chooses another machine.")
    if board.repeats:
        notes.append(f"Left out: {board.repeats} earlier timing(s) of these rows.")
    if any(result.busy_host for result in board.results.values()):
        notes.append(f"{BUSY}: the host was busy, so this time is too long.")
    return TextTable(f"{board.title}: milliseconds of {what}", columns, rows, notes)


def _time(result: Result | None, key: str) -> str:
    if result is None:
        return UNKNOWN
    if result.status != "done":
        return "does not fit" if result.out_of_memory else "failed"
    median, spread = getattr(result, key), getattr(result, f"{key}_spread")
    digits = 0 if median >= 100 else 1 if median >= 10 else 2 if median >= 1 else 3
    return f"{median:,.{digits}f} ± {spread:,.{digits}f}{f' {BUSY}' if result.busy_host else ''}"


def _throughput(board: SpeedBoard) -> TextTable:
    rows, notes = [], []
    for case, machine in ((c, m) for c in board.cases for m in board.machines):
        if (result := board.results.get((case, machine))) is None:
            continue
        name = board.machines[machine]
        notes += [f"WARNING, {case} on {name}: {warning}" for warning in result.warnings]
        if result.failed:
            notes.append(Unwrapped(f"FAILED {case} on {name}: {result.error}"))
        if result.status != "done":
            continue
        figures = (result.samples_per_second, result.predictions_per_second, result.peak_memory_mb)
        efficiency = _formatted(_efficiency(board, case, machine), "{:.0%}")
        gain = _formatted(_precision_gain(board, case, machine), "{:.2f}×")
        rows.append(
            [str(case), name, *(_formatted(f, "{:,.0f}") for f in figures), efficiency, gain]
        )
    columns = ["model", "machine", "samples/s", "predictions/s", "peak MB", "efficiency", "gain"]
    notes.append(
        "Efficiency is a training step's speed-up over one device, for each device. Gain is its "
        f"speed-up over {FULL_PRECISION}. Peak memory is that of one process."
    )
    notes.append(f"Machines: {'; '.join(map(str, board.machines))}.")
    known = [at for at in range(len(columns)) if at < 2 or any(r[at] != UNKNOWN for r in rows)]
    columns, *rows = ([line[at] for at in known] for line in (columns, *rows))
    return TextTable(f"{board.title}: throughput and memory", columns, rows, notes, 2)


def _efficiency(board: SpeedBoard, case: Case, machine: Machine) -> float | None:
    """One device may have had the threads that several had to share."""
    if case.processes == 1:
        return None
    alone = case._replace(processes=1, strategy=SINGLE)
    alike = [each for each in board.machines if each._replace(threads=machine.threads) == machine]
    single = next(filter(None, (board.value(alone, m, "step_ms") for m in [machine, *alike])), None)
    speed_up = _ratio(single, board.value(case, machine, "step_ms"))
    return speed_up and speed_up / case.processes


def _precision_gain(board: SpeedBoard, case: Case, machine: Machine) -> float | None:
    if case.precision == FULL_PRECISION:
        return None
    full = board.value(case._replace(precision=FULL_PRECISION), machine, "step_ms")
    return _ratio(full, board.value(case, machine, "step_ms"))


def _ratio(one: float | None, other: float | None) -> float | None:
    return one / other if one and other else None


def _formatted(value: float | None, form: str) -> str:
    return UNKNOWN if value is None else form.format(value)
