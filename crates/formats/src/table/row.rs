//! What every format makes of one of its rows.

use crate::{attributes::Cell, parts::Part, values::Values};

/// What a row says of the sets that it is in.
#[derive(Clone, Copy)]
pub(crate) enum Id<'a> {
    None,
    One(&'a str),
    /// It is in each of these.
    Several(&'a [String]),
    /// It is in the one that these cells name together.
    Key(&'a [String]),
}

impl<'a> Id<'a> {
    pub fn single(self) -> Option<&'a str> {
        if let Self::One(id) = self { Some(id) } else { None }
    }
}

impl<'a> From<Option<&'a str>> for Id<'a> {
    fn from(id: Option<&'a str>) -> Self {
        id.map_or(Self::None, Self::One)
    }
}

/// What a row holds, by its own shape.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum RowKind {
    /// A whole set.
    #[default]
    Set,
    /// Some of the set that its id names: one vector, one text or one point.
    Piece,
    /// A geometry. It is a whole set, unless other features have its id.
    Feature,
}

/// One row that was read without a flaw so far.
pub(crate) struct Row<'a> {
    pub id: Id<'a>,
    pub values: Values<'a>,
    pub dim: usize,
    /// Those of its geometry, if it is one.
    pub parts: &'a [Part],
    /// One for each vector, or none.
    pub texts: &'a [String],
    /// One for each kept column, or fewer if it lacks the last.
    pub cells: &'a [Cell],
    pub kind: RowKind,
}

impl<'a> Row<'a> {
    /// One that has nothing beside its vectors.
    pub fn new(id: Id<'a>, values: Values<'a>, dim: usize, kind: RowKind) -> Self {
        Self { id, values, dim, parts: &[], texts: &[], cells: &[], kind }
    }

    /// Its vectors, or else its texts.
    pub fn len(&self) -> usize {
        let values = match self.values {
            Values::F32(values) => values.len(),
            Values::F64(values) => values.len(),
        };
        values.checked_div(self.dim).unwrap_or(self.texts.len())
    }
}

/// The rows of a table that describes an array.
#[derive(Default)]
pub(crate) struct IdRows {
    pub ids: Vec<Vec<String>>,
    /// The cells of each, as bytes. There are none if no column is kept.
    pub cells: Vec<Box<[u8]>>,
}
