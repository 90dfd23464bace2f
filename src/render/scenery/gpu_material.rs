//! A mapped material on the GPU: its numbers and its five bitmaps, in one set.

use crate::{
    gpu::{Binding, Bindings, Buffer, Gpu, Result, shader_block, vk},
    scenery::MappedMaterial,
};
use glam::{Mat4, Vec2, Vec3, Vec4};
use std::rc::Rc;

shader_block! {
    /// Mirrors the block in `material.glsl`, which describes the fields.
    struct MaterialUniforms {
        to_us: Mat4,
        to_vs: Mat4,
        u_offsets: Vec4,
        v_offsets: Vec4,
        specular: Vec3,
        roughness: f32,
        emission: Vec3,
        cutoff: f32,
        metalness: f32,
        normal_scale: f32,
        occlusion_strength: f32,
        features: u32,
    }
}

/// Returns the set, and the buffer that it needs. `bitmap` gives the binding of one of the scenery's bitmaps.
pub fn material_set<'a>(
    gpu: &Rc<Gpu>,
    material: &MappedMaterial,
    bitmap: impl Fn(u16) -> Binding<'a>,
) -> Result<(Bindings, Buffer)> {
    let [to_us, to_vs] = [0, 1].map(|axis| {
        let rows = material.uvs.map(|uv| {
            let row = uv.transform.matrix2.row(axis);
            Vec4::from(if uv.is_from_second { (Vec2::ZERO, row) } else { (row, Vec2::ZERO) }).to_array()
        });
        Mat4::from_cols_array_2d(&rows).transpose()
    });
    let [u_offsets, v_offsets] = [0, 1].map(|axis| material.uvs.map(|uv| uv.transform.translation[axis]).into());
    let MappedMaterial { specular, roughness, emission, cutoff, metalness, normal_scale, occlusion_strength, .. } =
        *material;
    let uniforms = MaterialUniforms {
        to_us,
        to_vs,
        u_offsets,
        v_offsets,
        specular,
        roughness,
        emission,
        cutoff,
        metalness,
        normal_scale,
        occlusion_strength,
        features: material.features.0,
    };
    let buffer = Buffer::with_contents(gpu, &[uniforms], vk::BufferUsageFlags::UNIFORM_BUFFER)?;
    let bindings = Bindings::new(gpu, &[&[Binding::Uniform(&buffer)][..], &material.bitmaps.map(bitmap)].concat())?;
    Ok((bindings, buffer))
}
