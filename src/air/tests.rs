use super::{atmosphere::*, *};
use crate::geo::{Geodetic, bearing_deg, signed_deg};

fn light_at(sky: &mut Sky, sun_deg: f64, visibility_m: f64) -> Daylight {
    sky.update(SkyState::new(sun_deg.to_radians().sin(), 15.0));
    Haze::new(visibility_m, 0.02).light(&sky.light)
}

#[test]
fn the_sun_stands_where_an_ephemeris_puts_it() {
    let Some(cases) = crate::reference_data::json_lines("sky/sun_moon.jsonl") else { return };
    for case in cases {
        let number = |key: &str| case[key].as_f64().unwrap();
        let time: jiff::Timestamp = case["utc"].as_str().unwrap().parse().unwrap();
        let sun = sun_direction(
            time.as_second() as f64,
            Geodetic { lat_deg: number("lat"), lon_deg: number("lon"), alt_m: 0.0 },
        );
        assert!(signed_deg(bearing_deg(sun.truncate()) - number("sun_az")).abs() < 0.05, "{case}");
        // Below the horizon, refraction is a matter of convention.
        let tolerance_deg = if number("sun_el") > -0.5 { 0.05 } else { 1.0 };
        assert!((sun.z.asin().to_degrees() - number("sun_el_refracted")).abs() < tolerance_deg, "{case}");
    }
}

#[test]
fn daylight_and_twilight_have_their_known_illuminance() {
    let mut sky = Sky::new();
    for (sun_deg, expected_lx) in
        [(60.0, 90e3..125e3), (10.0, 10e3..20e3), (0.0, 400.0..1200.0), (-6.0, 1.5..8.0), (-30.0, 1e-3..3e-3)]
    {
        let level_lx = luminance(light_at(&mut sky, sun_deg, 50e3).level_lx);
        assert!(expected_lx.contains(&level_lx), "{level_lx} lx with the sun at {sun_deg}");
    }
}

#[test]
fn the_picture_darkens_from_noon_to_night_without_a_jump() {
    let mut sky = Sky::new();
    let shown: Vec<f32> = (0..160)
        .map(|step| light_at(&mut sky, 20.0 - 0.25 * f64::from(step), 20e3))
        .map(|light| luminance(light.haze_ambient_cd_m2) * Adaptation::new(&light).exposure)
        .collect();
    assert!(shown.windows(2).all(|pair| (pair[1] / pair[0] - 1.0).abs() < 0.15), "{shown:?}");
    assert!(shown[159] < 0.05 * shown[0]);
}

#[test]
fn few_steps_along_a_ray_agree_with_many() {
    let atmosphere = Atmosphere::new();
    for (sin_elevation, sun_sine) in [(0.02, 0.8), (0.5, 0.3), (1.0, 0.05), (0.1, -0.03)] {
        let quick = atmosphere.radiance(&Ray::<20>::new(0.02, sin_elevation), sun_sine, 0.5);
        let slow = atmosphere.radiance(&Ray::<2000>::new(0.02, sin_elevation), sun_sine, 0.5);
        assert!((quick / slow - 1.0).abs().max_element() < 0.05, "{quick} against {slow}");
    }
}

#[test]
fn visibility_sets_the_halving_distance() {
    assert!((Haze::new(1000.0, 0.02).halving_m - 177.184).abs() < 1e-3);
}

#[test]
fn the_moon_stands_where_an_ephemeris_puts_it() {
    let Some(cases) = crate::reference_data::json_lines("sky/sun_moon.jsonl") else { return };
    for case in cases {
        let number = |key: &str| case[key].as_f64().unwrap();
        let unix_s = case["utc"].as_str().unwrap().parse::<jiff::Timestamp>().unwrap().as_second() as f64;
        let place = Geodetic { lat_deg: number("lat"), lon_deg: number("lon"), alt_m: 0.0 };
        let to_sun = sun_direction(unix_s, place);
        let (up, level) = number("moon_el").to_radians().sin_cos();
        let found = Moon::new(unix_s, place, to_sun).direction;
        let miss_deg =
            found.angle_between((crate::geo::bearing_vector(number("moon_az")) * level).extend(up)).to_degrees();
        assert!(
            miss_deg < 0.1 && (0.5 - 0.5 * found.dot(to_sun) - number("moon_lit_fraction")).abs() < 0.01,
            "{miss_deg} in {case}"
        );
    }
}

#[test]
fn a_high_full_moon_gives_a_quarter_of_a_lux() {
    let mut sky = Sky::new();
    sky.update(
        SkyState::new(-0.9, 15.0).with_moon(&Moon { direction: glam::dvec3(0.0, 0.436, 0.9), sun_share: 2.4e-6 }),
    );
    let level_lx = luminance(Haze::new(50e3, 0.02).light(&sky.light).level_lx);
    assert!(sky.light.moonlit && (0.2..0.3).contains(&level_lx), "{level_lx}");
}
