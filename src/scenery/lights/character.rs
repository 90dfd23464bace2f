//! What a charted character such as `Fl(3)WRG.15s` shows: its lanterns, where they hang, and their colours and rhythms.

use super::{
    Colour, Rhythm,
    notation::{Arrangement, Notation, NotedLight},
    rhythm::{RhythmClass, RhythmForm},
};
use glam::{Vec3, vec3};

/// The distance between the lanterns of one light, which is the usual one for stacked pier lights.
const LANTERN_SPACING_M: f32 = 2.0;
/// The steady part of a fixed and flashing light has this share of the flash's intensity.
const FIXED_LIGHT_SHARE: f32 = 0.1;

/// One colour in one rhythm, at one place.
#[derive(Clone, Debug, PartialEq)]
pub struct Emission {
    /// From the charted position, which is that of the highest lantern: forward, to port and up.
    pub offset_m: Vec3,
    /// With none, it has the colour of the sector.
    pub colour: Option<Colour>,
    pub rhythm: Rhythm,
    pub intensity_share: f32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Character {
    pub emissions: Vec<Emission>,
    /// There is at least one. Several need sectors.
    pub sector_colours: Vec<Colour>,
    pub height_m: Option<f32>,
    ranges_nm: Vec<f32>,
}

/// The colours that one lantern shows in turn, each with its rhythm. The period covers them all.
fn alternation(light: &NotedLight) -> Result<Vec<(Option<Colour>, Rhythm)>, String> {
    let turns = light.colours.len();
    if turns < 2 {
        return Err("an alternating light needs two colours".into());
    }
    let usual_turn_s = match light.form.class {
        RhythmClass::Fixed => 2.0,
        _ => light.form.usual_period_s(),
    };
    let turn_s = light.period_s.map_or(usual_turn_s, |period_s| period_s / turns as f64);
    // In a group such as (2+2), each part is one colour's.
    let parts: Vec<&str> = light.form.group.iter().flat_map(|group| group.split('+')).collect();
    let turn = |(index, &colour): (usize, &Colour)| {
        let group = if parts.len() == turns { Some(parts[index]) } else { light.form.group };
        let own = RhythmForm { group, ..light.form }.rhythm(turn_s)?;
        let delay_s = own.period_s * index as f64;
        Ok((Some(colour), Rhythm { period_s: own.period_s * turns as f64, ..own }.delayed(delay_s)))
    };
    light.colours.iter().enumerate().map(turn).collect()
}

fn lantern_offset_m(arrangement: Arrangement, index: usize, count: usize) -> Vec3 {
    let across = |index: usize, count: usize| 0.5 * (count - 1) as f32 - index as f32;
    LANTERN_SPACING_M
        * match arrangement {
            Arrangement::Vertical => Vec3::NEG_Z * index as f32,
            Arrangement::Horizontal => Vec3::Y * across(index, count),
            Arrangement::Triangle if index == 0 => Vec3::ZERO,
            Arrangement::Triangle => vec3(0.0, across(index - 1, count - 1), -1.0),
        }
}

impl Character {
    /// The error is a phrase that tells the user what is wrong with the text.
    pub fn parse(text: &str) -> Result<Self, String> {
        let Notation { lights, arrangement, height_m, ranges_nm } = Notation::read(text)?;
        let mut sector_colours = vec![lights[0].colours.first().copied().unwrap_or(Colour::White)];
        let mut lanterns = Vec::new();
        for light in &lights {
            let colours = if light.colours.is_empty() { &[Colour::White][..] } else { &light.colours };
            let rhythm = || light.form.rhythm(light.period_s.unwrap_or(light.form.usual_period_s()));
            // Where the lanterns' arrangement is given, as in F.R.G. (vert.), each colour is a lantern's.
            let has_lantern_for_each = colours.len() > 1 && (arrangement.is_some() || colours.len() == light.count);
            let own: Vec<Vec<_>> = if light.alternates {
                vec![alternation(light)?; light.count]
            } else if has_lantern_for_each || lights.len() > 1 {
                let rhythm = rhythm()?;
                let colours = colours.iter().cycle().take(light.count.max(colours.len()));
                colours.map(|&colour| vec![(Some(colour), rhythm.clone())]).collect()
            } else {
                sector_colours = colours.to_vec();
                vec![vec![(None, rhythm()?)]; light.count]
            };
            lanterns.extend(own.into_iter().map(|phases| (phases, light.has_fixed_light)));
        }
        let count = lanterns.len();
        let mut emissions = Vec::new();
        for (index, (phases, has_fixed_light)) in lanterns.into_iter().enumerate() {
            let offset_m = lantern_offset_m(arrangement.unwrap_or(Arrangement::Horizontal), index, count);
            let colour = phases[0].0;
            let flashes =
                phases.into_iter().map(|(colour, rhythm)| Emission { offset_m, colour, rhythm, intensity_share: 1.0 });
            emissions.extend(flashes);
            if has_fixed_light {
                let rhythm = Rhythm::single(1.0, 0.0, 1.0);
                emissions.push(Emission { offset_m, colour, rhythm, intensity_share: FIXED_LIGHT_SHARE });
            }
        }
        let ranges_nm = ranges_nm.into_iter().map(|range_nm| range_nm as f32).collect();
        Ok(Self { emissions, sector_colours, height_m: height_m.map(|height_m| height_m as f32), ranges_nm })
    }

    /// Whether all its lanterns are lit and dark together.
    pub fn has_one_rhythm(&self) -> bool {
        self.emissions.iter().all(|emission| emission.rhythm == self.emissions[0].rhythm)
    }

    /// The nominal range of a sector. Ranges are listed in the order of the colours, and the last holds for the rest.
    pub fn range_nm(&self, colour: Colour) -> Option<f32> {
        let index = self.sector_colours.iter().position(|&listed| listed == colour).unwrap_or(0);
        self.ranges_nm.get(index).or(self.ranges_nm.last()).copied()
    }
}
