//! The records of an ISO/IEC 8211 file, which is what S-57 is packed in.
//!
//! A record is a leader of 24 bytes, a directory of its fields, and the fields. The first record describes the others'
//! fields. An ENC's are fixed by S-57 itself, so that description is only checked and not followed.

const LEADER_BYTES: usize = 24;
const FIELD_END: u8 = 0x1e;
const UNIT_END: u8 = 0x1f;

pub struct Record<'a> {
    /// Each is a tag and its bytes, without the terminator.
    pub fields: Vec<(&'a [u8], &'a [u8])>,
}

fn number(digits: &[u8]) -> Option<usize> {
    str::from_utf8(digits).ok()?.trim().parse().ok()
}

pub fn is_iso8211(bytes: &[u8]) -> bool {
    bytes.get(..LEADER_BYTES).is_some_and(|leader| number(&leader[..5]).is_some() && &leader[5..7] == b"3L")
}

impl<'a> Record<'a> {
    /// Takes one record off the front of `bytes`.
    fn take(bytes: &mut &'a [u8]) -> Option<Self> {
        let leader = bytes.get(..LEADER_BYTES)?;
        let [length_digits, place_digits, tag_bytes] = [20, 21, 23].map(|index| number(&leader[index..=index]));
        let [length_digits, place_digits, tag_bytes] = [length_digits?, place_digits?, tag_bytes.filter(|&n| n > 0)?];
        let (head, area) = bytes.split_at_checked(number(&leader[12..17])?)?;
        let directory = head.get(LEADER_BYTES..)?.strip_suffix(&[FIELD_END])?;
        let mut fields = Vec::new();
        // The leader's own length cannot be above 99,999, so the directory says where the record ends.
        let mut end = 0;
        for entry in directory.chunks(tag_bytes + length_digits + place_digits) {
            let (tag, numbers) = entry.split_at_checked(tag_bytes)?;
            let (length, place) = numbers.split_at_checked(length_digits)?;
            let start = number(place)?;
            let field = area.get(start..)?.get(..number(length)?)?;
            // Fields do not overlap, so that a small file cannot stand for a vast one.
            if start < end {
                return None;
            }
            end = start + field.len();
            fields.push((tag, field.strip_suffix(&[FIELD_END]).unwrap_or(field)));
        }
        *bytes = &area[end..];
        Some(Self { fields })
    }

    pub fn field(&self, tag: &str) -> Option<Fields<'a>> {
        self.all(tag).next()
    }

    /// A field that is too long for one entry of the directory is repeated.
    pub fn all(&self, tag: &str) -> impl Iterator<Item = Fields<'a>> {
        self.fields.iter().filter(move |(known, _)| *known == tag.as_bytes()).map(|&(_, bytes)| Fields(bytes))
    }
}

/// The descriptive record, and then each of the others.
pub fn records(mut bytes: &[u8]) -> impl Iterator<Item = Result<Record<'_>, String>> {
    let length = bytes.len();
    std::iter::from_fn(move || {
        let start = length - bytes.len();
        // Some writers pad the file.
        if bytes.iter().all(|byte| matches!(byte, 0 | b' ' | b'\n' | b'\r' | 0x1a)) {
            return None;
        }
        let record = Record::take(&mut bytes).ok_or_else(|| format!("is damaged or cut short at byte {start}"));
        bytes = if record.is_ok() { bytes } else { &[] };
        Some(record)
    })
}

/// Reads a field's subfields in turn. Binary ones are little-endian.
#[derive(Clone, Copy)]
pub struct Fields<'a>(pub &'a [u8]);

impl Fields<'_> {
    pub fn bytes<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.0.split_off(..N)?.try_into().ok()
    }

    pub fn u8(&mut self) -> Option<u8> {
        self.bytes().map(u8::from_le_bytes)
    }

    pub fn u16(&mut self) -> Option<u16> {
        self.bytes().map(u16::from_le_bytes)
    }

    pub fn u32(&mut self) -> Option<u32> {
        self.bytes().map(u32::from_le_bytes)
    }

    pub fn i32(&mut self) -> Option<i32> {
        self.bytes().map(i32::from_le_bytes)
    }

    /// Text in Latin-1, up to its terminator.
    pub fn text(&mut self) -> String {
        let end = self.0.iter().position(|&byte| byte == UNIT_END).unwrap_or(self.0.len());
        let text = self.0[..end].iter().map(|&byte| char::from(byte)).collect();
        self.0 = self.0.get(end + 1..).unwrap_or_default();
        text
    }
}
