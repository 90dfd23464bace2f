//! Builds the water's passes, and records them in order.

use super::{
    backdrop::Backdrop,
    maps::WaterMaps,
    reflection::ReflectionPass,
    spray::SprayPass,
    spray_sources::{add_bow_spray, add_spindrift, add_surf_spray},
    surface::{SeaExtent, SurfaceSources, WaterFeatures, WaterSurfacePass},
    wakes::{WAKE_FORMAT, WakePass},
};
use crate::{
    config::Config,
    gpu::{Area, Bindings, CommandRecorder, Gpu, GpuTimer, Result},
    render::{
        detail::Detail,
        layers::LightLayer,
        scenery::{LightPoint, PosedInstance},
        texture::drawn_image,
        timing::Pass,
        view_scene::ViewScene,
    },
    sea::SeaConditions,
};
use std::rc::Rc;

/// The size of the grid's coarsest cells. Beyond them, the rim serves as well as coarser cells would.
const COARSEST_CELL_WAVELENGTHS: f64 = 1.0 / 3.0;
/// A hull that is shorter than this in the picture raises no waves or spray that could be seen.
const MIN_HULL_PX: f32 = 12.0;

/// What the water takes from the rest of one frame.
pub struct WaterInputs<'a> {
    pub frame: &'a Bindings,
    /// The rows that the opaque scenery was drawn in.
    pub scenery_area: Area,
    pub extent: &'a SeaExtent,
    pub mirrored_lights: &'a [LightPoint],
    /// Spray is drawn into it.
    pub foreground: &'a mut LightLayer,
}

pub struct WaterPasses {
    reflection: ReflectionPass,
    pub wakes: WakePass,
    pub surface: WaterSurfacePass,
    spray: Option<SprayPass>,
    grid_half_cells: f64,
}

impl WaterPasses {
    pub fn new(gpu: &Rc<Gpu>, backdrop: Backdrop, maps: &WaterMaps, detail: Detail, config: &Config) -> Result<Self> {
        let [width, height] = backdrop.light.shape.size;
        let size = [(width as f32 / detail.water_pixel_width).ceil() as u32, height];
        let reflection = ReflectionPass::new(gpu, backdrop, detail.reflection_pixel_size, config.render.reflections)?;
        let wake_map = drawn_image(gpu, WAKE_FORMAT, size)?;
        let sources = SurfaceSources { backdrop, maps, wake_map: &wake_map, reflections: &reflection.levels };
        let surface = WaterSurfacePass::new(gpu, sources, detail, config.sea.fresnel_gamma)?;
        let wakes = WakePass::new(gpu, backdrop.frame, &surface.bindings, wake_map)?;
        let spray = SprayPass::new(gpu, backdrop, &surface.depth, maps, detail.quality)?;
        Ok(Self { reflection, wakes, surface, spray, grid_half_cells: detail.grid_half_cells.into() })
    }

    /// Forgets the last frame's vessels.
    pub fn clear(&mut self) {
        self.wakes.clear();
        self.surface.ship_waves.clear();
        self.spray.iter_mut().for_each(SprayPass::clear);
    }

    /// Adds the wake, the waves and the spray of an instance, if it is a vessel that is making way.
    pub fn add(&mut self, scene: &ViewScene, posed: &PosedInstance) {
        self.wakes.add(scene, posed);
        let is_near = posed.bounds.size().max_element()
            > MIN_HULL_PX * scene.camera.pixel_rad() * posed.bounds.distance_from_origin();
        if let Some(id) = posed.instance.entity.filter(|_| is_near)
            && let Some(headway) = scene.state.headway(id)
        {
            self.surface.ship_waves.add(scene, &headway);
            self.spray.iter_mut().for_each(|spray| add_bow_spray(spray, scene, id, &headway));
        }
    }

    /// It comes before the scenery is drawn, which needs the grid for its mask. Terrain can be in `land_area`.
    pub fn place_grid(&mut self, scene: &ViewScene, land_area: Area) -> SeaExtent {
        let conditions = &scene.sea.open_sea.state.conditions;
        // The crests of a gale still show where the cells are too coarse to hold their shapes.
        let wavelength_m = conditions.dominant_wavelength_m() * f64::from(1.0 + conditions.gale());
        self.surface.place_grid(scene, COARSEST_CELL_WAVELENGTHS * wavelength_m, land_area)
    }

    /// How far from the eye the grid is fine enough to hold the main waves.
    pub fn wave_range_m(&self, conditions: &SeaConditions) -> f64 {
        0.5 * COARSEST_CELL_WAVELENGTHS * conditions.dominant_wavelength_m() * self.grid_half_cells
    }

    pub fn record(
        &mut self,
        recorder: &mut CommandRecorder,
        timer: &mut GpuTimer<Pass>,
        scene: &ViewScene,
        inputs: WaterInputs,
    ) {
        let WaterInputs { frame, scenery_area, extent, mirrored_lights, foreground } = inputs;
        let (reflection, has_reflection) =
            self.reflection.record(recorder, frame, scene, scenery_area, mirrored_lights);
        timer.end_span(recorder, Pass::WaterMirror);

        let has_wakes = self.wakes.record(recorder, frame, &self.surface.bindings, scene);
        timer.end_span(recorder, Pass::WaterWakes);

        let features = match scene.sea.shelter {
            Some(_) => WaterFeatures::Coast,
            None if has_reflection || has_wakes => WaterFeatures::Ships,
            None => WaterFeatures::OpenSea,
        };
        self.surface.record(recorder, [frame, reflection], scene, features, extent);
        if let Some(spray) = &mut self.spray {
            add_surf_spray(spray, scene);
            add_spindrift(spray, scene);
            spray.record(recorder, frame, scene, foreground);
        }
        timer.end_span(recorder, Pass::WaterSurface);
    }
}
