//! What `offing status` and the report say. The field names are the JSON keys.

use super::{
    FrameBuilder, Percentiles, TimingSummary, Timings, governor::Governor, message_tally::MessageTally, worker::lock,
};
use crate::{
    air::{LocalLayer, LocalWeather, MAX_LOCAL_LAYERS},
    config::{LayerKind, MAX_LINKS, Protocol, Quality},
    protocol::cigi::IgMode,
    render::Detail,
    world::FrameConditions,
};
use serde::Serialize;
use serde_json::{Value, json};
use std::{
    sync::{Arc, Mutex},
    time::Instant,
};

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum HostState {
    Waiting,
    Live,
    Quiet,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct LinkStatus {
    pub protocol: Protocol,
    pub host: HostState,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mode: Option<IgMode>,
    pub silent_s: Option<f64>,
    /// Datagrams, frames or sentences, the rejected ones included.
    pub received: u64,
    pub rejected: u64,
    /// Values that were brought within their limits.
    pub clamped: u64,
    /// Parts of messages that were passed over.
    pub skipped: u64,
    pub overflowed: u64,
    pub unsent: u64,
    pub barred: u64,
    pub gives_pose: bool,
    /// Why the link moves nothing, where that can be told.
    pub hint: Option<&'static str>,
}

/// What the status knows of a link besides each frame's record.
pub struct LinkDetails {
    pub name: String,
    pub tally: Arc<Mutex<MessageTally>>,
}

impl LinkStatus {
    pub fn new(protocol: Protocol, mode: Option<IgMode>) -> Self {
        Self {
            protocol,
            host: HostState::Waiting,
            mode,
            silent_s: None,
            received: 0,
            rejected: 0,
            clamped: 0,
            skipped: 0,
            overflowed: 0,
            unsent: 0,
            barred: 0,
            gives_pose: false,
            hint: None,
        }
    }
}

#[derive(Clone, Copy, Serialize)]
pub struct LayerStatus {
    #[serde(rename = "type")]
    kind: LayerKind,
    cover: f64,
    base_m: f64,
    top_m: f64,
}

impl LayerStatus {
    /// Lists the layers round the eye, lowest first.
    pub fn all(weather: &LocalWeather) -> heapless::Vec<Self, MAX_LOCAL_LAYERS> {
        let status = |LocalLayer { layer, strength, .. }: &LocalLayer| Self {
            kind: layer.kind,
            cover: (100.0 * strength * if layer.kind.is_cloud() { layer.cover } else { 1.0 }).round() / 100.0,
            base_m: layer.base_m.round(),
            top_m: layer.top_m().round(),
        };
        let mut layers: heapless::Vec<Self, MAX_LOCAL_LAYERS> = weather.layers.iter().map(status).collect();
        layers.sort_unstable_by(|a, b| a.base_m.total_cmp(&b.base_m));
        layers
    }
}

#[derive(Clone, Copy)]
pub struct DetailStatus {
    pub step: usize,
    quality: Quality,
    render_scale: f32,
    is_over_budget: bool,
}

impl DetailStatus {
    pub fn of(frame_builder: &FrameBuilder, governor: &Governor) -> Self {
        let Detail { quality, render_scale, .. } = frame_builder.detail();
        Self { step: frame_builder.steps().0, quality, render_scale, is_over_budget: governor.is_over_budget }
    }
}

/// What the frame thread says of each frame. Counts are totals, so a lost record loses only its timings.
#[derive(Clone)]
pub struct FrameRecord {
    pub frames: u64,
    pub missed_frames: u64,
    pub lost_events: u64,
    pub entities: usize,
    pub uptime_s: f64,
    pub database: i8,
    pub is_host_lost: bool,
    pub gpu_clock_share: f32,
    pub detail: DetailStatus,
    pub conditions: FrameConditions,
    pub layers: heapless::Vec<LayerStatus, MAX_LOCAL_LAYERS>,
    pub links: heapless::Vec<LinkStatus, MAX_LINKS>,
    pub timings: Timings,
}

/// What changes only when the graphics are made anew.
pub struct GraphicsStatus {
    pub gpu: String,
    pub gpu_warning: Option<String>,
    pub gpu_memory_bytes: u64,
    pub display: String,
    pub size: [u32; 2],
    pub rate_hz: f64,
    pub water_budget_ms: f64,
}

pub struct Status {
    pub setup: GraphicsStatus,
    pub latest: FrameRecord,
    pub latest_at: Instant,
    pub timings: TimingSummary,
    pub links: Vec<LinkDetails>,
    pub recoveries: u64,
    pub reloads: u64,
    pub config_error: Option<String>,
}

impl Status {
    pub fn new(setup: GraphicsStatus, links: Vec<LinkDetails>, latest: FrameRecord) -> Self {
        Self {
            setup,
            latest,
            latest_at: Instant::now(),
            timings: TimingSummary::default(),
            links,
            recoveries: 0,
            reloads: 0,
            config_error: None,
        }
    }

    /// The text for the screen. `recent` covers the last moments, in which frames came at `rate_hz`.
    pub fn overlay(&self, recent: &TimingSummary, rate_hz: f64) -> String {
        let Self { setup, latest, .. } = self;
        let name = |value: Value| value.as_str().unwrap_or_default().to_owned();
        let mut lines = vec![format!(
            "{rate_hz:.1} of {:.1} Hz, {} missed, {}, step {}",
            setup.rate_hz,
            latest.missed_frames,
            name(json!(latest.detail.quality)),
            latest.detail.step
        )];
        if setup.gpu_warning.is_some() {
            lines.insert(0, "WARNING: the CPU is drawing, and not a GPU".into());
        }
        for (label, times, budget_ms) in
            [("frame", &recent.frame_ms, 1e3 / setup.rate_hz), ("water", &recent.water_ms, setup.water_budget_ms)]
        {
            let percentiles @ Percentiles { p50, max, .. } = times.percentiles();
            if !percentiles.is_measured() {
                lines.push(format!("{label:<18}not measured"));
                continue;
            }
            let verdict = if max > budget_ms { " OVER" } else { "" };
            lines.push(format!("{label:<18}{p50:6.2} ms, at most {max:.1} of {budget_ms:.1}{verdict}"));
        }
        lines.extend(
            recent
                .passes
                .iter()
                .map(|(pass, times)| format!(" {:<17}{:6.2}", name(json!(pass)), times.percentiles().p50)),
        );
        for (link, LinkDetails { name: port, .. }) in latest.links.iter().zip(&self.links) {
            lines.push(format!(
                "{} {port}: {}, {} in, {} bad{}",
                link.protocol,
                name(json!(link.host)),
                link.received,
                link.rejected,
                match (link.host, link.mode) {
                    (HostState::Live, Some(IgMode::Standby)) => ", STANDBY",
                    (HostState::Live, _) if !link.gives_pose => ", no pose",
                    _ => "",
                }
            ));
        }
        lines.join("\n")
    }

    pub fn to_json(&self) -> Value {
        let Self { setup, latest, timings, .. } = self;
        let conditions = &latest.conditions;
        let position = conditions.eye.position();
        let attitude = conditions.eye.attitude();
        let rounded = |value: f64, decimals: i32| (value * 10f64.powi(decimals)).round() / 10f64.powi(decimals) + 0.0;
        let link = |(status, details): (&LinkStatus, &LinkDetails)| {
            let mut link = json!(status);
            link["name"] = json!(details.name);
            // The copy is taken first, so that the frame thread seldom finds the tally locked.
            let tally = lock(&details.tally).clone();
            tally.describe(latest.uptime_s, &mut link);
            link
        };
        json!({
            "version": env!("CARGO_PKG_VERSION"),
            "gpu": setup.gpu,
            "gpu_warning": setup.gpu_warning,
            "gpu_clock_share": rounded(latest.gpu_clock_share.into(), 2),
            "display": setup.display,
            "width": setup.size[0],
            "height": setup.size[1],
            "rate_hz": rounded(setup.rate_hz, 3),
            "quality": latest.detail.quality,
            "detail_step": latest.detail.step,
            "render_scale": rounded(latest.detail.render_scale.into(), 2),
            "over_budget": latest.detail.is_over_budget,
            "uptime_s": rounded(latest.uptime_s, 3),
            "clock_s": rounded(conditions.time_s, 4),
            "database": latest.database,
            "frames": latest.frames,
            "missed_frames": latest.missed_frames,
            "since_frame_s": rounded(self.latest_at.elapsed().as_secs_f64(), 3),
            "frame_ms": timings.frame_ms,
            "frame_cpu_ms": timings.frame_cpu_ms,
            "present_ms": timings.present_ms,
            "water_ms": timings.water_ms,
            "water_timed_by": timings.water_timed_by,
            "water_cpu_ms": timings.water_cpu_ms,
            "water_budget_ms": setup.water_budget_ms,
            "passes": timings.passes,
            "load": timings.draw_counts,
            "eye": {
                "lat_deg": rounded(position.lat_deg, 9),
                "lon_deg": rounded(position.lon_deg, 9),
                "alt_m": rounded(position.alt_m, 4),
                "heading_deg": rounded(attitude.heading_deg, 5) % 360.0,
                "pitch_deg": rounded(attitude.pitch_deg, 5),
                "roll_deg": rounded(attitude.roll_deg, 5),
            },
            "time": jiff::Timestamp::from_second(conditions.unix_s as i64).ok().map(|time| time.to_string()),
            "visibility_m": conditions.visibility_m,
            "wind_mps": rounded(conditions.wind_mps, 3),
            "wind_from_deg": rounded(conditions.wind_from_deg, 3),
            "layers": latest.layers,
            "sea_state": conditions.sea.wmo_state(),
            "wave_height_m": rounded(conditions.sea.significant_height_m(), 3),
            "tide_m": rounded(conditions.sea.level_m, 3),
            "entities": latest.entities,
            "links": latest.links.iter().zip(&self.links).map(link).collect::<Vec<_>>(),
            "host_lost": latest.is_host_lost,
            "recoveries": self.recoveries,
            "reloads": self.reloads,
            "config_error": self.config_error,
            "gpu_memory_bytes": setup.gpu_memory_bytes,
            "lost_log_events": latest.lost_events,
        })
    }
}
