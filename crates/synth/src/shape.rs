use std::{fmt, ops::RangeInclusive, str::FromStr};

use crate::Error;

/// The size, dimension and set sizes of one of the paper's data sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shape {
    /// Authors in computer science, each a set of text embeddings.
    Cs,
    /// Authors in medicine: more sets, and far larger ones among them.
    Medicine,
    /// Products, each a few image embeddings.
    Picture,
}

struct Figures {
    name: &'static str,
    sets: usize,
    vectors: usize,
    dim: usize,
    largest: usize,
}

impl Shape {
    /// Every shape, in the paper's order.
    pub const ALL: &'static [Self] = &[Self::Cs, Self::Medicine, Self::Picture];

    /// The number of sets at full scale.
    pub const fn sets(self) -> usize {
        self.figures().sets
    }

    /// The number of vectors at full scale. A generated corpus comes within 1% of it.
    pub const fn vectors(self) -> usize {
        self.figures().vectors
    }

    /// The number of coordinates in each vector.
    pub const fn dim(self) -> usize {
        self.figures().dim
    }

    /// The fewest and the most vectors in a set.
    pub const fn sizes(self) -> RangeInclusive<usize> {
        2..=self.figures().largest
    }

    const fn figures(self) -> Figures {
        match self {
            Self::Cs => Figures { name: "cs", sets: 1_192_792, vectors: 5_553_031, dim: 384, largest: 362 },
            Self::Medicine => {
                Figures { name: "medicine", sets: 2_693_842, vectors: 15_053_338, dim: 384, largest: 1_923 }
            }
            Self::Picture => Figures { name: "picture", sets: 982_730, vectors: 2_513_970, dim: 512, largest: 9 },
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.figures().name)
    }
}

impl FromStr for Shape {
    type Err = Error;

    /// Reads `cs`, `medicine` or `picture`, in any case.
    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|shape| shape.figures().name.eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| Error::UnknownShape { name: name.to_owned() })
    }
}
