//! glTF's materials, lights and animations in the picture, and `inspect --picture`.

use crate::{
    reference_data,
    support::{scenery::*, *},
};
use base64::{Engine, engine::general_purpose::STANDARD};
use glam::DVec3;
use serde_json::{Value, json};

/// A glTF file of squares 4 m across that face forward, with their texture upright.
struct Panes(Value);

impl Panes {
    /// There is one for each material, 5 m apart, from the viewer's left.
    fn new(materials: &[Value]) -> Self {
        let place = |index: usize| json!({"mesh": index, "translation": [5.0 * (index as f32 - 0.5 * (materials.len() - 1) as f32), 0, 0]});
        let mesh = |index: usize| json!({"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1, "TEXCOORD_1": 2}, "mode": 6, "material": index}]});
        let mut panes = Self(json!({
            "asset": {"version": "2.0"},
            "buffers": [], "bufferViews": [], "accessors": [], "images": [], "textures": [],
            "materials": materials,
            "meshes": (0..materials.len()).map(mesh).collect::<Vec<_>>(),
            "nodes": (0..materials.len()).map(place).collect::<Vec<_>>(),
            "scenes": [{"nodes": (0..materials.len()).collect::<Vec<_>>()}],
        }));
        panes.accessor(&[[-2.0, -2.0, 0.0], [2.0, -2.0, 0.0], [2.0, 2.0, 0.0], [-2.0, 2.0, 0.0]]);
        panes.accessor(&[[0.0, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 0.0]]);
        // The second set is upside down.
        panes.accessor(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]);
        panes
    }

    fn push(&mut self, list: &str, item: Value) -> usize {
        let list = self.0[list].as_array_mut().unwrap();
        list.push(item);
        list.len() - 1
    }

    fn accessor<const N: usize>(&mut self, values: &[[f32; N]]) -> usize {
        let bytes: &[u8] = bytemuck::cast_slice(values.as_flattened());
        let buffer = self.push(
            "buffers",
            json!({"byteLength": bytes.len(), "uri": format!("data:;base64,{}", STANDARD.encode(bytes))}),
        );
        let view = self.push("bufferViews", json!({"buffer": buffer, "byteLength": bytes.len()}));
        let shape = ["SCALAR", "VEC2", "VEC3"][N - 1];
        self.push("accessors", json!({"bufferView": view, "componentType": 5126, "count": values.len(), "type": shape}))
    }

    /// Adds a texture whose upper and lower halves each have one colour.
    fn with_texture(mut self, halves: [[u8; 4]; 2]) -> Self {
        let mut png = std::io::Cursor::new(Vec::new());
        image::RgbaImage::from_fn(32, 32, |_, y| halves[y as usize / 16].into())
            .write_to(&mut png, image::ImageFormat::Png)
            .unwrap();
        let image = self.push("images", json!({"uri": format!("data:;base64,{}", STANDARD.encode(png.get_ref()))}));
        self.push("textures", json!({"source": image}));
        self
    }

    fn scenery(&self, keys: &str) -> SceneryFolder {
        let scenery = SceneryFolder::new(&(model("panes", 10) + keys));
        scenery.write("panes.gltf", self.0.to_string());
        scenery
    }
}

/// The panes face the eye, at its height and so far off that a metre is 16 pixels.
fn facing() -> Vec<u8> {
    entity(1, 10, [0.0, 554.26 / 16.0, 20.0], 180.0)
}

/// The colours of the upper and the lower half of each pane.
fn halves<const N: usize>(picture: &Picture) -> [[DVec3; 2]; N] {
    std::array::from_fn(|index| {
        let x = 320 + 80 * index - 40 * (N - 1);
        [164, 196].map(|y| picture.mean(x - 6..x + 6, y - 6..y + 6))
    })
}

fn render<const N: usize>(scenery: &SceneryFolder, packets: &[Vec<u8>], time: &str) -> [[DVec3; 2]; N] {
    halves(&scenery.render(&[&[facing()], packets].concat(), &format!("{time} start.alt_m=20 render.bloom=false")))
}

fn grey_paint(more: Value) -> Value {
    let mut material = json!({"pbrMetallicRoughness": {"baseColorFactor": [0.3, 0.3, 0.3, 1], "metallicFactor": 0}});
    material.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    material
}

#[test]
fn maps_of_normals_occlusion_and_metal_change_the_light_as_gltf_has_it() {
    let panes = Panes::new(&[
        grey_paint(json!({})),
        grey_paint(json!({"normalTexture": {"index": 0}})),
        grey_paint(json!({"occlusionTexture": {"index": 1}})),
        grey_paint(json!({"occlusionTexture": {"index": 1, "texCoord": 1}, "normalTexture": {"index": 3}})),
        json!({"pbrMetallicRoughness": {"baseColorFactor": [0.3, 0.3, 0.3, 1], "metallicRoughnessTexture": {"index": 2}}}),
        json!({"pbrMetallicRoughness": {"roughnessFactor": 0}, "normalTexture": {"index": 0, "scale": 0.4}}),
    ]);
    let panes = panes
        .with_texture([[128, 218, 218, 255], [128, 38, 218, 255]])
        .with_texture([[255; 4], [0, 0, 0, 255]])
        .with_texture([[0, 255, 0, 255], [0, 0, 255, 255]])
        .with_texture([[128, 128, 255, 255]; 2]);
    let [[plain, _], bumped, occluded, flipped, metal, mirror] = render(&panes.scenery(""), &[], DAY);
    assert!(
        bumped[0].y > 1.3 * plain.y && bumped[1].y < 0.6 * plain.y,
        "the upper half leans back to the sun: {bumped:?}"
    );
    assert!(
        occluded[1].y < 0.85 * occluded[0].y && (occluded[0].y / plain.y - 1.0).abs() < 0.2,
        "{occluded:?} {plain}"
    );
    assert!(flipped[0].abs_diff_eq(occluded[1], 0.01) && flipped[1].abs_diff_eq(occluded[0], 0.01), "{flipped:?}");
    assert!(metal[0].abs_diff_eq(occluded[0], 0.01) && !metal[1].abs_diff_eq(metal[0], 0.03), "{metal:?}");
    assert!(
        mirror[0].z > 1.5 * mirror[0].x && mirror[1].z < 1.3 * mirror[1].x,
        "sky above and ground below: {mirror:?}"
    );
}

#[test]
fn unlit_and_emissive_materials_keep_their_colour_by_night_until_the_deck_lights_go_out() {
    let glowing = |alpha: f32| {
        json!({
            "pbrMetallicRoughness": {"baseColorFactor": [0, 0, 0, alpha], "metallicFactor": 0},
            "emissiveFactor": [1, 1, 1],
            "emissiveTexture": {"index": 0},
            "alphaMode": "BLEND",
        })
    };
    let unlit =
        json!({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}, "extensions": {"KHR_materials_unlit": {}}});
    let scenery = Panes::new(&[unlit, glowing(1.0), glowing(0.98)])
        .with_texture([[188, 0, 0, 255], [0, 0, 188, 255]])
        .scenery("");
    for [red, blue] in render::<3>(&scenery, &[], DAY) {
        assert!(red.abs_diff_eq(0.5 * DVec3::X, 0.1) && blue.abs_diff_eq(0.5 * DVec3::Z, 0.1), "{red} {blue}");
    }
    // Night vision turns up to two fifths of such a colour into grey.
    for [red, blue] in render::<3>(&scenery, &[], NIGHT) {
        assert!(red.abs_diff_eq(0.4 * DVec3::X, 0.05) && blue.abs_diff_eq(0.33 * DVec3::Z, 0.05), "{red} {blue}");
    }
    let darkened = render::<3>(&scenery, &[cigi::component(0, 1, 9, 0)], NIGHT);
    assert!(darkened.as_flattened().iter().all(|colour| colour.max_element() < 0.02), "{darkened:?}");
}

#[test]
fn a_cut_out_casts_the_shadow_of_what_is_left_of_it() {
    let cutout = |more: Value| {
        let mut material = grey_paint(more);
        material["pbrMetallicRoughness"]["baseColorTexture"] = json!({"index": 0});
        material["alphaMode"] = json!("MASK");
        material
    };
    let occluded = cutout(json!({"occlusionTexture": {"index": 0, "texCoord": 1}}));
    let mut panes = Panes::new(&[cutout(json!({})), occluded, grey_paint(json!({})), grey_paint(json!({}))]);
    // The sun stands 66.6 degrees high behind the eye, so that each of these shades the pane two places to its right.
    for index in 0..2 {
        panes.0["nodes"][index]["translation"] = json!([2.5 + 5.0 * index as f32, 9.24, 4]);
    }
    let scenery = panes.with_texture([[255; 4], [255, 255, 255, 0]]).scenery("scale = 4");
    let far_off = entity(1, 10, [0.0, 554.26 / 4.0, 20.0], 180.0);
    let [_, _, first, second] = halves(&scenery.render(&[far_off], &format!("{DAY} start.alt_m=20")));
    for [shaded, lit] in [first, second] {
        assert!(shaded.y < 0.7 * lit.y, "{shaded} {lit}");
    }
}

#[test]
fn a_punctual_light_shines_on_its_model_by_night() {
    let mut panes = Panes::new(&[grey_paint(json!({}))]);
    let spot = json!({"type": "spot", "color": [0, 1, 0], "intensity": 200, "spot": {"outerConeAngle": 0.3}});
    panes.0["extensions"] = json!({"KHR_lights_punctual": {"lights": [spot]}});
    let node =
        panes.push("nodes", json!({"translation": [0, 1, 3], "extensions": {"KHR_lights_punctual": {"light": 0}}}));
    panes.0["nodes"][0]["children"] = json!([node]);
    let [[lit, beside]] = render(&panes.scenery(""), &[], NIGHT);
    assert!(lit.y > 0.2 && lit.x < 0.2 * lit.y && beside.y < 0.02, "{lit} {beside}");
    assert!(render::<1>(&panes.scenery("lights_circuit = 'none'"), &[], NIGHT)[0][0].y < 0.02);
}

#[test]
fn a_host_plays_a_node_animation_and_autoplay_needs_no_host() {
    let mut panes = Panes::new(&[json!({"pbrMetallicRoughness": {"baseColorFactor": [0.5, 0, 0.5, 1]}})]);
    // It slides from outside the bounds that it has at rest.
    let sampler = json!({"input": panes.accessor(&[[0.0], [4.0]]), "output": panes.accessor(&[[4.0, 0.0, 0.0], [12.0, 0.0, 0.0]])});
    panes.0["animations"] =
        json!([{"samplers": [sampler], "channels": [{"sampler": 0, "target": {"node": 0, "path": "translation"}}]}]);
    let position_m = |keys: &str, time_s: f64, animation_bits: u8| {
        let mut entity = facing();
        entity[5] = animation_bits;
        let picture = panes.scenery(keys).render_at(time_s, &[entity], &format!("{DAY} start.alt_m=20"));
        let purple = picture.find(|colour| colour.x.min(colour.z) > 3.0 * colour.y + 0.05);
        ((purple.iter().map(|pixel| pixel.0 as f64).sum::<f64>() / purple.len() as f64 - 319.5) / 16.0).round()
    };
    let [play, backwards, looping] = [2 << 2, 1, 2];
    assert_eq!(position_m("", 1.0, 0), 0.0);
    assert_eq!(position_m("", 1.0, play), 6.0);
    assert_eq!(position_m("", 1.0, play | backwards), 10.0);
    assert_eq!(position_m("", 6.0, play), 12.0);
    assert_eq!(position_m("", 6.0, play | looping), 8.0);
    assert_eq!(position_m("autoplay = true", 7.0, 0), 10.0);
}

#[test]
fn inspect_draws_a_model_as_the_keys_would_place_it_and_check_names_what_is_ignored() {
    let mut panes = Panes::new(&[json!({"pbrMetallicRoughness": {"baseColorFactor": [1, 0, 0, 1]}})]);
    panes.0["extensionsUsed"] = json!(["KHR_materials_clearcoat"]);
    let scenery = panes.scenery("");
    let draw = |keys: &[&str]| {
        let mut command = offing(&["inspect"], "");
        let said =
            succeed(command.arg(scenery.file("panes.gltf")).arg("--picture").arg(scenery.file("out.png")).args(keys));
        assert!(said.contains("ignored") && said.contains("KHR_materials_clearcoat"), "{said}");
        let picture = Picture::load(&scenery.file("out.png"));
        let red = picture.find(|colour| colour.x > 4.0 * colour.y);
        let submerged = red.iter().filter(|&&(x, y)| picture.linear(x, y).z > 0.01).count();
        let views: std::collections::BTreeSet<_> = red.iter().map(|&(x, y)| (x / 800, y / 590)).collect();
        (Vec::from_iter(views), (100.0 * submerged as f64 / red.len() as f64).round())
    };
    assert_eq!(draw(&[]), (vec![(1, 0)], 50.0), "it is seen only from ahead");
    assert_eq!(draw(&["--forward", "-z", "--scale", "2", "--offset-m", "0,0,-2"]), (vec![(1, 1)], 25.0));
    assert_eq!(draw(&["--forward", "+x"]).0, [(0, 0)]);
    assert_eq!(draw(&["--forward", "+x", "--up", "+z"]).0, [(0, 1)]);
    scenery.write("config.toml", "scenery.name = '.'");
    assert!(succeed(offing(&["check"], "").arg(scenery.file("config.toml"))).contains("KHR_materials_clearcoat"));
}

#[test]
#[ignore = "needs reference data"]
fn compressed_models_have_the_triangles_of_their_originals() {
    let facts = |name: &str| -> Value {
        serde_json::from_str(&succeed(offing(&["inspect", "--json"], "").arg(reference_data::path(name)))).unwrap()
    };
    assert_eq!(facts("field/content/gltf-compressed/a_draco.glb")["triangles"], 6232);
    assert_eq!(facts("places/models/sailboat_draco_webp.glb")["triangles"], 172_056);
    let buoy = facts("places/models/buoy.glb");
    // meshopt's encoder has dropped 50 triangles that have no area.
    for (name, triangles) in [("b_webp.glb", 702), ("c_meshopt.glb", 652)] {
        let found = facts(&format!("field/content/gltf-compressed/{name}"));
        assert_eq!(found["triangles"], triangles);
        assert_near(number(&found, "/bounds_max/1"), number(&buoy, "/bounds_max/1"), 0.01);
    }
    assert_eq!(facts("places/models/helicopter.glb")["animations"].as_array().unwrap().len(), 1);
}

#[test]
#[ignore = "slow, needs reference data"]
fn the_khronos_test_of_texture_settings_shows_only_ticks() {
    let scenery = SceneryFolder::new("");
    let config = reference_data::path("field/content/gltf-wrap/a.toml");
    succeed(offing(&["render", "--config"], "").arg(config).arg("--out").arg(scenery.file("out.png")));
    let picture = Picture::load(&scenery.file("out.png"));
    let [red, green] =
        [0, 1].map(|channel| picture.find(|colour| colour[channel] > 0.6 * colour.element_sum() + 0.02).len());
    assert!(red == 0 && green > 200, "{red} red and {green} green pixels");
}
