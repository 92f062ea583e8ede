#![doc = include_str!("../README.md")]

mod adding;
mod app;
mod catalog;
mod config;
mod content;
mod error;
mod extract;
mod guard;
mod indexes;
mod listen;
mod metrics;
mod pool;
mod roster;
mod router;
mod search;
mod sets;
mod values;
mod vectors;

pub use config::{API_KEY_VARIABLE, Config, READ_KEY_VARIABLE, StartError};
pub use listen::serve;
