//! Effects and lines, as `docs/effects.md` describes them.

use super::*;
use crate::{
    config::entity_type::{ORANGE_SMOKE, TUG},
    world::EffectKind,
};

fn component(component_id: u16, component_state: u8, [data1, data2]: [u32; 2]) -> Packet {
    let control =
        ComponentControl { component_id, instance_id: 1, component_state, data1, data2, ..Default::default() };
    Packet::ComponentControl(control)
}

fn running(host: &TestHost, time_s: f64) -> Vec<(EffectKind, f64)> {
    let plumes = host.harness.world.at(time_s).plumes();
    plumes.filter(|plume| plume.is_on()).map(|plume| (plume.kind, plume.emits_s.start)).collect()
}

#[test]
fn types_and_components_call_up_and_end_effects_and_lines_in_both_versions() {
    for version in [Version::V3, Version::V4] {
        let mut host = TestHost::new(World::with(&[]));
        let send = |host: &mut TestHost, time_s: f64, packets: &[Packet]| {
            host.send(time_s, version, IgControl { host_frame_number: time_s as u32, ..Default::default() }, packets)
        };
        let smoke = entity(2, ORANGE_SMOKE, 0.0);
        let packets = [
            Packet::EntityControl(entity(1, TUG, 0.0)),
            Packet::EntityControl(smoke),
            component(111, 1, [0.7f32, 30.0].map(f32::to_bits)),
            component(120, 1, [2, 40f32.to_bits()]),
        ];
        send(&mut host, 1.0, &packets).unwrap();
        assert_eq!(running(&host, 1.5), [(EffectKind::OrangeSmoke, 1.0), (EffectKind::Fire, -29.0)]);
        assert_eq!(host.harness.world.at(1.5).lines().next().unwrap().ends, [1, 2]);
        assert!(send(&mut host, 2.0, &[component(110, 1, [2f32.to_bits(), 0])]).is_err());

        send(&mut host, 3.0, &[component(111, 0, [0; 2]), component(120, 0, [0; 2])]).unwrap();
        assert_eq!(host.harness.world.at(3.5).lines().count(), 0);
        let animation = |plays: bool| match version {
            Version::V4 => Packet::AnimationControl(AnimationControl {
                entity_id: 2,
                animation_state: plays.into(),
                speed: 1.0,
                ..Default::default()
            }),
            _ => Packet::EntityControl(EntityControl { animation_state: 2 * u8::from(plays), ..smoke }),
        };
        for (time_s, plays, began_s) in [(4.0, true, Some(1.0)), (5.0, false, None), (6.0, true, Some(6.0))] {
            send(&mut host, time_s, &[animation(plays)]).unwrap();
            assert_eq!(running(&host, time_s + 0.5).pop(), began_s.map(|began_s| (EffectKind::OrangeSmoke, began_s)));
        }
    }
}
