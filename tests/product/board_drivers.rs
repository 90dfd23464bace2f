//! What boards' Vulkan drivers do and lavapipe does not, staged by a Vulkan layer.

use crate::support::{staging::*, *};
use rustix::process::Signal;
use serde_json::Value;
use std::{fs, os::unix::fs::symlink, path::Path};

fn bench_surf(driver: &StagedDriver, pictures: &Path, water_budget_ms: f64) -> Value {
    let arguments = ["bench", "--json", "--scene", "surf", "--frames", "2", "--pictures", pictures.to_str().unwrap()];
    let settings = format!("display.width=160 display.height=90 inset.0.yaw_deg=90 budget.water_ms={water_budget_ms}");
    serde_json::from_str(&succeed(driver.apply(&mut offing(&arguments, &settings)))).unwrap()
}

#[test]
fn without_timestamps_the_benchmark_times_the_water_by_fences_and_draws_the_same() {
    let [stamped, fenced] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let report = bench_surf(&StagedDriver::new(), stamped.path(), 1000.0);
    assert_eq!(report["scenes"]["surf"]["water_timed_by"], "timestamps");

    let report = bench_surf(&StagedDriver::new().without_timestamps(), fenced.path(), 0.1);
    let scene = &report["scenes"]["surf"];
    assert_eq!(scene["water_timed_by"], "fences");
    assert_eq!(scene["passes"], serde_json::json!({}));
    assert!((0.1..number(scene, "/frame_ms/max")).contains(&number(scene, "/water_ms/max")), "{scene}");
    assert_eq!(report["verdicts"]["surf"]["holds_water"], false);
    assert!(report["verdicts"]["surf"]["accounted"].is_null());
    assert!(Picture::load(&stamped.path().join("surf.png")) == Picture::load(&fenced.path().join("surf.png")));
}

#[test]
fn without_timestamps_the_governor_still_answers_to_the_water() {
    // At this rate only the water's budget can be exceeded.
    let settings = "budget.quality=auto budget.water_ms=0.1 display.rate_hz=4 display.width=96 display.height=64";
    let mut running = Running::start_with(&[], settings, |command| {
        StagedDriver::new().without_timestamps().apply(command);
    });
    running.status_when(|status| number(status, "/detail_step") >= 2.0);
    let (report, _) = running.stop(Signal::TERM);
    assert_eq!(report["water_timed_by"], "fences");
    assert!(number(&report, "/water_ms/p50") > 0.1);
}

/// Replaces /dev by links to all that it held, and /dev/dri by the folder `dri` in `$0`.
const WITH_OWN_DRI_FOLDER: &str = r#"mount --rbind /dev "$0/dev"
    mount -t tmpfs none /dev
    ln -s "$0"/dev/* /dev
    ln -sfn "$0/dri" /dev/dri
    exec "$@""#;

#[test]
#[ignore = "needs SwiftShader, needs a mount namespace"]
fn a_gpu_that_comes_late_is_taken_and_until_then_the_cpu_is_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    ["dev", "dri"].into_iter().for_each(|name| fs::create_dir(folder.path().join(name)).unwrap());
    let node = folder.path().join("dri/renderD128");
    let launcher = ["unshare", "-rm", "sh", "-ec", WITH_OWN_DRI_FOLDER, folder.path().to_str().unwrap()];
    let settings = "notice.overlay=true display.rate_hz=5 start.roll_deg=5 weather.cloud_cover=0";
    let mut running = Running::start_under(&launcher, &[], settings, |command| {
        use_drivers(command, &[lavapipe_manifest(), swiftshader_manifest()]);
        StagedDriver::new().as_gpu("SwiftShader").hidden_until("SwiftShader", &node).apply(command);
    });
    let status = running.status_when(|status| number(status, "/frames") >= 2.0);
    assert!(status["gpu"].as_str().unwrap().contains("llvmpipe"));
    assert!(running.ask(&["status"]).contains("WARNING  the CPU is drawing"));
    assert!(running.log().contains("WARN  the CPU is drawing, and not a GPU: the kernel has no driver"));

    symlink("/dev/null", &node).unwrap();
    let status = running.status_when(|status| status["gpu"].as_str().unwrap().contains("SwiftShader"));
    running.status_when(|later| number(later, "/frames") > number(&status, "/frames") + 1.0);
    let (report, picture) = running.stop(Signal::TERM);
    assert!(report["gpu_warning"].is_null() && report["recoveries"] == 0, "{report}");
    let sky = picture.mean(280..320, 0..20);
    assert!(sky.z > 0.2 && sky.z > sky.x, "{sky}");
}

/// A GPU's shaders read uniforms where lavapipe's read varyings, some of which are half floats.
#[test]
fn a_gpu_s_shaders_draw_what_lavapipe_s_do() {
    let [software, gpu] = [StagedDriver::new(), StagedDriver::new().as_gpu("llvmpipe")].map(|driver| {
        let folder = tempfile::tempdir().unwrap();
        let settings = "display.width=320 display.height=180 budget.quality=medium render.multisample=false";
        let mut command = offing(&["bench", "--scene", "surf", "--frames", "1"], settings);
        succeed(driver.apply(&mut command).arg("--pictures").arg(folder.path()));
        Picture::load(&folder.path().join("surf.png"))
    });
    let differences = software.differences(&gpu);
    assert!(
        differences.iter().all(|&levels| levels <= 3) && differences.contains(&1),
        "{:?}",
        differences.iter().max()
    );
}
