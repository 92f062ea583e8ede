//! Ids that are kept as written, but may not mean what they say.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use super::{
    choice::Labels,
    gathered::{Contents, Origin},
};
use crate::notes::Notes;

/// What a spreadsheet calls the row under a table.
const TOTALS: &[&str] = &["total", "totals", "grand total", "sum", "average"];

/// Warns of a set that two spellings may have split, among those at `gathered`, and of a last row of totals.
pub(super) fn report(contents: &Contents, mut gathered: Vec<usize>, notes: &mut Notes) {
    gathered.sort_unstable();
    let mut warn = |origin: &Origin, remark: String| notes.warn(&contents.files[origin.file], remark);
    let mut named = gathered.iter().map(|&at| &contents.origins[at]).filter_map(|it| Some((it.id.as_deref()?, it)));
    let mut seen = HashMap::new();
    let mut alike = named.clone().filter_map(|(id, origin)| Some((seen.insert(plain(id), id)?, id, origin)));
    if let Some((earlier, id, origin)) = alike.next() {
        let place = origin.place;
        let more = alike.count();
        let more = if more > 0 { format!(", as are {more} more that look like another") } else { String::new() };
        warn(origin, format!("{id:?} on {place} looks like {earlier:?}, but is a set of its own{more}"));
    }
    if let Some((id, origin)) = named.next_back().filter(|(id, _)| TOTALS.contains(&&*plain(id))) {
        warn(origin, format!("{id:?} on {} is read as a set; remove it if it sums up the table", origin.place));
    }
}

/// Forgets ids that were a frame's row labels, if they only count its rows or if they repeat.
pub(super) fn settle_labels(contents: &mut Contents, labels: Labels, notes: &mut Notes) {
    let origins = &contents.origins;
    let counts_from =
        |first: usize| origins.iter().all(|it| it.id.as_deref() == Some(&(first + it.position).to_string()));
    let mut seen = HashSet::new();
    let repeat = !origins.iter().all(|origin| seen.insert(&origin.id));
    if repeat || counts_from(0) || (labels == Labels::OfAnyTool && counts_from(1)) {
        contents.origins.iter_mut().for_each(|origin| origin.id = None);
        notes.redescribe("the rows' labels", "the sets' positions");
    }
}

/// Without letter case, a last full stop, or the differences between Unicode's forms.
fn plain(id: &str) -> String {
    id.trim_end_matches('.').nfkc().flat_map(char::to_lowercase).collect()
}
