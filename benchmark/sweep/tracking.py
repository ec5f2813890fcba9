"""Mirroring run folders to Weights & Biases.

The folder is the record. The mirror reads it from a thread of the sweep, never from a run's own
process, so a run that is killed is still closed in W&B and an outage never touches training.
Only settings, curves, pooled metrics and figures are sent: no private series, no log and no error
text.
"""

import logging
import os
import queue
import shlex
import shutil
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from filelock import FileLock, Timeout

from benchmark.analysis.leaderboard import leaderboards, summary_rows
from benchmark.store.cell import Cell
from benchmark.store.collection import Collection
from benchmark.store.results import Run, RunFolder
from datamodules.atomic import write_text

log = logging.getLogger(__name__)

Mode = Literal["online", "offline", "disabled"]
START_SECONDS, FINISH_SECONDS = 20, 60


@dataclass
class _Live:
    run: Any
    lock: FileLock
    epochs: int = 0


class Mirror:
    """One W&B run for each cell, grouped under the experiment's name.

    Args:
        out: The sweep's folder.
        group: The experiment's name.
        mode: By default `WANDB_MODE`; failing that online if the user is logged in.
        offline: Whether the network is out of bounds.
    """

    def __init__(self, out: Path, group: str, mode: Mode | None, offline: bool) -> None:
        self.out, self.group, self.offline = out, group, offline
        self.mode: str | None = mode or os.environ.get("WANDB_MODE")
        self.live: dict[RunFolder, _Live] = {}
        self.unsynced = False
        self.calls: queue.Queue[Callable[[], object] | None] = queue.Queue()
        self.thread = threading.Thread(target=self._serve, daemon=True)
        if self.mode != "disabled":
            self.thread.start()

    def started(self, cell: Cell, folder: RunFolder) -> None:
        """Begin to follow a folder's curve."""
        self.calls.put(lambda: self._open(cell, folder))

    def finished(self, run: Run) -> None:
        """Send the rest of a run and close it, unless that has been done before."""
        self.calls.put(lambda: self._complete(run))

    def table(self, collection: Collection) -> None:
        """Send the closing table, in a run of its own."""
        self.calls.put(lambda: self._send_table(summary_rows(leaderboards(collection))))

    def figures(self, folder: Path, captions: dict[Path, str]) -> None:
        """Send a report's images, in a run of its own that is kept in `folder`."""
        self.calls.put(lambda: self._send_figures(folder, captions))

    def close(self) -> None:
        """Wait for all that is still to be sent."""
        if self.thread.is_alive():
            self.calls.put(None)
            self.thread.join()
        if self.unsynced:
            out = shlex.quote(str(self.out))
            log.warning("W&B runs were kept offline. To upload: wandb sync %s/*/wandb/*run-2*", out)

    def _serve(self) -> None:
        with _tolerated():
            self._choose_mode()
        while True:
            try:
                call = self.calls.get(timeout=1)
            except queue.Empty:
                call = self._send_curves
            if call is None:
                break
            with _tolerated():
                call()
        for folder in list(self.live):  # the sweep was interrupted
            with _tolerated():
                self._finish(folder, exit_code=255)

    def _choose_mode(self) -> None:
        asked, self.mode = self.mode, "offline"
        if not self.offline and asked != "offline" and _logged_in():
            self.mode = "online"
            return
        os.environ["WANDB_ERROR_REPORTING"] = "false"
        if asked == "online":
            why = "the network is off" if self.offline else "you are not logged in (wandb login)"
            log.warning("W&B stays offline: %s.", why)

    def _init(self, folder: Path, **arguments: Any) -> Any:
        import wandb

        settings = wandb.Settings(
            silent=True,
            console="off",
            save_code=False,
            disable_git=True,
            x_disable_stats=True,  # they would be the sweep's process's, not the run's
            x_disable_meta=True,
            x_save_requirements=False,
            init_timeout=START_SECONDS,
            finish_timeout=FINISH_SECONDS,
            finish_timeout_raises=True,
        )
        folder.mkdir(parents=True, exist_ok=True)
        project = os.environ.get("WANDB_PROJECT", "imtsbench")
        shared: dict[str, Any] = {
            "project": project,
            "group": self.group,
            "dir": folder,
            "settings": settings,
        }
        shared |= {"reinit": "create_new", **arguments}
        if self.mode == "online":
            try:
                return wandb.init(mode="online", resume="allow", **shared)
            except Exception as error:
                log.warning("W&B did not answer (%s). Going on offline.", type(error).__name__)
                self.mode, shared["id"] = "offline", None  # the client holds on to a failed id
                shutil.rmtree(folder / "wandb", ignore_errors=True)
        self.unsynced = True
        return wandb.init(mode="offline", **shared)

    def _open(self, cell: Cell, folder: RunFolder) -> None:
        lock = FileLock(self.out / ".locks" / f"{folder.path.name}-wandb")
        try:
            lock.acquire(blocking=False)
        except Timeout:  # another sweep is mirroring it
            return
        # An earlier attempt's record is replaced, under the same id: one cell is one W&B run.
        shutil.rmtree(folder.path / "wandb", ignore_errors=True)
        id_file = folder.path / "wandb-id"
        settings = cell.settings
        config = settings.model_dump(exclude={"data_options", "model_options", "trainer", "trial"})
        config |= cell.model_dump(include={"simulated", "data_fingerprint", "model_source"})
        # W&B takes a dot in a key for nesting, and `data` and `model` are taken.
        config |= {key.replace(".", "/", 1): value for key, value in settings.options.items()}
        run = self._init(
            folder.path,
            id=id_file.read_text() if id_file.exists() else None,
            name=cell.label + " (simulated)" * cell.simulated,
            job_type="run",
            config=config,
            tags=["simulated"] * cell.simulated,
            notes=" ".join(cell.notes) or None,
        )
        write_text(id_file, run.id)
        run.define_metric("*", step_metric="epoch")
        self.live[folder] = _Live(run, lock)

    def _send_curves(self) -> None:
        for folder, live in self.live.items():
            for epoch in folder.curve()[live.epochs :]:
                live.run.log(epoch)
                live.epochs += 1

    def _complete(self, run: Run) -> None:
        result, folder = run
        marker = folder.path / "wandb" / "complete"
        if folder not in self.live and folder.result_file.exists() and not marker.exists():
            self._open(result.cell, folder)
        if folder in self.live:
            self._send_curves()
            row = result.model_dump(exclude={"cell", "error", "libraries", "metrics", "details"})
            self.live[folder].run.summary.update(row | result.metrics | result.details)
            self._finish(folder, exit_code=int(result.status != "done"), marker=marker)

    def _finish(self, folder: RunFolder, exit_code: int, marker: Path | None = None) -> None:
        live = self.live.pop(folder)
        try:
            live.run.finish(exit_code)
            if marker is not None and not exit_code:
                marker.touch()
        except TimeoutError:
            log.warning("W&B stopped answering. Going on offline.")
            self.mode, self.unsynced = "offline", True
        finally:
            live.lock.release()

    def _send_table(self, rows: list[dict[str, Any]]) -> None:
        import wandb

        if not rows:
            return
        columns: list[Any] = list(dict.fromkeys(key for row in rows for key in row))
        tags = ["simulated"] * any(row["simulated"] for row in rows)
        with self._init(self.out / "table", name=self.group, job_type="table", tags=tags) as run:
            cells = [[row.get(column) for column in columns] for row in rows]
            run.log({"leaderboard": wandb.Table(columns=columns, data=cells)})

    def _send_figures(self, folder: Path, captions: dict[Path, str]) -> None:
        import wandb

        if not captions:
            return
        with self._init(folder, name=self.group, job_type="report") as run:
            run.log({path.stem: wandb.Image(path, caption=text) for path, text in captions.items()})


def _logged_in() -> bool:
    """Whether credentials are at hand. Asking wandb to log in could prompt."""
    from requests.utils import get_netrc_auth

    if os.environ.get("WANDB_API_KEY") or os.environ.get("WANDB_IDENTITY_TOKEN_FILE"):
        return True
    import wandb

    settings = wandb.Settings()
    settings.update_from_system_settings()
    return get_netrc_auth(os.environ.get("WANDB_BASE_URL") or settings.base_url) is not None


@contextmanager
def _tolerated() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        log.warning("W&B logging failed, and the results are unaffected: %r", error)
