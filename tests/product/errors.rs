//! What a technician is told when something is wrong.

use crate::support::*;
use serialport::{SerialPort, TTYPort};
use std::{fs, net::UdpSocket, path::Path};

#[track_caller]
fn assert_says(message: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

#[test]
fn a_bad_configuration_exits_2_and_names_file_line_key_and_what_is_allowed() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let path = file.path().to_str().unwrap();
    fs::write(path, "[display]\nwidth = 640\n\n[weather]\nwind_mps = 300\n").unwrap();
    for arguments in [
        &["check", path][..],
        &["run", "--config", path],
        &["render", "--out", "x", "--config", path],
        &["bench", "--config", path],
    ] {
        assert_says(&fail(&mut offing(arguments, ""), 2), &[&format!("{path}:5"), "weather.wind_mps", "from 0 to 100"]);
    }
    assert_says(&fail(&mut offing(&["check", "/no/such/file"], ""), 2), &["/no/such/file"]);
    assert_eq!(offing(&["run", "--frames", "many"], "").output().unwrap().status.code(), Some(2));
}

fn without_vulkan(arguments: &[&str]) -> std::process::Command {
    let mut command = offing(arguments, "");
    command
        .env("VK_ICD_FILENAMES", "/no/driver.json")
        .env("VK_DRIVER_FILES", "/no/driver.json")
        .env_remove("OFFING_VALIDATE");
    command
}

#[test]
fn the_shipped_configurations_pass_without_a_gpu() {
    let files: Vec<_> = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("config"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert!(files.len() >= 3);
    for file in files.iter().filter(|file| file.is_file()) {
        assert_says(&succeed(&mut without_vulkan(&["check", file.to_str().unwrap()])), &["is good"]);
    }
}

#[test]
fn a_missing_driver_says_what_to_install() {
    assert_says(&fail(&mut without_vulkan(&["run"]), 1), &["no Vulkan driver", "mesa-vulkan-drivers"]);
    assert_says(&succeed(&mut without_vulkan(&["probe"])), &["missing: no Vulkan driver", "Displays", "Serial ports"]);
}

#[test]
fn a_missing_display_says_what_to_do_and_auto_carries_on() {
    assert_says(
        &fail(&mut offing(&["run"], "scenery.name=open-sea display.output=kms display.card=/dev/dri/none"), 1),
        &["no KMS display", "/dev/dri/none", "offscreen"],
    );
    assert_says(
        &fail(&mut offing(&["run"], "scenery.name=open-sea display.output=window"), 1),
        &["window", "display.output"],
    );
    let running = Running::start(&[], "display.output=auto display.card=/dev/dri/none");
    assert_eq!(running.status()["display"], "offscreen 320x180");
}

#[test]
fn a_busy_port_says_how_to_find_its_holder() {
    let holder = UdpSocket::bind("127.0.0.1:0").unwrap();
    let address = holder.local_addr().unwrap().to_string();
    assert_says(
        &fail(&mut offing(&["run"], &format!("scenery.name=open-sea link.0.udp={address}")), 1),
        &[&address, "ss -ulpn"],
    );

    let (_rig, line) = TTYPort::pair().unwrap();
    let settings = format!("scenery.name=open-sea link.0.serial={}", line.name().unwrap());
    drop(line);
    let _first = Running::start(&[], &settings);
    assert_says(&fail(&mut offing(&["run"], &settings), 1), &["cannot open serial port", "fuser"]);
}

#[test]
fn files_and_sockets_that_are_not_there_are_named() {
    assert_says(&fail(&mut offing(&["status", "--socket", "/no/socket"], ""), 1), &["/no/socket", "offing run"]);
    assert_says(&fail(&mut offing(&["run", "--report", "/no/folder/r.json"], ""), 1), &["/no/folder/r.json"]);
    assert_says(&fail(&mut offing(&["run", "--replay", "/no/voyage"], "scenery.name=open-sea"), 1), &["/no/voyage"]);
}

#[test]
fn a_run_ends_after_its_frames_with_a_report_and_a_log_file() {
    let folder = tempfile::tempdir().unwrap();
    let settings = "scenery.name=open-sea display.output=offscreen display.width=64 display.height=48 log.file=offing.log control.socket=socket";
    succeed(offing(&["run", "--frames", "5", "--report", "report.json"], settings).current_dir(&folder));
    let report: serde_json::Value =
        serde_json::from_slice(&fs::read(folder.path().join("report.json")).unwrap()).unwrap();
    assert_eq!(number(&report, "/frames"), 5.0);
    assert!(number(&report, "/frame_ms/p99") >= number(&report, "/water_ms/p50") && report["missed_frames"].is_u64());
    assert_says(
        &fs::read_to_string(folder.path().join("offing.log")).unwrap(),
        &["display: offscreen", "stopped after 5 frames"],
    );
    assert!(!folder.path().join("socket").exists());
}
