//! Aerodrome weather reports (WMO FM 15, and North America's form of it), read without allocating.
//!
//! The field names are `offing decode`'s keys. Trends are forecasts, and are left out. Of the remarks, only the
//! temperatures in tenths are read.

mod groups;
#[cfg(test)]
mod tests;

use serde::{Serialize, Serializer};
use std::fmt;

const MAX_REPORT_BYTES: usize = 1024;
/// Archives put the time of receipt before a report, in as many as this many words.
const MAX_STAMP_WORDS: usize = 2;

/// A group or a part of one, in capitals. Only its first bytes are kept, and none that could upset a terminal.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Word([u8; 24]);

impl Word {
    pub fn new(text: &str) -> Self {
        let mut bytes = text.bytes().map(|byte| if byte.is_ascii_graphic() { byte.to_ascii_uppercase() } else { b'?' });
        Self(std::array::from_fn(|_| bytes.next().unwrap_or(0)))
    }

    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.0).unwrap_or_default().trim_end_matches('\0')
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl Serialize for Word {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_str().serialize(serializer)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("not a METAR: it needs a station, and wind, visibility or cloud, as in EETN 211220Z 24012KT 9999 SCT030")]
    NotAReport,
    #[error("longer than a METAR's limit of {MAX_REPORT_BYTES} bytes")]
    TooLong,
    #[error("skipped the unknown METAR group {0}")]
    UnknownGroup(Word),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct RunwayRange {
    pub runway: Word,
    pub low_m: f64,
    pub high_m: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Phenomenon {
    pub intensity: Option<&'static str>,
    pub descriptor: Option<Word>,
    pub precipitation: Option<Word>,
    pub obscuration: Option<&'static str>,
    pub other: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct CloudGroup {
    pub cover: &'static str,
    /// The base is measured from the aerodrome, not from sea level.
    pub base_ft: Option<f64>,
    #[serde(rename = "type")]
    pub kind: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct SeaGroup {
    pub temperature_c: Option<f64>,
    pub state: Option<u32>,
    pub wave_height_m: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Metar {
    pub station: Word,
    pub day: Option<u32>,
    pub hour: Option<u32>,
    pub minute: Option<u32>,
    pub wind_dir_deg: Option<f64>,
    pub wind_speed_mps: Option<f64>,
    pub wind_gust_mps: Option<f64>,
    /// The ends of a varying wind's arc.
    pub wind_from_deg: Option<f64>,
    pub wind_to_deg: Option<f64>,
    pub visibility_m: Option<f64>,
    /// `<` or `>` if the visibility is only a bound.
    pub visibility_bound: Option<char>,
    pub second_visibility_m: Option<f64>,
    /// The runway visual ranges.
    pub rvr: heapless::Vec<RunwayRange, 8>,
    pub weather: heapless::Vec<Phenomenon, 6>,
    pub clouds: heapless::Vec<CloudGroup, 6>,
    pub temperature_c: Option<f64>,
    pub dewpoint_c: Option<f64>,
    pub pressure_hpa: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sea: Option<SeaGroup>,
    pub unparsed: heapless::Vec<Word, 8>,
    #[serde(skip)]
    pub cavok: bool,
}

fn is_stamp(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_digit())
        && word.bytes().all(|byte| b"0123456789/-:.TZ".contains(&byte))
}

impl Metar {
    pub fn parse(text: &str) -> Result<Self, Error> {
        if text.len() > MAX_REPORT_BYTES {
            return Err(Error::TooLong);
        }
        let mut words = text
            .split(|letter: char| letter.is_whitespace() || letter == '=')
            .filter(|word| !word.is_empty())
            .map(Word::new)
            .peekable();
        for _ in 0..MAX_STAMP_WORDS {
            words.next_if(|word| is_stamp(word.as_str()));
        }
        let station =
            words.find(|word| !["METAR", "SPECI", "COR"].contains(&word.as_str())).ok_or(Error::NotAReport)?;
        let name = station.as_str();
        if name.len() != 4 || !name.starts_with(char::is_alphabetic) || !name.chars().all(char::is_alphanumeric) {
            return Err(Error::NotAReport);
        }
        let mut report = Self { station, ..Self::default() };
        let mut reader = groups::GroupReader::default();
        for word in words.by_ref().take_while(|word| !groups::ends_observation(word.as_str())) {
            if reader.read(word.as_str(), &mut report).is_none() {
                let _ = report.unparsed.push(word);
            }
        }
        for word in words {
            groups::precise_temperatures(word.as_str(), &mut report);
        }
        let has_observation = report.wind_speed_mps.or(report.visibility_m).is_some()
            || !report.clouds.is_empty()
            || !report.weather.is_empty();
        has_observation.then_some(report).ok_or(Error::NotAReport)
    }
}
