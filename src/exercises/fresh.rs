//! Fresh assignments, made from a seed.
//!
//! Each is built around what makes it worth doing: a dead end to meet, a clause that never fires, a near miss for the
//! occurs check. The seed chooses the names and the shape around those.

use crate::logic::Random;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    TopDown,
    BottomUp,
    Models,
    Unification,
    Datalog,
}

impl Topic {
    pub const NAMED: [(&str, Topic); 5] = [
        ("top-down", Topic::TopDown),
        ("bottom-up", Topic::BottomUp),
        ("models", Topic::Models),
        ("unification", Topic::Unification),
        ("datalog", Topic::Datalog),
    ];

    pub fn named(name: &str) -> Option<Topic> {
        let name = name.to_lowercase().replace(['-', '_', ' '], "");
        let is_it = |known: &&(&str, Topic)| name.len() > 2 && known.0.replace('-', "").starts_with(&name);
        Topic::NAMED
            .iter()
            .find(is_it)
            .map(|known| known.1)
            .or((name == "unify").then_some(Topic::Unification))
    }
}

/// A goal, what may lead to it, and what may simply be so.
const STORIES: &[[&str; 3]] = &[
    [
        "picnic",
        "lunch transport company good_mood free_day plan shade",
        "sunny bread bicycle friends holiday blanket map",
    ],
    [
        "launch",
        "fuelled cleared crew_ready systems_go tested signal funded",
        "calm pumps radar permit power pilot daylight",
    ],
    [
        "concert",
        "sound stage_set audience rehearsed publicity tuned booked",
        "piano hall posters tickets singer lights van",
    ],
    [
        "harvest",
        "ripe watered pollinated healthy sown weeded sheltered",
        "rain bees seeds sun compost fence tools",
    ],
    [
        "graduate",
        "passed thesis credits prepared enrolled approved funded",
        "lectures notes tutor library laptop sleep coffee",
    ],
];

/// A relation, a property, the names of what is built on them, and the individuals.
struct World {
    link: &'static str,
    mark: &'static str,
    two_links: &'static str,
    shares: &'static str,
    closure: &'static str,
    individuals: &'static str,
}

const WORLDS: &[World] = &[
    World {
        link: "parent",
        mark: "musician",
        two_links: "grandparent",
        shares: "sibling",
        closure: "ancestor",
        individuals: "ada ben cy dot eli fay gus",
    },
    World {
        link: "flight",
        mark: "port",
        two_links: "one_stop",
        shares: "same_origin",
        closure: "reachable",
        individuals: "oslo lima cairo perth quito riga tunis",
    },
    World {
        link: "manages",
        mark: "remote",
        two_links: "oversees",
        shares: "colleague",
        closure: "above",
        individuals: "ivy jon kim lev mia ned oli",
    },
    World {
        link: "eats",
        mark: "rare",
        two_links: "depends_on",
        shares: "same_predator",
        closure: "higher",
        individuals: "hawk fox stoat frog vole newt moth",
    },
];

/// For each level, pairs of argument lists. Each that fails the occurs check has a near miss that unifies.
const UNIFICATIONS: [&[&str]; 3] = [
    &["X b Z = a Y Y", "X X c = a b Z", "X f(Y) = f(a) X", "X f(X) = Y Y"],
    &["f(X) Y g(a,Z) = f(b) f(Z) g(W,c)", "X g(X,a) = f(Y) g(f(b),Y)", "X f(X) = f(Y) Y", "X f(Z) = f(Y) Y"],
    &[
        "X g(X,Y) Z = f(W) g(f(a),Z) f(X)",
        "g(X,Y) f(Y) Z = g(Z,a) X f(b)",
        "X Y Z = f(Y) g(Z,a) f(X)",
        "X Y Z = f(Y) g(Z,a) f(W)",
    ],
];

struct Draft {
    random: Random,
    level: usize,
    clauses: Vec<String>,
    /// The wording, the points and the task of each.
    questions: Vec<(String, usize, String)>,
}

/// The text of an assignment. With no topic it has questions on each but Datalog. `level` is from 1 to 3.
pub fn assignment(topic: Option<Topic>, level: u8, seed: u64) -> String {
    let level = usize::from(level.clamp(1, 3));
    let mut draft = Draft { random: Random::new(seed), level, clauses: Vec::new(), questions: Vec::new() };
    match topic {
        Some(Topic::Datalog) => draft.datalog(),
        Some(Topic::Unification) => draft.unification(4),
        Some(_) => draft.propositional(topic),
        None => {
            draft.propositional(None);
            draft.unification(2);
        }
    }
    let name = Topic::NAMED
        .iter()
        .find(|known| Some(known.1) == topic)
        .map_or(String::new(), |known| format!("{}, ", known.0));
    let mut text = format!("% Exercises ({name}level {level}, seed {seed})\n\n");
    text.extend(draft.clauses.iter().map(|clause| format!("{clause}.\n")));
    for (number, (wording, points, task)) in (1..).zip(draft.questions) {
        let wording = if wording.is_empty() { wording } else { format!("% {wording}\n") };
        text.push_str(&format!("\n{wording}:question {number} {points} {task}\n"));
    }
    text.replace("\n\n\n", "\n\n")
}

impl Draft {
    fn words(&mut self, text: &'static str) -> Vec<&'static str> {
        self.random.shuffled(text.split(' ').collect())
    }

    fn rule(&mut self, head: &str, mut body: Vec<&str>) {
        body.dedup();
        let body = self.random.shuffled(body).join(" & ");
        self.clauses.push(format!("{head} <- {body}"));
    }

    fn ask(&mut self, wording: &str, points: usize, task: impl Into<String>) {
        self.questions.push((wording.to_owned(), points, task.into()));
    }

    fn propositional(&mut self, topic: Option<Topic>) {
        let [goal, middles, basics] = *self.random.pick(STORIES);
        let (middles, basics, level) = (self.words(middles), self.words(basics), self.level);
        let (facts, missing) = basics.split_at(level + 1);
        let (derived, blocked) = middles.split_at(level + 1);
        for (place, &atom) in derived.iter().enumerate() {
            // Each rests on the one before, so the order in which they are derived matters.
            let earlier = place.checked_sub(1).map(|before| derived[before]);
            let fact = Some(facts[place]).filter(|_| earlier.is_none() || self.random.below(3) > 0);
            self.rule(atom, earlier.into_iter().chain(fact).collect());
        }
        let [one, two, three] = [0; 3].map(|_| *self.random.pick(facts));
        self.rule(goal, vec![derived[level], one]);
        self.rule(goal, vec![blocked[0], derived[0]]);
        self.rule(blocked[0], vec![two, missing[0]]);
        if level > 1 {
            self.rule(derived[1], vec![blocked[1], three]);
            self.rule(blocked[1], vec![missing[1]]);
        }
        if level > 2 {
            // Two atoms that support only each other.
            self.rule(blocked[0], vec![blocked[2], derived[1]]);
            self.rule(blocked[2], vec![blocked[0]]);
        }
        self.clauses.extend(facts.iter().map(|&fact| fact.to_owned()));
        self.clauses = self.random.shuffled(std::mem::take(&mut self.clauses));
        let has = |own| topic.is_none_or(|topic| topic == own);
        let unprovable = blocked[level - 1];
        if has(Topic::TopDown) {
            self.ask("", 3, format!("prove {goal}"));
            self.ask("A query that has a proof may have failing derivations too.", 2, format!("fail {goal}"));
        }
        if has(Topic::BottomUp) {
            if topic.is_some() {
                self.ask("", 2, format!("bottomup {}", derived[1]));
            }
            self.ask("Not every clause will be used.", 3, "bottomup");
        }
        if topic == Some(Topic::Models) {
            self.ask("", 1, "nonmodel");
            self.ask("", 1, "model");
            self.ask("", 2, "minimal");
        }
        if has(Topic::Models) {
            self.ask("", 2, format!("countermodel {unprovable}"));
        } else {
            let other = *self.random.pick(&[unprovable, derived[level]]);
            self.ask("", 1, format!("answers {other} & {three}"));
        }
    }

    /// The last `count` pairs of the level, with their symbols renamed and their arguments shuffled.
    fn unification(&mut self, count: usize) {
        let pairs = UNIFICATIONS[self.level - 1];
        for pair in self.random.shuffled(pairs[pairs.len() - count..].to_vec()) {
            let (variables, constants) = (self.words("X Y Z W"), self.words("ann bob tea rome red"));
            let (unary, binary) = (self.words("mother next boss")[0], self.words("pair both route")[0]);
            let rename = |c: char| match c {
                'W'..='Z' => variables[c as usize - 'W' as usize].to_owned(),
                'a'..='c' => constants[c as usize - 'a' as usize].to_owned(),
                'f' => unary.to_owned(),
                'g' => binary.to_owned(),
                ',' => ", ".to_owned(),
                _ => c.to_string(),
            };
            let (left, right) = pair.split_once(" = ").unwrap_or_default();
            let mut sides = [Vec::new(), Vec::new()];
            for (one, other) in self.random.shuffled(left.split(' ').zip(right.split(' ')).collect()) {
                let side = self.random.below(2);
                sides[side].push(one.chars().map(rename).collect::<String>());
                sides[1 - side].push(other.chars().map(rename).collect::<String>());
            }
            let name = self.words("knows likes sends meets")[0];
            self.ask(
                "",
                2,
                format!("unify {name}({}), {name}({})", sides[0].join(", "), sides[1].join(", ")),
            );
        }
    }

    fn datalog(&mut self) {
        let World { link, mark, two_links, shares, closure, individuals } = *self.random.pick(WORLDS);
        let names = self.words(individuals);
        // The first has two links, of which one leads on and one is a dead end.
        let mut links = vec![(0, 1), (0, 2), (2, 3)];
        for target in 4..4 + self.level {
            links.push((2 + self.random.below(target - 2), target));
        }
        let links = self.random.shuffled(links);
        self.clauses
            .extend(links.iter().map(|&(from, to)| format!("{link}({}, {})", names[from], names[to])));
        self.clauses.extend([1, 4].map(|place| format!("{mark}({})", names[place])));
        let (top, rule) = (names[0], format!("{two_links}(X, Z) <- {link}(X, Y) & {link}(Y, Z)"));
        let recursive = [
            format!("{closure}(X, Y) <- {link}(X, Y)"),
            format!("{closure}(X, Z) <- {link}(X, Y) & {closure}(Y, Z)"),
        ];
        let query = if self.level == 2 {
            format!("{closure}({top}, Who) & {mark}(Who)")
        } else {
            format!("{two_links}({top}, Who)")
        };
        self.ask("", 2, format!("answers {query}"));
        self.ask("", 3, format!("prove {query}"));
        self.ask("", 2, format!("fail {query}"));
        self.clauses.push(rule);
        if self.level > 1 {
            self.clauses.extend(recursive);
        }
        if self.level < 3 {
            self.clauses.push(format!("{shares}(X, Y) <- {link}(Z, X) & {link}(Z, Y) & X \\= Y"));
            let wording = format!(
                "{shares}(X, Y) holds if X and Y differ, and some Z has both {link}(Z, X) and {link}(Z, Y)."
            );
            self.ask(&wording, 3, format!("define {shares}/2"));
        } else {
            self.ask(
                &format!("{closure}(X, Y) holds if a chain of one or more {link} facts leads from X to Y."),
                3,
                format!("define {closure}/2"),
            );
            self.clauses.push(format!("last_{mark}(X) <- {mark}(X) & ~{link}(X, _)"));
            self.ask(
                &format!("last_{mark}(X) holds if {mark}(X) does, and there is no Y with {link}(X, Y)."),
                3,
                format!("define last_{mark}/1"),
            );
        }
    }
}
