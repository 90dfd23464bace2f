//! The clocks that a host starts and stops: of the parts that spin by themselves, and of a model's animations.
//!
//! Most hosts leave the state at "stop" without meaning it, so neither heeds a host until it has once said "play".

use crate::world::commands::Playback;

/// The clock of rotors and radars.
#[derive(Clone, Copy)]
pub struct SpinClock {
    /// The clock's reading at time zero.
    origin_s: f64,
    speed: f64,
    is_host_controlled: bool,
}

impl SpinClock {
    pub fn new(entity: u16) -> Self {
        // The offset keeps the rotors and radars of different entities out of step.
        Self { origin_s: 0.37 * f64::from(entity), speed: 1.0, is_host_controlled: false }
    }

    pub fn set(&mut self, time_s: f64, playback: Playback) {
        self.is_host_controlled |= playback.speed != 0.0;
        if self.is_host_controlled && (playback.speed != self.speed || playback.speed == 0.0) {
            let reading_s = if playback.rewinds { 0.0 } else { self.at(time_s) };
            self.origin_s = reading_s - playback.speed * time_s;
            self.speed = playback.speed;
        }
    }

    /// Whether a host that has once said "play" has stopped it.
    pub fn is_stopped(&self) -> bool {
        self.speed == 0.0
    }

    pub fn at(&self, time_s: f64) -> f64 {
        self.origin_s + self.speed * time_s
    }
}

#[derive(Clone, Copy, Default)]
pub struct AnimationClock {
    /// The clock's reading at time zero.
    origin_s: f64,
    speed: f32,
    loops: bool,
    is_host_controlled: bool,
}

impl AnimationClock {
    pub const LOOPING: Self = Self { origin_s: 0.0, speed: 1.0, loops: true, is_host_controlled: true };

    pub fn set(&mut self, time_s: f64, playback: Playback, duration_s: f32) {
        let speed = playback.speed as f32;
        let is_repeat = playback.animation.is_none() && speed == self.speed && speed != 0.0;
        if (speed == 0.0 && !self.is_host_controlled) || (is_repeat && playback.loops == self.loops) {
            return;
        }
        let start_s = if speed < 0.0 { duration_s } else { 0.0 };
        let reading_s = self.at(time_s, duration_s).filter(|_| is_repeat || !playback.rewinds).unwrap_or(start_s);
        let origin_s = f64::from(reading_s) - f64::from(speed) * time_s;
        *self = Self { origin_s, speed, loops: playback.loops, is_host_controlled: true };
    }

    /// The time within the animation, once it has been played.
    pub fn at(&self, time_s: f64, duration_s: f32) -> Option<f32> {
        let reading_s = self.origin_s + f64::from(self.speed) * time_s;
        let wraps = self.loops && self.speed != 0.0 && duration_s > 0.0;
        let reading_s = if wraps { reading_s.rem_euclid(duration_s.into()) } else { reading_s };
        self.is_host_controlled.then_some((reading_s as f32).clamp(0.0, duration_s))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PLAY: Playback = Playback { speed: 1.0, rewinds: true, loops: false, animation: None };
    const CONTINUE: Playback = Playback { rewinds: false, ..PLAY };
    const PAUSE: Playback = Playback { speed: 0.0, ..CONTINUE };
    const STOP: Playback = Playback { speed: 0.0, ..PLAY };

    /// The reading at 20 s of an animation of 8 s.
    fn reading_after(commands: &[(f64, Playback)]) -> Option<f32> {
        let mut clock = AnimationClock::default();
        commands.iter().for_each(|&(time_s, playback)| clock.set(time_s, playback, 8.0));
        clock.at(20.0, 8.0)
    }

    #[test]
    fn an_animation_plays_pauses_continues_loops_and_reverses() {
        assert_eq!(reading_after(&[(1.0, STOP)]), None);
        assert_eq!(reading_after(&[(17.0, PLAY)]), Some(3.0));
        assert_eq!(reading_after(&[(1.0, PLAY)]), Some(8.0));
        assert_eq!(reading_after(&[(1.0, Playback { loops: true, ..PLAY })]), Some(3.0));
        assert_eq!(reading_after(&[(1.0, PLAY), (3.0, PAUSE), (19.0, CONTINUE)]), Some(3.0));
        assert_eq!(reading_after(&[(1.0, PLAY), (3.0, PAUSE), (4.0, STOP)]), Some(0.0));
        assert_eq!(reading_after(&[(19.0, Playback { speed: -2.0, ..PLAY })]), Some(6.0));
        assert_eq!(reading_after(&[(1.0, PLAY), (19.0, Playback { speed: -1.0, ..CONTINUE })]), Some(7.0));
    }

    #[test]
    fn only_a_packet_that_hosts_do_not_repeat_starts_it_again() {
        assert_eq!(reading_after(&[(15.0, PLAY), (19.0, PLAY)]), Some(5.0));
        let play = Playback { animation: Some(0), ..PLAY };
        assert_eq!(reading_after(&[(15.0, play), (19.0, play)]), Some(1.0));
    }

    #[test]
    fn a_rotor_that_is_stopped_after_a_pause_goes_back_to_its_start() {
        let mut clock = SpinClock::new(1);
        clock.set(1.0, Playback { speed: 2.0, ..PLAY });
        clock.set(3.0, PAUSE);
        assert_eq!(clock.at(9.0), 4.0);
        clock.set(10.0, STOP);
        assert_eq!(clock.at(11.0), 0.0);
    }
}
