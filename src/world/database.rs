//! The handshake by which a CIGI host has another scenery loaded.

#[derive(Clone, Copy, Debug, PartialEq)]
enum Progress {
    Wanted,
    Loading,
    Done { loaded: bool },
}

#[derive(Clone, Default)]
pub struct Database {
    /// Without any, offing has the one scenery, and says 0.
    pub is_offered: bool,
    latest: Option<(i8, Progress)>,
    /// The host repeats its number until it sees that it was heard.
    is_still_asked: bool,
}

impl Database {
    /// 0 asks for nothing.
    pub fn ask(&mut self, number: i8) {
        let is_repeat = self.is_still_asked && self.latest.is_some_and(|(latest, _)| latest == number);
        if number > 0 && self.is_offered && !is_repeat {
            self.latest = Some((number, Progress::Wanted));
        }
        self.is_still_asked = number > 0;
    }

    /// The number that is to be loaded now, once.
    pub fn take_wanted(&mut self) -> Option<i8> {
        let (number, progress) = self.latest.as_mut().filter(|(_, progress)| *progress == Progress::Wanted)?;
        *progress = Progress::Loading;
        Some(*number)
    }

    pub fn finish(&mut self, number: i8, loaded: bool) {
        if self.latest == Some((number, Progress::Loading)) {
            self.latest = Some((number, Progress::Done { loaded }));
        }
    }

    /// For the Start of Frame.
    pub fn report(&self) -> i8 {
        match self.latest {
            None => 0,
            Some((_, Progress::Done { loaded: false })) => i8::MIN,
            Some((number, Progress::Done { .. })) if !self.is_still_asked => number,
            Some((number, _)) => -number,
        }
    }
}
