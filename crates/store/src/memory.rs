//! Refuses what will not fit in memory, before the system would end the process for it.

use std::fs;
use std::path::Path;

use kovaton_input::Error;

/// Less than this is not worth the look.
const SMALL: u64 = 30_000_000;
/// The address space that threads and the allocator reserve without using it.
const RESERVED: u64 = 150_000_000;
/// For each version of cgroups: the files of the limit and of the use, and the lines of `memory.stat`
/// that count cached pages of files, which the system gives back when it must.
const CGROUP_1: [&str; 4] = [
    "memory.limit_in_bytes",
    "memory.usage_in_bytes",
    "total_active_file ",
    "total_inactive_file ",
];
const CGROUP_2: [&str; 4] = ["memory.max", "memory.current", "active_file ", "inactive_file "];

/// Fails unless there are `needed` bytes for `what`.
pub fn require_memory(needed: u64, what: &str) -> Result<(), Error> {
    if needed < SMALL {
        return Ok(());
    }
    let megabytes = |bytes: u64| bytes.div_ceil(1_000_000);
    let limit = match tightest(Path::new("/")) {
        Some((bytes, name)) if bytes < needed => format!("{name} leaves {} MB", megabytes(bytes)),
        // Other systems tell only when they are asked for it.
        _ if Vec::<u8>::new().try_reserve_exact(needed as usize).is_err() => {
            "the system refuses that much".into()
        }
        _ => return Ok(()),
    };
    Err(Error::input(format!(
        "{what} needs about {} MB of memory, and {limit}: use fewer nodes, or ask for more memory",
        megabytes(needed)
    )))
}

/// The bytes that this process may still take, if the system tells.
pub fn available_memory() -> Option<u64> {
    tightest(Path::new("/")).map(|limit| limit.0)
}

/// The least of the limits that Linux shows under `root`, with its name.
fn tightest(root: &Path) -> Option<(u64, &'static str)> {
    let read = |path: &str| fs::read_to_string(root.join(path)).unwrap_or_default();
    let number = |path: &str, name: &str| {
        let text = read(path);
        let rest = text.lines().find_map(|line| line.strip_prefix(name))?;
        rest.split_whitespace().next()?.parse::<u64>().ok()
    };
    let used = |name: &str| 1024 * number("proc/self/status", name).unwrap_or(0);
    let left =
        |name, used| number("proc/self/limits", name).map(|limit| limit.saturating_sub(used));
    let swap = number("proc/meminfo", "SwapFree:").unwrap_or(0);
    let space = left("Max address space", used("VmSize:") + RESERVED);
    let mut found = vec![
        (space, "the limit on address space (ulimit -v)"),
        (left("Max data size", used("VmData:")), "the limit on data (ulimit -d)"),
        (number("proc/meminfo", "MemAvailable:").map(|free| 1024 * (free + swap)), "this machine"),
    ];
    for line in read("proc/self/cgroup").lines() {
        let (folder, [limit, usage, active, inactive]) =
            match line.splitn(3, ':').collect::<Vec<_>>()[..] {
                [_, "", folder] => (format!("sys/fs/cgroup{folder}"), CGROUP_2),
                [_, kinds, folder] if kinds.split(',').any(|kind| kind == "memory") => {
                    (format!("sys/fs/cgroup/memory{folder}"), CGROUP_1)
                }
                _ => continue,
            };
        // The limit of a job is usually on a group above that of its process.
        for group in Path::new(&folder).ancestors() {
            let value = |file: &str, name: &str| number(&group.join(file).to_string_lossy(), name);
            let cached: u64 = [active, inactive, "slab_reclaimable "]
                .iter()
                .filter_map(|line| value("memory.stat", line))
                .sum();
            let taken = value(usage, "").map_or(used("RssAnon:"), |all| all.saturating_sub(cached));
            // In version 1, this line has the limit of any group above that is hidden from the process.
            let limits = [value(limit, ""), value("memory.stat", "hierarchical_memory_limit ")];
            let left = limits.into_iter().flatten().min().map(|limit| limit.saturating_sub(taken));
            found.push((left, "the limit of this job or container (its cgroup)"));
        }
    }
    found.into_iter().filter_map(|(bytes, name)| Some((bytes?, name))).min()
}

#[cfg(test)]
mod tests {
    use std::fs;

    /// What is left in a job with a limit of 900 MB, whose group has these further `files`.
    fn left(membership: &str, group: &str, files: &[(&str, &str)]) -> u64 {
        let root = tempfile::tempdir().unwrap();
        let of_group =
            files.iter().map(|(name, text)| (format!("sys/fs/cgroup/{group}/{name}"), *text));
        let common = [
            ("proc/self/cgroup", membership),
            ("proc/self/status", "VmRSS:\t 800000 kB\nRssAnon:\t 1000 kB"),
            ("proc/self/limits", "Max address space   unlimited   unlimited   bytes"),
            ("proc/meminfo", "MemAvailable: 9000000 kB"),
            ("sys/fs/cgroup/job/step/memory.max", "max"),
        ];
        for (path, text) in of_group.chain(common.map(|(path, text)| (path.into(), text))) {
            fs::create_dir_all(root.path().join(&path).parent().unwrap()).unwrap();
            fs::write(root.path().join(path), text).unwrap();
        }
        let (bytes, name) = super::tightest(root.path()).unwrap();
        assert!(name.contains("cgroup"), "{name}");
        bytes
    }

    #[test]
    fn an_enclosing_cgroup_counts_its_other_processes_and_not_its_cached_files() {
        let (limit, usage) = ("900000000", "850000000");
        let stat = "anon 1\ninactive_file 400000000\nactive_file 50000000";
        let files = [("memory.max", limit), ("memory.current", usage), ("memory.stat", stat)];
        assert_eq!(left("0::/job/step", "job", &files), 500_000_000);
        assert_eq!(left("0::/job/step", "job", &files[..1]), 900_000_000 - 1_024_000);

        let stat = "active_file 7\ntotal_inactive_file 400000000\ntotal_active_file 50000000";
        let files = [
            ("memory.limit_in_bytes", limit),
            ("memory.usage_in_bytes", usage),
            ("memory.stat", stat),
        ];
        assert_eq!(left("4:cpu,memory:/job/step", "memory/job", &files), 500_000_000);

        let files = [
            ("memory.limit_in_bytes", "9223372036854771712"),
            ("memory.usage_in_bytes", "100000000"),
            ("memory.stat", "hierarchical_memory_limit 900000000"),
        ];
        assert_eq!(left("4:memory:/", "memory", &files), 800_000_000);
    }
}
