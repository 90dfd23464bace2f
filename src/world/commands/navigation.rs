//! What a ship's instruments report: the ownship's own motion, and other ships by AIS and radar.

use crate::geo::Geodetic;
use std::fmt;

/// A true heading in degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Heading {
    Gyro(f64),
    /// A magnetic heading, corrected to true. It yields to a gyro.
    Compass(f64),
}

/// What the ownship's instruments say; each sentence fills in a part.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Navigation {
    pub lat_lon_deg: Option<(f64, f64)>,
    /// RMC, GGA and GLL all give the same fix, and a later copy would pull the ship back.
    pub is_repeated_fix: bool,
    pub alt_m: Option<f64>,
    /// Measured upwards from the configured altitude.
    pub heave_m: Option<f64>,
    /// Course over ground in degrees, and speed in m/s.
    pub course_speed: Option<(f64, f64)>,
    pub heading: Option<Heading>,
    pub turn_deg_per_s: Option<f64>,
    pub pitch_deg: Option<f64>,
    pub roll_deg: Option<f64>,
}

impl Navigation {
    pub fn is_empty(&self) -> bool {
        Self { is_repeated_fix: false, ..*self } == Self::default()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TargetId {
    Mmsi(u32),
    /// Each radar numbers its own targets.
    Radar {
        radar: u32,
        number: u32,
    },
}

impl fmt::Display for TargetId {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Mmsi(mmsi) => write!(f, "AIS target {mmsi}"),
            Self::Radar { number, .. } => write!(f, "radar target {number}"),
        }
    }
}

/// What a position report shows its subject to be.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum TargetKind {
    #[default]
    Ship,
    /// A ship in a report for satellites, whose position is rounded to a tenth of a mile.
    DistantShip,
    Aircraft,
    /// An aid to navigation, with AIS's code for its type.
    Aid(u8),
    Echo,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TargetFix {
    pub kind: TargetKind,
    pub position: Geodetic,
    pub course_deg: Option<f64>,
    pub speed_mps: f64,
    pub heading_deg: Option<f64>,
    pub turn_deg_per_s: f64,
    /// AIS's navigational status, which only class A sends.
    pub status: Option<u8>,
}

/// What AIS or a radar says of a target.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TrafficReport {
    Position(TargetFix),
    /// The extents are from the antenna to the bow, the stern, port and starboard.
    Particulars {
        ship_type: u8,
        extent_m: [f64; 4],
    },
    Lost,
    /// The target is the ownship, whose reports come back from other receivers.
    IsOwnship,
}
