//! Land, models and lights: the built-in harbour, and users' own folders. `docs/scenery.md` describes both.
//!
//! All but baked tiles is loaded before the first frame, and none of it changes. A model's axes are forward, to port and up.

mod animation;
pub mod baked;
mod bitmap;
pub mod buildings;
pub mod charted;
pub mod craft;
pub mod crane;
mod effect_sources;
pub mod elevation;
pub mod folder;
mod foliage;
pub mod gltf;
mod harbour;
pub mod land;
pub mod lights;
pub mod map;
pub mod marks;
mod material;
mod mesh;
pub mod mesh_builder;
mod model;
pub mod model_axes;
pub mod model_picture;
mod occlusion;
pub mod paint;
pub mod patterns;
pub mod quay;
pub mod raster;
pub mod runway;
pub mod seamarks;
pub mod shoreline;
mod stand_ins;
mod town;
pub mod trees;

pub use animation::{Animations, MAX_ANIMATIONS};
pub use bitmap::{Bitmap, BitmapSampler, Encoding, Wrap};
pub use craft::livery;
pub use effect_sources::Flame;
pub use land::{GroundPoint, Land, TerrainTile, TileMesh};
pub use map::Place;
pub use material::{MappedMaterial, MaterialFeatures};
pub use mesh::{Bounds, Geometry, Shading, Vertex};
pub use model::{Batch, MAX_JOINTS, Model, ModelId, Motion, Part};
pub use patterns::{FIELDS_BITMAP, GROUND_DETAIL_BITMAP};
pub use seamarks::Buoy;
pub use stand_ins::AidModel;
pub use town::Town;

use crate::{
    air::{Star, load_stars},
    config::{
        Config, ConfigError, SceneryConfig,
        entity_type::{EFFECTS, FIRST_STAND_IN},
    },
    geo::Geodetic,
    parallel::map_in_parallel,
};
use baked::Baked;
use glam::{DMat2, DVec2, DVec3};
use lights::{Light, NavStatus};
use std::{collections::BTreeMap, sync::Arc};

/// A model that stays where the scenery put it.
#[derive(Clone, Copy)]
pub struct StaticObject {
    pub model: ModelId,
    pub place: Place,
    /// For a ship, this decides which lights and day shapes it shows.
    pub status: NavStatus,
    /// Whether it moves with the waves.
    pub afloat: bool,
    pub is_on_lowland: bool,
    pub is_on_lake: bool,
    /// The height of the ground or the sea bed under it, if the scenery has one there.
    pub ground_m: Option<f32>,
}

#[derive(Default)]
pub struct Scenery {
    pub geometry: Geometry,
    pub bitmaps: Vec<Bitmap>,
    pub materials: Vec<MappedMaterial>,
    pub models: Vec<Model>,
    pub static_objects: Vec<StaticObject>,
    /// The model for each of a host's entity types.
    pub entity_types: BTreeMap<u16, ModelId>,
    /// The only model of an ownship that has no entity type.
    pub landing_light: Option<ModelId>,
    pub land: Option<Land>,
    pub buoyage: seamarks::IalaRegion,
    pub stars: Vec<Star>,
    pub towns: Vec<Town>,
    /// The built-in models that have been made, by name. Each is made when it is first asked for.
    pub built_in_models: BTreeMap<String, ModelId>,
    /// What was assumed of the files, and what in them is ignored.
    pub notes: Vec<String>,
    /// Whom its data is owed to.
    pub credits: Vec<String>,
    /// The marks and lights as the manifest gives them, for `offing qualify` to look for.
    pub charted: charted::Charted,
}

/// What `offing check` and `offing inspect` print. The fields' names are keys of their JSON.
#[derive(serde::Serialize)]
pub struct ScenerySummary {
    /// The total over all levels of detail.
    pub triangles: usize,
    pub terrain_tiles: usize,
    pub fixtures: usize,
    pub lights: usize,
    pub entity_types: Vec<u16>,
    pub notes: Vec<String>,
    pub credits: Vec<String>,
    /// Each describes a baked tile that fails its checksum.
    pub damaged_tiles: Vec<String>,
}

impl Scenery {
    /// Loads the configured scenery and the star catalogue.
    pub fn from_config(config: &Config) -> Result<Self, ConfigError> {
        let stars = load_stars(config.sky.star_catalogue.as_deref())?;
        Ok(Self { stars, ..Self::load(&config.scenery)? })
    }

    pub fn load(config: &SceneryConfig) -> Result<Self, ConfigError> {
        let mut scenery =
            Self { bitmaps: patterns::built_in_bitmaps(*config != SceneryConfig::OpenSea), ..Self::default() };
        let models = scenery.add_models_in_parallel(&craft::ALL, |craft, geometry| (craft.build)(geometry));
        for ((entity_type, craft), model) in (1..).zip(craft::ALL).zip(models) {
            scenery.built_in_models.insert(craft.name.into(), model);
            scenery.entity_types.insert(entity_type, model);
        }
        scenery.landing_light = Some(scenery.add_model(craft::landing_light()));
        match *config {
            SceneryConfig::OpenSea => {}
            SceneryConfig::Harbour { lat_deg, lon_deg } => {
                harbour::build(&mut scenery, Geodetic { lat_deg, lon_deg, alt_m: 0.0 })
            }
            SceneryConfig::Folder { ref path, memory_mib } => folder::load(&mut scenery, path, memory_mib)?,
        }
        scenery.add_stand_ins();
        Ok(scenery)
    }

    /// An empty scenery, to take the bitmaps and materials of a model that is looked at by itself.
    pub fn for_one_model() -> Self {
        Self { bitmaps: vec![Bitmap::from_fn(1, |_, _| glam::Vec4::ONE)], ..Self::default() }
    }

    pub fn built_in(&mut self, name: &str, build: impl FnOnce(&mut Geometry) -> Model) -> ModelId {
        if let Some(&model) = self.built_in_models.get(name) {
            return model;
        }
        let model = build(&mut self.geometry);
        let model = self.add_model(model);
        self.built_in_models.insert(name.into(), model);
        model
    }

    pub fn add_model(&mut self, model: Model) -> ModelId {
        self.models.push(model);
        self.models.len() - 1
    }

    /// Builds a model for each plan, on all the cores.
    fn add_models_in_parallel<T: Sync>(
        &mut self,
        plans: &[T],
        build: impl Fn(&T, &mut Geometry) -> Model + Sync,
    ) -> Vec<ModelId> {
        let built = map_in_parallel(plans.len(), |index| {
            let mut geometry = Geometry::default();
            (build(&plans[index], &mut geometry), geometry)
        });
        let add = |(mut model, geometry): (Model, Geometry)| {
            model.shift_indices(self.geometry.append(&geometry).start);
            self.add_model(model)
        };
        built.into_iter().map(add).collect()
    }

    pub fn add_static(&mut self, model: ModelId, place: Place) -> &mut StaticObject {
        let index = self.static_objects.len();
        let is_on_lowland = self.is_lowland(place.ecef_m);
        let ground = self.ground_at(Geodetic::from_ecef(place.ecef_m));
        self.static_objects.push(StaticObject {
            model,
            place,
            status: NavStatus::Moored,
            afloat: false,
            is_on_lowland,
            is_on_lake: ground.is_some_and(|ground| ground.is_water()),
            ground_m: ground.map(|ground| ground.height_m as f32),
        });
        &mut self.static_objects[index]
    }

    pub fn baked(&self) -> Option<&Arc<Baked>> {
        self.land.as_ref()?.baked.as_ref()
    }

    /// It reads all of a baked file, to find any damage.
    pub fn summary(&self) -> ScenerySummary {
        let baked_nodes = self.baked().map_or(&[][..], |baked| &baked.archive.nodes);
        ScenerySummary {
            triangles: self.geometry.indices.len() / 3,
            terrain_tiles: self.land.as_ref().map_or(0, |land| land.tiles.len())
                + baked_nodes.iter().filter(|node| node.is_terrain != 0).count(),
            fixtures: self.static_objects.len(),
            lights: self.max_total(0, |model| model.lights.len()),
            entity_types: self.entity_types.keys().copied().filter(|&number| number < FIRST_STAND_IN).collect(),
            notes: self.notes.clone(),
            credits: self.credits.clone(),
            damaged_tiles: self.baked().map_or(Vec::new(), |baked| baked.find_damage()),
        }
    }

    /// Whether any model has a batch whose shading passes a test.
    pub fn has_shading(&self, is_wanted: impl Fn(Shading) -> bool) -> bool {
        let parts = self.models.iter().flat_map(|model| &model.parts);
        parts.flat_map(|part| part.batches(0.0)).any(|batch| is_wanted(batch.shading))
    }

    pub fn model_of(&self, entity_type: u16) -> Option<&Model> {
        self.entity_types.get(&entity_type).map(|&model| &self.models[model])
    }

    /// Type 0 and the types of effects are known, and have no model.
    pub fn knows_type(&self, entity_type: u16) -> bool {
        entity_type == 0 || EFFECTS.contains(&entity_type) || self.entity_types.contains_key(&entity_type)
    }

    /// The sum of `count` over all that could be in the world at once, with `entities` of the largest type.
    pub fn max_total(&self, entities: usize, count: impl Fn(&Model) -> usize) -> usize {
        let of_largest = self.entity_types.values().map(|&model| count(&self.models[model])).max().unwrap_or(0);
        entities * of_largest
            + self.static_objects.iter().map(|object| count(&self.models[object.model])).sum::<usize>()
    }

    /// The room to leave for the baked structures that one view can show, at so many items a tile.
    pub fn max_of_baked_structures(&self, per_tile: usize) -> usize {
        const MAX_TILES_IN_VIEW: usize = 256;
        if self.baked().is_some_and(|baked| baked.has_structures()) { MAX_TILES_IN_VIEW * per_tile } else { 0 }
    }

    /// Has the baked ground round a place read, so that it is there for what moves on from it.
    pub fn foresee_ground(&self, position: Geodetic) {
        if let Some(baked) = self.baked()
            && let Some(map_m) = baked.map.locate(position)
        {
            baked.foresee(map_m);
        }
    }

    /// Adds lights that have no model to carry them.
    pub fn add_lights(&mut self, place: Place, lights: Vec<Light>) {
        let model = self.add_model(Model::new(Vec::new(), lights));
        self.add_static(model, place);
    }

    /// A much faster `ground_at` for offsets of a few kilometres east and north of `place`, where the map can be taken
    /// as linear. It is `None` if no land is in reach.
    pub fn ground_near(&self, place: Geodetic) -> Option<impl Fn(DVec2) -> Option<GroundPoint>> {
        const REACH_M: f64 = 40_000.0;
        let land = self.land.as_ref()?;
        let middle_m = land
            .map
            .locate(place)
            .filter(|middle_m| middle_m.length() < (2.0 * land.half_size_m.length()).min(1e7) + REACH_M)?;
        let [east, north] = [DVec3::X, DVec3::Y]
            .map(|axis| land.map.locate(Geodetic::from_ecef(place.to_ecef() + place.enu_to_ecef() * axis)));
        let to_map = DMat2::from_cols(east? - middle_m, north? - middle_m);
        Some(move |offset_m: DVec2| land.ground.point(middle_m + to_map * offset_m))
    }

    /// Whether the scenery can say what the surface is like at a place. One with land speaks only for the sea round it.
    pub fn covers(&self, position: Geodetic) -> bool {
        const MARGIN_M: f64 = 50_000.0;
        self.land.as_ref().is_none_or(|land| {
            let beyond_m = |map_m: DVec2| ((map_m - land.middle_m).abs() - land.half_size_m).max_element();
            land.map.locate(position).is_some_and(|map_m| beyond_m(map_m) < MARGIN_M)
        })
    }

    /// The land, a lake or the sea bed, or `None` where the scenery has none of them.
    pub fn ground_at(&self, position: Geodetic) -> Option<GroundPoint> {
        self.land.as_ref().and_then(|land| land.ground.point(land.map.locate(position)?))
    }

    pub fn ground_m(&self, position: Geodetic) -> Option<f64> {
        self.ground_at(position).map(|ground| ground.height_m)
    }

    /// The height of the land, or of still water where there is that.
    pub fn footing_m(&self, position: Geodetic) -> f64 {
        self.ground_at(position).filter(|ground| ground.is_clear_of(0.0)).map_or(0.0, |ground| ground.height_m)
    }

    pub fn has_lakes(&self) -> bool {
        self.land.as_ref().is_some_and(|land| land.has_lakes)
    }

    /// The height of the lowest lowland, if there is any.
    pub fn lowland_m(&self) -> Option<f32> {
        self.land.as_ref()?.lowland_m
    }

    /// Whether lowland lies under a point.
    pub fn is_lowland(&self, ecef_m: DVec3) -> bool {
        self.lowland_m().is_some()
            && self.ground_at(Geodetic::from_ecef(ecef_m)).is_some_and(|ground| ground.is_lowland)
    }
}
