//! JSON with what Python and RFC 8142 add to it, as plain JSON.

use std::io::{self, BufRead, Read};

/// Starts each document of a sequence.
pub(super) const RECORD_SEPARATOR: u8 = 0x1e;
/// Outside strings, each of these stands for the text beside it.
const MENDS: [(&[u8], &[u8]); 3] = [(b"NaN", b"null"), (b"Infinity", b"1e999"), (&[RECORD_SEPARATOR], b" ")];

pub(super) struct MendedJson<R> {
    bytes: R,
    is_in_string: bool,
    is_escaped: bool,
    /// The start of a word that may be one of those.
    word: Vec<u8>,
    ready: Vec<u8>,
    given: usize,
}

impl<R: BufRead> MendedJson<R> {
    pub fn new(bytes: R) -> Self {
        Self { bytes, is_in_string: false, is_escaped: false, word: Vec::new(), ready: Vec::new(), given: 0 }
    }

    /// Says whether there was more.
    fn mend_more(&mut self) -> io::Result<bool> {
        let Self { bytes, is_in_string, is_escaped, word, ready, .. } = self;
        let mut rest = bytes.fill_buf()?;
        let len = rest.len();
        while let Some(&byte) = rest.first() {
            let is_plain = |byte: &u8| !matches!(*byte, b'"' | b'\\' | b'\n' | b'N' | b'I' | RECORD_SEPARATOR);
            let plain =
                if word.is_empty() && !*is_escaped { rest.iter().take_while(|it| is_plain(it)).count() } else { 0 };
            if plain > 0 {
                ready.extend_from_slice(&rest[..plain]);
                rest = &rest[plain..];
                continue;
            }
            rest = &rest[1..];
            word.push(byte);
            match MENDS.iter().find(|(odd, _)| !*is_in_string && odd.starts_with(word)) {
                Some((odd, plain)) if odd.len() == word.len() => {
                    ready.extend_from_slice(plain);
                    word.clear();
                }
                Some(_) => {}
                None => ready.append(word),
            }
            // No string goes past its line, so a bad line leaves the next alone.
            *is_in_string = byte != b'\n' && (*is_in_string != (byte == b'"' && !*is_escaped));
            *is_escaped = *is_in_string && byte == b'\\' && !*is_escaped;
        }
        bytes.consume(len);
        if len == 0 {
            ready.append(word);
        }
        Ok(len > 0)
    }
}

impl<R: BufRead> BufRead for MendedJson<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.given == self.ready.len() {
            self.ready.clear();
            self.given = 0;
            while self.ready.is_empty() && self.mend_more()? {}
        }
        Ok(&self.ready[self.given..])
    }

    fn consume(&mut self, amount: usize) {
        self.given += amount;
    }
}

impl<R: BufRead> Read for MendedJson<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}
