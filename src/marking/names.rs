//! Whose file it is, from the name that a course platform has given it.

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Platform {
    Moodle,
    Canvas,
    Gradescope,
}

/// A student or a group, as a platform knows them.
#[derive(Clone, PartialEq)]
pub struct Account {
    pub platform: Platform,
    pub name: String,
    /// Moodle gives none to those who are in no group.
    pub id: Option<String>,
}

pub struct Named<'a> {
    pub account: Account,
    /// Canvas's number for the file. Typed text has none.
    pub attachment: Option<&'a str>,
    /// The name that the student gave it.
    pub own: &'a str,
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn account(platform: Platform, name: &str, id: Option<&str>) -> Account {
    Account { platform, name: name.to_owned(), id: id.map(String::from) }
}

/// `Ann Lee_123_assignsubmission_file_a.txt`, or such a folder.
pub fn moodle(name: &str) -> Option<Named<'_>> {
    let (front, rest) = name.split_once("_assignsubmission_")?;
    let (student, id) = front.rsplit_once('_').filter(|parts| is_number(parts.1)).unzip();
    // Flat typed text has only its extension after the name of its kind.
    let own = rest.split_once('_').map_or(if rest.contains('.') { rest } else { "" }, |parts| parts.1);
    Some(Named { account: account(Platform::Moodle, student.unwrap_or(front), id), attachment: None, own })
}

/// `submission_123`.
pub fn gradescope<'a>(name: &'a str, metadata: &str) -> Option<Named<'a>> {
    let id = name.strip_prefix("submission_").filter(|id| is_number(id))?;
    let entry = metadata.lines().skip_while(|line| line.strip_suffix(':') != Some(name)).skip(1);
    let submitters = entry
        .take_while(|line| line.starts_with(' '))
        .filter_map(|line| Some(line.strip_prefix("  - :name: ")?.trim_matches(['"', '\''])));
    let student = Some(submitters.collect::<Vec<_>>().join(" and ")).filter(|names| !names.is_empty());
    let account = account(Platform::Gradescope, student.as_deref().unwrap_or(name), Some(id));
    Some(Named { account, attachment: None, own: "" })
}

/// Each way to read `leeann_LATE_123_4567_a.txt`, `leeann_123_text.html` or `anon_k3Fq9_4567_a.txt`. There may be
/// several, since a person's name and a file's can both have numbers in them.
pub fn canvas(name: &str) -> Vec<Named<'_>> {
    let name = name.strip_prefix("LATE_").filter(|rest| rest.starts_with("anon_")).unwrap_or(name);
    let reading = |(at, _): (usize, &str)| {
        let (front, (id, rest)) = (&name[..at], name[at + 1..].split_once('_')?);
        let student = ["_LATE", "_late"].iter().find_map(|mark| front.strip_suffix(mark)).unwrap_or(front);
        let (attachment, own) = match rest {
            "text.html" | "link.html" => (None, rest),
            _ => rest
                .split_once('_')
                .filter(|parts| is_number(parts.0))
                .map(|parts| (Some(parts.0), parts.1))?,
        };
        let is_user = is_number(id) || front == "anon";
        (is_user && !student.is_empty() && !student.contains("_LATE_")).then(|| Named {
            account: account(Platform::Canvas, student, Some(id)),
            attachment,
            own,
        })
    };
    name.match_indices('_').filter_map(reading).collect()
}

/// The likeliest reading of each name in one download. Its attachments were numbered at about the same time, so their
/// numbers are about as long.
pub fn canvas_download<'a>(names: impl Iterator<Item = &'a str>) -> Vec<Option<Named<'a>>> {
    let readings: Vec<Vec<Named>> = names.map(canvas).collect();
    let sure = readings.iter().filter(|all| all.len() == 1);
    let mut lengths: Vec<usize> = sure.filter_map(|all| Some(all[0].attachment?.len())).collect();
    lengths.sort_unstable();
    let usual = lengths.get(lengths.len() / 2).copied().unwrap_or(usize::MAX);
    let oddness = |named: &Named| named.attachment.map(|number| number.len().abs_diff(usual));
    readings.into_iter().map(|all| all.into_iter().min_by_key(oddness)).collect()
}
