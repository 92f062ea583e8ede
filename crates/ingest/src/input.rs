//! Sets from files or Arrow batches, embedded if they are texts or pictures.

use std::path::{Path, PathBuf};

#[cfg(feature = "arrow")]
use arrow_array::RecordBatchReader;
use flyset::{Attribute, AxisOrder, BuildOptions, Index, Model, Provenance};
use flyset_formats::{Flaw, Medium, Metadata, Problem, ReadOptions, SetReader, Setting, TextReader};

use crate::{
    Encoder, Error, Item, ModelChoice, Watch,
    embedding::{Embedding, Pieces},
    folder::Folder,
    item::WholeItem,
    medium::{Contents, NAMES_FOLDERS},
    metadata,
    model::{describe, is_same_model},
    report,
    table_pieces::TablePieces,
    warn,
};

/// How to read an input.
#[derive(Clone, Debug, Default)]
pub struct InputOptions {
    /// All that the fields below do not say.
    pub read: ReadOptions,
    /// The column of vectors.
    pub vector_column: Option<String>,
    /// The column of texts. They are embedded, unless the vectors' column is named too.
    pub text_column: Option<String>,
    /// The model for that.
    pub model: ModelChoice,
    /// Whether the sets are queries, and not for an index.
    pub is_query: bool,
    /// The index's folder. Temporary files go in the nearest one that can be written, as the system's may be in memory.
    /// Embeddings wait beside it, in `NAME.embeddings`, until [`Target::commit`](crate::Target::commit).
    pub near: Option<PathBuf>,
}

impl InputOptions {
    /// For a new index of places on the globe. `stated` is the order of input without names, if the user gave one.
    ///
    /// Pass the build's options through [`for_build`](Self::for_build) as well. Input for an index that exists needs
    /// neither call: that index says whether it holds places, and the order that was stated when it was built holds
    /// unless [`ReadOptions::array_order`] gives another.
    #[doc(hidden)]
    #[must_use]
    pub fn geo(mut self, stated: Option<AxisOrder>) -> Self {
        self.read = self.read.geo(stated.unwrap_or(AxisOrder::LonLat));
        self.read = stated.into_iter().fold(self.read, ReadOptions::array_order);
        self
    }

    /// Adds to `options` what [`geo`](Self::geo) said, for [`Target::create`](crate::Target::create).
    #[doc(hidden)]
    pub fn for_build(&self, options: BuildOptions) -> BuildOptions {
        match (self.read.given_geo(), self.read.given_array_order()) {
            (None, _) => options,
            (Some(AxisOrder::LonLat), None) => options.geo_by_name(),
            (Some(order), _) => options.geo(order),
        }
    }

    /// The folder for temporary files.
    pub fn scratch(&self) -> PathBuf {
        let folders = self.near.iter().flat_map(|path| path.ancestors());
        let mut folders = folders.map(|path| if path == Path::new("") { Path::new(".") } else { path });
        folders.find(|path| tempfile::tempfile_in(path).is_ok()).map_or_else(std::env::temp_dir, PathBuf::from)
    }

    fn embeds(&self) -> bool {
        self.text_column.is_some() && self.vector_column.is_none()
    }

    /// The one that it states, or else that which the input of `index` had.
    fn medium(&self, index: Option<&Index>) -> Option<Medium> {
        let recalled = index.filter(|_| !self.is_query && self.vector_column.is_none() && self.text_column.is_none());
        self.read.given_medium().or_else(|| Contents::of(recalled?).medium)
    }

    /// The files of folders, if it is those that are read.
    pub(crate) fn folder(
        &self,
        paths: &[PathBuf],
        index: Option<&Index>,
        watch: Watch<'_>,
    ) -> Result<Option<Folder>, Error> {
        let recalled = index.map(|index| self.read.clone().recalling(index.reading()));
        let recalls_column =
            self.read.given_medium().is_none() && recalled.is_some_and(|it| it.recalled_texts_to_embed().is_some());
        let Some(medium) = self.medium(index).filter(|_| self.text_column.is_none() && !recalls_column) else {
            return Ok(None);
        };
        if self.read.is_for_tables() || self.vector_column.is_some() || self.read.given_geo().is_some() {
            let setting = if medium == Medium::Images { Setting::Images } else { Setting::Documents };
            return Err(Error::input(format!(
                "files that are read as by {setting} have no columns, ids or places to name"
            )));
        }
        let names_folders = index.filter(|index| !index.is_new() && !self.is_query);
        Folder::open(paths, medium, names_folders.map(|index| index.reading().contains_key(NAMES_FOLDERS)), watch)
            .map(Some)
    }

    fn for_reader(&self, index: Option<&Index>) -> Result<ReadOptions, Error> {
        let options = self.read.clone().scratch(self.scratch()).single_set(self.is_query);
        let options = self.medium(index).into_iter().fold(options, ReadOptions::medium);
        let options = index.and_then(Index::geo).into_iter().fold(options, ReadOptions::geo);
        let stated = options.given_array_order().or(index.and_then(Index::stated_axis_order));
        let options = stated.into_iter().fold(options, ReadOptions::array_order);
        if options.given_geo().is_none() && stated.is_some() {
            let message = format!("{} is only for an index that is built with {}", Setting::AxisOrder, Setting::Geo);
            return Err(Error::input(message));
        }
        if options.given_geo().is_some() && self.embeds() {
            return Err(Error::input(format!(
                "texts cannot be embedded as places; to keep them beside the places, name those with {}",
                Setting::VectorColumn
            )));
        }
        let names = index.map(Index::coordinate_names).filter(|names| !names.is_empty());
        let options = names.into_iter().fold(options, ReadOptions::coordinate_names);
        let known = index.map(Index::attributes).filter(|_| !self.is_query);
        let options = known.into_iter().fold(options, ReadOptions::known_attributes);
        let options = index.and_then(Index::crs).cloned().into_iter().fold(options, ReadOptions::known_crs);
        let recalled = index.map(Index::reading).filter(|_| !self.is_query);
        let options = recalled.into_iter().fold(options, ReadOptions::recalling);
        let options = self.vector_column.iter().fold(options, ReadOptions::vector_column);
        Ok(self.text_column.iter().fold(options, ReadOptions::text_column))
    }

    fn explain(&self, error: flyset_formats::Error) -> Error {
        let hint = match error.problem {
            Problem::NoLengths { .. } => format!(", or name their file with {}", Setting::Lengths),
            Problem::Row { flaw: Flaw::OpenQuote | Flaw::StrayQuote { .. }, .. } => String::new(),
            Problem::Row { .. } => format!(" ({} leaves such rows out)", Setting::SkipInvalid),
            _ => String::new(),
        };
        Error { message: format!("{error}{hint}"), ..error.into() }
    }
}

enum Reader {
    Vectors(Box<SetReader>),
    Embedded(Box<Embedding>),
}

/// An input that has been opened and checked.
pub struct Input {
    reader: Reader,
    model: Option<Model>,
    /// The vectors that were given out, and all of them.
    done: u64,
    total: u64,
    is_query: bool,
}

impl Input {
    /// Opens files and folders, as sets for `index` or for a new one.
    pub fn open(
        paths: &[PathBuf],
        options: &InputOptions,
        index: Option<&Index>,
        watch: Watch<'_>,
    ) -> Result<Self, Error> {
        Self::new(Source::Paths(paths), options, index, watch)
    }

    /// The same for a table in memory.
    #[cfg(feature = "arrow")]
    pub fn from_arrow(
        batches: &mut dyn RecordBatchReader,
        options: &InputOptions,
        index: Option<&Index>,
        watch: Watch<'_>,
    ) -> Result<Self, Error> {
        Self::new(Source::Batches(batches), options, index, watch)
    }

    fn new(source: Source<'_>, options: &InputOptions, index: Option<&Index>, watch: Watch<'_>) -> Result<Self, Error> {
        report(watch, "reading", 0, 0)?;
        let name = &source.name();
        let paths = source.paths();
        if let Some(folder) = paths.map(|paths| options.folder(paths, index, watch)).transpose()?.flatten() {
            return Self::embedding(Pieces::Folder(folder.into()), options, index, watch);
        }
        let (reader, model) = match Opened::new(source, options, index)? {
            Opened::Texts(reader) => {
                let has_images = options.medium(index) == Some(Medium::Images);
                let table =
                    TablePieces::new(reader, has_images, paths.and_then(|paths| Some(paths.first()?.as_path())));
                return Self::embedding(Pieces::Table(table.into()), options, index, watch)?.checked(name, watch);
            }
            // Vectors that the user made with a model can be searched by text, once the index knows which.
            Opened::Vectors(reader) if options.model.name.is_some() && index.is_none_or(Index::is_new) => {
                let encoder = Encoder::load(&options.model, index, watch)?;
                require_dim(name, reader.dim(), encoder.dim(), "the model")?;
                (Reader::Vectors(reader.into()), Some(encoder.model()))
            }
            Opened::Vectors(reader) => {
                if let Some(index) = index.filter(|_| options.is_query) {
                    require_dim(name, reader.dim(), index.dim(), &format!("the index {}", index.dir().display()))?;
                }
                let model = metadata::model(reader.metadata());
                if let Some((own, other)) = index.and_then(Index::model).zip(model.as_ref())
                    && !is_same_model(own, other)
                {
                    let [own, other] = [own, other].map(describe);
                    warn(watch, &format!("{name}: its vectors are from the model {other}, but the index's from {own}"));
                }
                (Reader::Vectors(reader.into()), model)
            }
        };
        let total = if let Reader::Vectors(reader) = &reader { reader.vector_count().unwrap_or(0) } else { 0 };
        Self { reader, model, done: 0, total, is_query: options.is_query }.checked(name, watch)
    }

    pub(crate) fn embedding(
        pieces: Pieces,
        options: &InputOptions,
        index: Option<&Index>,
        watch: Watch<'_>,
    ) -> Result<Self, Error> {
        let (has_images, attributes) = match &pieces {
            Pieces::Table(table) => (table.has_images(), &table.metadata.attributes[..]),
            Pieces::Folder(folder) => (folder.medium == Medium::Images, &[][..]),
        };
        let encoder = Encoder::load_for(has_images, &options.model, index, watch)?;
        let encoder = match &options.near {
            _ if options.is_query => encoder.for_queries().remembering(&options.scratch())?,
            Some(dir) => encoder.resuming(dir, &options.scratch(), watch)?,
            None => encoder.remembering(&options.scratch())?,
        };
        let is_users_own = |name: &&str| {
            let is_asked_for = index.is_none_or(Index::is_new) && options.text_column.as_deref() != Some(name);
            is_asked_for && attributes.iter().any(|attribute| attribute.name == *name)
        };
        if let Some(name) = encoder.identified_by().filter(is_users_own) {
            return Err(Error::input(format!(
                "the column {name:?} cannot be kept, as such an index needs that name; rename it"
            )));
        }
        let model = Some(encoder.model());
        let reader = Reader::Embedded(Embedding::new(pieces, encoder, options.read.skips_invalid()).into());
        Ok(Self { reader, model, done: 0, total: 0, is_query: options.is_query })
    }

    fn checked(mut self, name: &str, watch: Watch<'_>) -> Result<Self, Error> {
        self.pass_warnings(watch);
        match self.set_count() {
            Some(0) if !self.is_query => Err(Error::input(format!("{name}: there are no sets to index"))),
            _ => Ok(self),
        }
    }

    /// What embeds its sets, if they need that.
    pub(crate) fn embedded(&mut self) -> Option<&mut Embedding> {
        if let Reader::Embedded(embedding) = &mut self.reader { Some(embedding) } else { None }
    }

    /// The model that a new index of these sets should record.
    pub fn model(&self) -> Option<Model> {
        self.model.clone()
    }

    /// The names of the coordinates. They are empty unless columns have them.
    #[doc(hidden)]
    pub fn coordinate_names(&self) -> &[String] {
        &self.metadata().coordinates
    }

    /// All that a new index of these sets should record. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn provenance(&self) -> Provenance {
        metadata::provenance(self.metadata(), self.model())
    }

    /// The columns that are kept beside the sets. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn attributes(&self) -> &[Attribute] {
        &self.metadata().attributes
    }

    fn metadata(&self) -> &Metadata {
        match &self.reader {
            Reader::Vectors(reader) => reader.metadata(),
            Reader::Embedded(sets) => &sets.metadata,
        }
    }

    /// Which columns or arrays were taken, and for what, as one line.
    #[doc(hidden)]
    pub fn description(&self) -> Option<String> {
        match &self.reader {
            Reader::Vectors(reader) => reader.description(),
            Reader::Embedded(sets) => sets.description(),
        }
    }

    /// The most sets that it will give.
    pub fn set_count(&self) -> Option<u64> {
        match &self.reader {
            Reader::Vectors(reader) => reader.set_count(),
            Reader::Embedded(sets) => Some(sets.set_count()),
        }
    }

    /// The next set, or `None` after the last.
    pub fn next_set(&mut self, watch: Watch<'_>) -> Result<Option<Item<'_>>, Error> {
        Ok(self.next_whole(watch)?.map(|whole| whole.item))
    }

    /// The same, with its parts and its values of the [`attributes`](Self::attributes). Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn next_whole(&mut self, watch: Watch<'_>) -> Result<Option<WholeItem<'_>>, Error> {
        match &mut self.reader {
            Reader::Embedded(sets) => sets.next_whole(watch),
            Reader::Vectors(reader) => {
                if !self.is_query {
                    report(watch, "copying", self.done, self.total)?;
                }
                let Some(read) = reader.next_set()? else { return Ok(None) };
                self.done += read.set.len() as u64;
                let item = Item { id: read.id, position: read.position, set: read.set, texts: read.texts };
                Ok(Some(WholeItem { item, parts: read.parts, part_kinds: read.part_kinds, values: read.attributes }))
            }
        }
    }

    /// Tells what there is to tell after the last set.
    pub fn finish(&mut self, watch: Watch<'_>) {
        self.pass_warnings(watch);
        if let Some(sets) = self.embedded() {
            sets.encoder.finish(watch);
        }
        let skipped = match &self.reader {
            Reader::Vectors(reader) => reader.skipped(),
            Reader::Embedded(sets) => sets.skipped(),
        };
        if skipped > 0 {
            warn(
                watch,
                &format!("left out {skipped} {} in all", if skipped == 1 { "row or set" } else { "rows or sets" }),
            );
        }
    }

    pub(crate) fn place(&self, position: usize) -> String {
        match &self.reader {
            Reader::Vectors(reader) => reader.place(position),
            Reader::Embedded(sets) => sets.place(position),
        }
        .unwrap_or_else(|| format!("set {position}"))
    }

    fn pass_warnings(&mut self, watch: Watch<'_>) {
        let warnings = match &mut self.reader {
            Reader::Vectors(reader) => reader.take_warnings(),
            Reader::Embedded(sets) => sets.take_warnings(),
        };
        warnings.iter().for_each(|warning| warn(watch, warning));
    }
}

/// What messages call a table in memory.
#[cfg(feature = "arrow")]
const TABLE_NAME: &str = "the table";

/// Where sets come from.
pub enum Source<'a> {
    /// Files and folders.
    Paths(&'a [PathBuf]),
    /// A table in memory.
    #[cfg(feature = "arrow")]
    Batches(&'a mut dyn RecordBatchReader),
}

impl<'a> Source<'a> {
    fn paths(&self) -> Option<&'a [PathBuf]> {
        match *self {
            Self::Paths(paths) => Some(paths),
            #[cfg(feature = "arrow")]
            Self::Batches(_) => None,
        }
    }

    fn name(&self) -> String {
        match self {
            Self::Paths(paths) => paths.first().map_or("the input".into(), |path| path.to_string_lossy().into()),
            #[cfg(feature = "arrow")]
            Self::Batches(_) => TABLE_NAME.into(),
        }
    }
}

pub(crate) enum Opened {
    Vectors(SetReader),
    Texts(TextReader),
}

impl Opened {
    pub fn new(mut source: Source<'_>, options: &InputOptions, index: Option<&Index>) -> Result<Self, Error> {
        let read = options.for_reader(index)?;
        if options.read.given_medium().is_some() && !options.embeds() {
            return Err(Error::input(
                "documents and pictures are read from folders, or pictures from a column that is named",
            ));
        }
        if let Some(texts) = Self::as_at_the_build(&mut source, options, &read) {
            return texts.map(Self::Texts).map_err(|error| options.explain(error));
        }
        let opened = match (source, options.embeds()) {
            (Source::Paths(paths), true) => TextReader::open(paths, &read).map(Self::Texts),
            (Source::Paths(paths), false) => SetReader::open(paths, &read).map(Self::Vectors),
            #[cfg(feature = "arrow")]
            (Source::Batches(batches), true) => TextReader::from_arrow(TABLE_NAME, batches, &read).map(Self::Texts),
            #[cfg(feature = "arrow")]
            (Source::Batches(batches), false) => SetReader::from_arrow(TABLE_NAME, batches, &read).map(Self::Vectors),
        };
        opened.map_err(|error| options.explain(error))
    }

    /// The texts in the column that the build embedded, if the input has that and the user has named no other.
    fn as_at_the_build(
        source: &mut Source<'_>,
        options: &InputOptions,
        read: &ReadOptions,
    ) -> Option<Result<TextReader, flyset_formats::Error>> {
        let name = read
            .recalled_texts_to_embed()
            .filter(|_| options.vector_column.is_none() && options.text_column.is_none())?;
        let read = read.clone().text_column(name);
        match source {
            // A pipe cannot be read again for its vectors.
            Source::Paths(paths) if paths.iter().all(|path| path.is_file() || path.is_dir()) => {
                let lacks_it = |problem: &Problem| match problem {
                    Problem::Column { flag, .. } => *flag == Setting::TextColumn.name(),
                    _ => matches!(problem, Problem::NoTextColumn),
                };
                Some(TextReader::open(*paths, &read))
                    .filter(|opened| !opened.as_ref().is_err_and(|it| lacks_it(&it.problem)))
            }
            Source::Paths(_) => None,
            #[cfg(feature = "arrow")]
            Source::Batches(batches) => {
                let has_it = batches.schema().fields().iter().any(|field| field.name().eq_ignore_ascii_case(name));
                has_it.then(|| TextReader::from_arrow(TABLE_NAME, *batches, &read))
            }
        }
    }
}

fn require_dim(name: &str, found: usize, expected: usize, owner: &str) -> Result<(), Error> {
    // An input or an index without sets has the dimension 0.
    if found == expected || found == 0 || expected == 0 {
        return Ok(());
    }
    Err(Error::input(format!("{name}: the vectors have dimension {found} but those of {owner} have {expected}")))
}
