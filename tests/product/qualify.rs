//! The qualification report: a sound channel passes, and each check fails when the product is broken.

use crate::support::*;
use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use std::fs;

/// A small picture with pixels fine enough to pass. It is turned and off-centre, so that no symmetry hides an error.
const CHANNEL: &str = "display.width=384 display.height=216 view.edges_deg=[-2,10,-4,2.75] view.yaw_deg=-55 \
                       view.pitch_deg=-12 view.roll_deg=3 view.forward_m=20 view.eye_height_m=6 budget.quality=low";
/// Its pixels are then 1.6 arcmin wide, which antialiased bars need.
const FINER_PIXELS: &str = "display.width=448 display.height=252";
const UNTIMED: &str = "geometry,bearings,horizon,resolution,point-size,contrast,occulting,visibility,ground-segment,papi,arcs,ranges,rhythms,wave-height,dam-break,crawl";

/// Runs `checks` under a drill, and returns the names of those that failed, and the report's page.
fn qualify(fault: &str, checks: &str, settings: &str) -> (String, String) {
    qualify_with(&[], fault, checks, settings)
}

fn qualify_with(options: &[&str], fault: &str, checks: &str, settings: &str) -> (String, String) {
    let folder = tempfile::tempdir().unwrap();
    let mut command = offing(&["qualify", "--frames", "3", "--only", checks], &format!("{CHANNEL} {settings}"));
    let output = command.args(options).arg("--out").arg(folder.path()).env("OFFING_DRILL", fault).output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    let report: Value = serde_json::from_slice(&fs::read(folder.path().join("report.json")).expect(&printed)).unwrap();
    let outcomes = report["checks"].as_array().unwrap();
    let failed: Vec<&str> =
        outcomes.iter().filter(|check| check["passed"] == false).map(|check| check["name"].as_str().unwrap()).collect();
    println!("{printed}");
    assert_eq!((outcomes.len(), output.status.code()), (checks.split(',').count(), Some((!failed.is_empty()).into())));
    assert!(report["passed"] == failed.is_empty() && !printed.contains("validation"));
    assert!(fail(&mut command, 2).contains("already holds a report"));
    (failed.join(","), fs::read_to_string(folder.path().join("report.html")).unwrap())
}

#[test]
#[ignore = "slow"]
fn a_sound_channel_passes_and_its_page_stands_alone() {
    let (failed, page) = qualify("", UNTIMED, &format!("{FINER_PIXELS} notice.name=<script>"));
    assert_eq!(failed, "");
    for words in [
        "All 16 checks passed",
        "Not run: delay, budgets",
        "evidence, not a certificate",
        "own luminance",
        "&lt;script&gt;",
        "An approach light at 200 m",
        "as shipped, with anti-damping",
    ] {
        assert!(page.contains(words), "{words}");
    }
    assert!(page.split("href=").skip(1).all(|link| link.starts_with('#') || link.starts_with("'data:image/")));
    assert!(page.matches("<image ").count() >= 15 && !page.contains(" src=") && !page.contains("=NaN"));
}

#[test]
fn pixels_of_two_arcmin_pass_for_sharpness_with_the_edge_filter_alone() {
    assert_eq!(qualify("", "resolution,point-size", "render.multisample=false render.history=false").0, "");
}

#[test]
#[ignore = "slow"]
fn multisampling_keeps_the_picture_sharp_and_steady() {
    let settings = format!("{FINER_PIXELS} render.multisample=true budget.quality=medium");
    assert_eq!(qualify("", "resolution,occulting,crawl", &settings).0, "");
}

#[test]
#[ignore = "slow"]
fn each_check_fails_when_the_product_is_broken() {
    for (fault, checks) in [
        ("wide-view", "geometry,bearings"),
        ("soft-focus", "resolution,point-size"),
        ("glare", "contrast"),
        ("see-through", "occulting"),
        ("thick-haze", "visibility,ground-segment,ranges"),
        ("raised-eye", "horizon,papi"),
        ("swapped-sidelights", "arcs"),
        ("slow-clock", "rhythms,dam-break"),
        ("calmer-sea", "wave-height"),
        ("jagged", "crawl"),
    ] {
        let (failed, page) = qualify(fault, checks, if fault == "soft-focus" { FINER_PIXELS } else { "" });
        assert_eq!(failed, checks, "{fault}");
        assert!(page.contains("broken on purpose") && page.contains(fault) && page.contains("<b class=fail>FAIL"));
    }
}

#[test]
#[ignore = "slow"]
fn no_box_is_quick_enough_for_a_slow_rate_or_a_tiny_budget() {
    let (failed, page) = qualify("", "delay,budgets", "display.rate_hz=3 budget.water_ms=0.1");
    assert_eq!(failed, "delay,budgets");
    assert!(!page.contains("not found") && page.contains("at most 150 ms"));
}

/// A frame of this size takes some tens of milliseconds without a GPU.
const TINY_PICTURE: &str = "display.width=64 display.height=36";

#[test]
fn a_tiny_picture_keeps_budgets_of_a_second() {
    let (failed, page) = qualify("", "budgets", &format!("{TINY_PICTURE} display.rate_hz=1 budget.water_ms=1000"));
    assert_eq!(failed, "");
    assert_eq!(page.matches("at most 1000 ms").count(), 8);
}

/// No picture is small enough to be sure of 150 ms on a loaded machine, so the limit is raised.
#[test]
fn every_change_is_seen_within_a_generous_delay_and_the_report_names_the_limit() {
    let settings = format!("{TINY_PICTURE} display.rate_hz=10");
    let (failed, page) = qualify_with(&["--max-delay-ms", "10000"], "", "delay", &settings);
    assert_eq!(failed, "");
    assert!(page.contains("at most 10000 ms") && page.contains("not the standard's 150 ms"));
}

#[test]
fn a_scene_is_shown_for_an_instrument() {
    let folder = tempfile::tempdir().unwrap();
    let socket = folder.path().join("socket");
    let file = folder.path().join("picture");
    let show = |scene: &str| {
        offing(
            &["qualify", "--show", "arcs", "--scene", scene],
            &format!("{CHANNEL} display.output=offscreen display.rate_hz=5"),
        )
    };
    assert!(fail(&mut show("5"), 2).contains("4: A tug that is towing, from port"));
    let mut shown = show("4").env("OFFING_SOCKET", &socket).spawn().unwrap();
    wait_for("the control socket", || (socket.exists() || shown.try_wait().unwrap().is_some()).then_some(()));
    let taken = offing(&["snapshot"], "").arg(&file).arg("--socket").arg(&socket).status().unwrap();
    kill_process(Pid::from_child(&shown), Signal::INT).unwrap();
    assert!(shown.wait().unwrap().success() && taken.success());
    let picture = Picture::load(&file);
    assert!(
        !picture.find(|colour| colour.x > 0.2 && colour.y < 0.05).is_empty()
            && picture.find(|colour| colour.y > 0.1 + colour.x).is_empty()
    );
}
