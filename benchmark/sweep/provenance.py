"""Where a run came from: the command, and the commit of the user's code."""

import subprocess
from functools import lru_cache
from pathlib import Path
from typing import Any

from benchmark.store.cell import Cell
from benchmark.sweep.job import Job


def provenance(cell: Cell, job: Job) -> dict[str, Any]:
    """The fields of a result that say so. Without code of the user's, the working folder counts."""
    sources = list(cell.snapshot.users.values()) if cell.snapshot else []
    commit, is_clean = _git_state(sources[0].path.parent if sources else job.folder, job.started)
    return {"command": job.command, "git_commit": commit, "git_clean": is_clean}


@lru_cache(maxsize=32)
def _git_state(folder: Path, sweep_began: float) -> tuple[str | None, bool | None]:
    """Asked once for each sweep. Untracked files do not count, since results are among them."""

    def git(*arguments: str) -> str:
        command = ["git", "--no-optional-locks", "-C", str(folder), *arguments]
        return subprocess.run(
            command, capture_output=True, text=True, check=True, timeout=20
        ).stdout

    try:
        return git("rev-parse", "HEAD").strip(), not git("status", "--porcelain", "-uno")
    except (OSError, subprocess.SubprocessError):
        return None, None
