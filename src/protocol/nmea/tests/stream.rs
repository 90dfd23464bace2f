//! Sentences in datagrams that are cut anywhere.

use super::with_checksum;
use crate::protocol::nmea::{Part, Rejoiner, StreamLine, parts};
use proptest::{collection::vec, prelude::*};

/// Each datagram has a time and a sender's port. The result has each sentence that may be applied, and the time at
/// which it was handed over. Frames come every 10 ms.
fn sentences_of(datagrams: &[(f64, u16, &[u8])]) -> Vec<(f64, String)> {
    let mut rejoiner = Rejoiner::default();
    let mut found = Vec::new();
    let mut waiting = datagrams.iter().peekable();
    for now_s in (0..600).map(|frame| f64::from(frame) / 100.0) {
        let mut collect = |line: StreamLine| {
            let whole = |part| if let Part::Whole(bytes) = part { Some(String::from_utf8_lossy(bytes)) } else { None };
            found.extend(
                parts(line.bytes).filter_map(whole).filter(|_| line.flaw.is_none()).map(|text| (now_s, text.into())),
            );
        };
        while let Some(&(arrival_s, port, bytes)) = waiting.next_if(|datagram| datagram.0 <= now_s) {
            rejoiner.feed(arrival_s, Some(([127, 0, 0, 1], port).into()), bytes, &mut collect);
        }
        rejoiner.release_overdue(now_s, collect);
    }
    found
}

fn texts_of(datagrams: &[(f64, u16, &[u8])]) -> Vec<String> {
    sentences_of(datagrams).into_iter().map(|(_, text)| text).collect()
}

proptest! {
    #![proptest_config(crate::reference_data::seeded())]

    #[test]
    fn two_senders_streams_survive_any_cuts(cuts in vec(1..60_usize, 1..9), line_end in "\r\n|\n|\r|\0") {
        let lines = [
            "$PRDID,1.25,-2.75,301.50".into(),
            with_checksum("$POFF,POSE,59.1234,24.5678,15,335,0.5,-2"),
            format!("\\g:1-1-7*00\\\\s:AI0001*00\\{}", with_checksum("!AIVDM,1,1,,A,13aGra0P00PHid>NK9<2FOvHR624,0")),
            ":0A2EE0 -0135U-0238  0000".into(),
            "$POFF,TIME,2030-01-02T03:04:05Z".into(),
            "$PRDID,1.25,-2.75,302.50".into(),
            "KXYZ 121256Z 24008KT 10SM OVC004 12/11 A2992 RMK AO2 $".into(),
            with_checksum("$GPTXT,01,01,02,costs $5!"),
        ];
        let stream = (lines.join(&line_end) + &line_end).into_bytes();
        let mut rest = &stream[..];
        let pieces = cuts.iter().cycle().map_while(|&size| rest.split_off(..size.min(rest.len())).filter(|piece| !piece.is_empty()));
        // A cut just before a start mark that is only text cannot be told from a new sentence.
        let pieces: Vec<&[u8]> = pieces.collect();
        prop_assume!(pieces.windows(2).all(|pair| !matches!(pair[1][0], b'$' | b'!') || !b" 5".contains(pair[0].last().unwrap())));
        let datagrams: Vec<(f64, u16, &[u8])> =
            pieces.iter().zip(0..).flat_map(|(&piece, index)| [1, 2].map(|port| (0.01 * f64::from(index), port, piece))).collect();
        let mut found = texts_of(&datagrams);
        let mut expected = [lines.clone(), lines].concat();
        found.sort();
        expected.sort();
        prop_assert_eq!(found, expected);
    }
}

#[test]
fn a_bare_sentence_waits_once_and_then_no_more() {
    let poses: [&[u8]; 3] = [b"$POFF,POSE,1,2,3", b"$POFF,POSE,1,2,4", b"$POFF,POSE,1,2,5"];
    let times_s = |datagrams: &[_]| sentences_of(datagrams).into_iter().map(|(time_s, _)| time_s).collect::<Vec<_>>();
    assert_eq!(times_s(&[(0.0, 1, poses[0]), (0.1, 1, poses[1]), (0.2, 1, poses[2])]), [0.1, 0.1, 0.2]);
    // A shell's loop sends each from a new port, and their order is kept.
    let from_shell = [(0.005, 1, poses[0]), (0.2, 2, poses[1]), (0.4, 3, poses[2])];
    assert_eq!(times_s(&from_shell), [0.31, 0.4, 0.4]);
    assert_eq!(texts_of(&from_shell).concat().as_bytes(), poses.concat());
}

#[test]
fn a_piece_whose_rest_was_lost_is_not_applied() {
    let whole = with_checksum("$PRDID,1.25,-2.75,301.50");
    let line = whole.clone() + "\r\n";
    let piece = &line.as_bytes()[..20];
    assert_eq!(texts_of(&[(0.0, 1, line.as_bytes()), (0.1, 1, piece)]), [&*whole]);
    assert_eq!(texts_of(&[(0.0, 1, piece), (0.1, 1, line.as_bytes())]), [&*whole]);
    assert_eq!(texts_of(&[(0.0, 1, &[piece, line.as_bytes()].concat())]), [&*whole]);
    // A sender that is known to mark its ends may be slow with the rest.
    assert_eq!(texts_of(&[(0.0, 1, line.as_bytes()), (0.1, 1, piece), (1.5, 1, &line.as_bytes()[20..])]).len(), 2);
    // One that sends a sentence in each datagram, with no line ends, may have checksums on only some.
    assert_eq!(texts_of(&[(0.0, 1, whole.as_bytes()), (0.1, 1, b"$PRDID,1,2,3"), (0.2, 1, whole.as_bytes())]).len(), 3);
}

#[test]
fn a_sentence_is_found_among_other_bytes() {
    let sentence = with_checksum("$HEHDT,80.5,T");
    for (before, after) in [
        (&b"\xb5\x62\x05\x01\x02\x00\x06"[..], &b"\r\n"[..]),
        (b"UdPbC\0", b""),
        (b"$GPGLL,12", b"\0"),
        (b"2025-06-21T12:00:00Z ", b""),
        (&[b'x'; 1020], b"\n"),
        (&[b'x'; 3000], b"\n"),
    ] {
        let datagram = [before, sentence.as_bytes(), after].concat();
        assert_eq!(sentences_of(&[(0.0, 1, &datagram)]), [(0.0, sentence.clone())], "{}", before.escape_ascii());
    }
    assert_eq!(texts_of(&[(0.0, 1, sentence.repeat(200).as_bytes())]), vec![sentence; 200]);
}
