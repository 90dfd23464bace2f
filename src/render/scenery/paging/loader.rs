//! The thread that reads tiles for the picture, and frees those that the frame thread has done with.

use crate::{
    parallel::give_way_to_frames,
    scenery::{
        Bitmap, Geometry,
        baked::{Baked, LoadedTile, NodeId},
    },
};
use std::{
    sync::{
        Arc,
        mpsc::{Receiver, SyncSender, sync_channel},
    },
    thread,
};

/// Few are asked for at once, so that what the eye needs most never queues behind what it needed before.
pub const MAX_LOADS_UNDER_WAY: usize = 16;
const MAX_JOBS: usize = 4096;

pub enum Job {
    Load(NodeId),
    Free(#[expect(dead_code, reason = "it is only dropped")] Box<LoadedTile>),
    /// What has been copied to the GPU.
    FreeCopied(#[expect(dead_code, reason = "it is only dropped")] (Geometry, Option<Bitmap>)),
    WarnOfMemory,
}

/// Both channels are bounded, so that using them allocates nothing. The thread ends when this is dropped.
pub struct TileLoader {
    jobs: SyncSender<Job>,
    pub loaded: Receiver<Box<LoadedTile>>,
}

impl TileLoader {
    pub fn start(baked: Arc<Baked>) -> Self {
        let (jobs, theirs) = sync_channel(MAX_JOBS);
        let (to_frames, loaded) = sync_channel(MAX_LOADS_UNDER_WAY);
        thread::spawn(move || {
            give_way_to_frames();
            for job in theirs {
                match job {
                    Job::Load(id) if to_frames.send(baked.load_tile(id)).is_err() => return,
                    Job::WarnOfMemory => log::warn!(
                        "the scenery in view needs more than `scenery.memory_mib`, {}, so it is drawn more coarsely",
                        baked.memory_bytes >> 20
                    ),
                    _ => {}
                }
            }
        });
        Self { jobs, loaded }
    }

    /// Returns whether there was room for the job.
    pub fn send(&self, job: Job) -> bool {
        self.jobs.try_send(job).is_ok()
    }
}
