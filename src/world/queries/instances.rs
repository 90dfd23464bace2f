//! Every model that there is to draw at one instant: the hosts' entities and the scenery's static objects.

use crate::{
    config::entity_type,
    geo::{Geodetic, bearing_deg, bearing_vector},
    scenery::{
        Bounds, Model, Place, StaticObject,
        baked::Footing,
        lights::{Circuit, Circuits, NavStatus, Switches},
        livery,
    },
    world::{
        commands::OWNSHIP,
        entities::{AnimationClock, Entity, JointPose, Trail},
        limits::MAX_ATTACHMENT_DEPTH,
        state::WorldState,
        surface::{SupportSurface, SurfacePoint},
    },
};
use glam::{DMat3, DQuat, DVec2, DVec3, Vec2};

/// Lights come on when the visibility is less than this.
const POOR_VISIBILITY_M: f64 = 5000.0;
/// Lights also come on when the sine of the sun's elevation is less than this, which is half a degree.
pub(super) const DUSK_SINE: f64 = 0.009;

#[derive(Clone, Copy)]
pub struct ModelInstance<'a> {
    pub model: &'a Model,
    pub place: Place,
    pub opacity: f32,
    pub livery: [u8; 3],
    pub circuits: Circuits,
    pub windows_lit: bool,
    /// Whether its unlit and emissive materials shine. By night they go out with its windows.
    pub is_emitting: bool,
    pub is_on_lowland: bool,
    pub joints: &'a [JointPose],
    pub animations: &'a [AnimationClock],
    pub trail: Option<&'a Trail>,
    pub entity: Option<u16>,
    /// The clock of its lights' rhythms.
    pub time_s: f64,
    /// The clock of the parts that spin by themselves.
    pub spin_s: f64,
    /// The time that its animations' clocks are read at.
    pub shared_s: f64,
    /// The way that the air moves, east and north, if it is the scenery's and may have a windsock.
    pub wind_mps: Vec2,
}

impl<'a> WorldState<'a> {
    /// The visible instances. Their lights come on by the sun's elevation, and by the visibility on the ground at
    /// `position`.
    pub fn instances(self, sin_sun_elevation: f64, position: Geodetic) -> impl Iterator<Item = ModelInstance<'a>> {
        let is_visibility_poor = self.is_visibility_poor(position);
        self.instances_where(sin_sun_elevation < DUSK_SINE, is_visibility_poor, None::<fn(DVec3, f64) -> bool>)
            .chain(self.flames())
            .filter(|instance| instance.opacity > 0.0)
    }

    fn is_visibility_poor(self, position: Geodetic) -> bool {
        let weather = self.weather_at(position);
        weather.visibility_at_m(weather.elevation_m.max(self.surface.level_m) + 2.0) < POOR_VISIBILITY_M
    }

    /// Gives what makes an instance of a baked tile's model, with its lights on as those of `instances` are.
    pub fn baked_instances<'m>(
        self,
        sin_sun_elevation: f64,
        position: Geodetic,
    ) -> impl Fn(&'m (Footing, Model), Place) -> ModelInstance<'m> {
        let is_dark = sin_sun_elevation < DUSK_SINE;
        let circuits =
            self.world.settings.switches.circuits(NavStatus::Moored, is_dark, self.is_visibility_poor(position));
        move |model, place| self.baked_instance(model, place, circuits, is_dark)
    }

    pub(super) fn baked_instance<'m>(
        self,
        (footing, model): &'m (Footing, Model),
        mut place: Place,
        circuits: Circuits,
        is_dark: bool,
    ) -> ModelInstance<'m> {
        if *footing == Footing::Afloat {
            place.ecef_m += place.ecef_m.normalize() * self.surface.level_m;
        }
        ModelInstance { is_on_lowland: *footing == Footing::Lowland, ..self.fixture(model, place, circuits, is_dark) }
    }

    fn fixture<'m>(self, model: &'m Model, place: Place, circuits: Circuits, is_dark: bool) -> ModelInstance<'m> {
        let time_s = self.shared_s();
        ModelInstance {
            model,
            place,
            opacity: 1.0,
            livery: livery(0),
            circuits,
            windows_lit: circuits.has(Circuit::Town),
            is_emitting: !is_dark || circuits.has(Circuit::Town),
            is_on_lowland: false,
            joints: &[],
            animations: &[],
            trail: None,
            entity: None,
            spin_s: time_s,
            shared_s: time_s,
            wind_mps: Vec2::ZERO,
            time_s,
        }
    }

    /// The instances, transparent ones included. `is_near` is given the centre and radius of a sphere round each, so
    /// that it can reject one before the work of placing it on the waves.
    pub(super) fn instances_where(
        self,
        is_dark: bool,
        is_visibility_poor: bool,
        is_near: Option<impl Fn(DVec3, f64) -> bool + Copy>,
    ) -> impl Iterator<Item = ModelInstance<'a>> {
        let world = self.world;
        let radius_of_m = |model: &Model| f64::from(model.bounds.min.abs().max(model.bounds.max.abs()).length());
        // The tide and the waves can move a model this far from where it is first placed.
        let margin_m = self.surface.level_m.abs() + 30.0;
        let upwind = bearing_vector(self.weather().wind_from_deg(self.time_s));
        let wind_mps = (-upwind * self.weather().wind_mps(self.time_s)).as_vec2();
        let static_objects = world.scenery.static_objects.iter().enumerate().filter_map(move |(index, object)| {
            let model = &world.scenery.models[object.model];
            if is_near.is_some_and(|is_near| !is_near(object.place.ecef_m, radius_of_m(model) + margin_m)) {
                return None;
            }
            let circuits = world.settings.switches.circuits(object.status, is_dark, is_visibility_poor);
            // A lake has no tide, and what floats on it was put at its level.
            let is_at_sea = object.afloat && !object.is_on_lake;
            let place = if is_at_sea { self.afloat(object, model.bounds) } else { object.place };
            let fixture = self.fixture(model, place, circuits, is_dark);
            Some(ModelInstance { livery: livery(index), is_on_lowland: object.is_on_lowland, wind_mps, ..fixture })
        });
        let entities = world.entities.iter().filter_map(move |entity| {
            if let Some(is_near) = is_near {
                let model = self.model_of(entity)?;
                let fit = entity.fit;
                let without_waves = Self { surface: SupportSurface { waves: None, ..self.surface }, ..self };
                let radius_m = radius_of_m(model) * fit.scale.max_element() + fit.offset_m.length() + margin_m;
                if !is_near(without_waves.pose_of(entity).ecef_m, radius_m) {
                    return None;
                }
            }
            self.entity_instance(entity, is_dark, is_visibility_poor)
        });
        static_objects.chain(entities)
    }

    /// The instances of the entities whose searchlights are on.
    pub fn searchlight_carriers(self) -> impl Iterator<Item = ModelInstance<'a>> {
        let carriers = self.world.entities.iter().filter(move |entity| self.has_searchlight_on(entity));
        carriers.filter_map(move |entity| self.entity_instance(entity, false, false))
    }

    /// The instance of the entity that carries `id`, with its lights on as they are after dark.
    pub fn carrier_by_night(self, id: u16) -> Option<ModelInstance<'a>> {
        self.entity_instance(self.world.entities.root_of(id)?, true, false)
    }

    fn switches_of(self, entity: &Entity) -> Switches {
        let has_landing_light = entity.update.id == OWNSHIP && self.world.start.landing_light;
        let is_searchlight = entity.update.appearance.entity_type == entity_type::SEARCHLIGHT
            && self.model_by_type(entity).is_some_and(|model| model.parts.is_empty());
        entity.switches.with_default_on(Circuit::Searchlight, has_landing_light || is_searchlight)
    }

    fn has_searchlight_on(self, entity: &Entity) -> bool {
        self.switches_of(entity).circuits(NavStatus::Moored, false, false).has(Circuit::Searchlight)
    }

    fn model_by_type(self, entity: &Entity) -> Option<&'a Model> {
        self.world.scenery.model_of(entity.update.appearance.entity_type)
    }

    /// An ownship with no model still shows its landing light.
    fn model_of(self, entity: &Entity) -> Option<&'a Model> {
        let scenery = &self.world.scenery;
        self.model_by_type(entity).or_else(|| {
            let is_lit = entity.update.id == OWNSHIP && self.has_searchlight_on(entity);
            Some(&scenery.models[scenery.landing_light.filter(|_| is_lit)?])
        })
    }

    /// Where an entity's model is.
    pub(in crate::world) fn place_of(self, entity: &Entity) -> Place {
        let pose = self.pose_of(entity);
        let to_ecef = DMat3::from_quat(pose.body_to_ecef) * DMat3::from_diagonal(DVec3::new(1.0, -1.0, -1.0));
        Place {
            ecef_m: pose.ecef_m + to_ecef * entity.fit.offset_m,
            to_ecef: to_ecef * DMat3::from_diagonal(entity.fit.scale),
        }
    }

    fn entity_instance(self, entity: &'a Entity, is_dark: bool, is_visibility_poor: bool) -> Option<ModelInstance<'a>> {
        let time_s = self.shared_s();
        let model = self.model_of(entity)?;
        let opacity = self.opacity_of(entity, MAX_ATTACHMENT_DEPTH)?;
        let status = entity.status.unwrap_or(model.default_status);
        let circuits = self.switches_of(entity).circuits(status, is_dark, is_visibility_poor);
        let place = self.place_of(entity);
        Some(ModelInstance {
            model,
            place,
            opacity,
            livery: livery(usize::from(entity.update.id) + 4),
            circuits,
            windows_lit: is_dark && circuits.has(Circuit::Deck),
            is_emitting: !is_dark || circuits.has(Circuit::Deck),
            is_on_lowland: self.world.scenery.is_lowland(place.ecef_m),
            joints: &entity.joints,
            animations: &entity.animations,
            trail: Some(&entity.trail),
            entity: Some(entity.update.id),
            spin_s: entity.spin.at(time_s),
            shared_s: time_s,
            wind_mps: Vec2::ZERO,
            // No two strobes keep the same time.
            time_s: time_s + 0.37 * f64::from(entity.update.id),
        })
    }

    /// The lights of the flares and fires that are burning.
    pub fn flames(self) -> impl Iterator<Item = ModelInstance<'a>> {
        self.plumes().filter_map(move |plume| {
            let (flame, ecef_m, share) = plume.flame()?;
            let place = Place { ecef_m, to_ecef: DMat3::IDENTITY };
            let circuits = Switches::default().circuits(NavStatus::Moored, false, false);
            let light = self.fixture(self.world.scenery.model_of_flame(flame)?, place, circuits, false);
            Some(ModelInstance { opacity: share, is_on_lowland: self.world.scenery.is_lowland(ecef_m), ..light })
        })
    }

    /// Lifts and tilts a floating object by the tide and the waves.
    fn afloat(&self, &StaticObject { place, ground_m, .. }: &StaticObject, bounds: Bounds) -> Place {
        let position = Geodetic::from_ecef(place.ecef_m);
        let enu_to_ecef = position.enu_to_ecef();
        let heading_deg = bearing_deg((enu_to_ecef.transpose() * place.to_ecef.x_axis).truncate());
        let half_size_m = 0.5 * bounds.size().truncate().as_dvec2();
        // Baked ground under every buoy would have to stay in memory, so its height was noted at the start.
        let below = if self.world.scenery.baked().is_some() {
            let sea = self.surface.sea_under(position, heading_deg, half_size_m);
            let aground = |height_m: f64| SurfacePoint { height_m, slope: DVec2::ZERO, is_water: false };
            ground_m.map(f64::from).filter(|&ground_m| ground_m > sea.height_m).map_or(sea, aground)
        } else {
            self.surface.under(position, heading_deg, half_size_m)
        };
        let tilt = DMat3::from_quat(DQuat::from_rotation_arc(enu_to_ecef.z_axis, enu_to_ecef * below.normal()));
        Place { ecef_m: place.ecef_m + enu_to_ecef.z_axis * below.height_m, to_ecef: tilt * place.to_ecef }
    }

    /// Gives `None` if the entity, or any that carries it, is inactive.
    pub(in crate::world) fn opacity_of(&self, entity: &Entity, depth_left: usize) -> Option<f32> {
        let appearance = entity.update.appearance;
        if !appearance.active {
            return None;
        }
        let parent_opacity = match entity.parent() {
            Some(parent) => self.opacity_of(self.world.entities.get(parent)?, depth_left.checked_sub(1)?)?,
            None => 1.0,
        };
        Some(f32::from(appearance.alpha) / 255.0 * if appearance.inherit_alpha { parent_opacity } else { 1.0 })
    }
}
