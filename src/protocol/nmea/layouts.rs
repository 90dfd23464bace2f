//! The order of each sentence's fields.

use super::{
    Checksum, Envelope, Error, Sentence,
    fields::FieldReader,
    line::TSS1,
    sentences::{MAX_TRANSDUCERS, Transducer},
};

type ParseResult<'a> = Result<Sentence<'a>, Error>;
type SentenceParser<'a> = fn(&mut FieldReader<'a>) -> ParseResult<'a>;

impl<'a> Sentence<'a> {
    /// `None` for a valid sentence of a type that offing has no use for.
    pub fn parse(line: &Envelope<'a>) -> Result<Option<Self>, Error> {
        if line.checksum == Checksum::Bad {
            return Err(Error::Checksum);
        }
        // The maker's addresses are shared with other sentences, which the first field tells apart.
        let (min_fields, max_fields, parse): (usize, usize, SentenceParser<'a>) = match line.kind {
            "RMC" => (9, 13, rmc),
            "GGA" => (10, 14, gga),
            "GLL" => (4, 7, gll),
            "GNS" => (6, 13, gns),
            "VTG" => (6, 9, vtg),
            "ZDA" => (4, 6, zda),
            "OSD" => (9, 9, osd),
            "VBW" => (6, 10, vbw),
            "VHW" => (6, 8, vhw),
            "HDT" => (2, 2, |fields| Ok(Self::Hdt { heading_true_deg: fields.number_with_unit("heading")? })),
            "HDM" => (2, 2, |fields| Ok(Self::Hdm { heading_mag_deg: fields.number_with_unit("heading")? })),
            "HDG" => (3, 5, hdg),
            "THS" => {
                (2, 2, |fields| Ok(Self::Ths { heading_true_deg: fields.number("heading")?, mode: fields.text() }))
            }
            "ROT" => (2, 2, rot),
            "DPT" => (2, 3, dpt),
            "MWD" => (6, 8, mwd),
            "MDA" => (18, 20, |fields| mwd(fields.skip(12))),
            "MWV" => (4, 5, mwv),
            "VWR" => (4, 8, |fields| bow_wind(fields, true)),
            "VWT" => (4, 8, |fields| bow_wind(fields, false)),
            "TTM" => (12, 15, ttm),
            "TLL" => (5, 9, tll),
            "XDR" => (4, usize::MAX, xdr),
            "HRM" => {
                (5, 12, |fields| Ok(Self::Hrm { heel_deg: fields.number("heel")?, status: fields.skip(3).text() }))
            }
            "PASHR" if !line.fields.starts_with(|first: char| first.is_ascii_alphabetic()) => (6, 11, pashr),
            "PRDID" => (3, 3, prdid),
            "PSXN" if line.fields.starts_with("23,") => (5, 5, psxn),
            "PFEC" if line.fields.starts_with("GPatt,") => (4, 4, gpatt),
            "PHTRO" => (4, 4, phtro),
            TSS1 => return tss1(line.fields).map(Some),
            _ => return Ok(None),
        };
        // Makers add fields of their own, so it takes the lack of any decimal point to show decimal commas.
        if !line.fields.contains('.') && line.fields.trim_end_matches([',', ' ']).split(',').count() > max_fields {
            return Err(Error::TooManyFields(max_fields));
        }
        parse(&mut FieldReader::new(line.fields, min_fields)?).map(Some)
    }
}

fn rmc<'a>(fields: &mut FieldReader<'a>) -> ParseResult<'a> {
    Ok(Sentence::Rmc {
        time_s: fields.time_s()?,
        status: fields.text(),
        lat: fields.latitude()?,
        lon: fields.longitude()?,
        sog_kn: fields.number("speed")?,
        cog_deg: fields.number("course")?,
        date: fields.date(),
        variation_deg: fields.east_positive("magnetic variation")?,
    })
}

fn gga<'a>(fields: &mut FieldReader<'a>) -> ParseResult<'a> {
    Ok(Sentence::Gga {
        time_s: fields.time_s()?,
        lat: fields.latitude()?,
        lon: fields.longitude()?,
        quality: fields.integer("quality")?,
        alt_msl_m: fields.skip(2).number_with_unit("altitude")?,
        geoid_sep_m: fields.number_with_unit("geoidal separation")?,
    })
}

fn gll<'a>(fields: &mut FieldReader<'a>) -> ParseResult<'a> {
    Ok(Sentence::Gll {
        lat: fields.latitude()?,
        lon: fields.longitude()?,
        time_s: fields.time_s()?,
        status: fields.text(),
    })
}

fn gns<'a>(fields: &mut FieldReader<'a>) -> ParseResult<'a> {
    Ok(Sentence::Gns {
        time_s: fields.time_s()?,
        lat: fields.latitude()?,
        lon: fields.longitude()?,
        mode: fields.text(),
        alt_msl_m: fields.skip(2).number("altitude")?,
        geoid_sep_m: fields.number("geoidal separation")?,
    })
}

fn vtg<'a>(fields: &mut FieldReader<'a>) -> ParseResult<'a> {
    Ok(Sentence::Vtg {
        cog_deg: fields.number_with_unit("course")?,
        cog_mag_deg: fields.number_with_unit("magnetic course")?,
        sog_kn: fields.number_with_unit("speed")?,
        mode: fields.skip(2).text(),
    })
}

fn zda<'a>(fields: &mut FieldReader<'a>) -> ParseResult<'a> {
    Ok(Sentence::Zda {
        time_s: fields.time_s()?,
        day: fields.integer("day")?,
        month: fields.integer("month")?,
        year: fields.integer("year")?,
    })
}

fn osd<'a>(fields: &mut FieldReader<'a>) -> ParseResult<'a> {
    Ok(Sentence::Osd {
        heading_true_deg: fields.number("heading")?,
        heading_status: fields.letter("heading status", "A or V")?,
        course_deg: fields.number("course")?,
        course_reference: fields.text(),
        speed: fields.number("speed")?,
        speed_reference: fields.text(),
        set_deg: fields.number("set")?,
        drift: fields.number("drift")?,
        unit: fields.letter("unit of speed", "N, K or S")?,
    })
}

fn vbw<'a>(fields: &mut FieldReader<'a>) -> ParseResult<'a> {
    Ok(Sentence::Vbw {
        water_ahead_kn: fields.number("water speed")?,
        water_starboard_kn: fields.number("transverse water speed")?,
        water_status: fields.letter("water speed status", "A or V")?,
        ground_ahead_kn: fields.number("ground speed")?,
        ground_starboard_kn: fields.number("transverse ground speed")?,
        ground_status: fields.letter("ground speed status", "A or V")?,
    })
}

fn vhw<'a>(fields: &mut FieldReader<'a>) -> ParseResult<'a> {
    Ok(Sentence::Vhw {
        heading_true_deg: fields.number_with_unit("heading")?,
        heading_mag_deg: fields.number_with_unit("magnetic heading")?,
        stw_kn: fields.number("speed")?,
    })
}

fn hdg<'a>(fields: &mut FieldReader<'a>) -> ParseResult<'a> {
    Ok(Sentence::Hdg {
        heading_sensor_deg: fields.number("heading")?,
        deviation_deg: fields.east_positive("deviation")?,
        variation_deg: fields.east_positive("magnetic variation")?,
    })
}

fn rot<'a>(fields: &mut FieldReader<'a>) -> ParseResult<'a> {
    Ok(Sentence::Rot { rot_deg_per_min: fields.number("rate of turn")?, status: fields.text() })
}

fn dpt<'a>(fields: &mut FieldReader<'a>) -> ParseResult<'a> {
    Ok(Sentence::Dpt { depth_m: fields.number("depth")?, offset_m: fields.number("offset")? })
}

fn mwd<'a>(fields: &mut FieldReader<'a>) -> ParseResult<'a> {
    Ok(Sentence::Mwd {
        dir_true_deg: fields.number_with_unit("wind direction")?,
        dir_mag_deg: fields.number_with_unit("magnetic wind direction")?,
        speed_kn: fields.number_with_unit("wind speed")?,
        speed_mps: fields.number_with_unit("wind speed")?,
    })
}

fn mwv<'a>(fields: &mut FieldReader<'a>) -> ParseResult<'a> {
    Ok(Sentence::Mwv {
        angle_deg: fields.number("wind angle")?,
        reference: fields.letter("wind reference", "R or T")?,
        speed: fields.number("wind speed")?,
        unit: fields.letter("unit of speed", "N, M, K or S")?,
        status: fields.text(),
    })
}

fn bow_wind<'a>(fields: &mut FieldReader<'a>, is_apparent: bool) -> ParseResult<'a> {
    Ok(Sentence::BowWind {
        is_apparent,
        angle_deg: fields.signed("wind angle", ["R", "L"], "degrees, followed by L or R")?,
        speed_kn: fields.number_with_unit("wind speed")?,
        speed_mps: fields.number_with_unit("wind speed")?,
        speed_km_h: fields.number_with_unit("wind speed")?,
    })
}

fn ttm<'a>(fields: &mut FieldReader<'a>) -> ParseResult<'a> {
    Ok(Sentence::Ttm {
        target: fields.integer("target number")?,
        distance: fields.number("distance")?,
        bearing_deg: fields.number("bearing")?,
        bearing_reference: fields.letter("bearing reference", "T or R")?,
        speed: fields.number("speed")?,
        course_deg: fields.number("course")?,
        course_reference: fields.letter("course reference", "T or R")?,
        unit: fields.skip(2).letter("unit", "N, K or S")?,
        name: fields.text(),
        status: fields.text(),
        reference_target: fields.text(),
    })
}

fn tll<'a>(fields: &mut FieldReader<'a>) -> ParseResult<'a> {
    Ok(Sentence::Tll {
        target: fields.integer("target number")?,
        lat: fields.latitude()?,
        lon: fields.longitude()?,
        name: fields.text(),
        status: fields.skip(1).text(),
        reference_target: fields.text(),
    })
}

fn pashr<'a>(fields: &mut FieldReader<'a>) -> ParseResult<'a> {
    Ok(Sentence::Pashr {
        time_s: fields.time_s()?,
        heading_true_deg: fields.number_with_unit("heading")?,
        roll_deg: fields.number("roll")?,
        pitch_deg: fields.number("pitch")?,
        heave_m: fields.number("heave")?,
    })
}

fn prdid<'a>(fields: &mut FieldReader<'a>) -> ParseResult<'a> {
    Ok(Sentence::Prdid {
        pitch_deg: fields.number("pitch")?,
        roll_deg: fields.number("roll")?,
        heading_true_deg: fields.number("heading")?,
    })
}

fn psxn<'a>(fields: &mut FieldReader<'a>) -> ParseResult<'a> {
    Ok(Sentence::Psxn {
        roll_deg: fields.skip(1).number("roll")?,
        pitch_deg: fields.number("pitch")?,
        heading_true_deg: fields.number("heading")?,
        heave_m: fields.number("heave")?,
    })
}

fn gpatt<'a>(fields: &mut FieldReader<'a>) -> ParseResult<'a> {
    Ok(Sentence::Prdid {
        heading_true_deg: fields.skip(1).number("heading")?,
        pitch_deg: fields.number("pitch")?,
        roll_deg: fields.number("roll")?,
    })
}

fn phtro<'a>(fields: &mut FieldReader<'a>) -> ParseResult<'a> {
    Ok(Sentence::Phtro {
        pitch_deg: fields.signed("pitch", ["M", "P"], "degrees, followed by M for bow up or P")?,
        roll_deg: fields.signed("roll", ["T", "B"], "degrees, followed by T for port up or B")?,
    })
}

fn xdr<'a>(fields: &mut FieldReader<'a>) -> ParseResult<'a> {
    const NAME: &str = "transducer's value";
    let mut transducers = heapless::Vec::new();
    for _ in 0..fields.remaining() / 4 {
        let transducer = Transducer {
            kind: fields.text(),
            value: fields.number(NAME)?,
            units: fields.unit(NAME)?,
            id: fields.text(),
        };
        transducers.push(transducer).map_err(|_| Error::TooManyFields(4 * MAX_TRANSDUCERS))?;
    }
    Ok(Sentence::Xdr { transducers })
}

fn tss1(line: &str) -> ParseResult<'_> {
    let hundredths = |name: &'static str, sign_at: usize| {
        let (sign, digits) = line[sign_at..sign_at + 5].split_at(1);
        let is_sound = [" ", "+", "-"].contains(&sign) && digits.bytes().all(|byte| byte.is_ascii_digit());
        let size = digits.parse::<f64>().ok().filter(|_| is_sound);
        size.map(|size| size / if sign == "-" { -100.0 } else { 100.0 })
            .ok_or(Error::Field { name, allowed: "a space or a minus, and four digits" })
    };
    Ok(Sentence::Tss1 {
        heave_m: hundredths("heave", 8)?,
        status: &line[13..14],
        roll_deg: hundredths("roll", 14)?,
        pitch_deg: hundredths("pitch", 20)?,
    })
}
