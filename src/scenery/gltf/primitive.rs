//! One primitive's triangles, from a list, a strip, a fan or Draco's data.

use super::{MAX_TRIANGLES, accessor::Elements, draco::DracoMesh, file::GltfFile, material::Finish, schema::Primitive};
use crate::scenery::{
    Geometry, Vertex,
    mesh::{encode_srgb, pack_normal, pack_second_uv, pack_unit},
};
use glam::{Vec4, Vec4Swizzles};
use std::collections::HashMap;

/// These are OpenGL's numbers.
const TRIANGLES: u32 = 4;
const TRIANGLE_STRIP: u32 = 5;
const TRIANGLE_FAN: u32 = 6;

pub fn too_many_triangles() -> String {
    format!("has more than the limit of {MAX_TRIANGLES} triangles")
}

/// Names what the primitive has that is not drawn, and returns whether anything is.
pub fn is_drawn(file: &GltfFile, primitive: &Primitive) -> bool {
    if !primitive.targets.is_empty() {
        file.ignore("morph targets");
    }
    if primitive.attributes.contains_key("COLOR_1") {
        file.ignore("vertex colours after the first set");
    }
    let has_triangles = (TRIANGLES..=TRIANGLE_FAN).contains(&primitive.mode.unwrap_or(TRIANGLES));
    if !has_triangles {
        file.ignore("points and lines");
    }
    has_triangles
}

fn triangles(file: &GltfFile, primitive: &Primitive, vertices: usize) -> Result<Vec<[u32; 3]>, String> {
    let order: Vec<u32> = match primitive.indices {
        Some(index) => Elements::read(file, index)?.iter().map(|value| value.x as u32).collect(),
        None => (0..vertices as u32).collect(),
    };
    Ok(match primitive.mode {
        Some(TRIANGLE_STRIP) => {
            order.windows(3).enumerate().map(|(n, three)| [three[0], three[1 + n % 2], three[2 - n % 2]]).collect()
        }
        Some(TRIANGLE_FAN) => order.windows(2).skip(1).map(|two| [two[0], two[1], order[0]]).collect(),
        _ => order.as_chunks().0.to_vec(),
    })
}

pub fn read(file: &GltfFile, primitive: &Primitive, finish: &Finish, max_triangles: usize) -> Result<Geometry, String> {
    let draco = primitive.extensions.draco.as_ref().map(|draco| DracoMesh::unpack(file, draco)).transpose()?;
    let attribute = |name: &str| {
        let accessor = primitive.attributes.get(name);
        let unpacked = draco.as_ref().zip(accessor).map(|(draco, &accessor)| draco.attribute(file, name, accessor));
        unpacked.transpose()?.flatten().map_or_else(|| Elements::read_optional(file, accessor), Ok)
    };
    let positions = attribute("POSITION")?;
    let triangles =
        draco.as_ref().map_or_else(|| triangles(file, primitive, positions.count()), |draco| Ok(draco.triangles()))?;
    if triangles.len() > max_triangles {
        return Err(too_many_triangles());
    }
    let normals = attribute("NORMAL")?;
    let colours = attribute("COLOR_0")?;
    let uvs =
        finish.uv_sources.iter().map(|source| Ok((source.transform, attribute(&format!("TEXCOORD_{}", source.set))?)));
    let uvs = uvs.collect::<Result<Vec<_>, String>>()?;
    let vertex = |index: usize| {
        let colour = finish.colour * colours.get(index).unwrap_or(Vec4::ONE);
        let mut uvs =
            uvs.iter().map(|(transform, uvs)| transform.transform_point2(uvs.get(index).unwrap_or_default().xy()));
        Some(Vertex {
            position_m: positions.get(index)?.xyz(),
            normal: pack_normal(normals.get(index).unwrap_or(Vec4::Y).xyz()),
            colour: colour.xyz().map(encode_srgb).extend(colour.w).to_array().map(pack_unit),
            uv: uvs.next().unwrap_or_default(),
            material: uvs.next().map_or(finish.vertex_material, pack_second_uv),
        })
    };
    // Only the vertices in use are copied. Without normals, faces are flat and share no vertices.
    let is_flat = normals.count() == 0;
    let mut mesh = Geometry::default();
    let mut renumbered = HashMap::new();
    for &index in triangles.as_flattened() {
        let next = mesh.vertices.len() as u32;
        let new_index = if is_flat { next } else { *renumbered.entry(index).or_insert(next) };
        if new_index == next {
            let missing = || format!("refers to vertex {index} of a mesh that has {}", positions.count());
            mesh.vertices.push(vertex(index as usize).ok_or_else(missing)?);
        }
        mesh.indices.push(new_index);
    }
    if is_flat {
        mesh.compute_normals();
    }
    Ok(mesh)
}
