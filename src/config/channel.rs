//! What this display channel shows, where, and how finely.

use super::{ConfigError, Table};
use std::path::PathBuf;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Output {
    Auto,
    Kms,
    Window,
    Offscreen,
}

/// How pixels reach a KMS plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Route {
    Auto,
    DmaBuf,
    Copy,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Display {
    pub output: Output,
    pub width: u32,
    pub height: u32,
    pub rate_hz: f64,
    pub card: Option<PathBuf>,
    pub connector: Option<String>,
    pub route: Route,
    pub gpu: Option<String>,
}

impl Display {
    pub(super) fn read(table: &mut Table) -> Result<Self, ConfigError> {
        let outputs = [
            ("auto", Output::Auto),
            ("kms", Output::Kms),
            ("window", Output::Window),
            ("offscreen", Output::Offscreen),
        ];
        let routes = [("auto", Route::Auto), ("dma-buf", Route::DmaBuf), ("copy", Route::Copy)];
        Ok(Self {
            output: table.choice("output", &outputs)?.unwrap_or(Output::Auto),
            width: table.whole("width", 16..=4096)?.unwrap_or(1280),
            height: table.whole("height", 16..=4096)?.unwrap_or(720),
            rate_hz: table.number("rate_hz", 1.0..=1000.0)?.unwrap_or(60.0),
            card: table.text("card")?.map(PathBuf::from),
            connector: table.text("connector")?,
            route: table.choice("route", &routes)?.unwrap_or(Route::Auto),
            gpu: table.text("gpu")?,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    /// The CIGI view that this channel obeys.
    pub id: u16,
    pub fov_deg: f64,
    pub yaw_deg: f64,
    pub pitch_deg: f64,
    pub roll_deg: f64,
    pub eye_height_m: f64,
}

impl View {
    pub(super) fn read(table: &mut Table) -> Result<Self, ConfigError> {
        Ok(Self {
            id: table.whole("id", 0..=u16::MAX.into())?.unwrap_or(0) as u16,
            fov_deg: table.number("fov_deg", 0.5..=160.0)?.unwrap_or(60.0),
            yaw_deg: table.number("yaw_deg", -360.0..=360.0)?.unwrap_or(0.0),
            pitch_deg: table.number("pitch_deg", -90.0..=90.0)?.unwrap_or(0.0),
            roll_deg: table.number("roll_deg", -180.0..=180.0)?.unwrap_or(0.0),
            eye_height_m: table.number("eye_height_m", -100.0..=500.0)?.unwrap_or(0.0),
        })
    }
}

/// Camera and video-signal defects.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sensor {
    pub noise: f64,
    pub hsync: f64,
    pub vsync: f64,
    pub overexposure: f64,
    pub glare: f64,
    pub focus: f64,
}

impl Sensor {
    pub const NEUTRAL: Self = Self { noise: 0.0, hsync: 0.0, vsync: 0.0, overexposure: 1.0, glare: 0.0, focus: 1.0 };

    pub(super) fn read(table: &mut Table) -> Result<Self, ConfigError> {
        let neutral = Self::NEUTRAL;
        Ok(Self {
            noise: table.number("noise", 0.0..=1.0)?.unwrap_or(neutral.noise),
            hsync: table.number("hsync", 0.0..=0.5)?.unwrap_or(neutral.hsync),
            vsync: table.number("vsync", 0.0..=0.5)?.unwrap_or(neutral.vsync),
            overexposure: table.number("overexposure", 1.0..=3.0)?.unwrap_or(neutral.overexposure),
            glare: table.number("glare", 0.0..=1.0)?.unwrap_or(neutral.glare),
            focus: table.number("focus", 0.001..=1.0)?.unwrap_or(neutral.focus),
        })
    }
}

/// Techniques that can be turned off, to see what each does and costs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Render {
    pub antialias: bool,
    pub bloom: bool,
    pub shadows: bool,
    pub reflections: bool,
    pub light_rectangles: bool,
}

impl Render {
    pub(super) fn read(table: &mut Table) -> Result<Self, ConfigError> {
        Ok(Self {
            antialias: table.flag("antialias")?.unwrap_or(true),
            bloom: table.flag("bloom")?.unwrap_or(true),
            shadows: table.flag("shadows")?.unwrap_or(true),
            reflections: table.flag("reflections")?.unwrap_or(true),
            light_rectangles: table.flag("light_rectangles")?.unwrap_or(true),
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Quality {
    Low,
    Medium,
    High,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Budget {
    /// `None` is `auto`.
    pub quality: Option<Quality>,
    pub water_ms: f64,
}

impl Budget {
    pub(super) fn read(table: &mut Table) -> Result<Self, ConfigError> {
        let qualities = [
            ("auto", None),
            ("low", Some(Quality::Low)),
            ("medium", Some(Quality::Medium)),
            ("high", Some(Quality::High)),
        ];
        Ok(Self {
            quality: table.choice("quality", &qualities)?.flatten(),
            water_ms: table.number("water_ms", 0.1..=1000.0)?.unwrap_or(8.0),
        })
    }
}
