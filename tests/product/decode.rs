//! `offing decode` against other people's decoders.

use crate::{reference_data, support::*};
use serde_json::Value;
use std::path::Path;

fn decode(protocol: &str, file: &Path) -> Vec<Value> {
    let output = succeed(offing(&["decode", "--protocol", protocol], "").arg(file));
    output.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn same(ours: &Value, theirs: &Value) -> bool {
    match (ours, theirs) {
        (Value::Number(a), Value::Number(b)) => (a.as_f64().unwrap() - b.as_f64().unwrap()).abs() < 1e-9,
        (Value::Array(a), Value::Array(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b)),
        (Value::Object(a), Value::Object(b)) => {
            a.len() == b.len() && b.iter().all(|(key, b)| a.get(key).is_some_and(|a| same(a, b)))
        }
        _ => ours == theirs,
    }
}

#[test]
fn cigi_fields_are_the_class_library_s() {
    ["3.3", "4.0"].map(|version| format!("cigi/golden_v{version}.jsonl")).iter().for_each(|name| compare_cigi(name));
}

fn compare_cigi(name: &str) {
    let Some(file) = reference_data::path(name) else { return };
    let (ours, theirs) = (decode("cigi", &file), reference_data::json_lines(name).unwrap());
    assert_eq!(ours.len(), theirs.len());
    let mut compared = std::collections::BTreeSet::new();
    for (ours, theirs) in ours.iter().zip(&theirs) {
        assert!(["version", "byte_order", "direction"].iter().all(|key| ours[key] == theirs[key]));
        let [ours, theirs] = [ours, theirs].map(|message| message["packets"].as_array().unwrap());
        assert_eq!(ours.len(), theirs.len());
        for (ours, theirs) in ours.iter().zip(theirs) {
            assert!(same(ours, theirs), "{ours} is not {theirs}");
            compared.insert(ours["type"].to_string());
        }
    }
    assert!(compared.len() >= 37, "{compared:?}");
}

#[test]
fn nmea_fields_are_pynmea2_s() {
    let Some(folder) = reference_data::path("nmea") else { return };
    let mut compared = 0;
    for file in std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().unwrap() == "nmea")
    {
        let name = file.file_stem().unwrap().to_str().unwrap();
        let (ours, theirs) =
            (decode("nmea", &file), reference_data::json_lines(&format!("nmea/{name}.expected.jsonl")).unwrap());
        assert_eq!(ours.len(), theirs.len(), "{name}");
        for (mut ours, theirs) in ours.into_iter().zip(theirs) {
            // pynmea2 cannot read this simulator's dates.
            if name == "bridge_command_forms" && ours["type"] == "RMC" {
                assert_eq!(ours["fields"]["date"].take(), "2025-06-21");
            }
            let mut theirs = theirs;
            for (key, value) in theirs["gpsd_differs"].take().as_object().into_iter().flatten() {
                theirs["fields"][key] = value.clone();
            }
            let keys = ["line", "talker", "type", "checksum", "tag_block", "fields", "error", "ais_type", "fragment"];
            assert!(keys.iter().all(|key| same(&ours[key], &theirs[key])), "{name}: {ours} is not {theirs}");
            compared += usize::from(ours["fields"].is_object());
        }
    }
    assert!(compared > 2000, "{compared}");
}

#[test]
fn metar_fields_are_python_metar_s() {
    let Some(theirs) = reference_data::json_lines("metar/reports.jsonl") else { return };
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(
        &file,
        theirs.iter().map(|report| format!("{}\n", report["raw"].as_str().unwrap())).collect::<String>(),
    )
    .unwrap();
    let ours = decode("metar", file.path());
    assert_eq!(ours.len(), theirs.len());
    for (ours, theirs) in ours.iter().zip(&theirs) {
        assert_eq!(ours["unparsed"], serde_json::json!([]), "{ours}");
        for (key, expected) in theirs
            .as_object()
            .unwrap()
            .iter()
            .filter(|(key, _)| !["source", "disputed", "unparsed"].contains(&key.as_str()))
        {
            // Their conversions are rounded.
            let is_near =
                ours[key].as_f64().zip(expected.as_f64()).is_some_and(|(ours, theirs)| (ours - theirs).abs() < 0.01);
            assert!(is_near || same(&ours[key], expected), "{key} in {ours} is not {expected}");
        }
    }
}

#[test]
fn fdm_fields_are_jsbsim_s() {
    let Some(file) = reference_data::path("fdm/c172p_30hz.jsonl") else { return };
    let (ours, theirs) = (decode("fdm", &file), reference_data::json_lines("fdm/c172p_30hz.jsonl").unwrap());
    assert_eq!(ours.len(), theirs.len());
    for (ours, theirs) in ours.iter().zip(&theirs) {
        for key in ["/t", "/lat", "/lon", "/alt", "/roll", "/pitch", "/heading", "/v_north", "/v_east", "/v_down"] {
            assert_near(number(ours, key), number(theirs, key), if key.starts_with("/l") { 1e-12 } else { 3e-5 });
        }
    }
}
