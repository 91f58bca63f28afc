//! The predicates that mean something to SWI-Prolog already.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// What it takes for a program to have a predicate of its own by some name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Claim {
    Free,
    /// A directive frees the name.
    Redefinable,
    /// The compiler or the system would not call the program's clauses, or would call them unasked.
    Fixed,
}

/// Control, syntax, inlined tests, hooks, and what the exported program itself calls.
const FIXED: &str = "!/0 $/0 $/1 *->/2 ->/2 -->/2 :/2 :-/1 :-/2 ?-/1 =>/2 ?=>/2 @/2 |/2 ./2 [|]/2 []/0 {}/1 \
    =/2 ==/2 \\==/2 ^/2 //2 ///2 as/2 fail/0 false/0 halt/0 halt/1 end_of_file/0 begin_of_file/0 prolog/0 version/0 \
    var/1 nonvar/1 atom/1 integer/1 float/1 rational/1 string/1 compound/1 callable/1 arg/3 \
    exception/3 expand_answer/2 expand_query/4 file_search_path/2 goal_expansion/2 goal_expansion/4 \
    library_directory/1 message_hook/3 message_property/2 portray/1 prolog_exception_hook/4 prolog_file_type/2 \
    prolog_list_goal/1 prolog_load_file/2 resource/2 resource/3 term_expansion/2 term_expansion/4 \
    thread_message_hook/3 \
    copy_term_nat/2 dif/2 dynamic/1 freeze/2 initialization/1 initialization/2 maplist/2 multifile/1 op/3 redefine_system_predicate/1 \
    set_prolog_flag/2 start_tabling/3 style_check/1 table/1 term_variables/2 tnot/1 when/2";

/// The rest of the ISO standard's predicates. SWI-Prolog lets a program replace any other without a word.
const STANDARD: &str = "=../2 @</2 @=</2 @>/2 @>=/2 abolish/1 acyclic_term/1 asserta/1 assertz/1 at_end_of_stream/0 \
    at_end_of_stream/1 atom_chars/2 atom_codes/2 atom_concat/3 atom_length/2 bagof/3 catch/3 char_code/2 \
    char_conversion/2 clause/2 close/1 close/2 compare/3 copy_term/2 current_char_conversion/2 current_input/1 \
    current_op/3 current_output/1 current_predicate/1 current_prolog_flag/2 discontiguous/1 findall/3 \
    flush_output/0 flush_output/1 functor/3 get_byte/1 get_byte/2 get_char/1 get_char/2 get_code/1 get_code/2 \
    ground/1 keysort/2 length/2 message_queue_create/2 message_queue_destroy/1 message_queue_property/2 \
    mutex_create/2 mutex_destroy/1 mutex_lock/1 mutex_property/2 mutex_trylock/1 mutex_unlock/1 nl/0 nl/1 \
    number_chars/2 number_codes/2 numbervars/3 once/1 open/3 open/4 peek_byte/1 peek_byte/2 peek_char/1 \
    peek_char/2 peek_code/1 peek_code/2 phrase/2 phrase/3 predicate_property/2 put_byte/1 put_byte/2 put_char/1 \
    put_char/2 put_code/1 put_code/2 read/1 read/2 read_term/2 read_term/3 repeat/0 retract/1 retractall/1 \
    set_input/1 set_output/1 set_stream_position/2 setof/3 sort/2 stream_property/2 sub_atom/5 subsumes_term/2 \
    thread_create/3 thread_detach/1 thread_get_message/1 thread_get_message/2 thread_get_message/3 \
    thread_peek_message/1 thread_peek_message/2 thread_property/2 thread_self/1 thread_send_message/2 \
    thread_signal/2 throw/1 unify_with_occurs_check/2 with_mutex/2 write/1 write/2 write_canonical/1 \
    write_canonical/2 write_term/2 write_term/3 writeq/1 writeq/2";

static CLAIMS: LazyLock<FxHashMap<&str, Claim>> = LazyLock::new(|| {
    let entries = |list: &'static str, claim| list.split(' ').map(move |entry| (entry, claim));
    entries(STANDARD, Claim::Redefinable).chain(entries(FIXED, Claim::Fixed)).collect()
});

pub fn claim(name: &str, arity: u32) -> Claim {
    if name.starts_with('$') || name == "call" && arity > 1 {
        return Claim::Fixed;
    }
    CLAIMS.get(format!("{name}/{arity}").as_str()).copied().unwrap_or(Claim::Free)
}
