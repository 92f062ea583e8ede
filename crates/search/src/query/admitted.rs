/// The rows of one segment that a search may return.
pub(crate) struct Admitted {
    rows: u32,
    except: Option<u32>,
}

impl Admitted {
    pub fn new(rows: usize, except: Option<u32>) -> Self {
        Self { rows: rows as u32, except }
    }

    pub fn len(&self) -> usize {
        self.rows as usize - usize::from(self.except.is_some())
    }

    /// All of them, ascending.
    pub fn rows(&self) -> Vec<u32> {
        let mut rows = (0..self.rows).collect();
        self.retain(&mut rows);
        rows
    }

    /// Removes the others from `rows`.
    pub fn retain(&self, rows: &mut Vec<u32>) {
        if let Some(except) = self.except {
            rows.retain(|&row| row != except);
        }
    }
}
