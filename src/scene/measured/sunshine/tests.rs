use super::*;

const PLACE: &str = "Latitude (decimal degrees):\t45.000\nLongitude (decimal degrees):\t30.000\n";

/// The sun shines from 10:00 to 11:00 UTC alone, with as many W/m² as the day's number in the year, plus 500.
fn rows(days: std::ops::Range<i64>, row: impl Fn(&str, &str, i64, i64) -> String) -> String {
    let hour = |hour: i64| {
        let date = Date::of_day(hour / 24).to_string();
        row(&date[5..7], &date[8..], hour % 24, if hour % 24 == 10 { 501 + hour / 24 } else { 0 }) + "\n"
    };
    (24 * days.start..24 * days.end).map(hour).collect()
}

fn typical_year() -> String {
    let rows = rows(0..365, |month, day, hour, sun| format!("2011{month}{day}:{hour:02}00,9.5,{sun}.0"));
    format!("{PLACE}Irradiance Time Offset (h): 0.5\nmonth,year\n1,2011\ntime(UTC),T2m,G(h)\n{rows}\nT2m: air\n")
}

fn epw(source: &str, comment: &str, ahead_h: i64) -> String {
    let rows = rows(0..365, |month, day, hour, sun| {
        format!("1999,{month},{day},{},0,?,1,1,1,1,1,1,1,{sun},0,0", (hour + ahead_h) % 24 + 1)
    });
    format!("LOCATION,Town,-,Land,{source},1,45.0,30.0,2.0,10\nCOMMENTS 2,{comment}\nDATA PERIODS,1,1\n{rows}")
}

fn read(text: &str, date: &str, utc_offset_h: Option<f64>) -> Result<Vec<f64>> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let panels = Panels { date: date.parse().unwrap(), peak_w: 50_000.0, utc_offset_h };
    Ok(sunshine(file.path(), &panels, None, &mut Vec::new())?.solar_w)
}

fn sunny_hours(solar_w: &[f64]) -> Vec<(usize, f64)> {
    solar_w.iter().copied().enumerate().filter(|hour| hour.1 > 0.0).take(2).collect()
}

#[test]
fn every_format_gives_the_same_sunshine_in_local_time() {
    let solar_w = read(&typical_year(), "07-15", None).unwrap();
    assert_eq!((solar_w.len(), sunny_hours(&solar_w)), (14 * 24, vec![(12, 43.0 * 696.0), (36, 43.0 * 697.0)]));
    assert_eq!(read(&epw("TMYx", "", 2), "2031-07-15", None).unwrap(), solar_w);
    assert_eq!(read(&epw("ECMWF/ERA", "Irradiance Time Offset (h):-0.5", 0), "07-15", None).unwrap(), solar_w);
    let parts =
        rows(0..365, |month, day, hour, sun| format!("2019{month}{day}:{hour:02}30,{},{},0", sun - sun / 3, sun / 3));
    assert_eq!(read(&format!("{PLACE}time,Gb(i),Gd(i),Gr(i)\n{parts}"), "07-15", None).unwrap(), solar_w);
    let resaved = format!("\u{feff}{}", typical_year().replace(',', ";").replace('.', ",").replace('\n', "\r\n"));
    assert_eq!(read(&resaved, "07-15", None).unwrap(), solar_w);
    let turned = rows(0..365, |month, day, hour, sun| format!("{sun},2019{month}{day}:{hour:02}30"));
    assert_eq!(read(&format!("{PLACE}G(i),time\n{turned}"), "07-15", None).unwrap(), solar_w);
    let titled = format!("sep=,\nLocation of the farm\n\n{}", epw("TMYx", "", 2));
    assert_eq!(read(&titled, "07-15", None).unwrap(), solar_w);
}

#[test]
fn the_farms_clock_moves_the_sun_and_keeps_its_energy() {
    let on = |offset_h| sunny_hours(&read(&typical_year(), "01-20", Some(offset_h)).unwrap());
    assert_eq!(on(3.0)[0], (13, 43.0 * 520.0));
    assert_eq!(on(5.5), [(15, 43.0 * 260.0), (16, 43.0 * 260.0)]);
}

#[test]
fn a_typical_year_goes_round_and_a_series_ends() {
    assert_eq!(sunny_hours(&read(&typical_year(), "12-31", None).unwrap()), [(12, 43.0 * 865.0), (36, 43.0 * 501.0)]);
    let year = |year: i64| {
        rows(0..3, move |month, day, hour, sun| format!("{year}{month}{day}:{hour:02}30,{},0", sun * (year - 2017)))
    };
    let series = format!("{PLACE}Nominal power of the PV system (c-Si) (kWp):\t2.0\ntime,P,G(i)\n{}", year(2019));
    let solar_w = read(&series, "01-02", None).unwrap();
    assert_eq!((solar_w.len(), solar_w[12]), (48, 50.0 * 502.0));
    let refusal = read(&series, "2020-01-02", None).unwrap_err().to_string();
    assert!(refusal.contains("from 2019-01-01 to 2019-01-03"), "{refusal}");
}

#[test]
fn what_is_missing_or_wrong_is_named() {
    for (text, cause) in [
        (epw("TMYx", "", 2).replace(",697,", ",9999,"), "an hour on 07-16 is missing"),
        (typical_year().replace("20110717:0300,9.5,0.0\n", ""), "an hour on 07-17 is missing"),
        (typical_year().replace("20110717:03", "20110732:03"), "is not a time"),
        (typical_year().replace("G(h)", "RH"), "no column of sunshine"),
        (typical_year().replace(PLACE, ""), "latitude and longitude are missing"),
        ("lon,lat\n1,2".to_owned(), "neither an EPW file nor"),
    ] {
        let refusal = read(&text, "07-15", None).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
    assert!(["15-07", "02-30", "2021-02-29", "July"].iter().all(|date| date.parse::<Date>().is_err()));
}
