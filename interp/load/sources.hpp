// The files and texts that have been loaded.
#pragma once

#include <filesystem>
#include <set>
#include <unordered_map>

#include "interp/syntax/syntax.hpp"
#include "runtime/database/predicate.hpp"

namespace mgu::core {

struct Source {
  static std::string rule_key(std::size_t line) { return '\0' + std::to_string(line) + ' '; }

  std::uint32_t id = 0;
  std::uint32_t owner = 0;  // itself, or the source that includes it
  std::string name{};       // as messages give it
  std::string path{};       // absolute; empty for a text
  std::filesystem::file_time_type modified{};
  Module* into = nullptr;
  Module* module = nullptr;  // the one that it declares
  std::vector<std::pair<Cell, Operator>> exported_operators{};
  /// How its module had changed the operators and the flag `unknown`, by the end of the file.
  std::vector<std::pair<Cell, Operator>> own_operators{};
  Cell unknown = Cell::none();
  /// For a file of lib/: a module's name, and the functor that it imported, or `true` for all.
  std::vector<std::pair<Cell, Cell>> importers{};
  /// The text of each rule that takes several lines, after its rule_key(), so that a backtrace can
  /// find the line of a goal. A fact keeps nothing.
  std::string rule_texts{};
  std::set<Predicate*> predicates{};  // to which it gave clauses; some may be an image's
  bool is_loaded = false;
  bool is_loading = false;
};

/// Indexed by id. Source 0 stands for none, and has no name.
class Sources {
 public:
  /// It starts with the sources of an image's, and copies each when it is first to be changed.
  Sources(Account& account, const Sources* image);

  /// By its path, or by its name if it is a text. It is made if need be.
  Source& find_or_add(const std::string& name, const std::string& path);

  const Source& operator[](std::size_t id) const;
  Source& to_change(std::size_t id);
  std::size_t size() const { return size_; }
  /// The one that declares a module, or null.
  const Source* of_module(const Module& module) const;
  void mark(Symbols& symbols) const;

 private:
  Source& add(const Source& source);

  Account& account_;
  const Sources* image_;
  std::size_t size_ = 1;
  std::unordered_map<std::size_t, Source> own_;
  std::unordered_map<std::string, std::uint32_t> ids_;
};

}  // namespace mgu::core
