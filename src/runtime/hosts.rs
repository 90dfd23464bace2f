//! Feeds the world from links or from a recording, and sends the hosts their answers.

use super::{
    events::Event,
    host_link::HostLink,
    message_tally::MessageTally,
    reply_writer::ReplyWriter,
    status::{HostState, LinkStatus},
};
use crate::{
    config::{Config, LinkConfig, Protocol},
    link::{Link, Recording, ReplySender},
    protocol::detect_protocol,
    world::{World, WorldState},
};
use std::sync::{Arc, Mutex};

enum ReplyChannel {
    Silent,
    Binary(ReplySender),
    Text(ReplyWriter),
}

enum HostInput {
    Links(Vec<Link>),
    Replay { recording: Recording, next: usize },
}

pub struct Hosts {
    hosts: Vec<HostLink>,
    /// There is one for each host.
    reply_channels: Vec<ReplyChannel>,
    input: HostInput,
    configs: Vec<LinkConfig>,
}

impl Hosts {
    pub fn live(configs: &[LinkConfig], started: Vec<(Link, ReplySender)>) -> Self {
        let (links, replies): (Vec<Link>, Vec<ReplySender>) = started.into_iter().unzip();
        let reply_channel = |(config, replies): (&LinkConfig, ReplySender)| match config.protocol {
            Protocol::Cigi if config.options.replies => ReplyChannel::Binary(replies),
            Protocol::Nmea if config.options.replies => ReplyChannel::Text(ReplyWriter::start(replies)),
            _ => ReplyChannel::Silent,
        };
        let host = |(index, config): (usize, &LinkConfig)| HostLink::new(config.protocol, config.options, index);
        Self {
            hosts: configs.iter().enumerate().map(host).collect(),
            reply_channels: configs.iter().zip(replies).map(reply_channel).collect(),
            input: HostInput::Links(links),
            configs: configs.to_vec(),
        }
    }

    /// A link's protocol is the one recorded, else the one that its bytes look like.
    pub fn replay(config: &Config, recording: Recording) -> Self {
        let count = recording.entries.iter().map(|entry| entry.link + 1).max().unwrap_or(0);
        let host = |index: usize| {
            let first = recording.entries.iter().find(|entry| entry.link == index);
            let protocol = first.map_or(Protocol::Cigi, |entry| {
                entry.protocol.unwrap_or_else(|| detect_protocol(entry.message().bytes))
            });
            // A log has no link of its own, so it takes the options of one that speaks its protocol.
            let same_place = config.links.get(index);
            let link =
                same_place.into_iter().chain(&config.links).find(|link| link.protocol == protocol).or(same_place);
            HostLink::new(protocol, link.map(|link| link.options).unwrap_or_default(), index)
        };
        Self {
            hosts: (0..count).map(host).collect(),
            reply_channels: (0..count).map(|_| ReplyChannel::Silent).collect(),
            input: HostInput::Replay { recording, next: 0 },
            configs: Vec::new(),
        }
    }

    /// Applies all that has arrived by `now_s`.
    pub(super) fn drain(&mut self, world: &mut World, now_s: f64, log: &mut dyn FnMut(Event)) {
        match &mut self.input {
            HostInput::Links(links) => {
                for (link, host) in links.iter_mut().zip(&mut self.hosts) {
                    link.drain(|message| host.receive(message, world, log));
                    host.release_overdue(now_s, world, log);
                    host.note_losses(link, log);
                }
            }
            HostInput::Replay { recording, next } => {
                while let Some(entry) = recording.entries.get(*next).filter(|entry| entry.message().arrival_s <= now_s)
                {
                    self.hosts[entry.link].replay(recording, *next, world, log);
                    *next += 1;
                }
            }
        }
        world.advance(now_s);
        let is_position_expected = self.hosts.iter().any(HostLink::has_given_position);
        for host in &mut self.hosts {
            host.end_frame(now_s, is_position_expected, log);
        }
    }

    /// Applies a recording up to `time_s`, for a single frame.
    pub fn catch_up(&mut self, world: &mut World, time_s: f64) {
        self.drain(world, time_s, &mut |_| {});
        for (index, host) in self.hosts.iter().enumerate() {
            let LinkStatus { rejected, hint, .. } = host.status();
            if let Some(refused) = host.last_refused() {
                log::warn!("link {index}: {rejected} messages were dropped. The last: {refused}");
            }
            hint.iter().for_each(|hint| log::info!("link {index}: {hint}"));
        }
    }

    /// Tells each host that a frame begins.
    pub(super) fn greet(&mut self, frame: u64, now_s: f64) {
        for (host, reply_channel) in self.hosts.iter_mut().zip(&mut self.reply_channels) {
            let address = host.reply_address();
            let receiver = &mut host.receiver;
            match reply_channel {
                ReplyChannel::Silent => receiver.begin_frame(frame, now_s, |_| {}, |_| {}),
                ReplyChannel::Binary(replies) => {
                    receiver.begin_frame(frame, now_s, |bytes| replies.send(bytes, address), |_| {})
                }
                ReplyChannel::Text(writer) => {
                    receiver.begin_frame(frame, now_s, |_| {}, |reply| _ = writer.queue(reply, address));
                    writer.flush();
                }
            }
        }
    }

    /// Whether a synchronous host that is talking has yet to answer.
    pub(super) fn is_answer_due(&self) -> bool {
        let HostInput::Links(links) = &self.input else { return false };
        self.hosts
            .iter()
            .zip(links)
            .any(|(host, link)| host.options.synchronous && host.status().host == HostState::Live && !link.has_input())
    }

    /// Whether any host is sent replies, and so may ask things of the world.
    pub(super) fn has_replies(&self) -> bool {
        self.reply_channels.iter().any(|channel| !matches!(channel, ReplyChannel::Silent))
    }

    /// Works out the answers that go with the next greeting.
    pub(super) fn answer(&mut self, now: &WorldState, frames_and_missed: [u64; 2]) {
        self.hosts
            .iter_mut()
            .zip(&self.reply_channels)
            .filter(|(_, channel)| !matches!(channel, ReplyChannel::Silent))
            .for_each(|(host, _)| host.receiver.answer(now, frames_and_missed));
    }

    /// Whether there are links, and none of them gives a pose.
    pub(super) fn is_host_lost(&self) -> bool {
        let has_links = matches!(&self.input, HostInput::Links(links) if !links.is_empty());
        has_links && !self.statuses().any(|status| status.gives_pose)
    }

    /// Whether these links are the open ones. A replay stands for any.
    pub(super) fn serves(&self, links: &[LinkConfig]) -> bool {
        matches!(self.input, HostInput::Replay { .. }) || self.configs == links
    }

    pub(super) fn statuses(&self) -> impl Iterator<Item = LinkStatus> {
        self.hosts.iter().map(HostLink::status)
    }

    pub(super) fn tallies(&self) -> impl Iterator<Item = Arc<Mutex<MessageTally>>> {
        self.hosts.iter().map(|host| Arc::clone(&host.published_tally))
    }
}
