//! A ship's hull, lofted from a few dimensions.

use super::{deck_gear::railing, is_finest};
use crate::scenery::{
    Geometry,
    mesh_builder::MeshBuilder,
    paint::{Paint, WHITE},
    patterns::{DECKING_BITMAP, PLATING_BITMAP},
};
use glam::{Vec2, Vec3, vec2, vec3};

const ANTIFOULING: Paint = Paint::matt(0x5e2620);
/// Weed and wet paint darken the waterline, which seats a hull in the sea.
const WATERLINE: Paint = Paint::matt(0x1e201a);
const BOOT_TOPPING: Paint = Paint::matt(0x3e201e);
/// The size at which a large ship's plating repeats. A boat's plates are half as large.
pub const PLATING_M: [f32; 2] = [24.0, 12.0];

#[derive(Clone, Copy)]
pub struct Hull {
    pub length_m: f32,
    pub beam_m: f32,
    pub draught_m: f32,
    /// The top of the side above the water: at the bow, amidships and at the stern.
    pub sheer_m: [f32; 3],
    /// The share of the length over which the bow widens.
    pub entrance: f32,
    /// The share of the beam that is left at the stern.
    pub transom: f32,
    /// How far the bow overhangs the waterline.
    pub rake_m: f32,
    /// How far the deck lies below the top of the side.
    pub bulwark_m: f32,
    pub sides: Paint,
    pub deck: Paint,
}

/// A smooth surface through rows of vertices, laid out as for `MeshBuilder::loft`, whose bitmap `on_surface_m` places.
fn sheet(builder: &mut MeshBuilder, rows: &[(Paint, Vec<Vec3>)], on_surface_m: impl Fn(Vec3) -> Vec2) {
    let across = rows[0].1.len() as u32;
    let mut mesh = Geometry::default();
    for (paint, row) in rows {
        builder.paint(*paint);
        mesh.vertices.extend(row.iter().map(|&point| builder.vertex(point, on_surface_m(point) / paint.repeat_m)));
    }
    for first in (0..across * (rows.len() as u32 - 1)).filter(|first| first % across + 1 < across) {
        for triangle in [[first, first + 1, first + 1 + across], [first, first + 1 + across, first + across]] {
            let [a, b, c] = triangle.map(|index| mesh.vertices[index as usize].position_m);
            if a != b && b != c && c != a {
                mesh.indices.extend(triangle);
            }
        }
    }
    mesh.compute_normals();
    builder.add(mesh);
}

impl Hull {
    /// `aft` runs from 0 at the bow to 1 at the stern.
    fn top_m(&self, aft: f32) -> f32 {
        let [bow_m, middle_m, stern_m] = self.sheer_m;
        let towards = |from_end: f32| (1.0 - from_end).max(0.0).powi(2);
        middle_m
            + (bow_m - middle_m) * towards(aft / (1.3 * self.entrance))
            + (stern_m - middle_m) * towards((1.0 - aft) / 0.35)
    }

    /// A point on the port side. `up` is -1 at the keel, 0 at the waterline and 1 at the top.
    pub fn point(&self, aft: f32, up: f32) -> Vec3 {
        let above = up.max(0.0);
        let below = (-up).max(0.0);
        let bow_m = 0.5 * self.length_m - self.rake_m * (1.0 - above.powf(1.4));
        let stern_m = self.length_m * (-0.5 + 0.015 * (1.0 - above) + 0.1 * below);
        // Both ends are finer at the water than on deck, which gives the flare.
        let forward = (1.0 - aft / (self.entrance * (1.3 - 0.5 * above * above))).max(0.0);
        let after = (1.0 - (1.0 - aft) / (0.3 - 0.1 * above)).max(0.0);
        let breadth = (1.0 - forward * forward).powf(0.95 - 0.3 * above)
            * (1.0 - (1.0 - self.transom * (0.75 + 0.25 * above)) * after * after);
        vec3(
            bow_m + (stern_m - bow_m) * aft,
            0.5 * self.beam_m * breadth * (1.0 - 0.5 * below),
            above * self.top_m(aft) - below * self.draught_m,
        )
    }

    /// The point of the port side that has this x and z, moved `proud_m` out from it.
    pub fn off_side(&self, at_m: Vec2, proud_m: f32) -> Vec3 {
        const STEP: f32 = 1e-3;
        let mut aft = 0.5;
        let mut up = 0.0;
        for _ in 0..6 {
            up = at_m.y / if at_m.y > 0.0 { self.top_m(aft) } else { self.draught_m };
            let [bow_m, stern_m] = [0.0, 1.0].map(|end| self.point(end, up).x);
            aft = ((bow_m - at_m.x) / (bow_m - stern_m)).clamp(0.0, 1.0 - STEP);
        }
        let point = self.point(aft, up);
        let normal = (self.point(aft + STEP, up) - point).cross(self.point(aft, up + STEP) - point);
        point + proud_m * normal.normalize_or(Vec3::Y)
    }

    pub fn deck_m(&self, x_m: f32) -> f32 {
        self.top_m(0.5 - x_m / self.length_m) - self.bulwark_m
    }

    pub fn boot_top_m(&self) -> f32 {
        0.14 * self.sheer_m[1]
    }

    /// A paint as it looks on her plates. A boat that is too small to be of steel has none.
    pub fn plated(&self, builder: &MeshBuilder, paint: Paint) -> Paint {
        match self.length_m {
            _ if !is_finest(builder) => paint,
            60.0.. => paint.patterned(PLATING_BITMAP, PLATING_M),
            20.0.. => paint.patterned(PLATING_BITMAP, PLATING_M.map(|size_m| 0.5 * size_m)),
            _ => paint,
        }
    }

    fn stations(&self, builder: &MeshBuilder) -> Vec<f32> {
        let steps = if is_finest(builder) {
            28
        } else if builder.shows(self.length_m / 300.0) {
            8
        } else {
            3
        };
        let bow = (0..=steps).map(|step| 1.3 * self.entrance * (step as f32 / steps as f32).powf(1.6));
        let stern = (0..=steps / 2).map(|step| 0.75 + 0.25 * step as f32 / (steps / 2) as f32);
        bow.filter(|&aft| aft < 0.74).chain(stern).collect()
    }

    /// A strip of both sides and the transom, through `levels` of `up`. It stands `proud_m` out from the hull.
    pub fn strake(&self, builder: &mut MeshBuilder, levels: &[f32], proud_m: f32) {
        let stations = self.stations(builder);
        let row = |&up: &f32| {
            stations
                .iter()
                .map(|&aft| self.point(aft, up) + proud_m * vec3(1.0 - 2.0 * aft, f32::from(aft > 0.0), 0.0))
                .collect()
        };
        let rows: Vec<Vec<Vec3>> = levels.iter().map(row).collect();
        builder.both_sides(|builder| _ = builder.loft(&rows, false));
        let quarters = rows.iter().filter_map(|row| row.last());
        builder.loft(&quarters.map(|&port| vec![port, port.with_y(-port.y)]).collect::<Vec<_>>(), false);
    }

    /// Both sides and the transom, through rows that each have a paint and a level. The level is -1 at the keel and 0 at
    /// the waterline, 1 at the top of the boot-topping, which is level, and 2 at the top of the side.
    fn shell(&self, builder: &mut MeshBuilder, levels: &[(Paint, f32)]) {
        let stations = self.stations(builder);
        let point = |aft: f32, level: f32| {
            let boot_top = self.boot_top_m() / self.top_m(aft);
            self.point(
                aft,
                level.min(0.0) + boot_top * level.clamp(0.0, 1.0) + (1.0 - boot_top) * (level - 1.0).max(0.0),
            )
        };
        let row = |&(paint, level): &(Paint, f32)| (paint, stations.iter().map(|&aft| point(aft, level)).collect());
        let rows: Vec<_> = levels.iter().map(row).collect();
        builder.both_sides(|builder| sheet(builder, &rows, |point| vec2(point.x, -point.z)));
        let across = |&(paint, level): &(Paint, f32)| {
            (paint, [1.0, -1.0].map(|side| point(1.0, level) * vec3(1.0, side, 1.0)).to_vec())
        };
        sheet(builder, &levels.iter().map(across).collect::<Vec<_>>(), |point| vec2(point.y, -point.z));
    }

    /// The rail on top of a bulwark, and the stays behind it.
    fn stiffen_bulwark(&self, builder: &mut MeshBuilder, tops: &[Vec3]) {
        let width_m = 0.22 * self.bulwark_m;
        builder.paint(self.sides.shaded(0.8));
        for pair in tops.windows(2) {
            builder.girder(pair[0], pair[1], [width_m, 0.3 * width_m]);
        }
        let stays = (self.length_m / 1.6).min(70.0) as u32;
        builder.paint(WHITE.shaded(0.75));
        for aft in (2..stays).map(|stay| stay as f32 / stays as f32) {
            let foot = self.point(aft, 1.0 - self.bulwark_m / self.top_m(aft));
            builder.two_sided_face(
                &[foot, foot - 0.4 * self.bulwark_m * Vec3::Y, self.point(aft, 0.995)]
                    .map(|corner| corner - 0.04 * Vec3::Y),
            );
        }
    }

    pub fn draw(&self, builder: &mut MeshBuilder) {
        let sides = self.plated(builder, self.sides);
        let bottom = [(ANTIFOULING, -1.0), (WATERLINE, 0.0), (BOOT_TOPPING, 1.0)];
        let strakes = if is_finest(builder) {
            let below = [bottom[0], (ANTIFOULING, -0.1), bottom[1], (BOOT_TOPPING, 0.5), bottom[2]];
            let below = below.map(|(paint, level)| (self.plated(builder, paint), level));
            self.shell(builder, &below);
            12
        } else {
            self.shell(builder, &bottom);
            if builder.shows(self.length_m / 300.0) { 3 } else { 1 }
        };
        let levels: Vec<_> = (0..=strakes).map(|strake| (sides, 1.0 + strake as f32 / strakes as f32)).collect();
        self.shell(builder, &levels);

        let stations = self.stations(builder);
        let bulwark_m = if builder.shows(self.bulwark_m) { self.bulwark_m } else { 0.0 };
        let tops: Vec<Vec3> = stations.iter().map(|&aft| self.point(aft, 1.0)).collect();
        let edges: Vec<Vec3> = stations.iter().map(|&aft| self.point(aft, 1.0 - bulwark_m / self.top_m(aft))).collect();
        let starboard = |row: &[Vec3]| row.iter().map(|point| point.with_y(-point.y)).collect::<Vec<_>>();
        let deck = if is_finest(builder) { self.deck.patterned(DECKING_BITMAP, [16.0; 2]) } else { self.deck };
        sheet(builder, &[(deck, edges.clone()), (deck, starboard(&edges))], Vec3::truncate);
        if bulwark_m > 0.0 {
            let round_stern =
                |row: &[Vec3]| row.iter().copied().chain(starboard(row).into_iter().rev()).collect::<Vec<_>>();
            builder.paint(WHITE.shaded(0.85)).loft(&[round_stern(&tops), round_stern(&edges)], false);
            if is_finest(builder) {
                builder.both_sides(|builder| self.stiffen_bulwark(builder, &tops));
            }
        } else if is_finest(builder) {
            let round_stern = [&tops[..], &[self.point(1.0, 1.0).with_y(0.0)]].concat();
            builder.paint(WHITE).both_sides(|builder| railing(builder, &round_stern, 1.05));
        } else {
            builder.paint(WHITE).both_sides(|builder| _ = builder.guard_rail(&tops));
        }
    }
}
