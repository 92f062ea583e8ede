//! FlatGeobuf. The library's own reader trusts the sizes in a file, so its messages are taken apart here, and it checks each.

use std::{
    fs::File,
    io::{BufRead, BufReader, Read},
};

use ::flatgeobuf::{
    ColumnType, Geometry, GeometryType, Header, packed_r_tree::PackedRTree, size_prefixed_root_as_feature,
    size_prefixed_root_as_header,
};
use flyset_vecset::PartKind;
use serde_json::Value;

use super::outline::{EMPTY_FEATURES, Outline, Position, set_property};
use crate::{
    Flaw, Place, Problem,
    crs::StatedCrs,
    file::InputFile,
    table::{
        Gatherer,
        geometry::{
            detect::Object,
            layer::{Feature, Layer},
        },
    },
};

const MAGIC_LEN: i64 = 8;

pub(super) fn read(file: &InputFile, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
    let mut bytes = BufReader::new(file.stored.open()?);
    bytes.seek_relative(MAGIC_LEN)?;
    let malformed = || Problem::damaged("its header is malformed");
    let header = message(&mut bytes)?.ok_or_else(malformed)?;
    let header = size_prefixed_root_as_header(&header).map_err(|_| malformed())?;
    let promised = header.features_count();
    if promised > file.stored.metadata()?.len() || header.index_node_size() == 1 {
        return Err(malformed());
    }
    if promised > 0 && header.index_node_size() > 0 {
        bytes.seek_relative(PackedRTree::index_size(promised as usize, header.index_node_size()) as i64)?;
    }

    let mut layer = Layer::new(gatherer)?;
    layer.state_crs(crs(&header).as_ref())?;
    let mut found = 0;
    while let Some(message) = message(&mut bytes)? {
        let damaged = |_| Problem::Damaged { reason: format!("feature {found} is malformed") };
        let feature = size_prefixed_root_as_feature(&message).map_err(damaged)?;
        let mut outline = Outline::default();
        let drawn = feature.geometry().map_or(Ok(()), |geometry| draw(&geometry, header.geometry_type(), &mut outline));
        if drawn.is_ok() && outline.len() == 0 {
            layer.gatherer.notes.pass_over(&file.name, EMPTY_FEATURES, 1);
        } else {
            let columns = feature.columns().or(header.columns()).into_iter().flatten();
            let columns: Vec<_> = columns.map(|column| (column.name(), column.type_())).collect();
            let properties = properties(feature.properties().map_or(&[], |it| it.bytes()), &columns);
            let properties = properties.ok_or_else(|| Problem::Damaged {
                reason: format!("the properties of feature {found} are malformed"),
            })?;
            layer.add(Place::Feature(found), drawn.map(|()| Feature::new(properties, outline.into_shape())))?;
        }
        found += 1;
    }
    // A writer that streams does not know the count.
    if found < promised {
        return Err(Problem::FewerItems { item: "feature".into(), found, promised });
    }
    if found > promised && promised > 0 {
        return Err(Problem::MoreItems);
    }
    layer.finish()
}

/// The next one, with its size before it.
fn message(bytes: &mut BufReader<File>) -> Result<Option<Vec<u8>>, Problem> {
    if bytes.fill_buf()?.is_empty() {
        return Ok(None);
    }
    let cut_short = || Problem::damaged("it ends within a feature, or within its header");
    let mut size = [0; size_of::<u32>()];
    bytes.read_exact(&mut size).map_err(|_| cut_short())?;
    let len = u64::from(u32::from_le_bytes(size));
    let mut message = size.to_vec();
    if bytes.take(len).read_to_end(&mut message)? as u64 == len { Ok(Some(message)) } else { Err(cut_short()) }
}

fn crs(header: &Header<'_>) -> Option<StatedCrs> {
    let crs = header.crs()?;
    let code = (crs.code() > 0).then(|| format!("{}:{}", crs.org().unwrap_or("EPSG"), crs.code()));
    StatedCrs::parse(code.as_deref().or(crs.wkt())?)
}

/// `usual` is the type of a geometry that does not state its own.
fn draw(geometry: &Geometry<'_>, usual: GeometryType, outline: &mut Outline) -> Result<(), Flaw> {
    let kind = if geometry.type_() == GeometryType::Unknown { usual } else { geometry.type_() };
    let (first, later) = match kind {
        GeometryType::Point | GeometryType::MultiPoint => (PartKind::Points, PartKind::Points),
        GeometryType::LineString | GeometryType::MultiLineString => (PartKind::Line, PartKind::Line),
        GeometryType::Polygon | GeometryType::Triangle => (PartKind::Ring, PartKind::Hole),
        GeometryType::MultiPolygon | GeometryType::GeometryCollection => {
            let of_parts =
                if kind == GeometryType::MultiPolygon { GeometryType::Polygon } else { GeometryType::Unknown };
            return geometry.parts().into_iter().flatten().try_for_each(|part| draw(&part, of_parts, outline));
        }
        _ => return Err(Flaw::geometry("it holds curves, or its type is not known")),
    };
    let flat: Vec<f64> = geometry.xy().into_iter().flatten().collect();
    let mut heights = geometry.z().into_iter().flatten();
    let positions: Vec<Position> =
        flat.as_chunks().0.iter().map(|&[x, y]| Position { x, y, z: heights.next() }).collect();
    let mut ends: Vec<usize> = geometry.ends().into_iter().flatten().map(|end| end as usize).collect();
    ends.extend(ends.is_empty().then_some(positions.len()));
    let misfit = || Flaw::geometry("its parts do not fit its positions");
    let mut start = 0;
    for (number, end) in ends.into_iter().enumerate() {
        outline
            .0
            .push((if number == 0 { first } else { later }, positions.get(start..end).ok_or_else(misfit)?.to_vec()));
        start = end;
    }
    if 2 * start == flat.len() { Ok(()) } else { Err(misfit()) }
}

/// Each is the number of its column, and then its value. One that is left out is null.
fn properties(mut bytes: &[u8], columns: &[(&str, ColumnType)]) -> Option<Object> {
    fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
        bytes.split_off(..N)?.try_into().ok()
    }
    let bytes = &mut bytes;
    let mut properties = Object::new();
    columns.iter().for_each(|(name, _)| set_property(&mut properties, name, &Value::Null));
    // Some writers add a byte of padding.
    while bytes.len() > 1 {
        let (name, kind) = *columns.get(usize::from(u16::from_le_bytes(take(bytes)?)))?;
        let value: Value = match kind {
            ColumnType::Bool => (take::<1>(bytes)? != [0]).into(),
            ColumnType::Byte => i8::from_le_bytes(take(bytes)?).into(),
            ColumnType::UByte => u8::from_le_bytes(take(bytes)?).into(),
            ColumnType::Short => i16::from_le_bytes(take(bytes)?).into(),
            ColumnType::UShort => u16::from_le_bytes(take(bytes)?).into(),
            ColumnType::Int => i32::from_le_bytes(take(bytes)?).into(),
            ColumnType::UInt => u32::from_le_bytes(take(bytes)?).into(),
            ColumnType::Long => i64::from_le_bytes(take(bytes)?).into(),
            ColumnType::ULong => u64::from_le_bytes(take(bytes)?).into(),
            // By its own few digits, so that 0.1 stays 0.1.
            ColumnType::Float => f32::from_le_bytes(take(bytes)?).to_string().parse::<f64>().ok().into(),
            ColumnType::Double => f64::from_le_bytes(take(bytes)?).into(),
            _ => {
                let len = u32::from_le_bytes(take(bytes)?) as usize;
                let content = bytes.split_off(..len)?;
                if kind == ColumnType::Binary { Value::Null } else { str::from_utf8(content).ok()?.into() }
            }
        };
        set_property(&mut properties, name, &value);
    }
    Some(properties)
}
