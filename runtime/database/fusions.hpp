// Pairs of instructions that run with one dispatch, chosen from counts over the benchmarks. Only
// the first one's opcode changes. The second keeps its words, and may itself be a pair.
#pragma once

#include "runtime/database/instruction.hpp"

// clang-format off
#define MGU_FUSIONS(FUSE) \
  FUSE(move, move) FUSE(move, execute) FUSE(move, call) FUSE(move, move_move) \
  FUSE(move, move_execute) FUSE(move, move_call) FUSE(move, move_move_move) \
  FUSE(move, move_move_execute) FUSE(move, move_move_call) FUSE(move, put_var) \
  FUSE(move, put_var_store_call) FUSE(move, put_var_store) FUSE(move, put_var_call) \
  FUSE(move, deallocate_execute) FUSE(move, load) FUSE(load, load) FUSE(load, load_load) \
  FUSE(load, load_load_load) FUSE(load, call) FUSE(load, load_call) FUSE(load, load_load_call) \
  FUSE(load, set_value) FUSE(load, cut) FUSE(load, deallocate_execute) \
  FUSE(load, load_deallocate_execute) FUSE(load, load_load_deallocate_execute) \
  FUSE(load, load_load_load_deallocate_execute) FUSE(load, put_var) \
  FUSE(load, put_var_store_call) FUSE(load, put_var_store) FUSE(load, load_put_var_store_call) \
  FUSE(load, load_put_var_store) FUSE(load, add_const) FUSE(load, test_unequal) FUSE(load, add) \
  FUSE(load, get_value) FUSE(load, put_const) FUSE(load, commit) FUSE(deallocate, execute) \
  FUSE(store, store) FUSE(store, store_store) FUSE(store, store_store_store) FUSE(store, call) \
  FUSE(store, store_call) FUSE(store, store_store_call) FUSE(store, move) FUSE(store, move_call) \
  FUSE(store, move_move) FUSE(store, put_var) FUSE(store, put_var_store) \
  FUSE(store, put_var_store_call) FUSE(store, store_put_var_store) \
  FUSE(store, store_put_var_store_call) FUSE(store, load) FUSE(store, try_else) \
  FUSE(allocate, store) FUSE(allocate, store_store) FUSE(allocate, store_store_store) \
  FUSE(allocate, store_store_store_store) FUSE(put_var, store) FUSE(put_var, store_call) \
  FUSE(put_var, put_var) FUSE(put_var, call) FUSE(put_var, store_store) \
  FUSE(put_var, store_put_var_store) FUSE(put_var, store_put_var_store_call) \
  FUSE(put_built, call) FUSE(put_built, execute) FUSE(put_built, store) FUSE(put_built, move) \
  FUSE(put_built, set_const) FUSE(get_level, allocate) FUSE(get_level, allocate_store) \
  FUSE(get_level, allocate_store_store) FUSE(get_level, allocate_store_store_store) \
  FUSE(read_var, read_var) FUSE(read_var, read_var_read_var) \
  FUSE(read_var, read_var_read_var_read_var) FUSE(read_var, get_struct) FUSE(read_var, get_list) \
  FUSE(read_var, read_value) FUSE(read_var, read_const) FUSE(read_var, allocate) \
  FUSE(read_var, proceed) FUSE(read_value, read_value) FUSE(read_value, read_var) \
  FUSE(read_value, proceed) FUSE(read_const, read_var) FUSE(read_const, read_const) \
  FUSE(read_const, read_var_read_var) FUSE(set_value, set_value) \
  FUSE(set_value, set_value_set_value) FUSE(set_value, set_value_set_value_set_value) \
  FUSE(set_value, put_built) FUSE(set_value, end_write) FUSE(set_value, set_value_end_write) \
  FUSE(set_value, set_value_put_built) FUSE(set_value, set_var) FUSE(set_value, set_pointer) \
  FUSE(set_value, set_const) FUSE(set_var, end_write) FUSE(set_var, set_var) \
  FUSE(set_var, set_var_end_write) FUSE(set_var, set_const) FUSE(set_var, set_value) \
  FUSE(set_var, put_built) FUSE(set_const, set_value) FUSE(set_const, set_const) \
  FUSE(set_const, set_var) FUSE(set_const, set_value_set_value) FUSE(set_const, set_pointer) \
  FUSE(set_pointer, set_var) FUSE(set_pointer, set_value) FUSE(set_pointer, set_const) \
  FUSE(put_const, test_less) FUSE(put_const, test_at_most) FUSE(put_const, test_equal) \
  FUSE(put_const, test_unequal) FUSE(put_const, multiply) FUSE(put_const, quotient) \
  FUSE(put_const, modulo) FUSE(put_const, call) FUSE(put_const, put_const) \
  FUSE(put_const, execute) FUSE(put_const, subtract) FUSE(get_const, proceed) \
  FUSE(get_const, get_const) FUSE(get_const, get_const_proceed) FUSE(get_const, get_value) \
  FUSE(get_const, get_value_proceed) FUSE(get_const, neck_cut) FUSE(get_const, get_list_new) \
  FUSE(get_const, get_struct) FUSE(get_value, proceed) FUSE(get_value, get_value) \
  FUSE(get_value, get_value_proceed) FUSE(get_value, neck_cut) FUSE(get_value, neck_cut_proceed) \
  FUSE(get_value, execute) FUSE(get_value, leave) FUSE(get_struct, read_var) \
  FUSE(get_struct, read_var_read_var) FUSE(get_struct, read_var_read_var_read_var) \
  FUSE(get_struct, read_var_read_var_read_var_read_var) FUSE(get_struct, read_const) \
  FUSE(get_struct, read_value) FUSE(get_list, read_var) FUSE(get_list, read_var_read_var) \
  FUSE(get_list_new, get_list_value) FUSE(get_list_new, get_list_value_execute) \
  FUSE(get_list_new, execute) FUSE(get_list_new, get_list_new) FUSE(get_list_new, get_list) \
  FUSE(get_list_new, allocate) FUSE(get_list_new, allocate_store_store_store) \
  FUSE(get_list_new, allocate_store_store_store_store) FUSE(get_list_new, get_struct) \
  FUSE(get_list_new, test_type) FUSE(get_list_value, execute) FUSE(get_list_value, proceed) \
  FUSE(get_list_value, get_value) FUSE(get_list_value, get_value_proceed) FUSE(neck_cut, proceed) \
  FUSE(neck_cut, move) FUSE(neck_cut, move_execute) FUSE(neck_cut, move_move_execute) \
  FUSE(neck_cut, execute) FUSE(neck_cut, allocate) FUSE(trust_else, load) \
  FUSE(trust_else, load_load) FUSE(add_const, execute) FUSE(add_const, load) \
  FUSE(add_const, move) FUSE(add_const, call) FUSE(add_const, add_const) FUSE(add, add) \
  FUSE(add, test_unequal) FUSE(add, test_equal) FUSE(add, add_const) FUSE(subtract, test_unequal) \
  FUSE(multiply, add) FUSE(multiply, multiply) FUSE(test_less, neck_cut) \
  FUSE(test_less, add_const) FUSE(test_at_most, neck_cut) FUSE(test_unequal, load) \
  FUSE(test_unequal, subtract) FUSE(test_unequal, add_const) FUSE(test_type, neck_cut)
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

/// The opcode for `first` when `second` follows it.
Opcode fuse(Opcode first, Opcode second);

}  // namespace mgu::core
