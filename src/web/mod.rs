//! The WebAssembly module of the page. The page's own code is the TypeScript in `page/`.
//!
//! The page runs the module in several workers. One runs [`toplevel::run`] for as long as the page is open. The others
//! answer the editor and the form through [`source`] and [`assignments`], so that those go on during a search.

mod assignments;
mod marking;
mod protocol;
mod source;
mod sources;
#[cfg(test)]
mod tests;
mod toplevel;
mod transcript;
