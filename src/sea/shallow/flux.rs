//! The flux through a face, by flux-vector splitting with hydrostatic reconstruction.

use super::Lanes;
use crate::sea::GRAVITY_MPS2;

/// The water on one side of a face.
#[derive(Clone, Copy)]
pub struct Side<L> {
    pub bed_m: L,
    pub depth_m: L,
    /// Through the face, and along it.
    pub through_mps: L,
    pub along_mps: L,
}

/// Of mass, of momentum through the face, and of momentum along it.
pub type Flux<L> = [L; 3];

/// The sum of speed times part over the speeds that `pick` keeps: u with half the water, u - c and u + c with a quarter each.
#[inline(always)]
fn split<L: Lanes>(depth_m: L, side: &Side<L>, pick: impl Fn(L) -> L) -> Flux<L> {
    let (flow_mps, wave_mps) = (side.through_mps, (L::all(GRAVITY_MPS2) * depth_m).root());
    let (middle, slow, fast) = (pick(flow_mps + flow_mps), pick(flow_mps - wave_mps), pick(flow_mps + wave_mps));
    let quarter_m = L::all(0.25) * depth_m;
    let mass = quarter_m * (middle + slow + fast);
    [mass, quarter_m * (middle * flow_mps + slow * slow + fast * fast), mass * side.along_mps]
}

#[inline(always)]
pub fn pressure<L: Lanes>(depth_m: L) -> L {
    L::all(0.5 * GRAVITY_MPS2) * depth_m * depth_m
}

/// As the cell on each side feels it, less the pressure of its own water, so that still water stays still over any bed.
#[inline(always)]
pub fn through_face<L: Lanes>(before: &Side<L>, after: &Side<L>) -> [Flux<L>; 2] {
    let (zero, sill_m) = (L::all(0.0), before.bed_m.most(after.bed_m));
    let (before_m, after_m) =
        ((before.depth_m + (before.bed_m - sill_m)).most(zero), (after.depth_m + (after.bed_m - sill_m)).most(zero));
    let (forward, backward) =
        (split(before_m, before, |speed| speed.most(zero)), split(after_m, after, |speed| speed.least(zero)));
    let (mass, through, along) = (forward[0] + backward[0], forward[1] + backward[1], forward[2] + backward[2]);
    [[mass, through - pressure(before_m), along], [mass, through - pressure(after_m), along]]
}
