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
        trees::{MAX_CARD_ERROR_M, Tree},
    },
};
use glam::{DVec2, Vec2, dvec2};

const WOOD_SIDE_M: f64 = 400.0;
const CANDIDATES_PER_WOOD: usize = 260;

pub fn build(site: &mut Site) {
    for (column, row) in (-13..13).flat_map(|column| (3..13).map(move |row| (column, row))) {
        let anchor_m = dvec2(column.into(), row.into()) * WOOD_SIDE_M;
        let mut rng = Rng::new((column * 64 + row + 4096) as u64);
        let trees: Vec<Tree> = (0..CANDIDATES_PER_WOOD).filter_map(|_| plant(site, anchor_m, &mut rng)).collect();
        if !trees.is_empty() {
            site.draw_at(anchor_m, &[0.0, MAX_CARD_ERROR_M, 2.5, 4.5], |builder| {
                trees.iter().for_each(|tree| tree.draw(builder))
            });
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
    let height_m = if in_gardens { rng.between(9.0, 15.0) } else { rng.between(12.0, 24.0) };
    Some(Tree::new(offset_m.extend(ground_m as f32 - 1.0), height_m, conifer, rng))
}
