//! The shape of the land: a hilly island with a bay, a beach and a lowland, and a skerry off it.

use super::{airfield, town_extent};
use crate::{
    random::{fractal_noise, noise},
    scenery::land::{Cover, GroundPoint, Relief},
};
use glam::{DVec2, dvec2};

pub const ISLAND_M: DVec2 = dvec2(-1150.0, 1050.0);
pub const SHOAL_M: DVec2 = dvec2(520.0, 1150.0);
const OPEN_SEA_DEPTH_M: f64 = 28.0;
const BEACH_SLOPE: f64 = 1.0 / 40.0;

/// The south shore, from west to east.
const SHORE_M: [DVec2; 15] = [
    dvec2(-10_500.0, 6500.0),
    dvec2(-6500.0, 2900.0),
    dvec2(-4300.0, 1450.0),
    dvec2(-3100.0, 2150.0),
    dvec2(-2000.0, 2380.0),
    dvec2(-1480.0, 2680.0),
    dvec2(-330.0, 2680.0),
    dvec2(-120.0, 2400.0),
    dvec2(200.0, 2520.0),
    dvec2(800.0, 2600.0),
    dvec2(1450.0, 2450.0),
    dvec2(2250.0, 2080.0),
    dvec2(3500.0, 2400.0),
    dvec2(6000.0, 3100.0),
    dvec2(10_500.0, 7000.0),
];

/// Goes smoothly from 0 at `from` to 1 at `to`, which may be the lower of the two.
pub fn smoothstep(from: f64, to: f64, value: f64) -> f64 {
    let share = ((value - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// Is 1 along the beach, and falls to 0 beyond its ends.
fn beach_weight(east_m: f64) -> f64 {
    smoothstep(-80.0, 200.0, east_m) * smoothstep(1750.0, 1400.0, east_m)
}

/// Is 1 in the port, where the shore is built and the bed is dredged, and 0 away from it.
fn port_weight(map_m: DVec2) -> f64 {
    smoothstep(-2100.0, -1600.0, map_m.x) * smoothstep(-150.0, -330.0, map_m.x) * smoothstep(6000.0, 4000.0, map_m.y)
}

/// Roughly how far it is to the sea; negative at sea.
pub fn inland_m(map_m: DVec2) -> f64 {
    let next = SHORE_M.partition_point(|point| point.x < map_m.x).clamp(1, SHORE_M.len() - 1);
    let west = SHORE_M[next - 1];
    let east = SHORE_M[next];
    let from_south_m = map_m.y - west.y - (east.y - west.y) * smoothstep(west.x, east.x, map_m.x);
    let from_north_m = 0.8 * (12_000.0 - map_m.x * map_m.x / 14_000.0 - map_m.y);
    let sheltered = smoothstep(-2600.0, -1900.0, map_m.x)
        * smoothstep(3000.0, 1700.0, map_m.x)
        * smoothstep(7000.0, 4000.0, map_m.y);
    // Far out at sea nothing depends on the detail.
    if from_south_m.min(from_north_m) < -1800.0 {
        return from_south_m.min(from_north_m);
    }
    let indentation_m =
        if sheltered < 1.0 { 300.0 * (1.0 - sheltered) * fractal_noise(1, map_m / 1300.0, 5) } else { 0.0 };
    let built = port_weight(map_m).max(beach_weight(map_m.x));
    from_south_m.min(from_north_m) + indentation_m + 22.0 * (1.0 - built) * fractal_noise(2, map_m / 110.0, 2)
}

pub struct HarbourRelief;

impl Relief for HarbourRelief {
    fn point(&self, map_m: DVec2) -> Option<GroundPoint> {
        let inland_m = inland_m(map_m);
        let beach = beach_weight(map_m.x) * smoothstep(6000.0, 4000.0, map_m.y);
        let mainland_m = if inland_m > 0.0 { land_m(map_m, inland_m, beach) } else { bed_m(map_m, -inland_m, beach) };
        let skerries_m = skerry_m(map_m, ISLAND_M, 130.0, 15.0).max(skerry_m(map_m, SHOAL_M, 40.0, 0.0) - 2.5);
        Some(GroundPoint::at(mainland_m.max(skerries_m)))
    }

    fn cover(&self, map_m: DVec2, &GroundPoint { height_m, .. }: &GroundPoint) -> Cover {
        let built_up = town_extent::density(map_m);
        let sand_up_to_m = 0.8 + 2.4 * beach_weight(map_m.x);
        let wooded = 0.42 + 0.55 * fractal_noise(3, map_m / 900.0, 3) + 0.3 * smoothstep(20.0, 120.0, height_m)
            - 0.7 * smoothstep(230.0, 340.0, height_m);
        let skerry = smoothstep(400.0, 300.0, map_m.distance(ISLAND_M));
        Cover {
            forest: wooded
                * smoothstep(4.0, 12.0, height_m)
                * smoothstep(0.25, 0.0, built_up)
                * smoothstep(250.0, 700.0, airfield::off_axis_m(map_m))
                * (1.0 - skerry),
            // On a slope, sand is drawn as bare rock.
            sand: smoothstep(sand_up_to_m + 1.2, sand_up_to_m, height_m)
                .max(0.3 * skerry * smoothstep(11.0, 6.0, height_m)),
            paving: 0.75 * smoothstep(0.3, 1.0, built_up),
            lawn: smoothstep(0.0, 0.2, built_up)
                .max(skerry)
                .max(smoothstep(9.0, 4.0, height_m))
                .max(smoothstep(130.0, 220.0, height_m)),
        }
    }
}

fn land_m(map_m: DVec2, inland_m: f64, beach: f64) -> f64 {
    let lowland = smoothstep(1900.0, 400.0, airfield::off_axis_m(map_m));
    let near_town = smoothstep(2300.0, 900.0, map_m.distance(town_extent::CENTRE_M));
    let ridges = 1.0 - (fractal_noise(4, map_m / 3400.0, 3).powi(2) + 0.02).sqrt();
    let hills_m = 330.0
        * smoothstep(-300.0, 3000.0, inland_m)
        * (0.15 + ridges * ridges)
        * (1.0 - 0.96 * lowland)
        * (1.0 - 0.45 * near_town);
    let knolls_m = (0.11 * hills_m + 1.0) * fractal_noise(5, map_m / 520.0, 4) * (1.0 - 0.8 * near_town);
    let rugged = (1.0 - near_town) * (1.0 - lowland);
    let cliff_m =
        (2.6 + rugged * (18.0 + 16.0 * noise(6, map_m / 700.0))) * smoothstep(0.0, 1.0, (inland_m / 45.0).sqrt());
    let beach_m =
        (inland_m * BEACH_SLOPE).min(2.2) + smoothstep(70.0, 130.0, inland_m) * (2.5 + 1.5 * noise(7, map_m / 45.0));
    cliff_m + (beach_m - cliff_m) * beach + (hills_m + knolls_m).max(0.0) * smoothstep(60.0, 600.0, inland_m)
}

fn bed_m(map_m: DVec2, offshore_m: f64, beach: f64) -> f64 {
    let slope = 0.09 + (BEACH_SLOPE - 0.09) * smoothstep(0.0, 0.6, beach);
    let natural_m = (offshore_m * slope).min(OPEN_SEA_DEPTH_M);
    let dredged_m = (0.6 * offshore_m).min(13.0).max(natural_m - 15.0 * smoothstep(1200.0, 800.0, offshore_m));
    -(natural_m + (dredged_m - natural_m) * port_weight(map_m))
}

fn skerry_m(map_m: DVec2, centre_m: DVec2, radius_m: f64, height_m: f64) -> f64 {
    let distance_m = ((map_m - centre_m) * dvec2(0.8, 1.15)).length();
    if distance_m > radius_m + 300.0 {
        return -OPEN_SEA_DEPTH_M;
    }
    let inland_m = radius_m * (1.0 + 0.25 * fractal_noise(8, map_m / 120.0, 3)) - distance_m;
    let crags_m = 2.2 * fractal_noise(9, map_m / 26.0, 2) * smoothstep(90.0, 30.0, inland_m.abs());
    (0.2 * inland_m.min(0.0)
        + height_m * (0.5 * smoothstep(-6.0, 24.0, inland_m) + 0.75 * smoothstep(0.0, 130.0, inland_m))
        + crags_m)
        .max(-OPEN_SEA_DEPTH_M)
}
