//! Conditions as they are written, before their names and types are checked.

use std::{cmp::Ordering, ops::Not};

use crate::{error::Place, value::Value};

/// The levels of parentheses and `NOT` in a condition.
pub(crate) const DEEPEST_NESTING: usize = 32;

/// A test of a set's attributes, with SQL's rules for null. Make one from a [`column()`], or parse it.
///
/// ```
/// use flyset_attributes::column;
///
/// let recent = column("year").gt_eq(2020).and(!column("venue").is_in(["arxiv", "corr"]));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Condition(pub(crate) Node);

#[derive(Clone, Debug)]
pub(crate) enum Node {
    Compare(Operand, Comparison, Operand),
    In(Operand, Vec<Operand>),
    Like {
        text: Operand,
        pattern: Operand,
        escape: Option<char>,
        ignores_case: bool,
    },
    IsNull(Operand),
    /// `IS TRUE` or `IS FALSE`, which are never null.
    #[cfg_attr(not(feature = "sql"), allow(dead_code))]
    Is(Box<Node>, bool),
    Not(Box<Node>),
    All(Vec<Node>),
    Any(Vec<Node>),
}

/// The orders of two values for which a comparison is true.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Comparison {
    pub less: bool,
    pub equal: bool,
    pub greater: bool,
}

impl Comparison {
    pub const EQ: Self = Self { less: false, equal: true, greater: false };
    pub const LT: Self = Self { less: true, equal: false, greater: false };
    pub const GT: Self = Self::LT.swapped();
    pub const NOT_EQ: Self = Self::EQ.negated();
    pub const LT_EQ: Self = Self::GT.negated();
    pub const GT_EQ: Self = Self::LT.negated();

    pub const fn swapped(self) -> Self {
        Self { less: self.greater, equal: self.equal, greater: self.less }
    }

    pub const fn negated(self) -> Self {
        Self { less: !self.less, equal: !self.equal, greater: !self.greater }
    }

    pub fn holds(self, order: Ordering) -> bool {
        match order {
            Ordering::Less => self.less,
            Ordering::Equal => self.equal,
            Ordering::Greater => self.greater,
        }
    }
}

/// One side of a comparison: a [`column()`], or anything that converts to a [`Value`].
///
/// Text that is compared with a date or a time is read as one, such as `"2020-01-31"`.
#[derive(Clone, Debug)]
#[must_use]
pub struct Operand {
    pub(crate) term: Term,
    pub(crate) place: Place,
}

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Name(String),
    Value(Value),
}

/// The attribute with this name, to make a [`Condition`] from.
pub fn column(name: impl Into<String>) -> Operand {
    Operand { term: Term::Name(name.into()), place: Place::default() }
}

impl<T: Into<Value>> From<T> for Operand {
    fn from(value: T) -> Self {
        Self { term: Term::Value(value.into()), place: Place::default() }
    }
}

impl Operand {
    /// SQL's `=`.
    pub fn eq(self, other: impl Into<Self>) -> Condition {
        self.compare(Comparison::EQ, other)
    }

    /// SQL's `<>`.
    pub fn not_eq(self, other: impl Into<Self>) -> Condition {
        self.compare(Comparison::NOT_EQ, other)
    }

    /// SQL's `<`.
    pub fn lt(self, other: impl Into<Self>) -> Condition {
        self.compare(Comparison::LT, other)
    }

    /// SQL's `<=`.
    pub fn lt_eq(self, other: impl Into<Self>) -> Condition {
        self.compare(Comparison::LT_EQ, other)
    }

    /// SQL's `>`.
    pub fn gt(self, other: impl Into<Self>) -> Condition {
        self.compare(Comparison::GT, other)
    }

    /// SQL's `>=`.
    pub fn gt_eq(self, other: impl Into<Self>) -> Condition {
        self.compare(Comparison::GT_EQ, other)
    }

    /// SQL's `BETWEEN`, which includes both ends.
    pub fn between(self, low: impl Into<Self>, high: impl Into<Self>) -> Condition {
        self.clone().gt_eq(low).and(self.lt_eq(high))
    }

    /// SQL's `IN`.
    pub fn is_in(self, list: impl IntoIterator<Item = impl Into<Self>>) -> Condition {
        Condition(Node::In(self, list.into_iter().map(Into::into).collect()))
    }

    /// SQL's `LIKE`, in which `%` stands for any text and `_` for any one character. Letter case counts.
    pub fn like(self, pattern: &str) -> Condition {
        Condition(Node::Like { text: self, pattern: pattern.into(), escape: None, ignores_case: false })
    }

    /// The same, whatever the letter case.
    pub fn ilike(self, pattern: &str) -> Condition {
        Condition(Node::Like { text: self, pattern: pattern.into(), escape: None, ignores_case: true })
    }

    /// SQL's `IS NULL`.
    pub fn is_null(self) -> Condition {
        Condition(Node::IsNull(self))
    }

    pub(crate) fn compare(self, comparison: Comparison, other: impl Into<Self>) -> Condition {
        Condition(Node::Compare(self, comparison, other.into()))
    }
}

impl Node {
    fn mentions(&self, is_wanted: &impl Fn(&str) -> bool) -> bool {
        let is_named = |operand: &Operand| matches!(&operand.term, Term::Name(name) if is_wanted(name));
        match self {
            Self::Compare(left, _, right) => is_named(left) || is_named(right),
            Self::In(operand, list) => is_named(operand) || list.iter().any(is_named),
            Self::Like { text: operand, .. } | Self::IsNull(operand) => is_named(operand),
            Self::Is(inner, _) | Self::Not(inner) => inner.mentions(is_wanted),
            Self::All(parts) | Self::Any(parts) => parts.iter().any(|part| part.mentions(is_wanted)),
        }
    }
}

impl Condition {
    /// Whether it has this name, in any letter case. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn mentions(&self, name: &str) -> bool {
        self.0.mentions(&|own| own.eq_ignore_ascii_case(name))
    }

    /// Both must be true of the same vector of a set.
    pub fn and(self, other: Self) -> Self {
        let mut parts = if let Node::All(parts) = self.0 { parts } else { vec![self.0] };
        parts.push(other.0);
        Self(Node::All(parts))
    }

    /// Either must be true.
    pub fn or(self, other: Self) -> Self {
        let mut parts = if let Node::Any(parts) = self.0 { parts } else { vec![self.0] };
        parts.push(other.0);
        Self(Node::Any(parts))
    }
}

impl Not for Condition {
    type Output = Self;

    fn not(self) -> Self {
        Self(Node::Not(self.0.into()))
    }
}
