//! Hosts on real sockets and terminals.

use crate::{reference_data, support::*};
use rustix::process::Signal;
use std::{
    io::{BufRead, BufReader, Write},
    net::UdpSocket,
    os::unix::fs::symlink,
    thread,
    time::{Duration, Instant},
};

fn sleep_until(started: Instant, time_s: f64) {
    thread::sleep(Duration::from_secs_f64(time_s).saturating_sub(started.elapsed()));
}

#[test]
#[ignore = "needs reference data"]
fn the_recorded_cigi_voyage_over_udp_brings_the_eye_to_its_last_pose() {
    let voyage = reference_data::json_lines("cigi/voyage_v3.3.jsonl");
    let truth = reference_data::json_lines("cigi/voyage_truth.jsonl").pop().unwrap();
    let mut offing = Running::start(&[], "link.0.udp=127.0.0.1:0");
    let host = host_socket();
    let address = offing.udp_address(0);
    let started = Instant::now();
    for line in &voyage {
        sleep_until(started, number(line, "/t") / 4.0);
        host.send_to(&hex::decode(line["hex"].as_str().unwrap()).unwrap(), &address).unwrap();
    }
    offing
        .status_when(|status| status["links"][0]["host"] == "quiet" && status["links"][0]["received"] == voyage.len());

    let (report, _) = offing.stop(Signal::TERM);
    assert!(distance_m(&report, number(&truth, "/ownship/lat"), number(&truth, "/ownship/lon")) < 2.0, "{report}");
    for (ours, theirs) in [("alt_m", "alt"), ("heading_deg", "yaw"), ("pitch_deg", "pitch"), ("roll_deg", "roll")] {
        assert_near(
            number(&report["eye"], &format!("/{ours}")),
            number(&truth["ownship"], &format!("/{theirs}")),
            0.01,
        );
    }
    assert_eq!(["/visibility_m", "/entities", "/links/0/rejected"].map(|key| number(&report, key)), [800.0, 3.0, 0.0]);
    assert!(offing.log().contains("holding its last pose"));
}

#[test]
#[ignore = "needs reference data"]
fn the_voyage_s_roll_and_pitch_are_in_the_pixels() {
    let voyage = reference_data::path("cigi/voyage_v3.3.jsonl");
    for truth in reference_data::json_lines("cigi/voyage_truth.jsonl").iter().skip(2).step_by(3).take(3) {
        let picture = render(&["--replay", voyage.to_str().unwrap(), "--at", &truth["t"].to_string()], "");
        let attitude =
            picture.attitude_from_horizon(Camera { half_width_deg: 30.0, half_height_deg: 18.0, height_m: 15.0 });
        assert_near(attitude.x, number(truth, "/ownship/pitch"), 0.2);
        assert_near(attitude.y, number(truth, "/ownship/roll"), 0.2);
    }
}

#[test]
#[ignore = "needs reference data"]
fn a_research_ship_s_log_over_a_terminal_brings_the_eye_to_its_last_pose() {
    let log = reference_data::path("nmea/rv_palmer_s330.nmea");
    let expected = reference_data::json_lines("nmea/rv_palmer_s330.expected.jsonl");
    let (mut rig, path) = terminal();
    let settings = format!(
        "link.0.protocol=nmea link.0.serial={path} link.0.follow_time=false display.width=640 display.height=360"
    );
    let mut offing = Running::start(&[], &format!("{settings} start.time=2014-08-01T10:00:00Z"));
    let started = Instant::now();
    for (line, record) in std::fs::read_to_string(log).unwrap().split_inclusive('\n').zip(&expected) {
        sleep_until(started, number(record, "/t") / 30.0);
        rig.write_all(line.as_bytes()).unwrap();
    }
    offing.status_when(|status| {
        status["links"][0]["received"] == expected.len() && status["links"][0]["silent_s"].as_f64() > Some(4.0)
    });

    let (report, picture) = offing.stop(Signal::INT);
    let last = |key: &str| expected.iter().rev().find_map(|record| record["fields"][key].as_f64()).unwrap();
    assert!(distance_m(&report, last("lat"), last("lon")) < 3.0, "{report}");
    assert_near(number(&report, "/eye/heading_deg"), last("heading_true_deg"), 0.01);
    assert_near(number(&report, "/eye/alt_m"), 15.0 - last("heave_m"), 0.01);
    assert_eq!(report["links"][0]["rejected"], 0);
    let attitude = picture.attitude_from_horizon(Camera::from_height(15.7));
    assert_near(attitude.x, last("pitch_deg"), 0.2);
    assert_near(attitude.y, last("roll_deg"), 0.2);
}

#[test]
fn several_links_work_at_once_and_their_recording_replays() {
    let recording = tempfile::NamedTempFile::new().unwrap();
    let recording = recording.path().to_str().unwrap();
    let (mut rig, path) = terminal();
    let links = format!("link.0.serial={path} link.1.protocol=nmea link.1.udp=127.0.0.1:0");
    let mut live = Running::start(&["--record", recording], &links);
    let mut damaged = cigi::frame_for_serial(&cigi::ownship([50.0; 6]));
    damaged[30] ^= 0x40;
    rig.write_all(&[cigi::frame_for_serial(&cigi::ownship([10.0, 20.0, 30.0, 40.0, 5.0, 0.0])), damaged].concat())
        .unwrap();
    host_socket().send_to(b"$IIXDR,A,-7.0,D,ROLL", live.udp_address(1)).unwrap();
    live.status_when(|status| {
        status["eye"]["roll_deg"] == -7.0 && status["eye"]["lat_deg"] == 10.0 && status["links"][0]["rejected"] == 1
    });

    let mut replies = BufReader::new(rig).split(0).map(Result::unwrap);
    wait_for("a Start of Frame in operate mode", || {
        let mut frame = replies.next().unwrap();
        let length = cobs::decode_in_place(&mut frame).ok()?;
        (length == 28 && frame[..8] == [101, 24, 3, 0, 0, 0x35, 0x80, 0]).then_some(())
    });
    assert!(live.ask(&["status"]).contains("operate; 2 received, 1 rejected"));
    let (report, _) = live.stop(Signal::TERM);

    Running::start(&["--replay", recording], "").status_when(|status| status["eye"] == report["eye"]);
    assert!(succeed(&mut offing(&["decode", "--protocol", "nmea", recording], "")).contains("\"ROLL\""));
}

#[test]
fn broken_input_is_counted_and_never_reaches_the_world() {
    let mut offing = Running::start(&[], "link.0.udp=127.0.0.1:0 link.1.udp=127.0.0.1:0 link.1.protocol=nmea");
    let host = host_socket();
    let before = offing.status();
    let good = cigi::ownship([1.0; 6]);
    let nan = cigi::ownship([f64::NAN, 1.0, 1.0, 1.0, 1.0, 1.0]);
    for datagram in
        [&[][..], b"hello", &good[..60], &nan, &cigi::ownship([91.0, 1.0, 1.0, 1.0, 1.0, 1.0]), &[0xff; 60_000]]
    {
        host.send_to(datagram, offing.udp_address(0)).unwrap();
    }
    host.send_to(b"$GPGLL,9100.0,N,00000.0,E\r\n$HEHDT,1,T*00\r\n\xff\xfe\r\n$HEHDT,nan,T\r\n", offing.udp_address(1))
        .unwrap();
    let after = offing.status_when(|status| status["links"][0]["rejected"] == 6 && status["links"][1]["rejected"] == 4);
    assert_eq!(after["eye"], before["eye"]);
    assert_eq!(after["entities"], before["entities"]);
    offing.stop(Signal::TERM);
    assert!(offing.log().contains("link 0: dropped input: latitude NaN is impossible"), "{}", offing.log());
}

#[test]
fn a_synchronous_host_hears_first_and_is_echoed() {
    let host = host_socket();
    let _offing = Running::start(
        &[],
        &format!(
            "link.0.udp=127.0.0.1:0 link.0.cigi_version=3.3 link.0.synchronous=true link.0.reply_to={}",
            host.local_addr().unwrap()
        ),
    );
    let mut start_of_frame = [0; 64];
    let (length, offing_address) = host.recv_from(&mut start_of_frame).unwrap();
    assert_eq!((length, start_of_frame[0], start_of_frame[5] & 3), (24, 101, 0), "it starts in standby");
    host.send_to(&cigi::control(4242), offing_address).unwrap();
    wait_for("the echo", || {
        host.recv(&mut start_of_frame).unwrap();
        (start_of_frame[16..20] == 4242u32.to_be_bytes() && start_of_frame[5] & 3 == 1).then_some(())
    });

    // The height of the ownship that comes with a Start of Frame is that of the pose which answered the one before.
    let below_ownship = [&cigi::height_request(1, 0, 1, [0.0; 3])[..4], &[4, 1], &[0; 26]].concat();
    host.send_to(&[cigi::control(4243), below_ownship].concat(), offing_address).unwrap();
    let mut sent_m = 0.0;
    wait_for("a pose in the very next frame", || {
        (0..9).find(|_| {
            let length = host.recv(&mut start_of_frame).unwrap();
            let height_m = f64::from_be_bytes(start_of_frame[32..40].try_into().unwrap());
            let is_fresh = length == 40 && (height_m - sent_m).abs() < 4.0;
            sent_m += 10.0;
            host.send_to(
                &[cigi::control(5000 + sent_m as u32), cigi::entity(0, 0, [0.0, 0.0, sent_m, 0.0, 0.0, 0.0])].concat(),
                offing_address,
            )
            .unwrap();
            is_fresh && sent_m > 30.0
        })
    });
}

#[test]
fn a_serial_port_is_waited_for_and_found_again() {
    let folder = tempfile::tempdir().unwrap();
    let stable_name = folder.path().join("by-id");
    let offing = Running::start(&[], &format!("link.0.protocol=nmea link.0.serial={}", stable_name.display()));
    for (plugged, heading_deg) in [(1, 10.0), (2, 200.0)] {
        let (mut rig, path) = terminal();
        symlink(path, &stable_name).unwrap();
        wait_for("the port to open", || (offing.log().matches("is open").count() == plugged).then_some(()));
        writeln!(rig, "$HEHDT,{heading_deg},T").unwrap();
        offing.status_when(|status| status["eye"]["heading_deg"] == heading_deg);
        std::fs::remove_file(&stable_name).unwrap();
    }
}

#[test]
fn the_demo_host_sails_the_eye() {
    let running = Running::start(&[], "link.0.udp=127.0.0.1:0");
    let before = running.snapshot();
    succeed(&mut offing(&["demo-host", "--udp", &running.udp_address(0), "--seconds", "1"], ""));
    let status = running.status_when(|status| status["links"][0]["received"] == 31);
    assert!(status["links"][0]["rejected"] == 0 && distance_m(&status, 59.45, 24.7) > 100.0);
    assert!(running.snapshot() != before);
}

/// Loopback's own broadcast address, which reaches no other machine.
const LOOPBACK_BROADCAST: &str = "127.255.255.255";

/// Listens for broadcasts on a free port, and lets channels listen there too.
fn broadcast_listener() -> UdpSocket {
    use rustix::net::{AddressFamily, SocketFlags, SocketType, bind, socket_with, sockopt};
    let socket = socket_with(AddressFamily::INET, SocketType::DGRAM, SocketFlags::CLOEXEC, None).unwrap();
    bind(&socket, &std::net::SocketAddr::new(LOOPBACK_BROADCAST.parse().unwrap(), 0)).unwrap();
    sockopt::set_socket_reuseaddr(&socket, true).unwrap();
    let socket = UdpSocket::from(socket);
    socket.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    socket
}

#[test]
fn broadcast_replies_reach_a_listener_and_no_channel_takes_them_for_input() {
    let listeners = [broadcast_listener(), broadcast_listener()];
    let [cigi_address, nmea_address] = listeners.each_ref().map(|listener| listener.local_addr().unwrap());
    let links = format!(
        "link.0.udp={cigi_address} link.0.shared=true link.1.udp={nmea_address} link.1.shared=true link.1.protocol=nmea"
    );
    let replies =
        format!("link.0.reply=true link.0.reply_to={cigi_address} link.1.reply=true link.1.reply_to={nmea_address}");
    let channels = [Running::start(&[], &links), Running::start(&[], &format!("{links} {replies}"))];
    let host = host_socket();
    host.set_broadcast(true).unwrap();

    // A listener that never answers is greeted in 3.3, and after a while in 4.0.
    let mut datagram = [0; 2000];
    for is_version_3 in [true, false] {
        while (listeners[0].recv(&mut datagram).unwrap() >= 24 && datagram[0] == 101) != is_version_3 {}
    }
    host.send_to(b"$POFF,TICK,1\n$POFF,STAT\n$POFF,HOT\n$POFF,WHAT\n", nmea_address).unwrap();
    let mut heard = String::new();
    while !["OK,TICK", "ERR,WHAT", "STAT,", "HOT,"].iter().all(|part| heard.contains(part))
        || heard.matches("TICK,").count() < 5
    {
        let length = listeners[1].recv(&mut datagram).unwrap();
        heard += str::from_utf8(&datagram[..length]).unwrap();
    }

    // These come after the replies, so a channel that shows them has been through those too.
    host.send_to(&cigi::ownship([10.0, 20.0, 30.0, 0.0, 0.0, 0.0]), cigi_address).unwrap();
    host.send_to(b"$POFF,WX,700", nmea_address).unwrap();
    for channel in &channels {
        let status = channel
            .status_when(|status| status["eye"]["lat_deg"] == 10.0 && number(status, "/links/1/received") >= 5.0);
        let counts = ["/links/0/received", "/links/0/rejected", "/links/1/received", "/links/1/rejected"];
        assert_eq!(counts.map(|key| number(&status, key)), [1.0, 0.0, 5.0, 1.0], "{}", channel.log());
        assert_eq!(channel.log().matches("hears an image generator's replies").count(), 2);
    }
}

#[test]
fn a_reply_that_cannot_be_sent_is_explained_once() {
    // The kernel refuses to send to port 0.
    let offing = Running::start(&[], "link.0.udp=127.0.0.1:0 link.0.reply_to=127.0.0.1:0");
    wait_for("the warning", || offing.log().contains("to 127.0.0.1:0: Invalid argument").then_some(()));
    let unsent = number(&offing.status(), "/links/0/unsent");
    offing.status_when(|status| number(status, "/links/0/unsent") > unsent + 5.0);
    assert_eq!(offing.log().matches("cannot reply").count(), 1);
}
