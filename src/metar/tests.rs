use super::*;
use proptest::prelude::*;

#[test]
fn other_units_cases_and_headings_are_read() {
    let report = Metar::parse("speci uuee 010030z 27036g54kmh p6sm -shsn bkn012cb m05/m07 q0998=").unwrap();
    assert_eq!(
        (report.station.as_str(), report.wind_speed_mps, report.wind_gust_mps),
        ("UUEE", Some(10.0), Some(15.0))
    );
    assert_eq!((report.visibility_m, report.visibility_bound), (Some(6.0 * 1609.344), Some('>')));
    assert_eq!((report.clouds[0].kind, report.temperature_c, report.unparsed.len()), (Some("CB"), Some(-5.0), 0));
    assert_eq!(Metar::parse("METAR UUEE 010030Z 27036G54KMH P6SM -SHSN BKN012CB M05/M07 Q0998"), Ok(report));
}

#[test]
fn an_unknown_group_is_named_and_costs_only_itself() {
    let report = Metar::parse("EETN 211220Z 24012KT 80O0 Z\u{1b}[2J SCT030").unwrap();
    assert_eq!(report.unparsed, ["80O0", "Z?[2J"].map(Word::new));
    assert_eq!((report.wind_dir_deg, report.clouds[0].base_ft), (Some(240.0), Some(3000.0)));
    assert_eq!(Metar::parse("this is no report"), Err(Error::NotAReport));
}

#[test]
fn a_forecast_is_not_taken_for_the_observation() {
    let observed = "EHXX 121255Z 24008KT 9999 FEW025 12/08 Q1012 REDZ";
    let expected = Metar::parse(observed).unwrap();
    for sign in ["FM1330", "FM121330", "TL1400", "PROB30", "BLU", "BLU+", "BLACKYLO1", "WHT AMB", "TEMPO", "BECMG"] {
        assert_eq!(Metar::parse(&format!("{observed} {sign} 31025KT 4000 RA OVC008")).unwrap(), expected, "{sign}");
    }
    assert_eq!(Metar::parse("EHXX REDZ 31025KT").unwrap().wind_dir_deg, Some(310.0), "recent drizzle is no colour");
}

#[test]
fn small_forms_are_read() {
    let read = |groups: &str| Metar::parse(&format!("KXYZ 121256Z {groups}")).unwrap();
    for (group, miles) in [("11/2SM", 1.5), ("23/4SM", 2.75), ("1 1/4SM", 1.25), ("11/16SM", 0.6875), ("10SM", 10.0)] {
        assert_eq!(read(group).visibility_m, Some(miles * 1609.344), "{group}");
    }
    for (groups, kind) in [("BKN020/// ///CB", "CB"), ("//////TCU", "TCU"), ("/////////CB", "CB"), ("FEW///CB", "CB")] {
        let report = read(groups);
        assert_eq!((report.clouds.last().unwrap().kind, report.unparsed.len()), (Some(kind), 0), "{groups}");
    }
    let report = read("E24008KT QNH2992INS");
    assert_eq!((report.wind_dir_deg, report.pressure_hpa.map(f64::round)), (Some(240.0), Some(1013.0)));
    for stamp in ["202506211220 METAR", "2025/06/21 12:20", "2025-06-21T12:20:00Z SPECI COR"] {
        assert_eq!(Metar::parse(&format!("{stamp} KXYZ 121256Z 24012KT 4000=")), Ok(read("24012KT 4000")));
    }
}

proptest! {
    #![proptest_config(crate::reference_data::seeded())]

    #[test]
    fn whatever_is_read_is_finite(body in r"(( |R|W|S|H|M|P|V|VV|SM|KT|G|/|//|0|1|24|999|T|Q|BKN|é){1,6} ){1,5}") {
        if let Ok(report) = Metar::parse(&format!("EETN {body}")) {
            prop_assert!([report.visibility_m, report.wind_speed_mps].into_iter().flatten().all(f64::is_finite));
        }
    }
}
