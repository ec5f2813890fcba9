"""Finding a data set's files: the data directory, then the cache, then a download."""

import gzip
import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from datamodules.archives import Member, reading
from datamodules.cache import cache_dir, cached_file
from datamodules.download import DownloadError, Remote, download
from datamodules.errors import DataMissingError, InputError

OFFLINE = "IMTSBENCH_OFFLINE"


class UnreachableError(DataMissingError):
    """There was no connection, which says nothing of whether the file is still to be had."""


@dataclass(frozen=True)
class Locator:
    """Where to look, and whether the network may be used. It never writes to `data_dir`."""

    data_dir: Path | None
    offline: bool

    @classmethod
    def from_environment(cls, data_dir: Path | str | None, offline: bool) -> "Locator":
        """Fill what was not given from `IMTSBENCH_DATA` and `IMTSBENCH_OFFLINE`."""
        folder = data_dir or os.environ.get("IMTSBENCH_DATA")
        path = Path(folder).expanduser().resolve() if folder else None
        return cls(path, offline or offline_by_environment())

    def folders(self, folder: str) -> list[Path]:
        """The places for one data set's files, in the order in which they are searched."""
        downloads = cache_dir() / "downloads" / folder
        return [downloads] if self.data_dir is None else [self.data_dir / folder, downloads]

    def search(self, folder: str, *patterns: str) -> list[Path]:
        """What the first pattern that matches anything finds. It never downloads."""
        for place in self.folders(folder):
            for pattern in patterns:
                found = sorted(path for path in place.glob(pattern) if path.name[0] != ".")
                if found := [path for path in found if path.suffix != ".lock"]:
                    return found
        return []

    def find(self, folder: str, remote: Remote, *patterns: str) -> list[Path]:
        """Like `search`, for the remote's name and then the patterns; failing that, download."""
        return self.search(folder, remote.name, *patterns) or [self.fetch(folder, remote)]

    def pinned(self, folder: str, remote: Remote, *patterns: str) -> Member:
        """A small file with the publisher's checksum. The very bytes that were checked are used."""
        path = self.find(folder, remote, *patterns)[0]
        with reading(str(path)):
            content = path.read_bytes()
            content = gzip.decompress(content) if path.suffix == ".gz" else content
        if f"sha256:{hashlib.sha256(content).hexdigest()}" != remote.checksum:
            raise InputError(
                f"{path} does not have the publisher's checksum. Get it again from {remote.urls[0]}"
            )
        return Member(remote.name, str(path), content)

    def fetch(self, folder: str, remote: Remote) -> Path:
        """Download into the cache, or say which file to put where."""
        reason = "downloads are off (--offline or IMTSBENCH_OFFLINE)"
        kind = DataMissingError
        if not self.offline:
            try:
                name = f"downloads/{folder}/{remote.name}"
                return cached_file(name, lambda path: download(remote, path))
            except DownloadError as error:
                reason = f"the download failed ({error})"
                if "passing" in error.kinds:  # so that no other data is used in its place
                    raise InputError(
                        f"{remote.name}: {reason}. That may pass, so try again. What has arrived "
                        f"is kept. Or get it from {remote.urls[0]} and put it in "
                        f"{self.folders(folder)[0]}."
                    ) from error
                kind = UnreachableError if "unreachable" in error.kinds else DataMissingError
        hint = "" if self.data_dir else f", or in DIR/{folder} with --data-dir DIR"
        raise kind(
            f"{remote.name} was not found, and {reason}.\n"
            f"Get it from {remote.urls[0]}\nand put it in {self.folders(folder)[0]}{hint}."
        )


def offline_by_environment() -> bool:
    """Whether `IMTSBENCH_OFFLINE` is set to anything but a word for no."""
    return os.environ.get(OFFLINE, "").lower() not in ("", "0", "false", "no")


@contextmanager
def offline_if(offline: bool) -> Iterator[None]:
    """Temporarily set `IMTSBENCH_OFFLINE`, which is how a model that downloads weights is told."""
    before = os.environ.get(OFFLINE, "")
    if offline:
        os.environ[OFFLINE] = "1"
    try:
        yield
    finally:
        if offline:
            os.environ[OFFLINE] = before
