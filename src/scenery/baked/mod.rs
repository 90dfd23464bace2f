//! Terrain, ground images and structures that `offing import` has baked into one file, and that are read from it as
//! they are needed. `docs/paging.md` describes how.
//!
//! Questions about the ground always go to the finest tile, through a cache of their own. What is drawn is paged
//! separately, by the renderer. So no answer depends on where the eye is.

mod archive;
mod cache;
mod ground_block;
mod levelling;
mod structure_block;
mod tiles;
mod waiting;

pub use archive::{Archive, MAX_LEVEL, Node, NodeId, STRUCTURE_ROOT, TERRAIN_ROOT};
#[cfg(feature = "import")]
pub use archive::{Extent, Header, MAGIC, MAX_BLOCK_BYTES, MAX_NODES, VERSION};
pub use ground_block::GroundBlock;
pub use levelling::Levelling;
pub use structure_block::{Footing, MAX_BATCHES_PER_BLOCK, MAX_LIGHTS_PER_BLOCK, StructureBlock};
pub use tiles::{BAKED_PAGE, LoadedTile, TileContent};
pub use waiting::{Postponement, if_exact, without_waiting};

use super::{
    Bounds, Place,
    land::{Cover, GroundPoint, Relief},
    map::LocalMap,
};
use crate::parallel::give_way_to_frames;
use cache::{Block, BlockCache};
use glam::{DVec2, DVec3};
use std::{
    collections::BTreeSet,
    sync::{
        Arc, Mutex, Weak,
        mpsc::{Receiver, SyncSender, sync_channel},
    },
    thread,
};

/// The share of `scenery.memory_mib` that goes to the blocks for questions.
pub const CACHE_SHARE: f64 = 0.125;
const MAX_SENT_FOR: usize = 1024;
/// Round a place that is asked about, the ground is sent for at these distances, so that it is there for what moves.
const FORESEEN_M: [f64; 2] = [25.0, 70.0];

pub struct Baked {
    pub archive: Archive,
    pub map: LocalMap,
    /// All that paging may use.
    pub memory_bytes: usize,
    /// The file's name, for messages.
    name: String,
    levelling: Levelling,
    cache: BlockCache,
    to_reader: SyncSender<NodeId>,
    /// The tiles whose damage has been logged.
    damaged: Mutex<BTreeSet<NodeId>>,
}

/// It ends when the scenery is dropped.
fn read_what_is_sent_for(baked: &Weak<Baked>, sent_for: &Receiver<NodeId>) {
    give_way_to_frames();
    for id in sent_for {
        let Some(baked) = baked.upgrade() else { return };
        baked.cache.insert(id, baked.read_block(id));
        baked.cache.set_sent_for(id, false);
    }
}

impl Baked {
    pub fn new(archive: Archive, name: String, levelling: Levelling, memory_bytes: usize) -> Arc<Self> {
        let (to_reader, sent_for) = sync_channel(MAX_SENT_FOR);
        let cache = BlockCache::new(archive.nodes.len(), (CACHE_SHARE * memory_bytes as f64) as usize);
        let map = archive.map();
        let damaged = Mutex::default();
        let baked = Arc::new(Self { archive, map, memory_bytes, name, levelling, cache, to_reader, damaged });
        baked.cache.pin(TERRAIN_ROOT, baked.read_block(TERRAIN_ROOT));
        let theirs = Arc::downgrade(&baked);
        thread::spawn(move || read_what_is_sent_for(&theirs, &sent_for));
        baked
    }

    pub fn lowland_m(&self) -> Option<f32> {
        let baked_m = Some(self.archive.header.lowland_m).filter(|&lowland_m| lowland_m < f32::MAX);
        baked_m.into_iter().chain(self.levelling.lowland_m()).reduce(f32::min)
    }

    pub fn max_height_m(&self) -> f64 {
        self.levelling.0.iter().map(|strip| strip.highest_m()).fold(self.archive.header.max_height_m.into(), f64::max)
    }

    pub fn has_pages(&self) -> bool {
        self.archive.node(TERRAIN_ROOT).page.length > 0
    }

    pub fn has_structures(&self) -> bool {
        !self.archive.node(STRUCTURE_ROOT).bounds().is_empty()
    }

    /// The origin and the axes of a node's bounds, and of its structures.
    pub fn place_of(&self, id: NodeId) -> Place {
        let origin = &self.map.origin;
        Place { ecef_m: origin.ecef_m + origin.to_ecef * self.archive.node(id).centre_m.as_dvec3(), ..*origin }
    }

    fn read_block(&self, id: NodeId) -> Block {
        match self.archive.node(id).is_terrain {
            0 => Block::Structures(self.read_structures(id)),
            _ => Block::Ground(self.read_ground(id)),
        }
    }

    fn send_for(&self, id: NodeId) {
        if !self.cache.set_sent_for(id, true) && self.to_reader.try_send(id).is_err() {
            self.cache.set_sent_for(id, false);
        }
    }

    /// Gives `None` only on a thread that may not wait.
    fn with_block<T>(&self, id: NodeId, mut read: impl FnMut(&Block) -> Option<T>) -> Option<T> {
        if let Some(result) = self.cache.read(id, &mut read) {
            return result;
        }
        if !waiting::may_wait() {
            waiting::note_miss();
            self.send_for(id);
            return None;
        }
        let block = self.read_block(id);
        let result = read(&block);
        self.cache.insert(id, block);
        result
    }

    /// The finest tile of terrain at a place, if that lies on the root's square.
    fn leaf_at(&self, map_m: DVec2) -> Option<NodeId> {
        let mut share = map_m / self.archive.header.root_side_m + 0.5;
        if !(share.cmpge(DVec2::ZERO).all() && share.cmplt(DVec2::ONE).all()) {
            return None;
        }
        let mut id = TERRAIN_ROOT;
        while let first_child @ 1.. = self.archive.node(id).first_child {
            let quarter = (2.0 * share).as_uvec2();
            share = 2.0 * share - quarter.as_dvec2();
            id = first_child + quarter.x + 2 * quarter.y;
        }
        Some(id)
    }

    /// Sends for the ground round a place, where the calling thread could not wait for it.
    pub fn foresee(&self, map_m: DVec2) {
        let corners = FORESEEN_M.into_iter().flat_map(|reach_m| {
            [DVec2::ONE, DVec2::NEG_ONE, DVec2::ONE.perp(), DVec2::NEG_ONE.perp()].map(|way| map_m + reach_m * way)
        });
        for id in corners.filter(|_| !waiting::may_wait()).filter_map(|corner_m| self.leaf_at(corner_m)) {
            if self.cache.read(id, |_| ()).is_none() {
                self.send_for(id);
            }
        }
    }

    /// Calls `visit` with the finest tiles of structures that pass `is_met`, those nearer to `from_m` first. That is
    /// given a node's place and bounds.
    pub fn visit_structures(
        &self,
        from_m: DVec3,
        is_met: impl Fn(&Place, &Bounds) -> bool,
        mut visit: impl FnMut(Place, &StructureBlock),
    ) {
        let mut pending = heapless::Vec::<NodeId, { 3 * MAX_LEVEL as usize + 4 }>::from_array([STRUCTURE_ROOT]);
        while let Some(id) = pending.pop() {
            let node = self.archive.node(id);
            let place = self.place_of(id);
            if node.bounds().is_empty() || !is_met(&place, &node.bounds()) {
                continue;
            }
            if node.first_child == 0 {
                self.with_block(id, |block| {
                    let Block::Structures(block) = block else { return None };
                    visit(place, block);
                    Some(())
                });
            } else {
                let local_m = place.to_ecef.transpose() * (from_m - place.ecef_m);
                let nearest = u32::from(local_m.x > 0.0) + 2 * u32::from(local_m.y > 0.0);
                pending.extend((0..4).rev().map(|further| node.first_child + (nearest ^ further)));
            }
        }
    }
}

impl Relief for Arc<Baked> {
    fn point(&self, map_m: DVec2) -> Option<GroundPoint> {
        let point = |block: &Block| match block {
            Block::Ground(block) => Some(block.point(map_m)),
            Block::Structures(_) => None,
        };
        let leaf = self.leaf_at(map_m)?;
        self.with_block(leaf, point).or_else(|| {
            let ancestors = std::iter::successors(Some(leaf), |&id| self.archive.parent_of(id));
            ancestors.skip(1).find_map(|id| self.cache.read(id, point)?)
        })
    }

    /// Baked tiles hold their own cover.
    fn cover(&self, _: DVec2, _: &GroundPoint) -> Cover {
        Cover::default()
    }
}
