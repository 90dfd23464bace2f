//! What is painted on a hull or hangs from it: names, draught marks, the load line, anchors and rust.

use super::hull::Hull;
use super::lettering::{text_width, write};
use crate::{
    random::Rng,
    scenery::{
        Geometry, Vertex,
        mesh_builder::MeshBuilder,
        paint::{BLACK, Paint},
    },
};
use glam::{Affine3A, Vec2, Vec3, vec2, vec3};
use std::f32::consts::TAU;

pub const WHITE_LETTERS: Paint = Paint::matt(0xe4e4de);
const RUST: Paint = Paint::matt(0x96542a);
const ANCHOR: Paint = Paint::matt(0x2e2826);
const HOME_PORT: &str = "OFFING";

impl Hull {
    /// How far paint stands off the true surface, so that the flat panels which stand for that do not cut it.
    fn paint_m(&self) -> f32 {
        0.012 + 0.0002 * self.length_m
    }

    /// Runs `draw` for each side, with what places a point that is so far right of `middle_m`, and above it.
    fn on_each_side(&self, middle_m: Vec2, mut draw: impl FnMut(&dyn Fn(Vec2) -> Vec3)) {
        for side in [1.0, -1.0] {
            draw(&|at_m| {
                self.off_side(middle_m + at_m * vec2(-side, 1.0), 1.5 * self.paint_m()) * vec3(1.0, side, 1.0)
            });
        }
    }

    /// Writes on both sides in the current paint. `middle_m` is x and z.
    pub fn write_on_sides(&self, builder: &mut MeshBuilder, text: &str, height_m: f32, middle_m: Vec2) {
        self.on_each_side(middle_m, |place| write(builder, text, height_m, place));
    }

    /// Writes her name on both bows, about the height `z_m`, and with her home port on the transom.
    pub fn name(&self, builder: &mut MeshBuilder, name: &str, height_m: f32, z_m: f32) {
        let x_m = 0.4 * self.length_m - 0.5 * height_m * text_width(name);
        self.write_on_sides(builder, name, height_m, vec2(x_m, z_m));
        let top_m = self.sheer_m[2];
        for (text, size, below) in [(name, 0.7, 0.8), (HOME_PORT, 0.45, 1.7)] {
            write(builder, text, size * height_m, |at_m| {
                let stern = self.point(1.0, (top_m - below * height_m + at_m.y) / top_m);
                vec3(stern.x - self.paint_m(), -at_m.x, stern.z)
            });
        }
    }

    /// The draught in metres at bow, stern and amidships, with a tick every 0.2 m; and the load line's disc.
    pub fn draught_marks(&self, builder: &mut MeshBuilder) {
        let bar = |builder: &mut MeshBuilder, place: &dyn Fn(Vec2) -> Vec3, min: Vec2, max: Vec2| {
            builder.face(&[min, vec2(max.x, min.y), max, vec2(min.x, max.y)].map(place));
        };
        let size = (self.length_m / 60.0).clamp(0.6, 1.0);
        let top_m = self.draught_m + 0.36 * self.sheer_m[1];
        builder.paint(WHITE_LETTERS);
        for x_m in [0.46 * self.length_m - self.rake_m, -0.015 * self.length_m, -0.44 * self.length_m] {
            for tick in (5.0 * (self.draught_m - 1.0)) as u32..=(5.0 * top_m) as u32 {
                self.on_each_side(vec2(x_m, 0.2 * tick as f32 - self.draught_m), |place| {
                    bar(builder, place, Vec2::ZERO, size * vec2(if tick % 5 == 0 { 0.4 } else { 0.22 }, 0.08));
                    if tick % 5 == 0 {
                        let text = format!("{}M", tick / 5);
                        write(builder, &text, 0.36 * size, |at_m| place(at_m + size * vec2(-0.6, 0.18)));
                    }
                });
            }
        }
        self.on_each_side(vec2(0.015 * self.length_m, 0.17 * self.sheer_m[1]), |place| {
            bar(builder, place, size * vec2(-0.45, -0.03), size * vec2(0.45, 0.03));
            for step in 0..12 {
                let [from, to] = [step, step + 1].map(|step| size * Vec2::from_angle(TAU * step as f32 / 12.0));
                builder.face(&[0.24 * from, 0.3 * from, 0.3 * to, 0.24 * to].map(place));
            }
        });
    }

    /// A run of rust down the port side, from `top_m` in x and z. Its edges have the side's own paint, so it fades.
    fn rust_streak(&self, builder: &mut MeshBuilder, top_m: Vec2, size_m: Vec2, strength: f32) {
        const STEPS: u32 = 6;
        let paint = self.plated(builder, self.sides);
        let length_m = size_m.y.min(top_m.y - self.boot_top_m());
        let mut mesh = Geometry::default();
        builder.paint(paint);
        for step in 0..=STEPS {
            let down = step as f32 / STEPS as f32;
            for across in [1.0, 0.0, -1.0] {
                let at_m = top_m + vec2(0.5 * across * size_m.x * (1.0 - 0.5 * down), -down * length_m);
                let rust = if across == 0.0 { strength * (1.0 - down) } else { 0.0 };
                let mix = |clean: [u8; 4], rusty: [u8; 4]| {
                    [0, 1, 2, 3].map(|at| (f32::from(clean[at]) * (1.0 - rust) + f32::from(rusty[at]) * rust) as u8)
                };
                let vertex =
                    builder.vertex(self.off_side(at_m, self.paint_m()), at_m * vec2(1.0, -1.0) / paint.repeat_m);
                // The livery multiplies the colour, so a livery that is only partly taken would look too pale.
                let dimming = 1.0 - 0.9 * rust * (1.0 - rust) * f32::from(paint.material[2]) / 255.0;
                let colour = Paint { colour: mix(paint.colour, RUST.colour), ..paint }.shaded(dimming).colour;
                mesh.vertices.push(Vertex { colour, material: mix(paint.material, RUST.material), ..vertex });
            }
            if step < STEPS {
                mesh.indices.extend([0, 3, 4, 0, 4, 1, 1, 4, 5, 1, 5, 2].map(|corner| 3 * step + corner));
            }
        }
        mesh.compute_normals();
        builder.add(mesh);
    }

    /// Scuppers along the deck's edge, with the rust that runs from them. `wear` is from 0 to 1, and the side's
    /// own paint goes down to `foot_m`.
    pub fn scuppers(&self, builder: &mut MeshBuilder, wear: f32, foot_m: f32) {
        let size = (self.length_m / 100.0).clamp(0.5, 1.0);
        let count = (0.85 * self.length_m / (5.0 * size)) as u32;
        builder.both_sides(|builder| {
            let mut rng = Rng::new(self.length_m as u64);
            for index in 0..count {
                let x_m = self.length_m * (0.85 * index as f32 / count as f32 - 0.46);
                let z_m = self.deck_m(x_m) + if self.bulwark_m > 0.0 { 0.05 } else { -0.5 };
                let corners = [vec2(0.5, 0.0), vec2(-0.5, 0.0), vec2(-0.5, 0.22), vec2(0.5, 0.22)];
                builder.paint(BLACK);
                builder.face(&corners.map(|at| self.off_side(vec2(x_m, z_m) + size * at, 1.5 * self.paint_m())));
                for offset_m in [-0.35 * size, 0.3 * size] {
                    let size_m = vec2(size * rng.between(0.35, 1.1), (z_m - foot_m) * rng.between(0.25, 0.95));
                    if rng.chance(0.65 * wear) {
                        self.rust_streak(builder, vec2(x_m + offset_m, z_m), size_m, rng.between(0.6 * wear, 1.0));
                    }
                }
            }
        });
    }

    /// A stockless anchor in each hawse pipe, at `hawse_m` in x and z. `size_m` is the width of its crown.
    pub fn anchors(&self, builder: &mut MeshBuilder, hawse_m: Vec2, size_m: f32) {
        let mouth = self.off_side(hawse_m, 0.0);
        let out = self.off_side(hawse_m, 1.0) - mouth;
        let up = Vec3::Z.reject_from_normalized(out).normalize();
        let axes = [up.cross(out), up, out].map(|axis| (size_m * axis).into());
        builder.both_sides(|builder| {
            self.rust_streak(builder, hawse_m - 0.3 * size_m * Vec2::Y, vec2(1.2 * size_m, size_m * size_m), 1.0);
            builder.transformed(Affine3A::from_cols(axes[0], axes[1], axes[2], mouth.into()), |builder| {
                let bolster = [(0.0, 0.5), (0.9, 0.42), (1.0, 0.35), (0.8, 0.29)];
                builder.paint(self.sides.shaded(0.8)).lathe(-0.05 * Vec3::Z, 0.14 * Vec3::Z, &bolster);
                builder.paint(BLACK).cylinder(Vec3::ZERO, 0.1 * Vec3::Z, [0.3; 2]);
                builder.paint(ANCHOR).girder(vec3(0.0, 0.05, 0.08), vec3(0.0, -0.75, 0.24), [0.15; 2]);
                builder.girder(vec3(-0.5, -0.78, 0.2), vec3(0.5, -0.78, 0.2), [0.24, 0.3]);
                for x in [-0.36, 0.36] {
                    let fluke = [(0.0, 0.13), (0.35, 0.17), (1.0, 0.0)];
                    builder.lathe(vec3(x, -0.75, 0.22), vec3(1.2 * x, 0.1, 0.24), &fluke);
                }
            });
        });
    }
}
