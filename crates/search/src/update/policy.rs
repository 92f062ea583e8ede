//! When the log is flushed, and which segments are merged.
//!
//! A search pays for every set outside the first segment, and most for those in the log, which it measures one by one.
//! A merge pays for all the sets that it rewrites. So merges are put off while commits keep coming, and made eagerly
//! once they cost no one any time.

use std::ops::Range;

use crate::{Index, content::Content, engine::Effort, segment::Segment};

/// A segment is rewritten once it has lost more than one set in this many.
const SETS_PER_DELETED: usize = 5;
/// A segment with fewer sets and fewer values is merged with whatever comes after it.
const LEAST_SETS: usize = 256;
const LEAST_VALUES: usize = 1 << 19;
/// A search goes through all of a later segment that has fewer sets, so an IVF of them would be wasted.
const FEWEST_SETS_TO_PROBE: usize = 4096;
/// In the first segment it has no k-th best to start from, and a probe pays as soon as one can be calibrated.
const FEWEST_SETS_TO_PROBE_FIRST: usize = 400;

/// How much is put off.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Pace {
    /// The most sets that the log may add and delete, and its greatest length.
    log_changes: usize,
    log_bytes: u64,
    /// A segment must have over this many times the vectors of all later ones together. Over the life of an index, a
    /// set is rewritten into the first segment about once more than this.
    ratio: usize,
}

impl Pace {
    /// In the background, once commits have paused. Searches are then nearly as quick as after a build.
    pub const IDLE: Self = Self { log_changes: 16, log_bytes: 256 << 10, ratio: 16 };
    /// Where the caller waits for the work.
    pub const INLINE: Self = Self { log_changes: 64, log_bytes: 1 << 20, ratio: 4 };
    /// In the background, while commits keep coming.
    pub const BUSY: Self = Self { log_changes: 512, log_bytes: 3 << 20, ratio: 2 };
    /// Past this the background has fallen behind, and a commit flushes the log itself. Every open reads the whole log,
    /// which takes about a millisecond for each megabyte.
    pub const FULL: Self = Self { log_changes: 2048, log_bytes: 8 << 20, ..Self::BUSY };

    /// Whether the log of `index` may stay as a log with so much more in it.
    pub fn has_room(self, index: &Index, changes: usize, bytes: usize) -> bool {
        index.logged_changes + changes <= self.log_changes && index.log_end.offset() + bytes as u64 <= self.log_bytes
    }

    /// The first of the segments that should all become one. If that is the last, no merge is due.
    pub fn merge_start(self, sizes: &[Size]) -> usize {
        let mut later: usize = sizes.iter().map(|size| size.values).sum();
        let is_due = |size: &Size| {
            later -= size.values;
            size.is_small() || size.values <= later.saturating_mul(self.ratio)
        };
        sizes.iter().position(is_due).unwrap_or(sizes.len().saturating_sub(1))
    }

    /// The next segments to rewrite as one, if any.
    pub fn due_among(self, segments: &[Segment]) -> Option<Range<usize>> {
        let start = self.merge_start(&segments.iter().map(Size::of).collect::<Vec<_>>());
        if start + 1 < segments.len() {
            return Some(start..segments.len());
        }
        segments.iter().position(is_stale).map(|stale| stale..stale + 1)
    }
}

/// What is live of a segment.
#[derive(Clone, Copy, Default)]
pub(crate) struct Size {
    pub sets: usize,
    pub values: usize,
}

impl Size {
    pub fn of(segment: &Segment) -> Self {
        Self { sets: segment.live_len(), values: segment.live_vectors() * segment.content.sets.dim() }
    }

    pub fn of_all(content: &Content) -> Self {
        Self { sets: content.sets.len(), values: content.sets.value_count() }
    }

    fn is_small(self) -> bool {
        self.sets < LEAST_SETS && self.values < LEAST_VALUES
    }
}

/// The first of the `stored` segments that a flush writes again with the log's sets: the last, if it is small.
pub(crate) fn flush_start(stored: &[Segment]) -> usize {
    stored.len() - usize::from(stored.last().is_some_and(|last| Size::of(last).is_small()))
}

/// Whether so much of a segment is deleted that what it learned no longer describes it.
pub(super) fn is_stale(segment: &Segment) -> bool {
    segment.deleted_len() * SETS_PER_DELETED > segment.len()
}

/// That for a new segment with this number, counted from 0.
pub(super) fn effort(number: usize, sets: usize) -> Effort {
    let fewest = if number == 0 { FEWEST_SETS_TO_PROBE_FIRST } else { FEWEST_SETS_TO_PROBE };
    if sets >= fewest { Effort::Full } else { Effort::Slight }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn segments_stay_few_and_large_and_sets_are_rewritten_seldom() {
        const FLUSHES: usize = 10_000;
        let flushed = Size { sets: 64, values: 64 };
        for (pace, most_segments, most_rewrites) in [(Pace::BUSY, 9, 14), (Pace::INLINE, 6, 16), (Pace::IDLE, 4, 40)] {
            let mut sizes = Vec::new();
            let mut written = 0;
            for _ in 0..FLUSHES {
                sizes.push(flushed);
                let start = pace.merge_start(&sizes);
                let sets = sizes.drain(start..).map(|size| size.sets).sum();
                sizes.push(Size { sets, values: sets });
                written += sets;
                assert!(sizes.len() <= most_segments, "{}", sizes.len());
                assert!(sizes[..sizes.len() - 1].iter().all(|size| !size.is_small()));
                assert!(sizes[0].sets > pace.ratio * sizes[1..].iter().map(|size| size.sets).sum::<usize>());
            }
            assert!(written < most_rewrites * FLUSHES * flushed.sets, "{}", written / FLUSHES / flushed.sets);
        }
    }
}
