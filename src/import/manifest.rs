//! Writes an imported scenery's `scenery.toml`, for a person to read and edit.

use super::{
    BAKED_FILE,
    features::{Mark, MarkLight, Mounting},
    population::Settlement,
    projection::Projection,
    report::Report,
    start::Start,
};
use crate::{
    random::unit_at,
    scenery::{
        Buoy,
        lights::Character,
        marks::{MarkColour, MarkShape, Topmark},
        runway::Runway,
        seamarks::IalaRegion,
    },
};
use glam::DVec2;
use std::fmt::Display;

/// The ranges that are given to lights that have none.
const LIKELY_BUOY_RANGE_NM: f64 = 3.0;
const LIKELY_FIXED_RANGE_NM: f64 = 4.0;
const MAX_NAME_LETTERS: usize = 120;
const MAX_COLOURS: usize = 8;
const MAX_BUOY_LIGHTS: usize = 8;

pub struct Manifest<'a> {
    projection: &'a Projection,
    pub text: String,
}

/// A TOML string. Control characters become spaces, so that a source's text can only ever be text.
fn quoted(text: &str) -> String {
    let plain = text.replace(|letter: char| letter.is_control() || letter == char::REPLACEMENT_CHARACTER, " ");
    format!("\"{}\"", plain.replace('\\', "\\\\").replace('"', "\\\""))
}

fn name_of<T: PartialEq>(names: &[(&str, T)], value: T) -> Option<String> {
    names.iter().find(|(_, known)| *known == value).map(|(name, _)| quoted(name))
}

fn colour_list(colours: &[MarkColour]) -> Option<String> {
    let names: Vec<String> =
        colours.iter().take(MAX_COLOURS).filter_map(|&colour| name_of(&MarkColour::NAMES, colour)).collect();
    (!names.is_empty()).then(|| format!("[{}]", names.join(", ")))
}

impl<'a> Manifest<'a> {
    pub fn new(projection: &'a Projection, region: IalaRegion, credits: &[String], start: &Start) -> Self {
        let heading = "# Made by `offing import`. The runways, marks and lights can be edited here. report.txt says what was guessed.\n";
        let mut manifest = Self { projection, text: heading.into() };
        manifest.key("format", 1);
        manifest.key("buoyage", quoted(&format!("{region:?}")));
        manifest.key(
            "credits",
            format!("[\n{}]", credits.iter().map(|credit| format!("  {},\n", quoted(credit))).collect::<String>()),
        );
        manifest.table("[start]");
        manifest.position(start.at_m);
        manifest.key("alt_m", format!("{:.0}", start.alt_m));
        manifest.key("heading_deg", format!("{:.0}", start.heading_deg));
        manifest.key("pitch_deg", format!("{:.0}", start.pitch_deg));
        manifest.table("[baked]");
        manifest.key("file", quoted(BAKED_FILE));
        manifest
    }

    fn table(&mut self, header: &str) {
        // A table inside another follows it without a gap.
        self.text += &format!("{}{header}\n", if header.contains('.') { "" } else { "\n" });
    }

    fn key(&mut self, key: &str, value: impl Display) {
        self.text += &format!("{key} = {value}\n");
    }

    fn optional(&mut self, key: &str, value: Option<impl Display>) {
        value.into_iter().for_each(|value| self.key(key, value));
    }

    fn name(&mut self, name: &str) {
        let name: String = name.chars().take(MAX_NAME_LETTERS).collect();
        self.optional("name", name.contains(char::is_alphanumeric).then(|| quoted(&name)));
    }

    fn position(&mut self, at_m: DVec2) {
        let position_deg = self.projection.position_deg(at_m);
        self.key("lat_deg", format!("{:.7}", position_deg.y));
        self.key("lon_deg", format!("{:.7}", position_deg.x));
    }

    pub fn add_town(&mut self, settlement: Settlement) {
        self.table("[[town]]");
        self.position(settlement.at_m);
        self.key("radius_m", format!("{:.0}", settlement.radius_m));
        self.key("population", format!("{:.0}", settlement.population));
    }

    pub fn add_runway(&mut self, name: &str, runway: &Runway) {
        self.table("[[runway]]");
        self.name(name);
        self.key("width_m", runway.width_m);
        self.optional("lit", (!runway.is_lit).then_some(false));
        for end in &runway.ends {
            self.table("[[runway.end]]");
            self.key("number", end.number);
            self.optional("letter", end.letter.map(|letter| quoted(&letter.to_string())));
            self.position(end.map_m);
            self.key("elevation_m", end.elevation_m);
            self.optional("displaced_m", (end.displaced_m > 0.0).then_some(end.displaced_m));
            self.key("approach_lights_m", end.approach_m);
            self.key("papi_deg", end.glide_slope_deg);
        }
    }

    /// `table` is the name of the light's own table.
    fn light(&mut self, table: &str, mark: &Mark, light: &MarkLight, report: &mut Report) {
        let is_afloat = mark.mounting == Mounting::Buoy;
        self.table(&format!("[[{table}]]"));
        if is_afloat {
            self.optional("height_m", light.height_m.map(|height_m| format!("{:.1}", height_m.min(50.0))));
        } else {
            self.name(&mark.name);
            self.position(mark.at_m);
            self.optional("alt_m", light.height_m.map(|height_m| format!("{height_m:.2}")));
        }
        self.key("character", quoted(&light.character));
        self.optional("sequence", light.sequence.as_deref().map(quoted));
        // Lights are not in step with one another, but the sectors of one are.
        let period_s =
            Character::parse(&light.character).map_or(0.0, |character| character.emissions[0].rhythm.period_s);
        let delay_s = period_s.min(300.0) * unit_at(7, mark.at_m.x as i64, mark.at_m.y as i64);
        let is_fixed = light.character.trim_start_matches(char::is_numeric).split(['.', ' ']).next() == Some("F");
        self.optional("delay_s", (!is_fixed).then(|| format!("{delay_s:.1}")));
        let likely_nm = if is_afloat { LIKELY_BUOY_RANGE_NM } else { LIKELY_FIXED_RANGE_NM };
        self.key("range_nm", light.range_nm.map_or(format!("{likely_nm} # guessed"), |range_nm| range_nm.to_string()));
        report.guessed.add("ranges of lights", usize::from(light.range_nm.is_none()));
        let sector = |[from_deg, to_deg]: [f64; 2]| format!("[{{ from_deg = {from_deg:.2}, to_deg = {to_deg:.2} }}]");
        self.optional("sector", light.sector_deg.map(sector));
        report.used.count("lights and sectors");
    }

    /// `top_m` is the height of the top of a beacon's body.
    pub fn add_mark(&mut self, mark: &Mark, top_m: Option<f64>, report: &mut Report) {
        let is_buoy = mark.mounting == Mounting::Buoy;
        if mark.mounting != Mounting::Other {
            let shapes: &[(&str, MarkShape)] = if is_buoy { &MarkShape::OF_BUOYS } else { &MarkShape::OF_BEACONS };
            report.used.count(if is_buoy { "buoys" } else { "beacons and other supports of lights" });
            self.table(if is_buoy { "[[buoy]]" } else { "[[beacon]]" });
            self.name(&mark.name);
            self.optional(
                "kind",
                mark.kind.or(is_buoy.then_some(Buoy::Special)).and_then(|kind| name_of(&Buoy::NAMES, kind)),
            );
            self.position(mark.at_m);
            self.optional("shape", mark.shape.and_then(|shape| name_of(shapes, shape)));
            self.optional("top_m", top_m.map(|top_m| format!("{top_m:.2}")));
            let is_lighthouse = mark.colours.is_empty() && mark.kind.is_none() && mark.shape == Some(MarkShape::Tower);
            self.optional("colours", colour_list(if is_lighthouse { &[MarkColour::White] } else { &mark.colours }));
            let stripes = if mark.has_upright_stripes { "vertical" } else { "horizontal" };
            self.optional("stripes", (mark.colours.len() > 1).then(|| quoted(stripes)));
            self.optional("topmark", name_of(&Topmark::NAMES, mark.topmark));
            self.optional("topmark_colours", colour_list(&mark.topmark_colours));
            self.optional("lit", (is_buoy && mark.lights.is_empty()).then_some(false));
        }
        let most = if is_buoy { MAX_BUOY_LIGHTS } else { usize::MAX };
        report.left_out.add("lights past the limit for one buoy", mark.lights.len().saturating_sub(most));
        for light in mark.lights.iter().take(most) {
            self.light(if is_buoy { "buoy.light" } else { "light" }, mark, light, report);
        }
    }
}
