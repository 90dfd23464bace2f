//! What effects need of the scenery: the lights of flames, and where smoke leaves each built-in craft.

use super::{
    Model, Scenery,
    lights::{Circuit, Colour, Light},
};
use glam::{Vec3, vec3};

/// Something that burns, and so is a light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flame {
    HandFlare,
    RocketFlare,
    Fire,
}

impl Flame {
    fn name(self) -> &'static str {
        match self {
            Self::HandFlare => "light of a hand flare",
            Self::RocketFlare => "light of a rocket flare",
            Self::Fire => "light of a fire",
        }
    }

    /// The flares have the least intensity that the LSA Code allows. The fire's is that of the largest.
    fn lights(self) -> Vec<Light> {
        let (colour, intensity_cd, reach_m) = match self {
            Self::HandFlare => (Colour::Red, 15_000.0, 250.0),
            Self::RocketFlare => (Colour::Red, 30_000.0, 900.0),
            Self::Fire => (Colour::Orange, 60_000.0, 400.0),
        };
        // An eye is dazzled by a flame that is close to what it lights, so only a part of that one lights anything.
        let lamp_share = if self == Self::RocketFlare { 1.0 } else { 0.15 };
        let light = |share: f32| Light::new(Circuit::Strobes, Vec3::ZERO, colour, share * intensity_cd);
        let rest = (lamp_share < 1.0).then(|| light(1.0 - lamp_share));
        [light(lamp_share).with_lamp(Vec3::Z, 360.0, reach_m)].into_iter().chain(rest).collect()
    }
}

/// A searchlight with no ship round it, which a host can mount and train.
pub fn searchlight() -> Model {
    let light = Light::new(Circuit::Searchlight, Vec3::ZERO, Colour::ColdWhite, 1e6);
    Model::new(Vec::new(), vec![light.with_lamp(Vec3::X, 9.0, 900.0)])
}

/// For each built-in craft, the top of its exhaust and a place in the open, in its own axes.
const OUTLETS_M: [(&str, Vec3, Vec3); 8] = [
    ("container-ship", vec3(-70.0, 0.0, 38.6), vec3(30.0, 0.0, 22.0)),
    ("ferry", vec3(-37.6, 0.0, 43.0), vec3(-58.0, 0.0, 27.0)),
    ("tanker", vec3(-78.0, 0.0, 30.6), vec3(10.0, 0.0, 8.0)),
    ("tug", vec3(-2.1, 2.3, 8.6), vec3(-7.5, 0.0, 2.6)),
    ("fishing-boat", vec3(0.4, 1.2, 7.4), vec3(-3.5, 0.0, 2.8)),
    ("yacht", vec3(-6.0, 0.6, 0.5), vec3(-4.8, 0.0, 2.6)),
    ("pilot-boat", vec3(-8.0, 1.2, 0.7), vec3(-5.0, 0.0, 2.4)),
    ("life-raft", vec3(0.0, 0.0, 1.5), vec3(2.0, -0.35, 1.6)),
];

impl Scenery {
    pub(super) fn add_flames(&mut self) {
        for flame in [Flame::HandFlare, Flame::RocketFlare, Flame::Fire] {
            self.built_in(flame.name(), |_| Model::new(Vec::new(), flame.lights()));
        }
    }

    /// The model that holds a flame's light.
    pub fn model_of_flame(&self, flame: Flame) -> Option<&Model> {
        self.built_in_models.get(flame.name()).map(|&model| &self.models[model])
    }

    /// Where an effect leaves an entity of this type, in its model's axes. Of a user's model only the bounds are known,
    /// so that is the middle of their top.
    pub fn outlet_m(&self, entity_type: u16, is_exhaust: bool) -> Vec3 {
        let Some(id) = self.entity_types.get(&entity_type) else { return Vec3::ZERO };
        let bounds = self.models[*id].bounds;
        match OUTLETS_M.iter().find(|(name, ..)| self.built_in_models.get(*name) == Some(id)) {
            Some(&(_, exhaust_m, _)) if is_exhaust => exhaust_m,
            Some(&(.., in_open_m)) => in_open_m,
            None if bounds.is_empty() => Vec3::ZERO,
            None => bounds.centre().with_z(bounds.max.z),
        }
    }
}
