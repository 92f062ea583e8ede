//! Conditions from SQL text: `tokens` narrows the language, `sqlparser` parses it, and `lower` takes its tree.

mod lower;
mod parameters;
mod parse;
mod tokens;

pub use parameters::Parameters;
