//! The built-in harbour. Positions are metres east and north of its origin, which lies in open water to the south.

mod airfield;
mod approaches;
mod coast;
mod port;
mod site;
mod town;
mod town_extent;
mod woods;

use super::{
    Land, Scenery,
    land::{Ground, Square, TilingPlan},
    map::LocalMap,
};
use crate::geo::Geodetic;
use glam::dvec2;
use site::Site;

pub fn build(scenery: &mut Scenery, origin: Geodetic) {
    let map = LocalMap::new(origin);
    let ground = Ground {
        relief: Box::new(coast::HarbourRelief),
        areas: Vec::new(),
        levelled: airfield::levelled(),
        walls: port::walls(),
    };
    let plan = TilingPlan {
        root: Square::root(dvec2(0.0, 5500.0), 20_480.0),
        finest_cell_m: 3.0,
        max_tiles: 700,
        focus_m: Some(dvec2(-200.0, 2000.0)),
        imagery: None,
    };
    scenery.land = Some(Land::new(map, ground, plan, &mut scenery.geometry));
    let mut site = Site { scenery, map };
    port::build(&mut site);
    town::build(&mut site);
    airfield::build(&mut site);
    woods::build(&mut site);
    approaches::build(&mut site);
}

#[cfg(test)]
mod tests {
    use super::{approaches::CHANNEL_DEG, *};
    use crate::{config::Config, geo::bearing_vector};

    #[test]
    #[ignore = "needs reference data"]
    fn the_channel_and_the_recorded_voyage_lie_in_deep_water() {
        let scenery = Scenery::load(&Config::with(&[]).scenery).unwrap();
        let land = scenery.land.as_ref().unwrap();
        for distance_m in (-1000..2750).step_by(10) {
            assert!(
                land.ground.height_m(bearing_vector(CHANNEL_DEG) * f64::from(distance_m)).unwrap() < -11.0,
                "{distance_m}"
            );
        }
        let truth = crate::reference_data::json_lines("cigi/voyage_truth.jsonl");
        let places: Vec<_> = truth
            .iter()
            .flat_map(|second| second["targets"].as_array().unwrap().iter().chain([&second["ownship"]]))
            .collect();
        assert!(places.len() > 50);
        for place in places {
            let [lat_deg, lon_deg] = ["lat", "lon"].map(|key| place[key].as_f64().unwrap());
            assert!(scenery.ground_m(Geodetic { lat_deg, lon_deg, alt_m: 0.0 }).unwrap() < -15.0, "{place}");
        }
    }
}
