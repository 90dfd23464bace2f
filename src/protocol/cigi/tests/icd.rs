//! What the standard's text asks for beyond the layouts.

use super::*;
use crate::geo::Geodetic;

const METRE_DEG: f64 = 1.0 / 110_574.3;

#[test]
fn rates_in_the_world_s_axes_add_to_yaw_pitch_and_roll() {
    let mut host = TestHost::new(World::with(&[]));
    let eastbound = Packet::EntityControl(EntityControl { yaw: 90.0, ..entity(0, 0, 600.0) });
    let mut attitude_after = |time_s: f64, [roll_rate, pitch_rate, yaw_rate]: [f32; 3]| {
        let rates = VelocityControl { roll_rate, pitch_rate, yaw_rate, ..Default::default() };
        host.ask(0.0, &[eastbound, Packet::VelocityControl(rates)]);
        let attitude = host.harness.world.conditions(time_s).eye.attitude();
        [attitude.roll_deg.abs(), attitude.pitch_deg, attitude.heading_deg]
            .map(|angle_deg| (1e3 * angle_deg).round() / 1e3)
    };
    assert_eq!(attitude_after(1.0, [0.0, 8.0, 0.0]), [0.0, 8.0, 90.0]);
    assert_eq!(attitude_after(5.0, [3.0, 8.0, -2.0]), [15.0, 40.0, 80.0]);
    assert_eq!(attitude_after(15.0, [0.0, 8.0, 0.0]), [180.0, 60.0, 270.0], "it goes on over the top of a loop");
}

#[test]
fn hot_is_invalid_far_from_a_scenery_s_land() {
    let valid = |host: &mut TestHost, lat_x, lon_y, request_type| match host
        .ask(0.0, &[Packet::HatHotRequest(HatHotRequest { request_type, lat_x, lon_y, ..Default::default() })])[..]
    {
        [Packet::HatHotResponse(HatHotResponse { valid, .. })]
        | [Packet::HatHotExtendedResponse(HatHotExtendedResponse { valid, .. })] => valid,
        _ => panic!(),
    };
    let mut host = TestHost::new(harbour(&[]));
    assert_eq!([valid(&mut host, 59.45, 24.7, 1), valid(&mut host, 59.1, 24.7, 1)], [1, 1]);
    assert_eq!([valid(&mut host, 50.9, 4.48, 1), valid(&mut host, -59.45, -155.3, 2)], [0, 0]);
    assert_eq!(valid(&mut TestHost::new(World::with(&[])), 50.9, 4.48, 1), 1, "the open sea has no bounds");
}

#[test]
fn a_conformal_packet_moves_an_unclamped_entity_at_its_own_height() {
    let mut host = TestHost::new(World::with(&[]));
    let conformal = ConformalClampedEntity { entity_id: 0, yaw: 20.0, lat: 2.0, lon: 3.0 };
    host.ask(0.0, &[Packet::EntityControl(entity(0, 0, 70.0)), Packet::ConformalClampedEntity(conformal)]);
    let position = host.harness.world.conditions(0.0).eye.position();
    assert!((position.lat_deg - 2.0).abs() + (position.alt_m - 70.0).abs() < 1e-6);
}

#[test]
fn volumes_report_each_overlap_from_each_entity_that_is_tested() {
    let mut host = TestHost::new(World::with(&[]));
    let place = |entity_id, north_m: f64, collision_enable| {
        Packet::EntityControl(EntityControl {
            lat_x: north_m * METRE_DEG,
            collision_enable,
            ..entity(entity_id, 0, 0.0)
        })
    };
    let sphere = CollisionVolumeDefinition {
        entity_id: 2,
        volume_id: 7,
        volume_enable: 1,
        height_or_radius: 1.0,
        ..Default::default()
    };
    let cuboid = CollisionVolumeDefinition { volume_type: 1, height_or_radius: 2.0, width: 2.0, depth: 20.0, ..sphere };
    let define = Packet::CollisionVolumeDefinition;
    let mut frame = |packets: &[Packet]| -> Vec<_> {
        let summary = |packet| match packet {
            Packet::CollisionVolumeNotification(hit) => {
                (hit.entity_id, hit.volume_id, hit.contacted_entity_id, hit.contacted_volume_id)
            }
            _ => panic!(),
        };
        host.ask(0.0, packets).into_iter().map(summary).collect()
    };
    let hull = CollisionVolumeDefinition { entity_id: 1, volume_id: 3, ..cuboid };
    let own_sphere = CollisionVolumeDefinition { entity_id: 1, volume_id: 4, ..sphere };
    assert_eq!(frame(&[place(1, 0.0, 1), place(2, 11.1, 0), define(hull), define(own_sphere), define(sphere)]), []);
    assert_eq!(frame(&[place(2, 10.9, 0)]), [(1, 3, 2, 7)]);
    assert_eq!(frame(&[place(2, 10.9, 1)]), [(1, 3, 2, 7), (2, 7, 1, 3)]);
    // Across the bow and turned by 45 degrees, its near side meets the hull's corner from 12.4 m.
    let crossing = CollisionVolumeDefinition { yaw: 45.0, ..cuboid };
    assert_eq!(frame(&[place(2, 12.5, 0), define(crossing)]), []);
    assert_eq!(frame(&[place(2, 12.3, 0)]), [(1, 3, 2, 7)]);
    assert_eq!(frame(&[define(CollisionVolumeDefinition { volume_enable: 0, ..crossing })]), []);
}

#[test]
fn an_entity_carries_its_weather_and_takes_it_along_when_it_goes() {
    let mut host = TestHost::new(World::with(&["weather.blend_s=0", "weather.cloud_cover=0"]));
    let cloud = |lat_x, alt_z, entity_state| {
        Packet::EntityControl(EntityControl { lat_x, entity_state, ..entity(5, 2000, alt_z) })
    };
    let weather =
        WeatherControl { scope: 2, entity_region_id: 5, weather_enable: 1, visibility: 90.0, ..Default::default() };
    let mut visibilities_m = |packets: &[Packet]| {
        host.ask(0.0, packets);
        host.harness.world.advance(1.0);
        let state = host.harness.world.at(1.0);
        assert_eq!(state.instances(1.0, Geodetic::default()).count(), 0, "weather is not drawn as an aircraft");
        [(0.0, 1000.0), (0.0, 2000.0), (0.05, 2000.0)]
            .map(|(lat_deg, alt_m)| state.weather_at(Geodetic { lat_deg, lon_deg: 0.0, alt_m }).visibility_at_m(alt_m))
    };
    assert_eq!(visibilities_m(&[cloud(0.0, 1000.0, 1), Packet::WeatherControl(weather)]), [90.0, 20_000.0, 20_000.0]);
    assert_eq!(visibilities_m(&[cloud(0.05, 2000.0, 1)]), [20_000.0, 20_000.0, 90.0]);
    assert_eq!(visibilities_m(&[cloud(0.05, 2000.0, 0)]), [20_000.0; 3]);
    assert_eq!(visibilities_m(&[cloud(0.05, 2000.0, 2)]), [20_000.0; 3]);
    assert_eq!(
        visibilities_m(&[Packet::EntityControl(EntityControl { lat_x: 0.05, ..entity(5, 0, 2000.0) })]),
        [20_000.0; 3]
    );
}

#[test]
fn regions_displace_the_world_s_surface_and_are_averaged_where_they_overlap() {
    let mut host = TestHost::new(World::with(&["weather.blend_s=0", "sea.blend_s=0"]));
    let region = |region_id, size_x| {
        let shape =
            EnvironmentalRegionControl { region_id, region_state: 1, size_x, size_y: 100.0, ..Default::default() };
        Packet::EnvironmentalRegionControl(shape)
    };
    let tide = |entity_region_id, sea_surface_height| {
        let surface = MaritimeSurfaceControl { entity_region_id, sea_surface_height, ..Default::default() };
        Packet::MaritimeSurfaceControl(MaritimeSurfaceControl { scope: 1, surface_enable: 1, ..surface })
    };
    let ground = |scope, condition_id| {
        let all_over =
            TerrestrialSurfaceControl { entity_region_id: 2, condition_enable: 1, coverage: 100, ..Default::default() };
        Packet::TerrestrialSurfaceControl(TerrestrialSurfaceControl { scope, condition_id, severity: 31, ..all_over })
    };
    host.ask(0.0, &[region(1, 100.0), region(2, 1000.0), tide(1, 1.0), tide(2, 4.0), ground(0, 2), ground(1, 0)]);
    let state = host.harness.world.at(1.0);
    let found = [0.0, 300.0, 900.0].map(|north_m| {
        let place = Geodetic { lat_deg: north_m * METRE_DEG, ..Default::default() };
        (state.maritime_at(place).level_m, state.weather_at(place).snowiness)
    });
    assert_eq!(found, [(2.5, 0.0), (4.0, 0.0), (0.0, 1.0)]);
}
