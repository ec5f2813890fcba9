import hashlib
import socket
from http.server import BaseHTTPRequestHandler
from types import SimpleNamespace

import pytest

from datamodules import download
from datamodules.download import Remote
from datamodules.errors import DataMissingError, InputError
from datamodules.finding import Locator
from tests.datamodules.loopback import serving

BODY = b"1,2,3\n" * 1000
CHECKSUM = f"sha256:{hashlib.sha256(BODY).hexdigest()}"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        first = self.server.asked.count(self.path) == 1
        status = {"/absent": 404, "/busy": 503 if first else 200, "/down": 500}.get(self.path, 200)
        status = 429 if self.path == "/wait/3600" or (first and "/wait/" in self.path) else status
        body = {"/page": b"<html>Sign in</html>", "/other": b"4,5,6\n"}.get(self.path, BODY)
        self.send_response(status)
        if status == 429:
            self.send_header("Retry-After", self.path.removeprefix("/wait/"))
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:100] if self.path == "/cut" and first else body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(empty_cache, monkeypatch):
    monkeypatch.setattr(download, "BACKOFF_SECONDS", 0)
    with serving(Handler) as running:
        running.asked = []
        yield running


def find(server, *paths, checksum=None, data_dir=None, offline=False):
    urls = tuple(server.address + path for path in paths)
    return Locator(data_dir, offline).find("set", Remote("file.csv", urls, checksum))[0]


def test_the_order_is_data_directory_then_cache_then_download(server, tmp_path, capsys):
    assert find(server, "/good", checksum=CHECKSUM, data_dir=tmp_path).read_bytes() == BODY
    assert "100%" in capsys.readouterr().err
    assert not (tmp_path / "set").exists()
    assert find(server, "/good", offline=True).read_bytes() == BODY
    (tmp_path / "set").mkdir()
    (tmp_path / "set" / "file.csv").write_text("mine")
    assert find(server, "/good", data_dir=tmp_path).read_text() == "mine"
    assert server.asked == ["/good"]


@pytest.mark.parametrize("path", ["/busy", "/cut"])
def test_a_passing_fault_is_retried(server, path):
    assert find(server, path).read_bytes() == BODY
    assert server.asked == [path, path]


def test_a_server_that_asks_for_a_pause_gets_it(server, monkeypatch):
    pauses = []
    monkeypatch.setattr(download, "time", SimpleNamespace(sleep=pauses.append))
    assert find(server, "/wait/7").read_bytes() == BODY
    assert pauses == [0, 7]


@pytest.mark.parametrize("path", ["/down", "/wait/3600"])
def test_a_passing_fault_is_not_missing_data_for_which_other_data_may_stand_in(server, path):
    with pytest.raises(InputError, match="try again") as raised:
        find(server, path)
    assert not isinstance(raised.value, DataMissingError)


def test_mirrors_are_tried_in_turn(server):
    paths = ["/absent", "/page", "/other", "/down", "/good"]
    assert find(server, *paths, checksum=CHECKSUM).read_bytes() == BODY
    assert server.asked == [*paths[:3], *["/down"] * 3, "/good"]


@pytest.mark.parametrize(
    ("path", "reason"), [("/absent", "HTTP 404"), ("/page", "web page"), ("/other", "checksum")]
)
def test_a_failed_download_says_why_and_caches_nothing(server, empty_cache, path, reason):
    with pytest.raises(DataMissingError, match=f"(?s)file.csv.*{reason}.*{path}.*put it in"):
        find(server, path, checksum=CHECKSUM)
    assert [each.name for each in empty_cache.rglob("*.csv")] == []


def test_no_connection_is_reported(empty_cache):
    with socket.socket() as deaf:  # bound and not listening
        deaf.bind(("127.0.0.1", 0))
        remote = Remote("file.csv", (f"http://127.0.0.1:{deaf.getsockname()[1]}/",))
        with pytest.raises(DataMissingError, match="no connection"):
            Locator(None, offline=False).find("set", remote)


def test_offline_asks_nobody(server):
    assert Locator.from_environment(None, offline=False).offline  # the tests set the variable
    with pytest.raises(DataMissingError, match="downloads are off"):
        find(server, "/good", offline=True)
    assert server.asked == []
