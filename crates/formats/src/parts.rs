//! The parts of geometries, on their way from rows to the sets that those join.

use flyset_vecset::PartKind;

/// A kind is kept in a temporary file as its position here.
const KINDS: [PartKind; 4] = [PartKind::Points, PartKind::Line, PartKind::Ring, PartKind::Hole];

/// One part, by its length and not its start, so that those of several rows can be put end to end.
#[derive(Clone, Copy, Debug, zerocopy::FromBytes, zerocopy::IntoBytes, zerocopy::Immutable)]
#[repr(C)]
pub(crate) struct Part {
    vectors: u32,
    kind: u32,
}

impl Part {
    pub fn new(vectors: u32, kind: PartKind) -> Self {
        let kind = KINDS.iter().position(|&known| known == kind).expect("the readers give no other kind");
        Self { vectors, kind: kind as u32 }
    }
}

/// The parts of one set, as a [`Record`](crate::Record) has them.
#[derive(Default)]
pub(crate) struct Parts {
    pub starts: Vec<u32>,
    pub kinds: Vec<PartKind>,
}

impl Parts {
    /// For a set of so many `vectors`. It has none unless `parts` cover it, as only some of its rows may be geometries.
    pub fn of_set(parts: &[Part], vectors: usize) -> Self {
        let mut this = Self::default();
        let mut end: u32 = 0;
        for part in parts {
            let kind = KINDS[part.kind as usize];
            this.push(end, kind);
            end = end.saturating_add(part.vectors);
        }
        if end as usize == vectors { this } else { Self::default() }
    }

    /// Separate points that follow one another are one part.
    pub fn push(&mut self, start: u32, kind: PartKind) {
        if kind != PartKind::Points || self.kinds.last() != Some(&kind) {
            self.starts.push(start);
            self.kinds.push(kind);
        }
    }
}
