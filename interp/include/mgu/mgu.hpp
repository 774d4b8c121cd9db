// mgu: a small Prolog to embed. This is the one header to include; docs/embedding.md is its manual.
#pragma once

#include "mgu/engine.hpp"
#include "mgu/fields.hpp"
#include "mgu/substitution.hpp"
#include "mgu/version.hpp"
