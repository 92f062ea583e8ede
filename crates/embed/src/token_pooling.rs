//! Fewer vectors for a text, by joining those of like tokens (Clavié, Chaffin and Adams, arXiv 2409.14683).

use kodama::Method;

use crate::recipe::to_unit_length;

/// The words that name a vector which stands for several.
const MOST_WORDS: usize = 3;

/// The vectors that [`pool_tokens`] leaves of so many.
pub fn pooled_count(count: usize, factor: usize) -> usize {
    count.min(1 + (count.saturating_sub(1) / factor.max(1)).max(1))
}

/// Shrinks one text's `vectors`, which have length 1 and one of `words` each, by about `factor`.
///
/// The first stays. The others are clustered by Ward's method on their cosines, as PyLate does it. Each cluster gives the
/// direction of its mean, and its first few words with `/` between.
pub fn pool_tokens(vectors: &[f32], words: &[String], factor: usize) -> (Vec<f32>, Vec<String>) {
    let count = pooled_count(words.len(), factor);
    if count == words.len() || vectors.len() < words.len() {
        return (vectors.to_vec(), words.to_vec());
    }
    let tokens: Vec<&[f32]> = vectors.chunks_exact(vectors.len() / words.len()).take(words.len()).collect();
    let mut clusters = cluster(&tokens[1..], count - 1);
    clusters.iter_mut().flatten().for_each(|token| *token += 1);
    clusters.insert(0, vec![0]);
    let direction = |cluster: &Vec<usize>| {
        to_unit_length((0..tokens[0].len()).map(|at| cluster.iter().map(|&token| tokens[token][at]).sum()).collect())
    };
    let name = |cluster: &Vec<usize>| {
        let mut named: Vec<&str> = Vec::new();
        for word in cluster.iter().map(|&token| &*words[token]) {
            if !word.is_empty() && named.len() < MOST_WORDS && !named.iter().any(|it| it.eq_ignore_ascii_case(word)) {
                named.push(word);
            }
        }
        named.join("/")
    };
    (clusters.iter().flat_map(direction).collect(), clusters.iter().map(name).collect())
}

/// So many groups of positions, each in order, and in the order of their first.
fn cluster(tokens: &[&[f32]], count: usize) -> Vec<Vec<usize>> {
    let mut distances = Vec::new();
    for (at, one) in tokens.iter().enumerate() {
        let cosine = |other: &&[f32]| one.iter().zip(*other).map(|(a, b)| a * b).sum::<f32>();
        distances.extend(tokens[at + 1..].iter().map(|other| f64::from((1.0 - cosine(other)).max(0.0))));
    }
    let mut clusters: Vec<Vec<usize>> = (0..tokens.len()).map(|token| vec![token]).collect();
    for step in &kodama::linkage(&mut distances, tokens.len(), Method::Ward).steps()[..tokens.len() - count] {
        let mut joined = [step.cluster1, step.cluster2].map(|at| std::mem::take(&mut clusters[at])).concat();
        joined.sort_unstable();
        clusters.push(joined);
    }
    clusters.retain(|cluster| !cluster.is_empty());
    clusters.sort_unstable();
    clusters
}
