//! Long and heavy runs. They print their figures: `cargo test --release --test product -- --ignored --nocapture endurance::`.

use crate::support::*;
use std::{
    net::UdpSocket,
    thread::sleep,
    time::{Duration, Instant},
};

/// Twenty ships that come and go, under weather that never settles.
fn traffic(step: u32) -> Vec<u8> {
    let swing = (f64::from(step) / 300.0).sin();
    let mut message = cigi::ownship([59.45 + 0.01 * swing, 24.7, 15.0, f64::from(step % 360), 0.0, 0.0]);
    for slot in 0..20 {
        let id = 1 + ((step / 50 + slot) % 500) as u16;
        let mut ship = cigi::entity(id, 1 + id % 6, [59.5 + 1e-3 * f64::from(id), 24.7, 0.0, 90.0, 0.0, 0.0]);
        ship[4] = if slot == 0 { 2 } else { 1 };
        message.extend(ship);
    }
    message.extend(cigi::layer(1, (step / 400 % 11) as u8, [300.0, 50.0 + 40.0 * swing as f32, 600.0, 400.0, 50.0]));
    [message, cigi::wave(0, [1.0 + swing as f32, 60.0, 6.0, 20.0])].concat()
}

/// The validation layer keeps books of its own.
fn start(settings: &str) -> (Running, UdpSocket) {
    let running = Running::start_with(&[], &format!("link.0.udp=127.0.0.1:0 {settings}"), |command| {
        command.env_remove("OFFING_VALIDATE");
    });
    let host = UdpSocket::bind("127.0.0.1:0").unwrap();
    host.connect(running.udp_address(0)).unwrap();
    (running, host)
}

#[test]
#[ignore = "takes a minute"]
fn a_flood_costs_no_memory() {
    let (running, host) = start("display.width=160 display.height=90 display.rate_hz=30");
    let [_, usual, flooded] = [1, 1, 10].map(|copies| {
        let (missed, started) = (number(&running.status(), "/missed_frames"), Instant::now());
        for step in 0..900 {
            for copy in 0..copies {
                let mut message = traffic(step);
                if copy % 2 == 1 {
                    message
                        .iter_mut()
                        .zip(step..)
                        .for_each(|(byte, index)| *byte = (index.wrapping_mul(2_654_435_761) >> 13) as u8);
                }
                host.send(&message).unwrap();
            }
            sleep((Duration::from_secs(step.into()) / 60).saturating_sub(started.elapsed()));
        }
        println!(
            "{copies} x: {} of 450 frames missed, {:?}",
            number(&running.status(), "/missed_frames") - missed,
            running.holdings()
        );
        running.holdings()
    });
    assert_near(flooded.0, usual.0, 2048.0);
    assert_near(number(&running.status(), "/links/0/rejected"), 4500.0, 100.0);
}

#[test]
#[ignore = "takes a quarter of an hour"]
fn a_soak_ends_with_what_it_began_with() {
    let small = "display.width=16 display.height=16 display.rate_hz=1000 render.shadows=false render.bloom=false budget.quality=low";
    let (running, host) = start(small);
    let mut step = 0;
    // The first frames meet each kind of weather, and so compile its pipelines.
    let [began, ended] = [10_000.0, 110_000.0].map(|frames| {
        while number(&running.status(), "/frames") < frames {
            for _ in 0..400 {
                host.send(&traffic(step)).unwrap();
                step += 1;
                sleep(Duration::from_millis(8));
            }
        }
        sleep(Duration::from_millis(500));
        running.holdings()
    });
    println!("KiB and files: {began:?} at first, {ended:?} at the end");
    assert!(ended.0 < began.0 + 2048.0 && ended.1 == began.1);
}

#[test]
#[ignore = "takes two minutes, and all the cores"]
fn the_governor_follows_a_load_that_comes_and_goes() {
    let (running, _host) =
        start("budget.quality=auto budget.water_ms=30 display.width=640 display.height=360 display.rate_hz=10");
    let [_, loaded, after] = [(0, 10), (4, 20), (0, 60)].map(|(burners, seconds)| {
        let (missed, end) =
            (number(&running.status(), "/missed_frames"), Instant::now() + Duration::from_secs(seconds));
        let mut steps = Vec::new();
        std::thread::scope(|scope| {
            (0..burners).for_each(|_| _ = scope.spawn(|| while Instant::now() < end {}));
            while Instant::now() < end {
                sleep(Duration::from_secs(2));
                steps.push(number(&running.status(), "/detail_step"));
            }
        });
        println!(
            "{burners} busy threads: steps {steps:?}, {} missed",
            number(&running.status(), "/missed_frames") - missed
        );
        steps[steps.len() - 1]
    });
    assert!(after < loaded);
}
