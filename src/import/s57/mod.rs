//! IHO S-57 electronic charts: their files and updates, and what their features mean for a scenery.

mod catalogue;
mod cell;
mod chart;
mod dataset;
mod datums;
mod iso8211;
mod marks;
mod structures;
#[cfg(test)]
pub mod test_chart;
#[cfg(test)]
mod tests;
mod water;

pub use cell::Cell;
pub use chart::add_charts;
pub use dataset::{Identity, identify};
pub use iso8211::is_iso8211;

use super::report::Report;
use crate::config::ConfigError;
use dataset::Dataset;
use std::collections::BTreeMap;

/// A base cell or an update.
pub struct ChartFile {
    /// What an error calls it.
    pub origin: String,
    pub identity: Identity,
    pub bytes: Vec<u8>,
}

/// Whether a name is that of a cell or an update: up to eight letters and digits, and an extension of three digits.
pub fn is_named_as_cell(name: &str) -> bool {
    name.split_once('.').is_some_and(|(stem, extension)| {
        (3..=8).contains(&stem.len())
            && stem.bytes().all(|letter| letter.is_ascii_alphanumeric() || letter == b'_')
            && extension.len() == 3
            && extension.bytes().all(|digit| digit.is_ascii_digit())
    })
}

/// Applies the updates of the latest edition in order. It gives `None` for a cell that an update has cancelled.
fn read_cell(mut files: Vec<ChartFile>, report: &mut Report) -> Result<Option<Cell>, ConfigError> {
    files.sort_by_key(|file| (file.identity.update, file.identity.is_update));
    let bases = files.iter().filter(|file| !file.identity.is_update);
    let Some(base) = bases.max_by_key(|file| (file.identity.edition, file.identity.update)) else {
        let message = format!("is an update, and its base cell {}.000 is not among the files", files[0].identity.cell);
        return Err(ConfigError::new(&files[0].origin, message));
    };
    let mut dataset = Dataset::default();
    dataset.apply(&base.bytes).map_err(|cause| ConfigError::new(&base.origin, cause))?;
    for file in &files {
        let Identity { cell, is_update, edition, update, .. } = &file.identity;
        let next = dataset.identity.update.saturating_add(1);
        if *is_update && *edition == 0 && *update == next {
            report.left_out.note(format!("{cell}: its update {update} cancels it"));
            return Ok(None);
        } else if *edition != base.identity.edition {
            report
                .left_out
                .note(format!("{cell}.{update:03}: it is of edition {edition}, not {}", base.identity.edition));
        } else if *update > next {
            return Err(ConfigError::new(
                &file.origin,
                format!("is update {update}, and update {next} is not among the files"),
            ));
        } else if *update == next {
            dataset.apply(&file.bytes).map_err(|cause| ConfigError::new(&file.origin, cause))?;
        }
    }
    Cell::new(&dataset).map(Some).map_err(|cause| ConfigError::new(&base.origin, cause))
}

/// The cells come from the smallest scale to the largest.
pub fn read_cells(files: Vec<ChartFile>, report: &mut Report) -> Result<Vec<Cell>, ConfigError> {
    let mut by_cell = BTreeMap::<String, Vec<ChartFile>>::new();
    for file in files {
        by_cell.entry(file.identity.cell.clone()).or_default().push(file);
    }
    let mut cells = Vec::new();
    for files in by_cell.into_values() {
        cells.extend(read_cell(files, report)?);
    }
    cells.sort_by_key(|cell| std::cmp::Reverse(cell.parameters.scale));
    Ok(cells)
}
