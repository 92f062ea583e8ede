//! The kept columns of all inputs together. Every row is seen before any set is given out, so all rows decide a type.

use flyset_attributes::{Attribute, AttributeType, Value};

use super::{
    cell::Cell,
    column::{KeptColumn, Locate},
    rows::take_row,
    stated::StatedType,
};
use crate::{Flaw, Problem, ReadOptions};

/// Among the names to keep, it stands for every column that has no other use.
const ALL: &str = "*";

#[derive(Clone, Default)]
pub(crate) struct Kept {
    columns: Vec<KeptColumn>,
    keeps_all: bool,
}

impl Kept {
    pub fn new(options: &ReadOptions) -> Self {
        let mut this = Self { columns: Vec::new(), keeps_all: options.keep.iter().any(|name| name == ALL) };
        this.expect(&options.attributes);
        for name in options.keep.iter().filter(|name| *name != ALL).chain(&options.order_by) {
            this.require(name);
        }
        for (name, stated) in &options.types {
            this.require(name).state(stated);
        }
        for (name, stated) in &options.recalled.types {
            this.position(name).into_iter().for_each(|at| this.columns[at].recall(stated));
        }
        this
    }

    /// Keeps these wherever an input has them. A type that was declared before stands.
    pub fn expect(&mut self, attributes: &[Attribute]) {
        for Attribute { name, kind, .. } in attributes {
            let known = self.names().position(|own| own == name);
            let at = known.unwrap_or_else(|| self.add(name));
            self.columns[at].declare(*kind);
        }
    }

    /// Whether it may keep columns that were not named.
    pub fn is_open(&self) -> bool {
        self.keeps_all || self.columns.iter().any(|column| column.is_required && !column.is_found)
    }

    /// Whether a column that has no other use is to be kept, though it is not yet: all are, or the object that it is in.
    pub fn wants(&self, name: &str) -> bool {
        (self.keeps_all || self.object_of(name).is_some()) && self.position(name).is_none()
    }

    /// Keeps a column that it [`wants`](Self::wants).
    pub fn include(&mut self, name: &str) {
        if let Some(at) = self.object_of(name) {
            self.columns[at].is_object = true;
        }
        self.add(name);
    }

    fn object_of(&self, field: &str) -> Option<usize> {
        let is_in = |it: &KeptColumn| field.strip_prefix(&it.name).is_some_and(|rest| rest.starts_with('.'));
        self.columns.iter().position(|column| column.is_required && !column.is_found && is_in(column))
    }

    fn require(&mut self, name: &str) -> &mut KeptColumn {
        let at = self.position(name).unwrap_or_else(|| {
            let at = self.add(name);
            self.columns[at].is_required = true;
            at
        });
        &mut self.columns[at]
    }

    fn add(&mut self, name: &str) -> usize {
        self.columns.push(KeptColumn::new(name));
        self.columns.len() - 1
    }

    /// Letter case matters only where it tells two apart.
    fn position(&self, name: &str) -> Option<usize> {
        let alike = || self.names().position(|own| own.eq_ignore_ascii_case(name));
        self.names().position(|own| own == name).or_else(alike)
    }

    /// A row has a cell for each of these, in this order.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.columns.iter().map(|column| &*column.name)
    }

    /// The same, each with whether it is an object whose fields are kept in its place.
    pub fn names_and_objects(&self) -> impl Iterator<Item = (&str, bool)> {
        self.columns.iter().map(|column| (&*column.name, column.is_object))
    }

    /// Those that were asked for by name, and that no row has had so far, with their positions.
    pub fn missing(&self) -> impl Iterator<Item = (usize, &str)> {
        let is_missing = |it: &KeptColumn| it.is_required && !it.is_found && !it.is_object;
        self.names().enumerate().filter(move |&(at, _)| is_missing(&self.columns[at]))
    }

    /// Takes in the cells of a row of so many `vectors`, if that is known.
    pub fn observe(&mut self, cells: &[Cell], vectors: Option<usize>, locate: Locate<'_>) -> Result<(), Flaw> {
        self.columns.iter_mut().zip(cells).try_for_each(|(column, cell)| column.observe(cell, vectors, locate))
    }

    /// Those that some row had, with their types.
    pub fn attributes(&self) -> Vec<Attribute> {
        self.found().map(|(_, column)| Attribute::new(&column.name, column.kind())).collect()
    }

    /// The formats that only the cells have shown, which later input may not.
    pub fn shown_formats(&self) -> impl Iterator<Item = (String, StatedType)> {
        self.found().filter_map(|(_, column)| Some((column.name.clone(), column.shown_format()?)))
    }

    /// Fails if the user must say how a column is read. Otherwise it gives what they should know.
    pub fn settle(&self, known: &[Attribute]) -> Result<Vec<String>, Problem> {
        let mut remarks = Vec::new();
        for (_, column) in self.found() {
            remarks.extend(column.settle()?);
            let earlier = known.iter().find(|it| it.name == column.name).map(|it| it.kind);
            let kind = column.kind();
            if let Some(earlier) =
                earlier.filter(|&it| ![AttributeType::Null, kind].contains(&it) && it.common(kind) == Some(kind))
            {
                remarks.push(format!("{:?} widens from {earlier} to {kind}, in the earlier sets too", column.name));
            }
        }
        Ok(remarks)
    }

    /// For each of the [`attributes`](Self::attributes), the values of a set of so many `vectors` that has these `rows`:
    /// one if all are the same, or else one for each vector.
    pub fn values(&self, mut rows: &[u8], vectors: usize) -> Vec<Vec<Value>> {
        let mut rows: Vec<_> = std::iter::from_fn(|| take_row(&mut rows)).collect();
        // The row of a table of ids does not know its vectors, and is the only one of its set.
        if let [(own @ 0, _)] = &mut rows[..] {
            *own = vectors;
        }
        // Rows that came before any column was known have left nothing.
        let earlier = vectors.saturating_sub(rows.iter().map(|(vectors, _)| vectors).sum());
        if earlier > 0 {
            rows.insert(0, (earlier, Vec::new()));
        }
        let values_of = |(at, column): (usize, &KeptColumn)| {
            let values = |cells: &[Cell]| cells.get(at).map(|cell| column.values(cell)).unwrap_or_default();
            joined(rows.iter().map(|(vectors, cells)| (*vectors, values(cells))))
        };
        self.found().map(values_of).collect()
    }

    fn found(&self) -> impl Iterator<Item = (usize, &KeptColumn)> {
        self.columns.iter().enumerate().filter(|(_, column)| column.is_found)
    }
}

/// The values of a set, from those of each of its rows, which has so many vectors.
fn joined(rows: impl Iterator<Item = (usize, Vec<Value>)>) -> Vec<Value> {
    let mut runs: Vec<(Value, usize)> = Vec::new();
    for (vectors, mut values) in rows {
        values.resize(values.len().max(1), Value::Null);
        let run_len = if values.len() == 1 { vectors } else { 1 };
        runs.extend(values.into_iter().map(|value| (value, run_len)));
    }
    if runs.iter().all(|(value, _)| *value == runs[0].0) {
        return vec![runs.pop().map_or(Value::Null, |(value, _)| value)];
    }
    runs.into_iter().flat_map(|(value, len)| std::iter::repeat_n(value, len)).collect()
}
