//! The one table of commands, which feeds the reader, `:help`, completion and the reference page.

mod entries;
mod exercises;
mod housekeeping;
mod probabilities;

pub use entries::AREAS;

use crate::outcome::{Done, Host, Outcome};
pub use crate::session::statement::Action;

use crate::session::Session;
use crate::syntax::{Parsed, Parser};

pub fn action(run: impl FnOnce(&mut Session, &mut dyn Host) -> Done + 'static) -> Parsed<Action> {
    Ok(Box::new(run))
}

/// The action of a command that searches.
pub fn search(run: impl FnOnce(&mut Session, &mut dyn Host) -> Done + 'static) -> Parsed<Action> {
    action(|session, host| session.searching(host, run))
}

/// An action that changes nothing, and shows one outcome.
pub fn showing(outcome: impl FnOnce(&Session) -> Outcome + 'static) -> Parsed<Action> {
    action(|session, host| {
        host.show(&outcome(session));
        Ok(())
    })
}

pub struct Area {
    pub title: &'static str,
    pub commands: &'static [Command],
}

pub struct Command {
    pub name: &'static str,
    pub usage: &'static str,
    pub summary: &'static str,
    pub example: &'static str,
    /// Reads the arguments, but not the end of the statement. `None` for `tell` and the declarations, which the parser reads.
    pub read: Option<fn(&mut Parser) -> Parsed<Action>>,
}

impl Command {
    pub fn all() -> impl Iterator<Item = &'static Command> {
        AREAS.iter().flat_map(|area| area.commands)
    }

    pub fn named(name: &str) -> Option<&'static Command> {
        Command::all().find(|command| command.name == name)
    }

    /// Its name, with a colon if it takes one.
    pub fn spelling(&self) -> &'static str {
        self.usage.split(' ').next().unwrap_or(self.name)
    }

    pub fn takes_file(&self) -> bool {
        self.usage.contains("FILE")
    }

    /// How it is used, as a hint.
    pub fn reminder(&self) -> String {
        format!("write {}, as in {}", self.usage, self.example)
    }
}

#[cfg(test)]
mod tests {
    use std::fmt::Write;

    use super::*;
    use crate::session::settings::{SETTINGS, Settings};

    fn reference() -> String {
        let code = |text: &str| format!("`{}`", text.replace('|', "\\|"));
        let mut page = "# Commands\n\nAt the prompt, `:help COMMAND` gives the same entries.\n".to_owned();
        for area in AREAS {
            let (initial, rest) = area.title.split_at(1);
            write!(
                page,
                "\n## {}{rest}\n\n| Command | What it does | Example |\n|---|---|---|\n",
                initial.to_uppercase()
            )
            .unwrap();
            for command in area.commands {
                writeln!(
                    page,
                    "| {} | {} | {} |",
                    code(command.usage),
                    command.summary,
                    code(command.example)
                )
                .unwrap();
            }
        }
        page.push_str("\n## Settings\n\n| Name | Meaning | Values | Default |\n|---|---|---|---|\n");
        for setting in SETTINGS {
            let default = setting.get(&Settings::default());
            writeln!(
                page,
                "| {} | {} | {} | {} |",
                code(setting.name),
                setting.meaning,
                setting.values,
                code(&default)
            )
            .unwrap();
        }
        page + "\nThis page is made from the command table by `UPDATE_DOCS=1 cargo test --lib reference`.\n"
    }

    #[test]
    fn the_reference_page_is_current() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/commands.md");
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(path, reference()).unwrap();
        }
        assert!(
            std::fs::read_to_string(path).unwrap() == reference(),
            "run UPDATE_DOCS=1 cargo test --lib reference"
        );
    }
}
