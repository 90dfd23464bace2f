//! Chooses the cheapest shading that shows a glTF material.

use super::{
    file::GltfFile,
    schema::{Material, TextureUse},
    textures::Textures,
};
use crate::scenery::{
    Encoding, MappedMaterial, MaterialFeatures, Shading, material::MapUv, mesh::pack_unit, patterns::WHITE_BITMAP,
};
use glam::{Affine2, Vec2, Vec3, Vec4};

/// With their maps, so many still leave every bitmap an index of 16 bits.
const MAX_MAPPED_MATERIALS: usize = 4096;
/// Less metal than this, or metal that is rougher than this, cannot be told from paint.
const MIN_VISIBLE_METALNESS: f32 = 0.1;
const MAX_METAL_ROUGHNESS: f32 = 0.8;
/// Wholly transmissive glass hides this share of what is behind it.
const GLASS_OPACITY: f32 = 0.15;
const MAX_EMISSION: f32 = 64.0;

/// A set of uvs in the file, and the transform that is applied to it as it is read.
#[derive(Clone, Copy, PartialEq)]
pub struct UvSource {
    pub set: u32,
    pub transform: Affine2,
}

/// What a material gives to the triangles that have it.
#[derive(Clone)]
pub struct Finish {
    /// Linear RGB and alpha.
    pub colour: Vec4,
    pub vertex_material: [u8; 4],
    /// There are at most two.
    pub uv_sources: Vec<UvSource>,
    pub is_two_sided: bool,
    /// How triangles are drawn if all their vertices are opaque, and if not.
    pub shadings: [Shading; 2],
}

pub fn alpha_mode(material: &Material) -> &'static str {
    ["BLEND", "MASK"].into_iter().find(|&mode| material.alpha_mode.as_deref() == Some(mode)).unwrap_or("OPAQUE")
}

impl UvSource {
    fn of(texture: &TextureUse) -> Self {
        let Some(given) = &texture.extensions.transform else {
            return Self { set: texture.tex_coord, transform: Affine2::IDENTITY };
        };
        let scale = given.scale.map_or(Vec2::ONE, Vec2::from);
        Self {
            set: given.tex_coord.unwrap_or(texture.tex_coord),
            transform: Affine2::from_scale_angle_translation(scale, -given.rotation, given.offset.into()),
        }
    }

    /// Finds or adds a source that leads to this one's uvs, unless that would make three.
    fn share(self, sources: &mut Vec<Self>) -> Option<MapUv> {
        let through = |(index, source): (usize, &Self)| {
            let transform =
                if *source == self { Affine2::IDENTITY } else { self.transform * source.transform.inverse() };
            (source.set == self.set && transform.is_finite()).then_some(MapUv { is_from_second: index == 1, transform })
        };
        sources.iter().enumerate().find_map(through).or_else(|| {
            (sources.len() < 2).then(|| sources.push(self))?;
            Some(MapUv { is_from_second: sources.len() == 2, transform: Affine2::IDENTITY })
        })
    }
}

/// The material's base colour, its numbers, and its textures in the order of `MappedMaterial::bitmaps`.
fn read_values(material: &Material) -> (Vec4, MappedMaterial, [Option<&TextureUse>; 5]) {
    let metal = &material.pbr_metallic_roughness;
    let extensions = &material.extensions;
    let strength = extensions.emissive_strength.as_ref().map_or(1.0, |given| given.emissive_strength);
    let is_cutout = alpha_mode(material) == "MASK";
    let mut colour = metal.base_color_factor;
    let mut values = MappedMaterial {
        features: MaterialFeatures::CUTOUT.only_if(is_cutout),
        bitmaps: [WHITE_BITMAP; 5],
        uvs: [MapUv::default(); 4],
        metalness: metal.metallic_factor.unwrap_or(1.0).clamp(0.0, 1.0),
        roughness: metal.roughness_factor.unwrap_or(1.0).clamp(0.0, 1.0),
        specular: Vec3::ZERO,
        normal_scale: material.normal_texture.as_ref().map_or(0.0, |texture| texture.scale.clamp(-100.0, 100.0)),
        occlusion_strength: material.occlusion_texture.as_ref().map_or(0.0, |texture| texture.strength.clamp(0.0, 1.0)),
        emission: (Vec3::from(material.emissive_factor) * strength).max(Vec3::ZERO).min(Vec3::splat(MAX_EMISSION)),
        cutoff: if is_cutout { material.alpha_cutoff.unwrap_or(0.5) } else { 0.0 },
    };
    let mut textures = [
        metal.base_color_texture.as_deref(),
        metal.metallic_roughness_texture.as_deref(),
        material.normal_texture.as_deref().filter(|_| values.normal_scale != 0.0),
        material.occlusion_texture.as_deref().filter(|_| values.occlusion_strength > 0.0),
        material.emissive_texture.as_deref().filter(|_| values.emission != Vec3::ZERO),
    ];
    if let Some(glossy) = &extensions.glossiness {
        colour = glossy.diffuse_factor;
        values.features = values.features | MaterialFeatures::GLOSSINESS;
        values.metalness = 0.0;
        values.roughness = 1.0 - glossy.glossiness_factor.clamp(0.0, 1.0);
        values.specular = glossy.specular_factor.map_or(Vec3::ONE, Vec3::from).clamp(Vec3::ZERO, Vec3::ONE);
        textures[0] = glossy.diffuse_texture.as_deref();
        textures[1] = glossy.specular_glossiness_texture.as_deref();
    }
    if extensions.unlit.is_some() {
        let features = MaterialFeatures::UNLIT | MaterialFeatures::CUTOUT.only_if(is_cutout);
        values = MappedMaterial {
            features,
            metalness: 0.0,
            roughness: 1.0,
            normal_scale: 0.0,
            emission: Vec3::ZERO,
            ..values
        };
        textures[1..].fill(None);
    }
    (colour.map_or(Vec4::ONE, Vec4::from), values, textures)
}

impl Finish {
    /// A material that needs it is added to `materials`.
    pub fn new(
        file: &GltfFile,
        material: &Material,
        textures: &mut Textures,
        materials: &mut Vec<MappedMaterial>,
    ) -> Result<Self, String> {
        let (mut colour, mut values, [colour_texture, maps @ ..]) = read_values(material);
        let mut is_blended = alpha_mode(material) == "BLEND";
        if let Some(glass) = material.extensions.transmission.as_ref().filter(|glass| glass.transmission_factor > 0.0) {
            is_blended = true;
            colour.w *= 1.0 - (1.0 - GLASS_OPACITY) * glass.transmission_factor;
            if glass.transmission_texture.is_some() {
                file.ignore("transmission maps");
            }
        }
        let (bitmap, is_bitmap_opaque) =
            colour_texture.map_or(Ok((WHITE_BITMAP, true)), |texture| textures.colour(texture.index))?;
        let mut uv_sources: Vec<UvSource> = colour_texture.map(UvSource::of).into_iter().collect();

        let is_metal = values.metalness >= MIN_VISIBLE_METALNESS && values.roughness <= MAX_METAL_ROUGHNESS;
        let needs_mapping = is_metal
            || values.specular.max_element() >= MIN_VISIBLE_METALNESS
            || values.emission != Vec3::ZERO
            || values.features.has(MaterialFeatures::UNLIT)
            || maps.iter().any(Option::is_some);
        let has_room = materials.len() < MAX_MAPPED_MATERIALS;
        if needs_mapping && !has_room {
            file.ignore(format!("all but the colour of materials past the scenery's limit of {MAX_MAPPED_MATERIALS}"));
        }
        let [opaque, translucent] = if needs_mapping && has_room {
            values.bitmaps[0] = bitmap;
            values.features = values.features | MaterialFeatures::MAPS[0].only_if(colour_texture.is_some());
            add_maps(file, maps, textures, &mut values, &mut uv_sources)?;
            materials.push(values);
            [Shading::Mapped, Shading::MappedTranslucent].map(|shading| shading(materials.len() as u16 - 1))
        } else if values.features.has(MaterialFeatures::CUTOUT) {
            [Shading::Cutout(bitmap), Shading::Translucent(bitmap)]
        } else if bitmap == WHITE_BITMAP {
            [Shading::Plain, Shading::Translucent(bitmap)]
        } else {
            [Shading::Textured(bitmap), Shading::Translucent(bitmap)]
        };
        let shading = |may_be_clear: bool| if is_blended && may_be_clear { translucent } else { opaque };
        Ok(Self {
            colour,
            vertex_material: [values.roughness, 0.0, 0.0, values.cutoff].map(pack_unit),
            uv_sources,
            is_two_sided: material.double_sided,
            shadings: [shading(!is_bitmap_opaque), shading(true)],
        })
    }
}

fn add_maps(
    file: &GltfFile,
    maps: [Option<&TextureUse>; 4],
    textures: &mut Textures,
    material: &mut MappedMaterial,
    uv_sources: &mut Vec<UvSource>,
) -> Result<(), String> {
    let is_glossy = material.features.has(MaterialFeatures::GLOSSINESS);
    let kinds = [
        if is_glossy { (Encoding::Srgb, [56, 56, 56, 128]) } else { (Encoding::Linear, [255, 166, 0, 255]) },
        (Encoding::Linear, [128, 128, 255, 255]),
        (Encoding::Linear, [255; 4]),
        (Encoding::Srgb, [0, 0, 0, 255]),
    ];
    for (slot, (texture, (encoding, neutral))) in maps.into_iter().zip(kinds).enumerate() {
        let Some(texture) = texture else { continue };
        let uv = UvSource::of(texture).share(uv_sources).unwrap_or_else(|| {
            file.ignore("a material's third set of texture coordinates, for which its first stands in");
            MapUv::default()
        });
        material.uvs[slot] = uv;
        material.bitmaps[slot + 1] = textures.map(texture.index, encoding, neutral)?;
        let own_uvs = MaterialFeatures::OWN_UVS.only_if(uv != MapUv::default());
        material.features = material.features | MaterialFeatures::MAPS[slot + 1] | own_uvs;
    }
    Ok(())
}
