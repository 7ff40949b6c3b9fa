"""Short texts, through a sentence model."""

import hashlib
import os
import subprocess
import sys
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import networkx
import numpy as np
import pandas as pd
import pytest

import wilnet
from tests.expected import Expected, raises_notice, warns_notice
from tests.helpers import read
from tests.real_data import ROOT
from tests.tiny_model import PLACES, VECTORS, WORDS, model_files
from wilnet.options import TEXT_MODEL
from wilnet.readers.columns.sentences import SentenceModel, _downloaded

ANIMALS = "dog cat horse cow sheep goat rabbit tiger lion wolf bear fox deer pig monkey zebra"
TOOLS = "hammer saw drill wrench chisel pliers screwdriver shovel axe clamp ladder rake knife spade"
TEXTS = pd.Series([f"a small {word}" for word in f"{ANIMALS} {TOOLS}".split()], name="title")
TRUTH = pd.Series(["animal"] * 16 + ["tool"] * 14)
AS_TEXT = {"features": TEXTS, "feature_types": {"title": "text"}}
PINNED, LATEST = "751bff37182d3f1213fa05d7196b954e230abad9", "1" * 40
EMBED = """
import sys
from wilnet.readers.columns.sentences import SentenceModel
model = SentenceModel(sys.argv[1])
print(model.description, model.embed(["dog cat"]).shape)
"""


class Hub(BaseHTTPRequestHandler):
    """Serves `server.files` as any model. As a proxy, it refuses all. Each request is recorded."""

    def do_HEAD(self):
        self.server.asked.append((self.path, str(self.headers)))
        revision, _, name = self.path.partition("/resolve/")[2].partition("/")
        body = self.server.files.get(name, b"")
        self.send_response(200 if body else 404)
        self.send_header("Content-Length", str(len(body)))
        self.send_header("ETag", hashlib.sha256(body).hexdigest())
        self.send_header("X-Repo-Commit", LATEST if revision == "main" else revision)
        self.end_headers()
        if self.command == "GET":
            self.wfile.write(body)

    do_GET = do_POST = do_CONNECT = do_HEAD

    def log_message(self, *arguments):
        """Keep the test's output clean."""


@pytest.fixture
def hub():
    with ThreadingHTTPServer(("127.0.0.1", 0), Hub) as server:
        server.asked, server.files = [], {}
        Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def python(hub, tmp_path):
    """Runs Python with an empty home, and with every address leading to `hub`.

    No other variable is passed on, as some, such as CI, may silence a library by themselves.
    """
    (tmp_path / "home").mkdir()
    address = f"http://127.0.0.1:{hub.server_port}"
    environment = {"PATH": os.environ["PATH"], "PYTHONPATH": str(ROOT / "workflow")}
    environment |= dict.fromkeys(("HF_ENDPOINT", "http_proxy", "https_proxy"), address)
    environment |= {"HOME": str(tmp_path / "home"), "no_proxy": "127.0.0.1"}
    return lambda *arguments: subprocess.run(
        [sys.executable, *arguments],
        env=environment,
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=False,
    )


def saved(folder, **features):
    for name, content in model_files(**features).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


@pytest.fixture(scope="module")
def folder():
    try:
        return _downloaded(TEXT_MODEL)[0].parent
    except wilnet.WilnetError as error:
        return (pytest.fail if os.environ.get("WILNET_REQUIRE_DATA") else pytest.skip)(str(error))


def test_meaning_tells_classes_whose_texts_share_no_word(folder):
    graph = networkx.random_regular_graph(3, 30, seed=0)
    result = wilnet.predict(graph, TRUTH[::2], text_model=True, **AS_TEXT)
    assert np.mean(result.labels.sort_index()[1::2] == TRUTH[1::2]) > 0.75
    assert Expected("features.embedded", name="title") in result.dataset.notes


def test_a_text_is_embedded_alike_in_any_company(folder):
    model, texts = SentenceModel(folder), ["a dog", "a very long story " * 200, "中文", "a puppy"]
    vectors = model.embed(texts)
    np.testing.assert_allclose(vectors[3], model.embed(texts[3:])[0], atol=1e-5)
    assert (vectors[1:] @ vectors[0]).argmax() == 2


def test_nothing_is_loaded_unless_it_is_asked_for_and_needed(monkeypatch):
    monkeypatch.setitem(sys.modules, "onnxruntime", None)
    graph = networkx.path_graph(30)
    assert Expected("features.words_only") in read(graph, **AS_TEXT).notes
    with warns_notice("features.text_model_idle"):
        read(graph, features=np.arange(30.0), text_model=True)
    with pytest.raises(wilnet.WilnetError, match=r"wilnet\[text\], and onnxruntime is missing"):
        read(graph, text_model=True, **AS_TEXT)


def test_a_wrong_folder_gets_a_clear_error(tmp_path, write):
    with raises_notice("features.text_model_incomplete", tokenizer="tokenizer.json"):
        SentenceModel(tmp_path)
    write("tokenizer.json", "{"), write("model.onnx", "")
    with raises_notice("features.text_model_broken"):
        SentenceModel(tmp_path)


@pytest.mark.parametrize("has_positions", [False, True])
@pytest.mark.parametrize("weights", [None, "model.onnx_data"])
def test_a_text_is_the_mean_of_its_first_128_tokens(tmp_path, has_positions, weights):
    model = SentenceModel(saved(tmp_path, has_positions=has_positions, weights=weights))
    texts = ["dog cat saw", "dog", "saw dog cat", "cat " * 127 + "saw " + "dog " * 50]
    for text, found in zip(texts, model.embed(texts), strict=True):
        tokens = [WORDS.index(word) for word in text.split()[:128]]
        mean = (VECTORS[tokens] + has_positions * PLACES[: len(tokens)]).mean(axis=0)
        np.testing.assert_allclose(found, mean / np.linalg.norm(mean), atol=1e-5)
    assert model.description == str(tmp_path)


def test_a_local_model_makes_no_connection_and_leaves_the_home_empty(python, hub, tmp_path):
    # ONNX Runtime writes a device id at once, and first tries to send it after nine seconds.
    run = python("-c", EMBED + "import time; time.sleep(11)", saved(tmp_path / "model"))
    assert run.returncode == 0, run.stderr
    assert (hub.asked, list((tmp_path / "home").iterdir())) == ([], [])


def test_a_runtime_that_the_host_has_started_reports_nothing_of_the_model(tmp_path, monkeypatch):
    SentenceModel(saved(tmp_path))
    runtime, calls = sys.modules["onnxruntime"], []
    start = runtime.InferenceSession
    monkeypatch.setattr(runtime, "disable_telemetry_events", lambda: calls.append("silence"))
    monkeypatch.setattr(runtime, "InferenceSession", lambda *a: calls.append("load") or start(*a))
    SentenceModel(tmp_path)
    assert calls == ["silence", "load"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "revision", "weights"),
    [
        (TEXT_MODEL, PINNED, None),
        ("some/model", LATEST, "model.onnx_data"),
        ("some/model", LATEST, "model.onnx.data"),
    ],
)
def test_one_revision_is_downloaded_once_and_nothing_else_is_asked(
    python, hub, name, revision, weights
):
    hub.files = model_files(weights=weights)
    first = python("-c", EMBED, name)
    assert first.stdout == f"{name} at revision {revision} (1, 4)\n", first.stderr
    needed = {f"/{name}/resolve/{revision}/{file}" for file in hub.files}
    lookup = {f"/{name}/resolve/main/tokenizer.json"} if revision == LATEST else set()
    assert {path for path, _ in hub.asked} <= needed | lookup
    hub.asked.clear()
    assert (python("-c", EMBED, name).stdout, hub.asked) == (first.stdout, [])


@pytest.mark.slow
def test_a_failed_download_gets_a_clear_error_and_sends_no_text(python, hub, tmp_path, write):
    TEXTS.to_csv(tmp_path / "texts.csv", index_label="id")
    edges = write("edges.csv", "".join(f"{i},{i + 1}\n" for i in range(29)))
    options = "--features=texts.csv", "--feature-types=title=text", "--text-model"
    run = python("-m", "wilnet", "inspect", edges, *options)
    assert (run.returncode, "Traceback" in run.stderr) == (2, False)
    assert "Cannot download the text model" in run.stderr
    assert hub.asked and "hammer" not in str(hub.asked)


def test_titles_that_repeat_are_embedded_too(folder):
    titles = pd.Series([*TEXTS[:12]] * 10, name="title")
    network = read(networkx.path_graph(120), features=titles, text_model=folder)
    assert (network.feature_facts[0]["type"], network.graph.features.shape[1]) == ("category", 396)
