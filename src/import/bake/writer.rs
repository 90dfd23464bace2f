//! Lays two trees of tiles out as the file that `scenery::baked` reads.

use super::{BakedTile, terrain_tiles::TerrainFacts};
use crate::{
    geo::Geodetic,
    scenery::baked::{Extent, Header, MAGIC, MAX_NODES, Node, NodeId, VERSION},
};
use std::io::{self, Write};

/// `roots` are those of the terrain and of the structures.
pub fn write_archive(
    out: &mut impl Write,
    origin: Geodetic,
    root_side_m: f64,
    roots: [&BakedTile; 2],
    facts: TerrainFacts,
) -> io::Result<()> {
    // Each tile with its parent and whether it is terrain, level by level.
    let mut tiles = vec![(roots[0], 0, true), (roots[1], 0, false)];
    let mut nodes = Vec::new();
    let mut offset = 0;
    let mut extent_of = |bytes: &[u8]| {
        let extent = Extent { offset, length: bytes.len() as u32, checksum: crc32fast::hash(bytes) };
        offset += bytes.len() as u64;
        extent
    };
    while let Some(&(tile, parent, is_terrain)) = tiles.get(nodes.len()) {
        let first_child = if tile.children.is_empty() { 0 } else { tiles.len() as NodeId };
        tiles.extend(tile.children.iter().map(|child| (child, nodes.len() as NodeId, is_terrain)));
        nodes.push(Node {
            centre_m: tile.centre_m,
            min_m: tile.bounds.min,
            max_m: tile.bounds.max,
            error_m: tile.error_m,
            texel_m: tile.texel_m,
            parent,
            first_child,
            is_terrain: is_terrain.into(),
            block: extent_of(&tile.block),
            page: extent_of(&tile.page),
        });
    }
    if nodes.len() > MAX_NODES {
        return Err(io::Error::other(format!("it would have more than the limit of {MAX_NODES} tiles")));
    }
    let mut header = Header {
        magic: MAGIC,
        version: VERSION,
        checksum: 0,
        origin_lat_deg: origin.lat_deg,
        origin_lon_deg: origin.lon_deg,
        root_side_m,
        node_count: nodes.len() as u32,
        max_height_m: facts.max_height_m,
        lowland_m: facts.lowland_m,
        has_lakes: facts.has_lakes.into(),
    };
    header.checksum = header.checksum_with(&nodes);
    out.write_all(bytemuck::bytes_of(&header))?;
    out.write_all(bytemuck::cast_slice(&nodes))?;
    tiles.iter().flat_map(|(tile, ..)| [&tile.block, &tile.page]).try_for_each(|bytes| out.write_all(bytes))
}
