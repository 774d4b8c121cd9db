#pragma once

#include "interp/load/part.hpp"

namespace mgu::core {

const Part& library_part();

}  // namespace mgu::core
