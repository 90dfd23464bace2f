//! The built-in airliner, light aircraft and helicopter.

use super::{
    Eyepoints,
    airframe::{Section, aerofoil, fuselage, ring, rotor, wheel},
    draw_craft,
    regulations::AircraftLights,
};
use crate::scenery::{
    Geometry, Model,
    paint::{BLACK, DARK_GLASS, DARK_STEEL, LIVERY, Paint, WHITE},
};
use glam::{Vec3, vec3};

/// A narrow-body twin jet. Part 1 is its landing gear.
pub fn airliner(geometry: &mut Geometry) -> Model {
    const SECTIONS: [Section; 11] = [
        [-20.6, 4.9, 0.0, 0.0],
        [-20.5, 4.9, 0.3, 0.3],
        [-15.5, 4.6, 1.25, 1.25],
        [-11.0, 4.05, 1.85, 1.9],
        [-7.0, 3.85, 1.98, 2.07],
        [11.0, 3.85, 1.98, 2.07],
        [13.9, 3.72, 1.62, 1.78],
        [15.2, 3.35, 1.2, 1.15],
        [16.3, 3.15, 0.72, 0.7],
        [16.85, 3.1, 0.3, 0.3],
        [17.0, 3.1, 0.0, 0.0],
    ];
    let wing = Paint::gloss(0xb4b8bc);
    draw_craft(geometry, &[0.0, 0.15, 0.8], Eyepoints::at(vec3(14.3, 0.5, 4.7)), |builder| {
        let paint_of =
            |section: usize, panel: usize| (section != 6 || !(0..3).contains(&panel)).then_some(usize::from(panel > 4));
        fuselage(builder, &SECTIONS, 0.0, &[WHITE, LIVERY], paint_of);
        aerofoil(builder.paint(LIVERY), &[(vec3(-11.8, 0.0, 5.5), 6.4), (vec3(-17.6, 0.0, 11.8), 2.1)], Vec3::NEG_Y);
        builder.both_sides(|builder| {
            let tip = vec3(-4.4, 17.1, 4.2);
            aerofoil(
                builder.paint(wing),
                &[(vec3(4.6, 0.0, 2.7), 7.6), (vec3(1.2, 6.3, 3.2), 4.2), (tip, 1.5)],
                Vec3::Z,
            );
            aerofoil(builder, &[(vec3(-15.0, 0.0, 4.7), 4.0), (vec3(-18.9, 6.2, 5.3), 1.2)], Vec3::Z);
            aerofoil(builder.paint(LIVERY), &[(tip, 1.5), (vec3(-6.2, 17.9, 6.4), 0.5)], Vec3::NEG_Y);
            let intake = vec3(5.8, 5.75, 1.75);
            let nozzle = vec3(1.2, 5.75, 1.8);
            builder.lathe(
                nozzle,
                intake,
                &[(0.0, 0.0), (0.25, 0.55), (0.3, 0.92), (0.7, 1.15), (1.0, 1.0), (0.97, 0.85)],
            );
            builder.paint(BLACK).lathe(nozzle, intake, &[(0.97, 0.85), (0.85, 0.8), (0.85, 0.0)]);
            builder.paint(wing).block([0.5, 4.2], [5.6, 5.9], [2.5, 3.15]);
            if builder.shows(0.3) {
                builder.paint(DARK_GLASS);
                for x_m in (0..38).map(|window| -9.5 + 0.53 * window as f32) {
                    builder.face(&[
                        vec3(x_m + 0.25, 1.95, 4.2),
                        vec3(x_m, 1.95, 4.2),
                        vec3(x_m, 1.88, 4.55),
                        vec3(x_m + 0.25, 1.88, 4.55),
                    ]);
                }
            }
        });
        builder.joint(1, Vec3::ZERO, Vec3::Z, 0.0, |builder| {
            wheel(builder, vec3(11.6, 0.0, 2.0), 0.0, 0.38, 0.7);
            builder.both_sides(|builder| wheel(builder, vec3(-1.0, 3.8, 2.9), 3.8, 0.58, 1.3));
        });
        let lights = AircraftLights {
            port_m: vec3(-4.3, 17.4, 4.2),
            tail_m: vec3(-20.8, 0.0, 4.9),
            beacon_m: vec3(1.0, 0.0, 6.1),
            landing_m: vec3(11.9, 0.0, 1.4),
            landing_cd: 4e5,
        };
        lights.add_to(builder);
    })
}

/// A high-wing four-seater. Part 1 is its propeller.
pub fn light_aircraft(geometry: &mut Geometry) -> Model {
    const SECTIONS: [Section; 10] = [
        [-5.6, 1.35, 0.0, 0.0],
        [-5.5, 1.35, 0.08, 0.14],
        [-2.0, 1.15, 0.38, 0.42],
        [-1.1, 1.28, 0.52, 0.68],
        [-0.25, 1.28, 0.55, 0.72],
        [-0.15, 1.28, 0.55, 0.72],
        [0.55, 1.28, 0.55, 0.72],
        [1.15, 1.08, 0.52, 0.48],
        [2.15, 1.15, 0.38, 0.3],
        [2.25, 1.2, 0.0, 0.0],
    ];
    draw_craft(geometry, &[0.0, 0.06, 0.25], Eyepoints::at(vec3(0.15, 0.25, 1.78)), |builder| {
        let paint_of = |section: usize, panel: usize| match (section, panel) {
            (6 | 2, 0..=2) | (3 | 5, 1 | 2) => None,
            _ => Some(usize::from(panel == 4)),
        };
        fuselage(builder, &SECTIONS, 0.45, &[WHITE, LIVERY], paint_of);
        aerofoil(builder.paint(LIVERY), &[(vec3(-4.0, 0.0, 1.4), 1.5), (vec3(-5.15, 0.0, 2.72), 0.65)], Vec3::NEG_Y);
        builder.both_sides(|builder| {
            aerofoil(
                builder.paint(WHITE),
                &[(vec3(0.55, 0.0, 2.0), 1.63), (vec3(0.55, 2.5, 2.06), 1.63), (vec3(0.42, 5.5, 2.16), 1.13)],
                Vec3::Z,
            );
            aerofoil(builder, &[(vec3(-4.2, 0.0, 1.35), 1.3), (vec3(-4.5, 1.72, 1.35), 0.8)], Vec3::Z);
            builder.spar(vec3(0.4, 0.5, 0.75), vec3(0.25, 2.6, 2.02), 0.07);
            wheel(builder, vec3(-0.35, 0.4, 0.65), 1.25, 0.22, 0.16);
        });
        if builder.is_close_up() {
            // The instrument panel and its hood close the cowling for the pilot's eye.
            let panel = [[0.8, 1.05, 0.0, 0.0], [0.8, 1.05, 0.53, 0.48], SECTIONS[7]];
            builder.paint(BLACK).loft(&panel.map(|section| ring(section, 0.45, 1)), true);
        }
        wheel(builder, vec3(1.35, 0.0, 0.7), 0.0, 0.19, 0.14);
        builder.paint(LIVERY).lathe(
            vec3(2.2, 0.0, 1.22),
            vec3(2.55, 0.0, 1.22),
            &[(0.0, 0.15), (0.5, 0.12), (1.0, 0.0)],
        );
        rotor(builder, 1, vec3(2.3, 0.0, 1.22), Vec3::X, 2, 0.95, 2311.0);
        let lights = AircraftLights {
            port_m: vec3(0.3, 5.55, 2.16),
            tail_m: vec3(-5.7, 0.0, 1.5),
            beacon_m: vec3(-5.4, 0.0, 2.8),
            landing_m: vec3(2.25, 0.0, 0.9),
            landing_cd: 1e5,
        };
        lights.add_to(builder);
    })
}

/// A light twin on skids. Part 1 is its main rotor, and part 2 its tail rotor.
pub fn helicopter(geometry: &mut Geometry) -> Model {
    const SECTIONS: [Section; 11] = [
        [-6.9, 2.0, 0.0, 0.0],
        [-6.8, 2.0, 0.14, 0.16],
        [-2.9, 1.95, 0.28, 0.32],
        [-1.9, 1.6, 0.72, 0.8],
        [-0.8, 1.45, 0.86, 0.95],
        [0.5, 1.45, 0.86, 0.95],
        [0.7, 1.45, 0.86, 0.95],
        [1.7, 1.42, 0.82, 0.9],
        [2.75, 1.1, 0.6, 0.52],
        [3.25, 0.98, 0.3, 0.26],
        [3.35, 0.96, 0.0, 0.0],
    ];
    draw_craft(geometry, &[0.0, 0.08, 0.3], Eyepoints::at(vec3(1.65, -0.35, 1.85)), |builder| {
        let paint_of = |section: usize, panel: usize| match (section, panel) {
            (7, 0..=3) | (4 | 6, 2 | 3) => None,
            _ => Some(usize::from(panel > 4)),
        };
        fuselage(builder, &SECTIONS, 0.3, &[LIVERY, WHITE], paint_of);
        builder.paint(WHITE).lathe(
            vec3(-2.6, 0.0, 2.3),
            vec3(1.3, 0.0, 2.35),
            &[(0.0, 0.0), (0.2, 0.5), (0.6, 0.62), (0.85, 0.42), (1.0, 0.0)],
        );
        aerofoil(
            builder,
            &[(vec3(-6.0, 0.0, 1.4), 0.6), (vec3(-5.9, 0.0, 2.0), 1.0), (vec3(-6.7, 0.0, 3.4), 0.55)],
            Vec3::NEG_Y,
        );
        builder.paint(DARK_STEEL).spar(vec3(0.0, 0.0, 2.8), vec3(0.0, 0.0, 3.4), 0.25);
        builder.both_sides(|builder| {
            aerofoil(builder.paint(WHITE), &[(vec3(-4.8, 0.0, 2.0), 0.6), (vec3(-4.85, 1.3, 2.0), 0.5)], Vec3::Z);
            let skid_bend = vec3(1.9, 1.1, 0.05);
            builder.paint(DARK_STEEL).spar(vec3(-1.3, 1.1, 0.05), skid_bend, 0.1);
            builder.spar(skid_bend, vec3(2.3, 1.1, 0.25), 0.1);
            for x_m in [-0.9, 1.3] {
                builder.spar(vec3(x_m, 1.1, 0.05), vec3(x_m, 0.65, 0.7), 0.09);
            }
        });
        rotor(builder, 1, vec3(0.0, 0.0, 3.35), Vec3::Z, 4, 5.5, 383.0);
        rotor(builder, 2, vec3(-6.7, 0.25, 2.6), Vec3::Y, 2, 0.9, 2169.0);
        let lights = AircraftLights {
            port_m: vec3(-4.9, 1.35, 2.0),
            tail_m: vec3(-7.0, 0.0, 2.0),
            beacon_m: vec3(-6.9, 0.0, 3.5),
            landing_m: vec3(2.8, 0.0, 0.55),
            landing_cd: 2e5,
        };
        lights.add_to(builder);
    })
}
