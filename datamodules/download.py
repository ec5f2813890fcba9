"""Downloading one file, with progress, retries, mirrors and a checksum."""

import time
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import pooch
import requests
from urllib3.exceptions import MaxRetryError

from datamodules.archives import is_html

ATTEMPTS = 3
BACKOFF_SECONDS = 0.5
TIMEOUT_SECONDS = (4, 60)  # to connect, and between bytes


@dataclass(frozen=True)
class Remote:
    """A file that can be downloaded."""

    name: str
    urls: tuple[str, ...]  # the publisher's, then mirrors
    checksum: str | None = None  # "sha256:..." or "md5:...", where the file is stable


class DownloadError(Exception):
    """No address gave the file. The message has each one's reason."""


def download(remote: Remote, path: Path) -> None:
    """Write the file to `path` from the first address that serves it whole."""
    reasons = []
    for url in remote.urls:
        reason = _try_address(url, remote.checksum, path)
        if reason is None:
            return
        reasons.append(f"{urlsplit(url).netloc}: {reason}")
    raise DownloadError("; ".join(reasons))


def _try_address(url: str, checksum: str | None, path: Path) -> str | None:
    """Why this address failed, or None if it did not."""
    for attempt in range(ATTEMPTS):
        time.sleep(BACKOFF_SECONDS * attempt)
        try:
            pooch.HTTPDownloader(progressbar=True, timeout=TIMEOUT_SECONDS)(url, str(path), None)
        except requests.HTTPError as error:
            status = 500 if error.response is None else error.response.status_code
            reason = f"HTTP {status}"
            if status < 500 and status != 429:
                break
        except requests.RequestException as error:
            if error.args and isinstance(error.args[0], MaxRetryError):
                return "no connection"  # not retried: an offline user should hear so at once
            reason = "the transfer broke off"
        else:
            return _fault(path, checksum)
    return reason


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
