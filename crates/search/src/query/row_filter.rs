use std::ops::Range;

use crate::content::RowSet;

/// The rows of one segment that a search may return.
pub(crate) struct RowFilter<'a> {
    rows: usize,
    /// Without one, all are.
    mask: Option<&'a RowSet>,
    /// More that are left out, ascending. The mask has all of them.
    except: Vec<u32>,
}

impl<'a> RowFilter<'a> {
    pub fn new(rows: usize, mask: Option<&'a RowSet>, except: impl IntoIterator<Item = u32>) -> Self {
        let mut except: Vec<u32> =
            except.into_iter().filter(|&row| mask.is_none_or(|mask| mask.contains(row))).collect();
        except.sort_unstable();
        except.dedup();
        Self { rows, mask, except }
    }

    pub fn len(&self) -> usize {
        self.mask.map_or(self.rows, RowSet::len) - self.except.len()
    }

    /// All of them, ascending.
    pub fn rows(&self) -> Vec<u32> {
        self.among(0..self.rows, &[])
    }

    /// Those in `range` but not in `skipped`, ascending as that is.
    pub fn among(&self, range: Range<usize>, skipped: &[u32]) -> Vec<u32> {
        let mut start = range.start as u32;
        let end = range.end as u32;
        let mut rows = Vec::new();
        let skipped = skipped[skipped.partition_point(|&row| row < start)..].iter().take_while(|&&row| row < end);
        for &stop in skipped.chain([&end]) {
            match self.mask {
                Some(mask) => mask.list(start..stop, &mut rows),
                None => rows.extend(start..stop),
            }
            start = stop.saturating_add(1);
        }
        let mut except = self.except.iter().filter(|&&row| range.contains(&(row as usize))).peekable();
        if except.peek().is_some() {
            rows.retain(|row| {
                while except.next_if(|&other| other < row).is_some() {}
                except.peek() != Some(&row)
            });
        }
        rows
    }

    /// It is false of a row that a damaged file made up.
    #[inline]
    pub fn contains(&self, row: u32) -> bool {
        (row as usize) < self.rows
            && self.mask.is_none_or(|mask| mask.contains(row))
            && self.except.binary_search(&row).is_err()
    }

    /// Removes the others from `rows`.
    pub fn retain(&self, rows: &mut Vec<u32>) {
        rows.retain(|&row| self.contains(row));
    }
}
