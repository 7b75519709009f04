//! What every layer needs: text, files, places in source, limits and the cache.

pub mod cache;
pub mod files;
pub mod ids;
pub mod limits;
pub mod memo;
mod problem;
pub mod source;
pub mod text;
pub mod timings;

pub use problem::Problem;
