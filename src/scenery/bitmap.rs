//! Textures in memory, with their mip levels.

use super::mesh::pack_unit;
use crate::parallel::square_in_parallel;
use glam::Vec4;
use image::{ImageReader, Limits, imageops};
use std::io::Cursor;

/// Every GPU can hold a texture of this size. A larger picture is scaled down to it.
const MAX_SIDE: u32 = 4096;
const MAX_FILE_SIDE: u32 = 8192;

pub struct Bitmap {
    pub size: [u32; 2],
    /// All the mip levels, finest first, as sRGB with linear alpha.
    pub texels: Vec<[u8; 4]>,
}

impl Bitmap {
    /// A square bitmap. `texel` is given the column and the row.
    pub fn from_fn(side: u32, texel: impl Fn(u32, u32) -> Vec4 + Sync) -> Self {
        Self::new(
            [side; 2],
            square_in_parallel(side as usize, |x, y| texel(x as u32, y as u32).to_array().map(pack_unit)),
        )
    }

    /// Decodes a PNG or a JPEG.
    pub fn decode(bytes: &[u8]) -> Result<Self, String> {
        let [width, height] = Self::dimensions(bytes)?;
        if width.max(height) > MAX_FILE_SIDE || width.min(height) == 0 {
            return Err(format!("is {width} by {height} pixels; the limit is {MAX_FILE_SIDE} a side"));
        }
        let mut picture = reader(bytes)?.decode().map_err(unreadable)?.into_rgba8();
        if width.max(height) > MAX_SIDE {
            picture = imageops::thumbnail(&picture, width.min(MAX_SIDE), height.min(MAX_SIDE));
        }
        Ok(Self::new(picture.dimensions().into(), picture.as_chunks().0.to_vec()))
    }

    pub fn dimensions(bytes: &[u8]) -> Result<[u32; 2], String> {
        Ok(reader(bytes)?.into_dimensions().map_err(unreadable)?.into())
    }

    fn new(size: [u32; 2], mut texels: Vec<[u8; 4]>) -> Self {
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
                    // Averaging the squares is close enough to averaging in linear light.
                    let colour = (0.25 * four.iter().map(|texel| texel * texel).sum::<Vec4>()).sqrt();
                    let mean = colour.with_w(0.25 * four.iter().sum::<Vec4>().w);
                    texels.push((mean + 0.5).to_array().map(|level| level as u8));
                }
            }
            start += width * height;
            width = columns;
            height = rows;
        }
        Self { size, texels }
    }
}

fn unreadable(error: impl std::fmt::Display) -> String {
    format!("is not a whole PNG or JPEG picture: {error}")
}

fn reader(bytes: &[u8]) -> Result<ImageReader<Cursor<&[u8]>>, String> {
    let mut reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format().map_err(unreadable)?;
    reader.limits(Limits::default());
    Ok(reader)
}
