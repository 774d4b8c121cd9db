#include "interp/load/part.hpp"

#include <algorithm>
#include <charconv>
#include <string>

#include "runtime/platform/joined.hpp"

namespace mgu::core {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;
constexpr std::size_t longest_name = 64;

/// A name as it would stand in a list of words. One that no list could hold gives a text that none
/// does.
std::string as_word(std::string_view name, std::string_view suffix = "") {
  if (name.size() > longest_name || name.find_first_of(" \n") != nowhere) return "\t";
  return joined({" ", name, suffix, " "});
}

std::string as_word(Indicator predicate) {
  return as_word(predicate.name, joined({"/", std::to_string(predicate.arity)}));
}

/// Three bytes for a word between spaces, as cmake/embed.cmake makes them.
std::string hash_of(std::string_view word) {
  std::uint64_t hash = 0;
  for (const char byte : word)
    hash = (hash * 40503ULL + static_cast<unsigned char>(byte)) % 16777213;
  std::string digits;
  for (; digits.size() < 3; hash /= 208) digits += static_cast<char>('0' + hash % 208);
  return digits;
}

std::string_view part_with_word(const std::string& word) {
  const std::string hash = hash_of(word);
  const std::string_view index = part_index();
  for (std::size_t at = index.find(hash); at != nowhere; at = index.find(hash, at + 1)) {
    const std::size_t line = index.rfind('\n', at) + 1;
    const std::size_t space = index.find(' ', line);
    if (at > space && (at - space) % hash.size() == 1) return index.substr(line, space - line);
  }
  return {};
}

}  // namespace

void Parts::use(const Part& part) {
  if (std::ranges::count(parts_, &part) != 0) return;
  if (part.needs != nullptr) use(part.needs());
  parts_.push_back(&part);
}

void Parts::start(Runtime& engine, Runtime* image) const {
  for (const Part* part : parts_) {
    if (part->start != nullptr) part->start(engine, image);
  }
}

const Builtin* Parts::find_builtin(Indicator wanted) const {
  for (const Part* part : parts_) {
    for (const auto table : part->builtins) {
      for (const Builtin& builtin : table()) {
        if (builtin.arity == wanted.arity && builtin.name == wanted.name) return &builtin;
      }
    }
  }
  return nullptr;
}

const PrologFile* Parts::find_file(Indicator wanted) const {
  const std::string word = as_word(wanted);
  for (const Part* part : parts_) {
    for (const PrologFile& file : part->files()) {
      if (memmem(file.exports.data(), file.exports.size(), word.data(), word.size()) != nullptr)
        return &file;
    }
  }
  return nullptr;
}

const PrologFile* Parts::find_library(std::string_view name) const {
  for (const Part* part : parts_) {
    for (const PrologFile& file : part->files()) {
      if (file.name == name) return &file;
    }
  }
  return nullptr;
}

std::string_view Parts::entry_of(const PrologFile* file) const {
  for (const Part* part : parts_) {
    for (const PrologFile& own : part->entry.empty() ? PrologFiles() : part->files()) {
      if (&own == file) return part->entry;
    }
  }
  return {};
}

bool Parts::has_library(std::string_view name) const {
  return find_library(name) != nullptr || std::ranges::any_of(parts_, [name](const Part* part) {
           return part->other_libraries.find(as_word(name)) != nowhere;
         });
}

const LibraryHooks* Parts::library_hooks() const {
  for (const Part* part : parts_) {
    if (part->hooks != nullptr) return part->hooks;
  }
  return nullptr;
}

std::vector<Indicator> Parts::predicates() const {
  std::vector<Indicator> found;
  for (const Part* part : parts_) {
    for (const PrologFile& file : part->files()) {
      for (std::string_view rest = file.exports.substr(1); !rest.empty();) {
        const std::string_view word = rest.substr(0, rest.find(' '));
        Indicator& added = found.emplace_back(Indicator{word.substr(0, word.rfind('/')), 0});
        std::from_chars(&word[added.name.size() + 1], word.data() + word.size(), added.arity);
        rest.remove_prefix(word.size() + 1);
      }
    }
  }
  for (const Part* part : parts_) {
    for (const auto table : part->builtins) {
      for (const Builtin& builtin : table()) found.push_back({builtin.name, builtin.arity});
    }
  }
  return found;
}

std::string_view part_with(Indicator predicate) {
  const std::string_view part = part_with_word(as_word(predicate));
  return part.empty() ? part_with_word(as_word(predicate.name, "/*")) : part;
}

std::string_view part_with_library(std::string_view name) {
  return part_with_word(as_word(joined({"library(", name}), ")"));
}

}  // namespace mgu::core
