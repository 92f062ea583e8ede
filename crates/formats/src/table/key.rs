//! Ids that several columns make together.

use std::sync::Arc;

use super::columns::Columns;

/// Between the parts of an id. Within a part it gets a backslash, so that different keys never give the same id.
const SEPARATOR: &str = "/";

/// The names in `stated`, unless a column has that very name.
pub(super) fn names<'a>(stated: &'a str, all: &Columns<'_>) -> Vec<&'a str> {
    if all.find(stated).is_empty() { stated.split(',').map(str::trim).collect() } else { vec![stated] }
}

pub(super) fn join<'a>(parts: impl IntoIterator<Item = &'a str>) -> Arc<str> {
    let escaped = |part: &str| part.replace('\\', "\\\\").replace(SEPARATOR, &format!("\\{SEPARATOR}"));
    parts.into_iter().map(escaped).collect::<Vec<_>>().join(SEPARATOR).into()
}
