#include "runtime/platform/joined.hpp"

namespace mgu::core {

std::string joined(std::initializer_list<std::string_view> pieces) {
  std::string text;
  for (const std::string_view piece : pieces) text += piece;
  return text;
}

}  // namespace mgu::core
