//! A grid as its file has it, and how that becomes heights in metres at known places.

use super::{ElevationFormat, Grid, GridKeys, MAX_SAMPLES};
use crate::scenery::raster::{Georeference, RasterFile, RasterPlacement, VerticalScale};

/// Nothing on Earth lies outside this, so such a sample is a void that the file did not declare.
const HEIGHT_RANGE_M: std::ops::RangeInclusive<f32> = -11_500.0..=9500.0;

#[derive(Default)]
pub struct Samples {
    pub size: [usize; 2],
    pub placement: RasterPlacement,
    pub vertical: VerticalScale,
    pub nodata: Option<f64>,
    /// They run row by row.
    pub values: Vec<f32>,
    pub notes: Vec<String>,
}

pub fn check_size([width, height]: [usize; 2]) -> Result<(), String> {
    match width.checked_mul(height) {
        _ if width.min(height) < 2 => Err(format!("is {width} by {height} samples; it needs at least 2 each way")),
        Some(..=MAX_SAMPLES) => Ok(()),
        _ => Err(format!("is {width} by {height} samples; the limit is {MAX_SAMPLES} in all")),
    }
}

impl Samples {
    pub fn into_grid(mut self, file: &RasterFile, format: ElevationFormat, keys: &GridKeys) -> Result<Grid, String> {
        let keyed = RasterPlacement { to_crs: None, crs: keys.crs.clone() };
        let placement = file.complete(keyed.or(std::mem::take(&mut self.placement)))?;
        let georeference = Georeference::new(&placement, self.size)?;
        if placement.crs.is_none() {
            self.notes.push("names no coordinate system, and is taken as WGS 84 (`crs` overrules this)".into());
        }
        if georeference.is_datum_shifted {
            self.notes.push(format!("is in {}, whose datum is shifted to WGS 84", georeference.crs_name));
        }

        let (beside, nodata) = file.sidecar_band(keys.band.unwrap_or(1) - 1)?;
        let keyed = VerticalScale { unit_m: keys.unit_m.map(Ok), is_depth: keys.is_depth, ..VerticalScale::default() };
        let vertical = keyed.or(beside).or(std::mem::take(&mut self.vertical));
        if vertical.unit_m.is_none() && placement.crs.is_some_and(|crs| crs.is_in_feet()) {
            self.notes.push("is laid out in feet, but its heights are taken as metres (`unit` overrules this)".into());
        }
        self.nodata = nodata.or(self.nodata);
        let is_depth = vertical.is_depth == Some(true);
        self.convert_to_metres(vertical)?;
        Ok(Grid {
            name: file.short_name(),
            format,
            width: self.size[0],
            height: self.size[1],
            georeference,
            nodata: self.nodata,
            is_depth,
            heights_m: self.values,
            notes: self.notes,
        })
    }

    fn convert_to_metres(&mut self, vertical: VerticalScale) -> Result<(), String> {
        let unit_m =
            vertical.unit_m.transpose().map_err(|name| format!("has the unknown unit {name:?}; set `unit`"))?;
        let unit_m = unit_m.unwrap_or(1.0);
        let scale = vertical.scale.unwrap_or(1.0);
        let offset = vertical.offset.unwrap_or(0.0);
        if scale != 1.0 || offset != 0.0 {
            self.notes.push(format!("has its numbers multiplied by {scale} and {offset} added, as it asks"));
        }
        if unit_m != 1.0 {
            self.notes.push(format!("is in units of {unit_m:.4} m"));
        }
        let is_depth = vertical.is_depth == Some(true);
        if is_depth {
            self.notes.push("holds depths, which count downwards".into());
        }
        let upward_m = if is_depth { -unit_m } else { unit_m };
        let nodata = self.nodata.map(|nodata| nodata as f32);
        let mut impossible = 0;
        for value in &mut self.values {
            let height_m = (f64::from(*value) * scale + offset) * upward_m;
            // A scale such as 0.01 has no exact binary form, which must not make the sea's zeros into land.
            let height_m = if height_m.abs() < 1e-9 { 0.0 } else { height_m as f32 };
            let is_void = value.is_nan() || Some(*value) == nodata;
            impossible += usize::from(!is_void && !HEIGHT_RANGE_M.contains(&height_m));
            *value = if is_void || !HEIGHT_RANGE_M.contains(&height_m) { f32::NAN } else { height_m };
        }
        if impossible > 0 {
            self.notes
                .push(format!("has {impossible} samples at heights that the Earth lacks, which are taken as voids"));
        }
        Ok(())
    }
}
