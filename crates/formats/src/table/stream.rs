//! A text file as a stream, whether or not it is gzipped or in UTF-16.

use std::{
    borrow::Cow,
    io::{self, BufRead, BufReader, Cursor, Read},
};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use super::mended_json::{MendedJson, RECORD_SEPARATOR};
use crate::{
    Flaw, Place, Problem,
    file::InputFile,
    format::{Format, GZIP, SIGNATURE_BYTES},
    limits::{LONGEST_ROW, NeverLongBlank, is_blank, require_row},
    text,
};

/// The bytes from which a file's dialect and columns are worked out.
const SAMPLE: usize = 1 << 21;
/// A sample that is too short grows by this factor.
const SAMPLE_GROWTH: usize = 4;
const BUFFER_BYTES: usize = 1 << 16;
const PACKED: Problem = Problem::Unread {
    format: "a binary format inside gzip or a named pipe",
    advice: "unpack it first, or pipe it in as -",
};

pub(crate) struct Stream {
    /// The start of the text: whole lines, unless one line is longer.
    pub(super) sample: Vec<u8>,
    /// The bytes that were read for it, and whether more follow those.
    sampled: usize,
    pub(super) is_cut: bool,
    /// All of it, as UTF-8 or in a code page.
    pub(super) bytes: Box<dyn BufRead>,
}

impl Stream {
    pub fn open(file: &InputFile) -> Result<Self, Problem> {
        let (mut start, mut bytes) = peek(file.open()?, SAMPLE)?;
        if start.starts_with(GZIP) {
            (start, bytes) = peek(Box::new(Unpacked(MultiGzDecoder::new(bytes))), SAMPLE)?;
        }
        // Its header is text, but the rest may not be.
        if is_ply(&start) {
            return Self::new(bytes, SAMPLE);
        }
        if Format::of("".as_ref(), &start[..start.len().min(SIGNATURE_BYTES as usize)])? != Format::Text {
            return Err(PACKED);
        }
        let (encoding, mark) =
            Encoding::for_bom(&start).unwrap_or_else(|| (text::unmarked_utf16(&start).unwrap_or(UTF_8), 0));
        bytes.read_exact(&mut [0; 3][..mark])?;
        if encoding == UTF_16LE || encoding == UTF_16BE {
            bytes = Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(bytes));
        }
        let mut this = Self::new(Box::new(NeverLongBlank::new(bytes)), SAMPLE)?;
        if let Some(at) = memchr::memchr(0, &this.sample) {
            let line = this.sample[..at].split(|&byte| byte == b'\n').count();
            let is_text = line > 1 && str::from_utf8(&this.sample[..at]).is_ok();
            return Err(if is_text { Problem::Nul { line } } else { Problem::UnknownFormat });
        }
        while this.sample.iter().all(is_blank) && this.grow_sample()? {}
        Ok(this)
    }

    fn new(bytes: Box<dyn Read>, sampled: usize) -> Result<Self, Problem> {
        let (mut sample, bytes) = peek(bytes, sampled)?;
        let is_cut = sample.len() == sampled;
        let text_start = sample.len() - sample.trim_ascii_start().len();
        if is_cut && let Some(end) = memchr::memrchr2(b'\r', b'\n', &sample[text_start..]) {
            sample.truncate(text_start + end);
        }
        Ok(Self { sample, sampled, is_cut, bytes: Box::new(BufReader::with_capacity(BUFFER_BYTES, bytes)) })
    }

    /// Reads a longer sample, and says whether there was one. It stops once the longest row has room.
    pub fn grow_sample(&mut self) -> Result<bool, Problem> {
        if !self.is_cut || self.sampled > LONGEST_ROW {
            return Ok(false);
        }
        let bytes = std::mem::replace(&mut self.bytes, Box::new(io::empty()));
        *self = Self::new(bytes, (self.sampled * SAMPLE_GROWTH).min(LONGEST_ROW + SAMPLE))?;
        if self.is_cut {
            // The sample has left out the start of one line.
            let whole_lines = self.sample.split(|&byte| byte == b'\n').count() as u64;
            require_row(self.sampled - self.sample.len(), whole_lines + 1)?;
        }
        Ok(true)
    }

    /// Reads it as JSON from here on, with `NaN`, `Infinity` and the marks of a sequence as plain JSON has them.
    pub fn mend_json(&mut self) -> io::Result<()> {
        let mut sample = Vec::new();
        MendedJson::new(&self.sample[..]).read_to_end(&mut sample)?;
        self.sample = sample;
        self.bytes = Box::new(MendedJson::new(std::mem::replace(&mut self.bytes, Box::new(io::empty()))));
        Ok(())
    }

    pub fn is_ply(&self) -> bool {
        is_ply(&self.sample)
    }

    pub fn is_json(&self) -> bool {
        // A comment or a code fence above the data is then refused as a line of JSON.
        let is_aside = |line: &&[u8]| ["#", "//", "```"].iter().any(|start| line.starts_with(start.as_bytes()));
        let lines = self.sample.split(|&byte| byte == b'\n').skip_while(is_aside);
        let mut marks = lines.flatten().filter(|&&byte| !byte.is_ascii_whitespace() && byte != RECORD_SEPARATOR);
        matches!(
            (marks.next(), marks.next()),
            (Some(b'{'), Some(b'"' | b'\'' | b'}')) | (Some(b'['), Some(b'{' | b'[' | b']'))
        )
    }
}

fn is_ply(start: &[u8]) -> bool {
    let first_line = start.trim_ascii_start().split(|byte| b"\r\n".contains(byte)).next();
    first_line.is_some_and(|line| line.trim_ascii() == b"ply")
}

fn peek(mut bytes: Box<dyn Read>, len: usize) -> Result<(Vec<u8>, Box<dyn Read>), Problem> {
    let mut start = Vec::new();
    bytes.by_ref().take(len as u64).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(bytes))))
}

/// Gzip, whose damage is told in our own words.
struct Unpacked(MultiGzDecoder<Box<dyn Read>>);

impl Read for Unpacked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData | io::ErrorKind::UnexpectedEof => {
                Problem::damaged("its gzip does not unpack").into_io()
            }
            _ => error,
        })
    }
}

/// The lines of a stream that are not blank, with any line ends.
pub(super) struct Lines {
    bytes: Box<dyn BufRead>,
    line: Vec<u8>,
    number: u64,
    /// Whether any line ended with a carriage return and a line feed.
    has_crlf: bool,
    follows_return: bool,
}

impl Lines {
    pub fn new(bytes: Box<dyn BufRead>) -> Self {
        Self { bytes, line: Vec::new(), number: 0, has_crlf: false, follows_return: false }
    }

    pub fn next_line(&mut self) -> io::Result<Option<(Place, &[u8])>> {
        while self.read_line()? {
            self.number += 1;
            if !self.line.trim_ascii().is_empty() {
                return Ok(Some((Place::Line(self.number), &self.line)));
            }
        }
        Ok(None)
    }

    /// The bytes after the last line that was given.
    pub fn into_rest(mut self) -> io::Result<Box<dyn BufRead>> {
        if self.has_crlf {
            self.skip_line_feed()?;
        }
        Ok(self.bytes)
    }

    fn skip_line_feed(&mut self) -> io::Result<()> {
        if self.follows_return && self.bytes.fill_buf()?.starts_with(b"\n") {
            self.bytes.consume(1);
            self.has_crlf = true;
        }
        Ok(())
    }

    /// Says whether there was one.
    fn read_line(&mut self) -> io::Result<bool> {
        self.skip_line_feed()?;
        self.line.clear();
        loop {
            let buffer = self.bytes.fill_buf()?;
            if buffer.is_empty() {
                return Ok(!self.line.is_empty());
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let len = end.unwrap_or(buffer.len());
            self.line.extend_from_slice(&buffer[..len]);
            self.follows_return = buffer.get(len) == Some(&b'\r');
            self.bytes.consume(len + usize::from(end.is_some()));
            require_row(self.line.len(), self.number + 1).map_err(Problem::into_io)?;
            if end.is_some() {
                return Ok(true);
            }
        }
    }
}

/// Decodes a file piece by piece. It is UTF-8 or Windows-1252, as its first text that is not ASCII shows.
#[derive(Default)]
pub(super) struct Decoder {
    is_legacy: Option<bool>,
}

impl Decoder {
    pub fn decode<'a>(&mut self, bytes: &'a [u8]) -> Result<Cow<'a, str>, Flaw> {
        // Files that were joined have a byte-order mark at each seam.
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        match str::from_utf8(bytes) {
            Ok(text) if text.is_ascii() || !*self.is_legacy.get_or_insert(false) => Ok(text.into()),
            Err(_) if text::looks_western(bytes) && *self.is_legacy.get_or_insert(true) => {
                Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0)
            }
            _ => Err(Flaw::Encoding),
        }
    }

    pub fn remark(&self) -> Option<&'static str> {
        (self.is_legacy == Some(true)).then_some("not UTF-8, so read as Windows-1252")
    }
}
