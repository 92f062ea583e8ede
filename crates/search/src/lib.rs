//! A search engine for sets of vectors
