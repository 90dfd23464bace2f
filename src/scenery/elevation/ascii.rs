//! ESRI ASCII grids: a few named numbers, then the heights.

use super::{Samples, check_size};
use crate::scenery::raster::RasterPlacement;
use glam::DVec2;
use std::collections::HashMap;

fn number(word: &str) -> Result<f64, String> {
    let shown: String = word.chars().take(20).collect();
    let hint = if word.contains(',') { "; write numbers with a decimal point, and spaces between them" } else { "" };
    word.parse().map_err(|_| format!("has {shown:?} where a number belongs{hint}"))
}

pub fn parse(text: &str) -> Result<Samples, String> {
    let mut words = text.split_whitespace().peekable();
    let mut header = HashMap::new();
    while let Some(key) = words.next_if(|word| word.starts_with(char::is_alphabetic) && word.parse::<f64>().is_err()) {
        header.insert(key.to_lowercase(), number(words.next().unwrap_or_default())?);
    }
    let optional = |key: &str| header.get(key).copied();
    let required = |key: &str| optional(key).ok_or(format!("has no `{key}` in its header"));
    let width = required("ncols")? as usize;
    let height = required("nrows")? as usize;
    check_size([width, height])?;
    let step = match optional("dx").zip(optional("dy")) {
        Some(steps) => DVec2::from(steps),
        None => DVec2::splat(required("cellsize")?),
    };
    let west = optional("xllcenter").map_or_else(|| required("xllcorner").map(|edge| edge + 0.5 * step.x), Ok)?;
    let south = optional("yllcenter").map_or_else(|| required("yllcorner").map(|edge| edge + 0.5 * step.y), Ok)?;
    let values = words
        .take(width * height + 1)
        .map(|word| number(word).map(|value| value as f32))
        .collect::<Result<Vec<_>, _>>()?;
    if values.len() != width * height {
        let found = if values.len() > width * height { "more".into() } else { values.len().to_string() };
        return Err(format!("should hold {} heights, and holds {found}", width * height));
    }
    if step.min_element() <= 0.0 {
        return Err("must have a positive step between its samples".into());
    }
    let first = DVec2::new(west, south + step.y * (height - 1) as f64);
    Ok(Samples {
        size: [width, height],
        placement: RasterPlacement { to_crs: Some(RasterPlacement::north_up(first, step)), crs: None },
        nodata: optional("nodata_value"),
        values,
        ..Samples::default()
    })
}
