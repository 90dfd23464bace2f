//! The curve in which a line hangs between its ends.

use crate::{
    geo::Geodetic,
    world::{WorldState, limits::MAX_ATTACHMENT_DEPTH},
};
use glam::{DVec2, DVec3};

/// A line that is stretched taut still has this share of its length as slack, which keeps the equations solvable.
const MIN_SLACK: f64 = 1e-6;
/// Ends that are above one another are taken to be this share of the length apart.
const MIN_SPAN_SHARE: f64 = 1e-3;
const NEWTON_STEPS: usize = 12;

/// A catenary. A line that is too short for its ends is stretched.
pub struct HangingLine {
    /// The entities at its ends.
    pub ends: [u16; 2],
    pub length_m: f64,
    pub diameter_m: f64,
    start_m: DVec3,
    /// The level direction towards the other end, and the upward one.
    axes: [DVec3; 2],
    /// The radius of curvature at the lowest point of the whole curve, and how far along the line that lies.
    parameter_m: f64,
    lowest_along_m: f64,
}

impl<'a> WorldState<'a> {
    /// The lines whose ends are both active.
    pub fn lines(self) -> impl Iterator<Item = HangingLine> + use<'a> {
        self.world.effects.lines.iter().filter_map(move |&(from, line)| {
            let end_m = |id: u16| {
                let entity = self.world.entities.get(id)?;
                self.opacity_of(entity, MAX_ATTACHMENT_DEPTH).map(|_| self.pose_of(entity).ecef_m)
            };
            Some(HangingLine::new([from, line.to], [end_m(from)?, end_m(line.to)?], line.length_m, line.diameter_m))
        })
    }
}

/// Solves sinh z = `ratio` z, for a ratio above 1.
fn half_span_over_parameter(ratio: f64) -> f64 {
    // Both guesses lie above the root, from where Newton's method cannot overshoot.
    let guess = (6.0 * (ratio - 1.0)).sqrt().min(2.0 * (2.0 * ratio).ln() + 1.0);
    (0..NEWTON_STEPS).fold(guess, |z, _| z - (z.sinh() / (ratio * z)).ln() / (1.0 / z.tanh() - 1.0 / z))
}

impl HangingLine {
    fn new(ends: [u16; 2], [start_m, end_m]: [DVec3; 2], length_m: f64, diameter_m: f64) -> Self {
        let up = Geodetic::from_ecef(start_m).enu_to_ecef().z_axis;
        let rise_m = (end_m - start_m).dot(up);
        let level_m = end_m - start_m - up * rise_m;
        let span_m = level_m.length().max(MIN_SPAN_SHARE * length_m.max(rise_m.abs()).max(1.0));
        let length_m = length_m.max(span_m.hypot(rise_m) * (1.0 + MIN_SLACK));
        let z = half_span_over_parameter((length_m * length_m - rise_m * rise_m).sqrt() / span_m);
        Self {
            ends,
            length_m,
            diameter_m,
            start_m,
            axes: [level_m / span_m, up],
            parameter_m: 0.5 * span_m / z,
            lowest_along_m: 0.5 * (length_m - rise_m / z.tanh()),
        }
    }

    /// The Earth-fixed point that lies this share of the length along it.
    pub fn point_m(&self, share: f64) -> DVec3 {
        let on_curve_m = |along_m: f64| {
            let from_lowest_m = along_m - self.lowest_along_m;
            DVec2::new(
                self.parameter_m * (from_lowest_m / self.parameter_m).asinh(),
                self.parameter_m.hypot(from_lowest_m),
            )
        };
        let offset_m = on_curve_m(share * self.length_m) - on_curve_m(0.0);
        self.start_m + self.axes[0] * offset_m.x + self.axes[1] * offset_m.y
    }
}
