//! The manifest's `[[runway]]` tables.

use super::{Result, areas::LEVEL_RANGE_M, position::read_position};
use crate::{
    config::{ConfigError, Table},
    geo::{Geodetic, bearing_deg},
    scenery::{
        land::{Ground, MIN_DRY_STRIP_M},
        map::LocalMap,
        runway::{Runway, RunwayEnd},
    },
};
use glam::DVec2;

/// A threshold whose elevation is not given lies no lower than this, unless it is on lowland.
const MIN_DEFAULT_ELEVATION_M: f64 = 2.0;

struct Threshold {
    position: Geodetic,
    elevation_m: Option<f64>,
    /// Its place on the map and its elevation are still to be filled in.
    end: RunwayEnd,
    too_far: ConfigError,
}

/// A runway as the manifest gives it, before there is a map to put it on.
pub struct RunwayPlan {
    thresholds: [Threshold; 2],
    width_m: f32,
    is_lit: bool,
}

fn read_threshold(table: &mut Table) -> Result<Threshold> {
    let number = table.integer("number", 1..=36)?.unwrap_or(0);
    let elevation_m = table.number("elevation_m", LEVEL_RANGE_M)?;
    let approach_m = table.number("approach_lights_m", 0.0..=900.0)?.unwrap_or(0.0) as f32;
    let glide_slope_deg = table.number("papi_deg", 0.0..=10.0)?.unwrap_or(3.0) as f32;
    let displaced_m = table.number("displaced_m", 0.0..=2000.0)?.unwrap_or(0.0) as f32;
    let letter = table.choice("letter", &[("L", 'L'), ("C", 'C'), ("R", 'R')])?;
    Ok(Threshold {
        position: read_position(table)?,
        elevation_m,
        end: RunwayEnd {
            map_m: DVec2::ZERO,
            elevation_m: 0.0,
            number,
            approach_m,
            glide_slope_deg,
            displaced_m,
            letter,
        },
        too_far: table.error("lat_deg", "is far from the rest"),
    })
}

impl RunwayPlan {
    pub fn read(table: &mut Table) -> Result<Self> {
        let width_m = table.number("width_m", 15.0..=100.0)?.unwrap_or(45.0) as f32;
        let is_lit = table.flag("lit")?.unwrap_or(true);
        table.text("name")?;
        let thresholds = table.tables("end", 2, read_threshold)?;
        table.refuse_unknown_keys()?;
        let Ok(thresholds) = <[Threshold; 2]>::try_from(thresholds) else {
            return Err(table.error("end", "must be given twice, as [[runway.end]], once for each threshold"));
        };
        let length_m = thresholds[0].position.to_ecef().distance(thresholds[1].position.to_ecef());
        if !(200.0..=6000.0).contains(&length_m) {
            return Err(table.error("end", format!("gives a length of {length_m:.0} m; it must be from 200 to 6000")));
        }
        Ok(Self { thresholds, width_m, is_lit })
    }

    /// The place and the elevation of a threshold that the sea would flood, if it has one.
    pub fn sunken_threshold(&self) -> Option<Geodetic> {
        let given = self.thresholds.iter().filter_map(|end| Some(Geodetic { alt_m: end.elevation_m?, ..end.position }));
        given.filter(|position| position.alt_m < MIN_DRY_STRIP_M).min_by(|a, b| a.alt_m.total_cmp(&b.alt_m))
    }

    /// The runway lies on the land's map. Without land, it gets a map of its own round its first threshold.
    pub fn place(self, land: Option<(LocalMap, &Ground)>) -> Result<(Runway, LocalMap)> {
        let map = land.map_or(LocalMap::new(self.thresholds[0].position), |(map, _)| map);
        let [first, last] = self.thresholds.map(|threshold| {
            let map_m = map.locate(threshold.position).ok_or(threshold.too_far)?;
            let ground_m = match land.and_then(|(_, ground)| ground.point(map_m)) {
                Some(ground) if ground.is_lowland => ground.height_m,
                ground => ground.map_or(0.0, |ground| ground.height_m).max(MIN_DEFAULT_ELEVATION_M),
            };
            Ok(RunwayEnd { map_m, elevation_m: threshold.elevation_m.unwrap_or(ground_m), ..threshold.end })
        });
        let mut ends = [first?, last?];
        let along_m = ends[1].map_m - ends[0].map_m;
        for (end, along_m) in ends.iter_mut().zip([along_m, -along_m]).filter(|(end, _)| end.number == 0) {
            end.number = ((bearing_deg(along_m) / 10.0).round() as u32 + 35) % 36 + 1;
        }
        Ok((Runway { ends, width_m: self.width_m, is_lit: self.is_lit }, map))
    }
}
