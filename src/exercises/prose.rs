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

/// What a verdict is about.
#[derive(Clone, Copy)]
pub enum Matter {
    Proof,
    Unifier,
}

const FILLERS: &str = "the a an answer answers is are it its has have there they them these this that be can does do \
    we i of from kb knowledge base query and to for any exist exists";
const CONCLUDING: &str = "so therefore hence thus";
const REASONS: &str = "because since as due by via using";
const DENYING: &str = "no not none non false fail fails failed failure impossible";
/// With one of these, the formula beside it may not be what the writer asserts.
const HEDGES: &str = "no not except but or maybe perhaps without unless wrong false fail fails";
const ADDING: &str = "also too plus add adding finally another";
const JOINING: &str = "and or then maybe perhaps next";

fn is_among(word: &str, list: &str) -> bool {
    list.split_whitespace().any(|known| known == word)
}

impl Matter {
    /// The words that affirm it, those that deny it, and those that do neither.
    fn vocabulary(self) -> [&'static str; 3] {
        match self {
            Matter::Proof => [
                "yes true follow follows provable proved proven prove proof derivable derived entailed entails \
                 hold holds consequence succeeds",
                "unprovable nothing",
                "logical logically solution solutions result",
            ],
            Matter::Unifier => [
                "yes unify unifies unified unifiable",
                "clash clashes",
                "unifier unifiers unification mgu substitution most general such possible two terms atoms occurs \
                 occur check",
            ],
        }
    }
}

#[derive(Default)]
struct Statement {
    /// In lower case.
    words: Vec<String>,
    /// How many stand before the first colon.
    before_colon: Option<usize>,
    is_reason: bool,
}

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
                done.push(std::mem::replace(&mut open, Statement { is_reason, ..Statement::default() }));
            } else if !word.is_empty() {
                // A bracket holds a reason, unless it goes on with the answer.
                open.is_reason &= !(open.words.is_empty() && is_among(word, JOINING));
                open.words.push(word.to_owned());
            }
            match &piece[word.len()..] {
                // The commas among an atom's arguments end no statement.
                "(" if depth > 0 || !word.is_empty() => depth += 1,
                ")" if depth > 0 => depth -= 1,
                ":" => _ = open.before_colon.get_or_insert(open.words.len()),
                mark @ ("," | ";" | "." | "!" | "(" | ")" | "–" | "—" | "#") if depth == 0 => {
                    is_aside = matches!(mark, "(" | "#") || is_aside && mark != ")";
                    let next = Statement { is_reason: is_aside, ..Statement::default() };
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

    pub fn hedges(&self) -> bool {
        self.mentions(HEDGES)
    }

    /// Whether each of its verdicts on `subject` is yes or no.
    pub fn verdicts(&self, matter: Matter, subject: &Prose) -> Vec<bool> {
        let [affirming, denying, neutral] = matter.vocabulary();
        let verdict = |words: &[String]| {
            let (mut affirms, mut denials) = (false, 0);
            for word in words {
                match word {
                    _ if is_among(word, DENYING) || is_among(word, denying) => denials += 1,
                    _ if is_among(word, affirming) => affirms = true,
                    _ if is_among(word, FILLERS) || is_among(word, neutral) => {}
                    _ => subject.0.iter().any(|own| own.words.contains(word)).then_some(())?,
                }
            }
            // That is also what a student writes who has none.
            let is_excuse = words.ends_with(&["no", "answer"].map(String::from)) && words[0] != "there";
            (denials == 1 && !is_excuse || denials == 0 && affirms).then_some(denials == 0)
        };
        let read = |statement: &Statement| {
            let lead = statement.before_colon.and_then(|end| verdict(&statement.words[..end]));
            lead.filter(|_| statement.before_colon == Some(1)).or_else(|| verdict(&statement.words))
        };
        self.assertions().filter_map(read).collect()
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
