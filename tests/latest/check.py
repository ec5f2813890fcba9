"""A short experiment, to a report and an offline W&B record. `make test-latest` runs it.

It runs outside the checkout, on the installed wheel, so it imports none of the other tests.
"""

import json
import os
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

from wandb_records import read_runs

import imtsbench

COMMAND = str(Path(sys.executable).with_name("imtsbench"))
os.environ |= {"WANDB_MODE": "offline", "WANDB_ERROR_REPORTING": "false"}


def run(line):
    ended = subprocess.run([COMMAND, *line.split()], capture_output=True, text=True)
    assert ended.returncode == 0 and "W&B logging failed" not in ended.stderr, ended.stderr
    return ended.stdout


assert "site-packages" in imtsbench.__file__, imtsbench.__file__
rows = [f"{n},2024-01-{day:02},{(n + day) % 7 + day / 8}" for n in range(6) for day in range(1, 29)]
Path("table.csv").write_text("\n".join(["id,date,y", *rows]))
models, short = "linear,gru-d,latte-realnvp,twoview", "--set trainer.max_epochs=2 --offline"
run(f"run --data table.csv --models {models} {short} --report --out out")
rows = json.loads(run("results out --format json"))
assert [row["status"] for row in rows] == ["done"] * 4, rows
assert "Learning curves" in Path("out/report.html").read_text()
for row in rows:
    (record,) = read_runs(Path("out", row["run"]))
    assert record.summary["mse"] == row["mse"] and record.exit_code == 0, row["run"]
assert run(f"predict out/{rows[0]['run']} table.csv").startswith("id,date,variable,prediction")
libraries = ("torch", "lightning", "wandb", "numpy", "pandas", "pyarrow", "pydantic")
print(f"Passed on Python {sys.version.split()[0]}:", *(f"{n} {version(n)}" for n in libraries))
