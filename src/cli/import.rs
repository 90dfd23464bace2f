//! `offing import`.

use crate::runtime::Failure;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// S-57 charts, OpenStreetMap extracts, elevation grids, ground images and OurAirports' runways.csv
    #[arg(value_name = "FILE_OR_FOLDER", required = true)]
    inputs: Vec<PathBuf>,
    /// The scenery folder to make
    #[arg(long, value_name = "FOLDER")]
    out: PathBuf,
    /// Replace the folder even if it has been edited or added to
    #[arg(long)]
    replace: bool,
    /// Take this airport's runways, by its code in runways.csv [default: those near the other files]
    #[arg(long, value_name = "CODE")]
    airport: Vec<String>,
    /// How far the charts' soundings count from below mean sea level [default: half their tidal range]
    #[arg(long, value_name = "METRES", value_parser = parse_datum)]
    low_water_m: Option<f64>,
    /// How far the charts' heights count from above mean sea level [default: half their tidal range]
    #[arg(long, value_name = "METRES", value_parser = parse_datum)]
    high_water_m: Option<f64>,
}

fn parse_datum(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|height_m| (0.0..=10.0).contains(height_m)).ok_or("give metres from 0 to 10")
}

#[cfg(not(feature = "import"))]
pub fn run(_: Arguments) -> Result<(), Failure> {
    Err(Failure::Other(
        "this build has no importer. Run `offing import` on a workstation, with an offing that was installed with its \
         default features, and copy the folder here."
            .into(),
    ))
}

#[cfg(feature = "import")]
pub fn run(arguments: Arguments) -> Result<(), Failure> {
    use crate::{import, runtime::printable};
    use std::io::{self, IsTerminal, Write};

    let Arguments { inputs, out, replace, airport, low_water_m, high_water_m } = arguments;
    let options = import::Options { replaces: replace, airports: airport, low_water_m, high_water_m };
    let last_stage = std::sync::Mutex::new(String::new());
    // A log that is no terminal gets one line for each stage.
    let show = |share: f32, stage: &str| {
        let stage = printable(stage);
        super::common::show_progress(share.min(0.999), &stage);
        if let Ok(mut last) = last_stage.lock()
            && *last != stage
            && !io::stderr().is_terminal()
        {
            let _ = writeln!(io::stderr(), "{stage}");
            *last = stage;
        }
    };
    let report = import::import(&inputs, &out, &options, &show);
    super::common::show_progress(1.0, "");
    let mut stdout = io::stdout().lock();
    report?.to_text().lines().try_for_each(|line| writeln!(stdout, "{}", printable(line)))?;
    let out = printable(&out.display().to_string());
    writeln!(stdout, "\nSee {out}/plan.png, and then try: offing run --set scenery.name={out}")?;
    Ok(())
}
