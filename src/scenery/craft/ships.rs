//! The built-in large ships: a container ship, a tanker and a ferry.

use super::{
    Eyepoints,
    containers::{Stack, random_cell},
    draw_craft,
    fittings::{
        DECK_HEIGHT_M, accommodation, bulkhead_light, deck_light, funnel, lifeboat, mast, outline, radar, searchlight,
        wheelhouse, white_steel, windowed_walls, working_light,
    },
    hull::{Hull, PLATING_M},
    is_finest,
    regulations::VesselLights,
    ship_outfit,
};
use crate::{
    random::Rng,
    scenery::{
        Geometry, Model,
        mesh_builder::{MeshBuilder, rectangle},
        paint::{DARK_STEEL, LIVERY, Paint, STEEL, WHITE, YELLOW},
        patterns::{PANELS_BITMAP, PLATING_BITMAP, WINDOWS_BITMAP},
    },
};
use glam::{Vec3, vec2, vec3};

const SHIP_LOD_ERRORS_M: [f32; 5] = [0.0, 0.13, 0.35, 1.2, 4.0];
const PLATING: Paint = LIVERY.patterned(PLATING_BITMAP, PLATING_M);
/// A watchkeeper's eye is this far above the deck.
const EYE_M: f32 = 1.75;

/// The eyepoints of a ship with a `superstructure`: at the middle window, and at the forward corner of each wing.
fn cargo_eyepoints(front_m: f32, deck_m: f32, decks: u32, half_beam_m: f32) -> Eyepoints {
    let z_m = deck_m + decks as f32 * DECK_HEIGHT_M + EYE_M;
    Eyepoints::with_wings(vec3(front_m - 0.6, 0.0, z_m), vec3(front_m - 2.3, half_beam_m + 0.1, z_m))
}

/// A cargo ship's cabins, bridge with wings, main mast and funnel. Returns the height of the bridge's roof.
fn superstructure(builder: &mut MeshBuilder, front_m: f32, deck_m: f32, decks: u32, half_beam_m: f32) -> f32 {
    let bridge_m = deck_m + decks as f32 * DECK_HEIGHT_M;
    let roof_m = bridge_m + 3.2;
    accommodation(builder, &rectangle([front_m - 14.0, front_m], [-11.7, 11.7]), deck_m, decks);
    wheelhouse(builder, &outline([front_m - 9.0, front_m], 9.0, 1.5), [bridge_m, roof_m]);
    builder.paint(WHITE).both_sides(|builder| {
        let wing_x = [front_m - 6.0, front_m - 2.0];
        if is_finest(builder) {
            ship_outfit::bridge_wing(builder, wing_x, [9.0, half_beam_m], bridge_m);
        } else {
            builder.prism(&rectangle(wing_x, [9.0, half_beam_m]), [bridge_m - 0.3, bridge_m + 1.2]);
        }
        working_light(builder, vec3(front_m - 6.3, half_beam_m, bridge_m - 0.5), vec3(-0.2, -0.6, -1.0), 36.0);
        working_light(builder, vec3(front_m + 1.5, 8.0, bridge_m - 0.5), vec3(0.6, 0.0, -1.0), 42.0);
        working_light(builder, vec3(front_m - 21.0, 8.5, bridge_m - 7.5), vec3(0.0, -1.0, 0.2), 22.0);
        for deck in 1..decks {
            bulkhead_light(builder, vec3(front_m - 15.0, 12.1, deck_m + deck as f32 * DECK_HEIGHT_M - 0.4), 5.0);
        }
        builder.paint(WHITE).spar(
            vec3(front_m - 4.0, 11.7, bridge_m - 6.0),
            vec3(front_m - 4.0, half_beam_m - 1.0, bridge_m),
            0.6,
        );
        deck_light(builder, vec3(front_m - 16.0, 12.5, deck_m + 9.0), vec3(-0.4, 0.2, -1.0), 26.0);
    });
    mast(builder, vec3(front_m - 6.0, 0.0, roof_m), roof_m + 12.0, 0.9);
    radar(builder, vec3(front_m - 2.5, 0.0, roof_m), 3.8);
    searchlight(builder, vec3(front_m, 5.0, roof_m + 1.0));
    builder.paint(white_steel(builder)).block([front_m - 27.0, front_m - 16.0], [-6.0, 6.0], [deck_m, bridge_m - 8.0]);
    funnel(builder, [front_m - 26.0, front_m - 17.0], 3.5, [bridge_m - 8.0, roof_m + 2.0]);
    if is_finest(builder) {
        ship_outfit::superstructure(builder, front_m, deck_m, decks);
    }
    roof_m
}

/// Adds the foremast and the navigation lights of a ship whose superstructure has its front at `front_m`.
fn cargo_lights(builder: &mut MeshBuilder, hull: &Hull, front_m: f32, roof_m: f32) {
    let foremast = vec3(0.46 * hull.length_m, 0.0, hull.sheer_m[0] - 2.5);
    let top_m = roof_m - 3.0;
    mast(builder, foremast, top_m, 0.8);
    working_light(builder, foremast + vec3(-1.6, 0.0, 10.0), vec3(-0.3, 0.0, -1.0), 32.0);
    if builder.shows(1.0) && !is_finest(builder) {
        builder.paint(DARK_STEEL).both_sides(|builder| {
            let winch = foremast + vec3(-4.0, 2.0, 0.6);
            builder.cylinder(winch, winch + 2.5 * Vec3::Y, [1.0; 2]);
        });
    }
    let vessel = VesselLights {
        length_m: hull.length_m,
        masthead_m: foremast.with_z(top_m) + 0.7 * Vec3::X,
        after_masthead_m: Some(vec3(front_m - 5.2, 0.0, roof_m + 12.0)),
        port_m: vec3(front_m - 2.0, 0.5 * hull.beam_m + 0.1, 0.72 * top_m),
        stern_m: vec3(-0.5 * hull.length_m - 0.2, 0.0, hull.sheer_m[2] + 1.5),
        bow_m: hull.point(0.0, 1.0) + vec3(-2.0, 0.0, 6.0),
        hoist_m: vec3(front_m - 6.0, 3.0, roof_m + 8.0),
    };
    builder.paint(WHITE).spar(vessel.bow_m - 7.0 * Vec3::Z, vessel.bow_m, 0.15);
    if is_finest(builder) {
        let lantern = vessel.port_m - 0.5 * Vec3::Z;
        builder.both_sides(|builder| _ = builder.spar(lantern.with_y(11.7), lantern, 0.15));
    }
    vessel.add_to(builder);
}

pub fn container_ship(geometry: &mut Geometry) -> Model {
    const HATCH_M: f32 = 11.8;
    let hull = Hull {
        length_m: 200.0,
        beam_m: 32.0,
        draught_m: 10.0,
        sheer_m: [15.0, 10.0, 10.0],
        entrance: 0.24,
        transom: 0.88,
        rake_m: 11.0,
        bulwark_m: 1.1,
        sides: PLATING,
        deck: Paint::matt(0x6a3c32),
    };
    draw_craft(geometry, &SHIP_LOD_ERRORS_M, cargo_eyepoints(-46.0, 8.9, 8, 16.0), |builder| {
        hull.draw(builder);
        let roof_m = superstructure(builder, -46.0, 8.9, 8, 16.0);
        cargo_lights(builder, &hull, -46.0, roof_m);
        builder.both_sides(|builder| lifeboat(builder, vec3(-58.0, 13.6, 14.0), vec3(-50.0, 13.6, 14.0)));
        if is_finest(builder) {
            ship_outfit::container_ship(builder, &hull);
        }
        let mut rng = Rng::new(1);
        let bays = [
            (-94.0, 4),
            (-43.0, 6),
            (-29.2, 6),
            (-15.4, 5),
            (-1.6, 6),
            (12.2, 5),
            (26.0, 4),
            (39.8, 5),
            (53.6, 4),
            (67.4, 3),
        ];
        for (bay, (x_m, tiers)) in bays.into_iter().enumerate() {
            let rows = if (-60.0..60.0).contains(&x_m) { 4 } else { 3 };
            let width_m = 2.44 * rows as f32;
            let half_m = 3.66 * rows as f32;
            let foot_m = hull.deck_m(x_m + 6.0);
            builder.paint(DARK_STEEL).block(
                [x_m - 0.6, x_m + 12.8],
                [1.4 - half_m, half_m - 1.4],
                [foot_m - 0.3, HATCH_M],
            );
            let first_cell = random_cell(&mut rng);
            for (index, lower) in [0, 1, 2].map(|index| (index, rng.pick(&[0, 0, 1]))) {
                let corner = vec3(x_m, index as f32 * width_m - half_m, HATCH_M);
                let stack = Stack {
                    corner,
                    rows,
                    tiers: tiers - lower,
                    first_cell: first_cell.with_x(first_cell.x + index * rows),
                };
                if is_finest(builder) {
                    stack.draw_each(builder);
                } else if builder.shows(2.6) {
                    stack.draw_as_one(builder);
                } else if index == 0 {
                    Stack { rows: 3 * rows, tiers, ..stack }.draw_as_one(builder);
                }
            }
            builder.both_sides(|builder| {
                bulkhead_light(builder, vec3(x_m + 6.1, half_m + 0.2, 11.1), 6.0);
                if bay % 2 == 0 {
                    let lamp = vec3(x_m + 13.0, half_m + 2.6, 17.6);
                    working_light(builder, lamp, vec3(0.0, -1.0, -0.5), 24.0);
                }
            });
            if is_finest(builder) {
                ship_outfit::lashing_bridge(builder, x_m, half_m, hull.deck_m(x_m + 12.0));
            } else if builder.shows(0.8) {
                builder.paint(STEEL).block([x_m + 12.6, x_m + 13.4], [-half_m, half_m], [HATCH_M, 16.5]);
            }
        }
    })
}

pub fn tanker(geometry: &mut Geometry) -> Model {
    let hull = Hull {
        length_m: 180.0,
        beam_m: 32.0,
        draught_m: 11.0,
        sheer_m: [10.5, 6.5, 7.0],
        entrance: 0.14,
        transom: 0.62,
        rake_m: 5.0,
        bulwark_m: 0.0,
        sides: PLATING,
        deck: Paint::matt(0x8a4434).patterned(PANELS_BITMAP, [60.0, 30.0]),
    };
    draw_craft(geometry, &SHIP_LOD_ERRORS_M, cargo_eyepoints(-54.0, 6.5, 6, 16.0), |builder| {
        hull.draw(builder);
        let roof_m = superstructure(builder, -54.0, 6.5, 6, 16.0);
        cargo_lights(builder, &hull, -54.0, roof_m);
        lifeboat(builder, vec3(-90.0, 7.5, 10.0), vec3(-82.0, 7.5, 14.5));
        if is_finest(builder) {
            ship_outfit::tanker(builder, &hull);
        }
        builder.both_sides(|builder| working_light(builder, vec3(-7.0, 5.5, 17.5), vec3(0.4, 0.4, -1.0), 36.0));
        builder.paint(STEEL);
        for (y_m, z_m) in [(-2.6, 7.6), (-1.3, 7.6), (0.0, 9.2), (1.3, 7.6), (2.6, 7.6)] {
            builder.spar(vec3(-54.0, y_m, z_m), vec3(68.0, y_m, z_m), if y_m == 0.0 { 1.0 } else { 0.5 });
        }
        for x_m in (0..12).map(|frame| -46.0 + 10.0 * frame as f32) {
            builder.paint(STEEL).spar(vec3(x_m, 0.0, 6.5), vec3(x_m, 0.0, 9.2), 0.6);
            if builder.shows(0.7) {
                builder.paint(hull.deck.shaded(0.8)).block([x_m, x_m + 0.4], [-13.5, 13.5], [6.5, 7.1]);
                builder.both_sides(|builder| {
                    _ = builder.paint(YELLOW).cylinder(vec3(x_m + 4.0, 8.0, 6.5), vec3(x_m + 4.0, 8.0, 7.7), [0.7; 2])
                });
            }
        }
        for x_m in [-2.0, 0.5, 3.0, 5.5] {
            builder.paint(STEEL).spar(vec3(x_m, -13.0, 8.4), vec3(x_m, 13.0, 8.4), 0.7);
        }
        builder.paint(WHITE).spar(vec3(-7.0, 4.0, 6.5), vec3(-7.0, 4.0, 18.0), 1.7);
        builder.spar(vec3(-7.0, 4.0, 17.0), vec3(15.0, 4.0, 15.0), 1.0);
        for x_m in [-26.0, 34.0] {
            mast(builder, vec3(x_m, 0.0, 6.5), 19.0, 0.5);
            deck_light(builder, vec3(x_m + 0.6, 0.0, 19.0), Vec3::NEG_Z, 40.0);
            working_light(builder, vec3(x_m - 0.6, 0.0, 19.0), Vec3::NEG_Z, 40.0);
        }
    })
}

pub fn ferry(geometry: &mut Geometry) -> Model {
    let hull = Hull {
        length_m: 170.0,
        beam_m: 27.0,
        draught_m: 6.5,
        sheer_m: [12.5, 11.0, 11.0],
        entrance: 0.27,
        transom: 1.0,
        rake_m: 13.0,
        bulwark_m: 0.0,
        sides: WHITE,
        deck: Paint::matt(0x3c6a58),
    };
    let eyepoints = Eyepoints::with_wings(vec3(45.4, 0.0, 25.8 + EYE_M), vec3(42.4, 14.0, 25.8 + EYE_M));
    draw_craft(geometry, &SHIP_LOD_ERRORS_M, eyepoints, |builder| {
        hull.draw(builder);
        if is_finest(builder) {
            hull.strake(builder.paint(LIVERY), &[0.12, 0.2, 0.3, 0.4, 0.5], 0.03);
            ship_outfit::ferry(builder, &hull);
        } else {
            hull.strake(builder.paint(LIVERY), &[0.12, 0.3, 0.5], 0.15);
        }
        accommodation(builder, &outline([-82.0, 56.0], 13.3, 8.0), 11.0, 2);
        let saloons = outline([-74.0, 51.0], 11.0, 5.0);
        let glazed = WHITE.patterned(WINDOWS_BITMAP, [16.0, 24.0]).with_lit_windows();
        windowed_walls(builder, glazed, &saloons, [16.6, 22.6], vec2(0.68, 0.65));
        builder.paint(WHITE).prism(&outline([-78.0, 52.0], 13.3, 7.0), [22.6, 23.0]);
        accommodation(builder, &outline([-58.0, 46.0], 12.5, 6.0), 23.0, 1);
        wheelhouse(builder, &outline([38.0, 46.0], 14.2, 3.0), [25.8, 29.0]);
        builder.paint(white_steel(builder)).block([-44.0, 38.0], [-7.0, 7.0], [25.8, 28.4]);
        funnel(builder, [-42.0, -24.0], 5.0, [28.4, 40.0]);
        builder.paint(DARK_STEEL).prism(&rectangle([-85.3, -83.0], [-8.0, 8.0]), [2.5, 9.5]);
        builder.both_sides(|builder| {
            for x_m in [-46.0, -32.0, -18.0, -4.0, 10.0] {
                lifeboat(builder, vec3(x_m, 12.3, 19.0), vec3(x_m + 10.0, 12.3, 19.0));
            }
            builder.paint(WHITE);
            if !is_finest(builder) {
                builder.guard_rail(&[vec3(-58.0, 13.0, 23.0), vec3(-77.5, 13.0, 23.0), vec3(-77.5, 0.0, 23.0)]);
            }
            for x_m in [-64.0, -34.0, -6.0, 30.0] {
                working_light(builder, vec3(x_m, 14.4, 22.4), vec3(0.0, -0.6, -1.0), 18.0);
            }
            working_light(builder, vec3(53.0, 5.0, 22.4), vec3(1.0, 0.0, -1.0), 30.0);
            if builder.shows(2.0) {
                builder.sphere(vec3(18.0, 4.5, 30.0), 1.7);
            }
            deck_light(builder, vec3(-60.0, 6.0, 28.0), vec3(-0.6, 0.0, -1.0), 24.0);
            deck_light(builder, vec3(-20.0, 9.0, 29.5), vec3(-1.0, -0.5, 0.5), 26.0);
        });
        mast(builder, vec3(36.0, 0.0, 28.4), 39.0, 1.0);
        mast(builder, vec3(-50.0, 0.0, 25.8), 45.0, 0.6);
        radar(builder, vec3(42.0, 0.0, 29.0), 3.8);
        searchlight(builder, vec3(46.0, 5.0, 30.0));
        builder.paint(WHITE).spar(vec3(82.0, 0.0, 12.0), vec3(82.0, 0.0, 19.0), 0.15);
        VesselLights {
            length_m: hull.length_m,
            masthead_m: vec3(36.9, 0.0, 39.0),
            after_masthead_m: Some(vec3(-49.4, 0.0, 45.0)),
            port_m: vec3(35.0, 14.6, 26.0),
            stern_m: vec3(-85.4, 0.0, 12.5),
            bow_m: vec3(82.0, 0.0, 19.0),
            hoist_m: vec3(36.0, 3.5, 35.5),
        }
        .add_to(builder);
    })
}
