//! The columns of a table, found by their names and kinds.

use super::names;
use crate::{Problem, Setting};

/// Names of an id column, the surest first. A table of vectors often has an `id` for the row as well as for the set.
pub(super) const ID_NAMES: [&[&str]; 3] = [
    &["setid", "set", "groupid", "group"],
    &["id", "ids", "docid", "documentid", "itemid", "productid", "authorid", "queryid", "qid", "pid"],
    &["key", "name", "label", "author", "product", "doc", "document", "item", "query"],
];
const VECTOR_NAMES: &[&str] =
    &["vectors", "vector", "embeddings", "embedding", "emb", "vec", "multivector", "features"];
/// What pandas and Polars call the row numbers that they write.
const ROW_NUMBERS: &[&str] = &["", "unnamed0", "indexlevel0", "index", "level0", "rownr"];
/// A message lists so many names whole, and of more the first and the last few.
const MOST_LISTED: usize = 12;
const FIRST_LISTED: usize = 8;
const LAST_LISTED: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Text,
    /// A list of texts.
    Texts,
    Integer,
    Real,
    /// A list of numbers.
    Vector,
    /// A list of those.
    Set,
    /// Text that can be read as one of those two, but only with quotes or the like left out.
    Printed,
    Geometry,
    Other,
}

impl Kind {
    pub fn is_list(self) -> bool {
        matches!(self, Self::Vector | Self::Set)
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Integer | Self::Real)
    }
}

#[derive(Clone)]
pub(super) struct Column {
    pub name: String,
    pub kind: Kind,
    /// Whether it is the index of a pandas frame.
    pub is_index: bool,
    /// Whether its name was made up, as the table has no header.
    pub is_unnamed: bool,
    /// Whether it is a field within another column. No guess takes one.
    pub is_nested: bool,
    /// Whether an attribute can hold its values.
    pub is_keepable: bool,
    /// Whether its text is WKT, or WKB in hexadecimal digits.
    pub spells_geometries: bool,
    /// The name in lower case, with its letters and digits alone.
    pub key: String,
}

impl Column {
    pub fn new(name: &str, kind: Kind) -> Self {
        let key = name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
        Self {
            name: name.to_owned(),
            kind,
            is_index: false,
            is_unnamed: false,
            is_nested: false,
            is_keepable: true,
            spells_geometries: false,
            key,
        }
    }

    pub fn has_vector_name(&self) -> bool {
        VECTOR_NAMES.contains(&&*self.key)
    }

    pub fn is_usual_list(&self) -> bool {
        self.kind.is_list() && self.has_vector_name()
    }

    pub fn has_usual_id_name(&self) -> bool {
        ID_NAMES.iter().any(|names| names.contains(&&*self.key))
    }

    /// Whether its name alone says that it holds ids.
    pub fn is_id_like(&self) -> bool {
        ID_NAMES[..2].iter().any(|names| names.contains(&&*self.key))
            || names::ends_in_id(&self.name)
            || names::is_track(&self.name)
    }

    /// Whether its name says more of it than its type does.
    pub fn is_named_like_id(&self) -> bool {
        self.is_id_like() || self.has_usual_id_name()
    }

    /// Whether its name is that of an axis, on the globe or off it.
    pub fn is_coordinate(&self) -> bool {
        self.axis().is_some() || names::axis(&self.name).is_some()
    }

    pub fn is_row_number(&self) -> bool {
        self.kind == Kind::Integer && ROW_NUMBERS.contains(&&*self.key)
    }

    /// `dim` for `dim_12`.
    pub fn stem(&self) -> Option<&str> {
        let stem = self.key.trim_end_matches(|c: char| c.is_ascii_digit());
        (stem.len() < self.key.len()).then_some(stem)
    }

    /// 12 for `dim_12`.
    pub fn number(&self) -> Option<u64> {
        self.key[self.stem()?.len()..].parse().ok()
    }

    pub fn axis(&self) -> Option<usize> {
        ["x", "y", "z", "w"].iter().position(|axis| *axis == self.key)
    }
}

/// For a message, in quotes.
pub(crate) fn list_names(names: &[&str]) -> String {
    let quoted = |names: &[&str]| names.iter().map(|name| format!("{name:?}")).collect::<Vec<_>>().join(", ");
    match names.len() {
        ..=MOST_LISTED => quoted(names),
        len => format!("{}, … {} ({len} in all)", quoted(&names[..FIRST_LISTED]), quoted(&names[len - LAST_LISTED..])),
    }
}

pub(super) struct Columns<'a>(pub &'a [Column]);

impl Columns<'_> {
    pub fn matching(&self, test: impl Fn(usize, &Column) -> bool) -> Vec<usize> {
        (0..self.0.len()).filter(|&at| test(at, &self.0[at])).collect()
    }

    /// For each column, whether it is not among the `taken`.
    pub fn free(&self, taken: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let mut is_free = vec![true; self.0.len()];
        taken.into_iter().for_each(|at| is_free[at] = false);
        is_free
    }

    pub fn list(&self, chosen: &[usize]) -> String {
        list_names(&chosen.iter().map(|&at| &*self.0[at].name).collect::<Vec<_>>())
    }

    pub fn list_all(&self) -> String {
        self.list(&self.matching(|_, _| true))
    }

    pub fn fail(&self, reason: String, setting: Setting) -> Problem {
        Problem::column(reason, setting, self.list_all())
    }

    pub fn only(&self, fits: Vec<usize>, what: &str, setting: Setting) -> Result<Option<usize>, Problem> {
        match fits[..] {
            [] | [_] => Ok(fits.first().copied()),
            _ => Err(self.fail(format!("the {what} could be in any of {}", self.list(&fits)), setting)),
        }
    }

    pub fn find(&self, name: &str) -> Vec<usize> {
        let exact = self.matching(|_, it| it.name == name);
        let lower = name.trim().to_lowercase();
        if exact.is_empty() { self.matching(|_, it| it.name.to_lowercase() == lower) } else { exact }
    }

    pub fn named(&self, name: &str, what: &str, setting: Setting) -> Result<usize, Problem> {
        let found = self.only(self.find(name), what, setting)?;
        found.ok_or_else(|| self.fail(format!("no column is named {name:?}"), setting))
    }

    pub fn usual_id(&self, text: Option<usize>) -> Result<Option<usize>, Problem> {
        let fits = |names: &[&str]| {
            self.matching(|at, it| Some(at) != text && !it.kind.is_list() && names.contains(&&*it.key))
        };
        let fits = ID_NAMES.into_iter().map(fits).find(|fits| !fits.is_empty());
        self.only(fits.unwrap_or_default(), "ids", Setting::IdColumn)
    }

    /// The only free column of text, or else of integers.
    pub fn id_by_kind(&self, is_free: impl Fn(usize, &Column) -> bool) -> Result<Option<usize>, Problem> {
        for kind in [Kind::Text, Kind::Integer] {
            let fits = self.matching(|at, it| it.kind == kind && is_free(at, it) && !it.is_row_number());
            if let Some(id) = self.only(fits, "ids", Setting::IdColumn)? {
                return Ok(Some(id));
            }
        }
        Ok(None)
    }
}
