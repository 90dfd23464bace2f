//! Sun, moon, stars, sky, haze, clouds and the eye that looks at them. `docs/sky.md` and `docs/weather.md` have the
//! equations.
//!
//! Light is photometric, in lux and candela per square metre, and in linear sRGB. The key light is the sun, or at night
//! the moon. A light's `sine` is that of its elevation. Optical depth is counted in halvings of the transmittance.

mod atmosphere;
pub mod cloud;
mod daylight;
mod eye;
mod glow;
mod haze;
mod lightning;
mod moon;
mod sky;
mod stars;
mod sun;
mod surroundings;
#[cfg(test)]
mod tests;
mod weather;

pub use daylight::{Daylight, OVERCAST_TINT, Transmission, cloud_cover_above};
pub use eye::{Adaptation, NIGHT_THRESHOLD_LX};
pub use glow::{MAX_GLOWS, TownGlow};
pub use haze::{HAZE_KNOTS, Haze, knot_height_m};
pub use lightning::LightningStrike;
pub use moon::Moon;
pub use sky::{SKY_COLUMNS, SKY_ROWS, Sky, SkyLight, SkyState};
pub use stars::{Star, load_stars, stars_to_local};
pub use sun::SunAndMoon;
pub use surroundings::{Air, Observer};
pub use weather::{CloudPattern, LocalLayer, LocalWeather, MAX_BANKS, MAX_LOCAL_LAYERS, WeatherBank, smoothstep};

use glam::Vec3;

pub fn luminance(colour: Vec3) -> f32 {
    colour.dot(Vec3::new(0.2126, 0.7152, 0.0722))
}
