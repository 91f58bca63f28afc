//! The areas in their order, and the commands that reason about the knowledge base.

use super::exercises::EXERCISES;
use super::housekeeping::{FILES, GENERAL, KNOWLEDGE};
use super::probabilities::PROBABILITIES;
use super::{Area, Command};
use crate::commands::{asking, diagnosing, knowledge, proofs, semantics, setting, stepping, tracing, whynot};
use crate::trace::StepCommand;

pub const AREAS: &[Area] = &[
    Area { title: "knowledge base", commands: KNOWLEDGE },
    Area { title: "asking", commands: ASKING },
    Area { title: "tracing", commands: TRACING },
    Area { title: "stepping", commands: STEPPING },
    Area { title: "explaining", commands: EXPLAINING },
    Area { title: "semantics", commands: SEMANTICS },
    Area { title: "probabilities", commands: PROBABILITIES },
    Area { title: "exercises", commands: EXERCISES },
    Area { title: "files", commands: FILES },
    Area { title: "general", commands: GENERAL },
];

const ASKING: &[Command] = &[
    Command {
        name: "ask",
        usage: "ask QUERY",
        summary: "Answers yes, no or unknown, or gives the values of the variables.",
        example: "ask wet",
        read: Some(asking::ask),
    },
    Command {
        name: "more",
        usage: ":more",
        summary: "Gives the next answers to the last query.",
        example: ":more",
        read: Some(asking::more),
    },
    Command {
        name: "count",
        usage: ":count QUERY",
        summary: "Counts the answers.",
        example: ":count teaches(X, Y)",
        read: Some(asking::count),
    },
    Command {
        name: "engine",
        usage: ":engine [auto|bu|sld|prolog]",
        summary: "Shows or chooses the proof procedure.",
        example: ":engine sld",
        read: Some(setting::engine),
    },
    Command {
        name: "set",
        usage: ":set [NAME VALUE]",
        summary: "Shows the settings, or changes one. The value off lifts a limit.",
        example: ":set search breadth",
        read: Some(setting::set),
    },
    Command {
        name: "stats",
        usage: ":stats",
        summary: "Says which engine answered the last query, why, and what it did.",
        example: ":stats",
        read: Some(asking::stats),
    },
];

const TRACING: &[Command] = &[
    Command {
        name: "trace",
        usage: ":trace [sld|bu|rounds|ports|domains] [QUERY]",
        summary: "Shows every step of a search; ports shows Call, Exit, Redo and Fail, and domains what constraints take from them. :trace on makes each ask do so, until :trace off.",
        example: ":trace sld wet",
        read: Some(tracing::trace),
    },
    Command {
        name: "derivation",
        usage: ":derivation",
        summary: "Shows only the successful γ0…γn of the last answer.",
        example: ":derivation",
        read: Some(proofs::derivation),
    },
    Command {
        name: "tree",
        usage: ":tree [sld|domains] QUERY",
        summary: "Draws the whole top-down search as a tree, with the branches that cuts prune; or a labelling, with its domains.",
        example: ":tree wet",
        read: Some(tracing::tree),
    },
    Command {
        name: "mirror",
        usage: ":mirror [QUERY]",
        summary: "Sets a top-down derivation beside the bottom-up one that it gives when read backwards.",
        example: ":mirror wet",
        read: Some(proofs::mirror),
    },
];

const STEPPING: &[Command] = &[
    Command {
        name: "step",
        usage: ":step sld|bu [QUERY]",
        summary: "Begins a derivation in which you make the choices, or type each next step.",
        example: ":step sld wet",
        read: Some(stepping::step),
    },
    Command {
        name: "select",
        usage: ":select N|ATOM",
        summary: "Selects an atom of the answer clause, by its number or by name.",
        example: ":select 2",
        read: Some(stepping::select),
    },
    Command {
        name: "choose",
        usage: ":choose N [K] | ATOM",
        summary: "Resolves with clause N, or fires it; bottom-up, K picks among the instances listed, and an atom stands for the instance that adds it.",
        example: ":choose 1",
        read: Some(stepping::choose),
    },
    Command {
        name: "next",
        usage: ":next",
        summary: "Takes the step that the engine would take.",
        example: ":next",
        read: Some(|_| stepping::command(StepCommand::Next)),
    },
    Command {
        name: "back",
        usage: ":back",
        summary: "Takes back the last step.",
        example: ":back",
        read: Some(|_| stepping::command(StepCommand::Back)),
    },
    Command {
        name: "run",
        usage: ":run",
        summary: "Lets the engine finish from here.",
        example: ":run",
        read: Some(|_| stepping::command(StepCommand::Run)),
    },
    Command {
        name: "stop",
        usage: ":stop",
        summary: "Leaves the derivation.",
        example: ":stop",
        read: Some(stepping::stop),
    },
];

const EXPLAINING: &[Command] = &[
    Command {
        name: "how",
        usage: ":how [N|ATOM]",
        summary: "Draws the proof of the last answer, of answer N, or of any consequence; for a chance, its likeliest explanations.",
        example: ":how wet",
        read: Some(proofs::how),
    },
    Command {
        name: "whynot",
        usage: ":whynot [QUERY]",
        summary: "Shows where each way to a query fails, and which facts are missing. Alone, it takes the last query.",
        example: ":whynot wet",
        read: Some(whynot::whynot),
    },
    Command {
        name: "askable",
        usage: "askable ATOM",
        summary: "Makes you a source of facts: ponens asks when a proof needs one.",
        example: "askable up(S).",
        read: None,
    },
    Command {
        name: "assumable",
        usage: "assumable ATOM, …",
        summary: "Lets a proof assume these atoms, where that does not derive false.",
        example: "assumable ok_l1, ok_cb(C).",
        read: None,
    },
    Command {
        name: "conflicts",
        usage: ":conflicts",
        summary: "Lists the minimal sets of assumables that derive false.",
        example: ":conflicts",
        read: Some(diagnosing::conflicts),
    },
    Command {
        name: "diagnoses",
        usage: ":diagnoses",
        summary: "Lists the minimal sets of assumables that meet every conflict, smallest first.",
        example: ":diagnoses",
        read: Some(diagnosing::diagnoses),
    },
    Command {
        name: "reply",
        usage: ":reply QUESTION, REPLY",
        summary: "Replies to an askable before it is asked: yes, no, unknown or, for f(a) = _, a value.",
        example: ":reply up(s1), yes",
        read: Some(knowledge::reply),
    },
    Command {
        name: "forget",
        usage: ":forget [ATOM]",
        summary: "Drops your replies to questions, or the one about an atom.",
        example: ":forget",
        read: Some(knowledge::forget),
    },
];

const SEMANTICS: &[Command] = &[
    Command {
        name: "models",
        usage: ":models",
        summary: "Prints the truth table, and counts the models.",
        example: ":models",
        read: Some(semantics::models),
    },
    Command {
        name: "model",
        usage: ":model [{p, q}]",
        summary: "Says whether an interpretation is a model: this one, or the one from :interpret.",
        example: ":model {rain, wet}",
        read: Some(semantics::model),
    },
    Command {
        name: "minimal",
        usage: ":minimal",
        summary: "Shows the minimal model.",
        example: ":minimal",
        read: Some(semantics::minimal),
    },
    Command {
        name: "completion",
        usage: ":completion [PREDICATE]",
        summary: "Shows Clark's completion: each predicate holds if and only if one of its clauses gives it.",
        example: ":completion",
        read: Some(semantics::completion),
    },
    Command {
        name: "entails",
        usage: ":entails QUERY",
        summary: "Decides from the models whether the query is a logical consequence.",
        example: ":entails wet",
        read: Some(semantics::entails),
    },
    Command {
        name: "procedures",
        usage: ":procedures [{p, q}]",
        summary: "Judges seven proof procedures, and a set of your own, for soundness and completeness.",
        example: ":procedures {wet}",
        read: Some(semantics::procedures),
    },
    Command {
        name: "interpret",
        usage: ":interpret FILE.ron",
        summary: "Reads a first-order interpretation.",
        example: ":interpret family.ron",
        read: Some(semantics::interpret),
    },
    Command {
        name: "eval",
        usage: ":eval EXPR",
        summary: "Works out a term, an atom or a clause in that interpretation.",
        example: ":eval happy(father(kim))",
        read: Some(semantics::eval),
    },
    Command {
        name: "ground",
        usage: ":ground [N]",
        summary: "Lists the ground instances of clause N, or of all.",
        example: ":ground 1",
        read: Some(semantics::ground),
    },
    Command {
        name: "apply",
        usage: ":apply {X/a} EXPR",
        summary: "Applies a substitution.",
        example: ":apply {X/kim} likes(X, Y)",
        read: Some(semantics::apply),
    },
    Command {
        name: "unify",
        usage: ":unify A, B",
        summary: "Shows each step to the most general unifier.",
        example: ":unify p(X, b), p(a, Y)",
        read: Some(semantics::unify),
    },
];
