//! The manifest's `[[model]]` tables. Offsets in them are forward, right and down, as a host's are.

use super::{Result, lights, simplify};
use crate::{
    config::Table,
    scenery::{
        Animations, Bounds, Geometry, MAX_JOINTS, Model, ModelId, Motion, Scenery,
        craft::{
            self, Eyepoints,
            regulations::{AircraftLights, VesselLights},
        },
        gltf::{Asset, AssetOptions, AssetPart, MAX_MAP_TEXELS, PartMotion, TextureMemory},
        lights::Circuit,
        mesh_builder::MeshBuilder,
        model::Part,
        model_axes::{AXES, ModelAxes, OFFSET_RANGE_M, SCALE_RANGE, in_model_axes},
        seamarks,
    },
};
use glam::{Affine3A, Vec3, vec3};
use std::{collections::BTreeMap, f32::consts::TAU, path::Path};

const MAX_SCENERY_TRIANGLES: usize = 12_000_000;
const MAX_SCENERY_TEXELS: usize = 1 << 27;
const MAX_SCENERY_BITMAPS: usize = 1024;
/// Each model may take half of what is left of this for its maps other than colour.
const MAX_SCENERY_MAP_TEXELS: usize = 1 << 27;

#[derive(Clone, Copy)]
enum LightRules {
    Vessel,
    Aircraft,
}

struct Joint {
    id: u8,
    node: String,
    spin: Vec3,
}

/// The user's models, by name.
#[derive(Default)]
pub struct ModelLibrary {
    by_name: BTreeMap<String, ModelId>,
    memory: TextureMemory,
}

impl ModelLibrary {
    /// Finds the model that the table's `model` key names. A user's model hides a built-in one of the same name.
    pub fn find(&self, table: &mut Table, scenery: &mut Scenery) -> Result<Option<ModelId>> {
        let Some(name) = table.text("model")?.map(|name| name.to_lowercase()) else { return Ok(None) };
        if let Some(&model) = self.by_name.get(&name) {
            return Ok(Some(model));
        }
        let built_in = craft::ALL
            .into_iter()
            .chain([craft::Craft { name: "lighthouse", build: seamarks::lighthouse }])
            .chain(craft::FOR_EXERCISES);
        if let Some(craft) = built_in.clone().find(|craft| craft.name == name) {
            return Ok(Some(scenery.built_in(craft.name, craft.build)));
        }
        let known: Vec<&str> =
            self.by_name.keys().map(String::as_str).take(20).chain(built_in.map(|craft| craft.name)).collect();
        Err(table.error("model", format!("is {name:?}, but there is no such model; there are {}", known.join(", "))))
    }

    pub fn read(&mut self, table: &mut Table, folder: &Path, scenery: &mut Scenery) -> Result<()> {
        let name = table.text("name")?;
        let path = table.path("file", folder)?;
        let to_model = read_axes(table)?;
        let rules = table.choice(
            "regulation_lights",
            &[("none", None), ("vessel", Some(LightRules::Vessel)), ("aircraft", Some(LightRules::Aircraft))],
        )?;
        let circuits = Circuit::OF_ENTITY[..11].iter().chain(&Circuit::OF_SCENERY);
        let circuits: Vec<_> = circuits.map(|&(name, circuit)| (name, Some(circuit))).chain([("none", None)]).collect();
        let circuit = table.choice("lights_circuit", &circuits)?.unwrap_or(Some(Circuit::Deck));
        let autoplay = table.flag("autoplay")?.unwrap_or(false);
        let eyepoints = read_eyepoints(table)?;
        let joints = table.tables("part", MAX_JOINTS, read_joint)?;
        let mut lights = table.tables("light", 256, lights::read_carried)?.concat();
        let name = table.required("name", name)?.to_lowercase();
        let path = table.required("file", path)?;
        if self.by_name.contains_key(&name) {
            return Err(table.error("name", format!("{name:?} is that of an earlier model")));
        }

        let options = AssetOptions {
            joints: &joints.iter().map(|joint| joint.node.as_str()).collect::<Vec<_>>(),
            max_map_texels: MAX_MAP_TEXELS.min(MAX_SCENERY_MAP_TEXELS.saturating_sub(self.memory.map_texels) / 2),
        };
        let mut asset = Asset::load(&path, options, scenery)?;
        if !asset.summary.ignored.is_empty() {
            let file_name = path.file_name().unwrap_or_default().to_string_lossy();
            scenery.notes.push(format!("{file_name} has what is ignored: {}", asset.summary.ignored.join("; ")));
        }
        lights.extend(asset.lights.into_iter().filter_map(|light| Some(light.in_model(&to_model, circuit?))));
        let part = |asset_part: AssetPart| make_part(asset_part, &joints, &to_model, &mut scenery.geometry);
        let mut model = Model::new(asset.parts.into_iter().map(part).collect(), lights);
        asset.animations.transform(&to_model);
        model.animations = Animations { autoplay, ..asset.animations };
        if let Some(rules) = rules.flatten() {
            let bounds = model.bounds;
            let fittings = MeshBuilder::model(&mut scenery.geometry, &[0.0], |builder| {
                add_regulation_lights(builder, rules, bounds)
            });
            model = model.merged(fittings);
        }
        self.memory.colour_bitmaps += asset.memory.colour_bitmaps;
        self.memory.colour_texels += asset.memory.colour_texels;
        self.memory.map_texels += asset.memory.map_texels;
        if scenery.geometry.indices.len() > 3 * MAX_SCENERY_TRIANGLES
            || self.memory.colour_texels > MAX_SCENERY_TEXELS
            || self.memory.colour_bitmaps > MAX_SCENERY_BITMAPS
        {
            let limits = format!(
                "{MAX_SCENERY_TRIANGLES} triangles, {MAX_SCENERY_BITMAPS} colour textures or {} MiB of them",
                MAX_SCENERY_TEXELS >> 18
            );
            return Err(table.error("file", format!("{} takes the scenery past its limit of {limits}", path.display())));
        }
        self.by_name.insert(name, scenery.add_model(Model { eyepoints, ..model }));
        Ok(())
    }
}

fn read_axes(table: &mut Table) -> Result<Affine3A> {
    let usual = ModelAxes::default();
    let axes = ModelAxes {
        forward: table.choice("forward", &AXES)?.unwrap_or(usual.forward),
        up: table.choice("up", &AXES)?.unwrap_or(usual.up),
        scale: table.number("scale", SCALE_RANGE)?.map_or(usual.scale, |scale| scale as f32),
        offset_m: in_model_axes(table.numbers("offset_m", OFFSET_RANGE_M)?.unwrap_or_default()),
    };
    axes.to_model()
        .ok_or_else(|| table.error("forward", "must be another axis than `up`, which is +y unless it is set"))
}

fn read_eyepoints(table: &mut Table) -> Result<Eyepoints> {
    let bridge_m = table.numbers("bridge_m", OFFSET_RANGE_M)?.map(in_model_axes);
    let cockpit_m = table.numbers("cockpit_m", OFFSET_RANGE_M)?.map(in_model_axes);
    let port_wing_m = table.numbers("port_wing_m", OFFSET_RANGE_M)?.map(in_model_axes);
    let starboard_wing_m = table.numbers("starboard_wing_m", OFFSET_RANGE_M)?.map(in_model_axes);
    if bridge_m.is_some() && cockpit_m.is_some() {
        return Err(table.error("cockpit_m", "is another name for `bridge_m`; give only one of them"));
    }
    Ok(Eyepoints { main_m: bridge_m.or(cockpit_m), port_wing_m, starboard_wing_m })
}

fn read_joint(table: &mut Table) -> Result<Joint> {
    let id = table.integer("id", 0..=255)?;
    let node = table.text("node")?;
    let axis = table
        .choice("spin_axis", &[("roll", Vec3::X), ("pitch", Vec3::NEG_Y), ("yaw", Vec3::NEG_Z)])?
        .unwrap_or(Vec3::NEG_Z);
    let spin = axis * table.number("spin_rpm", -1e4..=1e4)?.unwrap_or(0.0) as f32 * TAU / 60.0;
    Ok(Joint { id: table.required("id", id)? as u8, node: table.required("node", node)?, spin })
}

fn make_part(asset_part: AssetPart, joints: &[Joint], to_model: &Affine3A, geometry: &mut Geometry) -> Part {
    let AssetPart { motion, parent, mut meshes } = asset_part;
    meshes.values_mut().for_each(|mesh| mesh.transform(to_model));
    let bounds = meshes.values().map(Geometry::bounds).fold(Bounds::EMPTY, Bounds::union);
    let motion = match motion {
        PartMotion::Fixed => Motion::Fixed,
        PartMotion::Animated(node) => Motion::Animated { parent, node },
        PartMotion::Jointed { joint, pivot } => {
            let Joint { id, spin, .. } = joints[joint];
            Motion::Jointed { id, parent, pivot_m: to_model.transform_point3(pivot), spin }
        }
    };
    Part { motion, bounds, lods: simplify::levels(&meshes, bounds, geometry) }
}

/// Puts the lights where a craft with these bounds would usually carry them.
fn add_regulation_lights(builder: &mut MeshBuilder, rules: LightRules, bounds: Bounds) {
    let at = |forward: f32, to_port: f32, up: f32| {
        (bounds.min + bounds.size() * vec3(forward, to_port, 0.0)).with_z(bounds.max.z * up)
    };
    let length_m = bounds.size().x;
    let middle = bounds.centre().z / bounds.max.z;
    match rules {
        LightRules::Vessel => {
            let long = length_m >= 50.0;
            let vessel = VesselLights {
                length_m,
                masthead_m: if long { at(0.9, 0.5, 0.8) } else { at(0.6, 0.5, 1.02) },
                after_masthead_m: long.then(|| at(0.3, 0.5, 1.02)),
                port_m: at(0.45, 1.01, 0.55),
                stern_m: at(-0.005, 0.5, 0.3),
                bow_m: at(0.98, 0.5, 0.55),
                hoist_m: at(0.45, 0.7, 1.0),
            };
            vessel.add_to(builder);
        }
        LightRules::Aircraft => {
            let aircraft = AircraftLights {
                port_m: at(0.5, 1.0, middle),
                tail_m: at(0.0, 0.5, middle),
                beacon_m: at(0.1, 0.5, 1.02),
                landing_m: at(1.0, 0.5, middle),
                landing_cd: 2e5,
            };
            aircraft.add_to(builder);
        }
    }
}
