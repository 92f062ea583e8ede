//! The attributes of a segment's sets: a mapped column for each one that has a value here.

use std::collections::BTreeMap;

use flyset_attributes::Column;
use flyset_store::{Blob, FileId, Snapshot};

use super::sets::Sets;
use crate::{Attribute, Error, Value};

#[derive(Default)]
pub(crate) struct Attributes(pub(super) BTreeMap<String, Blob>);

impl Attributes {
    pub fn open(
        snapshot: &Snapshot,
        files: &BTreeMap<String, FileId>,
        declared: &[Attribute],
        sets: &Sets,
    ) -> Result<Self, Error> {
        let mut columns = BTreeMap::new();
        for (name, file) in files {
            let blob = snapshot.blob(file)?;
            let kind = view(&blob, sets)?.kind();
            if !declared.iter().any(|it| it.name == *name && kind.common(it.kind) == Some(it.kind)) {
                return Err(Error::damaged(blob.path(), "it does not have the type of its attribute"));
            }
            columns.insert(name.clone(), blob);
        }
        Ok(Self(columns))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// One if all the set's vectors have the same, or else one for each.
    pub fn values(&self, name: &str, sets: &Sets, row: u32) -> Result<Vec<Value>, Error> {
        let column = self.column(name, sets)?;
        Ok(column.map_or_else(|| vec![Value::Null], |column| column.values(row as usize, sets.span(row))))
    }

    /// That of the vector at `position` in a set. It is null past the set's end.
    pub fn value(&self, name: &str, sets: &Sets, row: u32, position: usize) -> Result<Value, Error> {
        let Some((column, vector)) = self.column(name, sets)?.zip(sets.span(row).nth(position)) else {
            return Ok(Value::Null);
        };
        Ok(column.values(row as usize, vector..vector + 1).pop().unwrap_or_default())
    }

    /// Whether floats could not hold all values of the attribute `name`.
    pub fn has_large_integer(&self, name: &str, sets: &Sets) -> bool {
        self.column(name, sets).ok().flatten().is_some_and(|column| column.has_large_integer())
    }

    pub(super) fn column(&self, name: &str, sets: &Sets) -> Result<Option<Column<'_>>, Error> {
        self.0.get(name).map(|blob| view(blob, sets)).transpose()
    }
}

fn view<'a>(blob: &'a Blob, sets: &Sets) -> Result<Column<'a>, Error> {
    Column::new(blob.as_ref(), sets.offsets()).map_err(|error| Error::damaged(blob.path(), error))
}
