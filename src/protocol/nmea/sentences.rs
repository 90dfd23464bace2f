//! The sentences that offing reads, with their values as sent. The field names are `offing decode`'s keys.

use jiff::civil::Date;
use serde::{Serialize, Serializer};

type NumberField = Option<f64>;
type TextField<'a> = Option<&'a str>;

pub const MAX_TRANSDUCERS: usize = 16;

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Transducer<'a> {
    #[serde(rename = "type")]
    pub kind: TextField<'a>,
    pub value: NumberField,
    pub units: TextField<'a>,
    pub id: TextField<'a>,
}

#[derive(Debug, Serialize)]
#[serde(untagged)]
#[expect(clippy::large_enum_variant, reason = "the frame thread cannot box the transducers")]
pub enum Sentence<'a> {
    Rmc {
        time_s: NumberField,
        status: TextField<'a>,
        lat: NumberField,
        lon: NumberField,
        sog_kn: NumberField,
        cog_deg: NumberField,
        #[serde(serialize_with = "iso_date")]
        date: Option<Date>,
        variation_deg: NumberField,
    },
    Gga {
        time_s: NumberField,
        lat: NumberField,
        lon: NumberField,
        quality: Option<u32>,
        alt_msl_m: NumberField,
        geoid_sep_m: NumberField,
    },
    Gll {
        lat: NumberField,
        lon: NumberField,
        time_s: NumberField,
        status: TextField<'a>,
    },
    Gns {
        time_s: NumberField,
        lat: NumberField,
        lon: NumberField,
        mode: TextField<'a>,
        alt_msl_m: NumberField,
        geoid_sep_m: NumberField,
    },
    Osd {
        heading_true_deg: NumberField,
        heading_status: TextField<'a>,
        course_deg: NumberField,
        course_reference: TextField<'a>,
        speed: NumberField,
        speed_reference: TextField<'a>,
        set_deg: NumberField,
        drift: NumberField,
        unit: TextField<'a>,
    },
    Vbw {
        water_ahead_kn: NumberField,
        water_starboard_kn: NumberField,
        water_status: TextField<'a>,
        ground_ahead_kn: NumberField,
        ground_starboard_kn: NumberField,
        ground_status: TextField<'a>,
    },
    Vtg {
        cog_deg: NumberField,
        cog_mag_deg: NumberField,
        sog_kn: NumberField,
        #[serde(skip)]
        mode: TextField<'a>,
    },
    Zda {
        time_s: NumberField,
        day: Option<u32>,
        month: Option<u32>,
        year: Option<u32>,
    },
    Vhw {
        heading_true_deg: NumberField,
        heading_mag_deg: NumberField,
        stw_kn: NumberField,
    },
    Dpt {
        depth_m: NumberField,
        offset_m: NumberField,
    },
    Hdt {
        heading_true_deg: NumberField,
    },
    Ths {
        heading_true_deg: NumberField,
        mode: TextField<'a>,
    },
    Hdg {
        heading_sensor_deg: NumberField,
        deviation_deg: NumberField,
        variation_deg: NumberField,
    },
    Hdm {
        heading_mag_deg: NumberField,
    },
    Rot {
        rot_deg_per_min: NumberField,
        status: TextField<'a>,
    },
    /// MDA gives its wind in the same way.
    Mwd {
        dir_true_deg: NumberField,
        dir_mag_deg: NumberField,
        speed_kn: NumberField,
        speed_mps: NumberField,
    },
    Mwv {
        angle_deg: NumberField,
        reference: TextField<'a>,
        speed: NumberField,
        unit: TextField<'a>,
        status: TextField<'a>,
    },
    /// VWR and VWT. The angle is negative to port.
    BowWind {
        #[serde(skip)]
        is_apparent: bool,
        angle_deg: NumberField,
        speed_kn: NumberField,
        speed_mps: NumberField,
        speed_km_h: NumberField,
    },
    Ttm {
        target: Option<u32>,
        distance: NumberField,
        bearing_deg: NumberField,
        bearing_reference: TextField<'a>,
        speed: NumberField,
        course_deg: NumberField,
        course_reference: TextField<'a>,
        unit: TextField<'a>,
        name: TextField<'a>,
        status: TextField<'a>,
        reference_target: TextField<'a>,
    },
    Tll {
        target: Option<u32>,
        lat: NumberField,
        lon: NumberField,
        name: TextField<'a>,
        status: TextField<'a>,
        reference_target: TextField<'a>,
    },
    Hrm {
        heel_deg: NumberField,
        status: TextField<'a>,
    },
    Phtro {
        pitch_deg: NumberField,
        roll_deg: NumberField,
    },
    Tss1 {
        heave_m: f64,
        status: &'a str,
        roll_deg: f64,
        pitch_deg: f64,
    },
    Xdr {
        transducers: heapless::Vec<Transducer<'a>, MAX_TRANSDUCERS>,
    },
    Pashr {
        time_s: NumberField,
        heading_true_deg: NumberField,
        roll_deg: NumberField,
        pitch_deg: NumberField,
        heave_m: NumberField,
    },
    /// PFEC,GPatt has the same values.
    Prdid {
        pitch_deg: NumberField,
        roll_deg: NumberField,
        heading_true_deg: NumberField,
    },
    Psxn {
        roll_deg: NumberField,
        pitch_deg: NumberField,
        heading_true_deg: NumberField,
        heave_m: NumberField,
    },
}

fn iso_date<S: Serializer>(date: &Option<Date>, serializer: S) -> Result<S::Ok, S::Error> {
    date.map(|date| date.to_string()).serialize(serializer)
}

impl Sentence<'_> {
    /// Whether the instrument itself says that the reading is not to be trusted.
    pub fn is_marked_invalid(&self) -> bool {
        match *self {
            Self::Rmc { status, .. }
            | Self::Gll { status, .. }
            | Self::Ths { mode: status, .. }
            | Self::Rot { status, .. }
            | Self::Mwv { status, .. }
            | Self::Hrm { status, .. } => status == Some("V"),
            Self::Gga { quality, .. } => quality == Some(0),
            Self::Vtg { mode, .. } => mode == Some("N"),
            // It has a letter for each system of satellites.
            Self::Gns { mode, .. } => mode.is_some_and(|mode| mode.bytes().all(|letter| letter == b'N')),
            _ => false,
        }
    }

    /// The time of day that a receiver gives with a valid fix or a date.
    pub fn time_s(&self) -> Option<f64> {
        match *self {
            _ if self.is_marked_invalid() => None,
            Self::Rmc { time_s, .. }
            | Self::Gga { time_s, .. }
            | Self::Gll { time_s, .. }
            | Self::Gns { time_s, .. }
            | Self::Zda { time_s, .. } => time_s,
            _ => None,
        }
    }
}
