//! The sun, the moon and the stars.
//!
//! The two discs go into the layer of lights. Stars are all over the sky, and would spread that layer over it, so they
//! are added to the finished picture instead.

use crate::{
    air::{Star, luminance, stars_to_local},
    geo::Geodetic,
    gpu::{
        Area, Binding, Bindings, Blend, Buffer, CommandRecorder, Gpu, Image, Pipeline, PipelineSpec, RenderPass,
        Result, Sampling, shader_block,
        vk::{self, Format},
    },
    render::view_scene::ViewScene,
    scenery::Bounds,
};
use glam::{Affine3A, UVec2, Vec2, Vec3, Vec4};
use std::rc::Rc;

/// The luminance of a full moon, above the atmosphere.
const MOON_CD_M2: Vec3 = Vec3::new(4300.0, 4100.0, 3900.0);
/// The illuminance from a star of magnitude 6.4, the faintest in a dark sky.
const FAINTEST_STAR_LX: f32 = 7e-9;
/// No star shows in a brighter sky.
const DAYLIGHT_CD_M2: f32 = 100.0;
/// Both discs lie within this of their directions, with the lift that refraction gives the moon.
const DISC_REACH_RAD: f32 = 0.018;
/// Only directions matter to a disc's area, so any distance beyond the near plane will do.
const DISC_DISTANCE_M: f32 = 1e5;

shader_block! {
    /// Mirrors `celestial.glsl`.
    struct CelestialConstants {
        to_local: [Vec4; 3],
        to_moon: Vec3,
        moon_radius_rad: f32,
        moon_light: Vec3,
        pixel_rad: f32,
        target: Vec4,
    }
}

fn sky_cd_m2(scene: &ViewScene) -> f32 {
    luminance(scene.air.sky.low_sky_cd_m2 + scene.air.flash_cd_m2)
}

pub struct CelestialPipelines {
    stars: Pipeline,
    moon: Pipeline,
    sun: Pipeline,
    clouds: Bindings,
    catalogue: Buffer,
    star_count: u32,
    constants: CelestialConstants,
    shows_stars: bool,
    /// Where the moon and the sun can be, in the display's pixels.
    disc_areas: [Area; 2],
}

impl CelestialPipelines {
    /// The first pass is that of the lights' layer, and the second that of the finished picture.
    pub fn new(
        gpu: &Rc<Gpu>,
        [lights_pass, picture_pass]: [&RenderPass; 2],
        [frame, layers]: [&Bindings; 2],
        clouds: &Image,
        stars: &[Star],
    ) -> Result<Self> {
        let clouds = Bindings::new(gpu, &[Binding::Texture(clouds, Sampling::Clamped)])?;
        let moon = PipelineSpec {
            vertex: shader!("moon.vert"),
            fragment: shader!("moon.frag"),
            sets: &[frame, layers, &clouds],
            blend: Blend::Add,
            ..Default::default()
        };
        let sun = PipelineSpec { vertex: shader!("sun.vert"), fragment: shader!("sun.frag"), ..moon };
        let points = PipelineSpec {
            vertex: shader!("star.vert"),
            fragment: shader!("star.frag"),
            vertex_attributes: &[Format::R32G32B32_SFLOAT; 2],
            points: true,
            ..moon
        };
        Ok(Self {
            stars: Pipeline::new(gpu, picture_pass, points)?,
            moon: Pipeline::new(gpu, lights_pass, moon)?,
            sun: Pipeline::new(gpu, lights_pass, sun)?,
            clouds,
            catalogue: Buffer::with_contents(gpu, stars, vk::BufferUsageFlags::VERTEX_BUFFER)?,
            star_count: stars.len() as u32,
            constants: bytemuck::Zeroable::zeroed(),
            shows_stars: false,
            disc_areas: Default::default(),
        })
    }

    /// Places them for a view of `size` on the display, and returns the area that the discs can be in.
    pub fn prepare(&mut self, scene: &ViewScene, size: [u32; 2]) -> Area {
        let air = scene.air;
        let camera = scene.camera.resized(size);
        let shown = scene.conditions.celestial;
        let moon = air.sun_and_moon.moon;
        // The brighter the sky, the brighter a star must be to show.
        let per_lx = shown.stars as f32 / (FAINTEST_STAR_LX * (1.0 + sky_cd_m2(scene) / 0.003).powf(0.58));
        let to_local = stars_to_local(scene.conditions.unix_s, Geodetic::from_ecef(camera.ecef_m)).as_mat3();
        self.constants = CelestialConstants {
            to_local: [0, 1, 2].map(|row| to_local.row(row).extend(per_lx)),
            to_moon: moon.direction.as_vec3(),
            moon_radius_rad: moon.radius_rad as f32,
            moon_light: MOON_CD_M2 * air.adaptation.exposure,
            pixel_rad: camera.pixel_rad(),
            target: Vec4::from((Vec2::ZERO, UVec2::from(size).as_vec2())),
        };
        self.shows_stars = sky_cd_m2(scene) < DAYLIGHT_CD_M2;
        let sky = Area::whole(size).within_rows(camera.sky_rows());
        self.disc_areas =
            [(shown.moon, moon.direction), (shown.sun, air.sun_and_moon.to_sun)].map(|(is_shown, to_disc)| {
                let reach_m = (DISC_REACH_RAD + camera.pixel_rad()) * DISC_DISTANCE_M;
                let bounds = Bounds::around([to_disc.as_vec3() * DISC_DISTANCE_M]).expanded(reach_m);
                let is_in_view = is_shown && camera.sees(&bounds);
                if is_in_view {
                    camera.area_of(&bounds, &Affine3A::IDENTITY).intersection(sky)
                } else {
                    Area::default()
                }
            });
        self.disc_areas[0].union(self.disc_areas[1])
    }

    /// Call it inside the pass of the lights' layer.
    pub fn draw_discs(&self, recorder: &mut CommandRecorder, [frame, layers]: [&Bindings; 2]) {
        for (area, disc) in self.disc_areas.into_iter().zip([&self.moon, &self.sun]) {
            if !area.is_empty() {
                recorder.scissor(area);
                recorder.bind(disc, &[frame, layers, &self.clouds]);
                recorder.push(&self.constants);
                recorder.draw(3, 1);
            }
        }
    }

    /// Call it inside the pass of the finished picture, with the viewport on `area`.
    pub fn draw_stars(&self, recorder: &mut CommandRecorder, [frame, layers]: [&Bindings; 2], area: Area) {
        if self.shows_stars {
            let target = Vec4::from((area.min.as_vec2(), (area.max - area.min).as_vec2()));
            recorder.bind(&self.stars, &[frame, layers, &self.clouds]);
            recorder.push(&CelestialConstants { target, ..self.constants });
            recorder.bind_vertices(&self.catalogue);
            recorder.draw(self.star_count, 1);
        }
    }
}
