//! Makes land of OpenStreetMap's coastline, which has the land on its left and is cut open at an extract's edge.

use crate::import::geometry::{Extent, Line, Polygon, Region, area_m2};
use glam::DVec2;

/// A loose end is joined to a loose start that is this near, since a way between them is then only missing.
const MAX_GAP_M: f64 = 300.0;

/// How far round the edge a point on it lies, anticlockwise from the south-west corner, with 1 for each side.
fn way_round(bounds: &Extent, point: DVec2) -> f64 {
    let DVec2 { x, y } = (point - bounds.min) / bounds.size();
    let sides = [(y, x), (1.0 - x, 1.0 + y), (1.0 - y, 3.0 - x), (x, 4.0 - y)];
    sides.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |(_, way)| way)
}

fn nearest_on_edge(bounds: &Extent, point: DVec2) -> DVec2 {
    let Extent { min, max } = *bounds;
    let feet = [point.with_x(min.x), point.with_x(max.x), point.with_y(min.y), point.with_y(max.y)];
    feet.into_iter().min_by(|a, b| a.distance(point).total_cmp(&b.distance(point))).unwrap_or(point)
}

/// The runs of a line that lie inside. One that ends inside is carried on to the nearest edge.
fn runs_inside(line: &[DVec2], bounds: &Extent) -> Vec<Line> {
    let mut runs = vec![Line::new()];
    for pair in line.windows(2) {
        let (Some([enters, leaves]), Some(run)) = (bounds.clip(pair[0], pair[1]), runs.last_mut()) else { continue };
        if run.is_empty() {
            run.push(pair[0].lerp(pair[1], enters));
        }
        run.push(pair[0].lerp(pair[1], leaves));
        if leaves < 1.0 {
            runs.push(Line::new());
        }
    }
    let carried_on = |run: Line| {
        let [start, end] = [*run.first()?, *run.last()?].map(|end| [nearest_on_edge(bounds, end)]);
        Some([&start[..], &run, &end].concat())
    };
    runs.into_iter().filter_map(carried_on).collect()
}

fn close_gaps(mut open: Vec<Line>, bounds: &Extent) -> Vec<Line> {
    let mut joined = Vec::new();
    while let Some(mut line) = open.pop() {
        let end = line[line.len() - 1];
        let is_next = |other: &Line| bounds.contains(end) && other[0].distance(end) < MAX_GAP_M;
        if let Some(next) = open.iter().position(is_next) {
            line.extend(open.swap_remove(next));
            open.push(line);
        } else if let Some(next) = joined.iter().position(is_next) {
            line.extend(joined.swap_remove(next));
            open.push(line);
        } else {
            joined.push(line);
        }
    }
    joined
}

/// Follows each run, and then the edge anticlockwise to the next, until it is back where it began.
fn close_along_edge(mut runs: Vec<Line>, bounds: &Extent) -> Vec<Line> {
    let mut rings = Vec::new();
    while let Some(mut ring) = runs.pop() {
        loop {
            let left_at = way_round(bounds, ring[ring.len() - 1]);
            let ahead = |run: &Line| (way_round(bounds, run[0]) - left_at).rem_euclid(4.0);
            let next = (0..runs.len()).min_by(|&a, &b| ahead(&runs[a]).total_cmp(&ahead(&runs[b])));
            let next = next.filter(|&next| ahead(&runs[next]) < ahead(&ring));
            let until = left_at + ahead(next.map_or(&ring, |next| &runs[next]));
            ring.extend((left_at as usize + 1..=until as usize).map(|corner| bounds.corners()[corner % 4]));
            let Some(next) = next else { break };
            ring.extend(runs.swap_remove(next));
        }
        rings.push(ring);
    }
    rings
}

/// `rings` are the chains that close, and `open` the others. `is_inland` says whether, with no coastline across the
/// bounds, all that is not enclosed is land. It gives `None` if no coastline lies inside the bounds.
pub fn land(rings: &[Line], open: Vec<Line>, bounds: &Extent, is_inland: impl Fn(&Region) -> bool) -> Option<Region> {
    let open = close_gaps(open, bounds);
    let is_nearly_closed = |line: &Line| line.len() > 8 && line[0].distance(line[line.len() - 1]) < 0.1 * MAX_GAP_M;
    let (nearly_closed, open): (Vec<Line>, Vec<Line>) = open.into_iter().partition(is_nearly_closed);
    let rings: Vec<&Line> =
        rings.iter().chain(&nearly_closed).filter(|ring| bounds.overlaps(&Extent::of(ring))).collect();
    let runs: Vec<Line> = open.iter().flat_map(|line| runs_inside(line, bounds)).collect();
    if runs.is_empty() && rings.is_empty() {
        return None;
    }
    let region = |rings: Vec<Line>| {
        let polygons: Vec<Polygon> = rings.into_iter().flat_map(|ring| Region::polygons_of(&[ring])).collect();
        Region::union_of(&polygons)
    };
    let [islands, seas] = [1.0, -1.0]
        .map(|sign| region(rings.iter().copied().filter(|ring| sign * area_m2(ring) > 0.0).cloned().collect()));
    let whole = region(vec![bounds.corners().into()]);
    let mainland = match runs.is_empty() {
        true if !seas.is_empty() || is_inland(&islands) => whole.clone(),
        _ => region(close_along_edge(runs, bounds)),
    };
    Some(mainland.without(&seas).with(&islands).within(&whole))
}
