//! What the user should be told about a read that succeeds.

use std::{fmt::Display, path::Path};

use flyset_vecset::VecSet;

use crate::{Error, Place};

/// The skipped rows that are named. The rest are only counted.
const NAMED: u64 = 20;

#[derive(Default)]
pub(crate) struct Notes {
    pub warnings: Vec<String>,
    pub skipped: u64,
    has_padded_id: bool,
    /// The sets that start or end with a zero vector, and where the first is.
    padded: Option<(u64, String)>,
}

impl Notes {
    pub fn warn(&mut self, path: &Path, remark: impl Display) {
        self.warnings.push(format!("{}: {remark}", path.display()));
    }

    pub fn skip(&mut self, error: Error) {
        self.skipped += 1;
        if self.skipped <= NAMED {
            self.warnings.push(format!("left out: {error}"));
        }
    }

    pub fn padded_id(&mut self, path: &Path, place: Place, id: &str) {
        if !std::mem::replace(&mut self.has_padded_id, true) {
            self.warn(path, format_args!("spaces around an id are part of it, as in {id:?} on {place}"));
        }
    }

    /// In one or two dimensions the origin is an ordinary point.
    pub fn look_for_padding(&mut self, set: VecSet<'_>, place: impl FnOnce() -> String) {
        let is_zero = |at| set.vector(at).iter().all(|&value| value == 0.0);
        if set.dim() > 2 && set.len() > 1 && (is_zero(0) || is_zero(set.len() - 1)) {
            self.padded.get_or_insert_with(|| (0, place())).0 += 1;
        }
    }

    pub fn finish(&mut self) {
        if let Some((sets, first)) = self.padded.take() {
            self.warnings.push(format!(
                "all-zero vectors that look like padding are in {sets} of the sets, first at {first}; they count as \
                 vectors unless you remove them or give the sets' lengths"
            ));
        }
    }
}
