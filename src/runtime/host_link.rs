//! One link as the frame thread knows it: it passes the link's messages to the world, and keeps account of them.

use super::{
    events::Event,
    message_tally::{MessageTally, RefusedMessage},
    status::{HostState, LinkStatus},
};
use crate::{
    config::{Protocol, ProtocolOptions},
    link::{Link, LinkMessage, Recording},
    metar::Metar,
    protocol::{Excerpt, MessageKind, ProtocolReceiver, Rejection, Sink, cigi::IgMode},
    world::{Command, Effect, Refusal, Source, Steering, Timestamp, World},
};
use std::{
    net::SocketAddr,
    sync::{Arc, Mutex, atomic::Ordering::Relaxed},
};

/// An instrument's reading counts for at least this long, since the slowest that can be followed come every 5 s.
const MIN_READING_LIFE_S: f64 = 6.0;
/// A host that is starting leaves standby sooner than this.
const STANDBY_PATIENCE_S: f64 = 1.0;
const OF_NO_USE: Effect = Effect::Ignored("offing has no use for it");

pub const STANDBY_HINT: &str =
    "the host keeps offing in standby, where only IG Control is read; it must set the IG mode to operate (1)";
const NO_POSE_HINT: &str = "messages arrive, but none of them gives the ownship's position or attitude";
const NO_FIX_HINT: &str = "messages arrive, but the position is no longer among them";
const ALL_REFUSED_HINT: &str =
    "nothing that arrives can be read; check `link.protocol` and, on a serial line, `link.baud`";

/// How a link has steered the eye.
#[derive(Clone, Copy, Default)]
struct SteeringRecord {
    has_posed: bool,
    last_fix_s: Option<f64>,
    last_attitude_s: Option<f64>,
}

/// All that a receiver's reports add to.
struct LinkAccount {
    index: usize,
    status: LinkStatus,
    tally: MessageTally,
    is_tally_published: bool,
    steering: SteeringRecord,
    last_heard_s: Option<f64>,
}

pub struct HostLink {
    pub receiver: ProtocolReceiver,
    pub options: ProtocolOptions,
    /// The sender of the last valid message, so that a stray datagram cannot divert the replies.
    last_sender: Option<SocketAddr>,
    /// The status reads this copy of the tally. It is too large to go with each frame's record.
    pub published_tally: Arc<Mutex<MessageTally>>,
    account: LinkAccount,
    broken_reported: u64,
    undelivered_seen: u64,
    standby_since_s: Option<f64>,
}

impl HostLink {
    pub fn new(protocol: Protocol, options: ProtocolOptions, index: usize) -> Self {
        let receiver = ProtocolReceiver::new(protocol, options, index);
        let account = LinkAccount {
            index,
            status: LinkStatus::new(protocol, receiver.mode()),
            tally: MessageTally::default(),
            is_tally_published: true,
            steering: SteeringRecord::default(),
            last_heard_s: None,
        };
        Self {
            receiver,
            options,
            last_sender: None,
            published_tally: Arc::default(),
            account,
            broken_reported: 0,
            undelivered_seen: 0,
            standby_since_s: None,
        }
    }

    pub fn status(&self) -> LinkStatus {
        self.account.status
    }

    pub fn last_refused(&self) -> Option<RefusedMessage> {
        self.account.tally.last_refused
    }

    /// A text link answers whoever last used offing's own sentences, even wrongly, and not the instruments beside it.
    pub fn reply_address(&self) -> Option<SocketAddr> {
        if let ProtocolReceiver::Nmea(_, receiver) = &self.receiver { receiver.rig_address } else { self.last_sender }
    }

    pub fn receive(&mut self, message: LinkMessage, world: &mut World, log: &mut dyn FnMut(Event)) {
        let mut sink = WorldSink::new(&mut self.account, message.arrival_s, world, log);
        self.receiver.receive(message.arrival_s, message.sender, message.bytes, &mut sink);
        if !sink.is_understood {
            return;
        }
        self.last_sender = message.sender;
        let LinkAccount { index, status, .. } = &mut self.account;
        let Some(mode) = self.receiver.mode() else { return };
        if status.mode.replace(mode) != Some(mode) {
            log(Event::ModeChanged { link: *index, mode });
        }
        self.standby_since_s = (mode == IgMode::Standby).then(|| self.standby_since_s.unwrap_or(message.arrival_s));
        if self.standby_since_s.is_some_and(|since_s| message.arrival_s - since_s > STANDBY_PATIENCE_S) {
            self.standby_since_s = Some(f64::INFINITY);
            log(Event::LeftInStandby { link: *index });
        }
    }

    pub fn release_overdue(&mut self, now_s: f64, world: &mut World, log: &mut dyn FnMut(Event)) {
        self.receiver.release_overdue(now_s, &mut WorldSink::new(&mut self.account, now_s, world, log));
    }

    /// Receives a recording's message, knowing what comes after it.
    pub fn replay(&mut self, recording: &Recording, index: usize, world: &mut World, log: &mut dyn FnMut(Event)) {
        let message = recording.entries[index].message();
        self.receive(message, world, log);
        let mut sink = WorldSink::new(&mut self.account, message.arrival_s, world, log);
        self.receiver.foresee(message.sender, || recording.sequel_of(index), &mut sink);
    }

    pub fn note_losses(&mut self, link: &Link, log: &mut dyn FnMut(Event)) {
        let LinkAccount { index, status, .. } = &mut self.account;
        let counters = link.counters();
        let newly = |total: u64, reported: &mut u64| total - std::mem::replace(reported, total);
        if let count @ 1.. = newly(counters.broken.load(Relaxed), &mut self.broken_reported) {
            status.received += count;
            status.rejected += count;
            log(Event::BrokenFrames { link: *index, count });
        }
        if let count @ 1.. = newly(counters.overflowed.load(Relaxed), &mut status.overflowed) {
            log(Event::Overflowed { link: *index, count });
        }
        if newly(counters.undelivered.load(Relaxed), &mut self.undelivered_seen) > 0
            && let ProtocolReceiver::Cigi(receiver) = &mut self.receiver
        {
            receiver.note_no_listener();
        }
        status.unsent = counters.unsent.load(Relaxed);
        status.barred = counters.barred.load(Relaxed);
    }

    pub fn has_given_position(&self) -> bool {
        self.account.steering.has_posed || self.account.steering.last_fix_s.is_some()
    }

    /// Brings the status up to date. Angles alone count as a pose unless a position `is_expected`.
    pub fn end_frame(&mut self, now_s: f64, is_position_expected: bool, log: &mut dyn FnMut(Event)) {
        let LinkAccount { index, status, steering, last_heard_s, tally, is_tally_published } = &mut self.account;
        status.silent_s = last_heard_s.map(|heard_s| (now_s - heard_s).max(0.0));
        if let Some(silent_s) = status.silent_s.filter(|&silent_s| silent_s > self.options.quiet_s)
            && std::mem::replace(&mut status.host, HostState::Quiet) != HostState::Quiet
        {
            log(Event::HostQuiet { link: *index, silent_s });
        }
        let life_s = self.options.quiet_s.max(MIN_READING_LIFE_S);
        let is_fresh = |read_s: Option<f64>| read_s.is_some_and(|read_s| now_s - read_s <= life_s);
        let has_attitude = is_fresh(steering.last_attitude_s);
        let is_live = status.host == HostState::Live;
        status.gives_pose =
            is_live && (steering.has_posed || is_fresh(steering.last_fix_s) || (has_attitude && !is_position_expected));
        status.hint = match status.host {
            HostState::Waiting if status.rejected > 0 => Some(ALL_REFUSED_HINT),
            HostState::Live if status.mode == Some(IgMode::Standby) => Some(STANDBY_HINT),
            HostState::Live if !status.gives_pose && steering.last_fix_s.is_some() => Some(NO_FIX_HINT),
            HostState::Live if !status.gives_pose && !has_attitude => Some(NO_POSE_HINT),
            _ => None,
        };
        if !*is_tally_published && let Ok(mut published) = self.published_tally.try_lock() {
            published.clone_from(tally);
            *is_tally_published = true;
        }
    }
}

struct WorldSink<'a> {
    account: &'a mut LinkAccount,
    arrival_s: f64,
    world: &'a mut World,
    log: &'a mut dyn FnMut(Event),
    /// It is that of the packet or the sentence that is being read.
    effect: Effect,
    /// The first refusal in a message is the one that is logged, as it may be the cause of the others.
    first_refused: Option<RefusedMessage>,
    is_understood: bool,
}

impl<'a> WorldSink<'a> {
    fn new(account: &'a mut LinkAccount, arrival_s: f64, world: &'a mut World, log: &'a mut dyn FnMut(Event)) -> Self {
        Self { account, arrival_s, world, log, effect: OF_NO_USE, first_refused: None, is_understood: false }
    }

    fn note_understood(&mut self) {
        self.is_understood = true;
        self.account.last_heard_s = Some(self.arrival_s);
        if std::mem::replace(&mut self.account.status.host, HostState::Live) != HostState::Live {
            (self.log)(Event::HostHeard { link: self.account.index });
        }
    }
}

impl Sink for WorldSink<'_> {
    fn apply(&mut self, stamp: Timestamp, command: &Command) -> Result<(), Refusal> {
        self.apply_from(Source::host(self.account.index), stamp, command)
    }

    fn apply_from(&mut self, source: Source, stamp: Timestamp, command: &Command) -> Result<(), Refusal> {
        let effect = self.world.apply_from(source, stamp, command)?;
        self.report_effect(effect);
        self.note_understood();
        let steering = &mut self.account.steering;
        match self.world.steering_of(command) {
            Some(Steering::Pose) => steering.has_posed = true,
            Some(Steering::Fix) => steering.last_fix_s = Some(self.arrival_s),
            Some(Steering::Attitude) => steering.last_attitude_s = Some(self.arrival_s),
            None if matches!(command, Command::Reset) => *steering = SteeringRecord::default(),
            None => {}
        }
        Ok(())
    }

    fn apply_metar(&mut self, time_s: f64, report: &Metar) -> Result<(), Refusal> {
        self.report_effect(Effect::Used);
        self.world.apply_metar(Source::host(self.account.index), time_s, report)
    }

    fn world(&self) -> &World {
        self.world
    }

    fn report_effect(&mut self, effect: Effect) {
        if self.effect != Effect::Used {
            self.effect = effect;
        }
    }

    fn report_part(&mut self, kind: MessageKind, bytes: &[u8], outcome: Result<(), Rejection>) {
        let arrival_s = self.arrival_s;
        let effect = std::mem::replace(&mut self.effect, OF_NO_USE);
        self.account.tally.add(kind, arrival_s, outcome.is_ok().then_some(effect));
        self.account.is_tally_published = false;
        if let Err(cause) = outcome {
            self.first_refused.get_or_insert_with(|| RefusedMessage {
                kind,
                excerpt: Excerpt::of(bytes),
                cause,
                arrival_s,
            });
        }
    }

    fn report_skipped(&mut self, skipped: Rejection) {
        match skipped {
            Rejection::Clamped { .. } => self.account.status.clamped += 1,
            _ => self.account.status.skipped += 1,
        }
        (self.log)(Event::Remark { link: self.account.index, skipped });
    }

    fn report_outcome(&mut self, outcome: Result<(), Rejection>) {
        self.account.status.received += 1;
        match outcome {
            Ok(()) => self.note_understood(),
            Err(_) => self.account.status.rejected += 1,
        }
        if let Some(refused) = self.first_refused.take() {
            self.account.tally.last_refused = Some(refused);
            (self.log)(Event::Rejected { link: self.account.index, refused });
        }
    }
}
