//! Measures test scenes in offing's own pixels, against the standards for trainers, and reports the results.
//! `docs/qualification.md` describes the checks and the report.

mod capture;
mod channel;
mod checks;
mod escape;
mod faults;
mod findings;
mod html;
mod plot;
mod props;
mod report;
mod site_view;
mod test_renderer;
mod test_scene;
mod view_geometry;

pub use channel::Channel;
pub use checks::{CHECKS, CORRELATION, Check, SELF_TEST, Trainer};
pub use report::CheckResult;
pub use test_renderer::TimingOptions;

use crate::{
    display::Picture,
    runtime::{Failure, FrameLoop},
};
use findings::Findings;
use report::Report;
use std::path::Path;
use test_renderer::TestRenderer;
use test_scene::TestScene;

pub const HTML_FILE: &str = "report.html";
pub const JSON_FILE: &str = "report.json";

/// One run of the checks on one channel.
pub struct Qualification {
    renderer: TestRenderer,
    pub report: Report,
}

impl Qualification {
    /// `config_file` and `overrides` are only quoted in the report.
    pub fn new(
        channel: Channel,
        timing: TimingOptions,
        config_file: Option<&Path>,
        overrides: &[String],
    ) -> Result<Self, Failure> {
        let renderer = TestRenderer::new(channel, timing)?;
        let report = Report::new(&renderer, config_file, overrides);
        Ok(Self { renderer, report })
    }

    /// Whether the configured scenery has marks or lights for `correlation` to look for.
    pub fn has_chart(&mut self) -> Result<bool, Failure> {
        self.renderer.has_chart()
    }

    /// Runs a check and adds its result to the report.
    pub fn run(&mut self, check: &Check) -> Result<&CheckResult, Failure> {
        let scenes = (check.scenes)(self.renderer.channel.geometry);
        let mut findings = Findings::default();
        (check.measure)(&mut self.renderer, &scenes, &mut findings)?;
        Ok(self.report.add(CheckResult::new(check, &scenes, findings)))
    }

    /// Saves the pipelines that the checks have compiled, so that the next process starts sooner.
    pub fn save_pipeline_cache(&self) {
        self.renderer.gpu.save_pipeline_cache();
    }

    /// The name and contents of each file of the report. The JSON is last, because it marks a folder as finished.
    pub fn files(&self) -> Result<Vec<(&str, Vec<u8>)>, Failure> {
        let mut files = Vec::new();
        for picture in self.report.checks.iter().flat_map(|result| &result.findings.pictures) {
            let png = Picture { size: picture.capture.size, pixels: &picture.capture.pixels }.to_png()?;
            files.push((picture.file.as_str(), png));
        }
        files.push((HTML_FILE, html::page(&self.report)?.into_bytes()));
        files.push((JSON_FILE, format!("{:#}\n", serde_json::json!(self.report)).into_bytes()));
        Ok(files)
    }
}

/// Starts a frame loop that shows `scene` on the channel's display, to be measured with an instrument.
pub fn start_showing(channel: &Channel, scene: &TestScene) -> Result<FrameLoop, Failure> {
    let mut config = scene.config(&channel.config)?;
    config.views.truncate(1);
    // The governor must not change the picture under the instrument.
    FrameLoop::start_ungoverned(config, scene.scenery())
}
