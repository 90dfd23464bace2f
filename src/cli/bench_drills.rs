//! What `offing bench` prints for `tools/shader-stats` in place of its results: rows of fields between tabs, of which
//! the first names the kind of row.

use crate::{
    bench::{BenchScene, Benchmark, LoadedScene},
    drill::Drill,
    gpu::Gpu,
    runtime::Failure,
};
use std::{
    collections::BTreeMap,
    fs,
    io::{self, Write},
    thread,
    time::Duration,
};

/// The first starts the workers, the second hands the coast to the sea, and the third uploads it.
///
/// A still picture would settle a scene too, but its pre-roll of the surf takes a minute under emulation.
const SETTLING_FRAMES: u32 = 3;
/// The sky is drawn over up to eight frames, so the census is a mean over two such rounds.
const CENSUS_FRAMES: u32 = 16;

pub fn any_is_on() -> bool {
    [Drill::Statistics, Drill::Census, Drill::Frames].into_iter().any(Drill::is_on)
}

pub fn run(benchmark: &Benchmark, scenes: &[&BenchScene], crowd_scale: f64, frames: u32) -> Result<(), Failure> {
    // A scene is kept until the next is loaded, which then takes over its pipelines and its scenery.
    let mut kept = None;
    for scene in scenes {
        let loaded = kept.insert(benchmark.load(scene, crowd_scale)?);
        writeln!(io::stdout(), "scene\t{}", scene.name)?;
        if Drill::Statistics.is_on() {
            print_statistics(&benchmark.gpu)?;
        }
        if Drill::Census.is_on() {
            print_census(benchmark, loaded)?;
        }
        if Drill::Frames.is_on() {
            print_frames(benchmark, loaded, frames)?;
        }
    }
    Ok(())
}

fn print_statistics(gpu: &Gpu) -> Result<(), Failure> {
    for (pipeline, shader, name, value) in gpu.pipeline_statistics()? {
        writeln!(io::stdout(), "statistic\t{pipeline}\t{shader}\t{name}\t{value}")?;
    }
    Ok(())
}

fn print_census(benchmark: &Benchmark, scene: &mut LoadedScene) -> Result<(), Failure> {
    let mut totals = BTreeMap::<String, [u64; 2]>::new();
    scene.draw_still(&benchmark.display)?;
    scene.time_frames(&benchmark.display, SETTLING_FRAMES, CENSUS_FRAMES, |timings| {
        for counts in benchmark.gpu.pipeline_counts()?.into_iter().filter(|_| timings.is_some()) {
            let [vertices, pixels] = totals.entry(counts.pipeline).or_default();
            *vertices += counts.vertices;
            *pixels += counts.pixels;
        }
        Ok(())
    })?;
    for (pipeline, total) in totals {
        let [vertices, pixels] = total.map(|count| count / u64::from(CENSUS_FRAMES));
        writeln!(io::stdout(), "census\t{pipeline}\t{vertices}\t{pixels}")?;
    }
    Ok(())
}

/// A frame's row follows it, and gives the frame thread's time on water and the time of the water's workers.
fn print_frames(benchmark: &Benchmark, scene: &mut LoadedScene, frames: u32) -> Result<(), Failure> {
    for (handle, name) in benchmark.gpu.pipeline_handles() {
        writeln!(io::stdout(), "pipeline\t{handle}\t{name}")?;
    }
    scene.time_frames(&benchmark.display, SETTLING_FRAMES, frames, |timings| {
        // This also keeps the workers from disturbing the next frame's times.
        while running_threads()? > 1 {
            thread::sleep(Duration::from_millis(5));
        }
        let Some(timings) = timings else { return Ok(writeln!(io::stdout(), "settling")?) };
        let water_ms = timings.water_frame_thread_ms - timings.waiting_ms;
        Ok(writeln!(io::stdout(), "frame\t{water_ms}\t{}", timings.water_cpu_ms)?)
    })?;
    Ok(())
}

/// Counts this process's threads that run or wait for a core, the caller among them.
fn running_threads() -> io::Result<usize> {
    // A thread may end between the listing and the reading.
    let statuses =
        fs::read_dir("/proc/self/task")?.filter_map(|task| fs::read_to_string(task.ok()?.path().join("status")).ok());
    Ok(statuses.filter(|status| status.contains("State:\tR")).count())
}
