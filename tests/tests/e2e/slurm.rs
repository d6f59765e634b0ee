//! Sweeps on a real Slurm. `.ci/with-slurm cargo test --workspace -- --ignored` runs them.

use std::process::Command;

use crate::sandbox::{Sandbox, assert_has, finish, wait_until};
use crate::sweep::BANK;

fn slurm(program: &str, arguments: &[&str]) -> String {
    finish(0, Command::new(program).args(arguments))
}

fn wait_for_jobs(name: &str) {
    wait_until("the queue is empty", || {
        std::thread::sleep(std::time::Duration::from_millis(200));
        slurm("squeue", &["--noheader", "--name", name]).trim().is_empty()
    });
}

#[test]
#[ignore = "needs Slurm"]
fn slurm_gives_the_same_table_within_its_array_limit() {
    let sandbox = Sandbox::new("figure-09");
    sandbox.run(0, &format!("{BANK} --out local"));
    for awkward in ["it's a $(bank) 100%a; \"x\"", "back\\slash %j"] {
        let arguments = format!("{BANK} --slurm --sbatch=--time=5 --sbatch --job-name=table --out");
        // The test cluster has MaxArraySize=5.
        assert_has(&finish(0, sandbox.command(&arguments).arg(awkward)), &["12 cases in 5 tasks"]);
        wait_for_jobs("table");
        assert_eq!(
            sandbox.text(&format!("{awkward}/results.csv")),
            sandbox.text("local/results.csv")
        );
    }
}

#[test]
#[ignore = "needs Slurm"]
fn a_requeued_task_resumes_from_its_checkpoint() {
    let sandbox = Sandbox::new("collision");
    let sweep = "sweep s.toml --set time.end=6000 --set output.every=500 --set output.checkpoint_seconds=0.2 --vary equation.mu=1e-3";
    let output = sandbox.run(0, &format!("{sweep} --out bank --slurm --sbatch=--job-name=requeue"));
    let job = output.split_whitespace().nth(3).unwrap().trim_end_matches(':');
    wait_until("the task has a checkpoint", || sandbox.cases_with("bank", "checkpoint.bin") > 0);
    // This is what pre-emption does: SIGTERM, and back into the queue.
    slurm("scontrol", &["requeue", job]);
    wait_until("the task is queued again", || {
        slurm("squeue", &["--noheader", "--jobs", job, "--format=%T"]).contains("PENDING")
    });
    assert_has(&sandbox.run(1, "gather bank"), &["1 missing"]);
    // Slurm holds the task until its old credential has expired. Started sooner, it may be refused.
    wait_for_jobs("requeue");

    assert_has(
        &sandbox.text(&format!("bank/slurm-{job}_0.log")),
        &["Stopped and saved", "resumes at t = "],
    );
    sandbox.run(0, &format!("{sweep} --out local"));
    assert_eq!(sandbox.text("bank/results.csv"), sandbox.text("local/results.csv"));
}

#[test]
#[ignore = "needs Slurm"]
fn quiet_and_test_only_submissions_work_and_a_refusal_is_shown() {
    let sandbox = Sandbox::new("kdv");
    let sweep = "sweep s.toml --set time.end=1 --vary equation.c0=0,1 --out s --slurm --sbatch=--job-name=quiet";
    assert_has(
        &sandbox.run(1, &format!("{sweep} --sbatch=--partition=none")),
        &["refused", "partition"],
    );
    assert_has(
        &sandbox.run(0, &format!("{sweep} --sbatch=--test-only")),
        &["Nothing was submitted"],
    );
    assert!(slurm("squeue", &["--noheader", "--name", "quiet"]).trim().is_empty());
    sandbox.run(0, &format!("{sweep} --sbatch=--quiet"));
    wait_for_jobs("quiet");
    assert_eq!(sandbox.column("s/results.csv", "status"), ["finished", "finished"]);
    assert_has(&sandbox.run(0, "sweep --out s --slurm"), &["nothing is submitted"]);
}
