//! The answers that ponens, SWI-Prolog and clingo give, in one form: for each query, a sorted list of atoms.

use crate::common::{Folder, Run};

pub type Answers = Vec<Vec<String>>;

/// The knowledge base as `:save` writes it to a file of this extension, or the refusal.
pub fn saved(folder: &Folder, kb: &str, extension: &str) -> Result<String, String> {
    folder.write("kb.pon", kb);
    let file = format!("out.{extension}");
    let run = folder.ponens(&["kb.pon", "--json", "-e", &format!(":save {file}")], "");
    match run.json("error").first() {
        Some(error) => Err(error["message"].as_str().unwrap().to_owned()),
        None => Ok(folder.read(&file)),
    }
}

fn sorted(atoms: impl Iterator<Item = String>) -> Vec<String> {
    let mut atoms: Vec<String> = atoms.map(|atom| atom.replace(' ', "")).collect();
    atoms.sort();
    atoms
}

/// Each query is one atom, whose variables are single capitals. With the answers comes whether each list is complete.
pub fn ponens(folder: &Folder, queries: &[&str]) -> (Answers, Vec<bool>) {
    let input: String = queries.iter().map(|query| format!("ask {query}.\n")).collect();
    let run = folder.ponens(&["kb.pon", "--json"], &input);
    let results = run.json("answers");
    assert_eq!(results.len(), queries.len(), "{}", run.all());
    let instances = |(query, result): (&&str, &serde_json::Value)| {
        sorted(result["answers"].as_array().unwrap().iter().map(|answer| {
            let value = |c: char| answer[c.to_string()].as_str().map_or(c.to_string(), str::to_owned);
            query.chars().map(value).collect()
        }))
    };
    let complete = results.iter().map(|result| result["complete"] == true).collect();
    (queries.iter().zip(&results).map(instances).collect(), complete)
}

/// What SWI-Prolog prints for `goal`. It must load the program without a warning.
pub fn run_prolog(folder: &Folder, goal: &str) -> String {
    let run = Run::of(
        folder.command("swipl").env("LANG", "C.UTF-8").args(["-g", goal, "-t", "halt", "out.pl"]),
        "",
    );
    assert_eq!((run.status, run.stderr.as_str()), (Some(0), ""), "{}", folder.read("out.pl"));
    run.stdout
}

/// An answer that is given twice is listed twice.
pub fn prolog(folder: &Folder, queries: &[&str]) -> Answers {
    let goals = queries.iter().map(|query| format!("forall({query}, (writeq({query}), nl)), writeln(end)"));
    let printed = run_prolog(folder, &goals.collect::<Vec<_>>().join(", "));
    printed.split_terminator("end\n").map(|answers| sorted(answers.lines().map(str::to_owned))).collect()
}

/// The atoms of the one answer set. clingo must have no remark to make, but that a rule can never fire.
pub fn answer_set(folder: &Folder) -> Vec<String> {
    let run = Run::of(
        folder.command("clingo").args(["out.lp", "0", "--verbose=0", "-Wno-atom-undefined", "--out-ifs=\\n"]),
        "",
    );
    assert_eq!(run.stderr, "", "{}", folder.read("out.lp"));
    // 30 says that it found an answer set and exhausted the search.
    assert_eq!(run.status, Some(30));
    let atoms = run.stdout.strip_suffix("SATISFIABLE\n").unwrap().lines().filter(|atom| !atom.is_empty());
    sorted(atoms.map(str::to_owned))
}

/// Each query is the most general atom of a predicate that has no namesake.
pub fn clingo(folder: &Folder, queries: &[&str]) -> Answers {
    let (atoms, name) = (answer_set(folder), |atom: &str| atom.split('(').next().map(str::to_owned));
    queries
        .iter()
        .map(|query| atoms.iter().filter(|atom| name(atom) == name(query)).cloned().collect())
        .collect()
}
