//! Putting an askable's question to the user.

use super::Session;
use crate::engine::{Declined, UserQuestion};
use crate::kb::{Declaration, Origin, Reply};
use crate::logic::{Query, Term, symbol};
use crate::outcome::{Cited, Code, Host, Outcome, Problem, Question};
use crate::syntax::{Parser, Printer, abbreviate};

const ATOM_HELP: &[&str] = &["yes       it is true", "no        it is false"];
const VALUE_HELP: &[&str] = &["a value   such as 34 or red"];
const OTHER_HELP: &[&str] = &[
    "unknown   you do not know: go on to the clauses",
    "fail      let it fail this time, and ask again later",
    "why       show the rule that needs it; again for the rule above",
];

impl Session {
    /// Puts a question until it has a reply, which is kept, or is declined. A search can then go on.
    pub(crate) fn inquire(&mut self, host: &mut dyn Host, inquiry: &UserQuestion, query: &Query) {
        let valued =
            self.terms.as_pair(inquiry.question, symbol::EQUAL).filter(|_| !inquiry.question.is_ground());
        let subject = Code(Printer::new(&self.terms).goal(valued.map_or(inquiry.question, |pair| pair.0)));
        let (question, mut height) =
            (Question { subject, wants_value: valued.is_some(), is_input: false }, 0);
        let declined = loop {
            let Some(line) = self.watch.pausing(|| host.ask(&question)) else { break Declined::Nobody };
            let word = line.split('%').next().unwrap_or_default().trim().trim_end_matches('.').trim_end();
            let reply = match word.to_lowercase().as_str() {
                "fail" => break Declined::Fail,
                "why" => {
                    host.show(&Outcome::Notice(self.why(inquiry, height, query)));
                    height += 1;
                    continue;
                }
                "help" | "?" | ":help" => {
                    let lines =
                        [if question.wants_value { VALUE_HELP } else { ATOM_HELP }, OTHER_HELP].concat();
                    let help = lines.iter().fold(Problem::new("reply with one of these:"), Problem::detail);
                    host.show(&Outcome::Notice(help));
                    continue;
                }
                "unknown" => Some(Reply::Unknown),
                _ if question.wants_value => self.value_in(&line).map(Reply::Value),
                "yes" | "y" => Some(Reply::Yes),
                "no" | "n" => Some(Reply::No),
                _ => None,
            };
            if let Some(reply) = reply {
                return self.keep_reply(host, inquiry.question, reply, &question);
            } else if !line.trim().is_empty() {
                let expected = if question.wants_value { "a value with no variables" } else { "yes, no" };
                let message = format!("`{}` is not a reply to this question", abbreviate(line.trim(), 40));
                let hint = format!("type {expected}, unknown, fail, why or help");
                host.show(&Outcome::Warning(Problem::new(message).hint(hint)));
            }
        };
        self.cache.declined.insert(inquiry.question, declined);
    }

    fn value_in(&mut self, line: &str) -> Option<Term> {
        let mut parser = Parser::new(line, &mut self.terms);
        let value = parser.term().ok().filter(|value| value.is_ground())?;
        (parser.finish_text().is_ok() && !self.language.is_command(line.trim())).then_some(value)
    }

    fn keep_reply(&mut self, host: &mut dyn Host, atom: Term, reply: Reply, question: &Question) {
        self.kb.declare(&self.terms, Declaration::Reply { question: atom, reply }, Origin::TYPED);
        self.asking.replies += 1;
        let kept = self.commit(host, || format!("the reply about {}", abbreviate(&question.subject.0, 40)));
        if !Session::report(host, kept) {
            self.cache.declined.insert(atom, Declined::Nobody);
        }
    }

    /// The reply to `why`: the rule that is `height` levels above the question in the proof so far.
    fn why(&self, inquiry: &UserQuestion, height: usize, query: &Query) -> Problem {
        let printer = Printer::new(&self.terms);
        let goal_at = |height: usize| {
            inquiry.needed_by.get(height).and_then(|need| need.goal).map(|goal| printer.goal(goal))
        };
        let below = match height.min(inquiry.needed_by.len()) {
            0 => "it".to_owned(),
            height => goal_at(height - 1).unwrap_or("that".to_owned()),
        };
        match inquiry.needed_by.get(height) {
            Some(need) => {
                let purpose = goal_at(height).map_or(String::new(), |goal| format!(" to prove {goal}"));
                let rule = Cited::new(&self.kb, &self.terms, need.clause);
                Problem::new(format!("{below} is needed{purpose} by this rule:")).detail(rule)
            }
            None => Problem::new(format!("{below} is needed by your query:"))
                .detail(printer.named(query.0.names()).body(query.body())),
        }
    }
}
