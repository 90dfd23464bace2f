use super::*;
use glam::vec3;
use proptest::prelude::*;

/// The lengths of light and darkness in turn through one period, from the first flash, by sampling.
fn timing(character: &str) -> Vec<f64> {
    let rhythm = Character::parse(character).unwrap().emissions.remove(0).rhythm;
    let start_s = 1e6 * rhythm.period_s + rhythm.flashes_s[0][0];
    let samples: Vec<bool> = (0..(rhythm.period_s * 100.0).round() as u32)
        .map(|step| rhythm.is_lit(start_s + 0.01 * f64::from(step) + 0.001))
        .collect();
    samples.chunk_by(|a, b| a == b).map(|run| run.len() as f64 / 100.0).collect()
}

#[test]
fn characters_flash_as_the_chart_says() {
    assert_eq!(timing("F.R"), [1.0]);
    assert_eq!(timing("Fl(3)WRG.15s"), [0.5, 1.5, 0.5, 1.5, 0.5, 10.5]);
    assert_eq!(timing("Fl(2+1) G 16s"), [0.5, 1.5, 0.5, 3.5, 0.5, 9.5]);
    assert_eq!(timing("LFl.10s"), [2.0, 8.0]);
    assert_eq!(timing("Iso.G.4s"), [2.0, 2.0]);
    assert_eq!(timing("oc(2)r.10s"), [1.0, 1.0, 7.0, 1.0]);
    assert_eq!(timing("Mo(A)8s"), [0.5, 0.5, 1.5, 5.5]);
    assert_eq!([timing("Q"), timing("VQ"), timing("UQ")], [[0.4, 0.6], [0.2, 0.3], [0.1, 0.15]]);
    assert_eq!(timing("Q(6)+LFl.15s")[10..], [0.4, 0.6, 2.0, 7.0]);
    let hurried = timing("Fl(2)5s");
    assert!(hurried[3] > 2.0 * hurried[1], "{hurried:?}");
}

#[test]
fn lists_and_people_spell_a_character_in_many_ways() {
    for (plain, others) in [
        ("LFl.10s", &["L.Fl.W. 10s", "L.FI.W. 10s", "l fl 10 sec", "LFl"][..]),
        ("VQ(6)+LFl.10s", &["V.Q.(6)+L.Fl.W. 10s", "V.Q.(6)W.+L.Fl.W. 10s", "VQ(6)+LFl"]),
        ("Q(9)15s", &["Q.(9)W. 15s", "Q(9)"]),
        ("Fl.G.2.5s8m4M", &["fl.g.2,5s 8m 4m", "FL G 2.5S 8M 4M", "Fl.G, 2.5s, 8m, 4NM", "Fl.G. (neon) 2.5s 4M 8m"]),
        ("Fl(2)R.10s", &["Fl.(2).R. 10s", "Aero Fl(2)R"]),
        ("F.WRG", &["Dir.W.R.G.", "Dir.F.W.R.G"]),
        ("Mo(U)15s", &["Mo.(U)W.", "Mo(U).W. 15s"]),
    ] {
        for other in others {
            assert_eq!(Character::parse(other), Ok(Character::parse(plain).unwrap()), "{other}");
        }
    }
    assert_eq!(timing("L.Fl.(2)W. 8.5s"), [2.0, 1.5, 2.0, 3.0]);
    assert_eq!(timing("Q.R. 1.25s"), [0.5, 0.75]);
    assert_eq!(timing("I.Q.G.")[8..], [0.4, 0.6, 0.4, 4.6]);
}

#[test]
fn colours_height_and_range_are_read() {
    let light = Character::parse("Fl(3)WRG.15s21m15-11M").unwrap();
    assert_eq!(light.sector_colours, [Colour::White, Colour::Red, Colour::Green]);
    assert_eq!(light.height_m, Some(21.0));
    assert_eq!([Colour::White, Colour::Green].map(|colour| light.range_nm(colour)), [Some(15.0), Some(11.0)]);
    assert_eq!(Character::parse("Fl.Or.4s 15ft").unwrap().height_m, Some(4.572));
    for (text, cause) in [
        ("Xy.5s", "begin"),
        ("Fl.5s extra", "extra"),
        ("Fl.5s 6s", "6s"),
        ("Q(9)5s", "fit"),
        ("Fl(0)5s", "group"),
        ("99 F.R", "lights"),
        ("Fl 1m 2m 3m", "one height"),
    ] {
        assert!(Character::parse(text).unwrap_err().contains(cause), "{text}");
    }
}

/// The height, the colour and the share of the intensity of all that is lit.
fn lit_at(character: &str, time_s: f64) -> Vec<(f32, Colour, f32)> {
    let character = Character::parse(character).unwrap();
    let lit = character.emissions.iter().filter(|emission| emission.rhythm.is_lit(time_s));
    lit.map(|each| (each.offset_m.z, each.colour.unwrap_or(character.sector_colours[0]), each.intensity_share))
        .collect()
}

#[test]
fn stacked_alternating_and_compound_lights_show_each_lantern() {
    use Colour::{Green, Red, White};
    assert_eq!(lit_at("2 F.G. (vert.)", 0.0), [(0.0, Green, 1.0), (-2.0, Green, 1.0)]);
    assert_eq!(lit_at("F.R.G.R.(vert)", 0.0), [(0.0, Red, 1.0), (-2.0, Green, 1.0), (-4.0, Red, 1.0)]);
    assert_eq!(lit_at("F.R., Fl.G. (vert.) 4s", 0.2), [(0.0, Red, 1.0), (-2.0, Green, 1.0)]);
    assert_eq!(lit_at("F.R., Fl.G. (vert.) 4s", 1.0), [(0.0, Red, 1.0)]);
    assert_eq!(lit_at("F.Fl.W. 5s", 0.2), [(0.0, White, 1.0), (0.0, White, 0.1)]);
    assert_eq!(lit_at("F.Fl.W. 5s", 1.0), [(0.0, White, 0.1)]);
    assert_eq!([1.0, 3.0, 5.0].map(|time_s| lit_at("Al.WR.4s", time_s)[0].1), [White, Red, White]);
    assert_eq!([0.2, 2.2, 10.2].map(|time_s| lit_at("Al.Fl.(2+1)W.R. 20s", time_s)[0].1), [White, White, Red]);
    assert_eq!(lit_at("Al.Fl.(2+1)W.R. 20s", 12.2), []);
    let side_by_side = Character::parse("2 Q.R. (horiz.)").unwrap().emissions;
    assert_eq!(side_by_side[0].offset_m - side_by_side[1].offset_m, vec3(0.0, 2.0, 0.0));
}

#[test]
#[ignore = "needs reference data"]
fn the_list_of_lights_is_read_with_its_periods_and_groups() {
    let list = std::fs::read_to_string(crate::reference_data::path("field/marine/light-characters.tsv")).unwrap();
    let mut total = 0;
    let mut refused = Vec::new();
    for (count, text) in list.lines().map(|line| line.split_once('\t').unwrap()) {
        let count: u32 = count.parse().unwrap();
        total += count;
        let Ok(character) = Character::parse(text) else {
            refused.push((count, text));
            continue;
        };
        let rhythm = &character.emissions[0].rhythm;
        let group = text.split(['(', ')']).nth(1).unwrap_or_default().split('+');
        let flashes: Option<usize> = group.map(|part| part.parse::<usize>().ok()).sum();
        if let Some(flashes) = flashes.filter(|_| !text.starts_with("Al")) {
            assert_eq!(rhythm.flashes_s.len(), flashes + usize::from(text.contains("+L")), "{text}");
            // The group can be told only if its pause, or an occulting light's shine, is longer than those within it.
            let runs_s = timing(text);
            let pauses_s: Vec<f64> =
                runs_s.iter().skip(usize::from(!text.contains("Oc"))).step_by(2).copied().collect();
            assert!(flashes == 1 || pauses_s[pauses_s.len() - 1] > pauses_s[0], "{text}: {runs_s:?}");
        }
        let period_s = text.rsplit(' ').next().and_then(|last| last.strip_suffix('s')?.parse::<f64>().ok());
        let is_continuous = text.contains('Q') && flashes.is_none();
        assert!(is_continuous || period_s.is_none_or(|period_s| (rhythm.period_s - period_s).abs() < 1e-9), "{text}");
    }
    let refused_count: u32 = refused.iter().map(|entry| entry.0).sum();
    assert!(total > 20_000 && 100 * refused_count <= total, "{refused:?}");
}

#[test]
fn intensities_are_those_of_colreg_annex_one() {
    for (range_nm, expected_cd) in (1u8..).zip([0.9, 4.3, 12.0, 27.0, 52.0, 94.0]) {
        assert!((intensity_for_range_cd(range_nm.into(), 0.8) / expected_cd - 1.0).abs() < 0.05);
    }
}

#[test]
fn a_rotating_beam_turns_clockwise() {
    let beam = Beam::sector(-2.0, 2.0, 2.0).rotating(8.0);
    assert_eq!([0.0, 2.0, 6.0, 8e6 + 2.0].map(|time_s| beam.gain(vec3(0.0, -1.0, 0.0), time_s)), [0.0, 1.0, 0.0, 1.0]);
}

#[test]
fn a_host_overrides_the_automatic_switching_and_can_restore_it() {
    let mut switches = Switches::default();
    let lit = |switches: &Switches| {
        [(false, false), (true, false), (false, true)].map(|(dark, poor_visibility)| {
            switches.circuits(NavStatus::UnderWay, dark, poor_visibility).has(Circuit::Masthead)
        })
    };
    for (switch, expected) in
        [(Switch::On, [true; 3]), (Switch::Off, [false; 3]), (Switch::Automatic, [false, true, true])]
    {
        switches.set(Circuit::Masthead, switch);
        assert_eq!(lit(&switches), expected);
    }
}

proptest! {
    #[test]
    fn any_text_is_a_character_or_an_error(text in "(Al|Fl|Oc|Mo|Q|I|LFl|vert|[()+.,-]|[0-9]|[WRGsmMé ]){0,12}") {
        for rhythm in Character::parse(&text).iter().flat_map(|parsed| &parsed.emissions).map(|each| &each.rhythm) {
            let is_within = |&[from_s, to_s]: &[f64; 2]| from_s < to_s && to_s <= rhythm.period_s + 1e-9;
            prop_assert!(rhythm.flashes_s.iter().all(is_within));
        }
    }
}
