//! Unpacks a primitive that Draco has compressed.

use super::{
    MAX_TRIANGLES,
    accessor::{ElementLayout, Elements, MAX_ELEMENTS},
    file::{GltfFile, MAX_GLTF_BYTES, item},
    schema::Draco,
};
use draco_core::{DecodeLimits, DecoderBuffer, Mesh, MeshDecoder};

pub struct DracoMesh<'a> {
    mesh: Mesh,
    extension: &'a Draco,
}

impl<'a> DracoMesh<'a> {
    pub fn unpack(file: &GltfFile, extension: &'a Draco) -> Result<Self, String> {
        let view = extension.buffer_view;
        let limits = DecodeLimits::default()
            .with_max_faces(MAX_TRIANGLES as u64)
            .with_max_points(MAX_ELEMENTS as u64)
            .with_max_decoded_bytes(2 * MAX_GLTF_BYTES);
        let mut mesh = Mesh::new();
        MeshDecoder::new().decode(&mut DecoderBuffer::new(file.view(view)?.0).with_limits(limits), &mut mesh).map_err(
            |error| {
                format!(
                    "has Draco data in buffer view {view} that is damaged, or past {MAX_TRIANGLES} triangles: {error}"
                )
            },
        )?;
        file.count_unpacked(mesh.num_points() * mesh.num_attributes().max(1) as usize)?;
        Ok(Self { mesh, extension })
    }

    pub fn triangles(&self) -> Vec<[u32; 3]> {
        self.mesh.faces().iter().map(|face| face.map(|point| point.0)).collect()
    }

    /// Is `None` for an attribute that is not compressed. `accessor` says how it is quantised.
    pub fn attribute(&self, file: &GltfFile, name: &str, accessor: usize) -> Result<Option<Elements<'static>>, String> {
        let Some(&id) = self.extension.attributes.get(name) else { return Ok(None) };
        let attribute =
            self.mesh.attribute_by_unique_id(id).ok_or_else(|| format!("has no {name} in its Draco data"))?;
        let layout = ElementLayout::of(item(&file.root.accessors, accessor, "accessor")?, accessor)?;
        let components = layout.components.min(attribute.num_components().into()).max(1);
        let values = attribute.read_f32s(self.mesh.num_points(), components);
        let elements = values.chunks_exact(components).map(|element| layout.element(element.iter().copied()));
        Ok(Some(Elements::Unpacked(elements.collect())))
    }
}
