//! What each AIS message asks of the world.

use super::message::{AisMessage, ShipDimensions, ShipPosition};
use crate::{
    geo::Geodetic,
    protocol::{
        date::{civil_date, midnight_unix_s},
        nmea::KNOT_MPS,
    },
    world::{Command, TargetFix, TargetId, TargetKind, TrafficReport},
};

/// The commands, or the reason why there are none.
type Commands = Result<[Option<Command>; 2], &'static str>;

/// The rate of turn is sent as this factor times the square root of degrees a minute.
const TURN_SCALE: f64 = 4.733;
/// An aircraft that does not give its height is drawn at a usual one for a search.
const SEARCH_HEIGHT_M: f64 = 150.0;
const REFERENCE_POINT: u8 = 1;

/// A target that is not moving.
fn fix_at(kind: TargetKind, lat_deg: f64, lon_deg: f64, alt_m: f64) -> Result<TargetFix, &'static str> {
    let fix = TargetFix { kind, position: Geodetic { lat_deg, lon_deg, alt_m }, ..TargetFix::default() };
    if lat_deg.abs() <= 90.0 && lon_deg.abs() <= 180.0 { Ok(fix) } else { Err("its position is not available") }
}

/// A speed of `unknown_kn` and a course of 360 or more mean that they are not available.
fn under_way(fix: TargetFix, course_deg: f64, speed_kn: f64, unknown_kn: f64) -> TargetFix {
    let speed_mps = if speed_kn < unknown_kn { speed_kn * KNOT_MPS } else { 0.0 };
    TargetFix { course_deg: (course_deg < 360.0).then_some(course_deg), speed_mps, ..fix }
}

fn ship_fix(report: &ShipPosition) -> Result<TargetFix, &'static str> {
    let ShipPosition { status, speed, lon, lat, course, heading, turn_raw, .. } = *report;
    Ok(TargetFix {
        heading_deg: (heading < 360).then_some(heading.into()),
        // The ends of the range mean that the rate is not known.
        turn_deg_per_s: turn_raw
            .filter(|raw| raw.abs() < 127)
            .map_or(0.0, |raw| f64::from(raw * raw.abs()) / (TURN_SCALE * TURN_SCALE * 60.0)),
        status,
        ..under_way(fix_at(TargetKind::Ship, lat, lon, 0.0)?, course, speed, 102.25)
    })
}

impl AisMessage {
    fn traffic(&self, report: TrafficReport) -> Option<Command> {
        Some(Command::Traffic { target: TargetId::Mmsi(self.mmsi()), report })
    }

    fn particulars(&self, ship_type: u8, dimensions: &ShipDimensions) -> Option<Command> {
        // An auxiliary craft has its mother ship's number in place of its size.
        let is_auxiliary = matches!(self, Self::StaticPartB { mmsi, .. } if mmsi / 10_000_000 == 98);
        let extent_m = if is_auxiliary { [0.0; 4] } else { dimensions.extent_m() };
        self.traffic(TrafficReport::Particulars { ship_type, extent_m })
    }

    /// For a message that the ownship's own transponder sent.
    pub fn own_commands(&self) -> Commands {
        match self {
            Self::BaseStation { .. } | Self::Aid { .. } => Err("it is not about the ownship"),
            _ if self.mmsi() == 0 => Err("the transponder has no MMSI"),
            _ => Ok([self.traffic(TrafficReport::IsOwnship), None]),
        }
    }

    pub fn commands(&self) -> Commands {
        let position = |fix: TargetFix| self.traffic(TrafficReport::Position(fix));
        let command = match *self {
            Self::Position(ref report) => position(ship_fix(report)?),
            Self::ExtendedPosition { position: ref report, ship_type, ref dimensions, .. } => {
                return Ok([self.particulars(ship_type, dimensions), ship_fix(report).ok().and_then(position)]);
            }
            Self::LongRange { status, lon, lat, speed, course, .. } => {
                let fix = under_way(fix_at(TargetKind::DistantShip, lat, lon, 0.0)?, course.into(), speed.into(), 63.0);
                position(TargetFix { status: Some(status), ..fix })
            }
            Self::Aircraft { alt, speed, lon, lat, course, .. } => {
                let alt_m = if alt == 4095 { SEARCH_HEIGHT_M } else { alt.into() };
                position(under_way(fix_at(TargetKind::Aircraft, lat, lon, alt_m)?, course, speed.into(), 1023.0))
            }
            Self::Aid { virtual_aid: true, .. } | Self::Aid { aid_type: REFERENCE_POINT, .. } => {
                return Err("the aid is virtual or only a reference point, so there is nothing to see");
            }
            Self::Aid { aid_type, lon, lat, .. } => position(fix_at(TargetKind::Aid(aid_type), lat, lon, 0.0)?),
            Self::BaseStation { year, month, day, hour, minute, second, .. } => {
                let date = civil_date(year, month, day).filter(|_| hour < 24 && minute < 60 && second < 60);
                let midnight_s = midnight_unix_s(date.ok_or("its time is not available")?);
                let unix_s = midnight_s + f64::from(3600 * hour + 60 * minute + second);
                Some(Command::Time { unix_s, resolution_s: 1.0 })
            }
            Self::StaticAndVoyage { ship_type, ref dimensions, .. }
            | Self::StaticPartB { ship_type, ref dimensions, .. } => self.particulars(ship_type, dimensions),
            Self::StaticPartA { .. } => return Err("a ship's name is not drawn"),
        };
        Ok([command, None])
    }
}
