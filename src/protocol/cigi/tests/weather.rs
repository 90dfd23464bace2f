//! Weather, conditions and lines of sight, from packet to answer.

use super::*;
use crate::geo::Geodetic;

impl TestHost {
    fn trace(&mut self, request: LosVectorRequest) -> Vec<LosExtendedResponse> {
        let request = LosVectorRequest { request_type: 1, max_range: 30_000.0, ..request };
        let extended = |packet| if let Packet::LosExtendedResponse(answer) = packet { answer } else { panic!() };
        self.ask(5.0, &[Packet::LosVectorRequest(request)]).into_iter().map(extended).collect()
    }
}

fn conditions_request(request_type: u8, lat: f64, alt: f64) -> Packet {
    Packet::EnvironmentalConditionsRequest(EnvironmentalConditionsRequest {
        request_type,
        request_id: 3,
        lat,
        lon: 0.0,
        alt,
    })
}

#[test]
fn layers_and_regions_blend_in_and_are_reported_back() {
    let mut host = TestHost::new(World::with(&["weather.blend_s=10"]));
    let fog = WeatherControl {
        weather_enable: 1,
        scope: 1,
        entity_region_id: 4,
        visibility: 200.0,
        thickness: 100.0,
        air_temperature: 4.0,
        aerosol_concentration: 0.5,
        ..Default::default()
    };
    let region = |region_state| {
        // The region is two kilometres long, and turned to lie east and west.
        Packet::EnvironmentalRegionControl(EnvironmentalRegionControl {
            region_id: 4,
            region_state,
            size_x: 2000.0,
            size_y: 400.0,
            rotation: 90.0,
            transition_perimeter: 221.148,
            ..Default::default()
        })
    };
    let snow = TerrestrialSurfaceControl {
        entity_region_id: 4,
        scope: 1,
        condition_id: 2,
        condition_enable: 1,
        coverage: 100,
        severity: 0,
    };
    let general = AtmosphereControl { visibility: 20_000.0, air_temperature: 12.0, ..Default::default() };
    host.ask(
        0.0,
        &[
            Packet::AtmosphereControl(general),
            region(1),
            Packet::WeatherControl(fog),
            Packet::TerrestrialSurfaceControl(snow),
        ],
    );
    let mut weather = |time_s, lat, alt| match host.ask(time_s, &[conditions_request(4, lat, alt)])[..] {
        [Packet::WeatherConditionsResponse(answer)] => (answer.visibility.round(), answer.air_temperature.round()),
        _ => panic!(),
    };
    assert_eq!(
        [weather(10.0, 0.0, 50.0), weather(10.0, 0.0, 150.0), weather(10.0, 0.004, 50.0)],
        [(200.0, 4.0), (20_000.0, 12.0), (20_000.0, 12.0)]
    );
    // The first is half way through the blend, and the second half way across the border.
    assert_eq!([weather(5.0, 0.0, 50.0), weather(10.0, 0.002_808_74, 50.0)], [(1495.0, 8.0); 2]);

    let responses = host.ask(10.0, &[conditions_request(1 + 2 + 8, 0.0, 50.0)]);
    let [
        Packet::MaritimeSurfaceResponse(_),
        Packet::TerrestrialSurfaceResponse(ground),
        Packet::AerosolResponse(aerosol),
    ] = responses[..]
    else {
        panic!("{responses:?}")
    };
    assert_eq!((ground.condition_id, aerosol.concentration), (2, 0.5));
    let responses = host.ask(10.0, &[region(2), conditions_request(2 + 8, 0.0, 50.0)]);
    assert!(
        matches!(responses[..], [Packet::TerrestrialSurfaceResponse(ground)] if ground.condition_id == 0),
        "{responses:?}"
    );
    assert!(
        host.receiver
            .receive(
                0.0,
                &v3_message(ByteOrder::Big, IgMode::Operate, &[Packet::WeatherControl(fog)]),
                &mut host.harness
            )
            .is_err()
    );
}

#[test]
fn a_line_of_sight_meets_the_moving_sea_where_hot_has_it() {
    let mut host = TestHost::new(World::with(&["weather.wind_mps=14"]));
    let mut heights_m = Vec::new();
    for azimuth in [0.0, 70.0, 140.0, -100.0] {
        let [hit] = host.trace(LosVectorRequest {
            source_coordinate_system: 1,
            azimuth,
            elevation: -4.0,
            ..Default::default()
        })[..] else {
            panic!()
        };
        let below = HatHotRequest { request_type: 1, lat_x: hit.lat_x, lon_y: hit.lon_y, ..Default::default() };
        let [Packet::HatHotResponse(hot)] = host.ask(5.0, &[Packet::HatHotRequest(below)])[..] else { panic!() };
        assert!(
            hit.material_code == 1
                && (hit.alt_z - hot.height).abs() < 0.005
                && (hit.range * 4f64.to_radians().sin() - 15.0 + hit.alt_z).abs() < 0.02,
            "{hit:?}"
        );
        heights_m.push(hit.alt_z.abs());
    }
    assert!(heights_m.iter().sum::<f64>() > 1.0, "{heights_m:?}");
    assert_eq!(
        host.trace(LosVectorRequest { source_coordinate_system: 1, elevation: 0.5, ..Default::default() })[0].valid,
        0
    );
}

#[test]
fn a_line_of_sight_meets_entities_hills_and_clouds() {
    let mut host = TestHost::new(harbour(&["weather.cloud_cover=1", "weather.cloud_type=stratus"]));
    let ship = |entity_id, lat_x, alpha| {
        Packet::EntityControl(EntityControl {
            entity_id,
            entity_state: 1,
            entity_type: 3,
            alpha,
            lat_x,
            lon_y: 24.7,
            yaw: 90.0,
            ..Default::default()
        })
    };
    host.ask(0.0, &[ship(7, 59.453, 255), ship(8, 59.456, 100)]);
    let north = LosVectorRequest {
        source_lat_x: 59.45,
        source_lon_y: 24.7,
        source_alt_z: 3.0,
        response_coordinate_system: 1,
        ..Default::default()
    };
    let hits = host.trace(north);
    let half_beam_m = f64::from(host.harness.world.scenery.model_of(3).unwrap().bounds.max.y);
    assert_eq!(
        hits.iter().map(|hit| (hit.entity_id, hit.response_count.into())).take(2).collect::<Vec<(u16, usize)>>(),
        [(7, hits.len()), (8, hits.len())]
    );
    assert!(
        (hits[0].range + half_beam_m - 334.2).abs() < 1.0
            && (hits[0].lon_y - half_beam_m).abs() < 1.0
            && hits[0].normal_azimuth.abs() > 175.0,
        "{:?}",
        hits[0]
    );
    assert_eq!(host.trace(LosVectorRequest { alpha_threshold: 128, ..north }).len(), hits.len() - 1);

    let land = host.trace(LosVectorRequest { material_mask: 2, source_alt_z: 40.0, ..north })[0];
    let ground_m =
        host.harness.world.scenery.ground_m(Geodetic { lat_deg: land.lat_x, lon_deg: land.lon_y, alt_m: 0.0 }).unwrap();
    assert!(land.material_code == 2 && (land.alt_z - ground_m).abs() < 0.01 && ground_m > 40.0, "{land:?}");
    let cloud = host.trace(LosVectorRequest { material_mask: 16, elevation: 30.0, ..north })[0];
    assert!(cloud.material_code == 5 && (cloud.alt_z - 300.0).abs() < 0.5, "{cloud:?}");
    assert_eq!(host.trace(LosVectorRequest { material_mask: u32::MAX, elevation: 30.0, ..north })[0].valid, 0);

    let mut visible = |dest_lat_x| {
        let segment = LosSegmentRequest {
            source_lat_x: 59.45,
            source_lon_y: 24.7,
            source_alt_z: 3.0,
            dest_lat_x,
            dest_lon_y: 24.7,
            dest_alt_z: 3.0,
            ..Default::default()
        };
        let [Packet::LosResponse(answer)] = host.ask(5.0, &[Packet::LosSegmentRequest(segment)])[..] else { panic!() };
        (answer.visible, answer.entity_id)
    };
    assert_eq!([visible(59.452), visible(59.454)], [(1, 0), (0, 7)]);
}
