//! Finds the sentences in a line, and reads the envelope of each: tag block, address and checksum.

use super::Error;

/// The proprietary address of offing's own sentences.
pub const RIG_ADDRESS: &str = "POFF";
/// A motion sensor's TSS1 line has no address, and is given this one.
pub const TSS1: &str = "TSS1";
pub const TSS1_BYTES: usize = 25;
pub const MAX_LINE_BYTES: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Checksum {
    Ok,
    Absent,
    Bad,
}

#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct Envelope<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tag_block: Option<&'a str>,
    /// A proprietary sentence has no talker, and its whole address is its `kind`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub talker: Option<&'a str>,
    #[serde(rename = "type")]
    pub kind: &'a str,
    pub checksum: Checksum,
    #[serde(skip)]
    pub fields: &'a str,
}

/// `body` is what lies between the start mark and the `*`.
pub fn checksum_of(body: &str) -> u8 {
    body.bytes().fold(0, |sum, byte| sum ^ byte)
}

pub fn is_start_mark(byte: u8) -> bool {
    matches!(byte, b'$' | b'!')
}

pub fn is_printable(byte: u8) -> bool {
    matches!(byte, b' '..=b'~')
}

/// The line is a colon, the accelerations in hexadecimal, and three signed numbers at fixed places.
pub fn is_tss1(line: &[u8]) -> bool {
    matches!(line, [b':', _, _, _, _, _, _, b' ', ..] if line.len() == TSS1_BYTES && line[19] == b' ')
}

/// Reads a checksum of one or two digits. A logger's notes may follow it.
fn stated_checksum(text: &str) -> Option<u8> {
    let digits = text.split(|character: char| !character.is_ascii_alphanumeric()).next()?;
    u8::from_str_radix(digits, 16).ok().filter(|_| digits.len() <= 2)
}

/// Where the first sentence at or after `from` begins, with its tag blocks, and where its start mark is.
pub fn find_sentence(line: &[u8], from: usize) -> Option<(usize, usize)> {
    let mark = from + line[from..].iter().position(|&byte| is_start_mark(byte))?;
    let mut start = mark;
    while let [before @ .., b'\\'] = &line[from..start]
        && let Some(opening) = before.iter().rposition(|&byte| byte == b'\\')
    {
        start = from + opening;
    }
    Some((start, mark))
}

pub fn has_right_checksum(bytes: &[u8]) -> bool {
    Envelope::parse(bytes).is_ok_and(|line| line.checksum == Checksum::Ok)
}

fn has_mark_after_checksum(sentence: &[u8]) -> bool {
    let from_mark = sentence.iter().skip_while(|&&byte| !is_start_mark(byte));
    from_mark.skip_while(|&&byte| byte != b'*').any(|&byte| is_start_mark(byte))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part<'a> {
    /// A sentence, a METAR, or a line that is neither.
    Whole(&'a [u8]),
    /// What comes before a line's first sentence: a time stamp, a receiver's binary output, or noise.
    Prefix(&'a [u8]),
    /// A sentence that the next one cut off.
    Piece(&'a [u8]),
}

/// Starts again at each start mark, unless a checksum vouches for the mark as part of a sentence.
pub fn parts(line: &[u8]) -> impl Iterator<Item = Part<'_>> {
    let line = line.trim_ascii();
    // An American METAR may end in a dollar sign.
    let first = find_sentence(line, 0).filter(|&(start, _)| start == 0 || super::parse_metar(line).is_none());
    let (prefix, mut rest) = line.split_at(first.map_or(0, |(start, _)| start));
    let is_one = first.is_none() || (has_right_checksum(rest) && !has_mark_after_checksum(rest));
    let sentences = std::iter::from_fn(move || {
        let next = find_sentence(rest, 0).filter(|_| !is_one).and_then(|(_, mark)| find_sentence(rest, mark + 1));
        let (part, after) = rest.split_at(next.map_or(rest.len(), |(start, _)| start));
        rest = after;
        let is_whole = after.is_empty() || has_right_checksum(part);
        (!part.is_empty()).then_some(if is_whole { Part::Whole(part) } else { Part::Piece(part) })
    });
    (!prefix.is_empty()).then_some(Part::Prefix(prefix)).into_iter().chain(sentences)
}

impl<'a> Envelope<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self, Error> {
        Self::split(bytes.trim_ascii()).ok_or(Error::NotASentence)
    }

    /// The value of one of the tag block's parameters, such as `s:` for the source.
    pub fn tag(&self, key: &str) -> Option<&'a str> {
        self.tag_block?.split([',', '*', '\\']).find_map(|parameter| parameter.strip_prefix(key))
    }

    fn split(bytes: &'a [u8]) -> Option<Self> {
        let is_text = bytes.len() <= MAX_LINE_BYTES && bytes.iter().copied().all(is_printable);
        let text = str::from_utf8(bytes).ok().filter(|_| is_text)?;
        if is_tss1(bytes) {
            return Some(Self { tag_block: None, talker: None, kind: TSS1, checksum: Checksum::Absent, fields: text });
        }
        let (tag_block, text) = match text.strip_prefix('\\') {
            Some(tagged) => {
                let end = tagged.as_bytes().windows(2).position(|pair| pair[0] == b'\\' && is_start_mark(pair[1]))?;
                (Some(&tagged[..end]), &tagged[end + 1..])
            }
            None => (None, text),
        };
        let text = text.strip_prefix(['$', '!'])?;
        let (body, checksum) = match text.split_once('*') {
            None => (text, Checksum::Absent),
            Some((body, stated)) if stated_checksum(stated) == Some(checksum_of(body)) => (body, Checksum::Ok),
            Some((body, _)) => (body, Checksum::Bad),
        };
        // A second start mark means that two cut lines ran together, unless the checksum vouches for it.
        let (address, fields) = body.split_once(',').filter(|_| checksum == Checksum::Ok || !body.contains('$'))?;
        // offing's own sentences may be typed at a terminal, so their letter case does not matter.
        let address = if address.eq_ignore_ascii_case(RIG_ADDRESS) { RIG_ADDRESS } else { address };
        if !address.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit()) {
            return None;
        }
        let (talker, kind) = match address.len() {
            4.. if address.starts_with('P') => (None, address),
            5 => (Some(&address[..2]), &address[2..]),
            _ => return None,
        };
        Some(Self { tag_block, talker, kind, checksum, fields })
    }
}
