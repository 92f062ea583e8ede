//! Ids that are kept as written, but may not mean what they say.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::gathered::{Ledger, Origin};
use crate::notes::Notes;

/// What a spreadsheet calls the row under a table.
const TOTALS: &[&str] = &["total", "totals", "grand total", "sum", "average"];

/// Warns of a set that two spellings may have split, among those at `gathered`, and of a last row of totals.
pub(super) fn report(ledger: &Ledger, mut gathered: Vec<usize>, notes: &mut Notes) {
    gathered.sort_unstable();
    let mut warn = |origin: &Origin, remark: String| notes.warn(&ledger.files[origin.file], remark);
    let mut named = gathered.iter().map(|&at| &ledger.origins[at]).filter_map(|it| Some((it.id.as_deref()?, it)));
    let mut seen = HashMap::new();
    let mut alike = named.clone().filter_map(|(id, origin)| Some((seen.insert(plain(id), id)?, id, origin)));
    if let Some((earlier, id, origin)) = alike.next() {
        let (place, more) = (origin.place, alike.count());
        let more = if more > 0 { format!(", as are {more} more that look like another") } else { String::new() };
        warn(origin, format!("{id:?} on {place} looks like {earlier:?}, but is a set of its own{more}"));
    }
    if let Some((id, origin)) = named.next_back().filter(|(id, _)| TOTALS.contains(&&*plain(id))) {
        warn(origin, format!("{id:?} on {} is read as a set; remove it if it sums up the table", origin.place));
    }
}

/// Without letter case, a last full stop, or the differences between Unicode's forms.
fn plain(id: &str) -> String {
    id.trim_end_matches('.').nfkc().flat_map(char::to_lowercase).collect()
}
