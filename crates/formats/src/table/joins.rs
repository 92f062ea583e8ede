//! Rows that join by a column that the user did not name. The user is told wherever that could be wrong.

use std::path::PathBuf;

use crate::{Place, Setting};

/// What guessed ids have joined, in all tables together.
#[derive(Default)]
pub(super) struct Joins {
    pub rows: u64,
    /// The first join that was in doubt, with its file.
    pub doubt: Option<(PathBuf, String)>,
}

/// A column that was taken for the ids.
#[derive(Clone)]
pub(super) struct Guess {
    pub name: String,
    /// Whether its name suggests that, and not only its type.
    pub is_by_name: bool,
    /// Another column that may be a part of the key, such as `user` beside `trip`.
    pub partner: Option<String>,
}

/// How a row comes to a set that earlier rows began.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Join {
    /// It follows them.
    Adjacent,
    /// Other rows stand between, or it is in another file.
    Apart,
    /// It is a line or an area, which is a set by itself.
    Whole,
}

impl Guess {
    /// Why the row at `place` may not belong with the earlier ones that have its id.
    pub fn doubt(&self, id: &str, place: Place, join: Join) -> Option<String> {
        let Self { name, partner, .. } = self;
        let reason = match join {
            Join::Whole => "an earlier feature",
            Join::Apart => "rows that it does not follow",
            Join::Adjacent if self.is_by_name => return None,
            Join::Adjacent => "the row before",
        };
        let key = partner.as_ref().map(|it| format!(", or a key of several columns such as \"{it},{name}\""));
        Some(format!(
            "took {name:?} for the ids, which joins {place} to {reason}, as {id:?}; name the column{} with {}",
            key.unwrap_or_default(),
            Setting::IdColumn
        ))
    }
}
