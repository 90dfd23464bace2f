//! The image generator's side of a CIGI conversation: modes, frame numbers and Start of Frame.

use super::{
    BYTE_SWAP_MAGIC, ByteOrder, Dialect, Error, Message, Packet, TICKS_PER_S, Version, commands, components,
    host_clock::HostClock,
    packets::{IgControl, StartOfFrame},
    requests::Requests,
    sensor, weather,
};
use crate::{
    config::ProtocolOptions,
    protocol::{Rejection, Sink, apply_all},
    world::{Command, Instant, Stamp},
};

/// Fits one Ethernet frame.
const MAX_REPLY_BYTES: usize = 1400;
const START_OF_FRAME_BYTES: usize = 24;

/// A Start of Frame and the answers that follow it.
pub type Greeting = heapless::Vec<u8, MAX_REPLY_BYTES>;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    Standby = 0,
    Operate = 1,
    Debug = 2,
}

pub struct Receiver {
    options: ProtocolOptions,
    pub mode: Mode,
    /// Replies copy the host's.
    dialect: Dialect,
    host_frame: u32,
    clock: HostClock,
    requests: Requests,
    /// For the next greeting.
    answers: heapless::Vec<u8, { MAX_REPLY_BYTES - START_OF_FRAME_BYTES }>,
}

impl Receiver {
    pub fn new(options: ProtocolOptions) -> Self {
        let dialect = Dialect { version: Version::V3, order: ByteOrder::Little };
        Self {
            options,
            mode: Mode::Standby,
            dialect,
            host_frame: 0,
            clock: HostClock::default(),
            requests: Requests::default(),
            answers: heapless::Vec::new(),
        }
    }

    /// A broken message is dropped whole. In a sound one, a refused packet costs only itself.
    pub fn receive(&mut self, arrival_s: f64, bytes: &[u8], sink: &mut impl Sink) -> Result<(), Rejection> {
        let message = Message::parse(bytes)?;
        let mut packets = message.packets();
        let Some(Packet::IgControl(control)) = packets.next() else { return Err(Error::NotCigi.into()) };
        let mode = match control.ig_mode {
            0 => Mode::Standby,
            1 => Mode::Operate,
            2 => Mode::Debug,
            _ => return Err(Error::Undefined("IG mode").into()),
        };
        if mode == Mode::Standby || message.dialect != self.dialect {
            self.answers.clear();
        }
        (self.dialect, self.host_frame) = (message.dialect, control.host_frame_number);
        let stamp = match control.timestamp_valid {
            1 => self.clock.stamp(arrival_s, control.timestamp),
            _ => Stamp::at(arrival_s),
        };
        // The mode changes first, so that a host that does not wait for our answer is still heard.
        let was = std::mem::replace(&mut self.mode, mode);
        if mode == Mode::Standby {
            self.requests.clear();
            return if was == mode { Ok(()) } else { Ok(sink.apply(stamp, &Command::Reset)?) };
        }
        let mut outcome = Ok(());
        for packet in packets {
            outcome = outcome.and(self.act_on(&packet, &control, stamp, sink));
        }
        outcome
    }

    fn act_on(
        &mut self,
        packet: &Packet,
        control: &IgControl,
        stamp: Stamp,
        sink: &mut impl Sink,
    ) -> Result<(), Rejection> {
        let command = match packet {
            Packet::EntityControl(entity) => {
                let asked = control.smoothing_enable == 1 && entity.smoothing_enable == 1;
                commands::entity(entity, asked || self.options.always_smooth)?
            }
            Packet::ComponentControl(component) => return components::act_on(component, stamp, sink),
            Packet::ShortComponentControl(short) => return components::act_on(&short.into(), stamp, sink),
            Packet::ArticulatedPartControl(part) => commands::joint(part),
            Packet::ShortArticulatedPartControl(parts) => return apply_all(commands::short_joints(parts), stamp, sink),
            Packet::SensorControl(control) => return sensor::control(control, stamp, sink),
            Packet::ViewControl(view) => commands::view_offset(view),
            Packet::ViewDefinition(view) => commands::view_shape(view),
            Packet::AtmosphereControl(atmosphere) => return apply_all(weather::atmosphere(atmosphere), stamp, sink),
            Packet::WeatherControl(layer) => {
                return apply_all(weather::layer(layer, self.dialect.version == Version::V4), stamp, sink);
            }
            Packet::EnvironmentalRegionControl(region) => weather::region(region)?,
            Packet::TerrestrialSurfaceControl(ground) => return apply_all(weather::ground(ground), stamp, sink),
            Packet::MaritimeSurfaceControl(surface) if surface.scope == 0 => commands::maritime(surface),
            Packet::WaveControl(wave) if wave.scope == 0 => commands::train(wave),
            Packet::HatHotRequest(_)
            | Packet::LosSegmentRequest(_)
            | Packet::LosVectorRequest(_)
            | Packet::EnvironmentalConditionsRequest(_) => return Ok(self.requests.add(*packet)?),
            Packet::CelestialSphereControl(sky) if self.options.follow_time => {
                let time = commands::time(sky)?;
                sink.apply(stamp, &commands::heavens(sky))?;
                let Some(time) = time else { return Ok(()) };
                time
            }
            _ => return Ok(()),
        };
        Ok(sink.apply(stamp, &command)?)
    }

    /// Once a frame, with the world as that frame shows it.
    pub fn answer(&mut self, now: &Instant) {
        self.requests.answer(now, self.host_frame, |packets| {
            let mut bytes = [0; MAX_REPLY_BYTES - START_OF_FRAME_BYTES];
            let size = packets.iter().fold(0, |size, packet| size + packet.write(self.dialect, &mut bytes[size..]));
            self.answers.extend_from_slice(&bytes[..size]).is_ok()
        });
    }

    pub fn start_of_frame(&mut self, frame: u64, time_s: f64) -> Greeting {
        let packet = Packet::StartOfFrame(StartOfFrame {
            major_version: 3,
            minor_version: 3,
            ig_mode: self.mode as u8,
            timestamp_valid: 1,
            byte_swap_magic: BYTE_SWAP_MAGIC,
            // Both counters wrap.
            ig_frame_number: frame as u32,
            timestamp: (time_s * TICKS_PER_S) as u64 as u32,
            last_host_frame_number: self.host_frame,
            ..Default::default()
        });
        let mut bytes = [0; START_OF_FRAME_BYTES];
        packet.write(self.dialect, &mut bytes);
        bytes.into_iter().chain(self.answers.drain(..)).collect()
    }
}
