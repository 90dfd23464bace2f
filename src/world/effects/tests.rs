use crate::{
    config::entity_type::{FIRE, ROCKET_FLARE, TUG},
    geo::{Attitude, Geodetic},
    world::{
        Appearance, Command, EffectKind, EffectSetting, EntityUpdate, Line, MAX_LINES, Placement, Refusal, Smoothing,
        Timestamp, Wind, WindReference, World, limits::MAX_EFFECTS,
    },
};
use glam::{DVec3, dvec3};

/// At latitude and longitude 0, the Earth-fixed axes are up, east and north.
fn ecef_m(east_north_up_m: DVec3) -> DVec3 {
    Geodetic::default().to_ecef() + dvec3(east_north_up_m.z, east_north_up_m.x, east_north_up_m.y)
}

fn entity(id: u16, entity_type: u16, position_m: DVec3) -> Command {
    Command::Entity(EntityUpdate {
        id,
        placement: Placement::Free(Geodetic::from_ecef(ecef_m(position_m))),
        attitude: Attitude::default(),
        smoothing: Smoothing::Off,
        appearance: Appearance::of_type(entity_type),
    })
}

fn emit(entity: u16, kind: EffectKind, age_s: Option<f64>) -> Command {
    Command::Emit { entity, kind, setting: Some(EffectSetting { age_s, ..EffectSetting::USUAL }) }
}

fn line(from: u16, to: u16, length_m: f64) -> Command {
    Command::Line { from, line: Some(Line { to, length_m, diameter_m: 0.1 }) }
}

fn apply(world: &mut World, time_s: f64, command: Command) -> Result<(), Refusal> {
    world.apply(Timestamp::at(time_s), &command).map(drop)
}

fn in_west_wind() -> World {
    World::with(&["weather.wind_mps=5", "weather.wind_from_deg=270"])
}

#[test]
fn smoke_stays_in_the_air_that_it_left_whatever_the_ship_and_the_wind_do() {
    let mut world = in_west_wind();
    for second in 0..=20 {
        let time_s = f64::from(second);
        apply(&mut world, time_s, entity(1, FIRE, dvec3(0.0, 8.0 * time_s.min(12.0), 0.0))).unwrap();
        if second == 15 {
            let wind = Wind { speed_mps: 4.0, from_deg: 0.0, reference: WindReference::North };
            apply(&mut world, time_s, Command::Wind(wind)).unwrap();
        }
    }
    apply(&mut world, 20.0, Command::RemoveEntity(1)).unwrap();
    world.advance(25.0);
    let plume = world.at(25.0).plumes().next().unwrap();
    assert_eq!(plume.emits_s, 0.0..20.0);
    let expected_m = ecef_m(dvec3(5.0 * 9.5, 8.0 * 5.5 - 4.0 * 10.0, 0.0));
    assert!(plume.parcel(5.5).ecef_m.distance(expected_m) < 0.01);
    world.advance(200.0);
    assert_eq!(world.at(200.0).plumes().count(), 0);
}

#[test]
fn a_rocket_climbs_drifts_and_burns_out_and_keeps_its_age_when_the_clock_is_set() {
    let mut world = in_west_wind();
    apply(&mut world, 0.0, entity(1, ROCKET_FLARE, DVec3::ZERO)).unwrap();
    world.set_shared_clock(2.0, 5000.0);
    apply(&mut world, 3.0, entity(1, ROCKET_FLARE, DVec3::ZERO)).unwrap();
    let flame_m = |time_s: f64| Some(world.at(time_s).plumes().next()?.flame()?.1);
    assert!(flame_m(4.0).unwrap().distance(ecef_m(dvec3(20.0, 0.0, 300.0))) < 1.0);
    assert!(flame_m(24.0).unwrap().distance(ecef_m(dvec3(120.0, 0.0, 210.0))) < 1.0);
    assert_eq!(flame_m(44.5), None);
}

#[test]
fn a_line_joins_its_ends_keeps_its_length_and_sags_as_a_catenary() {
    let cases = [(100.0, 0.0, 110.0), (100.0, 30.0, 50.0), (0.0, 20.0, 30.0), (0.0, 0.0, 0.0), (1.0, -3.0, 5000.0)];
    for (east_m, up_m, length_m) in cases {
        let mut world = in_west_wind();
        let end_m = dvec3(east_m, 0.0, up_m);
        for command in [entity(1, 0, DVec3::ZERO), entity(2, 0, end_m), line(1, 2, length_m)] {
            apply(&mut world, 0.0, command).unwrap();
        }
        let line = world.at(0.0).lines().next().unwrap();
        assert!(line.point_m(1.0).distance(ecef_m(end_m)) < 0.01, "{length_m}");
        let step_m = |step: u16| line.point_m(f64::from(step) / 1e3).distance(line.point_m(f64::from(step + 1) / 1e3));
        let expected_m = length_m.max(end_m.length());
        assert!(((0..1000).map(step_m).sum::<f64>() - expected_m).abs() < 0.002 * (expected_m + 1.0), "{length_m}");
        if length_m == 110.0 {
            // The catenary's parameter is 65.5 m.
            assert!(line.point_m(0.5).distance(ecef_m(dvec3(50.0, 0.0, -20.03))) < 0.02);
        }
        apply(&mut world, 0.0, Command::RemoveEntity(2)).unwrap();
        assert_eq!(world.at(0.0).lines().count(), 0);
    }
}

#[test]
fn what_is_past_a_limit_is_refused_and_changes_nothing() {
    let mut world = in_west_wind();
    apply(&mut world, 0.0, entity(999, TUG, DVec3::ZERO)).unwrap();
    // Those that have ended give way to new ones.
    for round in 0..3 {
        for id in 1..=MAX_EFFECTS as u16 {
            apply(&mut world, 0.0, Command::RemoveEntity(id)).unwrap();
            assert_eq!(apply(&mut world, 0.0, entity(id, FIRE, DVec3::ZERO)), Ok(()), "{round}");
        }
    }
    assert_eq!(apply(&mut world, 0.0, entity(1, FIRE, DVec3::X)), Ok(()));
    assert_eq!(apply(&mut world, 0.0, entity(500, FIRE, DVec3::ZERO)), Err(Refusal::TooManyEffects(500)));
    assert!(!world.has_entity(500));
    assert_eq!(apply(&mut world, 0.0, emit(999, EffectKind::Fire, None)), Err(Refusal::TooManyEffects(999)));
    assert_eq!(apply(&mut world, 0.0, emit(500, EffectKind::Fire, None)), Err(Refusal::NoSuchEntity(500)));
    assert!(apply(&mut world, 0.0, emit(1, EffectKind::Fire, Some(f64::NAN))).is_err());

    for id in 100..=100 + MAX_LINES as u16 {
        apply(&mut world, 0.0, entity(id, 0, DVec3::X)).unwrap();
        let expected = if usize::from(id) < 100 + MAX_LINES { Ok(()) } else { Err(Refusal::TooManyLines(id)) };
        assert_eq!(apply(&mut world, 0.0, line(id, 999, 10.0)), expected);
    }
    assert_eq!(apply(&mut world, 0.0, line(100, 100, 10.0)), Err(Refusal::LineToItself(100)));
    apply(&mut world, 0.0, Command::Reset).unwrap();
    assert_eq!(world.at(0.0).plumes().count() + world.at(0.0).lines().count(), 0);
}
