//! The shadows of a whole town and of the hills, in two maps that lie side by side in one image.
//!
//! They hold only what stands still, so they are kept from frame to frame. They are drawn for a rounded place and a
//! rounded sun, and again only when one of those changes, so they do not depend on how the eye got there. Only faces
//! that look away from the light are drawn, which keeps a lit surface from shadowing itself in such coarse texels.

use super::{
    draw_list::DrawList,
    gpu_scenery::GpuScenery,
    lighting_rate::LightingRate,
    paging::Pager,
    posed_instance::PosedInstance,
    shadow_casters::{CasterPipelines, SHADOW_FORMAT, casts_shadow},
    visible_tiles::visible_tiles,
};
use crate::{
    geo::Geodetic,
    gpu::{Area, Buffer, CommandRecorder, Framebuffer, Gpu, Image, Result, VertexReads, shader_block, vk},
    random::hash,
    render::{camera::Camera, texture::depth_image, view_scene::ViewScene},
    scenery::{
        Land, Motion, Place, Scenery,
        baked::{STRUCTURE_ROOT, TileContent},
    },
    world::ModelInstance,
};
use glam::{DMat3, DVec3, Mat4, UVec2, Vec3};
use std::rc::Rc;

/// Each map reaches this far from its centre. `far_shadows.glsl` fades them out a step of the centre sooner.
const TOWN_REACH_M: f64 = 2600.0;
const LAND_REACH_M: f64 = 20_000.0;
/// Along the light a map reaches this many times as far, for the long shadows of a low sun.
const DEPTH_PER_REACH: f64 = 1.5;
/// The town's map holds what stands this far above or below its centre.
const TOWN_RISE_M: f64 = 700.0;
const LAND_COLUMNS: u32 = 1024;

const CENTRE_STEP_M: f64 = 256.0;
/// Texels are laid out from a point of this coarser grid, so that shadows stay as they are when the centre steps.
const ANCHOR_STEP_M: f64 = 16_384.0;
/// This is about the sun's own width.
const KEY_STEP_RAD: f64 = 1.0 / 128.0;
const TIDE_STEP_M: f64 = 0.5;

/// Casters are chosen as if seen from this far above the centre, which gives all of them about the same detail.
const SURVEY_HEIGHT_M: f64 = 2500.0;
const STRUCTURE_ERROR_RAD: f32 = 0.0009;
/// `far_shadows.glsl` allows for it.
const TERRAIN_ERROR_RAD: f32 = 0.003;

shader_block! {
    /// Mirrors the block in `far_shadows.glsl`, which describes the fields.
    struct FarShadowUniforms {
        to_town: Mat4,
        to_land: Mat4,
    }
}

/// All that the maps depend on.
#[derive(Clone, Copy, PartialEq)]
struct MapState {
    /// These two are Earth-fixed.
    centre_m: DVec3,
    to_key: DVec3,
    tide_m: f64,
    /// A hash of the baked tiles that are there to be drawn.
    tiles: u64,
}

struct FarMap {
    area: Area,
    casters: DrawList,
    /// From the space that the casters are in.
    to_map: Mat4,
}

pub struct FarShadows {
    pub image: Image,
    pub uniforms: Buffer,
    framebuffer: Framebuffer,
    /// The town's and the land's. There are none if nothing can cast such shadows.
    maps: Option<[FarMap; 2]>,
    /// Whether the surfaces' shaders look the maps up.
    pub is_on: bool,
    state: Option<MapState>,
    must_redraw: bool,
}

impl MapState {
    fn surveyor(&self) -> Camera {
        let centre = Geodetic::from_ecef(self.centre_m);
        Camera::all_round(Geodetic { alt_m: centre.alt_m + SURVEY_HEIGHT_M, ..centre })
    }

    /// The transform from a camera's space to a map's clip space. Its x is mirrored, so that back faces are drawn.
    fn to_map(self, camera: &Camera, area: Area, [reach_m, rise_m]: [f64; 2]) -> Mat4 {
        let anchor_m = (self.centre_m / ANCHOR_STEP_M).round() * ANCHOR_STEP_M;
        let up = anchor_m.normalize();
        let rightward = up.cross(self.to_key).normalize_or(up.any_orthonormal_vector());
        let to_ecef = DMat3::from_cols(-rightward, rightward.cross(self.to_key), self.to_key);
        // A low sun sees the ground foreshortened, so its rows can lie closer together.
        let half_size_m = DVec3::new(reach_m, reach_m * up.dot(self.to_key).abs() + rise_m, DEPTH_PER_REACH * reach_m);
        let texel_m = 2.0 * half_size_m / (area.max - area.min).as_dvec2().extend(u16::MAX.into());
        let offset_m = (to_ecef.transpose() * (self.centre_m - anchor_m) / texel_m).round() * texel_m;
        let to_light_m = camera.place(&Place { ecef_m: anchor_m + to_ecef * offset_m, to_ecef }).inverse();
        let scale = Vec3::new(1.0, 1.0, 0.5) / half_size_m.as_vec3();
        Mat4::from_translation(0.5 * Vec3::Z) * Mat4::from_scale(scale) * Mat4::from(to_light_m)
    }
}

fn structure_reach_m() -> f32 {
    (DEPTH_PER_REACH * TOWN_REACH_M).hypot(SURVEY_HEIGHT_M) as f32
}

impl FarShadows {
    /// `texels` is the side of the town's map, or 0 for no such shadows.
    pub fn new(gpu: &Rc<Gpu>, scenery: &Scenery, pipelines: &CasterPipelines, texels: u32) -> Result<Self> {
        let has_maps = texels > 0 && scenery.land.is_some();
        let image = depth_image(gpu, SHADOW_FORMAT, if has_maps { [texels + LAND_COLUMNS, texels] } else { [1; 2] })?;
        let map = |left: u32, right: u32| -> Result<FarMap> {
            let area = Area { min: UVec2::new(left, 0), max: UVec2::new(right, texels) };
            Ok(FarMap { area, casters: DrawList::new(gpu, scenery)?, to_map: Mat4::ZERO })
        };
        Ok(Self {
            framebuffer: pipelines.pass.framebuffer(&[&image])?,
            uniforms: Buffer::new(gpu, size_of::<FarShadowUniforms>(), vk::BufferUsageFlags::UNIFORM_BUFFER)?,
            maps: if has_maps { Some([map(0, texels)?, map(texels, texels + LAND_COLUMNS)?]) } else { None },
            is_on: texels > 0,
            state: None,
            must_redraw: false,
            image,
        })
    }

    pub fn forget_image(&mut self) {
        self.state = None;
    }

    fn state_of(scene: &ViewScene, land: &Land, pager: Option<&Pager>, to_key: Vec3) -> MapState {
        let eye = Geodetic::from_ecef(scene.camera.ecef_m);
        let below_m = Geodetic { alt_m: eye.alt_m.min(land.max_height_m), ..eye }.to_ecef();
        let mut state = MapState {
            centre_m: (below_m / CENTRE_STEP_M).round() * CENTRE_STEP_M,
            to_key: (eye.enu_to_ecef() * to_key.as_dvec3() / KEY_STEP_RAD).round().normalize(),
            tide_m: (scene.conditions.sea.level_m / TIDE_STEP_M).round() * TIDE_STEP_M,
            tiles: 0,
        };
        if let Some(pager) = pager {
            let surveyor = state.surveyor();
            let structures =
                pager.drawn(STRUCTURE_ROOT, pager.view(&surveyor, STRUCTURE_ERROR_RAD), structure_reach_m());
            let terrain = visible_tiles(land, Some(pager), &surveyor, TERRAIN_ERROR_RAD, LAND_REACH_M as f32);
            let keys = structures
                .map(|(id, _)| id.into())
                .chain(terrain.map(|placed| placed.tile.centre_m.element_sum().to_bits()));
            state.tiles = keys.fold(0, |sum, key: u64| hash(sum ^ key));
        }
        state
    }

    /// Follows the eye and the key light, and lists the casters if the maps must be drawn again. `to_key` is `None`
    /// while no light is strong enough to cast shadows.
    pub fn plan(&mut self, scene: &ViewScene, pager: Option<&Pager>, to_key: Option<Vec3>) {
        let (Some(maps), Some(land), Some(to_key)) = (&mut self.maps, &scene.state.world.scenery.land, to_key) else {
            return self.uniforms.write(&[FarShadowUniforms { to_town: Mat4::ZERO, to_land: Mat4::ZERO }]);
        };
        let state = Self::state_of(scene, land, pager, to_key);
        let extents_m = [[TOWN_REACH_M, TOWN_RISE_M], [LAND_REACH_M, land.max_height_m + CENTRE_STEP_M]];
        if self.state.replace(state) != Some(state) || scene.stands_alone {
            self.must_redraw = true;
            let surveyor = state.surveyor();
            for (map, extent_m) in maps.iter_mut().zip(extents_m) {
                map.to_map = state.to_map(&surveyor, map.area, extent_m);
                map.casters.clear();
            }
            let [town, hills] = maps;
            town.add_structures(scene, pager, &surveyor);
            for placed in visible_tiles(land, pager, &surveyor, TERRAIN_ERROR_RAD, LAND_REACH_M as f32) {
                let indices = placed.mesh.indices_above(0.0);
                hills.casters.add_terrain(placed.tile.shading, LightingRate::Close, &indices, &placed.to_eye.into());
            }
        }
        let size = UVec2::from(self.image.shape.size).as_vec2();
        let [to_town, to_land] = [0, 1].map(|index| {
            let area = maps[index].area;
            let middle = 0.5 * (area.min + area.max).as_vec2() / size;
            let half_size = 0.5 * (area.max - area.min).as_vec2() / size;
            Mat4::from_translation(middle.extend(0.0))
                * Mat4::from_scale(half_size.extend(1.0))
                * state.to_map(scene.camera, area, extents_m[index])
        });
        self.uniforms.write(&[FarShadowUniforms { to_town, to_land }]);
    }

    pub fn record(&mut self, recorder: &mut CommandRecorder, gpu_scenery: &GpuScenery, pipelines: &CasterPipelines) {
        if !std::mem::take(&mut self.must_redraw) {
            return;
        }
        for map in self.maps.iter_mut().flatten() {
            map.casters.sort();
            recorder.pass_within(&pipelines.pass, &self.framebuffer, map.area, |recorder| {
                recorder.viewport(map.area);
                pipelines.record(recorder, gpu_scenery, &map.casters, map.to_map);
            });
        }
        // Far surfaces look the maps up at their vertices.
        recorder.barrier_for_vertex_reads(VertexReads::Drawn);
    }
}

impl FarMap {
    fn add_structures(&mut self, scene: &ViewScene, pager: Option<&Pager>, surveyor: &Camera) {
        let texel_m = 2.0 * TOWN_REACH_M as f32 / self.area.max.y as f32;
        let mut add = |instance: ModelInstance| {
            let posed = PosedInstance::new(instance, surveyor);
            if posed.bounds.size().max_element() < texel_m || posed.bounds.distance_from_origin() > structure_reach_m()
            {
                return;
            }
            for (part, to_eye) in posed.parts().filter(|(part, _)| part.motion == Motion::Fixed) {
                for batch in part.batches(texel_m).iter().filter(|batch| casts_shadow(batch.shading)) {
                    self.casters.add(&posed, batch, LightingRate::Close, &to_eye.into());
                }
            }
        };
        let sin_sun_elevation = scene.air.sun_and_moon.to_sun.z;
        let eye = scene.conditions.eye.position();
        scene.state.instances(sin_sun_elevation, eye).filter(|instance| instance.entity.is_none()).for_each(&mut add);
        let Some(pager) = pager else { return };
        let instance = scene.state.baked_instances(sin_sun_elevation, eye);
        for (id, content) in pager.drawn(STRUCTURE_ROOT, pager.view(surveyor, STRUCTURE_ERROR_RAD), structure_reach_m())
        {
            let TileContent::Structures(models) = content else { continue };
            models.iter().for_each(|model| add(instance(model, pager.baked.place_of(id))));
        }
    }
}
