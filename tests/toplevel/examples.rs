//! The worked examples in `cases/`.
//!
//! A case loads `kb` (or the one that `use` names) and runs the commands of `run` under each of `engines`;
//! or it is a `shell` script. `answers` is the last query's whole set of answers, `json` some fields of the
//! last object of a kind, `gammas` the bodies of answer clauses in order, `sets` the states of C, and `shows`
//! and `hides` are patterns for the output.

use std::collections::BTreeMap;
use std::path::Path;

use regex::Regex;
use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::common::{BINARY, Folder, Run};

#[derive(Deserialize)]
struct Suite {
    #[serde(default)]
    kbs: BTreeMap<String, String>,
    case: Vec<Case>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Case {
    name: String,
    kb: String,
    r#use: Option<String>,
    files: BTreeMap<String, String>,
    engines: Vec<String>,
    run: Vec<String>,
    shell: Option<String>,
    stdin: String,
    answers: Option<Vec<String>>,
    json: Option<Value>,
    gammas: Vec<String>,
    sets: Option<Vec<String>>,
    shows: Vec<String>,
    hides: Vec<String>,
    exit: i32,
}

fn squeeze(text: &str) -> String {
    text.replace(char::is_whitespace, "").replace('∧', "&")
}

/// A value in which neither spacing nor the order of lists counts.
fn unordered(value: &Value) -> String {
    let sorted = |mut items: Vec<String>| {
        items.sort();
        format!("{items:?}")
    };
    match value {
        Value::Array(items) => sorted(items.iter().map(unordered).collect()),
        Value::Object(fields) => {
            sorted(fields.iter().map(|(key, value)| format!("{key}={}", unordered(value))).collect())
        }
        other => squeeze(&other.to_string()),
    }
}

fn contains(got: &Value, wanted: &Value) -> bool {
    match wanted {
        Value::Object(fields) => {
            fields.iter().all(|(key, value)| got.get(key).is_some_and(|got| contains(got, value)))
        }
        _ => unordered(got) == unordered(wanted),
    }
}

fn captures(pattern: &str, text: &str) -> Vec<String> {
    Regex::new(pattern).unwrap().captures_iter(text).map(|found| squeeze(&found[1])).collect()
}

impl Case {
    fn wanted_json(&self) -> Option<Value> {
        let Some(answers) = &self.answers else { return self.json.clone() };
        let variable = Regex::new(r"(?:^| )([A-Z]\w*)=").unwrap();
        let row = |row: &String| -> Map<String, Value> {
            variable
                .captures_iter(row)
                .map(|name| name[1].to_owned())
                .zip(variable.split(row).skip(1).map(Value::from))
                .collect()
        };
        let verdict = if answers.is_empty() { "no" } else { "yes" };
        Some(
            json!({"kind": "answers", "verdict": verdict, "complete": true, "answers": answers.iter().map(row).collect::<Vec<_>>()}),
        )
    }

    fn execute(&self, engine: &str) -> Run {
        let folder = Folder::new();
        folder.write("kb.pon", &self.kb);
        self.files.iter().for_each(|(name, text)| drop(folder.write(name, text)));
        if let Some(script) = &self.shell {
            let path = format!(
                "{}:{}",
                Path::new(BINARY).parent().unwrap().display(),
                std::env::var("PATH").unwrap()
            );
            return Run::of(
                folder.command("bash").args(["-c", script]).env("PATH", path).env("LANG", "C.UTF-8"),
                &self.stdin,
            );
        }
        let mut arguments = vec!["kb.pon", "--engine", engine];
        arguments.extend(self.run.iter().flat_map(|command| ["-e", command]));
        arguments.extend(self.wanted_json().map(|_| "--json"));
        folder.ponens(&arguments, &self.stdin)
    }

    fn fault(&self, run: &Run) -> Option<String> {
        let mut bodies = captures(r"(?m)γ\d+: yes.*? ←(.*?)(?:  |$)", &run.stdout).into_iter();
        let mut states = captures(r"(?m)^\s*C = \{(.*?)\}", &run.stdout);
        states.dedup();
        let objects: Vec<Value> =
            run.stdout.lines().filter_map(|line| serde_json::from_str(line).ok()).collect();
        let has = |wanted: &Value| {
            objects.iter().rfind(|got| got["kind"] == wanted["kind"]).is_some_and(|got| contains(got, wanted))
        };
        let matches = |pattern: &&String| Regex::new(pattern).unwrap().is_match(&run.all());
        if run.status != Some(self.exit) {
            Some(format!("exit status {:?}", run.status))
        } else if let Some(wanted) = self.wanted_json().filter(|wanted| !has(wanted)) {
            Some(format!("wanted {wanted}"))
        } else if let Some(body) = self.gammas.iter().find(|body| !bodies.any(|got| got == squeeze(body))) {
            Some(format!("no step {body}"))
        } else if self.sets.as_ref().is_some_and(|sets| *sets != states) {
            Some(format!("C was {states:?}"))
        } else {
            let wrong =
                self.shows.iter().find(|pattern| !matches(pattern)).or(self.hides.iter().find(matches));
            wrong.map(|pattern| format!("the pattern {pattern}"))
        }
    }
}

fn check(in_a_shell: bool) {
    let (mut faults, mut count) = (Vec::new(), 0);
    for file in Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/toplevel/cases").read_dir().unwrap() {
        let suite: Suite = toml::from_str(&std::fs::read_to_string(file.unwrap().path()).unwrap()).unwrap();
        for mut case in suite.case.into_iter().filter(|case| case.shell.is_some() == in_a_shell) {
            case.kb = case.r#use.as_ref().map_or(case.kb.clone(), |name| suite.kbs[name].clone());
            for engine in if case.engines.is_empty() { vec!["auto".to_owned()] } else { case.engines.clone() }
            {
                let run = case.execute(&engine);
                count += 1;
                faults.extend(
                    case.fault(&run)
                        .map(|fault| format!("{} [{engine}]: {fault}\n{:.1000}", case.name, run.all())),
                );
            }
        }
    }
    assert!(count > 0 && faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn worked_examples() {
    check(false);
}

#[test]
#[ignore = "needs bash, GNU coreutils, iconv, python3, swipl and dot"]
fn worked_examples_in_a_shell() {
    check(true);
}
