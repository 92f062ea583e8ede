//! Seeded synthetic vector sets that are as hard to search as real embeddings
