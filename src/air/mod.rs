//! Sun, moon, sky, haze and the eye that looks at them. Light is photometric: lux, and candela per square metre,
//! in linear sRGB. `docs/sky.md` has the equations.

mod atmosphere;
mod eye;
mod haze;
mod moon;
mod sky;
mod sun;
#[cfg(test)]
mod tests;

pub use eye::{Adaptation, NIGHT_THRESHOLD_LX};
pub use haze::{Daylight, Haze};
pub use moon::Moon;
pub use sky::{SKY_COLUMNS, SKY_ROWS, Sky, SkyLight, SkyState};
pub use sun::sun_direction;

use glam::Vec3;

pub fn luminance(colour: Vec3) -> f32 {
    colour.dot(Vec3::new(0.2126, 0.7152, 0.0722))
}
