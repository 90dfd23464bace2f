//! Images for the passes: those that the CPU fills, and those that are drawn.

use crate::gpu::{
    Buffer, Commands, Gpu, Image, ImageShape, Recorder, Result,
    vk::{self, ImageUsageFlags as Usage},
};
use bytemuck::Pod;
use std::rc::Rc;

pub struct Texture {
    pub image: Image,
    staging: Buffer,
    changed: bool,
}

impl Texture {
    pub fn new(gpu: &Rc<Gpu>, shape: ImageShape) -> Result<Self> {
        Ok(Self {
            image: Image::new(gpu, shape, Usage::SAMPLED | Usage::TRANSFER_DST)?,
            staging: Buffer::new(gpu, shape.packed_bytes(), vk::BufferUsageFlags::TRANSFER_SRC)?,
            changed: false,
        })
    }

    pub fn set<T: Pod>(&mut self, texels: &[T]) {
        self.staging.write(texels);
        self.changed = true;
    }

    pub fn upload_if_changed(&mut self, recorder: &mut Recorder) {
        if std::mem::take(&mut self.changed) {
            recorder.upload(&self.staging, &self.image);
        }
    }
}

/// An image that the CPU fills once.
pub fn filled_image<T: Pod>(gpu: &Rc<Gpu>, shape: ImageShape, texels: &[T]) -> Result<Image> {
    let mut texture = Texture::new(gpu, shape)?;
    texture.set(texels);
    Commands::run_once(gpu, |recorder| texture.upload_if_changed(recorder))?;
    Ok(texture.image)
}

fn attachment(gpu: &Rc<Gpu>, format: vk::Format, size: [u32; 2], usage: Usage) -> Result<Image> {
    let image = Image::new(gpu, ImageShape::new(format, size), usage)?;
    Commands::run_once(gpu, |recorder| recorder.settle(&image))?;
    Ok(image)
}

/// An image that one pass draws and later ones sample.
pub fn drawn_image(gpu: &Rc<Gpu>, format: vk::Format, size: [u32; 2]) -> Result<Image> {
    attachment(gpu, format, size, Usage::COLOR_ATTACHMENT | Usage::SAMPLED)
}

/// An attachment that lives only within one render pass.
pub fn transient_image(gpu: &Rc<Gpu>, format: vk::Format, size: [u32; 2]) -> Result<Image> {
    attachment(gpu, format, size, Usage::COLOR_ATTACHMENT | Usage::INPUT_ATTACHMENT | Usage::TRANSIENT_ATTACHMENT)
}

pub fn depth_image(gpu: &Rc<Gpu>, format: vk::Format, size: [u32; 2]) -> Result<Image> {
    attachment(gpu, format, size, Usage::DEPTH_STENCIL_ATTACHMENT | Usage::INPUT_ATTACHMENT | Usage::SAMPLED)
}
