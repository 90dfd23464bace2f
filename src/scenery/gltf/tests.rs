use super::*;
use crate::scenery::{MaterialFeatures, Shading, Wrap, lights::Circuit};
use base64::{Engine, engine::general_purpose::STANDARD};
use glam::{Affine3A, Vec2};
use proptest::prelude::*;
use serde_json::{Value, json};

/// A unit square facing +z, as four vertices in the given order and mode.
fn square(mode: u32, corners: [[f32; 2]; 4]) -> Value {
    let data = STANDARD.encode(bytemuck::bytes_of(&corners.map(|[x, y]| [x, y, 0.0])));
    json!({
        "asset": {"version": "2.0"},
        "buffers": [{"byteLength": 48, "uri": format!("data:application/octet-stream;base64,{data}")}],
        "bufferViews": [{"buffer": 0, "byteLength": 48}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3"}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "mode": mode}]}],
        "nodes": [{"children": [1], "translation": [0, 5, 0]}, {"name": "flap", "mesh": 0, "translation": [2, 0, 0]}],
        "scenes": [{"nodes": [0]}],
    })
}

fn fan() -> Value {
    square(6, [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])
}

fn read(text: &[u8], joints: &[&str]) -> Result<Asset, String> {
    let options = AssetOptions { joints, ..AssetOptions::default() };
    Asset::read(&GltfFile::parse(text, Path::new("/nowhere"))?, options, &mut Scenery::for_one_model())
}

fn read_into_scenery(file: &Value, options: AssetOptions) -> (Asset, Scenery) {
    let mut scenery = Scenery::for_one_model();
    let text = file.to_string();
    let asset = Asset::read(&GltfFile::parse(text.as_bytes(), Path::new("")).unwrap(), options, &mut scenery);
    (asset.unwrap(), scenery)
}

fn push(list: &mut Value, item: Value) -> usize {
    let list = list.as_array_mut().unwrap();
    list.push(item);
    list.len() - 1
}

fn add_view(file: &mut Value, bytes: &[u8]) -> usize {
    let uri = format!("data:;base64,{}", STANDARD.encode(bytes));
    let buffer = push(&mut file["buffers"], json!({"byteLength": bytes.len(), "uri": uri}));
    push(&mut file["bufferViews"], json!({"buffer": buffer, "byteLength": bytes.len()}))
}

fn add_accessor<const N: usize>(file: &mut Value, values: &[[f32; N]]) -> usize {
    let view = add_view(file, bytemuck::cast_slice(values.as_flattened()));
    let shape = ["SCALAR", "VEC2", "VEC3", "VEC4"][N - 1];
    push(
        &mut file["accessors"],
        json!({"bufferView": view, "componentType": 5126, "count": values.len(), "type": shape}),
    )
}

/// The fan with a material. Texture 0 is opaque, and texture 1 is the same image, clamped across.
fn with_material(material: Value) -> Value {
    let mut png = std::io::Cursor::new(Vec::new());
    image::RgbImage::new(64, 64).write_to(&mut png, image::ImageFormat::Png).unwrap();
    let mut file = fan();
    file["images"] = json!([{"bufferView": add_view(&mut file, png.get_ref())}]);
    file["samplers"] = json!([{"wrapS": 33071}]);
    file["textures"] = json!([{"source": 0}, {"source": 0, "sampler": 0}]);
    file["materials"] = json!([material]);
    file["meshes"][0]["primitives"][0]["material"] = json!(0);
    file
}

#[test]
fn a_material_pays_only_for_what_it_uses() {
    let textured = |index: usize| json!({"baseColorTexture": {"index": index}, "metallicFactor": 0});
    let [colour, roughness, normal, occlusion, emission] = MaterialFeatures::MAPS;
    for (material, shading, features) in [
        (json!({}), Shading::Plain, None),
        (json!({"alphaMode": "BLEND", "pbrMetallicRoughness": textured(0)}), Shading::Textured(1), None),
        (json!({"alphaMode": "MASK", "pbrMetallicRoughness": textured(1)}), Shading::Cutout(1), None),
        (json!({"emissiveTexture": {"index": 0}}), Shading::Plain, None),
        (json!({"pbrMetallicRoughness": {"roughnessFactor": 0.2}}), Shading::Mapped(0), Some(MaterialFeatures(0))),
        (
            json!({"normalTexture": {"index": 0}, "pbrMetallicRoughness": textured(0)}),
            Shading::Mapped(0),
            Some(colour | normal),
        ),
        (
            json!({"emissiveTexture": {"index": 0}, "emissiveFactor": [1, 0, 0], "occlusionTexture": {"index": 0, "texCoord": 1}}),
            Shading::Mapped(0),
            Some(occlusion | emission | MaterialFeatures::OWN_UVS),
        ),
        (
            json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": {"specularGlossinessTexture": {"index": 0}}}}),
            Shading::Mapped(0),
            Some(roughness | MaterialFeatures::GLOSSINESS),
        ),
        (
            json!({"extensions": {"KHR_materials_unlit": {}}, "normalTexture": {"index": 0}}),
            Shading::Mapped(0),
            Some(MaterialFeatures::UNLIT),
        ),
    ] {
        let (asset, scenery) = read_into_scenery(&with_material(material.clone()), AssetOptions::default());
        assert_eq!(asset.parts[0].meshes.keys().collect::<Vec<_>>(), [&shading], "{material}");
        assert_eq!(scenery.materials.first().map(|found| found.features), features, "{material}");
    }
    let (_, scenery) =
        read_into_scenery(&with_material(json!({"pbrMetallicRoughness": textured(1)})), AssetOptions::default());
    assert_eq!(scenery.bitmaps[1].sampler.wrap, [Wrap::Clamp, Wrap::Repeat]);
}

#[test]
fn a_map_with_a_transform_of_its_own_finds_its_texels() {
    let scaled = |scale: f32| json!({"index": 0, "extensions": {"KHR_texture_transform": {"scale": [scale, scale], "offset": [1, 0]}}});
    let mut file =
        with_material(json!({"pbrMetallicRoughness": {"baseColorTexture": scaled(2.0)}, "normalTexture": scaled(8.0)}));
    file["meshes"][0]["primitives"][0]["attributes"]["TEXCOORD_0"] = json!(add_accessor(&mut file, &[[0.5, 0.25]; 4]));
    let (asset, scenery) = read_into_scenery(&file, AssetOptions::default());
    let uv = asset.parts[0].meshes[&Shading::Mapped(0)].vertices[0].uv;
    assert_eq!(
        [uv, scenery.materials[0].uvs[1].transform.transform_point2(uv)],
        [Vec2::new(2.0, 0.5), Vec2::new(5.0, 2.0)]
    );
}

#[test]
fn maps_shrink_to_their_budget_and_colour_does_not() {
    let file = with_material(
        json!({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}, "normalTexture": {"index": 0}}),
    );
    let (asset, scenery) = read_into_scenery(&file, AssetOptions { max_map_texels: 400, ..AssetOptions::default() });
    assert_eq!([scenery.bitmaps[1].size, scenery.bitmaps[2].size], [[64; 2], [16; 2]]);
    assert!(asset.summary.ignored[0].contains("past 16 pixels"));
}

#[test]
fn instances_are_placed_within_their_node_and_count_towards_the_limit() {
    let mut file = fan();
    let translations = add_accessor(&mut file, &[[0.0; 3], [10.0, 0.0, 0.0], [0.0, 0.0, -4.0]]);
    file["nodes"][1]["extensions"] = json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": translations}}});
    let summary = read(file.to_string().as_bytes(), &[]).unwrap().summary;
    assert_eq!((summary.triangles, summary.bounds_min, summary.bounds_max), (6, [2.0, 5.0, -4.0], [13.0, 6.0, 0.0]));
    file["accessors"][translations] = json!({"componentType": 5126, "count": 600_000, "type": "VEC3"});
    assert!(read(file.to_string().as_bytes(), &[]).err().unwrap().contains("limit of 1000000 triangles"));
}

#[test]
fn an_animated_node_moves_within_its_parent_even_if_it_is_hidden_at_rest() {
    let mut file = fan();
    file["nodes"][1]["scale"] = json!([0, 0, 0]);
    let sampler = json!({
        "input": add_accessor(&mut file, &[[0.0], [2.0]]),
        "output": add_accessor(&mut file, &[[0.0; 3], [4.0; 3]]),
    });
    let channel = |path: &str| json!({"sampler": 0, "target": {"node": 1, "path": path}});
    file["animations"] =
        json!([{"name": "grow", "samplers": [sampler], "channels": [channel("scale"), channel("weights")]}]);
    let asset = read(file.to_string().as_bytes(), &[]).unwrap();
    assert_eq!(asset.summary.animations, [(0, "grow".into(), 2.0)]);
    assert!(asset.summary.ignored[0].contains("animations of anything but"));
    let far_corner = asset.parts[1].meshes[&Shading::Plain].bounds().max;
    let moved = |time_s: Option<f32>| asset.animations.nodes[0].movement(|_| time_s).transform_point3(far_corner);
    assert_eq!([moved(None), moved(Some(1.5))], [Vec3::new(2.0, 5.0, 0.0), Vec3::new(5.0, 8.0, 0.0)]);
}

#[test]
fn a_spot_light_becomes_a_lamp_and_the_rest_is_named() {
    let mut file = fan();
    let spot =
        json!({"type": "spot", "color": [1, 0, 0], "intensity": 900, "range": 10, "spot": {"outerConeAngle": 0.5}});
    file["extensions"] = json!({"KHR_lights_punctual": {"lights": [spot, {"type": "directional"}]}});
    file["extensionsUsed"] = json!(["KHR_lights_punctual", "KHR_materials_sheen"]);
    file["cameras"] = json!([{}]);
    file["nodes"][1]["skin"] = json!(0);
    for node in 0..2 {
        file["nodes"][node]["extensions"] = json!({"KHR_lights_punctual": {"light": node}});
    }
    let mut asset = read(file.to_string().as_bytes(), &[]).unwrap();
    let ignored = asset.summary.ignored.join("\n");
    assert!(["cameras", "directional", "skins", "KHR_materials_sheen"].iter().all(|word| ignored.contains(word)));
    assert_eq!(asset.summary.ignored.len(), 4);
    let light = asset.lights.remove(0).in_model(&Affine3A::from_scale(Vec3::splat(2.0)), Circuit::Deck);
    let lamp = light.lamp.unwrap();
    assert_eq!((light.position_m, light.intensity_cd), (Vec3::Y * 10.0, Vec3::X * 900.0));
    assert!(lamp.axis == Vec3::NEG_Z && lamp.reach_m == 20.0 && (lamp.cone_cosine - 0.5f32.cos()).abs() < 1e-6);
}

#[test]
fn meshopt_is_unpacked_and_one_that_claims_too_much_is_refused() {
    let corners: [[f32; 3]; 4] = [[0.0; 3], [3.0, 0.0, 0.0], [3.0, 7.0, 0.0], [0.0, 7.0, 0.0]];
    let mut packed = vec![0; optimesh::vertexcodec::encode_vertex_buffer_bound(4, 12)];
    let length = optimesh::vertexcodec::encode_vertex_buffer(&mut packed, bytemuck::bytes_of(&corners), 4, 12);
    let mut file = fan();
    add_view(&mut file, &packed[..length]);
    let mut with_count = |count: usize| {
        let view = json!({"buffer": 1, "byteLength": length, "byteStride": 12, "count": count, "mode": "ATTRIBUTES"});
        file["bufferViews"][0]["extensions"] = json!({"EXT_meshopt_compression": view});
        read(file.to_string().as_bytes(), &[])
    };
    assert_eq!(with_count(4).unwrap().summary.bounds_max, [5.0, 12.0, 0.0]);
    assert!(with_count(4000).err().unwrap().contains("damaged"));
    assert!(with_count(1 << 40).err().unwrap().contains("limit of 128 MiB"));
}

#[test]
fn strips_fans_and_mirrored_nodes_keep_their_fronts() {
    let mut mirrored = fan();
    mirrored["nodes"][0]["scale"] = json!([-1, 1, 1]);
    for file in [square(5, [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]]), fan(), mirrored] {
        let mesh = &read(file.to_string().as_bytes(), &[]).unwrap().parts[0].meshes[&Shading::Plain];
        let doubled_area = |triangle: &[u32]| {
            let [a, b, c] = [0, 1, 2].map(|corner| mesh.vertices[triangle[corner] as usize].position_m);
            (b - a).cross(c - a)
        };
        assert_eq!(mesh.indices.chunks(3).map(doubled_area).collect::<Vec<_>>(), [Vec3::Z; 2]);
        assert!(mesh.vertices.iter().all(|vertex| vertex.normal == [0, 0, 127, 0]));
    }
}

#[test]
fn a_named_node_becomes_a_part_with_its_pivot() {
    let asset = read(fan().to_string().as_bytes(), &["flap"]).unwrap();
    assert!(
        asset.parts[0].meshes.is_empty()
            && asset.parts[1].motion == PartMotion::Jointed { joint: 0, pivot: Vec3::new(2.0, 5.0, 0.0) }
    );
    assert!(read(fan().to_string().as_bytes(), &["wing"]).err().unwrap().contains("no node named \"wing\""));
}

#[test]
fn faults_are_named() {
    for (pointer, value, cause) in [
        ("/nodes/0/children/0", json!(0), "inside itself"),
        ("/nodes/1/mesh", json!(3), "mesh 3"),
        ("/accessors/0/count", json!(5), "past the end"),
        ("/accessors/0/count", json!(4e9 as u64), "limit"),
        ("/buffers/0/uri", json!("my%20data.bin"), "my data.bin: cannot be read"),
        ("/buffers/0/uri", json!("https://example.org/a.bin"), "only files beside it"),
        ("/meshes/0/primitives/0/mode", json!(1), "no triangles"),
    ] {
        let mut file = fan();
        *file.pointer_mut(pointer).unwrap() = value;
        let message = read(file.to_string().as_bytes(), &[]).err().unwrap();
        assert!(message.contains(cause), "{message}");
    }
}

proptest! {
    #[test]
    fn damaged_files_never_panic(changes in prop::collection::vec((any::<usize>(), b'0'..=b'9'), 1..5), cut in 0usize..600) {
        let mut text = fan().to_string().into_bytes();
        let digits: Vec<usize> = (0..text.len()).filter(|&at| text[at].is_ascii_digit()).collect();
        changes.iter().for_each(|&(at, digit)| text[digits[at % digits.len()]] = digit);
        let binary = [b"glTF\x02\0\0\0\0\0\0\0", &(text.len() as u32).to_le_bytes()[..], b"JSON", &text].concat();
        prop_assert_eq!(read(&text, &[]).is_ok(), read(&binary, &[]).is_ok());
        prop_assert!(read(&binary[..cut.min(text.len())], &[]).is_err());
    }
}
