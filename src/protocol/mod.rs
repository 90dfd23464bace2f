//! Turns hosts' messages into the world's commands, and answers into messages.
//!
//! Receiving runs on the frame thread, so nothing here does I/O or allocates while it receives.

pub mod cigi;
mod date;
pub mod fdm;
mod harness;
mod host_clock;
mod message_kind;
pub mod nmea;

pub use harness::LinkHarness;
pub use message_kind::{Excerpt, MessageKind};

use crate::{
    config::{Protocol, ProtocolOptions, SensorParameter},
    metar::{self, Metar},
    world::{Command, Effect, Refusal, Source, Timestamp, ViewSetting, World, WorldState},
};
use std::net::SocketAddr;

/// Why input was dropped. It is plain data, so that the frame thread can pass it on without formatting it.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Rejection {
    #[error(transparent)]
    Cigi(#[from] cigi::Error),
    #[error(transparent)]
    Nmea(#[from] nmea::Error),
    #[error(transparent)]
    Fdm(#[from] fdm::Error),
    #[error(transparent)]
    Metar(#[from] metar::Error),
    #[error(transparent)]
    Refused(#[from] Refusal),
    #[error("{} {value} was held to {clamped}; it must be from {} to {}", parameter.key(), parameter.range().start(), parameter.range().end())]
    Clamped { parameter: SensorParameter, value: f64, clamped: f64 },
}

/// Where a receiver puts what it understood.
pub trait Sink {
    /// Applies a command of the link's host.
    fn apply(&mut self, stamp: Timestamp, command: &Command) -> Result<(), Refusal>;
    /// Applies what an instrument reports.
    fn apply_from(&mut self, source: Source, stamp: Timestamp, command: &Command) -> Result<(), Refusal>;
    fn apply_metar(&mut self, time_s: f64, report: &Metar) -> Result<(), Refusal>;
    fn world(&self) -> &World;
    /// Reports what became of something that gave no command: a question, or a value that was passed over.
    fn report_effect(&mut self, effect: Effect);
    /// Ends a packet or a sentence. It counts as used if any command or effect since the last one was.
    fn report_part(&mut self, kind: MessageKind, bytes: &[u8], outcome: Result<(), Rejection>);
    /// Reports a part that was skipped or corrected in a message that was otherwise used.
    fn report_skipped(&mut self, skipped: Rejection);
    /// Reports the outcome, once for each datagram or sentence.
    fn report_outcome(&mut self, outcome: Result<(), Rejection>);
}

/// Checks every command before it applies any, so that one impossible value cannot leave a message half applied.
fn apply_all(
    commands: impl IntoIterator<Item = Command, IntoIter: Clone>,
    stamp: Timestamp,
    sink: &mut impl Sink,
) -> Result<(), Rejection> {
    let mut commands = commands.into_iter();
    commands.clone().try_for_each(|command| command.check())?;
    Ok(commands.try_for_each(|command| sink.apply(stamp, &command))?)
}

fn ignore(reason: &'static str, sink: &mut impl Sink) -> Result<(), Rejection> {
    sink.report_effect(Effect::Ignored(reason));
    Ok(())
}

/// Clamps a sensor's value to its range, and tells the sink if that changed it. The world refuses a NaN.
fn clamped_setting(parameter: SensorParameter, value: f64, sink: &mut impl Sink) -> ViewSetting {
    let clamped = value.clamp(*parameter.range().start(), *parameter.range().end());
    // The tolerance lets through a bound that the host has rounded to single precision.
    if (clamped - value).abs() > 1e-6 {
        sink.report_skipped(Rejection::Clamped { parameter, value, clamped });
    }
    ViewSetting::SensorParameter(parameter, clamped)
}

/// One link's side of the conversation with a host.
pub enum ProtocolReceiver {
    Cigi(Box<cigi::CigiReceiver>),
    Nmea(Box<nmea::Rejoiner>, Box<nmea::NmeaReceiver>),
    Fdm,
}

impl ProtocolReceiver {
    pub fn new(protocol: Protocol, options: ProtocolOptions, link: usize) -> Self {
        match protocol {
            Protocol::Cigi => Self::Cigi(cigi::CigiReceiver::new(options).into()),
            Protocol::Nmea => Self::Nmea(Box::default(), nmea::NmeaReceiver::new(options, link).into()),
            Protocol::Fdm => Self::Fdm,
        }
    }

    pub fn receive(&mut self, arrival_s: f64, sender: Option<SocketAddr>, message: &[u8], sink: &mut impl Sink) {
        match self {
            Self::Cigi(receiver) => {
                let outcome = receiver.receive(arrival_s, message, sink);
                sink.report_outcome(outcome);
            }
            Self::Fdm => {
                let outcome = fdm::FlightState::parse(message)
                    .map_err(Into::into)
                    .and_then(|flight| apply_all([flight.command()], Timestamp::at(arrival_s), sink));
                sink.report_part(MessageKind::Named("native-fdm"), message, outcome);
                sink.report_outcome(outcome);
            }
            Self::Nmea(rejoiner, receiver) => {
                rejoiner.feed(arrival_s, sender, message, |line| receiver.receive(line, sink));
            }
        }
    }

    /// Applies the text that has waited in vain for a line end. Call it once a frame.
    pub fn release_overdue(&mut self, now_s: f64, sink: &mut impl Sink) {
        if let Self::Nmea(rejoiner, receiver) = self {
            rejoiner.release_overdue(now_s, |line| receiver.receive(line, sink));
        }
    }

    /// Spares a replay that wait. `next` gives the time and the bytes of the sender's next message.
    pub fn foresee<'a>(
        &mut self,
        sender: Option<SocketAddr>,
        next: impl FnOnce() -> Option<(f64, &'a [u8])>,
        sink: &mut impl Sink,
    ) {
        if let Self::Nmea(rejoiner, receiver) = self
            && rejoiner.is_holding(sender)
        {
            rejoiner.foresee(sender, next(), |line| receiver.receive(line, sink));
        }
    }

    /// Works out the answers to waiting requests. Call it once a frame, with the world as that frame shows it.
    pub fn answer(&mut self, state: &WorldState, frames_and_missed: [u64; 2]) {
        match self {
            Self::Cigi(receiver) => receiver.answer(state),
            Self::Nmea(_, receiver) => receiver.rig.answer(state, frames_and_missed),
            Self::Fdm => {}
        }
    }

    /// `None` for a protocol that has no modes.
    pub fn mode(&self) -> Option<cigi::IgMode> {
        if let Self::Cigi(receiver) = self { Some(receiver.mode) } else { None }
    }

    /// Hands over what the host is told as a frame begins: CIGI's Start of Frame, or the replies to a rig.
    pub fn begin_frame(
        &mut self,
        frame: u64,
        time_s: f64,
        send_bytes: impl FnOnce(&[u8]),
        mut send_reply: impl FnMut(nmea::RigReply),
    ) {
        match self {
            Self::Cigi(receiver) => send_bytes(&receiver.start_of_frame(frame, time_s)),
            Self::Nmea(_, receiver) => {
                receiver.rig.tick(frame, time_s);
                while let Some(reply) = receiver.rig.replies.pop_front() {
                    send_reply(reply);
                }
            }
            Self::Fdm => {}
        }
    }
}

/// Guesses the protocol of a recorded message that does not name its own.
pub fn detect_protocol(message: &[u8]) -> Protocol {
    let text = message.strip_prefix(nmea::DATAGRAM_HEADER).unwrap_or(message);
    let is_text = text.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace());
    let lines = message.split(|byte| b"\r\n\0".contains(byte));
    let is_sentence = |part| matches!(part, nmea::Part::Whole(bytes) if nmea::has_right_checksum(bytes));
    if is_text || lines.flat_map(nmea::parts).any(is_sentence) {
        Protocol::Nmea
    } else if fdm::FlightState::parse(message).is_ok() {
        Protocol::Fdm
    } else {
        Protocol::Cigi
    }
}
