//! Reads the notation of charts and lists of lights, such as `2 Fl.(3)R. (vert.) 15s 21m 15-11M`, into its parts.
//!
//! Dots, spaces and letter case vary from one publisher to the next, so none of them is relied on, but for the case
//! that tells a lone height from a lone range.

use super::{
    Colour,
    rhythm::{RhythmClass, RhythmForm},
};
use crate::geo::FOOT_M;

/// A name must come before any that is a prefix of it. Scanned lists have `FI` for `Fl`.
const CLASSES: [(&[&str], RhythmClass); 14] = [
    (&["L", "Fl"], RhythmClass::LongFlashing),
    (&["L", "FI"], RhythmClass::LongFlashing),
    (&["Fl"], RhythmClass::Flashing),
    (&["FI"], RhythmClass::Flashing),
    (&["F"], RhythmClass::Fixed),
    (&["Iso"], RhythmClass::Isophase),
    (&["Oc"], RhythmClass::Occulting),
    (&["Mo"], RhythmClass::Morse),
    (&["Q"], RhythmClass::Quick(1.0)),
    (&["V", "Q"], RhythmClass::Quick(0.5)),
    (&["U", "Q"], RhythmClass::Quick(0.25)),
    (&["I", "Q"], RhythmClass::Interrupted(1.0)),
    (&["I", "V", "Q"], RhythmClass::Interrupted(0.5)),
    (&["I", "U", "Q"], RhythmClass::Interrupted(0.25)),
];
const FIXED_AND_FLASHING: [(&[&str], RhythmClass); 2] =
    [(&["F", "Fl"], RhythmClass::Flashing), (&["F", "L", "Fl"], RhythmClass::LongFlashing)];
const COLOURS: [(&[&str], Colour); 8] = [
    (&["W"], Colour::White),
    (&["R"], Colour::Red),
    (&["G"], Colour::Green),
    (&["Y"], Colour::Yellow),
    (&["Bu"], Colour::Blue),
    (&["Am"], Colour::Yellow),
    (&["Or"], Colour::Orange),
    (&["Vi"], Colour::Violet),
];
/// The remarks in brackets, by their first letters.
const REMARKS: [(&str, Option<Arrangement>); 7] = [
    ("vert", Some(Arrangement::Vertical)),
    ("hor", Some(Arrangement::Horizontal)),
    ("triang", Some(Arrangement::Triangle)),
    ("neon", None),
    ("occas", None),
    ("temp", None),
    ("priv", None),
];
const UNITS: [(&str, Unit); 7] = [
    ("sec", Unit::Seconds),
    ("s", Unit::Seconds),
    ("S", Unit::Seconds),
    ("ft", Unit::Feet),
    ("nm", Unit::Miles),
    ("m", Unit::Metres),
    ("M", Unit::Miles),
];
const MAX_LIGHTS: usize = 12;
const MAX_COLOURS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Arrangement {
    Vertical,
    Horizontal,
    Triangle,
}

#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Seconds,
    Feet,
    Metres,
    Miles,
}

/// One kind of light. A character may list several, with commas between them.
pub(super) struct NotedLight<'a> {
    pub count: usize,
    pub alternates: bool,
    /// A fainter, steady light shows between the flashes.
    pub has_fixed_light: bool,
    pub form: RhythmForm<'a>,
    pub colours: Vec<Colour>,
    pub period_s: Option<f64>,
}

#[derive(Default)]
pub(super) struct Notation<'a> {
    pub lights: Vec<NotedLight<'a>>,
    pub arrangement: Option<Arrangement>,
    pub height_m: Option<f64>,
    /// There may be one for each colour, or the longest and the shortest.
    pub ranges_nm: Vec<f64>,
}

#[derive(Clone, Copy)]
struct Reader<'a>(&'a str);

impl<'a> Reader<'a> {
    fn rest(self) -> &'a str {
        self.0.trim_start_matches(|letter: char| letter == '.' || letter.is_whitespace())
    }

    /// Takes all of the words, or none.
    fn take(&mut self, words: &[&str]) -> bool {
        let after = words.iter().try_fold(*self, |reader, word| {
            let (start, rest) = reader.rest().split_at_checked(word.len())?;
            start.eq_ignore_ascii_case(word).then_some(Self(rest))
        });
        after.map(|after| *self = after).is_some()
    }

    fn one_of<T: Copy>(&mut self, choices: &[(&[&str], T)]) -> Option<T> {
        choices.iter().find(|(words, _)| self.take(words)).map(|choice| choice.1)
    }

    /// Takes what is in brackets, if `read` accepts it.
    fn bracketed<T>(&mut self, read: impl FnOnce(&'a str) -> Option<T>) -> Option<T> {
        let (inside, rest) = self.rest().strip_prefix('(')?.split_once(')')?;
        read(inside.trim()).inspect(|_| self.0 = rest)
    }

    /// Takes one or more numbers and their unit, as in `2,5s` or `15-11M`.
    fn quantity(&mut self) -> Option<(Vec<f64>, Unit)> {
        let text = self.rest();
        let (numbers, rest) = text.split_at(text.find(|letter: char| letter.is_ascii_alphabetic())?);
        let number = |text: &str| text.trim().replace(',', ".").parse().ok().filter(|n| (0.1..=5000.0).contains(n));
        let values = numbers.split(['-', '–', '/']).map(number).collect::<Option<Vec<f64>>>()?;
        let (name, unit) = UNITS.into_iter().find(|(name, _)| {
            rest.get(..name.len())
                .is_some_and(|start| start == *name || (name.len() > 1 && start.eq_ignore_ascii_case(name)))
        })?;
        self.0 = &rest[name.len()..];
        Some((values, unit))
    }

    fn colours(&mut self) -> Vec<Colour> {
        std::iter::from_fn(|| self.one_of(&COLOURS)).take(MAX_COLOURS).collect()
    }

    /// Takes a light from its count to its colours, or nothing.
    fn light(&mut self) -> Option<NotedLight<'a>> {
        let after_count = self.rest().trim_start_matches(|letter: char| letter.is_ascii_digit());
        let count = self.rest().strip_suffix(after_count)?;
        let count = if count.is_empty() { 1 } else { count.parse().ok()? };
        let mut reader = Self(after_count);
        reader.take(&["Aero"]);
        let is_directional = reader.take(&["Dir"]);
        let alternates = reader.take(&["Alt"]) || reader.take(&["Al"]);
        let flashes_over_fixed = reader.one_of(&FIXED_AND_FLASHING);
        let class = flashes_over_fixed
            .or_else(|| reader.one_of(&CLASSES))
            .or((alternates || is_directional).then_some(RhythmClass::Fixed))?;
        let group = reader.bracketed(|inside| remark(inside).is_none().then_some(inside));
        let mut colours = reader.colours();
        let ends_with_long_flash = reader.take(&["+", "L", "Fl"]) || reader.take(&["+", "L", "FI"]);
        if ends_with_long_flash {
            colours = Some(reader.colours()).filter(|again| !again.is_empty()).unwrap_or(colours);
        }
        *self = reader;
        let form = RhythmForm { class, group, ends_with_long_flash };
        let has_fixed_light = flashes_over_fixed.is_some();
        Some(NotedLight { count, alternates, has_fixed_light, form, colours, period_s: None })
    }
}

fn remark(text: &str) -> Option<Option<Arrangement>> {
    let text = text.to_ascii_lowercase();
    REMARKS.into_iter().find(|(start, _)| text.starts_with(start)).map(|remark| remark.1)
}

impl<'a> Notation<'a> {
    /// There is at least one light in what it returns.
    pub fn read(text: &'a str) -> Result<Self, String> {
        let mut reader = Reader(text);
        let first = reader.light().ok_or("it must begin with F, Fl, LFl, Oc, Iso, Q, VQ, UQ, IQ, Mo, Al or Dir")?;
        let mut notation = Self { lights: vec![first], ..Self::default() };
        let mut lengths = Vec::new();
        while !reader.rest().is_empty() {
            let unknown = format!("{:?} is not understood", reader.rest());
            let follows_comma = reader.take(&[","]) || reader.take(&["&"]);
            if let Some(arrangement) = reader.bracketed(remark) {
                notation.arrangement = arrangement.or(notation.arrangement);
            } else if let Some((values, unit)) = reader.quantity() {
                match (unit, &values[..]) {
                    (Unit::Seconds, &[period_s]) if notation.set_period(period_s) => {}
                    (Unit::Seconds, _) => return Err(unknown),
                    _ => lengths.push((values, unit)),
                }
            } else {
                notation.lights.push(reader.light().filter(|_| follows_comma).ok_or(unknown)?);
            }
            if !notation.has_possible_count() || lengths.len() > 2 {
                break;
            }
        }
        if !notation.has_possible_count() {
            return Err(format!("it may have from 1 to {MAX_LIGHTS} lights"));
        }
        notation.set_height_and_ranges(&lengths)?;
        Ok(notation)
    }

    fn has_possible_count(&self) -> bool {
        self.lights.iter().all(|light| (1..=MAX_LIGHTS).contains(&light.count))
            && self.lights.iter().map(|light| light.count).sum::<usize>() <= MAX_LIGHTS
    }

    /// A period holds for all the lights before it that have none. Returns whether there was such a light.
    fn set_period(&mut self, period_s: f64) -> bool {
        let without_period = self.lights.iter_mut().filter(|light| light.period_s.is_none());
        without_period.map(|light| light.period_s = Some(period_s)).count() > 0
    }

    /// Of two lengths the first is the height, whatever the case of their letters.
    fn set_height_and_ranges(&mut self, lengths: &[(Vec<f64>, Unit)]) -> Result<(), String> {
        let (height, range) = match lengths {
            [] => (None, None),
            [range @ (_, Unit::Miles)] => (None, Some(range)),
            [height] => (Some(height), None),
            [range @ (_, Unit::Miles), height @ (_, Unit::Metres | Unit::Feet)]
            | [height, range @ (_, Unit::Metres | Unit::Miles)] => (Some(height), Some(range)),
            _ => return Err("it may have one height and one range, as in 21m 15M".into()),
        };
        self.height_m = height.map(|(values, unit)| values[0] * if *unit == Unit::Feet { FOOT_M } else { 1.0 });
        self.ranges_nm = range.map(|(values, _)| values.clone()).unwrap_or_default();
        Ok(())
    }
}
