//! Lays the shaded sea over the scene.

use crate::{
    gpu::*,
    render::{LIGHT_FORMAT, Scene},
};
use std::rc::Rc;

pub struct WaterComposePass {
    pass: RenderPass,
    framebuffer: Framebuffer,
    /// For rows without scenery, and with it.
    pipelines: [Pipeline; 2],
    bindings: Bindings,
}

impl WaterComposePass {
    pub fn new(
        gpu: &Rc<Gpu>,
        frame: &Bindings,
        opaque_depths: [Binding; 2],
        water_light: &Image,
        light: &Image,
    ) -> Result<Self> {
        let pass = RenderPass::single(gpu, Attachment::stored(LIGHT_FORMAT, Load::Keep))?;
        let bindings =
            Bindings::new(gpu, &[&opaque_depths[..], &[Binding::Texture(water_light, Sampling::Clamped)]].concat())?;
        let [open, with_scenery] = [0, 1].map(|with_scenery| {
            let spec = PipelineSpec {
                vertex: shader!("view_ray.vert"),
                fragment: shader!("water_compose.frag"),
                sets: &[frame, &bindings],
                constants: &[(water_light.shape.size != light.shape.size).into(), with_scenery],
                blend: Blend::Over,
                ..Default::default()
            };
            Pipeline::new(gpu, &pass, spec)
        });
        Ok(Self { framebuffer: pass.framebuffer(&[light])?, pipelines: [open?, with_scenery?], pass, bindings })
    }

    /// The grid holds waves out to `wave_range_m`.
    pub fn record(&self, recorder: &mut Recorder, frame: &Bindings, scene: &Scene, scenery: Area, wave_range_m: f32) {
        let sea = Area::whole(scene.camera.size).within_rows(scene.camera.sea_rows(scene.waters.open.reach_m()));
        if sea.is_empty() {
            return;
        }
        recorder.pass_within(&self.pass, &self.framebuffer, sea, |recorder| {
            for (area, pipeline) in sea.split(scenery.rows()).into_iter().zip(self.pipelines.iter().cycle()) {
                recorder.scissor(area);
                recorder.bind(pipeline, &[frame, &self.bindings]);
                recorder.push(&[scene.waters.open.reach_m(), wave_range_m]);
                recorder.draw_fullscreen();
            }
        });
    }
}
