// The part `explaining`. Nearly all of it is Prolog, in lib/explaining/, so the machine pays
// nothing.
#include "interp/builtins/arguments.hpp"
#include "interp/parts/library/library.hpp"
#include "mgu/parts.hpp"
#include "runtime/unify/mismatch.hpp"

namespace mgu::core {

PrologFiles explaining_files();  // the build writes it from lib/explaining/

namespace {

/// The path to where unification fails, and the two terms there. It leaves the bindings made so
/// far.
bool mismatch(Call call, Cell a, Cell b, Cell checks, Cell result) {
  const auto found = find_mismatch(call.store(), a, b,
                                   checks == atoms::true_ ? OccursCheck::on : OccursCheck::off);
  if (!found) return false;
  Cells path = call.cells();
  for (const std::size_t step : found->path) path.push_back(Cell::small(step));
  return call.unify(result,
                    call.make(call.atom("at"), {call.make_list(path), found->left, found->right}));
}

constexpr std::array table = {builtin<mismatch>("$mismatch")};
constexpr std::array tables = {+[] { return Builtins(table); }};
constexpr Part explaining_part = {tables, explaining_files, "", library_part};

}  // namespace
}  // namespace mgu::core

mgu::Part mgu::parts::explaining() { return Part(core::explaining_part); }
