//! Makes the sources' runways into those of the manifest.

use super::{
    features::{self, Features},
    ground::GroundModel,
    report::Report,
};
use crate::{
    geo::bearing_deg,
    scenery::{
        folder::MAX_RUNWAYS,
        land::Strip,
        runway::{Runway, RunwayEnd},
    },
};
use glam::DVec2;

/// The manifest takes thresholds this far apart.
const LENGTH_RANGE_M: std::ops::Range<f64> = 201.0..5990.0;
/// A lit runway that is this long is given approach lights of that length.
const APPROACH_LIGHTS_M: [(f64, f32); 2] = [(2400.0, 900.0), (1500.0, 420.0)];
/// A mapped runway whose middle is this near a listed one is the same.
const SAME_RUNWAY_M: f64 = 80.0;

fn thresholds_m(runway: &features::Runway) -> [DVec2; 2] {
    let [first, last] = &runway.ends;
    let along = (last.at_m - first.at_m).normalize_or_zero();
    [first.at_m + along * first.displaced_m.clamp(0.0, 2000.0), last.at_m - along * last.displaced_m.clamp(0.0, 2000.0)]
}

/// Puts the listed runways in the place of the mapped ones that they match, and takes their ends as known heights.
pub fn merge(listed: Vec<features::Runway>, features: &mut Features, report: &mut Report) {
    let is_listed = |mapped: &features::Runway| {
        let middle_m = mapped.ends[0].at_m.midpoint(mapped.ends[1].at_m);
        let axis =
            |runway: &features::Runway| Strip::new(runway.ends.each_ref().map(|end| end.at_m.extend(0.0)), 0.0, 0.0);
        listed.iter().any(|runway| axis(runway).nearest(middle_m).0 < SAME_RUNWAY_M)
    };
    features.runways.retain(|mapped| !is_listed(mapped));
    features.runways.splice(..0, listed);
    let count = features.runways.len();
    features.runways.retain(|runway| {
        let [first_m, last_m] = thresholds_m(runway);
        LENGTH_RANGE_M
            .contains(&(last_m - first_m).dot((runway.ends[1].at_m - runway.ends[0].at_m).normalize_or_zero()))
    });
    report.left_out.add("runways shorter than 200 m or longer than 6,000 m", count - features.runways.len());
    report.left_out.add("runways past the manifest's limit", features.runways.len().saturating_sub(MAX_RUNWAYS));
    features.runways.truncate(MAX_RUNWAYS);
    let ends = features.runways.iter().flat_map(|runway| &runway.ends);
    features.spot_heights.extend(ends.filter_map(|end| Some(end.at_m.extend(end.elevation_m?))));
}

pub fn finish(source: &features::Runway, ground: &GroundModel, report: &mut Report) -> Runway {
    let thresholds_m = thresholds_m(source);
    let length_m = source.ends[0].at_m.distance(source.ends[1].at_m);
    let approach_m = APPROACH_LIGHTS_M
        .iter()
        .find(|(least_m, _)| source.is_lit && length_m >= *least_m)
        .map_or(0.0, |lights| lights.1);
    let ends = [0, 1].map(|index| {
        let [end, other] = [&source.ends[index], &source.ends[1 - index]];
        report.guessed.add("elevations of runways' ends", usize::from(end.elevation_m.is_none()));
        let elevation_m =
            end.elevation_m.or(other.elevation_m).unwrap_or_else(|| ground.footing_m(thresholds_m[index]));
        let digits = end.designator.trim_end_matches(char::is_alphabetic);
        let of_bearing = ((bearing_deg(other.at_m - end.at_m) / 10.0).round() as u32 + 35) % 36 + 1;
        let number = digits.parse().ok().filter(|number| (1..=36).contains(number)).unwrap_or(of_bearing);
        RunwayEnd {
            glide_slope_deg: if source.is_lit { 3.0 } else { 0.0 },
            displaced_m: thresholds_m[index].distance(end.at_m).round() as f32,
            letter: end.designator[digits.len()..]
                .chars()
                .next()
                .filter(|letter| "LCR".contains(*letter) && !digits.is_empty()),
            ..RunwayEnd::new(thresholds_m[index], (100.0 * elevation_m).round() / 100.0, number, approach_m)
        }
    });
    report.guessed.add("runways' approach lights and PAPIs", usize::from(source.is_lit));
    Runway { ends, width_m: source.width_m.round().clamp(15.0, 100.0) as f32, is_lit: source.is_lit }
}
