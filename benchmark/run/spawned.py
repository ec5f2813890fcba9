"""The `__main__` of the processes that a strategy spawns, which Python imports there first."""

import os
import pickle
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec, module_from_spec
from pathlib import Path

from benchmark.planning.code.snapshot import Snapshot

_VARIABLE = "IMTSBENCH_SPAWNED_CODE"


@contextmanager
def passing_on(snapshot: Snapshot) -> Iterator[None]:
    """Processes that are spawned within the block run this code, and not what is on disk."""
    spec = find_spec(__name__)
    assert spec is not None
    sys.modules["__main__"] = module_from_spec(spec)
    with tempfile.NamedTemporaryFile() as file:
        pickle.dump(snapshot.with_all_of_ours(), file)
        file.flush()
        os.environ[_VARIABLE] = file.name
        yield


if __name__ == "__mp_main__":
    pickle.loads(Path(os.environ[_VARIABLE]).read_bytes()).install()  # as written just above
