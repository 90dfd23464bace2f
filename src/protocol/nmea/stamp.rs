//! Finds the time that a logger wrote before a sentence, after it, or in its tag block.

use crate::protocol::{
    date::{civil_date, midnight_unix_s},
    nmea::{
        Envelope,
        line::{TSS1_BYTES, find_sentence, is_tss1},
    },
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stamp {
    /// Seconds since 1970, or since the logger started.
    Running(f64),
    /// Seconds since midnight. A date is dropped unless its year comes first, since its order is then unknown.
    TimeOfDay(f64),
}

impl Stamp {
    pub fn seconds(self) -> f64 {
        let (Self::Running(seconds) | Self::TimeOfDay(seconds)) = self;
        seconds
    }
}

/// A number, with the text between it and the one before.
#[derive(Clone, Copy)]
struct Number<'a> {
    gap: &'a str,
    digits: &'a str,
    end: usize,
}

fn numbers_in(text: &str) -> Vec<Number<'_>> {
    let mut numbers = Vec::new();
    let mut from = 0;
    while let Some(start) = text[from..].find(|character: char| character.is_ascii_digit()).map(|found| from + found) {
        let end = start + text[start..].bytes().take_while(u8::is_ascii_digit).count();
        numbers.push(Number { gap: &text[from..start], digits: &text[start..end], end });
        from = end;
    }
    numbers
}

/// The number at `index` with its fraction, and where that ends.
fn decimal_at(numbers: &[Number], index: usize, points: &[&str]) -> Option<(f64, usize)> {
    let whole = numbers[index];
    match numbers.get(index + 1).filter(|next| points.contains(&next.gap)) {
        Some(fraction) => Some((format!("{}.{}", whole.digits, fraction.digits).parse().ok()?, fraction.end)),
        None => Some((whole.digits.parse().ok()?, whole.end)),
    }
}

fn clock_time(text: &str, numbers: &[Number]) -> Option<(Stamp, usize)> {
    let is_time = |parts: &[Number]| parts[1..].iter().all(|part| part.gap == ":" && part.digits.len() == 2);
    let index = numbers.windows(3).position(is_time)?;
    let whole = |index: usize| numbers[index].digits.parse::<u32>().ok();
    let (seconds, mut end) = decimal_at(numbers, index + 2, &[".", ","])?;
    let mut hour = whole(index).filter(|&hour| hour < 24)?;
    if let Some(half) = [" AM", " PM"].iter().position(|half| text[end..].starts_with(half)) {
        hour = hour % 12 + 12 * half as u32;
        end += 3;
    }
    let time_s = f64::from(3600 * hour + 60 * whole(index + 1)?) + seconds;
    let year_index = index.checked_sub(3).filter(|&year| numbers[year].digits.len() == 4);
    let date = year_index.and_then(|year| civil_date(whole(year)?, whole(year + 1)?, whole(year + 2)?));
    let Some(date) = date else { return Some((Stamp::TimeOfDay(time_s), end)) };
    let zone = text[end..].split([' ', '\t', ',', ';', ']']).next().unwrap_or_default();
    let ahead_s = match (zone.split_at_checked(1), &numbers_in(zone)[..]) {
        (Some((sign @ ("+" | "-"), _)), parts) => {
            let digits: String = parts.iter().map(|part| part.digits).collect();
            let hhmm = format!("{digits:0<4}").parse::<u16>().unwrap_or(0);
            f64::from(hhmm / 100 * 60 + hhmm % 100) * if sign == "-" { -60.0 } else { 60.0 }
        }
        _ => 0.0,
    };
    let zone_bytes = if zone.starts_with(['+', '-', 'Z']) { zone.len() } else { 0 };
    Some((Stamp::Running(midnight_unix_s(date) + time_s - ahead_s), end + zone_bytes))
}

/// Seconds or milliseconds since 1970, from 2001 onwards. A ship's or a station's number has fewer digits.
fn unix_time(numbers: &[Number]) -> Option<(Stamp, usize)> {
    let index = numbers.iter().position(|number| [10, 13].contains(&number.digits.len()) && number.gap != ".")?;
    let (count, end) = decimal_at(numbers, index, &["."])?;
    Some((Stamp::Running(if numbers[index].digits.len() == 13 { count / 1000.0 } else { count }), end))
}

/// Gives the stamp and where it ends.
fn find_stamp(bytes: &[u8]) -> Option<(Stamp, usize)> {
    let text = str::from_utf8(&bytes[..bytes.iter().take_while(|byte| byte.is_ascii()).count()]).ok()?;
    let numbers = numbers_in(text);
    clock_time(text, &numbers).or_else(|| unix_time(&numbers)).or_else(|| match numbers[..] {
        [whole, fraction] if fraction.gap == "." && whole.gap.trim_matches([' ', '[', '(']).is_empty() => {
            decimal_at(&numbers, 0, &["."]).map(|(seconds, end)| (Stamp::Running(seconds), end))
        }
        _ => None,
    })
}

/// Gives the line's stamp, and the line without it.
pub fn split_stamp(line: &[u8]) -> (Option<Stamp>, &[u8]) {
    let line = line.trim_ascii();
    let stamp_in = |bytes: &[u8]| find_stamp(bytes).map(|(stamp, _)| stamp);
    // gpsd's comments and JSON have times that are no stamps.
    if line.starts_with(b"#") || line.starts_with(b"{") {
        return (None, line);
    }
    let Some((start, mark)) = find_sentence(line, 0).filter(|&(_, mark)| mark + 1 < line.len()) else {
        let (before, tail) = line.split_at(line.len().saturating_sub(TSS1_BYTES));
        let is_metar_next = |end: usize| line[end..].iter().position(u8::is_ascii_uppercase).map(|found| end + found);
        return match find_stamp(if is_tss1(tail) { before } else { line }) {
            Some((stamp, _)) if is_tss1(tail) => (Some(stamp), tail),
            Some((stamp, end)) if line[0].is_ascii_digit() || line[0] == b'[' => {
                (Some(stamp), is_metar_next(end).map_or(line, |start| &line[start..]))
            }
            _ => (None, line),
        };
    };
    if let Some(stamp) = stamp_in(&line[..start]) {
        return (Some(stamp), &line[start..]);
    }
    let tagged = Envelope::parse(&line[start..]).ok().and_then(|envelope| stamp_in(envelope.tag("c:")?.as_bytes()));
    // With no checksum to end the sentence, only white space can set a stamp apart from its fields.
    let body = &line[mark..];
    let star = body.iter().position(|&byte| byte == b'*');
    let checksum_end =
        star.map(|star| star + 1 + body[star + 1..].iter().take_while(|byte| byte.is_ascii_hexdigit()).count());
    let last_field = body.iter().rposition(|&byte| byte == b',').map_or(0, |comma| comma + 2).min(body.len());
    let space = body[last_field..].iter().position(u8::is_ascii_whitespace).map(|found| last_field + found);
    let after = checksum_end.or(space).and_then(|end| Some((stamp_in(&body[end..])?, mark + end)));
    after.map_or((tagged, line), |(stamp, end)| (Some(stamp), &line[..end]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stamps_are_found_where_loggers_write_them() {
        const NOON: Option<Stamp> = Some(Stamp::Running(1_750_507_200.25));
        let afternoon = Some(Stamp::TimeOfDay(46_805.5));
        for message in ["$HEHDT,81.5,T*13", "$HEHDT,81.5,T", ":003D04  0000H-0058 -0017", "EETN 211220Z 24012KT RMK $"]
        {
            let before = [
                ("2025-06-21T12:00:00.250000Z ", NOON),
                ("2025-06-21T15:30:00.25+03:30\t", NOON),
                ("[2025/06/21 12:00:00,25] ", NOON),
                ("1750507200.25 ", NOON),
                ("06/21/2025,13:00:05.500,", afternoon),
                ("21.06.2025 1:00:05.5 PM: ", afternoon),
                ("", None),
            ];
            for (prefix, stamp) in before {
                assert_eq!(
                    split_stamp(format!("{prefix}{message}\r").as_bytes()),
                    (stamp, message.as_bytes()),
                    "{prefix}"
                );
            }
        }
        for (line, stamp, sentence) in [
            ("1750507200250;N;$HEHDT,81.5,T", NOON, "$HEHDT,81.5,T"),
            ("  12.5 $HEHDT,81.5,T", Some(Stamp::Running(12.5)), "$HEHDT,81.5,T"),
            ("$HEHDT,81.5,T*13,r003669945,1750507200.25", NOON, "$HEHDT,81.5,T*13"),
            ("$HEHDT,81.5,T\t2025-06-21 12:00:00.25", NOON, "$HEHDT,81.5,T"),
            ("\\s:A,c:1750507200250*00\\$HEHDT,81.5,T", NOON, "\\s:A,c:1750507200250*00\\$HEHDT,81.5,T"),
            ("$POFF,TIME, 2025-06-21T12:00:00Z", None, "$POFF,TIME, 2025-06-21T12:00:00Z"),
        ] {
            assert_eq!(split_stamp(line.as_bytes()), (stamp, sentence.as_bytes()), "{line}");
        }
    }
}
