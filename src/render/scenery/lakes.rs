//! What lakes, rivers and docks are shaded from. They are part of the terrain, and borrow the sea's maps of slopes.

use crate::{
    gpu::{Binding, Bindings, Buffer, Gpu, Result, Sampling, shader_block, vk},
    render::{
        view_scene::ViewScene,
        water::{WaterMaps, hidden_variance, tile_mapping},
    },
    sea::{CASCADES, GRAVITY_MPS2, GUST_TILE, WindSea},
};
use glam::{Vec2, Vec4};
use std::{f64::consts::TAU, rc::Rc};

shader_block! {
    /// Mirrors the block in `lake.frag`, which describes the fields.
    struct LakeUniforms {
        tiles: [Vec4; CASCADES.len()],
        hidden_variance: Vec4,
        to_east_north: Vec2,
        log2_unit_fetch_wavelength_m: f32,
        padding: f32,
    }
}

pub struct LakeSet {
    pub bindings: Bindings,
    uniforms: Buffer,
}

impl LakeSet {
    pub fn new(gpu: &Rc<Gpu>, maps: &WaterMaps) -> Result<Self> {
        let uniforms = Buffer::new(gpu, size_of::<LakeUniforms>(), vk::BufferUsageFlags::UNIFORM_BUFFER)?;
        let bindings = [
            Binding::Uniform(&uniforms),
            Binding::Texture(&maps.slopes.image, Sampling::Tiled),
            Binding::Texture(&maps.gusts, Sampling::Tiled),
        ];
        Ok(Self { bindings: Bindings::new(gpu, &bindings)?, uniforms })
    }

    pub fn set(&mut self, scene: &ViewScene) {
        let open_sea = &scene.sea.open_sea;
        let (_, peak_rad_per_s) = WindSea::height_and_peak(open_sea.state.conditions.wind_mps, 1.0);
        let tiles = [GUST_TILE, CASCADES[1], CASCADES[2], CASCADES[3]];
        self.uniforms.write(&[LakeUniforms {
            tiles: tiles.map(|tile| tile_mapping(tile, scene.wave_plane.origin_m)),
            hidden_variance: hidden_variance(open_sea, CASCADES.len()),
            to_east_north: scene.wave_plane.to_east_north.as_vec2(),
            log2_unit_fetch_wavelength_m: (TAU * GRAVITY_MPS2 / peak_rad_per_s.powi(2)).log2() as f32,
            padding: 0.0,
        }]);
    }
}
