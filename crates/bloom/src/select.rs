//! Selection by counting. Distances are small integers, so a histogram does the work of Algorithm 6's heap.

/// The `count` smallest distances of a stream, with ties to the earlier.
pub(crate) struct Selection {
    /// At least 1.
    count: usize,
    /// `(row, distance)` in the order offered, for each row that was below `limit` at the time.
    kept: Vec<(u32, u32)>,
    /// How many of `kept` are at each distance.
    histogram: Vec<usize>,
    /// The distance of the `count`-th best so far, or above every distance while there are fewer.
    limit: usize,
    /// How many of `kept` are below `limit`: fewer than `count`.
    below: usize,
}

impl Selection {
    pub(crate) fn new(count: usize, max_distance: usize) -> Self {
        Self { count, kept: Vec::new(), histogram: vec![0; max_distance + 1], limit: max_distance + 1, below: 0 }
    }

    pub(crate) fn offer(&mut self, rows: &[u32], distances: &[u32]) {
        let start = self.kept.len();
        self.kept.resize(start + rows.len(), (0, 0));
        let fresh = &mut self.kept[start..];
        let limit = self.limit;
        let mut passed = 0;
        // Every row is written and only those that pass are stepped over: a branch here would be unpredictable.
        for (&row, &distance) in rows.iter().zip(distances) {
            fresh[passed] = (row, distance);
            passed += usize::from((distance as usize) < limit);
        }
        for &(_, distance) in &fresh[..passed] {
            self.histogram[distance as usize] += 1;
        }
        self.kept.truncate(start + passed);
        self.below += passed;
        while self.below >= self.count {
            self.limit -= 1;
            self.below -= self.histogram[self.limit];
        }
    }

    pub(crate) fn finish(mut self) -> Vec<(u32, u32)> {
        let mut ties = self.count - self.below;
        self.kept.retain(|&(_, distance)| {
            let tied = distance as usize == self.limit && ties > 0;
            ties -= usize::from(tied);
            tied || (distance as usize) < self.limit
        });
        self.kept
    }
}
