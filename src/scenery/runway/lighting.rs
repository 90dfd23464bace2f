//! The lights of a runway and of its approach, with their fittings.

use super::{
    RunwayDirection, SHOULDER_M,
    fittings::{CLEAR_LENS, GREEN_LENS, approach_lamp, elevated_light},
};
use crate::scenery::{
    lights::{Beam, Circuit, Colour, Light},
    mesh_builder::MeshBuilder,
    paint::{DARK_STEEL, ORANGE, STEEL},
};
use glam::Vec3;

const PAPI_FROM_THRESHOLD_M: f32 = 300.0;
/// Each unit's angle relative to the glide slope, starting with the one nearest the runway.
const PAPI_OFFSETS_DEG: [f32; 4] = [0.5, 1.0 / 6.0, -1.0 / 6.0, -0.5];
const PAPI_TRANSITION_DEG: f32 = 2.0 / 60.0;

/// A beam towards the aircraft that land over this threshold.
fn towards_approach(half_width_deg: f32) -> Beam {
    Beam::sector(180.0 - half_width_deg, 180.0 + half_width_deg, 45.0).with_elevations(0.0, 9.0, 25.0, 0.02)
}

impl RunwayDirection {
    /// Runway lights shine both ways. Each direction adds only the beams that face its own approach. The
    /// runway runs on for `beyond_m` past the other threshold.
    pub(super) fn light_runway(&self, builder: &mut MeshBuilder, beyond_m: f32) {
        let end_m = self.length_m + beyond_m;
        let spaced = |from_m: f32, to_m: f32, step_m: f32| {
            let steps = ((to_m - from_m) / step_m).ceil();
            (0..=steps as u32).map(move |step| from_m + (to_m - from_m) * step as f32 / steps)
        };
        let mut add = |x_m: f32, y_m: f32, colour: Colour, intensity_cd: f32, beam: Beam| {
            builder.light(Light::new(Circuit::Runway, self.at(x_m, y_m, 0.3), colour, intensity_cd).with_beam(beam));
        };
        let edge_m = self.half_width_m + 1.0;
        for (x_m, y_m) in self.edge_lights_m(end_m).flat_map(|x_m| [(x_m, edge_m), (x_m, -edge_m)]) {
            let caution = end_m - x_m < 600f32.min(self.length_m / 3.0);
            let (colour, intensity_cd) = if caution { (Colour::Yellow, 4000.0) } else { (Colour::White, 10_000.0) };
            add(x_m, y_m, colour, intensity_cd, towards_approach(8.0));
            // A dim, wide beam shows the runway to a pilot in the circuit.
            add(x_m, y_m, Colour::White, 200.0, Beam::sector(90.0, 270.0, 0.1));
        }
        for (index, x_m) in spaced(15.0, end_m - 15.0, 15.0).enumerate() {
            let remaining_m = end_m - x_m;
            let is_red = remaining_m < 300.0 || (remaining_m < 900.0 && index % 2 == 0);
            let (colour, intensity_cd) = if is_red { (Colour::Red, 750.0) } else { (Colour::White, 5000.0) };
            add(x_m, 0.0, colour, intensity_cd, towards_approach(5.0));
        }
        for x_m in (1..=(self.end.displaced_m / 60.0) as u32).map(|step| -60.0 * step as f32) {
            [edge_m, -edge_m].into_iter().for_each(|y_m| add(x_m, y_m, Colour::Red, 2500.0, towards_approach(8.0)));
        }
        for y_m in spaced(-edge_m, edge_m, 3.0) {
            add(-1.0, y_m, Colour::Green, 10_000.0, towards_approach(6.0));
            add(end_m + 1.0, y_m, Colour::Red, 2500.0, towards_approach(6.0));
        }
    }

    /// Where the edge lights are, up to `end_m`. They divide the runway evenly, so both directions have the same ones.
    fn edge_lights_m(&self, end_m: f32) -> impl Iterator<Item = f32> {
        let step_m = self.length_m / (self.length_m / 60.0).ceil();
        (0..=(end_m / step_m + 0.01) as u32).map(move |step| step_m * step as f32)
    }

    /// The fittings of the nearer half's edge lights, and of the threshold's.
    pub(super) fn house_lights(&self, builder: &mut MeshBuilder) {
        if !builder.shows(0.1) {
            return;
        }
        let edge_m = self.half_width_m + 1.0;
        builder.both_sides(|builder| {
            for x_m in self.edge_lights_m(0.5 * self.length_m) {
                elevated_light(builder, self.at(x_m, edge_m, 0.0), CLEAR_LENS);
            }
        });
        // Those across a displaced threshold lie flush with the paving.
        let steps = (2.0 * edge_m / 3.0).ceil();
        for step in (0..=steps as u32).filter(|_| self.end.displaced_m <= SHOULDER_M) {
            elevated_light(builder, self.at(-1.0, edge_m * (2.0 * step as f32 / steps - 1.0), 0.0), GREEN_LENS);
        }
    }

    pub(super) fn approach_bars(&self) -> impl Iterator<Item = f32> {
        (1..=(self.end.approach_m / 30.0) as u32).map(|bar| -30.0 * bar as f32)
    }

    /// Barrettes every 30 m and a crossbar at 300 m, each on a post that stands at `feet`.
    pub(super) fn light_approach(&self, builder: &mut MeshBuilder, feet: &[Vec3]) {
        for &foot in feet {
            // Lights in the paving before a displaced threshold lie flush with it.
            let is_inset = -foot.x < self.end.displaced_m;
            let top = self.at(foot.x, 0.0, if is_inset { 0.3 } else { foot.z.max(0.0) + 0.6 });
            let crossbar = (0..8)
                .flat_map(|lamp| [1.0, -1.0].map(|side| side * (4.5 + 1.5 * lamp as f32)))
                .filter(|_| foot.x == -300.0);
            for y_m in [-2.0, -1.0, 0.0, 1.0, 2.0].into_iter().chain(crossbar) {
                builder.light(
                    Light::new(Circuit::Approach, top.with_y(y_m), Colour::White, 20_000.0)
                        .with_beam(towards_approach(10.0)),
                );
                if builder.shows(0.1) && !is_inset {
                    approach_lamp(builder, top.with_y(y_m));
                }
            }
            if is_inset {
                continue;
            }
            let bar = top - 0.2 * Vec3::Z;
            let half_bar = if foot.x == -300.0 { 15.0 } else { 2.2 } * Vec3::Y;
            builder.paint(STEEL).spar(foot, bar, 0.12).spar(bar - half_bar, bar + half_bar, 0.12);
        }
    }

    /// Adds the four units on the left of the runway, if this end has a PAPI.
    pub(super) fn add_papi(&self, builder: &mut MeshBuilder) {
        for (unit, offset_deg) in PAPI_OFFSETS_DEG.into_iter().enumerate().filter(|_| self.end.glide_slope_deg > 0.0) {
            let lens = self.at(
                PAPI_FROM_THRESHOLD_M.min(self.length_m / 4.0),
                self.half_width_m + 15.0 + 9.0 * unit as f32,
                0.7,
            );
            let change_deg = self.end.glide_slope_deg + offset_deg;
            let blend_deg = PAPI_TRANSITION_DEG;
            let beam = |low_deg: f32, high_deg: f32| {
                Beam::sector(172.0, 188.0, 10.0).with_elevations(low_deg, high_deg, blend_deg, 0.0)
            };
            builder.light(
                Light::new(Circuit::Papi, lens, Colour::Red, 20_000.0)
                    .with_beam(beam(-1.0, change_deg - 0.5 * blend_deg)),
            );
            builder.light(
                Light::new(Circuit::Papi, lens, Colour::White, 60_000.0)
                    .with_beam(beam(change_deg + 0.5 * blend_deg, change_deg + 9.0)),
            );
            if builder.shows(0.3) {
                builder.at(lens, 0.0, |builder| {
                    builder.paint(ORANGE).block([0.1, 1.1], [-0.45, 0.45], [-0.18, 0.2]);
                    builder.paint(DARK_STEEL).block([0.0, 1.2], [-0.6, 0.6], [-1.0, -0.65]);
                    builder
                        .paint(STEEL)
                        .both_sides(|builder| _ = builder.block([0.3, 0.9], [0.3, 0.36], [-0.65, -0.18]));
                });
            }
        }
    }
}
