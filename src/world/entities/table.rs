//! The table of moving things. Its memory is taken at the start and never grows.

use super::entity::Entity;
use crate::world::{
    commands::{EntityUpdate, OWNSHIP, Refusal, Timestamp},
    limits::{MAX_ATTACHMENT_DEPTH, MAX_ENTITIES},
    motion::Track,
};
use heapless::index_map::FnvIndexMap;

/// The ownship always exists, in the first slot, so that there is always something to look from.
pub struct Entities {
    slots: Vec<Entity>,
    slot_of: FnvIndexMap<u16, u16, { 2 * MAX_ENTITIES }>,
    ownship_from_host: bool,
}

impl Entities {
    pub fn new(ownship: EntityUpdate) -> Self {
        let mut entities =
            Self { slots: Vec::with_capacity(MAX_ENTITIES + 1), slot_of: FnvIndexMap::new(), ownship_from_host: false };
        entities.reset(ownship);
        entities
    }

    pub fn reset(&mut self, ownship: EntityUpdate) {
        self.slots.clear();
        self.slot_of.clear();
        self.insert(ownship);
        self.ownship_from_host = false;
    }

    /// Moves the ownship to a new configured start, unless a host has placed it.
    pub fn move_start(&mut self, ownship: EntityUpdate) {
        if let Some(&slot) = self.slot_of.get(&OWNSHIP).filter(|_| !self.ownship_from_host) {
            self.slots[usize::from(slot)] = Entity::new(ownship);
        }
    }

    fn insert(&mut self, update: EntityUpdate) -> usize {
        let slot = self.slots.len();
        let _ = self.slot_of.insert(update.id, slot as u16);
        self.slots.push(Entity::new(update));
        slot
    }

    /// How many entities hosts have placed, the ownship included.
    pub fn count(&self) -> usize {
        self.slots.len() - usize::from(!self.ownship_from_host)
    }

    pub fn get(&self, id: u16) -> Option<&Entity> {
        self.slot_of.get(&id).map(|&slot| &self.slots[usize::from(slot)])
    }

    pub fn get_mut(&mut self, id: u16) -> Result<&mut Entity, Refusal> {
        self.slot_of.get(&id).map(|&slot| &mut self.slots[usize::from(slot)]).ok_or(Refusal::NoSuchEntity(id))
    }

    /// The entity that carries this one and is not itself attached, which may be this one.
    pub fn root_of(&self, id: u16) -> Option<&Entity> {
        let ancestors = std::iter::successors(self.get(id), |entity| self.get(entity.parent()?));
        ancestors.take(MAX_ATTACHMENT_DEPTH + 1).last()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Entity> {
        self.slots.iter()
    }

    /// Call it once a frame, to step what moves by rates.
    pub fn advance(&mut self, time_s: f64) {
        for entity in &mut self.slots {
            entity.joints.iter_mut().for_each(|joint| joint.advance(time_s));
            if let Some(point_m) = entity.track.advance(time_s).filter(|_| entity.parent().is_none()) {
                entity.trail.record(time_s, point_m);
            }
        }
    }

    pub fn ownship(&self) -> &Entity {
        &self.slots[0]
    }

    /// The ownship's track, for instruments or a flight model to move. An attached ownship is first replaced by `free`.
    pub fn steer_ownship(&mut self, free: EntityUpdate) -> &mut Track {
        if self.slots[0].parent().is_some() {
            self.slots[0] = Entity::new(free);
        }
        self.ownship_from_host = true;
        &mut self.slots[0].track
    }

    /// Creates the entity as `update` says, or changes only the appearance and smoothing of one that exists.
    pub fn get_or_insert(&mut self, update: &EntityUpdate) -> Result<&mut Entity, Refusal> {
        let slot = match self.slot_of.get(&update.id) {
            Some(&slot) => usize::from(slot),
            None if self.slots.len() > MAX_ENTITIES => return Err(Refusal::TooManyEntities(update.id)),
            None => self.insert(*update),
        };
        let entity = &mut self.slots[slot];
        if entity.update.appearance.entity_type != update.appearance.entity_type {
            entity.joints.clear();
        }
        entity.update.appearance = update.appearance;
        entity.update.smoothing = update.smoothing;
        Ok(entity)
    }

    pub fn update(&mut self, stamp: Timestamp, update: EntityUpdate) -> Result<(), Refusal> {
        if let Some(parent) = update.placement.parent() {
            self.check_attachment(update.id, parent)?;
        }
        let entity = self.get_or_insert(&update)?;
        if entity.parent() != update.placement.parent() {
            entity.track = Track::new(update.placement, update.attitude);
        }
        entity.track.update(stamp, update.placement, update.attitude, update.smoothing);
        entity.update = update;
        if entity.parent().is_none() {
            entity.trail.record(stamp.local_s, entity.track.point_m.last_sample());
        }
        self.ownship_from_host |= update.id == OWNSHIP;
        Ok(())
    }

    fn check_attachment(&self, id: u16, parent: u16) -> Result<(), Refusal> {
        let mut ancestor = parent;
        for _ in 0..MAX_ATTACHMENT_DEPTH {
            if ancestor == id {
                break;
            }
            match self.get(ancestor).ok_or(Refusal::NoSuchEntity(ancestor))?.parent() {
                Some(next) => ancestor = next,
                None => return Ok(()),
            }
        }
        Err(Refusal::BadAttachment(id))
    }

    /// Removes an entity and all that is attached to it. The ownship loses its children but stays.
    pub fn remove(&mut self, id: u16) {
        let mut to_remove = heapless::Vec::<u16, { MAX_ENTITIES + 1 }>::new();
        to_remove.extend(self.get(id).map(|_| id));
        while let Some(id) = to_remove.pop() {
            let children = self.slots.iter().filter(|entity| entity.parent() == Some(id));
            to_remove.extend(children.map(|entity| entity.update.id));
            if id == OWNSHIP {
                self.ownship_from_host = false;
            } else if let Some(slot) = self.slot_of.swap_remove(&id) {
                self.slots.swap_remove(usize::from(slot));
                if let Some(moved) = self.slots.get(usize::from(slot)) {
                    let _ = self.slot_of.insert(moved.update.id, slot);
                }
            }
        }
    }
}
