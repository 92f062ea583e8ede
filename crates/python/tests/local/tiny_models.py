"""Tiny models with seeded weights. `tiny_reference.py` writes down what the reference libraries make of them."""

import json
import string
import zlib
from pathlib import Path

import numpy as np
from PIL import Image
from safetensors.numpy import save_file

REFERENCE = Path(__file__).with_name("tiny_reference.json")
SPECIAL = ["[CLS]", "[PAD]", "[SEP]", "[UNK]", "[MASK]", "[unused0]", "[unused1]", "[Q] ", "[D] "]
VOCABULARY = [*SPECIAL, *".,!?#", *string.ascii_lowercase, *(f"##{it}" for it in string.ascii_lowercase), "tea", "milk"]
TEXTS = ["Tea, with milk!", "tea " * 3 + "and then a much longer text; it goes on well past every limit."]
_SIZES = {"hidden_size": 16, "num_attention_heads": 2, "num_hidden_layers": 2, "intermediate_size": 24}
_TEXT = _SIZES | {"vocab_size": len(VOCABULARY), "max_position_embeddings": 66, "pad_token_id": 1}
_MEAN = {
    "modules.json": [
        {"idx": 0, "name": "0", "path": "", "type": "sentence_transformers.models.Transformer"},
        {"idx": 1, "name": "1", "path": "1_Pooling", "type": "sentence_transformers.models.Pooling"},
    ],
    "1_Pooling/config.json": {"word_embedding_dimension": 16, "pooling_mode_mean_tokens": True},
    "sentence_bert_config.json": {"max_seq_length": 40},
}
_BIT = {
    "image_processor_type": "BitImageProcessor",
    "size": {"shortest_edge": 32},
    "do_center_crop": True,
    "crop_size": {"height": 28, "width": 28},
    "resample": 3,
    "image_mean": [0.485, 0.456, 0.406],
    "image_std": [0.229, 0.224, 0.225],
}
_DINOV2 = _SIZES | {"model_type": "dinov2", "image_size": 49, "patch_size": 7}
# The files of each, beside its tokenizer and its weights.
MODELS = {
    "bert": _MEAN | {"config.json": _TEXT | {"model_type": "bert", "hidden_act": "gelu_new"}},
    "roberta": _MEAN | {"config.json": _TEXT | {"model_type": "roberta", "layer_norm_eps": 1e-5}},
    "mpnet": _MEAN | {"config.json": _TEXT | {"model_type": "mpnet"}},
    "distilbert": _MEAN
    | {"config.json": _TEXT | {"model_type": "distilbert", "dim": 16, "hidden_dim": 24, "activation": "relu"}},
    "modernbert": _MEAN
    | {"config.json": _TEXT | {"model_type": "modernbert", "local_attention": 8, "global_attn_every_n_layers": 2}},
    "stanford": {
        "config.json": _TEXT | {"model_type": "bert", "architectures": ["HF_ColBERT"]},
        "artifact.metadata": {"query_maxlen": 16, "doc_maxlen": 20},
    },
    "pylate": {
        "config.json": _TEXT | {"model_type": "bert"},
        "modules.json": [
            _MEAN["modules.json"][0],
            {"idx": 1, "name": "1", "path": "1_Dense", "type": "pylate.models.Dense.Dense"},
        ],
        "1_Dense/config.json": {
            "in_features": 16,
            "out_features": 10,
            "bias": False,
            "activation_function": "torch.nn.modules.linear.Identity",
        },
        "config_sentence_transformers.json": {
            "model_type": "ColBERT",
            "__version__": {},
            "query_prefix": "[Q] ",
            "document_prefix": "[D] ",
            "query_length": 14,
            "document_length": 18,
            "attend_to_expansion_tokens": True,
            "skiplist_words": ["!", "tea"],
        },
    },
    "dinov2": {"config.json": _DINOV2, "preprocessor_config.json": _BIT},
    "gated dinov2": {"config.json": _DINOV2 | {"use_swiglu_ffn": True}, "preprocessor_config.json": _BIT},
    "vit": {
        "config.json": _SIZES | {"model_type": "vit", "image_size": 24, "patch_size": 8},
        "preprocessor_config.json": {"size": 24, "image_mean": [0.5] * 3, "image_std": [0.5] * 3},
    },
}


def picture(seed, size=(60, 45)):
    """Smooth blots of colour."""
    blots = np.random.RandomState(seed).randint(0, 256, (4, 5, 3), np.uint8)
    return Image.fromarray(blots).resize(size, Image.Resampling.BICUBIC)


def pictures():
    return [picture(1), picture(2, (20, 33))]


def write_settings(name, folder):
    template = [{"SpecialToken": {"id": "[CLS]", "type_id": 0}}, {"Sequence": {"id": "A", "type_id": 0}}]
    template.append({"SpecialToken": {"id": "[SEP]", "type_id": 0}})
    ends = {it: {"id": it, "ids": [VOCABULARY.index(it)], "tokens": [it]} for it in ("[CLS]", "[SEP]")}
    tokenizer = {
        "version": "1.0",
        "added_tokens": [],
        "normalizer": {"type": "Lowercase"},
        "pre_tokenizer": {"type": "BertPreTokenizer"},
        "post_processor": {"type": "TemplateProcessing", "single": template, "pair": template, "special_tokens": ends},
        "model": {
            "type": "WordPiece",
            "unk_token": "[UNK]",
            "continuing_subword_prefix": "##",
            "max_input_chars_per_word": 100,
            "vocab": {token: at for at, token in enumerate(VOCABULARY)},
        },
    }
    specials = {f"{kind}_token": f"[{kind.upper()}]" for kind in ("pad", "unk", "mask")}
    files = {
        "tokenizer.json": tokenizer,
        "tokenizer_config.json": specials | {"tokenizer_class": "PreTrainedTokenizerFast"},
    }
    for file, content in (MODELS[name] if "preprocessor_config.json" in MODELS[name] else MODELS[name] | files).items():
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        (folder / file).write_text(json.dumps(content))


def write_weights(name, folder, shapes):
    def seeded(tensor, shape):
        values = np.random.RandomState(zlib.crc32(tensor.encode())).normal(0, 0.3, shape).astype(np.float32)
        return values + np.float32(len(shape) == 1 and tensor.endswith(("weight", "lambda1")))

    weights = {tensor: seeded(tensor, shape) for tensor, shape in shapes.items()}
    projection = {"linear.weight": seeded("linear", (10, 16))}
    if name == "stanford":
        weights = {f"bert.{tensor}": values for tensor, values in weights.items()} | projection
    if name == "pylate":
        save_file(projection, folder / "1_Dense/model.safetensors")
    save_file(weights, folder / "model.safetensors", {"format": "pt"})


def reference(name):
    return json.loads(REFERENCE.read_text())[name]


def write(name, folder):
    write_settings(name, folder)
    write_weights(name, folder, reference(name)["shapes"])
    return folder
