//! One row's part of a kept column.

use flyset_attributes::Value;

#[derive(Clone, Default)]
pub(crate) struct Cell {
    /// One for the whole row, or the items of a list. There is none if the row lacks the column.
    pub values: Vec<Value>,
    pub form: Form,
    pub is_list: bool,
}

/// What the text in a cell may stand for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Form {
    /// Itself, as the format has a type for all else.
    #[default]
    Typed,
    /// A date or a price too, which JSON and workbooks can only write as text.
    Quoted,
    /// A number, a boolean or a time that the format has a type for, with all its digits.
    Plain,
    /// Anything, as in CSV.
    Bare(Marks),
}

/// The decimal mark of a file.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Marks {
    #[default]
    Point,
    Comma,
    /// It has semicolons between its cells, as those with decimal commas do, but no coordinate shows one.
    Unsure,
}

impl Form {
    /// A temporary file has a form as its position here.
    pub const ALL: [Self; 6] = [
        Self::Typed,
        Self::Quoted,
        Self::Plain,
        Self::Bare(Marks::Point),
        Self::Bare(Marks::Comma),
        Self::Bare(Marks::Unsure),
    ];

    pub fn has_commas(self) -> bool {
        matches!(self, Self::Bare(Marks::Comma | Marks::Unsure))
    }
}

impl Cell {
    pub fn one(value: impl Into<Value>, form: Form) -> Self {
        Self { values: vec![value.into()], form, is_list: false }
    }

    pub fn list(values: Vec<Value>, form: Form) -> Self {
        Self { values, form, is_list: true }
    }

    /// Of a format in which a blank is null.
    pub fn text(text: &str, form: Form) -> Self {
        Self::one((!text.trim().is_empty()).then_some(text), form)
    }

    pub fn is_absent(&self) -> bool {
        self.values.is_empty() && !self.is_list
    }
}
