"""Writes tiny_reference.json. Run it with the packages of crates/bench/python/requirements/encoders.txt."""

import json
import tempfile
from pathlib import Path

import numpy as np
import tiny_models
from pylate.models import ColBERT
from sentence_transformers import SentenceTransformer
from transformers import AutoConfig, AutoImageProcessor, AutoModel


def unit(vectors):
    vectors = np.asarray(vectors, float)
    return (vectors / np.linalg.norm(vectors, axis=1, keepdims=True)).round(5).tolist()


def outputs(name, folder):
    if "preprocessor_config.json" in tiny_models.MODELS[name]:
        pixels = AutoImageProcessor.from_pretrained(folder, use_fast=False)(tiny_models.pictures(), return_tensors="pt")
        return {"documents": unit(AutoModel.from_pretrained(folder)(**pixels).last_hidden_state[:, 0].detach().numpy())}
    if name not in ("stanford", "pylate"):
        return {"documents": unit(SentenceTransformer(folder).encode(tiny_models.TEXTS))}
    model = ColBERT(folder)
    roles = {"documents": False, "queries": True}
    return {key: unit(np.concatenate(model.encode(tiny_models.TEXTS, is_query=it))) for key, it in roles.items()}


lines = []
for name in tiny_models.MODELS:
    with tempfile.TemporaryDirectory() as folder:
        tiny_models.write_settings(name, Path(folder))
        state = AutoModel.from_config(AutoConfig.from_pretrained(folder)).state_dict()
        shapes = {tensor: list(values.shape) for tensor, values in state.items()}
        tiny_models.write_weights(name, Path(folder), shapes)
        lines.append(
            f"{json.dumps(name)}:{json.dumps({'shapes': shapes} | outputs(name, folder), separators=(',', ':'))}"
        )
tiny_models.REFERENCE.write_text("{\n" + ",\n".join(lines) + "\n}\n")
