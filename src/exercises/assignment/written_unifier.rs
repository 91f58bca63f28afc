//! Reading the answer to a `unify`: a substitution, or that there is none.
//!
//! Only the last substitution is marked, so intermediate steps may come before it. If the student says that there is no
//! unifier, every substitution is taken for an intermediate step.

use super::short_answer::{Item, Reader, around, has_formula};
use crate::exercises::notation::Line;
use crate::exercises::prose::{Prose, Subject, Verdict, VerdictTopic};
use crate::exercises::words::Words;
use crate::logic::{Term, Terms, Variable, symbol};
use crate::syntax::lexer::Token;

/// A remark with one of these may take back the substitution before it.
const TROUBLE: &str = "no not occurs check circular cyclic infinite fail fails clash";

/// A substitution, as written on one line or on several.
pub struct Bindings<'a> {
    pub pairs: Vec<(Variable, Term)>,
    pub line: &'a Line,
    /// It is in braces, and has a line to itself or is called the unifier. So it is not just a step of the working.
    pub is_final: bool,
    /// It has no braces, so the next line may go on with it.
    is_open: bool,
}

/// What the lines so far say.
#[derive(Default)]
pub struct WrittenUnifier<'a> {
    pub last: Option<Bindings<'a>>,
    /// The line that says that there is none.
    pub denial: Option<&'a Line>,
    /// The first line after the last substitution that was not understood.
    pub unread: Option<&'a Line>,
    /// A line that casts doubt on the rest.
    pub hedge: Option<&'a Line>,
}

impl<'a> WrittenUnifier<'a> {
    pub fn read(
        reader: &mut Reader,
        subject: &Subject,
        lines: &'a [(Line, Vec<Token>)],
    ) -> WrittenUnifier<'a> {
        let mut written = WrittenUnifier::default();
        for (line, tokens) in lines {
            written.take(reader, subject, line, Words { text: &line.text, tokens });
        }
        written
    }

    fn take(&mut self, reader: &mut Reader, subject: &Subject, line: &'a Line, words: Words) {
        // In `{X/a} because {Y/b}`, the answer is the first substitution, so the reason is cut off.
        let is_reason = |&place: &usize| {
            !words.gap(place).is_empty() && words.is(place, &["(", "because", "since", "using"])
        };
        let first = words.position(&["{"]).and_then(|open| words.after_closing(open));
        let end = first.and_then(|first| {
            (first..words.len())
                .find(is_reason)
                .filter(|&at| at == first || words.is(at - 1, &[","]) && at == first + 1)
        });
        let open = (0..end.unwrap_or(words.len())).rfind(|&place| words.is(place, &["{"]));
        let braces = open.and_then(|open| Some(open..words.after_closing(open)?));
        let prose = words.prose();
        // `{X/a} is not a unifier` is about that substitution, and not about the terms.
        let is_about_it =
            braces.as_ref().is_some_and(|braces| words.is(braces.end, &["is", "does", "fails"]));
        let verdicts = if is_about_it { Vec::new() } else { prose.verdicts(VerdictTopic::Unifier, subject) };
        let affirms = verdicts.contains(&Verdict::Yes);
        if !verdicts.is_empty() && !affirms {
            return self.deny(line, &prose);
        }
        if words.mentions(&["∅"]) || line.text.to_lowercase().contains("empty substitution") {
            return self.bind(line, &[], &prose, braces.is_some());
        }
        let part = braces.clone().map_or(words, |braces| words.before(braces.end).from(braces.start));
        // `Z = f(Y) = f(b)` is working, and does not give Z an equation for its value.
        let accepts = |terms: &Terms, item: &Item| match *item {
            Item::Binding(_, value) => terms.as_pair(value, symbol::EQUAL).is_none(),
            Item::Value(_) => false,
            Item::End => true,
        };
        match (reader.line(part, accepts), braces) {
            (Some(reading), Some(braces)) => self.bind(line, &reading.items, &around(words, braces), true),
            (Some(reading), None) => self.bind(line, &reading.items, &reading.around, false),
            (None, _) => {
                let is_instance = words.is(0, &["both"]);
                let bears =
                    self.last.is_none() || has_formula(words) && !is_instance || prose.mentions(TROUBLE);
                self.unread = self.unread.or(bears.then_some(line));
                self.hedge = self.hedge.or((affirms && self.denial.is_some()).then_some(line));
            }
        }
    }

    fn deny(&mut self, line: &'a Line, prose: &Prose) {
        // A denial after a finished answer may be about something else: `no clash, no occurs check`.
        let is_bare = !prose.mentions("unify unifier unifiable mgu none fail fails");
        let last = self.last.take().filter(|earlier| earlier.is_final && is_bare);
        *self = WrittenUnifier { last, denial: Some(line), unread: None, hedge: None };
    }

    /// `others` are the words around the `items`.
    fn bind(&mut self, line: &'a Line, items: &[Item], others: &Prose, has_braces: bool) {
        let pairs = items.iter().filter_map(|item| {
            if let Item::Binding(variable, value) = *item { Some((variable, value)) } else { None }
        });
        match &mut self.last {
            Some(listed) if listed.is_open && !has_braces => listed.pairs.extend(pairs),
            _ => {
                let is_final =
                    has_braces && (others.words().next().is_none() || others.mentions("mgu unifier answer"));
                self.last = Some(Bindings { pairs: pairs.collect(), line, is_final, is_open: !has_braces });
                self.hedge = None;
            }
        }
        self.hedge = self.hedge.or((others.hedges() && self.denial.is_none()).then_some(line));
        self.unread = None;
    }
}
