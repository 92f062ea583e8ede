//! A text file as a stream, whether or not it is gzipped or in UTF-16.

use std::{
    borrow::Cow,
    fs::File,
    io::{BufRead, BufReader, Cursor, Read},
    path::Path,
};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use crate::{Flaw, Problem, text};

/// The bytes from which a file's dialect and columns are worked out.
const SAMPLE: u64 = 1 << 21;

pub(crate) struct Stream {
    /// The start of the text: whole lines, unless one line is longer.
    pub(super) sample: Vec<u8>,
    /// All of it, as UTF-8 or in a code page.
    pub(super) bytes: Box<dyn BufRead>,
}

impl Stream {
    pub fn open(path: &Path) -> Result<Self, Problem> {
        let (mut start, mut bytes) = peek(Box::new(File::open(path)?))?;
        if start.starts_with(&[0x1f, 0x8b]) {
            (start, bytes) = peek(Box::new(MultiGzDecoder::new(bytes)))?;
        }
        let (encoding, mark) =
            Encoding::for_bom(&start).unwrap_or_else(|| (text::unmarked_utf16(&start).unwrap_or(UTF_8), 0));
        bytes.read_exact(&mut [0; 3][..mark])?;
        if encoding == UTF_16LE || encoding == UTF_16BE {
            bytes = Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(bytes));
        }
        let (mut sample, bytes) = peek(bytes)?;
        if let Some(at) = sample.iter().position(|&byte| byte == 0) {
            let line = sample[..at].split(|&byte| byte == b'\n').count();
            let is_text = line > 1 && str::from_utf8(&sample[..at]).is_ok();
            return Err(if is_text { Problem::Nul { line } } else { Problem::UnknownFormat });
        }
        if sample.len() as u64 == SAMPLE {
            sample.truncate(sample.iter().rposition(|byte| b"\r\n".contains(byte)).unwrap_or(sample.len()));
        }
        Ok(Self { sample, bytes: Box::new(BufReader::with_capacity(1 << 16, bytes)) })
    }

    pub fn is_json(&self) -> bool {
        // A comment or a code fence above the data is then refused as a line of JSON.
        let is_aside = |line: &&[u8]| ["#", "//", "```"].iter().any(|start| line.starts_with(start.as_bytes()));
        let lines = self.sample.split(|&byte| byte == b'\n').skip_while(is_aside);
        let mut marks = lines.flatten().filter(|byte| !byte.is_ascii_whitespace());
        matches!(
            (marks.next(), marks.next()),
            (Some(b'{'), Some(b'"' | b'\'' | b'}')) | (Some(b'['), Some(b'{' | b'['))
        )
    }
}

fn peek(mut bytes: Box<dyn Read>) -> Result<(Vec<u8>, Box<dyn Read>), Problem> {
    let mut start = Vec::new();
    bytes.by_ref().take(SAMPLE).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(bytes))))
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
