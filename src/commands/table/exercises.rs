//! The commands for setting questions and for practising.

use super::Command;
use crate::commands::{assignments, practice};

pub const EXERCISES: &[Command] = &[
    Command {
        name: "practice",
        usage: ":practice [TOPIC | FILE]",
        summary: "Poses fresh questions, or those of an assignment or of lesson NAME, and checks each line of your answers.",
        example: ":practice top-down",
        read: Some(practice::practice),
    },
    Command {
        name: "hint",
        usage: ":hint",
        summary: "While you practise, gives a hint: a larger one each time.",
        example: ":hint",
        read: Some(practice::hint),
    },
    Command {
        name: "question",
        usage: ":question NAME POINTS KIND",
        summary: "Sets a question in the file of an assignment, for ponens sheet and ponens grade.",
        example: ":question 1 3 prove wet",
        read: Some(assignments::question),
    },
    Command {
        name: "test",
        usage: ":test QUERY",
        summary: "Under a define question: a query that a student's clauses must answer as the key does.",
        example: ":test size([a, b], N)",
        read: Some(assignments::test),
    },
    Command {
        name: "forbid",
        usage: ":forbid NAME/N | library | cut, …",
        summary: "Under a define question: what a student's clauses may not call.",
        example: ":forbid length/2, cut",
        read: Some(assignments::forbid),
    },
    Command {
        name: "require",
        usage: ":require order | citations",
        summary: "Under a define question, the order of the answers counts; under a derivation, each step must name its clause.",
        example: ":require citations",
        read: Some(assignments::require),
    },
    Command {
        name: "section",
        usage: ":section [TITLE]",
        summary: "Begins a part of an assignment that has its own clauses and settings. At the prompt, loads that part.",
        example: ":section Lists",
        read: Some(assignments::section),
    },
];
