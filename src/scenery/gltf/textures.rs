//! Turns a file's textures into the scenery's bitmaps.
//!
//! Colour is what a model is known by, so it keeps its size or the model is refused. The other maps share a budget, and
//! are scaled down to fit it.

use super::{
    file::{GltfFile, item},
    schema::Sampler,
};
use crate::scenery::{Bitmap, BitmapSampler, Encoding, Wrap, bitmap::MAX_BITMAP_SIDE};
use std::collections::BTreeMap;

const MAX_COLOUR_BITMAPS: usize = 256;
const MAX_COLOUR_TEXELS: usize = 1 << 26;
/// These are OpenGL's numbers.
const NEAREST: u32 = 9728;
const CLAMP_TO_EDGE: u32 = 33071;
const MIRRORED_REPEAT: u32 = 33648;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct BitmapKey {
    image: usize,
    sampler: BitmapSampler,
    encoding: Encoding,
}

/// How much of the scenery's limits some bitmaps take.
#[derive(Clone, Copy, Default)]
pub struct TextureMemory {
    pub colour_bitmaps: usize,
    pub colour_texels: usize,
    pub map_texels: usize,
}

pub struct Textures<'a> {
    file: &'a GltfFile<'a>,
    bitmaps: &'a mut Vec<Bitmap>,
    /// Each has its index, and whether it is opaque.
    colours: BTreeMap<BitmapKey, (u16, bool)>,
    /// These are decoded at the end, when it is known how many there are.
    maps: BTreeMap<BitmapKey, u16>,
    used: TextureMemory,
}

impl<'a> Textures<'a> {
    pub fn new(file: &'a GltfFile, bitmaps: &'a mut Vec<Bitmap>) -> Self {
        Self { file, bitmaps, colours: BTreeMap::new(), maps: BTreeMap::new(), used: TextureMemory::default() }
    }

    fn key(&self, index: usize, encoding: Encoding) -> Result<BitmapKey, String> {
        let root = &self.file.root;
        let texture = item(&root.textures, index, "texture")?;
        let image = texture.source.or(texture.extensions.webp.as_ref().map(|webp| webp.source));
        let usual = Sampler::default();
        let sampler = texture.sampler.map_or(Ok(&usual), |index| item(&root.samplers, index, "sampler"))?;
        let wrap = [sampler.wrap_s, sampler.wrap_t].map(|mode| match mode {
            Some(CLAMP_TO_EDGE) => Wrap::Clamp,
            Some(MIRRORED_REPEAT) => Wrap::Mirror,
            _ => Wrap::Repeat,
        });
        Ok(BitmapKey {
            image: image.ok_or_else(|| format!("has texture {index}, which has no PNG, JPEG or WebP image"))?,
            sampler: BitmapSampler { wrap, is_blocky: sampler.mag_filter == Some(NEAREST) },
            encoding,
        })
    }

    fn decode(&self, key: BitmapKey, max_side: u32) -> Result<Bitmap, String> {
        let bitmap = Bitmap::decode(&self.file.image(key.image)?, key.encoding, max_side);
        Ok(Bitmap { sampler: key.sampler, ..bitmap.map_err(|cause| format!("image {} {cause}", key.image))? })
    }

    /// Returns the bitmap's index, and whether it is opaque.
    pub fn colour(&mut self, texture: usize) -> Result<(u16, bool), String> {
        let key = self.key(texture, Encoding::Srgb)?;
        if let Some(&known) = self.colours.get(&key) {
            return Ok(known);
        }
        let bitmap = self.decode(key, MAX_BITMAP_SIDE)?;
        self.used.colour_bitmaps += 1;
        self.used.colour_texels += bitmap.texels.len();
        if self.used.colour_bitmaps > MAX_COLOUR_BITMAPS || self.used.colour_texels > MAX_COLOUR_TEXELS {
            let limit_mib = MAX_COLOUR_TEXELS >> 18;
            return Err(format!(
                "has more than {MAX_COLOUR_BITMAPS} colour textures, or more than {limit_mib} MiB of them unpacked"
            ));
        }
        let found = (self.bitmaps.len() as u16, bitmap.is_opaque());
        self.colours.insert(key, found);
        self.bitmaps.push(bitmap);
        Ok(found)
    }

    /// Returns the bitmap's index. If its image proves unreadable, it is all `neutral`.
    pub fn map(&mut self, texture: usize, encoding: Encoding, neutral: [u8; 4]) -> Result<u16, String> {
        let key = self.key(texture, encoding)?;
        if let Some(&(index, _)) = self.colours.get(&key) {
            return Ok(index);
        }
        Ok(*self.maps.entry(key).or_insert_with(|| {
            self.bitmaps.push(Bitmap::new([1; 2], vec![neutral], encoding));
            self.bitmaps.len() as u16 - 1
        }))
    }

    /// Decodes the maps. `sizes` has the width and the height of each of the file's images.
    pub fn finish(mut self, sizes: &[[u32; 2]], max_map_texels: usize) -> TextureMemory {
        let size_of = |key: &BitmapKey| sizes.get(key.image).copied().unwrap_or_default();
        let texels_within = |max_side: u32| {
            let texels =
                |key: &BitmapKey| size_of(key).map(|side| side.min(max_side) as usize).iter().product::<usize>();
            self.maps.keys().map(texels).sum::<usize>() * 4 / 3
        };
        let mut max_side = MAX_BITMAP_SIDE;
        while max_side > 1 && texels_within(max_side) > max_map_texels {
            max_side /= 2;
        }
        if max_side < MAX_BITMAP_SIDE {
            self.file.ignore(format!("detail past {max_side} pixels a side in maps other than colour, to save memory"));
        }
        for (&key, &index) in &self.maps {
            match self.decode(key, max_side) {
                Ok(bitmap) => {
                    self.used.map_texels += bitmap.texels.len();
                    self.bitmaps[usize::from(index)] = bitmap;
                }
                Err(cause) => self.file.ignore(format!("a map, because {cause}")),
            }
        }
        self.used
    }
}
