//! What searchlights, flares and fires light besides the scenery: the haze, the sea, and the other effects.

use super::shapes::{Shape, ShapeKind, Shapes};
use crate::{
    render::view_scene::ViewScene,
    scenery::{
        Bounds,
        lights::{Circuit, Lamp},
    },
    world::ModelInstance,
};
use glam::{Affine3A, Vec3};
use std::f32::consts::PI;

/// Past this many, the rest light only the scenery.
const MAX_LAMPS: usize = 16;
/// A wider cone is a floodlight, such as the landing light of an ownship with no model, and shows no beam.
const MIN_BEAM_COSINE: f32 = 0.96;
/// A beam is seen in the haze further than it lights anything.
const BEAM_REACH_RATIO: f32 = 1.6;
const MAX_BEAM_EXPOSURE: f32 = 1.3;
/// A glow is left out if its exposed illuminance is less than this at a fiftieth of its reach, as a flare's is by day.
const MIN_GLOW: f32 = 0.15;
/// The eye adapts to what a lamp lights, so no smoke is shown brighter than this times its albedo.
const MAX_RADIANCE: f32 = 1.6;

/// A lamp in the eye's space.
struct PlacedLamp {
    position_m: Vec3,
    intensity_cd: Vec3,
    lamp: Lamp,
}

pub struct NearbyLamps {
    lamps: heapless::Vec<PlacedLamp, MAX_LAMPS>,
    exposure: f32,
}

impl NearbyLamps {
    fn new<'a>(scene: &ViewScene, carriers: impl Iterator<Item = (ModelInstance<'a>, Circuit)>) -> Self {
        let placed = carriers.flat_map(|(carrier, circuit)| {
            let to_eye = scene.camera.place(&carrier.place);
            let lights = carrier.model.lights.iter();
            lights.filter(move |light| light.circuit == circuit && carrier.circuits.has(circuit)).filter_map(
                move |light| {
                    let lamp = light.lamp?;
                    Some(PlacedLamp {
                        position_m: to_eye.transform_point3(light.position_m),
                        intensity_cd: light.intensity_cd * carrier.opacity * light.rhythm_gain(carrier.time_s),
                        lamp: Lamp { axis: to_eye.transform_vector3(lamp.axis).normalize(), ..lamp },
                    })
                },
            )
        });
        Self { lamps: placed.take(MAX_LAMPS).collect(), exposure: scene.air.adaptation.lamp_exposure }
    }

    /// The searchlights, flares and fires. Which ones count does not depend on the view, so channels agree.
    pub fn of_effects(scene: &ViewScene) -> Self {
        let searchlights = scene.state.searchlight_carriers().map(|carrier| (carrier, Circuit::Searchlight));
        Self::new(scene, searchlights.chain(scene.state.flames().map(|flame| (flame, Circuit::Strobes))))
    }

    /// The deck lights of the ships that carry these entities. By day the exposure leaves nothing of them.
    pub fn of_carriers(scene: &ViewScene, entities: [u16; 2]) -> Self {
        let carriers = entities.into_iter().filter_map(|id| scene.state.carrier_by_night(id));
        Self::new(scene, carriers.map(|carrier| (carrier, Circuit::Deck)))
    }

    /// The light of a white ball, after exposure.
    pub fn white_radiance(&self, position_m: Vec3, radius_m: f32) -> Vec3 {
        let illuminance_lx = |placed: &PlacedLamp| {
            let offset_m = position_m - placed.position_m;
            let distance_sq = offset_m.length_squared() + radius_m * radius_m;
            let fade = (1.0 - (distance_sq / placed.lamp.reach_m.powi(2)).powi(2)).max(0.0);
            placed.intensity_cd * (placed.lamp.gain(offset_m.normalize_or_zero()) * fade * fade / distance_sq)
        };
        let radiance = self.lamps.iter().map(illuminance_lx).sum::<Vec3>() * (0.5 * self.exposure / PI);
        radiance / (1.0 + radiance.max_element() / MAX_RADIANCE)
    }
}

pub fn add_glows(shapes: &mut Shapes, scene: &ViewScene, lamps: &NearbyLamps) {
    let adaptation = scene.air.adaptation;
    for &PlacedLamp { position_m, intensity_cd, lamp } in &lamps.lamps {
        let is_beam = lamp.cone_cosine >= MIN_BEAM_COSINE;
        let halvings_per_m = scene.halvings_per_m(position_m);
        // An eye that looks along a beam or at a flare is no longer wholly adapted to the dark.
        let exposure = adaptation.exposure.min(MAX_BEAM_EXPOSURE);
        let brightest = intensity_cd.max_element() * adaptation.lamp_exposure / (0.02 * lamp.reach_m).powi(2);
        if brightest < MIN_GLOW || !(is_beam || lamp.cone_cosine <= -1.0) {
            continue;
        }
        let reach_m = if is_beam { BEAM_REACH_RATIO * lamp.reach_m } else { lamp.reach_m };
        let side = if is_beam { (1.0 - lamp.cone_cosine * lamp.cone_cosine).sqrt() } else { 1.0 };
        let volume = Bounds {
            min: Vec3::new(-side, -side, lamp.cone_cosine.min(0.0)) * reach_m,
            max: Vec3::new(side, side, 1.0) * reach_m,
        };
        let (x_axis, y_axis) = lamp.axis.any_orthonormal_pair();
        let to_eye = Affine3A::from_cols(x_axis.into(), y_axis.into(), lamp.axis.into(), position_m.into());
        let glow = Shape {
            axis: lamp.axis,
            albedo: intensity_cd * adaptation.lamp_exposure,
            opacity: halvings_per_m,
            glow: intensity_cd * if is_beam { exposure } else { adaptation.lamp_exposure },
            parameter: lamp.cone_cosine,
            ..Shape::new(ShapeKind::Glow, position_m, reach_m)
        };
        shapes.add_rectangle(glow, scene.camera.area_of(&volume, &to_eye));
    }
}
