//! The loop as a whole. In the proof that it does not allocate, the Vulkan driver's own allocations are not seen.
#![allow(unsafe_code)]

use super::*;
use crate::{
    config::Config,
    link::{Port, RecordingWriter, encode_cobs_frame},
    protocol::cigi::{self, ByteOrder, Dialect, Packet, Version, packets::*},
};
use serialport::{SerialPort, TTYPort};
use std::{
    alloc::{GlobalAlloc, Layout, System},
    cell::Cell,
    io::Write,
    net::UdpSocket,
};

thread_local! {
    static HEAP_CALLS: Cell<u64> = const { Cell::new(0) };
}

struct CountingAllocator;

// SAFETY: every call is passed to the system's allocator unchanged.
unsafe impl GlobalAlloc for CountingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HEAP_CALLS.set(HEAP_CALLS.get() + 1);
        // SAFETY: as above.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HEAP_CALLS.set(HEAP_CALLS.get() + 1);
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator;

fn heap_calls(work: impl FnOnce()) -> u64 {
    let before = HEAP_CALLS.get();
    work();
    HEAP_CALLS.get() - before
}

/// Entities come and go, weather and time change, the mode flips, and some of it is nonsense.
fn busy_message(frame: u16) -> Vec<u8> {
    let control = IgControl {
        major_version: 3,
        ig_mode: u8::from(frame % 20 != 19),
        byte_swap_magic: 0x8000,
        smoothing_enable: 1,
        ..Default::default()
    };
    let entity = |entity_id: u16, entity_state| {
        let lat_x = if entity_id == 7 { f64::NAN } else { 59.46 + 1e-5 * f64::from(frame + 20 * entity_id) };
        let entity_type = entity_id % 10;
        Packet::EntityControl(EntityControl {
            entity_id,
            entity_state,
            entity_type,
            lat_x,
            lon_y: 24.7,
            alt_z: 20.0,
            smoothing_enable: 1,
            ..Default::default()
        })
    };
    let mut packets = vec![Packet::IgControl(control), entity(frame, 2)];
    packets.extend((0..30).map(|id| entity(id, 1)));
    packets.push(Packet::AtmosphereControl(AtmosphereControl {
        visibility: 900.0,
        wind_speed: f32::from(frame % 9),
        ..Default::default()
    }));
    packets.push(Packet::HatHotRequest(HatHotRequest {
        request_id: frame,
        update_period: 3,
        lat_x: 59.45,
        lon_y: 24.7,
        ..Default::default()
    }));
    packets.push(Packet::WaveControl(WaveControl {
        wave_enable: 1,
        height: 1.0,
        wavelength: 50.0,
        period: 6.0,
        direction: frame.into(),
        ..Default::default()
    }));
    packets.push(Packet::WeatherControl(WeatherControl {
        layer_id: frame as u8 % 7,
        weather_enable: 1,
        cloud_type: frame as u8 % 11,
        coverage: 50.0,
        random_lightning: 1,
        ..Default::default()
    }));
    packets.push(Packet::LosVectorRequest(LosVectorRequest {
        source_coordinate_system: 1,
        elevation: -1.0,
        max_range: 9000.0,
        material_mask: 31,
        ..Default::default()
    }));
    let hour = frame as u8 % 24;
    let date = 2_282_025 + 10_000 * u32::from(frame % 2);
    packets.push(Packet::CelestialSphereControl(CelestialSphereControl {
        date_time_valid: 1,
        date,
        hour,
        ..Default::default()
    }));
    cigi::encode(Dialect { version: Version::V3, order: ByteOrder::Big }, &packets)
}

#[test]
fn the_frame_thread_does_not_allocate() {
    assert_eq!(heap_calls(|| drop(std::hint::black_box(vec![1]))), 2, "the counter must see allocations");
    let folder = tempfile::tempdir().unwrap();
    let socket = folder.path().join("control");
    let (mut rig, line) = TTYPort::pair().unwrap();
    let config = Config::with(&[
        "display.output=offscreen",
        "display.width=96",
        "display.height=64",
        "notice.overlay=true",
        "budget.water_ms=0.1",
        &format!("control.socket={}", socket.display()),
        "link.0.udp=127.0.0.1:0",
        "link.1.udp=127.0.0.1:0",
        "link.1.protocol=nmea",
        &format!("link.2.serial={}", line.name().unwrap()),
    ]);
    drop(line);
    let ports: Vec<Port> = config.links.iter().map(|link| Port::open(link).unwrap()).collect();
    let [cigi, nmea] = [0, 1].map(|index| ports[index].name().replace("udp ", ""));
    let recorder = RecordingWriter::create(&folder.path().join("recording")).unwrap();
    let mut frames = FrameLoop::start(
        &config,
        crate::scenery::Scenery::from_config(&config).unwrap(),
        HostSource::Ports(ports, Some(&recorder)),
        false,
    )
    .unwrap();
    let snapshot = std::thread::spawn(move || ask(&socket, Request::Snapshot).is_ok());

    let host = UdpSocket::bind("127.0.0.1:0").unwrap();
    for frame in 0..60 {
        host.send_to(&busy_message(frame), &cigi).unwrap();
        host.send_to(b"rubbish", &cigi).unwrap();
        host.send_to(b"$GPRMC,010203,A,5927.0,N,02442.0,E,5,84,310294,,\n$WIMWV,53,R,5,M,A\n$HEHDT,x,T\nEETN 24012KT 4000 ODD SN BKN010", &nmea)
            .unwrap();
        for datagram in [
            &b"UdPbC\0\\s:AI0001*00\\!AIVDM,1,1,,B,E>jKuOh1:WdhKP0000000000000@lmN=:n7DP30HHHofR2,4*35\r\n"[..],
            b"$POFF,ATT,901,65111,0,300\n$POFF,ATT,902,65103,0,200,20\n$POFF,LINE,901,902,110\n$POFF,FX,902,rotor-wash\n",
            b"\xb5\x62$RATTM,01,1.0,45.0,T,9.0,180.0,T,,,N,,T,\n:0A2EE0 -0135U-0238  0000\n$PRDID,1.2,-2.",
            b"5,335.0\n!AIVDM,2,1,3,A,5,0\n$POFF,TIDE,1",
        ] {
            host.send_to(datagram, &nmea).unwrap();
        }
        rig.write_all(&[&encode_cobs_frame(&busy_message(frame)[..72])[..], b"noise\0"].concat()).unwrap();
        assert_eq!(heap_calls(|| frames.step(frame % 2 == 0).unwrap()), 0, "in frame {frame}");
    }

    let report = frames.finish();
    assert_eq!(frames.overlay_text().starts_with("WARNING: the CPU is drawing"), report["gpu_warning"].is_string());
    assert_eq!((&report["render_scale"], &report["over_budget"]), (&0.5.into(), &true.into()));
    for link in report["links"].as_array().unwrap() {
        assert!(
            link["received"].as_u64() > link["rejected"].as_u64() && link["rejected"].as_u64() > Some(20),
            "{link}"
        );
    }
    assert!(snapshot.join().unwrap());
    drop(frames);
    assert_eq!(crate::gpu::validation_errors(), 0);
}

/// The least memory is given, so that tiles are evicted too.
#[test]
#[cfg(feature = "import")]
fn paging_and_answering_from_baked_land_do_not_allocate() {
    let folder = tempfile::tempdir().unwrap();
    let [grid, place] = ["hills.asc", "place"].map(|name| folder.path().join(name));
    let height = |index: u32| format!("{} ", 300 + crate::random::hash(index.into()) % 200);
    let header = "ncols 500\nnrows 500\nxllcenter 0\nyllcenter 0\ncellsize 0.001\n";
    std::fs::write(&grid, header.to_owned() + &(0..250_000).map(height).collect::<String>()).unwrap();
    crate::import::import(&[grid], &place, &Default::default(), &|_, _| {}).unwrap();
    let config = Config::with(&[
        "display.output=offscreen",
        "display.width=192",
        "display.height=64",
        "view.fov_deg=15",
        "budget.quality=low",
        "scenery.memory_mib=32",
        &format!("scenery.name={}", place.display()),
        &format!("control.socket={}", folder.path().join("socket").display()),
        "link.0.udp=127.0.0.1:0",
        "link.0.protocol=nmea",
    ]);
    let port = Port::open(&config.links[0]).unwrap();
    let address = port.name().replace("udp ", "");
    let scenery = crate::scenery::Scenery::from_config(&config).unwrap();
    let mut frames = FrameLoop::start(&config, scenery, HostSource::Ports(vec![port], None), false).unwrap();
    let rig = UdpSocket::bind("127.0.0.1:0").unwrap();
    for frame in 0..200 {
        let lat_deg = 0.05 + 0.1 * f64::from(frame / 40);
        let sentences =
            format!("$POFF,POSE,{lat_deg},0.25,900,{},-5,0\r\n$POFF,HOT,0.4,{lat_deg}\r\n", 70 * (frame / 20));
        rig.send_to(sentences.as_bytes(), &address).unwrap();
        assert_eq!(heap_calls(|| frames.step(false).unwrap()), 0, "in frame {frame}");
    }
    let report = frames.finish();
    assert!(
        report["eye"]["lat_deg"].as_f64() > Some(0.4) && report["load"]["resident_tiles"].as_u64() > Some(20),
        "{report}"
    );
    assert_eq!(report["links"][0]["rejected"], 0);
    drop(frames);
    assert_eq!(crate::gpu::validation_errors(), 0);
}

#[test]
#[ignore = "slow"]
fn a_step_draws_the_same_whichever_had_the_memory_before_it() {
    let mut config = Config::with(&[
        "display.width=128",
        "display.height=72",
        "start.time=2025-10-21T16:00:00Z",
        "start.lat_deg=59.468",
    ]);
    let gpu = crate::gpu::Gpu::open(None).unwrap();
    let display = crate::display::Display::offscreen(&gpu, &config.display).unwrap();
    let world = crate::world::World::new(
        &config,
        crate::scenery::Scenery::from_config(&config).unwrap().into(),
        display.size(),
    );
    let mut frame_builder = FrameBuilder::new(&gpu, &config, &world, &display).unwrap();
    let (first, count) = frame_builder.steps();
    let mut draw = |step: usize| {
        frame_builder.set_step(step);
        frame_builder.draw_still(&world, &display, 3.0).unwrap().to_vec()
    };
    let pictures: Vec<Vec<u8>> = (0..count).map(&mut draw).collect();
    assert!(
        (0..count).rev().all(|step| draw(step) == pictures[step]) && pictures.windows(2).all(|pair| pair[0] != pair[1])
    );
    config.budget.quality = Some(FrameBuilder::default_quality(&gpu));
    assert!(
        FrameBuilder::new(&gpu, &config, &world, &display).unwrap().draw_still(&world, &display, 3.0).unwrap()
            == pictures[first]
    );
    assert_eq!(crate::gpu::validation_errors(), 0);
}
