//! The choices that an index keeps from its build, and applies to every later segment. They are part of the format.

use flyset_biohash::Shape;
use flyset_hausdorff::Space;
use flyset_residual::Bits;
use serde::{Deserialize, Serialize};

use crate::{AxisOrder, Error, names::named};

/// How vectors are hashed for [`Method::BioVss`](crate::Method::BioVss) and its successor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum HasherKind {
    /// BioHash, which learns its projection from the data.
    #[default]
    Bio,
    /// FlyHash, a random projection: quicker to build, with lower recall.
    Fly,
}

named!(HasherKind, "the hasher", Bio => "bio", Fly => "fly");

/// How an index stores its vectors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Storage {
    /// As float32. Up to dimension 8, float64 values that this would round are kept as they are.
    #[default]
    F32,
    /// Rounded to half the size and about three digits. Distances are to the rounded vectors; queries are not rounded.
    F16,
    /// As a centroid and a residual of eight bits a coordinate. As with `F16`, distances are to what is stored.
    Int8,
    /// The same with four bits.
    #[serde(rename = "4bit")]
    FourBit,
    /// The same with two bits.
    #[serde(rename = "2bit")]
    TwoBit,
}

named!(Storage, "the storage", F32 => "f32", F16 => "f16", Int8 => "int8", FourBit => "4bit", TwoBit => "2bit");

impl Storage {
    /// The bits of a residual, if it is compact and keeps no floats.
    pub(crate) fn residual_bits(self) -> Option<Bits> {
        match self {
            Self::F32 | Self::F16 => None,
            Self::Int8 => Some(Bits::Eight),
            Self::FourBit => Some(Bits::Four),
            Self::TwoBit => Some(Bits::Two),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Settings {
    pub normalize: bool,
    pub storage: Storage,
    pub hasher: HasherKind,
    pub bits: usize,
    pub winners: usize,
    pub seed: u64,
    /// Whether the paper's structures are stored. Without a choice, the dimension decides.
    pub paper: Option<bool>,
    /// For places on the globe.
    pub geo: Option<Geo>,
}

/// How the two coordinates of a geographic index are ordered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Geo {
    LatLon,
    LonLat,
    /// Longitude first. The input had names, so the user has not said how their arrays are ordered.
    Named,
}

impl Geo {
    pub fn order(self) -> AxisOrder {
        match self {
            Self::LatLon => AxisOrder::LatLon,
            Self::LonLat | Self::Named => AxisOrder::LonLat,
        }
    }
}

impl Settings {
    /// The hash codes are those that the paper recommends.
    pub const DEFAULT: Self = Self {
        normalize: false,
        storage: Storage::F32,
        hasher: HasherKind::Bio,
        bits: 1024,
        winners: 64,
        seed: 0,
        paper: None,
        geo: None,
    };

    pub fn space(&self) -> Space {
        self.geo.map_or(Space::Flat, |geo| Space::Globe(geo.order()))
    }

    /// Fails unless they can be built with.
    pub fn check(&self) -> Result<(), Error> {
        self.shape()?;
        if self.geo.is_some() && self.normalize {
            return Err(Error::parameter("normalize", true, "left out for places on the globe"));
        }
        if self.geo.is_some() && self.storage != Storage::F32 {
            let needs = "left out for places on the globe, which it would move by kilometres";
            return Err(Error::parameter("the storage", self.storage, needs));
        }
        Ok(())
    }

    /// Whether float64 coordinates are kept. Rounding or scaling was asked for otherwise.
    pub fn keeps_f64(&self) -> bool {
        self.storage == Storage::F32 && !self.normalize
    }

    pub fn shape(&self) -> Result<Shape, Error> {
        Ok(Shape::new(self.bits, self.winners)?)
    }
}
