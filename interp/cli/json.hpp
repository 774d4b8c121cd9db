#pragma once

#include <mgu/mgu.hpp>

namespace mgu::cli {

/// One object, with no line break. docs/cli.md has the form.
void write_json(std::ostream& out, const Answer& answer);

}  // namespace mgu::cli
