//! Encoders of pictures: ViT (arXiv 2010.11929) and DINOv2 (arXiv 2304.07193).

use serde_json::Value;

use crate::{
    Error, Linear, Weights,
    attention::{Attention, Sequence},
    config::Config,
    layer::{self, Activation, Layer, Layout},
    norm::Norm,
    positions::Positions,
};

const CHANNELS: usize = 3;
/// The parameter of torch's bicubic kernel.
const CUBIC_SHARPNESS: f32 = -0.75;
const POSITIONS: &str = "embeddings.position_embeddings";

const VIT: Layout = Layout {
    prefix: "encoder.layer",
    query_key_value: &["attention.attention.query", "attention.attention.key", "attention.attention.value"],
    attention_output: "attention.output.dense",
    attention_norm: "layernorm_before",
    up: "intermediate.dense",
    down: "output.dense",
    feed_forward_norm: "layernorm_after",
    scales: None,
    norms_first: true,
    is_gated: false,
};

const DINOV2: Layout = Layout {
    attention_norm: "norm1",
    up: "mlp.fc1",
    down: "mlp.fc2",
    feed_forward_norm: "norm2",
    scales: Some(["layer_scale1.lambda1", "layer_scale2.lambda1"]),
    ..VIT
};

const GATED_DINOV2: Layout = Layout { up: "mlp.weights_in", down: "mlp.weights_out", is_gated: true, ..DINOV2 };

/// DINOv2 or ViT, for pictures of one size. Any number of threads may use it at once.
pub struct ImageTransformer {
    /// The width and the height, in pixels and in patches.
    size: [usize; 2],
    grid: [usize; 2],
    patch_side: usize,
    projection: Linear,
    /// What each token starts from: the class token with its position, and then the patches' positions.
    start: Vec<f32>,
    layers: Vec<Layer>,
    last_norm: Norm,
}

impl ImageTransformer {
    /// The values of `model_type` that it runs.
    pub const ARCHITECTURES: &[&str] = &["dinov2", "vit"];

    /// From a model's `config.json` and its weights, for pictures whose `size` is this width and height.
    pub fn new(config: &Value, weights: &Weights<'_>, size: [usize; 2]) -> Result<Self, Error> {
        let config = Config(config);
        let (layout, activation, usual_epsilon) = match config.model_type() {
            "vit" => (VIT, Activation::of(config)?, 1e-12),
            "dinov2" if config.0["use_swiglu_ffn"] == true => (GATED_DINOV2, Activation::Silu, 1e-6),
            "dinov2" => (DINOV2, Activation::of(config)?, 1e-6),
            kind => return Err(Error(format!("its architecture, {kind}, is none for pictures that flyset runs"))),
        };
        let (dim, heads) = config.dim_and_heads()?;
        let epsilon = config.number("layer_norm_eps", usual_epsilon);
        let attention = Attention { dim, heads, positions: Positions::Absolute };
        let layer = |number| Layer::load(weights, &layout, number, attention.clone(), activation, epsilon);

        let patch_side = config.size(&["patch_size"])?;
        let grid = size.map(|side| side / patch_side);
        let projection = Linear::load(weights, "embeddings.patch_embeddings.projection", CHANNELS * patch_side.pow(2))?;
        let positions = weights.rows(POSITIONS, dim)?;
        let (of_class, of_patches) = positions.values.split_at(dim);
        let trained_side = (of_patches.len() / dim).isqrt();
        let is_square = trained_side > 0 && trained_side.pow(2) * dim == of_patches.len();
        if !is_square || grid.contains(&0) || projection.outputs() != dim {
            return Err(positions.misfit(POSITIONS));
        }
        let class = weights.vector("embeddings.cls_token", dim)?;
        let mut start: Vec<f32> = class.iter().zip(of_class).map(|(class, position)| class + position).collect();
        start.extend(interpolated(of_patches, trained_side, grid));
        let layers = (0..config.layer_count()?).map(layer).collect::<Result<_, _>>()?;
        let last_norm = Norm::load(weights, "layernorm", dim, epsilon)?;
        Ok(Self { size, grid, patch_side, projection, start, layers, last_norm })
    }

    /// The values in a token's vector.
    pub fn dim(&self) -> usize {
        self.projection.outputs()
    }

    /// Those of one picture: the class token, and one for each patch.
    pub fn tokens(&self) -> usize {
        self.start.len() / self.dim()
    }

    /// The last hidden state of each token of each picture, end to end. A picture has its normalised pixels row by row,
    /// each with its red, green and blue.
    pub fn run(&self, pictures: &[&[f32]]) -> Result<Vec<f32>, Error> {
        let mut states = self.start.repeat(pictures.len());
        for (pixels, own) in pictures.iter().zip(states.chunks_exact_mut(self.start.len())) {
            if pixels.len() != CHANNELS * self.size[0] * self.size[1] {
                return Err(Error(format!("it takes pictures of {} by {} pixels", self.size[0], self.size[1])));
            }
            self.projection.add_to(&self.patches(pixels), &mut own[self.dim()..])?;
        }
        let sequence = Sequence { len: self.tokens(), attended: self.tokens() };
        layer::run_all(&self.layers, &vec![sequence; pictures.len()], &mut states)?;
        self.last_norm.apply(&mut states);
        Ok(states)
    }

    /// Each patch channel by channel, as a convolution's weights are.
    fn patches(&self, pixels: &[f32]) -> Vec<f32> {
        let side = self.patch_side;
        let [columns, rows] = self.grid;
        let mut patches = Vec::with_capacity(pixels.len());
        for patch in 0..rows * columns {
            let (top, left) = (patch / columns * side, patch % columns * side);
            for channel in 0..CHANNELS {
                for y in top..top + side {
                    let row = &pixels[(y * self.size[0] + left) * CHANNELS + channel..];
                    patches.extend(row.iter().step_by(CHANNELS).take(side));
                }
            }
        }
        patches
    }
}

/// A square grid of vectors, resampled to so many columns and rows as torch's bicubic interpolation does it.
fn interpolated(vectors: &[f32], side: usize, [columns, rows]: [usize; 2]) -> Vec<f32> {
    let dim = vectors.len() / side.pow(2);
    let mut result = vec![0.0; columns * rows * dim];
    for (at, sum) in result.chunks_exact_mut(dim).enumerate() {
        for (y, y_weight) in cubic_taps(at / columns, rows, side) {
            for (x, x_weight) in cubic_taps(at % columns, columns, side) {
                let vector = &vectors[(y * side + x) * dim..];
                sum.iter_mut().zip(vector).for_each(|(sum, value)| *sum += y_weight * x_weight * value);
            }
        }
    }
    result
}

/// The four of `inputs` samples that make the one at `position` among `outputs`, with their weights.
fn cubic_taps(position: usize, outputs: usize, inputs: usize) -> [(usize, f32); 4] {
    let centre = (position as f32 + 0.5) * inputs as f32 / outputs as f32 - 0.5;
    [-1.0, 0.0, 1.0, 2.0].map(|step| {
        let sample = centre.floor() + step;
        let distance = (sample - centre).abs();
        let weight = if distance <= 1.0 {
            ((CUBIC_SHARPNESS + 2.0) * distance - (CUBIC_SHARPNESS + 3.0)) * distance * distance + 1.0
        } else {
            CUBIC_SHARPNESS * (((distance - 5.0) * distance + 8.0) * distance - 4.0)
        };
        ((sample.max(0.0) as usize).min(inputs - 1), weight)
    })
}
