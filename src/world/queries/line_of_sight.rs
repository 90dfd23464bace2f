//! What a line of sight meets: the land, the moving sea, models and clouds.

use super::instances::ModelInstance;
use crate::{
    air::cloud::CloudField,
    geo::{Geodetic, RaySearch},
    scenery::{Batch, Bounds, Geometry, Place, lights::NavStatus},
    world::state::WorldState,
};
use glam::{Affine3A, DMat3, DVec3, Vec3};
use std::{cell::Cell, ops::Range};

pub const MAX_HITS: usize = 8;
/// A model is tested at its finest level that has no more triangles than this in each part.
const MAX_TESTED_TRIANGLES: usize = 20_000;
/// The height given to a surface that is absent or not asked for, so that no line meets it.
const ABSENT_HEIGHT_M: f64 = -2e4;
const FINE_SEARCH: RaySearch = RaySearch { bits_per_step: 4, tolerance: 0.002 };

/// The numbers are what a host is told.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum HitMaterial {
    Water = 1,
    Land = 2,
    Structure = 3,
    Entity = 4,
    Cloud = 5,
}

pub struct SightLine {
    pub from_m: DVec3,
    pub direction: DVec3,
    pub range_m: Range<f64>,
    /// A mask of what it can hit: bit `n - 1` stands for the `HitMaterial` numbered `n`.
    pub materials: u32,
    pub min_alpha: u8,
    /// The entity that looks, which does not see itself.
    pub source_entity: Option<u16>,
}

#[derive(Clone, Copy, Debug)]
pub struct Hit {
    pub range_m: f64,
    pub material: HitMaterial,
    pub entity: Option<u16>,
    /// The unit normal, in Earth-fixed axes.
    pub normal: DVec3,
    /// sRGB and alpha.
    pub colour: [u8; 4],
}

impl SightLine {
    pub fn point_m(&self, range_m: f64) -> DVec3 {
        self.from_m + self.direction * range_m
    }

    fn wants(&self, material: HitMaterial) -> bool {
        self.materials & 1 << (material as u32 - 1) != 0
    }

    fn meets_sphere(&self, centre_m: DVec3, radius_m: f64) -> bool {
        self.point_m((centre_m - self.from_m).dot(self.direction).clamp(self.range_m.start, self.range_m.end))
            .distance(centre_m)
            < radius_m
    }

    /// Finds the first zero of `field`, piece by piece, until `is_over`. The larger the field is at the start of a
    /// piece, the longer the piece can safely be.
    fn march(&self, min_piece_m: f64, field: impl Fn(f64) -> f64, is_over: impl Fn(f64) -> bool) -> Option<f64> {
        let mut start_m = self.range_m.start;
        while start_m < self.range_m.end && !is_over(start_m) {
            let piece_m =
                (12.0 * field(start_m).abs()).min(4000.0).max(min_piece_m).max(0.04 * (start_m - self.range_m.start));
            let span = start_m..(start_m + piece_m).min(self.range_m.end);
            if (RaySearch { tolerance: piece_m / 200.0, ..FINE_SEARCH }).first(span.clone(), &field).is_some() {
                return FINE_SEARCH.first(span, &field);
            }
            start_m = span.end;
        }
        None
    }
}

impl WorldState<'_> {
    /// The first hit on each model and on cloud, up to and including the ground. The nearest is first.
    pub fn hits(&self, line: &SightLine) -> heapless::Vec<Hit, MAX_HITS> {
        let ground = self.ground_hit(line);
        let line =
            SightLine { range_m: line.range_m.start..ground.map_or(line.range_m.end, |hit| hit.range_m), ..*line };
        let geometry = &self.world.scenery.geometry;
        let models = self
            .instances_where(false, false, Some(|centre_m, radius_m| line.meets_sphere(centre_m, radius_m)))
            .filter_map(|instance| model_hit(&instance, geometry, &line));
        let mut hits = heapless::Vec::<Hit, MAX_HITS>::new();
        for hit in models.chain(self.baked_structure_hit(&line)).chain(self.cloud_hit(&line)).chain(ground) {
            let index = hits.partition_point(|nearer| nearer.range_m <= hit.range_m);
            if index < MAX_HITS {
                hits.truncate(MAX_HITS - 1);
                let _ = hits.insert(index, hit);
            }
        }
        hits
    }

    /// All the baked structures count as one model.
    fn baked_structure_hit(&self, line: &SightLine) -> Option<Hit> {
        let baked = self.world.scenery.baked().filter(|_| line.wants(HitMaterial::Structure))?;
        let nearest = Cell::new(None::<Hit>);
        let so_far = || {
            let end_m = nearest.get().map_or(line.range_m.end, |hit| hit.range_m);
            SightLine { range_m: line.range_m.start..end_m, ..*line }
        };
        let is_met = |place: &Place, bounds: &Bounds| {
            let LocalRay { start_m, direction, span, .. } = LocalRay::new(&so_far(), place);
            // What floats moves with the tide.
            meets_box(&bounds.expanded(self.surface.level_m.abs() as f32), start_m, direction, &span)
        };
        let circuits = self.world.settings.switches.circuits(NavStatus::Moored, false, false);
        baked.visit_structures(line.from_m, is_met, |place, block| {
            for model in &block.models {
                let instance = self.baked_instance(model, place, circuits, false);
                nearest.set(model_hit(&instance, &block.geometry, &so_far()).or(nearest.get()));
            }
        });
        nearest.get()
    }

    fn ground_hit(&self, line: &SightLine) -> Option<Hit> {
        let surface = self.surface;
        let wants_water = line.wants(HitMaterial::Water);
        let wants_land = line.wants(HitMaterial::Land);
        if !wants_water && !wants_land {
            return None;
        }
        let crests_m = surface.level_m
            + surface.waves.map_or(0.0, |waves| 1.5 * f64::from(waves.sea.open_sea.max_displacement_m()) + 1.0);
        let top_m = surface.scenery.land.as_ref().map_or(crests_m, |land| land.max_height_m.max(crests_m));
        let position = |range_m: f64| Geodetic::from_ecef(line.point_m(range_m));
        // The heights of the land or the seabed, and of the water.
        let heights_m = |point: Geodetic| {
            let sea_m = if point.alt_m < crests_m { surface.water_height_m(point) } else { surface.level_m };
            let heights_m = match surface.scenery.ground_at(point) {
                Some(lake) if lake.is_water() && lake.is_clear_of(sea_m) => [ABSENT_HEIGHT_M, lake.height_m],
                Some(land) => [land.height_m, if land.is_lowland { ABSENT_HEIGHT_M } else { sea_m }],
                None => [ABSENT_HEIGHT_M, sea_m],
            };
            [0, 1].map(|kind| if [wants_land, wants_water][kind] { heights_m[kind] } else { ABSENT_HEIGHT_M })
        };
        let clearance_m = |range_m: f64| {
            let point = position(range_m);
            point.alt_m - heights_m(point).into_iter().fold(f64::MIN, f64::max)
        };
        let is_climbing_away =
            |range_m: f64| position(range_m).alt_m > top_m && position(range_m + 10.0).alt_m > position(range_m).alt_m;
        let range_m = line.march(16.0, clearance_m, is_climbing_away)?;
        let point = position(range_m);
        let [land_m, water_m] = heights_m(point);
        let (material, colour) = if water_m >= land_m {
            (HitMaterial::Water, [30, 60, 80, 255])
        } else {
            (HitMaterial::Land, [90, 100, 65, 255])
        };
        Some(Hit {
            range_m,
            material,
            entity: None,
            normal: point.enu_to_ecef() * self.surface_at(point).normal(),
            colour,
        })
    }

    /// Where the line first enters or leaves a cloud, in the weather at the line's start.
    fn cloud_hit(&self, line: &SightLine) -> Option<Hit> {
        let wave_plane = self.surface.waves.filter(|_| line.wants(HitMaterial::Cloud))?.wave_plane;
        let position = |range_m: f64| Geodetic::from_ecef(line.point_m(range_m));
        let weather = self.weather_at(position(0.0));
        let crossing = |field: CloudField| {
            let mut start_m = line.range_m.start;
            let end_m = line.range_m.end.min(field.reach_m());
            while start_m < end_m {
                let span = start_m..(start_m + 0.5 * field.cell_m).min(end_m);
                let [low_m, high_m] = [span.start, span.end].map(|range_m| position(range_m).alt_m - field.base_m);
                if low_m.max(high_m) > -1.0 && low_m.min(high_m) < field.thickness_m + 1.0 {
                    let middle_m = wave_plane.local_at(position(0.5 * (span.start + span.end))).origin_m;
                    let clouds = field.implicit_surface_near(middle_m, self.shared_s());
                    let field_along_line = |range_m: f64| {
                        let point = position(range_m);
                        // A full overcast is also a solid slab. The value is negative inside it.
                        let slab = if field.cover < 1.0 {
                            9.0
                        } else {
                            (point.alt_m - field.base_m - 0.5 * field.thickness_m).abs() / field.thickness_m - 0.5
                        };
                        clouds((wave_plane.local_at(point).origin_m - middle_m).extend(point.alt_m)).min(slab)
                    };
                    if let Some(range_m) =
                        (RaySearch { tolerance: 0.5, ..FINE_SEARCH }).first(span.clone(), field_along_line)
                    {
                        return Some(range_m);
                    }
                }
                start_m = span.end;
            }
            None
        };
        let range_m = CloudField::all(&weather).filter_map(crossing).min_by(f64::total_cmp)?;
        Some(Hit { range_m, material: HitMaterial::Cloud, entity: None, normal: -line.direction, colour: [255; 4] })
    }
}

/// A line in a model's axes. It starts from its point nearest the model, so that single precision will do.
struct LocalRay {
    to_model: DMat3,
    /// The line's range at `start_m`.
    nearest_m: f64,
    start_m: Vec3,
    direction: Vec3,
    span: Range<f32>,
}

impl LocalRay {
    fn new(line: &SightLine, place: &Place) -> Self {
        let to_model = place.to_ecef.inverse();
        let nearest_m = (place.ecef_m - line.from_m).dot(line.direction);
        Self {
            to_model,
            nearest_m,
            start_m: (to_model * (line.point_m(nearest_m) - place.ecef_m)).as_vec3(),
            direction: (to_model * line.direction).as_vec3(),
            span: (line.range_m.start - nearest_m) as f32..(line.range_m.end - nearest_m) as f32,
        }
    }
}

fn model_hit(instance: &ModelInstance, geometry: &Geometry, line: &SightLine) -> Option<Hit> {
    let material = if instance.entity.is_some() { HitMaterial::Entity } else { HitMaterial::Structure };
    if !line.wants(material) || instance.entity.is_some_and(|id| line.source_entity == Some(id)) {
        return None;
    }
    let LocalRay { to_model, nearest_m, start_m, direction, mut span } = LocalRay::new(line, &instance.place);
    let mut found = None;
    for (part, part_to_model) in instance.parts(Affine3A::IDENTITY) {
        let to_part = part_to_model.inverse();
        let start_m = to_part.transform_point3(start_m);
        let direction = to_part.transform_vector3(direction);
        let is_small = |batches: &&[Batch]| {
            batches.iter().map(|batch| batch.indices.len()).sum::<usize>() <= 3 * MAX_TESTED_TRIANGLES
        };
        let levels = || part.lods.iter().map(|level| level.batches.as_slice());
        for batch in levels().find(is_small).or(levels().next_back()).unwrap_or_default() {
            if !meets_box(&batch.bounds, start_m, direction, &span) {
                continue;
            }
            let indices = &geometry.indices[batch.indices.start as usize..batch.indices.end as usize];
            for corners in indices.as_chunks::<3>().0 {
                let [red, green, blue, alpha] = geometry.vertices[corners[0] as usize].colour;
                let alpha = if batch.shading.is_translucent() { f32::from(alpha) } else { 255.0 };
                let alpha = (instance.opacity * alpha).round() as u8;
                let hit =
                    triangle_hit(corners.map(|index| geometry.vertices[index as usize].position_m), start_m, direction);
                if let Some((along_m, normal)) =
                    hit.filter(|(along_m, _)| span.contains(along_m) && alpha >= line.min_alpha)
                {
                    span.end = along_m;
                    let normal =
                        (to_model.transpose() * part_to_model.transform_vector3(normal).as_dvec3()).normalize();
                    found = Some(Hit {
                        range_m: nearest_m + f64::from(along_m),
                        material,
                        entity: instance.entity,
                        normal,
                        colour: [red, green, blue, alpha],
                    });
                }
            }
        }
    }
    found
}

/// The slab test of a ray against a box.
fn meets_box(bounds: &Bounds, start_m: Vec3, direction: Vec3, span: &Range<f32>) -> bool {
    let Bounds { min, max } = bounds.expanded(0.01);
    let [low, high] = [min, max].map(|corner_m| (corner_m - start_m) / direction);
    low.min(high).max_element().max(span.start) <= low.max(high).min_element().min(span.end)
}

/// Möller and Trumbore's test. The normal faces the ray.
fn triangle_hit([a, b, c]: [Vec3; 3], start_m: Vec3, direction: Vec3) -> Option<(f32, Vec3)> {
    let edge_1 = b - a;
    let edge_2 = c - a;
    let from_a = start_m - a;
    let p = direction.cross(edge_2);
    let q = from_a.cross(edge_1);
    let inverse_determinant = edge_1.dot(p).recip();
    let u = from_a.dot(p) * inverse_determinant;
    let v = direction.dot(q) * inverse_determinant;
    let is_inside = u >= 0.0 && v >= 0.0 && u + v <= 1.0;
    is_inside.then(|| (edge_2.dot(q) * inverse_determinant, edge_1.cross(edge_2) * inverse_determinant.signum()))
}
