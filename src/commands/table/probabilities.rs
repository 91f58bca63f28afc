//! The commands about probabilities.

use super::Command;
use crate::commands::probabilities;

pub const PROBABILITIES: &[Command] = &[
    Command {
        name: "prob",
        usage: "prob ATOM : P, …",
        summary: "Makes an atom true by chance, or one of several. ProbLog's spelling works too: 0.3::rain.",
        example: "prob rain : 0.3.",
        read: None,
    },
    Command {
        name: "predict",
        usage: "predict [QUERY]",
        summary: "Gives the probability of each instance, given the evidence. Alone, :predict answers query/1.",
        example: "predict wet",
        read: Some(probabilities::predict),
    },
    Command {
        name: "observe",
        usage: "observe QUERY",
        summary: "Rules out the worlds in which this does not hold.",
        example: "observe wet.",
        read: None,
    },
    Command {
        name: "unobserve",
        usage: ":unobserve [all]",
        summary: "Takes back the last observation, or all of them.",
        example: ":unobserve",
        read: Some(probabilities::unobserve),
    },
    Command {
        name: "worlds",
        usage: ":worlds [QUERY]",
        summary: "Shows the possible worlds as a truth table, with the weight of each.",
        example: ":worlds wet",
        read: Some(probabilities::worlds),
    },
];
