//! Recognises offing's replies when they come back as input: its own, or those of another channel.
//!
//! A broadcast reaches every listener on its port, and a two-wire RS-485 bus reaches every receiver, the sender's too.
//! Taken as input, each `$POFF` answer would be refused with another answer, without end. The sender's address cannot
//! tell them apart, since a serial line has none and a host may share a box with a channel. Their form can, because no
//! host sends a Start of Frame or an answer.

/// Whether the whole message is something that only an image generator sends.
pub fn is_reply(message: &[u8]) -> bool {
    is_start_of_frame(message) || is_rig_answers(message)
}

/// The header is that of CIGI 3, or that of CIGI 4 in either byte order.
fn is_start_of_frame(message: &[u8]) -> bool {
    message.len() >= 16
        && matches!(message, [101, 16 | 24, 3, ..] | [0, 24, 0xff, 0xff, 4, ..] | [24, 0, 0xff, 0xff, 4, ..])
}

fn is_rig_answers(message: &[u8]) -> bool {
    message.starts_with(b"$POFF,") && str::from_utf8(message).is_ok_and(|text| text.lines().all(is_rig_answer))
}

/// `HOT`, `STAT` and `TICK` are also questions, which have fewer fields. A mistyped question must still be refused, so
/// the match is close.
fn is_rig_answer(line: &str) -> bool {
    let Some((body, _checksum)) = line.strip_prefix("$POFF,").and_then(|rest| rest.rsplit_once('*')) else {
        return false;
    };
    let Some((verb, fields)) = body.split_once(',') else { return false };
    match (verb, fields.split(',').count()) {
        ("OK" | "ERR", _) | ("STAT", 10) => true,
        ("HOT", 4) => fields.ends_with(['W', 'L']),
        ("TICK", 2) => fields.rsplit_once('.').is_some_and(|(_, decimals)| decimals.len() == 4),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_s_answers_are_replies_and_its_questions_are_not() {
        let manual = include_str!("../../docs/hil.md");
        for (mark, expected) in [("    < ", true), ("    > ", false)] {
            let lines: Vec<&str> = manual.lines().filter_map(|line| line.strip_prefix(mark)).collect();
            assert!(lines.len() > 5);
            for line in lines {
                assert_eq!(is_reply(line.as_bytes()), expected, "{line}");
            }
        }
    }

    #[test]
    fn a_mistyped_question_is_not_a_reply() {
        for text in ["$POFF,TICK,1,5*00", "$POFF,HOT,59,46,24,69*00", "$POFF,OK,WX*14\r\n$POFF,STAT", "$POFF,", ""] {
            assert!(!is_reply(text.as_bytes()), "{text}");
        }
    }
}
