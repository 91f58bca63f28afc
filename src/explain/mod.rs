//! Why a query fails, and what must be assumed for it to hold.

pub mod abduction;
pub mod whynot;
mod workspace;

pub use workspace::Workspace;
