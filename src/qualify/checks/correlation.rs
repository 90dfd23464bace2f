//! Whether the configured scenery's marks and lights appear where, and as, its manifest charts them.

use super::check::{Check, Trainer};
use crate::{
    geo::Geodetic,
    qualify::{
        capture::{Capture, pixels_around},
        findings::{Findings, Series, SeriesStyle, max_or_nan},
        site_view::SiteView,
        test_renderer::TestRenderer,
        test_scene::TestScene,
    },
    runtime::Failure,
    scenery::{
        Scenery,
        charted::{ChartedLight, ChartedMark},
        lights::{Colour, Rhythm},
        marks::MarkColour,
    },
};
use glam::{DVec2, DVec3, dvec2};
use std::sync::Arc;

pub const CORRELATION: Check = Check {
    name: "correlation",
    title: "Correlation with the chart",
    trainer: Some(Trainer::Bridge),
    source: "offing's own",
    method: "Each light in the scenery's manifest is looked at by night, from a place that has a clear view of it and \
             with the light off the picture's middle. Its bearing and its colour are measured in the pixels, and it \
             must be lit and dark 0.05 s to each side of each change in its rhythm. Each red, green or yellow buoy and \
             beacon is found by day, by its colour. Of a scenery that has more than 60 of either, 60 are taken evenly.",
    advice: "Pixels of over 4 arcmin can fail this. Otherwise look at what is named with `offing render`: it may stand \
             inside a building, a model or the ground, which an edit of scenery.toml mends.",
    scenes: |_| Vec::new(),
    measure: correlation,
};

const MAX_BEARING_ERROR_DEG: f64 = 0.1;
const MAX_OF_EACH: usize = 60;
/// A light is looked at from where it gives this illuminance, which is bright and keeps its colour.
const LIGHT_LX: f64 = 1e-4;
const LIGHT_RANGE_M: [f64; 2] = [120.0, 3000.0];
const MARK_RANGE_M: f64 = 110.0;
/// It is looked for this far round where it should be, and no other may be within twice that.
const SEARCH_DEG: f64 = 0.5;
const CHANGE_MARGIN_S: f64 = 0.05;
const MAX_FLASHES_TIMED: usize = 10;

/// What was found of the lights, or of the marks.
#[derive(Default)]
struct Tally {
    errors_deg: Vec<f64>,
    /// Those with no clear view, or with no colour to be found by.
    passed_over: usize,
    shown: Option<(String, Capture, DVec2)>,
}

impl Tally {
    /// Only what fails gets a line of its own.
    fn add(&mut self, name: &str, view: &SiteView, capture: Capture, found: Option<DVec2>, findings: &mut Findings) {
        let error_deg = found.map_or(f64::NAN, |pixel| view.bearing_error_deg(pixel));
        if error_deg.is_nan() || error_deg.abs() > MAX_BEARING_ERROR_DEG {
            findings.require_near(format!("{name}, bearing's error"), error_deg, "°", 0.0, MAX_BEARING_ERROR_DEG);
        }
        self.errors_deg.push(error_deg);
        self.shown.get_or_insert((format!("{name}."), capture, view.target_pixel()));
    }

    fn report(self, what: &str, findings: &mut Findings) -> Series {
        if !self.errors_deg.is_empty() {
            let largest_deg = max_or_nan(self.errors_deg.iter().map(|error_deg| error_deg.abs()));
            let label = format!("Largest error in the bearings of {} {what}", self.errors_deg.len());
            findings.require(label, largest_deg, "°", ..=MAX_BEARING_ERROR_DEG);
        }
        if self.passed_over > 0 {
            let label = format!("The {what} that no clear view was found of");
            findings.require(label, self.passed_over as f64, "", ..=self.errors_deg.len() as f64);
        }
        if let Some((caption, capture, pixel)) = self.shown {
            findings.add_picture(&caption, capture).rings = vec![pixel];
        }
        Series::new(
            what,
            SeriesStyle::Dots,
            (1..).zip(self.errors_deg).map(|(number, error_deg)| [number.into(), error_deg]),
        )
    }
}

fn evenly<T>(all: &[T]) -> impl Iterator<Item = &T> {
    let count = all.len().min(MAX_OF_EACH);
    (0..count).map(move |index| &all[index * all.len() / count])
}

fn label(name: &str, kind: &str, position: Geodetic) -> String {
    format!("{} at {:.5}, {:.5}", if name.is_empty() { kind } else { name }, position.lat_deg, position.lon_deg)
}

/// The check's own idea of each colour of light, in linear RGB. Orange and violet are not judged.
fn looks_like(colour: Colour, DVec3 { x: red, y: green, z: blue }: DVec3) -> bool {
    match colour {
        Colour::Red => green.max(blue) < 0.35 * red,
        Colour::Green => red < 0.5 * green && blue < 0.8 * green,
        Colour::Blue => red.max(green) < 0.7 * blue,
        Colour::Yellow => (0.35..1.0).contains(&(green / red)) && blue < 0.4 * green,
        Colour::White | Colour::ColdWhite => red.min(green).min(blue) > 0.5 * red.max(green).max(blue),
        Colour::Orange | Colour::Violet | Colour::Sodium => true,
    }
}

/// Times in the second period at which it must be lit or dark, in order.
fn timed_samples(rhythm: &Rhythm) -> Vec<(f64, bool)> {
    let changes_s = rhythm.flashes_s.iter().take(MAX_FLASHES_TIMED).flatten();
    let times_s =
        changes_s.flat_map(|change_s| [-1.0, 1.0].map(|side| rhythm.period_s + change_s + side * CHANGE_MARGIN_S));
    let mut samples: Vec<_> = times_s.map(|time_s| (time_s, rhythm.is_lit(time_s))).collect();
    samples.sort_by(|a, b| a.0.total_cmp(&b.0));
    samples
}

fn measure_lights(renderer: &mut TestRenderer, scenery: &Scenery, findings: &mut Findings) -> Result<Tally, Failure> {
    let lights = &scenery.charted.lights;
    let mut tally = Tally::default();
    let mut wrong = [0; 2];
    for light @ ChartedLight { position, rhythm, .. } in evenly(lights) {
        let name = label(&light.name, "The light", *position);
        let range_m = (f64::from(light.intensity_cd) / LIGHT_LX).sqrt().clamp(LIGHT_RANGE_M[0], LIGHT_RANGE_M[1]);
        // Another sector of the same light is not seen from the middle of this one.
        let is_other = |other: &&ChartedLight| {
            !std::ptr::eq(*other, light)
                && (other.position != *position || other.towards_deg.zip(light.towards_deg).is_none())
        };
        let others: Vec<Geodetic> = lights.iter().filter(is_other).map(|other| other.position).collect();
        let Some(view) = renderer.find_view(*position, light.towards_deg, range_m, (&others, 2.0 * SEARCH_DEG))? else {
            tally.passed_over += 1;
            continue;
        };
        let lit_s = rhythm.flashes_s.first().map_or(0.0, |[from_s, to_s]| 0.5 * (from_s + to_s));
        let capture = renderer.draw_site(&view, true, lit_s, None)?;
        // The window is low, so that it leaves out the light's reflection.
        let (peak, _) = capture.brightest(view.target_pixel(), dvec2(SEARCH_DEG, 0.2 * SEARCH_DEG) / view.pixel_deg());
        let found = capture.find_light(peak, 2.0);
        if let Some(pixel) = found {
            let is_lit = |capture: &Capture| capture.brightest(pixel, DVec2::splat(1.5)).1;
            let colour = pixels_around(pixel, DVec2::splat(2.5)).map(|pixel| capture.colour(pixel)).sum();
            let mut is_right = [looks_like(light.colour, colour), true];
            for (time_s, should_be_lit) in timed_samples(rhythm) {
                let frame = renderer.draw_site(&view, true, time_s, Some(CHANGE_MARGIN_S))?;
                is_right[1] &= (is_lit(&frame) > 0.4 * is_lit(&capture)) == should_be_lit;
            }
            for (index, what) in ["colour", "rhythm"].into_iter().enumerate().filter(|&(index, _)| !is_right[index]) {
                findings.require_count(format!("{name}, faults of {what}"), 1, 0);
                wrong[index] += 1;
            }
        }
        tally.add(&name, &view, capture, found, findings);
    }
    if !tally.errors_deg.is_empty() {
        findings.require_count("Lights of a wrong colour", wrong[0], 0);
        findings.require_count("Lights of a wrong rhythm", wrong[1], 0);
    }
    Ok(tally)
}

/// The check's own idea of the colours of paint that stand out from sea, sky and land.
fn is_painted(colour: MarkColour, DVec3 { x: red, y: green, z: blue }: DVec3) -> bool {
    match colour {
        MarkColour::Red => green.max(blue) < 0.45 * red,
        MarkColour::Green => red < 0.4 * green && blue < 0.75 * green,
        MarkColour::Yellow => (0.45..0.85).contains(&(green / red)) && blue < 0.35 * green,
        _ => false,
    }
}

fn measure_marks(renderer: &mut TestRenderer, scenery: &Scenery, findings: &mut Findings) -> Result<Tally, Failure> {
    let marks = &scenery.charted.marks;
    let is_bright =
        |mark: &&ChartedMark| matches!(mark.colour, Some(MarkColour::Red | MarkColour::Green | MarkColour::Yellow));
    let mut tally = Tally::default();
    for &mark in evenly(&marks.iter().filter(is_bright).collect::<Vec<_>>()) {
        let others: Vec<Geodetic> =
            marks.iter().filter(|other| !std::ptr::eq(*other, mark)).map(|other| other.position).collect();
        let Some(view) = renderer.find_view(mark.position, None, MARK_RANGE_M, (&others, 6.0 * SEARCH_DEG))? else {
            tally.passed_over += 1;
            continue;
        };
        let capture = renderer.draw_site(&view, false, 0.0, None)?;
        let window = pixels_around(view.target_pixel(), dvec2(3.0 * SEARCH_DEG, 0.15) / view.pixel_deg());
        let painted: Vec<DVec2> = window
            .filter(|&pixel| mark.colour.is_some_and(|colour| is_painted(colour, capture.colour(pixel))))
            .collect();
        // The middle between its edges does not depend on which side the sun lights.
        let edge = |pick: fn(DVec2, DVec2) -> DVec2| painted.iter().copied().reduce(pick);
        let found = edge(DVec2::min).zip(edge(DVec2::max)).map(|(min, max)| min.midpoint(max));
        tally.add(&label(&mark.name, "The mark", mark.position), &view, capture, found, findings);
    }
    Ok(tally)
}

fn correlation(renderer: &mut TestRenderer, _: &[TestScene], findings: &mut Findings) -> Result<(), Failure> {
    let scenery: Arc<Scenery> = renderer.load_site()?;
    let lights = measure_lights(renderer, &scenery, findings)?.report("lights", findings);
    let marks = measure_marks(renderer, &scenery, findings)?.report("marks", findings);
    findings.plot("number", "bearing's error, degrees", [lights, marks]);
    Ok(())
}
