//! The effects and lines that are on, and what commands do to them.

use super::path::{Path, SourceState};
use crate::{
    geo::Geodetic,
    world::{
        World, WorldState,
        commands::{Command, EffectKind, EffectSetting, EntityUpdate, Line, Refusal},
        limits::{MAX_ATTACHMENT_DEPTH, MAX_EFFECTS, MAX_LINES, MAX_PLUMES},
    },
};
use glam::DVec3;

/// No smoke outlasts its source by more than this.
const MAX_LINGER_S: f64 = 130.0;
/// An age that a host repeats moves the effect's beginning only if it is off by more than the link's jitter.
const AGE_SLACK_S: f64 = 0.25;
/// A larger step of the shared clock is a change of clocks, and no passing of time.
const MAX_CLOCK_STEP_S: f64 = 1.0;
/// The length that is assumed of a ship with no model, and the greatest that counts.
const UNKNOWN_SIZE_M: f32 = 120.0;
const MAX_SIZE_M: f32 = 400.0;
const VELOCITY_STEP_S: f64 = 0.25;

/// One effect on one entity. Its times are on the shared clock.
pub struct Emitter {
    pub entity: u16,
    /// The entity that carries it, when it was last followed.
    root: u16,
    pub kind: EffectKind,
    pub strength: f64,
    /// The length of the entity that carries it, when it began.
    pub size_m: f32,
    pub began_s: f64,
    pub ended_s: Option<f64>,
    pub path: Path,
}

pub struct Effects {
    /// It never grows past its first capacity.
    pub(super) emitters: Vec<Emitter>,
    /// Each has the id of the entity that it leads from.
    pub(super) lines: heapless::Vec<(u16, Line), MAX_LINES>,
}

impl Effects {
    pub fn new() -> Self {
        Self { emitters: Vec::with_capacity(MAX_PLUMES), lines: heapless::Vec::new() }
    }

    pub fn clear(&mut self) {
        self.emitters.clear();
        self.lines.clear();
    }

    /// Keeps every effect's age when the shared clock is set.
    pub fn follow_clock(&mut self, step_s: f64) {
        for emitter in self.emitters.iter_mut().filter(|_| step_s.abs() > MAX_CLOCK_STEP_S) {
            emitter.began_s += step_s;
            emitter.ended_s = emitter.ended_s.map(|ended_s| ended_s + step_s);
            emitter.path.shift_clock(step_s);
        }
    }

    fn is_full(&self) -> bool {
        self.emitters.iter().filter(|emitter| emitter.ended_s.is_none()).count() >= MAX_EFFECTS
    }

    fn running(&mut self, entity: u16, kind: EffectKind) -> Option<&mut Emitter> {
        self.emitters.iter_mut().find(|known| (known.entity, known.kind, known.ended_s) == (entity, kind, None))
    }
}

impl WorldState<'_> {
    /// The wind at a place, as an Earth-fixed vector.
    pub(super) fn wind_at_mps(&self, ecef_m: DVec3) -> DVec3 {
        Geodetic::from_ecef(ecef_m).enu_to_ecef() * self.weather().wind_drift.velocity_mps.extend(0.0)
    }

    /// Where an effect leaves an entity. An entity's alpha thins it, and one that is inactive gives off nothing.
    pub(super) fn source(&self, id: u16, kind: EffectKind, strength: f64) -> Option<SourceState> {
        let entity = self.world.entities.get(id)?;
        let place = self.place_of(entity);
        let outlet_m = match kind {
            EffectKind::RotorWash => glam::Vec3::ZERO,
            _ => self.world.scenery.outlet_m(entity.update.appearance.entity_type, kind == EffectKind::FunnelSmoke),
        };
        let track = &self.world.entities.root_of(id)?.track;
        let step_m = track.point_at(self.time_s + VELOCITY_STEP_S) - track.point_at(self.time_s);
        Some(SourceState {
            time_s: self.shared_s(),
            ecef_m: place.ecef_m + place.to_ecef * outlet_m.as_dvec3(),
            air_mps: step_m / VELOCITY_STEP_S - self.wind_at_mps(place.ecef_m),
            strength: strength * f64::from(self.opacity_of(entity, MAX_ATTACHMENT_DEPTH).unwrap_or(0.0)),
        })
    }
}

impl World {
    /// A scenery that gives an effect's number a model of its own keeps it.
    fn kind_of_type(&self, entity_type: u16) -> Option<EffectKind> {
        EffectKind::of_type(entity_type).filter(|_| self.scenery.model_of(entity_type).is_none())
    }

    /// The effect that an entity is, while it is active and its animation has not been stopped.
    pub(in crate::world) fn effect_of_type(&self, id: u16) -> Option<EffectKind> {
        let entity = self.entities.get(id)?;
        let appearance = entity.update.appearance;
        self.kind_of_type(appearance.entity_type).filter(|_| appearance.active && !entity.spin.is_stopped())
    }

    /// Refuses a command that would start an entity's own effect, before it has changed that entity.
    pub(in crate::world) fn check_room_for_effect(&self, command: &Command) -> Result<(), Refusal> {
        let (id, appearance, runs) = match *command {
            Command::Entity(EntityUpdate { id, appearance, .. }) | Command::SetAppearance { id, appearance, .. } => {
                (id, Some(appearance), self.entities.get(id).is_none_or(|entity| !entity.spin.is_stopped()))
            }
            Command::Animate(id, playback) => {
                (id, self.entities.get(id).map(|entity| entity.update.appearance), playback.speed != 0.0)
            }
            _ => return Ok(()),
        };
        let emits = appearance.is_some_and(|new| runs && new.active && self.kind_of_type(new.entity_type).is_some());
        let is_refused = emits && self.effect_of_type(id).is_none() && self.effects.is_full();
        if is_refused { Err(Refusal::TooManyEffects(id)) } else { Ok(()) }
    }

    /// Call it when a command has changed an entity. `before` is what `effect_of_type` gave until then.
    pub(in crate::world) fn update_effects_of(
        &mut self,
        time_s: f64,
        id: u16,
        before: Option<EffectKind>,
    ) -> Result<(), Refusal> {
        let now = self.effect_of_type(id);
        if now != before {
            before.map_or(Ok(()), |kind| self.set_effect(time_s, id, kind, None))?;
            now.map_or(Ok(()), |kind| self.set_effect(time_s, id, kind, Some(EffectSetting::USUAL)))?;
        }
        self.follow_effects(time_s, Some(id));
        Ok(())
    }

    pub(in crate::world) fn set_effect(
        &mut self,
        time_s: f64,
        entity: u16,
        kind: EffectKind,
        setting: Option<EffectSetting>,
    ) -> Result<(), Refusal> {
        let state = self.at(time_s);
        let strength = setting.map_or(0.0, |setting| setting.strength);
        let source = state.source(entity, kind, strength).ok_or(Refusal::NoSuchEntity(entity))?;
        let wind_mps = state.wind_at_mps(source.ecef_m);
        let began_s = setting.and_then(|setting| setting.age_s).map(|age_s| source.time_s - age_s);
        self.follow_effects(time_s, Some(entity));
        let is_full = self.effects.is_full();
        match (self.effects.running(entity, kind), setting) {
            (None, None) => {}
            (Some(emitter), None) => emitter.ended_s = Some(source.time_s),
            (Some(emitter), Some(_)) => {
                let known_s = emitter.began_s;
                emitter.began_s = began_s.filter(|began_s| (began_s - known_s).abs() > AGE_SLACK_S).unwrap_or(known_s);
                emitter.strength = strength;
                emitter.path.record(source);
            }
            (None, Some(_)) if is_full => return Err(Refusal::TooManyEffects(entity)),
            (None, Some(_)) => {
                let emitters = &mut self.effects.emitters;
                let ended = emitters.iter().position(|emitter| emitter.ended_s.is_some());
                if let Some(oldest) = ended.filter(|_| emitters.len() == MAX_PLUMES) {
                    emitters.remove(oldest);
                }
                let began_s = began_s.unwrap_or(source.time_s);
                let path = Path::new(source, wind_mps);
                let carrier = self.entities.root_of(entity);
                let model = carrier.and_then(|carrier| self.scenery.model_of(carrier.update.appearance.entity_type));
                let size_m = model.map_or(UNKNOWN_SIZE_M, |model| model.bounds.size().x.clamp(1.0, MAX_SIZE_M));
                emitters.push(Emitter { entity, root: entity, kind, strength, size_m, began_s, ended_s: None, path });
                self.follow_effects(time_s, Some(entity));
            }
        }
        Ok(())
    }

    pub(in crate::world) fn set_line(&mut self, from: u16, line: Option<Line>) -> Result<(), Refusal> {
        for id in [from].into_iter().chain(line.map(|line| line.to)) {
            self.entities.get_mut(id)?;
        }
        self.effects.lines.retain(|&(known, _)| known != from);
        line.map_or(Ok(()), |line| self.effects.lines.push((from, line)).map_err(|_| Refusal::TooManyLines(from)))
    }

    /// `id` is the entity that a host has removed. If it is the ownship it stays, but loses its effects and lines.
    pub(in crate::world) fn end_effects_of_removed(&mut self, time_s: f64, id: u16) {
        let shared_s = self.at(time_s).shared_s();
        let is_gone = |entity: u16| entity == id || self.entities.get(entity).is_none();
        for emitter in self.effects.emitters.iter_mut().filter(|emitter| is_gone(emitter.entity)) {
            emitter.ended_s.get_or_insert(shared_s);
        }
        self.effects.lines.retain(|&(from, line)| !is_gone(from) && !is_gone(line.to));
    }

    /// Notes the wind, and where the sources are that `moved` carries, or all of them.
    pub(in crate::world) fn follow_effects(&mut self, time_s: f64, moved: Option<u16>) {
        for index in (0..self.effects.emitters.len()).rev() {
            let Emitter { entity, root, kind, strength, ended_s, ref path, .. } = self.effects.emitters[index];
            if moved.is_some_and(|id| id != entity && id != root) {
                continue;
            }
            let state = self.at(time_s);
            let shared_s = state.shared_s();
            let source = ended_s.is_none().then(|| state.source(entity, kind, strength)).flatten();
            let wind_mps = state.wind_at_mps(source.unwrap_or(path.last).ecef_m);
            let emitter = &mut self.effects.emitters[index];
            emitter.root = self.entities.root_of(entity).map_or(entity, |root| root.update.id);
            emitter.path.set_wind(shared_s, wind_mps);
            match source {
                Some(source) => emitter.path.record(source),
                // An entity can also go by itself, as a target does whose reports have stopped.
                None if *emitter.ended_s.get_or_insert(shared_s) + MAX_LINGER_S > shared_s => {}
                None => _ = self.effects.emitters.remove(index),
            }
        }
        if moved.is_none() {
            let exists = |id: u16| self.entities.get(id).is_some();
            self.effects.lines.retain(|&(from, line)| exists(from) && exists(line.to));
        }
    }
}
