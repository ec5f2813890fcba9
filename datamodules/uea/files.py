"""Finding and reading a set's TRAIN and TEST files, in a folder or a zip."""

import glob
import re
from pathlib import Path, PurePosixPath

import numpy as np

from datamodules.archives import is_archive, member_names, members
from datamodules.arrays import Array, starts_of
from datamodules.cache import cached_arrays, content_key
from datamodules.download import Remote
from datamodules.errors import InputError
from datamodules.finding import Locator
from datamodules.formats import arff, cases, ts
from datamodules.formats.cases import Cases
from datamodules.samples import Spans, Track

FOLDER = "uea"
_SITES = (
    "https://timeseriesclassification.com/aeon-toolkit",
    "https://github.com/sktime/sktime-datasets/raw/main/TSC",
)
_PART = re.compile(r"(?P<set>.*?)_?(?P<part>TRAIN|TEST)\.(?P<format>ts|arff)(\.gz)?", re.IGNORECASE)


def find_set(locator: Locator, name: str) -> Path:
    """The set's folder, zip or TRAIN file, whatever the case of its name; else a download."""
    forms = (name, f"{name}.zip", f"{name}_TRAIN.*", f"*/{name}", f"*/{name}.zip")
    patterns = (re.sub("[A-Za-z]", lambda c: f"[{c[0]}{c[0].swapcase()}]", f) for f in forms)
    remote = Remote(f"{name}.zip", tuple(f"{site}/{name}.zip" for site in _SITES))
    return (locator.search(FOLDER, *patterns) or [locator.fetch(FOLDER, remote)])[0]


def read_set(path: Path, name: str | None) -> list[Cases]:
    """TRAIN and TEST, from a folder, an archive or either file; or else one unsplit file."""
    if not path.exists():
        raise InputError(f"{path}: no such file or folder.")
    if path.is_dir() or is_archive(path):
        entries = member_names(path)
    elif match := _PART.fullmatch(path.name):
        path, name = path.parent, match["set"]
        entries = [file.name for file in path.glob(f"{glob.escape(name)}*")]
        entries = [e for e in entries if f".{match['format']}".lower() in e.lower()]
    else:
        return [_read(path.parent, path.name)]
    train, test = (_read(path, entry) for entry in _pair(path, entries, name))
    widths = [part.series.track.values.shape[1] for part in (train, test)]
    if widths[0] != widths[1]:
        raise InputError(f"{path}: TRAIN has {widths[0]} channels and TEST has {widths[1]}.")
    if bool(train.classes) != bool(test.classes):
        raise InputError(f"{path}: one of TRAIN and TEST has classes and the other a target.")
    return [train, test]


def _pair(path: Path, entries: list[str], name: str | None) -> list[str]:
    """The set's TRAIN and TEST entries, as `.ts` where there is a choice."""
    found: dict[str, dict[str, str]] = {}
    for entry in sorted(entries, key=lambda entry: (".arff" in entry.lower(), len(entry))):
        if match := _PART.fullmatch(PurePosixPath(entry).name):
            found.setdefault(match["set"].lower(), {}).setdefault(match["part"].upper(), entry)
    if not found:
        raise InputError(f"{path} holds no NAME_TRAIN.ts or NAME_TRAIN.arff.")
    chosen = min(found, key=len) if name is None else name.lower()
    # A set comes with variants of itself, such as NAME_eq and NAMEDimension1.
    others = [s for s in found if not re.fullmatch(rf"{re.escape(chosen)}(_.+|dimension\d+)?", s)]
    if chosen not in found or (name is None and others):
        raise InputError(f"{path} holds {', '.join(sorted(found))}. Choose one with data.name.")
    for part, other in (("TRAIN", "TEST"), ("TEST", "TRAIN")):
        if part not in found[chosen]:
            raise InputError(f"{path} holds {found[chosen][other]} and no {part} file beside it.")
    return [found[chosen]["TRAIN"], found[chosen]["TEST"]]


def _read(place: Path, entry: str) -> Cases:
    file, base = place / entry if place.is_dir() else place, PurePosixPath(entry).name

    def parse() -> dict[str, Array]:
        for member in members(file, lambda name: name == base.removesuffix(".gz")):
            reader = arff if ".arff" in base.lower() else ts
            series, labels, classes, regular = reader.parse(member.content, member.source)
            rows = {"times": series.track.times, "values": series.track.values}
            facts = {"classes": np.array(classes, str), "regular": np.array(regular)}
            return rows | facts | {"length": series.length, "labels": labels}
        raise InputError(f"{file} is a hidden file. Rename it.")

    kept = cached_arrays(FOLDER, content_key([file], entry, cases.VERSION), parse)
    length = kept["length"]
    series = Spans(Track(kept["times"], kept["values"]), starts_of(length), length)
    return Cases(series, kept["labels"], tuple(kept["classes"].tolist()), bool(kept["regular"]))
