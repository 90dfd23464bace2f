//! The manifest's `[baked]` table, which names the file that `offing import` made.

use super::{MAX_RUNWAYS, Result, runways::RunwayPlan};
use crate::{
    config::{ConfigError, Table},
    scenery::{
        Land, Scenery,
        baked::{Archive, Baked, Levelling},
        map::LocalMap,
        runway::Runway,
    },
};
use std::path::Path;

/// Gives the scenery its baked land, and returns the runways that the land is levelled for.
pub fn read(
    root: &mut Table,
    folder: &Path,
    memory_mib: u32,
    scenery: &mut Scenery,
) -> Result<Vec<(Runway, LocalMap)>> {
    if let Some(key) = ["elevation", "ground_image", "water", "dry"].into_iter().find(|key| root.has(key)) {
        return Err(
            root.error(key, "cannot go with [baked], which holds all the land; give the files to `offing import`")
        );
    }
    let path = root.table("baked", |table| {
        let path = table.path("file", folder)?;
        table.required("file", path)
    })?;
    let open = |levelling: Levelling| {
        let archive = Archive::open(&path).map_err(|cause| ConfigError::new(path.display(), cause))?;
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Land::of_baked(Baked::new(archive, name, levelling, (memory_mib as usize) << 20)))
    };
    let plans = root.tables("runway", MAX_RUNWAYS, RunwayPlan::read)?;
    // A threshold with no elevation takes that of the ground as it is before any levelling.
    let mut land = open(Levelling::default())?;
    let runways =
        plans.into_iter().map(|plan| plan.place(Some((land.map, &land.ground)))).collect::<Result<Vec<_>>>()?;
    if !runways.is_empty() {
        land = open(Levelling(runways.iter().map(|(runway, _)| runway.paving()).collect()))?;
    }
    scenery.land = Some(land);
    Ok(runways)
}
