//! A real kernel's KMS, in QEMU. `tools/test-vm` prepares the guest and runs these.

use crate::support::*;
use serde_json::{Value, json};
use std::{
    fs::{self, File},
    io::{BufRead, BufReader, Write},
    os::unix::net::UnixStream,
    path::PathBuf,
    process::{Child, Command, Stdio},
};
use tempfile::TempDir;

/// A guest that runs `tests/guest/job`, and shares a folder with us.
struct Guest {
    qemu: Child,
    folder: TempDir,
}

impl Guest {
    fn boot(card: &str, settings: &str) -> Self {
        let guest = PathBuf::from(std::env::var_os("OFFING_GUEST").expect("run this through tools/test-vm"));
        let (root, folder) = (guest.join("root").display().to_string(), tempfile::tempdir().unwrap());
        let job = folder.path().display().to_string();
        fs::copy(env!("CARGO_BIN_EXE_offing"), folder.path().join("offing")).unwrap();
        fs::write(folder.path().join("job"), include_str!("../guest/job")).unwrap();
        fs::write(
            folder.path().join("settings"),
            settings.split_whitespace().map(|setting| format!("--set {setting} ")).collect::<String>(),
        )
        .unwrap();
        // QEMU comes from the guest's tree too, and runs on that tree's libraries.
        let libraries = format!("{root}/usr/lib/x86_64-linux-gnu");
        let mut command = Command::new(format!("{libraries}/ld-linux-x86-64.so.2"));
        command.args(["--library-path", &libraries, &format!("{root}/usr/bin/qemu-system-x86_64")]);
        command.env("QEMU_MODULE_DIR", format!("{libraries}/qemu"));
        for (option, value) in [
            ("-L", format!("{root}/usr/share/qemu")),
            ("-L", format!("{root}/usr/share/seabios")),
            ("-device", format!("{card},xres=320,yres=200")),
            ("-kernel", guest.join("vmlinuz").display().to_string()),
            ("-initrd", guest.join("initrd").display().to_string()),
            ("-append", "console=ttyS0 quiet panic=-1".into()),
            ("-serial", format!("file:{job}/console")),
            ("-serial", format!("unix:{job}/serial,server=on,wait=off")),
            ("-qmp", format!("unix:{job}/qmp,server=on,wait=off")),
            ("-virtfs", format!("local,path={root},mount_tag=root,security_model=none,readonly=on")),
            ("-virtfs", format!("local,path={job},mount_tag=job,security_model=none")),
        ] {
            command.arg(option).arg(value);
        }
        command.args(
            "-M q35 -accel tcg -cpu Nehalem -smp 2 -m 2048 -nodefaults -nic none -display none -no-reboot".split(' '),
        );
        let qemu =
            command.stdin(Stdio::null()).stderr(File::create(folder.path().join("qemu")).unwrap()).spawn().unwrap();
        Self { qemu, folder }
    }

    fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.folder.path().join(name)).unwrap_or_default()).into_owned()
    }

    fn wait_for_console(&mut self, text: &str) {
        wait_for(text, || {
            let ended = self.qemu.try_wait().unwrap().is_some();
            let found = self.read("console").contains(text);
            assert!(found || !ended, "no {text:?} in:\n{}{}", self.read("console"), self.read("qemu"));
            found.then_some(())
        });
    }

    fn screen(&self) -> Picture {
        let file = self.folder.path().join("screen.png");
        let mut monitor = UnixStream::connect(self.folder.path().join("qmp")).unwrap();
        let dump = json!({ "execute": "screendump", "arguments": { "filename": file, "format": "png" } });
        writeln!(monitor, "{}\n{dump}", json!({ "execute": "qmp_capabilities" })).unwrap();
        let answers = BufReader::new(&monitor)
            .lines()
            .map(Result::unwrap)
            .filter(|line| line.contains("\"return\"") || line.contains("\"error\""));
        answers.take(2).for_each(|answer| assert!(answer.contains("\"return\""), "{answer}"));
        Picture::load(&file)
    }
}

impl Drop for Guest {
    fn drop(&mut self) {
        let _ = self.qemu.kill();
        let _ = self.qemu.wait();
    }
}

fn drive_and_compare(card: &str, settings: &str, message: &[u8], expected_route: &str) {
    let common = "display.width=320 display.height=200 display.rate_hz=15 scenery.name=open-sea weather.cloud_cover=0 link.0.serial=/dev/ttyS1";
    let mut guest = Guest::boot(card, &format!("{common} {settings}"));
    guest.wait_for_console("link 0:");
    let mut serial = UnixStream::connect(guest.folder.path().join("serial")).unwrap();
    serial.write_all(message).unwrap();
    let mut replies = serial.try_clone().unwrap();
    std::thread::spawn(move || std::io::copy(&mut replies, &mut std::io::sink()));

    // offing has stopped, and holds the screen until the job reads its snapshot from a pipe.
    guest.wait_for_console("stopped after");
    let screen = guest.screen();
    fs::write(guest.folder.path().join("dumped"), "").unwrap();
    guest.wait_for_console("job ended");
    let console = guest.read("console");
    println!("{console}");
    assert!(console.contains("offing exited with 0") && console.contains(expected_route));
    assert!(console.contains("Another program holds the display") && console.contains("Virtual-1: 320x200"));

    assert!(screen == Picture::load(&guest.folder.path().join("snapshot.png")), "the screen differs from the snapshot");
    let report: Value = serde_json::from_str(&guest.read("report.json")).unwrap();
    assert_eq!(
        ["/eye/heading_deg", "/eye/pitch_deg", "/eye/roll_deg"].map(|key| number(&report, key)),
        [20.0, 3.0, -10.0]
    );
    let half_height_deg = (30f64.to_radians().tan() * 200.0 / 320.0).atan().to_degrees();
    let attitude = screen.attitude_from_horizon(Sight { half_height_deg, ..Sight::from_height(15.0) });
    assert_near(attitude.x, 3.0, 0.2);
    assert_near(attitude.y, -10.0, 0.2);
}

#[test]
#[ignore = "needs the guest that tools/test-vm prepares"]
fn zero_copy_driven_by_cigi() {
    let message = cigi::frame_for_serial(&cigi::ownship([59.45, 24.7, 15.0, 20.0, 3.0, -10.0]));
    drive_and_compare("virtio-gpu-pci", "", &message, "zero-copy through dma-buf");
}

#[test]
#[ignore = "needs the guest that tools/test-vm prepares"]
fn copying_driven_by_nmea() {
    let settings = "display.output=kms display.route=copy link.0.protocol=nmea";
    drive_and_compare("bochs-display", settings, b"$PRDID,3.0,-10.0,20.0\r\n", "copying into dumb buffers");
}
