//! Measures and reshapes single lines and rings.

use super::{Extent, Line};
use glam::DVec2;
use std::{collections::BTreeMap, f64::consts::TAU};

/// A ring's edges, with the one that closes it.
pub fn edges(ring: &[DVec2]) -> impl Iterator<Item = [DVec2; 2]> {
    (0..ring.len()).map(|index| [ring[index], ring[(index + 1) % ring.len()]])
}

/// It is negative for a ring that runs clockwise.
pub fn area_m2(ring: &[DVec2]) -> f64 {
    0.5 * edges(ring).map(|[from, to]| (from - ring[0]).perp_dot(to - ring[0])).sum::<f64>()
}

pub fn length_m(line: &[DVec2]) -> f64 {
    line.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}

pub fn middle_m(line: &[DVec2]) -> DVec2 {
    Extent::of(line).middle()
}

pub fn circle(centre_m: DVec2, radius_m: f64, sides: u32) -> Line {
    (0..sides).map(|side| centre_m + radius_m * DVec2::from_angle(TAU * f64::from(side) / f64::from(sides))).collect()
}

/// Adds points so that none is more than `step` from the next. An edge gets the same ones whichever way it runs.
pub fn densified(line: &[DVec2], step: f64, is_ring: bool) -> Line {
    const MAX_PARTS: f64 = 4096.0;
    let mut points = Vec::new();
    for [from, to] in edges(line).take(if is_ring { line.len() } else { line.len().saturating_sub(1) }) {
        let parts = (from.distance(to) / step).ceil().clamp(1.0, MAX_PARTS);
        let between = |part: u32| (from * (parts - f64::from(part)) + to * f64::from(part)) / parts;
        points.push(from);
        points.extend((1..parts as u32).map(between));
    }
    points.extend(line.last().filter(|_| !is_ring));
    points
}

/// Leaves out the corners of a ring that stand less than `tolerance_m` off it, as Douglas and Peucker do.
pub fn simplified(ring: &[DVec2], tolerance_m: f64) -> Line {
    let mut is_kept = vec![false; ring.len()];
    let mut pending = vec![[0, ring.len()]];
    while let Some([first, last]) = pending.pop().filter(|_| !ring.is_empty()) {
        is_kept[first] = true;
        let offset_m = |index: usize| distance_m(ring[index], [ring[first], ring[last % ring.len()]]);
        let furthest = (first + 1..last).max_by(|&a, &b| offset_m(a).total_cmp(&offset_m(b)));
        if let Some(furthest) = furthest.filter(|&index| offset_m(index) > tolerance_m) {
            pending.extend([[first, furthest], [furthest, last]]);
        }
    }
    ring.iter().zip(is_kept).filter(|(_, is_kept)| *is_kept).map(|(&point, _)| point).collect()
}

pub(super) fn nearest_on([from, to]: [DVec2; 2], point: DVec2) -> DVec2 {
    let edge = to - from;
    from + edge * ((point - from).dot(edge) / edge.length_squared().max(1e-18)).clamp(0.0, 1.0)
}

fn distance_m(point: DVec2, segment: [DVec2; 2]) -> f64 {
    nearest_on(segment, point).distance(point)
}

/// The outline of a strip along a line: up its right side, and back down its left.
pub fn ribbon(line: &[DVec2], width_m: f64) -> Line {
    let aside = |index: usize| {
        let along = |from: usize| (line[(from + 1).min(line.len() - 1)] - line[from]).normalize_or_zero();
        let sum = along(index.saturating_sub(1)) + along(index);
        let direction = sum.normalize_or(DVec2::X);
        // A mitre is cut short at a sharp bend.
        0.5 * width_m * direction.perp() / direction.dot(along(index.saturating_sub(1))).max(0.6)
    };
    let right = (0..line.len()).map(|index| line[index] - aside(index));
    right.chain((0..line.len()).rev().map(|index| line[index] + aside(index))).collect()
}

/// Anticlockwise triangles, as indices into the polygon's points taken ring by ring.
pub fn triangulate(polygon: &[Line]) -> Vec<u32> {
    let points: Vec<DVec2> = polygon.concat();
    let ends = polygon.iter().scan(0, |end, ring| {
        *end += ring.len() as u32;
        Some(*end)
    });
    let holes: Vec<u32> = ends.take(polygon.len().saturating_sub(1)).collect();
    let mut indices = Vec::new();
    earcut::Earcut::new().earcut(points.iter().map(DVec2::to_array), &holes, &mut indices);
    for triangle in indices.as_chunks_mut::<3>().0 {
        if area_m2(&triangle.map(|index| points[index as usize])) < 0.0 {
            triangle.swap(1, 2);
        }
    }
    indices
}

/// Joins pieces end to end where they share a point. A chain that comes back to its start repeats that as its last.
pub fn join_chains<Point: Copy + Ord>(mut pieces: Vec<Vec<Point>>, may_reverse: bool) -> Vec<Vec<Point>> {
    pieces.retain(|piece| piece.len() > 1);
    let mut at_ends = BTreeMap::<Point, Vec<usize>>::new();
    for (index, piece) in pieces.iter().enumerate().rev() {
        [piece[0], piece[piece.len() - 1]].into_iter().for_each(|end| at_ends.entry(end).or_default().push(index));
    }
    let mut chains = Vec::new();
    for first in 0..pieces.len() {
        let mut chain = std::mem::take(&mut pieces[first]);
        // It is grown at its end, and then turned round to be grown at its start.
        for is_turned in [false, true] {
            while let [start, .., end] = chain[..]
                && start != end
            {
                let fits = |&&index: &&usize| match pieces[index][..] {
                    [first, .., last] => may_reverse || end == if is_turned { last } else { first },
                    _ => false,
                };
                let Some(&next) = at_ends.get(&end).and_then(|indices| indices.iter().rfind(fits)) else { break };
                let mut piece = std::mem::take(&mut pieces[next]);
                if piece[0] != end {
                    piece.reverse();
                }
                chain.extend(&piece[1..]);
            }
            chain.reverse();
        }
        chains.extend(Some(chain).filter(|chain| !chain.is_empty()));
    }
    chains
}

/// A rectangle round a ring, turned to lie along one of the ring's longest edges.
#[derive(Clone, Copy)]
pub struct OrientedBox {
    pub centre_m: DVec2,
    /// The direction of its longer sides.
    pub along: DVec2,
    /// Its length and its width.
    pub size_m: DVec2,
}

impl OrientedBox {
    pub fn around(ring: &[DVec2]) -> Self {
        const EDGES_TRIED: usize = 6;
        let turned = |along: DVec2| {
            let extent = Extent::around(ring.iter().map(|&point| DVec2::new(along.x, -along.y).rotate(point)));
            let size_m = extent.size();
            let centre_m = along.rotate(extent.middle());
            match size_m.x < size_m.y {
                true => Self { centre_m, along: along.perp(), size_m: DVec2::new(size_m.y, size_m.x) },
                false => Self { centre_m, along, size_m },
            }
        };
        let mut steps: Vec<DVec2> = edges(ring).map(|[from, to]| to - from).collect();
        steps.sort_by(|a, b| b.length_squared().total_cmp(&a.length_squared()));
        let boxes = steps.into_iter().take(EDGES_TRIED).map(|step| turned(step.normalize_or(DVec2::X)));
        boxes.min_by(|a, b| a.area_m2().total_cmp(&b.area_m2())).unwrap_or_else(|| turned(DVec2::X))
    }

    pub fn area_m2(&self) -> f64 {
        self.size_m.element_product()
    }

    pub fn ring(&self) -> Line {
        let corners = Extent { min: -0.5 * self.size_m, max: 0.5 * self.size_m }.corners();
        corners.map(|corner| self.centre_m + self.along.rotate(corner)).to_vec()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_are_joined_in_any_order_and_reversed_only_if_allowed() {
        let pieces = vec![vec![3, 4], vec![1, 2, 3], vec![5, 4], vec![0, 1]];
        assert_eq!(join_chains(pieces.clone(), false), [vec![0, 1, 2, 3, 4], vec![5, 4]]);
        assert_eq!(join_chains(pieces, true), [vec![0, 1, 2, 3, 4, 5]]);
        assert_eq!(join_chains(vec![vec![1, 2], vec![3, 1], vec![2, 3]], false), [vec![1, 2, 3, 1]]);
    }

    #[test]
    fn a_courtyard_is_left_open() {
        let square = |half_m: f64| Extent { min: DVec2::splat(-half_m), max: DVec2::splat(half_m) }.corners().to_vec();
        let polygon = vec![square(10.0), square(5.0).into_iter().rev().collect()];
        let points = polygon.concat();
        let indices = triangulate(&polygon);
        let areas_m2 = indices.as_chunks::<3>().0.iter().map(|corners| area_m2(&corners.map(|at| points[at as usize])));
        assert_eq!(areas_m2.sum::<f64>(), 300.0);
    }
}
