//! The marks and lights as a manifest states them, apart from the models that show them. `offing qualify` compares
//! the picture with these.

use super::{
    lights::{Beam, Character, Colour, Rhythm},
    marks::MarkColour,
};
use crate::geo::Geodetic;

/// One sector of a light, or the whole of one that shines all round.
#[derive(Clone)]
pub struct ChartedLight {
    pub name: String,
    /// On a buoy, its height is above the water.
    pub position: Geodetic,
    pub colour: Colour,
    pub rhythm: Rhythm,
    pub intensity_cd: f32,
    /// The true bearing from the light of the middle of its sector, if it has one.
    pub towards_deg: Option<f64>,
}

#[derive(Clone)]
pub struct ChartedMark {
    pub name: String,
    /// The middle of the highest band of its body.
    pub position: Geodetic,
    /// The colour of that band. A mark with upright stripes has none.
    pub colour: Option<MarkColour>,
}

#[derive(Default)]
pub struct Charted {
    pub lights: Vec<ChartedLight>,
    pub marks: Vec<ChartedMark>,
}

impl ChartedLight {
    /// It is `None` for a light of several lanterns or of changing colours, which is no one point. The position is
    /// filled in by `Charted::add_lights`.
    pub fn new(name: &str, character: &Character, colour: Colour, intensity_cd: f32, beam: &Beam) -> Option<Self> {
        let [emission] = &character.emissions[..] else { return None };
        Some(Self {
            name: name.into(),
            position: Geodetic::default(),
            colour: emission.colour.unwrap_or(colour),
            rhythm: emission.rhythm.clone(),
            intensity_cd,
            towards_deg: beam.middle_deg().map(f64::from),
        })
    }
}

impl Charted {
    pub fn add_lights(&mut self, lights: impl IntoIterator<Item = ChartedLight>, position: Geodetic) {
        self.lights.extend(lights.into_iter().map(|light| ChartedLight { position, ..light }));
    }
}
