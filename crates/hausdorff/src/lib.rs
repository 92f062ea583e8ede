//! SIMD Hausdorff distance and other set metrics, over floats and binary codes
