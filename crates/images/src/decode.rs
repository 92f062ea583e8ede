//! From a file's bytes to upright RGB.

use std::io::Cursor;

use image::{ColorType, ImageDecoder, ImageFormat, ImageReader, Limits, metadata::Orientation};

use crate::Error;

/// The most that a picture may have. It admits a phone's 108 megapixels, which take a third of a gigabyte.
pub const MOST_PIXELS: u64 = 120_000_000;
const WHITE: u32 = 255;

/// Gives the width and the height, and the pixels.
pub(crate) fn decode(bytes: &[u8]) -> Result<([usize; 2], Vec<u8>), Error> {
    let format = match image::guess_format(bytes) {
        Ok(format @ (ImageFormat::Jpeg | ImageFormat::Png | ImageFormat::WebP)) => format,
        _ => return Err(Error::Format),
    };
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.limits(Limits::default());
    let mut decoder = reader.into_decoder()?;
    let (width, height) = decoder.dimensions();
    if u64::from(width) * u64::from(height) > MOST_PIXELS {
        return Err(Error::TooLarge { width, height, limit: MOST_PIXELS });
    }
    if width == 0 || height == 0 || (format == ImageFormat::Jpeg && !reaches_its_end(bytes)) {
        return Err(Error::Damaged { reason: "it ends too soon".into() });
    }
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let colour = decoder.color_type();
    let mut samples = vec![0; decoder.total_bytes() as usize];
    decoder.read_image(&mut samples)?;
    Ok(upright([width as usize, height as usize], as_rgb(samples, colour), orientation))
}

/// The decoder would fill what is missing of a JPEG with grey. A thumbnail has an end of its own, before the first scan.
fn reaches_its_end(jpeg: &[u8]) -> bool {
    const START_OF_SCAN: u8 = 0xda;
    const END_OF_IMAGE: [u8; 2] = [0xff, 0xd9];
    let mut rest = &jpeg[2..];
    while let [0xff, marker, high, low, ..] = *rest
        && marker != START_OF_SCAN
    {
        let len = if marker == 0xff { 1 } else { 2 + usize::from(u16::from_be_bytes([high, low])) };
        rest = rest.get(len..).unwrap_or_default();
    }
    rest.windows(2).rev().any(|pair| pair == END_OF_IMAGE)
}

fn as_rgb(mut samples: Vec<u8>, colour: ColorType) -> Vec<u8> {
    if colour.bytes_per_pixel() > colour.channel_count() {
        samples = samples.as_chunks().0.iter().map(|&sample| (u16::from_ne_bytes(sample) >> 8) as u8).collect();
    }
    let over_white = |value: u8, alpha: u8| {
        let (value, alpha) = (u32::from(value), u32::from(alpha));
        ((value * alpha + WHITE * (WHITE - alpha) + WHITE / 2) / WHITE) as u8
    };
    match colour.channel_count() {
        1 => samples.iter().flat_map(|&grey| [grey; 3]).collect(),
        2 => samples.as_chunks().0.iter().flat_map(|&[grey, alpha]| [over_white(grey, alpha); 3]).collect(),
        3 => samples,
        _ => {
            let pixels = samples.as_chunks().0.iter();
            pixels.flat_map(|&[red, green, blue, alpha]| [red, green, blue].map(|it| over_white(it, alpha))).collect()
        }
    }
}

fn upright([width, height]: [usize; 2], pixels: Vec<u8>, orientation: Orientation) -> ([usize; 2], Vec<u8>) {
    // Whether a new row is an old column, and whether the old columns and rows are taken from their far ends.
    let (is_transposed, from_right, from_bottom) = match orientation {
        Orientation::NoTransforms => return ([width, height], pixels),
        Orientation::FlipHorizontal => (false, true, false),
        Orientation::Rotate180 => (false, true, true),
        Orientation::FlipVertical => (false, false, true),
        Orientation::Rotate90FlipH => (true, false, false),
        Orientation::Rotate90 => (true, false, true),
        Orientation::Rotate270FlipH => (true, true, true),
        Orientation::Rotate270 => (true, true, false),
    };
    let size = if is_transposed { [height, width] } else { [width, height] };
    let (old, _) = pixels.as_chunks::<3>();
    let mut turned = Vec::with_capacity(pixels.len());
    for row in 0..size[1] {
        for column in 0..size[0] {
            let (x, y) = if is_transposed { (row, column) } else { (column, row) };
            let x = if from_right { width - 1 - x } else { x };
            let y = if from_bottom { height - 1 - y } else { y };
            turned.extend(old[y * width + x]);
        }
    }
    (size, turned)
}
