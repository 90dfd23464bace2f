//! The places in a craft from which it is conned or flown.

use crate::config::Eyepoint;
use glam::Vec3;

/// They are in the model's axes.
#[derive(Clone, Copy, Default)]
pub struct Eyepoints {
    /// Its bridge or its cockpit.
    pub main_m: Option<Vec3>,
    pub port_wing_m: Option<Vec3>,
    pub starboard_wing_m: Option<Vec3>,
}

impl Eyepoints {
    pub fn at(main_m: Vec3) -> Self {
        Self { main_m: Some(main_m), ..Self::default() }
    }

    pub fn with_wings(main_m: Vec3, port_wing_m: Vec3) -> Self {
        let starboard_wing_m = Some(port_wing_m.with_y(-port_wing_m.y));
        Self { main_m: Some(main_m), port_wing_m: Some(port_wing_m), starboard_wing_m }
    }

    pub fn get(&self, eyepoint: Eyepoint) -> Option<Vec3> {
        match eyepoint {
            Eyepoint::Main => self.main_m,
            Eyepoint::PortWing => self.port_wing_m,
            Eyepoint::StarboardWing => self.starboard_wing_m,
        }
    }
}
