//! The maps that the sea's workers fill.

use crate::{
    gpu::{CommandRecorder, Gpu, Image, ImageShape, Result, vk::Format},
    render::texture::{Texture, filled_image},
    sea::{
        CASCADES, GUST_TEXELS, SHAPE_CASCADES, SHELTER_TEXELS, SURF_TEXELS, SeaSurface, TEXELS, WAVE_MIP_LEVELS,
        gust_map, optics::TABLE_TEXELS,
    },
};
use std::rc::Rc;

pub struct WaterMaps {
    pub displacement: Texture,
    pub slopes: Texture,
    pub gusts: Image,
    /// The finest level of that map's alpha, which says where crests break.
    pub breaking_patches: Rc<[u8]>,
    pub shelter: Texture,
    pub surf_heights: Texture,
    pub surf: Texture,
    pub optics: Texture,
    /// The versions of the shelter and the shore that were last copied whole.
    shelter_version: u64,
    shore_version: u64,
}

impl WaterMaps {
    pub fn new(gpu: &Rc<Gpu>, seed: u32) -> Result<Self> {
        let square = |format: Format, side: usize| ImageShape::new(format, [side as u32; 2]);
        let cascades = |format: Format, layers: usize| {
            ImageShape { mip_levels: WAVE_MIP_LEVELS, ..square(format, TEXELS) }.with_layers(layers as u32)
        };
        let gusts = gust_map(seed);
        Ok(Self {
            displacement: Texture::new(gpu, cascades(Format::R16G16B16A16_SFLOAT, SHAPE_CASCADES))?,
            slopes: Texture::new(gpu, cascades(Format::R8G8B8A8_UNORM, CASCADES.len()))?,
            gusts: filled_image(gpu, square(Format::R8G8B8A8_UNORM, GUST_TEXELS).with_mips(), &gusts)?,
            breaking_patches: gusts.iter().copied().skip(3).step_by(4).take(GUST_TEXELS * GUST_TEXELS).collect(),
            shelter: Texture::new(gpu, square(Format::R8G8B8A8_UNORM, SHELTER_TEXELS))?,
            surf_heights: Texture::new(gpu, square(Format::R16G16_SFLOAT, SURF_TEXELS))?,
            surf: Texture::new(gpu, square(Format::R8G8B8A8_UNORM, SURF_TEXELS))?,
            optics: Texture::new(gpu, square(Format::R8G8B8A8_UNORM, TABLE_TEXELS))?,
            shelter_version: 0,
            shore_version: 0,
        })
    }

    pub fn upload(&mut self, recorder: &mut CommandRecorder, sea: &SeaSurface) {
        self.displacement.set_layers(&sea.open_sea.displacement);
        self.slopes.set_layers(&sea.open_sea.slopes);
        if let Some(shelter) = &sea.shelter
            && std::mem::replace(&mut self.shelter_version, sea.shelter_version) != sea.shelter_version
        {
            self.shelter.set(&shelter.texels);
        }
        if let Some(surf) = &sea.surf {
            if std::mem::replace(&mut self.shore_version, sea.shore_version) == sea.shore_version {
                // While the shore stays the same, only the cells that are simulated can change.
                self.surf_heights.set_spans(&surf.heights, &surf.shore.spans);
                self.surf.set_spans(&surf.texels, &surf.shore.spans);
            } else {
                self.surf_heights.set(&surf.heights);
                self.surf.set(&surf.texels);
            }
        }
        for texture in [
            &mut self.displacement,
            &mut self.slopes,
            &mut self.shelter,
            &mut self.surf_heights,
            &mut self.surf,
            &mut self.optics,
        ] {
            texture.upload_if_changed(recorder);
        }
    }
}
