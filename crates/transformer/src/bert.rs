//! BERT, and those that differ from it in little but their names.

use crate::{
    Error, Weights,
    attention::Attention,
    config::Config,
    layer::{Activation, Layer, Layout},
    norm::Norm,
    positions::{BUCKETS, Positions},
    text_parts::{Embeddings, TextParts},
};

const BERT: Layout = Layout {
    prefix: "encoder.layer",
    query_key_value: &["attention.self.query", "attention.self.key", "attention.self.value"],
    attention_output: "attention.output.dense",
    attention_norm: "attention.output.LayerNorm",
    up: "intermediate.dense",
    down: "output.dense",
    feed_forward_norm: "output.LayerNorm",
    scales: None,
    norms_first: false,
    is_gated: false,
};

const MPNET: Layout = Layout {
    query_key_value: &["attention.attn.q", "attention.attn.k", "attention.attn.v"],
    attention_output: "attention.attn.o",
    attention_norm: "attention.LayerNorm",
    ..BERT
};

const DISTILBERT: Layout = Layout {
    prefix: "transformer.layer",
    query_key_value: &["attention.q_lin", "attention.k_lin", "attention.v_lin"],
    attention_output: "attention.out_lin",
    attention_norm: "sa_layer_norm",
    up: "ffn.lin1",
    down: "ffn.lin2",
    feed_forward_norm: "output_layer_norm",
    ..BERT
};

const TOKEN_TYPES: &str = "embeddings.token_type_embeddings.weight";
const RELATIVE_BIASES: &str = "encoder.relative_attention_bias.weight";

pub(crate) fn load(config: Config<'_>, weights: &Weights<'_>) -> Result<TextParts, Error> {
    if let Some(kind) = config.text(&["position_embedding_type"]).filter(|&kind| kind != "absolute") {
        return Err(Error(format!("it has positions of the type {kind:?}, which flyset does not run")));
    }
    let (dim, heads) = config.dim_and_heads()?;
    let (layout, positions, padding) = match config.model_type() {
        "bert" => (BERT, Positions::Absolute, None),
        "distilbert" => (DISTILBERT, Positions::Absolute, None),
        "mpnet" => (MPNET, Positions::Relative(weights.vector(RELATIVE_BIASES, BUCKETS * heads)?.into()), Some(1)),
        _ => (BERT, Positions::Absolute, Some(config.size(&["pad_token_id"]).unwrap_or(1))),
    };
    let epsilon = config.number("layer_norm_eps", 1e-12);
    let activation = Activation::of(config)?;
    let attention = Attention { dim, heads, positions };
    let layer = |number| Layer::load(weights, &layout, number, attention.clone(), activation, epsilon);

    let mut positions = weights.rows("embeddings.position_embeddings.weight", dim)?.values;
    if weights.has(TOKEN_TYPES) {
        let types = weights.rows(TOKEN_TYPES, dim)?.values;
        positions.iter_mut().zip(types[..dim].iter().cycle()).for_each(|(position, kind)| *position += kind);
    }
    let embeddings = Embeddings {
        words: weights.rows("embeddings.word_embeddings.weight", dim)?.values,
        positions: Some(positions),
        padding,
        norm: Norm::load(weights, "embeddings.LayerNorm", dim, epsilon)?,
    };
    let layers = (0..config.layer_count()?).map(layer).collect::<Result<_, _>>()?;
    Ok(TextParts { dim, embeddings, layers, last_norm: None })
}
