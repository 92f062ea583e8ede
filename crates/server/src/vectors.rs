//! Vectors in JSON: as lists, or packed.

use std::fmt;

use base64::{Engine, prelude::BASE64_STANDARD};
use flyset::{MAX_POINT_DIMENSION, VecSet, VecSets};
use serde::{
    Deserialize, Deserializer, Serialize,
    de::{
        MapAccess, SeqAccess, Visitor,
        value::{MapAccessDeserializer, SeqAccessDeserializer},
    },
};
use utoipa::ToSchema;

use crate::error::{Result, invalid};

/// A list of vectors, or the same packed, which is smaller and quicker.
#[derive(Serialize, ToSchema)]
#[serde(untagged)]
pub(crate) enum Vectors {
    Lists(Vec<Vec<f64>>),
    Packed(PackedVectors),
}

#[derive(Deserialize, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct PackedVectors {
    /// The values in each vector.
    #[schema(minimum = 1)]
    dimension: usize,
    /// All values in turn, in little-endian order.
    base64: String,
    /// Whether each has eight bytes, and not four.
    #[serde(default)]
    float64: bool,
}

/// The derived one would hold all numbers twice, and could not say which is wrong.
impl<'de> Deserialize<'de> for Vectors {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(EitherForm)
    }
}

struct EitherForm;

impl<'de> Visitor<'de> for EitherForm {
    type Value = Vectors;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of vectors, or an object with dimension and base64")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, lists: A) -> std::result::Result<Vectors, A::Error> {
        Deserialize::deserialize(SeqAccessDeserializer::new(lists)).map(Vectors::Lists)
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> std::result::Result<Vectors, A::Error> {
        Deserialize::deserialize(MapAccessDeserializer::new(fields)).map(Vectors::Packed)
    }
}

impl Vectors {
    pub fn of(set: VecSet<'_>, is_packed: bool) -> Self {
        if !is_packed {
            return Self::Lists(set.to_f64().chunks(set.dim()).map(Vec::from).collect());
        }
        let bytes: Vec<u8> = match set.f64_values() {
            Some(values) => values.iter().flat_map(|value| value.to_le_bytes()).collect(),
            None => set.values().iter().flat_map(|value| value.to_le_bytes()).collect(),
        };
        let float64 = set.f64_values().is_some();
        Self::Packed(PackedVectors { dimension: set.dim(), base64: BASE64_STANDARD.encode(bytes), float64 })
    }

    /// One set.
    pub fn into_set(self) -> Result<VecSets> {
        let PackedVectors { dimension, base64, float64 } = match self {
            Self::Packed(packed) => packed,
            Self::Lists(lists) => {
                let dim = lists.first().map_or(0, Vec::len);
                if let Some(at) = lists.iter().position(|vector| vector.len() != dim) {
                    return Err(invalid(format!(
                        "vector {at} has {} values, but the first has {dim}",
                        lists[at].len()
                    )));
                }
                return one_set(lists.concat(), dim);
            }
        };
        let bytes =
            BASE64_STANDARD.decode(base64).map_err(|error| invalid(format!("base64 is not valid ({error})")))?;
        let vector_bytes = dimension.saturating_mul(if float64 { size_of::<f64>() } else { size_of::<f32>() });
        if bytes.is_empty() || !bytes.len().is_multiple_of(vector_bytes) {
            return Err(invalid(format!("{} bytes are not one or more vectors of dimension {dimension}", bytes.len())));
        }
        if float64 {
            return one_set(bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect(), dimension);
        }
        let values = bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
        VecSets::from_lengths(values, dimension, &[bytes.len() / vector_bytes]).map_err(invalid)
    }
}

/// Points keep their float64 values.
pub(crate) fn one_set(values: Vec<f64>, dim: usize) -> Result<VecSets> {
    if values.is_empty() {
        return Err(invalid("there are no vectors"));
    }
    let lengths = [values.len() / dim];
    if dim <= MAX_POINT_DIMENSION {
        return VecSets::from_f64(values, dim, &lengths).map_err(invalid);
    }
    VecSets::from_lengths(values.into_iter().map(|value| value as f32).collect(), dim, &lengths).map_err(invalid)
}
