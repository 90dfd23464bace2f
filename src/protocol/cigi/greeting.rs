//! Chooses the version of the Starts of Frame that go out before a host has spoken.
//!
//! Boeing's library for version 3 throws on a 4.0 message, which ends a host that has no handler. A synchronous 4.0 host
//! may say nothing until it is greeted in 4.0. So 4.0 is tried only on a listener that has long let 3.3 go unanswered.

use super::Version;

const PATIENCE_S: f64 = 5.0;
const TRIAL_S: f64 = 1.0;

#[derive(Default)]
pub struct Greeting {
    unanswered_since_s: Option<f64>,
}

impl Greeting {
    /// Call it when anything is heard, or a greeting is known to have found no listener.
    pub fn restart(&mut self) {
        self.unanswered_since_s = None;
    }

    pub fn version(&mut self, time_s: f64) -> Version {
        let unanswered_s = time_s - *self.unanswered_since_s.get_or_insert(time_s);
        if unanswered_s % (PATIENCE_S + TRIAL_S) < PATIENCE_S { Version::V3 } else { Version::V4 }
    }
}
