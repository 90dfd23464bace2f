//! The glow round what is too bright for the display, and round lights in fog.
//!
//! It is gathered at a quarter of the size and blurred to an eighth.

use crate::{
    gpu::{
        Area, Attachment, Binding, Bindings, Blend, CommandRecorder, Framebuffer, Gpu, Image, ImageShape, LoadOp,
        Pipeline, PipelineSpec, RenderPass, Result, Sampling, shader_block, vk,
    },
    render::{
        filter::Filter,
        layers::{LayerExtents, scaled_rows},
        texture::{LIGHT_FORMAT, drawn_image},
    },
};
use glam::{UVec2, Vec2};
use std::rc::Rc;

shader_block! {
    /// Mirrors the push constants of `bloom_blur.frag`.
    struct BloomConstants {
        rod_limit: f32,
    }
}

pub struct BloomPass {
    pass: RenderPass,
    framebuffer: Framebuffer,
    /// There is one for each layer, from back to front.
    gathers: [Pipeline; 4],
    /// This is the layers' set with every layer filtered.
    layers: Bindings,
    across: Filter,
    down: Filter,
    tiles: Filter,
    scale: Vec2,
    display_height: u32,
    _gathered: Image,
}

impl BloomPass {
    pub fn new(gpu: &Rc<Gpu>, frame: &Bindings, layer_images: [&Image; 4]) -> Result<Self> {
        let [_, _, foreground, lights] = layer_images;
        let [width, height] = foreground.shape.size;
        let shape = |format: vk::Format, across: u32, down: u32| {
            ImageShape::new(format, [width.div_ceil(across), height.div_ceil(down)])
        };
        let gathered = drawn_image(gpu, LIGHT_FORMAT, shape(LIGHT_FORMAT, 4, 4).size)?;
        let pass = RenderPass::single(gpu, Attachment::stored(LIGHT_FORMAT, LoadOp::Clear([0.0; 4])))?;
        let layers = Bindings::new(gpu, &layer_images.map(|image| Binding::Texture(image, Sampling::Clamped)))?;
        let gather = |layer: u32, blend: Blend| {
            let spec = PipelineSpec {
                vertex: shader!("layers.vert"),
                fragment: shader!("bloom_gather.frag"),
                sets: &[frame, &layers],
                constants: &[layer],
                blend,
                ..Default::default()
            };
            Pipeline::new(gpu, &pass, spec)
        };
        let bytes = vk::Format::R8G8B8A8_UNORM;
        let across = Filter::new(gpu, &gathered, shape(LIGHT_FORMAT, 8, 4), shader!("bloom_blur.frag"), &[0])?;
        let down = Filter::new(gpu, &across.image, shape(bytes, 8, 8), shader!("bloom_blur.frag"), &[1])?;
        Ok(Self {
            gathers: [
                gather(0, Blend::Replace)?,
                gather(1, Blend::Over)?,
                gather(2, Blend::Over)?,
                gather(3, Blend::Add)?,
            ],
            tiles: Filter::new(gpu, &down.image, shape(bytes, 64, 64), shader!("glow_tile.frag"), &[])?,
            framebuffer: pass.framebuffer(&[&gathered])?,
            scale: UVec2::from(gathered.shape.size).as_vec2() / UVec2::new(width, height).as_vec2(),
            display_height: lights.shape.size[1],
            pass,
            layers,
            across,
            down,
            _gathered: gathered,
        })
    }

    /// The light to add, stored as square roots so that eight bits are enough, and the tiles in which there is any.
    pub fn results(&self) -> [&Image; 2] {
        [&self.down.image, &self.tiles.image]
    }

    /// `draw_halos` draws into the quarter-size image, and is given that image's size over the view's.
    pub fn record(
        &self,
        recorder: &mut CommandRecorder,
        frame: &Bindings,
        extents: &LayerExtents,
        rod_limit: f32,
        draw_halos: impl FnOnce(&mut CommandRecorder, Vec2),
    ) {
        let whole = Area::whole(self.framebuffer.size);
        let [sky, sea, lights] = [extents.sky.clone(), extents.sea.clone(), extents.lights.rows()]
            .map(|rows| whole.within_rows(scaled_rows(rows, self.display_height, whole.max.y)));
        let foreground = extents.foreground.scaled(self.framebuffer.size);
        let areas =
            [(0, sky), (1, sea)].into_iter().chain(foreground.areas().map(|area| (2, area))).chain([(3, lights)]);
        recorder.pass(&self.pass, &self.framebuffer, |recorder| {
            for (layer, area) in areas.filter(|(_, area)| !area.is_empty()) {
                recorder.scissor(area);
                recorder.bind(&self.gathers[layer], &[frame, &self.layers]);
                recorder.draw_fullscreen();
            }
            recorder.scissor(whole);
            draw_halos(recorder, self.scale);
        });
        for blur in [&self.across, &self.down] {
            blur.record_with(recorder, &BloomConstants { rod_limit });
        }
        self.tiles.record(recorder);
    }
}
