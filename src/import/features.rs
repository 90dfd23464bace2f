//! What a place has, in one form whichever source said so. Positions are on the map, and heights above mean sea level.

use super::geometry::{Line, Polygon, Region};
use crate::scenery::{
    Buoy,
    marks::{MarkColour, MarkShape, Topmark},
    seamarks::IalaRegion,
};
use glam::{DVec2, DVec3};

#[derive(Default)]
pub struct Features {
    /// A later one overrules an earlier one where they overlap.
    pub coverages: Vec<Coverage>,
    /// Where charts give the depths.
    pub charted: Region,
    /// The height of the coastline's high water.
    pub high_water_m: f64,
    /// Lines that say what the coast beside them is like.
    pub shores: Vec<(Line, Shore)>,
    /// Points of the bed along the edges of depth areas.
    pub depth_contours: Vec<DVec3>,
    pub soundings: Vec<DVec3>,
    pub spot_heights: Vec<DVec3>,
    pub lakes: Vec<Polygon>,
    pub land_covers: Vec<(LandCover, Polygon)>,
    pub roads: Vec<Road>,
    pub buildings: Vec<Building>,
    /// Built-up areas whose buildings and streets are not known.
    pub towns: Vec<Polygon>,
    pub landmarks: Vec<Landmark>,
    pub works: Vec<(Work, Footprint)>,
    pub bridges: Vec<Bridge>,
    pub marks: Vec<Mark>,
    pub leading_lines: Vec<Line>,
    pub runways: Vec<Runway>,
    pub buoyage: Option<IalaRegion>,
}

/// An area in which one source tells the land from the sea.
pub struct Coverage {
    pub area: Region,
    pub land: Region,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shore {
    Wall,
    Bank,
    Beach,
}

/// They are painted in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum LandCover {
    Farmland,
    Scrub,
    Housing,
    Industry,
    Airfield,
    Grass,
    Rock,
    Sand,
    Woods,
    Paving,
    Apron,
    Pond,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum RoadKind {
    Path,
    Railway,
    Lane,
    Street,
    Main,
    Taxiway,
}

pub struct Road {
    pub line: Line,
    pub kind: RoadKind,
    pub width_m: f64,
    pub is_lit: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum BuildingUse {
    Unknown,
    House,
    Shed,
    Industrial,
    Church,
    Tank,
    /// A chart calls it conspicuous or high-rise.
    Prominent,
}

#[derive(Clone, Copy)]
pub enum Height {
    AboveGround(f64),
    AboveSea(f64),
}

impl Height {
    pub fn above(self, ground_m: f64) -> f64 {
        match self {
            Self::AboveGround(height_m) => height_m,
            Self::AboveSea(top_m) => top_m - ground_m,
        }
    }
}

pub struct Building {
    pub footprint: Polygon,
    pub used_as: BuildingUse,
    pub height: Option<Height>,
    pub has_pitched_roof: Option<bool>,
    /// As 0xRRGGBB.
    pub wall_rgb: Option<u32>,
    pub roof_rgb: Option<u32>,
    pub is_from_chart: bool,
}

impl Building {
    pub fn new(footprint: Polygon, used_as: BuildingUse, height: Option<Height>, is_from_chart: bool) -> Self {
        Self { footprint, used_as, height, has_pitched_roof: None, wall_rgb: None, roof_rgb: None, is_from_chart }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum LandmarkKind {
    Chimney,
    Mast,
    Flagstaff,
    Monument,
    Dome,
    Tower,
    Spire,
    WaterTower,
    WindTurbine,
    Crane,
    GantryCrane,
    Tree,
    Pile,
    Dolphin,
    Rock,
}

pub struct Landmark {
    pub at_m: DVec2,
    pub kind: LandmarkKind,
    pub height: Option<Height>,
    pub colour: Option<MarkColour>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Work {
    Pier,
    Pontoon,
    Breakwater,
    Hulk,
    /// It stands under a bridge.
    Pylon,
    Rampart,
}

pub enum Footprint {
    /// With its width.
    Line(Line, f64),
    Area(Polygon),
}

#[derive(Clone, Copy, PartialEq)]
pub enum BridgeKind {
    Girder,
    Lifting,
    Suspension,
}

pub struct Bridge {
    pub footprint: Footprint,
    pub kind: BridgeKind,
    /// The height of its underside.
    pub underside_m: Option<f64>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mounting {
    Buoy,
    Beacon,
    /// Its lights are on something else that is drawn, such as a mast.
    Other,
}

pub struct Mark {
    pub name: String,
    pub at_m: DVec2,
    pub mounting: Mounting,
    pub kind: Option<Buoy>,
    pub shape: Option<MarkShape>,
    pub colours: Vec<MarkColour>,
    pub has_upright_stripes: bool,
    pub topmark: Topmark,
    pub topmark_colours: Vec<MarkColour>,
    pub height: Option<Height>,
    pub lights: Vec<MarkLight>,
}

impl Mark {
    /// One of no kind, colour or topmark, with no light.
    pub fn new(name: &str, at_m: DVec2, mounting: Mounting) -> Self {
        Self {
            name: name.into(),
            at_m,
            mounting,
            kind: None,
            shape: None,
            colours: Vec::new(),
            has_upright_stripes: false,
            topmark: Topmark::None,
            topmark_colours: Vec::new(),
            height: None,
            lights: Vec::new(),
        }
    }
}

/// One light, or one sector of one.
#[derive(Clone, Default)]
pub struct MarkLight {
    /// `Character::parse` accepts it.
    pub character: String,
    pub sequence: Option<String>,
    pub range_nm: Option<f64>,
    /// The height of its lantern. On a buoy, it counts from the water.
    pub height_m: Option<f64>,
    /// Its limits, as bearings from seaward.
    pub sector_deg: Option<[f64; 2]>,
    pub is_rear_leading: bool,
}

#[derive(Clone)]
pub struct Runway {
    pub name: String,
    pub ends: [RunwayEnd; 2],
    pub width_m: f64,
    pub is_lit: bool,
}

#[derive(Clone)]
pub struct RunwayEnd {
    /// The end of the paving.
    pub at_m: DVec2,
    pub elevation_m: Option<f64>,
    pub displaced_m: f64,
    /// Such as `04L`.
    pub designator: String,
}
