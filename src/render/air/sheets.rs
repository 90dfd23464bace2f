//! Clouds that are drawn as a pattern at one height, and the light that falls on each cloud layer.

use super::metaballs::CloudLayerLight;
use crate::{
    air::{Daylight, LocalLayer, OVERCAST_TINT, Transmission, cloud::CloudField, cloud_cover_above, smoothstep},
    config::LayerKind,
    gpu::shader_block,
    render::view_scene::ViewScene,
};
use bytemuck::Zeroable;
use glam::{DVec2, Vec3, Vec4};
use std::f32::consts::PI;

/// The radiance of a sunlit cloud for each lux.
const ALBEDO_PER_SR: f32 = 0.19;

/// Mirrored in `cloud_sheet.glsl`.
#[derive(Clone, Copy, PartialEq)]
pub enum SheetKind {
    /// The top or the underside of an overcast.
    Deck,
    /// Separate clouds, beyond the reach of the metaballs.
    Cumulus,
    Cirrus,
}

shader_block! {
    /// Mirrors the push constants of `cloud_sheet.glsl`.
    pub struct CloudSheet {
        tiles: [Vec4; 3],
        lit: Vec3,
        pub height_m: f32,
        shaded: Vec3,
        opacity: f32,
        cover: f32,
        near_m: f32,
        pub range: f32,
        streakiness: f32,
    }
}

/// The light on the side of a layer that the eye sees.
pub fn layer_light(scene: &ViewScene, base_m: f64, thickness_m: f64) -> CloudLayerLight {
    let air = scene.air;
    let exposure = air.adaptation.exposure;
    let height_m = air.observer.alt_m.clamp(base_m, base_m + thickness_m) - air.observer.sea_level_m;
    let [above, below] = [air.haze.halvings_above(height_m), air.haze.halvings_below(height_m)].map(|sum| sum as f32);
    let shade = cloud_cover_above(&air.weather, base_m + thickness_m);
    let own_shade = cloud_cover_above(&air.weather, base_m);
    let passage = Transmission::new(above, below, air.sky.key_sine, shade);
    let key_lx = air.sky.key_at_lx((base_m + 0.5 * thickness_m) as f32);
    // The power softens the extinction, because even the beam of a set sun has passed through the haze only once.
    let direct = passage.direct.powf(0.8) * (1.0 - shade);
    // Neighbouring clouds light one another, and hide a low sun from one another.
    let from_neighbours = direct * own_shade * 0.1 * air.sky.key_sine.max(0.0);
    let crowding =
        1.0 - own_shade * own_shade * (1.0 - air.sky.key_sine.abs()).powi(2) * f32::from(air.observer.alt_m < base_m);
    let sky_lx = air.sky.sky_lx * passage.sky + key_lx * (passage.from_key + from_neighbours + 0.015 * direct);
    CloudLayerLight {
        key_light: key_lx * (direct * crowding * ALBEDO_PER_SR * exposure),
        sky_light: (sky_lx * (0.85 / PI) + 1.6 * air.flash_cd_m2) * exposure,
        base_m: (base_m - air.observer.sea_level_m) as f32,
        range: 0.0,
    }
}

/// The offset to the pattern that makes it cover this share of the sky. The pattern is nearly normal, with a standard
/// deviation of 0.16, and the logit over 1.7 approximates the normal quantile.
fn cover_offset(cover: f64) -> f32 {
    let cover = cover.clamp(0.002, 0.998) as f32;
    0.16 / 1.7 * (cover / (1.0 - cover)).ln()
}

impl CloudSheet {
    /// It shows nothing within this distance of the eye. The share mirrors `cloud_sheet.glsl`.
    pub fn clear_within_m(&self, kind: SheetKind) -> f32 {
        if kind == SheetKind::Cumulus { 0.6 * self.near_m } else { 0.0 }
    }

    /// Returns one sheet for each visible pattern of the layer.
    pub fn of_layer(scene: &ViewScene, local_layer: &LocalLayer) -> impl Iterator<Item = (SheetKind, Self)> {
        let air = scene.air;
        let layer = local_layer.layer;
        let light = layer_light(scene, layer.base_m, layer.thickness_m);
        let opacity = air.weather.opacity_of(local_layer);
        let evenness = local_layer.evenness();
        let is_eye_above = air.observer.alt_m > layer.base_m + 0.5 * layer.thickness_m;
        let plain = Self { cover: cover_offset(local_layer.cover()), ..Self::zeroed() };

        let (kind, alt_m, size_m, sheet) = if layer.kind.is_cirrus() {
            let (size_m, streakiness, cover) = match layer.kind {
                LayerKind::Cirrus => (23_000.0, 0.85, plain.cover + 0.04),
                LayerKind::Cirrostratus => (40_000.0, 0.6, plain.cover + 0.06),
                _ => (5000.0, 0.3, plain.cover + 0.03),
            };
            let shaded = light.sky_light + 0.4 * light.key_light;
            let sheet = Self {
                lit: shaded + 1.3 * light.key_light,
                shaded,
                opacity: (1.8 * opacity).min(1.0) as f32,
                cover,
                streakiness,
                ..plain
            };
            (SheetKind::Cirrus, layer.base_m + 0.5 * layer.thickness_m, size_m, sheet)
        } else if evenness > 0.5 {
            let alt_m = if is_eye_above {
                layer.top_m() + 0.8 * layer.transitions_m[1].min(60.0)
            } else {
                layer.base_m - 0.4 * layer.transitions_m[0]
            };
            let (lit, shaded) = if is_eye_above {
                let sine = air.sky.key_sine.max(0.0);
                (
                    light.sky_light + light.key_light * (0.3 + 0.55 * sine),
                    light.sky_light + light.key_light * (0.42 * sine),
                )
            } else {
                let base_m = layer.base_m - air.observer.sea_level_m;
                let under = Daylight::new(&air.sky, &air.haze, base_m.max(0.0), 0.0).with_flash(1.4 * air.flash_cd_m2);
                let mean = under.horizontal_lx * OVERCAST_TINT * (air.adaptation.exposure / PI);
                (1.12 * mean, 0.58 * mean)
            };
            // A thin deck is left to the haze, so only a nearly opaque one is drawn.
            let opacity = (opacity.powi(12) * (2.0 * evenness - 1.0)) as f32;
            (SheetKind::Deck, alt_m, 9000.0, Self { lit, shaded, opacity, ..plain })
        } else {
            let (lit, shaded) = if is_eye_above { (0.72, 0.42) } else { (0.55, 0.15) };
            let [lit, shaded] = [lit, shaded].map(|share| 0.9 * light.sky_light + share * light.key_light);
            let near_m =
                CloudField::cell_m(layer.kind) * CloudField::far_reach_cells(air.observer.alt_m - layer.base_m);
            let is_seen = air.visible_range_m([layer.base_m, layer.top_m()]) > 0.6 * near_m;
            let opacity = opacity * smoothstep(local_layer.cover() / 0.1) * (1.0 - 2.0 * evenness) * f64::from(is_seen);
            let sheet = Self { lit, shaded, opacity: opacity as f32, near_m: near_m as f32, ..plain };
            (SheetKind::Cumulus, layer.base_m + 0.3 * layer.thickness_m, 8.0 * CloudField::cell_m(layer.kind), sheet)
        };

        let height_m = (alt_m - air.observer.sea_level_m) as f32;
        // A flat sheet would show its edge, so it fades as the eye nears its height and leaves the rest to the haze.
        let fade = smoothstep((alt_m - air.observer.alt_m).abs() / 70.0 - 0.2);
        let is_inside = kind == SheetKind::Deck && (alt_m > air.observer.alt_m) == is_eye_above;
        let eye_m = air.observer.plane_m;
        let plane = scene.wave_plane;
        let seed = local_layer.seed as f64;
        local_layer.patterns.into_iter().rev().filter_map(move |pattern| {
            let tile = |(scale, turn_rad): (f64, f64)| {
                let to_uv = DVec2::from_angle(turn_rad + seed) / (size_m * scale);
                // The finer tiles are stretched along one axis to make streaks.
                let stretch = DVec2::new(if scale > 1.0 { 1.0 } else { 1.0 - f64::from(sheet.streakiness) }, 1.0);
                let eye_uv = (to_uv.rotate(eye_m - pattern.offset_m) * stretch).fract();
                let uv_per_m_east = to_uv.rotate(plane.offset_m(DVec2::X));
                Vec4::from((eye_uv.as_vec2(), uv_per_m_east.as_vec2()))
            };
            let opacity = sheet.opacity * (fade * pattern.share.sqrt()) as f32;
            (opacity > 0.01 && !is_inside).then(|| {
                (kind, Self { tiles: [(5.31, 1.0), (1.0, 0.0), (0.277, 0.35)].map(tile), height_m, opacity, ..sheet })
            })
        })
    }
}
