//! The commands that change the knowledge base, handle files, or help.

use super::Command;
use crate::commands::{check, files, help, import, knowledge};

pub const KNOWLEDGE: &[Command] = &[
    Command {
        name: "tell",
        usage: "tell CLAUSE",
        summary: "Adds a clause. The word is optional before a clause with a period or an arrow.",
        example: "tell wet <- rain & outside.",
        read: None,
    },
    Command {
        name: "list",
        usage: ":list [PRED]",
        summary: "Lists the clauses and declarations, or those of one predicate.",
        example: ":list wet",
        read: Some(knowledge::list),
    },
    Command {
        name: "retract",
        usage: ":retract N|CLAUSE",
        summary: "Removes a clause, by its number or its text.",
        example: ":retract 1",
        read: Some(knowledge::retract),
    },
    Command {
        name: "clear",
        usage: ":clear [PRED]",
        summary: "Removes everything, and numbers from 1 again; or the clauses of one predicate.",
        example: ":clear",
        read: Some(knowledge::clear),
    },
    Command {
        name: "undo",
        usage: ":undo",
        summary: "Takes back the last change to the knowledge base.",
        example: ":undo",
        read: Some(knowledge::undo),
    },
    Command {
        name: "redo",
        usage: ":redo",
        summary: "Makes the change that :undo took back.",
        example: ":redo",
        read: Some(knowledge::redo),
    },
    Command {
        name: "constants",
        usage: ":constants [a, b]",
        summary: "Adds constants for variables to range over, or lists them.",
        example: ":constants kim, lee",
        read: Some(knowledge::constants),
    },
    Command {
        name: "number",
        usage: ":number N",
        summary: "Gives the next clause this number, to match a handout.",
        example: ":number 10",
        read: Some(knowledge::number),
    },
    Command {
        name: "check",
        usage: ":check",
        summary: "Looks for likely mistakes in the knowledge base.",
        example: ":check",
        read: Some(check::check),
    },
];

pub const FILES: &[Command] = &[
    Command {
        name: "load",
        usage: ":load FILE",
        summary: "Reads a knowledge base or a saved session. Loading a file again replaces its clauses.",
        example: ":load wiring.pon",
        read: Some(files::load),
    },
    Command {
        name: "reload",
        usage: ":reload",
        summary: "Loads again every file that was loaded.",
        example: ":reload",
        read: Some(files::reload),
    },
    Command {
        name: "unload",
        usage: ":unload FILE",
        summary: "Takes a file's clauses and declarations out of the knowledge base. The file stays as it is.",
        example: ":unload wiring.pon",
        read: Some(files::unload),
    },
    Command {
        name: "edit",
        usage: ":edit [FILE]",
        summary: "Opens a file in your editor, and then loads it.",
        example: ":edit wiring.pon",
        read: Some(files::edit),
    },
    Command {
        name: "save",
        usage: ":save FILE",
        summary: "Writes a session (.ron), source (.pon), or a program for SWI-Prolog (.pl) or clingo (.lp).",
        example: ":save monday.ron",
        read: Some(files::save),
    },
    Command {
        name: "record",
        usage: ":record FILE|off",
        summary: "Writes each command, with its output, to a script.",
        example: ":record lecture.pon",
        read: Some(files::record),
    },
    Command {
        name: "replay",
        usage: ":replay [--step] [--fresh] [FILE|LESSON]",
        summary: "Plays a script or a lesson as though it were typed; with --fresh, apart from your clauses. Alone, it goes on with the one that you left.",
        example: ":replay first-steps",
        read: Some(files::replay),
    },
    Command {
        name: "import",
        usage: ":import FILE as PRED [OPTION…]",
        summary: "Tells one fact for each row of a table. The options are header, noheader, sep=SEPARATOR, skip=N, names=COLUMNS, numbers=COLUMNS, decimal=point and decimal=comma.",
        example: ":import staff.csv as person",
        read: Some(import::import),
    },
    Command {
        name: "export",
        usage: ":export FILE",
        summary: "Writes the last trace, tree, proof or table as .svg, .html, .tex, .dot, .md or .json; or the last answers as .csv.",
        example: ":export tree.svg",
        read: Some(files::export),
    },
];

pub const GENERAL: &[Command] = &[
    Command {
        name: "help",
        usage: ":help [TOPIC]",
        summary: "Lists the commands, or explains one.",
        example: ":help trace",
        read: Some(help::help),
    },
    Command {
        name: "apropos",
        usage: ":apropos WORD",
        summary: "Lists the built-ins and commands whose name or help has the word.",
        example: ":apropos sort",
        read: Some(help::apropos),
    },
    Command {
        name: "quit",
        usage: ":quit",
        summary: "Leaves ponens. So does Ctrl-D.",
        example: ":quit",
        read: Some(help::quit),
    },
];
