// The part `native`. runtime/native/ does the work. Where that is not built, the part is only
// refused.
#include "interp/builtins/arguments.hpp"
#include "mgu/parts.hpp"

#ifdef MGU_HAS_NATIVE_CODE
#include "runtime/native/native.hpp"
#endif

namespace mgu::core {
namespace {

PrologFiles no_files() { return {}; }

#ifdef MGU_HAS_NATIVE_CODE

using native::Native;

/// For tests: the name of a Policy.
bool set_policy(Control call, Cell policy) {
  const std::size_t choice = need_choice(call, call.make(atoms::flag, {policy}), atoms::flag_value,
                                         {"when_hot", "at_once", "at_random", "never"});
  call.runtime().find_extension<Native>()->set_policy(static_cast<native::Policy>(choice));
  call.request_poll();
  return true;
}

bool count_blocks(Call call, Cell count) {
  return call.unify(count,
                    Cell::small(call.runtime().find_extension<Native>()->blocks_translated()));
}

constexpr std::array table = {
    builtin<set_policy>("$native_policy"),
    builtin<count_blocks>("$native_blocks"),
};
constexpr std::array tables = {+[] { return Builtins(table); }};
constexpr Part native_part = {tables, no_files, "", nullptr, Native::start};

#else

constexpr Part native_part = {{}, no_files, "", nullptr, [](Runtime&, Runtime*) { return false; }};

#endif

}  // namespace
}  // namespace mgu::core

mgu::Part mgu::parts::native() { return Part(core::native_part); }
