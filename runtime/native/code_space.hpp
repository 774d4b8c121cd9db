// The memory that native code lives in.
//
//   | hot code | cold code | data |
//
// The code is mapped twice: once to run, and once elsewhere to write. So no page is ever writable
// and executable at once, and a patch costs no system call. The data lies within reach of the code
// and is never executable. Every constant of a program goes there.
#pragma once

#include <cstddef>
#include <memory>

namespace mgu::core::native {

class CodeSpace {
 public:
  /// Bytes that are handed out in order.
  struct Area {
    std::size_t used() const { return static_cast<std::size_t>(top - begin); }
    std::size_t room() const { return static_cast<std::size_t>(end - top); }
    bool contains(const void* address) const { return address >= begin && address < end; }

    std::byte* begin;
    std::byte* top;
    std::byte* end;
  };

  /// Null if the system refuses.
  static std::unique_ptr<CodeSpace> map(std::size_t bytes);
  CodeSpace(const CodeSpace&) = delete;
  CodeSpace& operator=(const CodeSpace&) = delete;
  ~CodeSpace();

  /// Where to write the code that will run at an address.
  std::byte* writable(const std::byte* code) const { return writable_ + (code - hot.begin); }
  std::size_t used() const { return hot.used() + cold.used() + data.used(); }
  /// A child process shares the code's pages with its parent, so it must leave them alone.
  bool is_inherited() const { return *witness_ == std::byte{0}; }
  /// It is zero in such a child.
  const std::byte& witness() const { return *witness_; }

  Area hot{};
  Area cold{};
  Area data{};

 private:
  CodeSpace() = default;

  std::byte* writable_ = nullptr;
  std::byte* witness_ = nullptr;  // in a page that fork() wipes
};

}  // namespace mgu::core::native
