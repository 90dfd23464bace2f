//! Ways in for `tools/fuzz`. They exist only in a build for fuzzing.

use crate::{
    config::{Config, Protocol, ProtocolOptions},
    link::{Deframer, Framing},
    protocol::{Bench, Receiver},
    scenery::{Scenery, elevation},
    world::World,
};
use std::sync::{Arc, LazyLock};

static START: LazyLock<(Config, Arc<Scenery>)> = LazyLock::new(|| {
    let config = Config::load(None, &["scenery.name=open-sea"]).unwrap();
    let scenery = Scenery::of(&config).unwrap();
    (config, scenery.into())
});

/// Gives a receiver three messages' worth of `bytes`, and then reads the world as a frame would.
fn converse(protocol: Protocol, bytes: &[u8]) {
    let mut bench = Bench { world: World::new(&START.0, Arc::clone(&START.1), [16, 9]), outcomes: Vec::new() };
    let mut receiver = Receiver::new(protocol, ProtocolOptions::default(), 0);
    Deframer::new(Framing::from(protocol)).feed(bytes, |_| {});
    for (time_s, message) in [(0.0, bytes), (0.1, &bytes[..bytes.len() / 16 * 8]), (0.2, bytes)] {
        receiver.receive(time_s, message, &mut bench);
    }
    bench.world.advance(1.0);
    let now = bench.world.at(1.0);
    let (eye, moment) = (now.viewing(0).eye, now.moment());
    assert!(
        eye.ecef_m.is_finite()
            && eye.body_to_ecef.is_finite()
            && moment.visibility_m > 0.0
            && moment.sea.level_m.is_finite()
    );
    assert!(
        now.figures(0.0, eye.position())
            .all(|figure| figure.place.ecef_m.is_finite() && figure.place.to_ecef.is_finite())
    );
    receiver.answer(&now, [0; 2]);
    receiver.greet(0, 0.0, |_| {}, |reply| drop(reply.to_sentence()));
}

pub fn run(target: &str, bytes: &[u8]) {
    match target {
        "cigi" => converse(Protocol::Cigi, bytes),
        "nmea" => converse(Protocol::Nmea, bytes),
        "fdm" => converse(Protocol::Fdm, bytes),
        extension => {
            let path = std::env::temp_dir().join(format!("N00E000.{extension}"));
            std::fs::write(&path, bytes).unwrap();
            let _ = elevation::Grid::load(&path);
        }
    }
}
