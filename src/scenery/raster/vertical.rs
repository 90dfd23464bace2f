//! How a grid's numbers become heights in metres.

use super::crs::quoted_after;
use crate::geo::FOOT_M;
use std::ops::RangeInclusive;

const US_FOOT_M: f64 = 1200.0 / 3937.0;
const FATHOM_M: f64 = 6.0 * FOOT_M;

/// The units that a manifest may name.
pub const HEIGHT_UNITS: [(&str, f64); 7] =
    [("m", 1.0), ("dm", 0.1), ("cm", 0.01), ("mm", 0.001), ("ft", FOOT_M), ("us-ft", US_FOOT_M), ("fathom", FATHOM_M)];

/// EPSG's vertical systems that are not heights in metres: their codes, their unit, and whether they are depths.
const VERTICAL_SYSTEMS: [(&[RangeInclusive<u16>], f64, bool); 5] = [
    (
        &[
            5336..=5336,
            5612..=5612,
            5706..=5706,
            5715..=5715,
            5734..=5734,
            5739..=5739,
            5789..=5789,
            5831..=5831,
            5861..=5867,
            5873..=5873,
            6357..=6357,
            7976..=7976,
            8358..=8358,
            8378..=8378,
            9287..=9288,
            9672..=9672,
        ],
        1.0,
        true,
    ),
    (&[5614..=5614, 8051..=8051, 8897..=8897], FOOT_M, true),
    (&[6358..=6359, 8053..=8053], US_FOOT_M, true),
    (&[5754..=5754, 6130..=6132, 8050..=8050, 8228..=8228], FOOT_M, false),
    (&[5702..=5702, 6360..=6360, 8052..=8052], US_FOOT_M, false),
];

/// What one source says. A height is the number times `scale` plus `offset`, in the unit.
#[derive(Clone, Debug, Default)]
pub struct VerticalScale {
    pub scale: Option<f64>,
    pub offset: Option<f64>,
    /// The error is the name of a unit that is not known.
    pub unit_m: Option<Result<f64, String>>,
    pub is_depth: Option<bool>,
}

impl VerticalScale {
    pub fn or(self, other: Self) -> Self {
        Self {
            scale: self.scale.or(other.scale),
            offset: self.offset.or(other.offset),
            unit_m: self.unit_m.or(other.unit_m),
            is_depth: self.is_depth.or(other.is_depth),
        }
    }

    pub(super) fn of_epsg(code: u16) -> Self {
        let known = VERTICAL_SYSTEMS.iter().find(|(codes, ..)| codes.iter().any(|codes| codes.contains(&code)));
        let (unit_m, is_depth) = known.map_or((1.0, None), |&(_, unit_m, is_depth)| (unit_m, Some(is_depth)));
        Self { unit_m: Some(Ok(unit_m)), is_depth, ..Self::default() }
    }

    /// Reads the vertical part of a .prj file, if it has one.
    pub(super) fn of_projection(text: &str) -> Self {
        let text: String = text.to_ascii_uppercase().split_whitespace().collect();
        let Some(start) = ["VERT_CS[", "VERTCS[", "VERTCRS["].iter().find_map(|keyword| text.find(keyword)) else {
            return Self { unit_m: text.contains("ZUNITSFEET").then_some(Ok(FOOT_M)), ..Self::default() };
        };
        let vertical = &text[start..];
        let factor = vertical.split_once("UNIT[").and_then(|(_, unit)| unit.split([',', ']']).nth(1)?.parse().ok());
        Self {
            unit_m: factor.map(Ok).or_else(|| unit_m(quoted_after(vertical, "UNIT[")?)),
            is_depth: Some(vertical.contains(",DOWN") || vertical.contains("\"DIRECTION\",-1")),
            ..Self::default()
        }
    }
}

/// The size of a unit as files spell it. It is `None` for a name that says nothing.
pub fn unit_m(name: &str) -> Option<Result<f64, String>> {
    let letters: String = name.to_lowercase().chars().filter(char::is_ascii_alphabetic).collect();
    let starts = |words: &[&str]| words.iter().any(|word| letters.starts_with(word));
    Some(Ok(match letters.as_str() {
        "" | "unknown" | "none" | "unspecified" => return None,
        "m" | "masl" | "mamsl" => 1.0,
        "dm" => 0.1,
        "cm" => 0.01,
        "mm" => 0.001,
        "km" => 1000.0,
        _ if starts(&["met"]) => 1.0,
        _ if starts(&["decim"]) => 0.1,
        _ if starts(&["centim"]) => 0.01,
        _ if starts(&["millim"]) => 0.001,
        _ if starts(&["fath"]) => FATHOM_M,
        _ if starts(&["ussurvey", "usf", "ftus", "footus", "feetus", "surveyf"]) => US_FOOT_M,
        _ if starts(&["ft", "foot", "feet", "internationalf"]) => FOOT_M,
        _ => return Some(Err(name.chars().take(40).collect())),
    }))
}

/// The size of a unit of length that EPSG has a code for.
pub(super) fn epsg_unit_m(code: u16) -> Result<f64, String> {
    match code {
        9001 => Ok(1.0),
        9002 => Ok(FOOT_M),
        9003 => Ok(US_FOOT_M),
        9014 => Ok(FATHOM_M),
        1033 => Ok(0.01),
        1025 => Ok(0.001),
        _ => Err(format!("EPSG:{code}")),
    }
}
