// Pairs of instructions that run with one dispatch. Only the first one's opcode changes. The second
// keeps its words, and may itself be a pair.
//
// They were chosen from counts of the runs that the benchmarks execute, by the dispatches that each
// saves for its size, and a run had to serve more than one program. They are in the order of their
// first instructions.
#pragma once

#include <span>

#include "runtime/database/instruction.hpp"

// clang-format off
#define MGU_FUSIONS(FUSE) \
  FUSE(move, call) FUSE(move, execute) FUSE(move, move) FUSE(move, move_call) \
  FUSE(move, move_execute) FUSE(move, move_move) FUSE(move, move_move_call) \
  FUSE(move, move_move_execute) FUSE(move, move_move_move_execute) \
  FUSE(move, move_put_const_execute) FUSE(move, move_put_var_store_call) \
  FUSE(move, move_store_call) FUSE(move, put_const_execute) \
  FUSE(move, put_var_put_var_store_store_call) FUSE(move, put_var_store_call) \
  FUSE(move, put_var_store_store_call) FUSE(move, store_call) FUSE(load, add) \
  FUSE(load, add_const) FUSE(load, call) FUSE(load, commit) FUSE(load, cut) FUSE(load, cut_leave) \
  FUSE(load, cut_load_deallocate_execute) FUSE(load, deallocate_execute) \
  FUSE(load, deallocate_foreign) FUSE(load, get_list_value) FUSE(load, get_value) \
  FUSE(load, get_value_leave) FUSE(load, load) FUSE(load, load_add) FUSE(load, load_call) \
  FUSE(load, load_deallocate_execute) FUSE(load, load_deallocate_foreign) \
  FUSE(load, load_get_list_value) FUSE(load, load_get_value) FUSE(load, load_get_value_leave) \
  FUSE(load, load_load) FUSE(load, load_load_call) FUSE(load, load_load_deallocate_execute) \
  FUSE(load, load_load_deallocate_foreign) FUSE(load, load_load_load) \
  FUSE(load, load_load_load_deallocate_execute) FUSE(load, load_load_load_load) \
  FUSE(load, load_load_load_put_list) FUSE(load, load_load_put_list) FUSE(load, load_put_list) \
  FUSE(load, load_put_list_builtin) FUSE(load, load_put_var_store_call) \
  FUSE(load, load_set_value_set_const_put_built_load) FUSE(load, put_const) \
  FUSE(load, put_const_multiply) FUSE(load, put_const_put_const) FUSE(load, put_list) \
  FUSE(load, put_list_builtin) FUSE(load, put_var) FUSE(load, put_var_builtin) \
  FUSE(load, put_var_load) FUSE(load, put_var_store_call) FUSE(load, put_var_store_store_call) \
  FUSE(load, quotient) FUSE(load, set_value) FUSE(load, set_value_load_set_value_put_built) \
  FUSE(load, set_value_put_built) FUSE(load, set_value_set_const_put_built) \
  FUSE(load, set_value_set_const_put_built_load) FUSE(load, store) FUSE(load, test_type) \
  FUSE(load, test_unequal) FUSE(store, call) FUSE(store, jump) \
  FUSE(store, move_put_var_store_call) FUSE(store, put_const) FUSE(store, put_var) \
  FUSE(store, put_var_store_call) FUSE(store, store) FUSE(store, store_call) \
  FUSE(store, store_move_put_var_store_call) FUSE(store, store_put_const) \
  FUSE(store, store_put_var_store_call) FUSE(store, store_store) FUSE(store, store_store_call) \
  FUSE(store, store_store_put_const) FUSE(store, store_store_put_var_store_call) \
  FUSE(store, store_store_store) FUSE(store, store_store_store_call) \
  FUSE(store, store_store_store_store) FUSE(store, store_store_store_store_call) \
  FUSE(store, store_store_store_store_store) FUSE(store, store_try_else_store) \
  FUSE(store, try_else) FUSE(store, try_else_store) FUSE(store, try_else_store_put_var_store_call) \
  FUSE(put_const, execute) FUSE(put_const, modulo) FUSE(put_const, multiply) \
  FUSE(put_const, multiply_subtract) FUSE(put_const, put_const) FUSE(put_const, quotient) \
  FUSE(put_const, test_at_most) FUSE(put_const, test_identical) FUSE(put_const, test_less) \
  FUSE(put_var, builtin) FUSE(put_var, call) FUSE(put_var, load) FUSE(put_var, load_load) \
  FUSE(put_var, load_load_put_list_builtin) FUSE(put_var, load_put_var_store_store_call) \
  FUSE(put_var, move) FUSE(put_var, move_move) FUSE(put_var, move_move_store_call) \
  FUSE(put_var, move_put_var_store_store_call) FUSE(put_var, put_var) \
  FUSE(put_var, put_var_put_var) FUSE(put_var, put_var_store_store_call) FUSE(put_var, store_call) \
  FUSE(put_var, store_store_call) FUSE(put_var, store_store_store_call) \
  FUSE(put_var, store_store_store_store_call) FUSE(put_list, builtin) FUSE(put_built, builtin) \
  FUSE(put_built, load) FUSE(put_built, store_call) FUSE(set_const, end_write) \
  FUSE(set_const, load_set_value) FUSE(set_const, load_set_value_load_set_value_put_built) \
  FUSE(set_const, put_built) FUSE(set_const, put_built_load) FUSE(set_const, set_const) \
  FUSE(set_const, set_const_end_write) FUSE(set_const, set_const_set_pointer) \
  FUSE(set_const, set_pointer) FUSE(set_const, set_pointer_set_const) \
  FUSE(set_const, set_pointer_set_const_set_pointer_set_const) FUSE(set_const, set_value) \
  FUSE(set_const, set_value_end_write) FUSE(set_const, set_value_put_built) \
  FUSE(set_const, set_value_set_value) FUSE(set_const, set_value_set_value_end_write) \
  FUSE(set_const, set_value_set_value_put_built) FUSE(set_const, set_value_set_value_set_value) \
  FUSE(set_const, set_value_set_value_set_value_put_built) FUSE(set_const, set_var) \
  FUSE(set_const, set_var_set_const_put_built) FUSE(set_const, set_var_set_var_end_write) \
  FUSE(set_value, end_write) FUSE(set_value, load_set_value_put_built) FUSE(set_value, put_built) \
  FUSE(set_value, set_const_put_built) FUSE(set_value, set_const_put_built_load) \
  FUSE(set_value, set_pointer_set_const) FUSE(set_value, set_value) \
  FUSE(set_value, set_value_end_write) FUSE(set_value, set_value_put_built) \
  FUSE(set_value, set_value_set_value) FUSE(set_value, set_value_set_value_put_built) \
  FUSE(set_var, end_write) FUSE(set_var, put_built) FUSE(set_var, put_built_builtin) \
  FUSE(set_var, put_built_store_call) FUSE(set_var, set_const) FUSE(set_var, set_const_end_write) \
  FUSE(set_var, set_const_put_built) FUSE(set_var, set_const_set_var) FUSE(set_var, set_var) \
  FUSE(set_var, set_var_end_write) FUSE(set_var, set_var_put_built_builtin) \
  FUSE(set_var, set_var_set_const) FUSE(set_var, set_var_set_var) FUSE(set_pointer, set_const) \
  FUSE(set_pointer, set_const_set_pointer_set_const) FUSE(set_pointer, set_pointer) \
  FUSE(set_pointer, set_value) FUSE(set_pointer, set_var) \
  FUSE(get_const, get_const_get_const_proceed) FUSE(get_const, get_const_proceed) \
  FUSE(get_const, get_value) FUSE(get_const, get_value_get_value_proceed) \
  FUSE(get_const, get_value_proceed) FUSE(get_const, neck_cut_proceed) FUSE(get_const, proceed) \
  FUSE(get_value, allocate_store) FUSE(get_value, get_level_allocate_store) \
  FUSE(get_value, get_value) FUSE(get_value, get_value_proceed) FUSE(get_value, leave) \
  FUSE(get_value, proceed) FUSE(get_value, test_type_neck_cut_proceed) \
  FUSE(get_struct, read_const) FUSE(get_struct, read_value) FUSE(get_struct, read_var) \
  FUSE(get_struct, read_var_read_var) FUSE(get_struct, read_var_read_var_read_var_read_var) \
  FUSE(get_unary, add_const_execute) FUSE(get_unary, allocate_store_put_var_store_call) \
  FUSE(get_unary, allocate_store_store) FUSE(get_unary, execute) \
  FUSE(get_unary, get_binary_allocate_store_store_store) FUSE(get_unary, get_unary) \
  FUSE(get_unary, get_unary_add_const_execute) FUSE(get_unary, get_unary_allocate_store_store) \
  FUSE(get_unary, get_unary_execute) FUSE(get_unary, neck_cut_allocate_store) \
  FUSE(get_binary, allocate_store_store_store) FUSE(get_binary, neck_cut_allocate_store) \
  FUSE(get_binary, proceed) FUSE(get_binary, subtract_subtract_test_unequal_subtract_test_unequal) \
  FUSE(get_list, read_var_read_const) FUSE(get_list, read_var_read_var) \
  FUSE(get_list, read_var_read_var_get_binary) FUSE(get_list_new, add) \
  FUSE(get_list_new, allocate_store) FUSE(get_list_new, allocate_store_store_call) \
  FUSE(get_list_new, allocate_store_store_store) FUSE(get_list_new, execute) \
  FUSE(get_list_new, get_level_allocate_store_store_store) FUSE(get_list_new, get_list) \
  FUSE(get_list_new, get_list_read_var_read_const) FUSE(get_list_new, get_list_new) \
  FUSE(get_list_new, get_list_new_allocate_store_store_store) \
  FUSE(get_list_new, get_list_new_get_list) FUSE(get_list_new, get_list_new_put_order) \
  FUSE(get_list_new, get_list_value) FUSE(get_list_new, get_list_value_execute) \
  FUSE(get_list_new, get_value) FUSE(get_list_new, get_value_get_level_allocate_store) \
  FUSE(get_list_new, put_order) FUSE(get_list_value, execute) \
  FUSE(get_list_value, get_value_proceed) FUSE(get_list_value, proceed) \
  FUSE(get_list_const, neck_cut_move_execute) FUSE(read_var, get_binary) \
  FUSE(read_var, get_struct) FUSE(read_var, get_struct_read_const) FUSE(read_var, read_const) \
  FUSE(read_var, read_var) FUSE(read_var, read_var_get_binary) \
  FUSE(read_var, read_var_get_struct_read_const) FUSE(read_var, read_var_read_var) \
  FUSE(read_var, read_var_read_var_read_var) FUSE(add, add) FUSE(add, get_value_proceed) \
  FUSE(add, put_const_modulo) FUSE(add_const, execute) FUSE(add_const, get_value) \
  FUSE(add_const, get_value_proceed) FUSE(subtract, subtract_test_unequal_subtract_test_unequal) \
  FUSE(subtract, test_unequal) FUSE(subtract, test_unequal_subtract_test_unequal) \
  FUSE(multiply, add) FUSE(multiply, add_put_const_modulo) FUSE(multiply, get_value_proceed) \
  FUSE(multiply, subtract) FUSE(test_unequal, subtract_test_unequal) FUSE(test_type, jump) \
  FUSE(test_type, neck_cut_proceed) FUSE(test_key, try_else_shallow) FUSE(builtin, leave) \
  FUSE(allocate, put_var_store_call) FUSE(allocate, store) \
  FUSE(allocate, store_put_var_store_call) FUSE(allocate, store_store) \
  FUSE(allocate, store_store_call) FUSE(allocate, store_store_store) \
  FUSE(allocate, store_store_store_put_const) FUSE(allocate, store_store_store_store) \
  FUSE(allocate, store_store_store_store_store) FUSE(allocate, store_try_else) \
  FUSE(deallocate, execute) FUSE(deallocate, foreign) FUSE(get_level, allocate_store) \
  FUSE(get_level, allocate_store_put_var_store_call) FUSE(get_level, allocate_store_store_call) \
  FUSE(get_level, allocate_store_store_store) FUSE(get_level, allocate_store_store_store_store) \
  FUSE(neck_cut, allocate_store) FUSE(neck_cut, allocate_store_store_store) \
  FUSE(neck_cut, move_execute) FUSE(neck_cut, move_move_execute) FUSE(neck_cut, proceed) \
  FUSE(cut, leave) FUSE(cut, load_deallocate_execute) FUSE(try_else, store) \
  FUSE(try_else, store_put_var_store_call) FUSE(trust_else, leave) FUSE(trust_else, load_load) \
  FUSE(trust_else, load_load_get_list_value) FUSE(trust_else, load_load_get_value) \
  FUSE(trust_else, load_load_get_value_leave) FUSE(trust_else, load_store) \
  FUSE(trust_else, try_else_store)
// clang-format on

namespace mgu::core {

/// The opcodes, and after them the pairs.
enum class Handler : std::uint16_t {
#define MGU_PLAIN(name, ...) name,
#define MGU_FUSED(first, second) first##_##second,
  MGU_INSTRUCTIONS(MGU_PLAIN) MGU_FUSIONS(MGU_FUSED)
#undef MGU_PLAIN
#undef MGU_FUSED
};

/// Replaces the opcodes of a run of instructions so that, from any of them, it takes the fewest
/// dispatches.
void fuse(std::span<Opcode> opcodes);

}  // namespace mgu::core
