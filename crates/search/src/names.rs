/// Gives an enum `ALL`, `name`, `Display` and `FromStr`, from one list of the names that users type.
macro_rules! named {
    ($kind:ident, $what:literal, $($value:ident => $name:literal),+) => {
        impl $kind {
            /// Every value. A later release may have more.
            pub const ALL: &[Self] = &[$(Self::$value),+];

            /// The name that parses to this value.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$value => $name),+
                }
            }
        }

        impl std::fmt::Display for $kind {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $kind {
            type Err = $crate::Error;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                let unknown = || Self::Err::parameter($what, format!("{name:?}"), format!("one of {}", [$($name),+].join(", ")));
                Self::ALL.iter().copied().find(|value| value.name() == name).ok_or_else(unknown)
            }
        }
    };
}

pub(crate) use named;
