//! The pass that lays the effects over the foreground.

use super::{
    flames::add_flames,
    glows::{NearbyLamps, add_glows},
    lines::{STRANDS_PER_LINE, add_line},
    shapes::{Shape, Shapes},
    smoke::add_smoke,
    wash::add_wash,
};
use crate::{
    gpu::{
        Binding, Bindings, Blend, Buffer, CommandRecorder, Gpu, Image, Pipeline, PipelineSpec, Result, Sampling,
        VertexReads,
        vk::{self, Format},
    },
    render::{layers::LightLayer, view_scene::ViewScene},
    world::{MAX_LINES, MAX_PLUMES},
};
use std::rc::Rc;

const MAX_SHAPES_PER_PLUME: usize = 170;
const MAX_SHAPES: usize = MAX_PLUMES * MAX_SHAPES_PER_PLUME + MAX_LINES * STRANDS_PER_LINE;

pub struct EffectsPass {
    pipeline: Pipeline,
    maps: Bindings,
    shapes: Shapes,
    buffer: Buffer,
}

impl EffectsPass {
    pub fn new(
        gpu: &Rc<Gpu>,
        frame: &Bindings,
        [scenery_depth, water_depth]: [Binding; 2],
        noise: &Image,
        foreground: &LightLayer,
    ) -> Result<Self> {
        let maps = Bindings::new(gpu, &[scenery_depth, water_depth, Binding::Texture(noise, Sampling::Tiled)])?;
        let spec = PipelineSpec {
            vertex: shader!("effect.vert"),
            fragment: shader!("effect.frag"),
            instance_attributes: &[Format::R32G32B32A32_SFLOAT; 5],
            sets: &[frame, &maps],
            blend: Blend::Over,
            ..Default::default()
        };
        Ok(Self {
            pipeline: Pipeline::new(gpu, &foreground.pass, spec)?,
            maps,
            shapes: Shapes::new(MAX_SHAPES),
            buffer: Buffer::new(gpu, MAX_SHAPES * size_of::<Shape>(), vk::BufferUsageFlags::VERTEX_BUFFER)?,
        })
    }

    fn gather(&mut self, scene: &ViewScene) {
        let shapes = &mut self.shapes;
        shapes.clear();
        let lamps = NearbyLamps::of_effects(scene);
        add_glows(shapes, scene, &lamps);
        for plume in scene.state.plumes() {
            add_smoke(shapes, scene, &plume, &lamps);
            add_flames(shapes, scene, &plume);
            add_wash(shapes, scene, &plume, &lamps);
        }
        for line in scene.state.lines() {
            add_line(shapes, scene, &line, &lamps);
        }
    }

    /// Returns whether there was anything to draw.
    pub fn record(
        &mut self,
        recorder: &mut CommandRecorder,
        frame: &Bindings,
        scene: &ViewScene,
        foreground: &mut LightLayer,
    ) -> bool {
        self.gather(scene);
        let area = self.shapes.area;
        if area.is_empty() {
            return false;
        }
        let count = self.shapes.write_far_to_near(self.buffer.items_mut());
        // Each shape is lit, and seen through the haze, at its vertices.
        recorder.barrier_for_vertex_reads(VertexReads::Drawn);
        foreground.draw_over(recorder, area, |recorder| {
            recorder.bind(&self.pipeline, &[frame, &self.maps]);
            recorder.bind_instances(&self.buffer);
            recorder.draw(6, count);
        });
        true
    }
}
