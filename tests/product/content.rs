//! Users' own models, grids and scenery folders.

use crate::{
    reference_data,
    support::{scenery::*, *},
};
use serde_json::Value;
use std::path::Path;

fn inspect(path: &Path) -> std::process::Command {
    let mut command = offing(&["inspect", "--json"], "");
    command.arg(path);
    command
}

/// `rounding` is how far the expected numbers may have been moved when they were written down.
fn assert_alike(found: &Value, expected: &Value, rounding: f64) {
    match (found, expected) {
        (Value::Number(found), Value::Number(expected)) => {
            let expected = expected.as_f64().unwrap();
            assert_near(found.as_f64().unwrap(), expected, rounding.max(1e-9 + 2e-5 * expected.abs()));
        }
        (Value::Array(found), Value::Array(expected)) if found.len() == expected.len() => {
            for (found, expected) in found.iter().zip(expected) {
                assert_alike(found, expected, rounding);
            }
        }
        _ => assert_eq!(found, expected),
    }
}

fn inspect_reference_files(folder: &str) {
    let cases = reference_data::json_lines(&format!("{folder}/expected.jsonl"));
    assert!(!cases.is_empty());
    for case in cases {
        let name = case["file"].as_str().unwrap();
        let path = reference_data::path(&format!("{folder}/{name}"));
        let found: Value = serde_json::from_str(&succeed(&mut inspect(&path))).unwrap();
        for (key, expected) in case.as_object().unwrap() {
            if ["file", "samples", "validator_errors"].contains(&key.as_str()) {
                continue;
            }
            println!("{name} {key}");
            // The reference gives a model's bounds to five decimals.
            let rounding = if key.starts_with("bounds_") { 0.5e-5 } else { 0.0 };
            assert_alike(&found[key], expected, rounding);
        }
    }
}

#[test]
#[ignore = "needs reference data"]
fn every_reference_model_gives_its_expected_values() {
    inspect_reference_files("gltf");
    inspect_reference_files("more/gltf");
}

#[test]
#[ignore = "needs reference data"]
fn every_reference_grid_gives_its_expected_values() {
    inspect_reference_files("dem");
    inspect_reference_files("more/dem");
}

/// The first block of `language` after `heading` in the scenery's page of the manual.
fn from_the_manual(heading: &str, language: &str) -> String {
    let page = include_str!("../../docs/scenery.md").split_once(heading).unwrap().1;
    page.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0.into()
}

#[test]
#[ignore = "slow, needs reference data"]
fn the_kahului_grid_becomes_a_scenery_by_the_manual() {
    let grid = reference_data::path("dem/kahului_f32.tif");
    let scenery = SceneryFolder::new("");
    std::fs::create_dir(scenery.file("kahului")).unwrap();
    std::fs::copy(grid, scenery.file("kahului/kahului_f32.tif")).unwrap();
    scenery.write("kahului/scenery.toml", from_the_manual("1. Make a folder", "toml"));
    scenery.write("kahului.toml", from_the_manual("2. Name it", "toml"));
    let config = scenery.file("kahului.toml").display().to_string();
    assert!(succeed(&mut offing(&["check", &config], "")).contains("terrain tiles"));
    let out = scenery.file("out.png");
    succeed(offing(&["render", "--config", &config, "--out"], "").arg(&out).args([
        "--set",
        "display.width=640",
        "--set",
        "display.height=360",
    ]));
    let picture = Picture::load(&out);
    let land = picture.find(|colour| colour.y > 1.15 * colour.z && colour.y > colour.x);
    assert!(land.len() > 1000 && land.iter().all(|&(_, y)| (150..260).contains(&y)), "{} pixels of land", land.len());
}

/// An island 2.2 km across: a plateau 40 m high in the north half, and deep water in the south.
const PLATEAU: &str = "ncols 3\nnrows 5\nxllcenter -0.005\nyllcenter -0.01\ncellsize 0.005\n40 40 40\n40 40 40\n40 40 40\n-20 -20 -20\n-20 -20 -20\n";

#[test]
#[ignore = "slow"]
fn a_ground_image_lies_the_right_way_round_and_clamped_entities_stand_on_the_land() {
    let scenery = SceneryFolder::new(&format!(
        "elevation = [{{file = 'grid.asc'}}]\nground_image.file = 'ground.png'\n{}",
        model("board", 10)
    ));
    let scenery = scenery.with_pane("board", [-2.0, 2.0, 0.0, 4.0], [0.5, 0.0, 0.5, 1.0]);
    scenery.write("grid.asc", PLATEAU);
    let quarter = |x: u32, y: u32| {
        image::Rgb([[150, 20, 20], [20, 150, 20], [20, 20, 150], [20, 20, 150]][(x / 32 + y / 32 * 2) as usize])
    };
    image::RgbImage::from_fn(64, 64, quarter).save(scenery.file("ground.png")).unwrap();
    let from_above = scenery.render(&[], &format!("{DAY} start.alt_m=2500 start.pitch_deg=-90"));
    let north_west = from_above.linear(260, 60);
    let north_east = from_above.linear(380, 60);
    let south = from_above.linear(320, 340);
    assert!(
        north_west.x > 4.0 * north_west.y && north_east.y > 4.0 * north_east.x && south.z < 0.2,
        "{north_west} {north_east} {south}"
    );

    let mut board = entity(1, 10, [0.0, 400.0, 0.0], 0.0);
    board[4] |= 1 << 5;
    let picture = scenery.render(&[board], &format!("{DAY} start.alt_m=42 start.lat_deg={}", lat_lon(0.0, 350.0).0));
    let purple = picture.find(|colour| colour.x.min(colour.z) > 3.0 * colour.y + 0.05);
    assert_near(purple[0].1 as f64, 180.0 - 2.0 / 50.0 * 554.0, 2.0);
    assert_near(purple[purple.len() - 1].1 as f64, 180.0 + 2.0 / 50.0 * 554.0, 2.0);
}

#[test]
fn a_model_takes_its_scale_and_axis_and_its_named_node_moves() {
    // The file's +x is declared forward, so the pane reaches 20 m ahead of its pivot.
    let manifest = model("flag", 10) + "scale = 2\nforward = '+X'\npart = [{id = 3, node = 'pane', spin_rpm = 10}]";
    let scenery = SceneryFolder::new(&manifest).with_pane("flag", [0.0, 10.0, 0.0, 5.0], [0.5, 0.0, 0.5, 1.0]);
    // It turns once in 6 s, by a clock that is 0.37 s ahead for entity 1.
    let span = |time_s: f64, joint: &[Vec<u8>]| {
        let picture =
            scenery.render_at(time_s + 6.0 - 0.37, &[&[entity(1, 10, [0.0, 100.0, 20.0], 90.0)], joint].concat(), DAY);
        let columns: Vec<usize> =
            picture.find(|colour| colour.x.min(colour.z) > 3.0 * colour.y + 0.05).iter().map(|pixel| pixel.0).collect();
        columns
            .iter()
            .min()
            .zip(columns.iter().max())
            .map(|(&left, &right)| [left, right + 1].map(|x| ((x as f64 - 320.0) / 5.54).round()))
    };
    assert_eq!(span(0.0, &[]), Some([0.0, 20.0]));
    assert_eq!(span(3.0, &[]), Some([-20.0, 0.0]), "it has spun half a turn");
    assert_eq!(span(3.0, &[cigi::part_yaw(1, 3, true, 60.0)]), Some([0.0, 12.0]), "turned towards the eye");
    assert_eq!(span(0.0, &[cigi::part_yaw(1, 3, false, 0.0)]), None);
}

#[test]
fn a_faulty_scenery_is_refused_with_file_and_cause() {
    let grid = "[[elevation]]\nfile = ";
    for (manifest, words) in [
        (model("absent", 10), ["absent.gltf", "cannot be read"]),
        (model("huge", 10), ["huge.gltf", "limit of 128 MiB"]),
        (format!("{grid}'utm.asc'"), ["utm.asc", "projected"]),
        (format!("{grid}'N59E024.hgt'"), ["N59E024.hgt", "cut short"]),
        ("[[entity]]\ntype = 10\nmodel = 'tugg'".into(), ["scenery.toml:3", "tug,"]),
        (
            format!("[[buoy]]\nkind = 'port'\ncharacter = 'Fl(9)R.1s'\n{}", at(0.0, 0.0)),
            ["scenery.toml:3", "do not fit"],
        ),
        ("[[light]]\nlat_deg = 1\nlon_dg = 2".into(), ["scenery.toml:3", "light.lon_deg"]),
        ("format = 2".into(), ["scenery.toml:1", "later offing"]),
    ] {
        let scenery = SceneryFolder::new(&manifest);
        std::fs::File::create(scenery.file("huge.gltf")).unwrap().set_len(1 << 32).unwrap();
        scenery.write("utm.asc", PLATEAU.replace("-0.005", "750000"));
        scenery.write("N59E024.hgt", [0; 1000]);
        scenery.write("config.toml", "scenery.name = '.'");
        let message = fail(offing(&["check"], "").arg(scenery.file("config.toml")), 2);
        assert!(words.iter().all(|word| message.contains(word)), "{message}");
    }
}

#[test]
fn the_harbour_moves_with_its_origin() {
    let from_origin = |lat_deg: f64, lon_deg: f64| {
        let place = format!(
            "start.lat_deg={lat_deg} start.lon_deg={lon_deg} scenery.origin_lat_deg={lat_deg} scenery.origin_lon_deg={lon_deg}"
        );
        let picture = render(
            &[],
            &format!(
                "scenery.name=harbour {place} start.time=2025-12-21T01:00:00Z weather.visibility_m=90000 weather.cloud_cover=0"
            ),
        );
        picture.find(|colour| colour.y > 1.1 * colour.z).iter().filter(|pixel| pixel.1 < 180).count()
    };
    assert!(from_origin(-41.3, 179.99) > 2000, "green hills stand above the horizon");
}
