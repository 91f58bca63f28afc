//! `:set` and `:engine`.

use crate::commands::table::{Action, action};
use crate::outcome::{KnowledgeOutcome, Outcome, Problem, SettingRow};
use crate::session::settings::{SETTINGS, Setting, Settings};
use crate::syntax::{Parsed, Parser, Span, SyntaxError};

pub fn engine(parser: &mut Parser) -> Parsed<Action> {
    value_of(parser, "engine")
}

pub fn set(parser: &mut Parser) -> Parsed<Action> {
    if parser.at_line_end() {
        return show(SETTINGS);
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
        return show(std::slice::from_ref(setting));
    }
    setting.set(&mut Settings::default(), &value).map_err(|problem| placed(problem, span))?;
    action(move |session, host| {
        setting.set(&mut session.settings, &value)?;
        session.commit(host, String::new)?;
        let settings = vec![row(setting, &session.settings)];
        host.show(&Outcome::Knowledge(KnowledgeOutcome::Settings { settings }));
        Ok(())
    })
}

fn placed(problem: Problem, span: Span) -> SyntaxError {
    SyntaxError { hint: problem.hint, ..SyntaxError::new(span, problem.message) }
}

fn row(setting: &Setting, settings: &Settings) -> SettingRow {
    SettingRow { name: setting.name, value: setting.get(settings), meaning: setting.meaning }
}

fn show(shown: &'static [Setting]) -> Parsed<Action> {
    action(move |session, host| {
        let settings = shown.iter().map(|setting| row(setting, &session.settings)).collect();
        host.show(&Outcome::Knowledge(KnowledgeOutcome::Settings { settings }));
        Ok(())
    })
}
