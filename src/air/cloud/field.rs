//! A layer of separate clouds. Each cell of a lattice that drifts with the wind may hold one, so the layer has no end
//! and never repeats.

use super::shape::{Cloud, unit_randoms};
use crate::{
    air::LocalWeather,
    config::LayerKind,
    geo::RaySearch,
    random::{hash, hash_at, noise},
};
use glam::{DVec2, DVec3, I64Vec2};

pub const MAX_FIELDS: usize = 8;
/// The summed area of the clouds in a cell, in cells, that gives each okta of cover. Clouds overlap and have gaps, so
/// these are fitted to rendered pictures.
const AREA_BY_OKTA: [f64; 9] = [0.0, 0.18, 0.36, 0.57, 0.82, 1.13, 1.58, 2.25, 3.2];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CloudField {
    pub seed: u64,
    pub cell_m: f64,
    /// The whole layer's cover.
    pub cover: f64,
    /// This pattern's share of that cover.
    pub share: f64,
    pub base_m: f64,
    pub thickness_m: f64,
    pub visibility_m: f64,
    pub opacity: f64,
    /// How far the wind has carried the lattice, on the wave plane.
    pub offset_m: DVec2,
    pub velocity_mps: DVec2,
    /// Whether these are the billows of a deck, which its own sheet continues.
    pub is_deck_top: bool,
}

impl CloudField {
    /// Clouds within this many cells have their lobes.
    const REACH_CELLS: f64 = 26.0;

    /// Beyond their reach clouds are one ball each, out to this many cells, and then a sheet. A sheet does for an eye
    /// below the layer, which sees only flat bases so far off, but from above it would show as streaks.
    pub fn far_reach_cells(eye_over_base_m: f64) -> f64 {
        const MAX_CELLS: f64 = 104.0;
        const RISE_PER_CELL_M: f64 = 14.0;
        (Self::REACH_CELLS + eye_over_base_m / RISE_PER_CELL_M).clamp(Self::REACH_CELLS, MAX_CELLS)
    }

    pub fn cell_m(kind: LayerKind) -> f64 {
        match kind {
            LayerKind::Cumulus => 1300.0,
            LayerKind::Cumulonimbus => 7000.0,
            LayerKind::Altocumulus => 800.0,
            LayerKind::Stratocumulus => 1200.0,
            _ => 1600.0,
        }
    }

    /// Gives a field for each pattern of each layer of water cloud.
    pub fn all(weather: &LocalWeather) -> impl Iterator<Item = Self> {
        let fields = weather.clouds().filter(|local| !local.layer.kind.is_cirrus()).flat_map(move |local| {
            let layer = local.layer;
            local.patterns.into_iter().filter(|pattern| pattern.share > 0.0).map(move |pattern| Self {
                seed: local.seed,
                cell_m: Self::cell_m(layer.kind),
                cover: local.cover(),
                share: pattern.share,
                base_m: layer.base_m,
                thickness_m: layer.thickness_m,
                visibility_m: layer.visibility_m,
                opacity: weather.opacity_of(local),
                offset_m: pattern.offset_m,
                velocity_mps: local.velocity_mps,
                is_deck_top: false,
            })
        });
        fields.take(MAX_FIELDS)
    }

    /// The clouds of a deck are hidden in it. From above, their place is taken by the billows of its top.
    pub fn seen_from(self, alt_m: f64) -> Self {
        let billows = Self {
            cell_m: 520.0,
            cover: 0.55,
            base_m: self.base_m + self.thickness_m - 20.0,
            thickness_m: 170.0,
            opacity: self.opacity.powi(12),
            is_deck_top: true,
            ..self
        };
        if self.is_deck() && alt_m > self.base_m + 0.5 * self.thickness_m { billows } else { self }
    }

    pub fn is_deck(&self) -> bool {
        self.cover > 0.99
    }

    pub fn reach_m(&self) -> f64 {
        Self::REACH_CELLS * self.cell_m
    }

    pub fn far_reach_m(&self, eye_alt_m: f64) -> f64 {
        let has_own_sheet = self.is_deck_top || self.is_deck();
        if has_own_sheet { self.reach_m() } else { Self::far_reach_cells(eye_alt_m - self.base_m) * self.cell_m }
    }

    pub(super) fn cell_of(&self, plane_m: DVec2) -> I64Vec2 {
        ((plane_m - self.offset_m) / self.cell_m).floor().as_i64vec2()
    }

    /// The cloud in a cell, with the middle of its base on the wave plane. As the cover grows, clouds swell from
    /// nothing, so none pops up.
    pub(super) fn cloud_in(&self, cell: I64Vec2, time_s: f64) -> Option<(DVec2, Cloud)> {
        let id = hash_at(self.seed, cell.x, cell.y);
        let random = unit_randoms(hash(!id)).as_dvec4();
        let oktas = (8.0 * self.cover).min(7.999);
        let area =
            AREA_BY_OKTA[oktas as usize] * (1.0 - oktas.fract()) + AREA_BY_OKTA[oktas as usize + 1] * oktas.fract();
        // Clouds come in clusters, and a few are much larger than the rest.
        let rank = (random.z + 0.3 * noise(self.seed, cell.as_dvec2() / 3.7)).clamp(0.0, 1.0);
        let occupied_share = (0.45 + 2.0 * self.cover).min(1.0);
        let size = ((rank - 1.0) / occupied_share + 1.0).max(0.0);
        let size = size * (1.0 + (size - 1.0) * (1.0 - self.cover));
        let mean_size = occupied_share * (0.5 - (1.0 - self.cover) / 6.0);
        let radius_m = self.cell_m * (area * self.share * size / (mean_size * std::f64::consts::PI)).sqrt();
        let height_m = (self.thickness_m * (0.65 + 0.35 * random.w))
            .min(radius_m * (0.45 + 0.5 * random.w + (radius_m / 1500.0).min(0.5)));
        let plane_m = self.offset_m + (cell.as_dvec2() + 0.05 + 0.9 * DVec2::new(random.x, random.y)) * self.cell_m;
        (radius_m > 4.0).then(|| (plane_m, Cloud::new(id, radius_m as f32, height_m as f32, time_s)))
    }

    /// The clouds near a point on the wave plane, as a function that is negative inside them. It takes a horizontal
    /// offset from that point, and a height.
    pub fn implicit_surface_near(&self, plane_m: DVec2, time_s: f64) -> impl Fn(DVec3) -> f64 + use<> {
        let middle = self.cell_of(plane_m);
        let base_m = self.base_m;
        let around =
            (0..25).filter_map(|index| self.cloud_in(middle + I64Vec2::new(index % 5 - 2, index / 5 - 2), time_s));
        let reaching = around.filter(|(place_m, cloud)| {
            place_m.distance(plane_m) < 1.7 * f64::from(cloud.radius_m) + 0.25 * self.cell_m
        });
        let clouds: heapless::Vec<_, 25> =
            reaching.map(|(place_m, cloud)| ((place_m - plane_m).extend(base_m), cloud.lobes())).collect();
        move |point_m| {
            let lobes = clouds
                .iter()
                .flat_map(|(place_m, lobes)| lobes.iter().map(move |lobe| lobe.field((point_m - *place_m).as_vec3())));
            f64::from(lobes.fold(9.0, f32::min)).max((base_m - point_m.z) / 150.0)
        }
    }

    /// For a point in or beside a cloud, returns how deep in it is, from 0 to 1, and the heights at which the vertical
    /// through it enters and leaves the cloud.
    pub fn enclosing(&self, plane_m: DVec2, height_m: f64, time_s: f64) -> Option<(f64, [f64; 2])> {
        /// A cloud's wisps reach this far beyond its lobes.
        const FRINGE: f64 = 0.25;
        let span = self.base_m - 100.0..self.base_m + 1.3 * self.thickness_m + 100.0;
        let field = span.contains(&height_m).then(|| self.implicit_surface_near(plane_m, time_s))?;
        let along = |height_m: f64| field(height_m * DVec3::Z) - FRINGE;
        let depth = Some(-along(height_m) / (FRINGE + 0.2)).filter(|&depth| depth > 0.0)?;
        let (entry_m, exit_m) = RaySearch { bits_per_step: 3, tolerance: 4.0 }.crossings(span.clone(), along)?;
        Some((depth.min(1.0), [entry_m.min(height_m), exit_m.unwrap_or(span.end).max(height_m)]))
    }
}
