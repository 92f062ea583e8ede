//! Winner-take-all without sorting: bisect for a threshold, in passes that only compare and count.

/// Sets the bits of the `winners` largest `activations`, which are integers of at most 2^24 in size.
/// Ties go to the lower index.
pub(crate) fn take_all(activations: &[f32], winners: usize, code: &mut [u64]) {
    // At least `winners` activations reach `low`, and fewer reach `high`. Neither end is ever probed.
    let (mut low, mut high) = (-(1 << 24), (1 << 24) + 1);
    let mut surplus = activations.len() - winners;
    while surplus > 0 && high - low > 1 {
        let middle = low + (high - low) / 2;
        match count_from(activations, middle as f32).checked_sub(winners) {
            Some(extra) => (low, surplus) = (middle, extra),
            None => high = middle,
        }
    }
    let threshold = low as f32;
    for (word, block) in code.iter_mut().zip(activations.chunks(64)) {
        *word = mask_from(block, threshold);
    }
    // Any surplus is tied at the threshold.
    let tied = activations.iter().enumerate().rev().filter(|&(_, &activation)| activation == threshold);
    for (bit, _) in tied.take(surplus) {
        code[bit / 64] &= !(1 << (bit % 64));
    }
}

fn count_from(activations: &[f32], threshold: f32) -> usize {
    activations.iter().fold(0_u32, |count, &activation| count.wrapping_add(u32::from(activation >= threshold))) as usize
}

/// One bit for each of up to 64 activations, set if it reaches `threshold`.
fn mask_from(block: &[f32], threshold: f32) -> u64 {
    let mut flags = [0; 64];
    flags.iter_mut().zip(block).for_each(|(flag, &activation)| *flag = u8::from(activation >= threshold));
    // The product gathers the low bits of eight bytes in its top byte.
    let gather = |bytes: &[u8; 8]| u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks().0.iter().rev().fold(0, |mask, bytes| mask << 8 | gather(bytes))
}
