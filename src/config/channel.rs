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
    Vulkan,
}

/// The levels that stand for black and white on the cable.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum SignalRange {
    /// The driver chooses: as a rule limited in a television's modes, and full in others.
    Auto,
    /// Black is 0 and white is 255.
    Full,
    /// Black is 16 and white is 235.
    Limited,
}

#[derive(Clone, Debug, PartialEq)]
pub struct DisplayConfig {
    pub output: Output,
    pub width: u32,
    pub height: u32,
    pub rate_hz: f64,
    pub card: Option<PathBuf>,
    pub connector: Option<String>,
    pub route: Route,
    pub range: SignalRange,
    /// How far the picture is turned clockwise.
    pub quarter_turns: u32,
    pub gpu: Option<String>,
}

impl DisplayConfig {
    pub(super) fn read(table: &mut Table) -> Result<Self, ConfigError> {
        let outputs = [
            ("auto", Output::Auto),
            ("kms", Output::Kms),
            ("window", Output::Window),
            ("offscreen", Output::Offscreen),
        ];
        let routes =
            [("auto", Route::Auto), ("dma-buf", Route::DmaBuf), ("copy", Route::Copy), ("vulkan", Route::Vulkan)];
        let ranges = [("auto", SignalRange::Auto), ("full", SignalRange::Full), ("limited", SignalRange::Limited)];
        Ok(Self {
            output: table.choice("output", &outputs)?.unwrap_or(Output::Auto),
            width: table.integer("width", 16..=4096)?.unwrap_or(1280),
            height: table.integer("height", 16..=4096)?.unwrap_or(720),
            rate_hz: table.number("rate_hz", 1.0..=1000.0)?.unwrap_or(60.0),
            card: table.text("card")?.map(PathBuf::from),
            connector: table.text("connector")?,
            route: table.choice("route", &routes)?.unwrap_or(Route::Auto),
            range: table.choice("range", &ranges)?.unwrap_or(SignalRange::Auto),
            gpu: table.text("gpu")?,
            quarter_turns: match table.integer("rotation_deg", 0..=270)?.unwrap_or(0) {
                degrees if degrees % 90 == 0 => degrees / 90,
                degrees => return Err(table.error("rotation_deg", format!("must be 0, 90, 180 or 270, not {degrees}"))),
            },
        })
    }

    /// The size of the picture as it is seen, on a display whose mode has `size`.
    pub fn upright_size(&self, [width, height]: [u32; 2]) -> [u32; 2] {
        if self.quarter_turns % 2 == 1 { [height, width] } else { [width, height] }
    }
}

/// Techniques that can be turned off, to see what each does and costs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RenderConfig {
    pub antialias: bool,
    /// Unless it is set, the scenery is multisampled wherever that is cheap.
    pub multisample: Option<bool>,
    /// Whether scenery that is not multisampled is jittered and blended with its history.
    pub history: bool,
    pub bloom: bool,
    pub shadows: bool,
    pub reflections: bool,
    pub light_rectangles: bool,
}

impl RenderConfig {
    pub(super) fn read(table: &mut Table) -> Result<Self, ConfigError> {
        Ok(Self {
            antialias: table.flag("antialias")?.unwrap_or(true),
            multisample: table.flag("multisample")?,
            history: table.flag("history")?.unwrap_or(true),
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
pub struct BudgetConfig {
    /// `None` is `auto`, which leaves the quality to the governor.
    pub quality: Option<Quality>,
    pub water_ms: f64,
}

impl BudgetConfig {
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
