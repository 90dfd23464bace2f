//! The image generator's side of a CIGI conversation: modes, frame numbers and Start of Frame.

use super::{
    BYTE_SWAP_MAGIC, ByteOrder, CigiMessage, Dialect, Error, Packet, TICKS_PER_S, Version, answers,
    dispatch::{MessageContext, apply_packet},
    greeting::Greeting,
    ig_message::IgMessage,
    packets::{IgControl, StartOfFrame},
    requests::RequestQueue,
};
use crate::{
    config::ProtocolOptions,
    protocol::{MessageKind, Rejection, Sink, host_clock::HostClock, ignore},
    world::{Command, Effect, Timestamp, WorldState},
};
use std::fmt::Write;

/// A reply of this size fits one Ethernet frame.
const MAX_REPLY_BYTES: usize = 1400;
const MAX_ANSWER_BYTES: usize = MAX_REPLY_BYTES - START_OF_FRAME_BYTES;
const START_OF_FRAME_BYTES: usize = 24;
/// No message is overtaken by more than this; an older frame number after it means that the host has restarted.
const MAX_REORDER_DELAY_S: f64 = 0.5;

/// A Start of Frame and the answers that follow it.
pub type ReplyMessage = heapless::Vec<u8, MAX_REPLY_BYTES>;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum IgMode {
    Standby = 0,
    Operate = 1,
    Debug = 2,
}

/// What is remembered of the newest message.
#[derive(Clone, Copy)]
struct MessageSummary {
    dialect: Dialect,
    control: IgControl,
    arrival_s: f64,
}

pub struct CigiReceiver {
    options: ProtocolOptions,
    pub mode: IgMode,
    newest: Option<MessageSummary>,
    greeting: Greeting,
    /// Nothing has listened since the newest message, so the next to listen may be another host.
    is_host_gone: bool,
    clock: HostClock,
    requests: RequestQueue,
    /// The encoded packets that will follow the next Start of Frame.
    answers: heapless::Vec<u8, MAX_ANSWER_BYTES>,
    database_number: i8,
    /// In debug mode, the host is sent this as an Image Generator Message.
    unreported_error: Option<Rejection>,
    last_message_id: u16,
}

impl CigiReceiver {
    pub fn new(options: ProtocolOptions) -> Self {
        Self {
            options,
            mode: IgMode::Standby,
            newest: None,
            greeting: Greeting::default(),
            is_host_gone: false,
            clock: HostClock::default(),
            requests: RequestQueue::default(),
            answers: heapless::Vec::new(),
            database_number: 0,
            unreported_error: None,
            last_message_id: 0,
        }
    }

    /// A broken message is dropped whole. In a valid one, a refused packet costs only itself.
    pub fn receive(&mut self, arrival_s: f64, bytes: &[u8], sink: &mut impl Sink) -> Result<(), Rejection> {
        self.greeting.restart();
        self.is_host_gone = false;
        let outcome = match self.apply_control(arrival_s, bytes, sink) {
            Err(cause) => {
                sink.report_part(MessageKind::UNREADABLE, bytes, Err(cause));
                Err(cause)
            }
            Ok((message, context)) => {
                let mut outcome = Ok(());
                for (index, (packet, bytes)) in message.packets_with_bytes().enumerate() {
                    let own_outcome = match self.mode {
                        _ if index == 0 => Ok(()),
                        IgMode::Standby => ignore("the host keeps offing in standby", sink),
                        _ => apply_packet(&packet, &context, &mut self.requests, sink),
                    };
                    sink.report_part(packet.kind(), bytes, own_outcome);
                    outcome = outcome.and(own_outcome);
                }
                self.unreported_error = context.warning.get().map(Rejection::from).or(self.unreported_error);
                outcome
            }
        };
        outcome.inspect_err(|cause| self.unreported_error = Some(*cause))
    }

    /// Acts on the IG Control that a message begins with.
    fn apply_control<'a>(
        &mut self,
        arrival_s: f64,
        bytes: &'a [u8],
        sink: &mut impl Sink,
    ) -> Result<(CigiMessage<'a>, MessageContext), Rejection> {
        let message = CigiMessage::parse(bytes)?;
        let Some(Packet::IgControl(control)) = message.packets().next() else { return Err(Error::NotCigi.into()) };
        let mode = *[IgMode::Standby, IgMode::Operate, IgMode::Debug]
            .get(usize::from(control.ig_mode))
            .ok_or(Error::undefined("IG mode", control.ig_mode, "from 0 to 2"))?;
        sink.report_effect(Effect::Used);
        let stamp = if control.timestamp_valid == 1 {
            self.clock.stamp(arrival_s, control.timestamp)
        } else {
            Timestamp::at(arrival_s)
        };

        // A message that was overtaken may still hold news, but its poses are old.
        let is_stale = self.newest.is_some_and(|newest| {
            let frames_behind = newest.control.host_frame_number.wrapping_sub(control.host_frame_number);
            newest.control.ig_mode == control.ig_mode
                && arrival_s - newest.arrival_s < MAX_REORDER_DELAY_S
                && (1..256).contains(&frames_behind)
        });
        if mode == IgMode::Standby || self.newest.is_some_and(|newest| newest.dialect != message.dialect) {
            self.answers.clear();
        }
        if !is_stale {
            self.newest = Some(MessageSummary { dialect: message.dialect, control, arrival_s });
            // A host that claims stamps and sends none must not stop the sea.
            if control.timestamp_valid == 1 && control.timestamp != 0 {
                let host_s = f64::from(control.timestamp) / TICKS_PER_S;
                sink.apply(stamp, &Command::HostClock(host_s, stamp.host_s.is_some()))?;
            }
        }

        // The mode changes first, so that a host that does not wait for our answer is still heard.
        let previous_mode = std::mem::replace(&mut self.mode, mode);
        if mode == IgMode::Standby {
            self.requests.clear();
            if previous_mode != mode {
                sink.apply(stamp, &Command::Reset)?;
            }
        } else if !is_stale {
            sink.apply(stamp, &Command::Database(control.database_number))?;
        }
        let version = message.dialect.version;
        Ok((
            message,
            MessageContext { control, version, stamp, is_stale, options: self.options, warning: Default::default() },
        ))
    }

    /// Encodes collisions and the answers that are due. Call it once a frame, with the world as that frame shows it.
    pub fn answer(&mut self, state: &WorldState) {
        self.database_number = state.world.database.reported_number();
        let Some(MessageSummary { dialect, control, .. }) = self.newest.filter(|_| self.mode != IgMode::Standby) else {
            return;
        };
        let mut send = |packets: &[Packet]| {
            let mut bytes = [0; MAX_ANSWER_BYTES];
            let size = packets.iter().fold(0, |size, packet| size + packet.write(dialect, &mut bytes[size..]));
            self.answers.extend_from_slice(&bytes[..size]).is_ok()
        };
        for (entity, segment, hit) in state.collisions() {
            send(&[answers::collision(entity, segment, &hit)]);
        }
        // A response carries the least significant nibble of the host's frame number.
        let host_frame_lsn = (dialect.version != Version::EarlyV3).then_some(control.host_frame_number as u8 & 15);
        self.requests.answer(state, host_frame_lsn, &mut send);
        // These come after the answers, since a few volumes that overlap can fill a message.
        let mut has_room = true;
        state.volume_collisions(|source, other| {
            has_room = has_room && send(&[answers::volume_collision(source, other)])
        });
        // Only here is text made on the frame thread, in debug mode and once a frame at most.
        if let Some(cause) = self.unreported_error.take().filter(|_| self.mode == IgMode::Debug) {
            let mut text = heapless::String::<160>::new();
            let _ = write!(text, "{cause}");
            self.last_message_id = self.last_message_id.wrapping_add(1);
            send(&[Packet::IgMessage(IgMessage::new(self.last_message_id, text.as_bytes()))]);
        }
    }

    /// Call it when a Start of Frame is known to have reached nobody.
    pub fn note_no_listener(&mut self) {
        self.greeting.restart();
        self.is_host_gone = true;
    }

    /// The reply uses the host's version and byte order, once there is a host.
    pub fn start_of_frame(&mut self, frame: u64, time_s: f64) -> ReplyMessage {
        let host = self.newest.filter(|_| !self.is_host_gone);
        let dialect = host.map(|host| host.dialect).unwrap_or_else(|| {
            self.answers.clear();
            let version = match self.options.first_version {
                Some(4) => Version::V4,
                Some(_) => Version::V3,
                None => self.greeting.version(time_s),
            };
            Dialect { version, order: ByteOrder::Little }
        });
        let (major_version, minor_version) = match dialect.version {
            Version::V4 => (4, 0),
            Version::EarlyV3 => (3, 0),
            Version::V3 if host.is_some_and(|host| host.control.minor_version == 2) => (3, 2),
            Version::V3 => (3, 3),
        };
        let packet = Packet::StartOfFrame(StartOfFrame {
            major_version,
            minor_version,
            database_number: self.database_number,
            ig_mode: self.mode as u8,
            timestamp_valid: 1,
            byte_swap_magic: BYTE_SWAP_MAGIC,
            // Both counters wrap.
            ig_frame_number: frame as u32,
            timestamp: (time_s * TICKS_PER_S) as u64 as u32,
            last_host_frame_number: self.newest.map_or(0, |newest| newest.control.host_frame_number),
            ..Default::default()
        });
        let mut bytes = [0; START_OF_FRAME_BYTES];
        let size = packet.write(dialect, &mut bytes);
        bytes.into_iter().take(size).chain(self.answers.drain(..)).collect()
    }
}
