//! Routes each packet from a host to the code that acts on it.

use super::{
    Error, Packet, Version, components, entities, entity_types,
    packets::{EntityControl, IgControl, VelocityControl},
    requests::RequestQueue,
    sea_and_sky, sensor, views, weather,
};
use crate::{
    config::ProtocolOptions,
    protocol::{Rejection, Sink, apply_all, ignore},
    world::{Command, Effect, Smoothing, Timestamp},
};
use std::cell::Cell;

/// What all the packets of a message share.
pub struct MessageContext {
    pub control: IgControl,
    pub version: Version,
    pub stamp: Timestamp,
    /// A newer message arrived before this one, so its poses are out of date.
    pub is_stale: bool,
    pub options: ProtocolOptions,
    /// A host that debugs is told of this too, though nothing was refused.
    pub warning: Cell<Option<Error>>,
}

impl MessageContext {
    /// The smoothing for an entity whose host does not ask for any. Boeing's library leaves the bits clear, so their
    /// being clear says little.
    fn unasked_smoothing(&self) -> Smoothing {
        match self.options.always_smooth {
            Some(true) => Smoothing::On,
            None if !self.options.synchronous => Smoothing::Assumed,
            _ => Smoothing::Off,
        }
    }

    /// `None` leaves it to each entity's own bit.
    fn smoothing(&self) -> Option<Smoothing> {
        let IgControl { smoothing_enable, minor_version, timestamp_valid, .. } = self.control;
        // CIGI 3.2 has no smoothing bits. Its hosts ask for smoothing by sending timestamps.
        let is_implied = self.version == Version::V3 && (minor_version, timestamp_valid, smoothing_enable) == (2, 1, 0);
        if is_implied { Some(Smoothing::On) } else { (smoothing_enable == 0).then(|| self.unasked_smoothing()) }
    }
}

const OVERTAKEN: &str = "a newer message came before it";

pub fn apply_packet(
    packet: &Packet,
    context: &MessageContext,
    requests: &mut RequestQueue,
    sink: &mut impl Sink,
) -> Result<(), Rejection> {
    let stamp = context.stamp;
    let is_v4 = context.version == Version::V4;
    let command = match packet {
        Packet::EntityControl(entity) => return control_entity(entity, context, sink),
        Packet::EntityPosition(_) | Packet::ConformalClampedEntity(_) | Packet::VelocityControl(_)
            if context.is_stale =>
        {
            return ignore(OVERTAKEN, sink);
        }
        Packet::EntityPosition(position) => entities::position(position, context.smoothing())?,
        Packet::ConformalClampedEntity(position) => entities::conformal_position(position),
        // Before CIGI 3.2, rates are always in the entity's own axes.
        Packet::VelocityControl(rates) if context.version == Version::EarlyV3 => {
            entities::velocity(&VelocityControl { coordinate_system: 1, ..*rates })
        }
        Packet::VelocityControl(rates) => entities::velocity(rates),
        Packet::AccelerationControl(rates) => entities::acceleration(rates),
        Packet::TrajectoryDefinition(trajectory) => entities::trajectory(trajectory),
        Packet::AnimationControl(animation) => entities::animation(animation),
        Packet::CollisionSegmentDefinition(segment) => entities::collision_segment(segment),
        Packet::CollisionVolumeDefinition(volume) => entities::collision_volume(volume),
        Packet::ArticulatedPartControl(part) => entities::articulated_part(part),
        Packet::ShortArticulatedPartControl(parts) => {
            return apply_all(entities::short_articulated_parts(parts), stamp, sink);
        }
        Packet::ComponentControl(component) => return components::apply(component, stamp, sink),
        Packet::ShortComponentControl(short) => return components::apply(&short.into(), stamp, sink),
        Packet::SensorControl(control) => return sensor::control(control, stamp, sink),
        Packet::ViewControl(view) => views::offset(view),
        Packet::ViewDefinition(view) => views::shape(view),
        Packet::AtmosphereControl(atmosphere) => return apply_all(weather::atmosphere(atmosphere), stamp, sink),
        Packet::WeatherControl(layer) => weather::layer(layer, is_v4)?,
        Packet::EnvironmentalRegionControl(region) => weather::region(region)?,
        Packet::TerrestrialSurfaceControl(ground) => {
            return apply_all(weather::terrestrial_surface(ground)?, stamp, sink);
        }
        Packet::MaritimeSurfaceControl(surface) => sea_and_sky::maritime_surface(surface)?,
        Packet::WaveControl(wave) => sea_and_sky::wave_train(wave)?,
        Packet::CelestialSphereControl(sky) if context.options.follow_time => {
            let time = sea_and_sky::time(sky, is_v4)?;
            return apply_all([sea_and_sky::celestial_settings(sky)].into_iter().chain(time), stamp, sink);
        }
        Packet::HatHotRequest(_)
        | Packet::LosSegmentRequest(_)
        | Packet::LosVectorRequest(_)
        | Packet::PositionRequest(_)
        | Packet::EnvironmentalConditionsRequest(_) => {
            if context.options.replies {
                requests.add(*packet)?;
                sink.report_effect(Effect::Used);
                return Ok(());
            }
            return ignore("`link.reply` is false", sink);
        }
        Packet::CelestialSphereControl(_) => return ignore("`link.follow_time` is false", sink),
        Packet::EarthReferenceModel(earth) if earth.custom_enable == 1 => return Err(Error::EarthModel.into()),
        Packet::Skipped { opcode, .. } => {
            sink.report_skipped(Error::Skipped(*opcode).into());
            return Ok(());
        }
        _ => return Ok(()),
    };
    Ok(sink.apply(stamp, &command)?)
}

fn control_entity(packet: &EntityControl, context: &MessageContext, sink: &mut impl Sink) -> Result<(), Rejection> {
    let id = packet.entity_id;
    let stamp = context.stamp;
    let smoothing = if packet.smoothing_enable == 1 { Smoothing::On } else { context.unasked_smoothing() };
    let entity_type = entity_types::resolve(packet, context, sink.world());
    let Some(appearance) = entities::appearance(packet, entity_type)? else {
        return Ok(sink.apply(stamp, &Command::RemoveEntity(id))?);
    };
    let is_new = !sink.world().has_entity(id);
    if context.version == Version::V4 {
        // CIGI 4 sends the position in a packet of its own.
        sink.apply(stamp, &Command::SetAppearance { id, appearance, smoothing })?;
    } else if context.is_stale && !is_new {
        // A stale packet still creates an entity, since it may be the only one that the entity ever gets.
        return ignore(OVERTAKEN, sink);
    } else {
        sink.apply(stamp, &entities::entity_update(packet, appearance, context.smoothing().unwrap_or(smoothing))?)?;
        sink.apply(stamp, &entities::entity_animation(packet))?;
    }
    if is_new && appearance.is_substitute && packet.extended_entity_type == 0 {
        let warning = Error::Substituted(packet.entity_type);
        context.warning.set(Some(warning));
        sink.report_skipped(warning.into());
    }
    Ok(())
}
