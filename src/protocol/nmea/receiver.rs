//! Passes each line's sentences to their readers, and what those make of them to the world.

use super::{
    Checksum, Envelope, Error, Part, Sentence, StreamLine, address_bytes, ais, hash_of,
    line::RIG_ADDRESS,
    parts, radar,
    readings::{self, Readings},
    rig::RigSession,
};
use crate::{
    config::ProtocolOptions,
    metar::{self, Metar},
    protocol::{
        MessageKind, Rejection, Sink,
        host_clock::{HostClock, TICKS_PER_S},
        ignore,
    },
    world::{Command, Effect, Rank, Source, Timestamp},
};
use std::net::SocketAddr;

const TIME_NOT_FOLLOWED: &str = "`link.follow_time` is off";

pub struct NmeaReceiver {
    follows_time: bool,
    link: usize,
    readings: Readings,
    ais: ais::Assembler,
    clock: HostClock,
    pub rig: RigSession,
    /// Whoever last used offing's own sentences, even wrongly.
    pub rig_address: Option<SocketAddr>,
}

/// The address, with the first field where that tells a maker's sentences apart.
fn kind_of(line: &Envelope) -> MessageKind {
    match (line.kind, line.fields.split(',').next()) {
        (RIG_ADDRESS | "PFEC" | "PSXN", Some(first)) => MessageKind::sentence([line.kind, ",", first.trim()]),
        _ => MessageKind::sentence([line.talker.unwrap_or_default(), line.kind, ""]),
    }
}

impl NmeaReceiver {
    pub fn new(options: ProtocolOptions, link: usize) -> Self {
        Self {
            follows_time: options.follow_time,
            link,
            readings: Readings::new(options.altitude),
            ais: ais::Assembler::default(),
            clock: HostClock::default(),
            rig: RigSession::default(),
            rig_address: None,
        }
    }

    pub fn receive(&mut self, line: StreamLine, sink: &mut impl Sink) {
        for part in parts(line.bytes) {
            let (bytes, flaw) = match part {
                Part::Prefix(bytes) => {
                    sink.report_effect(Effect::Ignored("they are not part of a sentence"));
                    sink.report_part(MessageKind::Named("bytes before a sentence"), bytes, Ok(()));
                    continue;
                }
                Part::Whole(bytes) => (bytes, line.flaw),
                Part::Piece(bytes) => (bytes, Some(Error::Piece)),
            };
            let (kind, outcome) = self.receive_sentence(StreamLine { bytes, flaw, ..line }, sink);
            sink.report_part(kind, bytes, outcome);
            sink.report_outcome(outcome);
        }
    }

    /// All of a sentence is applied, or none of it.
    fn receive_sentence(&mut self, text: StreamLine, sink: &mut impl Sink) -> (MessageKind, Result<(), Rejection>) {
        let StreamLine { arrival_s, sender, bytes, flaw } = text;
        if bytes.windows(RIG_ADDRESS.len()).any(|word| word.eq_ignore_ascii_case(RIG_ADDRESS.as_bytes())) {
            self.rig_address = sender;
        }
        let line = match (Envelope::parse(bytes), flaw) {
            (Ok(line), None) => line,
            (Ok(line), Some(flaw)) => return (kind_of(&line), Err(flaw.into())),
            (Err(_), Some(flaw)) => return (MessageKind::UNREADABLE, Err(flaw.into())),
            (Err(error), None) => {
                return super::parse_metar(bytes).map_or((MessageKind::UNREADABLE, Err(error.into())), |report| {
                    (MessageKind::Named("METAR"), apply_metar(arrival_s, &report, sink))
                });
            }
        };
        let mut kind = kind_of(&line);
        let stamp = Timestamp::at(arrival_s);
        let outcome = match line.kind {
            RIG_ADDRESS => {
                let stamp_of = |time_s: Option<f64>| {
                    time_s.map_or(stamp, |time_s| {
                        self.clock.stamp(arrival_s, (time_s * TICKS_PER_S).round() as u64 as u32)
                    })
                };
                self.rig.receive(&line, stamp_of, sink)
            }
            "VDM" | "VDO" if line.checksum != Checksum::Bad => match self.ais.add_fragment(&line, sender) {
                Ok(ais::Reassembly::Complete { ais_type, fields }) => {
                    let is_own = line.kind == "VDO";
                    kind = MessageKind::Ais { is_own, ais_type };
                    fields.map_or(Ok(()), |message| self.apply_ais(&message, is_own, stamp, sink))
                }
                Ok(ais::Reassembly::Fragment { .. }) => {
                    kind = MessageKind::Named("AIS fragment");
                    sink.report_effect(Effect::Used);
                    Ok(())
                }
                Err(error) => Err(error.into()),
            },
            _ => self.apply_reading(&line, sender, stamp, sink),
        };
        (kind, outcome)
    }

    fn apply_ais(
        &self,
        message: &ais::AisMessage,
        is_own: bool,
        stamp: Timestamp,
        sink: &mut impl Sink,
    ) -> Result<(), Rejection> {
        let commands = match if is_own { message.own_commands() } else { message.commands() } {
            Ok([Some(Command::Time { .. }), _]) if !self.follows_time => return ignore(TIME_NOT_FOLLOWED, sink),
            Ok(commands) => commands,
            Err(reason) => return ignore(reason, sink),
        };
        let source = Source { instrument: message.mmsi(), kind: 0, rank: Rank::LastResort };
        Ok(commands.iter().flatten().try_for_each(|command| sink.apply_from(source, stamp, command))?)
    }

    fn apply_reading(
        &mut self,
        line: &Envelope,
        sender: Option<SocketAddr>,
        stamp: Timestamp,
        sink: &mut impl Sink,
    ) -> Result<(), Rejection> {
        let sentence = match Sentence::parse(line)? {
            None | Some(Sentence::Dpt { .. }) => return Ok(()),
            Some(sentence) if sentence.is_marked_invalid() => {
                return ignore("the instrument marks it as invalid", sink);
            }
            Some(sentence) => sentence,
        };
        let [talker, tag_source] = [line.talker, line.tag("s:")].map(|text| text.unwrap_or_default().as_bytes());
        let instrument = hash_of([&[self.link as u8][..], &address_bytes(sender), talker, tag_source]);
        let source = Source { instrument, kind: hash_of([line.kind.as_bytes()]), rank: readings::rank_of(&sentence) };
        let own_motion = || sink.world().at(stamp.local_s).own_motion();
        let time = readings::time_command(&sentence);
        let commands = [
            self.readings.navigation(&sentence, instrument, || own_motion().heading_deg).map(Command::Navigation),
            self.readings.wind(&sentence).map(Command::Wind),
            radar::target_command(&sentence, instrument, own_motion)?,
            time.filter(|_| self.follows_time),
        ];
        let unused_because = if time.is_some() { TIME_NOT_FOLLOWED } else { "it has no value that offing uses" };
        sink.report_effect(Effect::Ignored(unused_because));
        Ok(commands.iter().flatten().try_for_each(|command| sink.apply_from(source, stamp, command))?)
    }
}

fn apply_metar(arrival_s: f64, report: &Metar, sink: &mut impl Sink) -> Result<(), Rejection> {
    for &group in &report.unparsed {
        sink.report_skipped(metar::Error::UnknownGroup(group).into());
    }
    Ok(sink.apply_metar(arrival_s, report)?)
}
