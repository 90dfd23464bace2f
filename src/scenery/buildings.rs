//! Buildings and other structures on land. Each stands on its origin.

use super::{
    Shading,
    lights::{Circuit, Colour, Light, Rhythm},
    mesh_builder::{MeshBuilder, rectangle},
    paint::{CONCRETE, DARK_STEEL, Paint, RED, STEEL, WHITE},
    patterns::{PANELS_BITMAP, WINDOWS_BITMAP},
};
use glam::{Vec2, Vec3, vec2, vec3};

pub const STOREY_M: f32 = 3.0;

fn up(z_m: f32) -> Vec3 {
    z_m * Vec3::Z
}

/// Four walls and a roof. Given a `roof` paint, the roof has a ridge along x; otherwise it is flat.
fn shell(builder: &mut MeshBuilder, size_m: Vec3, walls: Paint, roof: Option<Paint>, pitch: f32) {
    let x = 0.5 * size_m.x;
    let y = 0.5 * size_m.y;
    let z = size_m.z;
    let plan = rectangle([-x, x], [-y, y]);
    builder.standing_on(0.0, |builder| _ = builder.paint(walls).walls(&plan, [0.0, z]));
    let Some(roof) = roof else {
        builder.paint(Paint::matt(0x5a5a5c)).horizontal_face(&plan, z);
        return;
    };
    for turn_deg in [0.0, 180.0] {
        builder.at(Vec3::ZERO, turn_deg, |builder| {
            let ridge = vec3(x, 0.0, z + pitch * y);
            builder.paint(roof).face(&[vec3(-x, -y, z), vec3(x, -y, z), ridge, ridge.with_x(-x)]);
            builder.paint(Paint { shading: Shading::Plain, material: WHITE.material, ..walls }).face(&[
                vec3(x, -y, z),
                vec3(x, y, z),
                ridge,
            ]);
        });
    }
}

pub fn house(builder: &mut MeshBuilder, size_m: Vec3, walls: Paint, roof: Option<Paint>) {
    // Its size picks which of the pattern's windows it gets.
    let start_uv = (vec2(size_m.x, size_m.y) * 97.0).floor() % 8.0 / 8.0;
    let walls = walls.patterned(WINDOWS_BITMAP, [8.0 * 3.2, 8.0 * STOREY_M]).with_lit_windows().starting_at(start_uv);
    shell(builder, size_m, walls, roof, 0.7);
}

pub fn shed(builder: &mut MeshBuilder, size_m: Vec3, rgb: u32) {
    let walls = Paint::matt(rgb).patterned(PANELS_BITMAP, [48.0, 60.0]);
    let roof = Paint::matt(0x767a7c).patterned(PANELS_BITMAP, [48.0, 90.0]);
    shell(builder, size_m, walls, Some(roof), 0.2);
    if builder.shows(2.0) {
        for x_m in [-0.3, 0.0, 0.3].map(|share| share * size_m.x) {
            builder.paint(DARK_STEEL).block(
                [x_m - 3.0, x_m + 3.0],
                [-0.5 * size_m.y - 0.2, 0.5 * size_m.y + 0.2],
                [0.0, 0.6 * size_m.z],
            );
        }
    }
}

pub fn church(builder: &mut MeshBuilder) {
    let stone = Paint::matt(0xcfc8b6);
    let copper = Paint::matt(0x4f8472);
    shell(
        builder,
        vec3(42.0, 18.0, 18.0),
        stone.patterned(WINDOWS_BITMAP, [48.0, 110.0]),
        Some(Paint::matt(0x8a4430)),
        1.2,
    );
    let tower = rectangle([-31.0, -20.0], [-5.5, 5.5]);
    builder.paint(stone).walls(&tower, [0.0, 42.0]);
    builder.paint(copper).leaning_walls(&tower, &rectangle([-25.6, -25.4], [-0.1, 0.1]), [42.0, 78.0]);
}

pub fn obstacle_light(builder: &mut MeshBuilder, position_m: Vec3) {
    builder.light(Light::new(Circuit::Marks, position_m, Colour::Red, 40.0));
}

pub fn chimney(builder: &mut MeshBuilder) {
    for (paint, from_m, to_m) in [(CONCRETE, -3.0, 60.0), (RED, 60.0, 70.0), (WHITE, 70.0, 80.0), (RED, 80.0, 90.0)] {
        builder.paint(paint).cylinder(up(from_m), up(to_m), [from_m, to_m].map(|z_m| 4.2 - 0.02 * z_m));
    }
    obstacle_light(builder, up(91.0));
}

pub fn oil_tank(builder: &mut MeshBuilder) {
    builder.paint(WHITE).lathe(up(-3.0), up(17.0), &[(0.0, 17.0), (0.88, 17.0), (0.88, 17.0), (1.0, 0.0)]);
}

pub fn wind_turbine(builder: &mut MeshBuilder) {
    let hub = vec3(5.0, 0.0, 80.0);
    builder.paint(WHITE).cylinder(up(-6.0), up(79.0), [2.4, 1.5]).cylinder(hub - 11.0 * Vec3::X, hub, [1.9; 2]);
    builder.joint(1, hub, Vec3::NEG_X, 13.0, |builder| {
        for turn in [0f32, 120.0, 240.0].map(|turn_deg| Vec2::from_angle(turn_deg.to_radians())) {
            builder.lathe(Vec3::X, vec3(1.0, 44.0 * turn.x, 44.0 * turn.y), &[(0.0, 0.9), (0.2, 1.8), (1.0, 0.4)]);
        }
    });
    builder.light(Light::new(Circuit::Marks, up(83.0), Colour::Red, 600.0).with_rhythm(Rhythm::single(3.0, 0.0, 1.5)));
}

/// A high mast that lights a yard.
pub fn floodlight(builder: &mut MeshBuilder, colour: Colour) {
    builder.paint(STEEL).spar(Vec3::ZERO, up(32.0), 0.7);
    if builder.shows(1.0) {
        builder.cylinder(up(31.6), up(32.4), [1.6; 2]);
    }
    builder.light(Light::new(Circuit::Floodlights, up(31.0), colour, 26_000.0).with_lamp(Vec3::NEG_Z, 175.0, 105.0));
}
