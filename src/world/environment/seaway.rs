//! The tide, the swell and the hosts' wave trains.

use crate::{
    config::SeaConfig,
    sea::{MAX_TRAINS, SeaConditions, Swell, WaveTrain, wind_for_state_mps},
    world::{
        commands::{MaritimeConditions, Refusal, RegionId},
        limits::{MAX_HOST_TRAINS, MAX_REGIONS},
        motion::Ramp,
    },
};
use glam::DVec4;

#[derive(Clone, Copy)]
struct HostTrain {
    /// The train loses its id once it is fading out.
    id: Option<u8>,
    region: Option<RegionId>,
    /// The train with a height of zero. The height is blended apart, in `height_m`.
    shape: WaveTrain,
    height_m: Ramp,
}

#[derive(Clone, Copy)]
struct RegionalSurface {
    region: Option<RegionId>,
    /// How far these values replace those of the whole sea, from 0 to 1.
    strength: Ramp,
    /// The level, whitecaps, clarity and temperature.
    values: [Ramp; 4],
}

#[derive(Clone)]
pub struct Seaway {
    config: SeaConfig,
    /// The whole sea's entry is first.
    surfaces: heapless::Vec<RegionalSurface, { MAX_REGIONS + 1 }>,
    trains: heapless::Vec<HostTrain, MAX_TRAINS>,
}

impl Seaway {
    pub fn new(config: &SeaConfig) -> Self {
        let whole_sea = RegionalSurface {
            region: None,
            strength: Ramp::new(1.0, config.blend_s),
            values: [config.tide_m, 1.0, 1.0, 10.0].map(|value| Ramp::new(value, config.blend_s)),
        };
        Self { config: *config, surfaces: heapless::Vec::from_array([whole_sea]), trains: heapless::Vec::new() }
    }

    /// The region must exist, so that there is room for it.
    pub fn set_maritime(&mut self, time_s: f64, region: Option<RegionId>, maritime: Option<MaritimeConditions>) {
        if !self.surfaces.iter().any(|known| known.region == region) {
            let strength = Ramp::new(0.0, self.config.blend_s);
            let _ = self.surfaces.push(RegionalSurface { region, strength, values: self.surfaces[0].values });
        }
        for known in self.surfaces.iter_mut().filter(|known| known.region == region) {
            known.strength.set_target(time_s, maritime.is_some().into());
            if let Some(MaritimeConditions { level_m, whitecaps, clarity, temperature_c }) = maritime {
                for (ramp, value) in known.values.iter_mut().zip([level_m, whitecaps, clarity, temperature_c]) {
                    ramp.set_target(time_s, value);
                }
            }
        }
    }

    pub fn set_level(&mut self, time_s: f64, level_m: f64) {
        self.surfaces[0].values[0].set_target(time_s, level_m);
    }

    pub fn remove_region(&mut self, region: RegionId) {
        self.surfaces.retain(|surface| surface.region != Some(region));
        self.trains.retain(|train| train.region != Some(region));
    }

    /// A wave cannot change its length or direction without sliding, so the old one fades out as the new one fades in.
    pub fn set_train(
        &mut self,
        time_s: f64,
        region: Option<RegionId>,
        id: u8,
        train: Option<WaveTrain>,
    ) -> Result<(), Refusal> {
        let wanted = train.map(|train| (WaveTrain { height_m: 0.0, ..train }, train.height_m));
        if let Some(old) = self.trains.iter_mut().find(|old| (old.id, old.region) == (Some(id), region)) {
            let height_m = wanted.filter(|(shape, _)| *shape == old.shape).map(|(_, height_m)| height_m);
            old.height_m.set_target(time_s, height_m.unwrap_or(0.0));
            old.id = height_m.and(old.id);
            if height_m.is_some() {
                return Ok(());
            }
        }
        let Some((shape, wanted_m)) = wanted else { return Ok(()) };
        if self.trains.iter().filter(|train| train.id.is_some()).count() == MAX_HOST_TRAINS {
            return Err(Refusal::TooManyTrains(id));
        }
        if self.trains.is_full() {
            let fading = self.trains.iter().enumerate().filter(|(_, train)| train.id.is_none());
            let lowest = fading
                .min_by(|(_, a), (_, b)| a.height_m.at(time_s).total_cmp(&b.height_m.at(time_s)))
                .map_or(0, |(index, _)| index);
            self.trains.remove(lowest);
        }
        let mut height_m = Ramp::new(0.0, self.config.blend_s);
        height_m.set_target(time_s, wanted_m);
        let _ = self.trains.push(HostTrain { id: Some(id), region, shape, height_m });
        Ok(())
    }

    /// The conditions at one place, where `weight_of` gives each region's weight there. Overlapping regions are averaged.
    pub fn maritime(&self, time_s: f64, weight_of: impl Fn(RegionId) -> f64) -> MaritimeConditions {
        let values_of = |surface: &RegionalSurface| DVec4::from(surface.values.map(|ramp| ramp.at(time_s)));
        let mut sum = DVec4::ZERO;
        let mut regional = 0.0_f64;
        for surface in &self.surfaces[1..] {
            let weight = surface.region.map_or(0.0, &weight_of) * surface.strength.at(time_s);
            sum += weight * values_of(surface);
            regional += weight;
        }
        let blended = (sum / regional.max(1.0) + (1.0 - regional.min(1.0)) * values_of(&self.surfaces[0])).to_array();
        let [level_m, whitecaps, clarity, temperature_c] = blended;
        MaritimeConditions { level_m, whitecaps, clarity, temperature_c }
    }

    pub fn conditions(
        &self,
        time_s: f64,
        wind_mps: f64,
        wind_from_deg: f64,
        weight_of: impl Fn(RegionId) -> f64 + Copy,
    ) -> SeaConditions {
        let MaritimeConditions { level_m, whitecaps, clarity, .. } = self.maritime(time_s, weight_of);
        let SeaConfig { state, swell_height_m, swell_period_s, swell_from_deg, fetch_km, .. } = self.config;
        // A fixed sea state is drawn as the fully developed sea of the wind that raises it.
        let (wind_mps, fetch_m) =
            state.map_or((wind_mps, 1e3 * fetch_km), |state| (wind_for_state_mps(state as usize), 1e7));
        let train = |index: usize| {
            self.trains.get(index).map(|train| WaveTrain {
                height_m: train.height_m.at(time_s) * train.region.map_or(1.0, weight_of),
                ..train.shape
            })
        };
        SeaConditions {
            wind_mps,
            wind_from_deg,
            fetch_m,
            swell: Swell { height_m: swell_height_m, period_s: swell_period_s, from_deg: swell_from_deg },
            trains: std::array::from_fn(|index| train(index).unwrap_or_default()),
            level_m,
            whitecaps,
            clarity,
        }
    }
}
