//! Culls the world's model instances and chooses their levels of detail, once a frame for all the passes.

use super::{
    bed::MIN_BED_DESCENT,
    draw_list::{DrawList, MeshPlace},
    lamps::Lamps,
    light_points::{LightCarrier, LightPointPass, SPRITE_MARGIN_RAD},
    lighting_rate::{LightingRate, max_vertex_lit_edge_m, needs_haze_at_pixels},
    motion::MotionTracker,
    paging::Pager,
    posed_instance::PosedInstance,
    shadow::ShadowPass,
    skyline::Skyline,
    visible_tiles::{PlacedTile, TERRAIN_ERROR_RATIO, visible_tiles},
};
use crate::{
    config::RenderConfig,
    gpu::{Area, Gpu, Result},
    render::{coverage::Coverage, detail::Detail, uniforms::surf_mapping, view_scene::ViewScene},
    scenery::{
        Bounds, Land, Motion, Scenery, Shading,
        baked::{STRUCTURE_ROOT, TileContent},
    },
};
use glam::Vec2;
use std::rc::Rc;

/// The key light casts shadows only when it gives more than this share of the sky's light.
const MIN_SHADOWING_KEY_SHARE: f32 = 0.02;
const ANTIALIASING_MARGIN_PX: u32 = 2;
/// A model shows in the bed only this near, in heights of the eye, where the view is steep enough to see into the water.
const MAX_SUBMERGED_MODEL_HEIGHTS: f32 = 10.0;
/// A model takes the clouds' shadows at its vertices only if its edges are no longer than this, or than this angle.
const MAX_CLOUD_SHADED_EDGE_M: f32 = 150.0;
const MAX_CLOUD_SHADED_EDGE_RAD: f32 = 0.03;
/// The backwash bares little of a bed that lies deeper than this, plus this share of the waves' displacement. Deeper
/// ground is left to the sea, which shows it through however little water there is.
const BARED_DEPTH_M: f32 = 0.1;
const BARED_DEPTH_PER_DISPLACEMENT: f32 = 0.05;

/// How much a frame drew. The fields' names are keys of the JSON reports.
#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub struct DrawCounts {
    pub models: u32,
    pub triangles: u32,
    pub lamps: u32,
    pub light_points: u32,
    pub cloud_balls: u32,
    /// The total area of the lamps' rectangles.
    pub lamp_pixels: u64,
    /// The area outside the rectangles, which each lamp would otherwise shade too.
    pub lamp_pixels_saved: u64,
    /// The bytes loaded and stored by all the frame's render passes.
    pub attachment_bytes: u64,
    /// The baked tiles that are on the GPU, and those that are being read for it.
    pub resident_tiles: u32,
    pub awaited_tiles: u32,
}

pub struct VisibleSet {
    pub opaque: DrawList,
    /// Lowland and what stands on it, which the sea must not rub out. There is one only if the scenery has lowland.
    pub lowland: Option<DrawList>,
    /// Where those two can draw, with room for antialiasing.
    pub coverage: Coverage,
    /// There is one only if antialiasing has a history.
    pub motion: Option<MotionTracker>,
    pub translucent: DrawList,
    /// What can be seen through shallow water.
    pub bed: DrawList,
    pub lamps: Lamps,
    pub counts: DrawCounts,
    /// Where the terrain can be, above the water or under it.
    pub land_area: Area,
    /// Nothing in view is higher above the sea.
    pub top_m: f32,
    error_px: f32,
    /// One pixel of the bed spans this many of the view's rows.
    bed_pixel_rows: f32,
    shadows: bool,
}

/// The bed shows only through water that is nearer than this. It is zero if no shallows are that near.
fn bed_reach_m(scene: &ViewScene) -> f32 {
    let reach_m = scene.camera.height_m as f32 / MIN_BED_DESCENT;
    let shelter = scene.sea.shelter.as_ref();
    if shelter.is_some_and(|shelter| shelter.to_shallows_m(scene.wave_plane.origin_m) < reach_m) {
        reach_m
    } else {
        0.0
    }
}

impl VisibleSet {
    pub fn new(
        gpu: &Rc<Gpu>,
        scenery: &Scenery,
        detail: Detail,
        config: RenderConfig,
        tracks_motion: bool,
    ) -> Result<Self> {
        Ok(Self {
            opaque: DrawList::new(gpu, scenery)?,
            lowland: scenery.lowland_m().map(|_| DrawList::new(gpu, scenery)).transpose()?,
            coverage: Coverage::new([1; 2]),
            motion: tracks_motion.then(MotionTracker::new),
            translucent: DrawList::new(gpu, scenery)?,
            bed: DrawList::new(gpu, scenery)?,
            lamps: Lamps::new(gpu, scenery, config.light_rectangles)?,
            counts: DrawCounts::default(),
            land_area: Area::default(),
            top_m: 0.0,
            error_px: detail.model_error_px,
            bed_pixel_rows: detail.reflection_pixel_size[1] as f32,
            shadows: config.shadows,
        })
    }

    /// Fills the draw lists, the shadow's casters and the light points. `visit` is called for every instance that has
    /// a mesh, even outside the view, because a ship's wake can be seen when the ship cannot.
    pub fn gather(
        &mut self,
        scene: &ViewScene,
        pager: Option<&Pager>,
        shadow: &mut ShadowPass,
        light_points: &mut LightPointPass,
        mut visit: impl FnMut(&PosedInstance),
    ) {
        let camera = scene.camera;
        self.opaque.clear();
        self.lowland.iter_mut().for_each(DrawList::clear);
        self.coverage = Coverage::new(camera.size);
        self.motion.iter_mut().for_each(|motion| motion.begin(scene));
        self.translucent.clear();
        self.bed.clear();
        self.lamps.clear();
        self.counts.models = 0;
        self.top_m = 0.0;
        let daylight = scene.air.at_eye;
        let key_casts_shadows =
            daylight.key_lx.element_sum() > MIN_SHADOWING_KEY_SHARE * daylight.diffuse_lx.element_sum();
        let to_key = (self.shadows && key_casts_shadows).then_some(scene.air.to_key);
        shadow.begin(camera, to_key);
        shadow.far.plan(scene, pager, to_key);
        light_points.begin(scene);

        let error_rad = self.error_px * camera.pixel_rad();
        let mut fixtures = 0;
        let mut add = |posed: PosedInstance, fixture: Option<u32>| {
            if !posed.bounds.is_empty() {
                let error_m = error_rad * posed.bounds.distance_from_origin();
                let is_on_shadow_map = shadow.add(&posed, error_m);
                visit(&posed);
                if posed.bounds.size().max_element() > 0.5 * error_m && camera.sees(&posed.bounds) {
                    self.add_surfaces(scene, &posed, fixture, error_m, is_on_shadow_map);
                }
            }
            self.add_lights(scene, &posed, light_points);
        };
        let sin_sun_elevation = scene.air.sun_and_moon.to_sun.z;
        for instance in scene.state.instances(sin_sun_elevation, scene.conditions.eye.position()) {
            fixtures += u32::from(instance.entity.is_none());
            add(PosedInstance::new(instance, camera), Some(fixtures));
        }
        if let Some(pager) = pager {
            let instance = scene.state.baked_instances(sin_sun_elevation, scene.conditions.eye.position());
            for (id, content) in pager.drawn(STRUCTURE_ROOT, pager.view(camera, error_rad), f32::INFINITY) {
                let TileContent::Structures(models) = content else { continue };
                for model in models {
                    add(PosedInstance::new(instance(model, pager.baked.place_of(id)), camera), None);
                }
            }
        }
        self.land_area = Area::default();
        if let Some(land) = &scene.state.world.scenery.land {
            self.add_land(scene, land, pager, shadow, TERRAIN_ERROR_RATIO * error_rad);
        }
        self.opaque.sort();
        self.lowland.iter_mut().for_each(DrawList::sort);
        self.translucent.sort();
        self.bed.sort();
        self.counts = DrawCounts {
            triangles: [&self.opaque, &self.translucent, &self.bed]
                .into_iter()
                .chain(&self.lowland)
                .map(|list| list.triangles)
                .sum(),
            lamps: self.lamps.count,
            light_points: light_points.points.count,
            lamp_pixels: self.lamps.pixels,
            lamp_pixels_saved: u64::from(self.lamps.count) * u64::from(Area::whole(camera.size).pixels())
                - self.lamps.pixels,
            resident_tiles: pager.map_or(0, Pager::resident_tiles) as u32,
            awaited_tiles: pager.map_or(0, Pager::awaited_tiles) as u32,
            ..self.counts
        };
    }

    fn add_lights(&mut self, scene: &ViewScene, posed: &PosedInstance, light_points: &mut LightPointPass) {
        let model = posed.instance.model;
        let bounds = model.light_bounds.transformed(&posed.to_eye);
        if model.lights.is_empty()
            || !scene.camera.sees(&bounds.expanded(SPRITE_MARGIN_RAD * bounds.distance_from_origin()))
        {
            return;
        }
        self.top_m = self.top_m.max(scene.camera.height_of_m(posed.to_eye.translation.into()));
        let carrier = LightCarrier::new(scene, posed);
        for light in model.lights.iter().filter(|light| posed.instance.circuits.has(light.circuit)) {
            light_points.add(scene, posed, &carrier, light);
            if let Some(lamp) = &light.lamp {
                self.lamps.add(scene, posed, light, lamp);
            }
        }
    }

    /// `fixture` tells it from all else that is no entity. Baked structures have none, and never move.
    fn add_surfaces(
        &mut self,
        scene: &ViewScene,
        posed: &PosedInstance,
        fixture: Option<u32>,
        error_m: f32,
        is_on_shadow_map: bool,
    ) {
        let camera = scene.camera;
        self.counts.models += 1;
        self.top_m = self.top_m.max(camera.height_of_m(posed.bounds.centre().with_z(posed.bounds.max.z)));
        let distance_m = posed.bounds.distance_from_origin();
        let max_edge_m = max_vertex_lit_edge_m(scene, &posed.bounds)
            .min(MAX_CLOUD_SHADED_EDGE_M.max(MAX_CLOUD_SHADED_EDGE_RAD * distance_m));
        let max_edge_m = if needs_haze_at_pixels(scene, &posed.bounds) { 0.0 } else { max_edge_m };
        let bottom_m = camera.height_of_m(posed.bounds.centre().with_z(posed.bounds.min.z));
        let is_in_sea = bottom_m < scene.sea.open_sea.max_displacement_m();
        let is_in_shallows = bottom_m < -BARED_DEPTH_M
            && !posed.instance.is_on_lowland
            && distance_m < MAX_SUBMERGED_MODEL_HEIGHTS * camera.height_m as f32
            && distance_m < bed_reach_m(scene);
        let entity = posed.instance.entity;
        for (index, (part, to_eye)) in (0..).zip(posed.parts()) {
            // A fixture that reaches into the sea may be afloat.
            let may_move = entity.is_some() || is_in_sea || part.motion != Motion::Fixed;
            let to_last_pixel = match (&mut self.motion, fixture.filter(|_| may_move)) {
                (Some(motion), Some(fixture)) => {
                    motion.of_moving((entity, entity.map_or(fixture, |_| 0), index), &to_eye)
                }
                (Some(motion), None) => motion.of_fixed(&to_eye),
                (None, _) => Default::default(),
            };
            let place = MeshPlace { to_eye, to_last_pixel };
            let scale = [0, 1, 2].map(|axis| to_eye.matrix3.col(axis).length()).into_iter().fold(0.0, f32::max);
            for batch in part.batches(error_m) {
                let area = camera.area_of(&batch.bounds, &to_eye);
                if area.is_empty() || batch.bounds.size().max_element() * scale < 0.5 * error_m {
                    continue;
                }
                let rate = match batch.longest_edge_m * scale < max_edge_m {
                    _ if is_on_shadow_map => LightingRate::Close,
                    true => LightingRate::Vertex,
                    false => LightingRate::Pixel,
                };
                let is_translucent = posed.instance.opacity < 1.0 || batch.shading.is_translucent();
                let list = match &mut self.lowland {
                    _ if is_translucent => &mut self.translucent,
                    Some(lowland) if posed.instance.is_on_lowland => lowland,
                    _ => &mut self.opaque,
                };
                list.add(posed, batch, rate, &place);
                if !is_translucent {
                    self.coverage.add(area, ANTIALIASING_MARGIN_PX);
                }
                list.area = list.area.union(area);
                let has_bed_pipeline =
                    matches!(batch.shading, Shading::Plain | Shading::Textured(_) | Shading::Mapped(_));
                if is_in_shallows && !is_translucent && has_bed_pipeline {
                    self.bed.add(posed, batch, LightingRate::Close, &place);
                    self.bed.area = self.bed.area.union(area);
                }
            }
        }
    }

    fn add_land(&mut self, scene: &ViewScene, land: &Land, pager: Option<&Pager>, shadow: &ShadowPass, error_rad: f32) {
        let camera = scene.camera;
        let sea_level_m = scene.conditions.sea.level_m as f32;
        let displacement_m = scene.sea.open_sea.max_displacement_m();
        let bared_m = sea_level_m - BARED_DEPTH_M - BARED_DEPTH_PER_DISPLACEMENT * displacement_m;
        // The bed before a dyke must hide the lowland that a ray would otherwise reach under the sea.
        let bared_m = bared_m.min(land.lowland_m.unwrap_or(bared_m));
        let (_, surf_circle_m) = surf_mapping(scene);
        let is_in_surf = |bounds: &Bounds| {
            let centre_m = surf_circle_m.truncate();
            let nearest_m: Vec2 = centre_m.clamp(bounds.min.truncate(), bounds.max.truncate());
            nearest_m.distance(centre_m) < surf_circle_m.z
        };
        // Only baked land has enough tiles behind its hills to repay the test.
        let mut skyline = pager.map(|_| Skyline::new());
        for placed in visible_tiles(land, pager, camera, error_rad, f32::INFINITY) {
            let PlacedTile { tile, mesh, to_eye, bounds } = &placed;
            if let Some(skyline) = &mut skyline {
                if skyline.hides(&bounds.expanded(mesh.tolerance_m)) {
                    continue;
                }
                skyline.add(&placed);
            }
            let mut is_bare = false;
            for (area, top_m) in placed.patch_areas(camera) {
                self.land_area = self.land_area.union(area);
                if top_m > bared_m {
                    is_bare = true;
                    self.coverage.add(area, ANTIALIASING_MARGIN_PX);
                }
            }
            if !is_bare {
                continue;
            }
            let rate = if shadow.may_shade(bounds) || is_in_surf(bounds) {
                LightingRate::Close
            } else if mesh.longest_edge_m < max_vertex_lit_edge_m(scene, bounds) {
                LightingRate::Vertex
            } else {
                LightingRate::Pixel
            };
            let to_last_pixel = self.motion.as_ref().map(|motion| motion.of_fixed(to_eye)).unwrap_or_default();
            let place = MeshPlace { to_eye: *to_eye, to_last_pixel };
            self.opaque.add_terrain(tile.shading, rate, &mesh.indices_above(bared_m), &place);
            if let Some(lowland) = &mut self.lowland {
                lowland.add_terrain(tile.shading, rate, &mesh.lowland_indices(), &place);
            }
        }
        if !self.land_area.is_empty() {
            self.top_m = self.top_m.max(land.max_height_m as f32);
        }

        let tiles = visible_tiles(land, pager, camera, self.bed_pixel_rows * error_rad, bed_reach_m(scene));
        for placed in tiles.filter(|placed| placed.tile.bottom_m < sea_level_m) {
            let indices = placed.mesh.indices_above(f32::MIN);
            self.bed.add_terrain(placed.tile.shading, LightingRate::Close, &indices, &placed.to_eye.into());
            self.bed.area = placed.patch_areas(camera).map(|(area, _)| area).fold(self.bed.area, Area::union);
        }
    }
}
