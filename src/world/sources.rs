//! The one rule for a value that has several sources, since taking each in turn would shake the picture.
//!
//! The source of the best rank is followed, and among equals the first that was heard. When it falls silent, the next
//! to speak takes over.

use super::commands::{Command, EntityUpdate, Heading, Navigation, OWNSHIP, WindReference};

/// A source is silent after this long, or after `MISSED_INTERVALS` of its own if that is longer.
const MIN_SILENCE_S: f64 = 3.0;
const MAX_SILENCE_S: f64 = 30.0;
const MISSED_INTERVALS: f64 = 2.5;
/// A receiver speaks in bursts, so its interval is the longest recent gap, which fades by this factor at each report.
const INTERVAL_DECAY: f64 = 0.9;
/// Below this speed a receiver's course is noise.
const STEERAGE_MPS: f64 = 0.5;

/// A later rank outranks an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Eq, Ord)]
pub enum Rank {
    LastResort,
    /// It is worked out from another quantity, as a true heading is from a magnetic one.
    Derived,
    /// It is passed on by equipment that did not measure it, as a radar passes on the heading.
    Repeated,
    Measured,
    /// A simulator or a rig commands it.
    Host,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Source {
    /// A number that tells one instrument or host from another.
    pub instrument: u32,
    /// A number that tells the instrument's kinds of sentence apart.
    pub kind: u32,
    pub rank: Rank,
}

impl Source {
    pub fn host(link: usize) -> Self {
        Self { instrument: link as u32, kind: 0, rank: Rank::Host }
    }

    /// One receiver gives its fix and its time in several kinds of sentence.
    fn of_any_kind(self) -> Self {
        Self { kind: 0, ..self }
    }

    fn at_most(self, rank: Rank) -> Self {
        Self { rank: self.rank.min(rank), ..self }
    }
}

#[derive(Clone, Copy)]
struct HeardSource {
    source: Source,
    heard_s: f64,
    /// `None` until it has spoken twice.
    interval_s: Option<f64>,
}

impl HeardSource {
    fn holds_against(&self, now_s: f64, other: Source) -> bool {
        let interval_s = self.interval_s.filter(|_| self.source.rank != Rank::Host).unwrap_or(0.0);
        let is_silent = now_s - self.heard_s > (MISSED_INTERVALS * interval_s).clamp(MIN_SILENCE_S, MAX_SILENCE_S);
        // A host that gave one order has no claim against another host. One that keeps repeating it has.
        let is_stream = self.interval_s.is_some_and(|interval_s| interval_s <= MIN_SILENCE_S);
        let has_claim = other.rank < self.source.rank
            || (other.rank == self.source.rank && (other.rank != Rank::Host || is_stream));
        self.source != other && has_claim && !is_silent
    }
}

#[derive(Clone, Copy, Default)]
struct SourceLock {
    followed: Option<HeardSource>,
    /// The one that was followed before. Without it, two slow sources would never be known for slow.
    displaced: Option<HeardSource>,
}

impl SourceLock {
    fn is_held_against(&self, now_s: f64, source: Source) -> bool {
        self.followed.is_some_and(|followed| followed.holds_against(now_s, source))
    }

    fn admit(&mut self, now_s: f64, source: Source) -> bool {
        if self.is_held_against(now_s, source) {
            return false;
        }
        let earlier = [self.followed, self.displaced].into_iter().flatten().find(|heard| heard.source == source);
        let interval_s = earlier.and_then(|earlier| match now_s - earlier.heard_s {
            ..=0.0 => earlier.interval_s,
            gap_s if source.rank == Rank::Host => Some(gap_s),
            gap_s => Some(gap_s.min(MAX_SILENCE_S).max(INTERVAL_DECAY * earlier.interval_s.unwrap_or(0.0))),
        });
        let before = self.followed.replace(HeardSource { source, heard_s: now_s, interval_s });
        self.displaced = before.filter(|before| before.source != source).or(self.displaced);
        true
    }
}

#[derive(Default)]
pub struct Sources {
    position: SourceLock,
    velocity: SourceLock,
    height: SourceLock,
    heading: SourceLock,
    turn: SourceLock,
    pitch: SourceLock,
    roll: SourceLock,
    wind: SourceLock,
    time: SourceLock,
}

impl Sources {
    /// Whether the command is to be applied. A `Navigation` has several values, and goes through `admitted` instead.
    pub fn admit(&mut self, now_s: f64, source: Source, command: &Command) -> bool {
        match *command {
            Command::Entity(EntityUpdate { id: OWNSHIP, .. })
            | Command::Move { id: OWNSHIP, .. }
            | Command::Flight { .. } => self.position.admit(now_s, source) && self.height.admit(now_s, source),
            Command::MoveAlongSurface { id: OWNSHIP, .. } => self.position.admit(now_s, source),
            Command::SetRates { id: OWNSHIP, part: None, .. } => !self.position.is_held_against(now_s, source),
            Command::Wind(wind) => {
                let rank = match wind.reference {
                    WindReference::North => Rank::Host,
                    WindReference::Bow => Rank::Derived,
                    WindReference::Apparent => Rank::LastResort,
                };
                self.wind.admit(now_s, source.at_most(rank))
            }
            Command::Time { .. } => self.time.admit(now_s, source.of_any_kind()),
            _ => true,
        }
    }

    /// The report without the values for which another source is followed. With no other heading, the course is one.
    pub fn admitted(&mut self, now_s: f64, source: Source, report: &Navigation) -> Navigation {
        let receiver = source.of_any_kind();
        let heading_source = match report.heading {
            Some(Heading::Compass(_)) => source.at_most(Rank::Derived),
            _ => source,
        };
        let course_speed = report.course_speed.filter(|_| self.velocity.admit(now_s, receiver));
        // A host gives a heading with its position, and a log's course was itself worked out from the heading.
        let is_host_steering = self.position.is_held_against(now_s, Source { rank: Rank::Measured, ..receiver })
            && self.position.followed.is_some_and(|followed| followed.source.rank == Rank::Host);
        let course = course_speed
            .filter(|&(_, speed_mps)| speed_mps > STEERAGE_MPS && source.rank > Rank::Derived && !is_host_steering);
        let heading = report.heading.filter(|_| self.heading.admit(now_s, heading_source)).or_else(|| {
            let (course_deg, _) = course?;
            self.heading.admit(now_s, receiver.at_most(Rank::LastResort)).then_some(Heading::Compass(course_deg))
        });
        Navigation {
            lat_lon_deg: report.lat_lon_deg.filter(|_| self.position.admit(now_s, receiver)),
            is_repeated_fix: report.is_repeated_fix,
            alt_m: report.alt_m.filter(|_| self.height.admit(now_s, receiver)),
            heave_m: report.heave_m.filter(|_| self.height.admit(now_s, source.at_most(Rank::Derived))),
            course_speed,
            heading,
            turn_deg_per_s: report.turn_deg_per_s.filter(|_| self.turn.admit(now_s, source)),
            pitch_deg: report.pitch_deg.filter(|_| self.pitch.admit(now_s, source)),
            roll_deg: report.roll_deg.filter(|_| self.roll.admit(now_s, source)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each source has a rank, a first time, an interval and a last time. The result has a letter for each one followed.
    fn followed(sources: &[(Rank, u32, u32, u32)]) -> String {
        let mut lock = SourceLock::default();
        let mut letters = String::new();
        for now_s in 0..40 {
            for (&(rank, first_s, interval_s, last_s), letter) in sources.iter().zip('a'..) {
                let speaks = (first_s..=last_s).contains(&now_s) && (now_s - first_s) % interval_s == 0;
                if speaks && lock.admit(now_s.into(), Source { instrument: letter.into(), kind: 0, rank }) {
                    letters.push(letter);
                }
            }
        }
        letters
    }

    #[test]
    fn slow_sources_do_not_take_turns() {
        assert_eq!(followed(&[(Rank::Measured, 0, 10, 40), (Rank::Measured, 5, 10, 40)]), "abaaa");
        assert_eq!(followed(&[(Rank::Measured, 0, 6, 18), (Rank::Derived, 0, 1, 36)]), "abbaaabbb");
    }

    #[test]
    fn a_host_s_order_is_always_obeyed_unless_another_host_streams_the_value() {
        assert_eq!(followed(&[(Rank::Host, 0, 1, 0), (Rank::Host, 1, 1, 1)]), "ab");
        assert_eq!(followed(&[(Rank::Host, 0, 1, 3), (Rank::Host, 2, 1, 8)]), "aaaabb");
        assert_eq!(followed(&[(Rank::Measured, 0, 1, 7), (Rank::Host, 2, 1, 2)]), "aaabaa");
    }
}
