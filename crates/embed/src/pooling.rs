//! One vector from those of an item's tokens.

use crate::Pooling;

/// The sum of more would lose digits. Up to here it keeps the very bits that existing indexes hold for a text.
const MOST_TOKENS_IN_FLOAT32: usize = 512;

pub(crate) fn pool(tokens: &[f32], dim: usize, pooling: Pooling) -> Vec<f32> {
    let chosen = match pooling {
        Pooling::Mean | Pooling::Tokens => tokens,
        Pooling::Cls => &tokens[..dim],
        Pooling::Last => &tokens[tokens.len() - dim..],
    };
    let count = chosen.len() / dim;
    let of_coordinate = |at: usize| chosen[at..].iter().step_by(dim).copied();
    if count <= MOST_TOKENS_IN_FLOAT32 {
        return (0..dim).map(|at| of_coordinate(at).sum::<f32>() / count as f32).collect();
    }
    (0..dim).map(|at| (of_coordinate(at).map(f64::from).sum::<f64>() / count as f64) as f32).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_pooling_takes_its_tokens() {
        let pooled =
            [Pooling::Mean, Pooling::Cls, Pooling::Last].map(|pooling| pool(&[3.0, 0.0, 0.0, 4.0], 2, pooling));
        assert_eq!(pooled, [[1.5, 2.0], [3.0, 0.0], [0.0, 4.0]]);
    }
}
