//! The memory limit of the process's control groups on Linux.
//!
//! No allocation fails at such a limit. The kernel ends the process when a page is first touched.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::time::{SystemTime, UNIX_EPOCH};

use super::{system, usage};

/// A reading serves for this long. Making one takes a tenth of a millisecond.
const VALID_MILLISECONDS: u64 = 100;

/// The first version of control groups gives a number above this for no limit.
const NO_LIMIT: u64 = 1 << 62;

static ROOT: OnceLock<PathBuf> = OnceLock::new();
static CEILING: AtomicUsize = AtomicUsize::new(usize::MAX);
static READ_AT: AtomicU64 = AtomicU64::new(0);

/// Where a version of control groups has its figures.
struct Version {
    mount: &'static str,
    limit: &'static str,
    /// The fields of `memory.stat` that the kernel cannot drop to make room, as it does caches.
    held: &'static [&'static str],
}

const FIRST: Version = Version {
    mount: "sys/fs/cgroup/memory",
    limit: "memory.limit_in_bytes",
    held: &["total_rss", "total_shmem"],
};

const SECOND: Version = Version {
    mount: "sys/fs/cgroup",
    limit: "memory.max",
    held: &["anon", "shmem", "slab_unreclaimable", "kernel_stack", "pagetables", "sock"],
};

impl Version {
    /// What the group in `folder` has left, if it has a limit.
    fn room(&self, folder: &Path) -> Option<u64> {
        let read = |name| fs::read_to_string(folder.join(name)).ok();
        let limit =
            read(self.limit)?.trim().parse().ok().filter(|&limit: &u64| limit < NO_LIMIT)?;
        let statistics = read("memory.stat")?;
        let fields = statistics.lines().filter_map(|line| line.split_once(' '));
        let held = fields.filter(|field| self.held.contains(&field.0));
        Some(held.filter_map(|field| field.1.parse().ok()).fold(limit, u64::saturating_sub))
    }
}

/// The least that a group of this process has left. A container may see its own group at the mount
/// point, under any name.
fn room() -> Option<u64> {
    let root = ROOT.get().map_or(Path::new("/"), PathBuf::as_path);
    let memberships = fs::read_to_string(root.join("proc/self/cgroup")).ok()?;
    let rooms = memberships.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let version = match controllers {
            "" => &SECOND,
            _ if controllers.split(',').any(|name| name == "memory") => &FIRST,
            _ => return None,
        };
        let mount = root.join(version.mount);
        Path::new(group).ancestors().filter_map(|group| version.room(&mount.join(group))).min()
    });
    rooms.min()
}

/// The total of allocated bytes at which a limit would be reached, by a recent reading. If that is
/// less than `wanted`, the heap is trimmed and a new reading is made.
pub fn ceiling(wanted: usize) -> usize {
    if !cfg!(target_os = "linux") {
        return usize::MAX;
    }
    let now = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |it| it.as_millis() as u64);
    if now.abs_diff(READ_AT.load(Relaxed)) >= VALID_MILLISECONDS {
        read(now);
    }
    if CEILING.load(Relaxed) < wanted {
        system::trim_heap();
        read(now);
    }
    CEILING.load(Relaxed)
}

fn read(now: u64) {
    let room = room().and_then(|room| usize::try_from(room).ok());
    CEILING.store(room.map_or(usize::MAX, |it| it.saturating_add_signed(usage::total())), Relaxed);
    READ_AT.store(now, Relaxed);
}

/// Only the first call has an effect.
pub fn set_root(folder: PathBuf) {
    ROOT.get_or_init(|| folder);
    READ_AT.store(0, Relaxed);
}
