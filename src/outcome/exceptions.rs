//! An exception that nothing caught, in words.

use super::{Problem, Wording, counted};
use crate::logic::{Term, View, symbol};
use crate::syntax::Printer;

/// What stands before an error that has no words of its own.
const UNKNOWN_ERROR: &str = "nothing caught the error ";

/// The kinds of term that errors name, where their names are not words already.
fn kind_in_words(kind: &str) -> String {
    match kind {
        "callable" => "a goal".to_owned(),
        "atom" => "a name".to_owned(),
        "atomic" => "a name, a number or a string".to_owned(),
        "compound" => "a compound term".to_owned(),
        "not_less_than_zero" | "nonneg" => "an integer that is not negative".to_owned(),
        "predicate_indicator" => "Name/Arity".to_owned(),
        "pair" => "a pair, Key-Value".to_owned(),
        "clpfd_expression" => "an integer expression".to_owned(),
        "clpfd_domain" => "a domain such as 1..9".to_owned(),
        "clpfd_reifiable_expression" => "a comparison, a truth value or a formula of these".to_owned(),
        "nonrepeating_labeling_options" | "consistent_labeling_options" => {
            "one option of each kind".to_owned()
        }
        "text" => "text".to_owned(),
        _ => format!(
            "{} {}",
            if kind.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" },
            kind.replace('_', " ")
        ),
    }
}

fn is_labelling(goal: &str) -> bool {
    ["label(", "labeling(", "indomain(", "fd_labeling("].iter().any(|start| goal.starts_with(start))
}

impl Wording<'_> {
    /// An `error/2` term that a program has caught, with the message in its context if it has one.
    pub fn error_in_words(&self, error: Term) -> String {
        let words = self.exception_in_words(error, None).message.replace(UNKNOWN_ERROR, "");
        let context = self.terms.arguments(error).last().copied().unwrap_or(error);
        let message = self.terms.arguments(context).get(1).copied().unwrap_or(context);
        match self.terms.view(message) {
            View::Name(name) => format!("{words} ({})", self.terms.text(name)),
            View::Text(text) => format!("{words} ({text})"),
            _ => words,
        }
    }

    /// `goal` is the text of the goal that threw `ball`, or under which something did.
    pub(super) fn exception_in_words(&self, ball: Term, goal: Option<String>) -> Problem {
        let (printer, terms) = (Printer::new(self.terms), self.terms);
        let text = |term: Term| term.as_name().map_or("", |name| terms.text(name));
        let Some((formal, context)) = terms.as_pair(ball, symbol::ERROR) else {
            return Problem::new(format!("nothing caught the exception {}", printer.goal(ball)))
                .hint("catch(Goal, Exception, Recovery) catches it");
        };
        let culprit = terms
            .arguments(context)
            .first()
            .filter(|culprit| culprit.is_ground())
            .map(|&culprit| printer.goal(culprit));
        let reason = terms.arguments(context).get(1).map_or("", |&reason| text(reason));
        let (what, hint): (String, Option<&str>) = match (terms.name_of(formal), terms.arguments(formal)) {
            ("instantiation_error", []) if goal.as_deref().is_some_and(is_labelling) => (
                "a variable has no finite domain, or a cost has no value".to_owned(),
                Some("before labelling, give each variable both bounds, as in X in 1..9 or Xs ins 1..9"),
            ),
            ("type_error", &[_, found]) if culprit.as_deref() == Some("propagate/1") => {
                let message = format!("a variable that has constraints was bound to {}", printer.goal(found));
                return Problem::new(message).hint("constraints are over the integers");
            }
            ("instantiation_error", []) => (
                "a variable has no value yet".to_owned(),
                Some("Prolog goes from left to right and nothing waits, so put the goal that binds it first"),
            ),
            ("type_error", &[kind, found]) if text(kind) == "evaluable" => {
                match terms.as_pair(found, symbol::SLASH) {
                    Some((name, arity)) if arity.as_small() == Some(0) => (
                        format!("{} is not a number", printer.term(name)),
                        Some("a variable begins with a capital letter; =, \\= and @< compare any terms"),
                    ),
                    Some((name, arity)) if let Some(arity) = arity.as_small() => (
                        format!(
                            "arithmetic has no function {} of {}",
                            printer.term(name),
                            counted(arity as usize, "argument")
                        ),
                        None,
                    ),
                    _ => (format!("{} is not a number", printer.goal(found)), None),
                }
            }
            ("type_error" | "domain_error", &[kind, found]) if kind.as_name().is_some() => (
                format!("{} stands where {} is needed", printer.goal(found), kind_in_words(text(kind))),
                None,
            ),
            ("evaluation_error", &[kind]) if text(kind) == "zero_divisor" => {
                ("division by zero".to_owned(), None)
            }
            ("evaluation_error", _) => ("the result is infinite or not a real number".to_owned(), None),
            ("existence_error" | "permission_error", &[.., kind, file])
                if matches!(text(kind), "source_sink" | "file") && !reason.is_empty() =>
            {
                let verb = if let &[action, _, _] = terms.arguments(formal) { text(action) } else { "use" };
                let verb = if text(kind) == "source_sink" { "open" } else { verb };
                (format!("cannot {verb} {}, because {reason}", printer.goal(file)), None)
            }
            ("domain_error", &[kind, found])
                if let &[wanted] = terms.arguments(kind)
                    && terms.functor(kind).is_some_and(|kind| terms.text(kind.name) == "row_arity") =>
            {
                let (found, wanted) = (printer.term(found), printer.term(wanted));
                (
                    format!("the number of fields in a row is {found}, where {wanted} is expected"),
                    Some(
                        "see the options separator and match_arity; :import works out how a table is laid out",
                    ),
                )
            }
            ("io_error", _) if !reason.is_empty() => (reason.to_owned(), None),
            ("permission_error", &[action, kind, stream]) if text(kind).ends_with("stream") => {
                let what = match text(kind) {
                    "text_stream" => "is not binary".to_owned(),
                    "past_end_of_stream" => "has been read to its end".to_owned(),
                    _ => format!("is not open for {}", text(action)),
                };
                (format!("the stream {} {what}", printer.goal(stream)), None)
            }
            ("existence_error", &[kind, stream]) if text(kind) == "stream" => (
                format!("no stream {} is open", printer.goal(stream)),
                Some("a stream is what open/3 gives, not the name of a file, and it lasts until close/1"),
            ),
            ("existence_error", &[kind, missing]) => {
                (format!("there is no {} {}", printer.term(kind), printer.goal(missing)), None)
            }
            ("permission_error", &[action, kind, subject]) if text(kind).ends_with("procedure") => (
                format!("{} is built in, so it has no clauses to change or read", printer.goal(subject)),
                Some(match text(action) {
                    "access" => "an interpreter needs a case for such goals, which calls them",
                    _ => "choose another name, or declare a predicate of your own with :- dynamic",
                }),
            ),
            ("syntax_error", &[cause]) => {
                let cause = match terms.view(cause) {
                    View::Name(_) => text(cause).replace('_', " "),
                    View::Text(cause) => cause.to_owned(),
                    _ => printer.goal(cause),
                };
                let place = if reason.is_empty() { String::new() } else { format!(" {reason}") };
                (format!("the text{place} cannot be read ({cause})"), None)
            }
            _ => (format!("{UNKNOWN_ERROR}{}", printer.goal(formal)), None),
        };
        let message = goal.or(culprit).map_or(what.clone(), |goal| format!("{what}: {goal}"));
        let problem = Problem::new(message).detail(format!("thrown as error({}, _)", printer.goal(formal)));
        Problem { hint: hint.map(str::to_owned), ..problem }
    }
}
