//! What clusters and their file systems do, by a preloaded shim and a mock of sbatch.

use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use crate::sandbox::{PROGRAM, Sandbox, assert_has, finish, wait_until};

const SWEEP: &str = "sweep s.toml --set time.end=0.2 --vary equation.c0=0:1:6";

/// Rust links with `cc`, so a machine that builds the tests has it.
pub fn with_shim() -> Sandbox {
    let (sandbox, source) = (
        Sandbox::new("kdv"),
        concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/limited_file_system.c"),
    );
    finish(
        0,
        Command::new("cc").args(["-shared", "-fPIC", source, "-o"]).arg(sandbox.path("shim.so")),
    );
    sandbox
}

pub fn failing(sandbox: &Sandbox, call: &str, code: i32, arguments: &str) -> Command {
    let mut command = sandbox.command(&format!("{arguments} --no-plots"));
    command
        .env("LD_PRELOAD", sandbox.path("shim.so"))
        .env(format!("{call}_ERRNO"), code.to_string());
    command
}

#[test]
fn missing_locks_and_syncs_are_survived_and_real_errors_are_not() {
    let sandbox = with_shim();
    let run = "run s.toml --set time.end=0.2 --force --out";
    sandbox.run(0, &format!("{run} plain --no-plots"));
    // ENOSYS, ENOLCK and ENOTSUPP; then ENOTSUP and EINVAL.
    for (call, code, words) in [
        ("FLOCK", 38, "cannot lock"),
        ("FLOCK", 37, "cannot lock"),
        ("FLOCK", 524, "cannot lock"),
        ("SYNC", 95, "cannot sync"),
        ("SYNC", 22, "cannot sync"),
    ] {
        let output = finish(0, &mut failing(&sandbox, call, code, &format!("{run} r")));
        assert_eq!(output.matches(words).count(), 1, "{output}");
        sandbox.assert_same_results("plain", "r");
    }
    for call in ["FLOCK", "SYNC"] {
        assert_has(
            &finish(1, &mut failing(&sandbox, call, 5, &format!("{run} r"))),
            &["Input/output error"],
        );
    }
}

#[test]
fn without_locks_a_folder_still_has_one_writer_and_shards_share_a_sweep() {
    let sandbox = with_shim();
    let lockless = |arguments: &str| failing(&sandbox, "FLOCK", 38, arguments);
    let start = |arguments: &str| {
        lockless(arguments).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
    };
    let mut endless = start("run s.toml --out r --set time.end=1e6 --set output.every=");
    wait_until("the run has begun", || sandbox.path("r/frames.bin").exists());
    let refusals =
        [lockless("resume r").output().unwrap(), sandbox.command("resume r").output().unwrap()];
    endless.kill().and_then(|()| endless.wait()).unwrap();
    refusals.iter().for_each(|refusal| {
        assert_has(&String::from_utf8_lossy(&refusal.stderr), &["another kovaton process"])
    });
    finish(0, &mut lockless("resume r --set time.end=0.2"));

    let shards = [1, 2, 3].map(|shard| start(&format!("{SWEEP} --out shards --shard {shard}/3")));
    shards.into_iter().for_each(|mut shard| assert!(shard.wait().unwrap().success()));
    finish(0, &mut lockless("gather shards"));
    sandbox.run(0, &format!("{SWEEP} --out local --no-plots"));
    assert_eq!(sandbox.text("shards/results.csv"), sandbox.text("local/results.csv"));
}

/// Runs the command with an sbatch that records its calls and then does `reply`.
fn submit(sandbox: &Sandbox, status: i32, reply: &str, arguments: &str) -> (String, Vec<String>) {
    sandbox.write(
        "sbatch",
        format!("#!/bin/sh\necho \"$*\" >>'{}'\n{reply}\n", sandbox.path("calls").display()),
    );
    std::fs::set_permissions(sandbox.path("sbatch"), std::fs::Permissions::from_mode(0o755))
        .unwrap();
    sandbox.write("calls", "");
    let output = finish(status, sandbox.command(arguments).env("PATH", sandbox.path("")));
    (output, sandbox.text("calls").lines().map(String::from).collect())
}

#[test]
fn banners_and_refusals_of_sbatch_are_understood() {
    let (sandbox, sweep) = (Sandbox::new("kdv"), format!("{SWEEP} --out s --slurm"));
    let banner = "echo 'Maintenance on 12 May'; echo '4711;north'; echo '80 hours left'";
    let (output, calls) = submit(&sandbox, 0, banner, &format!("{sweep} --sbatch=--quiet"));
    assert_has(&output, &["job array 4711", "Maintenance on 12 May"]);
    assert!(
        calls[1].contains("--dependency=afterany:4711 ") && !calls[0].contains("--quiet"),
        "{calls:?}"
    );
    let (output, calls) = submit(&sandbox, 0, "", &format!("{sweep} --sbatch=--test-only"));
    assert!(
        output.contains("Nothing was submitted")
            && calls.iter().all(|call| call.contains("--test-only"))
    );
    assert_has(
        &submit(&sandbox, 1, "echo 'Give an account'; exit 1", &sweep).0,
        &["Give an account"],
    );
    assert_has(&submit(&sandbox, 1, "echo Welcome", &sweep).0, &["no job number"]);
}

#[test]
fn a_resubmission_keeps_its_options_and_is_made_only_if_needed() {
    let sandbox = Sandbox::new("kdv");
    let options = "--sbatch=--time=30 --sbatch=--account=waves --tasks 2 --plot steps --threads 3 --simd portable";
    submit(&sandbox, 0, "echo 1", &format!("{SWEEP} --out s --slurm {options}"));
    assert_has(&sandbox.run(1, "gather s --no-plots"), &["kovaton sweep --out s --slurm"]);
    let (_, calls) = submit(&sandbox, 0, "echo 2", "sweep --out s --slurm --sbatch=--time=60");
    assert!(
        calls[0].contains("--account=waves --time=60") && !calls[0].contains("=30"),
        "{calls:?}"
    );
    assert_has(
        &sandbox.text("s/array.sbatch"),
        &["--array=0-1", "--cpus-per-task=3", "--threads 3 --simd portable"],
    );
    assert_has(&sandbox.text("s/gather.sbatch"), &["--plot steps"]);
    sandbox.run(0, "sweep --out s --no-plots");
    let (output, calls) = submit(&sandbox, 0, "echo 3", "sweep --out s --slurm");
    assert!(output.contains("nothing is submitted") && calls.is_empty());
}

#[test]
fn a_remembered_option_can_be_replaced_by_a_rival_or_dropped() {
    let (sandbox, sweep) = (Sandbox::new("kdv"), format!("{SWEEP} --out s --slurm"));
    for (given, sent) in [
        ("--mem 4G --exclusive --qos=low -p short", "--mem 4G --exclusive --qos=low -p short"),
        ("--mem-per-cpu=1G", "--exclusive --qos=low -p short --mem-per-cpu=1G"),
        ("--exclusive= --qos=", "-p short --mem-per-cpu=1G"),
        ("-plong -Aphysics", "--mem-per-cpu=1G -plong -Aphysics"),
        ("-p=", "--mem-per-cpu=1G -Aphysics"),
        (" --time=5", "--time=5"),
    ] {
        let options: String =
            given.split(' ').map(|option| format!(" --sbatch={option}")).collect();
        let (_, calls) = submit(&sandbox, 0, "echo 1", &format!("{sweep}{options}"));
        assert!(calls[0].ends_with(&format!(".log {sent} array.sbatch")), "{calls:?}");
    }
}

#[test]
fn cases_that_fit_in_memory_only_one_at_a_time_take_turns() {
    let sandbox = Sandbox::new("kdv");
    let keys =
        "--set grid.length=1.5e5 --set time.end=0 --set output.every= --vary equation.c0=0,1";
    let script =
        format!("ulimit -d 500000; exec \"$0\" sweep s.toml {keys} --threads 2 --out s --no-plots");
    let output =
        finish(0, Command::new("sh").args(["-c", &script, PROGRAM]).current_dir(sandbox.path("")));
    assert_has(&output, &["2 finished"]);
}

#[test]
fn a_result_that_cannot_be_replaced_is_left_whole() {
    let (sandbox, run) = (with_shim(), "run s.toml --set time.end=0.2 --no-plots --force --out");
    for folder in ["r", "twin"] {
        sandbox.run(0, &format!("{run} {folder}"));
    }
    let while_open = |arguments: &str| {
        let mut command = sandbox.command(arguments);
        finish(
            1,
            command.env("LD_PRELOAD", sandbox.path("shim.so")).env("OPEN_FILE", "solution.npz"),
        )
    };
    for command in [format!("{run} r"), "resume r --no-plots --set time.end=0.4".into()] {
        assert_has(&while_open(&command), &["solution.npz", "the earlier result is kept"]);
        sandbox.assert_same_results("r", "twin");
        for file in ["summary.json", "scenario.toml"] {
            assert_eq!(sandbox.text(&format!("r/{file}")), sandbox.text(&format!("twin/{file}")));
        }
    }
}

#[test]
fn a_grid_that_does_not_fit_in_memory_is_refused() {
    let sandbox = Sandbox::new("smooth");
    let script = "ulimit -v 2000000; exec \"$0\" run s.toml --out r --set grid.nodes=2e7 --set output.every=";
    let output =
        finish(2, Command::new("sh").args(["-c", script, PROGRAM]).current_dir(sandbox.path("")));
    assert_has(&output, &["20000000 nodes needs about", "(ulimit -v) leaves"]);
    assert!(!sandbox.path("r").exists());
}

#[test]
fn no_spelling_of_the_array_option_is_passed_on() {
    let sandbox = Sandbox::new("burgers");
    for option in ["--array=0-1", "--arr=0-1", "--ar", "-a0-1"] {
        let sweep =
            format!("sweep s.toml --vary D=0.1,0.2 --out s --slurm --dry-run --sbatch={option}");
        assert_has(&sandbox.run(2, &sweep), &["sets the array itself"]);
    }
}
