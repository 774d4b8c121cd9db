// The sentences for what a load finds wrong.
#include "interp/messages/backtrace.hpp"
#include "interp/messages/host_messages.hpp"
#include "interp/messages/messages.hpp"
#include "interp/messages/syntax_messages.hpp"
#include "runtime/platform/joined.hpp"

namespace mgu::core {
namespace {

constexpr std::size_t most_names = 10;

}  // namespace

std::string notice_sentence(Program& program, const Notice& notice) {
  const std::vector<Cell>& cells = notice.cells;
  const auto name = [&](std::size_t n) { return program.symbols.text(cells[n]); };
  const auto predicate = [&] { return joined({name(0), "/", std::to_string(cells[0].arity())}); };
  switch (notice.kind) {
    case Notice::no_such_file: return "no such file";
    case Notice::unclosed_if: return "`:- if` has no `:- endif`";
    case Notice::stray_else: return "there is no `:- if` for this to belong to";
    case Notice::conjunction_as_clause:
      return "a clause cannot be a conjunction; is there a full stop in place of a comma above, or "
             "no `:-`?";
    case Notice::goal_as_clause:
      return joined({"no permission to modify static procedure ", predicate(),
                     "; is there a full stop in place of a comma above?"});
    case Notice::not_utf8: return "this is not UTF-8; reading it as Windows-1252 (Latin-1)";
    case Notice::singletons: {
      std::string text = cells.size() == 1 ? "singleton variable " : "singleton variables ";
      for (std::size_t n = 0; n < std::min(cells.size(), most_names); ++n)
        text.append(n == 0 ? "" : ", ").append(name(n));
      return text;
    }
    case Notice::scattered_clauses:
      return joined({"the clauses of ", predicate(), " are not together"});
    case Notice::replaced_predicate: {
      const std::string& source = program.sources[cells[1].small_value()].name;
      return joined({"this replaces ", predicate(), source.empty() ? "" : " from ", source,
                     "; declare it multifile to keep both"});
    }
    case Notice::import_conflict:
      return joined({predicate(), " is not imported from ", name(1),
                     ", because it already comes from ", name(2)});
    case Notice::not_exported:
      return joined(
          {"library(", name(1), ") does not export ", predicate(), why_left_out(program, name(0))});
    case Notice::no_rationals: return "this flag has no effect: mgu has no rational numbers";
    case Notice::unfinished_cleanup: return host_messages::unfinished_cleanup;
    case Notice::failed_directive: return "the directive failed";
    case Notice::failed_initialization: break;
  }
  return "the initialization goal failed";
}

std::string why_left_out(Program& program, std::string_view name) {
  const LibraryHooks* library = program.parts.library_hooks();
  const std::string_view feature = library != nullptr ? library->left_out(name) : "";
  return feature.empty() ? "" : joined({"; mgu leaves out ", feature, " on purpose"});
}

const Wording& wording() {
  static constexpr Wording english = {exception_sentence, notice_sentence, syntax_sentence,
                                      argument_at_fault, backtrace_of};
  return english;
}

}  // namespace mgu::core
