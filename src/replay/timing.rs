//! Gives each line of a log the time at which it is played.

use crate::protocol::nmea::Stamp;

/// A log with no times is played as fast as NMEA's 4800 baud would carry it.
const BYTES_PER_S: f64 = 480.0;
const DAY_S: f64 = 86_400.0;
/// A longer gap, or a longer step back, is taken for a new run of the logger.
const MAX_GAP_S: f64 = 3600.0;
const MAX_STEP_BACK_S: f64 = 60.0;

pub struct LineTimes {
    pub stamp: Option<Stamp>,
    /// The time of day in the sentence itself.
    pub own_time_s: Option<f64>,
    pub length_bytes: usize,
}

pub struct Schedule {
    /// They start at zero, and never fall.
    pub times_s: Vec<f64>,
    pub basis: &'static str,
    pub jumps: usize,
}

fn seconds_between(earlier: Stamp, later: Stamp) -> f64 {
    let difference_s = later.seconds() - earlier.seconds();
    match (earlier, later) {
        (Stamp::Running(_), Stamp::Running(_)) => difference_s,
        _ => (difference_s + 0.5 * DAY_S).rem_euclid(DAY_S) - 0.5 * DAY_S,
    }
}

pub fn schedule(lines: &[LineTimes]) -> Schedule {
    let stamped = lines.iter().filter(|line| line.stamp.is_some()).count();
    let timed = lines.iter().filter(|line| line.own_time_s.is_some()).count();
    let by_stamps = stamped > 0 && stamped >= timed;
    let mark_of = |line: &LineTimes| if by_stamps { line.stamp } else { line.own_time_s.map(Stamp::TimeOfDay) };
    let basis = match (by_stamps, timed) {
        (true, _) => "by its time stamps",
        (false, 1..) => "by the times in its sentences",
        (false, 0) => "at the pace of 4800 baud, as it has no times",
    };
    let mut schedule = Schedule { times_s: Vec::new(), basis, jumps: 0 };

    // A run is the lines from one new time up to the next. Most have no time of their own, and are spread over the gap.
    let mut run_start = 0;
    let mut run_time_s = 0.0;
    let mut run_mark: Option<Stamp> = None;
    for index in 0..=lines.len() {
        let mark = lines.get(index).and_then(mark_of);
        let run = &lines[run_start..index];
        let paced_s = || run.iter().map(|line| line.length_bytes as f64).sum::<f64>() / BYTES_PER_S;
        let gap_s = match run_mark.zip(mark).map(|(earlier, later)| seconds_between(earlier, later)) {
            Some(gap_s) if !(-MAX_STEP_BACK_S..=MAX_GAP_S).contains(&gap_s) => {
                schedule.jumps += 1;
                1.0
            }
            Some(gap_s) if gap_s > 0.0 => gap_s,
            None if mark.is_some() || index == lines.len() => paced_s(),
            _ => continue,
        };
        let span_s = match run_mark.filter(|_| run.iter().all(|line| by_stamps && line.stamp.is_some())) {
            // Stamps of whole seconds hide when in the second each line came.
            Some(stamp) if stamp.seconds().fract() == 0.0 => gap_s.min(1.0),
            Some(_) => 0.0,
            None => gap_s,
        };
        schedule.times_s.extend((0..run.len()).map(|step| run_time_s + span_s * step as f64 / run.len() as f64));
        run_start = index;
        run_time_s += gap_s;
        run_mark = mark;
    }
    schedule
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A negative number stands for a line with no time.
    fn times_s(seconds: &[f64], line: impl Fn(Option<f64>) -> (Option<Stamp>, Option<f64>)) -> Vec<f64> {
        let lines = seconds.iter().map(|&seconds| line((seconds >= 0.0).then_some(seconds)));
        schedule(
            &lines.map(|(stamp, own_time_s)| LineTimes { stamp, own_time_s, length_bytes: 60 }).collect::<Vec<_>>(),
        )
        .times_s
    }

    #[test]
    fn lines_are_spread_between_their_times_and_over_midnight() {
        let own = |seconds: &[f64]| times_s(seconds, |time_s| (None, time_s));
        assert_eq!(own(&[86_399.0, -1.0, 86_399.0, -1.0, 1.0, -1.0]), [0.0, 0.5, 1.0, 1.5, 2.0, 2.125]);
        assert_eq!(own(&[-1.0, -1.0, -1.0]), [0.0, 0.125, 0.25]);
        // A late sentence keeps its place, and a second run follows the first.
        assert_eq!(own(&[500.0, 499.0, 501.0, 100.0, 101.0]), [0.0, 0.5, 1.0, 2.0, 3.0]);
        let stamped = |seconds: &[f64]| times_s(seconds, |time_s| (time_s.map(Stamp::Running), Some(7.0)));
        assert_eq!(stamped(&[10.0, 10.0, 20.25, 20.25, 20.5]), [0.0, 0.5, 10.25, 10.25, 10.5]);
    }
}
