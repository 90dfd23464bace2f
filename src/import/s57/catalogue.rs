//! The codes of S-57's object catalogue (IHO S-57 edition 3.1, appendix A).

/// The acronyms of the object classes, in runs of consecutive codes.
const CLASSES: [(u16, &str); 3] = [(1, GEO_CLASSES), (300, META_CLASSES), (400, "C_AGGR C_ASSO C_STAC")];
const GEO_CLASSES: &str = "\
    ADMARE AIRARE ACHBRT ACHARE BCNCAR BCNISD BCNLAT BCNSAW BCNSPP BERTHS BRIDGE BUISGL BUAARE BOYCAR BOYINB BOYISD \
    BOYLAT BOYSAW BOYSPP CBLARE CBLOHD CBLSUB CANALS CANBNK CTSARE CAUSWY CTNARE CHKPNT CGUSTA COALNE CONZNE COSARE \
    CTRPNT CONVYR CRANES CURENT CUSZNE DAMCON DAYMAR DWRTCL DWRTPT DEPARE DEPCNT DISMAR DOCARE DRGARE DRYDOC DMPGRD \
    DYKCON EXEZNE FAIRWY FNCLNE FERYRT FSHZNE FSHFAC FSHGRD FLODOC FOGSIG FORSTC FRPARE GATCON GRIDRN HRBARE HRBFAC \
    HULKES ICEARE ICNARE ISTZNE LAKARE LAKSHR LNDARE LNDELV LNDRGN LNDMRK LIGHTS LITFLT LITVES LOCMAG LOKBSN LOGPON \
    MAGVAR MARCUL MIPARE MORFAC NAVLNE OBSTRN OFSPLF OSPARE OILBAR PILPNT PILBOP PIPARE PIPOHD PIPSOL PONTON PRCARE \
    PRDARE PYLONS RADLNE RADRNG RADRFL RADSTA RTPBCN RDOCAL RDOSTA RAILWY RAPIDS RCRTCL RECTRC RCTLPT RSCSTA RESARE \
    RETRFL RIVERS RIVBNK ROADWY RUNWAY SNDWAV SEAARE SPLARE SBDARE SLCONS SISTAT SISTAW SILTNK SLOTOP SLOGRD SMCFAC \
    SOUNDG SPRING SQUARE STSLNE SUBTLN SWPARE TESARE TS_PRH TS_PNH TS_PAD TS_TIS T_HMON T_NHMN T_TIMS TIDEWY TOPMAR \
    TSELNE TSSBND TSSCRS TSSLPT TSSRON TSEZNE TUNNEL TWRTPT UWTROC UNSARE VEGATN WATTUR WATFAL WEDKLP WRECKS TS_FEB \
    ARCSLN ASLXIS NEWOBJ";
const META_CLASSES: &str = "M_ACCY M_CSCL M_COVR M_HDAT M_HOPA M_NPUB M_NSYS M_PROD M_QUAL M_SDAT M_SREL M_UNIT M_VDAT";
/// What stands for a class that is not in the catalogue, as those of inland charts are not.
pub const UNKNOWN_CLASS: &str = "unknown";

pub fn class_acronym(code: u16) -> &'static str {
    let find = |(first, acronyms): (u16, &'static str)| acronyms.split(' ').nth(code.checked_sub(first)?.into());
    CLASSES.into_iter().find_map(find).unwrap_or(UNKNOWN_CLASS)
}

/// The attributes that are read.
pub mod attribute {
    pub const BCNSHP: u16 = 2;
    pub const BOYSHP: u16 = 4;
    pub const BUISHP: u16 = 3;
    pub const CATBRG: u16 = 9;
    pub const CATBUA: u16 = 10;
    pub const CATCAM: u16 = 13;
    pub const CATCOA: u16 = 15;
    pub const CATCOV: u16 = 18;
    pub const CATCRN: u16 = 19;
    pub const CATLAM: u16 = 36;
    pub const CATLIT: u16 = 37;
    pub const CATLMK: u16 = 35;
    pub const CATMOR: u16 = 40;
    pub const CATNAV: u16 = 41;
    pub const CATSIL: u16 = 63;
    pub const CATSLC: u16 = 60;
    pub const CATVEG: u16 = 68;
    pub const COLOUR: u16 = 75;
    pub const COLPAT: u16 = 76;
    pub const CONDTN: u16 = 81;
    pub const CONVIS: u16 = 83;
    pub const DRVAL1: u16 = 87;
    pub const ELEVAT: u16 = 90;
    pub const EXCLIT: u16 = 92;
    pub const FUNCTN: u16 = 94;
    pub const HEIGHT: u16 = 95;
    pub const HORWID: u16 = 100;
    pub const LITCHR: u16 = 107;
    pub const LITVIS: u16 = 108;
    pub const MARSYS: u16 = 109;
    pub const MLTYLT: u16 = 110;
    pub const OBJNAM: u16 = 116;
    pub const ORIENT: u16 = 117;
    pub const SECTR1: u16 = 136;
    pub const SECTR2: u16 = 137;
    pub const SIGGRP: u16 = 141;
    pub const SIGPER: u16 = 142;
    pub const SIGSEQ: u16 = 143;
    pub const TOPSHP: u16 = 171;
    pub const VALNMR: u16 = 178;
    pub const VERCCL: u16 = 182;
    pub const VERCLR: u16 = 181;
    pub const VERLEN: u16 = 186;
    pub const WATLEV: u16 = 187;
}
