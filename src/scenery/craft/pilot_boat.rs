//! A pilot boat, with the lights of COLREG rule 29.

use super::{
    Eyepoints,
    deck_gear::{bitts, lifebuoy, raft_canister, railing},
    draw_craft,
    fittings::{deck_light, mast, outline, radar, searchlight, wheelhouse},
    hull::Hull,
    is_finest,
    regulations::VesselLights,
};
use crate::scenery::{
    Geometry, Model,
    lights::{Beam, Circuit, Colour, Light, intensity_for_range_cd},
    mesh_builder::MeshBuilder,
    paint::{BLACK, DARK_STEEL, ORANGE, Paint, RED, STEEL, WHITE},
};
use glam::{Vec3, vec2, vec3};

const MAST_TOP_M: Vec3 = vec3(-0.6, 0.0, 7.6);

/// White over red all round, which she shows under way and at anchor alike. They are seen at two miles.
fn pilot_lights() -> impl Iterator<Item = Light> {
    let beam = Beam::ALL_ROUND.with_elevations(-5.0, 5.0, 7.0, 0.15);
    [Circuit::Masthead, Circuit::Anchor].into_iter().flat_map(move |circuit| {
        [(Colour::White, 0.2), (Colour::Red, -0.8)].map(|(colour, above_m)| {
            Light::new(circuit, MAST_TOP_M + above_m * Vec3::Z, colour, intensity_for_range_cd(2.0, 0.8))
                .with_beam(beam)
        })
    })
}

/// The code flag H, white at the hoist and red at the fly.
fn pilot_flag(builder: &mut MeshBuilder, head: Vec3) {
    let edge = |aft: f32| head + vec3(-0.9 * aft, 0.12 * (5.0 * aft).sin(), -0.1 * aft);
    for (paint, from, to) in [(WHITE, 0.0, 0.5), (RED, 0.5, 1.0)] {
        let drop = 0.65 * Vec3::Z;
        builder.paint(paint).two_sided_face(&[edge(from) - drop, edge(to) - drop, edge(to), edge(from)]);
    }
}

fn outfit(builder: &mut MeshBuilder, hull: &Hull) {
    builder.both_sides(|builder| {
        // The rails stand inboard, so that a pilot can step from the side deck to a ladder.
        let rail = [(3.0, 1.2), (4.6, 1.1), (6.2, 0.75)].map(|(x_m, inboard_m)| hull.on_deck(x_m, inboard_m));
        railing(builder.paint(STEEL), &rail, 0.95);
        let quarter = [-4.2, -7.5].map(|x_m| hull.on_deck(x_m, 0.45));
        railing(builder, &[quarter[0], quarter[1], quarter[1].with_y(0.0)], 0.95);
        builder.spar(vec3(-2.6, 1.62, 2.25), vec3(2.0, 1.62, 2.25), 0.04);
        builder.spar(vec3(-2.2, 1.1, 3.9), vec3(-2.6, 1.1, 6.6), 0.02);
        lifebuoy(builder, vec3(-2.88, 0.9, 2.2), Vec3::X);
        bitts(builder, hull.on_deck(-6.6, 0.8), 0.35);
        builder.paint(DARK_STEEL).cylinder(vec3(-7.6, 1.2, 0.7), vec3(-8.0, 1.2, 0.7), [0.14; 2]);
    });
    bitts(builder, hull.on_deck(6.6, 0.0).with_y(0.0), 0.35);
    raft_canister(builder, vec3(-5.6, 0.0, 1.25));
}

pub fn pilot_boat(geometry: &mut Geometry) -> Model {
    let hull = Hull {
        length_m: 16.0,
        beam_m: 4.9,
        draught_m: 1.2,
        sheer_m: [2.1, 1.45, 1.35],
        entrance: 0.45,
        transom: 0.9,
        rake_m: 1.7,
        bulwark_m: 0.12,
        sides: Paint::gloss(0x1c2026),
        deck: Paint::matt(0x70767a),
    };
    let mut model = draw_craft(geometry, &[0.0, 0.07, 0.2, 0.7], Eyepoints::at(vec3(1.4, 0.0, 3.15)), |builder| {
        hull.draw(builder);
        hull.strake(builder.paint(BLACK), &[0.86, 1.0], 0.1);
        let house = outline([-2.8, 2.4], 1.55, 0.6);
        builder.paint(ORANGE).walls(&outline([-2.83, 2.43], 1.58, 0.6), [1.2, 2.64]);
        wheelhouse(builder, &house, [1.9, 3.75]);
        builder.paint(ORANGE).prism(&outline([-3.0, 2.5], 1.7, 0.6), [3.75, 3.9]);
        let trunk_top = outline([2.4, 4.5], 0.8, 0.4);
        builder
            .leaning_walls(&outline([2.4, 5.2], 1.0, 0.5), &trunk_top, [1.4, 2.15])
            .horizontal_face(&trunk_top, 2.15);
        builder.block([-4.4, -2.8], [-0.6, 0.6], [1.2, 1.9]);
        if builder.shows(0.1) {
            hull.write_on_sides(builder.paint(WHITE), "PILOT", 0.6, vec2(-0.5, 0.75));
        }
        mast(builder, MAST_TOP_M.with_z(3.9), MAST_TOP_M.z, 0.16);
        radar(builder, vec3(0.7, 0.0, 3.9), 1.2);
        if builder.shows(0.3) {
            pilot_flag(builder, vec3(-0.65, -0.6, 6.45));
        }
        if is_finest(builder) {
            outfit(builder, &hull);
        }
        searchlight(builder, vec3(2.2, 0.0, 4.2));
        deck_light(builder, vec3(-3.1, 0.0, 3.7), vec3(-0.7, 0.0, -1.0), 6.0);
        let lights = VesselLights {
            length_m: hull.length_m,
            masthead_m: MAST_TOP_M,
            after_masthead_m: None,
            port_m: vec3(1.0, 1.95, 4.0),
            stern_m: vec3(-8.0, 0.0, 2.2),
            bow_m: vec3(6.6, 0.0, 3.4),
            hoist_m: MAST_TOP_M + vec3(0.0, 0.6, -1.3),
        };
        lights.add_to(builder);
    });
    // On duty she shows no masthead light.
    let others = model.lights.into_iter().filter(|light| light.circuit != Circuit::Masthead);
    model.lights = others.chain(pilot_lights()).collect();
    model
}
