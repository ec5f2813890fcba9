"""Mirroring run folders to Weights & Biases.

The folder is the record. The mirror reads it from a thread of the sweep, never from a run's own
process, so a run that is killed is still closed in W&B and an outage never touches training.
Only settings, curves, pooled metrics and figures are sent: no private series, no log and no error
text.
"""

import logging
import netrc
import os
import queue
import secrets
import shlex
import shutil
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal
from urllib.parse import urlsplit

from filelock import FileLock, Timeout

from benchmark.analysis.leaderboard import leaderboards, summary_rows
from benchmark.store.cell import Cell
from benchmark.store.collection import Collection
from benchmark.store.results import Run, RunFolder
from datamodules.atomic import write_text

log = logging.getLogger(__name__)

Mode = Literal["online", "offline", "disabled"]
START_SECONDS, FINISH_SECONDS = 20, 60
# Texts and paths stay on the machine. The others go elsewhere in the run, or go flat.
NOT_IN_SUMMARY = {"error", "warnings", "loaded_late", "libraries", "cell", "metrics", "details"}
NOT_IN_SUMMARY |= {"counts", "command"}
FORMER_HOST = "api.wandb.ai"  # wandb still takes a login under this name for its own service


@dataclass
class _Live:
    run: Any
    lock: FileLock
    epochs: int  # how many have been sent


class Mirror:
    """One W&B run for each cell, grouped under the experiment's name.

    Args:
        out: The sweep's folder.
        group: The experiment's name, unless wandb's settings name a group.
        mode: By default that of wandb's settings. Online needs a login.
        offline: Whether the network is out of bounds.
    """

    def __init__(self, out: Path, group: str, mode: Mode | None, offline: bool) -> None:
        self.out, self.group, self.offline = out, group, offline
        self.mode: str | None = mode or os.environ.get("WANDB_MODE")
        self.settings: Any = None  # the user's, once the thread has loaded wandb
        self.live: dict[RunFolder, _Live] = {}
        self.kept_offline = False
        self.cut_off: list[str] = []  # the records of runs that began online and did not end so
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
        timed = [
            run.result.row() | {"command": None}
            for run in collection.runs
            if run.result.cell.timing
        ]
        self.calls.put(lambda: self._send_table(timed or summary_rows(leaderboards(collection))))

    def figures(self, folder: Path, captions: dict[Path, str]) -> None:
        """Send a report's images, in a run of its own that is kept in `folder`."""
        self.calls.put(lambda: self._send_figures(folder, captions))

    def close(self) -> None:
        """Wait for all that is still to be sent."""
        if self.thread.is_alive():
            self.calls.put(None)
            self.thread.join()
        records = [shlex.quote(record) for record in self.cut_off]
        if self.kept_offline:
            records.append(f"{shlex.quote(str(self.out))}/*/wandb/offline-run-*")
        if records:
            command = "wandb sync --include-online" if self.cut_off else "wandb sync"
            log.warning("W&B runs were kept offline. To upload: %s %s", command, " ".join(records))

    def _serve(self) -> None:
        with _tolerated():
            self._choose_mode()
        while self.settings is not None and self.mode != "disabled":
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
        self.settings = _user_settings()
        wanted = asked or self.settings.mode
        if wanted == "disabled":
            self.mode = "disabled"
        elif wanted not in ("offline", "dryrun") and not self.offline and _logged_in(self.settings):
            self.mode = "online"
        else:
            os.environ["WANDB_ERROR_REPORTING"] = "false"
            if asked == "online":
                why = (
                    "the network is off" if self.offline else "you are not logged in (wandb login)"
                )
                log.warning("W&B stays offline: %s.", why)

    def _init(
        self, folder: Path, run_id: str | None = None, simulated: bool = False, **arguments: Any
    ) -> Any:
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
        tags = [*(self.settings.run_tags or ())]
        arguments |= {
            "project": self.settings.project or "imtsbench",
            "group": self.settings.run_group or self.group,
            "tags": [*tags, "simulated"] if simulated else tags,
            "dir": folder,
            "settings": settings,
            "reinit": "create_new",
        }
        # Without an id of ours, every run would take that of WANDB_RUN_ID.
        # The server refuses the id of a run that was deleted there, so that gets a second try.
        for each in (
            [*filter(None, [run_id]), secrets.token_hex(6)] if self.mode == "online" else ()
        ):
            try:
                return wandb.init(id=each, mode="online", resume="allow", **arguments)
            except Exception as error:
                cause = " ".join(str(error).split())[:300] or type(error).__name__
                then = "Trying a new run" if each == run_id else "Going on offline"
                log.warning("W&B did not take the run: %s %s.", cause, then)
                shutil.rmtree(folder / "wandb", ignore_errors=True)
        if self.mode == "online" or run_id is None:  # the client holds on to an id that has failed
            self.mode, run_id = "offline", secrets.token_hex(6)
        self.kept_offline = True
        return wandb.init(id=run_id, mode="offline", **arguments)

    def _open(self, cell: Cell, folder: RunFolder) -> None:
        lock = FileLock(self.out / ".locks" / f"{folder.path.name}-wandb")
        try:
            lock.acquire(blocking=False)
        except Timeout:  # another sweep is mirroring it
            return
        # An earlier attempt's record is replaced, under the same id: one cell is one W&B run.
        shutil.rmtree(folder.path / "wandb", ignore_errors=True)
        id_file = folder.wandb_id
        settings = cell.settings
        config = settings.model_dump(exclude={"data_options", "model_options", "trainer", "trial"})
        config |= cell.model_dump(include={"simulated", "data_fingerprint", "model_source"})
        # W&B takes a dot in a key for nesting, and `data` and `model` are taken.
        config |= {key.replace(".", "/", 1): value for key, value in settings.options.items()}
        run = self._init(
            folder.path,
            id_file.read_text() if id_file.exists() else None,
            simulated=cell.simulated,
            name=f"{cell.label} (simulated)" if cell.simulated else cell.label,
            job_type="run",
            config=config,
            notes=" ".join(cell.notes) or None,
        )
        write_text(id_file, run.id)
        run.define_metric("*", step_metric="epoch")
        # A resumed run's summary has the last epoch that reached the server.
        last = run.summary.get("epoch", -1) if run.resumed else -1
        self.live[folder] = _Live(run, lock, epochs=int(last) + 1)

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
            row = result.model_dump(exclude=NOT_IN_SUMMARY)
            self.live[folder].run.summary.update(
                row | result.counts | result.metrics | result.details
            )
            self._finish(folder, exit_code=int(result.status != "done"), marker=marker)

    def _finish(self, folder: RunFolder, exit_code: int, marker: Path | None = None) -> None:
        live = self.live.pop(folder)
        try:
            if self._end(live.run, exit_code) and marker is not None and not exit_code:
                marker.touch()
        finally:
            live.lock.release()

    def _end(self, run: Any, exit_code: int = 0) -> bool:
        """Close a W&B run, and say whether all of it has arrived."""
        record = run.settings.sync_dir
        try:
            run.finish(exit_code)
        except TimeoutError:
            log.warning("W&B stopped answering. Going on offline.")
            self.mode = "offline"
            self.cut_off.append(record)
            return False
        return True

    def _send_table(self, rows: list[dict[str, Any]]) -> None:
        import wandb

        if not rows:
            return
        columns: list[Any] = list(dict.fromkeys(key for row in rows for key in row))
        cells = [[row.get(column) for column in columns] for row in rows]
        table = wandb.Table(columns=columns, data=cells)
        simulated = any(row["simulated"] for row in rows)
        run = self._init(self.out / "table", simulated=simulated, name=self.group, job_type="table")
        run.log({"leaderboard": table})
        self._end(run)

    def _send_figures(self, folder: Path, captions: dict[Path, str]) -> None:
        import wandb

        if not captions:
            return
        images = {path.stem: wandb.Image(path, caption=text) for path, text in captions.items()}
        run = self._init(folder, name=self.group, job_type="report")
        run.log(images)
        self._end(run)


def _user_settings() -> Any:
    """What wandb makes of its settings files, such as `wandb offline` writes, and its variables."""
    import wandb

    # `wandb.setup()` gives the same, but starts wandb's service before we know if it may report.
    settings = wandb.Settings(silent=True)
    settings.update_from_system_settings()
    settings.update_from_env_vars(dict(os.environ))
    return settings


def _logged_in(settings: Any) -> bool:
    """Whether wandb will find credentials. `wandb.login` would rewrite the user's settings."""
    import wandb

    if settings.api_key or settings.identity_token_file:
        return True
    hosts = [urlsplit(settings.base_url).netloc]  # with its port
    hosts += [FORMER_HOST] if settings.base_url == wandb.Settings().base_url else []
    try:
        logins = netrc.netrc(Path(os.environ.get("NETRC") or "~/.netrc").expanduser())
    except (OSError, netrc.NetrcParseError):
        return False
    return any(found and found[2] for found in map(logins.authenticators, hosts))


@contextmanager
def _tolerated() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        log.warning("W&B logging failed, and the results are unaffected: %r", error)
