//! `offing decode`.

use crate::{
    config::Protocol,
    link::Recording,
    metar::{self, Metar},
    protocol::{
        cigi::{ByteOrder, CigiMessage, Packet, Version},
        detect_protocol, fdm,
        nmea::{self, Checksum, Envelope, Sentence, ais},
    },
    runtime::Failure,
};
use serde_json::{Value, json};
use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read, Write},
    path::{Path, PathBuf},
};

/// This is longer than any line that a decoder accepts. The rest of a longer line is skipped.
const MAX_READ_BYTES: u64 = 4096;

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
    /// A recording; for nmea, also plain text; for metar, a report on each line
    file: PathBuf,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    let mut print = |value: Value| writeln!(out, "{value}");
    let unreadable = |error: io::Error| Failure::Other(format!("cannot read {}: {error}", arguments.file.display()));
    match arguments.protocol {
        InputFormat::Cigi => decode_recording(&arguments.file, Protocol::Cigi, &mut print),
        InputFormat::Fdm => decode_recording(&arguments.file, Protocol::Fdm, &mut print),
        InputFormat::Nmea => {
            let mut ais = ais::Assembler::default();
            let mut text = BufReader::new(File::open(&arguments.file).map_err(unreadable)?);
            if text.fill_buf().map_err(unreadable)?.starts_with(b"{\"t\"") {
                return decode_recording(&arguments.file, Protocol::Nmea, &mut print);
            }
            Ok(decode_text(text, |line| describe_nmea(line, &mut ais), &mut print)?)
        }
        InputFormat::Metar => {
            let text = BufReader::new(File::open(&arguments.file).map_err(unreadable)?);
            Ok(decode_text(text, describe_metar, &mut print)?)
        }
    }
}

fn decode_recording(
    path: &Path,
    protocol: Protocol,
    print: &mut impl FnMut(Value) -> io::Result<()>,
) -> Result<(), Failure> {
    let mut ais = ais::Assembler::default();
    for entry in Recording::load(path)?.entries {
        let message = entry.message();
        let head = json!({ "t": message.arrival_s, "link": entry.link });
        // A message of no recorded protocol is tried as CIGI or native-fdm, so that an error says what is wrong.
        let may_be_wanted = entry.protocol.is_none_or(|recorded| recorded == protocol);
        match (protocol, entry.protocol.unwrap_or_else(|| detect_protocol(message.bytes))) {
            (Protocol::Nmea, Protocol::Nmea) => {
                for line in nmea::lines(message.bytes) {
                    print(merged(head.clone(), describe_nmea(line, &mut ais)))?;
                }
            }
            (Protocol::Fdm, _) if may_be_wanted => print(merged(head, describe_fdm(message.bytes)))?,
            (Protocol::Cigi, _) if may_be_wanted => print(merged(head, describe_cigi(message.bytes)))?,
            _ => {}
        }
    }
    Ok(())
}

fn decode_text(
    mut text: impl BufRead,
    mut describe: impl FnMut(&[u8]) -> Value,
    print: &mut impl FnMut(Value) -> io::Result<()>,
) -> io::Result<()> {
    let mut line = Vec::new();
    for number in 1.. {
        line.clear();
        match text.by_ref().take(MAX_READ_BYTES).read_until(b'\n', &mut line)? {
            0 => break,
            _ if line.ends_with(b"\n") => {}
            _ => _ = text.skip_until(b'\n')?,
        }
        let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line);
        nmea::lines(line).try_for_each(|line| print(merged(json!({ "line": number }), describe(line))))?;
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

fn describe_nmea(bytes: &[u8], ais: &mut ais::Assembler) -> Value {
    if nmea::parse_metar(bytes).is_some() {
        return merged(json!({ "type": "METAR" }), describe_metar(bytes));
    }
    let line = match Envelope::parse(bytes) {
        Ok(line) => line,
        Err(error) => return json!({ "error": error.to_string() }),
    };
    let contents = match Sentence::parse(&line) {
        Ok(Some(sentence)) => json!({ "fields": sentence }),
        Ok(None) if ["VDM", "VDO"].contains(&line.kind) && line.checksum != Checksum::Bad => {
            ais.add_fragment(line.fields).map_or_else(|error| json!({ "error": error.to_string() }), |part| json!(part))
        }
        Ok(None) | Err(nmea::Error::Checksum) => json!({}),
        Err(error) => json!({ "error": error.to_string() }),
    };
    merged(json!(line), contents)
}
