//! Reads a sentence's fields in order. An empty field is `None`; one that makes no sense is an error that names it.

use super::Error;
use crate::protocol::date::civil_date;
use jiff::civil::Date;

type FieldResult<T> = Result<Option<T>, Error>;

pub struct FieldReader<'a>(std::str::Split<'a, char>);

fn digits(text: &str) -> Option<u32> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?
}

/// Accepts only plain decimals. `str::parse` alone would also take `NaN`, `inf` and exponents.
fn decimal(text: &str) -> Option<f64> {
    text.parse().ok().filter(|_| text.len() < 32 && !text.bytes().any(|byte| byte.is_ascii_alphabetic()))
}

impl<'a> FieldReader<'a> {
    /// Fails unless there are at least `needed` fields, since a line can be cut short and still pass its checksum.
    pub fn new(text: &'a str, needed: usize) -> Result<Self, Error> {
        let count = text.split(',').count();
        if count < needed { Err(Error::CutShort { count, needed }) } else { Ok(Self(text.split(','))) }
    }

    pub fn remaining(&self) -> usize {
        self.0.clone().count()
    }

    pub fn skip(&mut self, count: usize) -> &mut Self {
        self.0.by_ref().take(count).for_each(drop);
        self
    }

    pub fn text(&mut self) -> Option<&'a str> {
        self.0.next().map(str::trim).filter(|text| !text.is_empty())
    }

    /// `allowed` describes what `parse` accepts.
    pub fn parsed<T>(
        &mut self,
        name: &'static str,
        allowed: &'static str,
        parse: impl FnOnce(&'a str) -> Option<T>,
    ) -> FieldResult<T> {
        self.text().map(|text| parse(text).ok_or(Error::Field { name, allowed })).transpose()
    }

    pub fn number(&mut self, name: &'static str) -> FieldResult<f64> {
        self.parsed(name, "a decimal number such as -12.5", decimal)
    }

    pub fn integer(&mut self, name: &'static str) -> FieldResult<u32> {
        self.parsed(name, "a whole number from 0 to 4294967295", |text| text.parse().ok())
    }

    /// Reads one of the letters that `allowed` lists, as in "N, M or K".
    pub fn letter(&mut self, name: &'static str, allowed: &'static str) -> FieldResult<&'a str> {
        self.parsed(name, allowed, |text| allowed.split([',', ' ']).find(|&letter| letter == text && text != "or"))
    }

    /// Reads a field that names a unit. Digits there are the end of a number that has a decimal comma.
    pub fn unit(&mut self, name: &'static str) -> FieldResult<&'a str> {
        self.parsed(name, "written with a decimal point, and followed by its unit", |text| {
            digits(text).is_none().then_some(text)
        })
    }

    pub fn number_with_unit(&mut self, name: &'static str) -> FieldResult<f64> {
        let number = self.number(name)?;
        self.unit(name)?;
        Ok(number)
    }

    /// Reads a number and the letter that gives its sign: the first of `letters` for plus, and the second for minus.
    pub fn signed(&mut self, name: &'static str, letters: [&str; 2], allowed: &'static str) -> FieldResult<f64> {
        match (self.parsed(name, allowed, decimal)?, self.text()) {
            (None, _) => Ok(None),
            (Some(number), Some(letter)) if letter == letters[0] => Ok(Some(number)),
            (Some(number), Some(letter)) if letter == letters[1] => Ok(Some(-number)),
            (Some(0.0), None) => Ok(Some(0.0)),
            _ => Err(Error::Field { name, allowed }),
        }
    }

    pub fn east_positive(&mut self, name: &'static str) -> FieldResult<f64> {
        self.signed(name, ["E", "W"], "degrees, followed by E or W")
    }

    /// Reads `dddmm.mm` and its hemisphere as degrees.
    fn degrees_and_minutes(
        &mut self,
        name: &'static str,
        letters: [&str; 2],
        limit_deg: f64,
        allowed: &'static str,
    ) -> FieldResult<f64> {
        let Some(packed) = self.signed(name, letters, allowed)? else { return Ok(None) };
        let minutes = packed % 100.0;
        let degrees = (packed / 100.0).trunc() + minutes / 60.0;
        let is_possible = minutes.abs() <= 60.0 && degrees.abs() <= limit_deg;
        if is_possible { Ok(Some(degrees)) } else { Err(Error::Field { name, allowed }) }
    }

    pub fn latitude(&mut self) -> FieldResult<f64> {
        self.degrees_and_minutes("latitude", ["N", "S"], 90.0, "ddmm.mm up to 9000.00, followed by N or S")
    }

    pub fn longitude(&mut self) -> FieldResult<f64> {
        self.degrees_and_minutes("longitude", ["E", "W"], 180.0, "dddmm.mm up to 18000.00, followed by E or W")
    }

    /// Reads `hhmmss.ss` as seconds since midnight. Some simulators drop the leading zero, or all but the fraction.
    pub fn time_s(&mut self) -> FieldResult<f64> {
        let time_s = self.parsed("time", "hhmmss.ss up to 235960.99", |text| {
            let whole = text.find('.').unwrap_or(text.len());
            if whole == 0 {
                return decimal(text).map(|_| None);
            }
            let (hours, rest) = text.split_at_checked(if whole == 5 { 1 } else { 2 })?;
            let (minutes, seconds) = rest.split_at_checked(2)?;
            let hours = digits(hours)?;
            let minutes = digits(minutes)?;
            let seconds = decimal(seconds)?;
            (hours < 24 && minutes < 60 && (0.0..61.0).contains(&seconds))
                .then(|| Some(f64::from(hours * 3600 + minutes * 60) + seconds))
        })?;
        Ok(time_s.flatten())
    }

    /// Reads `ddmmyy`, or the `yyyymmdd` of some simulators. A date that makes no sense does not spoil the fix.
    pub fn date(&mut self) -> Option<Date> {
        let text = self.text()?;
        let part = |range: std::ops::Range<usize>| digits(text.get(range)?);
        match text.len() {
            6 => {
                let year = part(4..6)?;
                civil_date(year + if year < 69 { 2000 } else { 1900 }, part(2..4)?, part(0..2)?)
            }
            8 => civil_date(part(0..4)?, part(4..6)?, part(6..8)?),
            _ => None,
        }
    }
}
