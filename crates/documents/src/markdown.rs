use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use crate::outline::{Heading, Outline};

pub(crate) fn outline(text: &str) -> Outline<'_> {
    // Without these, the rule under front matter would make its last line a heading.
    let options = Options::ENABLE_YAML_STYLE_METADATA_BLOCKS | Options::ENABLE_HEADING_ATTRIBUTES;
    let mut headings = Vec::new();
    let mut open: Option<Heading> = None;
    for (event, span) in Parser::new_ext(text, options).into_offset_iter() {
        match (event, &mut open) {
            (Event::Start(Tag::Heading { .. }), _) => open = Some(Heading { span, title: String::new() }),
            (Event::Text(words) | Event::Code(words), Some(heading)) => heading.title.push_str(&words),
            (Event::SoftBreak | Event::HardBreak, Some(heading)) => heading.title.push(' '),
            (Event::End(TagEnd::Heading(_)), _) => headings.extend(open.take()),
            _ => {}
        }
    }
    Outline::verbatim(text, headings)
}
