// The atoms that C++ code names. They have the same cell in every engine.
#pragma once

#include "runtime/term/cell.hpp"

// clang-format off
#define MGU_KNOWN_ATOMS(ATOM) \
  ATOM(nil, "[]") ATOM(dot, ".") ATOM(curly, "{}") ATOM(comma, ",") ATOM(semicolon, ";") \
  ATOM(bar, "|") ATOM(arrow, "->") ATOM(soft_arrow, "*->") ATOM(neck, ":-") ATOM(query, "?-") \
  ATOM(rule, "-->") ATOM(negation, "\\+") ATOM(cut, "!") ATOM(colon, ":") ATOM(minus, "-") \
  ATOM(plus, "+") ATOM(star, "*") ATOM(slash, "/") ATOM(slash2, "//") ATOM(caret, "^") \
  ATOM(equals, "=") ATOM(differs, "\\=") ATOM(identical, "==") ATOM(distinct, "\\==") \
  ATOM(less, "<") ATOM(greater, ">") ATOM(at_most, "=<") ATOM(at_least, ">=") \
  ATOM(equal_value, "=:=") ATOM(unequal_value, "=\\=") ATOM(precedes, "@<") ATOM(follows, "@>") \
  ATOM(precedes_or_is, "@=<") ATOM(follows_or_is, "@>=") ATOM(empty, "") \
  ATOM(numbered_var, "$VAR") ATOM(stream_term, "$stream") ATOM(position_term, "$stream_position") \
  ATOM(call_body, "$call_body") ATOM(wake, "$wake") ATOM(run_cleanups, "$run_cleanups") \
  ATOM(unwind, "$unwind") ATOM(top_goal, "$query") ATOM(true_, "true") ATOM(false_, "false") \
  ATOM(float_, "float") ATOM(not_, "not") ATOM(operator_, "operator") ATOM(access, "access") \
  ATOM(acyclic_term, "acyclic_term") ATOM(alias, "alias") ATOM(append, "append") ATOM(arg, "arg") \
  ATOM(atom, "atom") ATOM(atomic, "atomic") ATOM(binary, "binary") ATOM(byte, "byte") \
  ATOM(call, "call") ATOM(callable, "callable") ATOM(character, "character") \
  ATOM(character_code, "character_code") ATOM(chars, "chars") ATOM(close_option, "close_option") \
  ATOM(check, "check") ATOM(throw_, "throw") ATOM(findall, "findall") \
  ATOM(open_bag, "$open_bag") ATOM(gather, "$gather") \
  ATOM(codes, "codes") ATOM(compare, "compare") ATOM(compound, "compound") \
  ATOM(context, "context") ATOM(create, "create") ATOM(domain_error, "domain_error") \
  ATOM(end_of_file, "end_of_file") ATOM(eof_code, "eof_code") ATOM(error, "error") \
  ATOM(evaluable, "evaluable") ATOM(evaluation_error, "evaluation_error") \
  ATOM(existence_error, "existence_error") ATOM(fail, "fail") ATOM(flag, "flag") \
  ATOM(flag_value, "flag_value") ATOM(float_overflow, "float_overflow") ATOM(forall, "forall") \
  ATOM(format, "format") ATOM(functor, "functor") ATOM(ignore, "ignore") ATOM(in_byte, "in_byte") \
  ATOM(in_character, "in_character") ATOM(in_character_code, "in_character_code") \
  ATOM(input, "input") ATOM(instantiation_error, "instantiation_error") ATOM(integer, "integer") \
  ATOM(io_error, "io_error") ATOM(io_mode, "io_mode") ATOM(is, "is") ATOM(list, "list") \
  ATOM(max_arity, "max_arity") ATOM(max_procedure_arity, "max_procedure_arity") \
  ATOM(memory, "memory") ATOM(mod, "mod") ATOM(modify, "modify") ATOM(module, "module") \
  ATOM(nesting, "nesting") ATOM(non_empty_list, "non_empty_list") ATOM(nonvar, "nonvar") \
  ATOM(not_less_than_zero, "not_less_than_zero") ATOM(number, "number") \
  ATOM(occurs_check, "occurs_check") ATOM(once, "once") ATOM(open, "open") \
  ATOM(operator_priority, "operator_priority") ATOM(operator_specifier, "operator_specifier") \
  ATOM(order, "order") ATOM(output, "output") ATOM(pair, "pair") \
  ATOM(past_end_of_stream, "past_end_of_stream") ATOM(permission_error, "permission_error") \
  ATOM(predicate_indicator, "predicate_indicator") ATOM(private_procedure, "private_procedure") \
  ATOM(procedure, "procedure") ATOM(prolog_flag, "prolog_flag") ATOM(read, "read") \
  ATOM(read_option, "read_option") ATOM(reposition, "reposition") \
  ATOM(representation_error, "representation_error") ATOM(reset, "reset") \
  ATOM(resource_error, "resource_error") ATOM(source_sink, "source_sink") \
  ATOM(static_procedure, "static_procedure") ATOM(stream, "stream") \
  ATOM(stream_option, "stream_option") ATOM(stream_or_alias, "stream_or_alias") \
  ATOM(stream_position, "stream_position") ATOM(string, "string") \
  ATOM(syntax_error, "syntax_error") ATOM(system, "system") ATOM(text, "text") \
  ATOM(time_limit_exceeded, "time_limit_exceeded") ATOM(type_error, "type_error") \
  ATOM(undefined, "undefined") ATOM(uninstantiation_error, "uninstantiation_error") \
  ATOM(user, "user") ATOM(user_error, "user_error") ATOM(user_input, "user_input") \
  ATOM(user_output, "user_output") ATOM(var, "var") ATOM(binary_stream, "binary_stream") \
  ATOM(text_stream, "text_stream") ATOM(write, "write") ATOM(write_option, "write_option") \
  ATOM(zero_divisor, "zero_divisor") ATOM(term_expansion, "term_expansion") \
  ATOM(warning, "warning") ATOM(call_branch, "$call_branch") ATOM(cut_to_level, "$cut") \
  ATOM(expand, "$expand") ATOM(translate_rule, "dcg_translate_rule") \
  ATOM(aliased_paths, "$aliased_paths") ATOM(residue, "$residue") ATOM(explain, "$explain") \
  ATOM(expand_term, "$expand_term") ATOM(expand_goal, "$expand_goal") \
  ATOM(put_attributes, "$put_attributes") ATOM(call_det, "$call_det") ATOM(dynamic, "dynamic") \
  ATOM(write_portrayed, "$write_portrayed") ATOM(traced_query, "$traced_query") \
  ATOM(single_sided, "=>") ATOM(dollar, "$") ATOM(hidden, "$hidden") \
  ATOM(goal_expansion, "goal_expansion") ATOM(inference_limit_exceeded, "inference_limit_exceeded") \
  ATOM(sealed, "$sealed\xff") /* not UTF-8, so no program can spell it */
// clang-format on

namespace mgu::core::atoms {

#define MGU_ATOM_INDEX(name, text) name,
enum class Index : std::uint16_t { MGU_KNOWN_ATOMS(MGU_ATOM_INDEX) };
#undef MGU_ATOM_INDEX

#define MGU_ATOM_CELL(name, text) \
  inline constexpr Cell name = Cell::atom(static_cast<std::uint32_t>(Index::name));
MGU_KNOWN_ATOMS(MGU_ATOM_CELL)
#undef MGU_ATOM_CELL

}  // namespace mgu::core::atoms
