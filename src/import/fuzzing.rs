//! The entry point for fuzzing the readers of charts and maps, and what makes features of them.

use super::{Options, inputs::Inputs, osm, report::Report, s57, sources::Sources};

/// It parts a base cell from each of its updates.
const FILE_SEPARATOR: &[u8] = b"\n--\n";

/// `target` is `s57` or `osm`.
pub fn fuzz(target: &str, mut bytes: &[u8]) {
    let mut inputs = Inputs::default();
    if target == "osm" && (osm::is_pbf(bytes) || osm::is_xml(bytes)) {
        let _ = inputs.map.read(bytes);
    }
    while target == "s57" && !bytes.is_empty() {
        let end =
            bytes.windows(FILE_SEPARATOR.len()).position(|window| window == FILE_SEPARATOR).unwrap_or(bytes.len());
        if let Ok(Some(identity)) = s57::identify(&bytes[..end]) {
            inputs.charts.push(s57::ChartFile { origin: String::new(), identity, bytes: bytes[..end].to_vec() });
        }
        bytes = bytes.get(end + FILE_SEPARATOR.len()..).unwrap_or_default();
    }
    if let Ok(sources) = Sources::new(inputs, &Options::default(), &mut Report::default(), &|_, _| {}) {
        assert!(sources.features.marks.iter().all(|mark| mark.at_m.is_finite()));
        assert!(sources.features.soundings.iter().all(|sounding| sounding.is_finite()));
    }
}
