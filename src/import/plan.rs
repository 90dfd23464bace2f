//! Draws the plan: the scenery from above, with its marks, runways and start, to check an import at a glance.

use super::{
    bake::GroundPaint,
    features::{Features, Footprint, Mounting},
    geometry::{Extent, ribbon},
    ground::{GroundModel, is_dry},
    start::Start,
};
use crate::{
    geo::bearing_vector,
    parallel::map_in_parallel,
    scenery::{
        model_picture::canvas::{Canvas, LETTER_PX},
        runway::Runway,
    },
};
use glam::{DVec2, IVec2, Vec3, vec3};
use image::RgbImage;

const LONGER_SIDE_PX: f64 = 1400.0;
const MIN_WIDTH_PX: f64 = 900.0;
const INK: Vec3 = vec3(30.0, 30.0, 34.0);
const MAGENTA: Vec3 = vec3(200.0, 30.0, 160.0);
const PAPER: Vec3 = vec3(250.0, 250.0, 246.0);

struct Plan {
    canvas: Canvas,
    extent: Extent,
    pixel_m: f64,
}

impl Plan {
    fn pixel(&self, at_m: DVec2) -> DVec2 {
        DVec2::new(at_m.x - self.extent.min.x, self.extent.max.y - at_m.y) / self.pixel_m
    }

    fn line(&mut self, line: &[DVec2], colour: Vec3) {
        for pair in line.windows(2) {
            let Some([enters, leaves]) = self.extent.clip(pair[0], pair[1]) else { continue };
            let [from, to] = [enters, leaves].map(|share| self.pixel(pair[0].lerp(pair[1], share)));
            let steps = from.distance(to).ceil().max(1.0);
            (0..=steps as u32)
                .for_each(|step| self.canvas.blend(from.lerp(to, f64::from(step) / steps).as_ivec2(), colour, 0.8));
        }
    }

    fn ring(&mut self, ring: &[DVec2], colour: Vec3) {
        self.line(&[ring, &ring[..1]].concat(), colour);
    }

    fn dot(&mut self, at_m: DVec2, radius_px: i32, colour: Vec3) {
        if self.extent.contains(at_m) {
            let middle = self.pixel(at_m).as_ivec2();
            self.canvas.fill(middle - radius_px, middle + radius_px + 1, colour, 1.0);
        }
    }

    fn draw_ground(&mut self, ground: &GroundModel, paint: &GroundPaint, size: [u32; 2]) {
        const STRIP_PX: usize = 32;
        let [width, height] = size.map(|side| side as usize);
        let corner_m = DVec2::new(self.extent.min.x, self.extent.max.y - height as f64 * self.pixel_m);
        let painted = paint.draw(&paint.all_shapes(), corner_m, self.pixel_m, size);
        let pixel_m = self.pixel_m;
        let rows = map_in_parallel(height, |y| {
            let at_m = |x: usize| corner_m + pixel_m * (DVec2::new(x as f64, y as f64) + 0.5);
            let strip = |first: usize| {
                let mut sampler = ground.sampler(Extent::of(&[at_m(first), at_m(first + STRIP_PX)]), pixel_m);
                (first..width.min(first + STRIP_PX)).map(move |x| sampler.sample(at_m(x)))
            };
            (0..width).step_by(STRIP_PX).flat_map(strip).collect::<Vec<_>>()
        });
        for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
            let sample = &rows[y][x];
            let colour = if sample.lake_share >= 0.5 {
                vec3(150.0, 195.0, 225.0)
            } else if is_dry(sample) {
                // The light comes from the north-west.
                let rise_m =
                    rows[y.saturating_sub(1)][(x + 1).min(width - 1)].height_m().max(0.0) - sample.land_m.max(0.0);
                let [red, green, blue, alpha] = painted[y * width + x].map(f32::from);
                let land = vec3(214.0, 208.0, 168.0) * (1.0 - alpha / 255.0) + 1.6 * vec3(red, green, blue);
                land * (1.0 + (1.2 * rise_m / pixel_m as f32).clamp(-0.45, 0.15))
            } else {
                vec3(130.0, 185.0, 220.0)
                    .lerp(vec3(232.0, 242.0, 250.0), (-sample.height_m() / 25.0).clamp(0.0, 1.0).sqrt())
            };
            self.canvas.blend(IVec2::new(x as i32, (height - 1 - y) as i32), colour.min(Vec3::splat(255.0)), 1.0);
        }
    }

    fn draw_features(&mut self, features: &Features, runways: &[Runway]) {
        features.buildings.iter().for_each(|building| self.ring(&building.footprint[0], vec3(120.0, 80.0, 60.0)));
        let works = features.works.iter().map(|(_, footprint)| footprint);
        for footprint in works.chain(features.bridges.iter().map(|bridge| &bridge.footprint)) {
            match footprint {
                Footprint::Line(line, _) => self.line(line, 2.0 * INK),
                Footprint::Area(outline) => self.ring(&outline[0], 2.0 * INK),
            }
        }
        for runway in runways {
            for share in [1.0, 0.5, 0.0] {
                self.ring(&ribbon(&runway.ends.map(|end| end.map_m), share * f64::from(runway.width_m)), INK);
            }
        }
        features.leading_lines.iter().for_each(|line| self.line(line, MAGENTA));
        for mark in &features.marks {
            let radius_px = if mark.mounting == Mounting::Buoy { 2 } else { 1 };
            self.dot(mark.at_m, radius_px + 1, if mark.lights.is_empty() { INK } else { MAGENTA });
            let [red, green, blue, _] =
                mark.colours.first().map_or([255; 4], |colour| colour.paint().colour).map(f32::from);
            self.dot(mark.at_m, radius_px, vec3(red, green, blue));
        }
    }

    /// The scale and the credits go in the margin below `top_px`.
    fn draw_legend(&mut self, top_px: i32, credits: &[String]) {
        let bar_m =
            [1.0, 2.0, 5.0].map(|digit| digit * (60.0 * self.pixel_m).log10().floor().exp2().powf(10_f64.log2()));
        let bar_m = bar_m.into_iter().find(|bar_m| bar_m / self.pixel_m > 50.0).unwrap_or(bar_m[2]).round();
        let bar_px = (bar_m / self.pixel_m) as i32;
        self.canvas.fill(IVec2::new(10, top_px + 12), IVec2::new(10 + bar_px, top_px + 16), INK, 1.0);
        let legend = format!("{bar_m} m. North is up. Magenta rims are lights, and the arrow is the start.");
        self.canvas.text(IVec2::new(20 + bar_px, top_px + 14), 0.0, INK, &legend);
        for (row, credit) in (1..).zip(credits) {
            self.canvas.text(IVec2::new(10, top_px + 16 + row * (LETTER_PX.y + 2)), 0.0, INK, credit);
        }
    }
}

pub struct PlanContents<'a> {
    pub features: &'a Features,
    pub runways: &'a [Runway],
    pub start: &'a Start,
    pub credits: &'a [String],
}

pub fn draw_plan(extent: Extent, ground: &GroundModel, paint: &GroundPaint, contents: PlanContents) -> RgbImage {
    const MAX_CREDITS: usize = 12;
    let PlanContents { features, runways, start, credits } = contents;
    let extent = Extent::of(&[extent.min, extent.max, start.at_m]);
    let pixel_m = 1.04 * extent.size().max_element().max(200.0) / LONGER_SIDE_PX;
    let size_px = (1.04 * extent.size() / pixel_m).max(DVec2::new(MIN_WIDTH_PX, 200.0)).round();
    let extent =
        Extent { min: extent.middle() - 0.5 * pixel_m * size_px, max: extent.middle() + 0.5 * pixel_m * size_px };
    let credits = &credits[..credits.len().min(MAX_CREDITS)];
    let [width, height] = size_px.as_uvec2().to_array();
    let margin_px = 32 + credits.len() as u32 * (LETTER_PX.y as u32 + 2);
    let mut plan = Plan { canvas: Canvas(RgbImage::new(width, height + margin_px)), extent, pixel_m };
    plan.draw_ground(ground, paint, [width, height]);
    plan.draw_features(features, runways);
    let arrow = |ahead_px: f64, aside_px: f64| {
        start.at_m + pixel_m * bearing_vector(start.heading_deg).rotate(DVec2::new(ahead_px, aside_px))
    };
    plan.line(
        &[arrow(0.0, 0.0), arrow(34.0, 0.0), arrow(22.0, 7.0), arrow(22.0, -7.0), arrow(34.0, 0.0)],
        vec3(220.0, 40.0, 0.0),
    );
    plan.dot(start.at_m, 3, vec3(220.0, 40.0, 0.0));
    plan.canvas.fill(IVec2::new(0, height as i32), IVec2::new(width as i32, (height + margin_px) as i32), PAPER, 1.0);
    plan.draw_legend(height as i32, credits);
    plan.canvas.0
}
