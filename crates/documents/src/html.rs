//! The text that a reader of an HTML page sees.

use html5gum::{DefaultEmitter, Token, Tokenizer};

use crate::outline::{Heading, Outline};

/// Their content is no part of the document. Each must have an end tag.
const UNSEEN: &[&str] = &["script", "style", "template", "noscript", "svg", "nav", "iframe"];
const HEADINGS: &[&str] = &["title", "h1", "h2", "h3", "h4", "h5", "h6"];
/// A blank line stands around these, and a line break around the next.
const BLOCKS: &[&str] = &[
    "p",
    "div",
    "section",
    "article",
    "aside",
    "header",
    "footer",
    "main",
    "blockquote",
    "pre",
    "ul",
    "ol",
    "dl",
    "table",
    "figure",
    "figcaption",
    "details",
    "summary",
    "form",
    "address",
    "hr",
];
const LINES: &[&str] = &["br", "li", "dt", "dd", "tr", "caption", "option"];
const CELLS: &[&str] = &["td", "th"];

pub(crate) fn outline(html: &str) -> Outline<'static> {
    let source = Outline::verbatim(html, Vec::new());
    let mut emitter = DefaultEmitter::<usize>::new_with_span();
    emitter.naively_switch_states(true);
    let mut page = Page::default();
    for Ok(token) in Tokenizer::new_with_emitter(html, emitter) {
        match token {
            Token::StartTag(tag) => page.start(&String::from_utf8_lossy(&tag.name), tag.self_closing),
            Token::EndTag(tag) => page.end(&String::from_utf8_lossy(&tag.name)),
            Token::String(text) => page.write(&String::from_utf8_lossy(&text.value), source.line_at(text.span.start)),
            _ => {}
        }
    }
    page.end_heading();
    Outline { text: page.text.into(), headings: page.headings, lines: page.lines }
}

#[derive(Default)]
struct Page {
    text: String,
    headings: Vec<Heading>,
    lines: Vec<(usize, usize)>,
    /// What stands before the next word.
    gap: &'static str,
    /// The elements that are open and not seen, and the preformatted ones.
    unseen: usize,
    preformatted: usize,
    heading_start: Option<usize>,
}

impl Page {
    fn start(&mut self, name: &str, is_self_closing: bool) {
        self.unseen += usize::from(UNSEEN.contains(&name) && !is_self_closing);
        self.preformatted += usize::from(name == "pre");
        if HEADINGS.contains(&name) {
            self.end_heading();
            self.heading_start = Some(self.text.len());
        }
        self.separate(name);
    }

    fn end(&mut self, name: &str) {
        self.unseen = self.unseen.saturating_sub(usize::from(UNSEEN.contains(&name)));
        self.preformatted = self.preformatted.saturating_sub(usize::from(name == "pre"));
        if HEADINGS.contains(&name) {
            self.end_heading();
        }
        self.separate(name);
    }

    fn end_heading(&mut self) {
        let Some(start) = self.heading_start.take().filter(|&start| start < self.text.len()) else { return };
        let title = self.text[start..].split_whitespace().collect::<Vec<_>>().join(" ");
        self.headings.push(Heading { span: start..self.text.len(), title });
    }

    fn separate(&mut self, name: &str) {
        if BLOCKS.contains(&name) || HEADINGS.contains(&name) {
            self.gap = "\n\n";
        } else if LINES.contains(&name) {
            self.break_line();
        } else if CELLS.contains(&name) {
            self.space();
        }
    }

    fn break_line(&mut self) {
        if !self.gap.contains('\n') {
            self.gap = "\n";
        }
    }

    fn space(&mut self) {
        if self.gap.is_empty() {
            self.gap = " ";
        }
    }

    /// `text` starts in the file's `line`.
    fn write(&mut self, text: &str, mut line: usize) {
        if self.unseen > 0 {
            return;
        }
        for letter in text.chars() {
            line += usize::from(letter == '\n');
            if letter == '\n' && self.preformatted > 0 {
                self.break_line();
            } else if letter.is_whitespace() {
                self.space();
            } else {
                self.text.push_str(std::mem::take(&mut self.gap));
                if self.lines.last().is_none_or(|&(_, last)| last != line) {
                    self.lines.push((self.text.len(), line));
                }
                self.text.push(letter);
            }
        }
    }
}
