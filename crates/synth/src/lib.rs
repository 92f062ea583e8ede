#![doc = include_str!("../README.md")]

mod error;
mod generator;
mod hardness;
mod model;
mod shape;
mod sizes;

pub use error::Error;
pub use generator::Generator;
pub use hardness::Hardness;
pub use shape::Shape;
