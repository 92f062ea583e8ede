//! Cutting a condition into tokens, and refusing those of the rest of SQL before they reach the parser.

use std::sync::Arc;

use sqlparser::{
    dialect::Dialect,
    keywords::Keyword,
    tokenizer::{Location, Token, TokenWithSpan, Tokenizer},
};

use super::parameters::Parameters;
use crate::{
    bind::too_deep,
    condition::DEEPEST_NESTING,
    error::{Error, Place},
};

/// Every other word is a name, so that a column may be called `date`, `order` or `user`.
const KEYWORDS: &[Keyword] = &[
    Keyword::AND,
    Keyword::OR,
    Keyword::NOT,
    Keyword::IN,
    Keyword::BETWEEN,
    Keyword::LIKE,
    Keyword::ILIKE,
    Keyword::ESCAPE,
    Keyword::IS,
    Keyword::NULL,
    Keyword::TRUE,
    Keyword::FALSE,
];
/// These are keywords only before text, as in `DATE '2020-01-31'`.
const TYPE_KEYWORDS: &[Keyword] = &[Keyword::DATE, Keyword::TIME, Keyword::TIMESTAMP, Keyword::TIMESTAMPTZ];

/// Standard SQL, in which names may have letters of any script.
#[derive(Debug)]
pub(super) struct Conditions {
    /// Otherwise the parser takes a keyword for a name, where it cannot read it as a keyword.
    reserves_keywords: bool,
}

impl Conditions {
    pub const LENIENT: Self = Self { reserves_keywords: false };
    /// It accepts less, and gives the same tree for what it accepts.
    pub const STRICT: Self = Self { reserves_keywords: true };
}

impl Dialect for Conditions {
    fn is_identifier_start(&self, letter: char) -> bool {
        letter.is_alphabetic() || letter == '_'
    }

    fn is_identifier_part(&self, letter: char) -> bool {
        letter.is_alphanumeric() || letter == '_'
    }

    fn is_reserved_for_identifier(&self, _: Keyword) -> bool {
        self.reserves_keywords
    }
}

pub(super) struct Source<'a> {
    pub text: Arc<str>,
    pub parameters: &'a Parameters,
}

impl Source<'_> {
    pub fn place(&self, location: Location) -> Place {
        Place { text: Some(self.text.clone()), line: location.line as usize, character: location.column as usize }
    }

    /// In the result, a placeholder holds the position of its parameter, and a number has its sign.
    pub fn tokens(&self) -> Result<Vec<TokenWithSpan>, Error> {
        let mut tokenizer = Tokenizer::new(&Conditions::LENIENT, &self.text);
        let mut raw = tokenizer.tokenize_with_location().map_err(|error| {
            let is_open = error.message.starts_with("Unterminated string") || error.message.contains("close delimiter");
            let advice = "the quotation mark is never closed; inside text, write one twice, as in 'O''Neil'";
            self.place(error.location).fail(if is_open { advice } else { &error.message })
        })?;
        raw.retain(|token| !matches!(token.token, Token::Whitespace(_)));
        let mut narrower = Narrower::new(self);
        let mut rest = &raw[..];
        while let Some(token) = rest.split_off_first() {
            narrower.take(token, &mut rest).map_err(|problem| self.place(token.span.start).fail(problem))?;
        }
        narrower.finish()
    }
}

struct Narrower<'a> {
    source: &'a Source<'a>,
    tokens: Vec<TokenWithSpan>,
    /// The parentheses that are open.
    depth: usize,
    unnamed: Vec<usize>,
    question_marks: usize,
    is_used: Vec<bool>,
}

impl<'a> Narrower<'a> {
    fn new(source: &'a Source<'a>) -> Self {
        let is_used = vec![false; source.parameters.given.len()];
        Self { source, tokens: Vec::new(), depth: 0, unnamed: source.parameters.unnamed(), question_marks: 0, is_used }
    }

    /// It may also take the first of the `rest`.
    fn take(&mut self, token: &TokenWithSpan, rest: &mut &[TokenWithSpan]) -> Result<(), String> {
        let next = rest.first().map(|next| &next.token);
        let narrowed = match (&token.token, next) {
            (Token::Word(word), _) if KEYWORDS.contains(&word.keyword) => token.token.clone(),
            (Token::Word(word), Some(Token::SingleQuotedString(_))) if TYPE_KEYWORDS.contains(&word.keyword) => {
                token.token.clone()
            }
            (Token::Word(_), Some(Token::LParen)) => {
                return Err("a condition has no functions; to ignore letter case, use ILIKE".into());
            }
            (Token::Word(word), _) => {
                let value = dotted_name(&word.value, rest);
                Token::Word(sqlparser::tokenizer::Word { value, keyword: Keyword::NoKeyword, ..word.clone() })
            }
            (Token::Minus | Token::Plus, Some(Token::Number(digits, _))) if !self.follows_operand() => {
                rest.split_off_first();
                Token::Number(format!("{token}{digits}"), false)
            }
            (Token::Colon, Some(Token::Word(name))) => {
                rest.split_off_first();
                self.placeholder(&format!(":{}", name.value))?
            }
            (Token::Placeholder(name), _) => self.placeholder(name)?,
            (Token::LParen, _) if self.depth == DEEPEST_NESTING => return Err(too_deep()),
            (Token::LParen, _) => {
                self.depth += 1;
                Token::LParen
            }
            (Token::RParen, _) => {
                self.depth = self.depth.checked_sub(1).ok_or("this parenthesis was never opened")?;
                Token::RParen
            }
            (Token::Eq | Token::DoubleEq | Token::Neq | Token::Lt | Token::LtEq | Token::Gt | Token::GtEq, _)
            | (Token::Number(..) | Token::SingleQuotedString(_) | Token::Comma, _) => token.token.clone(),
            (other, _) => return Err(refusal(other).into()),
        };
        let follows_in = matches!(self.last(), Some(Token::Word(word)) if word.keyword == Keyword::IN);
        let needs_parentheses = follows_in && matches!(narrowed, Token::Placeholder(_));
        let tokens = if needs_parentheses { vec![Token::LParen, narrowed, Token::RParen] } else { vec![narrowed] };
        self.tokens.extend(tokens.into_iter().map(|narrowed| TokenWithSpan::new(narrowed, token.span)));
        Ok(())
    }

    fn last(&self) -> Option<&Token> {
        self.tokens.last().map(|last| &last.token)
    }

    fn follows_operand(&self) -> bool {
        match self.last() {
            Some(Token::Word(word)) => word.keyword == Keyword::NoKeyword,
            Some(Token::Number(..) | Token::SingleQuotedString(_) | Token::Placeholder(_) | Token::RParen) => true,
            _ => false,
        }
    }

    fn placeholder(&mut self, written: &str) -> Result<Token, String> {
        let name = written.trim_start_matches(['?', '$', ':']);
        self.question_marks += usize::from(name.is_empty());
        let number = if name.is_empty() { Some(self.question_marks) } else { name.parse().ok() };
        let position = match number {
            Some(number) => number.checked_sub(1).and_then(|at| self.unnamed.get(at).copied()),
            None => self.source.parameters.given.iter().position(|it| it.name.as_deref() == Some(name)),
        };
        let position = position.ok_or_else(|| format!("no parameter is given for {written}"))?;
        self.is_used[position] = true;
        Ok(Token::Placeholder(position.to_string()))
    }

    fn finish(self) -> Result<Vec<TokenWithSpan>, Error> {
        let used = self.unnamed.iter().filter(|&&at| self.is_used[at]).count();
        if used < self.unnamed.len() {
            let problem = format!("it uses {used} of the {} parameters; write ? for each", self.unnamed.len());
            return Err(Place::default().fail(problem));
        }
        if self.tokens.is_empty() {
            return Err(Place::default().fail("it is empty; write one such as year >= 2020"));
        }
        Ok(self.tokens)
    }
}

/// The name of a nested field, such as `metadata.year`, whose further words it takes from the `rest`.
fn dotted_name(first: &str, rest: &mut &[TokenWithSpan]) -> String {
    let mut name = first.to_owned();
    while let [dot, field, after @ ..] = *rest
        && let (Token::Period, Token::Word(word)) = (&dot.token, &field.token)
    {
        name.push('.');
        name.push_str(&word.value);
        *rest = after;
    }
    name
}

fn refusal(token: &Token) -> &'static str {
    match token {
        Token::Minus | Token::Plus | Token::Mul | Token::Div => {
            "a condition has no arithmetic; put a date in single quotes, as in '2020-01-31', and a name with such a \
             sign in double quotes"
        }
        Token::Mod => "put a pattern in single quotes, as in '%net%'",
        Token::Ampersand | Token::Overlap => "write AND",
        Token::Pipe | Token::StringConcat => "write OR",
        Token::ExclamationMark | Token::Tilde => "write NOT",
        Token::LBracket | Token::LBrace => "put a list in parentheses, as in IN (1, 2)",
        Token::Period => "put a name with a full stop in double quotes, and text in single quotes",
        Token::Char('‘' | '’' | '“' | '”') => "use straight quotes: ' around text, and \" around a name",
        _ => "this sign has no place in a condition; put text in single quotes",
    }
}
