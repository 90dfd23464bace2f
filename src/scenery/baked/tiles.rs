//! Reads the blocks of baked tiles, and makes them ready to be drawn. A damaged one is reported and stood in for.

use super::{Baked, GroundBlock, NodeId, StructureBlock, archive::Extent, structure_block::Footing};
use crate::scenery::{
    Bitmap, Encoding, Geometry, Model, TerrainTile, Wrap,
    land::{GroundSample, PageLayout},
    shoreline::DEFAULT_BED_M,
};
use std::sync::PoisonError;

pub const BAKED_PAGE: PageLayout = PageLayout { texels: 256 };
/// Damage past this many tiles is no longer logged. `offing check` lists it all.
const MAX_LOGGED_DAMAGE: usize = 20;

#[expect(clippy::large_enum_variant, reason = "a tile is always handed on in a box")]
pub enum TileContent {
    Terrain(TerrainTile),
    Structures(Vec<(Footing, Model)>),
}

/// A tile as it is handed to the renderer. Its ranges of indices count from the start of `geometry`.
pub struct LoadedTile {
    pub id: NodeId,
    pub content: TileContent,
    pub geometry: Geometry,
    pub page: Option<Bitmap>,
}

impl TileContent {
    /// Call it when the tile's indices have been put this far into a buffer.
    pub fn shift_indices(&mut self, by: u32) {
        match self {
            Self::Terrain(tile) => tile.shift_indices(by),
            Self::Structures(models) => models.iter_mut().for_each(|(_, model)| model.shift_indices(by)),
        }
    }
}

fn decode_page(bytes: &[u8]) -> Result<Bitmap, String> {
    let size = [BAKED_PAGE.texels as u32; 2];
    if Bitmap::dimensions(bytes)? != size {
        return Err("has a ground image of the wrong size".into());
    }
    Ok(Bitmap::new(size, Bitmap::decode_whole(bytes)?, Encoding::Linear).with_wrap(Wrap::Clamp))
}

impl Baked {
    fn describe_damage(&self, id: NodeId, cause: &str) -> String {
        let square = self.archive.square_of(id);
        let middle = self.map.position(square.centre_m(), 0.0);
        let (kind, loss) = match self.archive.node(id).is_terrain {
            0 => ("structures", "they are left out"),
            _ => ("terrain", "a coarser tile stands in for it"),
        };
        format!(
            "{}: the {:.0} m tile of {kind} at {:.5}, {:.5} {cause}; {loss}",
            self.name, square.side_m, middle.lat_deg, middle.lon_deg
        )
    }

    fn decode<T>(&self, id: NodeId, extent: Extent, decode: impl FnOnce(&[u8]) -> Result<T, String>) -> Option<T> {
        let report = |cause: String| {
            let mut damaged = self.damaged.lock().unwrap_or_else(PoisonError::into_inner);
            if damaged.len() < MAX_LOGGED_DAMAGE && damaged.insert(id) {
                log::warn!("{}", self.describe_damage(id, &cause));
            }
        };
        self.archive.read(extent).and_then(|bytes| decode(&bytes)).map_err(report).ok()
    }

    fn read_unlevelled(&self, id: NodeId) -> GroundBlock {
        let square = self.archive.square_of(id);
        let read = self.decode(id, self.archive.node(id).block, |bytes| GroundBlock::decode(square, bytes));
        read.unwrap_or_else(|| {
            let parent = self.archive.parent_of(id).map(|parent| self.read_unlevelled(parent));
            let sea = GroundSample { land_m: DEFAULT_BED_M, ..GroundSample::default() };
            GroundBlock::from_fn(square, |map_m| parent.as_ref().map_or(sea, |parent| parent.sample(map_m)))
        })
    }

    pub(super) fn read_ground(&self, id: NodeId) -> GroundBlock {
        let mut block = self.read_unlevelled(id);
        self.levelling.apply(&mut block);
        block
    }

    pub(super) fn read_structures(&self, id: NodeId) -> StructureBlock {
        let extent = Some(self.archive.node(id).block).filter(|extent| extent.length > 0);
        extent.and_then(|extent| self.decode(id, extent, StructureBlock::decode)).unwrap_or_default()
    }

    pub fn load_tile(&self, id: NodeId) -> Box<LoadedTile> {
        let node = self.archive.node(id);
        if node.is_terrain == 0 {
            let StructureBlock { geometry, models } = self.read_structures(id);
            return Box::new(LoadedTile { id, content: TileContent::Structures(models), geometry, page: None });
        }
        let (tile, geometry) = self.read_ground(id).to_drawn().tile(&self.map, 0);
        let page = (node.page.length > 0).then(|| self.decode(id, node.page, decode_page)).flatten();
        Box::new(LoadedTile { id, content: TileContent::Terrain(tile), geometry, page })
    }

    /// Reads the whole file, and describes each tile whose checksum fails.
    pub fn find_damage(&self) -> Vec<String> {
        let damage = |(id, node): (NodeId, &super::Node)| {
            let cause = [node.block, node.page].into_iter().find_map(|extent| self.archive.read(extent).err())?;
            Some(self.describe_damage(id, &cause))
        };
        (0..).zip(&self.archive.nodes).filter_map(damage).collect()
    }
}
