//! Stored sets as geometries.

use flyset::{Index, Part, PartKind};
use flyset_formats::Geometry;

use crate::Error;

/// The parts of the set `id`. If an earlier release dropped them, no edge is known, and it is separate points.
pub(crate) fn known_parts(index: &Index, id: &str) -> Result<Vec<Part>, flyset::Error> {
    let parts = index.parts(id)?;
    Ok(if parts.is_empty() && !index.keeps_parts() { vec![Part::new(0, PartKind::Points)] } else { parts })
}

/// Fails unless the sets of `index` can be geometries, and gives any warning about them.
pub fn check_geometries(index: &Index) -> Result<Option<&'static str>, Error> {
    if ![0, 2, 3].contains(&index.dim()) {
        let problem = flyset_formats::Problem::NoGeometry { dim: index.dim() };
        return Err(Error::input(format!("{}: {problem}", index.dir().display())));
    }
    let warning = "an earlier release built this index and stored no parts, so each set is given as separate points";
    Ok((!index.keeps_parts()).then_some(warning))
}

/// The set `id`, with longitudes first if it has places.
pub fn geometry(index: &Index, id: &str) -> Result<Geometry, Error> {
    let sets = index.get(id)?;
    let parts = known_parts(index, id)?;
    let set = sets.set(0).with_parts(&parts).map_err(flyset::Error::from)?;
    Geometry::new(set, index.geo()).map_err(|problem| Error::input(problem.to_string()))
}
