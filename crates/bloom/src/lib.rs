//! Count and binary Bloom filters of sparse codes, with SIMD sketch scans
