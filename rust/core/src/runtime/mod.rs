//! What every solver runs on: its limits, its clocks, its random numbers and its threads. Nothing
//! here knows a problem.

mod contest;
mod events;
pub mod memory;
mod monitor;
pub(crate) mod random;
mod rounds;
mod statistics;
mod stop;
mod thread_pool;
mod threads;
mod watch;
mod work;

pub(crate) use contest::Contest;
pub use events::{
    Dimensions, Entrant, Event, Handover, InteriorProgress, Method, Ordering, Progress,
    SearchProgress,
};
pub use monitor::{HelperMonitor, Monitor, Unwatched};
pub(crate) use rounds::{Merge, Rounds, Seat, Tempo};
pub use statistics::Record;
pub(crate) use statistics::Statistics;
pub use stop::{Stop, StopToken};
pub(crate) use thread_pool::{ThreadPool, shared_work};
pub use threads::Threads;
pub(crate) use threads::{Helper, Synchronizer};
pub use watch::Watch;
pub(crate) use watch::{HasWatch, Silenced};
pub(crate) use work::MILLISECOND;
pub use work::WorkClock;
