//! GeoTIFF with a band of heights.

use super::{GridKeys, Samples, check_size};
use crate::scenery::raster::{RasterPlacement, Tiff};

pub fn parse(bytes: &[u8], keys: &GridKeys) -> Result<Samples, String> {
    let tiff = Tiff::parse(bytes)?;
    check_size(tiff.size())?;
    if tiff.is_picture() && keys.band.is_none() {
        return Err("is a picture, not a grid of heights".into());
    }
    let bands = tiff.bands();
    let band = keys.band.unwrap_or(1) - 1;
    if band >= bands {
        return Err(format!("has no band {}; it has {bands}", band + 1));
    }
    let is_guessed = bands > 1 && keys.band.is_none();
    let note = is_guessed.then(|| format!("has {bands} bands, of which the first is taken (`band` overrules this)"));
    Ok(Samples {
        size: tiff.size(),
        placement: RasterPlacement {
            to_crs: tiff.transform(),
            crs: if keys.crs.is_some() { None } else { tiff.crs()? },
        },
        vertical: tiff.vertical_scale(band),
        nodata: tiff.nodata,
        values: tiff.read_band(band)?,
        notes: note.into_iter().collect(),
    })
}
