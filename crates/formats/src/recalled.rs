//! How a build read its input. The index keeps that as text by key, and each add reads its tables alike.

use std::collections::BTreeMap;

use crate::attributes::StatedType;

const ID_COLUMN: &str = "id_column";
const ID_SEPARATOR: &str = "id_separator";
const VECTOR_COLUMN: &str = "vector_column";
const TEXT_COLUMN: &str = "text_column";
const ORDER_BY: &str = "order_by";
/// The name of an attribute follows it.
const TYPE_OF: &str = "type:";

/// What the user said at the build. Each holds for a table that has its columns, unless they now say otherwise.
#[derive(Clone, Debug, Default)]
pub(crate) struct Recalled {
    pub id_column: Option<String>,
    pub id_separator: Option<String>,
    pub vector_column: Option<String>,
    pub text_column: Option<String>,
    pub order_by: Option<String>,
    pub types: Vec<(String, StatedType)>,
}

impl Recalled {
    pub fn from_keys(keys: &BTreeMap<String, String>) -> Self {
        let stated =
            |(key, text): (&String, &String)| Some((key.strip_prefix(TYPE_OF)?.to_owned(), text.parse().ok()?));
        Self {
            id_column: keys.get(ID_COLUMN).cloned(),
            id_separator: keys.get(ID_SEPARATOR).cloned(),
            vector_column: keys.get(VECTOR_COLUMN).cloned(),
            text_column: keys.get(TEXT_COLUMN).cloned(),
            order_by: keys.get(ORDER_BY).cloned(),
            types: keys.iter().filter_map(stated).collect(),
        }
    }

    pub fn into_keys(self) -> BTreeMap<String, String> {
        let columns = [
            (ID_COLUMN, self.id_column),
            (ID_SEPARATOR, self.id_separator),
            (VECTOR_COLUMN, self.vector_column),
            (TEXT_COLUMN, self.text_column),
            (ORDER_BY, self.order_by),
        ];
        let columns = columns.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?)));
        columns.chain(self.types.into_iter().map(|(name, stated)| (format!("{TYPE_OF}{name}"), stated.text))).collect()
    }
}
