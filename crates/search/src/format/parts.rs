//! The stored form of a set's parts: for each, its start as `u32` and a byte for its kind.

use flyset_record::Part;
use flyset_vecset::PartKind;

/// The name of the field that holds them.
pub(crate) const PARTS_FIELD: &str = "parts";
/// In the order of their stored numbers.
const KINDS: [PartKind; 4] = [PartKind::Points, PartKind::Line, PartKind::Ring, PartKind::Hole];
const PART_LEN: usize = size_of::<u32>() + 1;

pub(crate) fn encode_parts(parts: &[Part]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(parts.len() * PART_LEN);
    for part in parts {
        bytes.extend(part.start.to_le_bytes());
        bytes.push(KINDS.iter().take_while(|&&kind| kind != part.kind).count() as u8);
    }
    bytes
}

pub(crate) fn decode_parts(bytes: &[u8]) -> Option<Vec<Part>> {
    let (parts, []) = bytes.as_chunks::<PART_LEN>() else { return None };
    let decode = |&[start @ .., kind]: &[u8; PART_LEN]| {
        Some(Part::new(u32::from_le_bytes(start), *KINDS.get(usize::from(kind))?))
    };
    parts.iter().map(decode).collect()
}
