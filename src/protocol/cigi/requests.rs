//! Keeps a host's requests until they are answered, once or every so many frames.

use super::{
    Error, Packet,
    answers::{self, Responses},
};
use crate::{scenery::baked::Postponement, world::WorldState};

pub const MAX_REQUESTS: usize = 256;
/// A line of sight can take a good part of a millisecond, so those past this limit wait for the next frame.
const MAX_LINES_OF_SIGHT_PER_FRAME: u32 = 16;

struct PendingRequest {
    request: Packet,
    frames_to_wait: u8,
    postponement: Postponement,
}

/// What tells one periodic request from another. Segments and vectors share their ids.
#[derive(PartialEq)]
enum RequestKey {
    HatHot(u16),
    LineOfSight(u16),
    Position { object_class: u8, object_id: u16, part_id: u8 },
}

/// `None` for a kind of request that is never periodic.
fn key_of(request: &Packet) -> Option<RequestKey> {
    match request {
        Packet::HatHotRequest(request) => Some(RequestKey::HatHot(request.request_id)),
        Packet::LosSegmentRequest(request) => Some(RequestKey::LineOfSight(request.request_id)),
        Packet::LosVectorRequest(request) => Some(RequestKey::LineOfSight(request.request_id)),
        Packet::PositionRequest(request) => Some(RequestKey::Position {
            object_class: request.object_class,
            object_id: request.object_id,
            part_id: request.part_id,
        }),
        _ => None,
    }
}

/// 0 means that the request is answered only once.
fn period_frames(request: &Packet) -> u8 {
    match request {
        Packet::HatHotRequest(request) => request.update_period,
        Packet::LosSegmentRequest(request) => request.update_period,
        Packet::LosVectorRequest(request) => request.update_period,
        Packet::PositionRequest(request) => request.update_mode,
        _ => 0,
    }
}

#[derive(Default)]
pub struct RequestQueue(heapless::Vec<PendingRequest, MAX_REQUESTS>);

impl RequestQueue {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// The new request replaces a periodic one with the same key.
    pub fn add(&mut self, request: Packet) -> Result<(), Error> {
        if let Packet::HatHotRequest(request) = request
            && request.request_type > 2
        {
            return Err(Error::undefined("request type", request.request_type, "from 0 to 2"));
        }
        let key = key_of(&request);
        self.0.retain(|old| period_frames(&old.request) == 0 || key_of(&old.request) != key);
        let pending = PendingRequest { request, frames_to_wait: 0, postponement: Postponement::default() };
        self.0.push(pending).map_err(|_| Error::TooManyRequests)
    }

    /// Answers the requests that are due. Call it once a frame.
    ///
    /// `send` says whether there was room. If not, that request and those after it come first in the next frame.
    /// Before CIGI 3.2 there is no `host_frame_lsn`.
    pub fn answer(&mut self, state: &WorldState, host_frame_lsn: Option<u8>, mut send: impl FnMut(&[Packet]) -> bool) {
        let mut lines_of_sight = 0;
        let mut kept = 0;
        let mut first_deferred = None;
        self.0.retain_mut(|PendingRequest { request, frames_to_wait, postponement }| {
            let stays = if *frames_to_wait > 0 {
                *frames_to_wait -= 1;
                true
            } else {
                lines_of_sight += u32::from(matches!(key_of(request), Some(RequestKey::LineOfSight(_))));
                let mut responses = Responses::new();
                let is_its_turn = first_deferred.is_none() && lines_of_sight <= MAX_LINES_OF_SIGHT_PER_FRAME;
                let answer = || answers::answer(state, request, host_frame_lsn, &mut responses);
                match is_its_turn.then(|| postponement.attempt(answer)) {
                    // Its ground is being read, which holds up no other request.
                    Some(None) => true,
                    Some(Some(can_repeat)) if send(&responses) => {
                        let period = period_frames(request);
                        *frames_to_wait = period.saturating_sub(1);
                        period > 0 && can_repeat
                    }
                    _ => {
                        first_deferred.get_or_insert(kept);
                        true
                    }
                }
            };
            kept += usize::from(stays);
            stays
        });
        self.0.rotate_left(first_deferred.unwrap_or(0));
    }
}
