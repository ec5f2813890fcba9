"""The files that a name stands for: one, or those of a folder, a glob or an archive.

They are read into memory and never extracted. A file's first bytes tell its packing.
"""

import glob
import io
import re
from collections.abc import Collection, Iterator
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import pandas as pd

from datamodules import archives
from datamodules.errors import InputError
from datamodules.registry import shown_name
from datamodules.table import limits
from datamodules.table.io.workbook import workbook_as_csv
from datamodules.table.sheet import listed

UNMEASURED_BYTES = 2**28  # beyond this, the files are measured before more of them is kept
_CHUNK = 2**24
_DEEPEST = 3  # layers of packing, as in a gzipped tar of gzipped files
_SUFFIXES = r"(\.([ctp]sv|txt|dat|tab|parquet|pq|xlsx|tsf|gz|bz2|xz|zst|zip|tar|tgz))+$"
_MEDS_SPLIT = r"(^|[/\\])metadata[/\\](subject|patient)_splits\.\w+$"


class Part(NamedTuple):
    """One file of a table, unpacked."""

    source: str  # its path, and then its path within an archive
    content: bytes


class Files(NamedTuple):
    """What one option names."""

    source: str
    parts: list[Part]
    frame: pd.DataFrame | None = None  # in place of any part
    own_split: Part | None = None  # of a MEDS folder
    notes: tuple[str, ...] = ()


def names_tables(name: str) -> bool:
    """Whether a name that no data set has is meant as a file, a folder or a glob."""
    return bool(Path(name).suffix) or Path(name).expanduser().exists() or _is_glob(name)


def stem(source: str) -> str:
    """A file's name without its folders and its format's suffixes."""
    return without_suffixes(re.split(r"[/\\]", source)[-1])


def without_suffixes(name: str) -> str:
    """`a/b` for `a/b.csv.gz`."""
    return re.sub(_SUFFIXES, "", name, flags=re.IGNORECASE)


def is_meds_split(source: str) -> bool:
    """Whether a file is where MEDS keeps a folder's split."""
    return re.search(_MEDS_SPLIT, source) is not None


def read_files(
    source: Path | str | pd.DataFrame, sheet: str | None = None, without: Collection[Path] = ()
) -> Files:
    """The files in the order of their names, but for those in `without`. Workbooks become CSV."""
    if isinstance(source, pd.DataFrame):
        return Files("The DataFrame", [], source)
    path = Path(source).expanduser()
    unpacker = _Unpacker(path, without)
    found = sorted(part for file in unpacker.files for part in unpacker.read(file))
    splits = [part for part in found if len(found) > 1 and is_meds_split(part.source)]
    parts = [
        Part(shown_name(name), workbook_as_csv(content, name, sheet))
        for name, content in (part for part in found if part not in splits)
    ]
    if not parts:
        raise InputError(f"{path}: there is no table there.")
    notes = []
    if len(parts) > 1 and (copies := len(parts) - len({part.content for part in parts})):
        notes.append(f"{copies:,} files are copies of others, and were read all the same.")
    if unpacker.skipped:
        notes.append(f"Skipped files that are no part of the table: {listed(unpacker.skipped)}.")
    name = parts[0].source if len(parts) == 1 else str(source)
    return Files(name, parts, None, splits[0] if len(splits) == 1 else None, tuple(notes))


def _is_glob(name: str) -> bool:
    return any(sign in name for sign in "*?[")


class _Unpacker:
    """Keeps count, so that the limits hold for all files together."""

    def __init__(self, path: Path, without: Collection[Path]) -> None:
        self.source, self.bytes, self.count, self.is_measured = str(path), 0, 0, False
        self.skipped: list[str] = []
        self.files = [path]
        if path.is_dir() or (_is_glob(str(path)) and not path.exists()):
            matches = [path] if path.is_dir() else map(Path, glob.glob(str(path), recursive=True))
            others = {each.expanduser().resolve() for each in without}
            files = sorted({file for match in matches for file in self._files_in(match)})
            self.files = [file for file in files if not others or file.resolve() not in others]

    def read(self, file: Path) -> Iterator[Part]:
        with archives.reading(str(file), advice=""):
            self._check_room(file.stat().st_size)
            yield from self._unpacked(str(file), file.read_bytes(), 0)

    def _files_in(self, path: Path) -> list[Path]:
        if not path.is_dir():
            return [path]
        names = [each.relative_to(path).as_posix() for each in path.rglob("*") if each.is_file()]
        return [path / name for name in self._tables(names)]

    def _unpacked(self, source: str, content: bytes, depth: int) -> Iterator[Part]:
        if depth > _DEEPEST:
            raise InputError(f"{source} is packed more than {_DEEPEST} times over. Unpack it.")
        if stream := archives.decompressing(io.BytesIO(content)):
            whole = io.BytesIO()
            while chunk := stream.read(_CHUNK):
                self._check_room(whole.tell() + len(chunk))
                whole.write(chunk)
            yield from self._unpacked(source, whole.getvalue(), depth + 1)
            return
        entries = {}
        if archives.begins_as_archive(content):
            entries = {entry.name: entry for entry in archives.entries(io.BytesIO(content))}
            self._check_room(sum(entry.size for entry in entries.values()))
        if entries and not {"xl/workbook.xml", "content.xml"} & entries.keys():  # a workbook's
            for name in self._tables(list(entries)):
                yield from self._unpacked(f"{source}/{name}", entries[name].read(), depth + 1)
            return
        self._check_room(len(content))
        self.bytes, self.count = self.bytes + len(content), self.count + 1
        limits.check_limit(self.source, self.count, limits.MOST_FILES, "files", "Give fewer.")
        yield Part(source, content)

    def _tables(self, names: list[str]) -> list[str]:
        """Of a folder's or an archive's files, those that hold the table."""
        names = [name for name in names if not re.search(r"(^|/)(\.[^./]|__MACOSX/)", name)]
        if len(names) == 1:
            return names
        # MEDS keeps its events under data/, beside metadata/ and perhaps labels.
        folders = {name: PurePosixPath(name).parts[:-1] for name in names}
        is_meds = {"data", "metadata"} <= {each for parts in folders.values() for each in parts}
        tables = [
            name
            for name in names
            if without_suffixes(name) != name
            and not re.match(r"readme|licen[cs]e|sha\d+sums", stem(name).lower())
            and ("data" in folders[name] or is_meds_split(name) or not is_meds)
        ]
        self.skipped += sorted(set(names) - set(tables))
        return tables

    def _check_room(self, more: int) -> None:
        self._check_size(self.bytes + more)
        if self.bytes + more > UNMEASURED_BYTES and not self.is_measured:
            self.is_measured, total = True, 0
            for size in (size for file in self.files for size in _sizes(file)):
                self._check_size(total := total + size)

    def _check_size(self, size: int) -> None:
        advice = "Give a part of it."
        limits.check_limit(self.source, size, limits.MOST_BYTES, "bytes or more", advice)


def _sizes(file: Path) -> Iterator[int]:
    """A file's size once unpacked, in pieces, of which none is kept."""
    with archives.reading(str(file), advice=""), file.open("rb") as raw:
        if stream := archives.decompressing(raw):
            yield from map(len, iter(lambda: stream.read(_CHUNK), b""))
        elif archives.begins_as_archive(raw.read(512)):
            yield from (entry.size for entry in archives.entries(raw))
        else:
            yield file.stat().st_size
