//! Lets sets of objects that are never used in the same frame share their memory.
//!
//! The governor has a set of images and buffers for each step of detail, and may not allocate when it changes step.
//! With their memory aliased, all the steps together cost little more than the largest.

use super::{CommandRecorder, Gpu, ImageShape, Result};
use ash::vk;
use gpu_allocator::{MemoryLocation, vulkan::Allocation};
use std::rc::{Rc, Weak};

/// A block can be reused only by an object that asks for the same class of memory.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct MemoryClass {
    pub type_bits: u32,
    pub location: MemoryLocation,
    pub is_linear: bool,
}

struct AliasedBlock {
    class: MemoryClass,
    allocation: Weak<Allocation>,
    /// The set that is being created has an object in it already.
    is_taken: bool,
}

#[derive(Default)]
pub struct AliasPool {
    blocks: Vec<AliasedBlock>,
    /// The set that is being created.
    pub(super) current: AliasSet,
}

/// One set's images. They must outlive its last use.
#[derive(Default)]
pub struct AliasSet {
    pub(super) images: Vec<(vk::Image, ImageShape, vk::ImageUsageFlags)>,
}

impl AliasPool {
    /// Takes the smallest free block that will do.
    pub(super) fn reuse(&mut self, class: MemoryClass, needs: vk::MemoryRequirements) -> Option<Rc<Allocation>> {
        let (allocation, block) = self
            .blocks
            .iter_mut()
            .filter(|block| block.class == class && !block.is_taken)
            .filter_map(|block| Some((block.allocation.upgrade()?, block)))
            .filter(|(free, _)| free.size() >= needs.size && free.offset().is_multiple_of(needs.alignment))
            .min_by_key(|(free, _)| free.size())?;
        block.is_taken = true;
        Some(allocation)
    }

    pub(super) fn add(&mut self, class: MemoryClass, allocation: &Rc<Allocation>) {
        self.blocks.push(AliasedBlock { class, allocation: Rc::downgrade(allocation), is_taken: true });
    }
}

impl Gpu {
    /// Creates one more set of objects in a pool. The largest should come first, so that the others fit in its blocks.
    ///
    /// Using one set destroys the contents of all the others, except for buffers that were created with their contents.
    pub fn create_aliased<Set>(
        &self,
        pool: &mut AliasPool,
        create: impl FnOnce() -> Result<Set>,
    ) -> Result<(Set, AliasSet)> {
        pool.blocks.iter_mut().for_each(|block| block.is_taken = false);
        self.alias_pool.replace(Some(std::mem::take(pool)));
        let set = create();
        *pool = self.alias_pool.take().unwrap_or_default();
        Ok((set?, std::mem::take(&mut pool.current)))
    }

    /// Gives what `create` allocates memory of its own.
    pub(super) fn unaliased<T>(&self, create: impl FnOnce() -> T) -> T {
        let pool = self.alias_pool.take();
        let created = create();
        self.alias_pool.replace(pool);
        created
    }
}

impl CommandRecorder<'_> {
    /// Clears the set's images, because the bytes that another set left there mean nothing in them.
    pub fn activate_alias_set(&mut self, set: &AliasSet) {
        for &(image, shape, usage) in &set.images {
            self.reset(image, shape, usage.contains(vk::ImageUsageFlags::TRANSFER_DST));
        }
    }
}
