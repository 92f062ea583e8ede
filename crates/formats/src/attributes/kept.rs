//! The kept columns of all inputs together. Every row is seen before any set is given out, so all rows decide a type.

use flyset_attributes::{Attribute, AttributeType, Value};

use super::{
    cell::Cell,
    guess::{Form, guess},
    rows::take_row,
};
use crate::{Flaw, ReadOptions};

#[derive(Clone, Default)]
pub(crate) struct Kept {
    columns: Vec<KeptColumn>,
}

#[derive(Clone, Default)]
struct KeptColumn {
    name: String,
    /// The type that an index or an export gives it. Null if neither does.
    declared: AttributeType,
    /// The common type of the values that have one, and that of those which were guessed from text.
    typed: AttributeType,
    guessed: AttributeType,
    /// Whether an input must have it, and whether one has.
    is_required: bool,
    is_found: bool,
    /// The cells that read as something else than text, those that do not, and the first of those with its place.
    readable: u64,
    unreadable: u64,
    first_unreadable: Option<String>,
}

impl Kept {
    pub fn new(options: &ReadOptions) -> Self {
        let mut this = Self::default();
        this.expect(&options.attributes);
        for name in &options.keep {
            let known: Vec<_> = this.names().map(|name| Attribute::new(name, AttributeType::Null)).collect();
            if Attribute::find(&known, name).is_err() {
                this.columns.push(KeptColumn { name: name.clone(), is_required: true, ..Default::default() });
            }
        }
        this
    }

    /// Keeps these wherever an input has them. A type that was declared before stands.
    pub fn expect(&mut self, attributes: &[Attribute]) {
        for Attribute { name, kind, .. } in attributes {
            match self.columns.iter_mut().find(|column| column.name == *name) {
                Some(column) if column.kind() == AttributeType::Null => column.declared = *kind,
                Some(_) => {}
                None => self.columns.push(KeptColumn { name: name.clone(), declared: *kind, ..Default::default() }),
            }
        }
    }

    /// A row has a cell for each of these, in this order.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.columns.iter().map(|column| &*column.name)
    }

    /// Those that were asked for by name, and that no row has had so far, with their positions.
    pub fn missing(&self) -> impl Iterator<Item = (usize, &str)> {
        self.names().enumerate().filter(|&(at, _)| self.columns[at].is_required && !self.columns[at].is_found)
    }

    /// Takes in the cells of a row of so many `vectors`, if that is known.
    pub fn observe(&mut self, cells: &[Cell], vectors: Option<usize>, place: &dyn Fn() -> String) -> Result<(), Flaw> {
        for (column, cell) in self.columns.iter_mut().zip(cells) {
            let found = cell.values.len();
            if let Some(vectors) = vectors.filter(|&vectors| found > 1 && found != vectors) {
                return Err(Flaw::AttributeCount { name: column.name.clone(), found, vectors });
            }
            column.is_found |= found > 0;
            cell.values.iter().try_for_each(|value| column.observe(value, cell.form, place))?;
        }
        Ok(())
    }

    /// Those that some row had, with their types.
    pub fn attributes(&self) -> Vec<Attribute> {
        let found = self.columns.iter().filter(|column| column.is_found);
        found.map(|column| Attribute::new(&column.name, column.kind())).collect()
    }

    /// Of each column that a few stray cells have turned into text.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let is_stray = |it: &&KeptColumn| it.typed == AttributeType::Null && it.unreadable < it.readable;
        self.columns.iter().filter(is_stray).filter_map(|column| {
            Some(format!("kept {:?} as text, since {}", column.name, column.first_unreadable.as_ref()?))
        })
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
        let found = self.columns.iter().enumerate().filter(|(_, column)| column.is_found);
        found.map(|(at, column)| column.values(rows.iter().map(|(vectors, cells)| (*vectors, cells.get(at))))).collect()
    }
}

impl KeptColumn {
    fn kind(&self) -> AttributeType {
        if self.declared != AttributeType::Null {
            return self.declared;
        }
        self.typed.common(self.guessed).unwrap_or(self.typed)
    }

    fn observe(&mut self, value: &Value, form: Form, place: &dyn Fn() -> String) -> Result<(), Flaw> {
        let conflict = |kind| Flaw::AttributeConflict { name: self.name.clone(), kind, found: value.described() };
        if self.declared != AttributeType::Null {
            return form.read(value, self.declared).map(drop).ok_or_else(|| conflict(self.declared));
        }
        let guessed = if let Value::Text(text) = value { guess(text, form) } else { None };
        let is_bare = matches!(form, Form::Bare | Form::BareWithCommas);
        if guessed.is_none() && !(is_bare && value.kind() == AttributeType::Text) {
            let kind = self.typed.common(value.kind()).ok_or_else(|| conflict(self.typed))?;
            form.read(value, kind).ok_or_else(|| conflict(kind))?;
            self.typed = kind;
            return Ok(());
        }
        let own = guessed.map_or(AttributeType::Text, |value| value.kind());
        let common = self.guessed.common(own).unwrap_or(AttributeType::Text);
        if common == AttributeType::Text && self.first_unreadable.is_none() {
            self.first_unreadable = Some(format!("{} has {:?}", place(), value.to_string()));
        }
        self.guessed = common;
        self.unreadable += u64::from(own == AttributeType::Text);
        self.readable += u64::from(![AttributeType::Text, AttributeType::Null].contains(&own));
        Ok(())
    }

    /// A value that does not fit, as when files of two formats disagree, is passed on for the index to refuse.
    fn values<'a>(&self, rows: impl Iterator<Item = (usize, Option<&'a Cell>)>) -> Vec<Value> {
        let mut runs: Vec<(Value, usize)> = Vec::new();
        for (vectors, cell) in rows {
            let Some(Cell { values, form }) = cell.filter(|cell| !cell.values.is_empty()) else {
                runs.push((Value::Null, vectors));
                continue;
            };
            let run_len = if values.len() == 1 { vectors } else { 1 };
            runs.extend(values.iter().map(|it| (form.read(it, self.kind()).unwrap_or_else(|| it.clone()), run_len)));
        }
        if runs.iter().all(|(value, _)| *value == runs[0].0) {
            return vec![runs.pop().map_or(Value::Null, |(value, _)| value)];
        }
        runs.into_iter().flat_map(|(value, len)| std::iter::repeat_n(value, len)).collect()
    }
}
