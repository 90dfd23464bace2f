//! An image that the CPU fills.

use crate::gpu::{Buffer, Gpu, Image, ImageShape, Recorder, Result, vk};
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
            image: Image::new(gpu, shape, vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST)?,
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

/// An image that one pass draws and later ones sample.
pub fn drawn_image(gpu: &Rc<Gpu>, format: vk::Format, size: [u32; 2]) -> Result<Image> {
    Image::new(gpu, ImageShape::new(format, size), vk::ImageUsageFlags::COLOR_ATTACHMENT | vk::ImageUsageFlags::SAMPLED)
}

/// An attachment that lives only within one render pass.
pub fn transient_image(gpu: &Rc<Gpu>, format: vk::Format, size: [u32; 2]) -> Result<Image> {
    use vk::ImageUsageFlags as Usage;
    Image::new(
        gpu,
        ImageShape::new(format, size),
        Usage::COLOR_ATTACHMENT | Usage::INPUT_ATTACHMENT | Usage::TRANSIENT_ATTACHMENT,
    )
}

pub fn depth_image(gpu: &Rc<Gpu>, size: [u32; 2]) -> Result<Image> {
    use vk::ImageUsageFlags as Usage;
    Image::new(gpu, ImageShape::new(super::DEPTH_FORMAT, size), Usage::DEPTH_STENCIL_ATTACHMENT | Usage::SAMPLED)
}
