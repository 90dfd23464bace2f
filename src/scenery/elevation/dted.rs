//! DTED (MIL-PRF-89020): three headers, then a record for each meridian, from south to north.

use super::{Samples, check_size};
use crate::scenery::raster::{Crs, RasterPlacement};
use glam::DVec2;

const LABEL_BYTES: usize = 80;
const HEADER_BYTES: usize = LABEL_BYTES + 648 + 2700;
const DATUM_START: usize = LABEL_BYTES + 144;
const WGS72_CODE: u32 = 4322;
const RECORD_START: u8 = 0xaa;
const TENTHS_PER_DEG: f64 = 36_000.0;

pub fn parse(mut bytes: &[u8]) -> Result<Samples, String> {
    // Files that came from tape begin with its labels.
    while let Some(rest) = bytes.get(LABEL_BYTES..).filter(|_| bytes.starts_with(b"VOL") || bytes.starts_with(b"HDR")) {
        bytes = rest;
    }
    let (header, records) =
        bytes.split_at_checked(HEADER_BYTES).filter(|_| bytes.starts_with(b"UHL")).ok_or("has no DTED header")?;
    let field = |start: usize, length: usize| {
        let number =
            str::from_utf8(&header[start..start + length]).ok().and_then(|text| text.trim().parse::<u16>().ok());
        number.ok_or(format!("has no number at byte {start} of its header"))
    };
    let angle_deg = |start: usize| -> Result<f64, String> {
        let size_deg = f64::from(field(start, 3)?)
            + f64::from(field(start + 3, 2)?) / 60.0
            + f64::from(field(start + 5, 2)?) / 3600.0;
        Ok(if matches!(header[start + 7], b'W' | b'S') { -size_deg } else { size_deg })
    };
    let step_deg = DVec2::new(field(20, 4)?.into(), field(24, 4)?.into()) / TENTHS_PER_DEG;
    let width = usize::from(field(47, 4)?);
    let height = usize::from(field(51, 4)?);
    check_size([width, height])?;
    let record_bytes = 12 + 2 * height;
    if records.len() < width * record_bytes {
        return Err(format!("is cut short: it has {} of its {width} columns", records.len() / record_bytes));
    }
    let mut heights_m = vec![0.0; width * height];
    for (column, record) in records.chunks_exact(record_bytes).take(width).enumerate() {
        if record[0] != RECORD_START {
            return Err(format!("is damaged in column {column}"));
        }
        for (from_south, &pair) in record[8..].as_chunks().0[..height].iter().enumerate() {
            let word = u16::from_be_bytes(pair);
            // The standard says sign and magnitude, but some writers use two's complement. No real depth is ambiguous.
            let height_m = match word {
                0..0x8000 => f32::from(word),
                0xc000..=0xfffe => f32::from(word as i16),
                _ => -f32::from(word & 0x7fff),
            };
            heights_m[(height - 1 - from_south) * width + column] = height_m;
        }
    }
    let north_west_deg = DVec2::new(angle_deg(4)?, angle_deg(12)? + step_deg.y * (height - 1) as f64);
    let crs = if header[DATUM_START..].starts_with(b"WGS72") { Crs::from_epsg(WGS72_CODE)? } else { Crs::wgs84() };
    Ok(Samples {
        size: [width, height],
        placement: RasterPlacement {
            to_crs: Some(RasterPlacement::north_up(north_west_deg, step_deg)),
            crs: Some(crs),
        },
        nodata: Some(-32_767.0),
        values: heights_m,
        ..Samples::default()
    })
}
