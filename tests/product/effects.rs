//! What instructors call up, in pixels.

use crate::support::{scenery::*, *};
use glam::DVec3;

const VIEW: &str = "start.alt_m=10 display.width=320 display.height=180 render.history=false";
const WEST_WIND: &str = "weather.wind_mps=5 weather.wind_from_deg=270";
const LIFE_RAFT: u16 = 65101;
const PILOT_BOAT: u16 = 65100;
const SEARCHLIGHT: u16 = 65103;
const ORANGE_SMOKE: u16 = 65112;
const ROCKET_FLARE: u16 = 65114;
const ROTOR_WASH: u16 = 65115;

/// Short Component Control of an entity, with its two data words.
fn component(entity: u16, id: u16, words: [u32; 2]) -> Vec<u8> {
    [&cigi::component(0, entity, id, 1)[..8], words.map(u32::to_be_bytes).as_flattened()].concat()
}

fn is_orange(colour: DVec3) -> bool {
    colour.x > 0.2 && colour.x > 2.0 * colour.z
}

fn is_red(colour: DVec3) -> bool {
    colour.x > 0.04 && colour.x > 3.0 * colour.y
}

#[test]
fn smoke_goes_downwind_and_is_hidden_by_a_wall_and_by_fog() {
    let scenery =
        SceneryFolder::new(&model("wall", 10)).with_pane("wall", [-40.0, 40.0, 0.0, 40.0], [0.1, 0.1, 0.1, 1.0]);
    let smoke = entity(1, ORANGE_SMOKE, [0.0, 120.0, 0.0], 0.0);
    let orange = |packets: &[Vec<u8>], settings: &str| {
        scenery.render_at(30.0, packets, &format!("{DAY} {VIEW} {WEST_WIND} {settings}")).find(is_orange)
    };
    let plume = orange(std::slice::from_ref(&smoke), "");
    assert!(plume.len() > 200 && plume.iter().all(|&(x, _)| x >= 157), "{plume:?}");
    assert_eq!(orange(&[smoke.clone(), entity(2, 10, [0.0, 50.0, 0.0], 180.0)], ""), []);
    assert_eq!(orange(&[smoke], "weather.visibility_m=80"), []);
}

#[test]
fn a_channel_that_is_told_the_age_late_draws_the_same_smoke_and_rocket() {
    let scenery = SceneryFolder::new("");
    let heard_from = |first_s: u16| {
        let message = |second: u16| {
            let age = [0, f32::from(second).to_bits()];
            let ship = entity(1, 4, [4.0 * f64::from(second) - 100.0, 200.0, 0.0], 90.0);
            let launch = entity(2, 0, [0.0, 1500.0, 0.0], 0.0);
            let packets = [cigi::control(second.into()), ship, launch, component(1, 111, age), component(2, 114, age)];
            format!("{{\"t\": {second}, \"hex\": \"{}\"}}\n", hex::encode(packets.concat()))
        };
        scenery.write("heard", (first_s..=20).step_by(2).map(message).collect::<String>());
        let place = "start.lat_deg=0 start.lon_deg=0 start.heading_deg=0 scenery.name=open-sea budget.quality=low";
        render(
            &["--replay", &scenery.file("heard").display().to_string()],
            &format!("{DAY} {VIEW} {WEST_WIND} {place}"),
        )
    };
    let early = heard_from(0);
    let late = heard_from(14);
    // Wakes take their time, so only the sky is compared.
    let sky = |picture: &Picture| picture.differences(&early)[..320 * 88].iter().filter(|&&levels| levels > 6).count();
    assert!(sky(&late) < 10, "{}", sky(&late));
    assert!(sky(&heard_from(20)) > 100, "one pose cannot tell where the ship came from");
}

#[test]
fn by_night_a_rocket_is_seen_at_twenty_miles_and_a_flare_lights_a_raft() {
    let scenery = SceneryFolder::new("");
    let settings = format!("{NIGHT} {VIEW} weather.visibility_m=32470");
    let rocket = |range_m: f64| {
        let picture = scenery.render_at(6.0, &[entity(1, ROCKET_FLARE, [0.0, range_m, 0.0], 0.0)], &settings);
        picture.find(|colour| colour.x > 0.02 && colour.x > 2.0 * colour.y).len()
    };
    assert!(rocket(20.0 * 1852.0) > 0 && rocket(30.0 * 1852.0) == 0);

    let rafts = [entity(1, LIFE_RAFT, [-15.0, 50.0, 0.0], 0.0), entity(2, LIFE_RAFT, [10.0, 70.0, 0.0], 0.0)];
    let lit = scenery.render_at(6.5, &[rafts.concat(), component(1, 113, [0; 2])], &settings);
    assert!(lit.find(is_red).iter().filter(|&&(x, y)| (193..207).contains(&x) && y > 120).count() > 20);
}

#[test]
fn a_pilot_boat_shows_white_over_red_astern() {
    let packets = [entity(1, PILOT_BOAT, [0.0, 600.0, 0.0], 0.0), cigi::component(0, 1, 9, 0)];
    let picture =
        SceneryFolder::new("").render(&packets, &format!("{NIGHT} {VIEW} view.fov_deg=2.5 render.bloom=false"));
    let top_row = |pixels: Vec<(usize, usize)>| pixels.first().unwrap().1 as f64;
    // The lights are a metre apart, which is 12 pixels.
    assert_near(top_row(picture.find(is_red)) - top_row(picture.find(|colour| colour.z > 0.04)), 12.0, 3.0);
}

#[test]
fn a_line_sags_a_rotor_stirs_the_sea_and_rain_wets_the_glass() {
    let scenery = SceneryFolder::new("");
    let render = |packets: &[Vec<u8>]| scenery.render_at(5.0, packets, &format!("{DAY} {VIEW}"));
    let plain = render(&[]);
    let ends = [entity(1, 0, [-25.0, 60.0, 22.0], 0.0), entity(2, 0, [25.0, 60.0, 22.0], 0.0)].concat();
    let (top, bottom) = render(&[ends, component(1, 120, [2, 55f32.to_bits()])]).differing_rows(&plain, 6).unwrap();
    // It sags by 10 m, and a metre there is 4.62 pixels.
    assert_near((bottom - top) as f64, 46.3, 3.0);

    let wash = |height_m: f64| render(&[entity(1, ROTOR_WASH, [0.0, 70.0, height_m], 0.0)]).differing_rows(&plain, 6);
    assert!(wash(10.0).is_some_and(|(top, bottom)| top > 95 && bottom > 135), "{:?}", wash(10.0));
    assert_eq!(wash(50.0), None);

    let wet = render(&[cigi::component_value(1, 0, 14, 1.0)]).differences(&plain);
    let wet_share = wet.iter().filter(|&&levels| levels > 8).count() as f64 / wet.len() as f64;
    assert!((0.02..0.4).contains(&wet_share), "{wet_share}");
}

#[test]
fn a_searchlight_s_beam_is_brighter_in_haze() {
    let scenery = SceneryFolder::new("");
    let beam = |visibility_m: u32| {
        let settings = format!("{NIGHT} {VIEW} weather.visibility_m={visibility_m}");
        let picture = scenery.render(&[entity(1, SEARCHLIGHT, [-60.0, 150.0, 35.0], 90.0)], &settings);
        picture.mean(150..170, 42..46).y - picture.mean(150..170, 10..14).y
    };
    let in_haze = beam(3000);
    assert!(in_haze > 0.01 && in_haze > 4.0 * beam(200_000), "{in_haze}");
}
