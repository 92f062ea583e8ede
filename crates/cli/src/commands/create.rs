use std::path::PathBuf;

use anyhow::{Result, bail};
use flyset::{Attribute, AttributeType, AxisOrder, BuildOptions};
use flyset_ingest::InputOptions;

use crate::{
    building::Building,
    flags::{given, positive},
    input::{self, ModelFlags},
    progress, terminal,
};

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Args {
    /// The folder to make the index in
    dir: PathBuf,
    /// Replace the index that is there
    #[arg(long)]
    force: bool,
    /// The coordinates in each vector [default: those of the first set]
    #[arg(long, value_name = "N", value_parser = positive())]
    dimension: Option<usize>,
    /// Columns that each add stores as attributes, for --where and --show
    #[arg(long, value_name = "COL,...", value_delimiter = ',')]
    keep: Vec<String>,
    /// For places without names, such as arrays: which coordinate comes first
    #[arg(long, value_name = "ORDER", value_parser = input::axis_order())]
    axis_order: Option<AxisOrder>,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    pub building: Building,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let mut options = given(self.building.options().replace(self.force), self.dimension, BuildOptions::dimension);
        if self.building.geo {
            options = InputOptions::default().geo(self.axis_order).for_build(options);
        } else if self.axis_order.is_some() {
            bail!("--axis-order is only for an index that is built with --geo");
        }
        let names = self.keep.iter().map(|name| name.trim()).filter(|name| !name.is_empty());
        let attributes: Vec<_> = names.map(|name| Attribute::new(name, AttributeType::Null)).collect();
        let model = self.model.choice();
        progress::follow(None, |watch| flyset_ingest::create(&self.dir, options, &model, &attributes, watch))?;
        terminal::tell(format_args!("created {}, with no sets", self.dir.display()));
        Ok(())
    }
}
