//! Stands in for the frame loop behind a receiver, in tests, benchmarks and fuzzing.

use super::{MessageKind, Rejection, Sink};
use crate::{
    metar::Metar,
    world::{Command, Effect, Refusal, Source, Timestamp, World},
};

/// A sink that applies commands to a world of its own, and keeps every outcome and remark.
pub struct LinkHarness {
    pub world: World,
    pub outcomes: Vec<Result<(), Rejection>>,
}

impl LinkHarness {
    #[cfg(test)]
    pub fn new() -> Self {
        Self { world: World::with(&["sea.blend_s=0"]), outcomes: Vec::new() }
    }
}

impl Sink for LinkHarness {
    fn apply(&mut self, stamp: Timestamp, command: &Command) -> Result<(), Refusal> {
        self.world.apply(stamp, command).map(drop)
    }

    fn apply_from(&mut self, source: Source, stamp: Timestamp, command: &Command) -> Result<(), Refusal> {
        self.world.apply_from(source, stamp, command).map(drop)
    }

    fn apply_metar(&mut self, time_s: f64, report: &Metar) -> Result<(), Refusal> {
        self.world.apply_metar(Source::host(0), time_s, report)
    }

    fn world(&self) -> &World {
        &self.world
    }

    fn report_effect(&mut self, _: Effect) {}

    fn report_part(&mut self, _: MessageKind, _: &[u8], _: Result<(), Rejection>) {}

    fn report_skipped(&mut self, skipped: Rejection) {
        self.outcomes.push(Err(skipped));
    }

    fn report_outcome(&mut self, outcome: Result<(), Rejection>) {
        self.outcomes.push(outcome);
    }
}
