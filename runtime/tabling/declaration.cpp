// A note is a string: `I` if it is incremental or else `-`, then for each argument its Aggregate
// and the indices of two pinned atoms, each followed by a space.
#include "runtime/tabling/declaration.hpp"

#include <charconv>
#include <string>

namespace mgu::core::tabling {

Cell Declaration::as_note(Symbols& symbols) const {
  std::string text = is_incremental ? "I" : "-";
  for (const ArgumentMode& mode : modes) {
    text += static_cast<char>(mode.aggregate);
    for (const Cell atom : {mode.module, mode.name})
      text += std::to_string(symbols.pin(atom).index()) + ' ';
  }
  return symbols.pin(symbols.string(text));
}

Declaration Declaration::from_note(const Symbols& symbols, Cell note) {
  const std::string_view text = symbols.text(note);
  Declaration declaration{text.front() == 'I', {}};
  const char* const end = text.data() + text.size();
  for (const char* at = text.data() + 1; at != end;) {
    ArgumentMode mode{static_cast<Aggregate>(*at++)};
    for (Cell* atom : {&mode.module, &mode.name}) {
      std::uint32_t index = 0;
      at = std::from_chars(at, end, index).ptr + 1;
      *atom = Cell::atom(index);
    }
    declaration.modes.push_back(mode);
  }
  return declaration;
}

}  // namespace mgu::core::tabling
