//! One cloud: an ellipsoid that splits into five, and each of those again, down to metaballs.
//!
//! An ellipsoid's id follows from its path through the splits, and is the same in every random realisation, so the
//! cloud is animated by blending two realisations.

use crate::random::hash;
use glam::{Vec2, Vec3, Vec4, vec3};

/// How many ellipsoids one split makes.
pub const CHILDREN: usize = 5;
/// A cloud goes from one realisation to the next in this time.
const REALISATION_S: f64 = 140.0;
/// Where the children of a split lie round their parent. The first is on top.
const SPOKES: [Vec2; CHILDREN] = [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y];

/// An ellipsoid in a cloud, measured from the middle of its base.
#[derive(Clone, Copy)]
pub struct Ellipsoid {
    pub centre_m: Vec3,
    pub radius_m: f32,
    /// Its height over its width.
    pub aspect: f32,
    /// The direction in which it protrudes from its parent.
    outward: Vec3,
    pub id: u64,
}

#[derive(Clone, Copy)]
pub struct Cloud {
    pub radius_m: f32,
    pub height_m: f32,
    id: u64,
    realisations: [u64; 2],
    blend: f32,
}

/// Cuts a hash into four numbers from 0 to 1.
pub fn unit_randoms(key: u64) -> Vec4 {
    Vec4::from_array([0, 16, 32, 48].map(|shift| f32::from((key >> shift) as u16))) / 65_535.0
}

impl Cloud {
    pub fn new(id: u64, radius_m: f32, height_m: f32, time_s: f64) -> Self {
        let age = time_s / REALISATION_S + f64::from(unit_randoms(hash(id)).x);
        let realisation = age.floor() as i64;
        let realisations = [0, 1].map(|later| hash(realisation.wrapping_add(later) as u64));
        Self { radius_m, height_m, id, realisations, blend: (age - age.floor()) as f32 }
    }

    /// An ellipsoid's random numbers: those that it keeps for life, and those that change between realisations.
    fn randoms_of(&self, id: u64) -> (Vec4, Vec4) {
        let [before, after] = self.realisations.map(|realisation| unit_randoms(hash(id ^ realisation)));
        (unit_randoms(id), before.lerp(after, self.blend))
    }

    /// The first split: a tower, and four lobes round it that sit on the base.
    pub fn lobes(&self) -> [Ellipsoid; CHILDREN] {
        let layout = unit_randoms(self.id);
        let rotation = Vec2::from_angle(std::f32::consts::TAU * layout.x);
        let stretch = 1.0 + 0.4 * layout.y;
        std::array::from_fn(|index| {
            let id = hash(self.id.wrapping_add(1 + index as u64));
            let (fixed, changing) = self.randoms_of(id);
            let place = (SPOKES[index] * (0.3 + 0.3 * fixed.x) + 0.3 * (Vec2::new(changing.x, changing.y) - 0.5))
                * Vec2::new(stretch, stretch.recip());
            let radius_m = self.radius_m * if index == 0 { 0.56 } else { 0.31 + 0.15 * fixed.y + 0.12 * changing.z };
            let top_m = 0.8
                * self.height_m
                * if index == 0 { 0.8 + 0.2 * changing.w } else { 0.3 + 0.3 * fixed.z + 0.2 * changing.w };
            let half_height_m = (0.68 * top_m).min(1.5 * radius_m);
            let centre_m =
                (rotation.rotate(place) * self.radius_m).extend((top_m - half_height_m).min(0.6 * half_height_m));
            Ellipsoid {
                centre_m,
                radius_m,
                aspect: half_height_m / radius_m,
                outward: rotation.rotate(place).extend(0.5),
                id,
            }
        })
    }

    /// The lobes of a far cloud. As `apart` falls to 0 the tower grows to stand for them all, and the rest shrink into it.
    pub fn merging_lobes(&self, apart: f32) -> [Ellipsoid; CHILDREN] {
        let mut lobes = self.lobes();
        let tower = &mut lobes[0];
        let widening = 1.0 + 0.4 * (1.0 - apart);
        tower.radius_m *= widening;
        tower.aspect /= widening;
        lobes[1..].iter_mut().for_each(|lobe| lobe.radius_m *= 0.3 + 0.7 * apart);
        lobes
    }

    pub fn split(&self, parent: &Ellipsoid) -> [Ellipsoid; CHILDREN] {
        let rotation = (unit_randoms(parent.id).truncate().truncate() - 0.5).normalize_or(Vec2::X);
        std::array::from_fn(|index| {
            let id = hash(parent.id.wrapping_add(1 + index as u64));
            let (fixed, changing) = self.randoms_of(id);
            let spoke = rotation.rotate(SPOKES[index]).extend(if index == 0 { 1.0 } else { 0.95 * fixed.x - 0.3 });
            let outward = (spoke + 0.35 * parent.outward + 0.9 * (changing.truncate() - 0.5)).normalize_or(Vec3::Z);
            let share = 0.36 + 0.22 * fixed.y + 0.1 * changing.w;
            let offset_m = outward * vec3(1.0, 1.0, parent.aspect) * (parent.radius_m * (0.95 - 0.6 * share));
            Ellipsoid {
                centre_m: parent.centre_m + offset_m,
                radius_m: parent.radius_m * share,
                aspect: (0.75 * parent.aspect + 0.2).min(1.0),
                outward,
                id,
            }
        })
    }
}

impl Ellipsoid {
    fn to_unit(self, offset_m: Vec3) -> Vec3 {
        offset_m / (self.radius_m * vec3(1.0, 1.0, self.aspect))
    }

    /// The implicit function of the surface: negative inside, and -1 at the centre.
    pub fn field(&self, point_m: Vec3) -> f32 {
        self.to_unit(point_m - self.centre_m).length() - 1.0
    }

    /// How far along a ray it is entered and left. Both are the same if the ray misses.
    pub fn chord_m(&self, from_m: Vec3, direction: Vec3) -> Vec2 {
        let start = self.to_unit(from_m - self.centre_m);
        let step = self.to_unit(direction);
        let metres_sq = step.length_squared().recip();
        let nearest_m = -start.dot(step) * metres_sq;
        let half_m = ((1.0 - (start + step * nearest_m).length_squared()).max(0.0) * metres_sq).sqrt();
        Vec2::new(nearest_m - half_m, nearest_m + half_m)
    }
}
