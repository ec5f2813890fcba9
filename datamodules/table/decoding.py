"""From a file's bytes to UTF-8 with plain line ends, whatever it was packed and saved with."""

import bz2
import codecs
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import Any

import pyarrow as pa

from datamodules.archives import marked_encoding, with_plain_line_ends
from datamodules.errors import InputError
from datamodules.table import limits

_CHUNK = 2**26
_DAMAGE = (EOFError, OSError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)


def unpacked(path: Path) -> bytes:
    """The file's content. Its first bytes tell the compression, whatever its name says."""
    try:
        with path.open("rb") as file:
            start = file.read(8)
        _check_size(path, path.stat().st_size)
        opener = next((o for magic, o in _OPENERS.items() if start.startswith(magic)), None)
        if opener is None:
            return path.read_bytes()
        chunks: list[bytes] = []
        with opener(path) as stream:
            while chunk := stream.read(_CHUNK):
                chunks.append(chunk)
                _check_size(path, sum(map(len, chunks)))
        return b"".join(chunks)
    except _DAMAGE as error:
        cause = getattr(error, "strerror", None) or f"it is truncated or damaged: {error}"
        raise InputError(f"{path}: cannot be read ({cause}).") from error


def as_utf8(content: bytes, source: str, encoding: str | None, warnings: list[str]) -> bytes:
    """The text in UTF-8 without a byte-order mark, with every line ending in LF."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise _workbook(source)
    if content.startswith(codecs.BOM_UTF8):
        content, encoding = content.removeprefix(codecs.BOM_UTF8), "utf-8"
    encoding = marked_encoding(content) or encoding or _unmarked_utf16(content)
    if encoding or not content.isascii():
        encoding = encoding or _guess(content, source, warnings)
        try:
            content = content.decode(encoding).encode()
        except UnicodeDecodeError as error:
            raise _undecodable(content, error, source, encoding) from error
        except (LookupError, UnicodeError) as error:
            raise InputError(f"data.encoding={encoding} is no known text encoding.") from error
    return with_plain_line_ends(content)


def _unmarked_utf16(content: bytes) -> str | None:
    start = content[:200]
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(start) / 4:
            return name
    return None


def _guess(content: bytes, source: str, warnings: list[str]) -> str:
    try:
        content.decode()
    except UnicodeDecodeError as error:
        # Western text has an accent here and there. Other scripts give runs of high bytes, and
        # a file that is UTF-8 in part is damaged.
        if re.search(rb"[\x80-\xff]{3}|[\xc2-\xdf][\x80-\xbf]|\x00", content):
            raise _undecodable(content, error, source, "UTF-8") from error
        warnings.append(
            "It is not UTF-8, and was read as Western European (cp1252). If names look wrong, "
            "set data.encoding."
        )
        return "cp1252"
    return "utf-8"


def _undecodable(content: bytes, error: UnicodeDecodeError, source: str, name: str) -> InputError:
    line = content.count(b"\n", 0, error.start) + 1
    return InputError(
        f"{source}, line {line}: the text is not {name}. Set data.encoding to the file's code "
        "page, such as cp1252, cp1251, gbk, cp932 or cp949, or save it as UTF-8."
    )


def _only_member(path: Path) -> Any:
    with zipfile.ZipFile(path) as archive:
        names = [item.filename for item in archive.infolist() if not item.is_dir()]
        if "xl/workbook.xml" in names or "content.xml" in names:
            raise _workbook(str(path))
        names = [name for name in names if not PurePosixPath(name).name.startswith(".")]
        if len(names) != 1:
            raise InputError(f"{path} holds {len(names)} files. Give an archive of one table.")
        _check_size(path, archive.getinfo(names[0]).file_size)
        return archive.open(names[0])


def _workbook(source: str) -> InputError:
    return InputError(f"{source} is a spreadsheet workbook. Save the sheet as CSV.")


def _check_size(path: Path, size: int) -> None:
    limits.check_limit(str(path), size, limits.MOST_BYTES, "bytes or more", "Give a part of it.")


_OPENERS: dict[bytes, Callable[[Path], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
    b"\x28\xb5\x2f\xfd": lambda path: pa.input_stream(path, compression="zstd"),
    b"PK\x03\x04": _only_member,
}
