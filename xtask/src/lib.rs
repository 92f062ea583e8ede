//! Runs the Rust examples of the documents that belong to no crate.
#![cfg(doctest)]

#[doc = include_str!("../../README.md")]
struct Readme;

#[doc = include_str!("../../docs/metrics.md")]
struct Metrics;
