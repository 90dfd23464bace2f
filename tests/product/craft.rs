//! The built-in craft and airfields: eyepoints, floodlights and windsocks.

use crate::support::{scenery::*, *};

const SMALL: &str = "display.width=320 display.height=180 render.history=false";

#[test]
fn the_eye_follows_the_ownships_type_to_a_bridge_with_a_clear_view() {
    let scenery = SceneryFolder::new("");
    let from = |kind: u16, view: &str| {
        scenery.render(&[entity(0, kind, [0.0; 3], 0.0)], &format!("{DAY} {SMALL} view.pitch_deg=-10 {view}"))
    };
    let tug = from(4, "view.eyepoint=bridge view.right_m=0.5");
    let by_offsets = from(4, "view.forward_m=5.4 view.right_m=0.5 view.eye_height_m=7.7");
    assert!(tug.differences(&by_offsets).iter().filter(|&&levels| levels > 8).count() < 50);
    // The horizon is in row 41. No frame or glass may stand before the sky.
    let bare = from(0, "view.eye_height_m=7.7");
    assert!(tug.differing_rows(&bare, 12).is_some_and(|(top, _)| top > 38));
    let tanker = from(3, "view.eyepoint=bridge");
    let deck = tanker.find(|colour| colour.x > 2.0 * colour.y && colour.y > colour.z);
    assert!(deck.len() > 1000, "{} pixels of red deck", deck.len());
}

#[test]
fn a_manifest_gives_eyepoints_and_a_missing_one_is_reported() {
    let scenery = SceneryFolder::new(&format!("{}port_wing_m = [0, -5, -9]\n", model("board", 10)));
    let scenery = scenery.with_pane("board", [-2.0, 2.0, 0.0, 4.0], [0.5, 0.0, 0.5, 1.0]);
    let check = |entity_type: &str, eyepoint: &str| {
        let config = format!("scenery.name = '.'\nstart.entity_type = {entity_type}\nview.eyepoint = '{eyepoint}'");
        scenery.write("channel.toml", config);
        succeed(offing(&["check"], "").arg(scenery.file("channel.toml")))
    };
    assert!(!check("10", "port-wing").contains("WARNING"));
    assert!(check("10", "cockpit").contains("entity type 10 has no bridge or cockpit"));
    assert!(
        check("'tug'", "port-wing").contains("type 4 has no port wing for `eyepoint`, so the eye is at its bridge")
    );

    let running = Running::start(&[], "display.width=64 display.height=64 scenery.name=open-sea view.eyepoint=bridge");
    wait_for("the warning", || running.log().contains("entity type 0 has no bridge or cockpit").then_some(()));
}

#[test]
fn a_ship_is_floodlit_when_moored_but_not_under_way_or_with_her_deck_lights_off() {
    let scenery = SceneryFolder::new("");
    let lit_pixels = |components: &[(u16, u8)]| {
        let mut packets = vec![entity(1, 1, [0.0, 220.0, 0.0], 90.0)];
        packets.extend(components.iter().map(|&(id, state)| cigi::component(0, 1, id, state)));
        let picture = scenery.render(&packets, &format!("{NIGHT} {SMALL} render.bloom=false"));
        // Her cargo lies in the right half.
        picture.find(|colour| colour.max_element() > 0.03).into_iter().filter(|&(x, _)| x > 160).count()
    };
    let [moored, under_way, dark] = [&[(0, 5)][..], &[], &[(0, 5), (9, 0)]].map(lit_pixels);
    assert!(moored > 400 && under_way < 60 && dark == 0, "{moored} {under_way} {dark}");
}

#[test]
fn a_windsock_streams_downwind_and_droops_as_the_wind_falls() {
    // A PAPI would be orange too.
    let end = |position: String| format!("[[runway.end]]\nelevation_m = 5\npapi_deg = 0\n{position}");
    let ends = [at(0.0, 0.0), at(0.0, 2000.0)].map(end);
    let scenery = SceneryFolder::new(&format!("[[runway]]\n{}", ends.concat()));
    // The eye is level with the throat and 20 m south of it, where a metre spans 13.9 pixels.
    let (lat_deg, lon_deg) = lat_lon(-72.5, 130.0);
    let tail_m = |wind_mps: f64, from_deg: f64| {
        let eye = format!("start.lat_deg={lat_deg} start.lon_deg={lon_deg} start.alt_m=11");
        let wind = format!("weather.wind_mps={wind_mps} weather.wind_from_deg={from_deg}");
        let orange =
            scenery.render(&[], &format!("{DAY} {SMALL} {eye} {wind}")).find(|colour| colour.x > 3.0 * colour.y);
        let offsets_m = orange.iter().map(|&(x, y)| glam::dvec2(x as f64 - 160.0, y as f64 - 90.0) / 13.9);
        offsets_m.max_by(|a, b| a.length().total_cmp(&b.length())).unwrap()
    };
    let [fresh, light] = [tail_m(8.0, 270.0), tail_m(3.0, 90.0)];
    // The tail is 0.2 m in radius, and flutters.
    assert!((fresh.x - 4.1).abs() < 0.3 && fresh.y.abs() < 0.5, "{fresh}");
    assert!((-3.5..-2.7).contains(&light.x) && light.y > 1.3, "{light}");
}

#[test]
fn a_manifests_taxiway_has_a_holding_position_and_signs_75_m_from_the_runway() {
    let ends = [at(0.0, -400.0), at(0.0, 900.0)].map(|position| format!("[[runway.end]]\n{position}"));
    let line = [at(0.0, 0.0), at(200.0, 0.0)].map(|position| format!("[[taxiway.line]]\n{position}"));
    let paving = format!("[[runway]]\n{}[[taxiway]]\nname = 'C'\n{}", ends.concat(), line.concat());
    let scenery = SceneryFolder::new(&format!("elevation = [{{file = 'grid.asc'}}]\n{paving}"));
    scenery.write("grid.asc", "ncols 2\nnrows 2\nxllcenter -0.01\nyllcenter -0.01\ncellsize 0.02\n20 20\n20 20\n");
    // The eye looks west, and straight at the ground 75 m from the centreline.
    let (lat_deg, lon_deg) = lat_lon(115.0, 0.0);
    let eye = format!("start.lat_deg={lat_deg} start.lon_deg={lon_deg} start.alt_m=40 start.heading_deg=270");
    let picture = scenery.render(&[], &format!("{DAY} render.history=false {eye} start.pitch_deg=-26.57"));
    let yellow = picture.find(|colour| colour.x > 1.2 * colour.y && colour.y > 3.0 * colour.z && colour.x > 0.2);
    let bars: Vec<_> = yellow.into_iter().filter(|(x, _)| (200..300).contains(x)).collect();
    assert!(bars.len() > 150 && bars.iter().all(|(_, y)| (164..184).contains(y)), "{bars:?}");
    let red = picture.find(|colour| colour.x > 5.0 * colour.y && colour.x > 0.03);
    assert!(red.iter().any(|&(x, _)| x < 100) && red.iter().any(|&(x, _)| x > 540));

    scenery.write("scenery.toml", paving);
    assert!(fail(offing(&["inspect"], "").arg(scenery.file("")), 2).contains("needs land"));
}
