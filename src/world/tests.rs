use super::*;
use crate::geo::{Pose, bearing_vector, signed_deg};
use glam::DVec3;

fn entity(id: u16, placement: Placement, heading_deg: f64) -> Command {
    Command::Entity(EntityUpdate {
        appearance: Appearance::of_type(0),
        id,
        placement,
        attitude: Attitude { heading_deg, ..Default::default() },
        smoothing: Smoothing::On,
    })
}

fn free_at(lat_deg: f64, lon_deg: f64) -> Placement {
    Placement::Free(Geodetic { lat_deg, lon_deg, alt_m: 10.0 })
}

/// A ship at 10 m/s, turning 2 degrees a second through north as it crosses the date line.
fn turning_ship(time_s: f64) -> (Geodetic, f64) {
    let centre = Geodetic { lat_deg: -17.0, lon_deg: -179.9975, alt_m: 10.0 };
    let heading_deg = 320.0 + 2.0 * time_s;
    let offset_m = bearing_vector(heading_deg - 90.0) * 10.0 / 2f64.to_radians();
    (Geodetic::from_ecef(centre.to_ecef() + centre.enu_to_ecef() * offset_m.extend(0.0)), heading_deg.rem_euclid(360.0))
}

/// Shows 40 s at 60 Hz while `send` reports at `rate_hz`, and checks every step after the first few seconds.
fn assert_smooth(rate_hz: f64, tolerance_m: f64, send: impl Fn(&mut World, f64)) {
    let mut world = World::with(&[]);
    let mut sent = 0.0;
    let mut last: Option<Pose> = None;
    let mut sides = [false; 2];
    for frame in 0..2400 {
        let time_s = f64::from(frame) / 60.0;
        while sent / rate_hz < time_s - 0.01 {
            send(&mut world, sent / rate_hz);
            sent += 1.0;
        }
        let eye = world.conditions(time_s).eye;
        let (position, heading_deg) = turning_ship(time_s);
        if let Some(last) = last.replace(eye).filter(|_| time_s > 4.0) {
            let speed_mps = 60.0 * eye.ecef_m.distance(last.ecef_m);
            let turn_deg_per_s = 60.0 * signed_deg(eye.attitude().heading_deg - last.attitude().heading_deg);
            assert!((speed_mps - 10.0).abs() < 0.5, "{speed_mps} m/s at {time_s} s and {rate_hz} Hz");
            assert!((turn_deg_per_s - 2.0).abs() < 0.1, "{turn_deg_per_s} deg/s at {time_s} s and {rate_hz} Hz");
            assert!(eye.position().at_sea_level().to_ecef().distance(position.at_sea_level().to_ecef()) < tolerance_m);
            assert!(signed_deg(eye.attitude().heading_deg - heading_deg).abs() < 0.05);
            sides[usize::from(eye.position().lon_deg > 0.0)] = true;
        }
    }
    assert_eq!(sides, [true; 2], "the track must cross the date line");
}

#[test]
fn simulator_poses_are_smooth_at_any_rate_across_north_and_the_date_line() {
    for (rate_hz, stamped) in [(1.0, true), (1.0, false), (7.0, true), (25.0, false), (47.0, true), (400.0, true)] {
        assert_smooth(rate_hz, if stamped { 0.05 } else { 0.7 }, |world, time_s| {
            let (position, heading_deg) = turning_ship(time_s);
            let stamp = Timestamp { local_s: time_s, host_s: stamped.then_some(time_s) };
            world.apply(stamp, &entity(0, Placement::Free(position), heading_deg)).unwrap();
        });
    }
}

#[test]
fn instruments_at_one_hertz_are_smooth_too() {
    assert_smooth(1.0, 0.05, |world, time_s| {
        let (position, heading_deg) = turning_ship(time_s);
        let report = Navigation {
            lat_lon_deg: Some((position.lat_deg, position.lon_deg)),
            course_speed: Some((heading_deg, 10.0)),
            heading: Some(Heading::Gyro(heading_deg)),
            turn_deg_per_s: Some(2.0),
            ..Default::default()
        };
        world.apply(Timestamp::at(time_s), &Command::Navigation(report)).unwrap();
    });
}

#[test]
fn a_quiet_host_is_extrapolated_briefly_and_then_held() {
    let mut world = World::with(&[]);
    for step in 0..=30 {
        let time_s = f64::from(step) / 10.0;
        let (position, heading_deg) = turning_ship(time_s);
        world.apply(Timestamp::at(time_s), &entity(0, Placement::Free(position), heading_deg)).unwrap();
    }
    let overrun_m = |time_s| world.conditions(time_s).eye.ecef_m.distance(turning_ship(3.0).0.to_ecef());
    assert!((overrun_m(3.2) - 2.0).abs() < 0.05);
    assert!((300..600).all(|step| overrun_m(f64::from(step + 1) / 100.0) >= overrun_m(f64::from(step) / 100.0) - 1e-6));
    assert!(overrun_m(6.0) < 5.0 && overrun_m(6.0) == overrun_m(1e6));
    assert!((world.conditions(6.0).eye.attitude().heading_deg - 326.0).abs() < 1e-4);
}

#[test]
fn a_reposition_is_a_jump_but_a_fast_aircraft_is_followed() {
    let mut world = World::with(&[]);
    let lat_at = |world: &World, time_s| world.conditions(time_s).eye.position().lat_deg;
    for (time_s, lat_deg) in [(0.0, 10.0), (0.1, 10.0), (0.2, 11.0)] {
        world.apply(Timestamp::at(time_s), &entity(0, free_at(lat_deg, 0.0), 0.0)).unwrap();
    }
    assert!((lat_at(&world, 0.2) - 11.0).abs() < 1e-9 && (lat_at(&world, 0.4) - 11.0).abs() < 1e-9);
    for step in 1..4 {
        world.apply(Timestamp::at(step.into()), &entity(0, free_at(20.0 + 0.002 * f64::from(step), 0.0), 0.0)).unwrap();
    }
    assert!((lat_at(&world, 3.5) - 20.007).abs() < 1e-5);
}

#[test]
fn impossible_values_change_nothing() {
    let mut world = World::with(&[]);
    let before = world.conditions(1.0).eye;
    let wind = Wind { speed_mps: 5.0, from_deg: 0.0, reference: WindReference::North };
    for command in [
        entity(0, free_at(f64::NAN, 0.0), 0.0),
        entity(0, free_at(90.1, 0.0), 0.0),
        entity(0, free_at(0.0, 0.0), f64::INFINITY),
        entity(7, Placement::Attached { parent: 0, offset_m: DVec3::NAN }, 0.0),
        Command::Navigation(Navigation { roll_deg: Some(5.0), pitch_deg: Some(171.0), ..Default::default() }),
        Command::Weather(WeatherCommand::Visibility { distance_m: f64::NAN, contrast: None }),
        Command::Wind(Wind { speed_mps: -1.0, ..wind }),
    ] {
        assert!(matches!(world.apply(Timestamp::at(0.0), &command), Err(Refusal::Impossible { .. })), "{command:?}");
    }
    assert_eq!(
        (world.conditions(1.0).eye, world.conditions(9.0).visibility_m, world.entity_count()),
        (before, 20_000.0, 0)
    );
}

#[test]
fn a_view_rides_an_attached_entity_and_the_channel_s_offset_comes_last() {
    let mut world = World::with(&["view.yaw_deg=-60", "view.eye_height_m=2"]);
    let mut apply = |command| world.apply(Timestamp::at(0.0), &command);
    let mast = Placement::Attached { parent: 5, offset_m: DVec3::new(0.0, 0.0, -20.0) };
    assert_eq!(apply(entity(6, mast, 0.0)), Err(Refusal::NoSuchEntity(5)));
    apply(entity(5, free_at(1.0, 2.0), 90.0)).unwrap();
    apply(entity(6, mast, 10.0)).unwrap();
    assert_eq!(
        apply(entity(5, Placement::Attached { parent: 6, offset_m: DVec3::ZERO }, 0.0)),
        Err(Refusal::BadAttachment(5))
    );
    let view = ViewOffset {
        target: ViewTarget::View(0),
        entity: 6,
        offset_m: [None, None, Some(-3.0)],
        angles_deg: [Some(5.0), None, None],
    };
    apply(Command::ViewOffset(view)).unwrap();
    apply(Command::ViewOffset(ViewOffset { target: ViewTarget::View(1), entity: 0, ..view })).unwrap();

    let eye = world.conditions(0.0).eye;
    assert!((eye.position().alt_m - 35.0).abs() < 1e-6 && (eye.attitude().heading_deg - 45.0).abs() < 1e-6);
    world.apply(Timestamp::at(0.0), &Command::RemoveEntity(5)).unwrap();
    assert_eq!(world.entity_count(), 0, "a child goes with its parent");
}

#[test]
fn the_entity_table_refuses_one_too_many_and_reuses_room() {
    let mut world = World::with(&[]);
    let mut apply = |command| world.apply(Timestamp::at(0.0), &command);
    (1..=1024).for_each(|id| _ = apply(entity(id, free_at(0.0, 0.0), 0.0)).unwrap());
    assert_eq!(apply(entity(2000, free_at(0.0, 0.0), 0.0)), Err(Refusal::TooManyEntities(2000)));
    apply(Command::RemoveEntity(3)).unwrap();
    apply(entity(2000, free_at(0.0, 0.0), 0.0)).unwrap();
    assert_eq!(world.entities.get(1024).unwrap().update.id, 1024);
}

#[test]
fn a_host_that_repeats_the_minute_does_not_stop_the_clock() {
    let mut world = World::with(&[]);
    for step in 0..50 {
        world.apply(Timestamp::at(step.into()), &Command::Time { unix_s: 6000.0, resolution_s: 60.0 }).unwrap();
    }
    assert_eq!(world.conditions(50.0).unix_s, 6050.0);
    world
        .apply(
            Timestamp::at(50.0),
            &Command::Celestial { clock_runs: false, shown: CelestialSettings { sun: true, moon: true, stars: 1.0 } },
        )
        .unwrap();
    assert_eq!(world.conditions(99.0).unix_s, 6050.0);
}

#[test]
fn wind_veers_the_short_way_round() {
    let mut world = World::with(&["weather.wind_from_deg=350", "sea.blend_s=10"]);
    world
        .apply(
            Timestamp::at(0.0),
            &Command::Wind(Wind { speed_mps: 9.0, from_deg: 30.0, reference: WindReference::North }),
        )
        .unwrap();
    let halfway = world.conditions(5.0);
    assert_eq!((halfway.wind_mps, halfway.wind_from_deg), (8.0, 10.0));
}

#[test]
fn there_is_daylight_everywhere_until_somebody_gives_a_time() {
    let sun_sine = |world: &mut World, lat_deg: f64, lon_deg: f64| {
        world.apply(Timestamp::at(0.0), &entity(0, free_at(lat_deg, lon_deg), 0.0)).unwrap();
        let conditions = world.conditions(0.0);
        crate::air::SunAndMoon::new(conditions.unix_s, conditions.eye.position(), false).to_sun.z
    };
    let mut world = World::with(&[]);
    assert_eq!(world.conditions(0.0).unix_s, crate::config::DEFAULT_UNIX_S);
    for (lat_deg, lon_deg) in
        (-9..=9).flat_map(|lat| (-18..18).map(move |lon| (10.0 * f64::from(lat), 10.0 * f64::from(lon))))
    {
        assert!(sun_sine(&mut world, lat_deg, lon_deg) > 0.15, "at {lat_deg}, {lon_deg}");
    }
    world
        .apply(Timestamp::at(0.0), &Command::Time { unix_s: crate::config::DEFAULT_UNIX_S, resolution_s: 1.0 })
        .unwrap();
    assert!(sun_sine(&mut world, 36.5, -123.0) < -0.3);
    assert!(sun_sine(&mut World::with(&["start.time=2025-06-21T09:30:00Z"]), 36.5, -123.0) < -0.3);
}
