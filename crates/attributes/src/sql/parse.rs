//! Running the parser, within limits.

use sqlparser::{
    ast::Expr,
    parser::{Parser, ParserError},
    tokenizer::{Location, Token},
};

use super::{
    parameters::Parameters,
    tokens::{Conditions, Source},
};
use crate::{
    bind::too_deep,
    condition::{Condition, DEEPEST_NESTING},
    error::{Error, Place},
};

/// In bytes. A list of any length can be a parameter.
const LONGEST_TEXT: usize = 1 << 16;
/// The parser recurses for a parenthesis, a `NOT`, and the right side of an `OR`, an `AND` and a comparison.
const DEEPEST_RECURSION: usize = 5 * (DEEPEST_NESTING + 1);
/// The parser's frames are large, and its tree for a chain of operators is as deep as the chain is long. A caller's
/// stack may not hold those, so it runs on one of its own.
const STACK_BYTES: usize = 64 << 20;

impl Condition {
    /// Reads what would follow SQL's `WHERE`: comparisons, `IN`, `BETWEEN`, `LIKE`, `ILIKE` and `IS NULL`, joined by
    /// `AND`, `OR` and `NOT`. It may have 65,536 bytes, and 32 levels of parentheses.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::parse_with(text, &Parameters::new())
    }

    /// The same, with values for its placeholders.
    pub fn parse_with(text: &str, parameters: &Parameters) -> Result<Self, Error> {
        if text.len() > LONGEST_TEXT {
            let problem =
                format!("it has more than {LONGEST_TEXT} bytes; shorten it, or give a long list as a parameter");
            return Err(Place::default().fail(problem));
        }
        let source = Source { text: text.into(), parameters };
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
            let parsing = thread.spawn_scoped(scope, || source.condition(&source.tree()?));
            let parsing = parsing.map_err(|error| Place::default().fail(format!("cannot start to parse: {error}")))?;
            parsing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }
}

impl Source<'_> {
    fn tree(&self) -> Result<Expr, Error> {
        let parser = Parser::new(&Conditions).with_recursion_limit(DEEPEST_RECURSION);
        let mut parser = parser.with_tokens_with_locations(self.tokens()?);
        let tree = parser.parse_expr().map_err(|error| self.restate(error))?;
        let next = parser.peek_token();
        if next.token != Token::EOF {
            let advice = "put text in single quotes, and a name with spaces in double quotes";
            return Err(self.place(next.span.start).fail(format!("expected a comparison, AND or OR; {advice}")));
        }
        Ok(tree)
    }

    /// The parser's messages read `Expected: WHAT, found: TOKEN at Line: 1, Column: 2`, with no place at the end.
    fn restate(&self, error: ParserError) -> Error {
        let ParserError::ParserError(message) = error else { return Place::default().fail(too_deep()) };
        let numbers = message.rsplit_once(" at Line: ").and_then(|(_, place)| place.split_once(", Column: "));
        let location = numbers.and_then(|(line, column)| Some(Location::new(line.parse().ok()?, column.parse().ok()?)));
        let expected = message.strip_prefix("Expected: ").and_then(|rest| rest.split_once(", found: "));
        let problem = match expected.map(|(expected, _)| expected) {
            Some("(") => "expected a list in parentheses, as in IN (1, 2)",
            Some(")") => "expected a closing parenthesis",
            Some("AND") => "expected AND, as in BETWEEN 1 AND 2",
            Some(other) if other.ends_with("after IS") => "expected NULL, NOT NULL, TRUE or FALSE after IS",
            Some(other) if other.ends_with("after NOT") => "expected IN, BETWEEN or LIKE after NOT",
            _ => "expected a name or a value, as in year >= 2020",
        };
        self.place(location.unwrap_or(Location::empty())).fail(problem)
    }
}
