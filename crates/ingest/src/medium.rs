//! What an index of documents, pictures or tokens records of them, beside their vectors.

use std::{collections::BTreeMap, path::Path};

use flyset::{Index, Match, Metric, Model, Value};
use flyset_formats::Medium;

/// The attribute with the line on which a passage starts.
pub const LINE: &str = "line";
/// That with its heading.
pub const HEADING: &str = "heading";
/// That with the whole text which a token is from. The token's own text is its word.
pub const PASSAGE: &str = "passage";
/// Those with the time and the checksum of a row's file.
pub(crate) const MODIFIED: &str = "modified";
pub(crate) const CHECKSUM: &str = "checksum";

/// Keys of [`Index::reading`]: the medium, the folder that pictures' paths start from, and whether each id starts with the name
/// of one of several folders.
const MEDIUM: &str = "medium";
pub(crate) const FOLDER: &str = "folder";
pub(crate) const NAMES_FOLDERS: &str = "names_folders";
const MEDIA: [(Medium, &str); 2] = [(Medium::Documents, "documents"), (Medium::Images, "images")];

/// The pooling that a ColBERT model is recorded with. A factor may follow it, after a `/`.
pub(crate) const TOKENS: &str = "tokens";

/// What the rows of an index are. Unstable: for flyset's own crates.
#[derive(Clone, Copy, Debug)]
pub struct Contents {
    /// Whether they come from documents or from pictures.
    pub medium: Option<Medium>,
    /// Whether each is a token of a text.
    pub has_tokens: bool,
}

impl Contents {
    /// Those of `index`.
    pub fn of(index: &Index) -> Self {
        Self::new(index.reading(), index.model())
    }

    pub(crate) fn new(reading: &BTreeMap<String, String>, model: Option<&Model>) -> Self {
        let medium = MEDIA.iter().find(|(_, name)| reading.get(MEDIUM).is_some_and(|own| own == name));
        Self { medium: medium.map(|it| it.0), has_tokens: model.is_some_and(|model| model.pooling.starts_with(TOKENS)) }
    }

    /// Whether it is they, and not the user, that gave the index the attribute `name`.
    pub fn has_added(self, name: &str) -> bool {
        match name {
            LINE | HEADING => self.medium == Some(Medium::Documents),
            MODIFIED | CHECKSUM => self.medium.is_some(),
            _ => name == PASSAGE && self.has_tokens,
        }
    }

    /// The one that suits them, if Hausdorff distance does not.
    pub(crate) fn metric(self) -> Option<Metric> {
        self.has_tokens.then_some(Metric::MaxSim).or(self.medium.map(|_| Metric::MeanMin))
    }
}

pub(crate) fn record(medium: Medium, reading: &mut BTreeMap<String, String>) {
    reading.extend(MEDIA.iter().filter(|it| it.0 == medium).map(|(_, name)| (MEDIUM.to_owned(), (*name).to_owned())));
}

/// The folder that the texts of pictures are paths from, by how an index or an input was read.
pub fn pictures_folder(reading: &BTreeMap<String, String>) -> &Path {
    Path::new(reading.get(FOLDER).map_or("", String::as_str))
}

/// The line of the passage that answers best: that with the most of one hit's `matches`, and of those the nearest.
pub(crate) fn best_line(index: &Index, matches: &[Match]) -> Option<i64> {
    let column = index.attributes().iter().position(|attribute| attribute.name == LINE)?;
    let mut by_line = BTreeMap::<i64, (usize, f64)>::new();
    for found in matches {
        let Some(&Value::Integer(line)) = found.attributes.get(column) else { continue };
        let (count, total) = by_line.entry(line).or_default();
        *count += 1;
        *total += found.distance;
    }
    by_line.into_iter().min_by(|(_, a), (_, b)| b.0.cmp(&a.0).then(a.1.total_cmp(&b.1))).map(|(line, _)| line)
}
