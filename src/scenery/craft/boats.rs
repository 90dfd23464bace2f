//! The built-in small vessels: a tug, a fishing boat and a yacht.

use super::{
    Eyepoints, boat_outfit, draw_craft,
    fittings::{accommodation, deck_light, funnel, mast, outline, radar, searchlight, wheelhouse, working_light},
    hull::Hull,
    is_finest,
    regulations::VesselLights,
};
use crate::scenery::{
    Geometry, Model,
    lights::NavStatus,
    mesh_builder::MeshBuilder,
    paint::{BLACK, DARK_STEEL, LIVERY, ORANGE, Paint, STEEL, WHITE, YELLOW},
};
use glam::{Vec3, vec3};

const BOAT_LOD_ERRORS_M: [f32; 4] = [0.0, 0.11, 0.2, 0.7];
const TEAK: Paint = Paint::matt(0x9a7c54);

/// The lights of a boat that has one mast, whose top is at `masthead_m`.
fn single_mast_lights(hull: &Hull, masthead_m: Vec3, port_m: Vec3) -> VesselLights {
    VesselLights {
        length_m: hull.length_m,
        masthead_m,
        after_masthead_m: None,
        port_m,
        stern_m: vec3(-0.5 * hull.length_m, 0.0, hull.sheer_m[2] + 0.7),
        bow_m: hull.point(0.0, 1.0) + vec3(-1.2, 0.0, 2.5),
        hoist_m: masthead_m + vec3(-0.6, 0.8, -1.0),
    }
}

pub fn tug(geometry: &mut Geometry) -> Model {
    let hull = Hull {
        length_m: 30.0,
        beam_m: 10.0,
        draught_m: 4.0,
        sheer_m: [4.6, 2.3, 2.1],
        entrance: 0.3,
        transom: 0.7,
        rake_m: 2.2,
        bulwark_m: 0.9,
        sides: LIVERY,
        deck: Paint::matt(0x3c5c48),
    };
    draw_craft(geometry, &BOAT_LOD_ERRORS_M, Eyepoints::at(vec3(5.4, 0.0, 7.7)), |builder| {
        hull.draw(builder);
        hull.strake(builder.paint(BLACK), &[0.62, 0.84], 0.2);
        accommodation(builder, &outline([-3.0, 8.0], 3.2, 1.3), 2.0, 1);
        builder
            .paint(WHITE)
            .walls(&outline([-3.0, 8.0], 3.2, 1.3), [1.3, 2.0])
            .prism(&outline([0.5, 6.5], 2.2, 0.9), [4.8, 6.0]);
        wheelhouse(builder, &outline([1.0, 6.2], 2.2, 1.0), [6.0, 8.8]);
        builder.both_sides(|builder| {
            builder.at(2.3 * Vec3::Y, 0.0, |builder| funnel(builder, [-2.6, -0.6], 0.6, [4.8, 8.2]));
            builder.paint(WHITE).guard_rail(&[
                vec3(0.0, 3.1, 4.8),
                vec3(6.7, 3.1, 4.8),
                vec3(7.9, 1.9, 4.8),
                vec3(7.9, 0.0, 4.8),
            ]);
            for aft in (1..9).map(|index| 0.1 * index as f32) {
                if is_finest(builder) {
                    boat_outfit::tyre(builder, &hull, aft + 0.05);
                } else if builder.shows(0.5) {
                    // It stands clear of the side, or it would show through the bulwark.
                    let tyre = hull.point(aft + 0.05, 0.62) + 0.2 * Vec3::Y;
                    builder.paint(BLACK).cylinder(tyre, tyre + 0.35 * Vec3::Y, [0.55; 2]);
                }
            }
            let tow_bow = vec3(-9.5, 0.7, 3.0);
            builder.paint(YELLOW).spar(vec3(-9.5, 1.0, 1.3), tow_bow, 0.35).spar(tow_bow, tow_bow.with_y(0.0), 0.35);
        });
        if is_finest(builder) {
            boat_outfit::tug(builder, &hull);
        } else {
            builder.paint(DARK_STEEL).cylinder(vec3(-5.2, -1.3, 2.4), vec3(-5.2, 1.3, 2.4), [1.0; 2]);
        }
        working_light(builder, vec3(7.2, 0.0, 6.2), vec3(0.6, 0.0, -1.0), 11.0);
        mast(builder, vec3(2.0, 0.0, 8.8), 15.0, 0.35);
        radar(builder, vec3(4.0, 0.0, 8.8), 1.8);
        searchlight(builder, vec3(6.0, 0.0, 9.3));
        deck_light(builder, vec3(-3.2, 0.0, 6.5), vec3(-0.8, 0.0, -1.0), 15.0);
        single_mast_lights(&hull, vec3(2.4, 0.0, 15.0), vec3(1.8, 2.8, 8.7)).add_to(builder);
    })
}

pub fn fishing_boat(geometry: &mut Geometry) -> Model {
    let hull = Hull {
        length_m: 24.0,
        beam_m: 7.0,
        draught_m: 3.2,
        sheer_m: [4.6, 2.4, 2.6],
        entrance: 0.36,
        transom: 0.85,
        rake_m: 2.6,
        bulwark_m: 1.0,
        sides: LIVERY,
        deck: TEAK.shaded(0.7),
    };
    draw_craft(geometry, &BOAT_LOD_ERRORS_M, Eyepoints::at(vec3(5.1, 0.0, 5.9)), |builder| {
        hull.draw(builder);
        hull.strake(builder.paint(WHITE), &[0.84, 1.0], 0.04);
        accommodation(builder, &outline([0.0, 6.5], 2.2, 0.8), 1.5, 1);
        wheelhouse(builder, &outline([1.5, 5.8], 1.9, 0.7), [4.3, 6.7]);
        builder.paint(BLACK).spar(vec3(0.6, 1.2, 4.3), vec3(0.4, 1.2, 7.4), 0.4);
        builder.both_sides(|builder| {
            let head = vec3(-10.4, 2.0, 7.4);
            builder.paint(ORANGE).spar(vec3(-10.0, 2.8, 1.6), head, 0.4).spar(vec3(-7.5, 2.9, 1.6), head, 0.25);
            builder.spar(head, head.with_y(0.0), 0.4);
            let derrick_head = vec3(-1.5, 3.4, 11.0);
            builder.paint(STEEL).spar(vec3(-0.5, 2.0, 2.0), derrick_head, 0.25);
            builder.spar(derrick_head, vec3(2.0, 0.0, 11.0), 0.03);
            builder.paint(DARK_STEEL).cylinder(vec3(-6.5, 1.5, 2.8), vec3(-6.5, 1.65, 2.8), [1.3; 2]);
        });
        builder.paint(Paint::matt(0x2c7a68)).cylinder(vec3(-6.5, -1.5, 2.8), vec3(-6.5, 1.5, 2.8), [1.0; 2]);
        if builder.shows(0.5) {
            for (paint, y_m) in [(YELLOW, -2.2), (ORANGE, -1.1), (WHITE, 1.2)] {
                builder.paint(paint).block([-3.6, -2.2], [y_m, y_m + 0.9], [1.4, 2.6]);
            }
        }
        if is_finest(builder) {
            boat_outfit::fishing_boat(builder, &hull);
        }
        working_light(builder, vec3(-10.0, 0.0, 7.0), vec3(0.6, 0.0, -1.0), 15.0);
        working_light(builder, vec3(6.6, 0.0, 6.6), vec3(0.4, 0.0, -1.0), 10.0);
        mast(builder, vec3(2.0, 0.0, 6.7), 13.0, 0.3);
        let hounds = vec3(2.0, 0.0, 12.5);
        builder.paint(STEEL).spar(hounds, hull.point(0.0, 1.0), 0.02).spar(hounds, vec3(-10.4, 0.0, 7.4), 0.03);
        radar(builder, vec3(4.0, 0.0, 6.7), 1.5);
        searchlight(builder, vec3(5.6, 0.0, 7.1));
        deck_light(builder, vec3(-0.5, 0.0, 7.0), vec3(-0.9, 0.0, -1.0), 15.0);
        single_mast_lights(&hull, vec3(2.3, 0.0, 13.0), vec3(2.0, 2.4, 6.6)).add_to(builder);
    })
}

/// A two-sided triangular sail that bellies to starboard.
fn sail(builder: &mut MeshBuilder, tack: Vec3, clew: Vec3, head: Vec3) {
    let steps = if is_finest(builder) {
        10
    } else if builder.shows(0.3) {
        5
    } else {
        2
    };
    let point = |up: f32, aft: f32| {
        tack.lerp(clew, aft).lerp(head, up) - 2.4 * aft * (1.2 - aft) * (1.0 - up) * (0.5 + up) * Vec3::Y
    };
    let shares = || (0..=steps).map(|step| step as f32 / steps as f32);
    let mut rows: Vec<Vec<Vec3>> = shares().map(|up| shares().map(|aft| point(up, aft)).collect()).collect();
    let cloth = Paint::matt(0xf2efe6);
    for back in 0..2 {
        if is_finest(builder) {
            // Its panels differ a little.
            builder.paint(cloth).loft_where(&rows, false, |row, _| row % 2 == back);
            builder.paint(cloth.shaded(0.95)).loft_where(&rows, false, |row, _| row % 2 != back);
        } else {
            builder.paint(cloth).loft(&rows, false);
        }
        rows.reverse();
    }
}

/// A sloop under sail. Part 1 is its sails.
pub fn yacht(geometry: &mut Geometry) -> Model {
    let hull = Hull {
        length_m: 12.0,
        beam_m: 3.9,
        draught_m: 0.7,
        sheer_m: [1.45, 1.15, 1.1],
        entrance: 0.55,
        transom: 0.8,
        rake_m: 1.0,
        bulwark_m: 0.04,
        sides: WHITE,
        deck: TEAK,
    };
    let model = draw_craft(geometry, &[0.0, 0.08, 0.4], Eyepoints::at(vec3(-4.9, 0.7, 2.65)), |builder| {
        hull.draw(builder);
        hull.strake(builder.paint(LIVERY), &[0.68, 0.85], 0.02);
        if is_finest(builder) {
            boat_outfit::yacht(builder, &hull);
        }
        let sill = outline([-2.2, 2.6], 1.15, 0.7);
        let roof = outline([-2.1, 1.8], 0.95, 0.5);
        builder
            .paint(WHITE)
            .walls(&sill, [1.1, 1.35])
            .prism(&roof, [1.65, 1.75])
            .paint(DARK_STEEL)
            .horizontal_face(&sill, 1.35);
        builder.glass().leaning_walls(&sill, &roof, [1.35, 1.65]);
        let truck = vec3(1.0, 0.0, 17.0);
        let bow = hull.point(0.0, 1.0);
        let stern = vec3(-6.0, 0.0, 1.1);
        let gooseneck = vec3(0.9, 0.0, 2.7);
        let boom_end = vec3(-3.8, -1.1, 2.8);
        builder
            .paint(STEEL)
            .spar(truck.with_z(1.7), truck, 0.2)
            .spar(gooseneck, boom_end, 0.15)
            .spar(truck, stern, 0.02);
        builder.both_sides(|builder| {
            builder.spar(truck, vec3(0.8, 1.8, 1.2), 0.02).spar(vec3(1.0, 0.0, 9.0), vec3(0.9, 0.9, 9.0), 0.05);
            builder.paint(WHITE).block([-5.2, -2.2], [0.9, 1.2], [1.1, 1.45]).paint(STEEL);
        });
        builder.joint(1, Vec3::ZERO, Vec3::Z, 0.0, |builder| {
            sail(builder, gooseneck, boom_end, truck - 0.3 * Vec3::Z);
            sail(builder, bow + 0.3 * Vec3::Z, vec3(0.3, -1.4, 2.0), truck - 1.0 * Vec3::Z);
        });
        single_mast_lights(&hull, vec3(1.2, 0.0, 9.5), vec3(5.6, 0.35, 1.9)).add_to(builder);
    });
    Model { default_status: NavStatus::Sailing, ..model }
}
