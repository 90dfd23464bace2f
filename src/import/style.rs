//! How a place's buildings, bare ground and buoys are likely to look, by where on Earth it lies.

use crate::{random::Rng, scenery::seamarks::IalaRegion};

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Pale stone and flat roofs, on dry ground.
    Dry,
    /// Pastel plaster and tiles.
    Southern,
    /// Brick, concrete and slate.
    Northern,
}

impl Style {
    pub fn at(lat_deg: f64, lon_deg: f64) -> Self {
        let is_near_mediterranean = (-10.0..=45.0).contains(&lon_deg) && lat_deg > 0.0;
        match lat_deg.abs() {
            15.0..38.0 if (-18.0..=75.0).contains(&lon_deg) && lat_deg > 0.0 => Self::Dry,
            ..46.0 if is_near_mediterranean => Self::Southern,
            ..33.0 => Self::Southern,
            _ => Self::Northern,
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Dry => "pale stone and flat roofs on dry ground",
            Self::Southern => "pastel plaster and tiled roofs",
            Self::Northern => "brick, concrete and slate",
        }
    }

    /// The colours of a building's walls, of a pitched roof and of a flat one, as 0xRRGGBB.
    pub fn colours(self, rng: &mut Rng) -> [u32; 3] {
        let palettes: [&[u32]; 3] = match self {
            Self::Dry => {
                [&[0xdcc898, 0xd6be8c, 0xe2d2aa, 0xccb484, 0xe4dac0], &[0xa8583c], &[0xb8ac90, 0xc4bca8, 0xa89c84]]
            }
            Self::Southern => [
                &[0xe8dcc0, 0xe4c8a0, 0xe0b898, 0xece8dc, 0xdcc078, 0xd8ac94, 0xd8d4cc],
                &[0xa45c3c, 0x98543c, 0xb06c48],
                &[0x9c9890, 0xb0a898, 0x88847c],
            ],
            Self::Northern => [
                &[0x9c5c48, 0x8c5444, 0xb4aca0, 0xd8d4c8, 0xa8aaa8, 0xc0ac8c, 0x94989c],
                &[0x4a4c50, 0x5e5650, 0x6c4438],
                &[0x5a5a5c, 0x747474, 0x8c8a86],
            ],
        };
        palettes.map(|palette| rng.pick(palette))
    }

    /// The share of small, plain buildings that have a pitched roof.
    pub fn pitched_share(self) -> f32 {
        match self {
            Self::Dry => 0.0,
            Self::Southern => 0.8,
            Self::Northern => 0.7,
        }
    }
}

/// Region B is the Americas, Japan, Korea and the Philippines.
pub fn likely_buoyage(lat_deg: f64, lon_deg: f64) -> IalaRegion {
    let is_americas = (-170.0..-30.0).contains(&lon_deg) && !(lat_deg > 59.0 && lon_deg > -55.0);
    let is_far_east = ((125.0..146.0).contains(&lon_deg) && (24.0..42.0).contains(&lat_deg))
        || ((117.0..127.0).contains(&lon_deg) && (5.0..21.0).contains(&lat_deg));
    if is_americas || is_far_east { IalaRegion::B } else { IalaRegion::A }
}
