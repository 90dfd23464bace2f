//! Visibility, clouds, precipitation and the night sky, in pixels.

use crate::support::{scenery::*, *};
use glam::DVec3;

const SMALL: &str = "display.width=160 display.height=90 render.bloom=false";

/// A pane 2 degrees across, of one colour, on the line of sight.
fn target(range_m: f64, colour: [f32; 3]) -> SceneryFolder {
    let half_m = 0.0175 * range_m as f32;
    SceneryFolder::new(&model("target", 10)).with_pane(
        "target",
        [-half_m, half_m, -half_m, half_m],
        [colour[0], colour[1], colour[2], 1.0],
    )
}

/// The colour in the middle of the view with the target, and without it, for an eye at the height `eye_m`.
fn look_at(
    scenery: &SceneryFolder,
    [north_m, alt_m]: [f64; 2],
    eye_m: f64,
    packets: &[Vec<u8>],
    settings: &str,
) -> [DVec3; 2] {
    let pitch_deg = (alt_m - eye_m - north_m * north_m / 12.7e6).atan2(north_m).to_degrees();
    let settings = format!(
        "{DAY} {SMALL} view.fov_deg=2 start.alt_m={eye_m} start.pitch_deg={pitch_deg} weather.blend_s=0 {settings}"
    );
    [vec![entity(1, 10, [0.0, north_m, alt_m], 0.0)], vec![]]
        .map(|target| scenery.render(&[packets, &target].concat(), &settings).mean(40..120, 25..65))
}

#[test]
#[ignore = "slow"]
fn a_black_target_has_the_threshold_contrast_at_the_visibility_range() {
    for (range_m, settings, contrast) in [
        (50.0, "weather.visibility_m=50", 0.02),
        (350.0, "weather.layer.0.type=fog weather.layer.0.thickness_m=400 weather.layer.0.visibility_m=350", 0.02),
        (
            800.0,
            "weather.layer.0.type=fog weather.layer.0.thickness_m=900 weather.layer.0.visibility_m=800 weather.layer.0.lat_deg=0 weather.layer.0.lon_deg=0 weather.layer.0.radius_m=5000",
            0.02,
        ),
        (3000.0, "weather.visibility_m=3000 weather.visibility_contrast=0.05", 0.05),
        (20_000.0, "weather.visibility_m=20000", 0.02),
    ] {
        let [target, horizon] =
            look_at(&target(range_m, [0.0; 3]), [range_m, 200.0], 150.0f64.max(200.0 - 0.002 * range_m), &[], settings);
        let measured_m = range_m * f64::ln(contrast) / (1.0 - target.y / horizon.y).ln();
        println!("{range_m} m: off by {:.1}%", 100.0 * (measured_m / range_m - 1.0));
        assert_near(measured_m / range_m, 1.0, 0.05);
    }
}

#[test]
fn a_slant_ray_counts_each_layer_that_it_crosses_and_haze_keeps_hue() {
    // The ray goes from 900 m down to 200 m, through 60 m of cloud and 100 m of fog.
    let layers =
        [cigi::layer(0, 0, [4000.0, 100.0, 0.0, 300.0, 0.0]), cigi::layer(1, 10, [900.0, 100.0, 500.0, 60.0, 0.0])];
    let seen = |colour: [f32; 3], range_m: f64| {
        look_at(&target(range_m, colour), [range_m, 200.0], 900.0, &layers, "weather.cloud_cover=0")[0]
    };
    // The target's own light is the same at both ranges, and is what a coloured one has more than a black one.
    let [(near, near_m), (far, far_m)] = [1500.0, 3000.0]
        .map(|range_m| (seen([0.5, 0.3, 0.15], range_m) - seen([0.0; 3], range_m), range_m.hypot(700.0)));
    let expected = 0.02f64.powf((far_m - near_m) * (60.0 / 900.0 + 100.0 / 4000.0 + 540.0 / 5e5) / 700.0);
    println!("{} against {expected}", far / near);
    assert!((far / near / expected - 1.0).abs().max_element() < 0.05, "{} against {expected}", far / near);
}

fn is_cloud(colour: DVec3) -> bool {
    colour.x > 0.48 * colour.z
}

#[test]
fn clouds_cover_what_was_asked() {
    let upwards = "start.pitch_deg=90 display.width=240 display.height=240 weather.visibility_m=500000 start.time=2025-06-21T05:00:00Z budget.quality=medium";
    for (kind, base_m, fov_deg, oktas) in [
        ("cumulus", 9000, 80, 1),
        ("cumulus", 9000, 80, 4),
        ("cumulus", 2500, 120, 3),
        ("stratocumulus", 6000, 100, 6),
        ("stratus", 600, 90, 8),
    ] {
        let settings = format!(
            "{upwards} weather.cloud_type={kind} weather.cloud_base_m={base_m} view.fov_deg={fov_deg} weather.cloud_cover={}",
            f64::from(oktas) / 8.0
        );
        let measured = 8.0 * render(&[], &settings).find(is_cloud).len() as f64 / (240.0 * 240.0);
        println!("{oktas} oktas of {kind}: {measured:.1}");
        assert_near(measured, oktas.into(), 1.0);
    }
}

#[test]
fn clouds_drift_with_the_wind_and_do_not_pop() {
    let settings = "start.pitch_deg=90 start.heading_deg=0 display.width=200 display.height=200 weather.cloud_base_m=4015 view.fov_deg=90 \
        weather.visibility_m=500000 start.time=2025-06-21T05:00:00Z weather.wind_mps=20 weather.wind_from_deg=270";
    let [first, next, later] = ["0", "0.04", "14.286"].map(|at| render(&["--at", at], settings));
    assert!(first.differences(&next).into_iter().max() < Some(14));
    // At 28 m/s they have gone 400 m east, which is ten pixels.
    let differing = |shift: usize| {
        first.find(is_cloud).into_iter().filter(|&(x, y)| x < 180 && !is_cloud(later.linear(x + shift, y))).count()
    };
    assert_eq!((0..20).min_by_key(|&shift| differing(shift)), Some(10));
}

#[test]
fn clouds_hide_what_is_under_them_and_shade_the_sea() {
    let scenery = SceneryFolder::new("[[light]]\nlat_deg = 0\nlon_deg = 0\nalt_m = 5\nintensity_cd = 3000\n");
    let brightest = |alt_m: u32| {
        let settings = format!(
            "{NIGHT} {SMALL} start.pitch_deg=-90 start.alt_m={alt_m} weather.cloud_cover=1 weather.cloud_type=stratus weather.cloud_base_m=400"
        );
        scenery.render(&[], &settings).pixels.iter().map(|pixel| pixel[0]).max().unwrap()
    };
    assert!(brightest(330) > 200 && brightest(1000) < 40);

    let [clear, cloudy] = [0.0, 0.5].map(|cover| {
        render(&[], &format!("{SMALL} start.pitch_deg=-90 start.heading_deg=0 start.alt_m=3000 view.fov_deg=110 weather.cloud_base_m=5000 weather.cloud_cover={cover} \
            weather.wind_mps=2 water.preset=glacial weather.visibility_m=500000 start.time=2025-06-21T06:00:00Z"))
    });
    let mut ratios: Vec<f64> = (0..160 * 90)
        .map(|index| cloudy.luminance(index % 160, index / 160) / clear.luminance(index % 160, index / 160))
        .collect();
    ratios.sort_by(f64::total_cmp);
    assert!(
        ratios[160 * 80] > 1.7 * ratios[160 * 10],
        "{} in the sun, {} in the shade",
        ratios[160 * 80],
        ratios[160 * 10]
    );
}

#[test]
fn rain_leans_with_the_wind_and_snow_whitens_the_ground() {
    let scenery = SceneryFolder::new(&(model("wall", 10) + "[[elevation]]\nfile = 'flat.asc'")).with_pane(
        "wall",
        [-90.0, 90.0, -60.0, 60.0],
        [0.0, 0.0, 0.0, 1.0],
    );
    scenery.write("flat.asc", "ncols 2\nnrows 2\nxllcenter -0.01\nyllcenter -0.01\ncellsize 0.02\n5 5\n5 5\n");
    let lean = |from_deg: u32| {
        let settings =
            format!("{DAY} start.alt_m=100 weather.rain_mm_h=10 weather.wind_mps=6.5 weather.wind_from_deg={from_deg}");
        let picture = scenery.render(&[entity(1, 10, [0.0, 60.0, 100.0], 0.0)], &settings);
        // Streaks change least along themselves.
        let change = |step: isize| {
            (0..300 * 600)
                .map(|index| (20 + index % 600, 20 + index / 600))
                .map(|(x, y)| (picture.luminance(x, y) - picture.luminance(x.wrapping_add_signed(step), y + 2)).powi(2))
                .sum::<f64>()
        };
        (-4..=4).min_by(|&a, &b| change(a).total_cmp(&change(b))).unwrap()
    };
    assert_eq!([lean(270), lean(90)], [2, -2]);
    let ground = |kind: &str| {
        scenery
            .render(&[], &format!("{DAY} {SMALL} start.alt_m=60 start.pitch_deg=-50 weather.ground={kind}"))
            .mean(0..160, 0..90)
            .y
    };
    let dry = ground("dry");
    assert!(ground("wet") < 0.8 * dry && ground("snow") > 2.0 * dry);
}

#[test]
fn a_report_on_a_text_link_sets_the_weather_and_lightning_flashes() {
    let running = Running::start(
        &[],
        "link.0.udp=127.0.0.1:0 link.0.protocol=nmea start.time=2025-10-21T00:00:00Z sea.blend_s=0 weather.blend_s=0",
    );
    let host = host_socket();
    host.send_to(b"METAR EETN 211220Z 09010MPS 4000 XYZZY +TSRA OVC020CB 15/14 Q1002\r\n", running.udp_address(0))
        .unwrap();
    let status = running.status_when(|status| status["wind_from_deg"] == 90.0);
    assert_near(number(&status, "/visibility_m"), 4000.0 * 0.02f64.ln() / 0.05f64.ln(), 0.01);
    assert_eq!(status["layers"][0]["type"], "rain");
    assert_eq!(status["layers"][1]["type"], "cumulonimbus");
    assert_eq!(status["links"][0]["rejected"], 0);
    wait_for("the warning", || running.log().contains("skipped the unknown METAR group XYZZY").then_some(()));

    let sky = |at: &str| {
        render(&["--at", at], &format!("{SMALL} start.time=2025-10-21T00:00:00Z weather.lightning=true"))
            .mean(0..160, 0..40)
            .y
    };
    assert!(sky("25.130") > 10.0 * sky("25"));
}

#[test]
fn the_moon_and_the_stars_are_drawn_in_their_places() {
    // The places are PyEphem's, with refraction, for the default start position.
    for (time, bearing_deg, elevation_deg, lit_share) in
        [("2025-03-05T18:00:00Z", 234.995, 46.342, 0.40), ("2025-12-21T23:00:00Z", 178.900, 13.856, 0.00)]
    {
        let settings = format!(
            "start.time={time} start.heading_deg={bearing_deg} start.pitch_deg={elevation_deg} view.fov_deg=2 weather.cloud_cover=0 weather.visibility_m=100000 render.bloom=false"
        );
        let bright = render(&[], &settings).find(|colour| colour.y > 0.12);
        let reach_px = bright.iter().map(|&(x, y)| (x as f64 - 319.5).hypot(y as f64 - 179.5)).fold(0.0, f64::max);
        assert_near(reach_px / 320.0, if lit_share > 0.0 { 0.27 } else { 0.03 }, 0.04);
        assert_near(bright.len() as f64 / (std::f64::consts::PI * 87.0 * 87.0), lit_share, 0.06);
    }
}

#[test]
fn a_town_glows_on_the_clouds_over_it_by_night_alone() {
    let town = SceneryFolder::new(&format!("[[town]]\npopulation = 50000\nradius_m = 1000\n{}", at(0.0, 5000.0)));
    let overcast =
        "weather.cloud_type=stratus weather.cloud_cover=1 weather.cloud_base_m=900 weather.visibility_m=30000";
    let sky = |scenery: &SceneryFolder, settings: &str| {
        scenery.render(&[], &format!("{SMALL} {overcast} start.pitch_deg=10 {settings}")).mean(60..100, 35..55)
    };
    let empty = SceneryFolder::new("");
    let over_town = sky(&town, NIGHT);
    let dark = sky(&empty, NIGHT);
    assert!(over_town.y > 2.5 * dark.y && over_town.x / over_town.z > 1.3 * dark.x / dark.z, "{over_town} {dark}");
    assert!(over_town.y > 2.0 * sky(&town, &format!("{NIGHT} start.heading_deg=180")).y);
    assert_eq!(sky(&town, DAY), sky(&empty, DAY));
}

#[test]
fn clouds_seen_from_above_go_on_as_heaps_far_beyond_their_lobes() {
    // The rows show the layer from 45 to 70 km away.
    let settings =
        "start.alt_m=5000 start.pitch_deg=-4.3 view.fov_deg=12 weather.cloud_base_m=1000 weather.cloud_cover=0.12";
    let picture = SceneryFolder::new("").render(&[], &format!("{DAY} {settings}"));
    let change = |[across, down]: [usize; 2]| {
        let pixels = (140..220).flat_map(|y| (0..630).map(move |x| (x, y)));
        pixels.map(|(x, y)| (picture.luminance(x + across, y + down) - picture.luminance(x, y)).abs()).sum::<f64>()
    };
    // A flat pattern would be foreshortened fourteenfold, and change far less across the picture than down it.
    assert!(change([6, 0]) > 0.4 * change([0, 6]), "{} against {}", change([6, 0]), change([0, 6]));
}
