//! Which sets go with which queries: TREC qrels, or a table of query and id.

use std::{
    collections::{BTreeMap, HashMap},
    fs::File,
    io::Read,
    path::Path,
};

use serde_json::Value;

use crate::{Error, Problem, error::At, limits::NeverLongBlank, text};

/// The usual names of the three columns, without case or punctuation. Earlier ones are preferred.
const QUERY_NAMES: &[&str] = &["queryid", "qid", "query", "topic", "question"];
const ID_NAMES: &[&str] = &["id", "setid", "docid", "documentid", "corpusid", "docno", "doc", "document", "set", "pid"];
const GRADE_NAMES: &[&str] = &["relevance", "rel", "grade", "score", "label", "relevant"];
/// That of a pair which has none.
const RELEVANT: f64 = 1.0;

/// For each query, a grade for some ids. One above 0 means that the set is relevant.
#[derive(Clone, Debug, Default)]
pub struct Judgments(BTreeMap<String, HashMap<String, f64>>);

/// Where a row has what.
#[derive(Clone, Copy)]
struct Layout {
    query: usize,
    id: usize,
    grade: Option<usize>,
}

/// A line's number, and its cells.
type Row = (usize, Vec<String>);
/// A line's number, and what is wrong there.
type Fault = (usize, String);

impl Judgments {
    /// Reads TREC qrels, or CSV, TSV or JSON Lines with the columns `query`, `id` and perhaps `relevance`. A table without
    /// a header has them in that order.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let mut bytes = Vec::new();
        NeverLongBlank::new(File::open(path).at(path)?).read_to_end(&mut bytes).at(path)?;
        let text = text::decode(&bytes).at(path)?.content;
        Self::parse(&text).map_err(|(line, reason)| Problem::Judgment { line, reason }.at(path))
    }

    /// Gives a pair its grade. It fails if that is not finite, or if the pair has another already.
    pub fn insert(&mut self, query: &str, id: &str, grade: f64) -> Result<(), String> {
        if !grade.is_finite() {
            return Err(format!("the grade of {id:?} for the query {query:?} is {grade}"));
        }
        match self.0.entry(query.to_owned()).or_default().insert(id.to_owned(), grade) {
            Some(other) if other != grade => {
                Err(format!("{id:?} has the grades {other} and {grade} for the query {query:?}"))
            }
            _ => Ok(()),
        }
    }

    /// The queries, in the order of their names.
    pub fn queries(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// Those of one query, by id.
    pub fn grades(&self, query: &str) -> Option<&HashMap<String, f64>> {
        self.0.get(query)
    }

    fn parse(text: &str) -> Result<Self, Fault> {
        let rows = rows_of(text)?;
        let Some((first_line, first)) = rows.first() else {
            return Err((1, "there are no pairs of a query and an id".into()));
        };
        let (layout, has_header) = Layout::of(first).map_err(|reason| (*first_line, reason))?;
        let mut this = Self::default();
        for (line, cells) in &rows[usize::from(has_header)..] {
            if cells.len() != first.len() {
                return Err((*line, format!("it has {} fields, and the first has {}", cells.len(), first.len())));
            }
            let (query, id) = (&cells[layout.query], &cells[layout.id]);
            if query.is_empty() || id.is_empty() {
                return Err((*line, "the query or the id is missing".into()));
            }
            let grade = layout.grade.map_or(Ok(RELEVANT), |at| grade_of(&cells[at]));
            grade.and_then(|grade| this.insert(query, id, grade)).map_err(|reason| (*line, reason))?;
        }
        Ok(this)
    }
}

impl Layout {
    /// It comes with whether the `first` row is a header.
    fn of(first: &[String]) -> Result<(Self, bool), String> {
        let plain = |name: &String| name.to_lowercase().replace(['_', '-', ' '], "");
        let find = |names: &[&str]| names.iter().find_map(|&name| first.iter().position(|own| plain(own) == name));
        let by_position = |id, grade| Ok((Self { query: 0, id, grade }, false));
        match (find(QUERY_NAMES), find(ID_NAMES), first.len()) {
            (Some(query), Some(id), _) => Ok((Self { query, id, grade: find(GRADE_NAMES) }, true)),
            (Some(query), None, 2) => Ok((Self { query, id: 1 - query, grade: None }, true)),
            (None, Some(id), 2) => Ok((Self { query: 1 - id, id, grade: None }, true)),
            (None, None, 2) => by_position(1, None),
            (None, None, 3) => by_position(1, Some(2)),
            (None, None, 4) => by_position(2, Some(3)),
            _ => {
                Err(format!("of the columns {first:?}, name one query, one id, and any that has the grades relevance"))
            }
        }
    }
}

fn grade_of(cell: &str) -> Result<f64, String> {
    match cell.to_lowercase().as_str() {
        "true" | "yes" => Ok(RELEVANT),
        "false" | "no" => Ok(0.0),
        number => number
            .parse()
            .map_err(|_| format!("the grade {cell:?} is no number; a header names query, id and relevance")),
    }
}

/// The first line decides how all are split.
fn rows_of(text: &str) -> Result<Vec<Row>, Fault> {
    let lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
    let first = lines.clone().next().map_or("", |(_, line)| line.trim_start());
    if first.starts_with('{') {
        return json_rows(lines);
    }
    let Some(delimiter) = [b'\t', b',', b';'].into_iter().find(|&it| first.as_bytes().contains(&it)) else {
        return Ok(lines.map(|(number, line)| (number, line.split_whitespace().map(String::from).collect())).collect());
    };
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
    let line_of = |position: Option<&csv::Position>| position.map_or(1, |position| position.line() as usize);
    let mut rows = Vec::new();
    for record in reader.from_reader(text.as_bytes()).records() {
        let record = record.map_err(|error| (line_of(error.position()), error.to_string()))?;
        if record.iter().any(|cell| !cell.is_empty()) {
            rows.push((line_of(record.position()), record.iter().map(String::from).collect()));
        }
    }
    Ok(rows)
}

/// The keys of the first object are the header.
fn json_rows<'a>(lines: impl Iterator<Item = (usize, &'a str)>) -> Result<Vec<Row>, Fault> {
    let mut rows: Vec<Row> = Vec::new();
    for (number, line) in lines {
        let object: serde_json::Map<String, Value> =
            serde_json::from_str(line).map_err(|it| (number, it.to_string()))?;
        if rows.is_empty() {
            rows.push((number, object.keys().cloned().collect()));
        }
        let cell = |key: &String| match object.get(key) {
            Some(Value::String(text)) => text.clone(),
            Some(value @ (Value::Number(_) | Value::Bool(_))) => value.to_string(),
            _ => String::new(),
        };
        rows.push((number, rows[0].1.iter().map(cell).collect()));
    }
    Ok(rows)
}
