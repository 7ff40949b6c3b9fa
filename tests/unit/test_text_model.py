"""Short texts, through a sentence model."""

import os
import subprocess
import sys
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

import networkx
import numpy as np
import pandas as pd
import pytest

import wilnet
from tests.helpers import read
from wilnet.options import TEXT_MODEL
from wilnet.readers.columns.sentences import SentenceModel, _downloaded

ANIMALS = "dog cat horse cow sheep goat rabbit tiger lion wolf bear fox deer pig monkey zebra"
TOOLS = "hammer saw drill wrench chisel pliers screwdriver shovel axe clamp ladder rake knife spade"
TEXTS = pd.Series([f"a small {word}" for word in f"{ANIMALS} {TOOLS}".split()], name="title")
TRUTH = pd.Series(["animal"] * 16 + ["tool"] * 14)
AS_TEXT = {"features": TEXTS, "feature_types": {"title": "text"}}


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
    assert "Embedded the texts of 'title', beside their words." in result.notes


def test_a_text_is_embedded_alike_in_any_company(folder):
    model, texts = SentenceModel(folder), ["a dog", "a very long story " * 200, "中文", "a puppy"]
    vectors = model.embed(texts)
    np.testing.assert_allclose(vectors[3], model.embed(texts[3:])[0], atol=1e-5)
    assert (vectors[1:] @ vectors[0]).argmax() == 2


def test_nothing_is_loaded_unless_it_is_asked_for_and_needed(monkeypatch):
    monkeypatch.setitem(sys.modules, "onnxruntime", None)
    graph = networkx.path_graph(30)
    assert "--text-model adds their meaning" in " ".join(read(graph, **AS_TEXT).notes)
    with pytest.warns(wilnet.WilnetWarning, match="--text-model has no effect"):
        read(graph, features=np.arange(30.0), text_model=True)
    with pytest.raises(wilnet.WilnetError, match=r"wilnet\[text\], and onnxruntime is missing"):
        read(graph, text_model=True, **AS_TEXT)


def test_a_wrong_folder_gets_a_clear_error(tmp_path, write):
    with pytest.raises(wilnet.WilnetError, match=r"must be a folder with tokenizer\.json"):
        SentenceModel(tmp_path)
    write("tokenizer.json", "{"), write("model.onnx", "")
    with pytest.raises(wilnet.WilnetError, match="cannot be run"):
        SentenceModel(tmp_path)


def test_a_failed_download_gets_a_clear_error_and_sends_no_text(tmp_path, write):
    asked = []

    class Refusing(BaseHTTPRequestHandler):
        def do_HEAD(self):
            asked.append(f"{self.path} {self.headers}")
            self.send_error(404)

        do_GET = do_POST = do_HEAD

    with HTTPServer(("127.0.0.1", 0), Refusing) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        place = {"HF_ENDPOINT": f"http://127.0.0.1:{server.server_port}", "HF_HOME": str(tmp_path)}
        TEXTS.to_csv(tmp_path / "texts.csv", index_label="id")
        edges = write("edges.csv", "".join(f"{i},{i + 1}\n" for i in range(29)))
        options = "--features=texts.csv", "--feature-types=title=text", "--text-model"
        run = subprocess.run(
            [sys.executable, "-m", "wilnet", "inspect", edges, *options],
            env={k: v for k, v in os.environ.items() if "CACHE" not in k} | place,
            cwd=tmp_path,
            capture_output=True,
            text=True,
            check=False,
        )
        server.shutdown()
    assert (run.returncode, "Traceback" in run.stderr) == (2, False)
    assert "Cannot download the text model" in run.stderr
    assert asked and "hammer" not in " ".join(asked)


def test_titles_that_repeat_are_embedded_too(folder):
    titles = pd.Series([*TEXTS[:12]] * 10, name="title")
    network = read(networkx.path_graph(120), features=titles, text_model=folder)
    assert (network.feature_facts[0]["type"], network.graph.features.shape[1]) == ("category", 396)
