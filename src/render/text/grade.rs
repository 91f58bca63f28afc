//! Not built yet.

use crate::render::Page;
use crate::session::outcome::Grade;

pub fn write(_page: &mut Page, _grade: &Grade) {}
