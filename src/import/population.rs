//! Gathers the buildings into the few towns whose lights make the night sky glow.

use super::{
    features::Building,
    geometry::{area_m2, middle_m},
};
use crate::{air::MAX_GLOWS, scenery::Town};
use glam::DVec2;

/// With several storeys, a town has about this much footprint for each person.
const FOOTPRINT_M2_PER_PERSON: f64 = 30.0;
const MIN_POPULATION: f64 = 300.0;
const ROUNDS: usize = 12;

#[derive(Clone, Copy)]
pub struct Settlement {
    pub at_m: DVec2,
    pub radius_m: f64,
    pub population: f64,
}

/// Lloyd's method, from seeds that are each the furthest from the earlier ones.
pub fn settlements(buildings: &[Building]) -> Vec<Settlement> {
    let home = |building: &Building| {
        (middle_m(&building.footprint[0]), area_m2(&building.footprint[0]).abs() / FOOTPRINT_M2_PER_PERSON)
    };
    let homes: Vec<(DVec2, f64)> = buildings.iter().map(home).collect();
    let nearest = |centres_m: &[DVec2], at_m: DVec2| {
        let distances_m2 = centres_m.iter().map(|centre_m| centre_m.distance_squared(at_m)).enumerate();
        distances_m2.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    };
    let mut centres_m = Vec::new();
    for _ in 0..MAX_GLOWS {
        let remoteness = |&(at_m, _): &(DVec2, f64)| nearest(&centres_m, at_m).1;
        let furthest = homes.iter().max_by(|a, b| remoteness(a).total_cmp(&remoteness(b)));
        centres_m.extend(furthest.map(|home| home.0));
    }
    let mut settlements = Vec::new();
    for _ in 0..ROUNDS {
        let mut sums = [(DVec2::ZERO, 0.0, 0.0); MAX_GLOWS];
        for &(at_m, people) in &homes {
            let (index, distance_m2) = nearest(&centres_m, at_m);
            let sum = &mut sums[index];
            *sum = (sum.0 + people * at_m, sum.1 + people * distance_m2, sum.2 + people);
        }
        let settlement = |(moment_m, spread_m2, population): (DVec2, f64, f64)| Settlement {
            at_m: moment_m / population,
            radius_m: (spread_m2 / population).sqrt().clamp(*Town::RADIUS_M.start(), *Town::RADIUS_M.end()),
            population: population.min(Town::MAX_POPULATION),
        };
        settlements = sums.into_iter().filter(|sum| sum.2 > 0.0).map(settlement).collect();
        centres_m = settlements.iter().map(|settlement| settlement.at_m).collect();
    }
    settlements.retain(|settlement| settlement.population > MIN_POPULATION);
    settlements
}
