//! A document's text, with what is known of its structure. All positions are bytes of that text.

use std::{borrow::Cow, ops::Range};

pub(crate) struct Outline<'a> {
    pub text: Cow<'a, str>,
    /// In order.
    pub headings: Vec<Heading>,
    /// Positions in ascending order, each with the line of the file that the text from there on is in.
    pub lines: Vec<(usize, usize)>,
}

pub(crate) struct Heading {
    pub span: Range<usize>,
    pub title: String,
}

impl<'a> Outline<'a> {
    /// For a text that is the file's own.
    pub fn verbatim(text: &'a str, headings: Vec<Heading>) -> Self {
        let starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1));
        Self { text: text.into(), headings, lines: starts.zip(1..).collect() }
    }

    pub fn line_at(&self, position: usize) -> usize {
        self.lines[..self.lines.partition_point(|&(start, _)| start <= position)].last().map_or(1, |&(_, line)| line)
    }

    /// They cover the text. Each has the title of the last heading that it starts with.
    pub fn sections(&self) -> Vec<(Range<usize>, Option<&str>)> {
        let mut sections = Vec::new();
        let mut start = 0;
        let mut current: Option<&Heading> = None;
        for heading in &self.headings {
            let body = current.map_or(0, |current| current.span.end)..heading.span.start;
            if self.text.get(body).is_some_and(|body| !body.trim().is_empty()) {
                sections.push((start..heading.span.start, current));
                start = heading.span.start;
            }
            current = Some(heading);
        }
        sections.push((start..self.text.len(), current));
        sections.into_iter().map(|(span, heading)| (span, heading.map(|it| it.title.as_str()))).collect()
    }
}
