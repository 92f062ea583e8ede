use crate::{Error, Part, VecSet, format::Schema};

/// Values in a cache line.
const LINE: usize = 16;

/// A checked copy of a query, treated as the stored sets were. It starts on a cache line, as they do.
pub(crate) struct Prepared<'a> {
    f64_values: Option<&'a [f64]>,
    parts: &'a [Part],
    values: Vec<f32>,
    start: usize,
    dim: usize,
}

impl<'a> Prepared<'a> {
    pub fn new(query: VecSet<'a>, schema: &Schema) -> Result<Self, Error> {
        // An index that has no dimension yet has no sets, so any query will do.
        let dim = schema.known_dimension().unwrap_or(query.dim());
        if query.dim() != dim {
            return Err(Error::Dimension { expected: dim, found: query.dim() });
        }
        let mut values = Vec::<f32>::with_capacity(query.values().len() + LINE);
        let start = values.as_ptr().align_offset(LINE * size_of::<f32>()).min(LINE);
        values.resize(start, 0.0);
        // A set from `from_finite` has not been looked at.
        values.extend_from_slice(VecSet::new(query.values(), dim)?.values());
        if schema.settings.normalize {
            values[start..].chunks_exact_mut(dim).for_each(flyset_vecset::normalize);
        }
        schema.settings.space().check(query)?;
        let f64_values = query.f64_values().filter(|_| !schema.settings.normalize);
        Ok(Self { f64_values, parts: query.parts(), values, start, dim })
    }

    pub fn set(&self) -> Result<VecSet<'_>, Error> {
        let set = VecSet::from_finite(&self.values[self.start..], self.dim)?.with_parts(self.parts)?;
        Ok(self.f64_values.map_or(Ok(set), |exact| set.with_f64(exact))?)
    }
}
