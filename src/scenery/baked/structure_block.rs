//! The buildings, piers, bridges, trees and lamps of one baked tile, at one level of detail.

use super::archive::inflate;
use crate::scenery::{
    Geometry, Model, Motion, Shading, Vertex,
    lights::{Beam, Circuit, Lamp, Light},
    model::{Lod, Meshes, Part},
    patterns::{CONTAINERS_BITMAP, PANELS_BITMAP, QUAY_DECK_BITMAP, QUAY_WALL_BITMAP, TREES_BITMAP, WINDOWS_BITMAP},
};
use bytemuck::{Pod, Zeroable};
use glam::Vec3;

/// What a block may be shaded with. A mesh is stored with its index here, so entries may only be appended.
const SHADINGS: [Shading; 8] = [
    Shading::Plain,
    Shading::Textured(WINDOWS_BITMAP),
    Shading::Textured(PANELS_BITMAP),
    Shading::Textured(CONTAINERS_BITMAP),
    Shading::Paving,
    Shading::Cutout(TREES_BITMAP),
    Shading::Textured(QUAY_WALL_BITMAP),
    Shading::Textured(QUAY_DECK_BITMAP),
];
const CIRCUITS: [Circuit; 3] = [Circuit::Town, Circuit::Floodlights, Circuit::Marks];
pub const MAX_LIGHTS_PER_BLOCK: usize = 512;
/// The most draws that one block takes.
pub const MAX_BATCHES_PER_BLOCK: usize = SHADINGS.len() * Footing::ALL.len();

#[derive(Clone, Copy, PartialEq)]
pub enum Footing {
    Fixed,
    Lowland,
    /// It rises and falls with the tide.
    Afloat,
}

impl Footing {
    pub const ALL: [Self; 3] = [Self::Fixed, Self::Lowland, Self::Afloat];
}

/// A steady light that is seen from all round.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct StoredLight {
    position_m: Vec3,
    intensity_cd: Vec3,
    /// With a reach, it is a lamp that shines downwards.
    reach_m: f32,
    cone_cosine: f32,
    circuit: u32,
}

#[derive(Default)]
pub struct StructureBlock {
    pub geometry: Geometry,
    pub models: Vec<(Footing, Model)>,
}

/// Takes a count, and so many items.
fn take_list<T: Pod>(bytes: &mut &[u8]) -> Option<Vec<T>> {
    let (count, rest) = bytes.split_first_chunk()?;
    let (items, rest) = rest.split_at_checked((u32::from_le_bytes(*count) as usize).checked_mul(size_of::<T>())?)?;
    *bytes = rest;
    Some(items.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect())
}

impl StoredLight {
    fn to_light(self) -> Option<Light> {
        let Self { position_m, intensity_cd, reach_m, cone_cosine, circuit } = self;
        let is_sound = position_m.is_finite()
            && intensity_cd.is_finite()
            && (0.0..=3000.0).contains(&reach_m)
            && (-1.0..1.0).contains(&cone_cosine);
        let lamp = (reach_m > 0.0).then_some(Lamp { axis: Vec3::NEG_Z, cone_cosine, reach_m });
        let circuit = *CIRCUITS.get(circuit as usize).filter(|_| is_sound)?;
        Some(Light { position_m, intensity_cd, beam: Beam::ALL_ROUND, rhythm: None, circuit, lamp })
    }
}

impl StructureBlock {
    /// `groups` has the meshes and the lights of each footing. A shading that no block may have is stored as plain.
    #[cfg(feature = "import")]
    pub fn encode(groups: &[(Meshes, Vec<Light>); 3]) -> Vec<u8> {
        fn put_list<T: Pod>(bytes: &mut Vec<u8>, items: &[T]) {
            bytes.extend((items.len() as u32).to_le_bytes());
            bytes.extend_from_slice(bytemuck::cast_slice(items));
        }
        let stored = |light: &Light| StoredLight {
            position_m: light.position_m,
            intensity_cd: light.intensity_cd,
            reach_m: light.lamp.map_or(0.0, |lamp| lamp.reach_m),
            cone_cosine: light.lamp.map_or(0.0, |lamp| lamp.cone_cosine),
            circuit: CIRCUITS.iter().position(|&circuit| circuit == light.circuit).unwrap_or(0) as u32,
        };
        let mut bytes = Vec::new();
        for (meshes, lights) in groups {
            let mut joined: [Geometry; SHADINGS.len()] = Default::default();
            for (shading, mesh) in meshes {
                joined[SHADINGS.iter().position(|known| known == shading).unwrap_or(0)].append(mesh);
            }
            put_list(&mut bytes, &lights.iter().map(stored).collect::<Vec<_>>());
            bytes.extend((joined.len() as u32).to_le_bytes());
            for mesh in &joined {
                put_list(&mut bytes, &mesh.vertices);
                put_list(&mut bytes, &mesh.indices);
            }
        }
        super::archive::deflate(&bytes)
    }

    pub fn decode(packed: &[u8]) -> Result<Self, String> {
        Self::read(&inflate(packed)?).ok_or_else(|| "does not hold whole meshes".into())
    }

    fn read(mut bytes: &[u8]) -> Option<Self> {
        let mut block = Self::default();
        for footing in Footing::ALL {
            let lights = take_list::<StoredLight>(&mut bytes).filter(|lights| lights.len() <= MAX_LIGHTS_PER_BLOCK)?;
            let lights: Vec<Light> = lights.into_iter().map(StoredLight::to_light).collect::<Option<_>>()?;
            let count = u32::from_le_bytes(bytes.split_off(..4)?.try_into().ok()?);
            let mut meshes = Meshes::new();
            for &shading in SHADINGS.get(..count as usize)? {
                let vertices = take_list::<Vertex>(&mut bytes)?;
                let indices = take_list::<u32>(&mut bytes)?;
                let is_sound = indices.len().is_multiple_of(3)
                    && indices.iter().all(|&index| (index as usize) < vertices.len())
                    && vertices.iter().all(|vertex| vertex.position_m.is_finite() && vertex.uv.is_finite());
                meshes.insert(shading, is_sound.then_some(Geometry { vertices, indices })?);
            }
            let lod = Lod::store(0.0, &meshes, &mut block.geometry);
            let bounds = lod.batches.iter().map(|batch| batch.bounds).reduce(|all, next| all.union(next));
            let parts = Vec::from_iter(bounds.map(|bounds| Part { motion: Motion::Fixed, bounds, lods: vec![lod] }));
            if !parts.is_empty() || !lights.is_empty() {
                block.models.push((footing, Model::new(parts, lights)));
            }
        }
        bytes.is_empty().then_some(block)
    }
}
