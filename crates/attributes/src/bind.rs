//! Checking a condition's names and types, and turning it into tests that are true or false.
//!
//! SQL has a third truth, null, and admits only what is true. So `NOT` is pushed down to the comparisons, each of which
//! is then asked where it is true, or where it is false. Null is neither.

use crate::{
    attribute::{Attribute, nearest},
    condition::{Comparison, Condition, DEEPEST_NESTING, Node, Operand, Term},
    error::{Error, Place},
    like::Pattern,
    select::{Selector, Test, ValueTest},
    value::{AttributeType, Value},
};

/// One level of nesting can hold an `OR`, an `AND`, an `IS NOT TRUE` and a `NOT BETWEEN`.
const DEEPEST_NODE: usize = 6 * (DEEPEST_NESTING + 1);

impl Condition {
    /// Checks it against the attributes that there are.
    pub fn bind(&self, attributes: &[Attribute]) -> Result<Selector, Error> {
        Binder { attributes }.test(&self.0, true, 0).map(Selector)
    }
}

struct Binder<'a> {
    attributes: &'a [Attribute],
}

/// An operand whose name has been found.
enum Side {
    Column(usize),
    Value(Value),
}

impl Binder<'_> {
    /// The test that passes the rows for which `node` has the `wanted` truth.
    fn test(&self, node: &Node, wanted: bool, depth: usize) -> Result<Test, Error> {
        if depth > DEEPEST_NODE {
            return Err(Place::default().fail(too_deep()));
        }
        let each = |parts: &[Node]| -> Result<Vec<Test>, Error> {
            parts.iter().map(|part| self.test(part, wanted, depth + 1)).collect()
        };
        match node {
            Node::Compare(left, comparison, right) => self.compare(left, *comparison, right, wanted),
            Node::In(operand, list) => self.is_in(operand, list, wanted),
            Node::Like { text, pattern, escape, ignores_case } => {
                self.like(text, self.pattern(pattern, *escape, *ignores_case)?, wanted)
            }
            Node::IsNull(operand) => Ok(match self.side(operand, None)? {
                Side::Column(column) => Test::Values(column, ValueTest::IsNull(wanted)),
                Side::Value(value) => Test::Constant(value.is_null() == wanted),
            }),
            Node::Is(inner, truth) => {
                let test = self.test(inner, *truth, depth + 1)?;
                Ok(if wanted { test } else { Test::Fails(test.into()) })
            }
            Node::Not(inner) => self.test(inner, !wanted, depth + 1),
            Node::All(parts) => each(parts).map(if wanted { Test::All } else { Test::Any }),
            Node::Any(parts) => each(parts).map(if wanted { Test::Any } else { Test::All }),
        }
    }

    fn compare(&self, left: &Operand, comparison: Comparison, right: &Operand, wanted: bool) -> Result<Test, Error> {
        let comparison = if wanted { comparison } else { comparison.negated() };
        let with_value = |column, comparison, value: Value| {
            if value.is_null() {
                Test::Constant(false)
            } else {
                Test::Values(column, ValueTest::Compare(comparison, value))
            }
        };
        let sides = self.sides(left, right)?;
        let has_tags = [&sides.0, &sides.1].iter().any(|side| self.kind(side) == AttributeType::Tags);
        if has_tags && comparison.less != comparison.greater {
            return Err(left.place.fail("tags have no order; use =, <>, IN or LIKE"));
        }
        Ok(match sides {
            (Side::Column(left), Side::Column(right)) => Test::Columns(left, comparison, right),
            (Side::Column(column), Side::Value(value)) => with_value(column, comparison, value),
            (Side::Value(value), Side::Column(column)) => with_value(column, comparison.swapped(), value),
            (Side::Value(left), Side::Value(right)) => {
                Test::Constant(left.compare(&right).is_some_and(|order| comparison.holds(order)))
            }
        })
    }

    fn is_in(&self, operand: &Operand, list: &[Operand], wanted: bool) -> Result<Test, Error> {
        let subject = self.side(operand, None)?;
        let mut values = Vec::new();
        let mut parts = Vec::new();
        for item in list {
            match self.sides(operand, item)? {
                (Side::Column(_), Side::Value(value)) if !value.is_null() => values.push(value),
                _ => parts.push(self.compare(operand, Comparison::EQ, item, wanted)?),
            }
        }
        if let Side::Column(column) = subject
            && !values.is_empty()
        {
            parts.push(Test::Values(column, ValueTest::In(values, wanted)));
        }
        Ok(if wanted { Test::Any(parts) } else { Test::All(parts) })
    }

    /// Gives `None` if it is null.
    fn pattern(&self, operand: &Operand, escape: Option<char>, ignores_case: bool) -> Result<Option<Pattern>, Error> {
        match &operand.term {
            Term::Value(value) if value.is_null() => Ok(None),
            Term::Value(Value::Text(text)) => Pattern::new(text, escape, ignores_case)
                .map(Some)
                .ok_or_else(|| operand.place.fail("the pattern ends in its escape character; write that twice")),
            _ => Err(operand.place.fail("LIKE takes a pattern in single quotes, such as '%net%'")),
        }
    }

    fn like(&self, operand: &Operand, pattern: Option<Pattern>, wanted: bool) -> Result<Test, Error> {
        let subject = self.side(operand, None)?;
        if self.compared_kind(&subject).common(AttributeType::Text).is_none() {
            let subject = self.describe(&subject);
            return Err(operand.place.fail(format!("LIKE is for text, and not for {subject}; use = or BETWEEN")));
        }
        Ok(match (subject, pattern) {
            (Side::Column(column), Some(pattern)) => Test::Values(column, ValueTest::Like(pattern, wanted)),
            (Side::Value(Value::Text(text)), Some(pattern)) => Test::Constant(pattern.matches(&text) == wanted),
            _ => Test::Constant(false),
        })
    }

    /// Two operands of types that compare.
    fn sides(&self, left_operand: &Operand, right_operand: &Operand) -> Result<(Side, Side), Error> {
        let left = self.side(left_operand, None)?;
        let right = self.side(right_operand, Some(&left))?;
        let left = read_as(left, self.kind(&right));
        let right = read_as(right, self.kind(&left));
        let kinds = [self.kind(&left), self.kind(&right)];
        let fits = if kinds.contains(&AttributeType::Tags) {
            let is_tag = |side: &Side| matches!(side, Side::Value(Value::Text(_) | Value::Null));
            is_tag(&left) || is_tag(&right)
        } else {
            kinds[0].common(kinds[1]).is_some() || kinds.iter().all(|kind| kind.has_date())
        };
        if fits {
            return Ok((left, right));
        }
        let (fixed, blamed, operand) = match (&left, &right) {
            (Side::Value(_), Side::Column(_)) => (&right, &left, left_operand),
            _ => (&left, &right, right_operand),
        };
        let advice = match blamed {
            Side::Value(value) => advice(self.kind(fixed), value),
            Side::Column(_) => "compare each with a value of its own type".to_owned(),
        };
        // A column that stands alone is compared with TRUE, which has no place.
        let place = if operand.place.text.is_some() { &operand.place } else { &left_operand.place };
        Err(place.fail(format!("{} cannot be compared with {}; {advice}", self.describe(fixed), self.describe(blamed))))
    }

    /// `other` is what it is compared with, if that is known.
    fn side(&self, operand: &Operand, other: Option<&Side>) -> Result<Side, Error> {
        let name = match &operand.term {
            Term::Value(value) => return Ok(Side::Value(value.clone())),
            Term::Name(name) => name,
        };
        let meets_text = other.is_some_and(|other| self.kind(other) == AttributeType::Text);
        Attribute::find(self.attributes, name).map(Side::Column).map_err(|error| {
            if meets_text && nearest(self.attributes, name).is_none() {
                return operand.place.fail(format!("there is no attribute {name:?}; for text, write '{name}'"));
            }
            operand.place.fail(error)
        })
    }

    fn kind(&self, side: &Side) -> AttributeType {
        match side {
            Side::Column(column) => self.attributes[*column].kind,
            Side::Value(value) => value.kind(),
        }
    }

    /// Tags are matched one at a time, as text.
    fn compared_kind(&self, side: &Side) -> AttributeType {
        match self.kind(side) {
            AttributeType::Tags => AttributeType::Text,
            kind => kind,
        }
    }

    fn describe(&self, side: &Side) -> String {
        match side {
            Side::Column(column) => format!("the {} attribute {:?}", self.kind(side), self.attributes[*column].name),
            Side::Value(value) => value.described(),
        }
    }
}

pub(crate) fn too_deep() -> String {
    format!("it is nested more than {DEEPEST_NESTING} levels deep; join alternatives with IN")
}

/// Text that meets a date or a time is read as one, if it can be. A whole number that meets tags is its digits.
fn read_as(side: Side, kind: AttributeType) -> Side {
    let read = match &side {
        Side::Value(Value::Text(text)) if kind.has_date() => Value::parse_moment(text),
        Side::Value(Value::Text(text)) if kind == AttributeType::Time => Value::parse(kind, text),
        Side::Value(Value::Integer(number)) if kind == AttributeType::Tags => Some(number.to_string().into()),
        _ => None,
    };
    read.map_or(side, Side::Value)
}

/// How to write a value of this `kind`, in place of the one that was `found`.
fn advice(kind: AttributeType, found: &Value) -> String {
    match kind {
        AttributeType::Text if found.kind().is_number() => {
            "put text in single quotes; as text '9' is more than '10', so to order numbers, build with their type"
                .to_owned()
        }
        AttributeType::Text | AttributeType::Tags => format!("put text in single quotes, as in '{found}'"),
        AttributeType::Boolean => "write TRUE or FALSE, without quotes".to_owned(),
        AttributeType::Time => "write a time as '23:59:00'".to_owned(),
        _ if kind.is_number() && Value::parse(kind, &found.to_string()).is_some() => {
            format!("write {found} without quotes")
        }
        _ if kind.is_number() => "compare it with a number".to_owned(),
        _ => "write a date as '2020-01-31', or with a time as '2020-01-31 23:59:00'".to_owned(),
    }
}
