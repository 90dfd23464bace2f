//! Puts the parts in which charts and maps describe a light into a character that the manifest takes.

use super::{features::MarkLight, report::Report};
use crate::scenery::{
    lights::{Character, Rhythm},
    marks::MarkColour,
    seamarks::MAX_RANGE_NM,
};

/// A sequence is believed only if it adds up to the period within this share.
const SEQUENCE_TOLERANCE: f64 = 0.05;
/// The widths that are given to a directional and to a leading light which have a bearing and no sector.
const DIRECTIONAL_BEAM_DEG: f64 = 4.0;
const LEADING_BEAM_DEG: f64 = 16.0;

#[derive(Default)]
pub struct ListedLight<'a> {
    /// Such as `Fl`, `Al.Oc` or `Q+LFl`.
    pub class: &'a str,
    /// Such as `2+1` or `A`.
    pub group: &'a str,
    pub colours: Vec<MarkColour>,
    pub period_s: Option<f64>,
    pub sequence: Option<&'a str>,
    pub range_nm: Option<f64>,
    pub height_m: Option<f64>,
    pub sector_deg: [Option<f64>; 2],
    pub bearing_deg: Option<f64>,
    pub is_leading: bool,
    pub is_rear: bool,
    pub lanterns: u32,
    pub is_horizontal: bool,
}

fn letters(colour: MarkColour) -> Option<&'static str> {
    match colour {
        MarkColour::White => Some("W"),
        MarkColour::Red => Some("R"),
        MarkColour::Green => Some("G"),
        MarkColour::Blue => Some("Bu"),
        MarkColour::Yellow => Some("Y"),
        MarkColour::Amber => Some("Am"),
        MarkColour::Orange => Some("Or"),
        MarkColour::Violet | MarkColour::Magenta => Some("Vi"),
        _ => None,
    }
}

impl ListedLight<'_> {
    fn character(&self, class: &str, group: &str, period_s: Option<f64>) -> String {
        let mut colours: Vec<&str> = self.colours.iter().copied().filter_map(letters).collect();
        let is_stacked = (2..=12).contains(&self.lanterns) || (colours.len() > 1 && class == "F");
        if !class.starts_with("Al") && !is_stacked {
            colours.truncate(1);
        }
        let (class, ending) =
            class.split_once('+').map_or((class, String::new()), |(class, end)| (class, format!("+{end}")));
        let count = if is_stacked && self.lanterns > 1 { self.lanterns.to_string() } else { String::new() };
        let group = if ["", "1"].contains(&group) { String::new() } else { format!("({group})") };
        let period = period_s.filter(|_| class != "F").map(|period_s| format!("{period_s}s"));
        let parts = [Some(format!("{count}{class}{group}{ending}")), Some(colours.concat()), period];
        let text = parts.into_iter().flatten().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(".");
        match (is_stacked, self.is_horizontal) {
            (false, _) => text,
            (true, false) => text + " (vert)",
            (true, true) => text + " (hor)",
        }
    }

    /// What cannot be made sense of is simplified step by step, down to a fixed light, and reported.
    pub fn to_light(&self, report: &mut Report) -> MarkLight {
        let steady_class = self.class.trim_start_matches("Al").trim_start_matches('.');
        let attempts = [
            self.character(self.class, self.group, self.period_s),
            self.character(steady_class, self.group, self.period_s),
            self.character(self.class, self.group, None),
            self.character(self.class, "", self.period_s),
            self.character("F", "", None),
        ];
        let parse = |(step, text): (usize, String)| {
            Some((step, Character::parse(&text).ok().filter(|parsed| parsed.sector_colours.len() == 1)?, text))
        };
        let found = attempts.into_iter().enumerate().find_map(parse);
        if !matches!(found, Some((0, ..))) {
            report.guessed.count("characters of lights that were missing or inconsistent");
        }
        let has_one_rhythm = found.as_ref().is_some_and(|(_, parsed, _)| parsed.has_one_rhythm());
        let adds_up = |text: &&str| {
            let is_near =
                |sum_s: f64| self.period_s.is_none_or(|period_s| (sum_s / period_s - 1.0).abs() < SEQUENCE_TOLERANCE);
            has_one_rhythm && Rhythm::of_sequence(text).is_some_and(|rhythm| is_near(rhythm.period_s))
        };
        let sequence = self.sequence.filter(adds_up);
        if sequence.is_none() && self.sequence.is_some() {
            report.left_out.count("timings of flashes that do not fit their light's character");
        }
        let half_beam_deg = 0.5 * if self.is_leading { LEADING_BEAM_DEG } else { DIRECTIONAL_BEAM_DEG };
        let sector_deg = match (self.sector_deg, self.bearing_deg) {
            ([Some(from_deg), Some(to_deg)], _) => Some([from_deg, to_deg]),
            (_, Some(bearing_deg)) => {
                report.guessed.count("widths of directional lights' beams");
                Some([bearing_deg - half_beam_deg, bearing_deg + half_beam_deg])
            }
            _ => None,
        };
        MarkLight {
            character: found.map_or("F".into(), |(.., text)| text),
            sequence: sequence.map(str::to_string),
            range_nm: self.range_nm.filter(|&range_nm| range_nm >= 0.1).map(|nm| nm.min(MAX_RANGE_NM.into())),
            height_m: self.height_m.filter(|height_m| (0.0..=5000.0).contains(height_m)),
            sector_deg: sector_deg.map(|limits_deg| limits_deg.map(|limit_deg| limit_deg.rem_euclid(360.0))),
            is_rear_leading: self.is_rear,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use MarkColour::{Green, Red, White};

    #[test]
    fn the_parts_make_the_character_that_a_chart_prints() {
        let character = |class, group, colours: &[MarkColour], period_s, lanterns| {
            let mut report = Report::default();
            let listed =
                ListedLight { class, group, colours: colours.to_vec(), period_s, lanterns, ..Default::default() };
            (listed.to_light(&mut report).character, report.guessed.counts.len())
        };
        assert_eq!(character("Fl", "2+1", &[Red], Some(6.0), 0), ("Fl(2+1).R.6s".into(), 0));
        assert_eq!(character("Q+LFl", "6", &[White], Some(15.0), 0), ("Q(6)+LFl.W.15s".into(), 0));
        assert_eq!(character("Al.Fl", "1", &[White, Green], Some(10.0), 0), ("Al.Fl.WG.10s".into(), 0));
        assert_eq!(character("F", "", &[Red], None, 2), ("2F.R (vert)".into(), 0));
        assert_eq!(character("Fl", "99", &[Green], Some(2.5), 0), ("Fl.G.2.5s".into(), 1));
        assert_eq!(character("", "", &[Green], None, 0), ("F.G".into(), 1));
    }
}
