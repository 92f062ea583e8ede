//! A crash-safe directory of immutable checksummed files and one manifest
