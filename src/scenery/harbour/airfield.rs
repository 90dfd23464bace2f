//! The airfield on the lowland east of the beach. Runway 03 is approached over the sea.

use super::site::Site;
use crate::{
    geo::bearing_vector,
    scenery::{
        Shading, buildings,
        land::Strip,
        lights::Colour,
        mesh_builder::{MeshBuilder, rectangle},
        paint::{CONCRETE, Paint, STEEL, WHITE},
        runway::{Runway, RunwayEnd, Taxiway, add_surroundings, taxiway_light},
        seamarks,
    },
};
use glam::{DVec2, Vec3, dvec2, vec3};

const THRESHOLD_M: DVec2 = dvec2(2300.0, 2500.0);
const RUNWAY_HEADING_DEG: f64 = 30.0;
const RUNWAY_LENGTH_M: f64 = 2200.0;
const ELEVATION_M: f64 = 6.0;

/// The position that lies `along_m` down the runway from the threshold, and `left_m` to its left.
fn on_map(along_m: f64, left_m: f64) -> DVec2 {
    THRESHOLD_M + bearing_vector(RUNWAY_HEADING_DEG).rotate(dvec2(along_m, left_m))
}

/// The distance from the extended centreline. The hills are kept low along it, to clear the approach.
pub fn off_axis_m(map_m: DVec2) -> f64 {
    // The heading's sine and cosine are written out, because this runs for every sample of the terrain.
    (map_m - THRESHOLD_M).perp_dot(dvec2(0.5, 0.866_025_4)).abs()
}

fn runway() -> Runway {
    let end = |along_m: f64, number: u32, approach_m: f32| {
        RunwayEnd::new(on_map(along_m, 0.0), ELEVATION_M, number, approach_m)
    };
    Runway { ends: [end(0.0, 3, 900.0), end(RUNWAY_LENGTH_M, 21, 420.0)], width_m: 45.0, is_lit: true }
}

pub fn levelled() -> Vec<Strip> {
    vec![
        runway().strip(),
        Strip::new([on_map(0.0, -190.0), on_map(1150.0, -190.0)].map(|end| end.extend(ELEVATION_M)), 190.0, 30.0),
    ]
}

pub fn build(site: &mut Site) {
    runway().add_to(site.scenery, &site.map);
    add_surroundings(site.scenery, &[runway()], &taxiways());
    let apron = site.model(&[0.0], apron);
    let terminal = site.model(&[0.0, 0.5, 2.5], terminal);
    site.add_on_ground(apron, on_map(550.0, 0.0), RUNWAY_HEADING_DEG);
    site.add_on_ground(terminal, on_map(750.0, -320.0), RUNWAY_HEADING_DEG);
    let mast = site.model(&[0.0, 1.2], |builder| buildings::floodlight(builder, Colour::Sodium));
    for along_m in [640.0, 750.0, 860.0] {
        site.add_on_ground(mast, on_map(along_m, -292.0), 0.0);
    }
    site.add_on_ground(site.scenery.built_in_models["airliner"], on_map(700.0, -262.0), RUNWAY_HEADING_DEG + 90.0);
}

/// A quarter of a circle, anticlockwise from `from_deg` round a centre that is given along the runway and to its left.
fn bend(centre_m: DVec2, radius_m: f64, from_deg: f64) -> impl DoubleEndedIterator<Item = DVec2> {
    (0..=8).map(move |step| centre_m + radius_m * DVec2::from_angle((from_deg + 11.25 * f64::from(step)).to_radians()))
}

/// A leads from the apron to the threshold of 03, and B leaves the runway half way along.
fn taxiways() -> [Taxiway; 2] {
    let apron_m = dvec2(790.0, -150.5);
    let to_threshold: Vec<_> = [dvec2(11.5, -22.0)].into_iter().chain(bend(dvec2(51.5, -110.5), 40.0, 180.0)).collect();
    let exit = bend(dvec2(1048.5, -40.9), 40.0, 0.0).chain([dvec2(990.0, -0.9)]);
    let from_exit: Vec<_> = bend(dvec2(1048.5, -110.5), 40.0, 270.0).chain(exit).collect();
    [("A", [to_threshold, vec![apron_m]]), ("B", [vec![apron_m], from_exit])].map(|(name, line)| Taxiway {
        line_m: line.concat().into_iter().map(|at_m| on_map(at_m.x, at_m.y)).collect(),
        width_m: 23.0,
        name: name.into(),
        edge_light: Some(taxiway_light()),
    })
}

/// The origin is on the runway's centreline, abeam the middle of the parallel taxiway.
fn apron(builder: &mut MeshBuilder) {
    builder.paint(Paint { shading: Shading::Paving, ..CONCRETE });
    builder.horizontal_face(&rectangle([40.0, 440.0], [-305.0, -162.0]), 0.0);
}

fn terminal(builder: &mut MeshBuilder) {
    buildings::house(builder, vec3(128.0, 28.8, 9.0), Paint::matt(0xd4d8dc), None);
    builder.at(vec3(190.0, -10.0, 0.0), 0.0, |builder| buildings::shed(builder, vec3(70.0, 48.0, 14.0), 0xb0b6ba));
    builder.at(vec3(-100.0, 0.0, 0.0), 0.0, |builder| {
        let up = |z_m: f32| z_m * Vec3::Z;
        builder.paint(WHITE).cylinder(up(0.0), up(22.0), [3.2, 2.6]).cylinder(up(22.0), up(24.0), [2.6, 4.6]);
        builder.cylinder(up(27.0), up(27.8), [5.8; 2]);
        builder.glass().lathe(up(24.0), up(27.0), &[(0.0, 4.6), (1.0, 5.4)]).paint(STEEL).spar(up(24.0), up(29.0), 0.5);
        seamarks::literal_lights("Al.Fl.WG.5s", up(29.5), 12.0).into_iter().for_each(|light| builder.light(light));
    });
}
