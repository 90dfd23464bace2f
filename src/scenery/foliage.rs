//! The pictures of trees that stand on their cards. Each is grown in three dimensions, and painted leaf by leaf.

use super::{Bitmap, bitmap::Encoding, mesh::pack_unit, patterns::srgb};
use crate::{parallel::map_in_parallel, random::Rng};
use glam::{UVec2, Vec2, Vec3, vec2, vec3};
use std::f32::consts::TAU;

/// The bitmap holds two cells by two, each a square as wide as its tree is high.
const CELL_TEXELS: u32 = 512;
const BARK: u32 = 0x4a4034;
const BROAD_LEAVES: u32 = 0x50703a;
const NEEDLES: u32 = 0x3a5636;

#[derive(Clone, Copy)]
pub enum TreePicture {
    Oak,
    Lime,
    Spruce,
    /// A broad crown from above.
    Crown,
}

impl TreePicture {
    const ALL: [Self; 4] = [Self::Oak, Self::Lime, Self::Spruce, Self::Crown];

    /// The uv of a point of its cell, which runs from 0 to 1 across and up.
    pub fn uv(self, in_cell: Vec2) -> Vec2 {
        0.5 * vec2((self as u32 % 2) as f32 + in_cell.x, (self as u32 / 2) as f32 + 1.0 - in_cell.y)
    }
}

/// One cell, with how near each texel's paint is. The tree's foot is the origin, and its height is 1.
struct Canvas {
    is_from_above: bool,
    texels: Vec<(f32, Vec3)>,
    rng: Rng,
}

impl Canvas {
    fn dab(&mut self, at: Vec3, radius: f32, colour: Vec3) {
        let (in_cell, nearness) =
            if self.is_from_above { (at.truncate() + 0.5, at.z) } else { (vec2(at.x + 0.5, at.z), -at.y) };
        let side = CELL_TEXELS as f32;
        let middle = vec2(in_cell.x, 1.0 - in_cell.y) * side;
        let [min, max] =
            [-1.0, 1.0].map(|sign| (middle + sign * radius * side).round().as_uvec2().min(UVec2::splat(CELL_TEXELS)));
        for (x, y) in (min.y..max.y).flat_map(|y| (min.x..max.x).map(move |x| (x, y))) {
            let texel = &mut self.texels[(y * CELL_TEXELS + x) as usize];
            if nearness > texel.0 && middle.distance(vec2(x as f32, y as f32) + 0.5) <= radius * side {
                *texel = (nearness, colour);
            }
        }
    }

    fn within_ball(&mut self) -> Vec3 {
        let direction = [(); 3].map(|()| self.rng.between(-1.0, 1.0));
        Vec3::from(direction).normalize_or(Vec3::Z) * self.rng.between(0.1, 1.0).sqrt()
    }

    /// A limb that tapers, and that leaves `from` steeply.
    fn limb(&mut self, from: Vec3, to: Vec3, [first, last]: [f32; 2]) {
        let steps = (from.distance(to) / last).ceil() as u32;
        for along in (0..=steps).map(|step| step as f32 / steps as f32) {
            let at = from.lerp(to, along.powf(1.4)).with_z(from.z + (to.z - from.z) * along);
            let shade = self.rng.between(0.75, 1.1) * (1.0 - 0.4 * at.z);
            self.dab(at, first + (last - first) * along, srgb(BARK) * shade);
        }
    }

    /// A clump's leaves are light on top and dark below, and darker still deep in the crown.
    fn clump(&mut self, centre: Vec3, size: Vec3, colour: Vec3, leaves: u32) {
        let tint = vec3(self.rng.between(0.9, 1.15), self.rng.between(0.94, 1.06), 1.0);
        for _ in 0..leaves {
            let offset = self.within_ball();
            let at = centre + offset * size;
            let openness = (0.5 + 0.35 * at.z + 0.8 * at.truncate().length()).min(1.0);
            let shade = (0.88 + 0.3 * offset.z) * openness * self.rng.between(0.82, 1.18);
            let radius = self.rng.between(0.003, 0.0065);
            self.dab(at, radius, colour * tint * shade);
        }
    }

    fn broadleaf(&mut self, crown_size: Vec3) {
        let middle = (0.93 - crown_size.z) * Vec3::Z;
        self.limb(Vec3::ZERO, middle.with_x(0.01), [0.026, 0.011]);
        for _ in 0..95 {
            let centre = middle + self.within_ball() * crown_size;
            let fork = (centre.z - 0.8 * centre.truncate().length()).clamp(0.2, middle.z) * Vec3::Z;
            self.limb(fork, centre, [0.006, 0.0025]);
            let radius = self.rng.between(0.04, 0.085);
            self.clump(
                centre,
                vec3(radius, radius, 0.68 * radius),
                srgb(BROAD_LEAVES),
                (52_000.0 * radius * radius) as u32,
            );
        }
    }

    fn spruce(&mut self) {
        self.limb(Vec3::ZERO, 0.99 * Vec3::Z, [0.018, 0.002]);
        for branch in 0..190 {
            let root = (0.2 + 0.77 * branch as f32 / 190.0) * Vec3::Z;
            let reach = (0.3 * (1.0 - root.z)) * self.rng.between(0.6, 1.1);
            let out = Vec2::from_angle(self.rng.between(0.0, TAU));
            for along in [0.3, 0.55, 0.8, 1.0] {
                let centre = root + (out * along).extend(along * (0.25 * along - 0.6)) * reach;
                let radius = (0.008 + 0.14 * reach) * (1.3 - 0.7 * along);
                self.clump(
                    centre,
                    vec3(radius, radius, 0.55 * radius),
                    srgb(NEEDLES) * (0.85 + 0.4 * along),
                    (900.0 * radius) as u32,
                );
            }
        }
    }
}

/// Its alpha cuts the trees out.
pub fn tree_pictures() -> Bitmap {
    let paint = |index: usize| {
        let picture = TreePicture::ALL[index];
        // What is cut out has the leaves' colour too, or filtering would give them a dark rim.
        let unpainted = 0.8 * srgb(if matches!(picture, TreePicture::Spruce) { NEEDLES } else { BROAD_LEAVES });
        let mut canvas = Canvas {
            is_from_above: matches!(picture, TreePicture::Crown),
            texels: vec![(f32::MIN, unpainted); CELL_TEXELS.pow(2) as usize],
            rng: Rng::new(index as u64),
        };
        match picture {
            TreePicture::Oak => canvas.broadleaf(vec3(0.38, 0.38, 0.32)),
            TreePicture::Lime => canvas.broadleaf(vec3(0.27, 0.27, 0.37)),
            TreePicture::Spruce => canvas.spruce(),
            TreePicture::Crown => canvas.broadleaf(vec3(0.36, 0.36, 0.2)),
        }
        canvas.texels
    };
    let cells = map_in_parallel(TreePicture::ALL.len(), paint);
    let side = 2 * CELL_TEXELS;
    let texel = |index: u32| {
        let at = UVec2::new(index % side, index / side);
        let [cell, within] = [at / CELL_TEXELS, at % CELL_TEXELS];
        let (nearness, colour) = cells[(2 * cell.y + cell.x) as usize][(within.y * CELL_TEXELS + within.x) as usize];
        colour.extend(f32::from(nearness > f32::MIN)).to_array().map(pack_unit)
    };
    Bitmap::new([side; 2], (0..side * side).map(texel).collect(), Encoding::Srgb)
}
