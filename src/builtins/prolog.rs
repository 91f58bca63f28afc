//! What is known of SWI-Prolog's predicates: those that ponens lacks, and those that a program may define for itself.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use self::Claim::*;
use super::library::IMAGE;
use crate::kb::KnowledgeBase;
use crate::logic::image::Map;
use crate::logic::{Choice, Functor, Terms};

/// A set of names with their arities.
pub type Predicates = Map<(&'static str, u32)>;

/// Whether SWI-Prolog has this predicate with no import, and ponens does not.
pub fn is_lacking(name: &str, arity: u32) -> bool {
    IMAGE.lacking.contains(&(name, arity))
}

/// What importing a library such as `dcg/basics` would add, and ponens lacks. `None` if SWI-Prolog has no such library.
pub fn lacking_exports(library: &str) -> Option<Predicates> {
    IMAGE.lacking_exports.get(&library).map(|(_, exports)| exports)
}

impl KnowledgeBase {
    /// Whether SWI-Prolog would have this predicate after the same imports, and ponens does not. The engines stop at a
    /// probabilistic choice in the same way.
    pub fn lacks(&self, terms: &Terms, predicate: Functor) -> bool {
        let (name, arity) = (terms.text(predicate.name), predicate.arity);
        let mut imported = self.imports().filter_map(|library| lacking_exports(terms.text(library)));
        Choice::is_goal(terms, predicate)
            || (is_lacking(name, arity) || imported.any(|exports| exports.contains(&(name, arity))))
                && !(self.imports_constraints() && terms.importable_entry(predicate).is_some())
    }
}

/// The names and arities in a text such as `nl/0 write/1`.
pub(super) fn indicators(text: &str) -> impl Iterator<Item = (&str, u32)> {
    let halves = text.split(' ').filter_map(|indicator| indicator.rsplit_once('/'));
    halves.filter_map(|(name, arity)| Some((name, arity.parse().ok()?)))
}

/// Whether a program exported to SWI-Prolog may define a predicate of this name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Claim {
    Free,
    /// It is in the ISO standard, and a directive frees the name.
    Redefinable,
    /// It is control, syntax, an inlined test, a hook, or something that the exported program itself calls.
    Fixed,
}

#[rustfmt::skip]
const CLAIMS: &[(Claim, &str)] = &[
    (Fixed, "var/1 nonvar/1 arg/3 halt/0 halt/1"),
    (Redefinable,
        "once/1 throw/1 =../2 copy_term/2 @</2 @>/2 @=</2 @>=/2 functor/3 catch/3 findall/3 bagof/3 setof/3 nl/0 nl/1 \
        write/1 writeq/1 writeq/2 write_canonical/1 write_canonical/2 read/1 put_char/1 get_char/1 length/2 sort/2 \
        asserta/1 assertz/1 retract/1 retractall/1 abolish/1"),
    (Fixed,
        "!/0 $/0 $/1 *->/2 ->/2 -->/2 :/2 :-/1 :-/2 ?-/1 =>/2 ?=>/2 @/2 |/2 ./2 [|]/2 []/0 {}/1 =/2 ==/2 \\==/2 ^/2 \
        //2 ///2 as/2 fail/0 false/0 end_of_file/0 begin_of_file/0 prolog/0 version/0 atom/1 integer/1 float/1 \
        rational/1 string/1 compound/1 callable/1 exception/3 expand_answer/2 expand_query/4 file_search_path/2 \
        goal_expansion/2 goal_expansion/4 library_directory/1 message_hook/3 message_property/2 portray/1 \
        prolog_exception_hook/4 prolog_file_type/2 prolog_list_goal/1 prolog_load_file/2 resource/2 resource/3 \
        term_expansion/2 term_expansion/4 thread_message_hook/3 copy_term_nat/2 dif/2 dynamic/1 freeze/2 \
        initialization/1 initialization/2 maplist/2 multifile/1 op/3 redefine_system_predicate/1 set_prolog_flag/2 \
        start_tabling/3 style_check/1 table/1 term_variables/2 tnot/1 when/2"),
    (Redefinable,
        "acyclic_term/1 at_end_of_stream/0 at_end_of_stream/1 atom_chars/2 atom_codes/2 atom_concat/3 atom_length/2 \
        char_code/2 char_conversion/2 clause/2 close/1 close/2 compare/3 current_char_conversion/2 current_input/1 \
        current_op/3 current_output/1 current_predicate/1 current_prolog_flag/2 discontiguous/1 flush_output/0 \
        flush_output/1 get_byte/1 get_byte/2 get_char/2 get_code/1 get_code/2 ground/1 keysort/2 \
        message_queue_create/2 message_queue_destroy/1 message_queue_property/2 mutex_create/2 mutex_destroy/1 \
        mutex_lock/1 mutex_property/2 mutex_trylock/1 mutex_unlock/1 number_chars/2 number_codes/2 numbervars/3 \
        open/3 open/4 peek_byte/1 peek_byte/2 peek_char/1 peek_char/2 peek_code/1 peek_code/2 phrase/2 phrase/3 \
        predicate_property/2 put_byte/1 put_byte/2 put_char/2 put_code/1 put_code/2 read/2 read_term/2 read_term/3 \
        repeat/0 set_input/1 set_output/1 set_stream_position/2 stream_property/2 sub_atom/5 subsumes_term/2 \
        thread_create/3 thread_detach/1 thread_get_message/1 thread_get_message/2 thread_get_message/3 \
        thread_peek_message/1 thread_peek_message/2 thread_property/2 thread_self/1 thread_send_message/2 \
        thread_signal/2 unify_with_occurs_check/2 with_mutex/2 write/2 write_term/2 write_term/3"),
];

pub fn claim(name: &str, arity: u32) -> Claim {
    static CLAIMED: LazyLock<FxHashMap<(&str, u32), Claim>> = LazyLock::new(|| {
        CLAIMS
            .iter()
            .flat_map(|&(claim, list)| indicators(list).map(move |indicator| (indicator, claim)))
            .collect()
    });
    let is_control = name == "call" && arity > 1 || name.starts_with('$');
    CLAIMED.get(&(name, arity)).copied().unwrap_or(if is_control { Fixed } else { Free })
}

#[cfg(test)]
mod tests {
    use super::{is_lacking, lacking_exports};

    #[test]
    fn only_what_prolog_has_and_the_table_has_not_is_lacking() {
        assert!(is_lacking("thread_create", 3) && is_lacking("shell", 1) && is_lacking("ht_new", 1));
        assert!(!is_lacking("open", 1) && !is_lacking("append", 3) && !is_lacking("is", 2));
    }

    #[test]
    fn a_library_has_the_exports_that_need_an_import() {
        assert!(lacking_exports("clpfd").unwrap().contains(&("transpose", 2)) && !is_lacking("transpose", 2));
        for name in ["lists", "dcg/basics", "dcg/high_order"] {
            assert_eq!(lacking_exports(name).unwrap().entries.count(), 0, "{name}");
        }
        assert!(lacking_exports("lits").is_none());
    }
}
