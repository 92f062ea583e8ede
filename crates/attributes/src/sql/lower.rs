//! From the parser's tree to a condition.

use sqlparser::{
    ast::{self, BinaryOperator, DataType, Expr, InTarget, TypedString, UnaryOperator, ValueWithSpan},
    tokenizer::Location,
};

use super::{parameters::Parameter, tokens::Source};
use crate::{
    condition::{Comparison, Condition, Node, Operand, Term},
    error::{Error, Place},
    value::{AttributeType, Value},
};

impl Source<'_> {
    pub fn condition(&self, tree: &Expr) -> Result<Condition, Error> {
        let negated_if = |is_negated: bool, condition: Condition| if is_negated { !condition } else { condition };
        Ok(match tree {
            Expr::Nested(inner) => self.condition(inner)?,
            Expr::UnaryOp { op: UnaryOperator::Not, expr } => !self.condition(expr)?,
            Expr::BinaryOp { op: BinaryOperator::And, .. } => {
                Condition(Node::All(self.chain(tree, &BinaryOperator::And)?))
            }
            Expr::BinaryOp { op: BinaryOperator::Or, .. } => {
                Condition(Node::Any(self.chain(tree, &BinaryOperator::Or)?))
            }
            Expr::BinaryOp { left, op, right } => {
                let comparison = comparison(op).ok_or_else(|| self.misplaced(tree))?;
                self.operand(left)?.compare(comparison, self.operand(right)?)
            }
            Expr::Between { expr, negated, low, high } => {
                negated_if(*negated, self.operand(expr)?.between(self.operand(low)?, self.operand(high)?))
            }
            Expr::In { expr, target: InTarget::List(list), negated, .. } => {
                negated_if(*negated, self.operand(expr)?.is_in(self.list(list)?))
            }
            Expr::Like { negated, expr, pattern, escape_char, .. }
            | Expr::ILike { negated, expr, pattern, escape_char, .. } => {
                let like = Node::Like {
                    text: self.operand(expr)?,
                    pattern: self.operand(pattern)?,
                    escape: escape_char.as_deref().map(|tree| self.escape(tree)).transpose()?,
                    ignores_case: matches!(tree, Expr::ILike { .. }),
                };
                negated_if(*negated, Condition(like))
            }
            Expr::IsNull(inner) => self.operand(inner)?.is_null(),
            Expr::IsNotNull(inner) => !self.operand(inner)?.is_null(),
            Expr::IsTrue(inner) => self.has_truth(inner, true)?,
            Expr::IsFalse(inner) => self.has_truth(inner, false)?,
            Expr::IsNotTrue(inner) => !self.has_truth(inner, true)?,
            Expr::IsNotFalse(inner) => !self.has_truth(inner, false)?,
            _ => self.operand(tree)?.eq(true),
        })
    }

    /// The parts of `a OR b OR c`. Its tree leans to the left, and may be too deep to recurse into.
    fn chain(&self, mut tree: &Expr, operator: &BinaryOperator) -> Result<Vec<Node>, Error> {
        let mut later_parts = Vec::new();
        while let Expr::BinaryOp { left, op, right } = tree
            && op == operator
        {
            later_parts.push(&**right);
            tree = left;
        }
        [tree].into_iter().chain(later_parts.into_iter().rev()).map(|part| Ok(self.condition(part)?.0)).collect()
    }

    fn has_truth(&self, tree: &Expr, truth: bool) -> Result<Condition, Error> {
        // A chain of these would nest without any parenthesis, and so without a limit.
        if matches!(tree, Expr::IsTrue(_) | Expr::IsFalse(_) | Expr::IsNotTrue(_) | Expr::IsNotFalse(_)) {
            return Err(self.misplaced(tree));
        }
        Ok(Condition(Node::Is(self.condition(tree)?.0.into(), truth)))
    }

    fn list(&self, trees: &[Expr]) -> Result<Vec<Operand>, Error> {
        let mut operands = Vec::new();
        for tree in trees {
            match self.parameter(tree) {
                Some(parameter) => {
                    operands.extend(parameter.values.iter().map(|value| self.value(tree, value.clone())))
                }
                None => operands.push(self.operand(tree)?),
            }
        }
        Ok(operands)
    }

    fn escape(&self, tree: &Expr) -> Result<char, Error> {
        let Operand { term, place } = self.operand(tree)?;
        let letter = if let Term::Value(Value::Text(text)) = term { text.parse().ok() } else { None };
        letter.ok_or_else(|| place.fail("ESCAPE takes one character in single quotes"))
    }

    fn operand(&self, tree: &Expr) -> Result<Operand, Error> {
        let fail = |problem: &str| self.start(tree).fail(problem);
        if let Some(parameter) = self.parameter(tree) {
            let value = parameter.values.first().filter(|_| !parameter.is_list);
            return Ok(self.value(tree, value.ok_or_else(|| fail("a list can stand only after IN"))?.clone()));
        }
        let value = match tree {
            Expr::Nested(inner) => return self.operand(inner),
            Expr::Identifier(name) => {
                return Ok(Operand { term: Term::Name(name.value.clone()), place: self.start(tree) });
            }
            Expr::Value(literal) => plain_value(&literal.value).ok_or_else(|| fail("this is not a number"))?,
            Expr::TypedString(literal) => typed_value(literal).ok_or_else(|| {
                fail("write a date as '2020-01-31', a time as '23:59:00', or both with a space between")
            })?,
            _ => return Err(self.misplaced(tree)),
        };
        Ok(self.value(tree, value))
    }

    fn value(&self, tree: &Expr, value: Value) -> Operand {
        Operand { term: Term::Value(value), place: self.start(tree) }
    }

    fn parameter(&self, tree: &Expr) -> Option<&Parameter> {
        let Expr::Value(ValueWithSpan { value: ast::Value::Placeholder(position), .. }) = tree else { return None };
        self.parameters.given.get(position.parse::<usize>().ok()?)
    }

    fn misplaced(&self, tree: &Expr) -> Error {
        self.start(tree).fail("one name or value belongs here; for a range use BETWEEN, and join tests with AND or OR")
    }

    /// Where its first name or value is.
    fn start(&self, mut tree: &Expr) -> Place {
        loop {
            tree = match tree {
                Expr::Identifier(name) => return self.place(name.span.start),
                Expr::Value(value) | Expr::TypedString(TypedString { value, .. }) => {
                    return self.place(value.span.start);
                }
                Expr::BinaryOp { left: inner, .. }
                | Expr::Nested(inner)
                | Expr::UnaryOp { expr: inner, .. }
                | Expr::Between { expr: inner, .. }
                | Expr::In { expr: inner, .. }
                | Expr::Like { expr: inner, .. }
                | Expr::IsNull(inner)
                | Expr::IsNotNull(inner) => inner,
                _ => return self.place(Location::new(1, 1)),
            };
        }
    }
}

fn comparison(operator: &BinaryOperator) -> Option<Comparison> {
    match operator {
        BinaryOperator::Eq => Some(Comparison::EQ),
        BinaryOperator::NotEq => Some(Comparison::NOT_EQ),
        BinaryOperator::Lt => Some(Comparison::LT),
        BinaryOperator::LtEq => Some(Comparison::LT_EQ),
        BinaryOperator::Gt => Some(Comparison::GT),
        BinaryOperator::GtEq => Some(Comparison::GT_EQ),
        _ => None,
    }
}

fn plain_value(literal: &ast::Value) -> Option<Value> {
    match literal {
        ast::Value::Null => Some(Value::Null),
        ast::Value::Boolean(truth) => Some(Value::Boolean(*truth)),
        ast::Value::SingleQuotedString(text) => Some(Value::Text(text.clone())),
        ast::Value::Number(digits, _) => {
            Value::parse(AttributeType::Integer, digits).or_else(|| Value::parse(AttributeType::Float, digits))
        }
        _ => None,
    }
}

fn typed_value(literal: &TypedString) -> Option<Value> {
    let ast::Value::SingleQuotedString(text) = &literal.value.value else { return None };
    match literal.data_type {
        DataType::Date => Value::parse(AttributeType::Date, text),
        DataType::Time(..) => Value::parse(AttributeType::Time, text),
        _ => Value::parse_moment(text),
    }
}
