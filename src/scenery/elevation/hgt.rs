//! SRTM tiles: a square of big-endian heights that covers one degree, named after its south-west sample.

use super::{Samples, check_size};
use crate::scenery::raster::{Crs, RasterPlacement};
use glam::DVec2;

pub fn parse(name: &str, bytes: &[u8]) -> Result<Samples, String> {
    let degrees = |text: Option<&str>, [positive, negative]: [char; 2]| {
        let text = text?.to_ascii_uppercase();
        let number = f64::from(text.strip_prefix([positive, negative])?.parse::<u8>().ok()?);
        Some(if text.starts_with(negative) { -number } else { number })
    };
    let (south_deg, west_deg) = degrees(name.get(..3), ['N', 'S'])
        .zip(degrees(name.get(3..7), ['E', 'W']))
        .ok_or("must be named after its south-west corner, as N43E007.hgt is")?;
    let side = (bytes.len() / 2).isqrt();
    if 2 * side * side != bytes.len() {
        return Err(format!("has {} bytes, which is no square of 16-bit heights; it may be cut short", bytes.len()));
    }
    check_size([side; 2])?;
    let to_crs =
        RasterPlacement::north_up(DVec2::new(west_deg, south_deg + 1.0), DVec2::splat(1.0 / (side - 1) as f64));
    Ok(Samples {
        size: [side; 2],
        placement: RasterPlacement { to_crs: Some(to_crs), crs: Some(Crs::wgs84()) },
        nodata: Some(-32_768.0),
        values: bytes.as_chunks().0.iter().map(|&pair| i16::from_be_bytes(pair).into()).collect(),
        ..Samples::default()
    })
}
