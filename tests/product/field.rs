//! Input as real hosts, instruments and loggers give it, and what the status tells of it.

use crate::{reference_data, support::*};
use serde_json::{Value, json};
use std::{fs, path::Path};

/// The status once a replay has been played to its end, and the eye has come to rest.
fn status_after(file: &Path, settings: &str) -> Value {
    let settings = format!("display.width=64 display.height=36 weather.blend_s=0 sea.blend_s=0 {settings}");
    Running::start(&["--replay", file.to_str().unwrap()], &settings)
        .status_when(|status| status["links"][0]["silent_s"].as_f64().or(status["uptime_s"].as_f64()) > Some(3.5))
}

/// Each case has a file and the values that its status must have. Several run at once, as they mostly wait.
fn assert_cases(folder: &str, cases: &[(&str, Value)]) {
    let check = |(name, expected): &(&str, Value)| {
        let status = status_after(&reference_data::path(&format!("field/{folder}/{name}")), "");
        for (pointer, expected) in expected.as_object().unwrap() {
            let found = status.pointer(pointer).unwrap_or(&Value::Null);
            let is_right = match (found.as_f64().zip(expected.as_f64()), found.as_str().zip(expected.as_str())) {
                (Some((found, expected)), _) => {
                    (found - expected).abs() < if pointer.contains("/l") { 3e-4 } else { 0.05 }
                }
                (_, Some((found, expected))) => found.contains(expected),
                _ => found == expected,
            };
            assert!(is_right, "{name}: {pointer} is {found}, not {expected}");
        }
    };
    for batch in cases.chunks(4) {
        std::thread::scope(|scope| batch.iter().for_each(|case| _ = scope.spawn(move || check(case))));
    }
}

#[test]
#[ignore = "slow, needs reference data"]
fn ships_instruments_give_the_right_values() {
    let at = |lat_deg: f64, lon_deg: f64| json!({ "/eye/lat_deg": lat_deg, "/eye/lon_deg": lon_deg, "/links/0/rejected": 0 });
    let alone = json!({ "/entities": 1, "/links/0/rejected": 0 });
    let refused =
        |cause: &str| json!({ "/links/0/rejected": 1, "/eye/roll_deg": 0, "/links/0/last_refused/cause": cause });
    let cases = [
        ("sentence-split-across-datagrams/a.jsonl", json!({ "/eye/heading_deg": 335, "/eye/roll_deg": -2.5 })),
        ("sentence-split-across-datagrams/b.jsonl", at(59.4612, 24.6912)),
        ("sentence-split-across-datagrams/c.jsonl", json!({ "/links/0/received": 10, "/links/0/rejected": 0 })),
        ("two-clocks-flip-the-sun/a.jsonl", json!({ "/time": "2025-06-21T17:00" })),
        ("two-clocks-flip-the-sun/b.jsonl", json!({ "/time": "2026-07-30T05:00" })),
        ("two-winds-mix/a.jsonl", json!({ "/wind_mps": 5.1, "/wind_from_deg": 270 })),
        ("two-winds-mix/b.jsonl", json!({ "/wind_mps": 3.1, "/wind_from_deg": 200 })),
        ("own-ship-drawn-from-vdm/a.jsonl", alone.clone()),
        ("own-ship-drawn-from-vdm/b.jsonl", alone.clone()),
        ("distress-beacon-drawn-as-tug/a.jsonl", alone.clone()),
        ("distress-beacon-drawn-as-tug/b.jsonl", alone),
        ("decimal-comma-sentences/a.jsonl", refused("more than its 3 fields")),
        ("decimal-comma-sentences/b.jsonl", refused("more than its 3 fields")),
        ("drop-message-names-nothing/a.jsonl", refused("the magnetic variation is malformed")),
        ("drop-message-names-nothing/b.jsonl", json!({ "/eye/roll_deg": -0.58, "/eye/pitch_deg": -0.17 })),
        ("unused-sentences-look-live/a.jsonl", at(59.47, 24.675)),
        (
            "unused-sentences-look-live/b.jsonl",
            json!({ "/eye/heading_deg": 120, "/eye/pitch_deg": 2, "/eye/roll_deg": -5, "/wind_from_deg": 75, "/entities": 3 }),
        ),
        ("iec-61162-450/a.jsonl", json!({ "/eye/lat_deg": 59.47, "/eye/heading_deg": 80 })),
        ("iec-61162-450/b.jsonl", json!({ "/eye/lat_deg": 59.44, "/entities": 2 })),
        ("junk-before-the-sentence/a.jsonl", at(59.47, 24.675)),
        ("junk-before-the-sentence/b.jsonl", json!({ "/eye/heading_deg": 80 })),
        ("empty-time-drops-the-fix/a.jsonl", at(59.47, 24.675)),
        ("empty-time-drops-the-fix/b.jsonl", at(59.44, 24.65)),
        ("one-digit-checksum/a.nmea", json!({ "/entities": 1 })),
        ("one-digit-checksum/b.nmea", json!({ "/entities": 1 })),
        ("logger-stamps/a.nmea", json!({ "/eye/heading_deg": 81.5, "/time": "2025-06-21T12:00" })),
        ("logger-stamps/b.nmea", json!({ "/entities": 2 })),
        ("decode-misses-file-kind/c.nmea", json!({ "/eye/heading_deg": 81.5 })),
        ("metar-forecast-taken-as-observed/a.metar", json!({ "/wind_mps": 4.12, "/layers/1": null })),
        // A METAR's visibility is that of a contrast of 5%, and the status gives that of 2%.
        ("metar-small-forms/a.metar", json!({ "/visibility_m": 2414.0 * 0.02f64.ln() / 0.05f64.ln() })),
    ];
    assert_cases("marine", &cases);
}

#[test]
#[ignore = "slow, needs reference data"]
fn public_hosts_give_the_right_values() {
    let cases = [
        (
            "cigi-3-0-host/a.jsonl",
            json!({ "/links/0/mode": "operate", "/eye/lat_deg": 41.2001, "/eye/alt_m": 400, "/eye/heading_deg": 15 }),
        ),
        ("empty-weather-layer-drawn/a.jsonl", json!({ "/visibility_m": 25_000 })),
        ("foreign-entity-types/a.jsonl", json!({ "/links/0/rejected": 0 })),
    ];
    assert_cases("cigi", &cases);
}

#[test]
fn a_plain_log_is_played_by_its_own_times_and_decoded() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("log.txt");
    let text =
        "\u{feff}2030-01-02 23:59:58.5 $POFF,POSE,10,20,30,0,4\r\n2030-01-03 00:00:38.5 $POFF,POSE,11,20,30,0,-4\r\n";
    fs::write(&file, text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>()).unwrap();
    let name = file.to_str().unwrap();
    for (at_s, pitch_deg) in [("39.9", 4.0), ("42", -4.0)] {
        let picture = render(&["--replay", name, "--at", at_s], "weather.cloud_cover=0");
        assert_near(picture.attitude_from_horizon(Camera::from_height(30.0)).x, pitch_deg, 0.2);
    }
    let decoded = succeed(&mut offing(&["decode", "--protocol", "nmea", name], ""));
    let stamps_s: Vec<f64> =
        decoded.lines().map(|line| number(&serde_json::from_str(line).unwrap(), "/stamp_s")).collect();
    assert_eq!(stamps_s, [1_893_628_798.5, 1_893_628_838.5]);

    fs::write(&file, "Dear diary\n").unwrap();
    assert!(
        fail(&mut offing(&["render", "--out", "/dev/null", "--replay", name], ""), 1).contains("has no NMEA sentence")
    );
}

#[test]
fn the_status_says_why_nothing_moves() {
    let links =
        "link.0.udp=127.0.0.1:0 link.0.quiet_s=3600 link.1.udp=127.0.0.1:0 link.1.protocol=nmea link.1.quiet_s=3600";
    let running = Running::start(&[], links);
    let [cigi_address, nmea_address] = [0, 1].map(|link| running.udp_address(link));
    let host = host_socket();
    let mut standby = cigi::ownship([1.0; 6]);
    standby[4] &= !3;
    let sentences = b"$GPGSV,1,1,00\r\n$GPGLL,3330.0,S,15115.0,E,010203,V\r\n$WIMWV,53,T,5,M,A\r\n$HEHDT,\x1b[2J,T\r\n";
    wait_for("the warning", || {
        host.send_to(&standby, &cigi_address).unwrap();
        host.send_to(sentences, &nmea_address).unwrap();
        running.log().contains("standby, where").then_some(())
    });
    let status = running.status_when(|status| status["links"][1]["kinds"][0]["rate_hz"].is_number());
    assert!(status["host_lost"] == true && status["links"][1]["gives_pose"] == false, "{status}");
    let text = running.ask(&["status"]);
    for parts in [
        ["NOTE:", "must set the IG mode to operate"],
        ["NOTE:", "none of them gives the ownship's position"],
        ["GPGSV", "ignored: offing has no use for it"],
        ["GPGLL", "ignored: the instrument marks it as invalid"],
        ["WIMWV", "used"],
        ["last refused", r"`$HEHDT,\x1b[2J,T`"],
    ] {
        assert!(text.lines().any(|line| parts.iter().all(|part| line.contains(part))), "{parts:?} in {text}");
    }
}
