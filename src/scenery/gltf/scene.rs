//! Walks the nodes of the default scene, and gathers their triangles into parts.

use super::{
    Asset, AssetPart, MAX_TRIANGLES, PartMotion,
    accessor::Elements,
    animation::FileAnimations,
    file::{GltfFile, item},
    lights::AssetLight,
    material::Finish,
    primitive,
    schema::{Material, Node},
    textures::Textures,
};
use crate::scenery::{
    Geometry, MappedMaterial, Shading,
    animation::{AnimatedNode, NodePose, as_rotation},
    model::Meshes,
};
use glam::{Affine3A, Mat4, Vec3, Vec4};
use std::collections::BTreeMap;

const MAX_ANIMATED_NODES: usize = 256;
const MAX_LIGHTS: usize = 256;
/// Within this, single precision can still square a distance.
const MAX_COORDINATE: f32 = 1e9;

/// One of the file's meshes in its own axes. It is read once, however many nodes and instances show it.
#[derive(Default)]
struct LocalMesh {
    meshes: Meshes,
    /// The backs of two-sided ones are not counted.
    triangles: usize,
}

pub struct SceneReader<'a> {
    file: &'a GltfFile<'a>,
    pub textures: Textures<'a>,
    materials: &'a mut Vec<MappedMaterial>,
    finishes: BTreeMap<Option<usize>, Finish>,
    meshes: BTreeMap<usize, LocalMesh>,
    animations: FileAnimations,
    pub asset: Asset,
}

fn rest_pose(node: &Node) -> NodePose {
    NodePose {
        translation: node.translation.into(),
        rotation: as_rotation(node.rotation.map_or(Vec4::W, Vec4::from)),
        scale: node.scale.map_or(Vec3::ONE, Vec3::from),
    }
}

fn is_sensible(position: Vec3) -> bool {
    position.abs().cmplt(Vec3::splat(MAX_COORDINATE)).all()
}

/// Whether each node has a mesh in or below it. The others, such as a skin's bones, need no part when they move.
fn carry_meshes(nodes: &[Node]) -> Vec<bool> {
    let mut parents = vec![None; nodes.len()];
    for (parent, node) in nodes.iter().enumerate() {
        node.children.iter().filter(|&&child| child < nodes.len()).for_each(|&child| parents[child] = Some(parent));
    }
    let mut carries = vec![false; nodes.len()];
    for start in (0..nodes.len()).filter(|&index| nodes[index].mesh.is_some()) {
        let mut next = Some(start);
        while let Some(index) = next.filter(|&index| !carries[index]) {
            carries[index] = true;
            next = parents[index];
        }
    }
    carries
}

impl<'a> SceneReader<'a> {
    pub fn new(file: &'a GltfFile, textures: Textures<'a>, materials: &'a mut Vec<MappedMaterial>) -> Self {
        let animations = FileAnimations::read(file);
        let mut asset = Asset { parts: vec![AssetPart::default()], ..Asset::default() };
        asset.animations.durations_s = animations.durations_s.clone();
        Self { file, textures, materials, finishes: BTreeMap::new(), meshes: BTreeMap::new(), animations, asset }
    }

    /// The nodes named in `joints` become parts of their own, and so do those that are animated.
    pub fn read(&mut self, joints: &[&str]) -> Result<(), String> {
        let root = &self.file.root;
        let scene = item(&root.scenes, root.scene, "scene")?;
        let carries_mesh = carry_meshes(&root.nodes);
        let mut seen = vec![false; root.nodes.len()];
        let mut pending = Vec::new();
        let mut enter = |pending: &mut Vec<_>, nodes: &[usize], to_scene: Affine3A, part: usize| {
            for &index in nodes.iter().rev() {
                item(&root.nodes, index, "node")?;
                if std::mem::replace(&mut seen[index], true) {
                    return Err(format!("has node {index} in its scene twice, or inside itself"));
                }
                pending.push((index, to_scene, part));
            }
            Ok(())
        };
        enter(&mut pending, &scene.nodes, Affine3A::IDENTITY, 0)?;
        while let Some((index, parent_to_scene, mut part)) = pending.pop() {
            let node = &root.nodes[index];
            let matrix = node.matrix.as_deref().map(|matrix| Affine3A::from_mat4(Mat4::from_cols_array(matrix)));
            let mut to_scene = parent_to_scene * matrix.unwrap_or_else(|| rest_pose(node).to_affine());
            self.asset.summary.named_nodes.extend(node.name.clone());
            if let Some(joint) = joints.iter().position(|&name| node.name.as_deref() == Some(name))
                && !self
                    .asset
                    .parts
                    .iter()
                    .any(|part| matches!(part.motion, PartMotion::Jointed { joint: known, .. } if known == joint))
            {
                part = self.add_part(PartMotion::Jointed { joint, pivot: to_scene.translation.into() }, part);
            }
            if carries_mesh[index]
                && let Some(animated) = self.animated_node(index, parent_to_scene, matrix)
            {
                to_scene = animated.model_to_node.inverse();
                part = self.add_part(PartMotion::Animated(self.asset.animations.nodes.len()), part);
                self.asset.animations.nodes.push(animated);
            }
            if let Some(mesh) = node.mesh {
                self.add_mesh(node, mesh, &to_scene, part)?;
            }
            if let Some(punctual) = &node.extensions.punctual {
                self.add_light(punctual.light, &to_scene, part != 0 || self.animations.channels.contains_key(&index))?;
            }
            enter(&mut pending, &node.children, to_scene, part)?;
        }
        if (0..root.nodes.len()).any(|index| !seen[index] && root.nodes[index].mesh.is_some()) {
            self.file.ignore("meshes outside the default scene");
        }
        Ok(())
    }

    fn add_part(&mut self, motion: PartMotion, parent: usize) -> usize {
        self.asset.parts.push(AssetPart { motion, parent, meshes: Meshes::new() });
        self.asset.parts.len() - 1
    }

    fn animated_node(
        &mut self,
        index: usize,
        parent_to_scene: Affine3A,
        matrix: Option<Affine3A>,
    ) -> Option<AnimatedNode> {
        let channels = self.animations.channels.remove(&index)?;
        if self.asset.animations.nodes.len() == MAX_ANIMATED_NODES {
            self.file.ignore(format!("the animation of nodes after the first {MAX_ANIMATED_NODES}"));
            return None;
        }
        let rest = matrix.map(|matrix| matrix.to_scale_rotation_translation()).map_or_else(
            || rest_pose(&self.file.root.nodes[index]),
            |(scale, rotation, translation)| NodePose { translation, rotation, scale },
        );
        // A node that is hidden at rest, by a scale of 0, is stored at its full size so that it can grow.
        let stored = NodePose { scale: Vec3::select(rest.scale.cmpeq(Vec3::ZERO), Vec3::ONE, rest.scale), ..rest };
        let model_to_node = (parent_to_scene * stored.to_affine()).inverse();
        model_to_node.is_finite().then_some(AnimatedNode {
            rest,
            parent_to_model: parent_to_scene,
            model_to_node,
            channels,
        })
    }

    fn add_light(&mut self, index: usize, to_scene: &Affine3A, moves: bool) -> Result<(), String> {
        let given = item(&self.file.root.extensions.punctual.lights, index, "light")?;
        if !is_sensible(to_scene.translation.into()) {
            return Err("has a light whose position is not a sensible number".into());
        }
        if moves {
            self.file.ignore("the movement of lights");
        }
        if self.asset.lights.len() < MAX_LIGHTS {
            self.asset.lights.extend(AssetLight::new(self.file, given, to_scene));
        } else {
            self.file.ignore(format!("lights after the first {MAX_LIGHTS}"));
        }
        Ok(())
    }

    fn finish(&mut self, index: Option<usize>) -> Result<Finish, String> {
        if !self.finishes.contains_key(&index) {
            let plain = Material::default();
            let material = index.map_or(Ok(&plain), |index| item(&self.file.root.materials, index, "material"))?;
            self.finishes.insert(index, Finish::new(self.file, material, &mut self.textures, self.materials)?);
        }
        Ok(self.finishes[&index].clone())
    }

    fn read_mesh(&mut self, index: usize) -> Result<LocalMesh, String> {
        let file = self.file;
        let mut local = LocalMesh::default();
        let primitives = &item(&file.root.meshes, index, "mesh")?.primitives;
        for primitive in primitives.iter().filter(|primitive| primitive::is_drawn(file, primitive)) {
            let finish = self.finish(primitive.material)?;
            let max_triangles = MAX_TRIANGLES - self.asset.summary.triangles - local.triangles;
            let mut mesh = primitive::read(file, primitive, &finish, max_triangles)?;
            local.triangles += mesh.indices.len() / 3;
            if finish.is_two_sided {
                mesh.make_two_sided();
            }
            let has_alpha = mesh.vertices.iter().any(|vertex| vertex.colour[3] < u8::MAX);
            if !mesh.indices.is_empty() {
                local.meshes.entry(finish.shadings[usize::from(has_alpha)]).or_default().append(&mesh);
            }
        }
        Ok(local)
    }

    /// The transforms at which a node shows its mesh, within its own axes. There may be `max_count` of them.
    fn instances(&self, node: &Node, max_count: usize) -> Result<Vec<Affine3A>, String> {
        let Some(instancing) = &node.extensions.instancing else { return Ok(vec![Affine3A::IDENTITY]) };
        let names = ["TRANSLATION", "ROTATION", "SCALE"];
        if instancing.attributes.keys().any(|name| !names.contains(&name.as_str())) {
            self.file.ignore("attributes of instances other than translation, rotation and scale");
        }
        let [translations, rotations, scales] =
            names.map(|name| Elements::read_optional(self.file, instancing.attributes.get(name)));
        let (translations, rotations, scales) = (translations?, rotations?, scales?);
        let count = translations.count().max(rotations.count()).max(scales.count());
        if count > max_count {
            return Err(primitive::too_many_triangles());
        }
        let pose = |index: usize| NodePose {
            translation: translations.get(index).unwrap_or_default().truncate(),
            rotation: as_rotation(rotations.get(index).unwrap_or(Vec4::W)),
            scale: scales.get(index).unwrap_or(Vec4::ONE).truncate(),
        };
        Ok((0..count.max(1)).map(|index| pose(index).to_affine()).collect())
    }

    fn add_mesh(&mut self, node: &Node, index: usize, to_scene: &Affine3A, part: usize) -> Result<(), String> {
        if node.skin.is_some() {
            self.file.ignore("skins, whose meshes stay as they were modelled");
        }
        self.asset.summary.mirrored_mesh_nodes += usize::from(to_scene.matrix3.determinant() < 0.0);
        if !self.meshes.contains_key(&index) {
            let local = self.read_mesh(index)?;
            self.meshes.insert(index, local);
        }
        let local = &self.meshes[&index];
        let Some(max_count) = (MAX_TRIANGLES - self.asset.summary.triangles).checked_div(local.triangles) else {
            return Ok(());
        };
        if max_count == 0 {
            return Err(primitive::too_many_triangles());
        }
        for instance in self.instances(node, max_count)? {
            self.asset.summary.triangles += local.triangles;
            for (&shading, mesh) in &local.meshes {
                add_transformed(&mut self.asset.parts[part].meshes, shading, mesh, &(*to_scene * instance))?;
            }
        }
        Ok(())
    }
}

fn add_transformed(meshes: &mut Meshes, shading: Shading, mesh: &Geometry, by: &Affine3A) -> Result<(), String> {
    let mut mesh = mesh.clone();
    mesh.transform(by);
    if !mesh.vertices.iter().all(|vertex| is_sensible(vertex.position_m)) {
        return Err("has a vertex or a node whose position is not a sensible number".into());
    }
    meshes.entry(shading).or_default().append(&mesh);
    Ok(())
}
