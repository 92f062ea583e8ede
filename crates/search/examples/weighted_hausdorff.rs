//! A metric of your own: Hausdorff distance in which some query vectors matter more than others.
//!
//! Run it with `cargo run -p flyset --example weighted_hausdorff`.

use flyset::{BuildOptions, IndexBuilder, Method, Monotone, Search, Summary, VecSet};

/// One weight, not negative, for each vector of the query.
struct Weighted(Vec<f64>);

impl Monotone for Weighted {
    fn reduce(&self, summary: &mut Summary) -> f64 {
        let forward =
            summary.forward().iter().zip(&self.0).map(|(distance, weight)| distance * weight).fold(0.0, f64::max);
        summary.backward().iter().copied().fold(forward, f64::max)
    }

    fn covers_backward(&self) -> bool {
        true
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let dir = tempfile::tempdir()?;
    let mut builder = IndexBuilder::create(dir.path(), &BuildOptions::new())?;
    builder.add_with_id("near the first", VecSet::new(&[0.0, 0.0, 9.0, 0.0], 2)?)?;
    builder.add_with_id("near the second", VecSet::new(&[1.0, 0.0, 10.0, 0.0], 2)?)?;
    let index = builder.finish()?;

    let query = VecSet::new(&[0.0, 0.0, 10.0, 0.0], 2)?;
    for weights in [vec![3.0, 1.0], vec![1.0, 3.0]] {
        let metric = Weighted(weights);
        let found = index.search(query, &Search::new(1).metric(&metric).method(Method::Exact))?;
        println!("with the weights {:?}: {}", metric.0, found.hits[0].id);
    }
    Ok(())
}
