//! Second order: discontinuous Galerkin with a mean and a slope along each axis, two Runge-Kutta stages and a minmod limiter.

use super::{
    Fields, Floor, Lanes,
    flux::{pressure, through_face},
    load, on_axis, plus, store,
};

/// Where the two points of Gauss's rule lie, from a cell's middle to its face.
const GAUSS: f64 = 0.577_350_269_189_625_8;

/// Along x and y: the rise from a cell's middle to its face.
type Slopes<N> = [Fields<N>; 2];

pub struct Galerkin<L: Lanes> {
    slopes: Slopes<L::Number>,
    staged: Fields<L::Number>,
    staged_slopes: Slopes<L::Number>,
}

#[inline(always)]
fn minmod<L: Lanes>(a: L, b: L, c: L) -> L {
    a.least(b).least(c).most(L::all(0.0)) + a.most(b).most(c).least(L::all(0.0))
}

/// The means and both slopes of the cells at `at`, one Euler step later.
#[inline(always)]
fn advanced<L: Lanes>(
    floor: &Floor<L>,
    water: &Fields<L::Number>,
    slopes: &Slopes<L::Number>,
    at: usize,
    step_s: f64,
) -> [[L; 3]; 3] {
    let (mut mean, pace) = (load::<L>(water, at), step_s / floor.physics.cell_m);
    let mut along = |axis: usize| {
        let point = |at: usize, out: f64| floor.side(at, plus(load(water, at), out, load(&slopes[axis], at)), axis);
        let (back, front) = (point(at, -1.0), point(at, 1.0));
        let (mut entering, mut leaving) = (
            through_face(&point(at - floor.strides[axis], 1.0), &back)[1],
            through_face(&front, &point(at + floor.strides[axis], -1.0))[0],
        );
        (entering[1], leaving[1]) = (entering[1] + pressure(back.depth_m), leaving[1] + pressure(front.depth_m));
        let inside = |out: f64| {
            let side = point(at, out);
            let mass = side.depth_m * side.through_mps;
            [mass, mass * side.through_mps + pressure(side.depth_m), mass * side.along_mps]
        };
        mean = plus(mean, -pace, on_axis(plus(leaving, -1.0, entering), axis));
        let bend = plus(plus(leaving, 1.0, entering), -1.0, plus(inside(-GAUSS), 1.0, inside(GAUSS)));
        plus(load(&slopes[axis], at), -3.0 * pace, on_axis(bend, axis))
    };
    let (along_x, along_y) = (along(0), along(1));
    [mean, along_x, along_y]
}

/// No slope may reach past a neighbour's mean, and beside dry land there is none.
fn limit<L: Lanes>(floor: &Floor<L>, water: &Fields<L::Number>, slopes: &mut Slopes<L::Number>) {
    for at in floor.quads() {
        for (slopes, stride) in slopes.iter_mut().zip(floor.strides) {
            let with_level = |at: usize| {
                let [depth_m, east, north] = load::<L>(water, at);
                (depth_m, [depth_m + L::load(&floor.bed_m, at), east, north])
            };
            let (before, here, after) = (with_level(at - stride), with_level(at), with_level(at + stride));
            let (slope, behind, ahead) =
                (load::<L>(slopes, at), plus(here.1, -1.0, before.1), plus(after.1, -1.0, here.1));
            let (shallowest_m, level) = (before.0.least(here.0).least(after.0), minmod(slope[0], behind[0], ahead[0]));
            let needed_m = L::all(2.0) * level.most(L::all(0.0) - level) + L::all(4.0 * floor.physics.film_m);
            let limited =
                |field: usize| minmod(slope[field], behind[field], ahead[field]).if_above(shallowest_m, needed_m);
            store([limited(0), limited(1), limited(2)], slopes, at);
        }
    }
}

impl<L: Lanes> Galerkin<L> {
    pub fn new(water: &Fields<L::Number>) -> Self {
        let flat = || std::array::from_fn(|_| std::array::from_fn(|_| vec![L::Number::default(); water[0].len()]));
        Self { slopes: flat(), staged: water.clone(), staged_slopes: flat() }
    }

    pub fn step(&mut self, floor: &Floor<L>, water: &mut Fields<L::Number>, step_s: f64) {
        for at in floor.quads() {
            let [mean, along_x, along_y] = advanced(floor, water, &self.slopes, at, step_s);
            store(floor.settle(mean, 0.0), &mut self.staged, at);
            store(along_x, &mut self.staged_slopes[0], at);
            store(along_y, &mut self.staged_slopes[1], at);
        }
        limit(floor, &self.staged, &mut self.staged_slopes);
        for at in floor.quads() {
            let [mean, along_x, along_y] = advanced(floor, &self.staged, &self.staged_slopes, at, step_s);
            let halfway = |from: &Fields<L::Number>, to: [L; 3]| plus(to, 0.5, plus(load(from, at), -1.0, to));
            store(floor.settle(halfway(water, mean), step_s), water, at);
            store(halfway(&self.slopes[0], along_x), &mut self.slopes[0], at);
            store(halfway(&self.slopes[1], along_y), &mut self.slopes[1], at);
        }
        limit(floor, water, &mut self.slopes);
    }
}
