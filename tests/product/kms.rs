//! A real kernel's KMS, in QEMU. `tools/test-vm all` runs these alone.

use crate::support::{guest::*, staging::*, *};
use serde_json::Value;
use std::fs;

fn boot(card: &str, job: &str, settings: &str) -> Guest {
    let common = "display.width=320 display.height=200 display.rate_hz=15 scenery.name=open-sea notice.host_lost= budget.quality=low";
    let settings = format!("{common} {settings}").split_whitespace().collect::<Vec<_>>().join(" --set ");
    let binary = fs::read(env!("CARGO_BIN_EXE_offing")).unwrap();
    Guest::boot(
        Machine::Amd64,
        card,
        &[("job", job.as_bytes()), ("settings", format!("--set {settings}").as_bytes()), ("offing", &binary)],
    )
}

fn drive_and_compare(card: &str, settings: &str, message: &[u8], expected_route: &str) {
    let settings = format!("weather.cloud_cover=0 link.0.serial=/dev/ttyS1 {settings}");
    let mut guest = boot(card, include_str!("../guest/job"), &settings);
    guest.wait_for_console("link 0:");
    guest.send(message);

    // offing has stopped, and holds the screen until the job reads its snapshot from a pipe.
    guest.wait_for_console("stopped after");
    let screen = guest.screen();
    fs::write(guest.file("dumped"), "").unwrap();
    guest.wait_for_console("job ended");
    let console = guest.read("console");
    assert!(console.contains("offing exited with 0") && console.contains(expected_route));
    assert!(console.contains("Another program holds the display") && console.contains("Virtual-1: 320x200"));

    assert!(screen == Picture::load(&guest.file("snapshot.png")), "the screen differs from the snapshot");
    let report: Value = serde_json::from_str(&guest.read("report.json")).unwrap();
    assert_eq!(
        ["/eye/heading_deg", "/eye/pitch_deg", "/eye/roll_deg"].map(|key| number(&report, key)),
        [20.0, 3.0, -10.0]
    );
    if settings.contains("pattern") {
        assert_eq!(screen.luminance(5, 190), 1.0, "the first bar is white");
        return;
    }
    let half_height_deg = (30f64.to_radians().tan() * 200.0 / 320.0).atan().to_degrees();
    let attitude = screen.attitude_from_horizon(Camera { half_height_deg, ..Camera::from_height(15.0) });
    assert_near(attitude.x, 3.0, 0.2);
    assert_near(attitude.y, -10.0, 0.2);
}

fn zero_copy(settings: &str) {
    let message = cigi::frame_for_serial(&cigi::ownship([59.45, 24.7, 15.0, 20.0, 3.0, -10.0]));
    drive_and_compare(
        "virtio-gpu-pci",
        settings,
        &message,
        "zero-copy through dma-buf in the display's buffers, with fences",
    );
}

#[test]
#[ignore = "needs the KMS guest"]
fn zero_copy_driven_by_cigi() {
    zero_copy("notice.pattern=bars");
}

#[test]
#[ignore = "slow, needs the KMS guest"]
fn the_sea_reaches_the_screen_with_its_horizon_at_the_commanded_attitude() {
    zero_copy("");
}

#[test]
#[ignore = "slow, needs the KMS guest"]
fn copying_driven_by_nmea() {
    let settings = "display.output=kms display.route=copy notice.pattern=bars link.0.protocol=nmea";
    drive_and_compare("bochs-display", settings, b"$PRDID,3.0,-10.0,20.0\r\n", "copying into dumb buffers");
}

#[test]
#[ignore = "slow, needs the KMS guest"]
fn a_display_is_waited_for_and_found_again_and_takes_the_gpu_s_buffers() {
    let mut guest = boot("bochs-display", include_str!("../guest/plug-job"), "display.output=kms notice.pattern=bars");
    guest.wait_for_console("plugged in\r");
    let screen = guest.screen();
    fs::write(guest.file("dumped"), "").unwrap();
    guest.wait_for_console("job ended");
    let console = guest.read("console");
    assert!(
        ["card0-Virtual-1 was unplugged", "the GPU's buffers, modifier 0x0", "offing exited with 0"]
            .iter()
            .all(|part| console.contains(part))
    );
    assert!(screen == Picture::load(&guest.file("snapshot.png")) && screen.luminance(5, 190) == 1.0);
}

/// It boots nothing, but uses the guest's Mesa, which is new enough to present to a headless surface.
fn run_on_headless_surface(settings: &str, driver: &StagedDriver) {
    let share = path_from_env("OFFING_EMULATOR").join("root/usr/share/vulkan");
    let folder = tempfile::tempdir().unwrap();
    let is_lavapipe = |path: &std::path::PathBuf| path.to_string_lossy().contains("lvp_icd");
    let manifest = fs::read_dir(share.join("icd.d")).unwrap().map(|entry| entry.unwrap().path()).find(is_lavapipe);
    let mut command = with_emulator_libraries(env!("CARGO_BIN_EXE_offing"));
    command.args(["run", "--frames", "12", "--report", "report"]).current_dir(&folder);
    let common = "display.output=kms display.width=96 display.height=64 scenery.name=open-sea";
    for setting in common.split(' ').chain(settings.split_whitespace()) {
        command.args(["--set", setting]);
    }
    use_drivers(&mut command, &[manifest.unwrap()]);
    driver.apply_with_layers(&mut command, &share.join("explicit_layer.d"));
    succeed(command.envs([
        ("OFFING_DRILL", "headless,late-compile"),
        ("OFFING_VALIDATE", "1"),
        ("OFFING_SOCKET", "socket"),
        ("NODEVICE_SELECT", "1"),
    ]));
    let report: Value = serde_json::from_slice(&fs::read(folder.path().join("report")).unwrap()).unwrap();
    assert_eq!(report["display"], "VK_KHR_display 96x64");
    assert_eq!(report["recoveries"], 0);
}

#[test]
#[ignore = "needs the KMS guest"]
fn the_vulkan_route_presents_to_a_surface() {
    run_on_headless_surface("display.route=vulkan", &StagedDriver::new());
}

#[test]
#[ignore = "needs the KMS guest"]
fn a_gpu_with_no_kms_display_falls_back_to_the_vulkan_route() {
    run_on_headless_surface("", &StagedDriver::new().as_gpu("llvmpipe"));
}
