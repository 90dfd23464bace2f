//! `offing decode`.

use crate::{
    config::{MAX_LINKS, Protocol},
    link::{LinkMessage, Recording, TextFile},
    metar::{self, Metar},
    protocol::{
        Excerpt,
        cigi::{ByteOrder, CigiMessage, Packet, Version},
        detect_protocol, fdm,
        nmea::{self, Checksum, Envelope, Part, Rejoiner, Sentence, StreamLine, ais, split_stamp},
    },
    replay::MAX_READ_BYTES,
    runtime::Failure,
};
use serde_json::{Value, json};
use std::{
    io::{self, Write},
    net::SocketAddr,
    path::PathBuf,
};

#[derive(Clone, Copy, clap::ValueEnum)]
enum InputFormat {
    Cigi,
    Nmea,
    Fdm,
    Metar,
}

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(long, ignore_case = true)]
    protocol: InputFormat,
    /// A recording; for nmea, also a plain log; for metar, a report on each line
    file: PathBuf,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    let mut print = |value: Value| writeln!(out, "{value}");
    let file = TextFile::open(&arguments.file)?;
    match arguments.protocol {
        InputFormat::Cigi => decode_recording(file, Protocol::Cigi, &mut print),
        InputFormat::Fdm => decode_recording(file, Protocol::Fdm, &mut print),
        InputFormat::Nmea if file.is_recording() => decode_recording(file, Protocol::Nmea, &mut print),
        InputFormat::Nmea => {
            let mut stream = NmeaStream::default();
            decode_text(file, &mut print, |line, is_too_long| {
                let (stamp, text) = split_stamp(line);
                let bytes = &[text, if is_too_long { b"" } else { b"\n" }].concat();
                let head = stamp.map_or(json!({}), |stamp| json!({ "stamp_s": stamp.seconds() }));
                let described =
                    stream.describe(LinkMessage { arrival_s: 0.0, sender: None, bytes }, Some((0.0, b"\n")));
                described.into_iter().map(|sentence| merged(head.clone(), sentence)).collect()
            })
        }
        InputFormat::Metar => decode_text(file, &mut print, |line, _| {
            let reports = line.split(|&byte| byte == b'\r').filter(|report| !report.trim_ascii().is_empty());
            reports.map(describe_metar).collect()
        }),
    }
}

fn decode_recording(
    file: TextFile,
    protocol: Protocol,
    print: &mut impl FnMut(Value) -> io::Result<()>,
) -> Result<(), Failure> {
    let recording = Recording::read(file)?;
    let mut streams: Vec<NmeaStream> = (0..MAX_LINKS).map(|_| NmeaStream::default()).collect();
    for (index, entry) in recording.entries.iter().enumerate() {
        let message = entry.message();
        let head = json!({ "t": message.arrival_s, "link": entry.link });
        // A message of no recorded protocol is tried as CIGI or native-fdm, so that an error says what is wrong.
        let may_be_wanted = entry.protocol.is_none_or(|recorded| recorded == protocol);
        match (protocol, entry.protocol.unwrap_or_else(|| detect_protocol(message.bytes))) {
            (Protocol::Nmea, Protocol::Nmea) => {
                for sentence in streams[entry.link].describe(message, recording.sequel_of(index)) {
                    print(merged(head.clone(), sentence))?;
                }
            }
            (Protocol::Fdm, _) if may_be_wanted => print(merged(head, describe_fdm(message.bytes)))?,
            (Protocol::Cigi, _) if may_be_wanted => print(merged(head, describe_cigi(message.bytes)))?,
            _ => {}
        }
    }
    Ok(())
}

/// `describe` is given each line, and whether it is only the start of one that is too long.
fn decode_text(
    mut file: TextFile,
    print: &mut impl FnMut(Value) -> io::Result<()>,
    mut describe: impl FnMut(&[u8], bool) -> Vec<Value>,
) -> Result<(), Failure> {
    let mut buffer = Vec::new();
    let mut number = 1_u64;
    while let Some(line) = file.next_line(&mut buffer, MAX_READ_BYTES)? {
        for described in describe(line.bytes, line.is_too_long) {
            print(merged(json!({ "line": number }), described))?;
        }
        number += u64::from(line.has_line_end);
    }
    Ok(())
}

/// Adds the keys of `tail` to the object `head`.
fn merged(mut head: Value, tail: Value) -> Value {
    if let (Some(head), Value::Object(tail)) = (head.as_object_mut(), tail) {
        head.extend(tail);
    }
    head
}

fn describe_fdm(bytes: &[u8]) -> Value {
    match fdm::FlightState::parse(bytes) {
        Ok(state) => json!(state),
        Err(error) => json!({ "error": error.to_string() }),
    }
}

fn describe_cigi(bytes: &[u8]) -> Value {
    let message = match CigiMessage::parse(bytes) {
        Ok(message) => message,
        Err(error) => return json!({ "error": error.to_string() }),
    };
    let packets: Vec<Packet> = message.packets().collect();
    let from_host = matches!(packets.first(), Some(Packet::IgControl(_)));
    let describe = |packet: &Packet| {
        let mut described = json!(packet);
        if let Some(fields) = described["fields"].as_object_mut() {
            fields.retain(|name, _| !packet.lacks(message.dialect.version, name));
        }
        described
    };
    json!({
        "version": match message.dialect.version {
            Version::EarlyV3 => "3.0",
            Version::V3 => "3.3",
            Version::V4 => "4.0",
        },
        "byte_order": if message.dialect.order == ByteOrder::Big { "big" } else { "little" },
        "direction": if from_host { "host_to_ig" } else { "ig_to_host" },
        "packets": packets.iter().map(describe).collect::<Value>(),
    })
}

fn describe_metar(bytes: &[u8]) -> Value {
    let raw = String::from_utf8_lossy(bytes.trim_ascii());
    let contents = match Metar::parse(&raw) {
        Ok(report) => {
            for &group in &report.unparsed {
                log::warn!("{}: {}", report.station, metar::Error::UnknownGroup(group));
            }
            json!(report)
        }
        Err(error) => json!({ "error": error.to_string() }),
    };
    merged(json!({ "raw": raw }), contents)
}

/// What one link's earlier text adds to the next.
#[derive(Default)]
struct NmeaStream {
    rejoiner: Rejoiner,
    ais: ais::Assembler,
}

impl NmeaStream {
    /// Describes each sentence that the message completes. `next` is the time and the bytes of its sender's next.
    fn describe(&mut self, message: LinkMessage, next: Option<(f64, &[u8])>) -> Vec<Value> {
        let mut described = Vec::new();
        let mut describe_line = |line: StreamLine| {
            let mut head = json!({});
            for part in nmea::parts(line.bytes) {
                let contents = match (part, line.flaw) {
                    (Part::Prefix(bytes), _) => {
                        head["skipped"] = Excerpt::of(bytes).to_string().into();
                        continue;
                    }
                    (Part::Piece(_), _) => describe_error(nmea::Error::Piece),
                    (Part::Whole(_), Some(flaw)) => describe_error(flaw),
                    (Part::Whole(bytes), None) => describe_sentence(bytes, line.sender, &mut self.ais),
                };
                described.push(merged(std::mem::replace(&mut head, json!({})), contents));
            }
        };
        self.rejoiner.feed(message.arrival_s, message.sender, message.bytes, &mut describe_line);
        self.rejoiner.foresee(message.sender, next, describe_line);
        described
    }
}

/// Programs match the text of `error`, so the details have keys of their own.
fn describe_error(error: nmea::Error) -> Value {
    const CUT_SHORT: &str = "the sentence ends before its last field";
    match error {
        nmea::Error::Field { name, allowed } => {
            json!({ "error": "malformed field", "field": name, "allowed": allowed })
        }
        nmea::Error::CutShort { needed, .. } => json!({ "error": CUT_SHORT, "needed_fields": needed }),
        nmea::Error::ShortMessage { needed, .. } => json!({ "error": CUT_SHORT, "needed_bits": needed }),
        _ => json!({ "error": error.to_string() }),
    }
}

fn describe_sentence(bytes: &[u8], sender: Option<SocketAddr>, ais: &mut ais::Assembler) -> Value {
    if nmea::parse_metar(bytes).is_some() {
        return merged(json!({ "type": "METAR" }), describe_metar(bytes));
    }
    let line = match Envelope::parse(bytes) {
        Ok(line) => line,
        Err(error) => return describe_error(error),
    };
    let contents = match Sentence::parse(&line) {
        Ok(Some(sentence)) => json!({ "fields": sentence }),
        Ok(None) if ["VDM", "VDO"].contains(&line.kind) && line.checksum != Checksum::Bad => {
            ais.add_fragment(&line, sender).map_or_else(describe_error, |part| json!(part))
        }
        Ok(None) | Err(nmea::Error::Checksum) => json!({}),
        Err(error) => describe_error(error),
    };
    merged(json!(line), contents)
}
