//! What is in the pixels of the open sea.

use crate::support::*;
use serde_json::Value;

#[test]
fn the_horizon_has_the_commanded_attitude_and_its_dip() {
    // From 1,000 m the dip is five times the tolerance.
    for (height_m, pitch_deg, roll_deg, quality) in [
        (15.0, 0.0, 0.0, "high"),
        (15.0, 6.0, -20.0, "low"),
        (120.0, -9.0, 12.0, "medium"),
        (1000.0, -4.0, 8.0, "medium"),
    ] {
        let pose = format!("start.alt_m={height_m} start.pitch_deg={pitch_deg} start.roll_deg={roll_deg}");
        let picture =
            render(&[], &format!("{pose} budget.quality={quality} weather.visibility_m=500000 weather.cloud_cover=0"));
        let measured = picture.attitude_from_horizon(Camera::from_height(height_m));
        println!(
            "from {height_m} m: off by {:.3} in pitch and {:.3} in roll",
            measured.x - pitch_deg,
            measured.y - roll_deg
        );
        assert_near(measured.x, pitch_deg, 0.2);
        assert_near(measured.y, roll_deg, 0.2);
    }
}

#[test]
fn the_sun_is_drawn_where_date_and_place_put_it() {
    // PyEphem: from Tallinn at this time the sun bears 180.1502 and stands 7.2263 degrees high.
    let picture = render(
        &[],
        "start.time=2025-12-21T10:20:00Z start.heading_deg=175 weather.visibility_m=100000 weather.cloud_cover=0",
    );
    let disc = (0..640 * 170).filter(|index| picture.pixels[*index].iter().all(|&level| level > 252));
    let sum: glam::DVec3 = disc
        .map(|index| picture.ray(Camera::from_height(15.0), (index % 640) as f64 + 0.5, (index / 640) as f64 + 0.5))
        .sum();
    assert_near(175.0 + sum.y.atan2(sum.x).to_degrees(), 180.1502, 0.05);
    assert_near(sum.normalize().z.asin().to_degrees(), 7.2263, 0.05);
    let under_sun = picture.mean(355..380, 190..260);
    let aside = picture.mean(20..60, 190..260);
    assert!(under_sun.x > 2.0 * aside.x, "glitter lies under the sun");
}

#[test]
fn a_frame_is_a_function_of_its_inputs() {
    let first = render(&["--at", "7.5"], "");
    assert!(first == render(&["--at", "7.5"], ""));
    assert!(first != render(&["--at", "7.6"], "") && first != render(&["--at", "7.5"], "sea.seed=2"));
}

#[test]
fn the_grid_has_no_cracks() {
    // Nothing is drawn behind the sea, so a crack is black.
    for view in [
        "alt_m=2 start.pitch_deg=-25",
        "alt_m=15 start.pitch_deg=-16",
        "alt_m=1000 start.pitch_deg=-20",
        "alt_m=40000 start.pitch_deg=-25",
    ] {
        let picture = render(
            &["--at", "3"],
            &format!("start.{view} start.heading_deg=47 weather.wind_mps=14 budget.quality=medium"),
        );
        assert!(picture.pixels.iter().all(|pixel| pixel[2] > 20), "{view}");
    }
}

#[test]
fn the_sea_stays_put_when_the_grid_steps_and_is_steady_at_the_horizon() {
    // Every level of the grid steps as the eye crosses the wave plane's origin, which is the start position.
    let [south, north] = [-1e-8, 1e-8].map(|offset_deg| {
        let recording = tempfile::NamedTempFile::new().unwrap();
        let pose = cigi::ownship([59.45 + offset_deg, 24.7 + offset_deg, 15.0, 335.0, 0.0, 0.0]);
        std::fs::write(&recording, format!("{{\"t\": 0, \"hex\": \"{}\"}}\n", hex::encode(pose))).unwrap();
        render(&["--replay", recording.path().to_str().unwrap()], "budget.quality=medium")
    });
    let changed = south.differences(&north).iter().filter(|&&levels| levels > 6).count();
    assert!(changed < 640 * 180 / 200, "{changed} pixels changed");

    let next_frame = render(&["--at", "0.0167"], "budget.quality=medium");
    let at_horizon = south.differences(&next_frame)[640 * 176..640 * 187].iter().copied().max().unwrap();
    assert!(at_horizon <= 3, "{at_horizon} levels");
}

#[test]
fn whitecaps_do_not_repeat_with_their_cascade() {
    // Seen from straight above with 2 m to a pixel, and turned so that the tile of 181.3 m lies along the rows.
    let view = "start.alt_m=1108.5 start.pitch_deg=-90 start.heading_deg=335.94 start.time=2025-12-21T10:20:00Z";
    let picture = render(&[], &format!("{view} weather.wind_mps=9 weather.cloud_cover=0 budget.quality=high"));
    let level = 3.0 * picture.mean(0..640, 0..360).x;
    let white: Vec<_> = picture.find(|colour| colour.x > level).into_iter().filter(|&(x, _)| x < 540).collect();
    let repeated = white.iter().filter(|&&(x, y)| picture.linear(x + 91, y).x > level).count();
    println!("{repeated} of {}", white.len());
    assert!(white.len() > 200 && 4 * repeated < white.len());
}

#[test]
fn a_gale_breaks_the_horizon_for_a_low_eye() {
    let skyline_rows = |wind_mps: u32| {
        let picture =
            render(&[], &format!("start.alt_m=6 weather.wind_mps={wind_mps} weather.cloud_cover=0 budget.quality=low"));
        let top =
            |x: usize| (100..300).find(|&y| picture.luminance(x, y + 1) < 0.85 * picture.luminance(x, y - 1)).unwrap();
        (0..640).map(top).max().unwrap() - (0..640).map(top).min().unwrap()
    };
    let [breeze, gale] = [7, 24].map(skyline_rows);
    assert!(breeze <= 1 && gale >= 4, "{breeze} {gale}");
}

#[test]
fn fog_hides_the_horizon_and_night_is_dark_but_not_black() {
    let contrast = |picture: &Picture| 1.0 - picture.mean(0..640, 183..188).y / picture.mean(0..640, 170..178).y;
    let day = render(&[], "weather.cloud_cover=0");
    let night = render(&[], "start.time=2025-12-21T22:00:00Z");
    assert!(contrast(&day) > 0.3 && contrast(&night) > 0.2);
    assert!(contrast(&render(&[], "weather.visibility_m=500")).abs() < 0.02);
    let day_sky = day.mean(0..640, 0..20);
    let night_sky = night.mean(0..640, 0..20);
    assert!(day_sky.z > 1.5 * day_sky.x && (0.002..0.02).contains(&night_sky.y), "{day_sky} {night_sky}");
}

#[test]
fn the_benchmark_reports_its_passes_and_a_verdict() {
    let report = succeed(&mut offing(
        &["bench", "--json", "--frames", "2", "--scene", "open-sea"],
        "display.width=160 display.height=90 display.rate_hz=1000 budget.water_ms=0.1",
    ));
    let report: Value = serde_json::from_str(&report).unwrap();
    assert!(number(&report, "/reference_ms") > 0.0 && report["scenes"]["open-sea"].is_object());
    assert!(
        report["verdicts"]["open-sea"]["holds_water"] == false && number(&report, "/verdicts/open-sea/accounted") > 0.0
    );
    for scene in report["scenes"].as_object().unwrap().values() {
        let [frame_ms, water_ms, surface_ms] =
            ["/frame_ms/max", "/water_ms/max", "/passes/water_surface/max"].map(|key| number(scene, key));
        assert!(frame_ms > water_ms && water_ms > surface_ms && surface_ms > 0.0, "{scene}");
    }
}
