//! One layer of an encoder: attention, and then a feed-forward network, each added to its input.

use rten_simd::SimdUnaryOp;
use rten_vecmath::{ApproxGelu, Gelu, Silu};

use crate::{
    Error, Linear, Weights,
    attention::{self, Attention, Sequence},
    config::Config,
    linear::Unpacked,
    norm::Norm,
};

#[derive(Clone, Copy)]
pub(crate) enum Activation {
    Gelu,
    GeluByTanh,
    Relu,
    Silu,
}

impl Activation {
    pub fn of(config: Config<'_>) -> Result<Self, Error> {
        match config.text(&["hidden_act", "hidden_activation", "activation"]).unwrap_or("gelu") {
            "gelu" => Ok(Self::Gelu),
            "gelu_new" | "gelu_fast" | "gelu_pytorch_tanh" => Ok(Self::GeluByTanh),
            "relu" => Ok(Self::Relu),
            "silu" | "swish" => Ok(Self::Silu),
            other => Err(Error(format!("it has the activation {other:?}, which flyset does not run"))),
        }
    }

    fn apply(self, values: &mut [f32]) {
        match self {
            Self::Gelu => Gelu {}.map_mut(values),
            Self::GeluByTanh => ApproxGelu {}.map_mut(values),
            Self::Relu => values.iter_mut().for_each(|value| *value = value.max(0.0)),
            Self::Silu => Silu {}.map_mut(values),
        }
    }
}

/// What all layers of one architecture have in common. The names are those of tensors within a layer.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    /// That of all layers, before their numbers.
    pub prefix: &'static str,
    pub query_key_value: &'static [&'static str],
    pub attention_output: &'static str,
    pub attention_norm: &'static str,
    pub up: &'static str,
    pub down: &'static str,
    pub feed_forward_norm: &'static str,
    /// Factors for the two results, before they are added.
    pub scales: Option<[&'static str; 2]>,
    /// Whether the norms apply to the inputs of the two halves, and not to their sums.
    pub norms_first: bool,
    /// Whether the second half of what `up` gives multiplies the first.
    pub is_gated: bool,
}

pub(crate) struct Layer {
    attention: Attention,
    query_key_value: Linear,
    attention_output: Linear,
    /// ModernBERT's first layer has none.
    attention_norm: Option<Norm>,
    up: Linear,
    activation: Activation,
    down: Linear,
    feed_forward_norm: Norm,
    norms_first: bool,
    is_gated: bool,
}

/// Buffers that serve each layer in turn.
#[derive(Default)]
struct Scratch {
    narrow: Vec<f32>,
    projected: Vec<f32>,
    wide: Vec<f32>,
    attention: attention::Scratch,
}

/// Passes the `states` of these sequences, which lie end to end, through all `layers`.
pub(crate) fn run_all(layers: &[Layer], sequences: &[Sequence], states: &mut [f32]) -> Result<(), Error> {
    let scratch = &mut Scratch::default();
    for layer in layers {
        layer.attend(sequences, states, scratch)?;
        layer.feed_forward(states, scratch)?;
    }
    Ok(())
}

impl Layer {
    pub fn load(
        weights: &Weights<'_>,
        layout: &Layout,
        number: usize,
        attention: Attention,
        activation: Activation,
        epsilon: f64,
    ) -> Result<Self, Error> {
        let dim = attention.dim;
        let name = |own: &str| format!("{}.{number}.{own}", layout.prefix);
        let norm = |own: &str| Norm::load(weights, &name(own), dim, epsilon);
        let narrowing = |own: &str, inputs: usize, half: usize| {
            let factors = layout.scales.map(|scales| weights.vector(&name(scales[half]), dim)).transpose()?;
            Unpacked::load(weights, &[name(own)], inputs)?.giving(dim)?.scaled(&factors.unwrap_or_default()).packed()
        };
        let projections: Vec<String> = layout.query_key_value.iter().copied().map(name).collect();
        let up = Linear::load(weights, &name(layout.up), dim)?;
        let inner = if layout.is_gated { up.outputs().div_ceil(2) } else { up.outputs() };
        if layout.is_gated && 2 * inner != up.outputs() {
            return Err(Error(format!("its layer {} cannot be cut in halves", name(layout.up))));
        }
        let lacks_norm =
            layout.norms_first && number == 0 && !weights.has(&format!("{}.weight", name(layout.attention_norm)));
        Ok(Self {
            query_key_value: Unpacked::load(weights, &projections, dim)?.giving(3 * dim)?.packed()?,
            attention_output: narrowing(layout.attention_output, dim, 0)?,
            attention_norm: (!lacks_norm).then(|| norm(layout.attention_norm)).transpose()?,
            down: narrowing(layout.down, inner, 1)?,
            feed_forward_norm: norm(layout.feed_forward_norm)?,
            norms_first: layout.norms_first,
            is_gated: layout.is_gated,
            attention,
            up,
            activation,
        })
    }

    fn attend(&self, sequences: &[Sequence], states: &mut [f32], scratch: &mut Scratch) -> Result<(), Error> {
        let Scratch { narrow, projected, attention, .. } = scratch;
        let dim = self.attention.dim;
        self.query_key_value.apply(self.input(self.attention_norm.as_ref(), states, narrow), projected)?;
        narrow.resize(states.len(), 0.0);
        let mut start = 0;
        for &sequence in sequences {
            let end = start + sequence.len * dim;
            self.attention.run(sequence, &mut projected[3 * start..3 * end], attention, &mut narrow[start..end])?;
            start = end;
        }
        self.attention_output.add_to(narrow, states)?;
        if let Some(norm) = self.attention_norm.as_ref().filter(|_| !self.norms_first) {
            norm.apply(states);
        }
        Ok(())
    }

    fn feed_forward(&self, states: &mut [f32], Scratch { narrow, wide, .. }: &mut Scratch) -> Result<(), Error> {
        self.up.apply(self.input(Some(&self.feed_forward_norm), states, narrow), wide)?;
        if self.is_gated {
            narrow.clear();
            for token in wide.chunks_exact_mut(self.up.outputs()) {
                let (values, gates) = token.split_at_mut(self.up.outputs() / 2);
                self.activation.apply(values);
                narrow.extend(values.iter().zip(gates).map(|(value, gate)| value * *gate));
            }
            self.down.add_to(narrow, states)?;
        } else {
            self.activation.apply(wide);
            self.down.add_to(wide, states)?;
        }
        if !self.norms_first {
            self.feed_forward_norm.apply(states);
        }
        Ok(())
    }

    /// What one half of the layer takes: the states, or a normalised `copy` of them.
    fn input<'a>(&self, norm: Option<&Norm>, states: &'a [f32], copy: &'a mut Vec<f32>) -> &'a [f32] {
        let Some(norm) = norm.filter(|_| self.norms_first) else { return states };
        states.clone_into(copy);
        norm.apply(copy);
        copy
    }
}
