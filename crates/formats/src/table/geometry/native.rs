//! GeoArrow's own encoding: nested lists, with a record or a list of numbers for each vertex.

use arrow_array::{Array, ArrayRef, cast::AsArray, types::Float64Type};
use arrow_schema::DataType;
use flyset_vecset::PartKind;

use super::vertices::Vertices;
use crate::{Flaw, table::arrow::lists::Lists};

/// Each type of geometry, with the kind of its parts, and the levels of lists above its vertices.
const TYPES: [(&str, PartKind, usize); 6] = [
    ("point", PartKind::Points, 0),
    ("multipoint", PartKind::Points, 1),
    ("linestring", PartKind::Line, 1),
    ("multilinestring", PartKind::Line, 2),
    ("polygon", PartKind::Ring, 2),
    ("multipolygon", PartKind::Ring, 3),
];

/// The geometries of one batch.
pub(super) struct Native {
    column: ArrayRef,
    kind: PartKind,
    /// From the outermost.
    levels: Vec<Lists>,
    /// For x, y and any z: its numbers, where the first vertex has it, and the step to the next.
    axes: Vec<(ArrayRef, usize, usize)>,
}

impl Native {
    /// Gives `None` unless `column` is in the `encoding` of one type, such as `polygon`.
    pub fn new(encoding: &str, column: &ArrayRef) -> Option<Self> {
        let &(_, kind, depth) = TYPES.iter().find(|(name, ..)| name.eq_ignore_ascii_case(encoding))?;
        let mut levels = Vec::new();
        let mut items = column.clone();
        for _ in 0..depth {
            let (lists, inner) = Lists::of(&items)?;
            levels.push(lists);
            items = inner;
        }
        let doubles = |numbers: &ArrayRef| arrow_cast::cast(numbers, &DataType::Float64).ok();
        let axes = match items.data_type() {
            DataType::FixedSizeList(field, step @ 2..) => {
                // The field's name says whether a third number is a height or a measure.
                let count = if *step == 2 || field.name() == "xym" { 2 } else { 3 };
                let numbers = doubles(items.as_fixed_size_list().values())?;
                (0..count).map(|first| (numbers.clone(), first, *step as usize)).collect()
            }
            _ => {
                let axis = |name| Some((doubles(items.as_struct_opt()?.column_by_name(name)?)?, 0, 1));
                [axis("x")?, axis("y")?].into_iter().chain(axis("z")).collect()
            }
        };
        Some(Self { column: column.clone(), kind, levels, axes })
    }

    pub fn read(&self, row: usize, vertices: &mut Vertices) -> Result<(), Flaw> {
        if self.column.is_null(row) {
            return Err(Flaw::NoGeometry);
        }
        self.read_level(&self.levels, row, vertices)
    }

    fn read_level(&self, levels: &[Lists], at: usize, vertices: &mut Vertices) -> Result<(), Flaw> {
        match levels {
            [] => vertices.part(self.kind, |vertices| self.vertex(at, vertices)),
            [parts] => {
                vertices.part(self.kind, |vertices| parts.span(at)?.try_for_each(|it| self.vertex(it, vertices)))
            }
            [rings, points] if self.kind == PartKind::Ring => {
                rings.span(at)?.enumerate().try_for_each(|(number, ring)| {
                    vertices.ring(number, |vertices| points.span(ring)?.try_for_each(|it| self.vertex(it, vertices)))
                })
            }
            [outer, inner @ ..] => outer.span(at)?.try_for_each(|it| self.read_level(inner, it, vertices)),
        }
    }

    fn vertex(&self, at: usize, vertices: &mut Vertices) -> Result<(), Flaw> {
        let mut position = [0.0; 3];
        for ((numbers, first, step), value) in self.axes.iter().zip(&mut position) {
            *value = numbers.as_primitive::<Float64Type>().value(first + at * step);
        }
        vertices.push(&position[..self.axes.len()])
    }
}
