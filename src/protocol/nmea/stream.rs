//! Makes lines of datagrams, which a serial-to-Ethernet converter may cut anywhere.
//!
//! A line end or a right checksum shows that a sentence is whole. Text that has neither is bare: it may be a whole
//! sentence from a simple program, or a piece. It is held until what follows, or a silence, tells which.

use super::{
    Checksum, DATAGRAM_HEADER, Envelope, Error, Part, address_bytes, hash_of,
    line::{MAX_LINE_BYTES, RIG_ADDRESS, TSS1_BYTES, has_right_checksum, is_printable, is_start_mark, is_tss1},
    parse_metar, parts,
};
use std::net::SocketAddr;

/// Past this, the sender that has been silent longest is forgotten.
const MAX_SENDERS: usize = 16;
/// Bare text waits this long for more. At 4800 baud that is the time of 144 characters.
const BARE_WAIT_S: f64 = 0.3;
/// It waits this long if its sender is known to mark the ends of its sentences.
const PIECE_WAIT_S: f64 = 2.0;
/// What a sender has shown of its habits is remembered for this long.
const HABIT_LIFE_S: f64 = 10.0;

#[derive(Clone, Copy)]
pub struct StreamLine<'a> {
    pub arrival_s: f64,
    pub sender: Option<SocketAddr>,
    pub bytes: &'a [u8],
    /// Why the line's last sentence must not be applied.
    pub flaw: Option<Error>,
}

#[derive(Default)]
struct SenderStream {
    sender: Option<SocketAddr>,
    heard_s: f64,
    held: heapless::Vec<u8, MAX_LINE_BYTES>,
    has_start_mark: bool,
    has_binary: bool,
    /// Whether what is held began in an earlier datagram.
    is_rejoined: bool,
    /// The rest of a line that was too long is dropped.
    is_overlong: bool,
    is_datagram_ended: bool,
    /// When it last sent a sentence in pieces, or ended a datagram with a checksum and a line end. offing's own
    /// sentences, which are second, count apart, because a rig may pass on its instruments' sentences beside them.
    marked_ends_s: [Option<f64>; 2],
}

#[derive(Default)]
pub struct Rejoiner {
    /// The one that has been silent longest is first.
    streams: heapless::Vec<SenderStream, MAX_SENDERS>,
    /// The forms of the bare sentences that proved whole. Another of such a form is not held, so a rig has no delay.
    bare_forms: heapless::HistoryBuf<u32, 32>,
}

fn ends_in_checksum(text: &[u8]) -> bool {
    matches!(text, [.., b'*', high, low] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit())
}

fn ends_line(datagram: &[u8]) -> bool {
    matches!(datagram, [.., b'\r' | b'\n'])
}

fn first_line(datagram: &[u8]) -> &[u8] {
    datagram[..datagram.len().min(MAX_LINE_BYTES)].split(|byte| b"\r\n\0".contains(byte)).next().unwrap_or_default()
}

impl SenderStream {
    fn last_part(&self) -> &[u8] {
        parts(&self.held).last().map_or(&[], |(Part::Whole(bytes) | Part::Prefix(bytes) | Part::Piece(bytes))| bytes)
    }

    fn habit_index(&self) -> usize {
        let address = self.held.iter().skip_while(|&&byte| !is_start_mark(byte)).skip(1).take(RIG_ADDRESS.len());
        address.map(u8::to_ascii_uppercase).eq(RIG_ADDRESS.bytes()).into()
    }

    fn marks_its_ends(&self) -> bool {
        self.marked_ends_s[self.habit_index()].is_some_and(|seen_s| self.heard_s - seen_s < HABIT_LIFE_S)
    }

    fn deadline_s(&self) -> f64 {
        self.heard_s + if self.marks_its_ends() { PIECE_WAIT_S } else { BARE_WAIT_S }
    }

    /// It stands for the sender's address, the sentence's address and verb, and the count of fields.
    fn form(&self) -> Option<u32> {
        let line = Envelope::parse(self.last_part()).ok()?;
        let verb = line.fields.split(',').next().filter(|_| line.kind == RIG_ADDRESS).unwrap_or_default();
        let count = line.fields.split(',').count().to_le_bytes();
        Some(hash_of([&address_bytes(self.sender)[..], line.kind.as_bytes(), verb.as_bytes(), &count]))
    }

    fn is_whole_by_itself(&self) -> bool {
        let last = self.last_part();
        // A right checksum of one zero may be the first half of one of two.
        (has_right_checksum(last) && !last.ends_with(b"*0"))
            || is_tss1(last)
            || (last.ends_with(b"=") && parse_metar(last).is_some())
    }

    fn is_continued_by(&self, datagram: &[u8]) -> bool {
        let next = first_line(datagram);
        let is_in_tag_block = !self.has_start_mark && self.held.contains(&b'\\');
        match next.first() {
            _ if datagram.starts_with(DATAGRAM_HEADER) => false,
            None => true,
            Some(b'$' | b'!' | b'\\') => is_in_tag_block,
            Some(&first) => {
                (is_printable(first) || !self.has_start_mark)
                    && !next.get(..TSS1_BYTES).is_some_and(is_tss1)
                    && parse_metar(next).is_none()
            }
        }
    }

    fn end_line(&mut self, flaw: Option<Error>, emit: &mut impl FnMut(StreamLine)) {
        if !self.held.trim_ascii().is_empty() {
            let is_marked = self.is_datagram_ended && self.has_start_mark && self.held.contains(&b'*');
            if flaw.is_none() && (self.is_rejoined || is_marked) {
                self.marked_ends_s[self.habit_index()] = Some(self.heard_s);
            }
            emit(StreamLine { arrival_s: self.heard_s, sender: self.sender, bytes: &self.held, flaw });
        }
        self.held.clear();
        [self.has_start_mark, self.has_binary, self.is_rejoined, self.is_overlong] = [false; 4];
    }

    /// Makes room in a full line by giving up all that comes before its last start mark, or else the whole of it.
    fn make_room(&mut self, emit: &mut impl FnMut(StreamLine)) {
        let last_mark = self.held.iter().rposition(|&byte| is_start_mark(byte)).filter(|&index| index > 0);
        let kept: heapless::Vec<u8, MAX_LINE_BYTES> = self.held.drain(last_mark.unwrap_or(MAX_LINE_BYTES)..).collect();
        self.end_line(Some(Error::TooLong), emit);
        self.has_start_mark = last_mark.is_some();
        self.is_overlong = last_mark.is_none();
        self.held = kept;
    }

    fn push(&mut self, byte: u8, emit: &mut impl FnMut(StreamLine)) {
        // Some programs send a string's closing zero. A zero in a receiver's binary output ends nothing.
        if matches!(byte, b'\r' | b'\n') || (byte == 0 && (self.has_start_mark || !self.has_binary)) {
            return self.end_line(None, emit);
        }
        let begins_sentence = is_start_mark(byte) || byte == b'\\';
        if begins_sentence && (self.is_overlong || (self.has_start_mark && ends_in_checksum(&self.held))) {
            self.end_line(None, emit);
        }
        if self.held.is_full() {
            self.make_room(emit);
            self.is_overlong &= !begins_sentence;
        }
        if !self.is_overlong {
            let _ = self.held.push(byte);
            self.has_start_mark |= is_start_mark(byte);
            self.has_binary |= !is_printable(byte);
        }
    }

    /// Gives up waiting for more, and returns the text's form if it counts as whole. A sentence that ends in a letter
    /// has no number cut short, so it may be applied in any case.
    fn release(&mut self, next_datagram: &[u8], emit: &mut impl FnMut(StreamLine)) -> Option<u32> {
        let may_be_cut = self.has_start_mark && !self.held.last().is_some_and(u8::is_ascii_alphabetic);
        let next = Envelope::parse(first_line(next_datagram)).ok().filter(|_| ends_line(next_datagram));
        let next_is_marked = next.is_some_and(|next| {
            next.checksum == Checksum::Ok && usize::from(next.kind == RIG_ADDRESS) == self.habit_index()
        });
        let is_doubted = (self.marks_its_ends() || next_is_marked) && !has_right_checksum(self.last_part());
        let form = self.form().filter(|_| !is_doubted);
        self.is_rejoined = false;
        self.end_line((is_doubted && may_be_cut).then_some(Error::Piece), emit);
        form
    }
}

impl Rejoiner {
    fn release(&mut self, index: usize, next_datagram: &[u8], emit: &mut impl FnMut(StreamLine)) {
        let form = self.streams[index].release(next_datagram, emit);
        if let Some(form) = form.filter(|form| !self.bare_forms.contains(form)) {
            self.bare_forms.write(form);
        }
    }

    fn position(&self, sender: Option<SocketAddr>) -> Option<usize> {
        self.streams.iter().position(|stream| stream.sender == sender)
    }

    /// Moves the sender's stream to the end of the table, and gives its index.
    fn bring_to_end(&mut self, sender: Option<SocketAddr>, emit: &mut impl FnMut(StreamLine)) -> usize {
        let index = self.position(sender).unwrap_or_else(|| {
            if self.streams.is_full() {
                let idle = self.streams.iter().position(|stream| stream.held.is_empty()).unwrap_or(0);
                self.streams[idle].release(&[], emit);
                self.streams.remove(idle);
            }
            let _ = self.streams.push(SenderStream { sender, ..SenderStream::default() });
            self.streams.len() - 1
        });
        self.streams[index..].rotate_left(1);
        self.streams.len() - 1
    }

    /// Calls `emit` with each line that the datagram completes.
    pub fn feed(
        &mut self,
        arrival_s: f64,
        sender: Option<SocketAddr>,
        datagram: &[u8],
        mut emit: impl FnMut(StreamLine),
    ) {
        let emit = &mut emit;
        self.release_overdue(arrival_s, &mut *emit);
        self.foresee(sender, Some((arrival_s, datagram)), &mut *emit);
        let index = self.bring_to_end(sender, emit);
        let stream = &mut self.streams[index];
        stream.is_rejoined = stream.has_start_mark;
        stream.heard_s = arrival_s;
        stream.is_datagram_ended = ends_line(datagram);
        let sentences = datagram.strip_prefix(DATAGRAM_HEADER);
        sentences.unwrap_or(datagram).iter().for_each(|&byte| stream.push(byte, emit));
        // IEC 61162-450 never cuts a sentence.
        if sentences.is_some() || (!stream.held.is_empty() && stream.is_whole_by_itself()) {
            return stream.end_line(None, emit);
        }
        let is_bare = !stream.held.is_empty() && !stream.is_rejoined && !stream.marks_its_ends();
        let form = stream.form().filter(|form| is_bare && self.bare_forms.contains(form));
        // One that another port of the same box sent earlier must not be applied after this one.
        for index in 0..self.streams.len() {
            if form.is_some() && self.streams[index].form() == form && !self.streams[index].marks_its_ends() {
                self.release(index, &[], emit);
            }
        }
    }

    /// Hands over the bare text that has waited long enough.
    pub fn release_overdue(&mut self, now_s: f64, mut emit: impl FnMut(StreamLine)) {
        for index in 0..self.streams.len() {
            if !self.streams[index].held.is_empty() && now_s > self.streams[index].deadline_s() {
                self.release(index, &[], &mut emit);
            }
        }
    }

    pub fn is_holding(&self, sender: Option<SocketAddr>) -> bool {
        self.position(sender).is_some_and(|index| !self.streams[index].held.is_empty())
    }

    /// Settles what is held by the sender's next datagram and its time. A replay knows them, and so need not wait.
    pub fn foresee(
        &mut self,
        sender: Option<SocketAddr>,
        next: Option<(f64, &[u8])>,
        mut emit: impl FnMut(StreamLine),
    ) {
        let Some(index) = self.position(sender).filter(|_| self.is_holding(sender)) else { return };
        let stream = &self.streams[index];
        match next.filter(|&(arrival_s, _)| arrival_s <= stream.deadline_s()) {
            Some((_, datagram)) if stream.is_continued_by(datagram) => {}
            next => self.release(index, next.map_or(&[], |(_, datagram)| datagram), &mut emit),
        }
    }
}
