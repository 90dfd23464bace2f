//! The port: its breakwaters and quays, what stands on them, and the ships at their berths.

use super::site::Site;
use crate::{
    geo::bearing_deg,
    random::{Rng, noise},
    scenery::{
        Place, buildings,
        craft::container_stack,
        crane::{RAIL_OFFSET_M, crane},
        land::Strip,
        lights::{Colour, NavStatus},
        mesh_builder::{MeshBuilder, rectangle},
        paint::{CONCRETE, GREEN, Paint, RED},
        patterns::PANELS_BITMAP,
        quay, seamarks,
    },
};
use glam::{DVec2, Vec2, Vec3, dvec2, vec2, vec3};
use std::f32::consts::FRAC_PI_2;

const QUAY_HEIGHT_M: f64 = 3.2;
const MOLE_HEIGHT_M: f64 = 4.5;
const CRANES_NORTH_M: f64 = 2618.0;
const SEGMENT_ERRORS_M: [f32; 3] = [0.0, 0.4, 1.5];
const RAIL: Paint = Paint { colour: [62, 56, 52, 255], ..quay::YELLOW_LINE };
/// Each quay is a centreline and a half width.
const QUAYS: [([DVec2; 2], f64); 3] = [
    ([dvec2(-1560.0, 2690.0), dvec2(-280.0, 2690.0)], 90.0),
    ([dvec2(-560.0, 2600.0), dvec2(-560.0, 2390.0)], 22.0),
    ([dvec2(-1400.0, 2600.0), dvec2(-1400.0, 2360.0)], 9.0),
];
const MOLES: [[DVec2; 2]; 3] = [
    [dvec2(-1920.0, 2440.0), dvec2(-1650.0, 1900.0)],
    [dvec2(-1650.0, 1900.0), dvec2(-890.0, 1780.0)],
    [dvec2(-170.0, 2480.0), dvec2(-610.0, 1880.0)],
];

pub fn walls() -> Vec<Strip> {
    let quays =
        QUAYS.map(|(ends, half_width_m)| Strip::new(ends.map(|end| end.extend(QUAY_HEIGHT_M)), half_width_m, 0.0));
    let moles = MOLES.map(|ends| Strip::new(ends.map(|end| end.extend(MOLE_HEIGHT_M)), 9.0, 9.0));
    [quays, moles].concat()
}

pub fn build(site: &mut Site) {
    container_terminal(site);
    berths(site);
    // The quays come after all that shades them.
    let mut quays = Vec::new();
    for (ends, half_width_m) in QUAYS {
        for (place, half_length_m, _) in segments_of(site, ends) {
            let half_size_m = vec2(half_length_m, half_width_m as f32);
            quays.push((place, half_size_m, ends == QUAYS[0].0, site.triangles_round(&place, half_size_m.length())));
        }
    }
    let models = site.scenery.add_models_in_parallel(&quays, |(_, half_size_m, has_rails, neighbours), geometry| {
        MeshBuilder::model(geometry, &SEGMENT_ERRORS_M, |builder| quay(builder, *half_size_m, *has_rails, neighbours))
    });
    for (model, (place, ..)) in models.into_iter().zip(quays) {
        site.scenery.add_static(model, place);
    }
    let moles = MOLES.map(|ends| segments_of(site, ends)).concat();
    let models = site.scenery.add_models_in_parallel(&moles, |&(_, half_length_m, middle_m), geometry| {
        MeshBuilder::model(geometry, &SEGMENT_ERRORS_M, |builder| mole(builder, half_length_m, middle_m))
    });
    for (model, (place, ..)) in models.into_iter().zip(moles) {
        site.scenery.add_static(model, place);
    }
    for (head_m, paint, character) in [(MOLES[1][1], RED, "Iso.R.4s"), (MOLES[2][1], GREEN, "Iso.G.4s")] {
        let beacon = site.model(&[0.0, 0.4], |builder| {
            seamarks::beacon(builder, paint);
            seamarks::literal_lights(character, 9.2 * Vec3::Z, 6.0).into_iter().for_each(|light| builder.light(light));
        });
        site.add_on_ground(beacon, head_m, 0.0);
    }
}

/// Cuts a line into segments, so that each has its own level of detail. It gives each one's place, with x along it,
/// its half length, and its middle on the map.
fn segments_of(site: &Site, [start_m, end_m]: [DVec2; 2]) -> Vec<(Place, f32, DVec2)> {
    let segments = (start_m.distance(end_m) / 160.0).ceil();
    let half_length_m = (0.5 * start_m.distance(end_m) / segments) as f32;
    let middles_m = (0..segments as u32).map(|index| start_m.lerp(end_m, (f64::from(index) + 0.5) / segments));
    middles_m
        .map(|middle_m| (site.map.place(middle_m, 0.0, bearing_deg(end_m - start_m)), half_length_m, middle_m))
        .collect()
}

/// The container quay has rails for its cranes, and water only to its right.
fn quay(builder: &mut MeshBuilder, half_size_m: Vec2, has_rails: bool, neighbours: &[[Vec3; 3]]) {
    const DEPTH_M: f32 = 14.0;
    // Segments overlap a little, since each is level on a round Earth.
    let half_length_m = half_size_m.x + 0.02;
    let plan = rectangle([-half_length_m, half_length_m], [-half_size_m.y, half_size_m.y]);
    let top_m = QUAY_HEIGHT_M as f32;
    builder.paint(quay::DECK).horizontal_face(&plan, top_m);
    for side in 0..4 {
        let length_m = plan[side].distance(plan[(side + 1) % 4]);
        builder.at(plan[side].extend(top_m), 90.0 * side as f32, |builder| {
            quay::wall(builder, length_m, top_m + DEPTH_M);
            if side == 0 || (side == 2 && !has_rails) {
                quay::fittings(builder, length_m, true);
            }
        });
    }
    if !builder.shows(0.3) {
        return;
    }
    if has_rails {
        let rails = [-RAIL_OFFSET_M, RAIL_OFFSET_M].map(|offset_m| (RAIL, offset_m, 0.5));
        let lanes = [-11.0, 0.0, 11.0].map(|offset_m| (quay::YELLOW_LINE, offset_m, 0.2));
        for (paint, offset_m, width_m) in rails.into_iter().chain(lanes) {
            let y_m = (CRANES_NORTH_M - QUAYS[0].0[0].y) as f32 + offset_m;
            let line = rectangle([-half_length_m, half_length_m], [y_m - 0.5 * width_m, y_m + 0.5 * width_m]);
            builder.paint(paint).horizontal_face(&line, top_m + 0.02);
        }
    }
    builder.bake_shade(0.7, None, neighbours);
}

/// A mound of rocks with a walkway on top. It closes at both ends, inside its neighbours.
fn mole(builder: &mut MeshBuilder, half_length_m: f32, middle_m: DVec2) {
    let rock_m = if builder.shows(0.3) { 2.2 } else { 4.0 * builder.lod_error_m.powi(3).max(1.0) };
    let steps = (2.0 * half_length_m / rock_m).ceil() as i32;
    let bands = (9.0 / rock_m).ceil() as i32;
    let point = |step: i32, down: f32| {
        let beyond = (step - step.clamp(0, steps)) as f32 / 3.0;
        let out = Vec2::from_angle(FRAC_PI_2 * (1.0 - beyond)) * (3.0 + 9.0 * down);
        let smooth = vec3(
            half_length_m * (2.0 * step.clamp(0, steps) as f32 / steps as f32 - 1.0) + out.x,
            out.y,
            4.2 - 5.2 * down,
        );
        smooth + 1.1 * noise(10, middle_m + smooth.truncate().as_dvec2() / 1.37) as f32 * Vec3::Z
    };
    for turn_deg in [0.0, 180.0] {
        builder.at(Vec3::ZERO, turn_deg, |builder| {
            for (step, band) in (-3..steps + 3).flat_map(|step| (0..=bands).map(move |band| (step, band))) {
                let [upper, lower] =
                    [band, band + 1].map(|edge| if edge > bands { 3.5 } else { edge as f32 / bands as f32 });
                let shade = (0.85 + 0.25 * noise(11, dvec2(0.61 * f64::from(step), 0.73 * f64::from(band))) as f32)
                    * (1.0 - 0.45 * upper);
                let [a, b, c, d] =
                    [point(step + 1, lower), point(step, lower), point(step, upper), point(step + 1, upper)];
                builder.paint(Paint::matt(0x8a857c).shaded(shade)).face(&[a, b, c]).face(&[a, c, d]);
            }
        });
    }
    builder.paint(CONCRETE.patterned(PANELS_BITMAP, [48.0; 2])).block(
        [-half_length_m - 3.2, half_length_m + 3.2],
        [-3.2, 3.2],
        [2.0, MOLE_HEIGHT_M as f32 + middle_m.x as f32 * 1e-5],
    );
}

fn container_terminal(site: &mut Site) {
    let [working, stowed] = [0.0, 78.0].map(|boom_deg| {
        site.model(&[0.0, 0.3, 0.5, 2.2], |builder| {
            crane(builder, boom_deg);
            if builder.lod_error_m == 0.0 {
                builder.bake_shade(0.6, Some(0.0), &[]);
            }
        })
    });
    for (model, east_m) in [
        (stowed, -1310.0),
        (working, -1215.0),
        (working, -1160.0),
        (stowed, -960.0),
        (stowed, -900.0),
        (working, -800.0),
    ] {
        site.add_on_ground(model, dvec2(east_m, CRANES_NORTH_M), 180.0);
    }
    for block in 0..7 {
        site.draw_at(dvec2(-1380.0 + 100.0 * f64::from(block), 2665.0), &[0.0], |builder| {
            let mut rng = Rng::new(block as u64);
            for (bay, lane) in (0..6).flat_map(|bay| (0..3).map(move |lane| (bay as f32, lane as f32))) {
                if rng.chance(0.75) {
                    let corner = vec3(13.0 * bay, 32.0 * lane, QUAY_HEIGHT_M as f32);
                    let tiers = rng.pick(&[1, 2, 3, 3, 4, 5]);
                    builder.standing_on(corner.z, |builder| container_stack(builder, corner, 6, tiers, &mut rng));
                }
            }
        });
    }
    let [sodium, white] = [Colour::Sodium, Colour::ColdWhite]
        .map(|colour| site.model(&[0.0, 1.2], |builder| buildings::floodlight(builder, colour)));
    for (index, north_m) in (0..12).flat_map(|index| [(index, 2650.0), (index, 2755.0)]) {
        site.add_on_ground(
            if index < 8 { sodium } else { white },
            dvec2(-1492.0 + 100.0 * f64::from(index), north_m),
            0.0,
        );
    }
    site.add_on_ground(white, dvec2(-560.0, 2420.0), 0.0);
    site.add_on_ground(white, dvec2(-560.0, 2530.0), 0.0);
}

/// The ferry pier, the oil jetty and the small craft.
fn berths(site: &mut Site) {
    for (map_m, size_m, rgb) in [
        (dvec2(-440.0, 2700.0), vec3(80.0, 36.0, 11.0), 0xa8acb0),
        (dvec2(-340.0, 2700.0), vec3(70.0, 30.0, 9.0), 0x8c5a48),
    ] {
        let shed = site.model(&[0.0, 2.5], |builder| buildings::shed(builder, size_m, rgb));
        site.add_on_ground(shed, map_m, 90.0);
    }
    let terminal =
        site.model(&[0.0], |builder| buildings::house(builder, vec3(76.0, 26.0, 12.0), Paint::matt(0xdcdcd4), None));
    site.add_on_ground(terminal, dvec2(-590.0, 2690.0), 90.0);
    let tank = site.model(&[0.0, 1.5], buildings::oil_tank);
    for (column, row) in (0..3).flat_map(|column| [(column, 0.0), (column, 1.0)]) {
        site.add_on_ground(tank, dvec2(-1530.0 + 45.0 * f64::from(column), 2680.0 + 48.0 * row), 0.0);
    }
    let moored = [
        ("container-ship", -1200.0, 2582.5, 90.0),
        ("ferry", -597.0, 2490.0, 0.0),
        ("tanker", -1426.5, 2470.0, 180.0),
        ("tug", -690.0, 2594.0, 270.0),
        ("fishing-boat", -470.0, 2595.5, 90.0),
        ("fishing-boat", -435.0, 2595.5, 270.0),
    ];
    for (name, east_m, north_m, heading_deg) in moored {
        let model = site.scenery.built_in_models[name];
        let ship = site.scenery.add_static(model, site.map.place(dvec2(east_m, north_m), 0.0, heading_deg));
        ship.status = NavStatus::Moored;
        ship.afloat = true;
    }
}
