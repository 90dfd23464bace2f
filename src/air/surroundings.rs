//! The air round one eye at one instant: its layers, its light, and how the eye has adapted to that.

use super::{
    Adaptation, Daylight, Haze, LightningStrike, LocalLayer, LocalWeather, MAX_GLOWS, SkyLight, SunAndMoon, TownGlow,
    cloud::{CloudField, CloudscapeRequest},
    cloud_cover_above,
    glow::GLOW_COLOUR,
};
use crate::config::{Layer, LayerKind};
use glam::{DVec2, Vec3};
use std::f32::consts::PI;

const LIGHTNING_COLOUR: Vec3 = Vec3::new(0.92, 0.98, 1.4);
/// The most that a flash adds to the sky, as a display value.
const BRIGHTEST_FLASH: f32 = 0.3;
/// What is seen through more halvings than this is not drawn.
const HIDDEN_HALVINGS: f64 = 7.0;
/// A bank that is as thick as this is seen as fog.
const FOG_HALVINGS_PER_M: f64 = 1e-3;
/// As much of a town's glow as the haze scatters within this distance comes from all sides, and not from the town.
const GLOW_DIFFUSION_M: f32 = 1000.0;

/// Where and when the air is looked at.
#[derive(Clone, Copy)]
pub struct Observer {
    /// The position on the wave plane.
    pub plane_m: DVec2,
    /// This and `sea_level_m` are heights above mean sea level.
    pub alt_m: f64,
    pub sea_level_m: f64,
    pub time_s: f64,
}

pub struct Air {
    pub weather: LocalWeather,
    pub haze: Haze,
    pub observer: Observer,
    pub sun_and_moon: SunAndMoon,
    pub sky: SkyLight,
    /// The direction of the key light: east, north and up.
    pub to_key: Vec3,
    pub at_sea: Daylight,
    pub at_eye: Daylight,
    pub adaptation: Adaptation,
    pub strike: Option<LightningStrike>,
    pub flash_cd_m2: Vec3,
    /// Their intensities are scaled to the sky's exposure, and to the share of their light that keeps its direction.
    pub glows: heapless::Vec<TownGlow, MAX_GLOWS>,
    /// No haze or cloud in view is made brighter than this by them.
    pub max_glow_cd_m2: f32,
}

impl Air {
    pub fn new(weather: LocalWeather, observer: Observer, sun_and_moon: SunAndMoon, sky: SkyLight) -> Self {
        let haze = match enclosing_cloud(&weather, observer) {
            Some(cloud) => {
                let mut clouded = weather.clone();
                let _ = clouded.layers.push(cloud);
                Haze::new(&clouded, observer.sea_level_m)
            }
            None => Haze::new(&weather, observer.sea_level_m),
        };
        let [at_sea, at_eye] = [observer.sea_level_m, observer.alt_m.max(observer.sea_level_m)]
            .map(|alt_m| Daylight::new(&sky, &haze, alt_m - observer.sea_level_m, cloud_cover_above(&weather, alt_m)));
        // A flash is over before the eye can adapt.
        let bank_halvings_per_m = weather.banks.iter().map(|bank| bank.halvings_per_m).fold(0.0, f64::max);
        let fogginess = (bank_halvings_per_m / FOG_HALVINGS_PER_M).min(1.0) as f32;
        let adaptation = Adaptation::new(&at_eye).brightened(&at_eye, fogginess);
        let strike = LightningStrike::at(&weather, observer.plane_m, observer.time_s);
        let flash_value = strike.map_or(0.0, |strike| strike.glow_cd_m2() * adaptation.exposure);
        let max_flash_value = BRIGHTEST_FLASH * strike.map_or(0.0, |strike| strike.brightness.min(1.0));
        let flash_cd_m2 = LIGHTNING_COLOUR * (flash_value.min(max_flash_value) / adaptation.exposure);
        Self {
            to_key: if sky.moonlit { sun_and_moon.moon.direction } else { sun_and_moon.to_sun }.as_vec3(),
            at_sea: at_sea.with_flash(flash_cd_m2),
            at_eye: at_eye.with_flash(flash_cd_m2),
            weather,
            haze,
            observer,
            sun_and_moon,
            sky,
            adaptation,
            strike,
            flash_cd_m2,
            glows: heapless::Vec::new(),
            max_glow_cd_m2: 0.0,
        }
    }

    /// Adds the light of towns. It is exposed as lamplight is, and so leaves the eye's adaptation as it was.
    pub fn with_glows(mut self, glows: impl Iterator<Item = TownGlow>) -> Self {
        let height_m = self.observer.alt_m - self.observer.sea_level_m;
        let halvings_per_m = self.haze.halvings_per_m(height_m, 0.0) as f32;
        let transmittance = |distance_m: f32| (-halvings_per_m * distance_m).exp2();
        let directed_share = transmittance(GLOW_DIFFUSION_M);
        let mut even_cd_m2 = 0.0;
        for glow in glows.take(MAX_GLOWS) {
            let intensity_cd = glow.intensity_cd * self.adaptation.lamp_exposure / self.adaptation.exposure;
            let glow = TownGlow { intensity_cd, ..glow };
            let at_eye_lx = glow.illuminance_lx(height_m as f32) * transmittance(glow.distance_m()).sqrt();
            even_cd_m2 += (1.0 - directed_share) * at_eye_lx / (4.0 * PI);
            let over_town_cd_m2 = intensity_cd / (PI * glow.radius_m * glow.radius_m);
            self.max_glow_cd_m2 = self.max_glow_cd_m2.max(over_town_cd_m2 * transmittance(glow.distance_m()).sqrt());
            let _ = self.glows.push(TownGlow { intensity_cd: intensity_cd * directed_share, ..glow });
        }
        for daylight in [&mut self.at_sea, &mut self.at_eye] {
            *daylight = daylight.with_flash(GLOW_COLOUR * even_cd_m2);
        }
        self
    }

    /// How far off anything between two altitudes can be seen.
    pub fn visible_range_m(&self, [low_m, high_m]: [f64; 2]) -> f64 {
        let Observer { alt_m, sea_level_m, .. } = self.observer;
        let halvings_per_m = |to_m: f64| self.haze.halvings_per_m(alt_m - sea_level_m, to_m - sea_level_m);
        let min_halvings_per_m =
            [low_m, high_m, alt_m.clamp(low_m, high_m)].map(halvings_per_m).into_iter().fold(f64::MAX, f64::min);
        HIDDEN_HALVINGS / min_halvings_per_m.max(1e-9)
    }

    /// The clouds that this eye needs. `to_east_north` is the wave plane's rotation here.
    pub fn cloudscape_request(&self, to_east_north: DVec2, split_rad: f32) -> CloudscapeRequest {
        let mut fields = CloudField::all(&self.weather)
            .map(|field| field.seen_from(self.observer.alt_m))
            .map(|field| (field, self.visible_range_m([field.base_m - 50.0, field.base_m + field.thickness_m])));
        let to_plane_axes = (to_east_north * DVec2::new(1.0, -1.0)).normalize().as_vec2();
        CloudscapeRequest {
            fields: std::array::from_fn(|_| fields.next()),
            time_s: self.observer.time_s,
            plane_m: self.observer.plane_m,
            height_m: self.observer.alt_m,
            to_key: to_plane_axes.rotate(self.to_key.truncate()).extend(self.to_key.z),
            split_rad,
        }
    }
}

/// The separate cloud that the eye has flown into, as a layer of fog. A deck needs none, being a layer already.
fn enclosing_cloud(weather: &LocalWeather, observer: Observer) -> Option<LocalLayer> {
    let as_fog = |field: CloudField| {
        let (depth, [entry_m, exit_m]) = field.enclosing(observer.plane_m, observer.alt_m, observer.time_s)?;
        let layer = Layer {
            base_m: entry_m,
            thickness_m: exit_m - entry_m,
            visibility_m: field.visibility_m,
            ..Layer::typical(LayerKind::Fog, 0.0)
        };
        Some(LocalLayer { strength: depth, ..LocalLayer::stationary(layer) })
    };
    CloudField::all(weather).filter_map(as_fog).max_by(|a, b| a.strength.total_cmp(&b.strength))
}
