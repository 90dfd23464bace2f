mod conversation;
mod effects;
mod entities;
mod foreign_hosts;
mod icd;
mod weather;

use super::{
    BYTE_SWAP_MAGIC, ByteOrder, CigiMessage, CigiReceiver, Dialect, Error, IgMode, Version, encode, packets::*,
};
use crate::{
    config::{Config, ProtocolOptions},
    protocol::{LinkHarness, Rejection},
    scenery::Scenery,
    sea::{SeaState, SeaSurface, WavePlane},
    world::{FrameWaves, World, WorldState},
};
use std::sync::{Arc, LazyLock};

fn v3_message(order: ByteOrder, mode: IgMode, packets: &[Packet]) -> Vec<u8> {
    let control = IgControl {
        major_version: 3,
        ig_mode: mode as u8,
        byte_swap_magic: BYTE_SWAP_MAGIC,
        host_frame_number: 77,
        ..Default::default()
    };
    encode(Dialect { version: Version::V3, order }, &[&[Packet::IgControl(control)], packets].concat())
}

/// The packets that follow the next Start of Frame.
fn responses_of(receiver: &mut CigiReceiver, state: &WorldState) -> Vec<Packet> {
    receiver.answer(state);
    CigiMessage::parse(&receiver.start_of_frame(0, 0.0)).unwrap().packets().skip(1).collect()
}

/// The waves that a frame at `time_s` would show.
fn sea_at(world: &World, time_s: f64) -> (SeaSurface, WavePlane) {
    let conditions = world.conditions(time_s);
    let mut sea_surface = SeaSurface::new(&Config::with(&[]).sea);
    sea_surface.update(SeaState { time_s, conditions: conditions.sea, east_rad: 0.0 }, None, None, true);
    (sea_surface, WavePlane::new(conditions.eye.position()))
}

fn entity(entity_id: u16, entity_type: u16, alt_z: f64) -> EntityControl {
    EntityControl { entity_id, entity_type, entity_state: 1, alpha: 255, alt_z, ..Default::default() }
}

fn harbour(overrides: &[&str]) -> World {
    static HARBOUR: LazyLock<Arc<Scenery>> = LazyLock::new(|| Scenery::from_config(&Config::with(&[])).unwrap().into());
    World::new(&Config::with(overrides), Arc::clone(&HARBOUR), [16, 9])
}

struct TestHost {
    receiver: CigiReceiver,
    harness: LinkHarness,
}

impl TestHost {
    fn new(world: World) -> Self {
        Self {
            receiver: CigiReceiver::new(ProtocolOptions::default()),
            harness: LinkHarness { world, outcomes: Vec::new() },
        }
    }

    /// A control whose mode is standby is sent as operate.
    fn send(&mut self, time_s: f64, version: Version, control: IgControl, packets: &[Packet]) -> Result<(), Rejection> {
        let control = IgControl {
            major_version: if version == Version::V4 { 4 } else { 3 },
            ig_mode: control.ig_mode.max(1),
            byte_swap_magic: BYTE_SWAP_MAGIC,
            ..control
        };
        let dialect = Dialect { version, order: ByteOrder::Little };
        self.receiver.receive(
            time_s,
            &encode(dialect, &[&[Packet::IgControl(control)], packets].concat()),
            &mut self.harness,
        )
    }

    /// Sends the packets at time 0, and returns the responses of a frame at `time_s`.
    fn ask(&mut self, time_s: f64, packets: &[Packet]) -> Vec<Packet> {
        self.receiver.receive(0.0, &v3_message(ByteOrder::Big, IgMode::Operate, packets), &mut self.harness).unwrap();
        let (sea_surface, wave_plane) = sea_at(&self.harness.world, time_s);
        let waves = FrameWaves { sea: &sea_surface, wave_plane: &wave_plane, drawn_range: None };
        responses_of(&mut self.receiver, &self.harness.world.at(time_s).with_waves(waves))
    }
}
