//! Likely heights for buildings whose source gives none.

use crate::{
    import::{
        features::{Building, BuildingUse, Height},
        geometry::{Segments, area_m2, middle_m},
    },
    random::Rng,
    scenery::buildings::STOREY_M,
};

/// A building takes after the nearest one of known height, if that is within this distance.
const NEIGHBOURHOOD_M: f64 = 220.0;
/// It is the tall ones whose height gets mapped, so their neighbours are taken to be lower by these shares.
const NEIGHBOUR_SHARES: [f32; 2] = [0.4, 0.85];
const MAX_LIKE_NEIGHBOUR_M: f64 = 45.0;

pub struct KnownHeights(Segments<f64>);

impl KnownHeights {
    pub fn new(buildings: &[Building]) -> Self {
        let known = buildings.iter().filter_map(|building| match (building.used_as, building.height) {
            (BuildingUse::Unknown, Some(Height::AboveGround(height_m))) => {
                Some((middle_m(&building.footprint[0]), height_m))
            }
            _ => None,
        });
        Self(Segments::of_points(known))
    }

    /// The height of its eaves above the ground.
    pub fn likely_m(&self, building: &Building, rng: &mut Rng) -> f64 {
        let area_m2 = area_m2(&building.footprint[0]);
        let width_m = area_m2.sqrt();
        let storeys =
            |rng: &mut Rng, fewest: f32, most: f32| f64::from(STOREY_M * rng.between(fewest, most + 1.0).floor() + 0.8);
        match building.used_as {
            BuildingUse::Shed => 3.2,
            BuildingUse::House => storeys(rng, 1.6, 2.0),
            BuildingUse::Industrial => (5.0 + 0.08 * width_m).min(16.0),
            BuildingUse::Church => (0.62 * width_m).clamp(7.0, 26.0),
            BuildingUse::Tank => (0.7 * width_m).clamp(3.0, 15.0),
            BuildingUse::Prominent if area_m2 < 6000.0 => storeys(rng, 8.0, 20.0),
            // What a chart shows of a port's large buildings is mostly sheds.
            _ if building.is_from_chart && area_m2 > 2500.0 => f64::from(rng.between(9.0, 15.0)),
            _ => {
                let by_size_m = match area_m2 {
                    ..35.0 => storeys(rng, 1.0, 1.0),
                    ..150.0 => storeys(rng, 1.3, 2.5),
                    ..500.0 if building.is_from_chart => storeys(rng, 1.0, 2.0),
                    ..4000.0 => storeys(rng, 2.6, 5.0),
                    _ => storeys(rng, 3.0, 4.0),
                };
                let neighbour_m = self.0.near(middle_m(&building.footprint[0]), NEIGHBOURHOOD_M).unwrap_or(0.0);
                let like_neighbour_m = neighbour_m * f64::from(rng.between(NEIGHBOUR_SHARES[0], NEIGHBOUR_SHARES[1]));
                by_size_m.max(like_neighbour_m.min(MAX_LIKE_NEIGHBOUR_M).min(1.5 * width_m))
            }
        }
    }
}
