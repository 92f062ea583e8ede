//! Which column holds the ids, and which the vectors.

use crate::{Problem, ReadOptions};

/// Names of an id column, the surest first. A table of vectors often has an `id` for the row as well as for the set.
const ID_NAMES: [&[&str]; 3] = [
    &["setid", "set", "groupid", "group"],
    &["id", "ids", "docid", "documentid", "itemid", "productid", "authorid", "queryid", "qid", "pid"],
    &["key", "name", "label", "author", "product", "doc", "document", "item", "query"],
];
const VECTOR_NAMES: &[&str] =
    &["vectors", "vector", "embeddings", "embedding", "emb", "vec", "multivector", "features"];
/// What pandas and Polars call the row numbers that they write.
const ROW_NUMBERS: &[&str] = &["", "unnamed0", "indexlevel0", "index", "level0", "rownr"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Text,
    Integer,
    Real,
    /// A vector, or a list of them.
    List,
    Other,
}

pub(super) struct Column {
    pub name: String,
    pub kind: Kind,
}

/// Positions among the columns.
pub(super) struct Choice {
    pub id: Option<usize>,
    /// One list column, or a column for each coordinate.
    pub values: Vec<usize>,
    pub is_list: bool,
    pub text: Option<usize>,
}

impl Column {
    fn key(&self) -> String {
        self.name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
    }

    fn is_row_number(&self) -> bool {
        self.kind == Kind::Integer && ROW_NUMBERS.contains(&&*self.key())
    }

    /// `dim` for `dim_12`.
    fn stem(&self) -> Option<String> {
        let key = self.key();
        let stem = key.trim_end_matches(|c: char| c.is_ascii_digit());
        (stem.len() < key.len()).then(|| stem.to_owned())
    }

    /// 12 for `dim_12`.
    fn number(&self) -> Option<u64> {
        self.key()[self.stem()?.len()..].parse().ok()
    }

    fn axis(&self) -> Option<usize> {
        ["x", "y", "z", "w"].iter().position(|axis| *axis == self.key())
    }
}

pub(super) fn choose(columns: &[Column], options: &ReadOptions, remarks: &mut Vec<String>) -> Result<Choice, Problem> {
    let all = Columns(columns);
    let text = options.text_column.as_ref().map(|name| all.named(name, "texts", "--text-column")).transpose()?;
    let named_id = match &options.id_column {
        Some(name) => Some(all.named(name, "ids", "--id-column")?),
        None => all.usual_id(text)?,
    };
    let values = match &options.vector_column {
        _ if options.is_text_only => Vec::new(),
        Some(name) => all.named_values(name)?,
        None => all.usual_values(named_id, remarks)?,
    };
    let is_list = matches!(values[..], [only] if !matches!(columns[only].kind, Kind::Integer | Kind::Real));
    let mut id = named_id;
    for kind in [Kind::Text, Kind::Integer] {
        let free = |at: usize, it: &Column| {
            it.kind == kind && !values.contains(&at) && Some(at) != text && !it.is_row_number()
        };
        if id.is_none() {
            id = all.only(all.matching(free), "ids", "--id-column")?;
        }
    }
    Ok(Choice { id, values, is_list, text })
}

struct Columns<'a>(&'a [Column]);

impl Columns<'_> {
    fn matching(&self, test: impl Fn(usize, &Column) -> bool) -> Vec<usize> {
        (0..self.0.len()).filter(|&at| test(at, &self.0[at])).collect()
    }

    /// The columns of one stem by their numbers, so that two files agree however their columns were sorted.
    fn numbered(&self, stem: &str, id: Option<usize>) -> Vec<usize> {
        let mut found = self.matching(|at, it| it.stem().as_deref() == Some(stem) && Some(at) != id);
        found.sort_by_cached_key(|&at| self.0[at].number());
        found
    }

    fn list(&self, chosen: &[usize]) -> String {
        let names =
            |chosen: &[usize]| chosen.iter().map(|&at| format!("{:?}", self.0[at].name)).collect::<Vec<_>>().join(", ");
        match chosen.len() {
            ..=12 => names(chosen),
            len => format!("{}, … {} ({len} in all)", names(&chosen[..8]), names(&chosen[len - 3..])),
        }
    }

    fn fail(&self, reason: String, flag: &'static str) -> Problem {
        Problem::Column { reason, flag, columns: self.list(&self.matching(|_, _| true)) }
    }

    fn only(&self, fits: Vec<usize>, what: &str, flag: &'static str) -> Result<Option<usize>, Problem> {
        match fits[..] {
            [] | [_] => Ok(fits.first().copied()),
            _ => Err(self.fail(format!("the {what} could be in any of {}", self.list(&fits)), flag)),
        }
    }

    fn find(&self, name: &str) -> Vec<usize> {
        let exact = self.matching(|_, it| it.name == name);
        if exact.is_empty() {
            self.matching(|_, it| it.name.to_lowercase() == name.trim().to_lowercase())
        } else {
            exact
        }
    }

    fn named(&self, name: &str, what: &str, flag: &'static str) -> Result<usize, Problem> {
        let found = self.only(self.find(name), what, flag)?;
        found.ok_or_else(|| self.fail(format!("no column is named {name:?}"), flag))
    }

    /// One column, the columns `NAME0`, `NAME1` and so on, or several names with commas between.
    fn named_values(&self, name: &str) -> Result<Vec<usize>, Problem> {
        let stem = Column { name: name.to_owned(), kind: Kind::Other }.key();
        let listed: Option<Vec<_>> = name.split(',').map(|name| self.find(name).first().copied()).collect();
        let one = self.only(self.find(name), "vectors", "--vector-column")?.map(|at| vec![at]);
        let numbered = Some(self.numbered(&stem, None)).filter(|found| !found.is_empty());
        one.or(numbered).or(listed).ok_or_else(|| self.fail(format!("no column is named {name:?}"), "--vector-column"))
    }

    fn usual_id(&self, text: Option<usize>) -> Result<Option<usize>, Problem> {
        let fits = |names: &[&str]| {
            self.matching(|at, it| Some(at) != text && it.kind != Kind::List && names.contains(&&*it.key()))
        };
        self.only(
            ID_NAMES.into_iter().map(fits).find(|fits| !fits.is_empty()).unwrap_or_default(),
            "ids",
            "--id-column",
        )
    }

    fn usual_values(&self, id: Option<usize>, remarks: &mut Vec<String>) -> Result<Vec<usize>, Problem> {
        let usual = self.matching(|_, it| it.kind == Kind::List && VECTOR_NAMES.contains(&&*it.key()));
        let lists = if usual.is_empty() { self.matching(|_, it| it.kind == Kind::List) } else { usual };
        if let Some(list) = self.only(lists, "vectors", "--vector-column")? {
            return Ok(vec![list]);
        }
        let is_number = |it: &Column| matches!(it.kind, Kind::Integer | Kind::Real) && !it.is_row_number();
        let numbers = self.matching(|at, it| is_number(it) && Some(at) != id);
        let mut stems: Vec<_> = numbers.iter().filter_map(|&at| self.0[at].stem()).collect();
        stems.sort();
        let families: Vec<_> =
            stems.chunk_by(|a, b| a == b).filter(|family| family.len() > 1 || numbers.len() == 1).collect();
        let chosen = match families[..] {
            // By name and not by type, so that a column of bad values is reported and not left out.
            [family] => self.numbered(&family[0], id),
            [] if numbers.iter().any(|&at| self.0[at].axis().is_some()) => {
                let mut axes = self.matching(|at, it| it.axis().is_some() && Some(at) != id);
                axes.sort_by_key(|&at| self.0[at].axis());
                axes
            }
            [] if !numbers.is_empty() && numbers.iter().all(|&at| self.0[at].kind == Kind::Real) => {
                remarks.push(format!("took {} for the coordinates", self.list(&numbers)));
                numbers.clone()
            }
            _ if numbers.is_empty() => {
                return Err(self.fail("no column holds vectors".into(), "--vector-column or --text-column"));
            }
            _ => {
                return Err(self
                    .fail("it is not clear which columns are coordinates".into(), "--vector-column or --text-column"));
            }
        };
        let others: Vec<_> =
            numbers.into_iter().filter(|&at| !chosen.contains(&at) && self.0[at].kind == Kind::Real).collect();
        if !others.is_empty() {
            remarks.push(format!("did not take {} for coordinates", self.list(&others)));
        }
        Ok(chosen)
    }
}
