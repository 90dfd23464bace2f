//! The handshake by which a CIGI host has another scenery loaded.

#[derive(Clone, Copy, Debug, PartialEq)]
enum Progress {
    Requested,
    Loading,
    Done { loaded: bool },
}

#[derive(Clone, Default)]
pub struct DatabaseHandshake {
    latest: Option<(i8, Progress)>,
    /// The host repeats its number until it sees that it was heard.
    is_still_requested: bool,
}

impl DatabaseHandshake {
    /// Takes the number from an IG Control packet, where 0 asks for nothing.
    pub fn request(&mut self, number: i8) {
        let is_repeat = self.is_still_requested && self.latest.is_some_and(|(latest, _)| latest == number);
        if number > 0 && !is_repeat {
            self.latest = Some((number, Progress::Requested));
        }
        self.is_still_requested = number > 0;
    }

    /// The database to start loading. Each request is handed out once.
    pub fn take_requested(&mut self) -> Option<i8> {
        let (number, progress) = self.latest.as_mut().filter(|(_, progress)| *progress == Progress::Requested)?;
        *progress = Progress::Loading;
        Some(*number)
    }

    pub fn finish(&mut self, number: i8, loaded: bool) {
        if self.latest == Some((number, Progress::Loading)) {
            self.latest = Some((number, Progress::Done { loaded }));
        }
    }

    /// The number for the Start of Frame packet: negated until the database is loaded and the host has stopped
    /// asking, and -128 if it failed to load.
    pub fn reported_number(&self) -> i8 {
        match self.latest {
            None => 0,
            Some((_, Progress::Done { loaded: false })) => i8::MIN,
            Some((number, Progress::Done { .. })) if !self.is_still_requested => number,
            Some((number, _)) => -number,
        }
    }
}
