//! The targets that AIS and radar report, each shown once, as an entity.

use super::{
    table::Entities,
    target::{Target, placement_of},
};
use crate::{
    config::AisConfig,
    geo::Attitude,
    scenery::Scenery,
    world::{
        commands::{
            Appearance, Effect, EntityUpdate, OWNSHIP, Refusal, Smoothing, TargetFix, TargetId, TargetKind,
            TrafficReport,
        },
        limits::MAX_ENTITIES,
    },
};
use glam::DVec3;

/// A mark of the scenery that is this near to a reported aid is that aid. A buoy swings as far round its mooring.
const SAME_MARK_M: f64 = 60.0;
/// An echo this near to a ship or a mark is its echo. A radar's bearing may be 2 degrees out, which adds to it.
const SAME_ECHO_M: f64 = 100.0;
const ECHO_ERROR_PER_RANGE: f64 = 0.035;

pub struct Traffic {
    /// The entity of the target at index `i` has the id 65535 - `i`.
    targets: Vec<Option<Target>>,
    config: AisConfig,
    /// The number that the ownship's own transponder last gave.
    heard_own_mmsi: Option<u32>,
}

fn entity_id(index: usize) -> u16 {
    u16::MAX - index as u16
}

impl Traffic {
    pub fn new(config: &AisConfig) -> Self {
        Self { targets: vec![None; MAX_ENTITIES], config: config.clone(), heard_own_mmsi: None }
    }

    pub fn clear(&mut self) {
        self.targets.fill(None);
    }

    pub fn reconfigure(&mut self, config: &AisConfig, entities: &mut Entities) {
        self.config = config.clone();
        for index in 0..MAX_ENTITIES {
            if self.targets[index].is_some_and(|target| self.exclusion(target.id).is_some()) {
                self.remove(index, entities);
            }
        }
    }

    fn remove(&mut self, index: usize, entities: &mut Entities) {
        self.targets[index] = None;
        entities.remove(entity_id(index));
    }

    /// Why a target is never drawn.
    fn exclusion(&self, id: TargetId) -> Option<&'static str> {
        let TargetId::Mmsi(mmsi) = id else { return None };
        match mmsi / 1_000_000 {
            _ if [self.config.own_mmsi, self.heard_own_mmsi].contains(&Some(mmsi)) => Some("it is the ownship"),
            _ if self.config.ignored_mmsis.contains(&mmsi) => Some("its MMSI is in `ais.ignore_mmsi`"),
            970 => Some("it is a search and rescue transmitter (SART), which is not drawn"),
            972 => Some("it is a person-overboard beacon, which is not drawn"),
            974 => Some("it is a distress beacon (EPIRB), which is not drawn"),
            _ => None,
        }
    }

    /// Why the target is not drawn where it now is.
    fn duplication(
        &self,
        time_s: f64,
        id: TargetId,
        fix: &TargetFix,
        entities: &Entities,
        scenery: &Scenery,
    ) -> Option<&'static str> {
        let TargetId::Radar { radar, .. } = id else {
            let is_known = matches!(fix.kind, TargetKind::Aid(_)) && scenery.has_mark_near(fix.position, SAME_MARK_M);
            return is_known.then_some("the scenery has that mark already");
        };
        let point_m = fix.position.to_ecef();
        let range_m = entities.ownship().track.point_at(time_s).distance(point_m);
        let reach_m = SAME_ECHO_M + ECHO_ERROR_PER_RANGE * range_m;
        let is_of_this_radar = |entity: u16| {
            let target = self.targets.get(usize::from(u16::MAX - entity)).copied().flatten();
            target.is_some_and(|target| matches!(target.id, TargetId::Radar { radar: other, .. } if other == radar))
        };
        let is_shown = entities.iter().any(|entity| {
            let Some(model) = scenery.model_of(entity.update.appearance.entity_type) else { return false };
            let half_length_m = 0.5 * f64::from(model.bounds.size().x) * entity.fit.scale.x;
            entity.update.id != OWNSHIP
                && !is_of_this_radar(entity.update.id)
                && entity.track.point_at(time_s).distance(point_m) < reach_m + half_length_m
        });
        if is_shown || scenery.has_mark_near(fix.position, reach_m) {
            Some("it is the echo of something that is drawn already")
        } else {
            let ground = scenery.ground_at(fix.position);
            ground
                .is_some_and(|ground| ground.is_clear_of(0.0) && !ground.is_water())
                .then_some("it is an echo of land")
        }
    }

    pub fn apply(
        &mut self,
        time_s: f64,
        id: TargetId,
        report: TrafficReport,
        entities: &mut Entities,
        scenery: &Scenery,
    ) -> Result<Effect, Refusal> {
        let known = self.targets.iter().position(|target| target.is_some_and(|target| target.id == id));
        let hidden = match (report, id) {
            (TrafficReport::IsOwnship, TargetId::Mmsi(mmsi)) => {
                self.heard_own_mmsi = Some(mmsi);
                Some(Effect::Used)
            }
            (TrafficReport::Lost | TrafficReport::IsOwnship, _) => Some(Effect::Used),
            (TrafficReport::Particulars { .. }, _) => self.exclusion(id).map(Effect::Ignored),
            (TrafficReport::Position(fix), _) => self
                .exclusion(id)
                .or_else(|| self.duplication(time_s, id, &fix, entities, scenery))
                .map(Effect::Ignored),
        };
        if let Some(effect) = hidden {
            known.into_iter().for_each(|index| self.remove(index, entities));
            return Ok(effect);
        }
        let is_free = |&index: &usize| self.targets[index].is_none() && entities.get(entity_id(index)).is_none();
        let index = known.or_else(|| (0..MAX_ENTITIES).find(is_free)).ok_or(Refusal::TooManyTargets(id))?;
        let target = self.targets[index].get_or_insert(Target::new(id, time_s));
        match report {
            TrafficReport::Particulars { ship_type, extent_m } => {
                target.ship_type = ship_type;
                target.extent_m = extent_m;
            }
            TrafficReport::Position(fix) if fix.kind == TargetKind::DistantShip && target.has_exact_position() => {
                return Ok(Effect::Ignored("the ship also reports its exact position"));
            }
            TrafficReport::Position(mut fix) => {
                let entity = entities.get_or_insert(&EntityUpdate {
                    id: entity_id(index),
                    placement: placement_of(&mut fix, scenery),
                    attitude: Attitude::default(),
                    smoothing: Smoothing::Off,
                    appearance: Appearance::of_type(0),
                })?;
                target.follow(time_s, &fix, entity);
            }
            TrafficReport::Lost | TrafficReport::IsOwnship => {}
        }
        if let Ok(entity) = entities.get_mut(entity_id(index)) {
            entity.update.appearance.entity_type = target.entity_type();
            entity.fit = target.fit(scenery).unwrap_or(entity.fit);
        }
        Ok(Effect::Used)
    }

    /// Drops the targets that have gone silent, and ends the turns that have run their time.
    pub fn advance(&mut self, time_s: f64, entities: &mut Entities) {
        for (index, slot) in self.targets.iter_mut().enumerate() {
            if slot.take_if(|target| target.has_timed_out(time_s)).is_some() {
                entities.remove(entity_id(index));
            } else if let Some(end_s) = slot.as_mut().and_then(|target| target.take_end_of_turn_s(time_s))
                && let Ok(entity) = entities.get_mut(entity_id(index))
            {
                entity.track.change_rates(end_s, false, |kinematics| kinematics.velocity.angular = DVec3::ZERO);
            }
        }
    }
}
