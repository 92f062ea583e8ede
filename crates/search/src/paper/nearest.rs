/// The `count` rows with the least distances in a stream, with ties to the lower row. `count` is at least 1.
pub(super) struct Nearest {
    count: usize,
    kept: Vec<(u32, u32)>,
    limit: u32,
}

impl Nearest {
    pub fn new(count: usize) -> Self {
        Self { count, kept: Vec::new(), limit: u32::MAX }
    }

    /// No row that is farther than this is among them.
    pub fn limit(&self) -> u32 {
        self.limit
    }

    pub fn offer(&mut self, distance: u32, row: u32) {
        if distance <= self.limit {
            self.kept.push((distance, row));
            if self.kept.len() / 2 >= self.count {
                self.cut();
            }
        }
    }

    /// The nearest rows of all `parts`, ascending.
    pub fn merge(count: usize, parts: Vec<Self>) -> Vec<u32> {
        let mut all = Self { kept: parts.into_iter().flat_map(|part| part.kept).collect(), ..Self::new(count) };
        all.cut();
        let mut rows: Vec<u32> = all.kept.into_iter().map(|(_, row)| row).collect();
        rows.sort_unstable();
        rows
    }

    fn cut(&mut self) {
        if self.kept.len() > self.count {
            self.limit = self.kept.select_nth_unstable(self.count - 1).1.0;
            self.kept.truncate(self.count);
        }
    }
}
