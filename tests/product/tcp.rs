//! NMEA over TCP, with offing as the client and as the server.

use crate::support::*;
use std::{
    io::{BufRead, BufReader, Read, Write},
    net::{Shutdown, TcpListener, TcpStream},
    time::Duration,
};

#[test]
fn a_client_waits_for_its_server_by_name_and_comes_back() {
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let running = Running::start(&[], &format!("link.0.protocol=nmea link.0.tcp=localhost:{port}"));
    wait_for("the warning", || running.log().contains("cannot connect to TCP localhost").then_some(()));
    let server = TcpListener::bind(("127.0.0.1", port)).unwrap();
    for heading_deg in [10.0, 200.0] {
        let (mut stream, _) = server.accept().unwrap();
        stream.set_nodelay(true).unwrap();
        for byte in format!("$HEHDT,{heading_deg:.1},T\r\n").bytes() {
            stream.write_all(&[byte]).unwrap();
        }
        running.status_when(|status| status["eye"]["heading_deg"] == heading_deg);
    }
    let link = &running.status()["links"][0];
    assert_eq!([&link["received"], &link["rejected"]], [2, 0]);
}

#[test]
fn a_server_answers_each_rig_loses_nothing_and_keeps_to_its_limit() {
    let running = Running::start(&[], "link.0.protocol=nmea link.0.tcp_listen=127.0.0.1:0");
    let address = running.status()["links"][0]["name"].as_str().unwrap().replace("tcp_listen ", "");
    let connect = || {
        let stream = TcpStream::connect(&address).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        stream
    };
    let mut clients: Vec<TcpStream> = (0..8).map(|_| connect()).collect();
    assert_eq!(connect().read(&mut [0]).unwrap(), 0, "the ninth is closed");

    // One client's half of a line must not meet another's.
    clients[0].write_all(b"$POFF,WX,12").unwrap();
    for (client, line, answer) in [(1, "$POFF,TIDE,1\n", "$POFF,OK,TIDE"), (0, "34\n", "$POFF,OK,WX")] {
        clients[client].write_all(line.as_bytes()).unwrap();
        assert!(BufReader::new(&clients[client]).lines().next().unwrap().unwrap().starts_with(answer));
    }
    // This is five times what the link's queue holds.
    clients[2].write_all("$HEHDT,77.0,T\r\n".repeat(5000).as_bytes()).unwrap();
    clients[2].write_all(b"$POFF,POSE,10,20,30").unwrap();
    clients[2].shutdown(Shutdown::Write).unwrap();
    let status = running.status_when(|status| status["eye"]["lat_deg"] == 10.0 && status["visibility_m"] == 1234.0);
    let counts = ["received", "rejected", "overflowed", "barred"].map(|key| number(&status["links"][0][key], ""));
    assert_eq!(counts, [5003.0, 0.0, 0.0, 1.0]);
}

#[test]
fn a_link_that_cannot_work_is_refused_by_name() {
    let busy = TcpListener::bind("127.0.0.1:0").unwrap();
    let run = |settings: &str| offing(&["run", "--frames", "1"], &format!("display.output=offscreen {settings}"));
    assert!(fail(&mut run("link.0.tcp=localhost:1"), 2).contains("`link.tcp` carries only NMEA"));
    assert!(
        fail(&mut run("link.0.protocol=nmea link.0.tcp=localhost"), 2).contains("a host name or IP address and a port")
    );
    let taken = format!("scenery.name=open-sea link.0.protocol=nmea link.0.tcp_listen={}", busy.local_addr().unwrap());
    assert!(fail(&mut run(&taken), 1).contains("cannot listen on TCP"));
}
