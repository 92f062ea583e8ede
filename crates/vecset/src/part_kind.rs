/// How the vectors of one part of a set are joined. A part is a run of consecutive vectors, and no edge leaves it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PartKind {
    /// Separate points, with no edges.
    Points,
    /// An edge joins each vector to the next.
    Line,
    /// A line whose last vector is joined to its first. The first is not repeated at the end.
    Ring,
}
