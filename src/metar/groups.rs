//! Reads the groups of a report. Each reader returns `None`, and changes nothing, for a group that is not its own.

use super::{CloudGroup, Metar, Phenomenon, RunwayRange, SeaGroup, Word};
use crate::geo::FOOT_M;

const STATUTE_MILE_M: f64 = 1609.344;
const HPA_PER_INCH_HG: f64 = 33.863_89;
const WIND_UNITS_MPS: [(&str, f64); 4] =
    [("KT", 1852.0 / 3600.0), ("KTS", 1852.0 / 3600.0), ("MPS", 1.0), ("KMH", 1.0 / 3.6)];
/// A name must come before any that is a prefix of it.
const COLOUR_STATES: [&str; 10] = ["BLU+", "BLU", "WHT", "GRN", "YLO1", "YLO2", "YLO", "AMB", "RED", "BLACK"];
const TRENDS_AND_REMARKS: [&str; 9] = ["RMK", "RMKS", "TEMPO", "BECMG", "NOSIG", "INTER", "GRADU", "RAPID", "NIL"];

fn digits(text: &str, lengths: std::ops::RangeInclusive<usize>) -> Option<f64> {
    (lengths.contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())).then(|| text.parse().ok())?
}

fn is_missing(text: &str) -> bool {
    text.bytes().all(|byte| byte == b'/')
}

/// The inner `None` is a value that the station could not measure.
fn unless_missing(text: &str, read: impl FnOnce(&str) -> Option<f64>) -> Option<Option<f64>> {
    if is_missing(text) { Some(None) } else { read(text).map(Some) }
}

fn celsius(text: &str) -> Option<f64> {
    text.strip_prefix('M').map_or_else(|| digits(text, 2..=2), |below| Some(0.0 - digits(below, 2..=2)?))
}

/// If `text` begins with one of `codes`, removes that code from it and returns it.
fn take_code(text: &mut &str, codes: &[&'static str]) -> Option<&'static str> {
    let code = codes.iter().find(|code| text.starts_with(**code))?;
    *text = &text[code.len()..];
    Some(code)
}

fn take_codes(text: &mut &str, codes: &[&'static str]) -> Option<Word> {
    let whole = *text;
    while take_code(text, codes).is_some() {}
    (text.len() < whole.len()).then(|| Word::new(&whole[..whole.len() - text.len()]))
}

/// Whether all that follows this group is a forecast or a remark. Military stations put their forecast after the colour
/// state, and Australian ones after a time, with no other sign.
pub fn ends_observation(group: &str) -> bool {
    let mut after_code = group;
    let is_timed = take_code(&mut after_code, &["FM", "TL", "AT", "PROB"]).and(digits(after_code, 2..=6)).is_some();
    let mut after_colours = group;
    while take_code(&mut after_colours, &COLOUR_STATES).is_some() {}
    TRENDS_AND_REMARKS.contains(&group) || is_timed || after_colours.is_empty()
}

/// A fraction is never more than one, so `11/2` is one and a half with its space lost.
fn statute_miles(text: &str) -> Option<f64> {
    let Some((numerator, denominator)) = text.split_once('/') else { return digits(text, 1..=3) };
    let numerator = digits(numerator, 1..=3)?;
    let denominator = digits(denominator, 1..=2).filter(|&denominator| denominator > 0.0)?;
    let (whole, part) = if numerator > denominator.max(9.0) {
        ((numerator / 10.0).floor(), numerator % 10.0)
    } else {
        (0.0, numerator)
    };
    (part <= denominator || whole == 0.0).then_some(whole + part / denominator)
}

#[derive(Default)]
pub struct GroupReader {
    /// This holds the 1 of `1 1/2SM` until the fraction, which is a group of its own, is read.
    whole_miles: f64,
}

impl GroupReader {
    pub fn read(&mut self, group: &str, report: &mut Metar) -> Option<()> {
        let readers = [time, wind, wind_arc, runway_range, phenomenon, cloud, temperatures, pressure, sea];
        self.visibility(group, report)
            .or_else(|| readers.iter().find_map(|read| read(group, report)))
            .or_else(|| has_no_effect(group).then_some(()))
    }

    fn visibility(&mut self, group: &str, report: &mut Metar) -> Option<()> {
        let (distance_m, bound) = if group == "CAVOK" {
            report.cavok = true;
            (10_000.0, None)
        } else if let Some(mut miles) = group.strip_suffix("SM") {
            let bound = take_code(&mut miles, &["M", "P"]).map(|letter| if letter == "M" { '<' } else { '>' });
            let miles = statute_miles(miles)? + std::mem::take(&mut self.whole_miles);
            (miles * STATUTE_MILE_M, bound)
        } else if let Some(kilometres) = group.strip_suffix("KM") {
            (1e3 * digits(kilometres, 1..=3)?, None)
        } else if let Some(miles) = digits(group, 1..=1).filter(|_| report.visibility_m.is_none()) {
            self.whole_miles = miles;
            return Some(());
        } else {
            let (metres, direction) = group.split_at_checked(4)?;
            if !["", "NDV", "N", "NE", "E", "SE", "S", "SW", "W", "NW"].contains(&direction) {
                return None;
            }
            if metres == "9999" { (10_000.0, Some('>')) } else { (digits(metres, 4..=4)?, None) }
        };
        if report.visibility_m.is_none() {
            report.visibility_m = Some(distance_m);
            report.visibility_bound = bound;
        } else {
            report.second_visibility_m = Some(distance_m);
        }
        Some(())
    }
}

fn time(group: &str, report: &mut Metar) -> Option<()> {
    let packed = digits(group.strip_suffix('Z')?, 6..=6)? as u32;
    let day = packed / 10_000;
    let hour = packed / 100 % 100;
    let minute = packed % 100;
    if !(1..=31).contains(&day) || hour > 24 || minute >= 60 {
        return None;
    }
    report.day = Some(day);
    report.hour = Some(hour);
    report.minute = Some(minute);
    Some(())
}

fn wind(group: &str, report: &mut Metar) -> Option<()> {
    let (body, unit_mps) = WIND_UNITS_MPS.iter().find_map(|&(unit, mps)| Some((group.strip_suffix(unit)?, mps)))?;
    // An E marks an estimate.
    let (direction, speeds) = body.strip_prefix('E').unwrap_or(body).split_at_checked(3)?;
    let (mean, gust) = speeds.split_once('G').unwrap_or((speeds, ""));
    let speed = |text: &str| unless_missing(text, |text| Some(unit_mps * digits(text.trim_start_matches('P'), 2..=3)?));
    let direction = if direction == "VRB" {
        None
    } else {
        unless_missing(direction, |text| digits(text, 3..=3).filter(|&deg| deg <= 360.0))?
    };
    let mean_mps = speed(mean)?;
    let gust_mps = speed(gust)?;
    report.wind_dir_deg = direction;
    report.wind_speed_mps = mean_mps;
    report.wind_gust_mps = gust_mps;
    Some(())
}

fn wind_arc(group: &str, report: &mut Metar) -> Option<()> {
    let (from, to) = group.split_once('V')?;
    let from_deg = digits(from, 3..=3)?;
    let to_deg = digits(to, 3..=3)?;
    report.wind_from_deg = Some(from_deg);
    report.wind_to_deg = Some(to_deg);
    Some(())
}

fn runway_range(group: &str, report: &mut Metar) -> Option<()> {
    let (runway, ranges) = group.strip_prefix('R')?.split_once('/')?;
    let ranges = ranges.trim_end_matches(['U', 'D', 'N']).trim_end_matches('/');
    let (ranges, unit_m) = ranges.strip_suffix("FT").map_or((ranges, 1.0), |feet| (feet, FOOT_M));
    let (low, high) = ranges.split_once('V').unwrap_or((ranges, ranges));
    let [low_m, high_m] = [low, high].map(|range| Some(unit_m * digits(range.trim_start_matches(['P', 'M']), 4..=4)?));
    // Six characters after the slash give the state of the runway's surface, not a range.
    if group.len() == runway.len() + 8 && group.ends_with("//") {
        return None;
    }
    report.rvr.push(RunwayRange { runway: Word::new(runway), low_m: low_m?, high_m: high_m? }).ok()
}

fn phenomenon(mut group: &str, report: &mut Metar) -> Option<()> {
    if [2, 9].contains(&group.len()) && is_missing(group) {
        return report.weather.push(Phenomenon { precipitation: Some(Word::new(group)), ..Phenomenon::default() }).ok();
    }
    let rest = &mut group;
    let found = Phenomenon {
        intensity: take_code(rest, &["-", "+", "VC"]),
        descriptor: take_codes(rest, &["MI", "PR", "BC", "DR", "BL", "SH", "TS", "FZ"]),
        precipitation: take_codes(rest, &["DZ", "RA", "SN", "SG", "IC", "PL", "GR", "GS", "UP"]),
        obscuration: take_code(rest, &["BR", "FG", "FU", "VA", "DU", "SA", "HZ", "PY"]),
        other: take_code(rest, &["PO", "SQ", "FC", "SS", "DS"]),
    };
    // An intensity alone is no phenomenon.
    let has_code = Phenomenon { intensity: None, ..found } != Phenomenon::default();
    if rest.is_empty() && has_code { report.weather.push(found).ok() } else { None }
}

fn cloud(mut group: &str, report: &mut Metar) -> Option<()> {
    if let Some(cover) = ["SKC", "CLR", "NSC", "NCD"].into_iter().find(|&code| code == group) {
        // Both mean a clear sky: an observer reports SKC, and an automatic station CLR.
        let cover = if cover == "SKC" { "CLR" } else { cover };
        return report.clouds.push(CloudGroup { cover, base_ft: None, kind: None }).ok();
    }
    if is_missing(group) {
        return None;
    }
    // An automatic station may know only the kind, and writes as many slashes before it as it likes.
    if let Some(kind) = ["CB", "TCU"].into_iter().find(|&kind| kind == group.trim_matches('/')) {
        return report.clouds.push(CloudGroup { cover: "///", base_ft: None, kind: Some(kind) }).ok();
    }
    let cover = take_code(&mut group, &["FEW", "SCT", "BKN", "OVC", "VV", "///"])?;
    let (height, mut rest) = group.split_at_checked(3)?;
    let base_ft = unless_missing(height, |text| Some(100.0 * digits(text, 3..=3)?))?;
    let kind = take_code(&mut rest, &["CB", "TCU"]);
    if is_missing(rest) { report.clouds.push(CloudGroup { cover, base_ft, kind }).ok() } else { None }
}

fn temperatures(group: &str, report: &mut Metar) -> Option<()> {
    let (air, dew) = group.split_once('/')?;
    let temperature_c = celsius(air)?;
    let dewpoint_c = unless_missing(dew, celsius)?;
    report.temperature_c = Some(temperature_c);
    report.dewpoint_c = dewpoint_c;
    Some(())
}

/// Reads the remark that gives temperature and dew point in tenths of a degree, each after a digit for its sign.
pub fn precise_temperatures(group: &str, report: &mut Metar) -> Option<()> {
    let packed = digits(group.strip_prefix('T')?, 8..=8)? as u32;
    let to_celsius = |half: u32| f64::from(half % 1000) / if half >= 1000 { -10.0 } else { 10.0 };
    report.temperature_c = Some(to_celsius(packed / 10_000));
    report.dewpoint_c = Some(to_celsius(packed % 10_000));
    Some(())
}

fn pressure(mut group: &str, report: &mut Metar) -> Option<()> {
    let is_inches = take_code(&mut group, &["QNH", "Q", "A"])? == "A" || group.ends_with("INS");
    let unit_hpa = if is_inches { HPA_PER_INCH_HG / 100.0 } else { 1.0 };
    let group = group.trim_end_matches("INS");
    if group.len() != 4 {
        return None;
    }
    // Some stations follow the hectopascals, which are rounded down, with the finer figure in inches.
    report.pressure_hpa = unless_missing(group, |text| Some(unit_hpa * digits(text, 4..=4)?))?.or(report.pressure_hpa);
    Some(())
}

fn sea(group: &str, report: &mut Metar) -> Option<()> {
    let (temperature, mut waves) =
        group.strip_prefix('W')?.split_at_checked(group.find(['S', 'H'])?.checked_sub(2)?)?;
    let as_state = take_code(&mut waves, &["/S", "/H"])? == "/S";
    let value = unless_missing(waves, |text| digits(text, 1..=3))?;
    report.sea = Some(SeaGroup {
        temperature_c: unless_missing(temperature, celsius)?,
        state: value.filter(|_| as_state).map(|state| state as u32),
        wave_height_m: value.filter(|_| !as_state).map(|decimetres| decimetres / 10.0),
    });
    Some(())
}

/// Recognises the valid groups that offing has no use for: corrections, missing values, recent weather, wind shear and
/// the state of runways.
fn has_no_effect(group: &str) -> bool {
    let of_runway = |prefix: &str| {
        group
            .strip_prefix(prefix)
            .is_some_and(|rest| rest.starts_with(|first: char| first.is_ascii_digit() || first == '/'))
    };
    ["AUTO", "COR", "CCA", "CCB", "CCC", "RTD", "NSW", "WS", "ALL", "RWY", "SNOCLO", "$"].contains(&group)
        || is_missing(group.trim_end_matches("SM"))
        || of_runway("R")
        || of_runway("RWY")
        || group
            .strip_prefix("RE")
            .is_some_and(|recent| is_missing(recent) || phenomenon(recent, &mut Metar::default()).is_some())
}
