use image::{ExtendedColorType, codecs::jpeg::JpegEncoder};

use crate::{Error, Filter, decode::decode, resample::resample};

const THUMBNAIL_QUALITY: u8 = 80;

/// An upright picture in 8-bit RGB, of at least one pixel.
#[derive(Clone, Debug)]
pub struct Image {
    size: [usize; 2],
    pixels: Vec<u8>,
}

impl Image {
    /// From the bytes of a JPEG, PNG or WebP file.
    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        let (size, pixels) = decode(bytes)?;
        Ok(Self { size, pixels })
    }

    /// Its width and its height.
    pub fn size(&self) -> [usize; 2] {
        self.size
    }

    /// Row by row, each pixel with its red, green and blue.
    pub fn pixels(&self) -> &[u8] {
        &self.pixels
    }

    /// Scales it to `size`, and keeps no more of that than the `middle`. A side of 0 counts as 1.
    #[must_use]
    pub fn resized(&self, size: [usize; 2], filter: Filter, middle: [usize; 2]) -> Self {
        let size = size.map(|side| side.max(1));
        let kept = [0, 1].map(|axis| middle[axis].clamp(1, size[axis]));
        Self { size: kept, pixels: resample(&self.pixels, self.size, size, kept, filter) }
    }

    /// A JPEG file of it, with neither side longer than `side`.
    pub fn thumbnail(&self, side: usize) -> Result<Vec<u8>, Error> {
        let longest = self.size[0].max(self.size[1]);
        let size = self.size.map(|own| own * side.min(longest) / longest);
        let Self { size: [width, height], pixels } = self.resized(size, Filter::Bicubic, size);
        let mut jpeg = Vec::new();
        let mut encoder = JpegEncoder::new_with_quality(&mut jpeg, THUMBNAIL_QUALITY);
        encoder.encode(&pixels, width as u32, height as u32, ExtendedColorType::Rgb8)?;
        Ok(jpeg)
    }
}
