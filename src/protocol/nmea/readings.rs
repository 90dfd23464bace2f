//! What the instruments' sentences say of the ownship, the wind and the time.

use super::{KNOT_MPS, Sentence, sentences::Transducer};
use crate::{
    config::NmeaAltitude,
    geo::{bearing_deg, bearing_vector},
    protocol::date::{civil_date, midnight_unix_s},
    world::{Command, Heading, Navigation, Rank, Wind, WindReference},
};

/// A transducer's name is compared in any letter case, and without a number at its end.
const PITCH_NAMES: [&str; 5] = ["PITCH", "PTCH", "PTH", "TRIM", "M5_PITCH"];
const ROLL_NAMES: [&str; 5] = ["ROLL", "RLL", "HEEL", "LIST", "M5_HEEL"];
const HEAVE_NAMES: [&str; 2] = ["HEAVE", "HEAV"];

#[derive(Clone, Copy, PartialEq)]
struct Fix {
    instrument: u32,
    time_s: f64,
    lat_lon_deg: (f64, f64),
}

/// What one link's earlier sentences add to the meaning of the next.
pub struct Readings {
    altitude: NmeaAltitude,
    /// The last magnetic variation from RMC or HDG. It corrects the sentences that give only magnetic directions.
    variation_deg: f64,
    /// The last of each receiver, with the newest at the end.
    last_fixes: heapless::Vec<Fix, 8>,
}

/// The metres a second in a unit of speed.
pub fn speed_unit_mps(letter: &str) -> f64 {
    match letter {
        "M" => 1.0,
        "K" => 1.0 / 3.6,
        "S" => 0.44704,
        _ => KNOT_MPS,
    }
}

pub fn rank_of(sentence: &Sentence) -> Rank {
    match sentence {
        Sentence::Osd { .. } => Rank::Repeated,
        Sentence::Vbw { .. } => Rank::Derived,
        _ => Rank::Measured,
    }
}

fn attitude(
    heading_deg: Option<f64>,
    pitch_deg: Option<f64>,
    roll_deg: Option<f64>,
    heave_m: Option<f64>,
) -> Navigation {
    Navigation { heading: heading_deg.map(Heading::Gyro), pitch_deg, roll_deg, heave_m, ..Navigation::default() }
}

impl Readings {
    pub fn new(altitude: NmeaAltitude) -> Self {
        Self { altitude, variation_deg: 0.0, last_fixes: heapless::Vec::new() }
    }

    fn fix(&mut self, instrument: u32, time_s: Option<f64>, lat: Option<f64>, lon: Option<f64>) -> Navigation {
        let lat_lon_deg = lat.zip(lon);
        let fix = time_s.zip(lat_lon_deg).map(|(time_s, lat_lon_deg)| Fix { instrument, time_s, lat_lon_deg });
        let is_repeated_fix = fix.is_some_and(|fix| self.last_fixes.contains(&fix));
        if let Some(fix) = fix {
            self.last_fixes.retain(|known| known.instrument != instrument);
            if self.last_fixes.is_full() {
                self.last_fixes.remove(0);
            }
            let _ = self.last_fixes.push(fix);
        }
        Navigation { lat_lon_deg, is_repeated_fix, ..Navigation::default() }
    }

    fn update_variation(&mut self, variation_deg: Option<f64>) {
        self.variation_deg = variation_deg.filter(|deg| deg.abs() <= 180.0).unwrap_or(self.variation_deg);
    }

    fn magnetic_to_true(&self, magnetic_deg: Option<f64>) -> Option<f64> {
        Some((magnetic_deg? + self.variation_deg).rem_euclid(360.0))
    }

    pub fn navigation(
        &mut self,
        sentence: &Sentence,
        instrument: u32,
        own_heading_deg: impl FnOnce() -> f64,
    ) -> Option<Navigation> {
        let empty = Navigation::default();
        let compass = |heading_deg: f64| Navigation { heading: Some(Heading::Compass(heading_deg)), ..empty };
        let report = match *sentence {
            Sentence::Rmc { time_s, lat, lon, sog_kn, cog_deg, variation_deg, .. } => {
                self.update_variation(variation_deg);
                Navigation { course_speed: course_and_speed(cog_deg, sog_kn), ..self.fix(instrument, time_s, lat, lon) }
            }
            Sentence::Gga { time_s, lat, lon, alt_msl_m, .. } | Sentence::Gns { time_s, lat, lon, alt_msl_m, .. } => {
                let alt_m = alt_msl_m.filter(|_| self.altitude == NmeaAltitude::Gga);
                Navigation { alt_m, ..self.fix(instrument, time_s, lat, lon) }
            }
            Sentence::Gll { lat, lon, time_s, .. } => self.fix(instrument, time_s, lat, lon),
            Sentence::Vtg { cog_deg, cog_mag_deg, sog_kn, .. } => Navigation {
                course_speed: course_and_speed(cog_deg.or(self.magnetic_to_true(cog_mag_deg)), sog_kn),
                ..empty
            },
            Sentence::Osd { heading_true_deg, heading_status, .. } => Navigation {
                course_speed: own_ship_velocity(sentence),
                ..attitude(heading_true_deg.filter(|_| heading_status != Some("V")), None, None, None)
            },
            Sentence::Vbw {
                ground_ahead_kn: Some(ahead_kn),
                ground_starboard_kn: starboard_kn,
                ground_status: Some("A"),
                ..
            }
            | Sentence::Vbw {
                water_ahead_kn: Some(ahead_kn),
                water_starboard_kn: starboard_kn,
                water_status: Some("A"),
                ..
            } => {
                let starboard_kn = starboard_kn.unwrap_or(0.0);
                let course_deg = (own_heading_deg() + starboard_kn.atan2(ahead_kn).to_degrees()).rem_euclid(360.0);
                Navigation { course_speed: Some((course_deg, ahead_kn.hypot(starboard_kn) * KNOT_MPS)), ..empty }
            }
            Sentence::Hdt { heading_true_deg } | Sentence::Ths { heading_true_deg, .. } => {
                attitude(heading_true_deg, None, None, None)
            }
            Sentence::Hdg { heading_sensor_deg, deviation_deg, variation_deg } => {
                self.update_variation(variation_deg);
                compass(heading_sensor_deg? + deviation_deg.unwrap_or(0.0) + self.variation_deg)
            }
            Sentence::Hdm { heading_mag_deg } => compass(heading_mag_deg? + self.variation_deg),
            Sentence::Vhw { heading_true_deg, .. } => compass(heading_true_deg?),
            Sentence::Rot { rot_deg_per_min, .. } => {
                Navigation { turn_deg_per_s: Some(rot_deg_per_min? / 60.0), ..empty }
            }
            Sentence::Xdr { ref transducers } => attitude(
                None,
                transducer_value(transducers, "A", &PITCH_NAMES),
                transducer_value(transducers, "A", &ROLL_NAMES),
                transducer_value(transducers, "D", &HEAVE_NAMES),
            ),
            Sentence::Hrm { heel_deg, .. } => attitude(None, None, heel_deg, None),
            Sentence::Pashr { heading_true_deg, roll_deg, pitch_deg, heave_m, .. } => {
                attitude(heading_true_deg, pitch_deg, roll_deg, heave_m)
            }
            Sentence::Prdid { pitch_deg, roll_deg, heading_true_deg } => {
                attitude(heading_true_deg, pitch_deg, roll_deg, None)
            }
            // Seapath counts heave downwards.
            Sentence::Psxn { roll_deg, pitch_deg, heading_true_deg, heave_m } => {
                attitude(heading_true_deg, pitch_deg, roll_deg, heave_m.map(|down_m| -down_m))
            }
            Sentence::Phtro { pitch_deg, roll_deg } => attitude(None, pitch_deg, roll_deg, None),
            Sentence::Tss1 { heave_m, roll_deg, pitch_deg, .. } => {
                // TSS measures roll from the level, and not about the pitched fore-and-aft axis.
                let roll_sine = (roll_deg.to_radians().sin() / pitch_deg.to_radians().cos()).clamp(-1.0, 1.0);
                attitude(None, Some(pitch_deg), Some(roll_sine.asin().to_degrees()), Some(heave_m))
            }
            _ => return None,
        };
        (!report.is_empty()).then_some(report)
    }

    pub fn wind(&self, sentence: &Sentence) -> Option<Wind> {
        let from_bow = |is_apparent: bool| if is_apparent { WindReference::Apparent } else { WindReference::Bow };
        match *sentence {
            Sentence::Mwd { dir_true_deg, dir_mag_deg, speed_kn, speed_mps } => Some(Wind {
                speed_mps: speed_mps.or(speed_kn.map(|kn| kn * KNOT_MPS))?,
                from_deg: dir_true_deg.or(self.magnetic_to_true(dir_mag_deg))?,
                reference: WindReference::North,
            }),
            Sentence::Mwv { angle_deg, reference, speed, unit, .. } => Some(Wind {
                speed_mps: speed? * speed_unit_mps(unit?),
                from_deg: angle_deg?,
                reference: from_bow(reference? == "R"),
            }),
            Sentence::BowWind { is_apparent, angle_deg, speed_kn, speed_mps, speed_km_h } => Some(Wind {
                speed_mps: speed_kn.map(|kn| kn * KNOT_MPS).or(speed_mps).or(speed_km_h.map(|km_h| km_h / 3.6))?,
                from_deg: angle_deg?,
                reference: from_bow(is_apparent),
            }),
            _ => None,
        }
    }
}

/// Gives degrees and m/s. A GNSS receiver at rest leaves the course empty.
fn course_and_speed(course_deg: Option<f64>, speed_kn: Option<f64>) -> Option<(f64, f64)> {
    match (course_deg, speed_kn?) {
        (Some(course_deg), speed_kn) => Some((course_deg, speed_kn * KNOT_MPS)),
        (None, speed_kn) => (speed_kn < 1.0).then_some((0.0, 0.0)),
    }
}

/// OSD's course and speed over the ground. A speed through the water has the current added.
fn own_ship_velocity(sentence: &Sentence) -> Option<(f64, f64)> {
    let Sentence::Osd { course_deg, speed, speed_reference, set_deg, drift, unit, .. } = *sentence else { return None };
    let current = set_deg.zip(drift).filter(|_| speed_reference == Some("W"));
    let (set_deg, drift) = current.unwrap_or_default();
    let velocity = bearing_vector(course_deg?) * speed? + bearing_vector(set_deg) * drift;
    Some((bearing_deg(velocity).rem_euclid(360.0), velocity.length() * speed_unit_mps(unit?)))
}

/// Gives an angle in degrees, and a displacement in metres.
fn transducer_value(transducers: &[Transducer], kind: &str, names: &[&str]) -> Option<f64> {
    let is_named = |id: &str| {
        let stem = id.trim_end_matches(|last: char| last.is_ascii_digit() || "#_ ".contains(last));
        names.iter().any(|name| name.eq_ignore_ascii_case(stem))
    };
    let found = transducers.iter().find(|each| each.kind == Some(kind) && each.id.is_some_and(is_named))?;
    found.value.map(|value| if found.units == Some("R") { value.to_degrees() } else { value })
}

pub fn time_command(sentence: &Sentence) -> Option<Command> {
    let (date, time_s) = match *sentence {
        Sentence::Rmc { time_s, status: Some("A"), date, .. } => (date?, time_s?),
        Sentence::Zda { time_s, day, month, year } => (civil_date(year?, month?, day?)?, time_s?),
        _ => return None,
    };
    Some(Command::Time { unix_s: midnight_unix_s(date) + time_s, resolution_s: 1.0 })
}
