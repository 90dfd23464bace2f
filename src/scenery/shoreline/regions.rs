//! Connected regions of a grid's samples.

use crate::scenery::elevation::Grid;

/// The indices of a region's samples. A grid has too few for them to need more bits.
pub type Region = Vec<u32>;

pub fn samples(region: &[u32]) -> impl Iterator<Item = usize> + Clone {
    region.iter().map(|&index| index as usize)
}

/// The samples round one, with those across its corners.
pub fn surrounding(grid: &Grid, index: usize) -> impl Iterator<Item = usize> + use<> {
    let width = grid.width;
    let [column, row] = [index % width, index / width];
    let columns = column.saturating_sub(1)..(column + 2).min(width);
    let rows = row.saturating_sub(1)..(row + 2).min(grid.height);
    rows.flat_map(move |row| columns.clone().map(move |column| row * width + column)).filter(move |&next| next != index)
}

pub fn is_on_edge(grid: &Grid, index: usize) -> bool {
    grid.neighbours(index).count() < 4
}

/// The samples that `belongs` takes and that can be reached from `start`. It marks them in `seen`, and passes over
/// those that are marked already.
pub fn connected(grid: &Grid, start: usize, seen: &mut [bool], belongs: impl Fn(usize) -> bool) -> Region {
    let mut region = Region::new();
    let mut visit = |index: usize, region: &mut Region| {
        if !seen[index] && belongs(index) {
            seen[index] = true;
            region.push(index as u32);
        }
    };
    visit(start, &mut region);
    let mut done = 0;
    while let Some(&index) = region.get(done) {
        grid.neighbours(index as usize).for_each(|next| visit(next, &mut region));
        done += 1;
    }
    region
}

/// Every region of the samples that `belongs` takes.
pub fn all(grid: &Grid, belongs: impl Fn(usize) -> bool + Copy) -> impl Iterator<Item = Region> {
    let mut seen = vec![false; grid.heights_m.len()];
    let starts = (0..grid.heights_m.len()).filter(move |&start| belongs(start));
    starts.map(move |start| connected(grid, start, &mut seen, belongs)).filter(|region| !region.is_empty())
}

/// The samples beside a region that `belongs` does not take, each as often as it touches it.
pub fn rim(
    grid: &Grid,
    region: &[u32],
    belongs: impl Fn(usize) -> bool + Clone,
) -> impl Iterator<Item = usize> + Clone {
    samples(region).flat_map(|index| grid.neighbours(index)).filter(move |&next| !belongs(next))
}

/// The value below which `share` of some values lie, voids apart.
pub fn quantile(values: impl Iterator<Item = f32>, share: f64) -> Option<f32> {
    let mut values: Vec<f32> = values.filter(|value| !value.is_nan()).collect();
    let rank = (share * values.len().checked_sub(1)? as f64) as usize;
    Some(*values.select_nth_unstable_by(rank, f32::total_cmp).1)
}
