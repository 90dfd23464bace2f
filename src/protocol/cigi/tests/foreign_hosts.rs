//! Hosts that were written for other image generators: their versions, types, components and habits.

use super::*;
use crate::{
    config::entity_type::{AIRLINER, FERRY, HELICOPTER, LORRY, TANKER, TUG, YACHT},
    geo::Geodetic,
    scenery::lights::Circuit,
    world::ModelInstance,
};

impl TestHost {
    fn instance(&self, id: u16) -> Option<ModelInstance<'_>> {
        self.harness.world.at(0.0).instances(1.0, Geodetic::default()).find(|instance| instance.entity == Some(id))
    }

    fn drawn_type(&self, id: u16) -> Option<u16> {
        let scenery = &self.harness.world.scenery;
        let model = self.instance(id)?.model;
        scenery.entity_types.keys().copied().find(|&number| std::ptr::eq(scenery.model_of(number).unwrap(), model))
    }

    fn greeting(&mut self, time_s: f64) -> Version {
        CigiMessage::parse(&self.receiver.start_of_frame(0, time_s)).unwrap().dialect.version
    }
}

#[test]
fn version_4_is_tried_only_on_a_listener_that_has_been_silent_for_5_s() {
    use Version::{V3, V4};
    let mut host = TestHost::new(World::with(&[]));
    assert_eq!([10.0, 11.5, 14.9, 15.1, 16.1, 21.1].map(|time_s| host.greeting(time_s)), [V3, V3, V3, V4, V3, V4]);
    for step in 0..100 {
        host.receiver.note_no_listener();
        assert_eq!(host.greeting(30.0 + f64::from(step) / 2.0), V3);
    }
    host.send(80.0, V3, IgControl::default(), &[]).unwrap();
    assert!((800..1000).all(|tenth| host.greeting(f64::from(tenth) / 10.0) == V3));
    host.send(100.0, V4, IgControl::default(), &[]).unwrap();
    assert_eq!(host.greeting(100.0), V4);
    host.receiver.note_no_listener();
    assert_eq!(host.greeting(101.0), V3, "the next host may be another");
}

#[test]
fn a_3_0_host_is_obeyed_and_answered_in_its_own_layout() {
    let mut host = TestHost::new(World::with(&[]));
    let packets = [
        Packet::EntityControl(EntityControl { lat_x: 41.2, yaw: 90.0, ..entity(0, 118, 400.0) }),
        Packet::VelocityControl(VelocityControl { x_rate: 50.0, ..Default::default() }),
        Packet::HatHotRequest(HatHotRequest { request_id: 7, request_type: 1, ..Default::default() }),
    ];
    let control = [1, 16, 3, 0, 1, 0, 0x80, 0, 0, 0, 0, 13, 0, 0, 0, 0];
    let message = [&control[..], &encode(Dialect { version: Version::V3, order: ByteOrder::Big }, &packets)].concat();
    host.receiver.receive(0.0, &message, &mut host.harness).unwrap();
    let position = host.harness.world.conditions(2.0).eye.position();
    assert!((position.lat_deg - 41.2).abs() < 1e-6 && position.lon_deg > 1e-3, "its rates are along its own nose");
    host.receiver.answer(&host.harness.world.at(0.0));
    let reply = host.receiver.start_of_frame(5, 0.0);
    assert_eq!(reply[..12], [101, 16, 3, 0, 0, 0b101, 0x80, 0, 0, 0, 0, 5]);
    assert_eq!((reply.len(), &reply[16..21]), (32, &[102, 16, 0, 7, 0b11][..]));
}

#[test]
fn a_substitute_suits_where_the_entity_is() {
    let mut host = TestHost::new(harbour(&[]));
    let at_sea = |entity_id, alt_z| EntityControl { lat_x: 59.45, lon_y: 24.7, ..entity(entity_id, 403, alt_z) };
    let ashore = Geodetic { lat_deg: 59.5, lon_deg: 24.68, alt_m: 0.0 };
    let ground_m = host.harness.world.scenery.ground_m(ashore).unwrap();
    let on_land = |entity_id, alt_z| EntityControl { lat_x: 59.5, lon_y: 24.68, ..entity(entity_id, 403, alt_z) };
    let smoke = EntityControl { attach_state: 1, parent_id: 1, ..entity(5, 1100, 0.0) };
    let clamped = EntityControl { clamp: 1, ..on_land(4, 0.0) };
    let entities = [at_sea(0, 9.0), at_sea(1, 400.0), at_sea(2, 0.0), on_land(3, ground_m), clamped, smoke];
    host.ask(0.0, &entities.map(Packet::EntityControl));
    let expected = [None, Some(AIRLINER), Some(TUG), Some(LORRY), Some(LORRY), None];
    assert_eq!([0, 1, 2, 3, 4, 5].map(|id| host.drawn_type(id)), expected);
    host.ask(0.0, &[Packet::EntityControl(on_land(1, ground_m))]);
    assert_eq!(host.drawn_type(1), Some(AIRLINER), "it has landed");
    assert_eq!(host.harness.outcomes.len(), 5, "each substitute is remarked on once");

    let substituting = IgControl { entity_type_substitution: 1, ..Default::default() };
    let aloft = Packet::EntityPosition(EntityPosition { entity_id: 6, alt_z: 900.0, ..Default::default() });
    let control = Packet::EntityControl(entity(6, 403, 0.0));
    host.send(1.0, Version::V4, substituting, &[control, aloft, control]).unwrap();
    assert_eq!(host.drawn_type(6), Some(AIRLINER));
    let mut strict = TestHost::new(World::with(&["cigi.substitute=false"]));
    assert!(strict.send(0.0, Version::V3, IgControl::default(), &[control]).is_err());
}

#[test]
fn the_configuration_maps_types_and_dis_types() {
    let rules = "cigi.entity=[{type=[118,4],model='ferry'},{dis='1.3',model=3},{dis='1.3.*.85',model='yacht'},{type=9,model='none'}]";
    let mut host = TestHost::new(World::with(&[rules]));
    host.ask(0.0, &[entity(1, 118, 0.0), entity(2, 4, 0.0), entity(3, 9, 0.0)].map(Packet::EntityControl));
    assert_eq!([1, 2, 3].map(|id| host.drawn_type(id)), [Some(FERRY), Some(FERRY), None]);
    for (entity_domain, entity_category, expected) in
        [(3, 1, TANKER), (3, 85, YACHT), (2, 21, HELICOPTER), (1, 6, LORRY)]
    {
        let dis = EntityControl {
            extended_entity_type: 1,
            entity_kind: 1,
            entity_domain,
            entity_category,
            ..entity(7, 225, 0.0)
        };
        host.send(0.0, Version::V4, IgControl::default(), &[Packet::EntityControl(dis)]).unwrap();
        assert_eq!(host.drawn_type(7), Some(expected));
    }
}

#[test]
fn a_foreign_component_is_mapped_or_passed_over() {
    let mut host = TestHost::new(World::with(&["cigi.component=[{id=40,to_id=10,states=[1,0]},{id=9,ignore=true}]"]));
    host.ask(0.0, &[entity(1, TUG, 0.0), entity(2, 403, 0.0)].map(Packet::EntityControl));
    let mut is_on_after = |instance_id, component_id, component_state, circuit| {
        let packet = ComponentControl { instance_id, component_id, component_state, ..Default::default() };
        host.ask(0.0, &[Packet::ComponentControl(packet)]);
        host.instance(instance_id).unwrap().circuits.has(circuit)
    };
    assert!(!is_on_after(1, 6, 3, Circuit::Fishing) && is_on_after(1, 6, 1, Circuit::Fishing));
    assert!(!is_on_after(2, 6, 1, Circuit::Fishing) && !is_on_after(1, 9, 1, Circuit::Deck));
    assert!(is_on_after(2, 40, 0, Circuit::Searchlight) && is_on_after(2, 40, 5, Circuit::Searchlight));
    assert!(!is_on_after(2, 40, 1, Circuit::Searchlight));
}

/// The steps in metres of a 30 Hz picture while a 67 Hz host flies at 60 m/s, and where the eye rests afterwards.
fn steps_and_overrun_m(options: ProtocolOptions) -> (Vec<f64>, f64) {
    let mut host = TestHost { receiver: CigiReceiver::new(options), ..TestHost::new(World::with(&[])) };
    let north_m = |host: &TestHost, time_s| host.harness.world.conditions(time_s).eye.position().lat_deg * 110_574.3;
    let mut sent = 0;
    let mut shown_m = Vec::new();
    for time_s in (0..90).map(|frame| f64::from(frame) / 30.0) {
        while f64::from(sent) * 0.015 <= time_s {
            let pose = EntityControl { lat_x: 0.9 * f64::from(sent) / 110_574.3, ..entity(0, 0, 800.0) };
            let control = IgControl { minor_version: 3, host_frame_number: sent, ..Default::default() };
            host.send(f64::from(sent) * 0.015, Version::V3, control, &[Packet::EntityControl(pose)]).unwrap();
            sent += 1;
        }
        shown_m.push(north_m(&host, time_s + 0.03));
    }
    (shown_m[30..].windows(2).map(|pair| pair[1] - pair[0]).collect(), north_m(&host, 9.0) - 0.9 * f64::from(sent - 1))
}

#[test]
fn a_stream_is_smoothed_unasked_and_ends_on_its_last_pose() {
    let default = ProtocolOptions::default();
    for (options, is_even) in [
        (default, true),
        (ProtocolOptions { always_smooth: Some(false), ..default }, false),
        (ProtocolOptions { synchronous: true, ..default }, false),
    ] {
        let (steps_m, overrun_m) = steps_and_overrun_m(options);
        assert_eq!(steps_m.iter().all(|step_m| (step_m - 2.0).abs() < 0.01), is_even, "{options:?}");
        assert!(overrun_m.abs() < 1e-3, "{overrun_m}");
    }
}

#[test]
fn a_layer_with_nothing_in_it_is_not_drawn_and_a_cloud_is_opaque() {
    let mut host =
        TestHost::new(World::with(&["weather.blend_s=0", "weather.visibility_m=25000", "weather.cloud_cover=0"]));
    let layer = |layer_id| WeatherControl {
        layer_id,
        weather_enable: 1,
        thickness: 500.0,
        wind_speed: 14.0,
        ..Default::default()
    };
    let rain = WeatherControl { severity: 4, ..layer(4) };
    let aloft = WeatherControl { coverage: 100.0, ..layer(11) };
    let request = EnvironmentalConditionsRequest { request_type: 4, alt: 50.0, ..Default::default() };
    host.ask(0.0, &[layer(0), rain, layer(8), aloft].map(Packet::WeatherControl));
    let [Packet::WeatherConditionsResponse(air)] =
        host.ask(200.0, &[Packet::EnvironmentalConditionsRequest(request)])[..]
    else {
        panic!()
    };
    let weather = host.harness.world.at(200.0).weather_at(Geodetic::default());
    assert_eq!((air.visibility, air.wind_speed, weather.layers.len(), weather.wetness), (25_000.0, 14.0, 0, 0.0));

    let deck = WeatherControl { coverage: 100.0, base_elevation: 350.0, visibility: 25_000.0, ..layer(1) };
    host.ask(0.0, &[Packet::WeatherControl(deck)]);
    let weather = host.harness.world.at(1.0).weather_at(Geodetic::default());
    assert!(weather.opacity_of(weather.clouds().next().unwrap()) > 0.999);
}
