use crate::value::Value;

/// Values for the placeholders of a condition, so that they need not be pasted into its text.
///
/// `?` takes the next value that has no name, and `$1` the first of those. `:name` and `$name` take the one with that
/// name. A list may stand after `IN`, as in `venue IN ?`.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Parameters {
    pub(super) given: Vec<Parameter>,
}

#[derive(Clone, Debug)]
pub(super) struct Parameter {
    pub name: Option<String>,
    pub values: Vec<Value>,
    pub is_list: bool,
}

impl Parameters {
    /// None.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a value.
    pub fn value(mut self, value: impl Into<Value>) -> Self {
        self.given.push(Parameter { name: None, values: vec![value.into()], is_list: false });
        self
    }

    /// Adds a list.
    pub fn list(mut self, values: impl IntoIterator<Item = impl Into<Value>>) -> Self {
        self.given.push(Parameter { name: None, values: values.into_iter().map(Into::into).collect(), is_list: true });
        self
    }

    /// Names the value or the list that was added last.
    pub fn named(mut self, name: impl Into<String>) -> Self {
        if let Some(last) = self.given.last_mut() {
            last.name = Some(name.into());
        }
        self
    }

    /// The positions of those that have no name.
    pub(super) fn unnamed(&self) -> Vec<usize> {
        (0..self.given.len()).filter(|&at| self.given[at].name.is_none()).collect()
    }
}
