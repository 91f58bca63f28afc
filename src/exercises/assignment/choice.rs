//! The question `choice`.
//!
//! ```text
//! line = [ "Answer:" | "the answer is" | … ] pick { ("," | "and") pick } [ the option's own words | reason ]
//! pick = LABEL | "(" LABEL ")" | LABEL ")" | LABEL "."
//! ```

use std::collections::BTreeSet;

use super::headings::letters;
use crate::exercises::checker::{Checked, Unchecked};
use crate::exercises::notation::{self, Line};
use crate::exercises::prose::{Prose, Subject, Verdict, VerdictTopic};
use crate::outcome::{MarkStatus, QuestionMark};

const LEADS: &[&str] = &[
    "answer", "answers", "the", "is", "are", "option", "options", "choice", "correct", "my", "it", "s",
    "both", "think", "choose", "pick", "i", "only",
];
const REASONS: &[&str] = &["because", "since", "as"];
const DENIALS: &[&str] = &["false", "wrong", "incorrect", "no", "not"];

/// A word of a line, in lower case.
struct Word {
    text: String,
    /// Whether a bracket or the like follows it, as one follows the label of an option.
    is_closed: bool,
    /// Where the rest of the line begins.
    end: usize,
}

fn words(line: &str) -> Vec<Word> {
    let mut end = 0;
    let word = |piece: &str| {
        end += piece.len();
        let text = piece.trim_end_matches(|c: char| !c.is_alphanumeric()).to_lowercase();
        (!text.is_empty()).then(|| Word { text, is_closed: piece.ends_with([')', ']', '.', ':']), end })
    };
    line.split_inclusive(|c: char| !c.is_alphanumeric()).filter_map(word).collect()
}

fn is_label(word: &str) -> bool {
    word.chars().count() == 1
        || word.chars().all(|c| c.is_ascii_digit())
        || word.chars().all(|c| "ivx".contains(c))
}

/// The labels that the wording has: `(a)` or `a)`, and `a.` or `a:` at the start of a line.
pub fn labels(wording: &[String]) -> Vec<String> {
    let mut found = Vec::new();
    for line in wording {
        for (place, token) in line.split_whitespace().enumerate() {
            let closed = token
                .trim_end_matches([',', ';'])
                .strip_suffix(')')
                .or(token.strip_suffix(['.', ':']).filter(|_| place == 0));
            let label = closed.map(|label| label.strip_prefix('(').unwrap_or(label).to_lowercase());
            found.extend(label.filter(|label| is_label(label) && !found.contains(label)));
        }
    }
    if found.len() > 1 { found } else { Vec::new() }
}

/// Whether `line` is a label, and then words of the wording.
pub fn is_option(wording: &[String], line: &str) -> bool {
    words(line).first().is_some_and(|first| first.is_closed && is_label(&first.text))
        && letters(&wording.concat()).to_lowercase().contains(&letters(line).to_lowercase())
}

/// Counts the signs, such as `*` and `✓`, with which a student may tick an option.
pub fn ticks(lines: impl IntoIterator<Item = impl AsRef<str>>) -> usize {
    lines.into_iter().map(|line| line.as_ref().matches(['*', '✓', '✔', '<', '←', '☑', '☒']).count()).sum()
}

pub fn key(keys: &[String], wording: &[String]) -> Checked<Vec<String>> {
    let labels = labels(wording);
    match keys.iter().find(|key| is_label(key) && !labels.is_empty() && !labels.contains(key)) {
        Some(key) => Err(Unchecked(format!("the wording has no option {key}; it has {}", labels.join(", ")))),
        None => Ok(vec![keys.join(", ")]),
    }
}

fn truth(word: &str) -> Option<bool> {
    [("true", true), ("t", true), ("yes", true), ("false", false), ("f", false), ("no", false)]
        .into_iter()
        .find_map(|(own, value)| (own == word).then_some(value))
}

/// What may be picked.
struct Options<'a> {
    keys: &'a [String],
    wording: &'a [String],
    labels: Vec<String>,
    /// Whether the key is `true`, `false`, `yes` or `no`.
    is_truth: bool,
}

impl Options<'_> {
    fn named(&self, value: bool) -> String {
        let is_worded_as_truth = matches!(&*self.keys[0], "true" | "false");
        (if is_worded_as_truth { ["false", "true"] } else { ["no", "yes"] })[usize::from(value)].to_owned()
    }

    fn pick(&self, word: &str) -> Option<String> {
        let is_number = |word: &str| word.chars().all(|c| c.is_ascii_digit());
        let is_option = match &self.keys[0] {
            _ if self.is_truth => return truth(word).map(|value| self.named(value)),
            _ if self.keys.iter().any(|key| key == word) => true,
            key if is_label(key) && self.labels.is_empty() => {
                is_label(word) && is_number(word) == is_number(key)
            }
            key if is_label(key) => self.labels.iter().any(|label| label == word),
            _ => {
                !LEADS.contains(&word)
                    && self.wording.iter().flat_map(|line| words(line)).any(|own| own.text == word)
            }
        };
        is_option.then(|| word.to_owned())
    }

    /// The picks on a line, if it is nothing else but for a reason or the option's own words.
    fn read(&self, line: &str) -> Option<Vec<String>> {
        let all = words(line);
        let is_lead = |word: &&Word| {
            let is_pronoun = word.text == "i" && !word.is_closed && all.len() > 2;
            LEADS.contains(&&*word.text) && (is_pronoun || self.pick(&word.text).is_none())
        };
        let (mut rest, mut picks) = (&all[all.iter().take_while(is_lead).count()..], Vec::new());
        while let Some((word, later)) = rest.split_first() {
            let follows_dash = !picks.is_empty() && line[..word.end].contains(" - ");
            let is_article = follows_dash && word.text == "a" && !word.is_closed && later.len() > 1;
            match self.pick(&word.text).filter(|_| !is_article) {
                // `b - c is wrong` and `b - false` judge an option, and need not pick it.
                Some(_) if follows_dash => return None,
                None if follows_dash && !self.is_truth && DENIALS.contains(&&*word.text) => return None,
                Some(pick)
                    if word.is_closed
                        && !later.is_empty()
                        && is_option(self.wording, &format!("{}){}", word.text, &line[word.end..])) =>
                {
                    return Some([picks, vec![pick]].concat()).filter(|_| {
                        later.iter().all(|own| !own.is_closed || self.pick(&own.text).is_none())
                    });
                }
                Some(pick) => picks.push(pick),
                // A reason may be followed by another pick, with its own.
                None if follows_dash || !picks.is_empty() && REASONS.contains(&&*word.text) => {
                    let adds = |three: &[Word]| {
                        self.pick(&three[1].text).is_some()
                            && (three[0].text == "and" && three[1].text != "a"
                                || REASONS.contains(&&*three[2].text)
                                || three[2].text == "too")
                    };
                    let ends_in_pick = matches!(later, [.., and, last] if and.text == "and" && self.pick(&last.text).is_some());
                    return (self.is_truth || !later.windows(3).any(adds) && !ends_in_pick).then_some(picks);
                }
                None if !picks.is_empty() && (word.text == "and" || LEADS.contains(&&*word.text)) => {}
                None => return self.verdict(line),
            }
            rest = later;
        }
        Some(picks).filter(|picks| !picks.is_empty())
    }

    /// `It is false: …`, for a key that is a truth value.
    fn verdict(&self, line: &str) -> Option<Vec<String>> {
        let verdicts = Prose::new(line).verdicts(VerdictTopic::Proof, &Subject::new("statement claim"));
        let picks = verdicts.iter().map(|&verdict| self.named(verdict == Verdict::Yes));
        (self.is_truth && !verdicts.is_empty()).then(|| picks.collect())
    }
}

pub fn mark(keys: &[String], wording: &[String], lines: &[Line]) -> QuestionMark {
    let is_truth = matches!(keys, [key] if key.len() > 1 && truth(key).is_some());
    let options = Options { keys, wording, labels: labels(wording), is_truth };
    let (lines, mut picks, mut remark) = (notation::plain(lines), BTreeSet::new(), None);

    for line in &lines {
        let said = line.text.split('%').next().unwrap_or_default();
        match options.read(said) {
            Some(_) if said.contains(['?', '~']) => {
                return line.set_aside("it is not clear that it picks this");
            }
            Some(more) => picks.extend(more),
            // An explanation that names an option may be about the choice.
            None if words(said).iter().any(|word| {
                (word.is_closed || word.text != "a")
                    && is_label(&word.text)
                    && !is_truth
                    && options.labels.contains(&word.text)
            }) =>
            {
                return line.set_aside("it names an option, and may not be picking it");
            }
            None => remark = remark.or(said.contains(char::is_alphanumeric).then_some(line)),
        }
    }
    let (right, wrong): (Vec<String>, Vec<String>) =
        picks.iter().cloned().partition(|pick| keys.contains(pick));
    let mark = match (&wrong[..], remark) {
        ([], _) if right.len() == keys.len() => {
            return MarkStatus::Right.because(format!("it picks {}", keys.join(", ")));
        }
        (_, Some(line)) if picks.is_empty() || right.len() < keys.len() && wrong.is_empty() => {
            return line.set_aside("it cannot be read as a choice among the options");
        }
        // Naming every option, or none, may only mean that the question was copied.
        _ if picks.is_empty()
            || picks.len() == options.labels.len()
                && lines
                    .iter()
                    .filter(|line| is_option(wording, &line.text) && words(&line.text).len() > 1)
                    .count()
                    > 1
            || is_truth && picks.len() > 1 =>
        {
            return MarkStatus::SetAside.because("it is not clear which option it picks");
        }
        ([], _) => MarkStatus::Wrong.because("it leaves out an option that is right"),
        ([first, ..], _) => MarkStatus::Wrong.because(format!("it picks {first}, which is not right")),
    };
    mark.sharing(right.len().saturating_sub(wrong.len()), keys.len())
}
