//! Lines of an easting, a northing and a height, which must lie on a regular grid. They may come in any order, and the
//! points that are left out are voids.

use super::{MAX_SAMPLES, Samples, check_size};
use crate::scenery::raster::{RasterPlacement, unit_m};
use glam::{DVec2, DVec3, Vec3Swizzles};

/// Coordinates are rounded in the text, so a point may miss its place by this share of a step.
const MAX_MISS_STEPS: f64 = 0.2;
const MAX_HEADING_LINES: usize = 1000;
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

/// A spreadsheet's error, such as `#N/A`, begins as a comment does, but stands for a point.
fn is_comment(line: &str) -> bool {
    line.starts_with(['#', '/']) && !words(line).next().is_some_and(|word| word == "#N/A" || word.ends_with(['!', '?']))
}

/// The runs of letters in each of a heading's names, in lower case.
fn names(heading: &str) -> Vec<Vec<String>> {
    let heading = heading.trim_start_matches(['#', '/']).to_lowercase().replace(" (", "(").replace(" [", "[");
    let separator = [';', '\t', ','].into_iter().find(|&letter| heading.contains(letter)).unwrap_or(' ');
    let runs = |name: &str| {
        name.split(|letter: char| !letter.is_alphabetic()).filter(|run| !run.is_empty()).map(String::from).collect()
    };
    heading.split(separator).filter(|name| !name.trim().is_empty()).map(runs).collect()
}

struct Columns {
    count: usize,
    /// Those of the easting, the northing and the height.
    places: [usize; 3],
    is_depth: bool,
    unit_m: Option<f64>,
}

impl Columns {
    fn in_order(count: usize) -> Self {
        Self { count, places: [0, 1, 2], is_depth: false, unit_m: None }
    }

    /// Is `None` unless the heading names an easting and a northing.
    fn named_by(heading: &str) -> Option<Self> {
        let names = names(heading);
        let find = |letter: &str, starts: &[&str]| {
            let is_it = |run: &String| run == letter || starts.iter().any(|start| run.starts_with(start));
            names.iter().position(|runs| runs.iter().any(is_it))
        };
        let east = find("x", &["lon", "lng", "east"])?;
        let north = find("y", &["lat", "north"]).filter(|&north| north != east)?;
        let is_free = |place: &usize| ![east, north].contains(place);
        let height = find("z", &["height", "elev", "alt", "depth"]).filter(is_free);
        let height = height.or_else(|| (0..names.len()).find(is_free))?;
        Some(Self {
            count: names.len(),
            places: [east, north, height],
            is_depth: names[height].iter().any(|run| run.starts_with("depth")),
            unit_m: names[height].iter().find_map(|run| unit_m(run)?.ok()),
        })
    }

    fn point(&self, line: &str) -> Option<DVec3> {
        let mut point = DVec3::ZERO;
        let mut count = 0;
        for word in words(line) {
            if let Some(axis) = self.places.iter().position(|&place| place == count) {
                point[axis] = number(word)?;
            }
            count += 1;
        }
        // An empty cell would move the later ones into other columns.
        (count == self.count && point.xy().is_finite()).then_some(point)
    }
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
    let mut lines = (1..).zip(text.lines()).filter(|(_, line)| words(line).next().is_some()).peekable();
    let mut headings = Vec::new();
    while let Some((_, line)) =
        lines.next_if(|(_, line)| is_comment(line) || words(line).filter_map(number).count() < 2)
    {
        headings.push(line);
        if headings.len() > MAX_HEADING_LINES {
            return Err(format!("has no point in its first {MAX_HEADING_LINES} lines"));
        }
    }
    let count = words(lines.peek().ok_or("holds no points")?.1).count();
    let fits = |line: &str, columns: &Columns| columns.count == count || !is_comment(line);
    let named = headings.iter().rev().find_map(|line| Columns::named_by(line).filter(|columns| fits(line, columns)));
    let columns = named.unwrap_or(Columns::in_order(count.max(3)));
    let lines = lines.filter(|(_, line)| !is_comment(line));
    let point = |(line_number, line): (usize, &str)| {
        let count = columns.count;
        columns.point(line).ok_or_else(|| format!("does not have a point in {count} columns on line {line_number}"))
    };
    if lines.clone().nth(MAX_SAMPLES).is_some() {
        return Err(format!("has more than the limit of {MAX_SAMPLES} points"));
    }
    // The text is read three times, so that its points need not be kept.
    let coordinates = |axis: usize| lines.clone().map(|line| Ok(point(line)?[axis])).collect::<Result<_, String>>();
    let (west, step_east, width) = axis(coordinates(0)?);
    let (south, step_north, height) = axis(coordinates(1)?);
    if width.saturating_mul(height) > MAX_SAMPLES {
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
    samples.vertical.is_depth = Some(columns.is_depth && count(|&value| value > 0.0) > count(|&value| value < 0.0));
    samples.vertical.unit_m = columns.unit_m.map(Ok);
    Ok(samples)
}
