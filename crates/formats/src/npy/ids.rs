//! Ids as an array of integers or strings.

use std::{fs, path::Path};

use npyz::TypeChar;

use super::header::Header;
use crate::Problem;

pub(crate) fn read_ids(path: &Path) -> Result<Vec<String>, Problem> {
    let header = Header::read_any(path)?;
    let (element, bytes) = (header.element, fs::read(path)?);
    if !matches!(header.shape[..], [_] | [_, 1]) {
        return Err(header.wrong_shape("a list of ids"));
    }
    let word = |bytes: &[u8]| {
        let shift = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
        if element.is_big_endian { bytes.iter().fold(0, shift) } else { bytes.iter().rev().fold(0, shift) }
    };
    let id = |(row, bytes): (usize, &[u8])| {
        let unused = 64 - 8 * bytes.len().min(8);
        let text = match element.kind {
            TypeChar::Int => Some(((word(bytes) << unused) as i64 >> unused).to_string()),
            TypeChar::Uint => Some(word(bytes).to_string()),
            TypeChar::ByteStr => String::from_utf8(bytes.to_vec()).ok(),
            TypeChar::UnicodeStr => bytes.chunks(4).map(|bytes| char::from_u32(word(bytes) as u32)).collect(),
            _ => return Err(Problem::IdDtype),
        };
        let flaw = |flaw| Problem::Row { place: crate::Place::Row(row as u64), flaw };
        let text: String = text.ok_or_else(|| flaw(crate::Flaw::Encoding))?;
        Some(text.trim_end_matches('\0').to_owned())
            .filter(|id| !id.trim().is_empty())
            .ok_or_else(|| flaw(crate::Flaw::NoId))
    };
    bytes.get(header.start as usize..).unwrap_or_default().chunks_exact(element.size).enumerate().map(id).collect()
}
