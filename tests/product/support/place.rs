//! A small invented place on the equator, in the files that `offing import` takes.

use super::{offing, scenery::lat_lon, succeed};
use std::{fs, path::PathBuf};
use tempfile::TempDir;

/// A town north of a quay at 0, with a tower 60 m high at 100 m north, a road, a buoy and two lights.
pub fn town_map() -> String {
    let mut text = String::from("<osm version='0.6'>\n");
    let mut ids = 0..;
    let tags = |tags: &str| {
        tags.split(' ')
            .filter_map(|tag| tag.split_once('='))
            .map(|(k, v)| format!("<tag k='{k}' v='{v}'/>"))
            .collect::<String>()
    };
    let mut add = |points_m: &[[f64; 2]], own_tags: &str| {
        let mut references = Vec::new();
        for &[east_m, north_m] in points_m {
            let (lat, lon) = lat_lon(east_m, north_m);
            let id = ids.next().unwrap();
            text += &format!(
                "<node id='{id}' lat='{lat}' lon='{lon}'>{}</node>\n",
                tags(if points_m.len() == 1 { own_tags } else { "" })
            );
            references.push(format!("<nd ref='{id}'/>"));
        }
        if points_m.len() > 1 {
            let closing = if points_m.len() > 2 { references[0].as_str() } else { "" };
            text += &format!(
                "<way id='{}'>{}{closing}{}</way>\n",
                ids.next().unwrap(),
                references.concat(),
                tags(own_tags)
            );
        }
    };
    add(&[[-1500.0, 0.0], [1500.0, 0.0]], "natural=coastline");
    add(&[[-1400.0, 25.0], [1400.0, 25.0]], "highway=primary");
    add(
        &[[-20.0, 100.0], [20.0, 100.0], [20.0, 130.0], [-20.0, 130.0]],
        "building=yes height=60 building:colour=#c020c0",
    );
    add(&[[-1500.0, 300.0], [1500.0, 300.0], [1500.0, 1200.0], [-1500.0, 1200.0]], "landuse=forest");
    let light = |character: &str, colour: &str| {
        format!("seamark:light:character={character} seamark:light:colour={colour} seamark:light:period=5")
    };
    let buoy = "seamark:type=buoy_lateral seamark:buoy_lateral:category=port seamark:buoy_lateral:colour=red seamark:buoy_lateral:shape=can";
    add(&[[-300.0, -900.0]], &format!("{buoy} {} seamark:light:group=2", light("Fl", "red")));
    add(
        &[[400.0, -500.0]],
        &format!(
            "seamark:type=beacon_lateral seamark:beacon_lateral:category=starboard seamark:beacon_lateral:shape=tower {}",
            light("Iso", "green")
        ),
    );
    text + "</osm>\n"
}

pub struct ImportedPlace(TempDir);

impl ImportedPlace {
    pub fn new(files: &[(&str, &[u8])]) -> Self {
        let place = Self(tempfile::tempdir().unwrap());
        let sources = place.0.path().join("sources");
        fs::create_dir(&sources).unwrap();
        files.iter().for_each(|(name, bytes)| fs::write(sources.join(name), bytes).unwrap());
        succeed(offing(&["import"], "").arg(sources).arg("--out").arg(place.file("")));
        place
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.0.path().join("place").join(name)
    }

    pub fn setting(&self) -> String {
        format!("scenery.name={}", self.file("").display())
    }
}
