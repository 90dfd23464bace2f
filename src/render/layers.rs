//! The four images that a view's picture is laid together from: the sky, the sea, the foreground and the lights.
//!
//! No image of the whole picture's light exists. Each layer is drawn at the size that it needs, and only in the rows
//! that it appears in, which spares a tiled GPU most of its traffic to memory. Outside those rows a layer is kept empty,
//! so that shaders can read it anywhere.

use super::{
    coverage::Coverage,
    texture::{LIGHT_FORMAT, drawn_image},
};
use crate::gpu::{
    Area, Attachment, Binding, Bindings, CommandRecorder, Framebuffer, Gpu, Image, LoadOp, RenderPass, Result, Sampling,
};
use std::{ops::Range, rc::Rc};

/// The part of an image that is not known to be clear.
#[derive(Clone, Copy, Default)]
pub struct DrawnArea(Area);

impl DrawnArea {
    /// Notes that `area` is about to be drawn, and returns what the pass must clear for nothing older to be left.
    pub fn replace(&mut self, area: Area) -> Area {
        std::mem::replace(&mut self.0, area).union(area)
    }
}

/// A layer of light that several passes draw into.
pub struct LightLayer {
    pub image: Image,
    clearing_pass: RenderPass,
    /// Pipelines that draw into the layer are made for this pass.
    pub pass: RenderPass,
    framebuffer: Framebuffer,
    /// What has been drawn since the layer was last cleared.
    pub coverage: Coverage,
}

impl LightLayer {
    pub fn new(gpu: &Rc<Gpu>, size: [u32; 2]) -> Result<Self> {
        let image = drawn_image(gpu, LIGHT_FORMAT, size)?;
        let pass = RenderPass::single(gpu, Attachment::stored(LIGHT_FORMAT, LoadOp::Keep))?;
        Ok(Self {
            clearing_pass: RenderPass::single(gpu, Attachment::stored(LIGHT_FORMAT, LoadOp::Clear([0.0; 4])))?,
            framebuffer: pass.framebuffer(&[&image])?,
            pass,
            image,
            coverage: Coverage::new(size),
        })
    }

    /// Empties the layer, but for the whole rows of `coverage`, which the caller is about to fill by a pass of its own.
    pub fn clear_outside(&mut self, recorder: &mut CommandRecorder, coverage: &Coverage) {
        let [above, _, below] = self.coverage.bounds().split(coverage.bounds().rows());
        for stale in [above, below].into_iter().filter(|stale| !stale.is_empty()) {
            recorder.pass_within(&self.clearing_pass, &self.framebuffer, stale, |_| {});
        }
        self.coverage = *coverage;
    }

    /// Empties the layer, and draws within `area`.
    pub fn redraw(&mut self, recorder: &mut CommandRecorder, area: Area, draw: impl FnOnce(&mut CommandRecorder)) {
        let cleared = self.coverage.bounds().union(area);
        self.coverage = Coverage::new(self.framebuffer.size);
        self.coverage.add(area, 0);
        if !cleared.is_empty() {
            recorder.pass_within(&self.clearing_pass, &self.framebuffer, cleared, |recorder| {
                recorder.scissor(area);
                draw(recorder);
            });
        }
    }

    /// Draws over what the layer holds, within `area`.
    pub fn draw_over(&mut self, recorder: &mut CommandRecorder, area: Area, draw: impl FnOnce(&mut CommandRecorder)) {
        if !area.is_empty() {
            self.coverage.add(area, 0);
            recorder.pass_within(&self.pass, &self.framebuffer, area, draw);
        }
    }
}

/// Where in the display's view each layer can hold something. The sky and the sea fill their rows.
#[derive(Clone)]
pub struct LayerExtents {
    pub sky: Range<u32>,
    pub sea: Range<u32>,
    pub foreground: Coverage,
    pub lights: Area,
}

/// Makes the set that `layers.glsl` declares.
pub fn layer_bindings(gpu: &Rc<Gpu>, [sky, sea, foreground, lights]: [&Image; 4]) -> Result<Bindings> {
    // Where the foreground has the display's pixels, filtering it would only cost time.
    let sampling = if foreground.shape.size == lights.shape.size { Sampling::Nearest } else { Sampling::Clamped };
    let list = [
        Binding::Texture(sky, Sampling::Clamped),
        Binding::Texture(sea, Sampling::Clamped),
        Binding::Texture(foreground, sampling),
        Binding::Texture(lights, Sampling::Nearest),
    ];
    Bindings::new(gpu, &list)
}

/// The rows of a picture `to` high that filtering can fill from `rows` of one that is `from` high.
pub fn scaled_rows(rows: Range<u32>, from: u32, to: u32) -> Range<u32> {
    if rows.is_empty() || from == to {
        return rows;
    }
    (rows.start.saturating_sub(1) * to / from)..((rows.end + 1) * to).div_ceil(from).min(to)
}
