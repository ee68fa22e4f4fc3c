//! Dense products, with faer's work buffer if there is address space for it.
//!
//! On x86-64, the first large product in a thread allocates twice the size of the machine's
//! last-level caches, of which it touches little. A failure of that would end the process.

use std::collections::BTreeMap;
use std::fs;
use std::sync::LazyLock;

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};

use crate::runtime::memory::has_address_space;

/// faer does a product without its buffer if no dimension is greater than this.
const TILE: usize = 16;

/// The least size assumed for the last-level caches, and the size assumed if it is unknown.
const LEAST_CACHE: usize = 8 << 20;
const UNKNOWN_CACHE: usize = 320 << 20;

/// The address space that faer takes in each thread, where that can be scarce.
pub(super) static BUFFER_BYTES: LazyLock<usize> = LazyLock::new(|| {
    if cfg!(all(target_os = "linux", target_arch = "x86_64")) {
        2 * last_level_caches().map_or(UNKNOWN_CACHE, |bytes| bytes.max(LEAST_CACHE))
    } else {
        0
    }
});

/// The size of all third-level caches together, as Linux tells it.
fn last_level_caches() -> Option<usize> {
    let caches = fs::read_dir("/sys/devices/system/cpu").ok()?.filter_map(|cpu| {
        let folder = cpu.ok()?.path().join("cache/index3");
        let read = |name| fs::read_to_string(folder.join(name)).ok();
        let kibibytes: usize = read("size")?.trim().strip_suffix('K')?.parse().ok()?;
        Some((read("shared_cpu_list")?, kibibytes << 10))
    });
    caches.collect::<BTreeMap<_, _>>().into_values().reduce(usize::saturating_add)
}

/// The products of one thread.
#[derive(Clone, Default)]
pub(super) struct Multiplier {
    scaled: Vec<f64>,
    /// Unknown until the first large product.
    has_buffer: Option<bool>,
}

impl Multiplier {
    /// Sets `target` to, or adds to it, the first columns of `-lower * diag(pivots) * lower'`.
    pub fn schur_product(
        &mut self,
        target: MatMut<f64>,
        accumulate: Accum,
        lower: MatRef<f64>,
        pivots: &[f64],
    ) {
        let count = target.ncols();
        self.scaled.clear();
        for (k, pivot) in pivots.iter().enumerate() {
            let column = lower.col(k).try_as_col_major().expect("panels are stored by column");
            self.scaled.extend(column.as_slice()[..count].iter().map(|l| l * pivot));
        }
        let scaled = MatRef::from_row_major_slice(&self.scaled, pivots.len(), count);
        let is_small = target.nrows() * self.scaled.len() <= TILE.pow(3);
        if is_small || *self.has_buffer.get_or_insert_with(|| has_address_space(*BUFFER_BYTES)) {
            matmul(target, accumulate, lower, scaled, -1.0, Par::Seq);
        } else {
            subtract_by_tiles(target, accumulate, lower, scaled);
        }
    }
}

#[cold]
fn subtract_by_tiles(
    mut target: MatMut<f64>,
    accumulate: Accum,
    left: MatRef<f64>,
    right: MatRef<f64>,
) {
    let tiles = |len: usize| (0..len).step_by(TILE).map(move |k| k..len.min(k + TILE));
    for rows in tiles(left.nrows()) {
        for cols in tiles(right.ncols()) {
            for inner in tiles(left.ncols()) {
                matmul(
                    target.as_mut().get_mut(rows.clone(), cols.clone()),
                    if inner.start == 0 { accumulate } else { Accum::Add },
                    left.get(rows.clone(), inner.clone()),
                    right.get(inner, cols.clone()),
                    -1.0,
                    Par::Seq,
                );
            }
        }
    }
}
