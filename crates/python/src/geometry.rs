//! Geometries, through the flattener that files go through.

use flyset_formats::{FlatGeometry, Heights};
use numpy::{PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::{
    prelude::*,
    types::{PyBytes, PyTuple},
};

use crate::{array::NewArray, error::invalid, nested::Nested, part_kind::NamedKind};

/// The vertices, where each part starts, the parts' kinds, and any warning.
type Flattened = (NewArray, Vec<u32>, Vec<NamedKind>, Option<String>);

/// `geometry` is WKB, the kind and positions of its only part, or a GeoJSON geometry as a dictionary.
#[pyfunction]
#[pyo3(signature = (geometry, *, drops_z))]
pub fn flatten(geometry: Bound<'_, PyAny>, drops_z: bool) -> PyResult<Flattened> {
    let heights = if drops_z { Heights::Drop } else { Heights::Keep };
    let flat = if let Ok(wkb) = geometry.cast::<PyBytes>() {
        FlatGeometry::from_wkb(wkb.as_bytes(), heights)
    } else if geometry.is_instance_of::<PyTuple>() {
        let (NamedKind(kind), positions): (_, PyReadonlyArray2<'_, f64>) = geometry.extract()?;
        FlatGeometry::from_part(kind, positions.as_slice()?, positions.shape()[1], heights)
    } else {
        FlatGeometry::from_geojson(Nested::new(geometry), heights)
    };
    let flat = flat.map_err(|flaw| invalid(format_args!("it {flaw}")))?;
    let vertices = NewArray::F64 { values: flat.values, dim: flat.dim };
    let kinds = flat.part_kinds.into_iter().map(NamedKind).collect();
    Ok((vertices, flat.parts, kinds, flat.warning))
}
