#![doc = include_str!("../README.md")]

mod html;
mod markdown;
mod outline;
mod split;

pub use split::{Markup, Passage, split};
