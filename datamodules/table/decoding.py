"""From a file's bytes to UTF-8 with plain line ends, whatever it was saved with."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress

from datamodules.archives import marked_encoding, with_plain_line_ends
from datamodules.errors import InputError


def as_utf8(content: bytes, source: str, encoding: str | None, warnings: list[str]) -> bytes:
    """The text in UTF-8 without a byte-order mark, with every line ending in LF."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source} is a workbook in an old format. Save it as .xlsx or CSV.")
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


def rows_of(content: bytes, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row's first line and its cells. It is slow, so it serves the header and errors only."""
    lines = map(bytes.decode, io.BytesIO(content))
    reader, line = csv.reader(lines, delimiter=separator, skipinitialspace=True), 1
    with suppress(csv.Error):
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1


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
