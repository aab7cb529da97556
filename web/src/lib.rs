//! What people see: the console, the books, the reliéf and the graph, in Czech and English.
//!
//! Everything here is a pure function from a line's state or journal to markup. The server does the I/O.

pub mod console;
pub mod export;
pub mod graph;
pub mod pages;
pub mod patch;
pub mod relief;
mod scene;
mod svg;
pub mod text;

pub use scene::{Fragment, Outlook, Scene, Seat};
pub use text::{Lang, Words};
