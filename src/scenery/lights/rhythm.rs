//! When a light is on, worked out from its class, its group and its period. The timings follow IALA's recommendation
//! E-110, since a chart gives only the period.

/// When a light is on.
#[derive(Clone, Debug, PartialEq)]
pub struct Rhythm {
    pub period_s: f64,
    /// The start and the end of each flash. A flash starts within the period, but may end in the next.
    pub flashes_s: Vec<[f64; 2]>,
}

impl Rhythm {
    pub fn single(period_s: f64, start_s: f64, length_s: f64) -> Self {
        Self { period_s, flashes_s: vec![[start_s, start_s + length_s]] }
    }

    /// Reads the times that a list of lights gives, with the dark ones in brackets, as in `0.5+(1)+0.5+(4)`. Some lists
    /// put a comma between the flashes of a group.
    pub fn of_sequence(text: &str) -> Option<Self> {
        let mut rhythm = Self { period_s: 0.0, flashes_s: Vec::new() };
        for part in text.split(['+', ',']).map(str::trim) {
            let dark = part.strip_prefix('(').and_then(|part| part.strip_suffix(')'));
            let length_s = dark.unwrap_or(part).trim().parse::<f64>().ok().filter(|s| (0.01..=300.0).contains(s))?;
            if dark.is_none() {
                rhythm.flashes_s.push([rhythm.period_s, rhythm.period_s + length_s]);
            }
            rhythm.period_s += length_s;
        }
        (text.contains('(') && (1..=2 * MAX_FLASHES).contains(&rhythm.flashes_s.len())).then_some(rhythm)
    }

    pub fn is_lit(&self, time_s: f64) -> bool {
        let within_s = time_s.rem_euclid(self.period_s);
        let within = |time_s: f64| self.flashes_s.iter().any(|&[from_s, to_s]| (from_s..to_s).contains(&time_s));
        within(within_s) || within(within_s + self.period_s)
    }

    pub fn delayed(mut self, delay_s: f64) -> Self {
        for flash_s in &mut self.flashes_s {
            let start_s = (flash_s[0] + delay_s).rem_euclid(self.period_s);
            *flash_s = [start_s, start_s + flash_s[1] - flash_s[0]];
        }
        self
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum RhythmClass {
    Fixed,
    Isophase,
    Occulting,
    Morse,
    Flashing,
    LongFlashing,
    /// Holds the time from one flash to the next. Without a group, it never pauses.
    Quick(f64),
    /// Quick flashes that pause once in each period.
    Interrupted(f64),
}

const LONG_FLASH_S: f64 = 2.0;
/// A quick light is on for this share of each flash's time.
const QUICK_DUTY: f64 = 0.4;
/// An interrupted light flashes for this share of its period.
const INTERRUPTED_SHARE: f64 = 0.6;
const MORSE: &str =
    ".- -... -.-. -.. . ..-. --. .... .. .--- -.- .-.. -- -. --- .--. --.- .-. ... - ..- ...- .-- -..- -.-- --..";
const MAX_FLASHES: usize = 30;

/// All of a character that decides its rhythm, but for the period.
#[derive(Clone, Copy)]
pub(super) struct RhythmForm<'a> {
    pub class: RhythmClass,
    pub group: Option<&'a str>,
    pub ends_with_long_flash: bool,
}

impl RhythmForm<'_> {
    fn flash_count(self) -> f64 {
        self.group.map_or(1.0, |group| group.split('+').filter_map(|count| count.trim().parse::<f64>().ok()).sum())
    }

    /// The period that most lights of this form have. Those of quick groups are the cardinal marks'.
    pub fn usual_period_s(self) -> f64 {
        let count = self.flash_count();
        match self.class {
            RhythmClass::Fixed => 1.0,
            RhythmClass::Isophase => 4.0,
            RhythmClass::Occulting => 4.0 + 2.0 * count,
            RhythmClass::Morse if self.group.is_some_and(|letters| letters.eq_ignore_ascii_case("A")) => 8.0,
            RhythmClass::Morse => 15.0 * self.group.map_or(1, str::len) as f64,
            RhythmClass::Flashing if self.ends_with_long_flash => 5.0 * count + 5.0,
            RhythmClass::Flashing => 5.0 * count,
            RhythmClass::LongFlashing => 5.0 * count + 5.0,
            RhythmClass::Quick(step_s) if self.group.is_none() => step_s,
            RhythmClass::Quick(step_s) => {
                let short_s: f64 = if step_s < 1.0 { 5.0 } else { 10.0 };
                (short_s + if count > 4.0 { 5.0 } else { 0.0 }).max(1.5 * count * step_s)
            }
            RhythmClass::Interrupted(_) => 10.0,
        }
    }

    pub fn rhythm(self, period_s: f64) -> Result<Rhythm, String> {
        let Self { class, group, ends_with_long_flash } = self;
        let (mut spans_s, mut group_s) = match class {
            RhythmClass::Fixed | RhythmClass::Isophase if group.is_some() => {
                return Err("F and Iso have no groups".into());
            }
            RhythmClass::Fixed => return Ok(Rhythm::single(period_s, 0.0, period_s)),
            RhythmClass::Isophase => return Ok(Rhythm::single(period_s, 0.0, 0.5 * period_s)),
            RhythmClass::Quick(step_s) if group.is_none() => {
                // A list may give the exact time between flashes. A much longer one would make it no quick light.
                let step_s = if period_s <= 2.0 * step_s { period_s } else { step_s };
                return Ok(Rhythm::single(step_s, 0.0, QUICK_DUTY * step_s));
            }
            RhythmClass::Interrupted(step_s) if group.is_none() => {
                let count = (INTERRUPTED_SHARE * period_s / step_s).clamp(2.0, 240.0) as u32;
                let span_s = |flash: u32| [0.0, QUICK_DUTY].map(|share| (f64::from(flash) + share) * step_s);
                ((0..count).map(span_s).collect(), f64::from(count) * step_s)
            }
            RhythmClass::Quick(step_s) | RhythmClass::Interrupted(step_s) => {
                grouped(group, QUICK_DUTY * step_s, step_s)?
            }
            RhythmClass::Morse => morse(group.unwrap_or_default())?,
            RhythmClass::Occulting => grouped(group, 1.0, 2.0)?,
            RhythmClass::Flashing => grouped(group, 0.5, 2.0)?,
            RhythmClass::LongFlashing => {
                // A long flash keeps its length, so the gaps give way.
                let count = self.flash_count();
                let gap_s = ((period_s - LONG_FLASH_S * count) / (count + 1.0)).clamp(0.5, 2.0);
                grouped(group, LONG_FLASH_S, LONG_FLASH_S + gap_s)?
            }
        };
        if ends_with_long_flash {
            spans_s.push([group_s, group_s + LONG_FLASH_S]);
            group_s += LONG_FLASH_S;
        }
        // The pause between groups must be the longest, so a short period speeds the flashes up.
        let (needed_s, min_time_scale) = match class {
            RhythmClass::Quick(step_s) | RhythmClass::Interrupted(step_s) => (group_s + step_s, 0.6),
            RhythmClass::LongFlashing => (group_s + if spans_s.len() > 1 { 0.5 } else { 0.0 }, 0.6),
            _ => (group_s * if spans_s.len() > 1 { 1.4 } else { 1.25 }, 0.15),
        };
        let time_scale = (period_s / needed_s).min(1.0);
        if time_scale < min_time_scale {
            return Err(format!("its flashes do not fit into {period_s} s"));
        }
        spans_s.as_flattened_mut().iter_mut().for_each(|time_s| *time_s *= time_scale);
        if class == RhythmClass::Occulting {
            let next_starts_s = spans_s.iter().skip(1).map(|span_s| span_s[0]).chain([period_s]);
            spans_s = spans_s.iter().zip(next_starts_s).map(|(dark_s, next_s)| [dark_s[1], next_s]).collect();
        }
        Ok(Rhythm { period_s, flashes_s: spans_s })
    }
}

/// The flashes of a group such as `3` or `2+1`, and the time that they take.
fn grouped(group: Option<&str>, length_s: f64, step_s: f64) -> Result<(Vec<[f64; 2]>, f64), String> {
    let mut spans_s = Vec::new();
    let mut next_s = -step_s;
    for count in group.unwrap_or("1").split('+') {
        let count = count
            .trim()
            .parse::<usize>()
            .ok()
            .filter(|count| (1..=MAX_FLASHES.saturating_sub(spans_s.len())).contains(count));
        next_s += step_s;
        for _ in 0..count.ok_or(format!("a group is from 1 to {MAX_FLASHES} flashes, as in (3) or (2+1)"))? {
            spans_s.push([next_s, next_s + length_s]);
            next_s += step_s;
        }
    }
    Ok((spans_s, next_s))
}

fn morse(letters: &str) -> Result<(Vec<[f64; 2]>, f64), String> {
    const DOT_S: f64 = 0.5;
    if !(1..=4).contains(&letters.len()) || !letters.bytes().all(|letter| letter.is_ascii_alphabetic()) {
        return Err("Mo needs one to four letters, as in Mo(A)".into());
    }
    let mut spans_s = Vec::new();
    let mut next_s = -2.0 * DOT_S;
    for letter in letters.to_ascii_uppercase().bytes() {
        next_s += 2.0 * DOT_S;
        for symbol in MORSE.split(' ').nth(usize::from(letter - b'A')).unwrap_or_default().chars() {
            let length_s = if symbol == '.' { DOT_S } else { 3.0 * DOT_S };
            spans_s.push([next_s, next_s + length_s]);
            next_s += length_s + DOT_S;
        }
    }
    Ok((spans_s, next_s))
}
