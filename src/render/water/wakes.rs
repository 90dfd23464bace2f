//! Wakes: a strip of still water along each vessel's trail, whose slopes and foam the sea's shading looks up.
//! The slopes of the host's wave trains go into the same map.

use super::trains::{TRAIN_COUNTS, train_count_index};
use crate::{
    gpu::{
        Area, Attachment, Bindings, Blend, Buffer, CommandRecorder, Framebuffer, Gpu, Image, LoadOp, Pipeline,
        PipelineSpec, RenderPass, Result,
        vk::{self, Format},
    },
    render::{layers::DrawnArea, scenery::PosedInstance, view_scene::ViewScene},
    scenery::Bounds,
};
use bytemuck::{Pod, Zeroable};
use glam::{Affine3A, Vec2, Vec3, Vec3Swizzles};
use std::rc::Rc;

pub const WAKE_FORMAT: Format = Format::R8G8B8A8_UNORM;
/// Once this many are in view, further wakes are left out.
const MAX_WAKE_VERTICES: usize = 6 * 4096;
/// A slower vessel leaves no wake.
const MIN_WAKE_SPEED_MPS: f32 = 0.5;
/// The tangent of the strip's half angle. That of Kelvin's wedge is 0.354, and the strip is a little wider.
const STRIP_SPREAD: f32 = 0.42;
/// A far wake is a sliver, and each of its triangles is shaded in whole blocks of pixels, so they are kept long.
const MIN_SEGMENT_PX: f32 = 30.0;
/// Mirrored in `wake.frag`.
const WAKE_LIFETIME_S: f32 = 90.0;

/// Mirrors the inputs of `wake.vert`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct WakeVertex {
    /// East and north of the eye.
    position_m: Vec2,
    forward: Vec2,
    /// The distance along the track from the bow.
    astern_m: f32,
    /// The distance to port of the track.
    aside_m: f32,
    speed_mps: f32,
    age_s: f32,
    /// Length and beam.
    hull_m: Vec2,
}

impl WakeVertex {
    /// Moves a point on the track out to the strip's port edge, and to its starboard edge.
    fn edges(self) -> [Self; 2] {
        let half_width_m = STRIP_SPREAD * self.astern_m.max(0.0) + self.hull_m.y;
        [half_width_m, -half_width_m].map(|aside_m| Self {
            position_m: self.position_m + self.forward.perp() * aside_m,
            aside_m,
            ..self
        })
    }
}

pub struct WakePass {
    pass: RenderPass,
    framebuffer: Framebuffer,
    pipeline: Pipeline,
    /// There is one for each of `TRAIN_COUNTS` except zero.
    train_pipelines: Vec<Pipeline>,
    vertices: Buffer,
    count: usize,
    /// The map holds the slopes east and north, offset by one half, and foam.
    _image: Image,
    /// The rows that this frame's wakes can lie in.
    area: Area,
    drawn: DrawnArea,
}

impl WakePass {
    pub fn new(gpu: &Rc<Gpu>, frame: &Bindings, water: &Bindings, image: Image) -> Result<Self> {
        let level = 128.0 / 255.0;
        let pass = RenderPass::single(gpu, Attachment::stored(WAKE_FORMAT, LoadOp::Clear([level, level, 0.0, 0.0])))?;
        let spec = PipelineSpec {
            vertex: shader!("wake.vert"),
            fragment: shader!("wake.frag"),
            sets: &[frame],
            vertex_attributes: &[Format::R32G32B32A32_SFLOAT, Format::R32G32B32A32_SFLOAT, Format::R32G32_SFLOAT],
            blend: Blend::Over,
            ..Default::default()
        };
        let trains = PipelineSpec {
            vertex: shader!("view_ray.vert"),
            fragment: shader!("wave_trains.frag"),
            sets: &[frame, water],
            ..Default::default()
        };
        let for_trains =
            |&count: &usize| Pipeline::new(gpu, &pass, PipelineSpec { constants: &[count as u32], ..trains });
        Ok(Self {
            train_pipelines: TRAIN_COUNTS[1..].iter().map(for_trains).collect::<Result<_>>()?,
            framebuffer: pass.framebuffer(&[&image])?,
            pipeline: Pipeline::new(gpu, &pass, spec)?,
            vertices: Buffer::new(
                gpu,
                MAX_WAKE_VERTICES * size_of::<WakeVertex>(),
                vk::BufferUsageFlags::VERTEX_BUFFER,
            )?,
            pass,
            count: 0,
            _image: image,
            area: Area::default(),
            drawn: DrawnArea::default(),
        })
    }

    pub fn clear(&mut self) {
        self.count = 0;
        self.area = Area::default();
    }

    /// Call it when the map has been zeroed, because a level sea is mid-grey in it.
    pub fn forget_image(&mut self) {
        self.drawn.replace(Area::whole(self.framebuffer.size));
    }

    /// Adds the wake of an instance that has a trail, is afloat, and is large enough in the picture to show one.
    pub fn add(&mut self, scene: &ViewScene, posed: &PosedInstance) {
        let Some(trail) = posed.instance.trail else { return };
        let camera = scene.camera;
        let scale = Vec3::AXES.map(|axis| posed.to_eye.transform_vector3(axis).length());
        let bounds = posed.instance.model.bounds.transformed(&Affine3A::from_scale(scale.into()));
        let middle_m = Vec3::from(posed.to_eye.translation);
        let hull_m = bounds.size().xy();
        let pixel_m = camera.pixel_rad() * middle_m.length();
        let is_afloat =
            camera.height_of_m(middle_m) + bounds.min.z < 0.3 + 0.5 * scene.sea.open_sea.max_displacement_m();
        let is_resolved = hull_m.x > 4.0 * pixel_m;
        if !is_afloat || !is_resolved {
            return;
        }
        let mut passed = trail
            .points()
            .map(|point| (camera.locate(point.ecef_m).xy(), (scene.state.time_s - point.time_s) as f32))
            .filter(|&(_, age_s)| age_s > 1.0)
            .peekable();
        let Some(&(last_m, age_s)) = passed.peek() else { return };
        let (travel, distance_m) = (middle_m.xy() - last_m).normalize_and_length();
        let heading = posed.to_eye.matrix3.x_axis.xy().normalize_or(Vec2::Y);
        // Going astern, the stern is the bow.
        let (forward, bow_m) =
            if heading.dot(travel) < 0.0 { (-heading, -bounds.min.x) } else { (heading, bounds.max.x) };
        let on_hull = |astern_m: f32| WakeVertex {
            position_m: middle_m.xy() + forward * (bow_m - astern_m),
            forward,
            astern_m,
            aside_m: 0.0,
            speed_mps: distance_m / age_s,
            age_s: 0.0,
            hull_m,
        };
        let mut station = on_hull(hull_m.x);
        self.add_segment(scene, on_hull(-0.05 * hull_m.x), station);

        let mut travelled_m = bow_m;
        let mut previous_m = middle_m.xy();
        let mut previous_age_s = 0.0;
        for (position_m, age_s) in passed.take_while(|&(_, age_s)| age_s < WAKE_LIFETIME_S + 4.0) {
            let step_m = previous_m.distance(position_m);
            let step_s = age_s - previous_age_s;
            travelled_m += step_m;
            previous_m = position_m;
            previous_age_s = age_s;
            // Segments grow longer with distance from the eye and from the bow.
            if travelled_m > station.astern_m + (MIN_SEGMENT_PX * pixel_m).max(0.08 * travelled_m) {
                let forward = (station.position_m - position_m).normalize_or(station.forward);
                let next = WakeVertex {
                    position_m,
                    forward,
                    astern_m: travelled_m,
                    speed_mps: step_m / step_s,
                    age_s,
                    ..station
                };
                self.add_segment(scene, station, next);
                station = next;
            }
        }
    }

    fn add_segment(&mut self, scene: &ViewScene, front: WakeVertex, back: WakeVertex) {
        let [a, b] = front.edges();
        let [c, d] = back.edges();
        let bounds = Bounds::around([a, b, c, d].map(|vertex| vertex.position_m.extend(-scene.camera.height_m as f32)));
        if front.speed_mps.max(back.speed_mps) > MIN_WAKE_SPEED_MPS
            && scene.camera.sees(&bounds.expanded(5.0))
            && let Some(slots) = self.vertices.items_mut().get_mut(self.count..self.count + 6)
        {
            slots.copy_from_slice(&[a, b, c, b, d, c]);
            self.count += 6;
            // The strip follows the Earth's curve, which lowers its far end.
            let drop_m = scene.camera.height_of_m(bounds.min.abs().max(bounds.max.abs()).with_z(bounds.min.z));
            let curved = Bounds { min: bounds.min - drop_m * Vec3::Z, ..bounds };
            self.area = self.area.union(scene.camera.area_of(&curved, &Affine3A::IDENTITY));
        }
    }

    /// Returns whether the map holds any wakes or trains. `water` is the surface's set.
    pub fn record(
        &mut self,
        recorder: &mut CommandRecorder,
        frame: &Bindings,
        water: &Bindings,
        scene: &ViewScene,
    ) -> bool {
        let trains = train_count_index(scene).checked_sub(1).map(|index| &self.train_pipelines[index]);
        let rows = if trains.is_some() { scene.camera.sea_rows(0.0) } else { self.area.rows() };
        let area = Area::whole(self.framebuffer.size).within_rows(rows);
        let cleared = self.drawn.replace(area);
        if !cleared.is_empty() {
            recorder.pass_within(&self.pass, &self.framebuffer, cleared, |recorder| {
                recorder.scissor(area);
                if let Some(trains) = trains {
                    recorder.bind(trains, &[frame, water]);
                    recorder.draw_fullscreen();
                }
                recorder.bind(&self.pipeline, &[frame]);
                recorder.bind_vertices(&self.vertices);
                recorder.draw(self.count as u32, 1);
            });
        }
        !area.is_empty()
    }
}
