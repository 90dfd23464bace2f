//! One cloud: an ellipsoid that splits into five, and each of those again, down to metaballs.
//!
//! A ball's number is its path through the splits, and is the same in every random realisation, so the cloud is
//! animated by blending two realisations.

use crate::random::hash;
use glam::{Vec2, Vec3, Vec4, vec3};

pub const SPLIT: usize = 5;
/// A cloud goes from one realisation to the next in this time.
const REALISATION_S: f64 = 140.0;
/// Where the children of a split lie round their parent. The first is on top.
const SPOKES: [Vec2; SPLIT] = [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y];

/// An ellipsoid in a cloud, measured from the middle of its base.
#[derive(Clone, Copy)]
pub struct Node {
    pub centre_m: Vec3,
    pub radius_m: f32,
    /// Its height over its width.
    pub squash: f32,
    /// The way that it stands out from its parent.
    outward: Vec3,
    pub number: u64,
}

#[derive(Clone, Copy)]
pub struct Cloud {
    pub radius_m: f32,
    pub height_m: f32,
    number: u64,
    realisations: [u64; 2],
    blend: f32,
}

/// Four numbers from 0 to 1.
pub fn dice(key: u64) -> Vec4 {
    Vec4::from_array([0, 16, 32, 48].map(|shift| f32::from((key >> shift) as u16))) / 65_535.0
}

impl Cloud {
    pub fn new(number: u64, radius_m: f32, height_m: f32, time_s: f64) -> Self {
        let age = time_s / REALISATION_S + f64::from(dice(hash(number)).x);
        let realisation = age.floor() as i64;
        let realisations = [0, 1].map(|later| hash(realisation.wrapping_add(later) as u64));
        Self { radius_m, height_m, number, realisations, blend: (age - age.floor()) as f32 }
    }

    /// What a node keeps for life, and what changes from one realisation to the next.
    fn dice_of(&self, number: u64) -> (Vec4, Vec4) {
        let [before, after] = self.realisations.map(|realisation| dice(hash(number ^ realisation)));
        (dice(number), before.lerp(after, self.blend))
    }

    /// The first split: a tower, and four lobes round it that sit on the base.
    pub fn lobes(&self) -> [Node; SPLIT] {
        let plan = dice(self.number);
        let (turn, stretch) = (Vec2::from_angle(std::f32::consts::TAU * plan.x), 1.0 + 0.4 * plan.y);
        std::array::from_fn(|index| {
            let number = hash(self.number.wrapping_add(1 + index as u64));
            let (kept, changing) = self.dice_of(number);
            let place = (SPOKES[index] * (0.3 + 0.3 * kept.x) + 0.3 * (Vec2::new(changing.x, changing.y) - 0.5))
                * Vec2::new(stretch, stretch.recip());
            let radius_m = self.radius_m * if index == 0 { 0.56 } else { 0.31 + 0.15 * kept.y + 0.12 * changing.z };
            let top_m = 0.8
                * self.height_m
                * if index == 0 { 0.8 + 0.2 * changing.w } else { 0.3 + 0.3 * kept.z + 0.2 * changing.w };
            let half_height_m = (0.68 * top_m).min(1.5 * radius_m);
            let centre_m =
                (turn.rotate(place) * self.radius_m).extend((top_m - half_height_m).min(0.6 * half_height_m));
            Node {
                centre_m,
                radius_m,
                squash: half_height_m / radius_m,
                outward: turn.rotate(place).extend(0.5),
                number,
            }
        })
    }

    pub fn split(&self, parent: &Node) -> [Node; SPLIT] {
        let turn = (dice(parent.number).truncate().truncate() - 0.5).normalize_or(Vec2::X);
        std::array::from_fn(|index| {
            let number = hash(parent.number.wrapping_add(1 + index as u64));
            let (kept, changing) = self.dice_of(number);
            let spoke = turn.rotate(SPOKES[index]).extend(if index == 0 { 1.0 } else { 0.95 * kept.x - 0.3 });
            let outward = (spoke + 0.35 * parent.outward + 0.9 * (changing.truncate() - 0.5)).normalize_or(Vec3::Z);
            let share = 0.36 + 0.22 * kept.y + 0.1 * changing.w;
            let offset_m = outward * vec3(1.0, 1.0, parent.squash) * (parent.radius_m * (0.95 - 0.6 * share));
            Node {
                centre_m: parent.centre_m + offset_m,
                radius_m: parent.radius_m * share,
                squash: (0.75 * parent.squash + 0.2).min(1.0),
                outward,
                number,
            }
        })
    }
}

impl Node {
    fn to_unit(self, offset_m: Vec3) -> Vec3 {
        offset_m / (self.radius_m * vec3(1.0, 1.0, self.squash))
    }

    /// Negative inside, and -1 at the centre.
    pub fn field(&self, point_m: Vec3) -> f32 {
        self.to_unit(point_m - self.centre_m).length() - 1.0
    }

    /// How far along a ray it is entered and left. Both are the same if the ray misses.
    pub fn chord_m(&self, from_m: Vec3, direction: Vec3) -> Vec2 {
        let (start, step) = (self.to_unit(from_m - self.centre_m), self.to_unit(direction));
        let metres_sq = step.length_squared().recip();
        let nearest_m = -start.dot(step) * metres_sq;
        let half_m = ((1.0 - (start + step * nearest_m).length_squared()).max(0.0) * metres_sq).sqrt();
        Vec2::new(nearest_m - half_m, nearest_m + half_m)
    }
}
