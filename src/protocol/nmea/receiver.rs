//! What each sentence asks of the world.

use super::{Checksum, Envelope, KNOT_MPS, Sentence, ais, line::RIG_ADDRESS, rig::RigSession, sentences::Transducer};
use crate::{
    config::{NmeaAltitude, ProtocolOptions},
    metar,
    protocol::{
        Rejection, Sink, apply_all,
        date::{civil_date, midnight_unix_s},
        host_clock::{HostClock, TICKS_PER_S},
    },
    world::{Command, Heading, Navigation, Timestamp, Wind, WindReference},
};

#[derive(Clone, Copy, PartialEq)]
struct Fix {
    /// The hash that tells one instrument from another.
    instrument: u32,
    time_s: Option<f64>,
    lat_lon_deg: (f64, f64),
}

pub struct NmeaReceiver {
    options: ProtocolOptions,
    /// The last magnetic variation from RMC or HDG. It corrects the sentences that give only magnetic directions.
    variation_deg: f64,
    last_fix: Option<Fix>,
    link: usize,
    /// The `source_of` the sentence that is being read.
    source: [u32; 2],
    ais: ais::Assembler,
    clock: HostClock,
    pub rig: RigSession,
    pub rig_address: Option<std::net::SocketAddr>,
}

impl NmeaReceiver {
    pub fn new(options: ProtocolOptions, link: usize) -> Self {
        Self {
            options,
            variation_deg: 0.0,
            last_fix: None,
            link,
            source: [0; 2],
            ais: ais::Assembler::default(),
            clock: HostClock::default(),
            rig: RigSession::default(),
            rig_address: None,
        }
    }

    /// All of a sentence is applied, or none of it.
    pub fn receive(&mut self, arrival_s: f64, line: &[u8], sink: &mut impl Sink) -> Result<(), Rejection> {
        if let Some(report) = super::parse_metar(line) {
            for &group in &report.unparsed {
                sink.report_skipped(metar::Error::UnknownGroup(group).into());
            }
            return Ok(sink.apply_metar(arrival_s, &report)?);
        }
        let line = Envelope::parse(line)?;
        if line.kind == RIG_ADDRESS {
            let stamp_of = |time_s: Option<f64>| {
                time_s.map_or(Timestamp::at(arrival_s), |time_s| {
                    self.clock.stamp(arrival_s, (time_s * TICKS_PER_S).round() as u64 as u32)
                })
            };
            return self.rig.receive(&line, stamp_of, sink);
        }
        if line.kind == "VDM" && line.checksum != Checksum::Bad {
            let ais::Reassembly::Complete { fields: Some(message), .. } = self.ais.add_fragment(line.fields)? else {
                return Ok(());
            };
            return apply_all(message.command(), Timestamp::at(arrival_s), sink);
        }
        let Some(sentence) = Sentence::parse(&line)? else { return Ok(()) };
        self.source = self.source_of(&line);
        let navigation = self
            .navigation(&sentence)
            .filter(|report| *report != Navigation::default())
            .map(|report| Navigation { source: self.source, ..report });
        let wind = self.wind(&sentence);
        let time = time_command(&sentence).filter(|_| self.options.follow_time);
        for command in [navigation.map(Command::Navigation), wind.map(Command::Wind), time].into_iter().flatten() {
            sink.apply(Timestamp::at(arrival_s), &command)?;
        }
        Ok(())
    }

    /// Two hashes: one of the instrument (its link, talker and tag-block source), and one of the sentence's type.
    fn source_of(&self, line: &Envelope) -> [u32; 2] {
        let tag_source = line.tag_block.and_then(|tag| tag.split([',', '*']).find(|field| field.starts_with("s:")));
        let hash = |texts: [Option<&str>; 2]| {
            let bytes = texts.into_iter().flatten().flat_map(str::bytes);
            bytes.fold(self.link as u32, |sum, byte| sum.wrapping_mul(131).wrapping_add(byte.into()))
        };
        [hash([line.talker, tag_source]), hash([Some(line.kind), None])]
    }

    /// `None` for a repeat. RMC, GGA and GLL all give the same fix, and a later copy would pull the ship back.
    fn new_fix(&mut self, time_s: Option<f64>, lat: Option<f64>, lon: Option<f64>) -> Option<(f64, f64)> {
        let fix = Fix { instrument: self.source[0], time_s, lat_lon_deg: lat.zip(lon)? };
        let is_repeat = self.last_fix == Some(fix) && time_s.is_some();
        self.last_fix = Some(fix);
        (!is_repeat).then_some(fix.lat_lon_deg)
    }

    fn update_variation(&mut self, variation_deg: Option<f64>) {
        self.variation_deg = variation_deg.filter(|deg| deg.abs() <= 180.0).unwrap_or(self.variation_deg);
    }

    fn navigation(&mut self, sentence: &Sentence) -> Option<Navigation> {
        let empty = Navigation::default();
        let attitude = |heading_deg: Option<f64>, pitch_deg, roll_deg, heave_m| Navigation {
            heading: heading_deg.map(Heading::Gyro),
            pitch_deg,
            roll_deg,
            heave_m,
            ..empty
        };
        Some(match *sentence {
            Sentence::Rmc { time_s, status, lat, lon, sog_kn, cog_deg, variation_deg, .. } if status != Some("V") => {
                self.update_variation(variation_deg);
                Navigation {
                    lat_lon_deg: self.new_fix(time_s, lat, lon),
                    course_speed: course_and_speed(cog_deg, sog_kn),
                    ..empty
                }
            }
            Sentence::Gga { time_s, lat, lon, quality, alt_msl_m, .. } if quality != Some(0) => {
                let alt_m = alt_msl_m.filter(|_| self.options.altitude == NmeaAltitude::Gga);
                Navigation { lat_lon_deg: self.new_fix(time_s, lat, lon), alt_m, ..empty }
            }
            Sentence::Gll { lat, lon, time_s, status } if status != Some("V") => {
                Navigation { lat_lon_deg: self.new_fix(time_s, lat, lon), ..empty }
            }
            Sentence::Vtg { cog_deg, cog_mag_deg, sog_kn, mode } if mode != Some("N") => Navigation {
                course_speed: course_and_speed(cog_deg.or(self.magnetic_to_true(cog_mag_deg)), sog_kn),
                ..empty
            },
            Sentence::Hdt { heading_true_deg } => attitude(heading_true_deg, None, None, None),
            Sentence::Ths { heading_true_deg, mode } if mode != Some("V") => {
                attitude(heading_true_deg, None, None, None)
            }
            Sentence::Hdg { heading_sensor_deg, deviation_deg, variation_deg } => {
                self.update_variation(variation_deg);
                self.compass_heading(heading_sensor_deg? + deviation_deg.unwrap_or(0.0))
            }
            Sentence::Vhw { heading_true_deg: Some(heading_deg), .. } => {
                Navigation { heading: Some(Heading::Compass(heading_deg)), ..empty }
            }
            Sentence::Hdm { heading_mag_deg } => self.compass_heading(heading_mag_deg?),
            Sentence::Rot { rot_deg_per_min, status } if status != Some("V") => {
                Navigation { turn_deg_per_s: Some(rot_deg_per_min? / 60.0), ..empty }
            }
            Sentence::Xdr { ref transducers } => attitude(
                None,
                transducer_angle_deg(transducers, &["PITCH", "PTCH", "TRIM"]),
                transducer_angle_deg(transducers, &["ROLL", "HEEL"]),
                None,
            ),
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
            _ => return None,
        })
    }

    fn compass_heading(&self, magnetic_deg: f64) -> Navigation {
        Navigation { heading: Some(Heading::Compass(magnetic_deg + self.variation_deg)), ..Navigation::default() }
    }

    fn magnetic_to_true(&self, magnetic_deg: Option<f64>) -> Option<f64> {
        Some((magnetic_deg? + self.variation_deg).rem_euclid(360.0))
    }

    fn wind(&self, sentence: &Sentence) -> Option<Wind> {
        match *sentence {
            Sentence::Mwd { dir_true_deg, dir_mag_deg, speed_kn, speed_mps } => Some(Wind {
                speed_mps: speed_mps.or(speed_kn.map(|kn| kn * KNOT_MPS))?,
                from_deg: dir_true_deg.or(self.magnetic_to_true(dir_mag_deg))?,
                reference: WindReference::North,
            }),
            Sentence::Mwv { angle_deg, reference, speed, unit, status } if status != Some("V") => {
                let units_mps = [("N", KNOT_MPS), ("M", 1.0), ("K", 1.0 / 3.6), ("S", 0.44704)];
                let (_, unit_mps) = units_mps.into_iter().find(|(letter, _)| unit == Some(letter))?;
                let reference = if reference? == "R" { WindReference::Apparent } else { WindReference::Bow };
                Some(Wind { speed_mps: speed? * unit_mps, from_deg: angle_deg?, reference })
            }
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

fn transducer_angle_deg(transducers: &[Transducer], names: &[&str]) -> Option<f64> {
    let is_named = |id: &str| names.iter().any(|name| name.eq_ignore_ascii_case(id));
    let found = transducers.iter().find(|each| each.kind == Some("A") && each.id.is_some_and(is_named))?;
    found.value.map(|value| if found.units == Some("R") { value.to_degrees() } else { value })
}

fn time_command(sentence: &Sentence) -> Option<Command> {
    let (date, time_s) = match *sentence {
        Sentence::Rmc { time_s, status: Some("A"), date, .. } => (date?, time_s?),
        Sentence::Zda { time_s, day, month, year } => (civil_date(year?, month?, day?)?, time_s?),
        _ => return None,
    };
    Some(Command::Time { unix_s: midnight_unix_s(date) + time_s, resolution_s: 1.0 })
}
