//! Images for the passes: those that the CPU fills, and those that are drawn.

use crate::gpu::{
    Buffer, CommandBuffer, CommandRecorder, Gpu, Image, ImageShape, Result, SAMPLES,
    vk::{self, ImageUsageFlags as Usage},
};
use bytemuck::Pod;
use std::{ops::Range, rc::Rc};

/// The format of linear light after exposure. A packed float would halve the traffic, but its six bits band the sky.
pub const LIGHT_FORMAT: vk::Format = vk::Format::R16G16B16A16_SFLOAT;
/// The format of the sky's and the sea's layers, which `background.glsl` describes.
pub const BACKGROUND_FORMAT: vk::Format = vk::Format::R8G8B8A8_UNORM;
pub const DEPTH_FORMAT: vk::Format = vk::Format::D32_SFLOAT;

/// An image that the CPU fills through a staging buffer.
pub struct Texture {
    pub image: Image,
    staging: Buffer,
    /// The rows of the staging buffer that have not been uploaded yet.
    pending_rows: Range<u32>,
}

impl Texture {
    pub fn new(gpu: &Rc<Gpu>, shape: ImageShape) -> Result<Self> {
        Ok(Self {
            image: initialised_image(gpu, shape, Usage::SAMPLED | Usage::TRANSFER_DST)?,
            staging: Buffer::new(gpu, shape.packed_bytes(), vk::BufferUsageFlags::TRANSFER_SRC)?,
            pending_rows: 0..0,
        })
    }

    pub fn set<T: Pod>(&mut self, texels: &[T]) {
        self.staging.write(texels);
        self.pending_rows = 0..self.image.shape.size[1];
    }

    /// `texels` has a whole mip chain for each layer in turn. Levels that the image lacks are left out.
    pub fn set_layers<T: Pod>(&mut self, texels: &[T]) {
        let shape = self.image.shape;
        let chains: &[u8] = bytemuck::cast_slice(texels);
        let mut staged: &mut [u8] = self.staging.items_mut();
        let mut start = 0;
        for level_bytes in (0..shape.mip_levels).map(|level| shape.level_bytes(level)) {
            for chain in chains.chunks_exact(chains.len() / shape.layers as usize) {
                let (level, rest) = staged.split_at_mut(level_bytes);
                level.copy_from_slice(&chain[start..][..level_bytes]);
                staged = rest;
            }
            start += level_bytes;
        }
        self.pending_rows = 0..shape.size[1];
    }

    /// Copies only the `spans` of `texels`. They must be in ascending order.
    pub fn set_spans<T: Pod>(&mut self, texels: &[T], spans: &[Range<usize>]) {
        let staged: &mut [T] = self.staging.items_mut();
        for span in spans {
            staged[span.clone()].copy_from_slice(&texels[span.clone()]);
        }
        if let (Some(first), Some(last)) = (spans.first(), spans.last()) {
            let width = self.image.shape.size[0];
            self.pending_rows = first.start as u32 / width..(last.end as u32).div_ceil(width);
        }
    }

    pub fn upload_if_changed(&mut self, recorder: &mut CommandRecorder) {
        match std::mem::take(&mut self.pending_rows) {
            rows if rows.is_empty() => {}
            rows if rows.len() as u32 == self.image.shape.size[1] => recorder.upload(&self.staging, &self.image),
            rows => recorder.upload_rows(&self.staging, &self.image, rows),
        }
    }
}

/// An image that the CPU fills once.
pub fn filled_image<T: Pod>(gpu: &Rc<Gpu>, shape: ImageShape, texels: &[T]) -> Result<Image> {
    let mut texture = Texture::new(gpu, shape)?;
    texture.set(texels);
    CommandBuffer::run_once(gpu, |recorder| texture.upload_if_changed(recorder))?;
    Ok(texture.image)
}

fn initialised_image(gpu: &Rc<Gpu>, shape: ImageShape, usage: Usage) -> Result<Image> {
    let image = Image::new(gpu, shape, usage)?;
    // A map may be sampled with zero weight before it is filled, and a NaN left in its memory would survive that.
    CommandBuffer::run_once(gpu, |recorder| recorder.initialise_image(&image, usage.contains(Usage::TRANSFER_DST)))?;
    Ok(image)
}

/// An image that one pass draws and later ones sample.
pub fn drawn_image(gpu: &Rc<Gpu>, format: vk::Format, size: [u32; 2]) -> Result<Image> {
    initialised_image(gpu, ImageShape::new(format, size), Usage::COLOR_ATTACHMENT | Usage::SAMPLED)
}

/// An image that one pass draws and later ones read as an input attachment.
pub fn input_image(gpu: &Rc<Gpu>, format: vk::Format, size: [u32; 2]) -> Result<Image> {
    initialised_image(gpu, ImageShape::new(format, size), Usage::COLOR_ATTACHMENT | Usage::INPUT_ATTACHMENT)
}

/// The samples of an attachment, which live only until their render pass resolves them.
pub fn multisampled_image(gpu: &Rc<Gpu>, format: vk::Format, size: [u32; 2]) -> Result<Image> {
    let attachment = if format == DEPTH_FORMAT { Usage::DEPTH_STENCIL_ATTACHMENT } else { Usage::COLOR_ATTACHMENT };
    let shape = ImageShape { samples: SAMPLES, ..ImageShape::new(format, size) };
    Image::new(gpu, shape, attachment | Usage::TRANSIENT_ATTACHMENT)
}

/// An attachment that lives only within one render pass.
pub fn transient_image(gpu: &Rc<Gpu>, format: vk::Format, size: [u32; 2]) -> Result<Image> {
    initialised_image(
        gpu,
        ImageShape::new(format, size),
        Usage::COLOR_ATTACHMENT | Usage::INPUT_ATTACHMENT | Usage::TRANSIENT_ATTACHMENT,
    )
}

pub fn depth_image(gpu: &Rc<Gpu>, format: vk::Format, size: [u32; 2]) -> Result<Image> {
    initialised_image(
        gpu,
        ImageShape::new(format, size),
        Usage::DEPTH_STENCIL_ATTACHMENT | Usage::INPUT_ATTACHMENT | Usage::SAMPLED,
    )
}
