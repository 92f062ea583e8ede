//! Windows that hold where consecutive points are joined.
//!
//! A set's features are those of its vertices. Along a direction no straight edge passes its ends. But an edge may come
//! nearer to a pivot than its ends do, and an arc bulges along the directions that point into the sphere. The query's edges
//! are known, so its floors are lowered by as much. A set's are not, so no ceiling may rest on such a feature.

use crate::window::Window;

/// The edges of a query. Unstable: for flyset's own crates.
#[derive(Clone, Copy, Debug)]
pub struct Edges {
    /// The straight distance between the ends of the longest.
    pub longest: f64,
    /// Whether they are arcs of the unit sphere.
    pub are_arcs: bool,
}

impl Edges {
    /// Widens the window of the query's vertices, whose features begin with so many `directions`.
    pub(crate) fn widen(self, window: &mut Window, directions: usize) {
        // A point of a chord with ends at least D from a pivot is at least √(D² − (length / 2)²) from it.
        let half_squared = self.longest * self.longest / 4.0;
        let bulge = if self.are_arcs { half_squared } else { 0.0 };
        for (feature, (floor, ceiling)) in window.floors.iter_mut().zip(&mut window.ceilings).enumerate() {
            if feature >= directions {
                *floor = (floor.max(0.0).powi(2) - half_squared).max(0.0).sqrt() - bulge;
                *ceiling = f64::INFINITY;
            } else if self.are_arcs {
                *floor -= bulge;
                // An arc is its chord, pushed outwards, which lowers no positive coordinate.
                *ceiling = (*ceiling + bulge).max(0.0);
            }
        }
    }
}
