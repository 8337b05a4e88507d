//! How messages name an option.

/// Whose names for the options a message uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wording {
    /// The flags of the `ctmf` command, as in `--decimal comma`.
    #[default]
    Command,
    /// The keywords of the Python package, as in `decimal="comma"`.
    Python,
}

impl Wording {
    /// The option whose flag is `--name`.
    pub(crate) fn option(self, name: &str) -> String {
        match self {
            Self::Command => format!("--{name}"),
            Self::Python => name.replace('-', "_"),
        }
    }

    /// The switch `--name`, turned on.
    pub(crate) fn switch(self, name: &str) -> String {
        self.option(name) + if self == Self::Python { "=True" } else { "" }
    }

    /// The option `--name` with `value`, which stands for any if it is a word in capitals.
    pub(crate) fn set(self, name: &str, value: &str) -> String {
        let option = self.option(name);
        match self {
            Self::Command if value.chars().all(|c| c.is_alphanumeric() || "._=-/".contains(c)) => {
                format!("{option} {value}")
            }
            Self::Command => format!("{option} '{}'", value.replace('\'', "'\\''")),
            Self::Python if value.bytes().all(|byte| byte.is_ascii_uppercase()) => {
                format!("{option}={value}")
            }
            Self::Python => format!("{option}={value:?}"),
        }
    }

    /// The option `--name` with the entry `key=value`.
    pub(crate) fn entry(self, name: &str, key: &str, value: &str) -> String {
        match self {
            Self::Command => self.set(name, &format!("{key}={value}")),
            Self::Python => format!("{name}={{{key:?}: {value:?}}}"),
        }
    }
}
