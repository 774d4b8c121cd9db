#pragma once

#include <mgu/mgu.hpp>

namespace mgu::cli {

/// One object, with no line break. docs/cli.md has the form. `check_limits` is called now and then.
void write_json(std::ostream& out, const Answer& answer, const std::function<void()>& check_limits);
/// An error and its frames, as one object.
std::string json_for(const Diagnostic& error);

}  // namespace mgu::cli
