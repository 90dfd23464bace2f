//! The PBF form of OpenStreetMap: a series of deflated blocks, each a Protocol Buffers message.
//!
//! Only the fields that a scenery needs are declared. Their numbers are those of the format's `fileformat.proto` and
//! `osmformat.proto`.

use super::{Extract, Id, Relation, Way, tags::Tags};
use crate::import::geometry::Extent;
use glam::DVec2;
use prost::Message;
use std::io::Read;

/// The format allows no larger block.
const MAX_BLOCK_BYTES: u64 = 32 << 20;
const KNOWN_FEATURES: [&str; 2] = ["OsmSchema-V0.6", "DenseNodes"];
const WAY_MEMBER: i32 = 1;
const NANODEGREE: f64 = 1e-9;

#[derive(Message)]
struct BlobHeader {
    #[prost(string, tag = "1")]
    kind: String,
    #[prost(uint32, tag = "3")]
    size: u32,
}

#[derive(Message)]
struct Blob {
    #[prost(bytes = "vec", optional, tag = "1")]
    raw: Option<Vec<u8>>,
    #[prost(bytes = "vec", optional, tag = "3")]
    deflated: Option<Vec<u8>>,
}

#[derive(Message)]
struct HeaderBlock {
    #[prost(message, optional, tag = "1")]
    bounds: Option<HeaderBounds>,
    #[prost(string, repeated, tag = "4")]
    required_features: Vec<String>,
}

#[derive(Message)]
struct HeaderBounds {
    #[prost(sint64, tag = "1")]
    west: i64,
    #[prost(sint64, tag = "2")]
    east: i64,
    #[prost(sint64, tag = "3")]
    north: i64,
    #[prost(sint64, tag = "4")]
    south: i64,
}

#[derive(Message)]
struct PrimitiveBlock {
    #[prost(message, optional, tag = "1")]
    table: Option<StringTable>,
    #[prost(message, repeated, tag = "2")]
    groups: Vec<PrimitiveGroup>,
    #[prost(int32, optional, tag = "17")]
    granularity: Option<i32>,
    #[prost(int64, tag = "19")]
    lat_offset: i64,
    #[prost(int64, tag = "20")]
    lon_offset: i64,
}

#[derive(Message)]
struct StringTable {
    #[prost(bytes = "vec", repeated, tag = "1")]
    strings: Vec<Vec<u8>>,
}

#[derive(Message)]
struct PrimitiveGroup {
    #[prost(message, repeated, tag = "1")]
    nodes: Vec<PlainNode>,
    #[prost(message, optional, tag = "2")]
    dense: Option<DenseNodes>,
    #[prost(message, repeated, tag = "3")]
    ways: Vec<StoredWay>,
    #[prost(message, repeated, tag = "4")]
    relations: Vec<StoredRelation>,
}

#[derive(Message)]
struct PlainNode {
    #[prost(sint64, tag = "1")]
    id: i64,
    #[prost(uint32, repeated, tag = "2")]
    keys: Vec<u32>,
    #[prost(uint32, repeated, tag = "3")]
    values: Vec<u32>,
    #[prost(sint64, tag = "8")]
    lat: i64,
    #[prost(sint64, tag = "9")]
    lon: i64,
}

#[derive(Message)]
struct DenseNodes {
    #[prost(sint64, repeated, tag = "1")]
    ids: Vec<i64>,
    #[prost(sint64, repeated, tag = "8")]
    lats: Vec<i64>,
    #[prost(sint64, repeated, tag = "9")]
    lons: Vec<i64>,
    /// Keys and values in turn, with a 0 after each node's.
    #[prost(uint32, repeated, tag = "10")]
    tags: Vec<u32>,
}

#[derive(Message)]
struct StoredWay {
    #[prost(int64, tag = "1")]
    id: i64,
    #[prost(uint32, repeated, tag = "2")]
    keys: Vec<u32>,
    #[prost(uint32, repeated, tag = "3")]
    values: Vec<u32>,
    #[prost(sint64, repeated, tag = "8")]
    nodes: Vec<i64>,
}

#[derive(Message)]
struct StoredRelation {
    #[prost(int64, tag = "1")]
    id: i64,
    #[prost(uint32, repeated, tag = "2")]
    keys: Vec<u32>,
    #[prost(uint32, repeated, tag = "3")]
    values: Vec<u32>,
    #[prost(sint64, repeated, tag = "9")]
    members: Vec<i64>,
    #[prost(int32, repeated, tag = "10")]
    member_kinds: Vec<i32>,
}

pub fn is_pbf(bytes: &[u8]) -> bool {
    bytes.get(4..).is_some_and(|rest| rest.starts_with(b"\n\tOSMHeader"))
}

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("is a damaged PBF file: {cause}")
}

/// Lists are stored as the differences between their items.
fn summed(steps: &[i64]) -> impl Iterator<Item = i64> {
    steps.iter().scan(0_i64, |sum, &step| {
        *sum = sum.wrapping_add(step);
        Some(*sum)
    })
}

impl PrimitiveBlock {
    fn tags(&self, pairs: impl Iterator<Item = [u32; 2]>) -> Result<Tags, String> {
        /// OpenStreetMap allows 255 characters. Strings are shared, so longer ones could make a small file a vast one.
        const MAX_TEXT_BYTES: usize = 1020;
        const MAX_TAGS: usize = 1024;
        let text = |index: u32| {
            let bytes =
                self.table.as_ref()?.strings.get(index as usize).filter(|bytes| bytes.len() <= MAX_TEXT_BYTES)?;
            Some(String::from_utf8_lossy(bytes).into_owned())
        };
        let tags = pairs.take(MAX_TAGS).map(|[key, value]| text(key).zip(text(value))).collect::<Option<_>>();
        tags.map(Tags).ok_or_else(|| damaged("a tag's text is missing or too long"))
    }

    fn listed_tags(&self, keys: &[u32], values: &[u32]) -> Result<Tags, String> {
        self.tags(keys.iter().zip(values).map(|(&key, &value)| [key, value]))
    }

    fn position_deg(&self, lon: i64, lat: i64) -> DVec2 {
        let offset = DVec2::new(self.lon_offset as f64, self.lat_offset as f64);
        NANODEGREE * (offset + f64::from(self.granularity.unwrap_or(100)) * DVec2::new(lon as f64, lat as f64))
    }

    fn add_dense(&self, dense: &DenseNodes, extract: &mut Extract) -> Result<(), String> {
        if dense.lats.len() != dense.ids.len() || dense.lons.len() != dense.ids.len() {
            return Err(damaged("some nodes have no position"));
        }
        let mut rest = &dense.tags[..];
        for (id, (lon, lat)) in summed(&dense.ids).zip(summed(&dense.lons).zip(summed(&dense.lats))) {
            let (pairs, _) = rest.as_chunks::<2>();
            let count = pairs.iter().position(|pair| pair[0] == 0).unwrap_or(pairs.len());
            rest = rest.get(2 * count + 1..).unwrap_or_default();
            extract.add_node(id, self.position_deg(lon, lat), self.tags(pairs[..count].iter().copied())?)?;
        }
        Ok(())
    }

    fn add_to(&self, extract: &mut Extract) -> Result<(), String> {
        for group in &self.groups {
            for node in &group.nodes {
                extract.add_node(
                    node.id,
                    self.position_deg(node.lon, node.lat),
                    self.listed_tags(&node.keys, &node.values)?,
                )?;
            }
            group.dense.iter().try_for_each(|dense| self.add_dense(dense, extract))?;
            for way in &group.ways {
                let tags = self.listed_tags(&way.keys, &way.values)?;
                extract.ways.insert(way.id, Way { nodes: summed(&way.nodes).collect(), tags });
            }
            for relation in &group.relations {
                let members = summed(&relation.members).zip(&relation.member_kinds);
                let ways: Vec<Id> = members.filter(|(_, kind)| **kind == WAY_MEMBER).map(|(id, _)| id).collect();
                let tags = self.listed_tags(&relation.keys, &relation.values)?;
                extract.relations.insert(relation.id, Relation { ways, tags });
            }
        }
        extract.check_size()
    }
}

/// Takes one block off the front of `bytes`, and returns its kind and its message.
fn take_block(bytes: &mut &[u8]) -> Result<(String, Vec<u8>), String> {
    let mut take = |count: u32| bytes.split_off(..count as usize).ok_or_else(|| damaged("it is cut short"));
    let length = u32::from_be_bytes(take(4)?.try_into().map_err(damaged)?);
    let header = BlobHeader::decode(take(length)?).map_err(damaged)?;
    let message = match Blob::decode(take(header.size)?).map_err(damaged)? {
        Blob { raw: Some(raw), .. } => raw,
        Blob { deflated: Some(deflated), .. } => {
            let mut raw = Vec::new();
            flate2::bufread::ZlibDecoder::new(&deflated[..])
                .take(MAX_BLOCK_BYTES + 1)
                .read_to_end(&mut raw)
                .map_err(damaged)?;
            raw
        }
        _ => return Err("is packed by another method than zlib; repack it with `osmium cat`".into()),
    };
    if message.len() as u64 > MAX_BLOCK_BYTES {
        Err(damaged("a block is too large"))
    } else {
        Ok((header.kind, message))
    }
}

pub fn read(mut bytes: &[u8], extract: &mut Extract) -> Result<(), String> {
    while !bytes.is_empty() {
        let (kind, message) = take_block(&mut bytes)?;
        if kind == "OSMData" {
            PrimitiveBlock::decode(&message[..]).map_err(damaged)?.add_to(extract)?;
        } else if kind == "OSMHeader" {
            let header = HeaderBlock::decode(&message[..]).map_err(damaged)?;
            if let Some(feature) = header.required_features.iter().find(|name| !KNOWN_FEATURES.contains(&name.as_str()))
            {
                return Err(format!("needs the feature {feature:?}, which offing does not read"));
            }
            let corner_deg = |lon: i64, lat: i64| NANODEGREE * DVec2::new(lon as f64, lat as f64);
            let extent =
                |at: HeaderBounds| Extent { min: corner_deg(at.west, at.south), max: corner_deg(at.east, at.north) };
            extract.bounds_deg.extend(header.bounds.map(extent));
        }
    }
    Ok(())
}
