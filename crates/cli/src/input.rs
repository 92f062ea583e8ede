//! The flags that say how sets are read.

use std::path::{Path, PathBuf};

use clap::builder::{NonEmptyStringValueParser, PossibleValuesParser, TypedValueParser};
use flyset::AxisOrder;
use flyset_formats::{Padding, ReadOptions};
use flyset_ingest::{InputOptions, ModelChoice};

use crate::flags::given;

#[derive(clap::Args)]
pub struct Files {
    /// Files, folders or - for standard input: .npy, .npz, safetensors, Parquet, Arrow, JSON, CSV, .xlsx, GeoJSON, PLY or .xyz
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// The number of vectors in each set, or a mask [default: NAME.lengths.npy or NAME.doclens.npy]
    #[arg(long, value_name = "FILE")]
    lengths: Option<PathBuf>,
    /// The ids of an array's sets or rows, as lines, .npy or a table [default: NAME.ids.txt, or the like, or else numbers]
    #[arg(long, value_name = "FILE")]
    ids: Option<PathBuf>,
    #[command(flatten)]
    pub columns: Columns,
    /// Other columns to store as attributes, for --where and --show
    #[arg(long, value_name = "COL,...", value_delimiter = ',')]
    keep: Vec<String>,
    /// Leave out bad rows and sets, and report them
    #[arg(long)]
    skip_invalid: bool,
}

#[derive(clap::Args)]
pub struct Columns {
    /// The column that says which set a row is in [default: found by its name or type]
    #[arg(long, value_name = "NAME")]
    id_column: Option<String>,
    /// What stands between several ids in one cell; the row is then in each of those sets
    #[arg(long, value_name = "TEXT", value_parser = NonEmptyStringValueParser::new())]
    id_separator: Option<String>,
    /// The sheet of a workbook [default: the first]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Where a 3-D array with lengths is padded [default: right, unless zeros show otherwise]
    #[arg(long, value_name = "SIDE", value_parser = padding())]
    padding: Option<Padding>,
    /// The column of vectors, or the start of the names of a column for each coordinate [default: found likewise]
    #[arg(long, value_name = "NAME")]
    vector_column: Option<String>,
    /// For places without names, such as arrays: which coordinate comes first [default: as stated at the build]
    #[arg(long, value_name = "ORDER", value_parser = axis_order())]
    pub axis_order: Option<AxisOrder>,
    /// A column of text to embed; with --vector-column it is only kept
    #[arg(long, value_name = "NAME")]
    text_column: Option<String>,
    #[command(flatten)]
    model: ModelFlags,
}

#[derive(clap::Args)]
pub struct ModelFlags {
    /// An ONNX sentence model: a name on the hub, or a folder [default: the index's, or Xenova/all-MiniLM-L6-v2]
    #[arg(long, value_name = "NAME")]
    model: Option<String>,
    /// How that model pools its tokens [default: as its files say]
    #[arg(long, value_parser = ["mean", "cls", "last"])]
    pooling: Option<String>,
}

pub fn axis_order() -> impl TypedValueParser<Value = AxisOrder> {
    let names = PossibleValuesParser::new(AxisOrder::ALL.iter().map(|order| order.name()));
    names.map(|name| if name == AxisOrder::LatLon.name() { AxisOrder::LatLon } else { AxisOrder::LonLat })
}

fn padding() -> impl TypedValueParser<Value = Padding> {
    PossibleValuesParser::new(["left", "right"]).map(|name| if name == "left" { Padding::Left } else { Padding::Right })
}

impl ModelFlags {
    pub fn choice(&self) -> ModelChoice {
        ModelChoice { name: self.model.clone(), pooling: self.pooling.clone() }
    }
}

impl Columns {
    pub fn options(&self) -> InputOptions {
        let read = given(ReadOptions::new(), self.id_column.as_ref(), ReadOptions::id_column);
        let read = given(read, self.id_separator.as_ref(), ReadOptions::id_separator);
        let read = given(read, self.sheet.as_ref(), ReadOptions::sheet);
        let read = given(read, self.padding, ReadOptions::padding);
        InputOptions {
            read: given(read, self.axis_order, ReadOptions::array_order),
            vector_column: self.vector_column.clone(),
            text_column: self.text_column.clone(),
            model: self.model.choice(),
            is_query: true,
            near: None,
        }
    }
}

impl Files {
    pub fn options(&self, index: &Path) -> InputOptions {
        let options = self.columns.options();
        let read = given(options.read.skip_invalid(self.skip_invalid), self.lengths.as_ref(), ReadOptions::lengths);
        let read = given(read, self.ids.as_ref(), ReadOptions::ids);
        let read = read.keep(self.keep.iter().map(|name| name.trim()).filter(|name| !name.is_empty()));
        InputOptions { read, is_query: false, near: Some(index.into()), ..options }
    }
}
