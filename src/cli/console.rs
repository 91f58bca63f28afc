//! The host that a session has in the `ponens` program.

use std::collections::VecDeque;

use super::arguments::Format;
use super::output::{Output, text_of};
use super::pipe::Pipe;
use crate::render::{self, Line};
use crate::session::outcome::Question;
use crate::session::{Export, Host, Outcome, Problem};

pub struct Console {
    pub output: Output,
    pub pipe: Pipe,
}

impl Console {
    pub fn new(format: Format) -> Console {
        Console { output: Output::new(format), pipe: Pipe::new() }
    }
}

impl Host for Console {
    fn show(&mut self, outcome: &Outcome) {
        self.output.show(outcome);
    }

    fn is_json(&self) -> bool {
        self.output.format.json
    }

    fn ask(&mut self, question: &Question) -> Option<String> {
        let line = render::question(question);
        self.output.aside(|page| page.line(&line));
        self.pipe.line(&mut || self.output.flush()).ok()?
    }

    fn draw(&mut self, export: &Export) -> Result<String, Problem> {
        render::draw(export)
    }
}
