//! Ids that are kept as written, but may not mean what they say.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use super::{
    choice::{Labels, ROW_LABELS},
    gathered::{Contents, Origin},
};
use crate::{Setting, notes::Notes};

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

/// Warns of an id such as `17.0`, which was most likely a whole number once.
pub(super) fn report_fractions(contents: &Contents, notes: &mut Notes) {
    let is_whole_float = |id: &str| id.strip_suffix(".0").is_some_and(|digits| digits.parse::<i128>().is_ok());
    let mut named = contents.origins.iter().filter_map(|it| Some((it.id.as_deref()?, it)));
    if let Some((id, origin)) = named.clone().next().filter(|_| named.all(|(id, _)| is_whole_float(id))) {
        let remark =
            format!("ids are kept as written, so {id:?} on {} is not {:?}", origin.place, &id[..id.len() - ".0".len()]);
        notes.warn(&contents.files[origin.file], remark);
    }
}

/// Forgets ids that were only labels, if they count the rows or if they repeat. `name` is what they were taken from.
pub(super) fn settle_labels(contents: &mut Contents, labels: Labels, name: &str, notes: &mut Notes) {
    let origins = &contents.origins;
    let counts_from =
        |first: usize| origins.iter().all(|it| it.id.as_deref() == Some(&(first + it.position).to_string()));
    let only_count = name == ROW_LABELS && (counts_from(0) || (labels == Labels::OfAnyTool && counts_from(1)));
    let mut seen = HashSet::new();
    let repeat = origins.iter().find(|origin| origin.id.is_some() && !seen.insert(&origin.id));
    if let Some(Origin { id: Some(id), place, file, .. }) = repeat {
        let advice = format!("to join them, name the column with {}", Setting::IdColumn);
        let remark = format!("{place} repeats {id:?} in {name}, so the sets are numbered; {advice}");
        notes.warn(&contents.files[*file], remark);
    }
    if repeat.is_some() || only_count {
        contents.origins.iter_mut().for_each(|origin| origin.id = None);
        notes.redescribe(&format!("{name} for the ids"), "the sets' positions for the ids");
    }
}

/// A set without an id is named by its position. Where another has that for its id, it gets a `#` before it.
pub(super) fn name_the_unnamed(contents: &mut Contents) {
    if contents.origins.iter().all(|origin| origin.id.is_some()) {
        return;
    }
    let taken: HashSet<_> = contents.origins.iter().filter_map(|origin| origin.id.clone()).collect();
    for origin in contents.origins.iter_mut().filter(|origin| origin.id.is_none() && !taken.is_empty()) {
        let mut id = origin.position.to_string();
        while taken.contains(&*id) {
            id.insert(0, '#');
            origin.id = Some(id.as_str().into());
        }
    }
}

/// Without letter case, a last full stop, or the differences between Unicode's forms.
fn plain(id: &str) -> String {
    id.trim_end_matches('.').nfkc().flat_map(char::to_lowercase).collect()
}
