//! What AIS messages do to the traffic.

use super::{receive_line, receive_lines, receiver_and_harness};
use crate::{
    config::{
        Config,
        entity_type::{FERRY, HELICOPTER, LIGHT_AIRCRAFT, TUG},
    },
    geo::Geodetic,
    protocol::LinkHarness,
    scenery::{AidModel, Buoy, Place, Scenery, lights::Circuit},
    world::World,
};

/// Builds the sentences for fields given as (value, bits), in fragments of 60 characters.
fn vdm(fields: &[(i64, usize)]) -> Vec<String> {
    let bits: Vec<u8> = fields
        .iter()
        .flat_map(|&(value, count)| (0..count).rev().map(move |bit| (value >> bit.min(63) & 1) as u8))
        .collect();
    let armour = |sextet: &[u8]| sextet.iter().fold(0, |value, bit| value << 1 | bit) << (6 - sextet.len());
    let payload: Vec<u8> =
        bits.chunks(6).map(armour).map(|sextet| sextet + if sextet < 40 { 48 } else { 56 }).collect();
    let count = payload.len().div_ceil(60);
    payload
        .chunks(60)
        .zip(1..)
        .map(|(part, number)| format!("!AIVDM,{count},{number},3,A,{},0", str::from_utf8(part).unwrap()))
        .collect()
}

/// The target sails north at 19.4 knots, which is 10 m/s.
pub fn position_report(mmsi: i64, north_m: f64, status: i64) -> Vec<String> {
    vdm(&[
        (1, 6),
        (0, 2),
        (mmsi, 30),
        (status, 4),
        (0, 8),
        (194, 10),
        (0, 1),
        (0, 28),
        ((north_m / 110_574.3 * 6e5) as i64, 27),
        (0, 12),
        (0, 9),
        (0, 31),
    ])
}

#[test]
fn a_target_has_its_type_size_and_lights_sails_smoothly_and_ages_out() {
    let (mut receiver, mut harness) = receiver_and_harness();
    let tanker = vdm(&[(5, 6), (0, 2), (7, 30), (0, 194), (80, 8), (80, 9), (20, 9), (8, 6), (8, 6), (0, 154)]);
    receive_lines(
        &mut receiver,
        &mut harness,
        0.0,
        &[&tanker[..1], &position_report(7, 0.0, 2), &tanker[1..]].concat(),
    );
    {
        let instance = harness.world.at(0.0).instances(-1.0, Geodetic::default()).next().unwrap();
        let size_m = instance.model.bounds.size().as_dvec3();
        assert!(std::ptr::eq(instance.model, harness.world.scenery.model_of(3).unwrap()));
        assert!(instance.circuits.has(Circuit::NotUnderCommand));
        let length_m = instance.place.to_ecef.x_axis.length() * size_m.x;
        let beam_m = instance.place.to_ecef.y_axis.length() * size_m.y;
        assert!((length_m - 100.0).abs() + (beam_m - 16.0).abs() < 1e-3);
        assert!((instance.place.ecef_m.z - 30.0).abs() < 0.1, "the antenna is aft");
    }
    let mut last_m = -1.0;
    for tenth in 0..900 {
        let time_s = f64::from(tenth) / 10.0;
        // Every other report is 15 m out.
        let report = if tenth % 100 == 99 {
            position_report(7, 10.0 * time_s + f64::from(tenth / 100 % 2 * 15), 0)
        } else {
            vec![]
        };
        receive_lines(&mut receiver, &mut harness, time_s, &report);
        let north_m = harness.world.at(time_s).pose(u16::MAX).unwrap().ecef_m.z;
        assert!((0.6..1.4).contains(&(north_m - last_m)), "{last_m} to {north_m}");
        last_m = north_m;
    }
    for (time_s, expected_count) in [(400.0, 1), (500.0, 0)] {
        harness.world.advance(time_s);
        assert_eq!(harness.world.entity_count(), expected_count);
    }
    let outcomes: Vec<bool> = (0..1030)
        .map(|mmsi| receive_line(&mut receiver, &mut harness, 500.0, &position_report(mmsi, 0.0, 0)[0]))
        .collect();
    assert_eq!((outcomes.iter().filter(|&&ok| ok).count(), harness.world.entity_count()), (1024, 1024));
}

/// The entity type, latitude, longitude and height of each target that the sentences leave.
fn targets_after(harness: &mut LinkHarness, lines: &[Vec<String>]) -> Vec<(u16, [f64; 3])> {
    receive_lines(&mut receiver_and_harness().0, harness, 0.0, &lines.concat());
    let world = &harness.world;
    let describe = |instance: crate::world::ModelInstance| {
        let is_its_type = |&number: &u16| std::ptr::eq(world.scenery.model_of(number).unwrap(), instance.model);
        let place = world.at(0.0).pose(instance.entity?)?.position();
        let place = [place.lat_deg, place.lon_deg, place.alt_m].map(|value| (value * 1e3).round() / 1e3);
        Some((world.scenery.entity_types.keys().copied().find(is_its_type)?, place))
    };
    world.at(0.0).instances(1.0, Geodetic::default()).filter_map(describe).collect()
}

/// A longitude and a latitude, as most messages have them.
fn place(lat_deg: f64, lon_deg: f64) -> [(i64, usize); 2] {
    [((lon_deg * 6e5) as i64, 28), ((lat_deg * 6e5) as i64, 27)]
}

fn aid(mmsi: i64, aid_type: i64, lat_deg: f64, is_virtual: bool) -> Vec<String> {
    let [lon, lat] = place(lat_deg, -3.0);
    vdm(&[(21, 6), (0, 2), (mmsi, 30), (aid_type, 5), (0, 121), lon, lat, (0, 50), (is_virtual.into(), 1), (0, 2)])
}

#[test]
fn aircraft_aids_and_the_other_reports_are_drawn_as_what_they_are() {
    let [lon, lat] = place(-12.5, 40.25);
    let aircraft = |mmsi: i64| vdm(&[(9, 6), (0, 2), (mmsi, 30), (320, 12), (0, 11), lon, lat, (0, 52)]);
    let class_b = vdm(&[(19, 6), (0, 2), (5, 30), (0, 19), lon, lat, (0, 151), (60, 8), (0, 41)]);
    let distant = |mmsi: i64| vdm(&[(27, 6), (0, 2), (mmsi, 30), (0, 6), (-600, 18), (300, 17), (0, 17)]);
    let lines = [
        aircraft(111_232_511),
        aircraft(111_232_101),
        class_b,
        distant(5),
        distant(6),
        aid(992_351_001, 24, 50.0, false),
        aid(992_351_002, 10, 51.0, false),
        aid(992_351_003, 24, 52.0, true),
    ];
    let expected = [
        (HELICOPTER, [-12.5, 40.25, 320.0]),
        (LIGHT_AIRCRAFT, [-12.5, 40.25, 320.0]),
        (FERRY, [-12.5, 40.25, 0.0]),
        (TUG, [0.5, -1.0, 0.0]),
        (AidModel::Buoy(Buoy::Port).entity_type(), [50.0, -3.0, 0.0]),
        (AidModel::Beacon(Buoy::East).entity_type(), [51.0, -3.0, 0.0]),
    ];
    assert_eq!(targets_after(&mut LinkHarness::new(), &lines), expected);
}

#[test]
fn an_aid_that_the_scenery_has_is_not_drawn_twice() {
    let config = Config::with(&["scenery.name=open-sea"]);
    let mut scenery = Scenery::load(&config.scenery).unwrap();
    let position = Geodetic { lat_deg: 50.0, lon_deg: -3.0, alt_m: 0.0 };
    scenery.add_buoy(Place::new(position, 0.0), Buoy::Port, Default::default(), None);
    let mut harness = LinkHarness { world: World::new(&config, scenery.into(), [16, 9]), outcomes: Vec::new() };
    receive_lines(
        &mut receiver_and_harness().0,
        &mut harness,
        0.0,
        &[aid(1, 24, 50.0003, false), aid(2, 24, 50.002, false)].concat(),
    );
    assert_eq!(harness.world.entity_count(), 1);
}

#[test]
fn the_ownship_listed_ships_and_distress_beacons_are_not_drawn() {
    let report = |mmsi: i64| position_report(mmsi, 0.0, 0);
    let own = vec![report(244_000_001)[0].replace("VDM", "VDO")];
    // The echo may come before the transponder's own word, as well as after it.
    assert_eq!(targets_after(&mut LinkHarness::new(), &[report(244_000_001), own, report(244_000_001)]), []);
    let settings = ["ais.own_mmsi=1", "ais.ignore_mmsi=[2, 3]"];
    let mut harness = LinkHarness { world: World::with(&settings), outcomes: Vec::new() };
    let mmsis = [1, 2, 3, 4, 970_010_000, 972_010_000, 974_010_000];
    assert_eq!(targets_after(&mut harness, &mmsis.map(report)).len(), 1);
    harness.world.reconfigure([&Config::with(&settings), &Config::with(&["ais.ignore_mmsi=4"])], 0.0);
    assert_eq!(targets_after(&mut harness, &[]), []);
}

#[test]
fn a_base_station_gives_the_time_only_while_nothing_else_does() {
    let station = vdm(&[(4, 6), (0, 2), (2_320_001, 30), (1970, 14), (1, 4), (3, 5), (4, 5), (5, 6), (6, 6), (0, 90)]);
    let (mut receiver, mut harness) = receiver_and_harness();
    receive_lines(&mut receiver, &mut harness, 0.0, &station);
    assert_eq!(harness.world.conditions(0.0).unix_s, 2.0 * 86_400.0 + 4.0 * 3600.0 + 306.0);
    receive_lines(&mut receiver, &mut harness, 1.0, &["$GPZDA,000010,02,01,1970,00,00", &station[0]]);
    assert_eq!(harness.world.conditions(1.0).unix_s, 86_410.0);
}
