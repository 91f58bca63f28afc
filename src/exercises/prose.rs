//! What the words around an answer say.
//!
//! ```text
//! prose     = statement { ("," | ";" | "." | dash | "so" | "because" | …) statement }
//! statement = verdict | reason | any words
//! verdict   = { filler | word of the question | affirming word }, with at most one denying word among them
//! reason    = ("because" | "since" | "by" | "(" | …) any words
//! ```
//!
//! The vocabulary of a verdict is closed. So `no idea` is none, and is left for a person.

use rustc_hash::FxHashSet;

/// What a verdict is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum VerdictTopic {
    Proof,
    /// What Prolog does with a query, which may also be to throw or to loop.
    Run,
    Unifier,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Yes,
    No,
    Error,
    Loops,
}

/// The words of a question, which a verdict may repeat.
#[derive(Default)]
pub struct Subject(FxHashSet<String>);

impl Subject {
    pub fn new(text: &str) -> Subject {
        Subject(Prose::new(text).0.into_iter().flat_map(|statement| statement.words).collect())
    }
}

/// How a remark on a derivation says that its query has no proof.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Denial {
    /// `no`, as Prolog also says after its last answer.
    Bare,
    /// `a does not follow`.
    Stated,
    /// The same among words that are not understood.
    Possible,
}

const FILLERS: &str = "the a an answer answers is are it its has have there they them these this that be can does do \
    we i of from kb knowledge base query and to for any exist exists conclude shows shown means";
const CONCLUDING: &str = "so therefore hence thus";
const REASONS: &str = "because since as due by via using";
const DENYING: &str = "no not none non false fail fails failed failure impossible";
/// Beside a derivation, these words may mean that this derivation fails, and not that the query has no proof.
const FAILING: &str = "fail fails failed failure";
/// With one of these, a denial is about one choice of clauses.
const QUALIFYING: &str = "way branch choice path route here although though";
const THROWING: &str = "error errors exception throws raises instantiation_error type_error";
const LOOPING: &str =
    "loop loops looping infinite infinitely forever endless diverges overflow overflows hangs stack";
/// With a negation, as in `does not terminate`, these words say that the query loops.
const ENDING: &str = "terminate terminates terminating termination finish finishes end ends stop stops";
/// With one of these, the formula beside it may not be what the writer asserts.
const HEDGES: &str = "no not except but or maybe perhaps without unless wrong false fail fails";
const ADDING: &str = "also too plus add adding finally another";
const JOINING: &str = "and or then maybe perhaps next";

/// Whether `word` is in a `list` of words with spaces between them.
pub fn is_among(word: &str, list: &str) -> bool {
    list.split_whitespace().any(|known| known == word)
}

impl VerdictTopic {
    /// The words that affirm it, those that deny it, and those that do neither.
    fn vocabulary(self) -> [&'static str; 3] {
        const PROVING: &str = "yes true follow follows provable proved proven prove proof derivable derived derive \
            entailed entails hold holds consequence succeeds";
        match self {
            VerdictTopic::Proof => {
                [PROVING, "unprovable nothing", "logical logically solution solutions result"]
            }
            VerdictTopic::Run => [
                PROVING,
                "unprovable nothing never",
                "logical logically solution solutions result prolog then after more further other gives goes runs \
                 into in with out will would recursion limit exceeded uncaught instantiation type existence evaluation",
            ],
            VerdictTopic::Unifier => [
                "yes unify unifies unified unifiable",
                "clash clashes",
                "unifier unifiers unification mgu substitution most general such possible two terms atoms occurs \
                 occur check",
            ],
        }
    }
}

/// The words of a statement, sorted by the vocabulary of a [`VerdictTopic`].
#[derive(Default)]
struct Tally<'a> {
    affirms: bool,
    denials: Vec<&'a str>,
    throws: bool,
    loops: bool,
    ends: bool,
    /// Whether it has a word that is neither in the vocabulary nor in the question.
    has_other: bool,
}

impl<'a> Tally<'a> {
    fn of(words: &'a [String], topic: VerdictTopic, subject: &Subject) -> Tally<'a> {
        let ([affirming, denying, neutral], mut tally) = (topic.vocabulary(), Tally::default());
        let is_run = topic == VerdictTopic::Run;
        for word in words {
            match word {
                _ if is_among(word, DENYING) || is_among(word, denying) => tally.denials.push(word),
                _ if is_among(word, affirming) => tally.affirms = true,
                _ if is_among(word, FILLERS) || is_among(word, neutral) => {}
                _ if is_run && is_among(word, THROWING) => tally.throws = true,
                _ if is_run && is_among(word, LOOPING) => tally.loops = true,
                _ if is_run && is_among(word, ENDING) => tally.ends = true,
                _ => tally.has_other |= !subject.0.contains(word),
            }
        }
        tally
    }

    fn verdict(&self) -> Option<Verdict> {
        match (self.denials.len(), self.loops || self.throws) {
            _ if self.has_other => None,
            (0, true) if !self.affirms => Some(if self.loops { Verdict::Loops } else { Verdict::Error }),
            (1, false) => Some(if self.ends { Verdict::Loops } else { Verdict::No }),
            (0, false) if self.affirms => Some(Verdict::Yes),
            _ => None,
        }
    }
}

#[derive(Clone, Default)]
struct Statement {
    /// In lower case.
    words: Vec<String>,
    /// How many stand before the first colon.
    before_colon: Option<usize>,
    is_reason: bool,
    /// Whether `so`, or the like, begins it.
    is_conclusion: bool,
    /// Whether `using` begins it.
    is_means: bool,
}

#[derive(Clone)]
pub struct Prose(Vec<Statement>);

impl Prose {
    pub fn new(text: &str) -> Prose {
        const SPELLINGS: &[(&str, &str)] = &[
            ("’", "'"),
            ("cannot", "can not"),
            ("can't", "can not"),
            ("n't", " not"),
            ("⊭", " not entails "),
            ("⊬", " not entails "),
            ("⊨", " entails "),
            ("⊢", " entails "),
            ("|/=", " not entails "),
            ("|=", " entails "),
            ("⊥", " fail "),
            ("?", " maybe "),
            (" - ", ","),
            ("--", ","),
        ];
        let text = SPELLINGS.iter().fold(text.to_lowercase(), |text, (from, to)| text.replace(from, to));
        let (mut done, mut open, mut depth) = (Vec::new(), Statement::default(), 0_usize);
        let mut is_aside = false;
        let is_letter = |c: char| c.is_alphanumeric() || c == '_';
        for piece in text.split_inclusive(|c| !is_letter(c)) {
            let word = piece.trim_end_matches(|c| !is_letter(c));
            let is_reason = is_among(word, REASONS);
            if depth == 0 && (is_reason || is_among(word, CONCLUDING)) {
                let next = Statement {
                    is_reason,
                    is_conclusion: !is_reason,
                    is_means: word == "using",
                    ..Statement::default()
                };
                done.push(std::mem::replace(&mut open, next));
            } else if !word.is_empty() {
                // A bracket holds a reason, unless it goes on with the answer.
                open.is_reason &= !(open.words.is_empty() && is_among(word, JOINING)
                    || is_aside && is_among(word, "plus too also"));
                open.words.push(word.to_owned());
            }
            match &piece[word.len()..] {
                // The commas among an atom's arguments end no statement.
                "(" if depth > 0 || !word.is_empty() => depth += 1,
                ")" if depth > 0 => depth -= 1,
                ":" => _ = open.before_colon.get_or_insert(open.words.len()),
                mark @ ("," | ";" | "." | "!" | "(" | ")" | "–" | "—" | "#") if depth == 0 => {
                    is_aside = matches!(mark, "(" | "#") || is_aside && mark != ")";
                    let is_conclusion = open.is_conclusion && open.words.is_empty();
                    let next = Statement { is_reason: is_aside, is_conclusion, ..Statement::default() };
                    done.push(std::mem::replace(&mut open, next));
                }
                _ => {}
            }
        }
        done.push(open);
        Prose(done)
    }

    fn assertions(&self) -> impl Iterator<Item = &Statement> {
        self.0.iter().filter(|statement| !statement.is_reason)
    }

    /// Each word that is not part of a reason.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.assertions().flat_map(|statement| &statement.words).map(String::as_str)
    }

    pub fn mentions(&self, list: &str) -> bool {
        self.words().any(|word| is_among(word, list))
    }

    pub fn is_one_statement(&self) -> bool {
        self.assertions().filter(|statement| !statement.words.is_empty()).count() == 1
    }

    /// Whether any part of it, even a reason, has a word for an error or a loop.
    pub fn speaks_of_ending(&self) -> bool {
        self.0
            .iter()
            .flat_map(|statement| &statement.words)
            .any(|word| is_among(word, THROWING) || is_among(word, LOOPING))
    }

    pub fn denies(&self) -> bool {
        self.mentions(DENYING) || self.mentions(VerdictTopic::Proof.vocabulary()[1])
    }

    pub fn hedges(&self) -> bool {
        self.mentions(HEDGES)
    }

    pub fn verdicts(&self, topic: VerdictTopic, subject: &Subject) -> Vec<Verdict> {
        let verdict = |words: &[String]| {
            // "No answer" may also mean "I don't know".
            let is_excuse = words.ends_with(&["no", "answer"].map(String::from)) && words[0] != "there";
            Tally::of(words, topic, subject).verdict().filter(|_| !is_excuse)
        };
        let read = |statement: &Statement| {
            let lead =
                statement.before_colon.filter(|&end| end == 1).and_then(|_| verdict(&statement.words[..1]));
            match lead {
                // Prolog reports a recursion without end as an error.
                Some(Verdict::Error) if statement.words.iter().any(|word| word == "stack") => {
                    Some(Verdict::Loops)
                }
                lead => lead.or_else(|| verdict(&statement.words)),
            }
        };
        self.assertions().filter_map(read).collect()
    }

    /// Whether it says that a query has no proof. The query has these `predicates`, in lower case.
    pub fn denial(&self, predicates: &[String], query: &Subject) -> Option<Denial> {
        let all = || self.0.iter().flat_map(|statement| &statement.words);
        let is_local = all()
            .zip(all().skip(1))
            .any(|pair| is_among(pair.0, "this that") && is_among(pair.1, "clause derivation attempt"));
        if is_local || self.0.iter().any(|statement| statement.is_means) || self.mentions(QUALIFYING) {
            return None;
        }
        let said: Vec<&Statement> =
            self.assertions().filter(|statement| !statement.words.is_empty()).collect();
        said.iter().enumerate().rev().find_map(|(place, &Statement { words, is_conclusion, .. })| {
            let tally = Tally::of(words, VerdictTopic::Proof, query);
            let &[denial] = &tally.denials[..] else { return None };
            let is_article = |at: usize| {
                words[at] == "a"
                    && words.get(at + 1).is_some_and(|next| !is_among(next, "is does can has not"))
            };
            let names = |name: &String| (0..words.len()).any(|at| words[at] == *name && !is_article(at));
            let is_named = words.iter().any(|word| word == "query")
                || !is_among(denial, FAILING) && predicates.iter().all(names);
            let is_alone = place + 1 == said.len() && (place == 0 || *is_conclusion);
            let is_bare = is_among(denial, "no false")
                && words.iter().all(|word| word == denial || is_among(word, FILLERS));
            match tally.verdict() {
                Some(_) if is_named => Some(Denial::Stated),
                Some(_) if is_bare && is_alone => Some(Denial::Bare),
                None if is_named && (tally.affirms || denial == "false") => Some(Denial::Possible),
                _ => None,
            }
        })
    }

    /// A word for which `is_new` holds, and which the prose offers as one more part of the answer: `and di too`.
    pub fn addition(&self, is_new: impl Fn(&str) -> bool) -> Option<&str> {
        self.assertions().find_map(|Statement { words, .. }| {
            let is_link = |word: &String| is_among(word, JOINING) || is_among(word, ADDING);
            let is_article = |at: usize| {
                is_among(&words[at], "a i")
                    && words.get(at + 1).is_some_and(|next| !is_link(next) && next != "is")
            };
            let new = (0..words.len()).find(|&at| is_new(&words[at]) && !is_article(at))?;
            let is_list = words.iter().all(|word| is_new(word) || is_link(word));
            let adds = words.iter().any(|word| is_among(word, ADDING))
                && !words.iter().any(|word| is_among(word, DENYING) || is_among(word, "never nothing"));
            (is_list || adds).then_some(words[new].as_str())
        })
    }
}
