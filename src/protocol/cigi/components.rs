//! What Component Control means to offing. CIGI leaves that to each image generator; `docs/lights.md` lists the ids.

use super::{
    Error,
    packets::{ComponentControl, ShortComponentControl},
    sensor,
};
use crate::{
    protocol::{Rejection, Sink},
    scenery::lights::{Circuit, NavStatus, Switch},
    world::{Command, Timestamp, ViewTarget},
};

const ENTITY_CLASS: u8 = 0;
const VIEW_CLASS: u8 = 1;
const GROUP_CLASS: u8 = 2;
const SENSOR_CLASS: u8 = 3;
const GLOBAL_TERRAIN_CLASS: u8 = 8;
const STATUS_ID: u16 = 0;

impl From<&ShortComponentControl> for ComponentControl {
    fn from(short: &ShortComponentControl) -> Self {
        let ShortComponentControl { component_id, instance_id, component_class, component_state, data1, data2 } =
            *short;
        Self { component_id, instance_id, component_class, component_state, data1, data2, ..Self::default() }
    }
}

/// A component that offing lacks is no error, since hosts are written for many image generators.
pub fn apply(packet: &ComponentControl, stamp: Timestamp, sink: &mut impl Sink) -> Result<(), Rejection> {
    let ComponentControl { component_id, instance_id, component_state, .. } = *packet;
    let undefined = Error::undefined("component state", component_state, "from 0 to 2");
    let switch_command = |entity: Option<u16>, circuit: Circuit| {
        let switch = [Switch::Off, Switch::On, Switch::Automatic].get(usize::from(component_state)).copied();
        switch.map(|switch| Command::Switch { entity, circuit, switch }).ok_or(undefined)
    };
    let command = match (packet.component_class, component_id) {
        (ENTITY_CLASS, STATUS_ID) => {
            Command::Status { entity: instance_id, status: NavStatus::from_number(component_state).ok_or(undefined)? }
        }
        (ENTITY_CLASS, _) => match Circuit::of_entity(component_id) {
            Some(circuit) => switch_command(Some(instance_id), circuit)?,
            None => return Ok(()),
        },
        (VIEW_CLASS, _) => return sensor::component(packet, ViewTarget::View(instance_id), stamp, sink),
        (GROUP_CLASS, _) if (1..256).contains(&instance_id) => {
            return sensor::component(packet, ViewTarget::Group(instance_id as u8), stamp, sink);
        }
        (SENSOR_CLASS, _) => return sensor::component(packet, ViewTarget::Sensor(instance_id), stamp, sink),
        (GLOBAL_TERRAIN_CLASS, _) => match Circuit::of_scenery(component_id) {
            Some(circuit) => switch_command(None, circuit)?,
            None => return Ok(()),
        },
        _ => return Ok(()),
    };
    Ok(sink.apply(stamp, &command)?)
}
