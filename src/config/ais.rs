//! `[ais]`: which AIS targets are left out.

use super::{ConfigError, Table};

const MAX_MMSI: u32 = 999_999_999;
/// The list is searched at each report.
const MAX_IGNORED: usize = 1024;

#[derive(Clone, Debug, PartialEq)]
pub struct AisConfig {
    pub own_mmsi: Option<u32>,
    pub ignored_mmsis: Vec<u32>,
}

impl AisConfig {
    pub(super) fn read(table: &mut Table) -> Result<Self, ConfigError> {
        let own_mmsi = table.integer("own_mmsi", 0..=MAX_MMSI)?;
        let ignored_mmsis = table.integers("ignore_mmsi", 0..=MAX_MMSI)?.unwrap_or_default();
        if ignored_mmsis.len() > MAX_IGNORED {
            let count = ignored_mmsis.len();
            return Err(table.error("ignore_mmsi", format!("has {count} entries; the limit is {MAX_IGNORED}")));
        }
        Ok(Self { own_mmsi, ignored_mmsis })
    }
}
