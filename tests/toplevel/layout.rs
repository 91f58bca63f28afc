//! The source keeps to the layers of docs/architecture.md.

use std::fs;
use std::path::{Path, PathBuf};

use regex::Regex;

/// Each may use only those before it.
const LAYERS: &str = "logic syntax kb host builtins modules analysis engine semantics explain outcome trace translate \
                      exercises session commands render marking cli web";

/// Each file in the folders of `src/`, with its layer and its code. Tests and comments are left out.
fn sources() -> Vec<(String, PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let test_module = Regex::new(r"(?ms)^#\[cfg\(test\)\]\n(pub )?mod \w+ \{.*?^\}").unwrap();
    let comment = Regex::new(r"(?m)^\s*//.*").unwrap();
    let (mut pending, mut sources) = (vec![root.clone()], Vec::new());
    while let Some(path) = pending.pop() {
        if path
            .file_stem()
            .is_some_and(|name| name == "tests" || name == "properties" || name == "node_modules")
        {
            continue;
        }
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "rs") && path.parent() != Some(&root)
        {
            let layer =
                path.strip_prefix(&root).unwrap().iter().next().unwrap().to_string_lossy().into_owned();
            let text = fs::read_to_string(&path).unwrap();
            let code = comment.replace_all(&test_module.replace_all(&text, ""), "").into_owned();
            sources.push((layer, path, code));
        }
    }
    assert!(sources.len() > 100, "the source was not found");
    sources
}

#[test]
fn no_import_runs_against_the_layers() {
    let rank = |name: &str| LAYERS.split(' ').position(|layer| layer == name);
    let import = Regex::new(r"\bcrate::(\w+|\{)").unwrap();
    let mut faults = Vec::new();
    for (layer, path, code) in sources() {
        let own = rank(&layer).unwrap_or_else(|| panic!("{layer} is not one of the layers"));
        let wrong = import.captures_iter(&code).filter(|found| rank(&found[1]).is_none_or(|used| used > own));
        faults.extend(wrong.map(|found| format!("{} uses {}", path.display(), &found[0])));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn only_the_hosts_reach_the_system() {
    let modules = r"\bstd::(\{[^;]*)?\b(fs|env|thread|process)\b|\b(Instant|SystemTime|rayon)\b";
    let path_methods = r"\.(exists|is_file|is_dir|canonicalize|metadata|symlink_metadata|read_dir)\(\)";
    let system = Regex::new(&format!("{modules}|{path_methods}")).unwrap();
    let faults: Vec<String> = sources()
        .into_iter()
        .filter(|(layer, ..)| layer != "host" && layer != "cli")
        .filter_map(|(_, path, code)| {
            Some(format!("{} uses {}", path.display(), system.find(&code)?.as_str()))
        })
        .collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
