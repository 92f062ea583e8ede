//! XML as a stream of elements, of which the reader may take some whole. Nothing is ever expanded or fetched.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Encoding, UTF_8};
use encoding_rs_io::DecodeReaderBytesBuilder;
use quick_xml::{
    Reader, XmlVersion,
    escape::resolve_xml_entity,
    events::{BytesStart, Event},
};

use crate::{Problem, limits::require_row, table::stream::Stream};

/// Elements within elements. Real files have a dozen.
const DEEPEST: usize = 100;
/// The bytes in which a declaration must name the encoding.
const DECLARATION_BYTES: usize = 200;
const LONGEST_REASON: usize = 100;

/// Names are without their prefixes.
#[derive(Default)]
pub(super) struct Element {
    pub name: String,
    pub line: u64,
    attributes: Vec<(String, String)>,
    text: String,
    pub children: Vec<Element>,
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(own, _)| own == name).map(|(_, value)| &**value)
    }

    pub fn text(&self) -> &str {
        self.text.trim()
    }

    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// Those under it, however deep, that have text and no children.
    pub fn leaves(&self) -> Vec<&Self> {
        match &self.children[..] {
            [] => Vec::from_iter((!self.text().is_empty()).then_some(self)),
            children => children.iter().flat_map(Self::leaves).collect(),
        }
    }
}

pub(super) struct Document {
    reader: Reader<Counted>,
    buffer: Vec<u8>,
    depth: usize,
}

enum Piece {
    Start(Element),
    Text(String),
    End,
}

impl Document {
    pub fn new(stream: Stream) -> Self {
        let bytes: Box<dyn BufRead> = match declared_encoding(&stream.sample) {
            Some(encoding) => {
                Box::new(BufReader::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(stream.bytes)))
            }
            None => stream.bytes,
        };
        let mut reader = Reader::from_reader(Counted { bytes, line: 1, since_mark: 0 });
        reader.config_mut().expand_empty_elements = true;
        Self { reader, buffer: Vec::new(), depth: 0 }
    }

    /// Enters the next element within the open one, and gives it without its content. At the end of that it gives `None`.
    pub fn next_child(&mut self) -> Result<Option<Element>, Problem> {
        self.reader.get_mut().since_mark = 0;
        loop {
            match self.next_piece()? {
                Piece::Start(element) => return Ok(Some(element)),
                Piece::Text(_) => {}
                Piece::End => return Ok(None),
            }
        }
    }

    /// Reads the content of the `element` that was just entered.
    pub fn whole(&mut self, mut element: Element) -> Result<Element, Problem> {
        loop {
            match self.next_piece()? {
                Piece::Start(child) => element.children.push(self.whole(child)?),
                Piece::Text(text) if element.children.is_empty() => element.text.push_str(&text),
                Piece::Text(_) => {}
                Piece::End => return Ok(element),
            }
        }
    }

    /// Fails if an element follows the root, which has ended.
    pub fn finish(mut self) -> Result<(), Problem> {
        match self.next_child()? {
            Some(_) => Err(self.fault("an element follows the end of the document; give joined files apart")),
            None => Ok(()),
        }
    }

    fn next_piece(&mut self) -> Result<Piece, Problem> {
        self.buffer.clear();
        let piece = match self.reader.read_event_into(&mut self.buffer) {
            Ok(Event::Start(_)) if self.depth == DEEPEST => Err("its elements are nested too deeply".to_owned()),
            Ok(Event::Start(start)) => element(&start, self.reader.get_ref().line).map(Piece::Start),
            Ok(Event::Eof) if self.depth > 0 => Err("it ends before its elements do".to_owned()),
            Ok(Event::End(_) | Event::Eof) => Ok(Piece::End),
            Ok(Event::Text(text)) => Ok(Piece::Text(text.xml10_content().into())),
            Ok(Event::CData(text)) => Ok(Piece::Text(text.xml10_content().into())),
            Ok(Event::GeneralRef(reference)) => {
                let name = reference.xml10_content();
                let letter = reference.resolve_char_ref().ok().flatten().map(String::from);
                let text = letter.or_else(|| resolve_xml_entity(&name).map(String::from));
                text.map(Piece::Text)
                    .ok_or_else(|| format!("the entity &{name}; is not XML's own, and is never expanded"))
            }
            Ok(_) => Ok(Piece::Text(String::new())),
            Err(quick_xml::Error::Io(error)) if error.kind() != io::ErrorKind::InvalidData => {
                return Err(std::sync::Arc::into_inner(error).map_or_else(Problem::misfit, Problem::Io));
            }
            Err(error) => Err(error.to_string()),
        };
        match piece {
            Ok(Piece::Start(_)) => self.depth += 1,
            Ok(Piece::End) => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        piece.map_err(|reason| self.fault(&reason))
    }

    fn fault(&self, reason: &str) -> Problem {
        Problem::Xml { line: self.reader.get_ref().line, reason: reason.chars().take(LONGEST_REASON).collect() }
    }
}

fn element(start: &BytesStart<'_>, line: u64) -> Result<Element, String> {
    let mut attributes = Vec::new();
    for attribute in start.attributes() {
        let attribute = attribute.map_err(|error| error.to_string())?;
        let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|error| error.to_string())?;
        attributes.push((attribute.key.local_name().as_ref().to_owned(), value.into_owned()));
    }
    Ok(Element { name: start.local_name().as_ref().to_owned(), line, attributes, ..Element::default() })
}

/// A code page that the declaration names. UTF-16 has been turned into UTF-8 before.
fn declared_encoding(sample: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&sample[..sample.len().min(DECLARATION_BYTES)]);
    let (declaration, _) = start.split_once("?>")?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
}

/// Bytes whose lines are counted, and of which one feature may have no more than a row.
struct Counted {
    bytes: Box<dyn BufRead>,
    line: u64,
    since_mark: usize,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}

impl BufRead for Counted {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        require_row(self.since_mark, self.line).map_err(Problem::into_io)?;
        self.bytes.fill_buf()
    }

    fn consume(&mut self, len: usize) {
        if len > 0
            && let Ok(bytes) = self.bytes.fill_buf()
        {
            self.line += memchr::memchr_iter(b'\n', &bytes[..len]).count() as u64;
        }
        self.since_mark += len;
        self.bytes.consume(len);
    }
}
