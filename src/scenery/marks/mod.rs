//! Buoys and beacons of any charted shape, colours and topmark. `seamarks.rs` has the usual buoy of each kind.

mod bodies;
mod topmarks;

pub use bodies::MarkShape;
pub use topmarks::Topmark;

use super::{
    Buoy, Geometry, Model,
    mesh_builder::MeshBuilder,
    paint::{self, Paint},
    seamarks::IalaRegion,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MarkColour {
    White,
    Black,
    Red,
    Green,
    Blue,
    Yellow,
    Grey,
    Brown,
    Amber,
    Violet,
    Orange,
    Magenta,
    Pink,
}

impl MarkColour {
    /// They are in the order of their codes in S-57.
    pub const NAMES: [(&str, Self); 13] = [
        ("white", Self::White),
        ("black", Self::Black),
        ("red", Self::Red),
        ("green", Self::Green),
        ("blue", Self::Blue),
        ("yellow", Self::Yellow),
        ("grey", Self::Grey),
        ("brown", Self::Brown),
        ("amber", Self::Amber),
        ("violet", Self::Violet),
        ("orange", Self::Orange),
        ("magenta", Self::Magenta),
        ("pink", Self::Pink),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::NAMES.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, colour)| colour)
    }

    pub fn paint(self) -> Paint {
        match self {
            Self::White => paint::WHITE,
            Self::Black => paint::BLACK,
            Self::Red => paint::RED,
            Self::Green => paint::GREEN,
            Self::Blue => Paint::gloss(0x1f4fa8),
            Self::Yellow => paint::YELLOW,
            Self::Grey => Paint::matt(0x8c8e8e),
            Self::Brown => Paint::matt(0x6a5038),
            Self::Amber => Paint::gloss(0xe69a14),
            Self::Violet => Paint::gloss(0x6a3fa0),
            Self::Orange => paint::ORANGE,
            Self::Magenta => Paint::gloss(0xb82a86),
            Self::Pink => Paint::gloss(0xe89aa8),
        }
    }
}

/// All that decides how a mark looks by day.
#[derive(Clone, Debug, PartialEq)]
pub struct MarkLook {
    pub shape: MarkShape,
    /// From the top down, or round it if the stripes are upright. There is at least one.
    pub colours: Vec<MarkColour>,
    pub has_upright_stripes: bool,
    pub topmark: Topmark,
    /// There is at least one.
    pub topmark_colours: Vec<MarkColour>,
    /// The heights of the bottom and the top of its body, from the model's origin.
    pub foot_m: f32,
    pub top_m: f32,
}

impl MarkLook {
    /// The colours and the topmark that IALA gives a kind of mark.
    pub fn usual(kind: Buoy, region: IalaRegion, shape: MarkShape) -> Self {
        use MarkColour::{Black, Green, Red, White, Yellow};
        let lateral = if (kind == Buoy::Port) == (region == IalaRegion::A) { Red } else { Green };
        let (colours, topmark, topmark_colour) = match kind {
            Buoy::Port => (vec![lateral], Topmark::Can, lateral),
            Buoy::Starboard => (vec![lateral], Topmark::ConeUp, lateral),
            Buoy::North => (vec![Black, Yellow], Topmark::ConesUp, Black),
            Buoy::East => (vec![Black, Yellow, Black], Topmark::ConesBaseToBase, Black),
            Buoy::South => (vec![Yellow, Black], Topmark::ConesDown, Black),
            Buoy::West => (vec![Yellow, Black, Yellow], Topmark::ConesPointToPoint, Black),
            Buoy::IsolatedDanger => (vec![Black, Red, Black], Topmark::Spheres, Black),
            Buoy::SafeWater => (vec![Red, White], Topmark::Sphere, Red),
            Buoy::Special => (vec![Yellow], Topmark::X, Yellow),
        };
        Self {
            shape,
            colours,
            has_upright_stripes: kind == Buoy::SafeWater,
            topmark,
            topmark_colours: vec![topmark_colour],
            foot_m: -1.0,
            top_m: shape.usual_height_m(),
        }
    }

    /// A lantern stands just clear of the body.
    pub fn lantern_m(&self) -> f32 {
        self.top_m + LANTERN_RISE_M
    }

    /// The height from which the bands are counted. What lies below has the lowest band's colour.
    fn painted_from_m(&self) -> f32 {
        self.foot_m.max(0.0).min(self.top_m - 0.5)
    }

    /// A height at which the mark shows one colour from all round, and that colour. A board hides the top of the body.
    pub fn plain_band(&self) -> (f32, Option<MarkColour>) {
        if self.topmark.is_board() {
            let is_plain = self.topmark_colours.iter().all(|&colour| colour == self.topmark_colours[0]);
            return (self.topmark.board_middle_m(self.top_m), is_plain.then_some(self.topmark_colours[0]));
        }
        let band_m = (self.top_m - self.painted_from_m()) / self.colours.len() as f32;
        let is_plain = !self.has_upright_stripes || self.colours.len() == 1;
        (self.top_m - (0.6 * band_m).min(1.0), is_plain.then_some(self.colours[0]))
    }

    pub fn model(&self, geometry: &mut Geometry) -> Model {
        MeshBuilder::model(geometry, &[0.0, 0.3, 1.5], |builder| {
            self.draw_body(builder);
            if builder.shows(1.0) {
                self.topmark.draw(builder, &self.topmark_colours, self.top_m);
            }
        })
    }
}

pub const LANTERN_RISE_M: f32 = 0.3;
