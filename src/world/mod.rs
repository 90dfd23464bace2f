//! Everything that hosts have said, as a state that can be read at any display time.
//!
//! Times are seconds on the frame loop's clock, which is zero at the first frame.

mod calendar;
mod command;
mod drift;
mod entities;
mod figures;
mod floor;
mod instant;
mod instruments;
mod layers;
mod parts;
mod ramp;
mod regions;
mod report;
mod seaway;
mod sight;
mod smoother;
#[cfg(test)]
mod tests;
mod track;
mod trail;
mod view;
mod weather;
mod weather_command;

pub use command::*;
pub use entities::{JointPose, MAX_ENTITIES};
pub use figures::Figure;
pub use floor::Waves;
pub use instant::Instant;
pub use sight::{Hit, MAX_HITS, Material, SightLine};
pub use view::{Finish, Frustum, Viewing};
pub use weather_command::*;

use crate::{
    config::{self, Config, MAX_VIEWS},
    geo::{Attitude, Geodetic, Pose, bearing_deg, bearing_vector},
    metar::Report,
    scenery::{Scenery, lights::Switches},
    sea::Conditions,
};
use calendar::Calendar;
use entities::{Entities, OWNSHIP};
use instruments::{Instruments, Reading};
use seaway::Seaway;
use std::sync::Arc;
use view::View;
use weather::Weather;

/// The world at one instant, as this channel sees it.
#[derive(Clone, Copy, Debug)]
pub struct Moment {
    /// The clock of waves and lights. It never stops or jumps, whatever a host does to the calendar.
    pub time_s: f64,
    pub unix_s: f64,
    /// Of the main view.
    pub eye: Pose,
    /// At the eye.
    pub visibility_m: f64,
    pub wind_mps: f64,
    pub wind_from_deg: f64,
    pub sea: Conditions,
    pub heavens: Heavens,
}

/// The part of the state that a reset restores by copying.
#[derive(Clone)]
struct Settings {
    /// The main one first.
    views: heapless::Vec<View, MAX_VIEWS>,
    weather: Weather,
    seaway: Seaway,
    calendar: Calendar,
    heavens: Heavens,
    /// Of the scenery's lights.
    switches: Switches,
}

pub struct World {
    pub scenery: Arc<Scenery>,
    entities: Entities,
    instruments: Instruments,
    true_wind: Reading<()>,
    settings: Settings,
    start: config::Start,
    start_settings: Settings,
}

fn ownship_at(start: &config::Start) -> EntityUpdate {
    let config::Start { lat_deg, lon_deg, alt_m, heading_deg, pitch_deg, roll_deg, .. } = *start;
    EntityUpdate {
        id: OWNSHIP,
        placement: Placement::Free(Geodetic { lat_deg, lon_deg, alt_m }),
        attitude: Attitude { heading_deg, pitch_deg, roll_deg },
        smooth: false,
        look: Look::of_type(0),
    }
}

impl World {
    pub fn new(config: &Config, scenery: Arc<Scenery>, size: [u32; 2]) -> Self {
        let settings = Settings {
            views: config.views.iter().map(|view| View::new(view, config.display.upright(size))).collect(),
            weather: Weather::new(&config.weather, &config.sea),
            seaway: Seaway::new(&config.sea),
            calendar: Calendar::new(config.start.unix_s),
            heavens: Heavens { sun: true, moon: true, stars: config.sky.star_brightness },
            switches: Switches::default(),
        };
        let mut world = Self {
            scenery,
            entities: Entities::new(ownship_at(&config.start)),
            instruments: Instruments::new(config.start.alt_m),
            true_wind: Reading::default(),
            start_settings: settings.clone(),
            settings,
            start: config.start,
        };
        if let Some(report) = &config.weather.metar {
            // Its values are held within what can be applied.
            let _ = world.apply_report(weather::LONG_AGO_S, report);
            world.start_settings = world.settings.clone();
        }
        world
    }

    /// On the open sea, with `overrides` to the configuration.
    #[cfg(test)]
    pub fn with(overrides: &[&str]) -> Self {
        static OPEN_SEA: std::sync::LazyLock<Arc<Scenery>> =
            std::sync::LazyLock::new(|| Scenery::load(&config::Scenery::OpenSea).unwrap().into());
        Self::new(&Config::with(overrides), Arc::clone(&OPEN_SEA), [1280, 720])
    }

    /// A refused command changes nothing.
    pub fn apply(&mut self, stamp: Stamp, command: &Command) -> Result<(), Refusal> {
        command.check()?;
        let now_s = stamp.local_s;
        match *command {
            Command::Reset => {
                self.entities.reset(ownship_at(&self.start));
                self.instruments = Instruments::new(self.start.alt_m);
                self.settings = self.start_settings.clone();
            }
            Command::Entity(update) => {
                let entity_type = update.look.entity_type;
                // The view must follow the ownship whatever a host calls it.
                if entity_type != 0 && update.id != OWNSHIP && !self.scenery.entity_types.contains_key(&entity_type) {
                    return Err(Refusal::NoSuchType(entity_type));
                }
                self.entities.update(stamp, update)?;
                if update.id == OWNSHIP {
                    self.instruments.yield_stale_angles(now_s);
                }
            }
            Command::RemoveEntity(id) => self.entities.remove(id),
            Command::Switch { entity: Some(id), circuit, switch } => {
                self.entities.get_mut(id)?.switches.set(circuit, switch)
            }
            Command::Switch { entity: None, circuit, switch } => self.settings.switches.set(circuit, switch),
            Command::Status { entity, status } => self.entities.get_mut(entity)?.status = Some(status),
            Command::Joint(change) => {
                let entity = self.entities.get_mut(change.entity)?;
                if self.scenery.model_of(entity.update.look.entity_type).is_some_and(|model| model.has_joint(change.id))
                {
                    entity.move_joint(&change);
                }
            }
            Command::ViewOffset(offset) => {
                for view in self.settings.views.iter_mut().filter(|view| view.obeys(offset.target)) {
                    self.entities.get(offset.entity).ok_or(Refusal::NoSuchEntity(offset.entity))?;
                    view.set_offset(&offset);
                }
            }
            Command::ViewShape(shape) => {
                let top_rank = self.settings.views.iter().map(|view| view.finish.rank).max().unwrap_or(0);
                let mut views = self.settings.views.iter_mut().filter(|view| view.obeys(ViewTarget::View(shape.view)));
                views.try_for_each(|view| view.set_shape(&shape, top_rank))?;
            }
            Command::ViewSetting(target, setting) => {
                self.settings.views.iter_mut().filter(|view| view.obeys(target)).for_each(|view| view.adjust(setting));
            }
            Command::Navigation(report) => {
                self.instruments.apply(stamp, &report, self.entities.steer_ownship(ownship_at(&self.start)));
            }
            Command::Weather(ref weather) => self.settings.weather.apply(now_s, weather)?,
            Command::Maritime(surface) => self.settings.seaway.set_surface(now_s, &surface),
            Command::Train { id, train } => self.settings.seaway.set_train(now_s, id, train)?,
            Command::Wind(wind) => self.set_wind(now_s, wind),
            Command::Time { unix_s, resolution_s } => self.settings.calendar.set(now_s, unix_s, resolution_s),
            Command::Heavens { clock_runs, shown } => {
                self.settings.calendar.set_running(now_s, clock_runs);
                self.settings.heavens = shown;
            }
        }
        Ok(())
    }

    pub fn apply_report(&mut self, time_s: f64, report: &Report) -> Result<(), Refusal> {
        let weather = &self.settings.weather;
        report::commands(report, weather.elevation_m, weather.wind_from_deg(time_s))
            .try_for_each(|command| self.apply(Stamp::at(time_s), &command))
    }

    /// Wind from the bow is used only while nothing gives it from north.
    fn set_wind(&mut self, now_s: f64, wind: Wind) {
        if wind.reference == WindReference::North {
            self.true_wind.set(now_s, ());
            self.settings.weather.set_wind(now_s, wind.speed_mps, wind.from_deg);
        } else if self.true_wind.fresh(now_s).is_none() {
            let ownship = self.at(now_s).pose_of(self.entities.ownship());
            let mut upwind_mps = bearing_vector(ownship.attitude().heading_deg + wind.from_deg) * wind.speed_mps;
            if wind.reference == WindReference::Apparent {
                let (_, velocity_mps) = self.entities.ownship().track.point_m.value_and_rate_at(now_s);
                upwind_mps -= (ownship.position().enu_to_ecef().transpose() * velocity_mps).truncate();
            }
            let speed_mps = upwind_mps.length().min(*config::WIND_RANGE_MPS.end());
            self.settings.weather.set_wind(now_s, speed_mps, bearing_deg(upwind_mps));
        }
    }

    pub fn entity_count(&self) -> usize {
        self.entities.count()
    }
}
