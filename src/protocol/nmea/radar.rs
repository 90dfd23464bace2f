//! Turns a radar's tracked targets, in TTM and TLL, into traffic.

use super::{Sentence, readings::speed_unit_mps};
use crate::{
    geo::{Geodetic, bearing_deg, bearing_vector},
    world::{Command, Limits, OwnMotion, Refusal, TargetFix, TargetId, TargetKind, TrafficReport},
};

/// This is a hundred miles, which is beyond any ship's radar.
const MAX_RANGE_M: f64 = 185_200.0;

/// `None` for any other sentence, and for one that lacks the target's number or place.
pub fn target_command(
    sentence: &Sentence,
    radar: u32,
    own_motion: impl FnOnce() -> OwnMotion,
) -> Result<Option<Command>, Refusal> {
    let (Sentence::Ttm { target, status, reference_target, .. }
    | Sentence::Tll { target, status, reference_target, .. }) = *sentence
    else {
        return Ok(None);
    };
    let echo = TargetFix { kind: TargetKind::Echo, ..TargetFix::default() };
    let report = match *sentence {
        // A reference target is a fixed thing that the radar takes the ship's own motion from.
        _ if status == Some("L") || reference_target == Some("R") => Some(TrafficReport::Lost),
        Sentence::Tll { lat: Some(lat_deg), lon: Some(lon_deg), .. } => {
            Some(TrafficReport::Position(TargetFix { position: Geodetic { lat_deg, lon_deg, alt_m: 0.0 }, ..echo }))
        }
        Sentence::Ttm {
            distance: Some(distance),
            bearing_deg: Some(sent_bearing_deg),
            bearing_reference,
            speed,
            course_deg,
            course_reference,
            unit,
            ..
        } => {
            let own = own_motion();
            let unit_mps = speed_unit_mps(unit.unwrap_or_default());
            let range_m = distance * unit_mps * 3600.0;
            if !(0.0..=MAX_RANGE_M).contains(&range_m) {
                let limits = Limits(0.0, MAX_RANGE_M);
                return Err(Refusal::Impossible { quantity: "target distance in metres", value: range_m, limits });
            }
            let true_bearing_deg =
                sent_bearing_deg + if bearing_reference == Some("R") { own.heading_deg } else { 0.0 };
            let offset_m = own.position.enu_to_ecef() * (bearing_vector(true_bearing_deg) * range_m).extend(0.0);
            let velocity_mps = course_deg.zip(speed).map(|(course_deg, speed)| {
                let sent_mps = bearing_vector(course_deg) * speed * unit_mps;
                if course_reference == Some("R") { sent_mps + own.velocity_mps } else { sent_mps }
            });
            Some(TrafficReport::Position(TargetFix {
                position: Geodetic::from_ecef(own.position.to_ecef() + offset_m).at_sea_level(),
                course_deg: velocity_mps.map(|velocity_mps| bearing_deg(velocity_mps).rem_euclid(360.0)),
                speed_mps: velocity_mps.map_or(0.0, |velocity_mps| velocity_mps.length()),
                ..echo
            }))
        }
        _ => None,
    };
    Ok(target
        .zip(report)
        .map(|(number, report)| Command::Traffic { target: TargetId::Radar { radar, number }, report }))
}
