//! What an input may cost. Each limit is far above real use; `docs/formats.md` lists them.

/// The longest line, or row of a table, in bytes. XML and JSON may be one line of any length.
pub(crate) const LINE_BYTES: usize = 16 << 20;
/// The deepest nesting in XML and JSON.
pub(crate) const NESTING: usize = 128;
/// The longest default of an attribute, in bytes.
pub(crate) const LONGEST_DEFAULT: usize = 1000;

const TOTAL_BYTES: u64 = 64 << 30;
const FREE_BYTES: u64 = 64 << 20;
const EXPANSION: u64 = 200;

/// Refuses `unpacked` bytes that came from `packed` bytes of input, if they are too many.
pub(crate) fn check_size(unpacked: u64, packed: u64) -> std::io::Result<()> {
    let reason = if unpacked > TOTAL_BYTES {
        format!("its contents are over the limit of {} GiB", TOTAL_BYTES >> 30)
    } else if unpacked > FREE_BYTES.max(packed.saturating_mul(EXPANSION)) {
        format!(
            "it unpacks to over {} MiB and over {EXPANSION} times its size, which is the limit",
            FREE_BYTES >> 20
        )
    } else {
        return Ok(());
    };
    Err(std::io::Error::other(reason))
}
