//! What every solver runs on: its limits, its clocks, its random numbers and its threads. Nothing
//! here knows a problem.

mod events;
pub mod memory;
mod monitor;
pub(crate) mod random;
mod statistics;
mod stop;
mod thread_pool;
mod watch;
mod work;

pub use events::{
    Dimensions, Event, Handover, InteriorProgress, Method, Ordering, Progress, SearchProgress,
};
pub use monitor::{Monitor, Unwatched};
pub use statistics::Record;
pub use stop::{Stop, StopToken};
pub(crate) use thread_pool::ThreadPool;
pub use watch::Watch;
pub(crate) use watch::{HasWatch, Silenced};
pub(crate) use work::MILLISECOND;
pub use work::WorkClock;
