//! The views in this display: the main one, and insets in it.

use super::{ConfigError, Sensor, Table};

pub const MAX_VIEWS: usize = 4;
const MIN_SIDE_PX: u32 = 8;

/// A place in a craft that its model knows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Eyepoint {
    /// A bridge or a cockpit. They are one, so that a configuration serves whatever type the ownship has.
    Main,
    PortWing,
    StarboardWing,
}

impl Eyepoint {
    const NAMES: [(&str, Option<Self>); 5] = [
        ("none", None),
        ("bridge", Some(Self::Main)),
        ("cockpit", Some(Self::Main)),
        ("port-wing", Some(Self::PortWing)),
        ("starboard-wing", Some(Self::StarboardWing)),
    ];
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ViewConfig {
    /// The CIGI view that it obeys.
    pub id: u16,
    pub group: u8,
    pub entity: u16,
    /// The place on the entity from which all offsets count. Without one, they count from its reference point.
    pub eyepoint: Option<Eyepoint>,
    /// Left, top, width and height, as shares of the display.
    pub rectangle: [f64; 4],
    pub fov_deg: f64,
    /// Left, right, bottom and top, for a screen that the eye does not face squarely.
    pub edges_deg: Option<[f64; 4]>,
    /// Forward, right, down.
    pub offset_m: [f64; 3],
    /// Yaw, pitch, roll.
    pub angles_deg: [f64; 3],
    /// Whether it is mirrored horizontally, and vertically.
    pub mirrored: [bool; 2],
    pub binoculars: bool,
    pub shown: bool,
    pub sensor: Sensor,
}

impl ViewConfig {
    /// The main view is first.
    pub(super) fn read_all(root: &mut Table) -> Result<Vec<Self>, ConfigError> {
        let sensor = root.table("sensor", Sensor::read)?;
        let mut views = vec![root.table("view", |table| Self::read(table, 0, sensor))?];
        root.tables("inset", MAX_VIEWS - 1, |table| {
            let sensor = table.table("sensor", Sensor::read)?;
            let inset = Self::read(table, views.len() as u16, sensor)?;
            if views.iter().any(|view| view.id == inset.id) {
                return Err(table.error("id", format!("{} belongs to another view; give each its own", inset.id)));
            }
            views.push(inset);
            Ok(())
        })?;
        Ok(views)
    }

    fn read(table: &mut Table, index: u16, sensor: Sensor) -> Result<Self, ConfigError> {
        let default = if index == 0 { [0.0, 0.0, 1.0, 1.0] } else { [1.0 - 0.33 * f64::from(index), 0.02, 0.32, 0.32] };
        let rectangle @ [left, top, width, height] = table.numbers("rectangle", 0.0..=1.0)?.unwrap_or(default);
        if width.min(height) < 0.02 || (left + width).max(top + height) > 1.0 + 1e-6 {
            return Err(table.error(
                "rectangle",
                "must be [left, top, width, height] as shares of the display, at least 0.02 wide and high, \
                 and inside it",
            ));
        }
        let edges_deg = table.numbers("edges_deg", -89.0..=89.0)?;
        if edges_deg.is_some_and(|[left, right, bottom, top]| (right - left).min(top - bottom) < 0.1) {
            return Err(
                table.error("edges_deg", "must be [left, right, bottom, top], signed, with left and bottom the lesser")
            );
        }
        let binoculars = table.flag("binoculars")?.unwrap_or(false);
        let mirrors =
            [("none", [false; 2]), ("horizontal", [true, false]), ("vertical", [false, true]), ("both", [true; 2])];
        let mut number =
            |key: &'static str, limit: f64| table.number(key, -limit..=limit).map(Option::unwrap_or_default);
        let angles_deg = [number("yaw_deg", 360.0)?, number("pitch_deg", 90.0)?, number("roll_deg", 180.0)?];
        let forward_m = number("forward_m", 1000.0)?;
        let right_m = number("right_m", 1000.0)?;
        Ok(Self {
            id: table.integer("id", 0..=u16::MAX.into())?.map_or(index, |id| id as u16),
            group: table.integer("group", 0..=255)?.unwrap_or(0) as u8,
            entity: table.integer("entity", 0..=u16::MAX.into())?.unwrap_or(0) as u16,
            eyepoint: table.choice("eyepoint", &Eyepoint::NAMES)?.flatten(),
            rectangle,
            fov_deg: table.number("fov_deg", 0.5..=160.0)?.unwrap_or(if binoculars { 9.0 } else { 60.0 }),
            edges_deg,
            offset_m: [forward_m, right_m, -table.number("eye_height_m", -100.0..=500.0)?.unwrap_or(0.0)],
            angles_deg,
            mirrored: table.choice("mirror", &mirrors)?.unwrap_or_default(),
            binoculars,
            shown: table.flag("shown")?.unwrap_or(true),
            sensor,
        })
    }

    /// Its corners in a display of `size`: left and top, then right and bottom.
    pub fn corners(&self, size: [u32; 2]) -> [[u32; 2]; 2] {
        let edge = |axis: usize, share: f64| (share * f64::from(size[axis])).round() as u32;
        let min = [0, 1].map(|axis| edge(axis, self.rectangle[axis]).min(size[axis] - MIN_SIDE_PX));
        let max = [0, 1].map(|axis| {
            edge(axis, self.rectangle[axis] + self.rectangle[axis + 2]).clamp(min[axis] + MIN_SIDE_PX, size[axis])
        });
        [min, max]
    }
}
