"""The files that a name stands for: one, or those of a folder, a glob or an archive.

Archives are read in memory and never extracted. A file's first bytes tell its packing.
"""

import bz2
import glob
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import pyarrow as pa

from datamodules.errors import InputError
from datamodules.table import limits
from datamodules.table.sheet import listed

_CHUNK = 2**24
_DEEPEST = 3  # layers of packing, as in a gzipped tar of gzipped files
_DAMAGE = (EOFError, OSError, RuntimeError, zlib.error, lzma.LZMAError)
_BAD_ARCHIVE = (zipfile.BadZipFile, tarfile.TarError)
_SUFFIXES = r"(\.([ctp]sv|txt|dat|tab|parquet|pq|xlsx|tsf|gz|bz2|xz|zst|zip|tar|tgz))+$"
_OPENERS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
    b"\x28\xb5\x2f\xfd": lambda file: pa.input_stream(file, compression="zstd"),
}


class Part(NamedTuple):
    """One file of a table, unpacked."""

    source: str  # its path, and then its path within an archive
    content: bytes


def names_tables(name: str) -> bool:
    """Whether a name that no data set has is meant as a file, a folder or a glob."""
    return bool(Path(name).suffix) or Path(name).expanduser().exists() or _is_glob(name)


def stem(source: str) -> str:
    """A file's name without its folders and its format's suffixes."""
    return without_suffixes(re.split(r"[/\\]", source)[-1])


def without_suffixes(name: str) -> str:
    """`a/b` for `a/b.csv.gz`."""
    return re.sub(_SUFFIXES, "", name, flags=re.IGNORECASE)


def read_parts(path: Path, warnings: list[str], without: Collection[Path] = ()) -> list[Part]:
    """The table's files in the order of their names, leaving out those in `without`."""
    unpacker = _Unpacker(str(path))
    files = [path]
    if path.is_dir() or (_is_glob(str(path)) and not path.exists()):
        matches = [path] if path.is_dir() else map(Path, glob.glob(str(path), recursive=True))
        others = {each.expanduser().resolve() for each in without}
        files = [file for match in matches for file in unpacker.files_in(match)]
        files = [file for file in sorted(set(files)) if not others or file.resolve() not in others]
    parts = sorted(part for file in files for part in unpacker.read(file))
    if not parts:
        raise InputError(f"{path}: there is no table there.")
    if copies := len(parts) - len({part.content for part in parts}):
        warnings.append(f"{copies:,} files are copies of others, and were read all the same.")
    if unpacker.skipped:
        warnings.append(f"Skipped files that are no part of the table: {listed(unpacker.skipped)}.")
    return parts


def _is_glob(name: str) -> bool:
    return any(sign in name for sign in "*?[")


class _Unpacker:
    """Keeps count, so that the limits hold for all files together."""

    def __init__(self, source: str) -> None:
        self.source, self.bytes, self.files = source, 0, 0
        self.skipped: list[str] = []

    def files_in(self, path: Path) -> list[Path]:
        if not path.is_dir():
            return [path]
        names = [each.relative_to(path).as_posix() for each in path.rglob("*") if each.is_file()]
        return [path / name for name in self._tables(names)]

    def read(self, file: Path) -> Iterator[Part]:
        try:
            self._check_room(file.stat().st_size)
            yield from self._unpacked(str(file), file.read_bytes(), 0)
        except (*_DAMAGE, *_BAD_ARCHIVE) as error:
            cause = getattr(error, "strerror", None) or f"it is truncated or damaged: {error}"
            raise InputError(f"{file}: cannot be read ({cause}).") from error

    def _unpacked(self, source: str, content: bytes, depth: int) -> Iterator[Part]:
        if depth > _DEEPEST:
            raise InputError(f"{source} is packed more than {_DEEPEST} times over. Unpack it.")
        opener = next((o for magic, o in _OPENERS.items() if content.startswith(magic)), None)
        if opener:
            yield from self._unpacked(source, self._drained(opener(io.BytesIO(content))), depth + 1)
        elif (members := self._members(content)) is not None:
            for name in self._tables(list(members)):
                yield from self._unpacked(f"{source}/{name}", members[name](), depth + 1)
        else:
            self._check_room(len(content))
            self.bytes, self.files = self.bytes + len(content), self.files + 1
            limits.check_limit(self.source, self.files, limits.MOST_FILES, "files", "Give fewer.")
            yield Part(source, content)

    def _members(self, content: bytes) -> dict[str, Callable[[], bytes]] | None:
        """How to read each file of an archive. A workbook is a zip, and no archive."""

        def reader(size: int, read: Callable[[Any], Any], entry: Any) -> Callable[[], bytes]:
            sizes.append(size)
            return lambda: bytes(read(entry))

        sizes: list[int] = []
        if content.startswith(b"PK\x03\x04"):
            zipped = zipfile.ZipFile(io.BytesIO(content))
            items = [item for item in zipped.infolist() if not item.is_dir()]
            members = {item.filename: reader(item.file_size, zipped.read, item) for item in items}
        elif content[257:263] in (b"ustar\0", b"ustar "):
            tar = tarfile.TarFile(fileobj=io.BytesIO(content))
            entries = [entry for entry in tar if entry.isfile()]
            members = {e.name: reader(e.size, lambda e: _extracted(tar, e), e) for e in entries}
            if not content.endswith(bytes(tarfile.BLOCKSIZE)):  # a cut would pass for the end
                raise EOFError("the archive has no end marker")
        else:
            return None
        self._check_room(sum(sizes))
        return None if {"xl/workbook.xml", "content.xml"} & members.keys() else members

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
            and ("data" in folders[name] or not is_meds)
        ]
        self.skipped += sorted(set(names) - set(tables))
        return tables

    def _drained(self, stream: Any) -> bytes:
        chunks, size = [], 0
        with stream:
            while chunk := stream.read(_CHUNK):
                chunks.append(chunk)
                self._check_room(size := size + len(chunk))
        return b"".join(chunks)

    def _check_room(self, size: int) -> None:
        total, advice = self.bytes + size, "Give a part of it."
        limits.check_limit(self.source, total, limits.MOST_BYTES, "bytes or more", advice)


def _extracted(tar: tarfile.TarFile, entry: tarfile.TarInfo) -> bytes:
    stream = tar.extractfile(entry)
    assert stream is not None
    return stream.read()
