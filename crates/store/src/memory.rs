//! Refuses what will not fit in memory, before the system would end the process for it.

use std::fs;
use std::path::Path;

use kovaton_input::Error;

/// Less than this is not worth the look.
const SMALL: u64 = 30_000_000;
/// The address space that threads and the allocator reserve without using it.
const RESERVED: u64 = 150_000_000;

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

/// The least of the limits that Linux shows under `root`, with its name.
fn tightest(root: &Path) -> Option<(u64, &'static str)> {
    let read = |path: &str| fs::read_to_string(root.join(path)).unwrap_or_default();
    let number = |path: &str, name: &str| {
        let text = read(path);
        let rest = text.lines().find_map(|line| line.strip_prefix(name))?;
        rest.split_whitespace().next()?.parse::<u64>().ok()
    };
    let used = |name: &str| 1024 * number("proc/self/status", name).unwrap_or(0);
    let left = |name, used| number("proc/self/limits", name).map(|own| own.saturating_sub(used));
    let swap = number("proc/meminfo", "SwapFree:").unwrap_or(0);
    let space = left("Max address space", used("VmSize:") + RESERVED);
    let mut found = vec![
        (space, "the limit on address space (ulimit -v)"),
        (left("Max data size", used("VmData:")), "the limit on data (ulimit -d)"),
        (number("proc/meminfo", "MemAvailable:").map(|free| 1024 * (free + swap)), "this machine"),
    ];
    for line in read("proc/self/cgroup").lines() {
        let (folder, file) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", folder] => (format!("sys/fs/cgroup{folder}"), "memory.max"),
            [_, kinds, folder] if kinds.split(',').any(|kind| kind == "memory") => {
                (format!("sys/fs/cgroup/memory{folder}"), "memory.limit_in_bytes")
            }
            _ => continue,
        };
        // The limit of a job is usually on a group above that of its process.
        for group in Path::new(&folder).ancestors() {
            let limit = number(&group.join(file).to_string_lossy(), "");
            let left = limit.map(|limit| limit.saturating_sub(used("VmRSS:")));
            found.push((left, "the limit of this job or container (its cgroup)"));
        }
    }
    found.into_iter().filter_map(|(bytes, name)| Some((bytes?, name))).min()
}

#[cfg(test)]
mod tests {
    use std::fs;

    #[test]
    fn the_limit_of_an_enclosing_cgroup_of_either_version_counts() {
        for (membership, file) in [
            ("0::/job/step", "job/memory.max"),
            ("4:cpu,memory:/job/step", "memory/job/memory.limit_in_bytes"),
        ] {
            let root = tempfile::tempdir().unwrap();
            let limit = format!("sys/fs/cgroup/{file}");
            for (path, text) in [
                ("proc/self/cgroup", membership),
                ("proc/self/status", "VmRSS:\t 1000 kB"),
                ("proc/self/limits", "Max address space   unlimited   unlimited   bytes"),
                ("proc/meminfo", "MemAvailable: 9000000 kB"),
                ("sys/fs/cgroup/job/step/memory.max", "max"),
                (&limit, "501024000"),
            ] {
                fs::create_dir_all(root.path().join(path).parent().unwrap()).unwrap();
                fs::write(root.path().join(path), text).unwrap();
            }
            let (bytes, name) = super::tightest(root.path()).unwrap();
            assert!(bytes == 500_000_000 && name.contains("cgroup"), "{bytes} {name}");
        }
    }
}
