//! Textures in memory, with their mip levels.

use super::mesh::pack_unit;
use crate::parallel::square_in_parallel;
use glam::{UVec2, Vec2, Vec4};
use image::{ImageReader, Limits, RgbaImage, imageops};
use std::io::Cursor;

/// Every GPU can hold a texture of this size. A larger picture is scaled down to it.
pub const MAX_BITMAP_SIDE: u32 = 4096;
const MAX_FILE_SIDE: u32 = 8192;

/// What lies beyond a bitmap's edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Wrap {
    #[default]
    Repeat,
    Mirror,
    Clamp,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct BitmapSampler {
    /// Across, and down.
    pub wrap: [Wrap; 2],
    /// Whether enlarged texels stay square.
    pub is_blocky: bool,
}

/// What a texel's first three channels hold, which decides how they are averaged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Encoding {
    Srgb,
    Linear,
}

pub struct Bitmap {
    pub size: [u32; 2],
    /// All the mip levels, finest first.
    pub texels: Vec<[u8; 4]>,
    pub sampler: BitmapSampler,
}

impl Wrap {
    fn apply(self, index: i64, side: i64) -> i64 {
        match self {
            Self::Repeat => index.rem_euclid(side),
            Self::Mirror => index.rem_euclid(2 * side).min((-1 - index).rem_euclid(2 * side)),
            Self::Clamp => index.clamp(0, side - 1),
        }
    }
}

impl Bitmap {
    /// A square bitmap of sRGB. `texel` is given the column and the row.
    pub fn from_fn(side: u32, texel: impl Fn(u32, u32) -> Vec4 + Sync) -> Self {
        let texels = square_in_parallel(side as usize, |x, y| texel(x as u32, y as u32).to_array().map(pack_unit));
        Self::new([side; 2], texels, Encoding::Srgb)
    }

    /// Decodes a PNG, a JPEG or a WebP, and scales it down to `max_side` if it is larger.
    pub fn decode(bytes: &[u8], encoding: Encoding, max_side: u32) -> Result<Self, String> {
        let [width, height] = Self::dimensions(bytes)?;
        if width.max(height) > MAX_FILE_SIDE || width.min(height) == 0 {
            return Err(format!("is {width} by {height} pixels; the limit is {MAX_FILE_SIDE} a side"));
        }
        let mut picture = decode_picture(bytes)?;
        if width.max(height) > max_side {
            picture = imageops::thumbnail(&picture, width.min(max_side), height.min(max_side));
        }
        Ok(Self::new(picture.dimensions().into(), picture.as_chunks().0.to_vec(), encoding))
    }

    /// The pixels of a picture whose size the caller has checked.
    pub fn decode_whole(bytes: &[u8]) -> Result<Vec<[u8; 4]>, String> {
        Ok(decode_picture(bytes)?.as_chunks().0.to_vec())
    }

    pub fn dimensions(bytes: &[u8]) -> Result<[u32; 2], String> {
        Ok(reader(bytes)?.into_dimensions().map_err(unreadable)?.into())
    }

    /// Adds the mip levels to the finest one.
    pub fn new(size: [u32; 2], mut texels: Vec<[u8; 4]>, encoding: Encoding) -> Self {
        texels.reserve_exact(texels.len() / 3 + size[0].max(size[1]) as usize);
        let mut start = 0;
        let [mut width, mut height] = size.map(|side| side as usize);
        while width.max(height) > 1 {
            let columns = (width / 2).max(1);
            let rows = (height / 2).max(1);
            for row in 0..rows {
                for column in 0..columns {
                    let at = |down: usize, across: usize| {
                        let texel = texels
                            [start + (2 * row + down).min(height - 1) * width + (2 * column + across).min(width - 1)];
                        Vec4::from(texel.map(f32::from))
                    };
                    let four = [at(0, 0), at(0, 1), at(1, 0), at(1, 1)];
                    let mut mean = 0.25 * four.iter().sum::<Vec4>();
                    if encoding == Encoding::Srgb {
                        // Averaging the squares is close enough to averaging in linear light.
                        mean = (0.25 * four.iter().map(|texel| texel * texel).sum::<Vec4>()).sqrt().with_w(mean.w);
                    }
                    texels.push((mean + 0.5).to_array().map(|level| level as u8));
                }
            }
            start += width * height;
            width = columns;
            height = rows;
        }
        Self { size, texels, sampler: BitmapSampler::default() }
    }

    pub fn with_wrap(self, wrap: Wrap) -> Self {
        Self { sampler: BitmapSampler { wrap: [wrap; 2], ..self.sampler }, ..self }
    }

    pub fn levels(&self) -> u32 {
        self.size[0].max(self.size[1]).ilog2() + 1
    }

    pub fn is_opaque(&self) -> bool {
        self.texels.iter().all(|texel| texel[3] == u8::MAX)
    }

    /// Interpolates in one mip level. `position` is in texels of the finest level, and is 0 at the first one's centre.
    pub fn filtered(&self, level: u32, position: Vec2) -> Vec4 {
        let size_of = |level: u32| (UVec2::from(self.size) >> level).max(UVec2::ONE);
        let start: usize = (0..level).map(|finer| size_of(finer).element_product() as usize).sum();
        let size = size_of(level).as_i64vec2();
        let position = (position + 0.5) * size.as_vec2() / size_of(0).as_vec2() - 0.5;
        let corner = position.floor().as_ivec2().as_i64vec2();
        let [across, down] = self.sampler.wrap;
        let at = |x: i64, y: i64| {
            let index = down.apply(corner.y + y, size.y) * size.x + across.apply(corner.x + x, size.x);
            Vec4::from(self.texels[start + index as usize].map(f32::from))
        };
        let share = position - position.floor();
        at(0, 0).lerp(at(1, 0), share.x).lerp(at(0, 1).lerp(at(1, 1), share.x), share.y)
    }
}

fn unreadable(error: impl std::fmt::Display) -> String {
    format!("is not a whole PNG, JPEG or WebP picture: {error}")
}

fn reader(bytes: &[u8]) -> Result<ImageReader<Cursor<&[u8]>>, String> {
    let mut reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format().map_err(unreadable)?;
    reader.limits(Limits::default());
    Ok(reader)
}

fn decode_picture(bytes: &[u8]) -> Result<RgbaImage, String> {
    Ok(reader(bytes)?.decode().map_err(unreadable)?.into_rgba8())
}
