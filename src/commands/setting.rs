//! `:set` and `:engine`.

use crate::commands::table::{Action, action, showing};
use crate::outcome::{Outcome, Problem, SettingRow};
use crate::session::settings::{SETTINGS, Setting, Settings};
use crate::syntax::{Parsed, Parser, Span, SyntaxError};

pub fn engine(parser: &mut Parser) -> Parsed<Action> {
    value_of(parser, "engine")
}

pub fn set(parser: &mut Parser) -> Parsed<Action> {
    if parser.at_line_end() {
        return showing(|session| values(SETTINGS, &session.settings));
    }
    let (name, span) = parser.word();
    Setting::named(&name).map_err(|problem| placed(problem, span))?;
    value_of(parser, &name)
}

/// Reads a value for the setting called `name`; with none, the setting is shown.
pub fn value_of(parser: &mut Parser, name: &str) -> Parsed<Action> {
    let (value, span) = parser.rest_of_statement();
    let setting = Setting::named(name).map_err(|problem| placed(problem, span))?;
    let value = value.trim_start_matches(['=', ' ']).to_owned();
    if value.is_empty() {
        return showing(|session| values(std::slice::from_ref(setting), &session.settings));
    }
    setting.set(&mut Settings::default(), &value).map_err(|problem| placed(problem, span))?;
    action(move |session, host| {
        let mut settings = session.settings.clone();
        setting.set(&mut settings, &value)?;
        if settings.has_files && !session.settings.has_files && session.files.is_reading() {
            return Err(Problem::new("a file cannot turn files on").hint("type :set files on yourself"));
        }
        session.settings = settings;
        session.commit(host, String::new)?;
        host.show(&values(std::slice::from_ref(setting), &session.settings));
        Ok(())
    })
}

fn placed(problem: Problem, span: Span) -> SyntaxError {
    SyntaxError { hint: problem.hint, ..SyntaxError::new(span, problem.message) }
}

fn values(shown: &[Setting], settings: &Settings) -> Outcome {
    let row = |setting: &Setting| SettingRow {
        name: setting.name,
        value: setting.get(settings),
        meaning: setting.meaning,
    };
    Outcome::Settings { settings: shown.iter().map(row).collect() }
}
