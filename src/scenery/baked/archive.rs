//! The file of baked geometry: a header, an index of two quadtrees, and their blocks. `docs/paging.md` gives its layout.
//!
//! Only the index is read at the start. Each block has a checksum of its own, so that damage costs that block alone.

use crate::{
    geo::Geodetic,
    scenery::{Bounds, land::Square, map::LocalMap},
};
use bytemuck::{Pod, Zeroable};
use glam::{DVec2, Vec3};
use std::{fs::File, io::Read, ops::Range, os::unix::fs::FileExt, path::Path};

pub const MAGIC: [u8; 8] = *b"OFFBAKED";
pub const VERSION: u32 = 1;
pub const MAX_NODES: usize = 1 << 21;
pub const MAX_LEVEL: u32 = 20;
pub const MAX_ROOT_SIDE_M: f64 = 4.2e6;
/// The limit for a block, both packed and unpacked.
pub const MAX_BLOCK_BYTES: usize = 16 << 20;
/// The root of the terrain's tree.
pub const TERRAIN_ROOT: NodeId = 0;
/// The root of the structures' tree.
pub const STRUCTURE_ROOT: NodeId = 1;

pub type NodeId = u32;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Header {
    pub magic: [u8; 8],
    pub version: u32,
    /// It covers the rest of the header, and the nodes.
    pub checksum: u32,
    pub origin_lat_deg: f64,
    pub origin_lon_deg: f64,
    pub root_side_m: f64,
    pub node_count: u32,
    pub max_height_m: f32,
    /// The height of the lowest lowland, or `f32::MAX` if there is none.
    pub lowland_m: f32,
    pub has_lakes: u32,
}

/// Where a block lies, counted from the end of the index. One of no length is absent.
#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub struct Extent {
    pub offset: u64,
    pub length: u32,
    pub checksum: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Node {
    /// A point in the axes of the map's origin, from which the bounds and a structure's vertices count.
    pub centre_m: Vec3,
    /// The bounds of all that is drawn of it and its descendants.
    pub min_m: Vec3,
    pub max_m: Vec3,
    /// How far it may be from what its descendants show.
    pub error_m: f32,
    /// The size of its ground image's texels if a descendant has finer ones, and otherwise 0.
    pub texel_m: f32,
    pub parent: NodeId,
    /// Its four children are consecutive. A leaf has 0.
    pub first_child: NodeId,
    pub is_terrain: u32,
    pub block: Extent,
    pub page: Extent,
}

impl Header {
    pub fn checksum_with(&self, nodes: &[Node]) -> u32 {
        let mut hasher = crc32fast::Hasher::new();
        hasher.update(&bytemuck::bytes_of(self)[std::mem::offset_of!(Self, origin_lat_deg)..]);
        hasher.update(bytemuck::cast_slice(nodes));
        hasher.finalize()
    }
}

impl Node {
    pub fn bounds(&self) -> Bounds {
        Bounds { min: self.min_m, max: self.max_m }
    }

    pub fn children(&self) -> Range<NodeId> {
        self.first_child..if self.first_child == 0 { 0 } else { self.first_child + 4 }
    }
}

pub struct Archive {
    file: File,
    pub header: Header,
    pub nodes: Vec<Node>,
}

/// Whether the nodes make two trees of a bounded depth, so that no walk of them can fail or go on for ever.
fn are_trees(nodes: &[Node]) -> bool {
    let mut levels = vec![0_u8; nodes.len()];
    let is_linked = |(id, node): (NodeId, &Node)| {
        let is_root = id <= STRUCTURE_ROOT;
        let parent = nodes.get(node.parent as usize).filter(|_| node.parent < id);
        let has_parent =
            parent.is_some_and(|parent| parent.children().contains(&id) && parent.is_terrain == node.is_terrain);
        if !is_root && has_parent {
            levels[id as usize] = levels[node.parent as usize] + 1;
        }
        let first_child = node.first_child as usize;
        let children = if first_child == 0 { Some(&[][..]) } else { nodes.get(first_child..first_child + 4) };
        (if is_root { node.is_terrain == u32::from(id == TERRAIN_ROOT) } else { has_parent })
            && u32::from(levels[id as usize]) <= MAX_LEVEL
            && (first_child == 0 || node.first_child > id.max(STRUCTURE_ROOT))
            && children.is_some_and(|children| children.iter().all(|child| child.parent == id))
            && node.centre_m.is_finite()
            && (node.bounds().is_empty() || node.bounds().size().is_finite())
    };
    (0..).zip(nodes).all(is_linked)
}

impl Archive {
    pub fn open(path: &Path) -> Result<Self, String> {
        let mut file = File::open(path).map_err(|error| format!("cannot be read: {error}"))?;
        let mut header = Header::zeroed();
        if file.read_exact(bytemuck::bytes_of_mut(&mut header)).is_err() || header.magic != MAGIC {
            return Err("is not a file that `offing import` made".into());
        }
        if header.version != VERSION {
            return Err(format!("has format {}, and this offing reads format {VERSION}", header.version));
        }
        let damaged = || "has a damaged index; copy it again, or import the place again".to_string();
        let count = header.node_count as usize;
        let length = file.metadata().map_or(0, |metadata| metadata.len());
        if !(2..=MAX_NODES).contains(&count) || (count * size_of::<Node>()) as u64 > length {
            return Err(damaged());
        }
        let mut nodes = vec![Node::zeroed(); count];
        let is_whole = file.read_exact(bytemuck::cast_slice_mut(&mut nodes)).is_ok()
            && header.checksum_with(&nodes) == header.checksum
            && header.origin_lat_deg.abs() <= 90.0
            && header.origin_lon_deg.abs() <= 360.0
            && (1.0..=MAX_ROOT_SIDE_M).contains(&header.root_side_m)
            && header.max_height_m.is_finite()
            && header.lowland_m.is_finite()
            && nodes.iter().all(|node| (node.first_child as usize) < count)
            && are_trees(&nodes);
        if is_whole { Ok(Self { file, header, nodes }) } else { Err(damaged()) }
    }

    pub fn map(&self) -> LocalMap {
        LocalMap::new(Geodetic { lat_deg: self.header.origin_lat_deg, lon_deg: self.header.origin_lon_deg, alt_m: 0.0 })
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }

    pub fn parent_of(&self, id: NodeId) -> Option<NodeId> {
        (id > STRUCTURE_ROOT).then(|| self.node(id).parent)
    }

    pub fn square_of(&self, id: NodeId) -> Square {
        match self.parent_of(id) {
            None => Square::root(DVec2::ZERO, self.header.root_side_m),
            Some(parent) => self.square_of(parent).quarters()[(id - self.node(parent).first_child) as usize],
        }
    }

    /// The bytes as they are stored. The error is the end of a sentence about the block.
    pub fn read(&self, extent: Extent) -> Result<Vec<u8>, String> {
        if extent.length as usize > MAX_BLOCK_BYTES {
            return Err("is too large".into());
        }
        let start = (size_of::<Header>() + size_of_val(&self.nodes[..])) as u64;
        let mut bytes = vec![0; extent.length as usize];
        self.file.read_exact_at(&mut bytes, start.saturating_add(extent.offset)).map_err(|error| {
            match error.kind() {
                std::io::ErrorKind::UnexpectedEof => "lies past the end of the file".to_string(),
                _ => format!("cannot be read: {error}"),
            }
        })?;
        if crc32fast::hash(&bytes) == extent.checksum { Ok(bytes) } else { Err("fails its checksum".into()) }
    }
}

pub fn inflate(packed: &[u8]) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let read = flate2::bufread::DeflateDecoder::new(packed).take(MAX_BLOCK_BYTES as u64).read_to_end(&mut bytes);
    read.map(|_| bytes).map_err(|error| format!("cannot be unpacked: {error}"))
}

#[cfg(feature = "import")]
pub fn deflate(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    // Reading from memory cannot fail.
    let _ = flate2::bufread::DeflateEncoder::new(bytes, flate2::Compression::new(3)).read_to_end(&mut packed);
    packed
}
