//! Trees, where the terrain's cover is forest and an eye may come near.
//!
//! Further off, the terrain's colour stands in for them.

use super::{
    coast::{self, HarbourRelief},
    site::Site,
    town_extent,
};
use crate::{
    random::Rng,
    scenery::{
        land::{GroundPoint, Relief},
        mesh_builder::MeshBuilder,
        paint::Paint,
    },
};
use glam::{DVec2, Vec2, Vec3, dvec2};

const WOOD_SIDE_M: f64 = 400.0;
const CANDIDATES_PER_WOOD: usize = 260;

struct Tree {
    foot_m: Vec3,
    height_m: f32,
    conifer: bool,
    paint: Paint,
}

pub fn build(site: &mut Site) {
    for (column, row) in (-13..13).flat_map(|column| (3..13).map(move |row| (column, row))) {
        let anchor_m = dvec2(column.into(), row.into()) * WOOD_SIDE_M;
        let mut rng = Rng::new((column * 64 + row + 4096) as u64);
        let trees: Vec<Tree> = (0..CANDIDATES_PER_WOOD).filter_map(|_| plant(site, anchor_m, &mut rng)).collect();
        if !trees.is_empty() {
            site.draw_at(anchor_m, &[0.0, 0.8, 2.5, 4.5], |builder| trees.iter().for_each(|tree| tree.draw(builder)));
        }
    }
}

fn plant(site: &Site, anchor_m: DVec2, rng: &mut Rng) -> Option<Tree> {
    let offset_m = Vec2::new(rng.between(-0.5, 0.5), rng.between(-0.5, 0.5)) * WOOD_SIDE_M as f32;
    let map_m = anchor_m + offset_m.as_dvec2();
    if !rng.chance(coast::smoothstep(1900.0, 500.0, coast::inland_m(map_m)) as f32) {
        return None;
    }
    let ground_m = Some(site.height_m(map_m)).filter(|&ground_m| ground_m > 4.5)?;
    let in_gardens = (0.02..0.45).contains(&town_extent::density(map_m)) && rng.chance(0.3);
    if !in_gardens && HarbourRelief.cover(map_m, &GroundPoint::at(ground_m)).forest < f64::from(rng.between(0.45, 0.62))
    {
        return None;
    }
    let conifer = !in_gardens && rng.chance(0.3 + ground_m as f32 / 150.0);
    Some(Tree {
        foot_m: offset_m.extend(ground_m as f32 - 1.0),
        height_m: if in_gardens { rng.between(9.0, 15.0) } else { rng.between(12.0, 24.0) },
        conifer,
        paint: Paint::matt(if conifer { 0x2c4228 } else { rng.pick(&[0x3c562c, 0x445a2c, 0x36502a]) })
            .shaded(rng.between(0.85, 1.15)),
    })
}

impl Tree {
    fn draw(&self, builder: &mut MeshBuilder) {
        if !builder.shows(0.16 * self.height_m) {
            return;
        }
        let near = builder.lod_error_m == 0.0;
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
