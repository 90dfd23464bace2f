//! The entry points for `tools/fuzz`. They exist only in a build for fuzzing.

use crate::{
    config::{Config, Protocol, ProtocolOptions},
    link::{Deframer, Framing},
    metar::Metar,
    protocol::{LinkHarness, ProtocolReceiver},
    replay::load_replay,
    scenery::{
        Scenery, elevation,
        gltf::{Asset, AssetOptions},
        lights::Character,
    },
    world::{Source, World},
};
use std::{
    path::PathBuf,
    sync::{Arc, LazyLock},
};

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
    if protocol == Protocol::Nmea {
        // The first byte chooses where a converter cuts the text, and each piece's first byte chooses its sender.
        for piece in bytes.chunks(1 + usize::from(*bytes.first().unwrap_or(&0))) {
            receiver.receive(0.3, Some(([127, 0, 0, 1], u16::from(piece[0] % 20)).into()), piece, &mut harness);
        }
        receiver.release_overdue(5.0, &mut harness);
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

fn saved_as(name: &str, bytes: &[u8]) -> PathBuf {
    let path = std::env::temp_dir().join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

/// `target` is a protocol's name, another kind of text, a chart or a map, or the file extension of a model or a grid.
pub fn run(target: &str, bytes: &[u8]) {
    match target {
        "cigi" => fuzz_receiver(Protocol::Cigi, bytes),
        "nmea" => fuzz_receiver(Protocol::Nmea, bytes),
        "fdm" => fuzz_receiver(Protocol::Fdm, bytes),
        "log" => {
            let entries = load_replay(&saved_as("log", bytes)).map_or(Vec::new(), |recording| recording.entries);
            assert!(entries.is_sorted_by_key(|entry| entry.message().arrival_s));
            assert!(entries.iter().all(|entry| entry.message().arrival_s.is_finite()));
        }
        "metar" => {
            let (config, scenery) = &*OPEN_SEA;
            if let Ok(report) = Metar::parse(&String::from_utf8_lossy(bytes)) {
                // The world relies on this when it applies the configured METAR.
                World::new(config, Arc::clone(scenery), [16, 9]).apply_metar(Source::host(0), 0.0, &report).unwrap();
            }
        }
        "light" => _ = Character::parse(&String::from_utf8_lossy(bytes)),
        "s57" | "osm" => crate::import::fuzz(target, bytes),
        "glb" => {
            let options = AssetOptions::default();
            _ = Asset::load(&saved_as("model.glb", bytes), options, &mut Scenery::for_one_model());
        }
        extension => _ = elevation::Grid::load(&saved_as(&format!("N00E000.{extension}"), bytes), &Default::default()),
    }
}
