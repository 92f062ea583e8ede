//! The numbers in one row of an Arrow column, however they are nested.

use std::ops::Range;

use arrow_array::{
    Array, ArrayRef, Float32Array, Float64Array, LargeStringArray,
    cast::AsArray,
    types::{Float16Type, Float32Type, Int8Type, UInt8Type},
};
use arrow_schema::{DataType, Field};

use super::{
    kinds::{decoded, is_spark_vector, item},
    lists::Lists,
    tensor::Tensor,
};
use crate::{
    Flaw,
    table::{RowKind, numbers},
};

/// Spark's mark of a sparse vector.
const SPARSE: f64 = 0.0;
/// A sparse vector is filled out to no more than an index takes.
const LONGEST_SPARSE: f64 = 65_536.0;

/// What one value of a column is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Number,
    Vector { dim: usize },
    Set { dim: usize },
}

pub(super) enum Numbers {
    /// These are not converted ahead, as most embeddings are such.
    Singles(Float32Array),
    Doubles(Float64Array),
    /// A number or a list, as text.
    Printed(LargeStringArray),
    Lists(Lists, Box<Self>),
    /// The flat values, and the shapes if each row has its own.
    Tensors(Tensor, Box<Self>, Option<Box<Self>>),
    /// The type, the size, the indices and the values.
    Spark(ArrayRef, Box<[Self; 4]>),
}

impl Numbers {
    /// Gives `None` if `column` holds something else.
    pub fn new(field: &Field, column: &ArrayRef) -> Option<Self> {
        let member = |name: &str| {
            let members = column.as_struct_opt()?;
            let (at, field) = members.fields().find(name)?;
            Self::new(field, members.column(at))
        };
        match Tensor::of(field).transpose().ok()? {
            Some(tensor) if tensor.shape.is_some() => Some(Self::Tensors(tensor, Self::plain(column)?.into(), None)),
            Some(tensor) => Some(Self::Tensors(tensor, member("data")?.into(), Some(member("shape")?.into()))),
            None if is_spark_vector(column.data_type()) => {
                let members = [member("type")?, member("size")?, member("indices")?, member("values")?];
                Some(Self::Spark(column.clone(), members.into()))
            }
            None => Self::plain(column),
        }
    }

    fn plain(column: &ArrayRef) -> Option<Self> {
        let of = decoded(column.data_type());
        let cast = |to: &DataType| arrow_cast::cast(column, to).ok();
        if let Some(field) = item(of) {
            let (lists, items) = Lists::of(&cast(of)?)?;
            Some(Self::Lists(lists, Self::new(field, &items)?.into()))
        } else if of.is_string() {
            Some(Self::Printed(cast(&DataType::LargeUtf8)?.as_string::<i64>().clone()))
        } else if of.is_numeric() {
            Self::widened(&cast(of)?)
        } else {
            None
        }
    }

    /// A release does not optimise `arrow_cast`, so the types that embeddings come in are converted here.
    fn widened(numbers: &ArrayRef) -> Option<Self> {
        Some(match numbers.data_type() {
            DataType::Float32 => Self::Singles(numbers.as_primitive::<Float32Type>().clone()),
            DataType::Float16 => Self::Singles(numbers.as_primitive::<Float16Type>().unary(f32::from)),
            DataType::Int8 => Self::Singles(numbers.as_primitive::<Int8Type>().unary(f32::from)),
            DataType::UInt8 => Self::Singles(numbers.as_primitive::<UInt8Type>().unary(f32::from)),
            _ => Self::Doubles(arrow_cast::cast(numbers, &DataType::Float64).ok()?.as_primitive().clone()),
        })
    }

    /// Appends the value at `at`.
    pub fn read(&self, at: usize, values: &mut Vec<f64>) -> Result<Shape, Flaw> {
        match self {
            Self::Singles(_) | Self::Doubles(_) => self.read_all(at..at + 1, values).map(|_| Shape::Number),
            Self::Printed(texts) => printed(texts.is_valid(at).then(|| texts.value(at)).ok_or(Flaw::Null)?, values),
            Self::Lists(lists, items) => items.read_all(lists.span(at)?, values),
            Self::Tensors(tensor, data, shapes) => {
                let own_shape = shapes.as_ref().map(|shapes| shapes.to_vec(at)).transpose()?;
                let shape = own_shape.map(|sides| sides.into_iter().map(|side| side as i64).collect());
                unfold(tensor, shape.or(tensor.shape.clone()).unwrap_or_default(), &data.to_vec(at)?, values)
            }
            Self::Spark(column, _) if column.is_null(at) => Err(Flaw::Null),
            Self::Spark(_, members) => spark(members, at, values),
        }
    }

    /// Appends the values of `span`, as one list.
    fn read_all(&self, span: Range<usize>, values: &mut Vec<f64>) -> Result<Shape, Flaw> {
        let has_null = |array: &dyn Array| array.null_count() > 0 && span.clone().any(|at| array.is_null(at));
        let dim = span.len();
        match self {
            Self::Singles(array) if has_null(array) => return Err(Flaw::Null),
            Self::Doubles(array) if has_null(array) => return Err(Flaw::Null),
            Self::Singles(array) => values.extend(array.values()[span].iter().map(|&value| f64::from(value))),
            Self::Doubles(array) => values.extend_from_slice(&array.values()[span]),
            _ => return self.read_each(span, values),
        }
        Ok(Shape::Vector { dim })
    }

    fn read_each(&self, span: Range<usize>, values: &mut Vec<f64>) -> Result<Shape, Flaw> {
        let mut first = None;
        for at in span.clone() {
            match (self.read(at, values)?, first) {
                (found, None) => first = Some(found),
                (found, Some(expected)) if found == expected => {}
                (Shape::Vector { dim: found }, Some(Shape::Vector { dim: expected })) => {
                    return Err(Flaw::Ragged { found, expected });
                }
                _ => return Err(Flaw::NotAList),
            }
        }
        match first {
            None => Err(Flaw::Empty),
            Some(Shape::Number) => Ok(Shape::Vector { dim: span.len() }),
            Some(Shape::Vector { dim }) => Ok(Shape::Set { dim }),
            // A model's output is often a batch of one.
            Some(set) if span.len() == 1 => Ok(set),
            Some(_) => Err(Flaw::NotAList),
        }
    }

    fn to_vec(&self, at: usize) -> Result<Vec<f64>, Flaw> {
        let mut values = Vec::new();
        self.read(at, &mut values).map(|_| values)
    }
}

fn printed(text: &str, values: &mut Vec<f64>) -> Result<Shape, Flaw> {
    if let Ok(number) = numbers::number(text.trim()) {
        values.push(number);
        return Ok(Shape::Number);
    }
    let mut own = Vec::new();
    let (dim, kind) = numbers::list(text, &mut own)?;
    values.append(&mut own);
    Ok(match kind {
        RowKind::Set => Shape::Set { dim },
        RowKind::Piece | RowKind::Feature => Shape::Vector { dim },
    })
}

fn unfold(tensor: &Tensor, shape: Vec<i64>, flat: &[f64], values: &mut Vec<f64>) -> Result<Shape, Flaw> {
    let matrix = tensor.matrix(&shape).filter(|it| it.rows.unwrap_or(1).checked_mul(it.dim) == Some(flat.len()));
    let matrix = matrix.ok_or(Flaw::Tensor { shape })?;
    if flat.is_empty() {
        return Err(Flaw::Empty);
    }
    for row in 0..matrix.rows.unwrap_or(1) {
        values.extend((0..matrix.dim).map(|at| flat[row * matrix.row_stride + at * matrix.coordinate_stride]));
    }
    Ok(if matrix.rows.is_some() { Shape::Set { dim: matrix.dim } } else { Shape::Vector { dim: matrix.dim } })
}

fn spark([kind, size, indices, given]: &[Numbers; 4], at: usize, values: &mut Vec<f64>) -> Result<Shape, Flaw> {
    if kind.to_vec(at)? != [SPARSE] {
        return given.read(at, values);
    }
    let indices = indices.to_vec(at)?;
    let given = given.to_vec(at)?;
    let size = size.to_vec(at)?.first().copied().filter(|size| (0.0..=LONGEST_SPARSE).contains(size));
    let size = size.ok_or(Flaw::Sparse)?;
    if indices.len() != given.len() || !indices.iter().all(|index| (0.0..size.floor()).contains(index)) {
        return Err(Flaw::Sparse);
    }
    let start = values.len();
    values.resize(start + size as usize, 0.0);
    indices.into_iter().zip(given).for_each(|(index, value)| values[start + index as usize] = value);
    Ok(Shape::Vector { dim: size as usize })
}
