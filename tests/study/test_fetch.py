"""Downloads, against a server of our own on the loopback address."""

import hashlib
import io
import threading
import time
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from wilnet import WilnetError
from wilnet.study.jobs import fetch

CONTENT = b"graph [ ]\n" * 100
CHECKSUM = hashlib.sha256(CONTENT).hexdigest()


def archive_of(name):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr(name, CONTENT)
    return packed.getvalue()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path.lstrip("/")
        self.server.asked.append(name)
        if name == "slow":
            time.sleep(0.5)
        elif name.startswith("wait") and self.server.asked.count(name) < 2:
            self.send_response(429)
            self.send_header("Retry-After", name.removeprefix("wait"))
            self.end_headers()
        elif name == "absent" or (name == "busy" and self.server.asked.count(name) < 3):
            self.send_error(404 if name == "absent" else 503)
        else:
            bodies = {
                "edited": CONTENT + b"!",
                "zip": archive_of("any/folder/net.gml"),
                "other.zip": archive_of("x"),
            }
            body = bodies.get(name, CONTENT)
            self.send_response(200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body[:50] if name == "cut" else body)

    def log_message(self, *arguments):
        """Keep the test's output clean."""


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(fetch, "PAUSE", 0)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.asked = []
        threading.Thread(target=running.serve_forever, args=(0.01,)).start()
        yield running
        running.shutdown()


@pytest.fixture
def get(server, tmp_path):
    def get_from(*names):
        sources = [
            {"url": f"http://127.0.0.1:{server.server_port}/{name}"}
            | ({"member": "net.gml"} if "zip" in name else {})
            for name in names
        ]
        return fetch.fetch(
            "net.gml", CHECKSUM, sources, [tmp_path / "data"], tmp_path / "resources"
        )

    return get_from


@pytest.mark.parametrize(
    ("sources", "asked"),
    [
        (["good", "absent"], ["good"]),
        (["zip"], ["zip"]),
        (["busy"], ["busy"] * 3),
        (
            ["absent", "edited", "cut", "not-a-zip", "good"],
            ["absent", "edited", *["cut"] * 3, "not-a-zip", "good"],
        ),
    ],
)
def test_sources_are_tried_in_order(get, server, sources, asked):
    assert get(*sources).read_bytes() == CONTENT
    assert server.asked == asked


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("absent", "404"),
        ("cut", "cut short"),
        ("edited", "wrong checksum"),
        ("other.zip", "no member"),
        ("slow", "timed out"),
    ],
)
def test_a_failure_says_which_file_why_and_where(get, tmp_path, monkeypatch, source, cause):
    monkeypatch.setattr(fetch, "TIMEOUT", 0.1 if source == "slow" else 30)
    with pytest.raises(
        WilnetError, match=rf"(?s)get net.gml.*{cause}.*resources/downloads/net.gml"
    ):
        get(source)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("folder", ["data", "resources", "resources/downloads"])
def test_a_placed_file_is_used_unless_it_is_corrupt(get, server, tmp_path, folder):
    (tmp_path / folder).mkdir(parents=True)
    (placed := tmp_path / folder / "net.gml").write_bytes(CONTENT)
    assert (get("good"), server.asked) == (placed, [])
    placed.write_bytes(CONTENT[:-1])
    assert (get("good").read_bytes(), server.asked) == (CONTENT, ["good"])


def test_the_log_names_the_copy_that_was_used(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("WILNET_DATA_DIR", raising=False)
    (tmp_path / "resources").mkdir()
    (tmp_path / "resources/net.gml").write_bytes(CONTENT)
    fetch.run(download={}, data_dir="", file="net.gml")
    assert "resources/net.gml" in capsys.readouterr().err


def test_a_busy_server_is_left_alone_for_as_long_as_it_asks(get, server, monkeypatch):
    pauses = []
    monkeypatch.setattr(fetch, "time", SimpleNamespace(sleep=pauses.append))
    assert get("wait9999", "wait7").read_bytes() == CONTENT
    assert (pauses, server.asked) == ([7], ["wait9999", "wait7", "wait7"])


def test_a_file_in_a_linked_folder_is_not_downloaded_again(get, server, tmp_path):
    (tmp_path / "shared").mkdir()
    (tmp_path / "shared/net.gml").write_bytes(CONTENT)
    (tmp_path / "resources").mkdir()
    (tmp_path / "resources/downloads").symlink_to(tmp_path / "shared")
    (tmp_path / "shared/back").symlink_to(tmp_path / "resources")
    assert (get("good").read_bytes(), server.asked) == (CONTENT, [])
