//! Memory and pacing over long and heavy runs: `cargo bench [-- flood | soak | governor | paging | ports]`.
//!
//! Each prints its figures and fails if they are bad. They are not tests, because their outcome depends on the machine
//! and on what else it is doing. The flood takes a minute, the governor two, and the soak a quarter of an hour.
//! Paging and the ports take four minutes each, and the ports need the reference data.

#[allow(dead_code, unused_imports, reason = "the benchmarks use only a part of the tests' support")]
#[path = "../product/support/mod.rs"]
mod support;

mod places;
#[allow(dead_code, reason = "the benchmarks need only the paths")]
#[path = "../../src/reference_data.rs"]
mod reference_data;

use std::{
    net::UdpSocket,
    process::ExitCode,
    thread::{self, sleep},
    time::{Duration, Instant},
};
use support::{Running, assert_near, host_socket, number, traffic};

const BENCHMARKS: [(&str, fn()); 5] =
    [("flood", flood), ("governor", governor), ("soak", soak), ("paging", places::paging), ("ports", places::ports)];
const MAX_GROWTH_KIB: f64 = 2048.0;

fn main() -> ExitCode {
    // `cargo test --all-targets` starts this program too, but only `cargo bench` passes the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return ExitCode::SUCCESS;
    }
    let chosen: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    if let Some(unknown) = chosen.iter().find(|chosen| BENCHMARKS.iter().all(|(name, _)| name != chosen)) {
        eprintln!("There is no benchmark `{unknown}`. They are {}.", BENCHMARKS.map(|(name, _)| name).join(", "));
        return ExitCode::from(2);
    }
    let mut exit_code = ExitCode::SUCCESS;
    for (name, benchmark) in BENCHMARKS {
        if chosen.is_empty() || chosen.iter().any(|chosen| chosen == name) {
            println!("{name}:");
            if std::panic::catch_unwind(benchmark).is_err() {
                exit_code = ExitCode::FAILURE;
            }
        }
    }
    exit_code
}

/// The validation layer is off, because its own memory and time would be measured too.
fn start(settings: &str) -> (Running, UdpSocket) {
    let running = Running::start_with(&[], &format!("link.0.udp=127.0.0.1:0 {settings}"), |command| {
        command.env_remove("OFFING_VALIDATE");
    });
    let host = host_socket();
    host.connect(running.udp_address(0)).unwrap();
    (running, host)
}

fn missed_frames(running: &Running) -> f64 {
    number(&running.status(), "/missed_frames")
}

/// Ten times the usual input, half of it noise, must cost no memory and be read as fast as it comes.
fn flood() {
    let (running, host) = start("display.width=160 display.height=90 display.rate_hz=30");
    // The first run only warms up.
    let [_, usual_kib, flooded_kib] = [1, 1, 10].map(|copies| {
        let missed_before = missed_frames(&running);
        let started = Instant::now();
        for step in 0..900 {
            for datagram in traffic::flood(step, copies) {
                host.send(&datagram).unwrap();
            }
            sleep((Duration::from_secs(step.into()) / 60).saturating_sub(started.elapsed()));
        }
        let missed = missed_frames(&running) - missed_before;
        let resident_kib = running.resident_kib();
        println!("  {copies} x: {missed} of 450 frames missed, {resident_kib} KiB resident");
        resident_kib
    });
    assert_near(flooded_kib, usual_kib, MAX_GROWTH_KIB);
    assert_near(number(&running.status(), "/links/0/rejected"), 4500.0, 100.0);
}

/// 100,000 frames must cost no memory and no open file.
fn soak() {
    let (running, host) =
        start("display.width=16 display.height=16 display.rate_hz=1000 render.shadows=false render.bloom=false");
    let mut step = 0;
    // The first frames meet each kind of weather, and so compile its pipelines.
    let [(kib_before, files_before), (kib_after, files_after)] = [10_000.0, 110_000.0].map(|frames| {
        while number(&running.status(), "/frames") < frames {
            for _ in 0..400 {
                host.send(&traffic::message(step)).unwrap();
                step += 1;
                sleep(Duration::from_millis(8));
            }
        }
        sleep(Duration::from_millis(500));
        (running.resident_kib(), running.open_files())
    });
    println!("  {kib_before} KiB and {files_before} files at first, {kib_after} and {files_after} at the end");
    assert!(kib_after < kib_before + MAX_GROWTH_KIB && files_after == files_before);
}

/// The governor must shed detail while other threads take the cores, and bring it back when they have left.
fn governor() {
    let (running, _host) =
        start("budget.quality=auto budget.water_ms=30 display.width=640 display.height=360 display.rate_hz=10");
    let [_, step_under_load, step_after] = [(0, 10), (4, 20), (0, 60)].map(|(busy_threads, seconds)| {
        let missed_before = missed_frames(&running);
        let end = Instant::now() + Duration::from_secs(seconds);
        let mut steps = Vec::new();
        thread::scope(|scope| {
            for _ in 0..busy_threads {
                scope.spawn(|| while Instant::now() < end {});
            }
            while Instant::now() < end {
                sleep(Duration::from_secs(2));
                steps.push(number(&running.status(), "/detail_step"));
            }
        });
        println!("  {busy_threads} busy threads: steps {steps:?}, {} missed", missed_frames(&running) - missed_before);
        steps[steps.len() - 1]
    });
    assert!(step_after < step_under_load);
}
