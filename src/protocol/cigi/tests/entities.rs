//! Entities, rates, positions, collisions and the conversation itself, from packet to answer.

use super::*;
use crate::random::Rng;

fn locate(
    host: &mut TestHost,
    time_s: f64,
    object_class: u8,
    object_id: u16,
    coordinate_system: u8,
) -> PositionResponse {
    let request = PositionRequest { object_id, object_class, coordinate_system, part_id: 1, ..Default::default() };
    let [Packet::PositionResponse(found)] = host.ask(time_s, &[Packet::PositionRequest(request)])[..] else { panic!() };
    found
}

fn start_of_frame(host: &mut TestHost) -> (StartOfFrame, Vec<Packet>) {
    host.receiver.answer(&host.harness.world.at(0.0));
    let mut packets: Vec<Packet> =
        CigiMessage::parse(&host.receiver.start_of_frame(0, 0.0)).unwrap().packets().collect();
    let Packet::StartOfFrame(start) = packets.remove(0) else { panic!() };
    (start, packets)
}

#[test]
fn rates_drive_entities_and_parts_until_they_are_replaced() {
    let mut host = TestHost::new(World::with(&[]));
    let circling =
        VelocityControl { entity_id: 1, coordinate_system: 1, x_rate: 10.0, yaw_rate: 9.0, ..Default::default() };
    let falling = TrajectoryDefinition { entity_id: 2, accel_z: 10.0, terminal_velocity: 50.0, ..Default::default() };
    let radar = VelocityControl { entity_id: 1, apply_to_part: 1, part_id: 1, yaw_rate: 3.0, ..Default::default() };
    let child = EntityControl { attach_state: 1, parent_id: 1, lat_x: 5.0, ..entity(3, 0, 0.0) };
    let entities = [entity(1, 4, 0.0), entity(2, 0, 1000.0), child].map(Packet::EntityControl);
    host.ask(
        0.0,
        &[
            &entities[..],
            &[Packet::VelocityControl(circling), Packet::TrajectoryDefinition(falling), Packet::VelocityControl(radar)],
        ]
        .concat(),
    );
    host.harness.world.advance(10.0);
    // The ship has sailed a quarter of a circle whose radius is 63.66 m.
    let ship = locate(&mut host, 10.0, 0, 1, 0);
    assert!(
        (ship.lat_x * 110_574.3 - 63.66).abs() + (ship.lon_y * 111_319.5 - 63.66).abs() < 0.02
            && (ship.yaw - 90.0).abs() < 1e-3,
        "{ship:?}"
    );
    assert!((locate(&mut host, 10.0, 0, 2, 0).alt_z - (1000.0 - 125.0 - 250.0)).abs() < 0.01);
    assert!(
        (locate(&mut host, 10.0, 1, 1, 2).yaw - 30.0).abs() + (locate(&mut host, 10.0, 1, 1, 0).yaw - 120.0).abs()
            < 0.01
    );
    assert!(
        (locate(&mut host, 10.0, 0, 3, 1).lat_x - 5.0).abs()
            + ((locate(&mut host, 10.0, 0, 3, 0).lon_y - ship.lon_y) * 111_319.5 - 5.0).abs()
            < 1e-3
    );

    host.send(
        10.0,
        Version::V3,
        IgControl::default(),
        &[Packet::VelocityControl(VelocityControl { entity_id: 1, ..Default::default() })],
    )
    .unwrap();
    assert!((locate(&mut host, 99.0, 0, 1, 0).lat_x - ship.lat_x).abs() < 1e-9);
}

#[test]
fn cigi_4_keeps_appearance_and_position_apart_and_is_answered_in_its_own_version() {
    let mut host = TestHost::new(World::with(&[]));
    let placement = Packet::EntityPosition(EntityPosition { entity_id: 9, clamp: 2, lat_x: 1.0, ..Default::default() });
    let unknown = Packet::EntityControl(entity(9, 4711, 0.0));
    let conformal =
        Packet::ConformalClampedEntity(ConformalClampedEntity { entity_id: 9, yaw: 20.0, lat: 2.0, lon: 3.0 });
    assert!(
        host.send(0.0, Version::V4, IgControl { ig_mode: 2, ..Default::default() }, &[unknown, placement]).is_err()
    );
    let (start, responses) = start_of_frame(&mut host);
    assert_eq!((start.major_version, start.minor_version), (4, 0));
    let responses = serde_json::json!(responses);
    assert!(responses[0]["fields"]["text"].as_str().unwrap().starts_with("entity type 4711 has no model"));

    let substituting = IgControl { entity_type_substitution: 1, ..Default::default() };
    host.send(0.0, Version::V4, substituting, &[unknown, placement, conformal, unknown]).unwrap();
    let position = host.harness.world.at(0.0).pose(9).unwrap().position();
    assert!((position.lat_deg - 2.0).abs() + (position.lon_deg - 3.0).abs() < 1e-9);
    host.send(0.0, Version::V3, IgControl { minor_version: 2, ..Default::default() }, &[]).unwrap();
    assert_eq!(start_of_frame(&mut host).0.minor_version, 2);
}

#[test]
fn a_segment_reports_what_it_runs_into_while_it_is_enabled() {
    let mut host = TestHost::new(World::with(&[]));
    let leg = Packet::CollisionSegmentDefinition(CollisionSegmentDefinition {
        entity_id: 1,
        segment_id: 6,
        segment_enable: 1,
        z2: 10.0,
        material_mask: u32::MAX,
        ..Default::default()
    });
    let mut frame = |packets: &[Packet]| {
        host.receiver.receive(0.0, &v3_message(ByteOrder::Big, IgMode::Operate, packets), &mut host.harness).unwrap();
        let summary = |packet| {
            if let Packet::CollisionSegmentNotification(hit) = packet {
                (hit.segment_id, hit.contacted_entity_id, hit.material_code, hit.distance.round())
            } else {
                panic!()
            }
        };
        responses_of(&mut host.receiver, &host.harness.world.at(0.0)).into_iter().map(summary).collect::<Vec<_>>()
    };
    let helicopter =
        |alt_z, collision_enable| Packet::EntityControl(EntityControl { collision_enable, ..entity(1, 9, alt_z) });
    assert_eq!(
        [frame(&[helicopter(20.0, 1), leg]), frame(&[helicopter(7.0, 1)]), frame(&[helicopter(7.0, 0)])],
        [vec![], vec![(6, 0, 1, 7.0)], vec![]]
    );
    assert!(matches!(frame(&[helicopter(12.0, 1), Packet::EntityControl(entity(2, 3, 0.0))])[..], [(6, 2, 4, _)]));
}

#[test]
fn steady_motion_never_steps_back_on_a_bad_link() {
    for (version, timestamp_valid, smoothing_enable) in
        [(Version::V3, 1, 1), (Version::V3, 0, 1), (Version::V3, 0, 0), (Version::V4, 1, 1), (Version::V4, 0, 0)]
    {
        let mut host = TestHost::new(World::with(&[]));
        let mut rng = Rng::new(5);
        let mut arrivals: Vec<(f64, u32)> = Vec::new();
        for frame in 0..1200 {
            let copies = [0, 1, 1, 1, 1, 1, 1, 1, 1, 2][rng.between(0.0, 10.0) as usize];
            for _ in 0..copies {
                // One in ten is held up for long enough to be overtaken.
                let delay_s = rng.between(0.0, 0.01) + if rng.chance(0.1) { 0.04 } else { 0.0 };
                arrivals.push((f64::from(frame) / 60.0 + f64::from(delay_s), frame));
            }
        }
        arrivals.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut last_m = f64::MIN;
        for time_s in (0..1000).map(|frame| f64::from(frame) / 53.0) {
            while let Some((arrival_s, frame)) = arrivals.pop_if(|arrival| arrival.0 <= time_s) {
                // Both counters wrap on the way.
                let host_frame_number = frame.wrapping_sub(500);
                let timestamp = (frame * 5000 / 3).wrapping_sub(700_000);
                let lat_x = 10.0 * f64::from(frame) / 60.0 / 110_574.3;
                let packets = [
                    Packet::EntityControl(EntityControl { lat_x, smoothing_enable, ..entity(0, 0, 0.0) }),
                    Packet::EntityPosition(EntityPosition { lat_x, ..Default::default() }),
                ];
                host.send(
                    arrival_s,
                    version,
                    IgControl {
                        host_frame_number,
                        timestamp,
                        timestamp_valid,
                        smoothing_enable,
                        minor_version: 3,
                        ..Default::default()
                    },
                    &packets,
                )
                .unwrap();
            }
            let north_m = host.harness.world.conditions(time_s + 0.016).eye.position().lat_deg * 110_574.3;
            assert!(
                time_s < 0.5 || (north_m >= last_m && (north_m - 10.0 * time_s).abs() < 0.9),
                "{last_m} to {north_m} at {time_s} s, {version:?} {timestamp_valid} {smoothing_enable}"
            );
            last_m = north_m;
        }
    }
}

#[test]
fn a_region_has_its_own_tide_and_waves() {
    let mut host = TestHost::new(World::with(&["sea.blend_s=0", "start.lat_deg=0", "start.lon_deg=0"]));
    let lock = EnvironmentalRegionControl {
        region_id: 2,
        region_state: 1,
        size_x: 100.0,
        size_y: 100.0,
        ..Default::default()
    };
    let tide = MaritimeSurfaceControl {
        entity_region_id: 2,
        scope: 1,
        surface_enable: 1,
        sea_surface_height: 4.0,
        ..Default::default()
    };
    let wave = WaveControl {
        entity_region_id: 2,
        scope: 1,
        wave_enable: 1,
        height: 1.0,
        wavelength: 30.0,
        period: 5.0,
        ..Default::default()
    };
    host.ask(
        0.0,
        &[Packet::EnvironmentalRegionControl(lock), Packet::MaritimeSurfaceControl(tide), Packet::WaveControl(wave)],
    );
    let sea = |host: &TestHost| {
        (host.harness.world.conditions(1.0).sea.level_m, host.harness.world.conditions(1.0).sea.trains[0].height_m)
    };
    assert_eq!(sea(&host), (4.0, 1.0));
    host.ask(0.0, &[Packet::EntityControl(EntityControl { lat_x: 0.01, ..entity(0, 0, 9.0) })]);
    assert_eq!(sea(&host), (0.0, 0.0));
}
