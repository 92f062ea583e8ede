use std::ops::Range;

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
    /// A ring that is cut out of the last [`Ring`](Self::Ring) before it.
    Hole,
}

impl PartKind {
    /// Whether its last vector is joined to its first.
    pub fn is_closed(self) -> bool {
        matches!(self, Self::Ring | Self::Hole)
    }
}

/// A run of a set's vectors, which ends where the next part starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// The position of its first vector in the set. That of the first part is 0.
    pub start: u32,
    /// How its vectors are joined.
    pub kind: PartKind,
}

impl Part {
    /// One with these fields.
    pub fn new(start: u32, kind: PartKind) -> Self {
        Self { start, kind }
    }

    /// The kind and the vectors of each of `parts`, in a set of `len` vectors. A set without parts is one line.
    pub fn spans(parts: &[Self], len: usize) -> impl Iterator<Item = (PartKind, Range<usize>)> {
        const ONE_LINE: &[Part] = &[Part { start: 0, kind: PartKind::Line }];
        let parts = if parts.is_empty() { ONE_LINE } else { parts };
        let ends = parts[1..].iter().map(|part| part.start as usize).chain([len]);
        let spans = parts.iter().zip(ends).map(move |(part, end)| (part.kind, part.start as usize..end.min(len)));
        spans.filter(|(_, span)| !span.is_empty())
    }
}
