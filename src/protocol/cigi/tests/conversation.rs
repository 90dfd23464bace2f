//! The wire format, the modes and the requests for heights.

use super::*;
use crate::reference_data;
use proptest::{collection::vec, prelude::*};

fn receiver_and_harness() -> (CigiReceiver, LinkHarness) {
    (CigiReceiver::new(ProtocolOptions::default()), LinkHarness::new())
}

fn ownship(lat_x: f64) -> Packet {
    Packet::EntityControl(EntityControl { entity_state: 1, lat_x, lon_y: 5.0, alt_z: 20.0, ..Default::default() })
}

fn lat_deg(harness: &LinkHarness) -> f64 {
    (harness.world.conditions(0.0).eye.position().lat_deg * 1e6).round() / 1e6
}

#[test]
fn modes_gate_the_world_and_are_echoed_in_the_host_s_byte_order() {
    for order in [ByteOrder::Little, ByteOrder::Big] {
        let (mut receiver, mut harness) = receiver_and_harness();
        for (mode, expected_lat_deg) in
            [(IgMode::Standby, 59.45), (IgMode::Operate, 12.0), (IgMode::Standby, 59.45), (IgMode::Debug, 12.0)]
        {
            receiver.receive(0.0, &v3_message(order, mode, &[ownship(12.0)]), &mut harness).unwrap();
            assert_eq!(lat_deg(&harness), expected_lat_deg);
            let bytes = receiver.start_of_frame(1 << 32 | 9, 0.5);
            let reply = CigiMessage::parse(&bytes).unwrap();
            let Some(Packet::StartOfFrame(start)) = reply.packets().next() else { panic!() };
            assert_eq!(reply.dialect.order, order);
            assert_eq!(
                (start.ig_mode, start.ig_frame_number, start.last_host_frame_number, start.timestamp),
                (mode as u8, 9, 77, 50_000)
            );
        }
    }
}

#[test]
fn a_broken_message_is_dropped_whole_and_a_bad_packet_alone() {
    let (mut receiver, mut harness) = receiver_and_harness();
    let good = v3_message(ByteOrder::Big, IgMode::Operate, &[ownship(12.0)]);
    assert_eq!(
        receiver.receive(0.0, &[&good[..], &[2, 48, 0]].concat(), &mut harness),
        Err(Error::PacketSize(72).into())
    );
    assert_eq!(lat_deg(&harness), 59.45);

    let unknown_packet = [230, 8, 0, 0, 0, 0, 0, 0];
    let mixed = v3_message(ByteOrder::Big, IgMode::Operate, &[ownship(f64::NAN), ownship(13.0), ownship(95.0)]);
    assert!(receiver.receive(0.0, &[&mixed[..24], &unknown_packet, &mixed[24..]].concat(), &mut harness).is_err());
    assert_eq!(lat_deg(&harness), 13.0);
}

#[test]
fn view_weather_and_sky_packets_reach_the_world() {
    let (mut receiver, mut harness) = receiver_and_harness();
    let packets = [
        Packet::ViewDefinition(ViewDefinition {
            group_id: 2,
            left_enable: 1,
            left: 0.0,
            right_enable: 1,
            right: 45.0,
            ..Default::default()
        }),
        Packet::ViewControl(ViewControl {
            view_id: 9,
            group_id: 2,
            yaw_enable: 1,
            yaw: 20.0,
            pitch: 50.0,
            ..Default::default()
        }),
        Packet::AtmosphereControl(AtmosphereControl {
            visibility: 800.0,
            wind_speed: 12.0,
            wind_direction: -120.0,
            ..Default::default()
        }),
        Packet::CelestialSphereControl(CelestialSphereControl {
            date_time_valid: 1,
            date: 1_021_970,
            hour: 1,
            minute: 2,
            ..Default::default()
        }),
    ];
    receiver.receive(0.0, &v3_message(ByteOrder::Little, IgMode::Operate, &packets), &mut harness).unwrap();
    let conditions = harness.world.conditions(30.0);
    let frustum = harness.world.at(30.0).view(0).frustum;
    assert!(frustum.left == 0.0 && (frustum.right - 1.0).abs() < 1e-12);
    assert!((conditions.eye.attitude().heading_deg - 355.0).abs() + conditions.eye.attitude().pitch_deg.abs() < 1e-6);
    assert_eq!((conditions.visibility_m, conditions.wind_mps, conditions.wind_from_deg), (800.0, 12.0, 240.0));
    assert_eq!((conditions.unix_s, conditions.celestial.sun), (86_400.0 + 3720.0, false));
}

#[test]
#[ignore = "needs reference data"]
fn packets_are_written_as_the_class_library_writes_them() {
    let [v3, v4] = ["3.3", "4.0"].map(|version| reference_data::json_lines(&format!("cigi/golden_v{version}.jsonl")));
    assert!(v3.len() + v4.len() > 500);
    for case in v3.into_iter().chain(v4) {
        let bytes = hex::decode(case["hex"].as_str().unwrap()).unwrap();
        let message = CigiMessage::parse(&bytes).unwrap();
        let packets: Vec<Packet> = message.packets().collect();
        assert_eq!(encode(message.dialect, &packets), bytes, "{}", case["name"]);
    }
}

proptest! {
    #![proptest_config(crate::reference_data::seeded())]

    #[test]
    fn whatever_is_read_is_written_back_as_it_was_read(
        is_v4: bool,
        is_big_endian: bool,
        opcode in prop_oneof![0u16..40, 101u16..118, 0xff0u16..0x1000],
        bytes in vec(any::<u8>(), 72),
    ) {
        let dialect = Dialect {
            version: if is_v4 { Version::V4 } else { Version::V3 },
            order: if is_big_endian { ByteOrder::Big } else { ByteOrder::Little },
        };
        let written = encode(dialect, &[Packet::read(dialect, opcode, &bytes).unwrap()]);
        prop_assert_eq!(encode(dialect, &[Packet::read(dialect, opcode, &written).unwrap()]), written);
    }

    #[test]
    fn no_packet_makes_the_eye_or_the_visibility_invalid(
        packets in vec(
            (
                prop::sample::select((2u8..29).collect::<Vec<_>>()),
                vec(prop_oneof![4 => Just(0u8), 1 => any::<u8>()], 62),
            ),
            1..6,
        )
    ) {
        let mut receiver = CigiReceiver::new(ProtocolOptions { always_smooth: Some(true), ..Default::default() });
        let mut harness = LinkHarness::new();
        for (step, (opcode, body)) in packets.into_iter().enumerate() {
            let bytes = [v3_message(ByteOrder::Big, IgMode::Operate, &[]), vec![opcode, 64], body].concat();
            let _ = receiver.receive(step as f64 * 0.02, &bytes, &mut harness);
        }
        receiver.answer(&harness.world.at(0.2));
        let conditions = harness.world.conditions(0.2);
        prop_assert!(conditions.eye.ecef_m.is_finite() && conditions.eye.body_to_ecef.is_normalized());
        prop_assert!(conditions.visibility_m >= 4.99);
    }
}

#[test]
fn hot_is_the_height_that_a_clamped_entity_rides_at() {
    let (mut receiver, mut harness) = receiver_and_harness();
    let packets = [
        Packet::MaritimeSurfaceControl(MaritimeSurfaceControl { sea_surface_height: 3.0, ..Default::default() }),
        Packet::EntityControl(EntityControl {
            entity_id: 5,
            entity_state: 1,
            clamp: 2,
            lat_x: 59.451,
            lon_y: 24.7,
            ..Default::default()
        }),
        Packet::HatHotRequest(HatHotRequest {
            request_id: 8,
            request_type: 2,
            lat_x: 59.451,
            lon_y: 24.7,
            alt_z: 10.0,
            ..Default::default()
        }),
    ];
    receiver.receive(0.0, &v3_message(ByteOrder::Big, IgMode::Operate, &packets), &mut harness).unwrap();
    let (sea_surface, wave_plane) = sea_at(&harness.world, 9.0);
    let state =
        harness.world.at(9.0).with_waves(FrameWaves { sea: &sea_surface, wave_plane: &wave_plane, drawn_range: None });
    let [Packet::HatHotExtendedResponse(answer)] = responses_of(&mut receiver, &state)[..] else { panic!() };
    let pose = state.pose(5).unwrap();
    let lean_deg = 90.0 - f64::from(answer.normal_elevation);
    assert!(
        (answer.hot - pose.position().alt_m).abs() < 1e-6 && (0.01..1.5).contains(&(answer.hot - 3.0).abs()),
        "{answer:?}"
    );
    assert_eq!(
        (answer.valid, answer.hat, answer.material_code, answer.host_frame_lsn),
        (1, 10.0 - answer.hot, 1, 77 % 16)
    );
    // The entity heads north, so it is down by the bow where the surface leans north.
    let (east, north) = f64::from(answer.normal_azimuth).to_radians().sin_cos();
    assert!(
        (pose.attitude().pitch_deg + lean_deg * north).abs() < 0.05
            && (pose.attitude().roll_deg - lean_deg * east).abs() < 0.05
    );
}

#[test]
fn a_periodic_request_goes_on_until_it_is_replaced_or_its_entity_is_gone() {
    let (mut receiver, mut harness) = receiver_and_harness();
    let ask = |request_id, update_period| {
        Packet::HatHotRequest(HatHotRequest {
            request_id,
            update_period,
            coordinate_system: 1,
            entity_id: 5,
            alt_z: -2.0,
            ..Default::default()
        })
    };
    let entity = |entity_state| {
        Packet::EntityControl(EntityControl { entity_id: 5, entity_state, alt_z: 30.0, ..Default::default() })
    };
    let mut frame = |packets: &[Packet]| -> Vec<(u16, u8, f64)> {
        receiver.receive(0.0, &v3_message(ByteOrder::Little, IgMode::Operate, packets), &mut harness).unwrap();
        let summary = |packet| {
            if let Packet::HatHotResponse(answer) = packet {
                (answer.request_id, answer.valid, answer.height.round())
            } else {
                panic!()
            }
        };
        responses_of(&mut receiver, &harness.world.at(0.0)).into_iter().map(summary).collect()
    };
    assert_eq!(frame(&[entity(1), ask(1, 1), ask(2, 2)]), [(1, 1, 32.0), (2, 1, 32.0)]);
    assert_eq!([frame(&[]).len(), frame(&[]).len(), frame(&[ask(1, 0)]).len()], [1, 2, 1]);
    assert_eq!([frame(&[entity(2)]), frame(&[]), frame(&[])], [vec![(2, 0, 0.0)], vec![], vec![]]);
}
