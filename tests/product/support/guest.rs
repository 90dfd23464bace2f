//! A Linux guest in QEMU, as `tools/lib/tests.sh` prepares it.

use super::{Picture, wait_for};
use serde_json::json;
use std::{
    fs::{self, File},
    io::{BufRead, BufReader, Write},
    os::unix::{fs::PermissionsExt, net::UnixStream},
    path::PathBuf,
    process::{Child, Command, Stdio},
    time::{Duration, Instant},
};
use tempfile::TempDir;

/// An emulated kernel boots in well under a minute, but on a busy machine it can stall for good.
const MAX_BOOT: Duration = Duration::from_secs(180);

/// A guest runs one script, its job, from a folder that the test can read and write too.
pub struct Guest {
    qemu: Child,
    folder: TempDir,
}

#[derive(Clone, Copy)]
pub enum Machine {
    Amd64,
    Arm64,
}

pub fn path_from_env(variable: &str) -> PathBuf {
    std::env::var_os(variable).expect("run this through tools/test or tools/test-vm").into()
}

/// A program that runs on the libraries of the emulator's tree, which are newer than this machine's may be.
pub fn with_emulator_libraries(program: &str) -> Command {
    let libraries = path_from_env("OFFING_EMULATOR").join("root/usr/lib/x86_64-linux-gnu");
    let mut command = Command::new(libraries.join("ld-linux-x86-64.so.2"));
    command.arg("--library-path").arg(&libraries).arg(program).env("QEMU_MODULE_DIR", libraries.join("qemu"));
    command
}

impl Guest {
    /// `files` are put in that folder. One of them is the `job`.
    pub fn boot(machine: Machine, card: &str, files: &[(&str, &[u8])]) -> Self {
        let guest = path_from_env("OFFING_GUEST");
        let folder = tempfile::tempdir().unwrap();
        let root = guest.join("root").display().to_string();
        let job = folder.path().display().to_string();
        let tree = path_from_env("OFFING_EMULATOR").join("root").display().to_string();
        for (name, bytes) in files {
            fs::write(folder.path().join(name), bytes).unwrap();
            fs::set_permissions(folder.path().join(name), fs::Permissions::from_mode(0o755)).unwrap();
        }
        let (emulator, board, console, port) = match machine {
            Machine::Arm64 => ("aarch64", "-M virt -cpu cortex-a72", "ttyAMA0", "pci-serial"),
            Machine::Amd64 => ("x86_64", "-M q35 -cpu Nehalem", "ttyS0", "isa-serial"),
        };
        let mut command = with_emulator_libraries(&format!("{tree}/usr/bin/qemu-system-{emulator}"));
        command.args(board.split(' '));
        for (option, value) in [
            ("-L", format!("{tree}/usr/share/qemu")),
            ("-L", format!("{tree}/usr/share/seabios")),
            ("-device", format!("{card},xres=320,yres=200")),
            ("-kernel", guest.join("vmlinuz").display().to_string()),
            ("-initrd", guest.join("initrd").display().to_string()),
            ("-append", format!("console={console} quiet panic=-1")),
            ("-serial", format!("file:{job}/console")),
            ("-chardev", format!("socket,id=rig,path={job}/serial,server=on,wait=off")),
            ("-device", format!("{port},chardev=rig")),
            ("-qmp", format!("unix:{job}/qmp,server=on,wait=off")),
            ("-virtfs", format!("local,path={root},mount_tag=root,security_model=none,readonly=on")),
            ("-virtfs", format!("local,path={job},mount_tag=job,security_model=none")),
        ] {
            command.arg(option).arg(value);
        }
        command.args("-accel tcg -smp 2 -m 2048 -nodefaults -nic none -display none -no-reboot".split(' '));
        command.stdin(Stdio::null()).stderr(File::create(folder.path().join("qemu")).unwrap());
        let mut guest = Self { qemu: command.spawn().unwrap(), folder };
        if !guest.reaches_its_job() {
            println!("The guest's kernel stalled before any of offing ran, so it is booted once more.");
            guest.qemu.kill().unwrap();
            guest.qemu.wait().unwrap();
            guest.qemu = command.spawn().unwrap();
        }
        guest
    }

    /// Each guest's first process makes the file `booted`. A guest that has ended counts as having reached its job, so
    /// that the test says why it ended.
    fn reaches_its_job(&mut self) -> bool {
        let started = Instant::now();
        wait_for("the guest to boot", || {
            let is_past_boot = self.file("booted").exists() || self.qemu.try_wait().unwrap().is_some();
            (is_past_boot || started.elapsed() > MAX_BOOT).then_some(is_past_boot)
        })
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Writes to the guest's serial port. The replies are read and dropped, so that they cannot fill the line.
    pub fn send(&self, message: &[u8]) {
        let mut serial = UnixStream::connect(self.file("serial")).unwrap();
        serial.write_all(message).unwrap();
        std::thread::spawn(move || std::io::copy(&mut serial, &mut std::io::sink()));
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.folder.path().join(name)).unwrap_or_default()).into_owned()
    }

    pub fn wait_for_console(&mut self, text: &str) {
        wait_for(text, || {
            let ended = self.qemu.try_wait().unwrap().is_some();
            let found = self.read("console").contains(text);
            assert!(found || !ended, "no {text:?} in:\n{}{}", self.read("console"), self.read("qemu"));
            found.then_some(())
        });
    }

    pub fn screen(&self) -> Picture {
        let file = self.folder.path().join("screen.png");
        let mut monitor = UnixStream::connect(self.folder.path().join("qmp")).unwrap();
        let dump = json!({ "execute": "screendump", "arguments": { "filename": file, "format": "png" } });
        writeln!(monitor, "{}\n{dump}", json!({ "execute": "qmp_capabilities" })).unwrap();
        let answers = BufReader::new(&monitor)
            .lines()
            .map(Result::unwrap)
            .filter(|line| line.contains("\"return\"") || line.contains("\"error\""));
        for answer in answers.take(2) {
            assert!(answer.contains("\"return\""), "{answer}");
        }
        Picture::load(&file)
    }
}

impl Drop for Guest {
    fn drop(&mut self) {
        println!("{}", self.read("console"));
        let _ = self.qemu.kill();
        let _ = self.qemu.wait();
    }
}
