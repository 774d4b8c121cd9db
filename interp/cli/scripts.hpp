// Telling a script's arguments from mgu's own. This must be settled before anything is loaded,
// since a missing file stops mgu before anything runs.
#pragma once

#include <mgu/mgu.hpp>
#include <string>
#include <vector>

namespace mgu::cli {

/// `./script.pl a b` arrives as `mgu script.pl a b`. Puts `--` after the name of such a #! file.
void mark_script_arguments(std::vector<std::string>& words);

/// Whether a word names a file to consult, and not a folder, a file of data, or nothing.
bool names_source(const std::string& word);

/// Whether loading these files would meet initialization(Goal, main). It changes nothing outside.
bool has_main_goal(const std::vector<std::string>& files, bool is_sandboxed);
/// Whether an engine has met one.
bool defines_main(Engine& engine);

}  // namespace mgu::cli
