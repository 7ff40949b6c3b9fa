"""Embed short texts with a sentence model. Only the model travels; the texts stay here."""

import json
import os
import re
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.notices import Notice
from wilnet.options import TEXT_MODEL
from wilnet.progress.stages import stage, step
from wilnet.system.threads import in_threads

_TOKENIZER, _NETWORKS = "tokenizer.json", ("onnx/model.onnx", "model.onnx")
_REVISIONS = {TEXT_MODEL: "751bff37182d3f1213fa05d7196b954e230abad9"}
# How ONNX names a file of weights beside the model: the key, the name's length, and the name.
_EXTERNAL_DATA = re.compile(rb"(?s)\n\x08location\x12(.)([\w.-]+)")
_CUT = {"max_length": 128, "direction": "Right", "strategy": "LongestFirst", "stride": 0}
_TOKENS_IN_A_BATCH = 512


class SentenceModel:
    """`model` is True for the default, a folder, or a name on Hugging Face."""

    def __init__(self, model: Any) -> None:
        # Both libraries read these once, as they start.
        os.environ.update(ORT_DISABLE_TELEMETRY="1", HF_HUB_DISABLE_TELEMETRY="1")
        try:
            import huggingface_hub  # noqa: F401
            import onnxruntime
            import tokenizers
        except ImportError as error:
            raise WilnetError(
                Notice("features.text_model_needs_extra", package=error.name)
            ) from None
        self.name = TEXT_MODEL if model is True else str(model)
        is_path = isinstance(model, os.PathLike) or self.name.startswith((".", "/", "~"))
        is_local = is_path or Path(self.name).exists()
        vocabulary, network = (_in_folder if is_local else _downloaded)(self.name)
        revision = "" if is_local else f" at revision {vocabulary.parent.name}"
        self.description = self.name + revision
        onnxruntime.disable_telemetry_events()  # for a host program that had started it already
        settings = onnxruntime.SessionOptions()
        settings.intra_op_num_threads, settings.log_severity_level = 1, 4  # batches are threaded
        try:
            # Versions 0 and 1 of tokenizers set these by different calls, but read the same JSON.
            layout = json.loads(vocabulary.read_bytes()) | {"padding": None, "truncation": _CUT}
            tokenizer = tokenizers.Tokenizer.from_str(json.dumps(layout))
            self._tokenizer = tokenizer.compile() if hasattr(tokenizer, "compile") else tokenizer
            self._session = onnxruntime.InferenceSession(
                network, settings, ["CPUExecutionProvider"]
            )
            self._embedded(np.array([self._tokenizer.encode("a test").ids]))
        except Exception as error:  # both libraries raise kinds of their own
            raise WilnetError(
                Notice(
                    "features.text_model_broken",
                    name=self.name,
                    cause=str(error).strip()[:200],
                    default=TEXT_MODEL,
                )
            ) from None

    def embed(self, texts: list[str]) -> Array:
        """Return rows of unit length. A batch has texts of one length, so none is padded."""
        stage(f"Embedding {len(texts):,} texts")
        tokens = [self._tokenizer.encode(text).ids for text in texts]
        lengths, done = np.array([len(each) for each in tokens]), count(1)
        batches = [
            batch
            for length in np.unique(lengths)
            for rows in [np.flatnonzero(lengths == length)]
            for batch in np.array_split(rows, rows.size * length // _TOKENS_IN_A_BATCH + 1)
        ]

        def work(rows: Array) -> Array:
            found = self._embedded(np.array([tokens[row] for row in rows]))
            step(f"{next(done) / len(batches):.0%}")
            return found

        return np.vstack(in_threads(work, batches))[np.argsort(np.concatenate(batches))]

    def _embedded(self, tokens: Array) -> Array:
        tokens = tokens.astype(np.int64)
        ones = np.ones_like(tokens)
        inputs = {"input_ids": tokens, "attention_mask": ones, "token_type_ids": 0 * ones}
        inputs["position_ids"] = ones.cumsum(axis=1) - 1
        wanted = {each.name: inputs[each.name] for each in self._session.get_inputs()}
        found = self._session.run(None, wanted)[0]
        found = found.mean(axis=1) if found.ndim == 3 else found
        return np.asarray(found / (np.linalg.norm(found, axis=1, keepdims=True) + 1e-12))


def _in_folder(name: str) -> tuple[Path, Path]:
    folder = Path(name).expanduser()
    networks = [folder / each for each in _NETWORKS if (folder / each).is_file()]
    if not networks or not (folder / _TOKENIZER).is_file():
        raise WilnetError(
            Notice(
                "features.text_model_incomplete",
                name=name,
                tokenizer=_TOKENIZER,
                networks=" or ".join(_NETWORKS),
            )
        )
    return folder / _TOKENIZER, networks[0]


def _downloaded(name: str) -> tuple[Path, Path]:
    """Once the files are in the cache, no connection is made."""
    from huggingface_hub import hf_hub_download, try_to_load_from_cache

    def fetch(file: str, revision: str | None) -> Path:
        if isinstance(cached := try_to_load_from_cache(name, file, revision=revision), str):
            return Path(cached)
        stage(f"Downloading {name}")
        return Path(hf_hub_download(name, file, revision=revision))

    try:
        vocabulary = fetch(_TOKENIZER, _REVISIONS.get(name))
        network = fetch(_NETWORKS[0], commit := vocabulary.parent.name)
        for file in {text[: ord(n)] for n, text in _EXTERNAL_DATA.findall(network.read_bytes())}:
            fetch(f"onnx/{file.decode()}", commit)
        return vocabulary, network
    except Exception as error:  # of the hub, its HTTP library or the disk
        raise WilnetError(
            Notice(
                "features.text_model_download",
                name=name,
                cause=type(error).__name__,
                tokenizer=_TOKENIZER,
                networks=_NETWORKS[0],
            )
        ) from None
