/// Which coordinate of a place on the globe comes first. Both are in degrees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AxisOrder {
    /// Latitude, then longitude, as people say them.
    LatLon,
    /// Longitude, then latitude, as in GeoJSON and Shapely.
    LonLat,
}

impl AxisOrder {
    /// Both.
    pub const ALL: &[Self] = &[Self::LatLon, Self::LonLat];

    /// `latlon` or `lonlat`.
    pub fn name(self) -> &'static str {
        match self {
            Self::LatLon => "latlon",
            Self::LonLat => "lonlat",
        }
    }

    /// The position of the latitude in a point: 0 or 1.
    #[doc(hidden)]
    pub fn latitude_at(self) -> usize {
        match self {
            Self::LatLon => 0,
            Self::LonLat => 1,
        }
    }

    /// The other one.
    #[doc(hidden)]
    pub fn swapped(self) -> Self {
        match self {
            Self::LatLon => Self::LonLat,
            Self::LonLat => Self::LatLon,
        }
    }
}
