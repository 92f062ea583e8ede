//! From a picture's file to the pixels that a model takes, as its `preprocessor_config.json` says.

use flyset_images::{Filter, Image};
use serde_json::Value;

use crate::Prepared;

pub(crate) const PREPROCESSOR: &str = "preprocessor_config.json";
/// Pillow's numbers for its filters.
const BILINEAR: u64 = 2;
const BICUBIC: u64 = 3;
/// Above the input of any real model, in pixels.
const LONGEST_SIDE: u64 = 2048;

pub(crate) struct ImageInput {
    resizing: Resizing,
    filter: Filter,
    /// The width and the height of the middle that is kept.
    pub size: [usize; 2],
    /// For each channel, what a sample is multiplied by, and what is then added.
    factors: [f32; 3],
    shifts: [f32; 3],
}

#[derive(Clone, Copy)]
enum Resizing {
    Exactly([usize; 2]),
    ShortestSide(usize),
}

impl ImageInput {
    /// What `config` leaves out is as ViT's processor has it.
    pub fn new(config: &Value) -> Result<Self, String> {
        let refuse = |what: &str| format!("its {PREPROCESSOR} has {what}, which flyset does not follow");
        let side =
            |side: &Value| side.as_u64().filter(|side| (1..=LONGEST_SIDE).contains(side)).map(|side| side as usize);
        let sides = |size: &Value| {
            side(size).map(|side| [side; 2]).or_else(|| Some([side(&size["width"])?, side(&size["height"])?]))
        };
        let crop = sides(&config["crop_size"]).filter(|_| config["do_center_crop"] == true);
        let shortest = side(&config["size"]["shortest_edge"]).or(crop.and(side(&config["size"])));
        let (resizing, size) = match (shortest, sides(&config["size"]), crop) {
            _ if config["do_resize"] == false => return Err(refuse("no resizing")),
            (Some(shortest), _, Some(crop)) if crop.iter().all(|&side| side <= shortest) => {
                (Resizing::ShortestSide(shortest), crop)
            }
            (None, Some(size), crop) if crop.is_none_or(|crop| crop[0] <= size[0] && crop[1] <= size[1]) => {
                (Resizing::Exactly(size), crop.unwrap_or(size))
            }
            _ => return Err(refuse("a size or a crop")),
        };
        let filter = match config["resample"].as_u64().unwrap_or(BILINEAR) {
            BILINEAR => Filter::Bilinear,
            BICUBIC => Filter::Bicubic,
            other => return Err(refuse(&format!("the filter {other}"))),
        };
        let rescale =
            if config["do_rescale"] == false { 1.0 } else { config["rescale_factor"].as_f64().unwrap_or(1.0 / 255.0) };
        let by_channel = |key: &str, neutral: f64| {
            let stated = |channel: usize| config[key][channel].as_f64().or(config[key].as_f64()).unwrap_or(0.5);
            [0, 1, 2].map(|channel| if config["do_normalize"] == false { neutral } else { stated(channel) })
        };
        let (means, deviations) = (by_channel("image_mean", 0.0), by_channel("image_std", 1.0));
        let factors = deviations.map(|deviation| (rescale / deviation) as f32);
        let shifts = [0, 1, 2].map(|channel| (-means[channel] / deviations[channel]) as f32);
        Ok(Self { resizing, filter, size, factors, shifts })
    }

    pub fn checksum(&self) -> String {
        let resized = self.resized([1, 2]);
        let numbers = resized.iter().chain(&self.size).map(|&side| side as f32).chain(self.factors).chain(self.shifts);
        let bytes: Vec<u8> =
            numbers.flat_map(f32::to_le_bytes).chain([u8::from(self.filter == Filter::Bicubic)]).collect();
        format!("{:08x}", crc32fast::hash(&bytes))
    }

    pub fn prepare(&self, file: &[u8]) -> Result<Prepared, flyset_images::Error> {
        let image = Image::decode(file)?;
        let middle = image.resized(self.resized(image.size()), self.filter, self.size);
        let normalised =
            |pixel: &[u8; 3]| [0, 1, 2].map(|at| f32::from(pixel[at]) * self.factors[at] + self.shifts[at]);
        Ok(Prepared {
            pixels: middle.pixels().as_chunks().0.iter().flat_map(normalised).collect(),
            ..Prepared::default()
        })
    }

    fn resized(&self, own: [usize; 2]) -> [usize; 2] {
        match self.resizing {
            Resizing::Exactly(size) => size,
            Resizing::ShortestSide(shortest) => own.map(|side| side * shortest / own[0].min(own[1])),
        }
    }
}
