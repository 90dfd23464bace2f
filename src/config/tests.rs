use super::*;
use proptest::prelude::*;

fn parse(text: &str) -> Result<Config, String> {
    TomlNode::parse(text, "box.toml")
        .and_then(|node| Config::from_document(node, Path::new("")))
        .map_err(|e| e.to_string())
}

#[test]
fn an_empty_file_gives_the_defaults_and_opens_no_port() {
    let config = parse("").unwrap();
    assert_eq!(config, parse("[start]\nalt_m = 15\n[display]\nwidth = 1280.0").unwrap());
    assert!(config.links.is_empty());
}

#[test]
fn errors_name_line_key_and_what_is_allowed() {
    for (text, expected) in [
        ("[view]\n\nfov = 3", "box.toml:3: unknown key `view.fov`; the nearest is `view.fov_deg`"),
        ("[wether]", "box.toml:1: unknown key `wether`; the nearest is `weather`"),
        ("[start]\nlat_deg = 91", "box.toml:2: `start.lat_deg` must be a number from -90 to 90, not 91"),
        ("[start]\nlat_deg = nan", "not NaN"),
        ("[start]\nlat_deg = 59,4", "decimal point"),
        ("[start]\ntime = 2025-06-21T09:30:00", "with its zone"),
        ("[display]\nwidth = 640.5", "a whole number from 16 to 4096"),
        ("[display]\noutput = 'tv'", "one of auto, kms, window, offscreen, not \"tv\""),
        ("[[cigi.entity]]\ntype = 118\nmodel = 'jet'", "box.toml:3: `cigi.entity.model` must be a whole number"),
        ("[[cigi.entity]]\ndis = '1.x'\nmodel = 7", "must be a DIS type"),
        ("[[cigi.entity]]\ntype = [5, 5]\nmodel = 7", "5 has a model already"),
        ("[[cigi.component]]\nid = 6", "or else `ignore = true`"),
        ("[link]\nudp = '127.0.0.1:1'", "write [[link]]"),
        ("[[link]]\nupd = '127.0.0.1:1'", "box.toml:2: unknown key `link.upd`; the nearest is `link.udp`"),
        ("\n[[link]]\nprotocol = 'nmea'", "box.toml:2: `link.udp` or `link.serial` is needed"),
        ("[[link]]\nserial = 'a'\n[[link]]\nserial = 'a'", "box.toml:4: `link.serial` is the port of an earlier"),
    ] {
        let error = parse(text).unwrap_err();
        assert!(error.contains(expected), "{text:?} gave {error:?}");
    }
}

#[test]
fn overrides_set_values_and_add_links() {
    let config =
        Config::with(&["display.output=KMS", "link.0.udp=127.0.0.1:9", "start.time=1970-01-02T02:00:00+02:00"]);
    assert_eq!(config.display.output, Output::Kms);
    assert_eq!(config.links[0].transport.to_string(), "udp 127.0.0.1:9");
    assert_eq!(config.start.unix_s, Some(86_400.0));
    let error = Config::load(None, &["view.fov_deg=wide"]).unwrap_err().to_string();
    assert!(error.starts_with("--set view.fov_deg=wide: `view.fov_deg` must be a number"), "{error}");
}

#[test]
fn files_from_other_editors_read_the_same() {
    let text = "# 5\u{b0} to port\r\n[view]\r\nyaw_deg = -5\r\n";
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = text.chars().map(|c| c as u8).collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    for bytes in [format!("\u{feff}{text}").into_bytes(), utf16, latin1] {
        std::fs::write(&file, bytes).unwrap();
        assert_eq!(Config::load(Some(file.path()), &[""; 0]).unwrap().views[0].angles_deg[0], -5.0);
    }
}

#[test]
fn the_manual_lists_every_key_and_no_other() {
    let links = "[[link]]\nudp = '127.0.0.1:1'\n[[link]]\nserial = 'a'\nprotocol = 'nmea'";
    let rules = "[[cigi.entity]]\ntype = 1\nmodel = 2\n[[cigi.component]]\nid = 1\nignore = true";
    parse(&format!("{links}\n{rules}\n[[weather.layer]]\ntype = 'fog'\n[[database]]\nnumber = 1\nname = 'harbour'"))
        .unwrap();
    let rows = include_str!("../../docs/configuration.md").lines().filter_map(|line| line.split('|').nth(1));
    let listed = rows.flat_map(|keys| keys.split('`').skip(1).step_by(2)).filter(|key| key.contains('.'));
    let listed: std::collections::BTreeSet<String> = listed.map(str::to_owned).collect();
    let read = table::KEYS_READ.take();
    assert_eq!(read.symmetric_difference(&listed).collect::<Vec<_>>(), [""; 0]);
}

proptest! {
    #![proptest_config(crate::reference_data::seeded())]

    #[test]
    fn any_override_is_applied_or_named_in_the_error(assignment in r"(link|view|0|7|udp|\.|=|\[|\]|\{|\}|1e999|'){1,8}") {
        if let Err(error) = Config::load(None, &[&assignment]) {
            prop_assert!(error.to_string().contains(&assignment), "{error}");
        }
    }
}
