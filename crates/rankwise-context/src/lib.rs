//! What a long computation needs from its caller: a seed, a deadline, an interrupt, and somewhere
//! to report progress.
//!
//! Every solver, fit and sampler in rankwise takes a [`Context`]. Work that is split into tasks
//! takes each task's random numbers from [`Context::stream`], so that threads do not change the
//! result. A loop asks [`Context::cut_short`] now and then, and returns the best that it has found
//! together with the [`Stop`] that says why it ended.
//!
//! ```
//! use rand::RngExt;
//! use rankwise_context::{Context, Stop};
//! use std::time::Duration;
//!
//! fn highest_draw(tries: u64, ctx: &Context) -> (u32, Stop) {
//!     let mut highest = 0;
//!     for task in 0..tries {
//!         if let Some(stop) = ctx.cut_short() {
//!             return (highest, stop);
//!         }
//!         highest = highest.max(ctx.stream(task).random());
//!     }
//!     (highest, Stop::Finished)
//! }
//!
//! assert_eq!(highest_draw(10, &Context::new(7)), highest_draw(10, &Context::new(7)));
//! let hurried = Context::new(7).with_time_limit(Duration::ZERO);
//! assert_eq!(highest_draw(10, &hurried), (0, Stop::TimeLimit));
//! ```

mod context;
mod stop;

pub use context::Context;
pub use rankwise_perm::Stream;
pub use stop::Stop;
