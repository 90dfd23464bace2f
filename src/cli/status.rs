//! `offing status`.

use super::common::ProcessArguments;
use crate::runtime::{Failure, Request, ask, printable};
use serde_json::Value;
use std::io::{self, Write};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    process: ProcessArguments,
    /// Print all of it, as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let status: Value =
        serde_json::from_slice(&ask(&arguments.process.socket()?, Request::Status)?).map_err(io::Error::from)?;
    let mut out = io::stdout().lock();
    if arguments.json {
        return Ok(writeln!(out, "{status:#}")?);
    }
    let number = |path: &str| status.pointer(path).and_then(Value::as_f64).unwrap_or(f64::NAN);
    if let Some(cause) = status["config_error"].as_str() {
        writeln!(out, "refused  {}", printable(cause))?;
    }
    if let stalled_s @ 3.0.. = number("/since_frame_s") {
        writeln!(out, "STALLED  no frame for {stalled_s:.0} s; what follows is from the last one")?;
    }
    writeln!(out, "display  {}", text(&status["display"]))?;
    writeln!(out, "gpu      {}, quality {}", text(&status["gpu"]), text(&status["quality"]))?;
    if let Some(warning) = status["gpu_warning"].as_str() {
        writeln!(out, "WARNING  {}", printable(warning))?;
    }
    let verdict = if status["over_budget"] == true { "; OVER BUDGET with no detail left to give" } else { "" };
    writeln!(
        out,
        "detail   step {}, drawn at {} of full size{verdict}",
        status["detail_step"], status["render_scale"]
    )?;
    writeln!(out, "frames   {} at {:.2} Hz, {} missed", status["frames"], number("/rate_hz"), status["missed_frames"])?;
    for name in ["frame", "water"] {
        let [p50, p99, max] = ["p50", "p99", "max"].map(|key| number(&format!("/{name}_ms/{key}")));
        if max.is_nan() {
            writeln!(out, "{name}    not measured")?;
            continue;
        }
        writeln!(out, "{name}    median {p50:.2} ms, 99% within {p99:.2} ms, longest {max:.2} ms")?;
    }
    let [lat, lon, alt, heading, pitch, roll] = ["lat_deg", "lon_deg", "alt_m", "heading_deg", "pitch_deg", "roll_deg"]
        .map(|key| number(&format!("/eye/{key}")));
    writeln!(out, "eye      {lat:.6}, {lon:.6} at {alt:.1} m; heading {heading:.1}, pitch {pitch:.1}, roll {roll:.1}")?;
    let [visibility, wind, wind_from] = ["/visibility_m", "/wind_mps", "/wind_from_deg"].map(number);
    writeln!(
        out,
        "weather  visibility {visibility:.0} m, wind {wind:.1} m/s from {wind_from:.0}, at {}",
        text(&status["time"])
    )?;
    for layer in status["layers"].as_array().into_iter().flatten() {
        writeln!(
            out,
            "         {} from {} to {} m, cover {}",
            text(&layer["type"]),
            layer["base_m"],
            layer["top_m"],
            layer["cover"]
        )?;
    }
    writeln!(
        out,
        "sea      state {}, waves {:.1} m, tide {:.1} m",
        status["sea_state"],
        number("/wave_height_m"),
        number("/tide_m")
    )?;
    writeln!(out, "entities {}", status["entities"])?;
    for (index, link) in status["links"].as_array().into_iter().flatten().enumerate() {
        write_link(&mut out, index, link)?;
    }
    Ok(())
}

fn text(value: &Value) -> String {
    printable(value.as_str().unwrap_or_default())
}

fn write_link(out: &mut impl Write, index: usize, link: &Value) -> io::Result<()> {
    let [protocol, name, host] = ["protocol", "name", "host"].map(|key| text(&link[key]));
    let mode = link["mode"].as_str().map(|mode| format!(", {mode}")).unwrap_or_default();
    let counts = format!("{} received, {} rejected", link["received"], link["rejected"]);
    writeln!(out, "link {index}   {protocol} on {name}: {host}{mode}; {counts}")?;
    if link["hint"].is_string() {
        writeln!(out, "         NOTE: {}", text(&link["hint"]))?;
    }
    for kind in link["kinds"].as_array().into_iter().flatten() {
        let silent_s = kind["silent_s"].as_f64().unwrap_or(0.0);
        let pace = match kind["rate_hz"].as_f64().filter(|rate_hz| silent_s < 2.0 + 3.0 / rate_hz) {
            Some(rate_hz) => format!("{rate_hz:.1} Hz"),
            None => format!("{silent_s:.0} s ago"),
        };
        let fates = ["used", "refused", "ignored"].into_iter().filter(|fate| kind[fate] != 0);
        let fates: Vec<String> = fates.map(|fate| format!("{} {fate}", kind[fate])).collect();
        let reason = kind["ignored_because"].as_str().map(|reason| format!(": {reason}")).unwrap_or_default();
        writeln!(out, "         {:<26} {pace:>10}  {}{reason}", text(&kind["kind"]), fates.join(", "))?;
    }
    let refused = &link["last_refused"];
    if let Some(age_s) = refused["age_s"].as_f64() {
        writeln!(out, "         last refused, {age_s:.0} s ago: `{}`", text(&refused["message"]))?;
        writeln!(out, "         because {}", text(&refused["cause"]))?;
    }
    Ok(())
}
