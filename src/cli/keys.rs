//! The keys that steer the debugger.

use std::io;

use console::{Key, Term};

use crate::engine::top_down::Steering;
use crate::outcome::DebugCommand;
use crate::render::{Look, Style};

/// The first that fits in the line is shown, since a line that has wrapped cannot be wiped.
const PROMPTS: [&str; 2] =
    ["[Enter: creep   s: skip   l: leap   r: retry   a: abort   h: help] ? ", "[Enter: creep   h: help] ? "];

/// Waits for a key that is a command, under a line that names the usual ones and is then wiped.
pub fn debug_command(terminal: &Term, look: Look) -> io::Result<DebugCommand> {
    let prompt = PROMPTS[usize::from(PROMPTS[0].len() >= look.width)];
    terminal.write_str(&look.paint(Style::Aside, prompt))?;
    let command = loop {
        match terminal.read_key_raw()? {
            Key::Enter | Key::ArrowDown | Key::ArrowRight | Key::PageDown => {
                break DebugCommand::Steer(Steering::Creep);
            }
            Key::CtrlC | Key::Char('\u{4}' | 'q') => break DebugCommand::Steer(Steering::Abort),
            Key::Char(key) => break DebugCommand::named(&key.to_string()).unwrap_or(DebugCommand::Help),
            _ => {}
        }
    };
    terminal.write_str(&format!("\r{}\r", " ".repeat(prompt.len())))?;
    Ok(command)
}
