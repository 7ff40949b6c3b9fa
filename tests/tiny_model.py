"""A sentence model that only looks its tokens up, so that its answers are known exactly.

ONNX files are protocol buffers; the numbers below are the fields of onnx.proto.
"""

import json

import numpy as np

WORDS = ["?", "dog", "cat", "saw"]
VECTORS = np.random.default_rng(0).normal(size=(len(WORDS), 4)).astype("<f4")
PLACES = np.random.default_rng(1).normal(size=(128, 4)).astype("<f4")
_FLOAT, _INT64 = 1, 7


def model_files(*, has_positions=False, weights=None):
    """The bytes of each file, by name. `weights` names a file of its own for the word vectors."""
    inputs = ["input_ids", "attention_mask", *["position_ids"] * has_positions]
    nodes = [_node("Gather", ["vectors", "input_ids"], "words")]
    if has_positions:
        nodes.append(_node("Gather", ["places", "position_ids"], "offsets"))
        nodes.append(_node("Add", ["words", "offsets"], "sums"))
    graph = _message(
        *((1, node) for node in nodes),
        (2, "tiny"),
        (5, _tensor("vectors", VECTORS, weights)),
        (5, _tensor("places", PLACES, None)),
        *((11, _value(name, _INT64)) for name in inputs),
        (12, _value("sums" if has_positions else "words", _FLOAT)),
    )
    files = {
        "tokenizer.json": json.dumps(_tokenizer()).encode(),
        "onnx/model.onnx": _message((1, 8), (7, graph), (8, _message((2, 13)))),
    }
    return files | ({f"onnx/{weights}": VECTORS.tobytes()} if weights else {})


def _tokenizer():
    """It comes with padding and truncation of its own, as published ones do."""
    padding = {"strategy": {"Fixed": 8}, "direction": "Right", "pad_to_multiple_of": None}
    vocabulary = {word: number for number, word in enumerate(WORDS)}
    return dict.fromkeys(("normalizer", "post_processor", "decoder")) | {
        "version": "1.0",
        "added_tokens": [],
        "padding": padding | {"pad_id": 0, "pad_type_id": 0, "pad_token": "?"},
        "truncation": {"max_length": 8, "direction": "Right", "strategy": "OnlyFirst", "stride": 0},
        "pre_tokenizer": {"type": "Whitespace"},
        "model": {"type": "WordLevel", "vocab": vocabulary, "unk_token": "?"},
    }


def _node(operator, inputs, output):
    return _message(*((1, name) for name in inputs), (2, output), (4, operator))


def _value(name, kind):
    return _message((1, name), (2, _message((1, _message((1, kind))))))


def _tensor(name, values, file):
    fields = [*((1, size) for size in values.shape), (2, _FLOAT), (8, name)]
    if file is None:
        return _message(*fields, (9, values.tobytes()))
    entries = {"location": file, "offset": "0", "length": str(values.nbytes)}
    return _message(*fields, *((13, _message((1, k), (2, v))) for k, v in entries.items()), (14, 1))


def _message(*fields):
    encoded = b""
    for number, value in fields:
        if isinstance(value, int):
            encoded += _varint(number << 3) + _varint(value)
        else:
            content = value.encode() if isinstance(value, str) else value
            encoded += _varint(number << 3 | 2) + _varint(len(content)) + content
    return encoded


def _varint(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _varint(number >> 7)
