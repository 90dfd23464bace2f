//! What the instruments' sentences do to the ownship, the wind and the clock.

use super::{receive_lines, receiver_and_harness};
use crate::{
    config::{NmeaAltitude, Protocol, ProtocolOptions},
    protocol::{LinkHarness, ProtocolReceiver, Rejection},
    world::FrameConditions,
};
use proptest::prelude::*;

const FIX: &str = "$GPGGA,120000,4807.500,N,01130.000,W,1,8,0.9,545.4,M,46.9,M,,";

fn feed(options: ProtocolOptions, lines: &[&str]) -> (FrameConditions, Vec<Result<(), Rejection>>) {
    let mut receiver = ProtocolReceiver::new(Protocol::Nmea, options, 0);
    let mut harness = LinkHarness::new();
    receiver.receive(0.0, None, (lines.join("\r\n") + "\r\n").as_bytes(), &mut harness);
    (harness.world.conditions(20.0), harness.outcomes)
}

/// Latitude, longitude, altitude, heading, pitch and roll once the motion has settled.
fn eye_after(lines: &[&str]) -> [f64; 6] {
    let (conditions, outcomes) = feed(ProtocolOptions::default(), lines);
    assert!(outcomes.iter().all(Result::is_ok), "{outcomes:?}");
    let position = conditions.eye.position();
    let attitude = conditions.eye.attitude();
    [position.lat_deg, position.lon_deg, position.alt_m, attitude.heading_deg, attitude.pitch_deg, attitude.roll_deg]
        .map(|value| (value * 1e3).round() / 1e3)
}

#[test]
fn each_sentence_moves_its_part_of_the_pose() {
    for (line, expected) in [
        (FIX, [48.125, -11.5, 15.0, 335.0, 0.0, 0.0]),
        ("$GNGLL,3330.000,S,15115.000,E,010203,A", [-33.5, 151.25, 15.0, 335.0, 0.0, 0.0]),
        ("$GPRMC,010203,A,3330.000,S,15115.000,E,5.0,84.4,230394,,", [-33.5, 151.25, 15.0, 84.4, 0.0, 0.0]),
        ("$GPVTG,54.7,T,34.4,M,5.5,N,10.2,K", [59.45, 24.7, 15.0, 54.7, 0.0, 0.0]),
        ("$HEHDT,12.5,T", [59.45, 24.7, 15.0, 12.5, 0.0, 0.0]),
        ("$HETHS,13.5,A", [59.45, 24.7, 15.0, 13.5, 0.0, 0.0]),
        ("$HCHDG,5.0,1.0,E,10.0,W", [59.45, 24.7, 15.0, 356.0, 0.0, 0.0]),
        ("$IIXDR,C,9,C,AIR,A,2.0,D,PTCH,A,-3.0,D,Roll", [59.45, 24.7, 15.0, 335.0, 2.0, -3.0]),
        ("$PASHR,010203.0,10.0,T,+4.0,-1.0,0.5,0,0,0,1,1", [59.45, 24.7, 15.5, 10.0, -1.0, 4.0]),
        ("$PRDID,-1.0,4.0,10.0", [59.45, 24.7, 15.0, 10.0, -1.0, 4.0]),
        ("$PSXN,23,4.0,-1.0,10.0,0.5", [59.45, 24.7, 14.5, 10.0, -1.0, 4.0]),
        ("$GNGNS,010203.00,3330.000,S,15115.000,E,NAN,12,0.8,20.0,18.0,,,V", [-33.5, 151.25, 15.0, 335.0, 0.0, 0.0]),
        ("$GPGLL,3330.000,S,15115.000,E,.00,A", [-33.5, 151.25, 15.0, 335.0, 0.0, 0.0]),
        ("$RAOSD,35.1,A,36.0,P,10.2,P,,,N", [59.45, 24.7, 15.0, 35.1, 0.0, 0.0]),
        ("$RAOSD,35.1,V,90.0,W,4.0,W,0.0,4.0,N", [59.45, 24.7, 15.0, 45.0, 0.0, 0.0]),
        ("$IIHRM,-4.5,12.0,5.0,4.0,A,,,,,", [59.45, 24.7, 15.0, 335.0, 0.0, -4.5]),
        ("$PFEC,GPatt,210.0,-01.5,+03.0", [59.45, 24.7, 15.0, 210.0, -1.5, 3.0]),
        ("$PHTRO,1.50,P,3.25,T", [59.45, 24.7, 15.0, 335.0, -1.5, 3.25]),
        ("$PHTRO,1.50,M,3.25,B", [59.45, 24.7, 15.0, 335.0, 1.5, -3.25]),
        ("$YXXDR,A,0.1,R,Pitch#0,A,2.5,D,M5_HEEL,D,-0.4,M,HEAVE", [59.45, 24.7, 14.6, 335.0, 5.73, 2.5]),
        (":0A2EE0 -0135U-0238  0000", [59.45, 24.7, 13.65, 335.0, 0.0, -2.38]),
        // At a pitch of 60 degrees, a deck that slopes by 14.48 degrees has rolled by 30.
        (":0A2EE0  0020F 1448  6000", [59.45, 24.7, 15.2, 335.0, 60.0, 30.006]),
    ] {
        assert_eq!(eye_after(&[line]), expected, "{line}");
    }
    let gga_altitude = ProtocolOptions { altitude: NmeaAltitude::Gga, ..Default::default() };
    assert!((feed(gga_altitude, &[FIX]).0.eye.position().alt_m - 545.4).abs() < 1e-6);
}

#[test]
fn readings_marked_invalid_are_ignored_and_the_gyro_wins() {
    let invalid = [
        "$GPGLL,3330.0,S,15115.0,E,010203,V",
        "$HETHS,13.5,V",
        "$GPGGA,120000,1000.0,N,01000.0,E,0,,,,,,,",
        "$HCHDG,,,,,",
        "$GNGNS,010203.00,3330.000,S,15115.000,E,NNN,12,0.8,20.0,18.0,,",
        "$IIHRM,-4.5,12.0,5.0,4.0,V,,,,,",
    ];
    assert_eq!(eye_after(&invalid), eye_after(&[]));
    assert_eq!(eye_after(&["$HEHDT,12.5,T", "$HCHDG,99,,,,", "$GPVTG,54.7,T,,M,5.5,N,,K"])[3], 12.5);
}

#[test]
fn wind_is_made_true() {
    let wind_after = |lines: &[&str]| {
        let conditions = feed(ProtocolOptions::default(), lines).0;
        [conditions.wind_mps, conditions.wind_from_deg].map(|value| (value * 100.0).round() / 100.0)
    };
    assert_eq!(wind_after(&["$WIMWD,100,T,,M,19.4384,N,,M", "$WIMWV,10,T,3,M,A"]), [10.0, 100.0]);
    assert_eq!(wind_after(&["$HEHDT,350,T", "$WIMWV,30,T,36,K,A"]), [10.0, 20.0]);
    assert_eq!(wind_after(&["$WIMDA,30.0,I,1.0,B,15.0,C,,,,,,,200.0,T,,M,,N,7.5,M"]), [7.5, 200.0]);
    assert_eq!(wind_after(&["$HEHDT,10,T", "$IIVWT,30,L,,N,,M,36,K", "$IIVWR,90,R,40,N,,M,,K"]), [10.0, 340.0]);
    // A log's speed is turned by the heading: eastwards at 3 m/s in still air, the ship feels 3 m/s from ahead.
    let [ahead, fix] = ["$VDVBW,9.0,0.0,A,5.83153,0.0,A", "$GPGLL,0000.0,N,00000.0,E"];
    assert_eq!(wind_after(&["$HEHDT,90,T", ahead, fix, "$IIVWR,0,R,,N,3,M,,K"])[0], 0.0);
    // Northwards at 3 m/s, a 4 m/s wind from the east is felt as 5 m/s on the starboard bow.
    assert_eq!(
        wind_after(&["$GPRMC,010203,A,0000.0,N,00000.0,E,5.83153,0,230394,,", "$WIMWV,53.13,R,5,M,A"]),
        [4.0, 90.0]
    );
}

#[test]
fn both_forms_of_date_set_the_clock() {
    for date in ["020170", "19700102"] {
        let line = format!("$GPRMC,000100,A,0000.0,N,00000.0,E,0,0,{date},,");
        assert_eq!(feed(ProtocolOptions::default(), &[&line]).0.unix_s, 86_400.0 + 60.0 + 20.0);
    }
}

#[test]
fn broken_sentences_are_refused_whole() {
    let untouched = feed(ProtocolOptions::default(), &[]).0.eye;
    for (line, error) in [
        ("$HEHDT,12.5,T*00", "wrong checksum"),
        ("$HEHDT,NaN,T", "the heading is malformed; it must be a decimal number"),
        ("$PRDID,1.0,2.0,x", "the heading is malformed"),
        ("$GPGLL,9100.0,N,00000.0,E", "the latitude is malformed; it must be ddmm.mm up to 9000.00"),
        ("$GPGLL,1275.0,N,00000.0,E", "the latitude is malformed"),
        ("$GPGLL,1200.0,E,00000.0,E", "the latitude is malformed"),
        ("$GPRMC,010203,A,3330.0,S,15115.0,E,5.0,80.0,230394,3.1,", "the magnetic variation is malformed"),
        ("$WIMWV,10,T,3,X,A", "the unit of speed is malformed; it must be N, M, K or S"),
        (":0A2EE0 -01x5U-0238  0000", "the heave is malformed"),
        ("$PRDID,1,25,-2,75,300,00", "it has more than its 3 fields; write numbers with a decimal point"),
        ("$HEHDT,12,5,T", "it has more than its 2 fields"),
        ("$IIXDR,A,2,5,D,ROLL", "the transducer's value is malformed; it must be written with a decimal point"),
        ("$PRDID,95.0,2.0,3.0", "pitch 95 is impossible; it must be from -90 to 90"),
        ("$GPRMC,010203,A,3330.000,S,151", "the sentence ends before its last field; it has 5 and needs 9"),
        ("HEHDT,12.5,T", "not a well-formed sentence"),
    ] {
        let (conditions, outcomes) = feed(ProtocolOptions::default(), &[line]);
        assert!(conditions.eye == untouched && outcomes.len() == 1, "{line}");
        assert!(outcomes[0].unwrap_err().to_string().starts_with(error), "{line}: {outcomes:?}");
    }
}

#[test]
fn the_first_clock_and_the_first_wind_are_followed() {
    let pair = [
        "$INRMC,170000,A,0000.0,N,00000.0,E,0.0,0.0,020170,,",
        "$GPZDA,170000,05,11,2005,00,00",
        "$WIMWD,250.0,T,,M,,N,4.0,M",
        "$IIMWD,70.0,T,,M,,N,21.0,M",
    ];
    let conditions = feed(ProtocolOptions::default(), &[pair, pair].concat()).0;
    assert_eq!([conditions.unix_s, conditions.wind_mps], [86_400.0 + 17.0 * 3600.0 + 20.0, 4.0]);
}

#[test]
fn a_gyro_outranks_a_radar_s_copy_and_a_host_outranks_a_receiver() {
    assert_eq!(eye_after(&["$RAOSD,35.0,A,,,,,,,N", "$HEHDT,40.0,T", "$RAOSD,35.0,A,,,,,,,N"])[3], 40.0);
    let receiver = "$GPRMC,010203,A,3330.000,S,15115.000,E,5.0,84.4,230394,,";
    assert_eq!(eye_after(&["$POFF,POSE,10,20,30,40,0,0", receiver]), [10.0, 20.0, 30.0, 40.0, 0.0, 0.0]);
}

#[test]
fn of_two_sources_one_is_followed_until_it_falls_silent() {
    let (mut receiver, mut harness) = receiver_and_harness();
    for tenth in 0..150 {
        let time_s = f64::from(tenth) / 10.0;
        let lines =
            ["$HEHDT,10.0,T", "$GPGLL,0000.000,N,00000.000,E", "$INHDT,12.0,T", "$INGLL,0000.004,N,00000.000,E"];
        receive_lines(&mut receiver, &mut harness, time_s, &lines[if tenth < 50 { 0 } else { 2 }..]);
        let eye = harness.world.conditions(time_s + 0.05).eye;
        let heading_deg = eye.attitude().heading_deg;
        let lat_milliminutes = eye.position().lat_deg * 6e4;
        match tenth {
            0..75 => {
                assert!((heading_deg - 10.0).abs() + lat_milliminutes.abs() < 1e-6, "{heading_deg} {lat_milliminutes}")
            }
            120.. => assert!(
                (heading_deg - 12.0).abs() + (lat_milliminutes - 4.0).abs() < 1e-3,
                "{heading_deg} {lat_milliminutes}"
            ),
            _ => {}
        }
    }
}

proptest! {
    #![proptest_config(crate::reference_data::seeded())]

    #[test]
    fn no_sentence_makes_the_eye_wind_or_clock_non_finite(
        line in r"\$(GP(RMC|GGA|GLL|GNS|VTG|ZDA|OSD|VBW|HDT|HDG|ROT|MWD|MWV|VWR|TTM|TLL|XDR)|PASHR|PRDID|PSXN,23)(,([ANSEWRT]|-?[0-9]{1,9}(\.[0-9])?|ROLL|é|)){0,14}"
    ) {
        let conditions = feed(ProtocolOptions::default(), &[&line, &line]).0;
        prop_assert!(conditions.eye.ecef_m.is_finite());
        prop_assert!(conditions.wind_mps.is_finite() && conditions.unix_s.is_finite());
    }
}
