//! Imported places in the running product: their pictures, their paging, and what hosts are told of them.

use crate::{
    reference_data,
    support::{place::*, scenery::*, *},
};
use glam::DVec3;
use serde_json::Value;
use std::fs;

/// The eye is 20 m up and 500 m off the quay, and faces the tower.
const OFF_THE_QUAY: &str = "start.lat_deg=-0.004522 start.lon_deg=0 start.alt_m=20 start.heading_deg=0 weather.cloud_cover=0 \
                            weather.wind_mps=0 weather.visibility_m=500000 render.reflections=false";

fn town() -> ImportedPlace {
    ImportedPlace::new(&[("town.osm", town_map().as_bytes())])
}

fn is_tower(colour: DVec3) -> bool {
    colour.x.min(colour.z) > 3.0 * colour.y + 0.02
}

fn tower_pixels(picture: &Picture) -> Vec<(usize, usize)> {
    picture.find(is_tower)
}

#[test]
fn a_mapped_building_stands_where_it_is_mapped_and_is_lit_at_night() {
    let town = town();
    let settings = format!("{} {OFF_THE_QUAY} budget.quality=medium", town.setting());
    let by_day = render(&[], &format!("{settings} {DAY}"));
    let tower = tower_pixels(&by_day);
    // A pixel is 1.08 m there. The ground under the tower has risen to some metres above the quay.
    let [columns, rows] = [|pixel: &(usize, usize)| pixel.0, |pixel: &(usize, usize)| pixel.1]
        .map(|of| [tower.iter().map(of).min().unwrap() as f64, tower.iter().map(of).max().unwrap() as f64]);
    assert_near(columns[0], 301.5, 1.5);
    assert_near(columns[1], 337.5, 1.5);
    assert_near(rows[1] - rows[0], 55.0, 3.0);
    assert!(by_day.differences(&render(&[], &format!("{settings} {DAY}"))).iter().all(|&levels| levels == 0));
    let lit = render(&[], &format!("{settings} {NIGHT}")).find(|colour| colour.x > 0.1);
    assert!(lit.iter().filter(|(x, y)| (302..338).contains(x) && (145..180).contains(y)).count() > 30);
    assert!(lit.iter().filter(|(x, _)| !(290..350).contains(x)).count() > 30, "the street has no lamps");
}

#[test]
fn an_image_alone_lies_on_land_where_its_world_file_says() {
    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, 600, 600);
    encoder.set_color(png::ColorType::Rgb);
    let colour = |index: usize| if index % 600 < 300 && index / 600 < 300 { [200, 20, 200] } else { [60, 90, 40] };
    encoder.write_header().unwrap().write_image_data(&(0..360_000).flat_map(colour).collect::<Vec<u8>>()).unwrap();
    let place =
        ImportedPlace::new(&[("photo.png", &png), ("photo.pgw", b"0.00002\n0\n0\n-0.00002\n-0.00599\n0.00599\n")]);
    let from_above = "start.lat_deg=0 start.lon_deg=0 start.heading_deg=0 start.alt_m=2217 start.pitch_deg=-90 weather.cloud_cover=0 weather.visibility_m=500000";
    let purple = tower_pixels(&render(&[], &format!("{} {from_above} {DAY}", place.setting())));
    // The north-west quarter is 667 m a side, and a pixel is 4 m.
    assert_near(purple.len() as f64, 167.0 * 166.0, 1200.0);
    assert!(purple.iter().all(|&(x, y)| x <= 321 && y <= 181));
}

#[test]
fn tiles_follow_the_eye_and_a_host_is_told_the_finest_ground_wherever_that_is() {
    let town = town();
    let far_away = "start.lat_deg=-0.3 start.lon_deg=0 start.heading_deg=180 weather.wind_mps=0 weather.cloud_cover=0";
    let running = Running::start(
        &[],
        &format!("{} {far_away} {DAY} link.0.udp=127.0.0.1:0 scenery.memory_mib=32", town.setting()),
    );
    let tiles_afar = number(&running.status_when(|status| number(status, "/frames") > 1.0), "/load/resident_tiles");
    let host = host_socket();
    host.connect(running.udp_address(0)).unwrap();
    let height_m = |north_m: f64| {
        let (lat_deg, lon_deg) = lat_lon(700.0, north_m);
        host.send(&[cigi::control(1), cigi::height_request(1, 2, 0, [lat_deg, lon_deg, 99.0])].concat()).unwrap();
        wait_for("the extended response", || {
            let mut bytes = [0; 1500];
            host.recv(&mut bytes).unwrap();
            (bytes[24] == 103).then(|| f64::from_be_bytes(bytes[40..48].try_into().unwrap()))
        })
    };
    assert_near(height_m(0.7), 2.2, 0.05);
    assert_near(height_m(-0.7), 0.0, 0.05);

    host.send(&cigi::ownship([-0.004522, 0.0, 20.0, 0.0, 0.0, 0.0])).unwrap();
    running.status_when(|status| {
        number(status, "/load/resident_tiles") > tiles_afar + 20.0 && status["load"]["awaited_tiles"] == 0
    });
    wait_for("the tower", || (tower_pixels(&running.snapshot()).len() > 200).then_some(()));
}

#[test]
fn damaged_tiles_are_reported_and_the_rest_is_drawn() {
    let town = town();
    let mut bytes = fs::read(town.file("baked.tiles")).unwrap();
    let first_block = 56 + 88 * u32::from_le_bytes(bytes[40..44].try_into().unwrap()) as usize;
    bytes[first_block + 5] ^= 1;
    bytes.truncate(bytes.len() - 10);
    fs::write(town.file("baked.tiles"), bytes).unwrap();
    let summary: Value = serde_json::from_str(&succeed(offing(&["inspect", "--json"], "").arg(town.file("")))).unwrap();
    assert!(
        summary["damaged_tiles"].to_string().contains("past the end")
            && summary["credits"].to_string().contains("OpenStreetMap")
    );
    let running = Running::start(&[], &format!("{} {OFF_THE_QUAY} {DAY}", town.setting()));
    assert!(tower_pixels(&running.snapshot()).len() > 200 && running.log().contains("fails its checksum"));
}

#[test]
fn the_picture_goes_on_while_an_imported_database_is_taken_up() {
    let town = town();
    let database = format!("database.0.number=2 database.0.name={}", town.file("").display());
    let running =
        Running::start(&[], &format!("{OFF_THE_QUAY} {DAY} link.0.udp=127.0.0.1:0 budget.quality=auto {database}"));
    let host = host_socket();
    host.connect(running.udp_address(0)).unwrap();
    assert!(tower_pixels(&running.snapshot()).is_empty());
    for (asked, reported) in [(2, -2), (0, 2)] {
        wait_for("the database's number", || {
            let mut control = cigi::control(1);
            control[3] = asked;
            host.send(&control).unwrap();
            (running.status()["database"] == reported).then_some(())
        });
    }
    wait_for("the tower", || (tower_pixels(&running.snapshot()).len() > 100).then_some(()));
    // The graphics say which GPU they are on whenever they are made anew.
    assert_eq!(running.log().matches("gpu: ").count(), 1, "{}", running.log());
}

/// The outcome of the correlation check, and the measurements of it that failed.
fn correlate(scenery: &str, fault: &str) -> (bool, String) {
    let folder = tempfile::tempdir().unwrap();
    let settings =
        format!("{scenery} display.width=384 display.height=216 view.fov_deg=14 view.yaw_deg=-55 budget.quality=low");
    let mut command = offing(&["qualify", "--only", "correlation"], &settings);
    let output = command.arg("--out").arg(folder.path()).env("OFFING_DRILL", fault).output().unwrap();
    assert!(folder.path().join("report.json").exists(), "{}", String::from_utf8_lossy(&output.stderr));
    (output.status.success(), String::from_utf8(output.stdout).unwrap())
}

#[test]
#[ignore = "slow"]
fn the_correlation_check_passes_and_fails_when_the_product_is_broken() {
    let town = town();
    let (has_passed, printed) = correlate(&town.setting(), "");
    assert!(has_passed, "{printed}");
    for (fault, complaint) in [
        ("wide-view", "bearings of 2 marks"),
        ("slow-clock", "faults of rhythm: 1"),
        ("white-lights", "wrong colour: 2"),
    ] {
        let (has_passed, printed) = correlate(&town.setting(), fault);
        assert!(!has_passed && printed.contains(complaint), "{printed}");
    }
    let folder = tempfile::tempdir().unwrap();
    assert!(
        fail(offing(&["qualify", "--only", "correlation", "--out"], "").arg(folder.path()), 2).contains("no marks")
    );
}

#[test]
#[ignore = "slow, needs reference data"]
fn real_places_correlate_with_their_charts_and_maps() {
    for sources in [["enc/US5WA22M", "dem/tacoma_srtm3.tif"], ["osm/monaco.osm.pbf", "dem/N43E007.hgt.zip"]] {
        let folder = tempfile::tempdir().unwrap();
        let paths = sources.iter().chain(&["runways.csv"]).map(|name| reference_data::path(&format!("places/{name}")));
        succeed(offing(&["import"], "").args(paths).arg("--out").arg(folder.path()));
        let (has_passed, printed) = correlate(&format!("scenery.name={}", folder.path().display()), "");
        assert!(has_passed, "{printed}");
    }
}
