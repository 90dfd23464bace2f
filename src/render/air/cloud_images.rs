//! The reduced-size images that the clouds are drawn into, or copied to.

use crate::{
    gpu::{Gpu, Image, Result, vk},
    render::{texture::drawn_image, view_scene::ViewScene},
};
use std::rc::Rc;

pub const CLOUD_FORMAT: vk::Format = vk::Format::R8G8B8A8_UNORM;

pub struct CloudImages {
    pub colours: Image,
    pub distances: Image,
}

impl CloudImages {
    pub fn new(gpu: &Rc<Gpu>, size: [u32; 2]) -> Result<Self> {
        Ok(Self { colours: drawn_image(gpu, CLOUD_FORMAT, size)?, distances: drawn_image(gpu, CLOUD_FORMAT, size)? })
    }
}

/// The radiance, after exposure, that full scale stands for in the eight-bit colours.
pub fn cloud_range(scene: &ViewScene) -> f32 {
    let air = scene.air;
    (3.5 * (air.adaptation.adapted_cd_m2 + air.flash_cd_m2.z) + air.max_glow_cd_m2) * air.adaptation.exposure
}
