//! What Sensor Control and the components of views and sensors ask of the world. `docs/cameras.md` lists them.

use super::{
    Error,
    packets::{ComponentControl, SensorControl},
};
use crate::{
    config::{SensorParameter, TONES},
    protocol::{Rejection, Sink, apply_all, clamped_setting},
    world::{Command, Timestamp, ViewSetting, ViewTarget},
};

/// The share of the lines that drop out when a host asks for that.
const LINE_DROPOUT_SHARE: f64 = 0.04;
const SHOWN_ID: u16 = 0;
const TONE_ID: u16 = 20;
const BINOCULARS_ID: u16 = 21;

pub fn control(packet: &SensorControl, stamp: Timestamp, sink: &mut impl Sink) -> Result<(), Rejection> {
    let [gain, level] = if packet.auto_gain == 1 { [0.5; 2] } else { [packet.gain, packet.level] };
    let settings = [
        ViewSetting::SensorId(packet.sensor_id.into()),
        ViewSetting::SensorOn(packet.sensor_on == 1),
        ViewSetting::Inverted(packet.polarity == 1),
        ViewSetting::SensorParameter(SensorParameter::Dropout, LINE_DROPOUT_SHARE * f64::from(packet.line_dropout)),
        clamped_setting(SensorParameter::Noise, packet.noise.into(), sink),
        clamped_setting(SensorParameter::Gain, gain.into(), sink),
        clamped_setting(SensorParameter::Level, level.into(), sink),
    ];
    apply_all(settings.map(|setting| Command::ViewSetting(ViewTarget::View(packet.view_id), setting)), stamp, sink)
}

pub fn component(
    packet: &ComponentControl,
    target: ViewTarget,
    stamp: Timestamp,
    sink: &mut impl Sink,
) -> Result<(), Rejection> {
    let is_on = packet.component_state != 0;
    let setting = match (packet.component_id, SensorParameter::from_number(packet.component_id)) {
        (_, Some(parameter)) => clamped_setting(parameter, f32::from_bits(packet.data1).into(), sink),
        (SHOWN_ID, _) => ViewSetting::Shown(is_on),
        (TONE_ID, _) => ViewSetting::Tone(
            TONES
                .get(usize::from(packet.component_state))
                .ok_or(Error::undefined("look", packet.component_state, "from 0 to 2"))?
                .1,
        ),
        (BINOCULARS_ID, _) => ViewSetting::Binoculars(is_on),
        _ => return Ok(()),
    };
    apply_all([Command::ViewSetting(target, setting)], stamp, sink)
}
