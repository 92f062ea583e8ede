use crate::{
    AxisOrder, Crs, Error, HasherKind, Metric, Model, Storage,
    content::MAX_DIMENSION,
    format::Schema,
    settings::{Geo, Settings},
};

/// A latitude and a longitude.
const PLACE_DIMENSION: usize = 2;

/// How an index is built. [`IndexBuilder::create`](crate::IndexBuilder::create) checks the values.
#[derive(Clone, Debug)]
#[must_use]
pub struct BuildOptions {
    settings: Settings,
    /// Whether the hasher, the bits or the winners were given.
    names_hash_codes: bool,
    dimension: Option<usize>,
    model: Option<Model>,
    coordinates: Vec<String>,
    crs: Option<Crs>,
    metric: Option<Metric>,
    pub(crate) replace: bool,
}

impl Default for BuildOptions {
    fn default() -> Self {
        Self {
            settings: Settings::DEFAULT,
            names_hash_codes: false,
            dimension: None,
            model: None,
            coordinates: Vec::new(),
            crs: None,
            metric: None,
            replace: false,
        }
    }
}

impl BuildOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The coordinates in each vector. Without it, the first set decides.
    pub fn dimension(mut self, dimension: usize) -> Self {
        self.dimension = Some(dimension);
        self
    }

    /// What [`dimension`](Self::dimension) said. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn stated_dimension(&self) -> Option<usize> {
        self.dimension
    }

    /// The metric of every search that names none, which the build calibrates in full. Without it that is Hausdorff.
    pub fn metric(mut self, metric: Metric) -> Self {
        self.metric = Some(metric);
        self
    }

    /// Scales every vector to length 1, for cosine geometry. The index does the same to queries.
    pub fn normalize(mut self, normalize: bool) -> Self {
        self.settings.normalize = normalize;
        self
    }

    /// Takes each vector for a place on the globe: a latitude and a longitude in degrees, in this order. Queries and
    /// later sets have the same order. Distances are great-circle metres on a sphere of radius 6,371,008.8 m.
    pub fn geo(mut self, order: AxisOrder) -> Self {
        self.settings.geo = Some(if order == AxisOrder::LatLon { Geo::LatLon } else { Geo::LonLat });
        self
    }

    /// For front ends: as `geo(AxisOrder::LonLat)`, where the input had names and the user has stated no order.
    #[doc(hidden)]
    pub fn geo_by_name(mut self) -> Self {
        self.settings.geo = Some(Geo::Named);
        self
    }

    /// The default is [`Storage::F32`].
    pub fn storage(mut self, storage: Storage) -> Self {
        self.settings.storage = storage;
        self
    }

    /// The default is [`HasherKind::Bio`].
    pub fn hasher(mut self, hasher: HasherKind) -> Self {
        self.settings.hasher = hasher;
        self.names_hash_codes = true;
        self
    }

    /// The bits in a vector's hash code, which the paper calls b. The default is 1,024.
    pub fn bits(mut self, bits: usize) -> Self {
        self.settings.bits = bits;
        self.names_hash_codes = true;
        self
    }

    /// The bits that are set in each hash code, which the paper calls L. The default is 64.
    pub fn winners(mut self, winners: usize) -> Self {
        self.settings.winners = winners;
        self.names_hash_codes = true;
        self
    }

    /// Whether to store the hash codes, lists and sketches of [`Method::BioVss`](crate::Method::BioVss) and its
    /// successor. Where they are not stored, an open index computes them in memory at their first use.
    ///
    /// By default they are stored if the hasher, the bits or the winners are given, or if they are small beside the
    /// vectors, which is from dimension 256.
    pub fn paper(mut self, is_stored: bool) -> Self {
        self.settings.paper = Some(is_stored);
        self
    }

    /// The same sets and seed give the same files, on any number of threads. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// Records the model that made the vectors, which [`Index::model`](crate::Index::model) gives back.
    pub fn model(mut self, model: Model) -> Self {
        self.model = Some(model);
        self
    }

    /// Records a name for each coordinate, which [`Index::coordinate_names`](crate::Index::coordinate_names) gives
    /// back. Names that are not as many as the dimension are dropped.
    pub fn coordinate_names(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.coordinates = names.into_iter().map(Into::into).collect();
        self
    }

    /// Records the reference system of the coordinates, which [`Index::crs`](crate::Index::crs) gives back.
    pub fn crs(mut self, crs: Crs) -> Self {
        self.crs = Some(crs);
        self
    }

    /// Replaces an index that is already in the folder, once the new one is whole. Nothing else is ever replaced.
    pub fn replace(mut self, replace: bool) -> Self {
        self.replace = replace;
        self
    }

    /// That of an index without sets, if the options can be built with.
    pub(crate) fn schema(&self) -> Result<Schema, Error> {
        let implied = self.names_hash_codes.then_some(true);
        let settings = Settings { paper: self.settings.paper.or(implied), ..self.settings };
        settings.check()?;
        let mut schema = Schema {
            dimension: 0,
            settings,
            model: self.model.clone(),
            coordinates: self.coordinates.clone(),
            crs: self.crs.clone(),
            metric: None,
            reading: Default::default(),
            attributes: Vec::new(),
            is_new: true,
            keeps_parts: true,
            unknown_keys: Default::default(),
        };
        self.metric.into_iter().try_for_each(|metric| schema.set_metric(metric))?;
        if let Some(dimension) = self.dimension {
            if !(1..=MAX_DIMENSION).contains(&dimension) {
                return Err(Error::parameter("the dimension", dimension, format!("from 1 to {MAX_DIMENSION}")));
            }
            if settings.geo.is_some() && dimension != PLACE_DIMENSION {
                return Err(Error::parameter("the dimension", dimension, "2 for places on the globe"));
            }
            schema.fix_dimension(dimension);
        }
        Ok(schema)
    }
}
