//! `offing bench`: its arguments, and its results as text or JSON.

use super::{
    bench_drills,
    common::{ConfigArguments, save, show_progress},
};
use crate::{
    bench::{Benchmark, SCENES, Verdict, time_entity_updates},
    config::Config,
    display::Picture,
    render::{DrawCounts, WaterTiming},
    runtime::{Failure, Percentiles, TimingSummary},
};
use serde_json::json;
use std::{
    collections::BTreeMap,
    io::{self, Write},
    path::PathBuf,
};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    settings: ConfigArguments,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Only this scene
    #[arg(long, value_name = "NAME", value_parser = SCENES.map(|scene| scene.name))]
    scene: Option<String>,
    /// Frames to time in each scene
    #[arg(long, value_name = "N", default_value_t = 120, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    frames: u32,
    /// The ships and lights that scenes add, in percent
    #[arg(long, value_name = "PERCENT", default_value_t = 100, value_parser = clap::value_parser!(u32).range(0..=1000))]
    crowd: u32,
    /// Save a frame of each scene in this folder
    #[arg(long, value_name = "FOLDER")]
    pictures: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let mut benchmark = Benchmark::new(arguments.settings.config.as_deref(), &arguments.settings.set)?;
    let chosen: Vec<_> =
        SCENES.iter().filter(|scene| arguments.scene.as_ref().is_none_or(|only| only == scene.name)).collect();
    let crowd_scale = f64::from(arguments.crowd) / 100.0;
    if bench_drills::any_is_on() {
        return bench_drills::run(&benchmark, &chosen, crowd_scale, arguments.frames);
    }
    let mut summaries = BTreeMap::new();
    let mut verdicts = BTreeMap::new();
    for (index, scene) in chosen.iter().enumerate() {
        let mut loaded = benchmark.load(scene, crowd_scale)?;
        loaded.draw_still(&benchmark.display)?;
        let on_progress = |share: f32| show_progress((index as f32 + share) / chosen.len() as f32, scene.name);
        let (summary, verdict) = benchmark.time(&mut loaded, arguments.frames, on_progress)?;
        summaries.insert(scene.name, summary);
        verdicts.insert(scene.name, verdict);
        if let Some(folder) = &arguments.pictures {
            let picture = Picture { size: benchmark.display.size(), pixels: loaded.draw_still(&benchmark.display)? };
            save(&folder.join(format!("{}.png", scene.name)), &picture.to_png()?)?;
        }
    }

    let reference_ms = benchmark.reference_ms.percentiles().p50;
    let entity_updates_ms = time_entity_updates(&benchmark.config)?;
    let [width, height] = benchmark.display.size();
    let gpu_name = &benchmark.gpu.adapter.name;
    let quality = json!(benchmark.quality);
    let mut out = io::stdout().lock();
    if arguments.json {
        let report = json!({
            "gpu": gpu_name,
            "width": width,
            "height": height,
            "quality": quality,
            "frames": arguments.frames,
            "reference_ms": reference_ms,
            "entity_updates_ms": entity_updates_ms,
            "scenes": summaries,
            "verdicts": verdicts,
        });
        return Ok(writeln!(out, "{report:#}")?);
    }
    writeln!(out, "{gpu_name}, {width}x{height}, quality {quality}; reference pass {reference_ms:.3} ms")?;
    writeln!(out, "1,000 entity updates take {:.3} ms", entity_updates_ms.percentiles().p50)?;
    for (name, summary) in &summaries {
        print_scene(&mut out, name, summary, reference_ms, width * height)?;
    }
    Ok(print_verdicts(&mut out, &verdicts, &summaries, &benchmark.config)?)
}

fn print_scene(
    out: &mut impl Write,
    name: &str,
    summary: &TimingSummary,
    reference_ms: f64,
    pixels: u32,
) -> io::Result<()> {
    writeln!(out, "\n{name:<20}   p50 ms   p99 ms   max ms   references")?;
    let totals = [
        ("frame", &summary.frame_ms),
        ("frame_cpu", &summary.frame_cpu_ms),
        ("water", &summary.water_ms),
        ("water_cpu", &summary.water_cpu_ms),
    ];
    let passes =
        summary.passes.iter().map(|(pass, times)| (format!("  {}", json!(pass).as_str().unwrap_or_default()), times));
    for (label, times) in totals.into_iter().map(|(label, times)| (label.to_owned(), times)).chain(passes) {
        let percentiles @ Percentiles { p50, p99, max } = times.percentiles();
        if !percentiles.is_measured() {
            writeln!(out, "  {label:<18} not measured")?;
            continue;
        }
        writeln!(out, "  {label:<18} {p50:8.2} {p99:8.2} {max:8.2} {:12.1}", p50 / reference_ms)?;
    }
    if summary.water_timed_by == WaterTiming::Fences {
        writeln!(out, "  this driver has no true timestamps, so the water was timed by fences on some frames")?;
    }
    let DrawCounts {
        models,
        triangles,
        lamps,
        light_points,
        cloud_balls,
        lamp_pixels,
        lamp_pixels_saved,
        attachment_bytes,
        ..
    } = summary.draw_counts;
    writeln!(
        out,
        "  drew {models} models, {triangles} triangles, {cloud_balls} balls of cloud, {light_points} light points and \
         {lamps} lamps"
    )?;
    writeln!(out, "  attachments load and store {} bytes a pixel", attachment_bytes / u64::from(pixels))?;
    if lamps > 0 {
        writeln!(out, "  the lamps' rectangles hold {lamp_pixels} pixels and save {lamp_pixels_saved}")?;
    }
    Ok(())
}

fn print_verdicts(
    out: &mut impl Write,
    verdicts: &BTreeMap<&str, Verdict>,
    summaries: &BTreeMap<&str, TimingSummary>,
    config: &Config,
) -> io::Result<()> {
    let period_ms = 1e3 / config.display.rate_hz;
    let water_ms = config.budget.water_ms;
    writeln!(out, "\n99% of frames within   frame {period_ms:5.1} ms   water {water_ms:5.1} ms   parts add up to")?;
    for (name, Verdict { holds_frame, holds_water, accounted }) in verdicts {
        let [frame, water] = [holds_frame, holds_water].map(|&holds| if holds { "yes" } else { "NO" });
        let water = if summaries[name].water_ms.percentiles().is_measured() { water } else { "not measured" };
        let parts = match 100.0 * accounted {
            percent if percent.is_nan() => "not measured".into(),
            percent @ 90.0..110.0 => format!("{percent:.0}%"),
            percent => format!("{percent:.0}%: do not trust the passes' times"),
        };
        writeln!(out, "  {name:<20} {frame:<16} {water:<16} {parts}")?;
    }
    match verdicts.values().all(|verdict| verdict.holds_frame && verdict.holds_water) {
        true => writeln!(out, "PASS: this box holds its budgets at this size and quality."),
        false => writeln!(
            out,
            "FAIL: lower the size, the rate or the quality. With `auto`, a run gives up detail by itself."
        ),
    }
}
