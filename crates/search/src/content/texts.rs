//! The texts of one set as bytes. A set has one for each vector, or none.

/// Ends each text. It does not occur in UTF-8.
const END: u8 = 0xff;

pub(super) fn encode(texts: &[impl AsRef<str>]) -> Vec<u8> {
    texts.iter().flat_map(|text| text.as_ref().bytes().chain([END])).collect()
}

pub(super) fn decode(bytes: &[u8]) -> Vec<String> {
    let pieces = bytes.split_inclusive(|&byte| byte == END);
    pieces.filter_map(|piece| Some(String::from_utf8_lossy(piece.strip_suffix(&[END])?).into())).collect()
}
