//! Trees in the mapped woods. From afar, the ground's colour stands in for them.

use super::{Site, rng_at};
use crate::{
    import::{
        features::LandCover,
        geometry::{Polygon, Region, area_m2},
        ground::is_dry,
        style::Style,
    },
    scenery::trees::Tree,
};
use glam::{DVec2, Vec2, Vec3};

const TREE_SPACING_M: f64 = 20.0;
/// Where the woods would hold more, their trees are set further apart.
const MAX_TREES: f64 = 400_000.0;

impl Site<'_> {
    pub(super) fn add_woods(&mut self) {
        let woods = self.features.land_covers.iter().filter(|(cover, _)| *cover == LandCover::Woods);
        let woods = Region::union_of(&woods.map(|(_, area)| area.clone()).collect::<Vec<Polygon>>());
        let extents = || woods.polygons.iter().map(|wood| (wood, crate::import::geometry::Extent::of(&wood[0])));
        let boxes_m2: f64 =
            extents().map(|(wood, extent)| area_m2(&wood[0]).max(0.2 * extent.size().element_product())).sum();
        let spacing_m = TREE_SPACING_M.max((boxes_m2 / MAX_TREES).sqrt());
        let mut planted = std::collections::BTreeSet::new();
        for (_, extent) in extents() {
            let [first, last] = [extent.min, extent.max].map(|corner_m| (corner_m / spacing_m).floor().as_i64vec2());
            for (column, row) in (first.y..=last.y).flat_map(|row| (first.x..=last.x).map(move |column| (column, row)))
            {
                let corner_m = spacing_m * DVec2::new(column as f64, row as f64);
                let mut rng = rng_at(corner_m);
                let at_m = corner_m + spacing_m * Vec2::new(rng.between(0.0, 1.0), rng.between(0.0, 1.0)).as_dvec2();
                let ground = (woods.contains(at_m) && planted.insert((column, row))).then(|| self.ground.at(at_m));
                let Some(ground) = ground.filter(|ground| is_dry(ground) && ground.lake_share < 0.5) else { continue };
                let is_northern = self.style == Style::Northern;
                let height_m = rng.between(12.0, 22.0) * if is_northern { 1.0 } else { 0.7 };
                let tree =
                    Tree::new((ground.land_m - 1.0) * Vec3::Z, height_m, is_northern && rng.chance(0.4), &mut rng);
                self.add(at_m, 0.2 * f64::from(height_m), move |builder| tree.draw(builder));
                self.report.guessed.count("places of trees in woods");
            }
        }
    }
}
