//! `offing inspect`.

use crate::{
    config::{ConfigError, SceneryConfig},
    runtime::Failure,
    scenery::{
        Scenery,
        elevation::{self, Grid, GridKeys},
        gltf::{Asset, AssetOptions},
        model_axes::{AXES, ModelAxes, OFFSET_RANGE_M, SCALE_RANGE, in_model_axes},
        model_picture,
    },
};
use glam::Vec3;
use serde_json::{Value, json};
use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

#[derive(clap::Args)]
pub struct Arguments {
    /// A glTF model, an elevation file or a scenery folder
    file: PathBuf,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
    /// Draw a model from four sides, with a scale and the waterline, into this PNG file
    #[arg(long, value_name = "FILE")]
    picture: Option<PathBuf>,
    /// For the picture: the metres in one of the file's units
    #[arg(long, requires = "picture", default_value = "1", value_parser = parse_scale)]
    scale: f32,
    /// For the picture: the file's axis that points forward
    #[arg(long, value_name = "AXIS", requires = "picture", default_value = "+z", allow_hyphen_values = true, value_parser = parse_axis)]
    forward: Vec3,
    /// For the picture: the file's axis that points up
    #[arg(long, value_name = "AXIS", requires = "picture", default_value = "+y", allow_hyphen_values = true, value_parser = parse_axis)]
    up: Vec3,
    /// For the picture: how far the model is moved, in metres
    #[arg(long, value_name = "FORWARD,RIGHT,DOWN", requires = "picture", default_value = "0,0,0", allow_hyphen_values = true, value_parser = parse_offset)]
    offset_m: Vec3,
}

fn parse_scale(text: &str) -> Result<f32, String> {
    let scale = text.parse().ok().filter(|scale| SCALE_RANGE.contains(scale));
    scale.map(|scale: f64| scale as f32).ok_or(format!("must be from {} to {}", SCALE_RANGE.start(), SCALE_RANGE.end()))
}

fn parse_axis(text: &str) -> Result<Vec3, &'static str> {
    let found = AXES.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
    found.map(|(_, axis)| axis).ok_or("must be +x, -x, +y, -y, +z or -z")
}

/// Gives it in the model's axes.
fn parse_offset(text: &str) -> Result<Vec3, &'static str> {
    let parse = |part: &str| part.trim().parse().ok().filter(|offset_m| OFFSET_RANGE_M.contains(offset_m));
    match text.trim_matches(['[', ']']).split(',').map(parse).collect::<Option<Vec<_>>>().as_deref() {
        Some(&[forward, right, down]) => Ok(in_model_axes([forward, right, down])),
        _ => Err("must be three numbers from -5000 to 5000, as in 0,0,2"),
    }
}

fn describe_model(arguments: &Arguments) -> Result<Value, Failure> {
    let Arguments { forward, up, scale, offset_m, .. } = *arguments;
    let axes = ModelAxes { forward, up, scale, offset_m };
    let to_model = axes.to_model().ok_or_else(|| ConfigError::new("--forward", "must be another axis than --up"))?;
    let mut scenery = Scenery::for_one_model();
    let asset = Asset::load(&arguments.file, AssetOptions::default(), &mut scenery)?;
    if let Some(out) = &arguments.picture {
        let picture = model_picture::draw(&asset, &scenery, axes, &to_model);
        let saved = picture.save_with_format(out, image::ImageFormat::Png);
        saved.map_err(|error| ConfigError::new(out.display(), format!("cannot be written: {error}")))?;
    }
    Ok(json!(asset.summary))
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let path = &arguments.file;
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let folder = if path.ends_with("scenery.toml") { path.parent() } else { path.is_dir().then_some(path.as_path()) };
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let descriptions = match (folder, extension.as_str()) {
        (None, "glb" | "gltf") => vec![(name, describe_model(&arguments)?)],
        _ if arguments.picture.is_some() => {
            return Err(ConfigError::new(path.display(), "is no .glb or .gltf file, which --picture needs").into());
        }
        (Some(folder), _) => vec![(name, json!(Scenery::load(&SceneryConfig::of_folder(folder))?.summary()))],
        _ if Grid::is_named_so(path) => {
            let grids = Grid::load(path, &GridKeys::default())?;
            let name_of = |grid: &Grid| if grids.len() > 1 { grid.name.clone() } else { name.clone() };
            grids.iter().map(|grid| (name_of(grid), describe_grid(grid))).collect()
        }
        _ => return Err(unknown_format(path).into()),
    };
    let mut out = io::stdout().lock();
    for (name, facts) in descriptions {
        let mut description = json!({ "file": name });
        for (key, value) in facts.as_object().into_iter().flatten() {
            description[key] = value.clone();
        }
        if arguments.json {
            writeln!(out, "{description}")?;
            continue;
        }
        for (key, value) in description.as_object().into_iter().flatten() {
            match value
                .as_array()
                .filter(|sentences| ["notes", "ignored"].contains(&key.as_str()) && !sentences.is_empty())
            {
                Some(sentences) => {
                    sentences.iter().try_for_each(|text| writeln!(out, "{key:<20} {}", as_text(text)))?
                }
                None => writeln!(out, "{key:<20} {}", as_text(value))?,
            }
        }
    }
    Ok(())
}

/// Invisible letters are escaped, so that a name can be copied into a manifest. Quotes are part of the notes' sentences.
fn as_letter(letter: char) -> String {
    if "\"'".contains(letter) { letter.to_string() } else { letter.escape_debug().to_string() }
}

fn unknown_format(path: &Path) -> ConfigError {
    let endings = elevation::EXTENSIONS;
    ConfigError::new(
        path.display(),
        format!("is no scenery folder, and its name does not end in .glb, .gltf, {endings}"),
    )
}

fn as_text(value: &Value) -> String {
    match value {
        Value::Null => "none".into(),
        Value::Array(items) if items.is_empty() => "none".into(),
        Value::Array(items) => {
            items.iter().map(as_text).collect::<Vec<_>>().join(if items[0].is_array() { "; " } else { ", " })
        }
        Value::String(text) => text.chars().map(as_letter).collect(),
        Value::Number(number) => format!("{}", (number.as_f64().unwrap_or_default() * 1e7).round() / 1e7),
        other => other.to_string(),
    }
}

fn describe_grid(grid: &Grid) -> Value {
    let known_m = || grid.heights_m.iter().copied().filter(|height_m| !height_m.is_nan());
    let to_millimetre = |height_m: f32| (f64::from(height_m) * 1e3).round() / 1e3;
    let place = &grid.georeference;
    json!({
        "format": grid.format,
        "width": grid.width,
        "height": grid.height,
        "north_deg": place.max_deg.y,
        "south_deg": place.min_deg.y,
        "west_deg": place.min_deg.x,
        "east_deg": place.max_deg.x,
        "step_lon": place.step_deg.x,
        "step_lat": place.step_deg.y,
        "nodata": grid.nodata,
        "voids": grid.heights_m.len() - known_m().count(),
        "min": known_m().reduce(f32::min).map(to_millimetre),
        "max": known_m().reduce(f32::max).map(to_millimetre),
        "crs": place.crs_name,
        "notes": grid.notes,
    })
}
