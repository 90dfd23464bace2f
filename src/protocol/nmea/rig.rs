//! Acts on offing's own sentences, for rigs and terminals. `docs/hil.md` describes them.

use super::{Checksum, Envelope, Error, fields::FieldReader, reply::RigReply, rig_effects};
use crate::{
    config::{Layer, LayerKind, SensorParameter, TONES},
    geo::{Attitude, Geodetic},
    metar::Word,
    protocol::{
        Rejection, Sink, apply_all, clamped_setting,
        date::{civil_date, midnight_unix_s},
    },
    scenery::baked::Postponement,
    scenery::lights::NavStatus,
    world::{
        Appearance, Command, EntityUpdate, LayerKey, Placement, Smoothing, Timestamp, ViewOffset, ViewSetting,
        ViewTarget, WeatherCommand, Wind, WindReference, WorldState,
    },
};

const MAX_QUESTIONS: usize = 64;
const DEFAULT_CLOUD_BASE_M: f64 = 900.0;
// The layers have the ids that CIGI gives them.
const CLOUD_LAYER_ID: u16 = 1;
const RAIN_LAYER_ID: u16 = 4;
const SNOW_LAYER_ID: u16 = 5;

/// A question waits until the frame's world is known.
#[derive(Clone, Copy)]
enum Question {
    /// With no position, it asks for the height under the ownship.
    Height(Option<Geodetic>),
    Status,
}

/// offing's side of the conversation with a rig.
#[derive(Default)]
pub struct RigSession {
    questions: heapless::Vec<(Question, Postponement), MAX_QUESTIONS>,
    pub replies: heapless::Deque<RigReply, { 2 * MAX_QUESTIONS }>,
    /// 0 turns the ticks off.
    tick_period_frames: u32,
}

/// `None` for a verb that does not exist.
fn max_fields(verb: &str) -> Option<usize> {
    match verb {
        "DEL" | "TIDE" | "TIME" | "STAT" | "TICK" => Some(1),
        "HOT" => Some(2),
        "CAM" | "LIGHT" => Some(3),
        "FX" | "LINE" => Some(4),
        "VIEW" => Some(5),
        "POSE" | "WX" => Some(7),
        "ENT" | "ATT" => Some(9),
        _ => None,
    }
}

pub(super) fn required<'a, T>(
    fields: &mut FieldReader<'a>,
    read: impl FnOnce(&mut FieldReader<'a>, &'static str) -> Result<Option<T>, Error>,
    name: &'static str,
) -> Result<T, Error> {
    read(fields, name)?.ok_or(Error::Missing(name))
}

pub(super) fn read_id(fields: &mut FieldReader, name: &'static str) -> Result<u16, Error> {
    fields.parsed(name, "a whole number from 0 to 65535", |text| text.parse().ok())?.ok_or(Error::Missing(name))
}

/// An empty altitude puts the entity on the surface, and an empty angle is 0.
fn read_pose(fields: &mut FieldReader) -> Result<(Placement, Attitude), Error> {
    let lat_deg = required(fields, FieldReader::number, "latitude")?;
    let lon_deg = required(fields, FieldReader::number, "longitude")?;
    let placement = match fields.number("altitude")? {
        Some(alt_m) => Placement::Free(Geodetic { lat_deg, lon_deg, alt_m }),
        None => Placement::Clamped { position: Geodetic { lat_deg, lon_deg, alt_m: 0.0 }, conforms: true },
    };
    Ok((placement, read_attitude(fields)?))
}

fn read_attitude(fields: &mut FieldReader) -> Result<Attitude, Error> {
    Ok(Attitude {
        heading_deg: fields.number("heading")?.unwrap_or(0.0),
        pitch_deg: fields.number("pitch")?.unwrap_or(0.0),
        roll_deg: fields.number("roll")?.unwrap_or(0.0),
    })
}

/// Reads a time such as `2025-06-21T09:30:00Z`. The seconds may be left out.
fn parse_unix_s(text: &str) -> Option<f64> {
    let mut parts = text.strip_suffix(['Z', 'z'])?.split(['-', 'T', 't', ':']);
    let mut next_below = |limit: u32| parts.next()?.parse().ok().filter(|&part: &u32| part < limit);
    let date = civil_date(next_below(10_000)?, next_below(13)?, next_below(32)?)?;
    let hour = next_below(24)?;
    let minute = next_below(60)?;
    let second = match parts.next() {
        Some(part) => part.parse().ok().filter(|second| (0.0..61.0).contains(second))?,
        None => 0.0,
    };
    parts.next().is_none().then(|| midnight_unix_s(date) + f64::from(3600 * hour + 60 * minute) + second)
}

fn read_entity(fields: &mut FieldReader) -> Result<impl Iterator<Item = Command> + Clone + use<>, Error> {
    let id = read_id(fields, "id")?;
    let appearance = Appearance::of_type(read_id(fields, "type")?);
    let (placement, attitude) = read_pose(fields)?;
    let status = fields.parsed("status", "0 to 8, or 11", |text| NavStatus::from_number(text.parse().ok()?))?;
    let entity = Command::Entity(EntityUpdate { id, placement, attitude, smoothing: Smoothing::On, appearance });
    Ok([entity].into_iter().chain(status.map(|status| Command::Status { entity: id, status })))
}

fn read_attached_entity(fields: &mut FieldReader) -> Result<Command, Error> {
    let id = read_id(fields, "id")?;
    let appearance = Appearance::of_type(read_id(fields, "type")?);
    let parent = read_id(fields, "parent")?;
    let [forward, right, down] = ["forward", "right", "down"].map(|name| fields.number(name));
    let offset_m = [forward?, right?, down?].map(|offset_m| offset_m.unwrap_or(0.0)).into();
    let placement = Placement::Attached { parent, offset_m };
    let attitude = read_attitude(fields)?;
    Ok(Command::Entity(EntityUpdate { id, placement, attitude, smoothing: Smoothing::Assumed, appearance }))
}

/// An empty field gives no command, so that its value stays as it is.
fn read_weather(fields: &mut FieldReader) -> Result<impl Iterator<Item = Command> + Clone + use<>, Error> {
    let [visibility, speed, from, cover, base, rain, snow] =
        ["visibility", "wind speed", "wind direction", "cloud cover", "cloud base", "rain", "snow"]
            .map(|name| fields.number(name));
    let cover = cover?;
    let base_m = base?.unwrap_or(DEFAULT_CLOUD_BASE_M);
    let wind = match (speed?, from?) {
        (Some(speed_mps), Some(from_deg)) => {
            Some(Command::Wind(Wind { speed_mps, from_deg, reference: WindReference::North }))
        }
        (None, None) => None,
        _ => return Err(Error::Missing("wind speed or direction")),
    };
    // An amount of 0 removes the layer.
    let set_layer = |id: u16, amount: f64, layer: Layer| WeatherCommand::Layer {
        key: LayerKey { region: None, id },
        layer: (amount != 0.0).then_some(layer),
        readings: None,
    };
    let cloud = cover.map(|cover| {
        let kind = if cover < 0.9 { LayerKind::Cumulus } else { LayerKind::Stratus };
        set_layer(CLOUD_LAYER_ID, cover, Layer { cover, base_m, ..Layer::typical(kind, 0.0) })
    });
    let precipitation = |id: u16, kind: LayerKind, rate_mm_h: f64| {
        set_layer(id, rate_mm_h, Layer::precipitation(kind, rate_mm_h, base_m + 100.0))
    };
    let rain = rain?.map(|rate_mm_h| precipitation(RAIN_LAYER_ID, LayerKind::Rain, rate_mm_h));
    let snow = snow?.map(|rate_mm_h| precipitation(SNOW_LAYER_ID, LayerKind::Snow, rate_mm_h));
    let visibility = visibility?.map(|distance_m| WeatherCommand::Visibility { distance_m, contrast: None });
    Ok([visibility, cloud, rain, snow].into_iter().flatten().map(Command::Weather).chain(wind))
}

fn read_tide(fields: &mut FieldReader) -> Result<Command, Error> {
    Ok(Command::Tide { level_m: required(fields, FieldReader::number, "level")? })
}

fn read_time(fields: &mut FieldReader) -> Result<Command, Error> {
    let unix_s = fields.parsed("time", "as in 2025-10-21T16:30:00Z", parse_unix_s)?.ok_or(Error::Missing("time"))?;
    Ok(Command::Time { unix_s, resolution_s: 1.0 })
}

fn read_camera_setting(fields: &mut FieldReader, sink: &mut impl Sink) -> Result<Command, Error> {
    let view = read_id(fields, "view")?;
    let key = Word::new(fields.text().ok_or(Error::Missing("setting"))?);
    let read_flag = |fields: &mut FieldReader| required(fields, FieldReader::integer, "value").map(|value| value != 0);
    let setting = match key.as_str() {
        "LOOK" => {
            let find = |wanted: &str| TONES.iter().find(|tone| tone.0.eq_ignore_ascii_case(wanted));
            ViewSetting::Tone(
                fields.parsed("look", "colour, monochrome or intensifier", find)?.ok_or(Error::Missing("look"))?.1,
            )
        }
        "FOV" => ViewSetting::FieldOfView(required(fields, FieldReader::number, "value")?),
        "ON" => ViewSetting::SensorOn(read_flag(fields)?),
        "SHOWN" => ViewSetting::Shown(read_flag(fields)?),
        "INVERTED" => ViewSetting::Inverted(read_flag(fields)?),
        "BINOCULARS" => ViewSetting::Binoculars(read_flag(fields)?),
        name => {
            let parameter = SensorParameter::from_key(name).ok_or(Error::Unknown(key))?;
            clamped_setting(parameter, required(fields, FieldReader::number, "value")?, sink)
        }
    };
    Ok(Command::ViewSetting(ViewTarget::View(view), setting))
}

fn read_view_offset(fields: &mut FieldReader) -> Result<Command, Error> {
    let target = ViewTarget::View(read_id(fields, "view")?);
    let entity = read_id(fields, "entity")?;
    let [yaw, pitch, roll] = ["yaw", "pitch", "roll"].map(|name| fields.number(name));
    Ok(Command::ViewOffset(ViewOffset { target, entity, offset_m: [None; 3], angles_deg: [yaw?, pitch?, roll?] }))
}

fn read_surface_position(fields: &mut FieldReader) -> Result<Geodetic, Rejection> {
    let lat_deg = required(fields, FieldReader::number, "latitude")?;
    let lon_deg = required(fields, FieldReader::number, "longitude")?;
    // This command is never applied. It only borrows the world's limits on a position, and their wording.
    Command::MoveAlongSurface { id: 0, lat_deg, lon_deg, heading_deg: 0.0 }.check()?;
    Ok(Geodetic { lat_deg, lon_deg, alt_m: 0.0 })
}

impl RigSession {
    /// Every line is answered, except an accepted pose. `stamp_of` is given the rig's own time, if the line has one.
    pub fn receive(
        &mut self,
        line: &Envelope,
        stamp_of: impl FnMut(Option<f64>) -> Timestamp,
        sink: &mut impl Sink,
    ) -> Result<(), Rejection> {
        let (verb, arguments) = line.fields.split_once(',').unwrap_or((line.fields, ""));
        let verb = Word::new(verb.trim());
        let outcome = if line.checksum == Checksum::Bad {
            Err(Error::Checksum.into())
        } else {
            self.execute(verb, arguments, stamp_of, sink)
        };
        match outcome {
            Err(cause) => self.queue_reply(RigReply::Refused(verb, cause)),
            // Poses come too often to acknowledge, and questions get answers of their own.
            Ok(()) if ["POSE", "ENT", "ATT", "HOT", "STAT"].contains(&verb.as_str()) => {}
            Ok(()) => self.queue_reply(RigReply::Done(verb)),
        }
        outcome
    }

    fn execute(
        &mut self,
        verb: Word,
        arguments: &str,
        mut stamp_of: impl FnMut(Option<f64>) -> Timestamp,
        sink: &mut impl Sink,
    ) -> Result<(), Rejection> {
        let fields = &mut FieldReader::new(arguments, 0)?;
        // A decimal comma shows as a field too many.
        let limit = max_fields(verb.as_str()).ok_or(Error::Unknown(verb))?;
        if fields.remaining() > limit {
            return Err(Error::TooManyFields(limit).into());
        }
        match verb.as_str() {
            "POSE" => {
                let (placement, attitude) = read_pose(fields)?;
                let time_s = fields.number("time")?;
                let movement = Command::Move { id: 0, placement, attitude, smoothing: Some(Smoothing::On) };
                let clock = time_s.map(|time_s| Command::HostClock(time_s, true));
                apply_all([movement].into_iter().chain(clock), stamp_of(time_s), sink)
            }
            "ENT" => apply_all(read_entity(fields)?, stamp_of(None), sink),
            "ATT" => apply_all([read_attached_entity(fields)?], stamp_of(None), sink),
            "FX" => apply_all([rig_effects::read_effect(fields)?], stamp_of(None), sink),
            "LINE" => apply_all([rig_effects::read_line(fields)?], stamp_of(None), sink),
            "LIGHT" => apply_all([rig_effects::read_switch(fields)?], stamp_of(None), sink),
            "DEL" => apply_all([Command::RemoveEntity(read_id(fields, "id")?)], stamp_of(None), sink),
            "WX" => apply_all(read_weather(fields)?, stamp_of(None), sink),
            "TIDE" => apply_all([read_tide(fields)?], stamp_of(None), sink),
            "TIME" => apply_all([read_time(fields)?], stamp_of(None), sink),
            "CAM" => apply_all([read_camera_setting(fields, sink)?], stamp_of(None), sink),
            "VIEW" => apply_all([read_view_offset(fields)?], stamp_of(None), sink),
            "TICK" => {
                self.tick_period_frames = required(fields, FieldReader::integer, "period")?;
                Ok(())
            }
            "STAT" => self.queue_question(Question::Status),
            "HOT" if arguments.trim_matches([',', ' ']).is_empty() => self.queue_question(Question::Height(None)),
            "HOT" => self.queue_question(Question::Height(Some(read_surface_position(fields)?))),
            _ => Err(Error::Unknown(verb).into()),
        }
    }

    fn queue_question(&mut self, question: Question) -> Result<(), Rejection> {
        self.questions
            .push((question, Postponement::default()))
            .map_err(|_| Error::TooManyQuestions(MAX_QUESTIONS).into())
    }

    /// A reply that finds the queue full is dropped.
    fn queue_reply(&mut self, reply: RigReply) {
        let _ = self.replies.push_back(reply);
    }

    /// Answers the waiting questions. Call it once a frame, with the world as that frame shows it.
    pub fn answer(&mut self, state: &WorldState, [frames, missed_frames]: [u64; 2]) {
        let reply_to = |question: Question| match question {
            Question::Status => RigReply::Status {
                frames,
                missed_frames,
                entities: state.world.entity_count(),
                eye: state.conditions().eye,
                visibility_m: state.conditions().visibility_m,
            },
            Question::Height(position) => {
                let position = position.or_else(|| Some(state.pose(0)?.position())).unwrap_or_default();
                let surface = state.surface_at(position);
                RigReply::Height { position, height_m: surface.height_m, is_water: surface.is_water }
            }
        };
        // Replies keep their order. Those behind a question whose ground is being read are still worked out, so that
        // their own ground is sent for meanwhile.
        let mut is_held_up = false;
        self.questions.retain_mut(|(question, postponement)| {
            match postponement.attempt(|| reply_to(*question)) {
                Some(reply) if !is_held_up => _ = self.replies.push_back(reply),
                _ => is_held_up = true,
            }
            is_held_up
        });
    }

    pub fn tick(&mut self, frame: u64, time_s: f64) {
        if frame.checked_rem(self.tick_period_frames.into()) == Some(0) {
            self.queue_reply(RigReply::Tick { frame, time_s });
        }
    }
}
