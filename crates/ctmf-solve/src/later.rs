//! A field that was added to a serde form that has no version.
//!
//! A compact format has no way to tell whether the field is there, so it is neither read from one
//! nor, if it has a value, written to one.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub(crate) fn serialize<T: Serialize, S: Serializer>(
    value: &Option<T>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    if serializer.is_human_readable() {
        value.serialize(serializer)
    } else {
        Err(serde::ser::Error::custom(
            "with costs, this needs a readable format such as JSON; a whole solution does not",
        ))
    }
}

pub(crate) fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    if deserializer.is_human_readable() { Option::deserialize(deserializer) } else { Ok(None) }
}
