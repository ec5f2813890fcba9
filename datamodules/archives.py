"""Reading files that may be gzipped, or inside a tar, a zip or a folder.

Members are read into memory and never extracted, so no archive can write anywhere.
"""

import codecs
import gzip
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from datamodules.errors import InputError

TAR_SUFFIXES = (".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tar.xz")
ARCHIVE_SUFFIXES = (*TAR_SUFFIXES, ".zip")
_DAMAGE = (EOFError, OSError, tarfile.TarError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)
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


def members(path: Path, wanted: Callable[[str], bool] = lambda name: True) -> Iterator[Member]:
    """The text files at `path` whose base name, without any ".gz", is `wanted`."""
    try:
        for name, source, read in _entries(path):
            base = PurePosixPath(name).name.removesuffix(".gz")
            if not base.startswith(".") and wanted(base):
                yield Member(name.removesuffix(".gz"), source, _text(read(), source))
    except _DAMAGE as error:
        raise _damaged(str(path), error) from error


def member_names(path: Path) -> list[str]:
    """The paths of the files within an archive or a folder, without the hidden ones."""
    try:
        return [name for name, _, _ in _entries(path) if PurePosixPath(name).name[0] != "."]
    except _DAMAGE as error:
        raise _damaged(str(path), error) from error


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


def _entries(path: Path) -> Iterator[tuple[str, str, Callable[[], bytes]]]:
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
    if zipfile.is_zipfile(path) or path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as archive:
            for item in archive.infolist():
                if not item.is_dir():
                    yield item.filename, f"{path}:{item.filename}", archive.open(item).read
        return
    with tarfile.open(path) as tar:
        for entry in tar:
            if entry.isfile() and (stream := tar.extractfile(entry)):
                yield entry.name, f"{path}:{entry.name}", stream.read
        # tarfile takes a cut between members for the end, and never reaches gzip's checksum.
        assert tar.fileobj is not None
        if len(tar.fileobj.read(-1)) < tarfile.BLOCKSIZE:
            raise EOFError("the archive has no end marker")


def _text(content: bytes, source: str) -> bytes:
    if content.startswith(b"\x1f\x8b"):
        try:
            content = gzip.decompress(content)
        except _DAMAGE as error:
            raise _damaged(source, error) from error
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


def _damaged(source: str, error: Exception) -> InputError:
    if isinstance(error, OSError) and error.strerror:
        return InputError(f"{source}: cannot be read ({error.strerror}).")
    cause = str(error).splitlines()[0]
    return InputError(f"{source}: the file is truncated or damaged ({cause}). Download it again.")
