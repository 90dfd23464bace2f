//! glTF 2.0 models: the default scene as triangles, with its materials, lights and animations.

mod accessor;
mod animation;
mod draco;
mod file;
mod lights;
mod material;
mod meshopt;
mod primitive;
mod scene;
mod schema;
#[cfg(test)]
mod tests;
mod textures;

pub use textures::TextureMemory;

use super::{Animations, Bitmap, Bounds, Scenery, model::Meshes};
use crate::config::ConfigError;
use file::GltfFile;
use glam::Vec3;
use lights::AssetLight;
use scene::SceneReader;
use std::path::Path;
use textures::Textures;

pub const MAX_TRIANGLES: usize = 1_000_000;
/// One model's maps other than colour take no more than this.
pub const MAX_MAP_TEXELS: usize = 1 << 25;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum PartMotion {
    #[default]
    Fixed,
    /// `joint` is its index among the joints that were asked for.
    Jointed { joint: usize, pivot: Vec3 },
    /// It holds an index into the asset's animated nodes.
    Animated(usize),
}

/// A node that moves, or the rest of the model. It is in the file's axes, as it stands in the scene.
#[derive(Default)]
pub struct AssetPart {
    pub motion: PartMotion,
    pub parent: usize,
    pub meshes: Meshes,
}

/// What `offing inspect` prints. The fields' names are keys of its JSON.
#[derive(Default, serde::Serialize)]
pub struct AssetSummary {
    pub triangles: usize,
    pub bounds_min: [f32; 3],
    pub bounds_max: [f32; 3],
    pub mirrored_mesh_nodes: usize,
    pub alpha_modes: Vec<&'static str>,
    /// The type, width and height of each.
    pub images: Vec<(String, u32, u32)>,
    pub extensions_required: Vec<String>,
    pub named_nodes: Vec<String>,
    /// The number, name and seconds of each.
    pub animations: Vec<(usize, String, f32)>,
    pub lights: usize,
    pub ignored: Vec<String>,
}

#[derive(Default)]
pub struct Asset {
    /// The body comes first, and a parent comes before its children.
    pub parts: Vec<AssetPart>,
    pub animations: Animations,
    pub lights: Vec<AssetLight>,
    pub memory: TextureMemory,
    pub summary: AssetSummary,
}

#[derive(Clone, Copy)]
pub struct AssetOptions<'a> {
    /// The nodes of these names become parts of their own.
    pub joints: &'a [&'a str],
    pub max_map_texels: usize,
}

impl Default for AssetOptions<'_> {
    fn default() -> Self {
        Self { joints: &[], max_map_texels: MAX_MAP_TEXELS }
    }
}

impl Asset {
    /// Its bitmaps and materials are added to the scenery's.
    pub fn load(path: &Path, options: AssetOptions, scenery: &mut Scenery) -> Result<Self, ConfigError> {
        let bytes = crate::config::read_bytes(path, file::MAX_GLTF_BYTES)?;
        GltfFile::parse(&bytes, path.parent().unwrap_or(Path::new("")))
            .and_then(|file| Self::read(&file, options, scenery))
            .map_err(|cause| ConfigError::new(path.display(), cause))
    }

    fn read(file: &GltfFile, options: AssetOptions, scenery: &mut Scenery) -> Result<Self, String> {
        let mut reader = SceneReader::new(file, Textures::new(file, &mut scenery.bitmaps), &mut scenery.materials);
        reader.read(options.joints)?;
        let SceneReader { mut asset, textures, .. } = reader;
        if let Some(name) =
            options.joints.iter().find(|&&name| !asset.summary.named_nodes.iter().any(|node| node == name))
        {
            return Err(format!("has no node named {name:?}; `offing inspect` lists those that it has"));
        }
        asset.summarise(file)?;
        let sizes: Vec<[u32; 2]> = asset.summary.images.iter().map(|&(_, width, height)| [width, height]).collect();
        asset.memory = textures.finish(&sizes, options.max_map_texels);
        asset.summary.ignored = file.ignored.take().into_iter().collect();
        Ok(asset)
    }

    pub fn bounds(&self) -> Bounds {
        let meshes = self.parts.iter().flat_map(|part| part.meshes.values());
        meshes.map(|mesh| mesh.bounds()).fold(Bounds::EMPTY, Bounds::union)
    }

    fn summarise(&mut self, file: &GltfFile) -> Result<(), String> {
        let root = &file.root;
        let bounds = self.bounds();
        if bounds.is_empty() {
            return Err("has no triangles in its scene".into());
        }
        let summary = &mut self.summary;
        summary.bounds_min = bounds.min.into();
        summary.bounds_max = bounds.max.into();
        for mode in root.materials.iter().map(material::alpha_mode) {
            if !summary.alpha_modes.contains(&mode) {
                summary.alpha_modes.push(mode);
            }
        }
        for index in 0..root.images.len() {
            let bytes = file.image(index)?;
            // An image that no surface uses may be in any format, so this may fail.
            let [width, height] = Bitmap::dimensions(&bytes).unwrap_or_default();
            let kind = image::guess_format(&bytes).map_or("unknown", |format| format.to_mime_type());
            summary.images.push((kind.into(), width, height));
        }
        summary.extensions_required = root.extensions_required.clone();
        let animations = root.animations.iter().zip(&self.animations.durations_s).enumerate();
        summary.animations =
            animations.map(|(number, (given, &seconds))| (number, given.name.clone(), seconds)).collect();
        summary.lights = self.lights.len();
        if !root.cameras.is_empty() {
            file.ignore("cameras");
        }
        Ok(())
    }
}
