//! Counts what each link receives, by kind, so that a technician can see why nothing moves.

use crate::{
    protocol::{Excerpt, MessageKind, Rejection},
    world::Effect,
};
use serde_json::{Value, json};
use std::fmt;

/// Further kinds are counted together, in one more row.
const MAX_KINDS: usize = 63;
const OTHER_KINDS: MessageKind = MessageKind::Named("other kinds");
/// A rate is the mean over up to this long.
const RATE_WINDOW_S: f64 = 5.0;

#[derive(Clone, Copy, Debug)]
pub struct RefusedMessage {
    pub kind: MessageKind,
    pub excerpt: Excerpt,
    pub cause: Rejection,
    pub arrival_s: f64,
}

impl fmt::Display for RefusedMessage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} ({}: `{}`)", self.cause, self.kind, self.excerpt)
    }
}

#[derive(Clone, Copy)]
struct KindTally {
    kind: MessageKind,
    used: u64,
    ignored: u64,
    refused: u64,
    ignored_because: Option<&'static str>,
    last_s: f64,
    window_from_s: f64,
    /// It leaves out those that came at the very start of the window.
    window_count: u32,
    last_window_hz: Option<f64>,
}

impl KindTally {
    fn new(kind: MessageKind, arrival_s: f64) -> Self {
        Self {
            kind,
            used: 0,
            ignored: 0,
            refused: 0,
            ignored_because: None,
            last_s: arrival_s,
            window_from_s: arrival_s,
            window_count: 0,
            last_window_hz: None,
        }
    }

    fn rate_hz(&self) -> Option<f64> {
        let span_s = self.last_s - self.window_from_s;
        let has_own_rate = span_s >= 1.0 || (span_s > 0.0 && self.last_window_hz.is_none());
        if has_own_rate { Some(f64::from(self.window_count) / span_s) } else { self.last_window_hz }
    }

    fn note_arrival(&mut self, arrival_s: f64) {
        if arrival_s > self.last_s && self.last_s - self.window_from_s >= RATE_WINDOW_S {
            self.last_window_hz = self.rate_hz();
            self.window_from_s = self.last_s;
            self.window_count = 0;
        }
        self.last_s = self.last_s.max(arrival_s);
        self.window_count = self.window_count.saturating_add(u32::from(arrival_s > self.window_from_s));
    }
}

#[derive(Clone, Default)]
pub struct MessageTally {
    kinds: heapless::Vec<KindTally, { MAX_KINDS + 1 }>,
    /// Packets of one kind tend to come together, so this row is tried first.
    last_row: usize,
    pub last_refused: Option<RefusedMessage>,
}

impl MessageTally {
    /// An `effect` of `None` means that the message was refused.
    pub fn add(&mut self, kind: MessageKind, arrival_s: f64, effect: Option<Effect>) {
        if self.kinds.get(self.last_row).is_none_or(|row| row.kind != kind) {
            self.last_row = self.kinds.iter().position(|row| row.kind == kind).unwrap_or_else(|| {
                let kind = if self.kinds.len() < MAX_KINDS { kind } else { OTHER_KINDS };
                let _ = self.kinds.push(KindTally::new(kind, arrival_s));
                self.kinds.len() - 1
            });
        }
        let row = &mut self.kinds[self.last_row];
        row.note_arrival(arrival_s);
        match effect {
            Some(Effect::Used) => row.used += 1,
            Some(Effect::Ignored(reason)) => {
                row.ignored += 1;
                row.ignored_because = Some(reason);
            }
            None => row.refused += 1,
        }
    }

    /// Adds its keys to a link's status.
    pub fn describe(&self, now_s: f64, link: &mut Value) {
        let hundredths = |value: f64| (100.0 * value.max(0.0)).round() / 100.0;
        let row = |row: &KindTally| {
            json!({
                "kind": row.kind.to_string(),
                "rate_hz": row.rate_hz().map(hundredths),
                "silent_s": hundredths(now_s - row.last_s),
                "used": row.used,
                "ignored": row.ignored,
                "refused": row.refused,
                "ignored_because": row.ignored_because,
            })
        };
        link["kinds"] = self.kinds.iter().map(row).collect();
        link["last_refused"] = json!(self.last_refused.map(|refused| json!({
            "kind": refused.kind.to_string(),
            "message": refused.excerpt.to_string(),
            "cause": refused.cause.to_string(),
            "age_s": hundredths(now_s - refused.arrival_s),
        })));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_follow_the_last_seconds_and_kinds_past_the_limit_share_a_row() {
        let mut tally = MessageTally::default();
        let times_s =
            (0..200).map(|step| f64::from(step) / 10.0).chain((0..24).map(|step| 20.0 + f64::from(step) / 2.0));
        for arrival_s in times_s {
            (0..3).for_each(|_| tally.add(MessageKind::Named("thrice"), arrival_s, Some(Effect::Used)));
        }
        (0..100).for_each(|opcode| tally.add(MessageKind::Opcode(opcode), 32.0, None));
        let mut link = json!({});
        tally.describe(33.0, &mut link);
        let kinds = link["kinds"].as_array().unwrap();
        assert_eq!([&kinds[0]["rate_hz"], &kinds[0]["silent_s"]], [6.0, 1.5]);
        assert_eq!((kinds.len(), &kinds[63]["kind"], &kinds[63]["refused"]), (64, &json!("other kinds"), &json!(38)));
    }
}
