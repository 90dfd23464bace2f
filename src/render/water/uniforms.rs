//! What the sea's surface knows of the frame. It mirrors `water.glsl`, which describes the fields.

use crate::{
    air::luminance,
    gpu::shader_block,
    render::{detail::Detail, uniforms::surf_mapping, view_scene::ViewScene},
    sea::{
        CASCADES, GUST_TILE, LocalWavePlane, MAX_TRAINS, RegularWave, TEXELS, WaveMaps, WaveTile, grid::GridPlacement,
        shown_share,
    },
};
use glam::{DVec2, Vec2, Vec3, Vec4};
use std::f32::consts::PI;

shader_block! {
    pub struct WaterUniforms {
        tiles: [Vec4; CASCADES.len() + 1],
        cascade_mip_offsets: Vec4,
        hidden_variance: Vec4,
        trains: [Vec4; MAX_TRAINS],
        train_leads: [f32; MAX_TRAINS],
        to_east_north: Vec2,
        anchor_m: Vec2,
        deep_light: Vec3,
        spindrift: f32,
        white_light: Vec3,
        shaded_light: f32,
        crest_light: Vec3,
        sunlit_light: f32,
        to_shelter: Vec3,
        whitecap_threshold: f32,
    }
}

shader_block! {
    /// Mirrors the push constants of `water_shade.frag`.
    pub struct WaterShadeConstants {
        to_shelter: Vec3,
        breaker_turns: f32,
        bed_light: Vec3,
        breaker_turns_per_depth: f32,
        to_surf: Vec4,
        surf_circle_m: Vec3,
        padding: f32,
    }
}

/// In a gale the grid's far cells take the longest waves from a finer mip level. Filtering would shave their crests,
/// and those are what breaks the line of the horizon.
const GALE_MIP_BIAS: f32 = 1.5;

/// The radiance of a horizontal white surface.
fn white_light(scene: &ViewScene) -> Vec3 {
    scene.air.at_sea.horizontal_lx * (scene.air.adaptation.exposure / PI)
}

fn shelter_mapping(scene: &ViewScene) -> Vec3 {
    let Some(shelter) = &scene.sea.shelter else { return Vec3::ZERO };
    shelter.raster.uv_of(scene.wave_plane.origin_m).extend(shelter.raster.width_m().recip()).as_vec3()
}

/// The uv of a point in a repeating map, and the complex factor from metres to uv.
pub fn tile_mapping(tile: WaveTile, origin_m: DVec2) -> Vec4 {
    Vec4::from((tile.uv_of(origin_m).fract().as_vec2(), tile.uv_of(DVec2::X).as_vec2()))
}

impl WaterShadeConstants {
    pub fn new(scene: &ViewScene) -> Self {
        let state = &scene.sea.open_sea.state;
        let period_s = state.conditions.dominant_period_s();
        let (to_surf, surf_circle_m) = surf_mapping(scene);
        Self {
            breaker_turns: (state.time_s / period_s).fract() as f32,
            bed_light: scene.water_colours.bed * white_light(scene),
            // A bore takes 2 sqrt(depth / g) / slope to reach the shore. From the map's greatest depth, on a typical
            // beach, that is 95 s.
            breaker_turns_per_depth: (95.0 / period_s) as f32,
            to_surf,
            surf_circle_m,
            to_shelter: shelter_mapping(scene),
            padding: 0.0,
        }
    }
}

impl WaterUniforms {
    pub fn new(scene: &ViewScene, placement: &GridPlacement, detail: Detail) -> Self {
        let LocalWavePlane { origin_m, to_east_north } = scene.wave_plane;
        let open = &scene.sea.open_sea;
        let colours = scene.water_colours;
        let tiles = std::array::from_fn(|index| tile_mapping(*CASCADES.get(index).unwrap_or(&GUST_TILE), origin_m));
        let train =
            |wave: &RegularWave| wave.turns_per_m.extend(wave.turns_at(origin_m)).extend(wave.amplitude_m).as_vec4();
        let to_light = scene.air.adaptation.exposure / PI;
        let white_light = white_light(scene);
        let at_sea = scene.air.at_sea;
        let [shaded, direct] = [at_sea.diffuse_lx, at_sea.key_lx * at_sea.key_sine.max(0.0)]
            .map(|light_lx| luminance(light_lx) / luminance(at_sea.horizontal_lx));
        Self {
            tiles,
            cascade_mip_offsets: Vec4::from(CASCADES.map(|tile| (TEXELS as f64 / tile.size_m).log2() as f32))
                - Vec4::X * GALE_MIP_BIAS * open.state.conditions.gale(),
            hidden_variance: hidden_variance(open, detail.shaded_cascades as usize),
            trains: std::array::from_fn(|index| open.waves.get(index).map_or(Vec4::ZERO, train)),
            train_leads: std::array::from_fn(|index| open.waves.get(index).map_or(0.0, |wave| wave.lead_turns as f32)),
            to_east_north: to_east_north.as_vec2(),
            anchor_m: (placement.anchor_m - origin_m).as_vec2(),
            deep_light: colours.deep * white_light,
            white_light,
            shaded_light: shaded,
            sunlit_light: shaded + direct,
            crest_light: colours.crest * (at_sea.key_lx + 0.3 * at_sea.diffuse_lx) * to_light,
            spindrift: (open.state.conditions.whitecaps
                * (0.07 * (open.state.conditions.wind_mps - 12.0).max(0.0).sqrt()).min(0.28))
                as f32,
            to_shelter: shelter_mapping(scene),
            whitecap_threshold: 1.0 - shown_share(open.state.conditions.wind_mps) as f32,
        }
    }
}

/// Each octave of wavelength holds about the same slope variance, so what a pixel hides is a line in the
/// logarithm of its footprint, from the shortest wave that is shaded up to the spectrum's peak. Returns the
/// line's gradient and intercept, and its lower and upper limits.
pub fn hidden_variance(surface: &WaveMaps, shaded_cascades: usize) -> Vec4 {
    let total = surface.spectrum.slope_variance as f32;
    let shaded: f32 = surface.slope_variances[..shaded_cascades].iter().sum();
    let min_hidden = (total - shaded).max(0.1 * total);
    let finest_level = (CASCADES[shaded_cascades - 1].size_m / TEXELS as f64).log2() as f32;
    let peak_level = (surface.spectrum.peak_wavelength_m() / 2.0).log2() as f32;
    let gradient = (total - min_hidden) / (peak_level - finest_level).max(1.0);
    Vec4::new(gradient, min_hidden - gradient * finest_level, min_hidden, total)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sea::{GUST_TEXELS, SLOPE_RANGE};

    #[test]
    fn the_shaders_constants_are_those_of_the_maps() {
        let source = [
            include_str!("../../../shaders-spirv/glsl/water/water_waves.glsl"),
            include_str!("../../../shaders-spirv/glsl/water/slope_encoding.glsl"),
        ];
        let tiles =
            CASCADES.iter().chain([&GUST_TILE]).map(|tile| format!("{{{:?}, {:?}}}", tile.size_m, tile.rotation_rad));
        for expected in [
            format!("TILES[] = {{{}}};", tiles.collect::<Vec<_>>().join(", ")),
            format!("CASCADE_TEXELS = {TEXELS}.0;"),
            format!("GUST_TEXELS = {GUST_TEXELS}.0;"),
            format!("SLOPE_SCALE = {SLOPE_RANGE} *"),
        ] {
            assert!(source.concat().contains(&expected), "{expected}");
        }
    }
}
