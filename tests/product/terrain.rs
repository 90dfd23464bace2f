//! Where the water is in users' own terrain, and where their ground images lie.

use crate::support::{scenery::*, *};
use glam::DVec3;

/// Looks straight down, with 4 m to a pixel at sea level.
const FROM_ABOVE: &str = "start.time=2025-12-21T09:00:00Z start.alt_m=2217 start.pitch_deg=-90";

/// A grid 3 km across, round the origin, whose heights are given by the metres east and north.
fn grid(height_m: impl Fn(f64, f64) -> f64) -> String {
    let mut text = "ncols 101\nnrows 101\nxllcenter -0.0135\nyllcenter -0.0135\ncellsize 0.00027\n".to_owned();
    for index in 0..101 * 101 {
        text += &format!("{} ", height_m(30.0 * f64::from(index % 101 - 50), 30.0 * f64::from(50 - index / 101)));
    }
    text
}

fn unevenness_m(east_m: f64, north_m: f64) -> f64 {
    0.2 * (0.37 * east_m + 0.11 * north_m).sin()
}

/// The sea lies south of 300 m south, and fields 4 m below it lie north of that.
fn polder(manifest: &str) -> SceneryFolder {
    let scenery = SceneryFolder::new(&format!("[[elevation]]\nfile = 'grid.asc'\n{manifest}"));
    scenery.write(
        "grid.asc",
        grid(|east_m, north_m| if north_m < -300.0 { 0.0 } else { unevenness_m(east_m, north_m) - 4.0 }),
    );
    scenery
}

/// A bowl that holds a lake 800 m across at 75 m.
fn lake(manifest: &str) -> SceneryFolder {
    let scenery = SceneryFolder::new(&format!("[[elevation]]\nfile = 'grid.asc'\n{manifest}"));
    scenery.write("grid.asc", grid(|east_m, north_m| 75.0 + 0.05 * (east_m.hypot(north_m) - 400.0).max(0.0)));
    scenery
}

fn is_water(colour: DVec3) -> bool {
    colour.z > colour.x && colour.z > 0.75 * colour.y
}

fn is_purple(colour: DVec3) -> bool {
    colour.x.min(colour.z) > 3.0 * colour.y + 0.05
}

/// The mean colour round a place, in a picture from above.
fn colour_at(picture: &Picture, east_m: f64, north_m: f64) -> DVec3 {
    let [x, y] = [320.0 + east_m / 4.0, 180.0 - north_m / 4.0].map(|pixel| pixel as usize);
    picture.mean(x - 3..x + 3, y - 3..y + 3)
}

/// The height and the material that a host is told for each place.
fn heights_of_terrain(scenery: &SceneryFolder, places_m: &[[f64; 2]]) -> Vec<(f64, u8)> {
    let folder = scenery.file("");
    let settings =
        "display.width=64 display.height=36 link.0.udp=127.0.0.1:0 weather.wind_mps=0 start.lat_deg=0 start.lon_deg=0";
    let running = Running::start(&[], &format!("scenery.name={} {settings}", folder.display()));
    let host = host_socket();
    let ask = |(id, &[east_m, north_m]): (u16, &[f64; 2])| {
        let (lat_deg, lon_deg) = lat_lon(east_m, north_m);
        let request = cigi::height_request(id, 2, 0, [lat_deg, lon_deg, 500.0]);
        host.send_to(&[cigi::control(id.into()), request].concat(), running.udp_address(0)).unwrap();
        wait_for("the extended response", || {
            let mut bytes = [0; 1500];
            host.recv(&mut bytes).unwrap();
            (bytes[24] == 103).then(|| (f64::from_be_bytes(bytes[40..48].try_into().unwrap()), bytes[51]))
        })
    };
    (1..).zip(places_m).map(ask).collect()
}

#[test]
fn a_polder_is_dry_and_check_says_what_was_assumed() {
    let scenery = polder(&model("board", 10)).with_pane("board", [-1.0, 1.0, 0.0, 2.0], [0.5, 0.0, 0.5, 1.0]);
    let picture = scenery.render(&[], FROM_ABOVE);
    assert!(is_water(colour_at(&picture, 0.0, -500.0)) && !is_water(colour_at(&picture, 0.0, 300.0)));
    let [(sea_m, sea), (field_m, field)] = heights_of_terrain(&scenery, &[[0.0, -600.0], [0.0, 300.0]])[..] else {
        panic!()
    };
    assert!(sea_m.abs() < 0.01 && (field_m + 4.0).abs() < 0.21 && sea != field, "{sea_m} {field_m}");

    // The whole board lies below sea level, and is seen from above that and from below.
    let mut board = entity(1, 10, [0.0, 40.0, 0.0], 0.0);
    board[4] |= 1 << 5;
    for eye_m in [3.0, -2.0] {
        let purple =
            scenery.render(&[board.clone()], &format!("{DAY} start.alt_m={eye_m} weather.wind_mps=12")).find(is_purple);
        assert_near(purple.len() as f64, (2.0 * 554.0 / 40.0f64).powi(2), 100.0);
    }
    scenery.write("config.toml", "scenery.name = '.'");
    let said = succeed(offing(&["check"], "").arg(scenery.file("config.toml")));
    assert!(said.contains("zeros that are taken as sea") && said.contains("taken as dry land"), "{said}");
}

#[test]
fn the_sea_before_a_dyke_hides_the_polder_behind_it() {
    let (lat_deg, _) = lat_lon(0.0, -700.0);
    let picture = polder("").render(&[], &format!("{DAY} start.alt_m=20 start.lat_deg={lat_deg}"));
    // The shore lies 400 m off, which is 28 rows below the horizon.
    let land = picture.find(|colour| colour.y > 1.15 * colour.z);
    assert!(land.len() > 2000 && land.iter().all(|&(_, y)| y < 180 + 30), "{:?}", land.last());
}

#[test]
fn a_runway_below_sea_level_shows_its_lights_with_no_grid() {
    let end = |north_m: f64| format!("[[runway.end]]\n{}elevation_m = -4\n", at(0.0, north_m));
    let scenery = SceneryFolder::new(&format!("[[runway]]\n{}{}", end(300.0), end(2300.0)));
    let by_day = scenery.render(&[], &format!("{DAY} start.alt_m=30"));
    assert!(!is_water(by_day.mean(100..200, 220..260)));
    let threshold = scenery
        .render(&[], &format!("{NIGHT} start.alt_m=30"))
        .find(|colour| colour.y > 0.3 && colour.y > 2.0 * colour.x);
    assert!(threshold.len() > 20 && threshold.iter().all(|&(_, y)| y.abs_diff(180 + 63) < 6), "{threshold:?}");
}

#[test]
fn a_lake_lies_at_its_level_for_the_eye_the_host_and_what_floats() {
    let corners = [[700.0, -100.0], [900.0, -100.0], [900.0, 100.0], [700.0, 100.0]];
    let outline: String =
        corners.map(|[east_m, north_m]| format!("[[water.outline]]\n{}", at(east_m, north_m))).concat();
    let manifest = format!("{}[[water]]\nlevel_m = 88\n{outline}", model("board", 10));
    let scenery = lake(&manifest).with_pane("board", [-2.0, 2.0, -4.0, 4.0], [0.5, 0.0, 0.5, 1.0]);
    let picture = scenery.render(&[], FROM_ABOVE);
    let wet = [[0.0, 0.0], [0.0, 370.0], [0.0, 480.0], [830.0, 0.0]]
        .map(|[east_m, north_m]| is_water(colour_at(&picture, east_m, north_m)));
    assert_eq!(wet, [true, true, false, true]);

    let answers = heights_of_terrain(&scenery, &[[0.0, 0.0], [800.0, 0.0], [0.0, 600.0], [0.0, 9000.0]]);
    let sea = answers[3].1;
    let found: Vec<_> = answers.iter().map(|&(height_m, material)| (height_m.round(), material == sea)).collect();
    assert_eq!(found, [(75.0, true), (88.0, true), (85.0, false), (0.0, true)]);

    // The board floats with its middle at the surface, so that its lower half is hidden.
    let mut board = entity(1, 10, [0.0, 50.0, 0.0], 0.0);
    board[4] |= 1 << 5;
    let purple = scenery.render(&[board], &format!("{DAY} start.alt_m=77")).find(is_purple);
    assert_near(purple[0].1 as f64, 180.0 - 2.0 / 50.0 * 554.0, 2.0);
    assert_near(purple[purple.len() - 1].1 as f64, 180.0 + 2.0 / 50.0 * 554.0, 2.0);
}

#[test]
fn several_ground_images_lie_where_their_files_say() {
    let scenery = lake(
        "lakes = false\n[[ground_image]]\nfile = 'wide.png'\n[[ground_image]]\nfile = 'fine.png'\ncrs = 'EPSG:3857'",
    );
    image::RgbImage::from_pixel(20, 20, image::Rgb([150, 20, 20])).save(scenery.file("wide.png")).unwrap();
    scenery.write("wide.pgw", "0.0004\n0\n0\n-0.0004\n-0.0038\n0.0038\n");
    // It is 400 m across, with its south-west corner at the origin, and its east half is clear.
    let half_clear = |x: u32, _| image::Rgba([20, 20, 150, if x < 100 { 255 } else { 0 }]);
    image::RgbaImage::from_fn(200, 200, half_clear).save(scenery.file("fine.png")).unwrap();
    scenery.write("fine.pgw", "2\n0\n0\n-2\n1\n399\n");
    let picture = scenery.render(&[], &FROM_ABOVE.replace("2217", "2292"));
    let strongest = |[east_m, north_m]: [f64; 2]| colour_at(&picture, east_m, north_m).max_position();
    let places_m =
        [[-25.0, 200.0], [25.0, 200.0], [100.0, -25.0], [100.0, 25.0], [175.0, 200.0], [225.0, 200.0], [-400.0, 0.0]];
    assert_eq!(places_m.map(strongest), [0, 2, 0, 2, 2, 0, 0]);
    assert!(
        colour_at(&picture, -520.0, 0.0).y > 4.0 * colour_at(&picture, -400.0, 0.0).y,
        "fields lie beyond the images"
    );
}

#[test]
fn a_far_wall_and_a_ridge_cast_shadows_where_the_sun_puts_them() {
    let wall = format!("[[place]]\nmodel = 'wall'\nheading_deg = 90\n{}", at(-600.0, -200.0));
    let scenery =
        SceneryFolder::new(&format!("[[elevation]]\nfile = 'grid.asc'\nlakes = false\n{}{wall}", model("wall", 10)));
    let scenery = scenery.with_pane("wall", [-60.0, 60.0, 0.0, 100.0], [0.3, 0.3, 0.3, 1.0]);
    scenery.write("grid.asc", grid(|east_m, _| 10.0 + (200.0 - (east_m - 900.0).abs()).max(0.0)));
    // The sun is 14.2 degrees high, so a shadow runs 3.6 m west and 1.6 m north for each metre of height.
    let settings = format!("{FROM_ABOVE} start.time=2025-12-21T07:00:00Z render.history=false");
    let [shaded, plain] = [true, false].map(|on| scenery.render(&[], &format!("{settings} render.shadows={on}")));
    let light_left =
        |east_m: f64, north_m: f64| colour_at(&shaded, east_m, north_m).y / colour_at(&plain, east_m, north_m).y;
    for (east_m, north_m) in [(-700.0, -155.0), (-900.0, -65.0), (350.0, 0.0), (600.0, 200.0)] {
        assert!(light_left(east_m, north_m) < 0.75, "{east_m}, {north_m}: {}", light_left(east_m, north_m));
    }
    for (east_m, north_m) in [(-1020.0, -10.0), (-700.0, -280.0), (-520.0, -235.0), (60.0, 0.0), (1000.0, 0.0)] {
        assert_near(light_left(east_m, north_m), 1.0, 0.02);
    }
}
