// Writing Terms to a C++ stream.
#pragma once

#include <ostream>

#include "interp/syntax/writer.hpp"
#include "mgu/term.hpp"

namespace mgu::detail {

class OstreamSink : public core::TextSink {
 public:
  explicit OstreamSink(std::ostream& out) : out_(out) {}

  void write(std::string_view text) override { out_ << text; }

 private:
  std::ostream& out_;
};

/// Whether a term is small enough to be quoted whole in a message.
bool is_brief(const Term& term);
/// As writeq/1 would write it.
std::string quoted_text(const Term& term);

/// No limit applies out here, so a term that sharing has made vast is written to a depth instead.
constexpr std::size_t depth_to_write(std::size_t tree_size) {
  return tree_size > 100'000'000 ? 10 : 0;
}

}  // namespace mgu::detail
