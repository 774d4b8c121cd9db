// What the test suites share: an engine whose output is kept, and answers as one line of text.
#pragma once

#include <filesystem>
#include <mgu/mgu.hpp>
#include <string>

namespace mgu::test {

/// With MGU_TEST_GC set in the environment, it collects garbage at every chance. With
/// MGU_TEST_NATIVE, which is `at_once` or `at_random`, it makes machine code.
class Session {
 public:
  explicit Session(Options options = {.allow = Allow::all});
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session() = default;

  /// `X = 1 ; X = 2`, `false`, `error: Formal` or `ball: Term`, after `prints "..." ` if it does.
  std::string answers(std::string_view goal, std::size_t most = 20);

  std::string output;
  std::string errors;
  Engine engine;
};

/// A new empty folder, which is the working one while this lives.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  void write(const std::filesystem::path& name, std::string_view bytes) const;

 private:
  std::filesystem::path previous_;
  std::filesystem::path path_;
};

/// A path from the root of the checkout.
std::filesystem::path source_path(std::string_view relative);
/// A number from the environment, for running a seeded test longer or differently.
std::size_t setting(const char* name, std::size_t usual);
std::string text_of(const Term& term);

}  // namespace mgu::test
