//! A material that needs more than a colour and one bitmap. Only users' models have them.

use glam::{Affine2, Vec3};
use std::ops::BitOr;

/// What a material uses, so that its shader can leave out the rest. The bits are mirrored in `material.glsl`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct MaterialFeatures(pub u32);

impl MaterialFeatures {
    /// These are in the order of `MappedMaterial::bitmaps`.
    pub const MAPS: [Self; 5] = [Self(1), Self(2), Self(4), Self(8), Self(16)];
    pub const CUTOUT: Self = Self(32);
    /// Some map does not share the first one's uv.
    pub const OWN_UVS: Self = Self(64);
    /// The second map holds the specular colour and the glossiness.
    pub const GLOSSINESS: Self = Self(128);
    pub const UNLIT: Self = Self(256);

    pub fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn only_if(self, condition: bool) -> Self {
        if condition { self } else { Self(0) }
    }
}

impl BitOr for MaterialFeatures {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// How a map's uv is made from one of the two that a vertex has.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct MapUv {
    pub is_from_second: bool,
    pub transform: Affine2,
}

/// Its base colour and alpha are in the vertices.
#[derive(Clone, Copy, Debug)]
pub struct MappedMaterial {
    pub features: MaterialFeatures,
    /// The maps of colour, of roughness and metal, of normals, of occlusion and of emission. An absent one is white.
    pub bitmaps: [u16; 5],
    /// The colour's map takes the first uv as it is, and these are for the others.
    pub uvs: [MapUv; 4],
    pub metalness: f32,
    pub roughness: f32,
    /// The reflectance, in a material that gives its glossiness.
    pub specular: Vec3,
    pub normal_scale: f32,
    pub occlusion_strength: f32,
    /// It is linear, and 1 is the display's white.
    pub emission: Vec3,
    /// The alpha below which a cut-out has a hole.
    pub cutoff: f32,
}
