use text_splitter::{ChunkConfig, ChunkSizer, MarkdownSplitter, TextSplitter};

use crate::{html, markdown, outline::Outline};

/// What a document is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Markup {
    /// CommonMark, perhaps with front matter.
    Markdown,
    /// A page, or a part of one.
    Html,
    /// Paragraphs with blank lines between, and no headings.
    Plain,
}

impl Markup {
    /// That of a file whose name has this ending, in any letter case and without its dot.
    pub fn of_ending(ending: &str) -> Option<Self> {
        match &*ending.to_ascii_lowercase() {
            "md" | "markdown" | "mdx" => Some(Self::Markdown),
            "html" | "htm" | "xhtml" => Some(Self::Html),
            "txt" | "text" | "rst" | "adoc" => Some(Self::Plain),
            _ => None,
        }
    }
}

/// A piece of a document.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Passage {
    /// It is never blank.
    pub text: String,
    /// The line of the file on which it starts, counted from 1.
    pub line: usize,
    /// That of its section.
    pub heading: Option<String>,
}

struct Sizer<'a>(&'a dyn Fn(&str) -> usize);

impl ChunkSizer for Sizer<'_> {
    fn size(&self, chunk: &str) -> usize {
        self.0(chunk)
    }
}

/// The passages of `document`, in order. The `size` of each, such as a count of its tokens, is at most `limit`, unless it is a
/// single letter.
pub fn split(document: &str, markup: Markup, limit: usize, size: &dyn Fn(&str) -> usize) -> Vec<Passage> {
    let outline = match markup {
        Markup::Markdown => markdown::outline(document),
        Markup::Html => html::outline(document),
        Markup::Plain => Outline::verbatim(document, Vec::new()),
    };
    let config = || ChunkConfig::new(limit).with_sizer(Sizer(size));
    let (of_markdown, of_text) = (MarkdownSplitter::new(config()), TextSplitter::new(config()));
    let mut passages = Vec::new();
    for (span, heading) in outline.sections() {
        let section = &outline.text[span.clone()];
        let chunks: Vec<(usize, &str)> = match markup {
            // Most sections are one passage, and the splitters would measure each several times.
            _ if size(section.trim()) <= limit => vec![(section.len() - section.trim_start().len(), section.trim())],
            Markup::Markdown => of_markdown.chunk_indices(section).collect(),
            Markup::Html | Markup::Plain => of_text.chunk_indices(section).collect(),
        };
        passages.extend(chunks.into_iter().filter(|(_, text)| !text.trim().is_empty()).map(|(start, text)| Passage {
            text: text.to_owned(),
            line: outline.line_at(span.start + start),
            heading: heading.filter(|title| !title.is_empty()).map(String::from),
        }));
    }
    passages
}
