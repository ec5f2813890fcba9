"""Reading files that may be gzipped, or inside a tar, a zip or a folder.

Members are read into memory and never extracted, so no archive can write anywhere.
"""

import bz2
import codecs
import gzip
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

from datamodules.errors import InputError

TAR_SUFFIXES = (".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tar.xz")
ARCHIVE_SUFFIXES = (*TAR_SUFFIXES, ".zip")
_DAMAGE = (EOFError, OSError, tarfile.TarError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)
_ZIP, _ZSTD = b"PK\x03\x04", b"\x28\xb5\x2f\xfd"
_OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_BYTE_ORDER_MARKS = {  # UTF-32's come first, since one of them begins with one of UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Member(NamedTuple):
    """One data file, decompressed."""

    name: str  # its path within the archive or folder, without any ".gz"
    source: str  # how to name it in an error
    content: bytes  # never empty; a byte-order mark has been turned into plain UTF-8, CRLF into LF


class Entry(NamedTuple):
    """A file in a zip or a tar, which has not been read yet."""

    name: str
    size: int
    read: Callable[[], bytes]


def members(path: Path, wanted: Callable[[str], bool] = lambda name: True) -> Iterator[Member]:
    """The text files at `path` whose base name, without any ".gz", is `wanted`."""
    with reading(str(path)):
        for name, source, read in _files(path):
            base = PurePosixPath(name).name.removesuffix(".gz")
            if not base.startswith(".") and wanted(base):
                yield Member(name.removesuffix(".gz"), source, _text(read(), source))


def member_names(path: Path) -> list[str]:
    """The paths of the files within an archive or a folder, without the hidden ones."""
    with reading(str(path)):
        return [name for name, _, _ in _files(path) if PurePosixPath(name).name[0] != "."]


def entries(file: IO[bytes]) -> Iterator[Entry]:
    """The files of a zip or a tar. Damage to a tar's structure shows after its last sound file."""
    file.seek(0)
    is_zip = file.read(len(_ZIP)) == _ZIP
    file.seek(0)
    if is_zip:
        archive = zipfile.ZipFile(file)
        for item in archive.infolist():
            if not item.is_dir():
                yield Entry(item.filename, item.file_size, partial(_unzipped, archive, item))
        return
    tar = tarfile.open(fileobj=file)  # noqa: SIM115 (the entries are read later)
    for entry in tar:
        if entry.isfile() and (stream := tar.extractfile(entry)):
            yield Entry(entry.name, entry.size, stream.read)
    # tarfile takes a cut or a damaged header for the end, and never reaches gzip's checksum.
    assert tar.fileobj is not None
    rest = tar.fileobj.read(-1)
    if len(rest) < tarfile.BLOCKSIZE or rest.strip(b"\0"):
        raise EOFError("the archive breaks off before its end")


def begins_as_archive(start: bytes) -> bool:
    """Whether a file that begins so is a zip or a plain tar."""
    return start.startswith(_ZIP) or start[257:263] in (b"ustar\0", b"ustar ")


def decompressing(file: IO[bytes]) -> Any:
    """A stream of what a file in gzip, bzip2, xz or zstd holds; None for any other file."""
    start = file.read(8)
    file.seek(0)
    if start.startswith(_ZSTD):
        import pyarrow  # it is slow to load, and few files need it

        return pyarrow.input_stream(file, compression="zstd")
    return next((opens(file) for magic, opens in _OPENERS.items() if start.startswith(magic)), None)


@contextmanager
def reading(source: str, advice: str = " Download it again.") -> Iterator[None]:
    """Turns the errors of a file that is absent, cut or damaged into a sentence that names it."""
    try:
        yield
    except _DAMAGE as error:
        if isinstance(error, OSError) and error.strerror:
            raise InputError(f"{source}: cannot be read ({error.strerror}).") from error
        cause = str(error).splitlines()[0]
        problem = f"{source}: the file is truncated or damaged ({cause}).{advice}"
        raise InputError(problem) from error


def is_archive(path: Path) -> bool:
    """Whether the name is that of a tar or a zip."""
    return path.name.lower().endswith(ARCHIVE_SUFFIXES)


def is_html(start: bytes) -> bool:
    """Whether a file that begins so is a web page."""
    return start[:512].lstrip().lower().startswith((b"<!doctype", b"<html", b"<head", b"<?xml"))


def marked_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, if a byte-order mark says so."""
    marked = (name for mark, name in _BYTE_ORDER_MARKS.items() if content.startswith(mark))
    return next(marked, None)


def with_plain_line_ends(content: bytes) -> bytes:
    """The text with LF for CRLF and for CR."""
    return content.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in content else content


def _files(path: Path) -> Iterator[tuple[str, str, Callable[[], bytes]]]:
    if path.is_dir():
        for file in sorted(path.rglob("*")):
            if file.is_file():
                yield file.relative_to(path).as_posix(), str(file), file.read_bytes
        return
    if not is_archive(path):
        yield path.name, str(path), path.read_bytes
        return
    with path.open("rb") as raw:
        _refuse_non_data(raw.read(512), str(path))
        for entry in entries(raw):
            yield entry.name, f"{path}:{entry.name}", entry.read


def _unzipped(archive: zipfile.ZipFile, item: zipfile.ZipInfo) -> bytes:
    try:
        return archive.read(item)
    except RuntimeError as error:  # it needs a password, or has an unknown compression
        raise zipfile.BadZipFile(error) from error


def _text(content: bytes, source: str) -> bytes:
    if content.startswith(b"\x1f\x8b"):
        with reading(source):
            content = gzip.decompress(content)
    if encoding := marked_encoding(content):
        content = content.decode(encoding, errors="replace").encode()
    content = with_plain_line_ends(content.removeprefix(codecs.BOM_UTF8))
    _refuse_non_data(content, source)
    return content


def _refuse_non_data(content: bytes, source: str) -> None:
    if not content or content.isspace():
        raise InputError(f"{source}, line 1: the file is empty. Download it again.")
    if is_html(content):
        raise InputError(f"{source}, line 1: this is a web page, not data. Download it again.")
