//! Roaring-backed inverted lists of (set, count)
