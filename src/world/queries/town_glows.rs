//! The towns whose lights are on, as sources of a glow in the sky.

use super::instances::DUSK_SINE;
use crate::{
    air::TownGlow,
    geo::Geodetic,
    scenery::lights::{Circuit, NavStatus},
    world::state::WorldState,
};

impl WorldState<'_> {
    pub fn town_glows(self, sin_sun_elevation: f64, eye: Geodetic) -> impl Iterator<Item = TownGlow> {
        let circuits = self.world.settings.switches.circuits(NavStatus::Moored, sin_sun_elevation < DUSK_SINE, false);
        let towns = self.world.scenery.towns.iter().filter(move |_| circuits.has(Circuit::Town));
        towns.map(move |town| {
            let offset_m = eye.enu_to_ecef().transpose() * (town.position.to_ecef() - eye.at_sea_level().to_ecef());
            // The chord keeps a town on the far side of the Earth far away.
            let east_north_m = offset_m.truncate().normalize_or(glam::DVec2::X) * offset_m.length();
            TownGlow {
                east_north_m: east_north_m.as_vec2(),
                radius_m: town.radius_m,
                intensity_cd: town.intensity_cd(),
            }
        })
    }
}
