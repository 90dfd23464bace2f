//! What the start must get done, so that no later frame waits for it.

use crate::support::*;
use std::{fs, path::Path};

/// Together these call for nearly every pipeline: night and lamps, all kinds of weather, shallows, glass and cameras.
const TOUR: [&str; 14] = [
    "POSE,59.4612,24.6912,15,335,0,0",
    "ENT,7,2,59.4622,24.6902,,80,,,0",
    "TIME,2025-10-21T15:40:00Z",
    "TIME,2025-10-21T19:00:00Z",
    "POSE,59.4726,24.7106,10,70,0,0",
    "WX,800,12,240,1,150,8",
    "TIME,2025-06-21T09:30:00Z",
    "WX,20000,5,240,0.4,600,0,3",
    "POSE,59.4608,24.72732,1500,30,-20,0",
    "POSE,59.468,24.7357,12,30,-5,0",
    "CAM,0,noise,0.2",
    "CAM,0,focus,0.2",
    "CAM,0,look,intensifier",
    "CAM,0,binoculars,1",
];

fn count_files(folder: &Path) -> usize {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.map(|path| if path.is_dir() { count_files(&path) } else { 1 }).sum()
}

/// lavapipe keeps a file for each shader that it compiles.
#[test]
#[ignore = "slow"]
fn no_shader_is_compiled_after_the_start() {
    let cache = tempfile::tempdir().unwrap();
    let settings = "scenery.name=harbour link.0.udp=127.0.0.1:0 link.0.protocol=nmea sea.blend_s=0 weather.blend_s=0 \
                    sea.swell_height_m=1.2 weather.lightning=true";
    let running = Running::start_with(&[], settings, |command| {
        command.env("MESA_SHADER_CACHE_DIR", cache.path()).env_remove("MESA_SHADER_CACHE_DISABLE");
    });
    let wait_for_frames = || {
        let frames = number(&running.status(), "/frames");
        running.status_when(|status| number(status, "/frames") > frames + 20.0)
    };
    wait_for_frames();
    let at_start = count_files(cache.path());
    assert!(at_start > 100, "{at_start}");

    let host = host_socket();
    for sentence in TOUR {
        host.send_to(format!("$POFF,{sentence}\n").as_bytes(), running.udp_address(0)).unwrap();
        assert_eq!(wait_for_frames()["links"][0]["rejected"], 0, "{sentence}");
        assert_eq!(count_files(cache.path()), at_start, "after {sentence}");
    }
}
