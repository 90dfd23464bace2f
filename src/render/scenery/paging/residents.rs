//! The tiles that are on the GPU. A tile is there only while its parent is, whose ground page it may share.

use super::pools::{MAX_RESIDENT_TILES, MeshRoom};
use crate::scenery::baked::{LoadedTile, NodeId};

pub struct Resident {
    /// Its mesh and its page have been taken out, and its ranges of indices count in the scenery's buffer.
    pub tile: Box<LoadedTile>,
    pub room: MeshRoom,
    /// The image of its own page, if it has one.
    pub page: Option<u16>,
    /// The number of the last plan that wanted it.
    pub wanted_in: u64,
    pub resident_children: u8,
}

#[derive(Clone, Copy, PartialEq)]
enum NodeState {
    Absent,
    Loading,
    /// It holds an index into the list of residents.
    Resident(u16),
}

pub struct Residents {
    states: Vec<NodeState>,
    list: Vec<Resident>,
    pub loads_under_way: usize,
}

impl Residents {
    pub fn new(nodes: usize) -> Self {
        Self {
            states: vec![NodeState::Absent; nodes],
            list: Vec::with_capacity(MAX_RESIDENT_TILES),
            loads_under_way: 0,
        }
    }

    fn index_of(&self, id: NodeId) -> Option<usize> {
        let NodeState::Resident(index) = self.states[id as usize] else { return None };
        Some(index.into())
    }

    pub fn get(&self, id: NodeId) -> Option<&Resident> {
        self.index_of(id).map(|index| &self.list[index])
    }

    pub fn get_mut(&mut self, id: NodeId) -> Option<&mut Resident> {
        self.index_of(id).map(|index| &mut self.list[index])
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn is_absent(&self, id: NodeId) -> bool {
        self.states[id as usize] == NodeState::Absent
    }

    pub fn begin_load(&mut self, id: NodeId) {
        self.states[id as usize] = NodeState::Loading;
        self.loads_under_way += 1;
    }

    pub fn end_load(&mut self, id: NodeId) {
        self.states[id as usize] = NodeState::Absent;
        self.loads_under_way -= 1;
    }

    /// There must be fewer than `MAX_RESIDENT_TILES`.
    pub fn insert(&mut self, resident: Resident) {
        self.states[resident.tile.id as usize] = NodeState::Resident(self.list.len() as u16);
        self.list.push(resident);
    }

    /// Takes out the childless tile that has been unwanted for the longest, if `plan` leaves any unwanted.
    pub fn take_stalest(&mut self, plan: u64) -> Option<Resident> {
        let is_spare = |resident: &Resident| resident.wanted_in < plan && resident.resident_children == 0;
        let spare = self.list.iter().enumerate().filter(|(_, resident)| is_spare(resident));
        let (index, _) = spare.min_by_key(|(_, resident)| resident.wanted_in)?;
        let taken = self.list.swap_remove(index);
        self.states[taken.tile.id as usize] = NodeState::Absent;
        if let Some(moved) = self.list.get(index) {
            self.states[moved.tile.id as usize] = NodeState::Resident(index as u16);
        }
        Some(taken)
    }
}
