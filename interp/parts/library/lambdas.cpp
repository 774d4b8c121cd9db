// The copy that each call of a lambda makes. It shares whatever would not change: ground terms, and
// the term that is marked free with `/`.
#include "interp/builtins/arguments.hpp"
#include "runtime/term/walk.hpp"
#include "runtime/unify/occurs.hpp"

namespace mgu::core {
namespace {

class LambdaCopier {
 public:
  LambdaCopier(Call call, Cell free)
      : call_(call),
        free_(free),
        marks_(call.heap()),
        copies_(call.cells()),
        variables_(call.heap()),
        images_(call.cells()) {}

  /// Each free variable stands for itself.
  void keep(std::span<const Cell> variables) {
    for (const Cell var : variables) {
      variables_.add(var);
      images_.push_back(var);
    }
  }

  Cell copy(Cell term) {
    const Cell result = image_of(term);
    for (std::size_t done = 0; done < copies_.size(); call_.tick(done)) {
      const std::span<Cell> args = args_of(copies_[done++]);
      call_.spend(args.size());
      for (Cell& arg : args) arg = image_of(arg);
    }
    return result;
  }

 private:
  /// A new compound starts with the original's arguments, and copy() replaces them.
  Cell image_of(Cell original) {
    const Cell term = deref(original);
    if (term.is_marker()) return images_[VariableNumbers::number(term)];
    if (term.is_ref()) {
      images_.push_back(call_.new_var());
      variables_.add(term);
      return images_.back();
    }
    if (term.is_atomic() || is_shared(term)) return term;
    if (const auto known = marks_.find(term)) return copies_[*known];
    const Cell copy = call_.heap().new_compound(functor_of(term));
    std::ranges::copy(args_of(term), args_of(copy).begin());
    marks_.set(term, copies_.size());
    return copies_.emplace_back(copy);
  }

  /// The scan has hinted every ground part but the shallow ones. Those are shared too, so that
  /// setarg/3 in the lambda changes the caller's term.
  bool is_ground_by_now(Cell term, int depth = 3) const {
    if (!term.is_compound()) return term.is_atomic() && !term.is_marker();
    if (call_.store().trail.is_known_ground(term)) return true;
    const std::span<Cell> args = args_of(term);
    return depth > 0 && args.size() <= 32 && std::ranges::all_of(args, [&](Cell arg) {
             return is_ground_by_now(deref(arg), depth - 1);
           });
  }

  /// Free is a term, or a few in one compound such as A-B or {A, B}.
  bool is_shared(Cell compound) const {
    if (compound == free_ || is_ground_by_now(compound)) return true;
    const std::span<Cell> parts = args_of(free_);
    return parts.size() <= 8 &&
           std::ranges::any_of(parts, [&](Cell part) { return deref(part) == compound; });
  }

  Call call_;
  Cell free_;
  Marks marks_;
  Cells copies_;
  VariableNumbers variables_;
  Cells images_;  // of the variables
};

bool copy_lambda(Call call, Cell free, Cell term, Cell result) {
  // A scan for a variable that is nowhere leaves a hint on each large ground part.
  if (term.is_compound()) scan_for(call.store(), call.new_var(), term);
  const Cells kept =
      is_ground(call.store(), free) ? call.cells() : term_variables(call.heap(), free);
  for (const Cell var : kept) call.heap().embed(var);
  Cell copy = term;
  {
    LambdaCopier copier(call, free);
    copier.keep(kept);
    copy = copier.copy(term);
  }
  return call.unify(result, copy);
}

constexpr std::array table = {builtin<copy_lambda>("$copy_lambda")};

}  // namespace

Builtins lambda_builtins() { return table; }

}  // namespace mgu::core
