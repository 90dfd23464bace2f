//! The benchmarks of importing and paging.

use crate::{
    missed_frames, start,
    support::{cigi, number, offing, place::ImportedPlace, succeed},
};
use std::{
    path::Path,
    thread::sleep,
    time::{Duration, Instant},
};

const MAX_IMPORT_S: f64 = 30.0;
const MAX_PORT_RATIO: f64 = 1.3;
const MAX_WIDE_RATIO: f64 = 1.2;

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Real ports import quickly, and cost little more than the built-in harbour. Each is seen from its suggested start,
/// at about noon.
pub fn ports() {
    let places = [
        ("Tacoma", 20, &["enc/US5WA22M", "dem/tacoma_srtm3.tif"][..]),
        ("Boston", 17, &["enc/US5MA11M"]),
        ("Valletta", 11, &["osm/malta-valletta-luqa.osm.pbf"]),
        ("Monaco", 11, &["osm/monaco.osm.pbf", "dem/N43E007.hgt.zip"]),
    ];
    let frame_ms = |settings: &str| {
        let mut bench = offing(
            &["bench", "--json", "--scene", "harbour-day", "--frames", "15"],
            &format!("budget.quality=medium {settings}"),
        );
        number(
            &serde_json::from_str(&succeed(bench.env_remove("OFFING_VALIDATE"))).unwrap(),
            "/scenes/harbour-day/frame_ms/p50",
        )
    };
    let mut is_good = true;
    for (name, noon_h, sources) in places {
        let folder = tempfile::tempdir().unwrap();
        let paths =
            sources.iter().chain(&["runways.csv"]).map(|name| crate::reference_data::path(&format!("places/{name}")));
        let started = Instant::now();
        succeed(offing(&["import"], "").args(paths).arg("--out").arg(folder.path()));
        let import_s = started.elapsed().as_secs_f64();
        let settings = format!(
            "scenery.name={} {} start.time=2025-06-21T{noon_h}:00:00Z",
            folder.path().display(),
            suggested_start(folder.path())
        );
        let ratio = median((0..3).map(|_| frame_ms(&settings) / frame_ms("")).collect());
        println!("  {name} imports in {import_s:.1} s, and a frame takes {ratio:.2} times as long as harbour-day's");
        is_good &= import_s < MAX_IMPORT_S && ratio <= MAX_PORT_RATIO;
    }
    assert!(is_good);
}

fn suggested_start(folder: &Path) -> String {
    let manifest = std::fs::read_to_string(folder.join("scenery.toml")).unwrap();
    let keys = manifest.lines().skip_while(|&line| line != "[start]").skip(1).take_while(|line| !line.is_empty());
    keys.map(|line| format!("start.{} ", line.replace(' ', ""))).collect()
}

/// SRTM tiles of rough hills, `side` by `side` round the one at 45 north, 10 east.
fn hills(side: i32) -> ImportedPlace {
    let tile = |index: i32| {
        let [south, west] = [45 + index / side - side / 2, 10 + index % side - side / 2];
        let height = |sample: i32| {
            let [x, y] = [1200 * west + sample % 1201, 1200 * (south + 1) - sample / 1201].map(f64::from);
            let ridge = |octave: i32| {
                let (sine, cosine) = (1.1 * f64::from(octave)).sin_cos();
                let scale = 0.012 * 2_f64.powi(octave);
                (scale * (x * cosine + y * sine)).sin() * (0.83 * scale * (y * cosine - x * sine)).sin() * 4.0 / scale
            };
            ((800.0 + (0..7).map(ridge).sum::<f64>()) as i16).to_be_bytes()
        };
        (format!("N{south}E{west:03}.hgt"), (0..1201 * 1201).flat_map(height).collect::<Vec<u8>>())
    };
    let tiles: Vec<_> = (0..side * side).map(tile).collect();
    let started = Instant::now();
    let place = ImportedPlace::new(&tiles.iter().map(|(name, bytes)| (name.as_str(), &bytes[..])).collect::<Vec<_>>());
    let size_mb = place.file("baked.tiles").metadata().unwrap().len() as f64 / 1e6;
    println!("  {} tiles import in {:.1} s, into {size_mb:.0} MB", side * side, started.elapsed().as_secs_f64());
    place
}

/// 25 one-degree tiles start as one does, and crossing them at 250 knots misses no more frames than standing still.
pub fn paging() {
    const KNOTS_250_DEG_PER_S: f64 = 128.6 / 111_140.0;
    const LEG_S: f64 = 20.0;
    let places = [1, 5].map(hills);
    let settings = |place: &ImportedPlace| {
        let view =
            "display.width=640 display.height=360 display.rate_hz=10 start.pitch_deg=-5 weather.visibility_m=80000";
        format!("{} {view} start.lat_deg=45.5 start.lon_deg=10.5 start.alt_m=1700 start.heading_deg=0", place.setting())
    };
    let mut starts = [Vec::new(), Vec::new()];
    for index in [0, 1].repeat(6) {
        let started = Instant::now();
        let (running, _) = start(&settings(&places[index]));
        running.status_when(|status| number(status, "/frames") > 0.0);
        starts[index].push([started.elapsed().as_secs_f64(), running.resident_kib() / 1024.0]);
    }
    let [[one_s, one_mib], [all_s, all_mib]] =
        starts.map(|runs| [0, 1].map(|figure| median(runs[1..].iter().map(|run| run[figure]).collect())));
    println!("  one starts in {one_s:.2} s with {one_mib:.0} MiB, and 25 in {all_s:.2} s with {all_mib:.0} MiB");

    let (running, host) = start(&settings(&places[1]));
    let mut missed = [0.0; 2];
    let mut lat_deg = 45.5;
    for is_moving in [false, true].repeat(4) {
        let missed_before = missed_frames(&running);
        let started = Instant::now();
        let moved_deg = |time_s: f64| if is_moving { KNOTS_250_DEG_PER_S * time_s } else { 0.0 };
        while let time_s @ ..LEG_S = started.elapsed().as_secs_f64() {
            host.send(&cigi::ownship([lat_deg + moved_deg(time_s), 10.5, 1700.0, 0.0, -5.0, 0.0])).unwrap();
            sleep(Duration::from_millis(50));
        }
        lat_deg += moved_deg(LEG_S);
        let missed_in_leg = missed_frames(&running) - missed_before;
        println!("  to {lat_deg:.3} north, {}: {missed_in_leg} missed", if is_moving { "flying" } else { "standing" });
        missed[usize::from(is_moving)] += missed_in_leg;
    }
    let [standing, moving] = missed;
    println!(
        "  of 800 frames each, {standing} are missed standing and {moving} at 250 knots; it ends with {:.0} MiB",
        running.resident_kib() / 1024.0
    );
    let status = running.status();
    println!("  frame_ms {}, frame_cpu_ms {}", status["frame_ms"], status["frame_cpu_ms"]);
    // A noisy machine misses a few frames whatever is drawn.
    assert!(all_s < MAX_WIDE_RATIO * one_s && all_mib < MAX_WIDE_RATIO * one_mib && moving <= standing + 4.0);
}
