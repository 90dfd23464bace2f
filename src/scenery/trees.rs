//! A tree, as a few rings of uneven radius.

use super::{mesh_builder::MeshBuilder, paint::Paint};
use crate::random::Rng;
use glam::{Vec2, Vec3};

pub struct Tree {
    foot_m: Vec3,
    height_m: f32,
    conifer: bool,
    paint: Paint,
}

impl Tree {
    pub fn new(foot_m: Vec3, height_m: f32, conifer: bool, rng: &mut Rng) -> Self {
        let rgb = if conifer { 0x2c4228 } else { rng.pick(&[0x3c562c, 0x445a2c, 0x36502a]) };
        Self { foot_m, height_m, conifer, paint: Paint::matt(rgb).shaded(rng.between(0.85, 1.15)) }
    }

    pub fn draw(&self, builder: &mut MeshBuilder) {
        if !builder.shows(0.16 * self.height_m) {
            return;
        }
        let near = builder.lod_error_m < 0.3;
        // Each step is a height and a radius, as shares of the tree's height.
        let profile: &[(f32, f32)] = match (self.conifer, near) {
            (true, true) => &[(0.1, 0.28), (0.5, 0.13), (0.46, 0.19), (1.0, 0.0)],
            (true, false) => &[(0.0, 0.32), (1.0, 0.0)],
            (false, true) => &[(0.03, 0.33), (0.4, 0.45), (0.78, 0.3), (0.95, 0.0)],
            (false, false) => &[(0.0, 0.42), (0.65, 0.42), (0.92, 0.0)],
        };
        let sides = if near { 6 } else { 4 };
        let mut rng = Rng::new(self.height_m.to_bits().into());
        let start_rad = rng.between(0.0, 6.0);
        let mut ring = |&(up, out): &(f32, f32)| {
            let point = |side: u32| {
                let turn = Vec2::from_angle(start_rad + std::f32::consts::TAU * side as f32 / sides as f32);
                self.foot_m
                    + (turn * out * rng.between(0.7, 1.25)).extend(up + out * rng.between(-0.3, 0.3)) * self.height_m
            };
            (0..sides).map(point).collect()
        };
        builder.paint(self.paint).loft(&profile.iter().map(&mut ring).collect::<Vec<_>>(), true);
        // A crown shades its own lower branches.
        builder.shade_last_vertices(profile.len() * sides as usize, |at_m| {
            (0.62 + 0.55 * (at_m.z - self.foot_m.z) / self.height_m) * rng.between(0.8, 1.2)
        });
    }
}
