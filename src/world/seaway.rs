//! The tide, the swell and the hosts' wave trains.

use super::{Maritime, Refusal, ramp::Ramp};
use crate::{
    config,
    sea::{Conditions, MAX_TRAINS, Swell, Train, wind_for_state_mps},
};

/// The other places are for those that are fading out.
pub const MAX_HOST_TRAINS: usize = MAX_TRAINS - 2;

#[derive(Clone, Copy)]
struct HostTrain {
    /// `None` once it is fading out.
    id: Option<u8>,
    /// Its height is in `height_m`.
    shape: Train,
    height_m: Ramp,
}

#[derive(Clone)]
pub struct Seaway {
    config: config::Sea,
    level_m: Ramp,
    whitecaps: Ramp,
    clarity: Ramp,
    temperature_c: f64,
    trains: heapless::Vec<HostTrain, MAX_TRAINS>,
}

impl Seaway {
    pub fn new(config: &config::Sea) -> Self {
        let ramp = |value: f64| Ramp::new(value, config.blend_s);
        Self {
            config: *config,
            level_m: ramp(config.tide_m),
            whitecaps: ramp(1.0),
            clarity: ramp(1.0),
            temperature_c: 10.0,
            trains: heapless::Vec::new(),
        }
    }

    pub fn set_surface(&mut self, time_s: f64, surface: &Maritime) {
        self.level_m.aim(time_s, surface.level_m);
        self.whitecaps.aim(time_s, surface.whitecaps.into());
        self.clarity.aim(time_s, surface.clarity);
        self.temperature_c = surface.temperature_c;
    }

    /// A wave cannot change its length or direction without sliding, so the old one fades out as the new one fades in.
    pub fn set_train(&mut self, time_s: f64, id: u8, train: Option<Train>) -> Result<(), Refusal> {
        let wanted = train.map(|train| (Train { height_m: 0.0, ..train }, train.height_m));
        if let Some(old) = self.trains.iter_mut().find(|old| old.id == Some(id)) {
            let height_m = wanted.filter(|(shape, _)| *shape == old.shape).map(|(_, height_m)| height_m);
            old.height_m.aim(time_s, height_m.unwrap_or(0.0));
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
        height_m.aim(time_s, wanted_m);
        let _ = self.trains.push(HostTrain { id: Some(id), shape, height_m });
        Ok(())
    }

    /// As a host last set it.
    pub fn surface(&self, time_s: f64) -> Maritime {
        Maritime {
            level_m: self.level_m(time_s),
            whitecaps: self.whitecaps.to > 0.0,
            clarity: self.clarity.at(time_s),
            temperature_c: self.temperature_c,
        }
    }

    pub fn level_m(&self, time_s: f64) -> f64 {
        self.level_m.at(time_s)
    }

    pub fn conditions(&self, time_s: f64, wind_mps: f64, wind_from_deg: f64) -> Conditions {
        let config::Sea { state, swell_height_m, swell_period_s, swell_from_deg, fetch_km, .. } = self.config;
        let (wind_mps, fetch_m) =
            state.map_or((wind_mps, 1e3 * fetch_km), |state| (wind_for_state_mps(state as usize), 1e7));
        let train = |index: usize| {
            self.trains.get(index).map(|train| Train { height_m: train.height_m.at(time_s), ..train.shape })
        };
        Conditions {
            wind_mps,
            wind_from_deg,
            fetch_m,
            swell: Swell { height_m: swell_height_m, period_s: swell_period_s, from_deg: swell_from_deg },
            trains: std::array::from_fn(|index| train(index).unwrap_or_default()),
            level_m: self.level_m(time_s),
            whitecaps: self.whitecaps.at(time_s),
            clarity: self.clarity.at(time_s),
        }
    }
}
