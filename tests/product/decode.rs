//! `offing decode` against other people's decoders.

use crate::{reference_data, support::*};
use serde_json::Value;
use std::{collections::BTreeSet, fs, path::Path};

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

fn compare_cigi(name: &str) {
    let ours = decode("cigi", &reference_data::path(name));
    let theirs = reference_data::json_lines(name);
    assert_eq!(ours.len(), theirs.len());
    let mut compared = BTreeSet::new();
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
#[ignore = "needs reference data"]
fn cigi_fields_match_the_class_library() {
    compare_cigi("cigi/golden_v3.3.jsonl");
    compare_cigi("cigi/golden_v4.0.jsonl");
}

fn compare_nmea(folder: &str) {
    let mut compared = 0;
    for entry in fs::read_dir(reference_data::path(folder)).unwrap() {
        let file = entry.unwrap().path();
        if file.extension().is_none_or(|extension| extension != "nmea") {
            continue;
        }
        let name = format!("{folder}/{}", file.file_stem().unwrap().to_str().unwrap());
        let ours = decode("nmea", &file);
        let theirs = reference_data::json_lines(&format!("{name}.expected.jsonl"));
        assert_eq!(ours.len(), theirs.len(), "{name}");
        for (mut ours, mut theirs) in ours.into_iter().zip(theirs) {
            // pynmea2 cannot read this simulator's dates, and only the second set has them filled in.
            if name == "nmea/bridge_command_forms" && ours["type"] == "RMC" {
                assert_eq!(ours["fields"]["date"].take(), "2025-06-21");
            }
            for (key, value) in theirs["gpsd_differs"].take().as_object().into_iter().flatten() {
                theirs["fields"][key] = value.clone();
            }
            // The reference has no values for these.
            let is_unlisted =
                ours["type"] == "VWT" || [4, 9, 19, 21, 27].iter().any(|number| ours["ais_type"] == *number);
            if is_unlisted && theirs["fields"].is_null() && ours["checksum"] != "bad" {
                assert!(ours["fields"].take().is_object(), "{name}: {ours}");
            }
            let keys = ["line", "talker", "type", "checksum", "tag_block", "fields", "error", "ais_type", "fragment"];
            assert!(keys.iter().all(|key| same(&ours[key], &theirs[key])), "{name}: {ours} is not {theirs}");
            compared += usize::from(ours["fields"].is_object());
        }
    }
    assert!(compared > 2000, "{folder}: {compared}");
}

#[test]
#[ignore = "needs reference data"]
fn nmea_fields_match_pynmea2() {
    compare_nmea("nmea");
    compare_nmea("more/nmea");
}

fn compare_metar(name: &str) {
    let theirs = reference_data::json_lines(name);
    let reports: String = theirs.iter().map(|report| format!("{}\n", report["raw"].as_str().unwrap())).collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, reports).unwrap();
    let ours = decode("metar", file.path());
    assert_eq!(ours.len(), theirs.len());
    for (ours, theirs) in ours.iter().zip(&theirs) {
        assert_eq!(ours["unparsed"], serde_json::json!([]), "{ours}");
        for (key, expected) in theirs.as_object().unwrap() {
            if ["source", "disputed", "unparsed"].contains(&key.as_str()) {
                continue;
            }
            // Their conversions are rounded.
            let is_near =
                ours[key].as_f64().zip(expected.as_f64()).is_some_and(|(ours, theirs)| (ours - theirs).abs() < 0.01);
            assert!(is_near || same(&ours[key], expected), "{key} in {ours} is not {expected}");
        }
    }
}

#[test]
#[ignore = "needs reference data"]
fn metar_fields_match_python_metar() {
    compare_metar("metar/reports.jsonl");
    compare_metar("more/metar/reports.jsonl");
}

#[test]
#[ignore = "needs reference data"]
fn fdm_fields_match_jsbsim() {
    let name = "fdm/c172p_30hz.jsonl";
    let ours = decode("fdm", &reference_data::path(name));
    let theirs = reference_data::json_lines(name);
    assert_eq!(ours.len(), theirs.len());
    for (ours, theirs) in ours.iter().zip(&theirs) {
        for key in ["/lat", "/lon"] {
            assert_near(number(ours, key), number(theirs, key), 1e-12);
        }
        for key in ["/t", "/alt", "/roll", "/pitch", "/heading", "/v_north", "/v_east", "/v_down"] {
            assert_near(number(ours, key), number(theirs, key), 3e-5);
        }
    }
}
