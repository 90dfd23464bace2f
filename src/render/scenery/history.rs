//! Antialiasing where there is one sample a pixel: the sample moves within the pixel from frame to frame, and is blended
//! with the earlier ones.

use crate::{
    gpu::{
        Area, Attachment, Binding, Bindings, CommandRecorder, Framebuffer, Gpu, Image, LoadOp, Pipeline, PipelineSpec,
        RenderPass, Result, Sampling, Subpass, shader_block, vk,
    },
    render::{
        coverage::Coverage,
        layers::{DrawnArea, LightLayer},
        texture::{LIGHT_FORMAT, drawn_image},
    },
};
use glam::Vec2;
use std::rc::Rc;

const MOTION_FORMAT: vk::Format = vk::Format::R16G16_SFLOAT;
/// A frame's share in the picture falls to 1/e in this time, so that 1% of it is left after half a second.
const MEMORY_S: f64 = 0.11;
/// At any rate the newest frame has at least this share.
const MIN_WEIGHT: f32 = 0.125;
/// The samples lie in this many columns and rows of the pixel, one in each.
pub const JITTERS: u32 = 8;
/// The column and row of each. Consecutive ones lie far apart in both, and in opposite pairs, so that any few of them
/// are centred on the pixel.
const JITTER_CELLS: [[u8; 2]; JITTERS as usize] = [[4, 2], [3, 5], [6, 4], [1, 3], [5, 7], [2, 0], [7, 1], [0, 6]];

shader_block! {
    /// Mirrors the push constants of `history.vert`.
    pub struct HistoryConstants {
        pub jitter_px: Vec2,
        weight: f32,
        is_still: f32,
    }
}

fn jitter_px(index: u32) -> Vec2 {
    (Vec2::from(JITTER_CELLS[(index % JITTERS) as usize].map(f32::from)) + 0.5) / JITTERS as f32 - 0.5
}

impl HistoryConstants {
    /// One of the `JITTERS` samples that a still picture is the mean of.
    pub fn still(index: u32) -> Self {
        Self { jitter_px: jitter_px(index), weight: 1.0 / (index + 1) as f32, is_still: 1.0 }
    }
}

struct HistoryTarget {
    framebuffer: Framebuffer,
    /// It holds the other target's image.
    sources: Bindings,
    drawn: DrawnArea,
}

pub struct HistoryPass {
    /// The way from each pixel to where its surface was in the last frame.
    pub motions: Image,
    pass: RenderPass,
    pipeline: Pipeline,
    /// Frames alternate between these, and the first is the next.
    targets: [HistoryTarget; 2],
    /// How many frames the history holds.
    frames: u32,
    _images: [Image; 2],
}

impl HistoryPass {
    /// The scenery is drawn into `unfiltered`.
    pub fn new(gpu: &Rc<Gpu>, unfiltered: &Image, foreground: &LightLayer) -> Result<Self> {
        let size = unfiltered.shape.size;
        let motions = drawn_image(gpu, MOTION_FORMAT, size)?;
        let [even, odd] = [drawn_image(gpu, LIGHT_FORMAT, size)?, drawn_image(gpu, LIGHT_FORMAT, size)?];
        let cleared = Attachment::stored(LIGHT_FORMAT, LoadOp::Clear([0.0; 4]));
        let pass = RenderPass::new(gpu, &[cleared; 2], &[Subpass { colours: &[0, 1], ..Default::default() }])?;
        let target = |image: &Image, last: &Image| -> Result<HistoryTarget> {
            let sources = [
                Binding::Texture(unfiltered, Sampling::Nearest),
                Binding::Texture(&motions, Sampling::Nearest),
                Binding::Texture(last, Sampling::Clamped),
            ];
            let framebuffer = pass.framebuffer(&[&foreground.image, image])?;
            Ok(HistoryTarget { framebuffer, sources: Bindings::new(gpu, &sources)?, drawn: DrawnArea::default() })
        };
        let targets = [target(&even, &odd)?, target(&odd, &even)?];
        let spec = PipelineSpec {
            vertex: shader!("history.vert"),
            fragment: shader!("history.frag"),
            sets: &[&targets[0].sources],
            ..Default::default()
        };
        Ok(Self { pipeline: Pipeline::new(gpu, &pass, spec)?, motions, pass, targets, frames: 0, _images: [even, odd] })
    }

    pub fn forget(&mut self) {
        self.frames = 0;
    }

    /// Begins a frame of a moving picture, `elapsed_s` after the last. The first has no jitter and no history.
    pub fn next_frame(&mut self, elapsed_s: Option<f64>) -> HistoryConstants {
        let earlier = if elapsed_s.is_some() { self.frames } else { 0 };
        self.frames = earlier.wrapping_add(1);
        let faded = 1.0 - (-elapsed_s.unwrap_or(0.0) / MEMORY_S).exp() as f32;
        HistoryConstants {
            jitter_px: if earlier == 0 { Vec2::ZERO } else { jitter_px(earlier - 1) },
            weight: faded.max(MIN_WEIGHT).max(1.0 / (earlier as f32 + 1.0)),
            is_still: 0.0,
        }
    }

    /// Fills the whole rows of `area` in the foreground. The scenery lies within `coverage`.
    pub fn record(
        &mut self,
        recorder: &mut CommandRecorder,
        area: Area,
        coverage: &Coverage,
        constants: HistoryConstants,
    ) {
        let target = &mut self.targets[0];
        let cleared = target.drawn.replace(area);
        if !cleared.is_empty() {
            recorder.pass_within(&self.pass, &target.framebuffer, cleared, |recorder| {
                recorder.bind(&self.pipeline, &[&target.sources]);
                recorder.push(&constants);
                for area in coverage.areas() {
                    recorder.scissor(area);
                    recorder.draw_fullscreen();
                }
            });
        }
        self.targets.swap(0, 1);
    }
}
