//! ModernBERT (Warner and others, arXiv 2412.13663).

use crate::{
    Error, Weights,
    attention::Attention,
    config::Config,
    layer::{Activation, Layer, Layout},
    norm::Norm,
    positions::Positions,
    text_parts::{Embeddings, TextParts},
};

const LAYOUT: Layout = Layout {
    prefix: "layers",
    query_key_value: &["attn.Wqkv"],
    attention_output: "attn.Wo",
    attention_norm: "attn_norm",
    up: "mlp.Wi",
    down: "mlp.Wo",
    feed_forward_norm: "mlp_norm",
    scales: None,
    norms_first: true,
    is_gated: true,
};

pub(crate) fn load(config: Config<'_>, weights: &Weights<'_>) -> Result<TextParts, Error> {
    let (dim, heads) = config.dim_and_heads()?;
    let epsilon = config.number("norm_eps", 1e-5);
    let activation = Activation::of(config)?;
    let layer = |number| {
        let attention = Attention { dim, heads, positions: positions(config, number)? };
        Layer::load(weights, &LAYOUT, number, attention, activation, epsilon)
    };
    let embeddings = Embeddings {
        words: weights.rows("embeddings.tok_embeddings.weight", dim)?.values,
        positions: None,
        padding: None,
        norm: Norm::load(weights, "embeddings.norm", dim, epsilon)?,
    };
    let layers = (0..config.layer_count()?).map(layer).collect::<Result<_, _>>()?;
    Ok(TextParts { dim, embeddings, layers, last_norm: Some(Norm::load(weights, "final_norm", dim, epsilon)?) })
}

/// Those of one layer. transformers has spelled them in one way up to its version 4, and in another since.
fn positions(config: Config<'_>, layer: usize) -> Result<Positions, Error> {
    let is_global = match config.0["layer_types"][layer].as_str() {
        Some(kind) => kind == "full_attention",
        None => layer.is_multiple_of(config.size(&["global_attn_every_n_layers"]).unwrap_or(3)),
    };
    let (parameters, earlier_base) = if is_global {
        ("full_attention", config.number("global_rope_theta", 160_000.0))
    } else {
        ("sliding_attention", config.number("local_rope_theta", 10_000.0))
    };
    let parameters = Config(&config.0["rope_parameters"][parameters]);
    let kind = parameters.text(&["rope_type"]).or(config.0["rope_scaling"]["rope_type"].as_str());
    if let Some(kind) = kind.filter(|&kind| kind != "default") {
        return Err(Error(format!("it has rotary positions of the type {kind:?}, which flyset does not run")));
    }
    let reach = if is_global { None } else { Some(config.size(&["local_attention"])? / 2) };
    Ok(Positions::Rotary { base: parameters.number("rope_theta", earlier_base) as f32, reach })
}
