//! What each command does to the world.

use super::{
    Source, Sources, World,
    commands::{
        Appearance, Command, Effect, EntityUpdate, OWNSHIP, Placement, Refusal, Timestamp, ViewOffset, ViewTarget,
        Wind, WindReference, metar_commands,
    },
    entities::{Entity, Instruments},
    ownship_at,
};
use crate::{
    config::{ClockSource, WIND_RANGE_MPS},
    geo::{Attitude, Geodetic, bearing_deg, bearing_vector},
    metar::Metar,
};

const NO_SUCH_PART: Effect = Effect::Ignored("the entity's model has no such part");
const OUTRANKED: Effect = Effect::Ignored("another source of its values is being followed");
const NO_SUCH_VIEW: Effect = Effect::Ignored("this channel has no such view");

impl World {
    /// Applies the command of a host that is the only one.
    pub fn apply(&mut self, stamp: Timestamp, command: &Command) -> Result<Effect, Refusal> {
        self.apply_from(Source::host(0), stamp, command)
    }

    /// A refused command changes nothing.
    pub fn apply_from(&mut self, source: Source, stamp: Timestamp, command: &Command) -> Result<Effect, Refusal> {
        command.check()?;
        let now_s = stamp.local_s;
        if !self.sources.admit(now_s, source, command) {
            return Ok(OUTRANKED);
        }
        let subject = command.subject();
        let emitted = subject.and_then(|id| self.effect_of_type(id));
        self.check_room_for_effect(command)?;
        let effect = self.carry_out(source, stamp, command)?;
        if let Some(id) = subject {
            self.update_effects_of(now_s, id, emitted)?;
        }
        Ok(effect)
    }

    fn carry_out(&mut self, source: Source, stamp: Timestamp, command: &Command) -> Result<Effect, Refusal> {
        let now_s = stamp.local_s;
        match *command {
            Command::Reset => {
                self.effects.clear();
                self.entities.reset(ownship_at(&self.start));
                self.instruments = Instruments::new(self.start.alt_m);
                self.sources = Sources::default();
                let shared_s = self.at(now_s).shared_s();
                self.settings = self.start_settings.clone();
                self.set_shared_clock(now_s, shared_s);
                self.database.request(0);
                self.traffic.clear();
                self.segments.clear();
                self.volumes.clear();
            }
            Command::Entity(update) => {
                self.check_type(update.id, update.appearance)?;
                self.place(stamp, update)?;
            }
            Command::SetAppearance { id, appearance, smoothing } => {
                self.check_type(id, appearance)?;
                // A new entity lies out of sight until it is given a position.
                let placement = Placement::Free(Geodetic { alt_m: -1000.0, ..Geodetic::default() });
                let update = EntityUpdate { id, placement, attitude: Attitude::default(), smoothing, appearance };
                let known = self.entities.get(id).map(|entity| entity.update.placement);
                let update =
                    known.map_or(update, |placement| self.with_substitute(now_s, EntityUpdate { placement, ..update }));
                self.entities.get_or_insert(&update)?;
            }
            Command::Move { id, placement, attitude, smoothing } => {
                let known = self.entities.get_mut(id)?.update;
                let smoothing = smoothing.unwrap_or(known.smoothing);
                self.place(stamp, EntityUpdate { placement, attitude, smoothing, ..known })?;
                // The override holds for this one move.
                self.entities.get_mut(id)?.update.smoothing = known.smoothing;
            }
            Command::MoveAlongSurface { id, lat_deg, lon_deg, heading_deg } => {
                let known = self.entities.get_mut(id)?.update;
                let mut placement = known.placement;
                let (Placement::Free(position) | Placement::Clamped { position, .. }) = &mut placement else {
                    return Ok(Effect::Ignored("the entity is attached to another"));
                };
                *position = Geodetic { lat_deg, lon_deg, ..*position };
                let attitude = Attitude { heading_deg, ..known.attitude };
                self.place(stamp, EntityUpdate { placement, attitude, ..known })?;
            }
            Command::SetRates { id, part, update } => {
                let Some(entity) = self.entity_with_part(id, part)? else { return Ok(NO_SUCH_PART) };
                entity.set_rates(now_s, part, update);
            }
            Command::Animate(id, playback) => {
                let shared_s = now_s + self.settings.weather.clock_offset_s;
                let entity = self.entities.get_mut(id)?;
                let model = self.scenery.model_of(entity.update.appearance.entity_type);
                if !entity.animate(shared_s, playback, model.map_or(&[], |model| &model.animations.durations_s)) {
                    return Ok(Effect::Ignored("the entity's model has no animation of that id"));
                }
            }
            Command::Flight { position, attitude, velocity_mps, attitude_rates } => {
                self.instruments.yield_stale_angles(now_s);
                let track = self.entities.steer_ownship(ownship_at(&self.start));
                track.update_with_rates(stamp, position, attitude, velocity_mps, attitude_rates);
            }
            Command::Traffic { target, report } => {
                return self.traffic.apply(now_s, target, report, &mut self.entities, &self.scenery);
            }
            Command::Segment { entity, id, segment } => {
                self.entities.get_mut(entity)?;
                self.segments.retain(|&(known_entity, known_id, _)| (known_entity, known_id) != (entity, id));
                if let Some(segment) = segment {
                    self.segments.push((entity, id, segment)).map_err(|_| Refusal::TooManySegments)?;
                }
            }
            Command::Volume { entity, id, volume } => {
                self.entities.get_mut(entity)?;
                self.volumes.retain(|&(known_entity, known_id, _)| (known_entity, known_id) != (entity, id));
                if let Some(volume) = volume {
                    self.volumes.push((entity, id, volume)).map_err(|_| Refusal::TooManyVolumes)?;
                }
            }
            Command::Database(number) => self.database.request(number),
            Command::HostClock(shared_s, runs) if self.clock == ClockSource::Host => {
                self.set_shared_clock(now_s, shared_s);
                self.paused_at_s = (!runs).then_some(shared_s);
            }
            Command::HostClock(..) => {}
            Command::RemoveEntity(id) => {
                self.follow_effects(now_s, Some(id));
                self.entities.remove(id);
                self.end_effects_of_removed(now_s, id);
                self.segments.retain(|(entity, ..)| *entity != id && self.entities.get(*entity).is_some());
                self.volumes.retain(|(entity, ..)| *entity != id && self.entities.get(*entity).is_some());
            }
            Command::Switch { entity: Some(id), circuit, switch } => {
                self.entities.get_mut(id)?.switches.set(circuit, switch)
            }
            Command::Switch { entity: None, circuit, switch } => self.settings.switches.set(circuit, switch),
            Command::Status { entity, status } => self.entities.get_mut(entity)?.status = Some(status),
            Command::Emit { entity, kind, setting } => self.set_effect(now_s, entity, kind, setting)?,
            Command::Line { from, line } => self.set_line(from, line)?,
            Command::Joint(change) => {
                let Some(entity) = self.entity_with_part(change.entity, Some(change.id))? else {
                    return Ok(NO_SUCH_PART);
                };
                entity.move_joint(now_s, &change);
            }
            Command::ViewOffset(ViewOffset { target, .. }) | Command::ViewSetting(target, _)
                if !self.has_view(target) =>
            {
                return Ok(NO_SUCH_VIEW);
            }
            Command::ViewShape(shape) if !self.has_view(ViewTarget::View(shape.view)) => return Ok(NO_SUCH_VIEW),
            Command::ViewOffset(offset) => {
                for view in self.settings.views.iter_mut().filter(|view| view.is_target(offset.target)) {
                    self.entities.get(offset.entity).ok_or(Refusal::NoSuchEntity(offset.entity))?;
                    view.set_offset(&offset);
                }
            }
            Command::ViewShape(shape) => {
                let top_z_order = self.settings.views.iter().map(|view| view.effects.z_order).max().unwrap_or(0);
                for view in self.settings.views.iter_mut().filter(|view| view.is_target(ViewTarget::View(shape.view))) {
                    view.set_shape(&shape, top_z_order)?;
                }
            }
            Command::ViewSetting(target, setting) => {
                for view in self.settings.views.iter_mut().filter(|view| view.is_target(target)) {
                    view.adjust(setting);
                }
            }
            Command::Navigation(report) => {
                let report = self.sources.admitted(now_s, source, &report);
                if report.is_empty() {
                    return Ok(OUTRANKED);
                }
                self.instruments.apply(stamp, &report, self.entities.steer_ownship(ownship_at(&self.start)));
            }
            Command::Weather(weather) => self.apply_weather(now_s, weather)?,
            Command::Maritime(region, maritime) => {
                self.open_region(now_s, region, None)?;
                self.settings.seaway.set_maritime(now_s, region, maritime);
            }
            Command::Tide { level_m } => self.settings.seaway.set_level(now_s, level_m),
            Command::Train { region, id, train } => {
                self.open_region(now_s, region, None)?;
                self.settings.seaway.set_train(now_s, region, id, train)?;
            }
            Command::Wind(wind) => {
                self.set_wind(now_s, wind);
                self.follow_effects(now_s, None);
            }
            Command::Time { unix_s, resolution_s } => self.settings.calendar.set(now_s, unix_s, resolution_s),
            Command::Celestial { clock_runs, shown: celestial } => {
                self.settings.calendar.set_running(now_s, clock_runs);
                self.settings.celestial = celestial;
            }
        }
        Ok(Effect::Used)
    }

    pub fn apply_metar(&mut self, source: Source, time_s: f64, metar: &Metar) -> Result<(), Refusal> {
        let weather = &self.settings.weather;
        metar_commands(metar, weather.elevation_m, weather.wind_from_deg(time_s))
            .try_for_each(|command| self.apply_from(source, Timestamp::at(time_s), &command).map(drop))
    }

    fn set_wind(&mut self, now_s: f64, wind: Wind) {
        if wind.reference == WindReference::North {
            return self.settings.weather.set_wind(now_s, wind.speed_mps, wind.from_deg);
        }
        let own = self.at(now_s).own_motion();
        let mut upwind_mps = bearing_vector(own.heading_deg + wind.from_deg) * wind.speed_mps;
        if wind.reference == WindReference::Apparent {
            upwind_mps -= own.velocity_mps;
        }
        let speed_mps = upwind_mps.length().min(*WIND_RANGE_MPS.end());
        self.settings.weather.set_wind(now_s, speed_mps, bearing_deg(upwind_mps));
    }

    /// The ownship may have any type, because the view must follow it whatever a host calls it.
    fn check_type(&self, id: u16, appearance: Appearance) -> Result<(), Refusal> {
        let is_known = id == OWNSHIP || self.scenery.knows_type(appearance.entity_type);
        if is_known { Ok(()) } else { Err(Refusal::NoSuchType(appearance.entity_type)) }
    }

    fn place(&mut self, stamp: Timestamp, update: EntityUpdate) -> Result<(), Refusal> {
        let update = self.with_substitute(stamp.local_s, update);
        self.entities.update(stamp, update)?;
        if update.id == OWNSHIP {
            self.instruments.yield_stale_angles(stamp.local_s);
        }
        Ok(())
    }

    fn has_view(&self, target: ViewTarget) -> bool {
        self.settings.views.iter().any(|view| view.is_target(target))
    }

    /// Gives `None` if the entity's model lacks the part, which is no error.
    fn entity_with_part(&mut self, id: u16, part: Option<u8>) -> Result<Option<&mut Entity>, Refusal> {
        let entity = self.entities.get_mut(id)?;
        let model = self.scenery.model_of(entity.update.appearance.entity_type);
        Ok(part.is_none_or(|part| model.is_some_and(|model| model.has_joint(part))).then_some(entity))
    }
}
