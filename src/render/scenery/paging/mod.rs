//! Keeps the baked tiles that the views need on the GPU, within a limit of memory.
//!
//! The frame thread decides what is wanted, and copies a few finished tiles in before each frame. Another thread reads
//! them and frees them. Until all of a tile's children have come, the tile itself is drawn. If the wanted tiles do not
//! fit, the error that is allowed grows until they do, so that detail is lost evenly and nothing is left out.

mod loader;
mod pools;
mod residents;
mod selection;

pub use pools::{MAX_RESIDENT_TILES, PoolSizes};
pub use selection::PagedView;

use crate::{
    gpu::{Buffer, CommandBuffer, Gpu, Result},
    parallel::map_in_parallel,
    scenery::{
        Geometry, Shading,
        baked::{BAKED_PAGE, Baked, LoadedTile, TileContent},
    },
};
use glam::Vec3;
use loader::{Job, MAX_LOADS_UNDER_WAY, TileLoader};
use pools::{MeshPool, PagePool};
use residents::{Resident, Residents};
use selection::Plan;
use std::{rc::Rc, sync::Arc};

/// No more tiles are copied in before a frame once this much has been.
const MAX_BYTES_PER_FRAME: usize = 1 << 20;
/// When a pool is full the allowed error grows by this factor, up to a limit at which only the roots are wanted.
const COARSENING_STEP: f32 = 1.15;
const MAX_COARSENING: f32 = 1e9;
/// It shrinks again by this factor a frame, while the wanted tiles take less than this share of the pool.
const REFINING_STEP: f32 = 0.995;
const ROOMY_SHARE: f32 = 0.7;

pub struct Pager {
    gpu: Rc<Gpu>,
    pub baked: Arc<Baked>,
    loader: TileLoader,
    residents: Residents,
    meshes: MeshPool,
    pub pages: PagePool,
    /// The index among the scenery's bitmaps of the pool's first page.
    pub first_bitmap: u16,
    /// For each page, the uv of the map's origin and the uv per metre.
    to_pages: Vec<Vec3>,
    /// The factors by which errors may exceed those of the quality level, for want of memory.
    mesh_coarsening: f32,
    page_coarsening: f32,
    plans: u64,
    /// The last plan in which a pool was found full.
    full_in: Option<u64>,
}

impl Pager {
    /// `fixed` is what the buffers hold before the pools.
    pub fn new(gpu: &Rc<Gpu>, baked: &Arc<Baked>, fixed: &Geometry, first_bitmap: u16) -> Result<Self> {
        let sizes = PoolSizes::of(baked, fixed);
        Ok(Self {
            gpu: Rc::clone(gpu),
            baked: Arc::clone(baked),
            loader: TileLoader::start(Arc::clone(baked)),
            residents: Residents::new(baked.archive.nodes.len()),
            meshes: MeshPool::new(sizes, fixed),
            pages: PagePool::new(gpu, sizes.pages)?,
            first_bitmap,
            to_pages: vec![Vec3::ZERO; sizes.pages + 1],
            mesh_coarsening: 1.0,
            page_coarsening: 1.0,
            plans: 0,
            full_in: None,
        })
    }

    pub fn to_page(&self, bitmap: u16) -> Vec3 {
        bitmap.checked_sub(self.first_bitmap).map_or(Vec3::ZERO, |page| self.to_pages[usize::from(page)])
    }

    pub fn resident_tiles(&self) -> usize {
        self.residents.len()
    }

    /// The tiles that have been asked for and have not come yet.
    pub fn awaited_tiles(&self) -> usize {
        self.residents.loads_under_way
    }

    /// Takes in tiles that have come, and asks for more. It never waits. The GPU must be idle.
    pub fn follow(&mut self, views: &[PagedView], [vertices, indices]: [&mut Buffer; 2]) {
        let plan = self.plan(views);
        self.refine_if_roomy(&plan);
        let mut bytes = 0;
        while bytes < MAX_BYTES_PER_FRAME
            && !self.pages.is_staging_full()
            && let Ok(tile) = self.loader.loaded.try_recv()
        {
            bytes += tile.geometry.bytes();
            self.residents.end_load(tile.id);
            self.install(tile, [vertices, indices]);
        }
        for &(_, id) in plan.missing.iter().take(MAX_LOADS_UNDER_WAY - self.residents.loads_under_way) {
            if self.loader.send(Job::Load(id)) {
                self.residents.begin_load(id);
            }
        }
    }

    /// Returns when all that the views need is on the GPU. It is for stills and for the start.
    pub fn settle(&mut self, views: &[PagedView], [vertices, indices]: [&mut Buffer; 2]) -> Result<()> {
        let mut tiles = Vec::new();
        while self.residents.loads_under_way > 0
            && let Ok(tile) = self.loader.loaded.recv()
        {
            self.residents.end_load(tile.id);
        }
        loop {
            for tile in tiles {
                if self.pages.is_staging_full() {
                    CommandBuffer::run_once(&self.gpu, |recorder| self.pages.upload(recorder))?;
                }
                self.install(tile, [vertices, indices]);
            }
            let missing = self.plan(views).missing;
            if missing.is_empty() || self.mesh_coarsening.max(self.page_coarsening) >= MAX_COARSENING {
                return Ok(());
            }
            let baked = &*self.baked;
            tiles = map_in_parallel(missing.len(), |index| baked.load_tile(missing[index].1));
        }
    }

    fn refine_if_roomy(&mut self, plan: &Plan) {
        let page_share = plan.pages as f32 / self.to_pages.len() as f32;
        let mesh_share = plan.mesh_share.max(self.residents.len() as f32 / (2 * MAX_RESIDENT_TILES) as f32);
        for (coarsening, share) in [(&mut self.mesh_coarsening, mesh_share), (&mut self.page_coarsening, page_share)] {
            if plan.missing.is_empty() && share < ROOMY_SHARE {
                *coarsening = (*coarsening * REFINING_STEP).max(1.0);
            }
        }
    }

    /// Returns false if every tile is wanted.
    fn evict_one(&mut self) -> bool {
        let Some(Resident { tile, room, page, .. }) = self.residents.take_stalest(self.plans) else { return false };
        self.meshes.free(room);
        page.into_iter().for_each(|page| self.pages.free(page));
        if let Some(parent) = self.baked.archive.parent_of(tile.id).and_then(|parent| self.residents.get_mut(parent)) {
            parent.resident_children -= 1;
        }
        self.loader.send(Job::Free(tile));
        true
    }

    fn coarsen(&mut self, lacks_pages: bool) {
        match self.full_in.replace(self.plans) {
            Some(plan) if plan == self.plans => return,
            Some(_) => {}
            None => _ = self.loader.send(Job::WarnOfMemory),
        }
        // Either error can call for a tile that takes room in both pools, so the other follows at a distance.
        let [own, other] = match lacks_pages {
            true => [&mut self.page_coarsening, &mut self.mesh_coarsening],
            false => [&mut self.mesh_coarsening, &mut self.page_coarsening],
        };
        *own = (*own * COARSENING_STEP).min(MAX_COARSENING);
        *other = other.max(0.25 * *own);
    }

    /// A tile whose parent is no longer wanted, or for which no room can be made, is dropped.
    fn install(&mut self, mut tile: Box<LoadedTile>, [vertices, indices]: [&mut Buffer; 2]) {
        let parent = self.baked.archive.parent_of(tile.id);
        if parent.is_some_and(|parent| self.residents.get(parent).is_none_or(|parent| parent.wanted_in < self.plans)) {
            self.loader.send(Job::Free(tile));
            return;
        }
        let room = loop {
            let lacks_pages = tile.page.is_some() && !self.pages.has_room();
            if !lacks_pages
                && self.residents.len() < MAX_RESIDENT_TILES
                && let Some(room) = self.meshes.store(&tile.geometry, [vertices, indices])
            {
                break room;
            }
            if !self.evict_one() {
                self.coarsen(lacks_pages);
                self.loader.send(Job::Free(tile));
                return;
            }
        };
        tile.content.shift_indices(room.first_index);
        let own_page = tile.page.as_ref().and_then(|page| self.pages.store(page));
        let mut bitmap = if self.pages.images.is_empty() { 0 } else { self.first_bitmap };
        if let Some(parent) = parent.and_then(|parent| self.residents.get_mut(parent)) {
            parent.resident_children += 1;
            if let TileContent::Terrain(parent) = &parent.tile.content
                && let Shading::Terrain { page, .. } = parent.shading
            {
                bitmap = page;
            }
        }
        if let Some(page) = own_page {
            self.to_pages[usize::from(page)] = BAKED_PAGE.to_page(&self.baked.archive.square_of(tile.id));
            bitmap = self.first_bitmap + page;
        }
        if let TileContent::Terrain(terrain) = &mut tile.content
            && let Shading::Terrain { page, .. } = &mut terrain.shading
        {
            *page = bitmap;
        }
        self.loader.send(Job::FreeCopied((std::mem::take(&mut tile.geometry), tile.page.take())));
        self.residents.insert(Resident { tile, room, page: own_page, wanted_in: self.plans, resident_children: 0 });
    }
}
