//! Options that have the same name in code, on the command line and in Python.

/// Gives an enum of options `ALL`, `name`, `Display` and `FromStr`.
macro_rules! named_options {
    ($type:ident, $noun:literal, { $($variant:ident => $name:literal),* $(,)? }) => {
        impl $type {
            /// Every choice.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// Its name on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),*
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::Error;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                Self::ALL.iter().copied().find(|option| option.name() == name).ok_or_else(|| {
                    let (noun, choices) = ($noun, &[$($name),*]);
                    $crate::error::Invalid::UnknownOption { noun, name, choices }.into()
                })
            }
        }
    };
}
pub(crate) use named_options;
