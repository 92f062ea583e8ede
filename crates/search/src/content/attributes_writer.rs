//! Checking attributes, and streaming them to disk. Each waits in a file of its own until its dictionary can be made.

use std::collections::BTreeMap;

use flyset_attributes::{append_cell, encode_column};
use flyset_store::{FileId, FileWriter, Transaction};

use super::{attributes::Attributes, sets::Sets};
use crate::{Attribute, AttributeType, Error, Value, error::require_at_most};

/// Each holds two files open while a segment is written, and some systems allow a process only 256.
const MOST_ATTRIBUTES: usize = 100;

pub(super) struct AttributesWriter {
    columns: Vec<Draft>,
}

struct Draft {
    attribute: Attribute,
    /// Whether this writer was told its type. Otherwise integers may widen to floats, and dates to timestamps.
    is_declared: bool,
    /// Whether the index has it with a type, which then widens only for a value that it cannot hold.
    is_committed: bool,
    /// Whether it has an integer that a float would round, so that it cannot widen.
    has_large_integer: bool,
    /// Made for the first value that is not null. It is never committed.
    spool: Option<FileWriter>,
    /// The sets that have a cell there.
    spooled: usize,
    /// The set that was last given values.
    last_row: Option<usize>,
}

impl Draft {
    fn new(attribute: Attribute) -> Self {
        Self {
            is_committed: attribute.kind != AttributeType::Null,
            attribute,
            is_declared: false,
            has_large_integer: false,
            spool: None,
            spooled: 0,
            last_row: None,
        }
    }

    /// The type that holds its values and those of `kind`, if there is one.
    fn widened(&self, kind: AttributeType) -> Option<AttributeType> {
        self.attribute.kind.common(kind).filter(|&common| !(common == AttributeType::Float && self.has_large_integer))
    }

    /// Sets that were passed over are null.
    fn append(&mut self, transaction: &Transaction, row: usize, values: &[Value]) -> Result<(), Error> {
        let spool = match &mut self.spool {
            Some(spool) => spool,
            none => none.insert(transaction.new_file("spool")?),
        };
        let mut bytes = Vec::new();
        (self.spooled..row).for_each(|_| append_cell(&[], &mut bytes));
        append_cell(values, &mut bytes);
        self.spooled = row + 1;
        Ok(spool.write_slice(&bytes)?)
    }
}

impl AttributesWriter {
    /// `known` are those that the index has.
    pub fn new(known: &[Attribute]) -> Self {
        Self { columns: known.iter().cloned().map(Draft::new).collect() }
    }

    pub fn declared(&self) -> Vec<Attribute> {
        self.columns.iter().map(|column| column.attribute.clone()).collect()
    }

    pub fn declare(&mut self, attribute: &Attribute) -> Result<(), Error> {
        let Attribute { name, kind, .. } = attribute;
        let column = self.find_or_add(name)?;
        if *kind == AttributeType::Null {
            return Ok(());
        }
        let widened = column.widened(*kind);
        column.attribute.kind =
            widened.ok_or_else(|| conflict(&column.attribute, format!("values of the type {kind}")))?;
        column.is_declared = true;
        Ok(())
    }

    /// Notes the attributes of which other segments have an integer that a float would round.
    pub fn note_large_integers(&mut self, has_large_integer: impl Fn(&str) -> bool) {
        for column in self.columns.iter_mut().filter(|column| column.attribute.kind == AttributeType::Integer) {
            column.has_large_integer = has_large_integer(&column.attribute.name);
        }
    }

    /// Fails unless the set in `row`, which has so many `vectors`, can take all of `given`. It changes nothing.
    pub fn check<'a>(
        &self,
        row: usize,
        vectors: usize,
        given: &'a [(impl AsRef<str>, impl AsRef<[Value]>)],
    ) -> Result<Vec<Cell<'a>>, Error> {
        let mut cells: Vec<Cell<'_>> = Vec::with_capacity(given.len());
        let mut column_count = self.columns.len();
        for (name, values) in given {
            let name = name.as_ref();
            let known = self.columns.iter().find(|column| column.attribute.name == name);
            let tags = known.and_then(|column| as_tags(column, values.as_ref()));
            let values = tags.as_ref().map_or(values.as_ref(), std::slice::from_ref);
            let is_repeat =
                cells.iter().any(|cell| cell.name == name) || known.is_some_and(|it| it.last_row == Some(row));
            if is_repeat || ![1, vectors].contains(&values.len()) {
                return Err(Error::AttributeCount { name: name.to_owned(), found: values.len(), vectors });
            }
            if known.is_none() {
                column_count += 1;
                check_new_column(name, column_count)?;
            }
            cells.push(Cell::new(name, known, values)?);
        }
        Ok(cells)
    }

    /// Gives the set in `row` the cells that were just checked for it.
    pub fn keep(&mut self, transaction: &Transaction, row: usize, cells: Vec<Cell<'_>>) -> Result<(), Error> {
        for Cell { name, kind, values } in cells {
            let column = self.find_or_add(name)?;
            column.attribute.kind = kind;
            column.has_large_integer |= values.iter().any(Value::is_large_integer);
            column.last_row = Some(row);
            if !values.iter().all(Value::is_null) {
                column.append(transaction, row, &values)?;
            }
        }
        Ok(())
    }

    fn find_or_add(&mut self, name: &str) -> Result<&mut Draft, Error> {
        let at = self.columns.iter().position(|column| column.attribute.name == name).unwrap_or(self.columns.len());
        if at == self.columns.len() {
            check_new_column(name, at + 1)?;
            self.columns.push(Draft::new(Attribute::new(name, AttributeType::Null)));
        }
        Ok(&mut self.columns[at])
    }

    pub fn finish(
        self,
        transaction: &Transaction,
        sets: &Sets,
    ) -> Result<(BTreeMap<String, FileId>, Attributes), Error> {
        let mut files = BTreeMap::new();
        let mut attributes = Attributes::default();
        for Draft { attribute, spool, .. } in self.columns {
            let Some(spool) = spool else { continue };
            let (_, cells) = spool.finish()?;
            let mut file = transaction.new_file("attribute")?;
            file.write_with(|file| encode_column(attribute.kind, cells.as_ref(), sets.offsets(), file))?;
            let (id, blob) = file.finish()?;
            files.insert(attribute.name.clone(), id);
            attributes.0.insert(attribute.name, blob);
        }
        Ok((files, attributes))
    }
}

/// The values of one attribute for one set.
pub(super) struct Cell<'a> {
    name: &'a str,
    /// The type that the column has once it takes them. They are converted to it.
    kind: AttributeType,
    values: Vec<Value>,
}

impl<'a> Cell<'a> {
    fn new(name: &'a str, column: Option<&Draft>, values: &[Value]) -> Result<Self, Error> {
        let own = column.map_or(AttributeType::Null, |column| column.attribute.kind);
        let fits = |value: &Value| value.kind() == own || value.clone().converted(own).is_some();
        let keeps_type =
            column.is_some_and(|column| column.is_declared || (column.is_committed && values.iter().all(fits)));
        let mut kind = own;
        if !keeps_type {
            kind = values.iter().fold(own, |kind, value| kind.common(value.kind()).unwrap_or(kind));
            kind = column.map_or(Some(kind), |column| column.widened(kind)).unwrap_or(own);
        }
        let convert = |value: &Value| {
            value.clone().converted(kind).ok_or_else(|| conflict(&Attribute::new(name, kind), value.described()))
        };
        Ok(Self { name, kind, values: values.iter().map(convert).collect::<Result<_, _>>()? })
    }
}

/// For an attribute of tags, a list of texts is one value.
fn as_tags(column: &Draft, values: &[Value]) -> Option<Value> {
    let is_null = matches!(values, [value] if value.is_null());
    (column.attribute.kind == AttributeType::Tags && !is_null).then(|| Value::tags_of(values)).flatten()
}

/// `count` includes the new one.
fn check_new_column(name: &str, count: usize) -> Result<(), Error> {
    if name.trim().is_empty() {
        return Err(Error::parameter("the name of an attribute", format!("{name:?}"), "some text"));
    }
    require_at_most("the number of attributes", count, MOST_ATTRIBUTES)
}

fn conflict(attribute: &Attribute, found: String) -> Error {
    Error::AttributeConflict { name: attribute.name.clone(), kind: attribute.kind, found }
}
