"""Writes reference.json: what ONNX Runtime makes of some texts, as sentence-transformers would run the default model.

Run it with onnxruntime and tokenizers 0.x installed, and the model's folder as its argument.
"""

import json
import sys
from pathlib import Path

import numpy as np
import onnxruntime
from tokenizers import Tokenizer

TEXTS = ["Graph neural networks", "Crème BRÛLÉE, 東京 & 🙂", "tea " * 140 + "coffee " * 114 + "taxes " * 50]

folder = Path(sys.argv[1])
config = json.loads((folder / "tokenizer.json").read_text()) | {"padding": None, "truncation": None}
tokenizer = Tokenizer.from_str(json.dumps(config))
session = onnxruntime.InferenceSession(folder / "model.onnx")
vectors = {}
for text in TEXTS:
    tokens = list(tokenizer.encode(text).ids)
    ids = np.array([tokens[:-1][:255] + tokens[-1:]], np.int64)
    feed = {"input_ids": ids, "attention_mask": np.ones_like(ids), "token_type_ids": np.zeros_like(ids)}
    mean = session.run(None, feed)[0][0].astype(float).mean(axis=0)
    vectors[text] = (mean / np.linalg.norm(mean))[:24].round(6).tolist()
Path(__file__).with_suffix(".json").write_text(json.dumps(vectors) + "\n")
