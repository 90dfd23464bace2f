//! Tells the report what the sources gave, and what kinds of thing they did not.

use super::{features::Features, ground::GroundModel, report::Report, style::Style};

pub fn take_stock(features: &Features, ground: &GroundModel, style: Style, report: &mut Report) {
    if ground.finest_step_m().is_none() {
        report.guessed.note("the heights of the land, since there is no elevation grid");
    }
    if features.charted.is_empty() && !features.coverages.is_empty() {
        report.guessed.note("the depths that no grid gives, since there is no chart");
    }
    if !features.buildings.is_empty() {
        report.guessed.note(format!("the look of the buildings, by the latitude: {}", style.description()));
    }
    let counts = [
        ("kilometres of coastline", (ground.coast.length_m / 1e3).round() as usize),
        ("buildings and tanks", features.buildings.len()),
        ("landmarks, cranes, piles and single trees", features.landmarks.len()),
        ("piers, pontoons, quays and breakwaters", features.works.len()),
        ("spans of bridges", features.bridges.len()),
        ("roads, railways and taxiways", features.roads.len()),
        ("areas of land cover", features.land_covers.len()),
        ("areas of inland water", features.lakes.len()),
        ("leading lines", features.leading_lines.len()),
        ("runways", features.runways.len()),
    ];
    counts.into_iter().for_each(|(what, count)| report.used.add(what, count));
    let walls_km = (ground.coast.guessed_walls_m / 1e3).round() as usize;
    report.guessed.add("kilometres of mapped coast taken as quays, for the streets beside them", walls_km);
}
