//! The sentences that offing reads, with their values as sent. The field names are `offing decode`'s keys.

use super::{Checksum, Error, Line, fields::Fields};
use jiff::civil::Date;
use serde::{Serialize, Serializer};

type Number = Option<f64>;
type Text<'a> = Option<&'a str>;

const MAX_TRANSDUCERS: usize = 16;

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Transducer<'a> {
    #[serde(rename = "type")]
    pub kind: Text<'a>,
    pub value: Number,
    pub units: Text<'a>,
    pub id: Text<'a>,
}

#[derive(Debug, Serialize)]
#[serde(untagged)]
#[expect(clippy::large_enum_variant, reason = "the frame thread cannot box the transducers")]
pub enum Sentence<'a> {
    Rmc {
        time_s: Number,
        status: Text<'a>,
        lat: Number,
        lon: Number,
        sog_kn: Number,
        cog_deg: Number,
        #[serde(serialize_with = "iso_date")]
        date: Option<Date>,
        variation_deg: Number,
    },
    Gga {
        time_s: Number,
        lat: Number,
        lon: Number,
        quality: Option<u32>,
        alt_msl_m: Number,
        geoid_sep_m: Number,
    },
    Gll {
        lat: Number,
        lon: Number,
        time_s: Number,
        status: Text<'a>,
    },
    Vtg {
        cog_deg: Number,
        cog_mag_deg: Number,
        sog_kn: Number,
        #[serde(skip)]
        mode: Text<'a>,
    },
    Zda {
        time_s: Number,
        day: Option<u32>,
        month: Option<u32>,
        year: Option<u32>,
    },
    Vhw {
        heading_true_deg: Number,
        heading_mag_deg: Number,
        stw_kn: Number,
    },
    Dpt {
        depth_m: Number,
        offset_m: Number,
    },
    Hdt {
        heading_true_deg: Number,
    },
    Ths {
        heading_true_deg: Number,
        mode: Text<'a>,
    },
    Hdg {
        heading_sensor_deg: Number,
        deviation_deg: Number,
        variation_deg: Number,
    },
    Hdm {
        heading_mag_deg: Number,
    },
    Rot {
        rot_deg_per_min: Number,
        status: Text<'a>,
    },
    Mwd {
        dir_true_deg: Number,
        dir_mag_deg: Number,
        speed_kn: Number,
        speed_mps: Number,
    },
    Mwv {
        angle_deg: Number,
        reference: Text<'a>,
        speed: Number,
        unit: Text<'a>,
        status: Text<'a>,
    },
    Xdr {
        transducers: heapless::Vec<Transducer<'a>, MAX_TRANSDUCERS>,
    },
    Pashr {
        time_s: Number,
        heading_true_deg: Number,
        roll_deg: Number,
        pitch_deg: Number,
        heave_m: Number,
    },
    Prdid {
        pitch_deg: Number,
        roll_deg: Number,
        heading_true_deg: Number,
    },
    Psxn {
        roll_deg: Number,
        pitch_deg: Number,
        heading_true_deg: Number,
        heave_m: Number,
    },
}

fn iso_date<S: Serializer>(date: &Option<Date>, serializer: S) -> Result<S::Ok, S::Error> {
    date.map(|date| date.to_string()).serialize(serializer)
}

impl<'a> Sentence<'a> {
    /// `None` for a sound sentence of a type that offing has no use for.
    pub fn parse(line: &Line<'a>) -> Result<Option<Self>, Error> {
        if line.checksum == Checksum::Bad {
            return Err(Error::Checksum);
        }
        // PASHR with a word first, and PSXN with another number, are other sentences under the same address.
        let (at_least, read): (usize, Reader<'a>) = match line.kind {
            "RMC" => (9, rmc),
            "GGA" => (10, gga),
            "GLL" => (4, gll),
            "VTG" => (6, vtg),
            "ZDA" => (4, zda),
            "HDT" => (2, |f| Ok(Self::Hdt { heading_true_deg: f.number()? })),
            "THS" => (2, |f| Ok(Self::Ths { heading_true_deg: f.number()?, mode: f.text() })),
            "VHW" => (6, |f| {
                Ok(Self::Vhw { heading_true_deg: f.measure()?, heading_mag_deg: f.measure()?, stw_kn: f.number()? })
            }),
            "DPT" => (2, |f| Ok(Self::Dpt { depth_m: f.number()?, offset_m: f.number()? })),
            "HDG" => (3, hdg),
            "HDM" => (2, |f| Ok(Self::Hdm { heading_mag_deg: f.number()? })),
            "ROT" => (2, |f| Ok(Self::Rot { rot_deg_per_min: f.number()?, status: f.text() })),
            "MWD" => (6, mwd),
            "MWV" => (4, mwv),
            "XDR" => (4, xdr),
            "PASHR" if !line.fields.starts_with(|first: char| first.is_ascii_alphabetic()) => (6, pashr),
            "PRDID" => (3, prdid),
            "PSXN" if line.fields.starts_with("23,") => (5, psxn),
            _ => return Ok(None),
        };
        read(&mut Fields::new(line.fields, at_least)?).map(Some)
    }
}

type Parsed<'a> = Result<Sentence<'a>, Error>;
type Reader<'a> = fn(&mut Fields<'a>) -> Parsed<'a>;

fn rmc<'a>(f: &mut Fields<'a>) -> Parsed<'a> {
    Ok(Sentence::Rmc {
        time_s: f.time_s()?,
        status: f.text(),
        lat: f.latitude()?,
        lon: f.longitude()?,
        sog_kn: f.number()?,
        cog_deg: f.number()?,
        date: f.date(),
        variation_deg: f.east_positive()?,
    })
}

fn gga<'a>(f: &mut Fields<'a>) -> Parsed<'a> {
    Ok(Sentence::Gga {
        time_s: f.time_s()?,
        lat: f.latitude()?,
        lon: f.longitude()?,
        quality: f.whole()?,
        alt_msl_m: f.skip(2).measure()?,
        geoid_sep_m: f.measure()?,
    })
}

fn gll<'a>(f: &mut Fields<'a>) -> Parsed<'a> {
    Ok(Sentence::Gll { lat: f.latitude()?, lon: f.longitude()?, time_s: f.time_s()?, status: f.text() })
}

fn vtg<'a>(f: &mut Fields<'a>) -> Parsed<'a> {
    Ok(Sentence::Vtg { cog_deg: f.measure()?, cog_mag_deg: f.measure()?, sog_kn: f.measure()?, mode: f.skip(2).text() })
}

fn zda<'a>(f: &mut Fields<'a>) -> Parsed<'a> {
    Ok(Sentence::Zda { time_s: f.time_s()?, day: f.whole()?, month: f.whole()?, year: f.whole()? })
}

fn hdg<'a>(f: &mut Fields<'a>) -> Parsed<'a> {
    Ok(Sentence::Hdg {
        heading_sensor_deg: f.number()?,
        deviation_deg: f.east_positive()?,
        variation_deg: f.east_positive()?,
    })
}

fn mwd<'a>(f: &mut Fields<'a>) -> Parsed<'a> {
    Ok(Sentence::Mwd {
        dir_true_deg: f.measure()?,
        dir_mag_deg: f.measure()?,
        speed_kn: f.measure()?,
        speed_mps: f.measure()?,
    })
}

fn mwv<'a>(f: &mut Fields<'a>) -> Parsed<'a> {
    Ok(Sentence::Mwv {
        angle_deg: f.number()?,
        reference: f.text(),
        speed: f.number()?,
        unit: f.text(),
        status: f.text(),
    })
}

fn xdr<'a>(f: &mut Fields<'a>) -> Parsed<'a> {
    let mut transducers = heapless::Vec::new();
    for _ in 0..f.remaining() / 4 {
        let transducer = Transducer { kind: f.text(), value: f.number()?, units: f.text(), id: f.text() };
        transducers.push(transducer).map_err(|_| Error::Field)?;
    }
    Ok(Sentence::Xdr { transducers })
}

fn pashr<'a>(f: &mut Fields<'a>) -> Parsed<'a> {
    Ok(Sentence::Pashr {
        time_s: f.time_s()?,
        heading_true_deg: f.measure()?,
        roll_deg: f.number()?,
        pitch_deg: f.number()?,
        heave_m: f.number()?,
    })
}

fn prdid<'a>(f: &mut Fields<'a>) -> Parsed<'a> {
    Ok(Sentence::Prdid { pitch_deg: f.number()?, roll_deg: f.number()?, heading_true_deg: f.number()? })
}

fn psxn<'a>(f: &mut Fields<'a>) -> Parsed<'a> {
    Ok(Sentence::Psxn {
        roll_deg: f.skip(1).number()?,
        pitch_deg: f.number()?,
        heading_true_deg: f.number()?,
        heave_m: f.number()?,
    })
}
