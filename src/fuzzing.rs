//! The entry points for `tools/fuzz`. They exist only in a build for fuzzing.

use crate::{
    config::{Config, Protocol, ProtocolOptions},
    link::{Deframer, Framing},
    protocol::{LinkHarness, ProtocolReceiver},
    scenery::{Scenery, elevation},
    world::World,
};
use std::sync::{Arc, LazyLock};

static OPEN_SEA: LazyLock<(Config, Arc<Scenery>)> = LazyLock::new(|| {
    let config = Config::load(None, &["scenery.name=open-sea"]).unwrap();
    let scenery = Scenery::from_config(&config).unwrap();
    (config, scenery.into())
});

/// Gives a receiver `bytes`, their first half and `bytes` again, and then reads the world as a frame would.
fn fuzz_receiver(protocol: Protocol, bytes: &[u8]) {
    let (config, scenery) = &*OPEN_SEA;
    let mut harness = LinkHarness { world: World::new(config, Arc::clone(scenery), [16, 9]), outcomes: Vec::new() };
    let mut receiver = ProtocolReceiver::new(protocol, ProtocolOptions::default(), 0);
    Deframer::new(Framing::from(protocol)).feed(bytes, |_| {});
    // The half is cut at a multiple of 8 bytes, where a CIGI packet can end.
    for (time_s, message) in [(0.0, bytes), (0.1, &bytes[..bytes.len() / 16 * 8]), (0.2, bytes)] {
        receiver.receive(time_s, None, message, &mut harness);
    }
    harness.world.advance(1.0);
    let state = harness.world.at(1.0);
    let eye = state.view(0).eye;
    assert!(eye.ecef_m.is_finite() && eye.body_to_ecef.is_finite());
    let conditions = state.conditions();
    assert!(conditions.visibility_m > 0.0 && conditions.sea.level_m.is_finite());
    for instance in state.instances(0.0, eye.position()) {
        assert!(instance.place.ecef_m.is_finite() && instance.place.to_ecef.is_finite());
    }
    receiver.answer(&state, [0; 2]);
    receiver.begin_frame(0, 0.0, |_| {}, |reply| drop(reply.to_sentence()));
}

/// `target` is a protocol's name, or the file extension of an elevation grid.
pub fn run(target: &str, bytes: &[u8]) {
    match target {
        "cigi" => fuzz_receiver(Protocol::Cigi, bytes),
        "nmea" => fuzz_receiver(Protocol::Nmea, bytes),
        "fdm" => fuzz_receiver(Protocol::Fdm, bytes),
        extension => {
            let path = std::env::temp_dir().join(format!("N00E000.{extension}"));
            std::fs::write(&path, bytes).unwrap();
            let _ = elevation::Grid::load(&path);
        }
    }
}
