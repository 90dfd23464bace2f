//! The deferred pipeline, in pixels: transparency, lamps, shadows, antialiasing and bloom.

use crate::support::{scenery::*, *};
use glam::DVec3;
use serde_json::Value;

const COLOURS: [[f32; 3]; 4] = [[0.3, 0.02, 0.02], [0.02, 0.3, 0.02], [0.02, 0.02, 0.3], [0.25, 0.25, 0.02]];
/// The eye is high up, so that the plain sky is behind the panes.
const ALOFT: &str = "start.alt_m=100 start.pitch_deg=20";

/// Entity types 10 to 13 are panes of half opacity, and 20 to 23 the same but opaque. They are declared in `order`.
fn panes(order: [usize; 4]) -> SceneryFolder {
    let name = |kind: usize| format!("pane{kind}");
    let kinds = || order.into_iter().flat_map(|colour| [10 + colour, 20 + colour]);
    let scenery = SceneryFolder::new(&kinds().map(|kind| model(&name(kind), kind as u16)).collect::<String>());
    kinds().fold(scenery, |scenery, kind| {
        let [red, green, blue] = COLOURS[kind % 10];
        scenery.with_pane(&name(kind), [-20.0, 20.0, 5.0, 35.0], [red, green, blue, if kind < 20 { 0.5 } else { 1.0 }])
    })
}

#[test]
fn intersecting_panes_equal_their_sorted_blend_in_any_order() {
    // They cross on one upright line, so their order on the left is the reverse of that on the right.
    let pane =
        |id: u16, kind: u16| entity(id, kind, [0.0, 50.0, 100.0], [-30.0, -10.0, 10.0, 30.0][usize::from(kind % 10)]);
    let settings = format!("{DAY} {ALOFT} budget.quality=high render.shadows=false");
    let scenery = panes([0, 1, 2, 3]);
    let blended = scenery.render(&[pane(1, 10), pane(2, 11), pane(3, 12), pane(4, 13)], &settings);
    let reordered = panes([2, 0, 3, 1]).render(&[pane(1, 13), pane(2, 10), pane(3, 12), pane(4, 11)], &settings);
    let differing = blended.differences(&reordered).iter().filter(|&&levels| levels > 0).count();
    assert!(differing == 0, "{differing} pixels depend on the order");

    let sky = scenery.render(&[], &settings);
    let alone = [20, 21, 22, 23].map(|kind| scenery.render(&[pane(1, kind)], &settings));
    let two_layers = scenery
        .render(&[pane(1, 10), pane(2, 11), pane(3, 12), pane(4, 13)], &format!("{settings} budget.quality=low"));
    for (columns, farthest_first) in [(260..280, [3, 2, 1, 0]), (360..380, [0, 1, 2, 3])] {
        let mean = |picture: &Picture| picture.mean(columns.clone(), 170..190);
        let sorted =
            |layers: &[usize]| layers.iter().fold(mean(&sky), |behind, &layer| behind.lerp(mean(&alone[layer]), 0.5));
        assert!(
            mean(&blended).abs_diff_eq(sorted(&farthest_first), 0.006),
            "{} for {}",
            mean(&blended),
            sorted(&farthest_first)
        );
        assert!(mean(&two_layers).abs_diff_eq(sorted(&farthest_first[2..]), 0.006), "`low` keeps the nearest two");
    }
}

#[test]
#[ignore = "slow"]
fn an_entity_fades_with_its_alpha_and_is_gone_when_inactive() {
    let scenery = panes([0, 1, 2, 3]);
    let [solid, faded, inactive, sky] = [(1, 255), (1, 64), (0, 255), (1, 0)].map(|(state, alpha)| {
        let mut packet = entity(1, 20, [0.0, 50.0, 100.0], 0.0);
        packet[4] = state;
        packet[6] = alpha;
        scenery.render(&[packet], &format!("{DAY} {ALOFT}")).mean(300..340, 170..190)
    });
    assert!(
        solid.distance(sky) > 0.2 && inactive == sky && faded.abs_diff_eq(sky.lerp(solid, 0.25), 0.006),
        "{solid} {faded} {sky}"
    );
}

fn lamp(east_m: f64, north_m: f64, alt_m: f64, more: &str) -> String {
    format!("[[light]]\nalt_m = {alt_m}\nintensity_cd = 100\nreach_m = 40\n{more}\n{}", at(east_m, north_m))
}

#[test]
fn lamps_light_solid_and_translucent_surfaces_by_the_inverse_square() {
    let lit = |kind: u16, away_m: f64| {
        // The lamp is seen only from behind the pane, so that its own point is not in the picture.
        let unseen = "sector = [{from_deg = 170, to_deg = 190}]";
        let scenery =
            SceneryFolder::new(&(model("wall", 10) + &model("glass", 11) + &lamp(0.0, 60.0 - away_m, 115.0, unseen)));
        let scenery = scenery.with_pane("wall", [-30.0, 30.0, 0.0, 30.0], [0.5, 0.5, 0.5, 1.0]).with_pane(
            "glass",
            [-30.0, 30.0, 0.0, 30.0],
            [0.5, 0.5, 0.5, 0.5],
        );
        scenery
            .render(&[entity(1, kind, [0.0, 60.0, 100.0], 0.0)], &format!("{NIGHT} start.alt_m=115"))
            .mean(316..324, 176..184)
            .y
    };
    let dark = lit(10, 50.0);
    let near = lit(10, 8.0);
    let far = lit(10, 16.0);
    let glass = lit(11, 8.0);
    assert_near((near - dark) / (far - dark), 4.0, 0.35);
    assert_near((glass - lit(11, 50.0)) / (near - dark), 0.5, 0.05);
}

#[test]
#[ignore = "slow"]
fn light_rectangles_change_no_pixel() {
    let ships = [cigi::entity(1, 4, [59.4727, 24.6800, 0.0, 20.0, 0.0, 0.0]), cigi::component(0, 1, 10, 1)];
    let scenery = SceneryFolder::new("");
    // One view is from the quay, with some floodlights behind the eye, and the other from the basin.
    for view in [
        "start.lat_deg=59.47368 start.lon_deg=24.6830 start.heading_deg=275",
        "start.lat_deg=59.4715 start.lon_deg=24.6815 start.heading_deg=340",
    ] {
        let settings =
            format!("scenery.name=harbour start.time=2025-10-21T19:00:00Z display.width=320 display.height=180 {view}");
        let [within, everywhere] =
            [true, false].map(|on| scenery.render(&ships, &format!("{settings} render.light_rectangles={on}")));
        assert!(within.find(|colour| colour.x > 0.05).len() > 750, "the lamps must light something");
        // Rays are interpolated over other triangles, which can round a level differently.
        let differences = within.differences(&everywhere);
        assert!(
            differences.iter().all(|&levels| levels <= 1)
                && differences.iter().filter(|&&levels| levels > 0).count() < 50
        );
    }
}

#[test]
#[ignore = "slow"]
fn the_night_benchmark_has_its_crowd_and_counts_the_pixels_saved() {
    let [with, without] = [true, false].map(|on| {
        let mut bench = offing(
            &["bench", "--json", "--frames", "1", "--scene", "harbour-night"],
            &format!("display.width=640 display.height=360 render.light_rectangles={on}"),
        );
        let mut report: Value = serde_json::from_str(&succeed(&mut bench)).unwrap();
        report["scenes"]["harbour-night"]["load"].take()
    });
    for (key, min) in [("/lamps", 256.0), ("/light_points", 15_000.0), ("/models", 100.0)] {
        assert!(number(&with, key) >= min, "{with}");
    }
    // The saving that is claimed must be the extra that a run without the rectangles shades.
    let saved = number(&with, "/lamp_pixels_saved");
    assert_eq!(saved, number(&without, "/lamp_pixels") - number(&with, "/lamp_pixels"), "{with} {without}");
    let shaded_share = number(&with, "/lamp_pixels") / number(&without, "/lamp_pixels");
    assert!(shaded_share > 0.0 && shaded_share < 0.01, "the rectangles hold {shaded_share} of the pixels");
}

#[test]
fn a_shadow_falls_where_the_sun_puts_it() {
    let scenery = SceneryFolder::new(&(model("wall", 10) + &model("board", 11)));
    let scenery = scenery.with_pane("wall", [-40.0, 40.0, -30.0, 30.0], [0.3, 0.3, 0.3, 1.0]).with_pane(
        "board",
        [-3.0, 3.0, -3.0, 3.0],
        [0.3, 0.3, 0.3, 1.0],
    );
    // The sun stands 66.56 degrees high in the south, so a board 8 m before the wall shades it 18.45 m lower.
    let scene = [entity(1, 10, [0.0, 80.0, 100.0], 0.0), entity(2, 11, [0.0, 72.0, 118.45], 0.0)];
    let [shaded, plain] =
        [true, false].map(|on| scenery.render(&scene, &format!("{DAY} start.alt_m=100 render.shadows={on}")));
    let (top, bottom) = shaded.differing_rows(&plain, 20).unwrap();
    // The tolerance is two of the shadow map's texels, which the steep light stretches to 7 pixels each.
    assert_near(0.5 * (top + bottom + 1) as f64, 180.0, 14.0);
    assert_near((bottom - top) as f64, 6.0 / 80.0 * 554.0, 14.0);
    assert!(shaded.luminance(320, 180) < 0.5 * plain.luminance(320, 180));
}

#[test]
#[ignore = "slow"]
fn antialiasing_nears_a_supersampled_picture_and_leaves_flat_areas_alone() {
    let scenery =
        SceneryFolder::new(&model("board", 10)).with_pane("board", [-8.0, 8.0, -6.0, 6.0], [0.03, 0.02, 0.02, 1.0]);
    let board = |id: u16, east_m: f64, roll_deg: f64| {
        let (lat_deg, lon_deg) = lat_lon(east_m, 60.0);
        cigi::entity(id, 10, [lat_deg, lon_deg, 122.0, 0.0, 0.0, roll_deg])
    };
    let picture = |settings: &str| {
        scenery.render(
            &[board(1, -21.0, 8.0), board(2, 0.0, 25.0), board(3, 22.0, 43.0)],
            &format!("{DAY} {ALOFT} {settings}"),
        )
    };
    let jagged = picture("render.antialias=false");
    let fine = picture("render.antialias=false display.width=2560 display.height=1440");
    let truth = |x: usize, y: usize| fine.mean(4 * x..4 * x + 4, 4 * y..4 * y + 4);
    let pixels = || (1..359).flat_map(|y| (1..639).map(move |x| (x, y)));
    let error = |picture: &Picture| {
        pixels().map(|(x, y)| picture.linear(x, y).distance_squared(truth(x, y))).sum::<f64>().sqrt()
    };
    let is_flat = |&(x, y): &(usize, usize)| {
        (0..9).all(|near| jagged.linear(x + near % 3 - 1, y + near / 3 - 1).distance(jagged.linear(x, y)) < 0.03)
    };
    // A mean of samples may round a flat colour the other way.
    for (method, most_share, most_levels) in
        [("render.history=false", 0.8, 0), ("render.history=true", 0.5, 1), ("render.multisample=true", 0.6, 1)]
    {
        let smooth = picture(method);
        let share = error(&smooth) / error(&jagged);
        println!("{method} leaves {share:.2} of the error");
        assert!(share < most_share, "{method}");

        let differences = smooth.differences(&jagged);
        assert!(pixels().filter(is_flat).all(|(x, y)| differences[y * 640 + x] <= most_levels), "{method}");
    }
}

#[test]
fn bloom_spreads_only_what_is_too_bright() {
    let towards_sun =
        "start.time=2025-12-21T10:20:00Z start.heading_deg=180 weather.visibility_m=200000 weather.cloud_cover=0";
    let [with, without] = [true, false].map(|on| render(&[], &format!("{towards_sun} render.bloom={on}")));
    let gain = |x: usize| -> DVec3 { with.mean(x..x + 4, 108..112) - without.mean(x..x + 4, 108..112) };
    assert!(gain(328).x > 0.01 && gain(20) == DVec3::ZERO, "{} {}", gain(328), gain(20));
}

#[test]
fn sunlit_white_is_near_the_displays_white_on_a_clear_day() {
    let scenery =
        SceneryFolder::new(&model("wall", 10)).with_pane("wall", [-30.0, 30.0, 0.0, 30.0], [0.8, 0.8, 0.8, 1.0]);
    // The sun stands 40 degrees high, behind the eye.
    let settings =
        "start.time=2025-03-20T15:27:00Z start.alt_m=115 start.heading_deg=90 display.width=160 display.height=90";
    let picture = scenery.render(&[entity(1, 10, [60.0, 0.0, 100.0], 90.0)], settings);
    assert!(picture.pixels[45 * 160 + 80][1] > 232, "{:?}", picture.pixels[45 * 160 + 80]);
}
