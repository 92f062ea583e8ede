use std::path::Path;

use flyset_images::Image;

use crate::Piece;

/// A small JPEG of the picture that a row's text names from `folder`, if it can still be read. Unstable: for flyset's own crates.
pub fn thumbnail(text: &str, folder: &Path, side: usize) -> Option<Vec<u8>> {
    Image::decode(&Piece::image(text.to_owned(), folder).bytes().ok()?).ok()?.thumbnail(side).ok()
}
