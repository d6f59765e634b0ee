//! Stopping a run in every way, and going on with the same bits.

use std::process::Command;

use crate::sandbox::{PROGRAM, Sandbox, assert_has, finish, wait_until};

/// Checkpoints after every frame, so that a stop at any moment finds one.
const RUN: &str =
    "run s.toml --no-plots --set output.every=0.5 --set output.checkpoint_seconds=1e-9";

/// Starts a run that would take hours, and stops it with `signal` soon after its first checkpoint.
fn stop_with(sandbox: &Sandbox, signal: &str, settings: &str) -> Option<i32> {
    let mut child = sandbox.spawn(&format!("{RUN} --out stopped --set time.end=1e6 {settings}"));
    wait_until("there are a few frames", || {
        sandbox.path("stopped/frames.bin").metadata().is_ok_and(|file| file.len() > 100_000)
    });
    assert_has(&sandbox.run(1, "resume stopped"), &["another kovaton process"]);
    finish(0, Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]));
    child.wait().unwrap().code()
}

fn assert_resumes_like_an_unbroken_run(sandbox: &Sandbox, settings: &str) {
    // However far it got, the end is further.
    let stored = ["frames.bin", "solution.npz"]
        .iter()
        .find_map(|file| sandbox.path("stopped").join(file).metadata().ok());
    let end = stored.unwrap().len() / 32_000 / 2 + 3;
    assert!(
        !sandbox
            .run(0, &format!("resume stopped --no-plots --set time.end={end}"))
            .contains("Resuming at t = 0\n")
    );
    sandbox.run(0, &format!("{RUN} --out whole --set time.end={end} {settings}"));
    sandbox.assert_same_results("stopped", "whole");
}

#[test]
fn kill_9_loses_nothing_with_any_stepper() {
    for method in ["midpoint", "tr-bdf2", "sdirk4"] {
        for control in ["", "--set time.tolerance=1e-7"] {
            let (sandbox, settings) =
                (Sandbox::new("collision"), format!("--set time.method={method} {control}"));
            assert_eq!(stop_with(&sandbox, "KILL", &settings), None);
            assert_resumes_like_an_unbroken_run(&sandbox, &settings);
        }
    }
}

#[test]
fn ctrl_c_and_sigterm_save_and_stop() {
    for signal in ["INT", "TERM"] {
        let sandbox = Sandbox::new("collision");
        assert_eq!(stop_with(&sandbox, signal, ""), Some(130));
        assert!(
            sandbox.summary("stopped")["status"] == "interrupted"
                && sandbox.array("stopped", "t").len() > 2
        );
        assert_resumes_like_an_unbroken_run(&sandbox, "");
    }
}

/// A limit on the size of files fails a write just as a full disk does.
#[test]
fn a_full_disk_loses_nothing() {
    let sandbox = Sandbox::new("collision");
    sandbox.run(0, &format!("{RUN} --out whole --set time.end=10"));
    // In blocks of 512 bytes: inside the first frame, the checkpoint, a late frame and the archive.
    for blocks in [20, 200, 1000, 1340] {
        let script = format!(
            "trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" {RUN} --out full-{blocks} --set time.end=10"
        );
        let output = finish(
            1,
            Command::new("sh").args(["-c", &script, PROGRAM]).current_dir(sandbox.path("")),
        );
        assert!(output.contains("kovaton resume") && !output.contains("ZipWriter"), "{output}");
        sandbox.run(0, &format!("resume full-{blocks} --no-plots"));
        sandbox.assert_same_results(&format!("full-{blocks}"), "whole");
    }
}

#[test]
fn an_extended_run_is_the_longer_run() {
    let sandbox = Sandbox::new("smooth");
    sandbox.write(
        "u0.csv",
        (0..32)
            .map(|j| {
                format!("{}\n", 1.2 + 0.1 * (f64::from(j) * std::f64::consts::PI / 16.0).cos())
            })
            .collect::<String>(),
    );
    let run = "run s.toml --no-plots --set initial.file=u0.csv --set erase.time=0.7 --set erase.from=-10 --set erase.to=-9.99";
    sandbox.run(0, &format!("{run} --out whole --set time.end=1"));
    sandbox.run(0, &format!("{run} --out short"));
    std::fs::remove_file(sandbox.path("u0.csv")).unwrap();
    assert_has(&sandbox.run(2, "resume short --set time.end=0.2"), &["already at t = 0.5"]);
    assert_has(&sandbox.run(2, "resume short --set time.dt=0.001"), &["only time.end"]);
    sandbox.run(0, "resume short --no-plots --set time.end=0.8");
    sandbox.run(0, "resume short --no-plots --set time.end=1");
    sandbox.assert_same_results("short", "whole");
}

#[test]
fn a_damaged_checkpoint_is_named() {
    let sandbox = Sandbox::new("smooth");
    sandbox.run(0, "run s.toml --out r --no-plots");
    let (good, solution) = (sandbox.bytes("r/checkpoint.bin"), sandbox.bytes("r/solution.npz"));
    let mut flipped = good.clone();
    flipped[300] ^= 1;
    for damaged in [&flipped[..], &good[..100], &[]] {
        sandbox.write("r/checkpoint.bin", damaged);
        assert_has(&sandbox.run(2, "resume r"), &["checkpoint.bin: the checkpoint is damaged"]);
    }
    sandbox.write("r/checkpoint.bin", &good);
    let scenario = sandbox.text("r/scenario.toml");
    sandbox.write("r/scenario.toml", scenario.replace("mu = 0", "mu = 1"));
    assert_has(&sandbox.run(2, "resume r"), &["another scenario"]);
    sandbox.write("r/scenario.toml", scenario);
    std::fs::remove_file(sandbox.path("r/checkpoint.bin")).unwrap();
    sandbox.run(0, "resume r --no-plots");
    assert!(sandbox.bytes("r/solution.npz") == solution);
}
