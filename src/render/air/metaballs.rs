//! Culls the clouds' metaballs, and writes one triangle for each that the eye or the sea's mirror can see.

use crate::{
    air::cloud::{CloudField, Cloudscape, MAX_FIELDS},
    gpu::{
        Buffer, CommandRecorder, Gpu, Result, shader_block,
        vk::{self, Format},
    },
    render::{timing::Stopwatch, view_scene::ViewScene},
};
use bytemuck::{Pod, Zeroable};
use glam::Vec3;
use std::{ops::Range, rc::Rc};

pub const METABALL_ATTRIBUTES: [Format; 3] =
    [Format::R32G32B32A32_SFLOAT, Format::R8G8B8A8_UNORM, Format::R8G8B8A8_UNORM];
/// Past these counts, the farthest are left out.
const MAX_DRAWN_METABALLS: usize = 1 << 16;
const MAX_MIRRORED_PER_FIELD: usize = 512;
/// Lobes of a smaller angular radius do not show in the sea's mirror.
const MIN_MIRRORED_RAD: f32 = 0.035;

/// Mirrors the inputs of `metaball.vert`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct MetaballVertex {
    centre_m: Vec3,
    radius_m: f32,
    appearance: [u8; 4],
    noise_placement: [u8; 4],
}

shader_block! {
    /// What the metaballs of one layer share. It mirrors `metaball_layer.glsl`.
    pub struct CloudLayerLight {
        pub key_light: Vec3,
        pub base_m: f32,
        pub sky_light: Vec3,
        pub range: f32,
    }
}

/// Where one field's metaballs are in the buffer.
#[derive(Clone)]
pub struct MetaballRanges {
    pub in_view: Range<u32>,
    pub in_mirror: Range<u32>,
}

impl MetaballRanges {
    pub fn is_empty(&self) -> bool {
        self.in_view.is_empty() && self.in_mirror.is_empty()
    }
}

pub struct MetaballBuffer {
    buffer: Buffer,
    pub fields: heapless::Vec<(CloudField, MetaballRanges), MAX_FIELDS>,
    pub count_in_view: u32,
    /// The distance to the surface of the nearest one in view.
    pub nearest_m: f32,
}

impl MetaballBuffer {
    pub fn new(gpu: &Rc<Gpu>) -> Result<Self> {
        let bytes = MAX_DRAWN_METABALLS * size_of::<[MetaballVertex; 3]>();
        let buffer = Buffer::new(gpu, bytes, vk::BufferUsageFlags::VERTEX_BUFFER)?;
        Ok(Self { buffer, fields: heapless::Vec::new(), count_in_view: 0, nearest_m: f32::MAX })
    }

    /// Choosing the metaballs that the sea mirrors is timed on `water_time`.
    pub fn gather(&mut self, scene: &ViewScene, cloudscape: &Cloudscape, water_time: &mut Stopwatch) {
        self.fields.clear();
        self.count_in_view = 0;
        self.nearest_m = f32::MAX;
        let Some(request) = &cloudscape.request else { return };
        let camera = scene.camera;
        let spot = scene.air.observer;
        let to_east_north = scene.wave_plane.to_east_north.as_vec2();
        let forward = camera.forward().truncate();
        let drop_per_m2 = 0.5 / camera.earth_radius_m as f32;
        // The buffer is filled from its end, nearest first, so that it is drawn farthest first.
        let slots = self.buffer.items_mut::<[MetaballVertex; 3]>();
        let mut next = MAX_DRAWN_METABALLS;
        for ((field, _), span) in request.fields.iter().flatten().zip(&cloudscape.spans) {
            // The cloudscape was built a moment ago, and the wind and the eye have moved it since.
            let shift_m =
                (request.plane_m - spot.plane_m + field.velocity_mps * (spot.time_s - request.time_s)).as_vec2();
            let base_above_eye_m = (field.base_m - spot.sea_level_m - camera.height_m) as f32;
            // Returns a metaball's vertex, and its position from the eye over the curved Earth.
            let place = |index: usize| {
                let ball = &cloudscape.metaballs[index];
                let east_north_m = to_east_north.rotate(ball.centre_m.truncate() + shift_m);
                let vertex = MetaballVertex {
                    centre_m: east_north_m.extend(ball.centre_m.z),
                    radius_m: ball.radius_m,
                    appearance: ball.shading,
                    noise_placement: ball.noise,
                };
                let up_m = ball.centre_m.z + base_above_eye_m - drop_per_m2 * east_north_m.length_squared();
                (vertex, east_north_m.extend(up_m))
            };

            let end = next;
            for (vertex, position_m) in span.clone().rev().map(place) {
                if next > 0 && camera.sees_point(position_m, 1.3 * vertex.radius_m) {
                    next -= 1;
                    slots[next] = [vertex; 3];
                    self.nearest_m = self.nearest_m.min((position_m.length() - vertex.radius_m).max(0.0));
                }
            }
            let in_view = next as u32..end as u32;

            if base_above_eye_m > 0.0 {
                water_time.time(|| {
                    let lobes = span.clone().rev().filter(|&index| cloudscape.metaballs[index].is_lobe).map(place);
                    let mirrored = lobes.filter(|(vertex, position_m)| {
                        vertex.radius_m > MIN_MIRRORED_RAD * position_m.length()
                            && position_m.truncate().dot(forward) > -base_above_eye_m
                    });
                    for (vertex, _) in mirrored.take(next.min(MAX_MIRRORED_PER_FIELD)) {
                        next -= 1;
                        slots[next] = [MetaballVertex { radius_m: 1.2 * vertex.radius_m, ..vertex }; 3];
                    }
                });
            }
            let in_mirror = next as u32..in_view.start;
            self.count_in_view += in_view.len() as u32;
            let _ = self.fields.push((*field, MetaballRanges { in_view, in_mirror }));
        }
    }

    pub fn record(&self, recorder: &mut CommandRecorder, metaballs: &Range<u32>) {
        recorder.bind_vertices(&self.buffer);
        recorder.draw_range(3 * metaballs.start..3 * metaballs.end);
    }
}
