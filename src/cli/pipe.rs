//! Commands from a pipe or a redirected file, a line at a time.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read, Stdin};
use std::path::Path;

use super::meter::Activity;
use super::output::Output;
use crate::commands::reading;
use crate::host::Limits;
use crate::outcome::{Outcome, Problem};
use crate::session::{Session, disk};
use crate::syntax::decode::{DecodeError, decode};

pub const NAME: &str = "<stdin>";

pub struct Pipe {
    reader: BufReader<Stdin>,
    /// Lines that have been decoded and not yet taken.
    ready: VecDeque<String>,
    taken: usize,
    has_ended: bool,
    has_guessed: bool,
}

impl Pipe {
    pub fn new() -> Pipe {
        let reader = BufReader::with_capacity(1 << 16, io::stdin());
        Pipe { reader, ready: VecDeque::new(), taken: 0, has_ended: false, has_guessed: false }
    }

    /// The next line. `output` is flushed first if reading may block.
    pub fn line(&mut self, output: &mut Output) -> Result<Option<String>, Problem> {
        if self.ready.is_empty() && !self.has_ended {
            let filled = if self.reader.buffer().contains(&b'\n') {
                self.fill()
            } else {
                output.flush();
                Activity::WaitingForPipe.during(|| self.fill())
            };
            if filled.inspect_err(|_| self.has_ended = true)?
                && !std::mem::replace(&mut self.has_guessed, true)
            {
                let line = self.taken + 1;
                output.show(&Outcome::notice(format!("line {line} of standard input is not in UTF-8, so it and any like it are read as Windows-1252")));
            }
        }
        let line = self.ready.pop_front();
        self.taken += usize::from(line.is_some());
        Ok(line)
    }

    /// Reads more lines. Returns whether their encoding had to be guessed.
    fn fill(&mut self) -> Result<bool, Problem> {
        let (path, most) = (Path::new("standard input"), Limits::default().memory);
        let unreadable = |error| disk::failed("read", path, &error);
        let mut bytes = Vec::new();
        // The lines of UTF-16 cannot be told apart before it is decoded.
        let is_wide = |start: &[u8]| start.iter().take(4).any(|&byte| byte == 0 || byte == 0xFF);
        if self.taken == 0 && is_wide(self.reader.fill_buf().map_err(unreadable)?) {
            bytes = disk::read_bytes(&mut self.reader, 0, path, most)?;
        } else {
            let most = most.map_or(u64::MAX, |most| most.0 / 2);
            self.reader.by_ref().take(most).read_until(b'\n', &mut bytes).map_err(unreadable)?;
            if bytes.len() as u64 == most {
                return Err(disk::cannot("read", path, "a line is too long for the memory limit"));
            }
        }
        self.has_ended = bytes.is_empty();
        let decoded = decode(bytes).map_err(|error| match error {
            DecodeError::Mixed(line) => DecodeError::Mixed(self.taken + line),
            other => other,
        });
        let decoded = decoded.map_err(|error| disk::cannot("read", path, error))?;
        self.ready.extend(decoded.text.lines().map(str::to_owned));
        Ok(decoded.guessed)
    }

    /// The next line with those that complete it, and its number.
    pub fn statement(
        &mut self,
        session: &mut Session,
        output: &mut Output,
    ) -> Result<Option<(String, usize)>, Problem> {
        /// Past this length, a statement is read again only at a period, so that the work stays linear.
        const LONG: usize = 4000;
        let Some(mut text) = self.line(output)? else { return Ok(None) };
        let first = self.taken;
        let (mut may_be_complete, mut in_comment) = (true, false);
        while !may_be_complete || reading::is_unfinished(session, &text) {
            if may_be_complete {
                in_comment = reading::ends_in_comment(&text);
            }
            let Some(line) = self.line(output)? else { break };
            if !in_comment && reading::is_command(&line) {
                self.ready.push_front(line);
                self.taken -= 1;
                break;
            }
            let code = line.split('%').next().unwrap_or_default().trim_end();
            may_be_complete =
                if in_comment { line.contains("*/") } else { text.len() < LONG || code.ends_with('.') };
            text.extend(["\n", &line]);
        }
        Ok(Some((text, first)))
    }
}
