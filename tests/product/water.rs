//! The water with things in it: what floats, what is mirrored, what shows through, and what a host is told.

use crate::support::{scenery::*, *};
use glam::{DVec2, DVec3};
use std::{f64::consts::TAU, net::UdpSocket, time::Duration};

fn clamped(mut entity: Vec<u8>) -> Vec<u8> {
    entity[4] |= 1 << 5;
    entity
}

fn is_purple(colour: DVec3) -> bool {
    colour.x > 2.0 * colour.y + 0.15
}

#[test]
fn a_clamped_staff_stands_in_the_drawn_surface_within_two_centimetres_on_every_quality() {
    // Each staff rides at the height that HOT gives, and reaches 0.4 m above it.
    let scenery =
        SceneryFolder::new(&model("staff", 10)).with_pane("staff", [-0.1, 0.1, -1.0, 0.4], [0.7, 0.0, 0.7, 1.0]);
    let places_m = [(-3.0, 9.0), (-1.7, 15.0), (0.0, 19.0), (1.3, 12.0), (4.5, 17.0), (3.4, 8.5)];
    let mut packets: Vec<_> = (1..)
        .zip(places_m)
        .map(|(id, (east_m, north_m))| clamped(entity(id, 10, [east_m, north_m, 0.0], 0.0)))
        .collect();
    packets.extend([cigi::wave(1, [1.0, 45.0, 5.4, 70.0]), cigi::maritime(0.8, 100.0)]);
    let focal_px = 960.0 / 25f64.to_radians().tan();
    let (sin, cos) = 24f64.to_radians().sin_cos();
    let view = "display.width=1920 display.height=1080 view.fov_deg=50 start.alt_m=6.5 start.pitch_deg=-24 render.antialias=false";
    for (quality, time_s) in [("low", 20.0), ("medium", 23.0), ("high", 26.0)] {
        let picture =
            scenery.render_at(time_s, &packets, &format!("{DAY} {view} weather.wind_mps=8 budget.quality={quality}"));
        let purple = picture.find(is_purple);
        for (east_m, north_m) in places_m {
            // Each row's ray meets the staff's plane at some height, and in some column.
            let on_staff = |&(x, y): &(usize, usize)| {
                let down = (y as f64 + 0.5 - 540.0) / focal_px;
                let along = north_m / (cos - down * sin);
                ((x as f64 + 0.5 - 960.0 - focal_px * east_m / along).abs() < 0.6).then(|| -along * (sin + down * cos))
            };
            let heights_m: Vec<f64> = purple.iter().filter_map(on_staff).collect();
            let error_m = heights_m[0] - heights_m[heights_m.len() - 1] + 0.5 * (heights_m[0] - heights_m[2]) - 0.4;
            println!("{quality} at {north_m} m: {:.1} cm", 100.0 * error_m);
            assert!(error_m.abs() < 0.02);
        }
    }
}

#[test]
fn a_host_reads_back_its_wave_train_the_tide_and_the_land() {
    let running = Running::start(
        &[],
        "scenery.name=harbour display.width=64 display.height=36 link.0.udp=127.0.0.1:0 weather.wind_mps=0 sea.blend_s=0",
    );
    let host = UdpSocket::bind("127.0.0.1:0").unwrap();
    host.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
    let at_sea = [59.43, 24.7, 0.0];
    let on_runway = [59.47632, 24.74495, 50.0];
    let requests = [cigi::height_request(1, 1, 1, at_sea), cigi::height_request(2, 2, 0, on_runway)].concat();
    let message =
        [cigi::control(1), cigi::wave(1, [2.0, 100.0, 8.0, 10.0]), cigi::maritime(0.5, 100.0), requests].concat();
    host.send_to(&message, running.udp_address(0)).unwrap();

    let mut samples = Vec::<(f64, f64)>::new();
    let mut on_land = Vec::new();
    while samples.len() < 40 || samples[samples.len() - 1].0 - samples[0].0 < 12.0 {
        let mut bytes = [0; 1500];
        let length = host.recv(&mut bytes).unwrap();
        let time_s = f64::from(u32::from_be_bytes(bytes[12..16].try_into().unwrap())) / 1e5;
        let mut rest = &bytes[24..length];
        while let [opcode, size, ..] = *rest {
            let number = |at: usize| f64::from_be_bytes(rest[at..at + 8].try_into().unwrap());
            if opcode == 102 {
                samples.push((time_s, number(8)))
            } else {
                on_land.push((number(8), number(16), rest[27]))
            }
            rest = &rest[size.into()..];
        }
    }
    assert!(
        matches!(on_land[..], [(hat_m, hot_m, 2)] if (hot_m - 6.0).abs() < 0.01 && hat_m == 50.0 - hot_m),
        "{on_land:?}"
    );
    let lowest_m = samples.iter().map(|sample| sample.1).fold(f64::MAX, f64::min);
    let highest_m = samples.iter().map(|sample| sample.1).fold(f64::MIN, f64::max);
    assert_near(highest_m - lowest_m, 2.0, 0.05);
    assert_near(0.5 * (highest_m + lowest_m), 0.5, 0.03);
    let misfit = |period_s: f64| {
        let wave = |phase: u32| {
            samples
                .iter()
                .map(|&(time_s, height_m)| {
                    (height_m - 0.5 - DVec2::from_angle(TAU * (time_s / period_s + f64::from(phase) / 200.0)).x).powi(2)
                })
                .sum::<f64>()
        };
        (0..200).map(wave).fold(f64::MAX, f64::min)
    };
    let period_s =
        (120..200).map(|step| f64::from(step) / 20.0).min_by(|a, b| misfit(*a).total_cmp(&misfit(*b))).unwrap();
    assert_near(period_s, 8.0, 0.11);
    assert_eq!(running.status()["tide_m"], 0.5);
}

#[test]
#[ignore = "slow"]
fn two_processes_draw_the_same_sea_and_it_is_as_smooth_after_30_days_and_1000_km() {
    let scenery = SceneryFolder::new("");
    let picture = |time_s: f64, east_m: f64| {
        let packets = [entity(0, 0, [east_m, 0.0, 15.0], 0.0), cigi::wave(1, [1.0, 60.0, 6.0, 30.0])];
        scenery.render_at(
            time_s,
            &packets,
            &format!(
                "start.time=2025-03-01T{}:00:00Z start.pitch_deg=-20 weather.wind_mps=11",
                if east_m < 1.0 { 12 } else { 11 }
            ),
        )
    };
    let change = |a: &Picture, b: &Picture| a.differences(b).iter().map(|&levels| f64::from(levels)).sum::<f64>();
    // The steps are an eighth of a frame at 60 Hz, and a centimetre. Single precision would lose both.
    let [near, far] = [(60.0, 0.0), (30.0 * 86_400.0, 1e6)].map(|(time_s, east_m)| {
        let first = picture(time_s, east_m);
        assert!(first == picture(time_s, east_m));
        [change(&first, &picture(time_s + 0.002, east_m)), change(&first, &picture(time_s, east_m + 0.01))]
    });
    assert!((0..2).all(|kind| (0.5..2.0).contains(&(far[kind] / near[kind]))), "{near:?} {far:?}");
}

#[test]
fn calm_water_mirrors_a_wall_and_a_light_draws_a_streak() {
    let light = format!("[[light]]\nalt_m = 15\ncolour = 'green'\nintensity_cd = 200\n{}", at(100.0, 400.0));
    let scenery = SceneryFolder::new(&(model("wall", 10) + &light)).with_pane(
        "wall",
        [-20.0, 20.0, 0.0, 30.0],
        [0.7, 0.0, 0.0, 1.0],
    );
    let wall = [entity(1, 10, [0.0, 300.0, 0.0], 0.0)];
    for quality in ["low", "high"] {
        let picture =
            scenery.render(&wall, &format!("{DAY} start.alt_m=10 budget.quality={quality} render.reflections=true"));
        // Its foot is at row 198, and the image of its top 40 m below the eye, at row 254.
        let red_rows: Vec<usize> =
            (200..360).filter(|&y| picture.linear(320, y).x > picture.linear(320, y).z).collect();
        assert!(red_rows[0] < 204 && red_rows.len() > 40, "{red_rows:?}");
        assert_near(red_rows[red_rows.len() - 1] as f64, 254.0, 10.0);
        assert!(picture.linear(270, 225).x < picture.linear(270, 225).z);
    }
    let streak_rows = |wind_mps: u32| {
        let green = scenery
            .render(&[], &format!("{NIGHT} start.alt_m=10 weather.wind_mps={wind_mps} render.reflections=true"))
            .find(|colour| colour.y > 2.0 * colour.x + 0.006);
        let on_water: Vec<_> = green.into_iter().filter(|&(_, y)| y > 190).collect();
        assert!(on_water.iter().all(|&(x, _)| x.abs_diff(459) < 25));
        on_water[on_water.len() - 1].1 - on_water[0].1
    };
    assert!(streak_rows(4) > streak_rows(0) + 20);
}

#[test]
fn the_bed_shows_through_shallows_until_the_tide_or_silt_hides_it() {
    let scenery = SceneryFolder::new("elevation = [{file = 'slope.asc'}]");
    // The bed slopes from 1 m deep in the west to 21 m in the east, over 2.2 km.
    scenery.write("slope.asc", "ncols 2\nnrows 2\nxllcenter -0.01\nyllcenter -0.01\ncellsize 0.02\n-1 -21\n-1 -21\n");
    let greens = |packets: &[Vec<u8>]| {
        let picture = scenery.render(
            packets,
            "start.time=2025-12-21T09:00:00Z start.alt_m=1800 start.pitch_deg=-90 sea.blend_s=0 water.preset=lagoon",
        );
        [20, 120, 220, 600].map(|x| picture.mean(x - 5..x + 5, 170..190).y)
    };
    let clear = greens(&[]);
    let flooded = greens(&[cigi::maritime(12.0, 100.0)]);
    let silty = greens(&[cigi::maritime(0.0, 0.0)]);
    assert!(clear.is_sorted_by(|a, b| a > b) && clear[0] > 2.0 * clear[3], "{clear:?}");
    assert!(flooded[0] < 1.2 * flooded[3] && silty[0] < 1.2 * silty[3], "{flooded:?} {silty:?}");
}

#[test]
fn a_moving_ship_leaves_foam_and_waves_within_kelvin_s_angle() {
    let scenery = SceneryFolder::new("");
    // A tug, seen from straight above with 1 m to a pixel, arrives 200 m east of the middle.
    let picture = |speed_mps: f64| {
        let line = |time_s: u32| {
            let message = [
                cigi::control(time_s),
                clamped(entity(1, 4, [200.0 - speed_mps * f64::from(60 - time_s), 0.0, 0.0], 90.0)),
            ]
            .concat();
            format!("{{\"t\": {time_s}, \"hex\": \"{}\"}}\n", hex::encode(message))
        };
        scenery.write("voyage", (0..=60).map(line).collect::<String>());
        let view = "start.lat_deg=0 start.lon_deg=0 start.heading_deg=0 start.alt_m=554 start.pitch_deg=-90 weather.wind_mps=0 weather.cloud_cover=0";
        render(
            &["--replay", scenery.file("voyage").to_str().unwrap()],
            &format!("start.time=2025-12-21T08:00:00Z {view}"),
        )
    };
    let moving = picture(7.0);
    let stopped = picture(0.0);
    // The foam has holes.
    assert!((466..474).any(|x| moving.luminance(x, 180) > 5.0 * stopped.luminance(x, 180)), "the screws' foam");
    assert!((170..190).any(|y| moving.luminance(527, y) > 0.3 + stopped.luminance(527, y)), "the bow wave");
    let differences = moving.differences(&stopped);
    let widest_m =
        (0..360).filter(|y| (325..345).any(|x| differences[y * 640 + x] > 1)).map(|y| y.abs_diff(180)).max().unwrap();
    assert_near((widest_m as f64 / 210.0).atan().to_degrees(), 19.5, 3.0);
}

/// A clamped tug that starts this far east of the origin, and steams east.
fn tug_under_way(east_m: f64, speed_mps: f32) -> Vec<u8> {
    let rates = [speed_mps, 0.0, 0.0, 0.0, 0.0, 0.0].map(f32::to_be_bytes);
    let rate_control = [&[8, 32, 0, 1, 0, 2, 0, 0], rates.as_flattened()].concat();
    [clamped(entity(1, 4, [east_m, 0.0, 0.0], 90.0)), rate_control].concat()
}

/// HOT at points ahead of and to starboard of the tug's middle, once she has made 6 m/s for some seconds.
fn heights_beside_tug_m(points_m: &[[f64; 2]]) -> Vec<f64> {
    let running = Running::start(
        &[],
        "scenery.name=open-sea start.lat_deg=0 start.lon_deg=0 display.width=64 display.height=36 \
         link.0.udp=127.0.0.1:0 weather.wind_mps=0",
    );
    let host = UdpSocket::bind("127.0.0.1:0").unwrap();
    host.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
    let mut message = [cigi::control(1), tug_under_way(0.0, 6.0)].concat();
    for (id, &[ahead_m, starboard_m]) in (0..).zip(points_m) {
        // It asks in every frame, in the axes of entity 1.
        let mut request = cigi::height_request(id, 1 | 4, 1, [ahead_m, starboard_m, 0.0]);
        request[7] = 1;
        message.extend(request);
    }
    host.send_to(&message, running.udp_address(0)).unwrap();
    let mut first_s = None;
    loop {
        let mut bytes = [0; 1500];
        let length = host.recv(&mut bytes).unwrap();
        let time_s = f64::from(u32::from_be_bytes(bytes[12..16].try_into().unwrap())) / 1e5;
        let answers = bytes[24..length].chunks_exact(16).filter(|packet| packet[0] == 102);
        let heights_m: Vec<f64> = answers.map(|packet| f64::from_be_bytes(packet[8..].try_into().unwrap())).collect();
        if heights_m.len() == points_m.len() && time_s > *first_s.get_or_insert(time_s) + 4.0 {
            return heights_m;
        }
    }
}

#[test]
fn a_host_is_told_the_bow_wave_and_the_wake_that_are_drawn_and_the_ship_does_not_climb_them() {
    // The first three are within her waterline. The rest are on the bow wave, in the wake and clear of both.
    let points_m = [
        [0.0, 0.0],
        [11.0, 0.0],
        [-9.0, 3.0],
        [13.5, 2.2],
        [7.5, 6.3],
        [-3.0, 8.5],
        [-11.0, 11.0],
        [-17.0, 13.0],
        [19.0, 6.0],
    ];
    let told_m = heights_beside_tug_m(&points_m);
    println!("{told_m:.2?}");
    assert!(told_m[..3].iter().chain(&told_m[8..]).all(|height_m| height_m.abs() < 0.01));
    assert!(told_m[3].max(told_m[4]) > 0.5 && told_m[5..8].iter().any(|&height_m| height_m > 0.2));

    let scenery =
        SceneryFolder::new(&model("staff", 10)).with_pane("staff", [-0.1, 0.1, -1.0, 3.0], [0.7, 0.0, 0.7, 1.0]);
    // The eye is 36 m to starboard of her, 20 m up, and looks down by 30 degrees.
    let picture = |speed_mps: f32| {
        let staffs = (2..).zip(&points_m[3..]).map(|(id, point_m)| entity(id, 10, [point_m[0], -point_m[1], 0.0], 0.0));
        let packets: Vec<_> = staffs.chain([tug_under_way(-20.0 * f64::from(speed_mps), speed_mps)]).collect();
        let view = "display.width=1280 display.height=720 view.fov_deg=70 start.alt_m=20 start.pitch_deg=-30";
        let place = format!("start.lat_deg={}", lat_lon(0.0, -36.0).0);
        scenery.render_at(20.0, &packets, &format!("{DAY} {view} {place} budget.quality=low render.antialias=false"))
    };
    let moving = picture(6.0);
    let focal_px = 640.0 / 35f64.to_radians().tan();
    let (sin, cos) = 30f64.to_radians().sin_cos();
    for (&[east_m, south_m], told_m) in points_m.iter().zip(told_m).skip(3) {
        let is_staff = |height_m: &f64| {
            let along_m = (36.0 - south_m) * cos + (20.0 - height_m) * sin;
            let down_m = (20.0 - height_m) * cos - (36.0 - south_m) * sin;
            let [x, y] = [640.0 + focal_px * east_m / along_m, 360.0 + focal_px * down_m / along_m];
            let colour = moving.linear(x as usize, y as usize);
            colour.x.min(colour.z) > 2.0 * colour.y + 0.1
        };
        let drawn_m = (-50..300).map(|step| f64::from(step) / 100.0).find(is_staff).unwrap();
        println!("at {east_m}, {south_m}: told {told_m:.2} m, drawn {drawn_m:.2} m");
        assert_near(drawn_m, told_m, 0.12);
    }
    let wheelhouse_row = |picture: &Picture| (0..360).find(|&y| (560..720).any(|x| picture.luminance(x, y) > 0.55));
    assert!(wheelhouse_row(&moving).is_some() && wheelhouse_row(&moving) == wheelhouse_row(&picture(0.0)));
}

/// How many pixels of the sky are much lighter in one picture than in another.
fn spray_pixels([with, without]: [Picture; 2]) -> usize {
    let is_spray = |&(x, y): &(usize, usize)| with.linear(x, y).x > without.linear(x, y).x + 0.12;
    (0..640).flat_map(|x| (0..176).map(move |y| (x, y))).filter(is_spray).count()
}

#[test]
#[ignore = "slow"]
fn spray_flies_over_a_wall_and_from_a_bow_only_in_a_seaway() {
    let scenery = SceneryFolder::new("elevation = [{file = 'wall.asc'}]");
    // A wall 3 m high runs east and west, 80 m north of the origin, in 12 m of water.
    let row = |row: usize| if row < 53 { "3 " } else { "-12 " }.repeat(120) + "\n";
    let header = "ncols 120\nnrows 120\nxllcenter -0.006\nyllcenter -0.006\ncellsize 0.0001\n";
    scenery.write("wall.asc", header.to_string() + &(0..120).map(row).collect::<String>());
    let at_wall = |swell_m: f64| {
        let sea = format!(
            "{DAY} start.alt_m=3.2 view.fov_deg=40 sea.swell_height_m={swell_m} \
             sea.swell_from_deg=180 sea.swell_period_s=8"
        );
        // A wave has just struck the wall.
        scenery.render_at(5.0, &[], &sea)
    };
    let over_wall = spray_pixels([4.0, 0.2].map(at_wall));
    assert!(over_wall > 5000, "{over_wall}");

    let open_sea = SceneryFolder::new("");
    let at_bow = |height_m: f32, time_s: f64| {
        let packets = [tug_under_way(-6.0 * time_s - 32.0, 6.0), cigi::wave(1, [height_m, 60.0, 6.2, 270.0])];
        let view = format!("{DAY} start.alt_m=2.5 sea.blend_s=0 start.heading_deg=0 view.fov_deg=30");
        let place = format!("start.lat_deg={} start.lon_deg={}", lat_lon(0.0, -50.0).0, lat_lon(-4.0, 0.0).1);
        // There is no spray on `low`.
        let picture =
            |quality: &str| open_sea.render_at(time_s, &packets, &format!("{view} {place} budget.quality={quality}"));
        spray_pixels(["medium", "low"].map(picture))
    };
    let [rough, calm] = [3.0, 0.1].map(|height_m| at_bow(height_m, 20.0));
    println!("{over_wall} pixels over the wall; {rough} and {calm} at the bow");
    assert!(rough > 300 && calm < 30, "{rough} {calm}");
}

#[test]
fn the_sea_is_drawn_for_an_eye_under_it_off_a_coast_that_is_too_far_for_surf() {
    let picture =
        render(&[], "scenery.name=harbour start.alt_m=-3 budget.quality=low display.width=160 display.height=90");
    assert!((50..90).all(|y| picture.mean(0..160, y..y + 1).z > 0.03));
}
