//! Samplers. There are few kinds, and a driver may allow only 4,000 samplers, so each kind is made once.

use super::{Gpu, Result};
use ash::vk::{self, Filter, SamplerAddressMode as Address, SamplerMipmapMode as Mips};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sampling {
    Nearest,
    Clamped,
    /// Repeats the image, and blends its mip levels.
    Tiled,
    /// Repeats the image, and takes the nearest mip level.
    TiledUnblended,
    /// Blends mip levels. `wrap` is across and down.
    Custom {
        wrap: [Address; 2],
        enlarging: Filter,
    },
}

impl Gpu {
    pub(super) fn sampler(&self, sampling: Sampling, mip_levels: u32) -> Result<vk::Sampler> {
        let blends_mips = mip_levels > 1 && sampling != Sampling::TiledUnblended;
        if let Some(&known) = self.samplers.borrow().get(&(sampling, blends_mips)) {
            return Ok(known);
        }
        let filter = if sampling == Sampling::Nearest { Filter::NEAREST } else { Filter::LINEAR };
        let ([across, down], enlarging) = match sampling {
            Sampling::Nearest | Sampling::Clamped => ([Address::CLAMP_TO_EDGE; 2], filter),
            Sampling::Tiled | Sampling::TiledUnblended => ([Address::REPEAT; 2], filter),
            Sampling::Custom { wrap, enlarging } => (wrap, enlarging),
        };
        let info = vk::SamplerCreateInfo::default()
            .mag_filter(enlarging)
            .min_filter(filter)
            .mipmap_mode(if blends_mips { Mips::LINEAR } else { Mips::NEAREST })
            .address_mode_u(across)
            .address_mode_v(down)
            .address_mode_w(across)
            // The view limits the levels already, and a clamp takes Mali off its fast path.
            .max_lod(vk::LOD_CLAMP_NONE);
        // SAFETY: plain parameters.
        let sampler = unsafe { self.device.create_sampler(&info, None) }?;
        self.samplers.borrow_mut().insert((sampling, blends_mips), sampler);
        Ok(sampler)
    }
}
