//! An object's tags, and the forms in which their values give lengths and colours.

use crate::geo::FOOT_M;

#[derive(Default)]
pub struct Tags(pub Vec<(String, String)>);

impl Tags {
    /// It is empty if the key is absent.
    pub fn get(&self, key: &str) -> &str {
        self.0.iter().find(|(known, _)| known == key).map_or("", |(_, value)| value.trim())
    }

    /// Whether the key is there, with any value but `no`.
    pub fn is_set(&self, key: &str) -> bool {
        !["", "no"].contains(&self.get(key))
    }

    /// The first of several values, which may have a decimal comma.
    pub fn number(&self, key: &str) -> Option<f64> {
        self.get(key).split(';').next()?.replace(',', ".").parse().ok().filter(|number: &f64| number.abs() < 1e5)
    }

    /// Reads `12`, `12.5 m`, `40 ft` and `40'6"`.
    pub fn length_m(&self, key: &str) -> Option<f64> {
        let text = self.get(key).split(';').next()?.replace(',', ".");
        let parse = |text: &str| text.trim().parse::<f64>().ok();
        let length_m = match (text.split_once('\''), text.strip_suffix("ft")) {
            (Some((feet, inches)), _) => {
                FOOT_M * (parse(feet)? + parse(inches.trim_end_matches('"')).unwrap_or(0.0) / 12.0)
            }
            (_, Some(feet)) => FOOT_M * parse(feet)?,
            _ => parse(text.trim_end_matches('m'))?,
        };
        (length_m.abs() < 9000.0).then_some(length_m)
    }

    /// A colour as 0xRRGGBB. Named ones are given the muted shade that a wall or a roof has.
    pub fn rgb(&self, key: &str) -> Option<u32> {
        let text = self.get(key).to_lowercase();
        Some(match text.as_str() {
            "white" => 0xe4e2dc,
            "grey" | "gray" | "silver" | "lightgrey" => 0xa4a6a4,
            "black" | "darkgrey" => 0x44464a,
            "red" | "maroon" => 0x94503c,
            "brown" => 0x80604a,
            "orange" => 0xc88a54,
            "yellow" => 0xd8c484,
            "beige" | "tan" | "cream" => 0xd6c8a6,
            "pink" => 0xd8aca0,
            "green" => 0x5c8470,
            "blue" => 0x6c88a4,
            _ => u32::from_str_radix(text.strip_prefix('#').filter(|digits| digits.len() == 6)?, 16).ok()?,
        })
    }
}
