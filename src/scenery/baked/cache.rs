//! The blocks that have lately been needed to answer questions, within a limit of memory.
//!
//! Each block has a lock of its own, which is written only while the block is put in or taken out. So the frame thread,
//! which only tries the lock, is never held up by the reading of another block.

use super::{GroundBlock, NodeId, StructureBlock};
use std::sync::{
    Mutex, PoisonError, RwLock,
    atomic::{AtomicBool, AtomicU32, Ordering::Relaxed},
};

pub enum Block {
    Ground(GroundBlock),
    Structures(StructureBlock),
}

#[derive(Default)]
struct Slot {
    block: RwLock<Option<Box<Block>>>,
    /// The cache's clock when the block was last needed.
    used_at: AtomicU32,
    is_sent_for: AtomicBool,
}

pub struct BlockCache {
    slots: Vec<Slot>,
    /// It counts the blocks that have been put in.
    clock: AtomicU32,
    /// Each block that may be taken out, and its size.
    held: Mutex<Vec<(NodeId, usize)>>,
    max_bytes: usize,
}

impl Block {
    fn bytes(&self) -> usize {
        match self {
            Self::Ground(_) => GroundBlock::BYTES,
            Self::Structures(block) => block.geometry.bytes() + GroundBlock::BYTES,
        }
    }
}

impl BlockCache {
    pub fn new(nodes: usize, max_bytes: usize) -> Self {
        let slots = std::iter::repeat_with(Slot::default).take(nodes).collect();
        Self { slots, clock: AtomicU32::new(0), held: Mutex::default(), max_bytes }
    }

    /// Never waits. It gives `None` if the block is not in memory.
    pub fn read<T>(&self, id: NodeId, read: impl FnOnce(&Block) -> T) -> Option<T> {
        let slot = &self.slots[id as usize];
        slot.used_at.store(self.clock.load(Relaxed), Relaxed);
        slot.block.try_read().ok()?.as_deref().map(read)
    }

    /// Notes whether a block has been sent for, and returns whether it had been.
    pub fn set_sent_for(&self, id: NodeId, is_sent_for: bool) -> bool {
        self.slots[id as usize].is_sent_for.swap(is_sent_for, Relaxed)
    }

    fn replace(&self, id: NodeId, block: Option<Box<Block>>) -> Option<Box<Block>> {
        std::mem::replace(&mut self.slots[id as usize].block.write().unwrap_or_else(PoisonError::into_inner), block)
    }

    /// Puts in a block that is never taken out.
    pub fn pin(&self, id: NodeId, block: Block) {
        self.replace(id, Some(Box::new(block)));
    }

    /// Makes room for a block by taking out those that have gone unused for the longest.
    pub fn insert(&self, id: NodeId, block: Block) {
        let mut held = self.held.lock().unwrap_or_else(PoisonError::into_inner);
        if self.read(id, |_| ()).is_some() {
            return;
        }
        let now = self.clock.fetch_add(1, Relaxed).wrapping_add(1);
        let age = |&(id, _): &(NodeId, usize)| now.wrapping_sub(self.slots[id as usize].used_at.load(Relaxed));
        let mut bytes = held.iter().map(|(_, bytes)| bytes).sum::<usize>() + block.bytes();
        while bytes > self.max_bytes
            && let Some(oldest) = (0..held.len()).max_by_key(|&index| age(&held[index]))
        {
            let (oldest, freed) = held.swap_remove(oldest);
            self.replace(oldest, None);
            bytes -= freed;
        }
        held.push((id, block.bytes()));
        self.slots[id as usize].used_at.store(now, Relaxed);
        self.replace(id, Some(Box::new(block)));
    }
}
