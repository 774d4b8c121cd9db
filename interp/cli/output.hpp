// Standard output and standard error. C's streams would wait for a reader for ever, and would take
// a full non-blocking pipe for a failure.
#pragma once

#include <chrono>
#include <optional>
#include <streambuf>
#include <string>

namespace mgu::cli {

/// It is the buffer of std::cout from the first call of instance().
class Output : public std::streambuf {
 public:
  static Output& instance();
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  ~Output() override;

  /// Writes to standard error, after what is buffered for standard output.
  void write_error(std::string_view text);
  /// The errno of a write to standard output that failed since this was last asked, or 0.
  int take_failure();

  /// How long a write may wait for its reader before it fails with ETIMEDOUT.
  std::optional<std::chrono::duration<double>> patience;

 private:
  Output();

  std::streamsize xsputn(const char* text, std::streamsize size) override;
  int_type overflow(int_type character) override;
  int sync() override;
  int send(int descriptor, std::string_view bytes);

  std::streambuf* replaced_;
  bool is_terminal_;
  std::string pending_;
  int failure_ = 0;
};

}  // namespace mgu::cli
