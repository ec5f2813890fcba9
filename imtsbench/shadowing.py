"""On import, a check that no folder of the user's hides one of our packages."""

from importlib.util import find_spec
from pathlib import Path

for package in ("benchmark", "datamodules", "lit_models"):
    spec = find_spec(package)
    if spec and spec.origin and Path(spec.origin).parents[1] != Path(__file__).parents[1]:
        raise ImportError(
            f"{spec.origin} hides imtsbench's own package `{package}`. Rename yours, say to "
            f"my_{package}. Or use the `imtsbench` command, or `python -P`, which keep the "
            "working folder off the import path."
        )
