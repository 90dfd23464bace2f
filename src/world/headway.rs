//! The vessels that are making way, and the waves that they raise. The renderer and the answers to hosts both read them
//! here.

use super::{
    entities::{Entity, TrailPoint},
    state::WorldState,
    surface::SupportSurface,
};
use crate::{
    geo::Geodetic,
    sea::{ONSET_SPEED_MPS, STEM_LENGTHS, ShipWaves},
};
use glam::{DVec3, Vec2};

/// A vessel's speed is her mean over this time.
const SPEED_SPAN_S: f64 = 3.0;
/// A trail that is younger than this gives no speed.
const MIN_SPEED_SPAN_S: f64 = 0.9;
/// What reaches less far below its origin is no hull.
const MIN_DRAUGHT_M: f64 = 0.1;
/// No vessel's waves have height further from her last report than this.
const MAX_REACH_M: f64 = 1000.0;

#[derive(Clone, Copy)]
pub struct Headway {
    /// Where the leading end meets still water, and the level direction in which it moves. Both are Earth-fixed.
    pub stem_m: DVec3,
    pub forward: DVec3,
    pub speed_mps: f32,
    pub waves: ShipWaves,
}

impl WorldState<'_> {
    /// `None` unless the entity is a visible hull that is afloat in the sea and moving ahead or astern.
    pub fn headway(&self, id: u16) -> Option<Headway> {
        self.headway_of(self.world.entities.get(id)?)
    }

    fn headway_of(&self, entity: &Entity) -> Option<Headway> {
        let appearance = entity.update.appearance;
        let model = self.world.scenery.model_of(appearance.entity_type)?;
        let [min_m, max_m] = [model.bounds.min, model.bounds.max].map(|corner| corner.as_dvec3() * entity.fit.scale);
        let size_m = max_m - min_m;
        let is_hull = min_m.z < -MIN_DRAUGHT_M && size_m.min_element() > 0.0;
        if !is_hull || !appearance.active || appearance.alpha == 0 || entity.parent().is_some() {
            return None;
        }
        let pose = Self { surface: SupportSurface { waves: None, ..self.surface }, ..*self }.pose_of(entity);
        let position = pose.position();
        let height_m = position.alt_m - self.surface.level_m;
        let heave_m = self.surface.waves.map_or(0.0, |waves| 0.5 * f64::from(waves.sea.open_sea.max_displacement_m()));
        let now = TrailPoint { ecef_m: position.at_sea_level().to_ecef(), time_s: self.time_s };
        let before = entity.trail.point_before(now, SPEED_SPAN_S);
        let span_s = now.time_s - before.time_s;
        if height_m + min_m.z > heave_m || height_m + max_m.z < 0.0 || span_s < MIN_SPEED_SPAN_S {
            return None;
        }

        let up = position.enu_to_ecef().z_axis;
        let ahead = (pose.body_to_ecef * DVec3::X).reject_from_normalized(up).try_normalize()?;
        let ahead_mps = ahead.dot(now.ecef_m - before.ecef_m) / span_s;
        let speed_mps = Some(ahead_mps.abs() as f32).filter(|&speed_mps| speed_mps > ONSET_SPEED_MPS)?;
        let forward = ahead * ahead_mps.signum();
        let middle_m = 0.5 * (min_m + max_m) + entity.fit.offset_m;
        let middle_m = ahead * middle_m.x + up.cross(ahead) * middle_m.y + up * self.surface.level_m;
        let mut waves = ShipWaves::new([size_m.x as f32, size_m.y as f32], speed_mps, self.shared_s());

        // A parabola from the stern goes through the track two wavelengths behind it.
        let behind_m = 2.0 * f64::from(waves.wavelength_m) + 0.5 * size_m.x;
        let passed = entity.trail.point_before(now, (0.5 * size_m.x + behind_m) / ahead_mps.abs());
        let bend = up.cross(forward).dot(passed.ecef_m - now.ecef_m) / behind_m;
        waves.bend_per_m = (bend.clamp(-0.3, 0.3) / behind_m) as f32;
        let stem_m = now.ecef_m + middle_m + forward * (0.5 - f64::from(STEM_LENGTHS)) * size_m.x;
        Some(Headway { stem_m, forward, speed_mps, waves })
    }

    /// How far vessels raise the sea at a position. Where their waves cross, the highest counts.
    pub(super) fn ship_waves_m(&self, position: Geodetic) -> f64 {
        let point_m = position.at_sea_level().to_ecef();
        let up = position.enu_to_ecef().z_axis;
        let is_near = |entity: &&Entity| {
            entity.trail.points().next().is_some_and(|last| last.ecef_m.distance_squared(point_m) < MAX_REACH_M.powi(2))
        };
        let height_m = |Headway { stem_m, forward, waves, .. }: Headway| {
            let offset_m = point_m - stem_m;
            waves.height_m(Vec2::new(-forward.dot(offset_m) as f32, up.cross(forward).dot(offset_m) as f32))
        };
        let vessels = self.world.entities.iter().filter(is_near).filter_map(|entity| self.headway_of(entity));
        vessels.map(height_m).fold(0.0, f32::max).into()
    }
}
