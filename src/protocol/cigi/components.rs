//! What Component Control means to offing. CIGI leaves that to each image generator; `docs/lights.md` and
//! `docs/effects.md` list the ids.

use super::{
    packets::{ComponentControl, ShortComponentControl},
    sensor,
};
use crate::{
    config::ComponentRule,
    protocol::{Rejection, Sink, ignore},
    scenery::lights::{Circuit, NavStatus, Switch},
    world::{Command, EffectKind, EffectSetting, Line, Timestamp, ViewTarget},
};

const ENTITY_CLASS: u8 = 0;
const VIEW_CLASS: u8 = 1;
const GROUP_CLASS: u8 = 2;
const SENSOR_CLASS: u8 = 3;
const GLOBAL_TERRAIN_CLASS: u8 = 8;
const STATUS_ID: u16 = 0;
const FIRST_EFFECT_ID: u16 = 110;
const LINE_ID: u16 = 120;

impl From<&ShortComponentControl> for ComponentControl {
    fn from(short: &ShortComponentControl) -> Self {
        let ShortComponentControl { component_id, instance_id, component_class, component_state, data1, data2 } =
            *short;
        Self { component_id, instance_id, component_class, component_state, data1, data2, ..Self::default() }
    }
}

const NO_SUCH_STATE: &str = "offing's component of that id has no such state; [[cigi.component]] can map it";
const NO_SUCH_COMPONENT: &str = "offing has no component of that class and id; [[cigi.component]] can map it";

/// A component or a state that offing lacks is no error, since hosts are written for many image generators.
pub fn apply(packet: &ComponentControl, stamp: Timestamp, sink: &mut impl Sink) -> Result<(), Rejection> {
    let world = sink.world();
    let packet = match world.cigi.components.get(&(packet.component_class, packet.component_id)) {
        Some(ComponentRule::Ignore) => return ignore("a [[cigi.component]] table says so", sink),
        Some(ComponentRule::Replace { class, id, states }) => {
            let listed = states.get(usize::from(packet.component_state)).copied();
            let Some(component_state) = listed.or(states.is_empty().then_some(packet.component_state)) else {
                return ignore("its state is past the end of `cigi.component.states`", sink);
            };
            ComponentControl { component_class: *class, component_id: *id, component_state, ..*packet }
        }
        // A host that does not know offing's types does not know its components either.
        None if packet.component_class == ENTITY_CLASS && world.is_substituted(packet.instance_id) => {
            return ignore("the entity is a substitute, and no [[cigi.component]] table maps the id", sink);
        }
        None => *packet,
    };
    apply_own(&packet, stamp, sink)
}

/// A data word as a float. Hosts leave the words that they do not use at zero, so that means the default.
fn given(word: u32) -> Option<f64> {
    Some(f32::from_bits(word).into()).filter(|&value| value != 0.0)
}

fn is_on(packet: &ComponentControl) -> Result<bool, &'static str> {
    [false, true].get(usize::from(packet.component_state)).copied().ok_or(NO_SUCH_STATE)
}

fn effect_command(packet: &ComponentControl, kind: EffectKind) -> Result<Command, &'static str> {
    let strength = given(packet.data1).unwrap_or(EffectSetting::USUAL.strength);
    let setting = is_on(packet)?.then_some(EffectSetting { strength, age_s: given(packet.data2) });
    Ok(Command::Emit { entity: packet.instance_id, kind, setting })
}

fn line_command(packet: &ComponentControl) -> Result<Command, &'static str> {
    let line = || {
        Ok::<_, &str>(Line {
            to: packet
                .data1
                .try_into()
                .map_err(|_| "a line's first data word must be an entity's id, as an integer")?,
            length_m: f32::from_bits(packet.data2).into(),
            diameter_m: given(packet.data3).unwrap_or(Line::USUAL_DIAMETER_M),
        })
    };
    Ok(Command::Line { from: packet.instance_id, line: if is_on(packet)? { Some(line()?) } else { None } })
}

fn apply_own(packet: &ComponentControl, stamp: Timestamp, sink: &mut impl Sink) -> Result<(), Rejection> {
    let ComponentControl { component_id, instance_id, component_state, .. } = *packet;
    let switch_command = |entity: Option<u16>, circuit: Option<Circuit>| {
        let circuit = circuit.ok_or(NO_SUCH_COMPONENT)?;
        let switch = [Switch::Off, Switch::On, Switch::Automatic].get(usize::from(component_state)).copied();
        Ok(Command::Switch { entity, circuit, switch: switch.ok_or(NO_SUCH_STATE)? })
    };
    let command = match (packet.component_class, component_id) {
        (ENTITY_CLASS, STATUS_ID) => {
            let status = NavStatus::from_number(component_state).ok_or(NO_SUCH_STATE);
            status.map(|status| Command::Status { entity: instance_id, status })
        }
        (ENTITY_CLASS, LINE_ID) => line_command(packet),
        (ENTITY_CLASS, _) => match EffectKind::numbered(component_id, FIRST_EFFECT_ID) {
            Some(kind) => effect_command(packet, kind),
            None => switch_command(Some(instance_id), Circuit::of_entity(component_id)),
        },
        (VIEW_CLASS, _) => return sensor::component(packet, ViewTarget::View(instance_id), stamp, sink),
        (GROUP_CLASS, _) if (1..256).contains(&instance_id) => {
            return sensor::component(packet, ViewTarget::Group(instance_id as u8), stamp, sink);
        }
        (SENSOR_CLASS, _) => return sensor::component(packet, ViewTarget::Sensor(instance_id), stamp, sink),
        (GLOBAL_TERRAIN_CLASS, _) => switch_command(None, Circuit::of_scenery(component_id)),
        _ => Err(NO_SUCH_COMPONENT),
    };
    match command {
        Ok(command) => Ok(sink.apply(stamp, &command)?),
        Err(reason) => ignore(reason, sink),
    }
}
