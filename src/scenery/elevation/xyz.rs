//! Lines of an easting, a northing and a height, which must lie on a regular grid. They may come in any order, and the
//! points that are left out are voids.

use super::{MAX_SAMPLES, Samples, check_size};
use crate::scenery::raster::RasterPlacement;
use glam::{DVec2, DVec3, Vec3Swizzles};

/// Coordinates are rounded in the text, so a point may miss its place by this share of a step.
const MAX_MISS_STEPS: f64 = 0.2;
const SCATTERED_ERROR: &str = "holds points that are not on a regular grid; make one of them with `gdal_grid`";

fn words(line: &str) -> impl Iterator<Item = &str> {
    // Where semicolons or spaces part the numbers, a comma inside one is its decimal mark.
    let has_other_separators = line.contains(';') || line.split_whitespace().count() >= 3;
    let is_separator =
        move |letter: char| letter.is_whitespace() || letter == ';' || (letter == ',' && !has_other_separators);
    line.split(is_separator).map(|word| word.trim_matches([',', '"'])).filter(|word| !word.is_empty())
}

fn number(word: &str) -> Option<f64> {
    word.parse().ok().or_else(|| word.replace(',', ".").parse().ok())
}

/// What the heading says: whether the northing comes first, and whether the third column holds depths.
fn read_heading(line: &str) -> (bool, bool) {
    let names: Vec<String> = words(line).take(3).map(str::to_lowercase).collect();
    let begins = |column: usize, starts: &[&str]| {
        names.get(column).is_some_and(|name| starts.iter().any(|start| name.starts_with(start)))
    };
    (begins(0, &["y", "lat", "north"]), begins(2, &["depth"]))
}

/// The least of some coordinates, the step between them, and the number of places from the least to the greatest.
fn axis(mut coordinates: Vec<f64>) -> (f64, f64, usize) {
    coordinates.sort_unstable_by(f64::total_cmp);
    coordinates.dedup();
    let least = coordinates.first().copied().unwrap_or_default();
    let span = coordinates.last().copied().unwrap_or_default() - least;
    // Rounding makes the smallest gap too small, so it only counts the steps in each gap.
    let gaps = || coordinates.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 1e-9 * span);
    let smallest = gaps().fold(f64::MAX, f64::min);
    let steps: f64 = gaps().map(|gap| (gap / smallest).round()).sum();
    (least, span / steps, (steps as usize).saturating_add(1))
}

pub fn parse(text: &str) -> Result<Samples, String> {
    let lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty() && !line.starts_with(['#', '/']));
    let mut lines = lines.peekable();
    let heading = lines.next_if(|(_, line)| words(line).next().and_then(number).is_none());
    let (is_northing_first, is_depth) = read_heading(heading.map_or("", |(_, line)| line));
    let point = |(line_number, line): (usize, &str)| {
        let mut numbers = words(line).map(number);
        let point = (|| Some(DVec3::new(numbers.next()??, numbers.next()??, numbers.next()??)))();
        let point = point.filter(|point| point.xy().is_finite());
        let point = point.ok_or(format!("does not have three numbers on line {line_number}"))?;
        Ok::<_, String>(if is_northing_first { point.yxz() } else { point })
    };
    if lines.clone().nth(MAX_SAMPLES).is_some() {
        return Err(format!("has more than the limit of {MAX_SAMPLES} points"));
    }
    // The text is read three times, so that its points need not be kept.
    let coordinates = |axis: usize| lines.clone().map(|line| Ok(point(line)?[axis])).collect::<Result<_, String>>();
    let (west, step_east, width) = axis(coordinates(0)?);
    let (south, step_north, height) = axis(coordinates(1)?);
    if width.saturating_mul(height) > MAX_SAMPLES.max(lines.clone().count()) {
        return Err(format!("{SCATTERED_ERROR}, or a grid of more than the limit of {MAX_SAMPLES} samples"));
    }
    check_size([width, height])?;
    let first = DVec2::new(west, south + step_north * (height - 1) as f64);
    let to_crs = RasterPlacement::north_up(first, DVec2::new(step_east, step_north));
    let mut values = vec![f32::NAN; width * height];
    for line in lines {
        let point = point(line)?;
        let pixel = (point.xy() - first) / DVec2::new(step_east, -step_north);
        let slot = values.get_mut(pixel.y.round() as usize * width + pixel.x.round() as usize);
        *slot.filter(|_| pixel.abs_diff_eq(pixel.round(), MAX_MISS_STEPS)).ok_or(SCATTERED_ERROR)? = point.z as f32;
    }
    let mut samples = Samples { size: [width, height], values, ..Samples::default() };
    samples.placement.to_crs = Some(to_crs);
    // Some surveys head a column "depth" and still count it upwards.
    let count = |is_counted: fn(&f32) -> bool| samples.values.iter().copied().filter(is_counted).count();
    samples.vertical.is_depth = Some(is_depth && count(|&value| value > 0.0) > count(|&value| value < 0.0));
    Ok(samples)
}
