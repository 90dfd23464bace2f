//! A model: parts that may move, each at several levels of detail, and lights.

use super::{
    Animations, Bounds, Geometry, Shading,
    craft::Eyepoints,
    lights::{Circuit, Light, NavStatus},
};
use glam::{Affine3A, Vec3};
use std::{collections::BTreeMap, ops::Range};

pub type ModelId = usize;
pub type Meshes = BTreeMap<Shading, Geometry>;

pub const MAX_JOINTS: usize = 32;

/// Triangles of one shading, which one draw call covers.
#[derive(Clone, Debug)]
pub struct Batch {
    pub shading: Shading,
    pub indices: Range<u32>,
    pub bounds: Bounds,
    pub longest_edge_m: f32,
}

/// One level of detail of a part.
#[derive(Clone)]
pub struct Lod {
    /// The size of what this level leaves out.
    pub error_m: f32,
    pub batches: Vec<Batch>,
}

impl Lod {
    /// Appends `meshes` to `geometry`, and keeps where they lie in it.
    pub fn store(error_m: f32, meshes: &Meshes, geometry: &mut Geometry) -> Self {
        let mut batches = Vec::new();
        for (&shading, mesh) in meshes.iter().filter(|(_, mesh)| !mesh.indices.is_empty()) {
            let indices = geometry.append(mesh);
            let longest_edge_m = geometry.longest_edge_m(&indices);
            batches.push(Batch { shading, indices, bounds: mesh.bounds(), longest_edge_m });
        }
        Self { error_m, batches }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Motion {
    Fixed,
    /// Shown only while its circuit is on, as a day shape is.
    Hoisted(Circuit),
    /// A wheelhouse's or a cockpit's walls and glass. They are not drawn for an eye inside them, since a trainer has its own.
    Cabin,
    /// One band of a windsock, counted from its throat.
    Windsock(u8),
    Jointed {
        /// The number by which a host addresses it.
        id: u8,
        /// The part that it is mounted on, which comes earlier.
        parent: usize,
        pivot_m: Vec3,
        /// How it spins until a host sets its angles: the axis, times radians a second.
        spin: Vec3,
    },
    /// `node` is an index into the model's animations.
    Animated {
        parent: usize,
        node: usize,
    },
}

#[derive(Clone)]
pub struct Part {
    pub motion: Motion,
    /// Its bounds at rest, in the model's axes.
    pub bounds: Bounds,
    /// Its levels of detail, finest first.
    pub lods: Vec<Lod>,
}

impl Part {
    /// The batches of the coarsest level that leaves out nothing larger than `error_m`.
    pub fn batches(&self, error_m: f32) -> &[Batch] {
        self.lods.iter().rfind(|level| level.error_m <= error_m).map_or(&[], |level| &level.batches)
    }
}

#[derive(Clone)]
pub struct Model {
    pub parts: Vec<Part>,
    pub lights: Vec<Light>,
    pub animations: Animations,
    /// The bounds of the parts at rest.
    pub bounds: Bounds,
    /// The bounds of the lights and of all that they shine on.
    pub light_bounds: Bounds,
    /// An entity's navigational status until its host sets one.
    pub default_status: NavStatus,
    pub eyepoints: Eyepoints,
}

impl Model {
    pub fn new(parts: Vec<Part>, lights: Vec<Light>) -> Self {
        let reach =
            |light: &Light| Bounds::around([light.position_m]).expanded(light.lamp.map_or(1.0, |lamp| lamp.reach_m));
        Self {
            bounds: parts.iter().map(|part| part.bounds).fold(Bounds::EMPTY, Bounds::union),
            light_bounds: lights.iter().map(reach).fold(Bounds::EMPTY, Bounds::union),
            parts,
            lights,
            animations: Animations::default(),
            default_status: NavStatus::UnderWay,
            eyepoints: Eyepoints::default(),
        }
    }

    /// Only `self` may have moving parts, because the indices of parents are not adjusted.
    pub fn merged(self, other: Self) -> Self {
        let merged = Self::new([self.parts, other.parts].concat(), [self.lights, other.lights].concat());
        Self { animations: self.animations, ..merged }
    }

    /// Call it when the geometry that it was built in has been put this many indices into another.
    pub fn shift_indices(&mut self, by: u32) {
        for batch in self.parts.iter_mut().flat_map(|part| &mut part.lods).flat_map(|lod| &mut lod.batches) {
            batch.indices = batch.indices.start + by..batch.indices.end + by;
        }
    }

    pub fn has_joint(&self, wanted: u8) -> bool {
        self.parts.iter().any(|part| matches!(part.motion, Motion::Jointed { id, .. } if id == wanted))
    }

    /// The most batches that it can draw at once.
    pub fn max_batches(&self) -> usize {
        self.parts.iter().filter_map(|part| part.lods.iter().map(|level| level.batches.len()).max()).sum()
    }

    #[cfg(test)]
    pub fn triangles(&self, error_m: f32) -> usize {
        self.parts.iter().flat_map(|part| part.batches(error_m)).map(|batch| batch.indices.len() / 3).sum()
    }
}

impl Motion {
    /// Makes a `movement` that is given about the pivot into a transform in the model's axes.
    pub fn about_pivot(pivot_m: Vec3, movement: Affine3A) -> Affine3A {
        Affine3A::from_translation(pivot_m) * movement * Affine3A::from_translation(-pivot_m)
    }
}
