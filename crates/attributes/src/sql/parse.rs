//! Running the parser, within limits.
//!
//! The parser's frames are large, and its tree for a chain of operators is as deep as the chain is long. A caller's
//! stack may not hold those. So only a short and shallow condition is parsed there, and any other on a stack of its own.

use sqlparser::{
    ast::Expr,
    parser::{Parser, ParserError},
    tokenizer::{Location, Token, TokenWithSpan},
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
/// Enough for that recursion, and for the tree of the longest text.
const OWN_STACK_BYTES: usize = 64 << 20;
/// The recursion on the caller's stack, which is enough for `a = 1 AND NOT (b = 2 OR c = 3)`. The last level only
/// looks for a type's name. Unoptimised, each other takes up to 75 kB, so that all fit in half a megabyte.
const SHALLOW_RECURSION: usize = 7;
/// The most tokens that are parsed there. A tree has no more levels than tokens, and those levels take little stack.
const MOST_SHALLOW_TOKENS: usize = 256;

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
        let tokens = source.tokens()?;
        match source.shallow_tree(&tokens) {
            Some(tree) => source.condition(&tree),
            None => on_own_stack(|| source.condition(&source.tree(tokens, Conditions::LENIENT, DEEPEST_RECURSION)?)),
        }
    }
}

fn on_own_stack(parse: impl FnOnce() -> Result<Condition, Error> + Send) -> Result<Condition, Error> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(OWN_STACK_BYTES);
        let parsing = thread.spawn_scoped(scope, parse);
        let parsing = parsing.map_err(|error| Place::default().fail(format!("cannot start to parse: {error}")))?;
        parsing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

impl Source<'_> {
    /// The tree, if the tokens are well formed and need little stack.
    fn shallow_tree(&self, tokens: &[TokenWithSpan]) -> Option<Expr> {
        if tokens.len() > MOST_SHALLOW_TOKENS {
            return None;
        }
        // A lenient parser that met its limit after a `NOT` would take that for a name, and might give another tree.
        self.tree(tokens.to_vec(), Conditions::STRICT, SHALLOW_RECURSION).ok()
    }

    fn tree(&self, tokens: Vec<TokenWithSpan>, dialect: Conditions, recursion_limit: usize) -> Result<Expr, Error> {
        let parser = Parser::new(&dialect).with_recursion_limit(recursion_limit);
        let mut parser = parser.with_tokens_with_locations(tokens);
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

#[cfg(test)]
mod tests {
    use super::*;

    const SMALL_STACK_BYTES: usize = 512 << 10;

    fn is_shallow(text: &str) -> bool {
        let source = Source { text: text.into(), parameters: &Parameters::new() };
        source.shallow_tree(&source.tokens().unwrap()).is_some()
    }

    #[test]
    fn ordinary_conditions_need_no_thread() {
        assert!(is_shallow("year >= 2020"));
        assert!(is_shallow("a = 1 AND NOT (b = 2 OR c = 3)"));
        assert!(is_shallow("a IN (1, 2, 3) AND b BETWEEN 1 AND 2 OR c NOT LIKE 'x%' AND d > DATE '2020-01-31'"));
        assert!(is_shallow(&("a = 1 OR ".repeat(60) + "b IS NULL")));
    }

    #[test]
    fn a_not_at_the_limit_is_not_taken_for_a_name() {
        // The operand of the first `NOT` is then one level too deep.
        let depth = SHALLOW_RECURSION - 2;
        assert!(!is_shallow(&format!("{}NOT NOT IN (1){}", "(".repeat(depth), ")".repeat(depth))));
        assert!(!is_shallow(&format!("{}NOT{}", "(".repeat(depth), ")".repeat(depth))));
    }

    #[test]
    fn no_condition_overflows_a_small_stack() {
        let parse_all = || {
            for unit in ["NOT ", "(", "a IN (", "a = NOT ", "a BETWEEN NOT ", "a OR b AND c LIKE (", "1=", "a OR "] {
                for count in (1..=SHALLOW_RECURSION + 1).chain([MOST_SHALLOW_TOKENS / 2 - 1, 1000]) {
                    for last in ["a", "DATE '2020-01-31'", "NOT (a)"] {
                        let opened = unit.repeat(count);
                        let closed = ")".repeat(opened.matches('(').count());
                        drop(Condition::parse(&format!("{opened}{last}{closed}")));
                    }
                }
            }
        };
        std::thread::Builder::new().stack_size(SMALL_STACK_BYTES).spawn(parse_all).unwrap().join().unwrap();
    }
}
