"""Reading an offline W&B run back: protobuf records in LevelDB's log framing."""

import json
import struct
from types import SimpleNamespace

from wandb.proto.wandb_internal_pb2 import Record

BLOCK, HEADER = 32_768, 7
WHOLE, LAST = 1, 4  # the kinds of fragment that end a record


def records(path):
    content, at, pending = path.read_bytes(), HEADER, b""
    assert content.startswith(b":W&B")
    while at + HEADER <= len(content):
        if (left := -at % BLOCK) < HEADER:
            at += left
        _, length, kind = struct.unpack_from("<IHB", content, at)
        pending += content[at + HEADER : at + HEADER + length]
        at += HEADER + length
        if kind in (WHOLE, LAST):
            yield Record.FromString(pending)
            pending = b""


def read_run(path):
    run = SimpleNamespace(history=[], summary={}, exit_code=None)
    for record in records(path):
        if record.HasField("run"):
            run.header, run.config = record.run, _values(record.run.config.update)
        elif record.HasField("history"):
            run.history.append(_values(record.history.item))
        elif record.HasField("summary"):
            run.summary |= _values(record.summary.update)
        elif record.HasField("exit"):
            run.exit_code = record.exit.exit_code
    return run


def read_runs(folder):
    return [read_run(path) for path in sorted(folder.rglob("run-*.wandb"))]


def _values(items):
    return {item.key or ".".join(item.nested_key): json.loads(item.value_json) for item in items}
