//! The lock file, where locks hold only within one node.

use std::fs::File;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, SystemTime};

use crate::clusters::{failing, with_shim};
use crate::sandbox::{Sandbox, assert_has, finish, wait_until};

const LOCK: &str = "r/.kovaton-lock";
const ENDLESS: &str = "--set time.end=1e6 --set output.every=1";
const SHORT: &str = "run s.toml --out r --force --set time.end=0.2";

/// The command on a node of its own, where every lock is granted.
fn alone(sandbox: &Sandbox, arguments: &str) -> Command {
    failing(sandbox, "FLOCK", 0, arguments)
}

/// A process that is killed when the test ends, however that is.
struct Writer(Child);

impl Writer {
    fn start(sandbox: &Sandbox, arguments: &str) -> Self {
        let mut command = alone(sandbox, &format!("{arguments} {ENDLESS}"));
        let writer = Self(command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap());
        let owner = format!("{}\n", writer.0.id());
        let owns = || {
            std::fs::read_to_string(sandbox.path(LOCK)).is_ok_and(|text| text.starts_with(&owner))
        };
        wait_until("it is writing", || owns() && sandbox.path("r/frames.bin").exists());
        writer
    }

    fn signal(&self, name: &str) {
        finish(0, Command::new("sh").args(["-c", &format!("kill -{name} {}", self.0.id())]));
    }

    fn wait_for_state(&self, state: &str) {
        let status = || std::fs::read_to_string(format!("/proc/{}/stat", self.0.id())).unwrap();
        wait_until("the signal has arrived", || status().contains(&format!(") {state} ")));
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

fn make_silent(sandbox: &Sandbox) {
    let file = File::options().write(true).open(sandbox.path(LOCK)).unwrap();
    file.set_modified(SystemTime::now() - Duration::from_secs(130)).unwrap();
}

#[test]
fn two_nodes_do_not_write_one_folder_but_a_copy_and_a_killed_run_are_free() {
    let sandbox = with_shim();
    let writer = Writer::start(&sandbox, "run s.toml --out r");
    assert_has(&finish(1, &mut alone(&sandbox, SHORT)), &["another kovaton process", LOCK]);
    std::fs::create_dir(sandbox.path("copy")).unwrap();
    sandbox.write("copy/.kovaton-lock", sandbox.bytes(LOCK));
    finish(0, &mut alone(&sandbox, "run s.toml --out copy --set time.end=0.2"));
    // Its parent has not yet waited for it, so it still has its number.
    writer.signal("KILL");
    writer.wait_for_state("Z");
    finish(0, &mut alone(&sandbox, SHORT));
    assert!(!sandbox.path(LOCK).exists());
}

#[test]
fn an_old_lock_file_does_not_block_for_good() {
    let sandbox = with_shim();
    let claim = {
        let _writer = Writer::start(&sandbox, "run s.toml --out r");
        sandbox.text(LOCK)
    };
    // The number of the dead owner has gone to this test.
    let (rest, number) = (claim.split_once('\n').unwrap().1, std::process::id());
    sandbox.write(LOCK, format!("{number}\n{}", rest.replacen('\n', "\n9", 1)));
    sandbox.run(0, SHORT);

    let of_the_last_release = format!("{number}\n{}", rest.lines().next().unwrap());
    for owner in [&of_the_last_release, "12\nanother machine", ""] {
        sandbox.write(LOCK, owner);
        assert_has(&sandbox.run(1, SHORT), &[LOCK]);
        make_silent(&sandbox);
        sandbox.run(0, SHORT);
    }
}

#[test]
fn an_owner_that_was_suspended_and_evicted_stops_and_leaves_the_lock_alone() {
    let sandbox = with_shim();
    let mut first = Writer::start(&sandbox, "run s.toml --out r");
    first.signal("STOP");
    first.wait_for_state("T");
    make_silent(&sandbox);
    let _second = Writer::start(&sandbox, "resume r");
    let claim = sandbox.text(LOCK);
    first.signal("CONT");
    let message = std::io::read_to_string(first.0.stderr.take().unwrap()).unwrap();
    assert_eq!(first.0.wait().unwrap().code(), Some(1));
    assert_has(&message, &["has lost its lock"]);
    assert_eq!(sandbox.text(LOCK), claim);
}

#[test]
fn a_sweep_waits_for_the_lock_of_a_task_that_was_killed_elsewhere() {
    let sandbox = Sandbox::new("kdv");
    let sweep = "sweep s.toml --set time.end=0.2 --vary equation.c0=1 --out s --no-plots";
    sandbox.run(0, sweep);
    let case = format!("s/{}", sandbox.column("s/results.csv", "folder")[0]);
    std::fs::remove_file(sandbox.path(&format!("{case}/summary.json"))).unwrap();
    let leave_a_lock = |folder: &str| {
        let lock = format!("{folder}/.kovaton-lock");
        sandbox.write(&lock, "12\nanother machine");
        let file = File::options().write(true).open(sandbox.path(&lock)).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_secs(117)).unwrap();
    };
    leave_a_lock(&case);
    assert_has(&sandbox.run(0, sweep), &["1 to run", "waiting, since", "1 finished"]);
    leave_a_lock("s");
    assert_has(&sandbox.run(0, "gather s --no-plots"), &["waiting, since", "1 finished"]);
}

#[test]
fn without_room_for_a_lock_file_a_real_lock_is_enough() {
    let sandbox = with_shim();
    let mut locking = sandbox.command(SHORT);
    finish(0, locking.env("LD_PRELOAD", sandbox.path("shim.so")).env("FULL_FILE", ".kovaton-lock"));
    // ENOSYS: there are no real locks.
    let mut lockless = failing(&sandbox, "FLOCK", 38, SHORT);
    assert_has(&finish(1, lockless.env("FULL_FILE", ".kovaton-lock")), &[LOCK, "No space"]);
}

#[test]
fn a_full_disk_does_not_lift_the_lock_of_another_machine() {
    let sandbox = with_shim();
    sandbox.run(0, SHORT);
    sandbox.write(LOCK, "12\nanother machine");
    let mut command = sandbox.command(SHORT);
    command.env("LD_PRELOAD", sandbox.path("shim.so")).env("FULL_FILE", ".kovaton-lock.evicting");
    assert_has(&finish(1, &mut command), &[LOCK, "No space"]);
    make_silent(&sandbox);
    finish(0, &mut command);
    // Its owner may only be suspended, and must find that it has lost the folder.
    assert!(!sandbox.path(LOCK).exists());
}
