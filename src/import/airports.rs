//! OurAirports' `runways.csv`.

use super::{
    features::{Runway, RunwayEnd},
    geometry::Extent,
    projection::{Projection, side_m, union_deg},
    report::Report,
};
use crate::geo::FOOT_M;
use std::collections::BTreeSet;

/// An airport is taken if one of its runways lies this near the other files.
const MARGIN_DEG: f64 = 0.04;
/// The starts of the names of surfaces that are not paved.
const UNPAVED: [&str; 12] = ["GR", "TURF", "WAT", "DIRT", "SAND", "SOIL", "EARTH", "GVL", "SNOW", "ICE", "CLAY", "SOD"];

#[derive(Clone)]
pub struct ListedRunway {
    pub airport: String,
    /// The ends' positions are longitudes and latitudes. It is `None` if either is not given.
    runway: Option<Runway>,
    /// Why it is not drawn, if it is not.
    flaw: Option<&'static str>,
}

pub fn is_runway_list(bytes: &[u8]) -> bool {
    let heading = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]).replace('\0', "");
    ["airport_ident", "le_latitude_deg"]
        .iter()
        .all(|name| heading.lines().next().is_some_and(|line| line.contains(name)))
}

fn read_row(heading: &csv::StringRecord, row: &csv::StringRecord) -> Result<ListedRunway, String> {
    let text =
        |name: &str| heading.iter().position(|known| known == name).and_then(|column| row.get(column)).unwrap_or("");
    let number = |name: &str, limit: f64| match text(name) {
        "" => Ok(None),
        given => given
            .parse()
            .ok()
            .filter(|number: &f64| number.abs() <= limit)
            .map(Some)
            .ok_or_else(|| format!("has {given:?} as its {name}, which must be a number from -{limit} to {limit}")),
    };
    let length_m = |name: &str| Ok::<_, String>(number(name, 1e5)?.map(|feet| feet * FOOT_M));
    let end = |side: &str| {
        let position_deg =
            number(&format!("{side}_longitude_deg"), 360.0)?.zip(number(&format!("{side}_latitude_deg"), 90.0)?);
        let elevation_m =
            length_m(&format!("{side}_elevation_ft"))?.filter(|height_m| (-500.0..=9000.0).contains(height_m));
        let displaced_m = length_m(&format!("{side}_displaced_threshold_ft"))?.unwrap_or(0.0);
        let designator = text(&format!("{side}_ident")).to_string();
        Ok::<_, String>(position_deg.map(|at| RunwayEnd { at_m: at.into(), elevation_m, displaced_m, designator }))
    };
    let is_set = |name: &str| ["1", "true", "yes"].contains(&text(name).to_lowercase().as_str());
    let airport = text("airport_ident").to_uppercase();
    let name = format!("{airport} {}/{}", text("le_ident"), text("he_ident"));
    let width_m = length_m("width_ft")?.filter(|&width_m| width_m > 0.0).unwrap_or(30.0);
    let runway =
        end("le")?.zip(end("he")?).map(|ends| Runway { name, ends: ends.into(), width_m, is_lit: is_set("lighted") });
    let flaw = match text("surface").to_uppercase() {
        _ if runway.is_none() => Some("listed runways without the positions of both ends"),
        _ if is_set("closed") => Some("listed runways that are closed"),
        surface if UNPAVED.iter().any(|start| surface.starts_with(start)) => Some("listed runways that are not paved"),
        _ => None,
    };
    Ok(ListedRunway { airport, runway, flaw })
}

pub fn read(text: &str) -> Result<Vec<ListedRunway>, String> {
    let mut reader = csv::ReaderBuilder::new().trim(csv::Trim::All).from_reader(text.as_bytes());
    let heading = reader.headers().map_err(|error| error.to_string())?.clone();
    for name in ["airport_ident", "le_latitude_deg", "le_longitude_deg", "he_latitude_deg", "he_longitude_deg"] {
        if !heading.iter().any(|known| known == name) {
            return Err(format!(
                "has no column {name}; its columns must be parted by commas, and named as OurAirports does"
            ));
        }
    }
    let read_one = |row: csv::Result<csv::StringRecord>| {
        let row = row.map_err(|error| error.to_string())?;
        read_row(&heading, &row)
            .map_err(|cause| format!("line {} {cause}", row.position().map_or(0, csv::Position::line)))
    };
    reader.records().map(read_one).collect()
}

impl ListedRunway {
    pub fn extent_deg(&self) -> Option<Extent> {
        let runway = self.runway.as_ref().filter(|_| self.flaw.is_none())?;
        Some(union_deg(&runway.ends.each_ref().map(|end| Extent::of(&[end.at_m]))))
    }

    pub fn on_map(self, projection: &Projection) -> Option<Runway> {
        let mut runway = self.runway?;
        runway.ends.iter_mut().for_each(|end| end.at_m = projection.point(end.at_m));
        Some(runway)
    }
}

/// Keeps the runways of the airports that are asked for, or else of those near the other files. With neither, it keeps
/// all of a list that is of one place, and otherwise the first airport's.
pub fn choose(
    mut listed: Vec<ListedRunway>,
    asked: &[String],
    others_deg: &[Extent],
    report: &mut Report,
) -> Result<Vec<ListedRunway>, String> {
    const ONE_PLACE_M: f64 = 100_000.0;
    let usable = || listed.iter().filter_map(|row| Some((&row.airport, row.extent_deg()?)));
    let is_near = |extent_deg: Extent| {
        let touches = |other: &Extent| {
            let both = union_deg(&[*other, extent_deg]).size();
            both.cmple(other.size() + extent_deg.size() + MARGIN_DEG).all()
        };
        others_deg.iter().any(touches)
    };
    let airports: BTreeSet<String> = if !asked.is_empty() {
        if let Some(code) = asked.iter().find(|code| usable().all(|(airport, _)| !airport.eq_ignore_ascii_case(code))) {
            return Err(format!(
                "no runways.csv among the files has an open, paved runway of {code:?} with both its ends"
            ));
        }
        asked.iter().map(|code| code.to_uppercase()).collect()
    } else if !others_deg.is_empty() {
        usable().filter(|&(_, extent_deg)| is_near(extent_deg)).map(|(airport, _)| airport.clone()).collect()
    } else {
        let all_deg: Vec<Extent> = usable().map(|(_, extent_deg)| extent_deg).collect();
        let is_one_place = all_deg.is_empty() || side_m(&union_deg(&all_deg)) < ONE_PLACE_M;
        if let Some((first, _)) = usable().next().filter(|_| !is_one_place) {
            report.guessed.note(format!("{first} is the airport that is meant, since it comes first (see --airport)"));
        }
        usable().take(if is_one_place { usize::MAX } else { 1 }).map(|(airport, _)| airport.clone()).collect()
    };
    for row in &listed {
        let reason = if airports.contains(&row.airport) { row.flaw } else { Some("listed runways of other airports") };
        reason.into_iter().for_each(|reason| report.left_out.count(reason));
    }
    listed.retain(|row| airports.contains(&row.airport) && row.flaw.is_none());
    Ok(listed)
}
