"""The progress display, on stderr: a bar on a terminal, and a line for each finished run."""

import time
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from benchmark.store.cell import Cell
from benchmark.store.results import Run, RunFolder

REFRESH_SECONDS = 0.5
UNTRAINED_COST = 0.02  # of a trained run's


class Display:
    """Counts a run's share of the work by its epochs, and the time left by the pace so far."""

    def __init__(self, cells: list[Cell]) -> None:
        self.console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
        text = TextColumn("{task.description}", markup=False)
        hidden = not self.console.is_terminal
        self.bar = Progress(BarColumn(), text, console=self.console, transient=True, disable=hidden)
        self.cells, self.ended, self.work_done = len(cells), 0, 0.0
        self.work = sum(map(_cost, cells))
        self.task = self.bar.add_task("", total=self.work)
        self.running: dict[RunFolder, Cell] = {}
        self.began = self.refreshed = time.monotonic()

    def started(self, cell: Cell, folder: RunFolder) -> None:
        self.running[folder] = cell

    def finished(self, run: Run) -> None:
        result, folder = run
        self.running.pop(folder, None)
        self.ended += 1
        self.work_done += _cost(result.cell)
        outcome = f"FAILED: {result.error} (see {folder.log})"
        if result.status == "done" and result.cell.timing:
            times = {"a step": result.step_ms, "a prediction": result.predict_ms}
            outcome = ", ".join(f"{what} in {ms:,.1f} ms" for what, ms in times.items() if ms)
        elif result.cell.timing and result.out_of_memory:
            outcome = "does not fit in memory"
        elif result.status == "done":
            metric = f"val_{result.cell.headline}"
            outcome = f"{metric} {result.metrics[metric]:.4f} in {result.train_seconds:.0f} s"
        left = f"; {self._remaining(self._progress()[0])}" if self.ended < self.cells else ""
        self.console.print(f"[{self.ended}/{self.cells}] {result.cell.label}: {outcome}{left}")

    def tick(self) -> None:
        if self.bar.disable or time.monotonic() - self.refreshed < REFRESH_SECONDS:
            return
        self.refreshed = time.monotonic()
        done, names = self._progress()
        description = f"{self.ended}/{self.cells} runs, {self._remaining(done)}  {', '.join(names)}"
        self.bar.update(self.task, completed=done, description=description)

    def _progress(self) -> tuple[float, list[str]]:
        done, names = self.work_done, []
        for folder, cell in self.running.items():
            epochs = len(folder.curve())
            done += _cost(cell) * epochs / cell.settings.trainer.get("max_epochs", 1)
            names.append(f"{cell.label} epoch {epochs}")
        return done, names

    def _remaining(self, done: float) -> str:
        if done < min(0.2, self.work / 10):
            return "estimating the time left"
        seconds = (time.monotonic() - self.began) * (self.work - done) / done
        return f"about {timedelta(seconds=round(seconds))} left"


def _cost(cell: Cell) -> float:
    return 1.0 if cell.settings.trainer else UNTRAINED_COST
