#![doc = include_str!("../README.md")]

mod attention;
mod bert;
mod config;
mod error;
mod image;
mod layer;
mod linear;
mod modern_bert;
mod norm;
mod positions;
mod text;
mod text_parts;
mod weights;

pub use error::Error;
pub use image::ImageTransformer;
pub use linear::Linear;
pub use text::{TextTransformer, Tokens};
pub use weights::Weights;
