use flyset_attributes::Value;
use flyset_vecset::VecSet;

/// One set on its way into a table.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub id: &'a str,
    pub set: VecSet<'a>,
    /// One for each vector, or none.
    pub texts: &'a [String],
    /// For each attribute, one value or one for each vector.
    pub attributes: &'a [Vec<Value>],
}
