//! Deferred logging. The frame thread puts an event's kind and raw values into a ring, and another thread
//! formats them.

use super::{host_link::STANDBY_HINT, message_tally::RefusedMessage};
use crate::{
    link::ring,
    protocol::{
        Rejection,
        cigi::{self, IgMode},
    },
    world::MissingEyepoint,
};
use heapless::spsc::{Consumer, Producer};
use log::Level;
use std::{
    collections::HashMap,
    fmt,
    mem::{Discriminant, discriminant},
};

const RING_EVENTS: usize = 256;
/// Each kind of event from each link is logged this often in a window; the rest are counted.
const MAX_REPEATS: u32 = 4;
const WINDOW_S: f64 = 10.0;

#[derive(Clone, Copy, Debug)]
pub enum Event {
    HostHeard { link: usize },
    HostQuiet { link: usize, silent_s: f64 },
    ModeChanged { link: usize, mode: IgMode },
    LeftInStandby { link: usize },
    Rejected { link: usize, refused: RefusedMessage },
    Remark { link: usize, skipped: Rejection },
    BrokenFrames { link: usize, count: u64 },
    Overflowed { link: usize, count: u64 },
    FramesMissed { count: u64, frame_ms: f32 },
    Stepped { step: usize },
    OverBudget { water_ms: f32, frame_ms: f32 },
    NoEyepoint(MissingEyepoint),
}

impl Event {
    fn level(&self) -> Level {
        match self {
            // Hosts send many packets that are meant for other image generators.
            Self::Remark { skipped: Rejection::Cigi(cigi::Error::Skipped(_)), .. } => Level::Debug,
            Self::HostHeard { .. } | Self::ModeChanged { .. } | Self::Stepped { .. } => Level::Info,
            _ => Level::Warn,
        }
    }

    fn link(&self) -> Option<usize> {
        match *self {
            Self::HostHeard { link }
            | Self::HostQuiet { link, .. }
            | Self::ModeChanged { link, .. }
            | Self::LeftInStandby { link }
            | Self::Rejected { link, .. }
            | Self::Remark { link, .. }
            | Self::BrokenFrames { link, .. }
            | Self::Overflowed { link, .. } => Some(link),
            Self::FramesMissed { .. } | Self::Stepped { .. } | Self::OverBudget { .. } | Self::NoEyepoint(_) => None,
        }
    }
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(link) = self.link() {
            write!(f, "link {link}: ")?;
        }
        match self {
            Self::HostHeard { .. } => write!(f, "the host is sending"),
            Self::HostQuiet { silent_s, .. } => {
                write!(f, "the host has been quiet for {silent_s:.1} s; holding its last pose")
            }
            Self::ModeChanged { mode, .. } => write!(f, "the host set the mode to {mode:?}"),
            Self::LeftInStandby { .. } => f.write_str(STANDBY_HINT),
            Self::Rejected { refused, .. } => write!(f, "dropped input: {refused}"),
            Self::Remark { skipped, .. } => skipped.fmt(f),
            Self::BrokenFrames { count, .. } => {
                write!(f, "dropped {count} damaged, empty or overlong messages; on a serial line, check `link.baud`")
            }
            Self::Overflowed { count, .. } => {
                write!(f, "dropped {count} messages: more than 256 KiB or 1,023 of them arrived within a frame")
            }
            Self::NoEyepoint(missing) => missing.fmt(f),
            Self::Stepped { step } => write!(f, "the governor went to step {step} of detail"),
            Self::OverBudget { water_ms, frame_ms } => write!(
                f,
                "over budget with no detail left to give: water {water_ms:.1} ms, frame {frame_ms:.1} ms. Lower the size, the rate or a fixed `budget.quality`."
            ),
            Self::FramesMissed { count, frame_ms } => {
                write!(f, "missed frames: {count}; the last took {frame_ms:.1} ms")
            }
        }
    }
}

pub struct EventWriter {
    ring: Producer<'static, Event>,
    /// Events that found the ring full.
    pub lost: u64,
}

impl EventWriter {
    pub fn log(&mut self, event: Event) {
        self.lost += u64::from(self.ring.enqueue(event).is_err());
    }
}

struct RepeatWindow {
    opened_s: f64,
    count: u32,
    last: Event,
}

pub struct EventReader {
    ring: Consumer<'static, Event>,
    windows: HashMap<(Discriminant<Event>, Option<usize>), RepeatWindow>,
}

pub fn event_ring() -> (EventWriter, EventReader) {
    let (producer, consumer) = ring::<Event, RING_EVENTS>();
    (EventWriter { ring: producer, lost: 0 }, EventReader { ring: consumer, windows: HashMap::new() })
}

impl EventReader {
    /// Formats what has come in, and sums up the repeats of each window that has closed by `now_s`.
    pub fn flush(&mut self, now_s: f64, mut emit: impl FnMut(Level, fmt::Arguments)) {
        while let Some(event) = self.ring.dequeue() {
            let window = self.windows.entry((discriminant(&event), event.link())).or_insert(RepeatWindow {
                opened_s: now_s,
                count: 0,
                last: event,
            });
            window.count = window.count.saturating_add(1);
            window.last = event;
            if window.count <= MAX_REPEATS {
                emit(event.level(), format_args!("{event}"));
            }
        }
        for (_, RepeatWindow { count, last, .. }) in
            self.windows.extract_if(|_, window| now_s >= window.opened_s + WINDOW_S)
        {
            if count > MAX_REPEATS {
                emit(last.level(), format_args!("{last} (the last of {} more like it)", count - MAX_REPEATS));
            }
        }
    }

    pub fn log(&mut self, now_s: f64) {
        self.flush(now_s, |level, text| log::log!(level, "{text}"));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeats_are_limited_and_counted() {
        let (mut writer, mut reader) = event_ring();
        let mut lines = Vec::new();
        (0..300).for_each(|_| writer.log(Event::HostHeard { link: 2 }));
        for now_s in [0.0, 5.0, 11.0] {
            reader.flush(now_s, |_, text| lines.push(text.to_string()));
        }
        assert_eq!(lines.len(), 5);
        assert_eq!(lines[4], "link 2: the host is sending (the last of 251 more like it)");
        assert_eq!(writer.lost, 45);
    }
}
