#![doc = include_str!("../README.md")]

mod decode;
mod error;
mod picture;
mod resample;

pub use decode::MOST_PIXELS;
pub use error::Error;
pub use picture::Image;
pub use resample::Filter;
