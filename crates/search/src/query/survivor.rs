//! The sets that reach a rerank.

/// A set to measure.
pub(crate) trait Candidate: Sync {
    fn row(&self) -> u32;

    /// A vector of the query that is likely to rule the set out alone, at a fraction of the cost.
    fn outlier(&self) -> Option<usize> {
        None
    }
}

impl Candidate for u32 {
    fn row(&self) -> u32 {
        *self
    }
}

/// A set that was not ruled out, and bounds on its distance.
#[derive(Clone, Copy)]
pub(crate) struct Survivor {
    pub row: u32,
    pub lower: f64,
    pub upper: f64,
    pub outlier: Option<u32>,
}

impl Survivor {
    /// Infinite entries can make a bound NaN, which then says nothing.
    pub fn new(row: u32, lower: f64) -> Self {
        Self { row, lower: lower.max(f64::NEG_INFINITY), upper: f64::INFINITY, outlier: None }
    }

    pub fn set_upper(&mut self, upper: f64) {
        self.upper = upper.min(f64::INFINITY);
    }
}

impl Candidate for Survivor {
    fn row(&self) -> u32 {
        self.row
    }

    fn outlier(&self) -> Option<usize> {
        self.outlier.map(|outlier| outlier as usize)
    }
}
