"""The references. Each gives a function from items to their vectors, for one size of batch."""

from collections.abc import Callable
from typing import Any

import numpy as np
import onnxruntime
import torch
from huggingface_hub import hf_hub_download
from PIL import Image
from pylate.models import ColBERT
from sentence_transformers import SentenceTransformer
from tokenizers import Tokenizer
from transformers import AutoImageProcessor, AutoModel

Encode = Callable[[list[str], int], Any]
DEFAULT_MODEL_LIMIT = 256


def by_onnx_runtime(model: str, threads: int) -> Encode:
    tokenizer = Tokenizer.from_file(hf_hub_download(model, "tokenizer.json"))
    tokenizer.no_padding()
    tokenizer.enable_truncation(DEFAULT_MODEL_LIMIT)
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = threads
    session = onnxruntime.InferenceSession(hf_hub_download(model, "onnx/model.onnx"), options)

    def encode(texts: list[str], batch: int) -> Any:  # noqa: ANN401
        tokens = [tokenizer.encode(text).ids for text in texts]
        order = np.argsort([len(ids) for ids in tokens])
        sums = []
        for start in range(0, len(texts), batch):
            rows = [tokens[at] for at in order[start : start + batch]]
            ids = np.array([row + [0] * (len(rows[-1]) - len(row)) for row in rows])
            mask = (ids != 0).astype(np.int64)
            states = session.run(None, {"input_ids": ids, "attention_mask": mask, "token_type_ids": 0 * ids})[0]
            sums.append(np.einsum("btd,bt->bd", states, mask.astype(np.float32)))
        return np.concatenate(sums)[np.argsort(order)]

    return encode


def by_pylate(model: str, threads: int, *, is_query: bool = False) -> Encode:
    torch.set_num_threads(threads)
    colbert = ColBERT(model, device="cpu")
    return lambda texts, batch: np.concatenate(colbert.encode(texts, batch_size=batch, is_query=is_query))


def by_sentence_transformers(model: str, threads: int) -> Encode:
    torch.set_num_threads(threads)
    encoder = SentenceTransformer(model, device="cpu")
    return lambda texts, batch: encoder.encode(texts, batch_size=batch)


def by_transformers(model: str, threads: int) -> Encode:
    torch.set_num_threads(threads)
    processor, network = AutoImageProcessor.from_pretrained(model), AutoModel.from_pretrained(model)

    def encode(files: list[str], batch: int) -> Any:  # noqa: ANN401
        parts = []
        for start in range(0, len(files), batch):
            pictures = [Image.open(file).convert("RGB") for file in files[start : start + batch]]
            with torch.inference_mode():
                parts.append(network(**processor(pictures, return_tensors="pt")).last_hidden_state[:, 0].numpy())
        return np.concatenate(parts)

    return encode
