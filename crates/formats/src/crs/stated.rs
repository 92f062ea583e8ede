//! The reference system that an input states, held against that of the index and of the other inputs.

use flyset_record::Crs;
use serde_json::Value;

use super::{
    parse,
    register::{DEGREE, WGS84},
};
use crate::{Problem, ReadOptions, Setting, places::taken_as_flat};

/// What PROJ and GDAL call a system that has no name.
const NO_NAMES: &[&str] = &["unknown", "unnamed", "undefined"];

/// A reference system, as an input states it. Unstable: for flyset's own crates.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StatedCrs {
    crs: Crs,
    source: Source,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Stated,
    /// The format has a default, which many files that leave it to that do not follow.
    Default,
}

impl StatedCrs {
    /// From a code such as `EPSG:25832`, WKT or PROJJSON. Gives `None` if that says that the system is not known.
    pub fn parse(text: &str) -> Option<Self> {
        parse::of_text(text).map(Self::from)
    }

    pub(crate) fn of_json(json: &Value) -> Option<Self> {
        parse::of_json(json).map(Self::from)
    }

    pub(crate) fn wgs84(source: Source) -> Self {
        let mut crs = Crs::new("WGS 84");
        crs.code = Some(WGS84.to_owned());
        crs.unit = Some(DEGREE.to_owned());
        Self { crs, source }
    }

    /// The system.
    pub fn into_crs(self) -> Crs {
        self.crs
    }

    /// Fails unless sets in it can be read by `options`. Otherwise it gives what the user should know.
    pub fn check(&self, options: &ReadOptions) -> Result<Vec<String>, Problem> {
        CrsCheck::new(options).admit(self, "", options)
    }

    /// Whether it is more than a name.
    pub(crate) fn is_understood(&self) -> bool {
        self.crs.code.is_some() || self.crs.unit.is_some()
    }

    fn is_in_degrees(&self) -> bool {
        self.crs.unit.as_deref() == Some(DEGREE)
    }
}

impl From<Crs> for StatedCrs {
    fn from(crs: Crs) -> Self {
        Self { crs, source: Source::Stated }
    }
}

/// The system that all inputs must be in, once the index or one of them has stated one.
#[derive(Clone, Default)]
pub(crate) struct CrsCheck {
    /// With who stated it.
    expected: Option<(StatedCrs, String)>,
}

impl CrsCheck {
    pub fn new(options: &ReadOptions) -> Self {
        Self { expected: options.known_crs.clone().map(|crs| (crs.into(), "the index".to_owned())) }
    }

    pub fn crs(&self) -> Option<Crs> {
        self.expected.as_ref().map(|(stated, _)| stated.crs.clone())
    }

    /// Fails if the input `name` cannot be read in the system that it has `found`. Otherwise it gives any remarks.
    pub fn admit(&mut self, found: &StatedCrs, name: &str, options: &ReadOptions) -> Result<Vec<String>, Problem> {
        if options.geo.is_some() && !found.is_in_degrees() {
            let unit = found.crs.unit.as_deref().unwrap_or("not known");
            return Err(Problem::Projected { crs: format!("{}, whose unit is {unit}", found.crs) });
        }
        let mut remarks = Vec::new();
        if options.geo.is_none() && found.is_in_degrees() {
            remarks.push(format!("the coordinates are longitudes and latitudes, and {}", taken_as_flat()));
        }
        let (expected, owner) = self.expected.get_or_insert_with(|| (found.clone(), name.to_owned()));
        let is_certain = found.source == Source::Stated && expected.source == Source::Stated;
        match are_same(&found.crs, &expected.crs) {
            Some(true) => {}
            Some(false) if is_certain => {
                let [found, expected] = [found, expected].map(|it| it.crs.to_string());
                return Err(Problem::OtherCrs { found, owner: owner.clone(), expected });
            }
            _ => remarks.push(format!(
                "its CRS seems to be {}, but that of {owner} {}; nothing is reprojected, and {} says which it is",
                found.crs,
                expected.crs,
                Setting::Crs
            )),
        }
        Ok(remarks)
    }
}

/// Gives `None` where that would take a register of all systems' definitions.
fn are_same(a: &Crs, b: &Crs) -> Option<bool> {
    let plain = |name: &str| name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "");
    let has_name = |crs: &Crs| !NO_NAMES.contains(&&*plain(&crs.name));
    let is_angular = |crs: &Crs| crs.unit.as_ref().map(|unit| unit == DEGREE);
    if a.code.is_some() && b.code.is_some() {
        return Some(a.code == b.code);
    }
    if (a.checksum.is_some() && a.checksum == b.checksum) || (has_name(a) && plain(&a.name) == plain(&b.name)) {
        return Some(true);
    }
    let differ_in_kind = is_angular(a).zip(is_angular(b)).is_some_and(|(a, b)| a != b);
    (differ_in_kind || (!has_name(a) && !has_name(b))).then_some(false)
}
