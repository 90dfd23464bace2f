//! What the packets of the sea and the sky ask of the world.

use super::{
    Error,
    packets::{CelestialSphereControl, MaritimeSurfaceControl, WaveControl},
    values::region_of_scope,
};
use crate::{
    protocol::date::{civil_date, midnight_unix_s},
    sea::WaveTrain,
    world::{CelestialSettings, Command, MaritimeConditions},
};

pub fn maritime_surface(packet: &MaritimeSurfaceControl) -> Result<Command, Error> {
    let surface = MaritimeConditions {
        level_m: packet.sea_surface_height.into(),
        whitecaps: packet.whitecap_enable.into(),
        clarity: f64::from(packet.clarity) / 100.0,
        temperature_c: f64::from(packet.water_temperature).clamp(-50.0, 100.0),
    };
    let region = region_of_scope(packet.scope, packet.entity_region_id)?;
    Ok(Command::Maritime(region, (region.is_none() || packet.surface_enable == 1).then_some(surface)))
}

pub fn wave_train(packet: &WaveControl) -> Result<Command, Error> {
    let train = WaveTrain {
        height_m: packet.height.into(),
        wavelength_m: packet.wavelength.into(),
        period_s: packet.period.into(),
        towards_deg: packet.direction.into(),
        phase_deg: packet.phase_offset.into(),
        leading_deg: packet.leading.into(),
    };
    let region = region_of_scope(packet.scope, packet.entity_region_id)?;
    Ok(Command::Train {
        region,
        id: packet.wave_id,
        train: (packet.wave_enable == 1 && packet.height != 0.0).then_some(train),
    })
}

pub fn celestial_settings(packet: &CelestialSphereControl) -> Command {
    Command::Celestial {
        clock_runs: packet.ephemeris_enable == 1,
        shown: CelestialSettings {
            sun: packet.sun_enable == 1,
            moon: packet.moon_enable == 1,
            stars: f64::from(packet.stars_enable) * f64::from(packet.star_intensity.clamp(0.0, 100.0)) / 100.0,
        },
    }
}

pub fn time(packet: &CelestialSphereControl, has_seconds: bool) -> Result<Option<Command>, Error> {
    if packet.date_time_valid == 0 {
        return Ok(None);
    }
    // The date is the decimal number MMDDYYYY.
    let date = civil_date(packet.date % 10_000, packet.date / 1_000_000, packet.date / 10_000 % 100)
        .ok_or(Error::undefined("date", packet.date, "a day from 1900 to 2200, as MMDDYYYY"))?;
    if packet.hour > 23 {
        return Err(Error::undefined("hour", packet.hour, "from 0 to 23"));
    }
    if packet.minute > 59 {
        return Err(Error::undefined("minute", packet.minute, "from 0 to 59"));
    }
    let unix_s = midnight_unix_s(date) + 3600.0 * f64::from(packet.hour) + 60.0 * f64::from(packet.minute);
    // Some hosts send the seconds as a whole number, and others as a float.
    let seconds =
        if packet.seconds.to_bits() <= 60 { packet.seconds.to_bits().into() } else { f64::from(packet.seconds) };
    if !(0.0..61.0).contains(&seconds) {
        return Err(Error::undefined("second", seconds as u32, "from 0 to 60"));
    }
    // Many hosts leave the seconds at zero, so zero says only which minute it is.
    let resolution_s = if has_seconds && seconds > 0.0 { 1.0 } else { 60.0 };
    Ok(Some(Command::Time { unix_s: unix_s + seconds, resolution_s }))
}
