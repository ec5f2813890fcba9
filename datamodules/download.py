"""Downloading one file, with progress, retries, mirrors and a checksum."""

import time
from dataclasses import dataclass
from pathlib import Path
from typing import Literal
from urllib.parse import urlsplit

import pooch
import requests
from urllib3.exceptions import InvalidHeader, MaxRetryError
from urllib3.util import Retry

from datamodules.archives import is_html

ATTEMPTS = 3
BACKOFF_SECONDS = 0.5
TIMEOUT_SECONDS = (4, 60)  # to connect, and between bytes
LONGEST_WAIT_SECONDS = 120
Kind = Literal["passing", "unreachable", "lasting"]


@dataclass(frozen=True)
class Remote:
    """A file that can be downloaded."""

    name: str
    urls: tuple[str, ...]  # the publisher's, then mirrors
    checksum: str | None = None  # "sha256:..." or "md5:...", where the file is stable


class DownloadError(Exception):
    """No address gave the file. The message has each one's reason."""

    def __init__(self, reasons: str, kinds: set[Kind]) -> None:
        super().__init__(reasons)
        self.kinds = kinds


def download(remote: Remote, path: Path) -> None:
    """Write the file to `path` from the first address that serves it whole."""
    reasons, kinds = [], set()
    for url in remote.urls:
        if (failure := _try_address(url, remote.checksum, path)) is None:
            return
        kinds.add(failure[0])
        reasons.append(f"{urlsplit(url).netloc}: {failure[1]}")
    raise DownloadError("; ".join(reasons), kinds)


def _try_address(url: str, checksum: str | None, path: Path) -> tuple[Kind, str] | None:
    """How and why this address failed, or None if it did not."""
    asked = 0.0  # the seconds that the server wants us to wait
    for attempt in range(ATTEMPTS):
        time.sleep(max(BACKOFF_SECONDS * attempt, asked))
        try:
            pooch.HTTPDownloader(progressbar=True, timeout=TIMEOUT_SECONDS)(url, str(path), None)
        except requests.HTTPError as error:
            response = error.response
            status = 500 if response is None else response.status_code
            reason, asked = f"HTTP {status}", 0 if response is None else _retry_after(response)
            if status < 500 and status not in (408, 429) and not asked:
                return "lasting", reason
            if asked > LONGEST_WAIT_SECONDS:
                return "passing", f"{reason}, and it asks to wait {asked:.0f} s"
        except requests.RequestException as error:
            if error.args and isinstance(error.args[0], MaxRetryError):
                return "unreachable", "no connection"  # an offline user should hear so at once
            reason = "the transfer broke off"
        else:
            return ("lasting", fault) if (fault := _fault(path, checksum)) else None
    return "passing", reason


def _retry_after(response: requests.Response) -> float:
    try:
        return Retry().parse_retry_after(response.headers.get("Retry-After", "0"))
    except InvalidHeader:
        return 0


def _fault(path: Path, checksum: str | None) -> str | None:
    with path.open("rb") as file:
        start = file.read(512)
    if not start or is_html(start):
        return "it sent a web page or nothing instead of the file"
    if checksum is not None:
        algorithm, expected = checksum.split(":")
        if pooch.file_hash(str(path), algorithm) != expected:
            return f"the {algorithm} checksum is not the expected one"
    return None
