//! What the system allows the process, where it tells. Running out of memory cannot be caught, so
//! the defaults keep clear of it.

use std::fs;
use std::io::Read;
use std::path::Path;
use std::sync::LazyLock;

use crate::limits::Limits;

/// The lower of `ulimit -v` and `ulimit -d`.
static PROCESS_LIMIT: LazyLock<Option<usize>> = LazyLock::new(|| {
    let limits = read("/proc/self/limits")?;
    let headings = ["Max address space", "Max data size"];
    headings.iter().filter_map(|heading| word_after(heading, &limits)?.parse().ok()).min()
});

/// The library's defaults, or less under `ulimit` or in a small container.
pub static DEFAULT_LIMITS: LazyLock<Limits> = LazyLock::new(|| {
    let groups = read("/proc/self/cgroup").unwrap_or_default();
    let allowed = PROCESS_LIMIT.into_iter().chain(group_limit(&groups, "/sys/fs/cgroup".as_ref()));
    let (allowed, usual) = (allowed.min().unwrap_or(usize::MAX), Limits::default());
    Limits {
        // A sentence can briefly hold twice its limit, and the grammar and the input need room too.
        max_memory: usual.max_memory.min(allowed / 4),
        // A line stands in the reader's buffer, which doubles as it grows, and in a few copies.
        max_line_length: usual.max_line_length.min(allowed / 32),
        // A grammar takes some twenty times the room of its text.
        max_grammar_size: usual.max_grammar_size.min(allowed / 32),
        ..usual
    }
});

/// The bytes of addresses that the process may have.
pub fn process_limit() -> usize {
    PROCESS_LIMIT.unwrap_or(usize::MAX)
}

/// The threads that fit in a quarter of the process's limit.
pub fn most_threads() -> usize {
    /// The addresses that glibc reserves for each thread's heap and stack.
    const RESERVED: usize = 66 << 20;
    PROCESS_LIMIT.map_or(usize::MAX, |bytes| (bytes / 4 / RESERVED).max(1))
}

/// Keeps the threads that only wait, for a signal or for the clock, from getting heaps of their own.
/// Under `ulimit -v 200000` those two would take 128 of its 195 MiB.
pub fn share_heaps() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if let Ok(heaps) = most_threads().try_into() {
        #[allow(unsafe_code, reason = "there is no safe wrapper, and the call takes only numbers")]
        unsafe {
            libc::mallopt(libc::M_ARENA_MAX, heaps);
        }
    }
}

/// The most memory that the process has held, in mebibytes.
pub fn peak_memory() -> Option<f64> {
    Some(status("VmHWM:")?.parse::<f64>().ok()? / 1024.0)
}

/// The signals that the process was told to ignore, as by `nohup`. Bit zero is signal 1.
#[cfg(unix)]
pub fn ignored_signals() -> Option<u128> {
    u128::from_str_radix(&status("SigIgn:")?, 16).ok()
}

fn status(heading: &str) -> Option<String> {
    word_after(heading, &read("/proc/self/status")?).map(String::from)
}

/// The system's files claim to be empty, so that `fs::read_to_string` would begin with reads of a few bytes.
fn read(path: impl AsRef<Path>) -> Option<String> {
    let mut text = String::with_capacity(4096);
    fs::File::open(path).ok()?.take(u64::MAX).read_to_string(&mut text).ok().map(|_| text)
}

fn word_after<'t>(heading: &str, text: &'t str) -> Option<&'t str> {
    text.lines().find_map(|line| line.strip_prefix(heading))?.split_whitespace().next()
}

/// The lowest memory limit on a process's control groups, and on the groups above them.
///
/// A container may have its own group mounted as the root, and then only that one is found.
fn group_limit(groups: &str, mount: &Path) -> Option<usize> {
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, file) = match controllers {
            "" => (mount.into(), "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (mount.join(controllers), "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let own = |group| read(root.join(group).join(file))?.trim().parse().ok();
        Path::new(group).ancestors().filter_map(own).min()
    };
    groups.lines().filter_map(limit).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_limit_of_any_enclosing_group_holds() {
        let mount = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("jobs/memory.max", "500"),
            ("jobs/mine/memory.max", "max"),
            ("jobs/mine/step/memory.max", "900"),
            ("jobs/other/memory.max", "100"),
            ("memory/memory.limit_in_bytes", "7000"),
            ("memory/batch/memory.limit_in_bytes", "300"),
        ] {
            let path = mount.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("{limit}\n")).unwrap();
        }
        let limit = |groups| group_limit(groups, mount.path());
        assert_eq!(limit("0::/jobs/mine/step\n"), Some(500));
        assert_eq!(limit("0::/\n"), None);
        assert_eq!(limit("5:cpu,cpuacct:/jobs/other\n4:memory:/batch/7\n0::/\n"), Some(300));
        assert_eq!(limit("4:memory:/docker/0123abc\n"), Some(7000));
    }
}
