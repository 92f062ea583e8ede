//! Text as editors and spreadsheets save it, decoded to UTF-8 with `\n` line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Problem;

/// A file's text. Unstable: for flyset's own crates.
pub struct Text {
    /// All of it.
    pub content: String,
    /// Whether the bytes were taken for Windows-1252, which no file can declare.
    pub is_legacy: bool,
}

/// From UTF-8, UTF-16 or Windows-1252. Unstable: for flyset's own crates.
pub fn decode(bytes: &[u8]) -> Result<Text, Problem> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let (decoded, is_malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    // Files that were joined have a byte-order mark at each seam.
    let content = decoded.replace("\r\n", "\n").replace('\r', "\n").replace("\n\u{feff}", "\n");
    // A NUL means UTF-32, or a binary file.
    match content.find(|c| c == '\0' || (is_malformed && c == char::REPLACEMENT_CHARACTER)) {
        Some(at) => Err(Problem::Encoding { line: content[..at].matches('\n').count() + 1 }),
        None => Ok(Text { content, is_legacy: encoding == WINDOWS_1252 }),
    }
}

fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let is_legacy = str::from_utf8(bytes).is_err() && looks_western(bytes);
    unmarked_utf16(bytes).unwrap_or(if is_legacy { WINDOWS_1252 } else { UTF_8 })
}

/// In UTF-16 the high byte of every ASCII character, line ends included, is zero.
pub(crate) fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros_from = |start| bytes.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    let chance = (bytes.len() / 16).max(1);
    match (zeros_from(0), zeros_from(1)) {
        (even, odd) if odd > 4 * even && odd > chance => Some(UTF_16LE),
        (even, odd) if even > 4 * odd && even > chance => Some(UTF_16BE),
        _ => None,
    }
}

/// Western text has an accent here and there among ASCII. Other scripts' code pages give long runs of high bytes, and
/// damaged UTF-8 still has some whole sequences.
pub(crate) fn looks_western(bytes: &[u8]) -> bool {
    const UNASSIGNED: [u8; 5] = [0x81, 0x8d, 0x8f, 0x90, 0x9d];
    bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii())
        && bytes.split(u8::is_ascii).all(|run| run.len() <= 3 && !run.iter().any(|byte| UNASSIGNED.contains(byte)))
}
