//! The flags that say how sets are read.

use std::path::{Path, PathBuf};

use clap::builder::{NonEmptyStringValueParser, PossibleValuesParser, TypedValueParser};
use flyset::AxisOrder;
use flyset_formats::{Medium, Padding, Problem, ReadOptions, StatedType};
use flyset_ingest::{InputOptions, ModelChoice};

use crate::flags::{given, up_to};

#[derive(clap::Args)]
pub struct Files {
    /// Files, folders or - for standard input: .npy, .npz, safetensors, Parquet, Arrow, JSON, CSV, .xlsx, GeoJSON, GPX, KML, Shapefile, GeoPackage, FlatGeobuf, PLY or .xyz; or documents or pictures
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub columns: Columns,
    /// Other columns to store as attributes, for --where and --show, or * for all
    #[arg(long, value_name = "COL,...", value_delimiter = ',')]
    keep: Vec<String>,
    /// The type of a column to keep, such as zip=text, sold=date:dmy, sold=date:%d.%m.%y or tags=tags:';'; may be repeated
    #[arg(long = "type", value_name = "NAME=TYPE", value_parser = named_type)]
    types: Vec<(String, StatedType)>,
}

#[derive(clap::Args)]
pub struct Columns {
    /// The number of vectors in each set, or a mask [default: NAME.lengths.npy or NAME.doclens.npy]
    #[arg(long, value_name = "FILE")]
    lengths: Option<PathBuf>,
    /// The ids of an array's sets or rows, as lines, .npy or a table [default: NAME.ids.txt, or the like, or else numbers]
    #[arg(long, value_name = "FILE")]
    ids: Option<PathBuf>,
    /// The column that says which set a row is in, or several with commas between [default: found by its name or type]
    #[arg(long, value_name = "NAME")]
    id_column: Option<String>,
    /// What stands between several ids in one cell; the row is then in each of those sets
    #[arg(long, value_name = "TEXT", value_parser = NonEmptyStringValueParser::new())]
    id_separator: Option<String>,
    /// The sheet of a workbook [default: the first]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The layer of a GeoPackage or an archive, a folder of KML, or GPX's tracks, routes or waypoints [default: the first, or all lines]
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    /// Sort the rows of each set by this column, such as a time, and keep it
    #[arg(long, value_name = "COLUMN")]
    order_by: Option<String>,
    /// Where a 3-D array with lengths is padded [default: right, unless zeros show otherwise]
    #[arg(long, value_name = "SIDE", value_parser = padding())]
    padding: Option<Padding>,
    /// The column of vectors or geometries, or the start of the names of a column for each coordinate [default: found likewise]
    #[arg(long, value_name = "NAME")]
    vector_column: Option<String>,
    /// For places without names, such as arrays: which coordinate comes first [default: as stated at the build]
    #[arg(long, value_name = "ORDER", value_parser = axis_order())]
    pub axis_order: Option<AxisOrder>,
    /// A column of text to embed; with --vector-column it is only kept
    #[arg(long, value_name = "NAME", conflicts_with_all = ["documents", "images"])]
    text_column: Option<String>,
    /// A column with the paths or the bytes of pictures to embed
    #[arg(long, value_name = "NAME", conflicts_with_all = ["text_column", "vector_column", "documents"])]
    image_column: Option<String>,
    #[command(flatten)]
    media: Media,
    /// The reference system that the input is in, such as EPSG:25832 [default: as the input says]
    #[arg(long, value_name = "CRS")]
    crs: Option<String>,
    /// Leave out bad rows and sets, and report them
    #[arg(long)]
    skip_invalid: bool,
    #[command(flatten)]
    model: ModelFlags,
}

#[derive(clap::Args)]
pub struct Media {
    /// Each Markdown, text or HTML file under a folder is a set of its passages
    #[arg(long)]
    documents: bool,
    /// Each folder is a set of its pictures, and a picture at the top is a set by itself
    #[arg(long, conflicts_with = "documents")]
    images: bool,
}

#[derive(clap::Args)]
pub struct ModelFlags {
    /// A name on the hub, or a folder [default: the index's, or Xenova/all-MiniLM-L6-v2, or for pictures facebook/dinov2-small]
    #[arg(long, value_name = "NAME")]
    model: Option<String>,
    /// How that model pools its tokens [default: as its files say]
    #[arg(long, value_parser = ["mean", "cls", "last"])]
    pooling: Option<String>,
    /// For ColBERT: join like tokens of each text, to keep one vector in so many [default: 1]
    #[arg(long, value_name = "FACTOR", value_parser = up_to(u8::MAX.into()), conflicts_with = "pooling")]
    token_pooling: Option<usize>,
}

pub fn axis_order() -> impl TypedValueParser<Value = AxisOrder> {
    let names = PossibleValuesParser::new(AxisOrder::ALL.iter().map(|order| order.name()));
    names.map(|name| if name == AxisOrder::LatLon.name() { AxisOrder::LatLon } else { AxisOrder::LonLat })
}

/// A format may have `=` in it, and so may a name.
fn named_type(text: &str) -> Result<(String, StatedType), String> {
    let parsed = |(at, _): (usize, &str)| Ok((text[..at].trim().to_owned(), text[at + 1..].parse()?));
    let mut splits = text.match_indices('=').map(parsed);
    let first: Result<_, Problem> = splits.next().ok_or("write a column's name, = and a type, such as zip=text")?;
    first.or_else(|problem| splits.find_map(Result::ok).ok_or(problem.to_string()))
}

fn padding() -> impl TypedValueParser<Value = Padding> {
    PossibleValuesParser::new(["left", "right"]).map(|name| if name == "left" { Padding::Left } else { Padding::Right })
}

impl ModelFlags {
    pub fn choice(&self) -> ModelChoice {
        ModelChoice {
            name: self.model.clone(),
            pooling: self.token_pooling.map(ModelChoice::pooling_tokens_by).or(self.pooling.clone()),
        }
    }
}

impl Media {
    pub fn medium(&self) -> Option<Medium> {
        self.documents.then_some(Medium::Documents).or(self.images.then_some(Medium::Images))
    }
}

impl Columns {
    pub fn options(&self) -> InputOptions {
        let read = given(ReadOptions::new(), self.id_column.as_ref(), ReadOptions::id_column);
        let read = given(read, self.id_separator.as_ref(), ReadOptions::id_separator);
        let read = given(read, self.sheet.as_ref(), ReadOptions::sheet);
        let read = given(read, self.layer.as_ref(), ReadOptions::layer);
        let read = given(read, self.order_by.as_ref(), ReadOptions::order_by);
        let read = given(read, self.padding, ReadOptions::padding);
        let read = given(read, self.lengths.as_ref(), ReadOptions::lengths);
        let read = given(read, self.ids.as_ref(), ReadOptions::ids);
        let read = given(read, self.crs.as_ref(), ReadOptions::crs).skip_invalid(self.skip_invalid);
        let read = given(
            read,
            self.image_column.as_ref().map(|_| Medium::Images).or(self.media.medium()),
            ReadOptions::medium,
        );
        InputOptions {
            read: given(read, self.axis_order, ReadOptions::array_order),
            vector_column: self.vector_column.clone(),
            text_column: self.text_column.clone().or(self.image_column.clone()),
            model: self.model.choice(),
            is_query: true,
            near: None,
        }
    }
}

impl Files {
    pub fn options(&self, index: &Path) -> InputOptions {
        let options = self.columns.options();
        let read = options.read.keep(self.keep.iter().map(|name| name.trim()).filter(|name| !name.is_empty()));
        let read = self.types.iter().fold(read, |read, (name, stated)| read.column_type(name, stated.clone()));
        InputOptions { read, is_query: false, near: Some(index.into()), ..options }
    }
}
