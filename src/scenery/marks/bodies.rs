//! The bodies of buoys and beacons, in their bands or stripes.

use super::MarkLook;
use crate::scenery::mesh_builder::MeshBuilder;
use glam::{Vec2, Vec3};
use std::f32::consts::TAU;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MarkShape {
    Pillar,
    Can,
    Cone,
    Sphere,
    Spar,
    Barrel,
    SuperBuoy,
    Pile,
    Stake,
    Tower,
    Lattice,
    Cairn,
}

impl MarkShape {
    pub const OF_BUOYS: [(&str, Self); 7] = [
        ("pillar", Self::Pillar),
        ("can", Self::Can),
        ("cone", Self::Cone),
        ("sphere", Self::Sphere),
        ("spar", Self::Spar),
        ("barrel", Self::Barrel),
        ("super", Self::SuperBuoy),
    ];
    pub const OF_BEACONS: [(&str, Self); 5] = [
        ("pile", Self::Pile),
        ("stake", Self::Stake),
        ("tower", Self::Tower),
        ("lattice", Self::Lattice),
        ("cairn", Self::Cairn),
    ];

    pub fn usual_height_m(self) -> f32 {
        match self {
            Self::Barrel => 1.0,
            Self::Sphere => 1.7,
            Self::Can | Self::Cone => 2.2,
            Self::Pillar | Self::Cairn => 3.6,
            Self::Spar | Self::Stake => 4.0,
            Self::Pile | Self::SuperBuoy => 6.0,
            Self::Tower | Self::Lattice => 9.0,
        }
    }

    /// Its radius at shares of the way from the water or the ground to its top.
    fn profile(self, height_m: f32) -> Vec<(f32, f32)> {
        let tower_m = 0.9 + 0.07 * height_m;
        match self {
            Self::Pillar => vec![(0.0, 1.3), (0.19, 1.3), (0.2, 0.8), (1.0, 0.4)],
            Self::Can => vec![(0.0, 0.8), (1.0, 0.8)],
            Self::Cone => vec![(0.0, 0.95), (0.3, 0.95), (1.0, 0.15)],
            Self::Sphere => vec![(0.0, 0.8), (0.35, 1.05), (0.7, 0.9), (1.0, 0.3)],
            Self::Spar => vec![(0.0, 0.35), (1.0, 0.22)],
            Self::Barrel => vec![(0.0, 1.0), (0.7, 1.1), (1.0, 0.9)],
            Self::SuperBuoy => vec![(0.0, 4.5), (0.18, 4.5), (0.19, 1.3), (1.0, 0.7)],
            Self::Pile => vec![(0.0, 0.3), (1.0, 0.3)],
            Self::Stake => vec![(0.0, 0.15), (1.0, 0.15)],
            Self::Tower => {
                let gallery = (1.0 - 0.6 / height_m).max(0.8);
                vec![(0.0, tower_m), (gallery, 0.7 * tower_m), (gallery + 0.001, tower_m), (1.0, tower_m)]
            }
            Self::Lattice => vec![(0.0, tower_m), (1.0, 0.6)],
            Self::Cairn => vec![(0.0, 1.8), (1.0, 0.5)],
        }
    }
}

fn radius_at_m(profile: &[(f32, f32)], share: f32) -> f32 {
    let next = profile.partition_point(|step| step.0 < share).clamp(1, profile.len() - 1);
    let [(from, from_m), (to, to_m)] = [profile[next - 1], profile[next]];
    from_m + (to_m - from_m) * ((share - from) / (to - from)).clamp(0.0, 1.0)
}

impl MarkLook {
    pub(super) fn draw_body(&self, builder: &mut MeshBuilder) {
        let base_m = self.painted_from_m();
        let height_m = self.top_m - base_m;
        let profile = self.shape.profile(height_m);
        let bands = if self.has_upright_stripes { 1 } else { self.colours.len() };
        let stripes = if self.has_upright_stripes { self.colours.len() } else { 1 };
        let sides = if stripes > 1 { 4 * stripes } else { builder.circle_sides(profile[0].1) };
        for band in 0..bands {
            let [low, high] = [bands - band - 1, bands - band].map(|edge| edge as f32 / bands as f32);
            // Each step is a height and a radius.
            let within = profile.iter().map(|step| step.0).filter(|&share| share > low && share < high);
            let shares = [low].into_iter().chain(within).chain([high]);
            let mut steps: Vec<_> =
                shares.map(|share| (base_m + share * height_m, radius_at_m(&profile, share))).collect();
            if band == bands - 1 && self.foot_m < base_m {
                steps.insert(0, (self.foot_m, profile[0].1));
            }
            if self.shape == MarkShape::Lattice && builder.shows(1.0) {
                draw_lattice(builder.paint(self.colours[band].paint()), &steps, band == 0);
                continue;
            }
            if band == 0 {
                // The repeated ring keeps the rim sharp.
                steps.extend([steps[steps.len() - 1], (self.top_m, 0.0)]);
            }
            let ring = |&(z_m, radius_m): &(f32, f32)| {
                (0..sides)
                    .map(|side| (Vec2::from_angle(TAU * side as f32 / sides as f32) * radius_m).extend(z_m))
                    .collect()
            };
            let rings: Vec<Vec<Vec3>> = steps.iter().map(ring).collect();
            for stripe in 0..stripes {
                builder
                    .paint(self.colours[band + stripe].paint())
                    .loft_where(&rings, true, |_, side| side % stripes == stripe);
            }
        }
    }
}

/// Four braced legs through `steps`, each of which is a height and a radius.
fn draw_lattice(builder: &mut MeshBuilder, steps: &[(f32, f32)], is_top: bool) {
    const BAY_M: f32 = 3.0;
    let corner = |step: Vec2, leg: usize| (Vec2::from_angle(0.25 * TAU * leg as f32) * step.y).extend(step.x);
    for pair in steps.windows(2) {
        let [low, high] = [pair[0], pair[1]].map(Vec2::from);
        let bays = ((high.x - low.x) / BAY_M).ceil().clamp(1.0, 12.0);
        for leg in 0..4 {
            builder.spar(corner(low, leg), corner(high, leg), 0.2);
            for bay in (0..bays as u32).map(|bay| [0.0, 1.0].map(|end| low.lerp(high, (bay as f32 + end) / bays))) {
                builder.spar(corner(bay[0], leg), corner(bay[1], leg + 1), 0.08);
            }
        }
    }
    if is_top && let Some(&(top_m, radius_m)) = steps.last() {
        builder.cylinder((top_m - 1.6) * Vec3::Z, top_m * Vec3::Z, [radius_m + 0.15; 2]);
    }
}
