//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};

/// Definite clause logic: tell clauses, ask questions, and see every step of a proof.
#[derive(Parser)]
#[command(name = "ponens", version, disable_help_subcommand = true, subcommand_value_name = "TASK")]
#[command(subcommand_help_heading = "Tasks")]
#[command(after_help = "New here? Try: ponens replay first-steps\nAt the prompt, :help lists the commands.")]
pub struct Arguments {
    #[command(subcommand)]
    pub task: Option<Task>,
    /// Knowledge bases, scripts or saved sessions, to load in order
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// Run a command after the files have loaded; may be given many times
    #[arg(short = 'e', long = "execute", value_name = "COMMAND", allow_hyphen_values = true)]
    pub commands: Vec<String>,
    /// Read commands from standard input even after -e
    #[arg(short, long)]
    pub interactive: bool,
    /// The proof procedure that ask uses
    #[arg(long, value_parser = ["auto", "bu", "sld", "prolog"], global = true)]
    pub engine: Option<String>,
    /// Follow a Prolog textbook: the engine prolog, and a prompt ?- at which a bare goal is a query
    #[arg(long)]
    pub prolog: bool,
    /// Open or create a session file, and keep it current
    #[arg(long, value_name = "FILE.ron", value_hint = ValueHint::FilePath)]
    pub session: Option<PathBuf>,
    /// Reopen the latest terminal session
    #[arg(long, conflicts_with = "session")]
    pub resume: bool,
    /// Let a loaded or replayed file overwrite existing files, and write hidden ones anywhere
    #[arg(long, global = true)]
    pub allow_overwrite: bool,
    #[command(flatten)]
    pub format: Format,
}

/// How results are written.
#[derive(Args, Clone, Copy)]
pub struct Format {
    /// Print each result as one line of JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Print <-, & and g0 in place of arrows, wedges and Greek
    #[arg(long, global = true)]
    pub ascii: bool,
    /// When to use colour
    #[arg(long, alias = "colour", value_name = "WHEN", default_value = "auto", global = true)]
    pub color: When,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum When {
    Auto,
    Always,
    Never,
}

#[derive(Subcommand)]
pub enum Task {
    /// Play scripts or built-in lessons as though they were typed
    Replay(Replay),
    /// Print the sheet of an assignment, or its key
    Sheet(super::sheet::Handout),
    /// Mark an assignment, or check written derivations against a knowledge base
    Grade(super::grade::Grading),
    /// Print a fresh assignment
    Exercise(super::sheet::Exercise),
    /// Print the completion script for a shell
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    Man,
}

#[derive(Args)]
pub struct Replay {
    /// Compare with the recorded output, and show what differs
    #[arg(long, group = "mode")]
    pub check: bool,
    /// Record the output afresh
    #[arg(long, group = "mode")]
    pub update: bool,
    /// Wait for a key before each command
    #[arg(long, group = "mode")]
    pub step: bool,
    /// Script files, or names of lessons; with none, the lessons are listed
    #[arg(value_name = "SCRIPT", value_hint = ValueHint::FilePath)]
    pub scripts: Vec<PathBuf>,
}
